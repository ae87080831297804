//! The tuning constants of the search, each with its reason.

/// At how many points of one face a class with free faces is tried in vain before that face is
/// given up. The other points of a face seldom do better.
pub const MOST_FAILURES_ON_FACE: usize = 3;

/// An instance with only planes needs this many of them left, since any one plane fits any class.
pub const LEAST_PLANES: usize = 2;

/// Faces whose directions have a smaller cosine than this cannot be on one surface. The test is much
/// cheaper than comparing the surfaces.
pub const ROUGHLY_PARALLEL: f64 = 0.5;

/// A feature that is inserted between two others takes one part in so many of the gap between their
/// orders, since many more may come into the same gap.
pub const ORDER_GAP_PARTS: u64 = 64;

/// How many points are laid on each face of a region in which the model is wrong. Such regions are
/// small, or the sample points would have found them.
pub const DIFFERENCE_SAMPLES: usize = 2;

/// A class claims a flat face from the chamfers only if it has this many real faces.
pub const LEAST_FLAT_CLAIM: usize = 4;

/// How many sample points one core tests at a time: about a millisecond's work.
pub const POINTS_IN_BATCH: usize = 2048;
