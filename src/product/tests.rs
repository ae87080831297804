//! A slotted block of 50 by 30 by 20, modelled in one view and recognised in another.

use std::rc::Rc;

use super::*;
use crate::feature::{Class, FeatureId, Field, Fields, Kind};
use crate::recognition::ClassOrder;
use crate::recognition::fixtures::{block_class, hole_class, slot_class};

fn view(name: &str, priority: f64, classes: Vec<Rc<Class>>) -> Rc<ViewSpec> {
    let library: Vec<_> = classes.iter().map(|class| class.name.clone()).collect();
    let touched: Criterion = Rc::new(|_, _, contact| Ok(contact.contains && !contact.base));
    let code = ViewCode {
        classes: Rc::new(move |_| Ok(classes.clone())),
        strategy: Rc::new(ClassOrder(library.clone())),
        removal: Criteria(vec![touched]),
        extras: Vec::new(),
    };
    Rc::new(ViewSpec {
        name: name.into(),
        about: String::new(),
        priority,
        library,
        any_class: false,
        permissions: Permissions::default(),
        protects: Vec::new(),
        later_operations: false,
        labels: Default::default(),
        code: Some(code),
    })
}

fn fields(origin: Option<[f64; 3]>, numbers: &[(&str, f64)]) -> Fields {
    let point = origin.map(|point| Field::Table(point.map(Field::Number).into(), Vec::new()));
    let numbers = numbers.iter().map(|&(name, value)| (name.into(), Field::Number(value)));
    numbers.chain(point.map(|point| ("origin".into(), point))).collect()
}

/// The product, and the designer's slot. The shop has no class for holes.
fn slotted(shop_priority: f64) -> (Rc<Product>, FeatureId) {
    let product = Product::new("part", State::default());
    product.open(view("design", 10.0, vec![block_class(), slot_class(), hole_class()])).unwrap();
    let add = |class, fields| product.edit("design", &Edit::Add(class, fields), Options::default());
    let size = [("length", 50.0), ("width", 30.0), ("height", 20.0)];
    add(block_class(), fields(None, &size)).unwrap();
    let size = [("width", 10.0), ("length", 30.0), ("depth", 8.0)];
    let slot = add(slot_class(), fields(Some([20.0, 0.0, 12.0]), &size)).unwrap()[0];
    product.open(view("shop", shop_priority, vec![block_class(), slot_class()])).unwrap();
    (product, slot)
}

fn width_in(product: &Product, view: &str) -> f64 {
    product.state().view(view).unwrap().model.named("slot_1").unwrap().pose.values[0]
}

fn drilling() -> Edit {
    Edit::Add(hole_class(), fields(Some([8.0, 15.0, 11.0]), &[("radius", 3.0), ("depth", 9.0)]))
}

#[test]
fn a_size_is_carried_to_the_other_view_and_undone_in_both() {
    let (product, slot) = slotted(5.0);
    let wider = Edit::Set(slot, fields(None, &[("width", 12.5)]));
    product.edit("design", &wider, Options::default()).unwrap();
    assert_eq!(product.report().view("shop").unwrap().outcome, ViewOutcome::Propagated);
    assert_eq!(width_in(&product, "shop"), 12.5);
    assert!(product.undo().unwrap());
    assert_eq!([width_in(&product, "design"), width_in(&product, "shop")], [10.0; 2]);
}

#[test]
fn every_face_that_shows_has_one_link() {
    let state = slotted(5.0).0.state();
    let [design, shop] = ["design", "shop"].map(|name| &state.view(name).unwrap().model);
    assert_eq!(links(design, shop, None).unwrap().len(), 6 + 3);
}

#[test]
fn a_formula_that_is_contradicted_is_lost_or_refuses_the_edit() {
    let (product, slot) = slotted(5.0);
    let formula = vec![("width".into(), Field::Text("block_1.length / 5".into()))];
    product.edit("design", &Edit::Set(slot, formula), Options::default()).unwrap();
    let milled = product.state().view("shop").unwrap().model.named("slot_1").unwrap().id;
    let wider = Edit::Set(milled, fields(None, &[("width", 11.0)]));
    let careful = Options { refuse_losses: true, ..Options::default() };
    assert_eq!(product.edit("shop", &wider, careful).unwrap_err().first().kind, Kind::Loss);
    assert_eq!(width_in(&product, "design"), 10.0);
    product.edit("shop", &wider, Options::default()).unwrap();
    let lost = product.report().view("design").unwrap().lost.clone();
    assert_eq!(Vec::from_iter(lost.iter().map(|loss| loss.kind)), [LossKind::Formula]);
    assert_eq!(width_in(&product, "design"), 11.0);
}

#[test]
fn priorities_decide_when_a_view_cannot_follow() {
    let discarding = Options { discard: true, ..Options::default() };
    let (product, _) = slotted(20.0);
    let refusal = product.edit("design", &drilling(), discarding).unwrap_err();
    assert_eq!(refusal.first().kind, Kind::Blocked);

    let (product, _) = slotted(5.0);
    let refusal = product.edit("design", &drilling(), Options::default()).unwrap_err();
    assert_eq!(refusal.first().kind, Kind::Conflict);
    product.edit("design", &drilling(), discarding).unwrap();
    assert!(product.state().view("shop").is_err());
}
