//! Numerical guards of curves and surfaces. Lengths that count as equal are in `tolerance`.

/// A divisor is at least this, so that zero gives a huge quotient and not one that is no number.
pub const TINY: f64 = 1e-300;

/// A count of steps that is this little over a whole number is that number, and not one more.
pub const COUNT_SLACK: f64 = 1e-6;

/// A vector that is less than this share of its length off an axis gives no direction across it.
pub const OFF_AXIS: f64 = 1e-8;

/// Tangents whose cross product is less than this share of their size give no normal.
pub const DEGENERATE_NORMAL: f64 = 1e-9;

/// The shares of the way to a B-spline's middle at which a normal is then sought instead.
pub const STEPS_INWARDS: [f64; 3] = [0.0, 1e-6, 1e-3];

/// A parameter within this share of a range from its end is at the end.
pub const AT_END: f64 = 1e-9;

/// The nearest point of a spline has been found when a step is shorter than this, in millimetres.
pub const SHORTEST_STEP: f64 = 1e-12;

/// The share of its stiffness by which a projection is damped, to stay finite where a tangent vanishes.
pub const DAMPING: f64 = 1e-14;
