//! The tuning constants of the STEP reader. What a file may ask for is in `exchange::limits`.

/// A unit of angle within this share of a degree is one: files round it to as few as six digits.
pub const DEGREE_ROUNDING: f64 = 1e-4;

/// The share of a revolved profile that is passed to get clear of the axis, where it may start.
pub const INTO_PROFILE: f64 = 1e-2;

/// The most points through which a composite curve is approximated, which bounds the work.
pub const MOST_CURVE_POINTS: usize = 1 << 16;

/// The pieces in which a conic edge is sampled. The counts are odd, so that samples do not all fall
/// on the knots or the quadrants, where an approximation is exact.
pub const CONIC_SAMPLES: usize = 7;

/// The fewest and the most for a spline, which otherwise gets two for each control point.
pub const FEWEST_SPLINE_SAMPLES: usize = 11;
pub const MOST_SPLINE_SAMPLES: usize = 47;

/// Faces count as tangent if the cosine between their normals is above this: 2.6 degrees.
pub const TANGENT_COSINE: f64 = 0.999;

/// The pieces in which a curved edge is integrated. Only the sign of an area is needed.
pub const QUADRATURE_PIECES: usize = 8;

/// The relative error that is allowed for in that integral, along a conic and along a spline.
pub const CONIC_QUADRATURE_ERROR: f64 = 1e-6;
pub const SPLINE_QUADRATURE_ERROR: f64 = 1e-3;

/// A vertex is moved only if that brings it this many times nearer to its edges.
pub const CORNER_GAIN: f64 = 10.0;

/// The steps that find where it belongs, and what holds it back in each. Edges that differ by less than
/// about a degree count as tangent, and do not say where along them it is.
pub const CORNER_STEPS: usize = 4;
pub const CORNER_DAMPING: f64 = 1e-3;
