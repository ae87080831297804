//! Recognises small parts with a block, a slot and a hole.

use std::rc::Rc;

use super::base::{MeasuredPart, best_fit};
use super::fixtures::*;
use super::matching::symmetry::symmetries;
use super::matching::{MatchRole, Matcher, patterns_of};
use super::target::Target;
use super::*;
use crate::cells::Layers;
use crate::feature::{Feature, Pose};
use crate::geometry::{FaceId, Frame, Vec3};

fn task(target: Layers) -> Task {
    let library = vec![block_class(), slot_class(), hole_class()];
    Task { target, model: Model::default(), library, regions: None }
}

/// A search whose model has its base.
fn started(target: Layers) -> Search {
    let mut search = Search::new(task(target)).unwrap();
    let block = search.class("block").unwrap();
    start_from_base(&mut search, &[block], Fitting::Enclosing).unwrap();
    search
}

fn candidates(search: &Search, class: &str, leniency: Leniency) -> Vec<Rc<Candidate>> {
    candidates_of(search, &search.class(class).unwrap(), leniency).unwrap()
}

fn rounded(feature: &Feature) -> Vec<f64> {
    feature.pose.values.iter().map(|value| (value * 1e6).round() / 1e6).collect()
}

#[test]
fn a_slots_pattern_has_three_real_faces_and_a_half_turn() {
    let class = slot_class();
    let [pattern] = &patterns_of(&class)[..] else { panic!("a slot has one variant") };
    let real: Vec<usize> = pattern.with_role(MatchRole::Real).collect();
    let names: Vec<&str> = real.iter().map(|&face| &*pattern.faces[face].name).collect();
    assert_eq!(names, ["left", "right", "bottom"]);
    assert_eq!(pattern.relation(real[0], real[1]).fixed.cosine, Some(-1.0));
    assert_eq!(pattern.relation(real[0], real[2]).fixed.cosine, Some(0.0));
    assert_eq!(symmetries(pattern).len(), 2);
}

#[test]
fn a_block_has_the_rotations_of_a_cube() {
    let class = block_class();
    assert_eq!(symmetries(&patterns_of(&class)[0]).len(), 24);
}

#[test]
fn any_face_of_a_slot_leads_to_the_same_one_match() {
    let search = started(part([slot(10.0, 8.0, 5.0)]));
    let pattern = &patterns_of(&search.class("slot").unwrap())[0];
    let faces: Vec<FaceId> = search.unexplained_faces().collect();
    assert_eq!(faces.len(), 3);
    let matcher = Matcher { pattern, target: &search.target, pool: &faces, slack: 1e-7 };
    let first = matcher.matches(faces[0], 0);
    assert_eq!(first.len(), 1);
    assert_eq!(first[0].iter().flatten().count(), 3);
    assert_eq!(matcher.matches(faces[1], 0), first);
    assert_eq!(matcher.matches(faces[2], 0), first);
}

#[test]
fn accepting_a_slot_makes_the_model_consistent() {
    let mut search = started(part([slot(10.0, 8.0, 5.0)]));
    assert!(!is_consistent(&mut search));
    let [found] = &candidates(&search, "slot", Leniency::default())[..] else { panic!() };
    assert_eq!(rounded(&found.feature), [8.0, 30.0, 5.0]);
    // Four for each of its three surfaces.
    assert_eq!(merit(&search, found), 12);
    assert!(accept(&mut search, found).unwrap().is_some());
    assert!(is_consistent(&mut search));
    assert!(accept(&mut search, found).unwrap().is_none());
}

#[test]
fn a_slot_grows_past_a_deeper_one_that_crosses_it() {
    let frame = Frame::new(Vec3::new(50.0, 10.0, 8.0), Vec3::Z, Vec3::Y);
    let pose = Pose { frame, values: vec![6.0, 50.0, 12.0] };
    let crossing = Feature::at(&slot_class(), pose, Vec::new()).unwrap();
    let search = started(part([slot(10.0, 8.0, 5.0), crossing]));
    let found = candidates(&search, "slot", Leniency::default());
    let sizes: Vec<_> = found.iter().map(|one| rounded(&one.feature)).collect();
    assert_eq!(sizes, [[6.0, 50.0, 12.0], [8.0, 30.0, 5.0]]);
    // Each of the shallow one's three faces is in two pieces.
    assert_eq!(found[1].faces.len(), 6);
}

#[test]
fn a_hole_in_a_slots_floor_is_grown_to_the_top_and_trimmed_back() {
    // The slot's floor is at z = 15, and the hole's at z = 9.
    let hole = instance(&hole_class(), [20.0, 15.0, 9.0], &[3.0, 6.0]);
    let product = part([slot(10.0, 20.0, 5.0), hole]);
    let grown = candidates(&started(product.clone()), "hole", Leniency::default());
    assert_eq!(rounded(&grown[0].feature), [3.0, 11.0]);

    let holes_first = ClassOrder(["block", "hole", "slot"].map(String::from).into());
    let outcome = recognise(task(product), &holes_first).unwrap();
    assert!(outcome.consistent);
    let features: Vec<_> = outcome.model.features().collect();
    let names: Vec<&str> = features.iter().map(|feature| &*feature.name).collect();
    assert_eq!(names, ["block_1", "slot_1", "hole_1"]);
    assert_eq!(rounded(features[2]), [3.0, 6.0]);
    assert!(features[2].supports().any(|id| id == features[1].id));
}

#[test]
fn a_boss_is_inside_the_enclosing_base_and_outside_the_largest() {
    let boss = instance(&block_class(), [20.0, 10.0, 20.0], &[10.0, 10.0, 8.0]);
    let target = Target::new(part([boss]), None).unwrap();
    let part = MeasuredPart::new(&target);
    let classes = [block_class()];
    let size = |fitting: Fitting| {
        let base = best_fit(&part, &classes, fitting).unwrap();
        rounded(&base.in_preferred_pose(&part, None).unwrap())
    };
    assert_eq!(size(Fitting::Enclosing), [50.0, 30.0, 28.0]);
    assert_eq!(size(Fitting::Largest), [50.0, 30.0, 20.0]);
}

#[test]
fn a_slot_that_is_too_narrow_is_left_unexplained_with_the_reason() {
    let product = part([slot(10.0, 2.0, 5.0)]);
    let search = started(product.clone());
    let faces: Vec<FaceId> = search.unexplained_faces().collect();
    let trials = trace(&search, &search.library, &faces).unwrap();
    assert_eq!(trials[0].verdict.name(), "limits");
    assert_eq!(trials[0].reason, "width = 2 must be at least 3");

    let explanation = explain(&product, &search.model, false).unwrap();
    assert_eq!(explanation.faces.iter().filter(|owner| owner.is_none()).count(), 3);
    assert!((explanation.unexplained_volume - 2.0 * 30.0 * 5.0).abs() < 1e-6);
}
