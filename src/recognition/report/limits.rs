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

/// How far a feature may be from its place in a pattern. A drawing's coordinates are given to a
/// micrometre at best.
pub const PATTERN_TOLERANCE: f64 = crate::geometry::tolerance::FILE_LENGTH;

/// How many of its nearest equals may follow a feature in a pattern: enough to step over a row of
/// twenty to the next, in a grid whose rows are far apart.
pub const PATTERN_NEIGHBOURS: usize = 24;

/// Half the size of the box that marks a difference too thin to be a cell, as a share of the part's
/// diagonal: about a pixel in a picture of it.
pub const MARKER_SHARE: f64 = 1e-3;

/// A smaller volume, in mm³, is printed as zero, and so does not show that anything is wrong.
pub const LEAST_SHOWN_VOLUME: f64 = 1e-3;
