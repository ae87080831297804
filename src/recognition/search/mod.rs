//! The state of a recognition, and the steps that change it.
//!
//! A [`Search`] holds the model so far, and knows at which sample points that is wrong. Take a
//! slotted block, when the model has only its base:
//!
//! ```text
//!   ____ . . . . ____
//!  |    |o     o|    |    At each o, just in front of a sample point, the model has material and
//!  |    |o_o_o_o|    |    the product has none. So those points *need* a subtractive feature, and
//!  |_________________|    their three faces are *unexplained*.
//! ```
//!
//! 1. `identify` uses each unexplained face as a seed, and lists a class's candidates.
//! 2. `accept` proves that one takes none of the product's material, holds it to its class's
//!    `rules`, and puts it into the model. The sample points on it then need nothing more.
//! 3. When none is left, `verify` compares the model with the product exactly. If they still differ
//!    between the sample points, it adds points there, and the search goes on.
//!
//! `sharp_target` swaps the product for one with some blends suppressed, and the steps go on with that.
//! Each step is a function of the search. Which to take next is for a strategy to say.

mod accept;
mod cache;
mod claims;
mod identify;
mod limits;
mod needs;
mod preferred_pose;
mod proposal;
mod rules;
mod sharp_target;
mod state;
mod supports;
mod trim_to_face;
mod verify;

pub use accept::{accept, with_rules_kept};
pub use claims::Claimants;
pub use identify::{for_each_attempt, pattern_candidates};
pub use needs::WrongPoint;
pub use preferred_pose::preferred_feature;
pub use proposal::propose;
pub use rules::{complaint, complaint_alone, complaint_in_model, has_rules};
pub use sharp_target::{ListedChain, list_chains, suppress_chains};
pub use state::{Accepted, Search, Task};
pub use supports::Supports;
pub use trim_to_face::{TrimCheck, keeps_solid, planes_of_others, trim_to_faces};
pub use verify::{describes_product, differences, is_consistent, sample_differences};
