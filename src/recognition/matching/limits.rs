//! The tuning constants of matching, each with its reason.

use crate::geometry::{Vec3, tolerance};

/// The degrees by which a solver's start is moved, if it fails to find an angle from the example's.
pub const RESTARTS: [f64; 3] = [90.0, 180.0, 270.0];

/// How many permutations are tried for symmetry, which bounds the work on a class with many faces.
pub const SYMMETRY_STEPS: usize = 20_000;

/// How a pose's z and x are rated against reference axes. The right z outweighs any x, and the
/// weights are all different so that no two poses tie.
pub const Z_WEIGHTS: Vec3 = Vec3::new(13.0, -37.0, 100.0);
pub const X_WEIGHTS: Vec3 = Vec3::new(1.0, 0.37, 0.13);

/// The most partial matches that are extended for one seed, and the most complete ones that are
/// kept. Among many like faces their number grows exponentially, and the nearest come first.
pub const MATCH_STEPS: usize = 600;
pub const MOST_MATCHES: usize = 32;

/// How many nudges a distance between two faces may be off: two for each face.
pub const DISTANCE_NUDGES: f64 = 4.0;

/// The most that a cosine may be off, however sloppy the file: far less than any draft changes it.
pub const MOST_COSINE_ERROR: f64 = tolerance::CREASE / 20.0;

/// From how many more examples a hard pattern is solved. The first may be all but singular, as a
/// taper is whose two diameters are nearly equal.
pub const FURTHER_STARTS: usize = 2;

/// The most orientations that are tried for one set of faces: as many as a cube has.
pub const MOST_ORIENTATIONS: usize = 24;

/// Sines are compared in this many steps, so that noise does not choose between two directions.
pub const SINE_STEPS: f64 = 8.0;

/// An axis with a greater cosine than this to x is too near it for x to fix the turn about it.
pub const NEAR_AXIS: f64 = 0.9;

/// Two axes point the wrong way for each other if their cosine on the product, times that in the
/// class, is below this. Axes that are nearly square pass both ways.
pub const OPPOSED: f64 = -0.25;

/// The most surfaces that are tried under a curved open face: a cut seldom crosses more.
pub const MOST_SUPPORTS: usize = 3;

/// The most planes that are tried for one slanted end. Both ends multiply.
pub const MOST_END_PLANES: usize = 3;

/// A plane that crosses an edge at a smaller sine than this, about a degree, runs along it.
pub const GLANCING: f64 = 0.02;

/// A cylindrical wall has two sides on which it can run on, however its edges are split.
pub const WALL_SIDES: usize = 2;

/// How many points estimate what an additive candidate gains: enough to tell gain from loss.
pub const GAIN_POINTS: usize = 96;

/// How many solved orientations a pattern keeps. It outlives a part, so they have to be bounded.
pub const MOST_KNOWN_ORIENTATIONS: usize = 4096;
