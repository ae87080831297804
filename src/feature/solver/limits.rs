//! The solver's tuning constants. A sloppy file leaves more noise than a model does, and recognition
//! tries far more systems that have no solution, so the two kinds of step have their own values.

use crate::geometry::tolerance;

/// Gaps that add up to less than this are closed: well within what `tidy` takes off the answer.
pub const CONVERGED: f64 = tolerance::ROUNDING / 10.0;

/// By how much least squares nudges an unknown to find a slope. It is a power of two, so that linear
/// gaps are differenced without rounding.
pub const LEAST_SQUARES_NUDGE: f64 = 1.0 / 4096.0;

/// Enough for steps that only halve the gaps, as they do at a tangency, to close those of any model.
pub const LEAST_SQUARES_STEPS: usize = 60;

/// Singular values below this are noise from differencing, not a way to close a gap.
pub const SINGULAR_NOISE: f64 = 1e-6;

/// A degree of freedom counts as fixed only by a singular value well clear of that noise.
pub const SINGULAR_RANK: f64 = SINGULAR_NOISE * 100.0;

/// Stops the decomposition of a matrix that does not converge. Ours need a few rounds for each column.
pub const SVD_ROUNDS: usize = 200;

/// The shares of a step that are tried in turn, until one makes the gaps smaller.
pub const BACKTRACKING: [f64; 3] = [1.0, 0.5, 0.1];

/// A step that shrinks the gaps by less than this share has reached their least.
pub const LEAST_PROGRESS: f64 = 1e-6;

/// As [`LEAST_SQUARES_NUDGE`], for steps by priority.
pub const PRIORITY_NUDGE: f64 = 1.0 / 16384.0;

/// Newton's method needs a handful of steps near a solution; the rest are for shortened ones.
pub const PRIORITY_STEPS: usize = 24;

/// A gap that a unit step changes by less than this cannot be closed: it is noise from differencing.
pub const GRADIENT_NOISE: f64 = 1e-5;

/// A step has stalled if it leaves more than this share of the gaps.
pub const STALLED: f64 = 0.9;

/// A far start may stall a few times before it converges. More stalls mean that there is no solution.
pub const MOST_STALLS: usize = 3;

/// The share of itself that a length which turns a face may lose in a step: at zero the face flips.
pub const MOST_SHRINKAGE: f64 = 0.98;

/// The degrees by which an angle which turns a face may change in a step: under half a right angle,
/// beyond which its slope says little.
pub const MOST_DEGREES: f64 = 40.0;
