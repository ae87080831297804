//! The tuning constants of finishing, each with its reason.

use crate::geometry::tolerance;

/// A feature that moves less than this has not moved: it is a tenth of what the solver leaves.
pub const UNMOVED: f64 = tolerance::LENGTH / 20.0;
