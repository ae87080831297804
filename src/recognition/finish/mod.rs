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
//!
//! `free_ends` does step 2 for profiles and proposals. Blends and shells are made from a finished
//! model, whose faces they name, so `restore_blends` and `hollow` come last.

mod attach;
mod free_ends;
mod hollow;
mod limits;
mod prune;
mod reorder;
mod restore_blends;
mod world_axes;

use std::rc::Rc;

use super::search::{Accepted, Search, TrimCheck, is_consistent, trim_to_faces};
use super::target::Target;
use crate::feature::{Class, Model, Refusal};
use crate::ordering::Orderable;

/// The finished model of a search, which is known to be `consistent` or not. One begun afresh has
/// its faces named after the world's axes, and its features numbered in order.
pub fn finished_model(search: &Search, consistent: bool) -> Result<Model, Refusal> {
    let mut model = search.whole_model();
    let mut smallest_first: Vec<&Accepted> = search.accepted.iter().rev().collect();
    smallest_first.order_by_key(|accepted| accepted.candidate.size());
    prune::remove_needless(&search.target, &smallest_first, &mut model);

    let mut supports = search.supports.clone();
    smallest_first.retain(|accepted| !accepted.candidate.is_late());
    for Accepted { candidate, .. } in &smallest_first {
        crate::interrupt::check()?;
        if candidate.matched.is_some() {
            trim_to_faces(search, candidate, TrimCheck::WhereExplained, &mut model, &mut supports)?;
        } else {
            free_ends::trim_unmatched(search, candidate, &mut model, &mut supports);
        }
    }
    for Accepted { candidate, .. } in smallest_first {
        free_ends::note_cuts_beyond(search, candidate, &model, &mut supports);
    }
    reorder::put_supports_first(search, &supports, &mut model);

    if search.afresh {
        world_axes::turn_to_world(search, &mut model);
        model.renumber();
    }
    attach::attached_model(search, model, consistent)
}

/// Finishes the model of the sharp product, puts the suppressed chains back on it, and goes on with
/// the product as it was given. Gives the chains that would not go back, by the order of suppression.
pub fn restore_blends(search: &mut Search) -> Result<Vec<usize>, Refusal> {
    let Some(suppression) = search.suppression.clone() else { return Ok(Vec::new()) };
    let consistent = is_consistent(search);
    let sharp = finished_model(search, consistent)?;

    // On a reopen, the model may now differ from the product wherever the sharp one did.
    let mut given = suppression.given.clone();
    if given.regions.is_some() {
        given = Rc::new(Target::new(given.material.clone(), search.target.regions.clone())?);
    }
    let (model, failed) = restore_blends::with_blends(&given, sharp, &suppression.chains)?;
    search.suppression = None;
    go_on_from(search, given, model);
    Ok(failed)
}

/// Makes a finished model the search's, so that it is not finished again.
fn go_on_from(search: &mut Search, target: Rc<Target>, model: Model) {
    search.accepted.clear();
    search.supports = Default::default();
    *search = search.restarted(target, model);
}

/// Tries a class that hollows the model in place of the largest cut. Says whether that was proved right.
/// A model that a reopen has kept has names and dependants to lose, so it is left alone.
pub fn try_shell(search: &mut Search, class: &Rc<Class>) -> Result<bool, Refusal> {
    if !search.afresh || search.suppression.is_some() || !is_consistent(search) {
        return Ok(false);
    }
    let mut trial = search.clone();
    trial.model = finished_model(search, true)?;
    trial.accepted.clear();
    let hollowed = hollow::hollowed(&trial, class);
    crate::interrupt::check()?;
    let Some(model) = hollowed else { return Ok(false) };
    go_on_from(search, trial.target, model);
    Ok(true)
}
