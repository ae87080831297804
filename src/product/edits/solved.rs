//! An edit on its way: solved in its own view, and then checked there.

use super::edit::Options;
use super::retype::{install, successor};
use crate::feature::{FeatureId, Kind, Model, Refusal, validity};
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
    // Each round retypes one feature for good, so there are no more rounds than features.
    for _ in 0..=draft.model.len() {
        let changes = view.model.changes(&draft.model);
        let mut violations = validity::check(&view.model, &draft.model, &changes, &draft.edited)?;
        violations.sort_by_key(|violation| violation.kind);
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
