//! A solid as recognition sees it: faces, loops and edges, and how they meet.
//!
//! A [`Brep`] wraps the [`Shell`](crate::geometry::Shell) of a solid, whether that came from cells
//! or from a file, and answers questions about it. For a block with a slot:
//!
//! ```text
//!  _a__        __b_      across:     the floor lies across the lower edge of each wall
//! |    |      |    |     convexity:  those two edges are concave, and all others convex
//! |    |______|    |     cosurface:  a and b are two faces on one surface
//! |________________|     merged:     were the floor split in two, it would be one face again
//! ```
//!
//! Nothing is worked out before it is asked for, and nothing twice. Faces, edges and vertices keep
//! the shell's numbers.

mod bending;
mod convexity;
mod limits;
pub mod measure;
mod merge;
mod solid;
mod surfaces;

pub use self::bending::{Bend, Convexity};
pub use self::solid::Brep;
