//! The state of a recognition, and the steps that change it.

pub mod accept;
pub mod cache;
pub mod identify;
pub mod rounds;
pub mod rules;
pub mod state;
pub mod trim_to_face;
pub mod verify;

pub use accept::accept;
pub use identify::pattern_candidates;
pub use rounds::{ClassGroups, accept_all, could_finish, finish_leniently};
pub use state::Search;
pub use verify::{is_consistent, sample_differences};
