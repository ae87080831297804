//! The tuning constants of the target, each with its reason.

use crate::geometry::{Vec3, tolerance};

/// A face with more neighbours than this, like the top of a perforated plate, says nothing about
/// which of them belong together.
pub const MOST_NEIGHBOURS: usize = 48;

/// The most faces that count as round a point: enough for several features that meet there.
pub const MOST_NEAR_POINT: usize = 3 * MOST_NEIGHBOURS;

/// How often the box round a point is halved to leave so few: down to a 2000th of the part.
pub const BOX_HALVINGS: i32 = 12;

/// How many sample points are spread through each face. The number is odd, so that a vote has a winner.
pub const AREA_SAMPLES: usize = 5;

/// About how many sample points stand for the hull of a face with very many edges.
pub const HULL_POINTS: usize = 48;

/// With more sample points than this, thinning them out is quicker than visiting the face's edges.
pub const MANY_SAMPLES: usize = 4 * HULL_POINTS;

/// A nudge is this many tolerances, so that it clears the errors of two faces together.
pub const TOLERANCES_PER_NUDGE: f64 = 3.0;

/// A solid with a tolerance up to this was computed, and has no cracks between its faces.
pub const EXACT_SOLID: f64 = 10.0 * tolerance::LENGTH;

/// How many nudges a sample point lies in from its edge, so that it clears a wedge of two degrees.
pub const EDGE_INSET: f64 = 40.0;

/// Where along a straight edge sample points lie. Uneven shares keep them off the places where
/// other features tend to end.
pub const ALONG_LINE: &[f64] = &[0.013, 0.471, 0.983];

/// The same for a curved edge, which needs more.
pub const ALONG_CURVE: &[f64] = &[0.031, 0.283, 0.529, 0.787, 0.967];

/// Where on a closed edge rays are aimed. With its one vertex, these divide it about in three.
pub const ALONG_CLOSED_EDGE: [f64; 2] = [0.35, 0.68];

/// A ray aims this share short of a shape's vertex, so that it ends inside the shape.
pub const RAY_INSET: f64 = 0.011;

/// The ratio of each ring's radius to the last, when a thin overlap is sought round a point.
pub const RING_GROWTH: f64 = 4.0;

/// The points of a ring, the angle of the first and the step: once round, and off the axes.
pub const RING_POINTS: i32 = 9;
pub const RING_START: f64 = 0.3;
pub const RING_STEP: f64 = 0.7;

/// Faces through one point whose normals have a greater cosine than this face the same way. Eight
/// degrees allows for the curvature of a small fillet within a nudge.
pub const SAME_FACING: f64 = 0.99;

/// How many times empty space that is outside the product counts against an additive feature.
/// It must outweigh the four corners that a square has beyond the disc in it.
pub const OUTSIDE_PENALTY: f64 = 4.0;

/// Empty space with material on this many of its six sides is a concavity.
pub const CONCAVITY_WALLS: usize = 3;

/// A recognised value may move to a multiple of one over this: drawings go down to micrometres.
pub const SNAPS_PER_UNIT: f64 = 1e3;

/// How many points estimate the volume of a shape of several parts: enough to rank it.
pub const VOLUME_POINTS: usize = 256;

/// How many of the part's directions are tried as its z axis: two sets of three.
pub const Z_DIRECTIONS: usize = 6;

/// How many directions across each of those are tried as its x axis.
pub const X_DIRECTIONS: usize = 3;

/// Two directions fix a frame well only if the sine between them is above this.
pub const LEAST_SINE: f64 = 0.1;

/// What leaning along x, y and z is worth to a set of axes: z decides, unless there is no lean.
pub const LEAN_WEIGHTS: Vec3 = Vec3::new(31.0, 10.0, 1e6);

/// A direction in no plane of symmetry of a cube, so that each set of axes sees the faces differently.
pub const SKEW_DIRECTION: Vec3 = Vec3::new(0.569, 0.331, 0.753);

/// Added to an offset between -1 and 1, this keeps its reciprocal finite.
pub const SKEW_OFFSET: f64 = 1.7;

/// The weight of a face's place in the file, which decides only between faces that are alike.
pub const FACE_ORDER_WEIGHT: f64 = 1e-3;

/// The widest gap in the wall of a hole, in radians: just under half a turn.
pub const WIDEST_GAP: f64 = 3.0;

/// The extent of a face with this many straight edges is found as quickly as it is looked up.
pub const FEW_EDGES: usize = 8;

/// How many faces one core samples at a time: about a millisecond's work.
pub const FACES_SAMPLED_AT_ONCE: usize = 64;
