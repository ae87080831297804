//! From faces of the product to candidates.

pub mod backtrack;
pub mod candidate;
pub mod grow;
pub mod open_faces;
pub mod orient;
pub mod pattern;
pub mod slanted_ends;
pub mod surroundings;
pub mod symmetry;

pub use candidate::{Candidate, Leniency, Rejection};
