//! From accepted candidates to ordinary features, placed as a person would have placed them.
//!
//! Take a hole in the floor of a pocket. As a candidate it runs up to the top of the block, it may
//! have been accepted before the pocket, and only its frame says where it is. To finish it:
//!
//! 1. `prune` would take it out, if later features had made it needless.
//! 2. It is trimmed to the pocket's floor, by the search's `trim_to_faces`.
//! 3. `reorder` puts it after the pocket, whose face it now starts on.
//! 4. `world_axes` turns it in its place, so that its faces are named as a user sees them.
//! 5. `attach` puts it on the floor, and measures its position from faces of earlier features.

mod attach;
mod limits;
mod prune;
mod reorder;
mod world_axes;

use super::search::{Accepted, Search, TrimCheck, trim_to_faces};
use crate::feature::{Model, Refusal};

/// The finished model of a search, which is known to be `consistent` or not. One begun `afresh` has
/// its faces named after the world's axes, and its features numbered in order.
pub fn finished_model(search: &Search, afresh: bool, consistent: bool) -> Result<Model, Refusal> {
    let mut model = search.whole_model();
    let mut smallest_first: Vec<&Accepted> = search.accepted.iter().rev().collect();
    smallest_first.sort_by_key(|accepted| accepted.candidate.size());
    prune::remove_needless(&search.target, &smallest_first, &mut model);

    let mut supports = search.supports.clone();
    for Accepted { candidate, .. } in smallest_first {
        if !candidate.is_late() {
            crate::interrupt::check()?;
            trim_to_faces(search, candidate, TrimCheck::WhereExplained, &mut model, &mut supports)?;
        }
    }
    reorder::put_supports_first(search, &supports, &mut model);

    if afresh {
        world_axes::turn_to_world(search, &mut model);
        model.renumber();
    }
    attach::attached_model(search, model, consistent)
}
