//! From faces of the product to a [`Candidate`]: an instance of a class that would explain them.
//!
//! Take a slot of width 10 and depth 5 across a block:
//!
//! ```text
//!   ____ . . . . ____    top, front and back are open faces, which the product does not show
//!  |    |       |    |
//!  |  a |___b___| c  |   the walls a and c and the floor b are real faces
//!  |_________________|
//! ```
//!
//! 1. `patterns` makes a [`Pattern`] of the class: what all slots share. The walls are opposite, and
//!    the floor is square to them.
//! 2. `backtrack` starts from one face, say `b`, and finds neighbours that are related likewise.
//! 3. `orient` takes the slot's axes from the normals of `a`, `b` and `c`.
//! 4. `grow` solves for the width and the origin. The real faces do not say where the open ones
//!    are, so it moves those outwards for as long as the slot takes none of the product's material.
//! 5. `open_faces` checks that they are open, and `instantiate` keeps the best orientation.
//!
//! A face of the product is a `FaceId`. A face of the class is a plain index, often called `own`.

mod backtrack;
mod candidate;
mod grow;
mod instantiate;
mod limits;
mod open_faces;
mod orient;
mod patterns;
mod slanted_ends;
pub(super) mod solve;
mod surroundings;
pub(super) mod symmetry;

pub use backtrack::Matcher;
pub use candidate::{Assignment, Attempt, Candidate, FaceMatch, Leniency, Rejection};
pub use instantiate::instantiate;
pub use open_faces::is_buried;
pub use patterns::{Cohesion, MatchRole, Pattern, pattern_of, patterns_of, place_in_library};
pub use surroundings::Surroundings;
