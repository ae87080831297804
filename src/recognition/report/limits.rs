//! The tuning constants of reports, each with its reason.

/// How many unexplained faces are traced for an outcome. A trace costs as much as a round.
pub const TRACED_FACES: usize = 8;

/// How many of their trials an outcome keeps: few enough to read in an error message.
pub const MOST_NEAR_MISSES: usize = 5;

/// A point in a message is rounded to one over this: a micrometre is enough to find it by.
pub const SHOWN_STEPS_PER_UNIT: f64 = 1e3;

/// With more faces than this, a second attempt at the inconsistent cells takes seconds.
pub const MANY_FACES: usize = 50;

/// How many points estimate the volume of cells that could not be closed: to a percent of the box.
pub const VOLUME_POINTS: usize = 10_000;

/// A volume is borne out by a count of points that is within this many standard deviations of it.
pub const DEVIATIONS: f64 = 2.0;
