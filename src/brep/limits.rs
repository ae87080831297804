//! The tolerances and tuning constants of a solid's boundary, each with its reason.

use crate::geometry::Vec3;

/// How many sample points are spread over a face: enough to show which way a freeform one bends.
pub const FACE_SAMPLES: usize = 8;

/// Surfaces are meant as one within this many times the tolerance of the solid's vaguest edge. An
/// edge shows their gap only where it runs.
pub const SURFACE_TOLERANCE: f64 = 10.0;

/// The shares of the way along an edge at which its faces are compared. They are odd on purpose:
/// curved faces are often tangent at the middle or the end of an edge that is sharp elsewhere. The
/// first is enough between planes.
pub const ALONG_EDGE: [f64; 3] = [0.43, 0.19, 0.77];

/// How many of a face's edges are used to estimate its width, so that a perforated face is cheap.
pub const WIDTH_EDGES: usize = 16;

/// The sort keys of faces on one surface differ by fewer tolerances than this. It is many, because
/// a small face pins its surface down only loosely.
pub const SORT_KEY_SPREAD: f64 = 200.0;

/// The direction and the weight of a radius in those keys. They are odd on purpose, so that
/// different surfaces of a symmetric part seldom have the same key.
pub const SORT_KEY_DIRECTION: Vec3 = Vec3::new(0.753, 0.569, 0.331);
pub const SORT_KEY_RADIUS: f64 = 0.917;

/// Measuring samples an edge in this many steps. The distance to a face dips only a few times along
/// one edge, and where that face has finer detail, its own edges are sampled too.
pub const STEPS_ALONG_EDGE: usize = 32;

/// Measuring samples a face at this many points, and walks downhill from the best few. A torus has
/// the most valleys of the exact surfaces, two.
pub const STARTS_IN_FACE: usize = 48;
pub const REFINED_STARTS: usize = 4;

/// The most steps of one such walk. About forty halve its stride to nothing; the rest move it.
pub const MEASURING_STEPS: usize = 400;
