//! An edit on its way: solved in its own view, and then checked there.

use super::edit::Options;
use super::retype::{install, successor};
use crate::feature::{FeatureId, Kind, Model, Refusal, validity};
use crate::ordering::Orderable;
use crate::product::views::View;

/// An edit that has been solved in its view, and neither checked nor propagated.
#[derive(Clone)]
pub struct SolvedEdit {
    pub view: usize,
    pub model: Model,
    pub edited: Vec<FeatureId>,
    /// The priority with which it is made.
    pub priority: f64,
}

/// Checks the draft's validity, changing features' classes if the options allow.
pub fn validate(view: &View, draft: &mut SolvedEdit, options: Options) -> Result<(), Refusal> {
    if options.unchecked {
        return Ok(());
    }
    // A new feature may stand where it loses faces that do not matter, but on request it is retyped.
    let is_new = |id: &&FeatureId| options.retype && view.model.get(**id).is_none();
    for id in Vec::from_iter(draft.edited.iter().filter(is_new).copied()) {
        let Some(feature) = draft.model.get(id).cloned() else { continue };
        let violations = validity::violations(&draft.model, &feature)?;
        if violations.iter().any(|own| validity::is_tolerable(&draft.model, own))
            && let Some(found) = successor(&view.spec, &draft.model, &feature)?
        {
            install(&mut draft.model, &feature, found)?;
        }
    }
    // Those that no other class suits, and that keep their own.
    let mut tolerated = Vec::new();
    // Each round retypes one feature for good, or lets it be, so the rounds end.
    for _ in 0..=2 * draft.model.len() {
        let changes = view.model.changes(&draft.model);
        let mut violations = validity::check(&view.model, &draft.model, &changes, &draft.edited)?;
        violations.retain(|own| {
            !(tolerated.contains(&own.feature) && validity::is_tolerable(&draft.model, own))
        });
        violations.order_by_key(|violation| violation.kind);
        let Some(first) = violations.first_mut().filter(|first| first.kind == Kind::Transmutation)
        else {
            return Refusal::check(violations);
        };
        let feature = draft.model.named(first.feature.as_deref().unwrap_or_default())?.clone();
        if !options.retype {
            return Refusal::check(violations);
        }
        match successor(&view.spec, &draft.model, &feature)? {
            Some(found) => install(&mut draft.model, &feature, found)?,
            None if validity::is_tolerable(&draft.model, first) => {
                tolerated.push(first.feature.clone())
            }
            None => {
                first.advice = Some(format!(
                    "no class of view {} has the shape that it would take",
                    view.spec.name
                ));
                return Refusal::check(violations);
            }
        }
    }
    Ok(())
}
