//! Profiles as people write them, and the plain corners and bulges that they come to.
//!
//! `{ { 0, 0 }, { "w", 0, tangent = true }, { "w", 20, radius = 3 }, ... }` is a [`Sketch`]. Its numbers
//! are expressions: over a class's parameters in a shape function, and formulas in a feature. `arcs`
//! finds the bulge of each side and `rounding` rounds the corners, both without branching on a
//! value, so that they can be traced. A hull or an offset needs plain numbers.

mod arcs;
mod corner;
mod hull;
mod outline;
mod plane_vector;
mod rounding;

pub use corner::{SideBend, SketchCorner};
pub use outline::Sketch;
