//! The tolerances and tuning constants of profile recognition, each with its reason.
//!
//! Work is limited by counts and never by time, so that every machine gives the same answer.

use std::f64::consts::PI;

use crate::geometry::{Vec3, tolerance};

// Numbers that are odd on purpose. Parts are symmetric and have round dimensions, so a point at a
// half or a quarter of something is likely to lie exactly on something else.

/// The share of the way along an edge at which its region is entered, and the share of the way
/// across the region at which it is sampled.
pub const ALONG_EDGE: f64 = 0.463;
pub const INTO_REGION: f64 = 0.437;

/// Where in each of its equal steps the path of a point is sampled for the model's material.
pub const INTO_STEP: f64 = 0.47;

/// The golden ratio, whose multiples spread round a circle and fall on no regular pattern of holes.
pub const GOLDEN_STEP: f64 = 0.618_034;

/// Added to a number before it is rounded into a key, so that round numbers are far from where the
/// rounding changes.
pub const KEY_OFFSET: f64 = 0.271;

/// A direction that no designed one is perpendicular to. It picks one of two opposite directions.
pub const SKEW_UP: Vec3 = Vec3::new(0.331, 0.569, 0.753);

/// The share of its size by which the window round a boss's walls is widened, so that its sides
/// touch none of them.
pub const BOSS_MARGIN: f64 = 0.037;

// Sketches. The first four are multiples of the product's tolerance.

/// Two curves touch within this, since each may be one tolerance from its face.
pub const CURVE_CONTACT: f64 = 2.0;

/// Points within this are one vertex: more than [`CURVE_CONTACT`], so ends that touch share one.
pub const SAME_VERTEX: f64 = 3.0;

/// Edges between the same vertices are one if their middles are within this, which is more than
/// their ends may be apart.
pub const SAME_EDGE: f64 = 4.0;

/// A ray from an edge that hits something nearer than this has only hit that edge.
pub const LEAST_REGION_WIDTH: f64 = 0.25;

/// The edges at a vertex are sorted by where they are after this share of the shortest, and at most
/// this angle of an arc: far enough for tangent edges to part, and before they can meet again.
pub const BEARING_SHARE: f64 = 0.7;
pub const BEARING_ANGLE: f64 = 0.5;

/// How many points of a region say whether it is clear. All of it is alike unless a shadow was
/// inexact, and then the test of the finished feature finds out.
pub const REGION_SAMPLES: usize = 4;

/// A longer arc becomes two sides of a profile: the bulge grows without bound near a whole turn.
pub const LONGEST_ARC: f64 = 1.6 * PI;

/// Sides of a profile whose carriers pass this near are tangent: well within what the kernel takes
/// for one point.
pub const TANGENT_CORNER: f64 = tolerance::LENGTH / 10.0;

/// A section with more curves than this is too intricate to be one feature.
pub const MAX_CURVES: usize = 3000;

// Sweeps.

/// Two sweeps are one if their directions are this near, and their axes within this share of the
/// product's tolerance. Both are strict, since a feature takes its frame from the sweep.
pub const SAME_DIRECTION: f64 = tolerance::ANGLE * 100.0;
pub const SAME_AXIS: f64 = 0.1;

/// Into how many steps a curved edge is divided: few, but each far less than half a turn.
pub const EDGE_STEPS: usize = 12;

/// Within this many nudges of an axis, a point's angle about it is mostly noise.
pub const NEAR_AXIS: f64 = 30.0;

/// At how many levels a path is sampled where no ray can follow it. The number is odd, so that
/// there is always a majority.
pub const PATH_SAMPLES: usize = 7;

/// How many directions are tried for one flat face. Each may cost a section.
pub const DIRECTIONS_PER_FACE: usize = 4;

/// The steepest mitre, as a slope: about 87 degrees. A steeper plane runs along the cut.
pub const STEEPEST_MITRE: f64 = 19.0;

/// A mitred prism is made this much longer than its planes need, so that they cut it right through.
pub const MITRE_CLEARANCE: f64 = 1.1;

/// How often a selection may lose a region that its samples wrongly showed to be clear.
pub const RETRIES: usize = 6;

// Cuts.

/// How many walls make a main direction of one that is oblique to the reference axes: those of one
/// pocket. And how many such directions are tried, since each costs a pass over all faces.
pub const OBLIQUE_WALLS: usize = 4;
pub const MAX_OBLIQUE_DIRECTIONS: usize = 8;

/// About the share of the stock's size by which a contour runs outside it, so that the cuts at its
/// corners are connected.
pub const CONTOUR_MARGIN: f64 = 0.02;

/// A face shorter than this share of the way through the stock is no reason for an oblique passage.
pub const SHORT_FACE: f64 = 0.25;

/// A round face is turned only if its surface goes this far round. Less is a corner or a blend.
pub const LEAST_TURNED_ANGLE: f64 = 1.5 * PI;

/// A window or a span of fewer nudges than this is too thin to be sampled.
pub const THINNEST_CUT: f64 = 10.0;

/// How many heights, the greatest first, are tried for the space over a flat face.
pub const CLEARING_HEIGHTS: usize = 3;

/// How many faces a contour must finish. Fewer are a form along an edge.
pub const CONTOUR_FACES: usize = 3;

/// How many analytic faces, if they are all that is left, may be shared among several cuts. With
/// more, the model would become a heap of pieces.
pub const MAX_SHARED_FACES: usize = 4;

/// How many of a seed's points are tried with a ray before a section is drawn, and how many are
/// looked up in a selection before a feature is made. Both only spare work that would fail.
pub const RAY_POINTS: usize = 4;
pub const LOCATED_POINTS: usize = 8;

/// How many edges all sections together may have, and how many faces the exact tests of their cuts
/// may look at. A part that needs more keeps what has been found by then.
pub const DRAWING_BUDGET: usize = 100_000;
pub const VERIFYING_BUDGET: usize = 8_000;

/// What a section costs beyond its edges, and what one costs that proves too intricate, in edges.
pub const SECTION_COST: usize = 20;
pub const FAILED_SECTION_COST: usize = 1000;

/// How many tests of a sample point against a profile's side take as long as drawing one edge, and
/// the most sides that are charged for.
pub const TESTS_PER_EDGE: usize = 2_000;
pub const MAX_CHARGED_SIDES: usize = 200;

// Bosses.

/// How many sections are drawn for one additive class, those at the largest faces first.
pub const MAX_BOSS_SECTIONS: usize = 48;

/// How many nudges beyond an open side of a boss the model's material is looked for.
pub const SUPPORT_DISTANCE: f64 = 10.0;

/// The most that a drafted wall leans, in radians: 35 degrees. Beyond it, it is a bevel or a slope.
pub const STEEPEST_DRAFT: f64 = 0.62;
