//! A first point on every branch of an intersection, from which it can be followed.
//!
//! A rod of 0.01 mm may graze a cone of 100 mm, in a loop that no grid of samples would find. So
//! the points are not sampled but deduced: for two analytic surfaces from their common normals
//! ([`generators`]), and for a B-spline from the bounds that its control points give
//! ([`subdivision`], with `patch` and `gap`).

mod gap;
pub mod generators;
mod patch;
pub mod subdivision;

#[cfg(test)]
pub use patch::SplinePatch;
