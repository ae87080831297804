//! Shape analysis that knows no classes: the flexible recogniser of De Martino and Giannini.
//!
//! Take a plate with a pocket, a boss on the pocket's floor, and a hole:
//!
//! ```text
//!  ____         ______   __       main shape     the plate's six faces
//! |    |   _   |      | |  |        concavity    the pocket's walls and floor
//! |    |__| |__|      | |  |          convexity  the boss
//! |___________________| |__|        concavity    the hole
//! ```
//!
//! That tree of *shape features* comes from the convexity of edges alone, so any solid has one,
//! whatever its surfaces. Each step builds on the last:
//!
//! 1. [`morphology`] divides the faces into a main shape, concavities and convexities.
//! 2. [`topology`] says how each is joined to the rest. The pocket ends at one *connection face*,
//!    the top, and the hole at two.
//! 3. [`relations`] finds how the faces of a [`description`] lie to each other: the pocket's floor
//!    is parallel to the top, at a distance.
//! 4. [`examples`] compares a shape with those taught on other parts, and reads off their
//!    parameters: that distance is the depth.
//! 5. [`volumes`] turns it into volumes, in every way that interacting features allow.

mod analysed_solid;
mod description;
mod examples;
mod limits;
mod morphology;
mod relations;
mod shape_feature;
#[cfg(test)]
mod tests;
mod topology;
mod volumes;

pub use self::analysed_solid::Analysis;
pub use self::description::Description;
pub use self::examples::{Dimension, ExampleLibrary, ExampleMatch};
pub use self::relations::FaceRelation;
pub use self::shape_feature::{ShapeFeature, ShapeId, ShapeKind};
pub use self::volumes::{FeatureVolume, interpretations};
