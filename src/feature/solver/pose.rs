//! The unknowns of a feature: its frame and its parameters.

use crate::geometry::Frame;

/// Where an instance is, and the values of its parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Pose {
    pub frame: Frame,
    pub values: Vec<f64>,
}
