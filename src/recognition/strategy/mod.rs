//! Which classes are sought when, and which candidate wins where several want the same faces.
//!
//! A view gives a Lua function, or just a list of classes: a [`ClassOrder`]. Take the list
//! `block, through_slot, hole`, and a block in which one slot has cut away a wall of another:
//!
//! 1. `class_groups` sees that `block` is a base, which is fitted first.
//! 2. A strict *round* accepts each class's intact instances in turn: one slot, and the holes.
//! 3. The other slot's floor and wall are left, and no class has just those. So a lenient round
//!    lets every class offer candidates that lack a face, and accepts the one of most [`merit`].
//!
//! `rounds` repeats 2 and 3 until nothing is left. If the list has profile classes, `with_profiles`
//! gives them what the strict rounds leave.

mod class_groups;
mod class_order;
mod limits;
mod rounds;
mod with_profiles;

pub use class_groups::{ClassGroups, candidates_of};
pub use class_order::{ClassOrder, run_in_order};
pub use limits::MOST_MISSING;
pub use rounds::{lenient, merit};
pub use with_profiles::WithCutOrder;

use super::search::Search;
use crate::feature::Refusal;

/// Decides which classes are sought, in what order, and which candidates win.
pub trait Strategy {
    fn run(&self, search: Search) -> Result<Search, Refusal>;
}
