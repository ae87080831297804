//! Tuning constants of the intersections. Those that only one step uses stand beside it.

/// A sine below this is rounding: the directions are exactly parallel.
pub const ROUNDING_SINE: f64 = 1e-12;

/// A circle is square to a cylinder's axis, for the closed form of its extremes, only within this.
pub const EXACTLY_COAXIAL: f64 = 1e-13;

/// An ellipse more than a thousand times as long as it is wide loses digits that marching keeps.
pub const THINNEST_ELLIPSE: f64 = 1e-3;

/// The least radius of curvature that is counted with, beside a cone's apex. Steps shrink with the
/// radius, and would otherwise never arrive.
pub const SMALLEST_RADIUS: f64 = 1e-3;

/// The share of the radius of curvature over which bending is measured. A B-spline's normal comes
/// from a projection, whose noise needs the longer step.
pub const BEND_STEP: f64 = 1e-5;
pub const FREEFORM_BEND_STEP: f64 = 1e-2;

/// The share of a B-spline's size, or of its radius of curvature, below which a length is a detail
/// that says nothing of its shape.
pub const DETAIL: f64 = 1e-3;

/// The share by which a point may lie beyond the end of a span and still be on it.
pub const SPAN_OVERLAP: f64 = 1e-6;

/// Two arguments this close, as a share of their size, are neighbours among the floating-point numbers.
pub const RESOLUTION: f64 = 4e-16;
