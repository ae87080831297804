//! The product, as recognition sees it.

pub mod axes;
pub mod canonical_pose;
pub mod faces;
pub mod measure;
pub mod point_tests;
pub mod sample_points;

pub use axes::largest_first;
pub use faces::Target;
pub use measure::{bounds_along, cloud, extent, spread, volume};
pub use point_tests::Trespass;
pub use sample_points::SampleId;
