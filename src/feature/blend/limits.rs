//! The constants of blends, each with its reason.

use crate::geometry::tolerance::{LENGTH, TRACED};

/// Newton's method has converged when its step is this short: a few roundings of a coordinate.
pub const CONVERGED: f64 = 1e-11;

/// It gives up after this many steps. From a fair start it needs about five.
pub const NEWTON_STEPS: usize = 40;

/// A last step this short is the noise of nearly tangent surfaces, and no failure to converge.
pub const NOISE: f64 = 5.0 * TRACED;

/// The share of a radius over which a derivative is measured by a difference.
pub const DIFFERENCE_STEP: f64 = 1e-6;

/// How far a fitted curve or surface may be from the true one: so far below [`LENGTH`] that the
/// kernel takes its rims to lie on the faces that they touch.
pub const FITTED: f64 = LENGTH / 5.0;

/// The same beside a B-spline face, whose knots keep a polynomial from following it closely.
pub const FITTED_TO_FREEFORM: f64 = 5e-7;

/// A B-spline face goes on past its sides by this share of its outer spans. A blend's own arc, of up
/// to 135°, keeps positive weights that far.
pub const EXTRAPOLATION: f64 = 0.25;

/// The degree of fitted curves, which is that of the kernel's marched ones.
pub const DEGREE: usize = 7;

/// A span is halved at most this often. A curve that needs more has a cusp.
pub const MOST_HALVINGS: u32 = 9;

/// The most that an edge turns, in radians, between the points from which a fit starts.
pub const GUIDE_TURN: f64 = 0.5;

/// Sections this near each other are sewn as they are, with no mitre between them.
pub const MATCHED: f64 = 10.0 * LENGTH;

/// A blend runs on past an open end by at least this many times the reach of its section, before it
/// is trimmed. It is odd, so that the end coincides with no face of the model.
pub const LEAST_OVERRUN: f64 = 2.531_7;

/// And by at most this many: enough for an end face within three degrees of the edge.
pub const MOST_OVERRUN: f64 = 30.713;

/// Pieces that come within this share of their section's reach of each other are not sewn into one
/// body, since a body must not touch itself.
pub const LEAST_CLEARANCE: f64 = 0.01;

/// At how many places along an edge a blend's rim is looked for on the face beside it.
pub const FIT_SAMPLES: usize = 24;
