//! The constants of hollowing. Lengths are in thicknesses of the wall, unless they say otherwise.

/// How far every offset face is extended. It is odd, so that the ends coincide with nothing.
pub const LEAST_EXTENSION: f64 = 0.413_7;

/// The mitre between curved faces may be this many times as long as that between their tangents.
pub const MITRE_SLACK: f64 = 1.537;

/// The longest mitre, which is that of a groove of about 14 degrees.
pub const LONGEST_MITRE: f64 = 8.317;

/// How far from an edge the rule is asked, in millimetres: well beyond the kernel's tolerance, and
/// about the smallest length that a parameter can have.
pub const PROBE: f64 = 2e-5;

/// A probe this near a surface, in millimetres, is on it: the kernel then knows its side better.
pub const ON_SURFACE: f64 = 5e-7;

/// An offset that would leave a gap of less than this angle goes all the way round, in radians.
pub const LEAST_GAP: f64 = 0.05;
