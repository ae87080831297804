//! The tuning constants of patterns, each with its reason.

/// The most values of one whole-number parameter that are tried: a polygon with more sides is
/// better read as an outline.
pub const MOST_COUNTS: usize = 12;

/// The most variants of a class. Each is matched by itself, and their number is a product.
pub const MOST_VARIANTS: usize = 256;

/// Where in the declared range of an angle further examples lie: near its ends, but not on them.
pub const RANGE_ENDS: [f64; 2] = [0.07, 0.93];

/// With more real faces than this, the faces that are a few edges from one may not hold them all.
pub const MOST_NEARBY_FACES: usize = 24;

/// On how many instances lengths are measured, and how many independent lengths are kept. The
/// difference is the evidence that a further length follows from those.
pub const PROBES: usize = 24;
pub const MOST_INDEPENDENT: usize = 18;

/// The share by which those instances differ from the examples: too little to turn a face over.
pub const JITTER: f64 = 0.04;

/// A length follows from others if they leave less than the first share of it, which is rounding.
/// It is used to predict others only if they leave more than the second, or errors would swell.
pub const DEPENDENT: f64 = 1e-10;
pub const INDEPENDENT: f64 = 1e-4;

/// In degrees, as the parameters of a class are.
pub const WHOLE_TURN: f64 = 360.0;

/// Linearity is tested this many times the gap between two samples away, so that a bend shows.
pub const EXTRAPOLATION: f64 = -9.0;
