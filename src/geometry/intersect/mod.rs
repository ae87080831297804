//! Where curves meet surfaces, and where surfaces meet each other.
//!
//! Every surface is seen as a [`DistanceField`] of signed distance. A curve meets it at the [`roots`] of
//! that distance, and a touch is found as an extreme of the distance, which is well conditioned
//! where a double root is not. Two surfaces meet in a [`Section`] of lines and conics where they
//! can; the remaining curves are followed step by step by a [`Marcher`].
//!
//! A tracer needs a first point on every branch, however small: a rod of 0.01 mm may pierce a cone
//! of 100. Analytic surfaces get theirs from [`generators`], and B-splines from [`subdivision`].

pub(crate) mod bezier_span;
mod closed_form;
mod distance_field;
mod extremes;
mod gap;
mod generators;
mod marching;
mod patch;
mod polynomial;
mod roots;
mod seeds;
mod subdivision;
mod tiles;

pub use closed_form::{LineOrCircle, Section};
pub use distance_field::DistanceField;
pub use marching::{BranchEnd, Marcher};
#[cfg(test)]
pub use patch::SplinePatch;
pub use roots::{Root, crossings, lies_along, roots};
pub use subdivision::points_by_subdivision;
pub use tiles::TileIndex;
