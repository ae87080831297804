//! Tracing: a feature's traced shape is the one that its shape function gives for its values.
//!
//! A trace holds for all values only if the function never looked at one. Lua lets it look without
//! telling us: `==`, table keys, `type` and `tostring` all work on a symbolic number, and answer as
//! for no real one. So the function is also run on each instance's own numbers, and must agree.

use std::rc::Rc;

use crate::cells::witness;
use crate::feature::{Change, Feature, Form, Kind, Model, Refusal, Template, Violation};

/// Whether the change gives the shape function other values than it has been checked with.
fn has_new_values(change: &Change) -> bool {
    let (Some(old), Some(new)) = (&change.before, &change.after) else { return true };
    let differs =
        |i: usize| !new.class.params[i].is_placing() && old.pose.values[i] != new.pose.values[i];
    !Rc::ptr_eq(&old.class, &new.class) || (0..new.pose.values.len()).any(differs)
}

/// Whether a template that is written differently still gives the feature's solid, as one does
/// that leaves out a side of no length.
fn is_the_same_solid(model: &Model, feature: &Feature, other: Template) -> Result<bool, Refusal> {
    let original = feature.original().and_then(|id| model.get(id)).map(|original| &**original);
    let trace = feature.class.trace_of(other, &feature.pose.values, &feature.data)?;
    let traced = Form::build(feature, original)?;
    let direct = Form::build(&Feature { trace, ..feature.clone() }, original)?;
    Ok(witness(&[&traced.shape, &direct.shape], None, &mut |owners| owners.len() == 1).is_none())
}

fn check_feature(model: &Model, feature: &Feature) -> Result<(), Refusal> {
    let class = &feature.class;
    let values = &feature.pose.values;
    let (Some(tracer), Some(evaluator)) = (&class.hooks.tracer, &class.hooks.evaluator) else {
        return Ok(());
    };
    let traced = &class.open_trace(values)?.template;
    let direct = evaluator(&class.params, values);
    if let Ok(direct) = &direct
        && traced.has_section_of(direct, values)
        && traced.has_references_of(direct, values)
        && (traced.has_pieces_of(direct, values)
            || is_the_same_solid(model, feature, direct.clone()) == Ok(true))
    {
        return Ok(());
    }
    crate::interrupt::check()?;
    // A function that reads a variable which has changed since gives another trace too. That is no
    // comparison of parameters, and the class keeps the shape that it was traced with.
    if tracer(&class.params, values).is_ok_and(|again| {
        again.pieces != traced.pieces
            || again.section != traced.section
            || again.references.len() != traced.references.len()
            || !again.references.iter().all(|reference| traced.references.contains(reference))
    }) {
        return Ok(());
    }
    let symbolic = (0..values.len()).filter(|&i| class.params[i].varies(values[i]));
    let settings: Vec<_> = symbolic.map(|i| feature.setting(i)).collect();
    let outcome = match direct {
        Ok(_) => "give another shape than they were traced with".into(),
        Err(refusal) => format!("fail: {}", refusal.first().message),
    };
    let message = format!(
        "class {} compares or inspects a real parameter: with {}, its functions {outcome}",
        class.name,
        settings.join(" and ")
    );
    let advice = "a shape must be the same arithmetic for all values: use mm.min, mm.max and mm.abs, \
        or branch on an mm.count or an mm.choice";
    Err(Violation::new(Kind::Script, message).of(&feature.name).advise(advice).into())
}

/// Checks the features that have other values in `after`. It runs Lua, so it is apart from the other
/// checks: the steps of a drag do without it, until the drag is applied.
pub fn check_traces(before: &Model, after: &Model) -> Result<(), Refusal> {
    for change in before.changes(after).into_iter().filter(has_new_values) {
        if let Some(feature) = &change.after {
            check_feature(after, feature)?;
        }
    }
    Ok(())
}
