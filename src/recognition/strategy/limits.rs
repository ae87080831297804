//! The tuning constants of the built-in strategy, each with its reason.

/// The most real faces that a lenient round lets a candidate lack. With more, too little is left to
/// say what it is.
pub const MOST_MISSING: usize = 2;

/// What a candidate's merit gains for each surface that it explains, and loses for each fault. One
/// more surface outweighs any one fault, and a missing face is the worst.
pub const SURFACE_MERIT: i64 = 4;
pub const MISSING_PENALTY: i64 = 3;
pub const LOOSE_PENALTY: i64 = 2;
pub const UNATTACHED_PENALTY: i64 = 1;

/// How often the exact comparison may be asked for more points. Each time leaves less to find.
pub const MOST_RESAMPLINGS: usize = 12;

/// More features with free faces than this explain nothing: they only tile the rest.
pub const MOST_FREE_FEATURES: usize = 96;

/// What profile classes leave of a part with more faces than this, free faces will not finish.
pub const MOST_FACES_FOR_FREE: usize = MOST_FREE_FEATURES / 2;

// With profile classes.

/// With more faces than this unexplained, lenient rounds are slow and seldom finish.
pub const MAX_LENIENT_FACES: usize = 24;

/// How many bosses may stand one on another. Each level costs a search.
pub const MAX_STACKED_BOSSES: usize = 6;

/// How often the exact comparison is asked for excess material that lies against no face, and the
/// most faces for which that is quick.
pub const MAX_COMPARISONS: usize = 4;
pub const MAX_COMPARED_FACES: usize = 200;

/// What a reading pays for a feature, where an intact specific one costs 1. A profile is harder to
/// edit, and a damaged instance leaves slivers when it is edited.
pub const PROFILE_COST: usize = 3;
pub const DAMAGED_COST: usize = 2;
