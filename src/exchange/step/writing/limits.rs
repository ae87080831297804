//! The tuning constants of the STEP writer. Angles are radians.

/// The golden angle, roughly. Its multiples spread evenly round a circle, however many are taken.
pub const GOLDEN_ANGLE: f64 = 2.4;

/// How far from a pole a face is tested for covering it: a pole itself has no angle.
pub const BESIDE_POLE: f64 = 1e-4;

/// The angle of that test. Any will do that is unlikely to lie on an edge.
pub const ODD_ANGLE: f64 = 0.1;

/// A range of angles that is within this of a full turn goes right round.
pub const FULL_TURN_SLACK: f64 = 1e-6;

/// The pieces in which a curved edge is sampled: about 11 degrees of a circle each.
pub const EDGE_SAMPLES: usize = 32;

/// The most pieces in which a spline is sampled, which bounds the work on a dense one.
pub const MOST_EDGE_SAMPLES: usize = 512;

/// The share of an edge by which its samples stop short of a pole, which has no angle.
pub const SHORT_OF_POLE: f64 = 1e-4;

/// Samples further apart than this round the axis get another between them, so that no turn is
/// miscounted.
pub const WIDEST_SAMPLE_STEP: f64 = 0.3;

/// A jump that outlasts this many halvings is taken for an edge through a pole.
pub const MOST_HALVINGS: u32 = 12;

/// The axes of a sphere's circular edges that are tried as its own, before any others.
pub const NATURAL_AXES: usize = 8;

/// The axes, spread over a hemisphere, that are tried when none of those will do.
pub const SPREAD_AXES: u32 = 48;

/// An edge is clear of a sphere's poles if its cosine with the axis stays below this: 8 degrees.
pub const CLEAR_OF_POLE: f64 = 0.99;

/// The vertices of closed edges through which a seam is tried, since that needs no new vertex.
pub const SEAMS_AT_VERTICES: usize = 16;

/// The further seams that are tried, spread round the axis.
pub const SPREAD_SEAMS: u32 = 64;

/// Angles closer than this are one: far above their rounding, and far below any designed gap.
pub const SAME_ANGLE: f64 = 1e-9;

/// A seam this near a closed edge's vertex, without passing through it, would cut off a sliver.
pub const GRAZING: f64 = 1e-2;

/// A seam with less clearance from a corner than this is the last resort.
pub const LEAST_CLEARANCE: f64 = 1e-3;

/// With this clearance, about a degree, seams compete only on how many edges they cross.
pub const AMPLE_CLEARANCE: f64 = 2e-2;

/// A shorter share of a spline would vanish in a reader that merges nearly equal knots.
pub const LEAST_SPAN: f64 = 1e-9;
