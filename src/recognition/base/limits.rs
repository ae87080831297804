//! The tuning constants of fitting a base, each with its reason.

/// How many of the part's axes are tried for a cylinder round it. They come largest surface first.
pub const MOST_AXES: usize = 6;

/// In how many steps a curved edge is walked, to find roughly where it is farthest from an axis.
pub const EDGE_STEPS: u32 = 16;

/// The share of the part's area that every enclosure is credited with touching, so that volume
/// still decides between those that touch little or nothing.
pub const CONTACT_CREDIT: f64 = 0.1;

/// How many of the part's surfaces are tried for each face of a base that shrinks: the largest.
pub const MOST_SURFACES: usize = 16;

/// How many points estimate what a shrinking base is worth: enough to see a boss of a hundredth of
/// its volume.
pub const WORTH_POINTS: usize = 700;

/// A face of a base that lies on none of the part's is only a guess. One that does is worth this
/// many points more, which settles near ties.
pub const CONTACT_POINTS: f64 = 4.0;

/// A move must gain more than this many points, so that rounding never counts as a gain.
pub const LEAST_GAIN: f64 = 0.5;

/// How much more it counts that a refitted base keeps its z axis than its x axis.
pub const Z_WEIGHT: f64 = 2.0;

/// How many points on a face of a kept base are tested for material that is still behind it.
pub const FACE_POINTS: usize = 16;
