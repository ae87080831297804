//! Plane geometry.

pub mod arrangement;
pub mod planar_graph;
pub mod segment;
