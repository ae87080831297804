//! The tuning constants of finishing, each with its reason.

use crate::geometry::tolerance;

/// A feature that moves less than this has not moved: it is a tenth of what the solver leaves.
pub const UNMOVED: f64 = tolerance::LENGTH / 20.0;

/// How many nudges a sharp edge of the model may be from the one that a suppression gave. Each of
/// two faces may be a tolerance out, and at a flat edge that moves it much further.
pub const SITE_NUDGES: f64 = 10.0;

/// A cut is tried as a shell if this many of its faces, and this share of them, have one thickness behind
/// them. With fewer it is a hole or a slot that happens to.
pub const LEAST_SHELL_WALLS: usize = 3;
pub const SHELL_WALL_SHARE: f64 = 0.6;

/// The share of a convex chain's points that the restored blend must have.
pub const LEAST_RESTORED_SHARE: f64 = 0.85;
