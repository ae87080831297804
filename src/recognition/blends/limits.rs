//! The tuning constants of finding and suppressing blends, each with its reason.

/// An edge runs along a blend if the sine of the angle between them is below this. The edges across
/// a blend are far from it, so it can be generous to a sloppy file.
pub const ALONG_BLEND: f64 = 0.01;

/// The most that the normal may turn across a blend, in radians: 170 degrees. Supports that are
/// nearer to parallel would meet far away, or never.
pub const WIDEST_TURN: f64 = 2.97;

/// The least that it may turn: about three degrees. A flatter edge is too ill-defined to solve for.
pub const LEAST_TURN: f64 = 0.05;

/// A flat face with more edges than this is not tried as a chamfer.
pub const MOST_CHAMFER_EDGES: usize = 24;

/// The share by which the radius of a fitted blend may differ from place to place.
pub const FITTED_RADIUS: f64 = 0.02;

/// The shares of an edge at which it is looked at, between its ends.
pub const ALONG_EDGE: [f64; 3] = [0.26, 0.51, 0.76];

/// Newton's method needs a handful of steps, but far more where surfaces nearly touch.
pub const SOLVING_STEPS: usize = 60;

/// Keeps a step finite where the surfaces leave a point free to slide.
pub const DAMPING: f64 = 1e-8;

/// A step shorter than this ends the solving: the rounding of a coordinate.
pub const SETTLED: f64 = 1e-13;

/// How many times its width a blend's vertices may move. An end on a slanted face moves far.
pub const FURTHEST_MOVE: f64 = 8.0;

/// Only faces with no more edges than this have their area checked after each chain.
pub const MOST_CHECKED_EDGES: usize = 64;

/// How many points of each face a restored blend must have.
pub const FACE_POINTS: usize = 3;

/// The same for the size of a fitted bevel, and the step to which that size is rounded. A fit gives
/// no more digits, and a wrong guess fails when the blend is put back.
pub const FITTED_BEVEL: f64 = 0.05;
pub const FITTED_BEVEL_STEP: f64 = 0.05;

/// A solid's tolerance is this many times that of its loosest edge.
pub const LOOSE_EDGES_PER_TOLERANCE: f64 = 10.0;

/// The share by which that radius may differ from the one that the face's width suggests.
pub const ROUGH_RADIUS: f64 = 0.15;

/// Of a B-spline face's neighbours, only this many are tried as its supports.
pub const MOST_FITTED_SIDES: usize = 4;
