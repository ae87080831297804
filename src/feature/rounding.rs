//! Takes the rounding errors off solved values.

use crate::geometry::tolerance;

/// A short decimal is a whole number of millionths.
const MILLIONTHS: f64 = 1e6;

/// Takes rounding off a value that is all but a short decimal, so that 50 is not 49.999999999999.
pub fn tidy(value: f64) -> f64 {
    let rounded = (value * MILLIONTHS).round() / MILLIONTHS;
    if (rounded - value).abs() < tolerance::ROUNDING { rounded + 0.0 } else { value }
}
