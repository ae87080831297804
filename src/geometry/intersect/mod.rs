//! Where curves meet surfaces, and where surfaces meet each other.
//!
//! Every surface is seen as a [`DistanceField`]: a cylinder of radius 5 gives a point 7 from its axis
//! the value 2, and one on the axis −5. A curve meets the surface at the [`roots()`] of that distance
//! along it. A touch is found as an extreme of the distance, which is well conditioned where a double
//! root is not.
//!
//! Two surfaces meet in a [`Section`] of lines and conics where they can (`closed_form`). Any other
//! curve is followed step by step by a [`Marcher`], from a point that `first_points` finds on it.

pub(crate) mod bezier_span;
mod closed_form;
mod distance_field;
mod extremes;
mod first_points;
mod limits;
mod marching;
mod polynomial;
mod roots;
mod tiles;

pub use closed_form::{LineOrCircle, Section};
pub use distance_field::DistanceField;
#[cfg(test)]
pub use first_points::SplinePatch;
pub use first_points::subdivision::points_by_subdivision;
pub use marching::{BranchEnd, Marcher};
pub use roots::{Root, crossings, lies_along, roots};
pub use tiles::TileIndex;
