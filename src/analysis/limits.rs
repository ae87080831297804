//! The tolerances and tuning constants of shape analysis, each with its reason.
//!
//! Work is limited by counts and never by time, so that every machine gives the same answer.

use std::f64::consts::PI;

use crate::geometry::tolerance;

// Relations.

/// A unit direction is independent of some others if this much of it lies outside their span: well
/// above the error of directions that a file means to be parallel.
pub const INDEPENDENT_DIRECTION: f64 = 10.0 * tolerance::FILE_ANGLE;

// Examples.

/// The most faces, own and connection faces together, that an example may have. Comparing two
/// shapes costs the square of their faces.
pub const MAX_EXAMPLE_FACES: usize = 200;

/// How many counterparts are tried before the best pairing so far is taken. A symmetric shape has
/// too many equally good pairings to list.
pub const PAIRING_STEPS: usize = 20_000;

/// What a pairing gains for each parameter that it can measure. It outweighs any difference in
/// their values, so the pairing that keeps the most parameters wins.
pub const PARAMETER_BONUS: f64 = 1e3;

/// A message rounds dimensions to one part in this many of a millimetre, which is as closely as a
/// teacher must give them.
pub const SHOWN_PRECISION: f64 = 1e3;

// Volumes.

/// The most faces that interacting shapes may have and still be interpreted together. The number of
/// convex regions grows exponentially with the faces.
pub const MAX_GROUP_FACES: usize = 120;

/// How many sets of half-spaces are tried before the search settles for one region for each seed.
pub const REGION_STEPS: usize = 4000;

/// How many sets of regions are tried as covers. Only a few covers are listed, so fewer will do.
pub const COVER_STEPS: usize = REGION_STEPS / 4;

/// How many covers are listed, the smallest first, and in how many orders each is made disjoint.
/// Every one costs Boolean operations on the solid.
pub const MAX_COVERS: usize = 6;
pub const MAX_ORDERS: usize = 3;

/// How many Boolean operations, times the group's faces, may be spent on all its covers.
pub const BOOLEAN_BUDGET: usize = 1000;

/// A round surface bounds a volume only if its faces go further round than this. Half a turn or
/// less is a blend or the round end of a slot, which bounds nothing by itself.
pub const LEAST_BOUNDING_TURN: f64 = 1.05 * PI;

/// Where along each edge a face is sampled, as shares of the edge: its ends, and enough between
/// them to follow a circle.
pub const EDGE_SAMPLES: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

/// The share of its size by which the box round a group's faces is grown. A volume that reaches
/// even the grown box is not closed by its half-spaces.
pub const ENCLOSURE_MARGIN: f64 = 0.25;

/// Two directions fix the axes of a box only if they are clearly distinct. This is the sine of the
/// angle whose cosine is 0.99: eight degrees.
pub const DISTINCT_AXES: f64 = 0.141_067_359_796_659;

/// Volumes overlap if they share more than this part of their sum. Less is rounding.
pub const LEAST_OVERLAP: f64 = 1e-9;

/// Two volumes are the same if their sizes differ by less than this share, and their centroids by
/// less than this many of the solid's tolerances. The quadrature's error depends on how the faces
/// were divided.
pub const SAME_VOLUME: f64 = 1e-6;
pub const SAME_CENTROID: f64 = 100.0;
