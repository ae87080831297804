//! Where curves meet surfaces, and where surfaces meet each other.
//!
//! Every surface is seen as a [`Field`] of signed distance. A curve meets it at the [`roots`] of
//! that distance, and a touch is found as an extreme of the distance, which is well conditioned
//! where a double root is not. Two surfaces meet in a [`Section`] of lines and conics where they
//! can; the remaining curves are followed step by step by a [`Tracer`].
//!
//! A tracer needs a first point on every branch, however small: a rod of 0.01 mm may pierce a cone
//! of 100. Analytic surfaces get theirs from [`generators`], and B-splines from [`subdivision`].

mod atlas;
mod extremes;
mod field;
mod gap;
mod generators;
mod patch;
mod polynomial;
mod roots;
mod section;
mod seeds;
pub(crate) mod span;
mod subdivision;
mod trace;

pub use atlas::Atlas;
pub use field::Field;
#[cfg(test)]
pub use patch::Patch;
pub use roots::{Root, crossings, lies_along, roots};
pub use section::{Outline, Section};
pub use subdivision::points_by_subdivision;
pub use trace::{End, Tracer};
