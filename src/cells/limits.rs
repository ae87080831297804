//! The kernel's tuning constants. Lengths that count as equal are in `geometry::tolerance`.

pub use crate::geometry::shell::{LARGEST_AREA, ODD_SHARE_OF_EDGE};
use crate::geometry::{Vec2, Vec3};

/// A share of the way along a piece of curve at which symmetry puts nothing special.
pub const ODD_SHARE_OF_PIECE: f64 = 0.471_93;

/// Parameters of a closed surface that are on no seam, pole or plane of symmetry.
pub const ODD_PARAMETERS: Vec2 = Vec2::new(0.731, 0.419);

/// Where a closed section starts. A root exactly at the start of a range would be missed.
pub const ODD_START_ANGLE: f64 = -2.901_37;

/// The share by which a line is longer than the box that it crosses, for the same reason.
pub const LINE_OVERRUN: f64 = 0.013;

/// The share of its diagonal by which the box of a marched section is grown, so that a branch ends
/// at a face's edge before it leaves the box.
pub const MARCHING_MARGIN: f64 = 0.01;

/// The shares of an edge at which its distance from a surface is measured.
pub const GAP_SAMPLES: [f64; 4] = [0.0, 0.3, 0.6, 1.0];

/// Between those samples the distance may be this many times as large.
pub const GAP_ALLOWANCE: f64 = 1.2;

/// A vertex's tolerance is this many times its distance from an edge's end, to be clear of rounding.
pub const VERTEX_ALLOWANCE: f64 = 1.001;

/// A piece that stays within this many tolerances of its ends is no more than the vertex itself.
pub const COLLAPSED_PIECE: f64 = 3.0;

/// Faces that meet at less than this angle, in radians, may be tangent: their order round an edge
/// then depends on their curvatures.
pub const NEARLY_TANGENT: f64 = 0.1;

/// The most faces round one edge: one for each bit of a mask of wedges.
pub const MOST_FINS: usize = u128::BITS as usize;

/// The share of a model's size that a tolerance must stay below, to tell its faces apart.
pub const COARSEST_TOLERANCE: f64 = 1e-3;

/// With this many loose ends on one face, there is no sense in pairing them.
pub const MOST_LOOSE_ENDS: usize = 1000;

/// The clip box is larger than the box asked for by this share of its diagonal, and this length.
pub const CLIP_MARGIN_SHARE: f64 = 2e-3;
pub const CLIP_MARGIN_LENGTH: f64 = 1e-3;

/// The shares of that margin on the low and the high sides. They are odd, so that the clip box
/// coincides with no face of a model.
pub const CLIP_SIDES: [Vec3; 2] =
    [Vec3::new(0.713_29, 0.871_13, 0.619_77), Vec3::new(0.931_57, 0.667_31, 0.797_43)];

/// The same, where the clip box is cut back to the shapes.
pub const CLIP_SIDES_AT_SHAPES: [f64; 2] = [0.751_91, 0.837_11];

/// Two edges may continue each other if the cosine between their tangents is at least this.
pub const SMOOTH_COSINE: f64 = 0.999_999;

/// Sides of a profile that are tangent at their corner stay within tolerance for this share of
/// their size, which is not a crossing.
pub const TANGENT_CORNER: f64 = 1e-3;

/// A vertex is on the axis of its surface if it is within this share of its edges' lengths of it.
pub const ON_AXIS: f64 = 1e-3;

/// Sides of a profile whose normals differ by less than this are tangent when it is offset. The
/// corner between their offsets would be too ill-conditioned to find.
pub const SMOOTH_CORNER: f64 = 1e-7;

/// An offset is made in this many steps, at each of which the outline must not cross itself.
pub const INSET_STEPS: u32 = 16;

/// Halvings that find the distance at which a side is used up, to the last bit.
pub const INSET_HALVINGS: usize = 56;

/// A film on a file's face is up to this many times as thick as the tolerance of its edges.
pub const FILM_TOLERANCES: f64 = 30.0;

/// Round a film, a thicker difference is sought on rings that grow by this factor, at this many points
/// of each, which are this odd angle apart.
pub const FILM_RING_GROWTH: f64 = 3.0;
pub const FILM_RING_POINTS: u32 = 7;
pub const FILM_RING_STEP: f64 = 0.91;

/// At how many of its points a B-spline face is compared with another, and how many of those must lie
/// over the other for the two to be on one surface.
pub const SPLINE_SAMPLES: usize = 6;
pub const LEAST_SHARED_SAMPLES: usize = 2;

/// How many curves, or faces, one core takes at a time: about a millisecond's work on a real part.
pub const CURVES_IN_BATCH: usize = 512;
pub const FACES_IN_BATCH: usize = 128;
