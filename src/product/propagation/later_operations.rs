//! Edits in a view that leaves some cuts to later operations.
//!
//! `turning` does not know the keyway in a shaft, so it cannot say how the keyway meets a thicker
//! shaft. A view that explains the whole product can. Its faces are moved through links, and its solid
//! is taken as the product's.

use super::refitting::refit_view;
use super::solid_change::point_where;
use crate::cells::Layers;
use crate::feature::{Change, Refusal};
use crate::ordering::Orderable;
use crate::product::edits::SolvedEdit;
use crate::product::state::State;

/// The solid after such an edit, if a consistent view can be refitted to it.
pub fn solid_of_another_view(
    state: &State,
    draft: &SolvedEdit,
    changes: &[Change],
) -> Result<Option<Layers>, Refusal> {
    let view = &state.views[draft.view];
    let only_moves = changes.iter().all(|change| change.before.is_some() && change.after.is_some());
    if view.consistent || !view.spec.later_operations || !only_moves || changes.is_empty() {
        return Ok(None);
    }
    let mut others: Vec<_> = state.views.iter().filter(|other| other.consistent).collect();
    others.order_by(|a, b| b.spec.priority.total_cmp(&a.spec.priority));
    for other in others {
        let refitted = refit_view([&view.model, &draft.model], changes, &other.model)?;
        if !refitted.failures.is_empty() || refitted.divided_face.is_some() {
            continue;
        }
        // All that the edit removes must go, and nothing else may. What it adds may be cut later.
        let layers =
            [state.material(), view.model.layers(), draft.model.layers(), refitted.model.layers()];
        let is_wrong = |[given, was, is, result]: [bool; 4]| match was == is {
            true => result != given,
            false => result && !is,
        };
        let moved = [changes, &other.model.changes(&refitted.model)].concat();
        let mut regions = Change::regions(&moved).into_iter();
        if regions.all(|region| point_where(&layers, region, &is_wrong).is_none()) {
            return Ok(Some(refitted.model.layers().clone()));
        }
    }
    Ok(None)
}
