//! The product as recognition sees it: its faces, and sample points on them.
//!
//! Comparing two solids exactly is slow, and a search tries thousands of shapes. So each face gets
//! a few [`SamplePoint`]s, and a shape is judged by the two points a *nudge* either side of each:
//!
//! ```text
//!      air     o   the shape of a cut that makes this face contains this point,
//!   -----------*-----------  face, with a sample point
//!    material  x   and does not contain this one
//! ```
//!
//! A cut that contains `x` *trespasses*: it takes material that the product has. A cut that
//! contains `o` alone has the sample point on its boundary, and so explains the face there. For an
//! additive feature the two points change places.

pub(super) mod axes;
pub(super) mod bores;
pub(super) mod canonical_pose;
mod faces;
mod limits;
mod measure;
pub(super) mod neighbourhood;
mod point_tests;
mod sample_points;

pub use axes::largest_first;
pub use faces::Target;
pub use measure::{
    NO_EXTENT, bounds_along, extent, points_in_box, points_in_shape, spanning, volume,
};
pub use point_tests::Trespass;
pub use sample_points::{SampleId, SamplePoint};
