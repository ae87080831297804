//! A file's points, curves and surfaces, in millimetres and as the kernel's own kinds.
//!
//! The simplest exact form is chosen. A line revolved about a parallel axis becomes a cylinder,
//! and so does a B-spline surface that lies on one.

pub mod analytic;
pub mod curves;
pub mod space;
pub mod splines;
pub mod surfaces;
