//! What all instances of a class have in common, found by measuring some of them.
//!
//! Take a bore with a key slot, declared as a cylinder joined to a box:
//!
//! 1. `examples` builds a few instances, each as one body. The inner end of the box is on none.
//! 2. `derive` gives each face its role, and makes a [`Pattern`] for each variant of the class.
//! 3. `invariants` finds what is fixed: the walls are opposite, and parallel to the axis.
//! 4. `proportions` finds what varies together: the axis is half way between the walls.
//!
//! `generality` compares the patterns of two classes, to say which should be sought first.

mod derive;
mod examples;
mod generality;
pub mod invariants;
mod limits;
mod pattern;
pub mod proportions;

pub use derive::{pattern_of, patterns_of};
pub use generality::place_in_library;
pub use limits::WHOLE_TURN;
pub use pattern::{Cohesion, MatchRole, Pattern, Symmetry};
