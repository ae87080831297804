//! The constants of refitting.

use crate::geometry::tolerance;

/// Two faces of one model this close lie on each other. Recognition leaves those of a file's solid
/// further apart than the solver does, and no one designs a step so small.
pub const COINCIDENT: f64 = tolerance::RECOVERY;

/// A line and a circle, or two circles, that miss each other by less than this touch. It is twice
/// the solver's error in each, and leaves the corner between them well within the kernel's tolerance.
pub const TOUCHING: f64 = tolerance::LENGTH;

/// How often hidden faces are carried along by faces that were themselves carried. Such chains are
/// two or three long; the limit ends a circle of faces that push each other.
pub const CARRYING_ROUNDS: usize = 6;
