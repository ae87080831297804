//! Lets a feature become the class that it has turned into.

use crate::feature::{Feature, FeatureId, Kind, Model, Refusal, Source, validity};
use crate::geometry::tolerance;
use crate::product::views::ViewSpec;
use crate::recognition::{ClassOrder, Task, recognise};

/// One instance of another of the view's classes that leaves the same imprint as the feature.
pub fn successor(
    spec: &ViewSpec,
    model: &Model,
    feature: &Feature,
) -> Result<Option<Feature>, Refusal> {
    let region = feature.bounds().surroundings();
    let mut earlier = model.clone();
    model
        .features()
        .filter(|other| other.order > feature.order)
        .for_each(|other| drop(earlier.take(other.id)));
    let target = earlier.layers().clone();
    earlier.take(feature.id);
    let suitable = |class: &&std::rc::Rc<crate::feature::Class>| {
        class.nature == Some(feature.nature)
            && class.forbids.contains(&Kind::Transmutation)
            && !class.base
            && class.name != feature.class.name
    };
    for class in spec.classes()?.iter().filter(suitable) {
        let task = Task {
            target: target.clone(),
            model: earlier.clone(),
            library: vec![class.clone()],
            regions: Some(vec![region]),
        };
        let outcome = recognise(task, &ClassOrder(vec![class.name.clone()]))?;
        if let (true, [change]) = (outcome.consistent, &earlier.changes(&outcome.model)[..])
            && let (None, Some(found)) = (&change.before, &change.after)
            && validity::violations(&outcome.model, found)?
                .iter()
                .all(|v| v.kind != Kind::Transmutation)
        {
            return Ok(Some(Feature::clone(found)));
        }
    }
    Ok(None)
}

/// `found` with the identity of `old`: its name, its data, and the formulas and datums that still hold.
pub fn inherit(model: &Model, old: &Feature, found: Feature) -> Feature {
    let Feature { id, order, colour, recognised, .. } = *old;
    let name = old.name.clone();
    let mut new =
        Feature { id, order, name, colour, recognised, notes: old.notes.clone(), ..found };
    for (param, formula) in old.formulas() {
        let holds = |&own: &usize| {
            (new.pose.values[own] - old.pose.values[param]).abs() < tolerance::LENGTH
        };
        if let Some(own) = new.class.param(&old.class.params[param].name).filter(holds) {
            new.sources[own] = Source::Formula(formula.clone());
        }
    }
    keep_positions(model, old, &mut new);
    new
}

/// Puts `found` in the place of `old`, under its name. Dependants stay where they are: on the same
/// surface under its new name, or on new datums if it is gone.
pub fn install(model: &mut Model, old: &Feature, found: Feature) -> Result<(), Refusal> {
    let id = old.id;
    let new = inherit(model, old, found);
    model.put(new.clone());
    let renamed = |element: &str| Some(new.element_on(&old.locus(element).ok()?, element)?.element);
    let dependants: Vec<FeatureId> = model.dependants(id).collect();
    for &other in &dependants {
        let mut feature = Feature::clone(model.require(other)?);
        let mut lost = feature.formulas().any(|(_, formula)| formula.eval(model).is_err());
        for datum in
            feature.placement.datums_mut().filter(|datum| datum.feature == id && !datum.is_whole())
        {
            lost |= renamed(&datum.element).map(|name| datum.element = name).is_none();
        }
        model.put(if lost {
            model.without(&feature, &|needed| needed == id, tolerance::SOLVED)
        } else {
            feature
        });
    }
    for constraint in &mut model.constraints {
        let elements = std::rc::Rc::make_mut(constraint)
            .elements
            .iter_mut()
            .flat_map(|element| &mut element.0);
        for datum in elements.filter(|datum| datum.feature == id) {
            datum.element = renamed(&datum.element).unwrap_or(datum.element.clone());
        }
    }
    model.settle(&[&[id][..], &dependants].concat(), &[])
}

/// Keeps the datums that the user chose, where the new class is placed by the same parameters.
fn keep_positions(model: &Model, old: &Feature, new: &mut Feature) {
    let mut kept = new.clone();
    for position in &mut kept.placement.positions {
        let was = old
            .class
            .param(&new.class.params[position.param].name)
            .and_then(|param| old.placement.position(param));
        if let Some(was) = was.filter(|was| was.side.is_none()) {
            position.datum = was.datum.clone();
            (kept.sources[position.param], kept.pose.values[position.param]) =
                (old.sources[was.param].clone(), old.pose.values[was.param]);
        }
    }
    let mut trial = model.clone();
    if trial.replace(&kept).is_ok()
        && trial
            .get(kept.id)
            .is_some_and(|placed| placed.form.is_like(&new.form, tolerance::SOLVED))
    {
        *new = kept;
    }
}
