//! Every tolerance, with its reason. Lengths are millimetres and angles radians.

/// Points closer than this are one point, and surfaces closer than this are one surface.
///
/// Rounding in a model a few metres long stays below 1e-11, so `0.1 + 0.2` and `0.3` meet with a
/// wide margin, while a deliberate gap of a micrometre is ten thousand times larger.
pub const LENGTH: f64 = 1e-7;

/// Directions closer than this are parallel: [`LENGTH`] across a part of 100 mm.
pub const ANGLE: f64 = 1e-9;

/// The shortest length that a parameter may have, so that a feature's own faces stay distinct.
pub const SMALLEST_LENGTH: f64 = 1e-5;

/// The longest length and the largest coordinate: beyond it, rounding approaches [`LENGTH`].
pub const LARGEST_LENGTH: f64 = 1e7;

/// Surface parameters closer than this are equal: a thousand times the rounding of an angle, and
/// below [`LENGTH`] on any radius under ten metres.
pub const PARAMETER: f64 = 1e-12;

/// Surfaces from a file that are further apart than this are distinct, however vague its edges.
pub const FILE_LENGTH: f64 = 1e-3;

/// Faces whose normals differ by less than this meet smoothly. Files keep tangent faces within a
/// few hundredths of a degree, and the slightest draft in use is a quarter of one.
pub const CREASE: f64 = 2e-3;

/// The same where a face is freeform: blends are fitted to about one degree.
pub const FREEFORM_CREASE: f64 = 2e-2;

/// A B-spline this near a line, circle, quadric or torus is taken as one. Files give about nine
/// digits, so an exact form a metre long is off by less; no designed shape differs by so little.
pub const RECOVERY: f64 = 1e-5;

/// The widest gap in a file that is closed on reading: the coarsest accuracy CAD systems work to.
pub const SEWING: f64 = 1e-2;

/// A file's edge this far from its face is worth a warning: the gap could be machined.
pub const LOOSE_FIT: f64 = 0.1;

/// Directions in a solid that may have come from a file are parallel, or square, within this:
/// some programs write only six digits.
pub const FILE_ANGLE: f64 = 1e-5;

/// How far a traced curve may be from the true one: far enough below [`LENGTH`] that it counts as
/// exact wherever it meets something else.
pub const TRACED: f64 = 1e-9;

/// The same on a freeform surface, whose knots keep a polynomial from following it closely.
pub const TRACED_FREEFORM: f64 = 1e-6;

/// The tolerances of one attempt to intersect shapes.
#[derive(Clone, Copy)]
pub struct Attempt {
    pub tolerance: f64,
    /// The factor for the tolerances of a file's edges.
    pub trust: f64,
}

/// The attempts that are made in turn. A gap of just about one tolerance can count as contact in one
/// place and not in the next; at another attempt it is clearly one or the other.
pub const ATTEMPTS: [Attempt; 7] = [
    Attempt { tolerance: LENGTH, trust: 1.0 },
    Attempt { tolerance: 1.3e-6, trust: 0.05 },
    Attempt { tolerance: 1.7e-5, trust: 3.0 },
    Attempt { tolerance: 2.1e-7, trust: 1e-3 },
    Attempt { tolerance: 1.1e-4, trust: 0.4 },
    Attempt { tolerance: 7e-4, trust: 8.0 },
    Attempt { tolerance: 4e-3, trust: 1.0 },
];

/// Where surfaces cross at a shallow angle, a point within tolerance of both may be far from their
/// section. It still counts as on it up to this many tolerances away: an angle of two degrees.
pub const WIDEST_SPREAD: f64 = 50.0;

/// The largest patch round a file's sloppy edge that is shrunk to a vertex when the faces in it
/// contradict each other: smaller than any feature, so that nothing but slivers is lost.
pub const WIDEST_WELD: f64 = 0.1;

/// The solver counts a gap this small as closed: half of [`LENGTH`], so that two faces solved onto
/// a third still meet each other.
pub const SOLVED: f64 = LENGTH / 2.0;

/// The gap at which components count as mated. The pitches of two imported parts agree only as well
/// as their files are written, and no fit is made to a hundredth of a micrometre.
pub const MATED: f64 = 1e-5;

/// What rounding leaves in a solved value. One this near a short decimal is that decimal.
pub const ROUNDING: f64 = 1e-10;

/// How far beside a face recognition tests for material: a hundred times [`LENGTH`], and no more
/// than the thinnest wall that a parameter can make.
pub const NUDGE: f64 = SMALLEST_LENGTH;

/// The share of a solid's tolerance by which a recognised value may move to a short decimal. Several
/// such moves together stay within the tolerance of one edge, which is a tenth of the solid's.
pub const SNAP: f64 = 0.01;

/// The share by which the volume of a file that is read back may differ from the part's: the error
/// of the quadrature on freeform faces, whose edges the file divides differently.
pub const REREAD: f64 = 1e-5;

/// Volumes that differ by less than this share are a tie when candidates are ranked.
pub const RANK: f64 = 1e-6;

/// Areas and lengths of a file's faces that differ by less than this share are a tie: its edges may
/// be a micrometre off in ten millimetres.
pub const TIE: f64 = 1e-4;

/// A part whose centre of mass is less than this share of its size off centre leans neither way.
pub const LEAN: f64 = 1e-4;

/// What a solid's coordinates are rounded to when it is recognised: a hundredth of [`LENGTH`], and
/// ten thousand times the noise that turning it leaves.
pub const GRAIN: f64 = 1e-9;
