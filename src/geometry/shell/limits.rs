//! Tuning constants of trimmed faces and their meshes.

/// A face's area is at most this many times its box's diagonal squared, unless it has no end.
pub const LARGEST_AREA: f64 = 1e3;

/// A share of an edge that is off the points at which loops touch: the golden section.
pub const ODD_SHARE_OF_EDGE: f64 = 0.381_966;

/// The least distance from an axis that is divided by. Its square must still be a number.
pub const LEAST_RADIUS: f64 = 1e-100;

/// A B-spline's tangents count as at least this far from parallel, as the square of their sine.
pub const LEAST_SKEW: f64 = 1e-12;

/// The shares of the way along an edge at which it may be clear of the pole that it leaves.
pub const STEPS_FROM_POLE: [f64; 3] = [1e-3, 0.03, 0.5];

/// A highest point is sought to this share of a grid's cell. The height is then right to its square.
pub const SUMMIT_PRECISION: f64 = 1e-6;

/// A ray that meets a face at a smaller cosine than this may be on either side of it.
pub const GRAZING_COSINE: f64 = 1e-3;

/// A ray's root has converged at this share of the surface's size: a few roundings.
pub const ROOT_PRECISION: f64 = 1e-14;

/// The least widths of a strip of a face in which a sample is taken, as shares of the face. A sloppy
/// edge along the side of the range leaves a sliver there, so the wider is tried first.
pub const SAMPLE_WIDTHS: [f64; 2] = [1e-4, 1e-6];

/// How much of the change of u along an edge its quadrature may miss, and how often the edge may be
/// halved for that. On a B-spline it is a share of a span, and every node costs a projection.
pub const QUADRATURE: (f64, u32) = (1e-10, 8);
pub const FREEFORM_QUADRATURE: (f64, u32) = (1e-4, 3);

/// The place where a loop passes a line of constant u is found to this share of its piece.
pub const CUT_PRECISION: f64 = 2e-3;

/// A piece of a loop that stays at one point runs along a pole if it is longer than this share of a
/// step in the parameters. A shorter one only closes a gap between two edges.
pub const SHORTEST_POLE: f64 = 1e-3;

/// A triangle with less area than this times its longest side squared has no inside to test.
pub const SLIVER_TRIANGLE: f64 = 1e-6;

/// An odd share of a turn by which a mesh's seam is moved off the vertices of a face.
pub const SEAM_OFFSET: f64 = 1.37e-6;

/// A node within this share of the parameters' range from a side of it is on that side.
pub const ON_SIDE: f64 = 1e-6;
