//! The constants of placement.

/// Two directions fix a frame only if the sine between them is above this; nearer ones would turn
/// it by their rounding errors.
pub const DISTINCT_DIRECTIONS: f64 = 1e-3;

/// The least cosine between an end face and the face that it is attached to. At a steeper slant,
/// of 87°, the feature would have to be twenty times its width longer to be cut off there.
pub const STEEPEST_END: f64 = 0.05;

/// Distances and angles have no slope where they are zero, so a second try starts this far off.
pub const SECOND_START: f64 = 0.01;

/// Directions typed to a few digits are square to within this, which is enough to say what is meant.
pub const TYPED_DIRECTION: f64 = 1e-3;

/// A face is sunk into a cylinder this many times as far as it must be, so that it touches nowhere.
pub const SUNK_BEYOND: f64 = 1.137;

/// A length that reaches past the model is this many times what it must be.
pub const REACH_BEYOND: f64 = 1.013_7;
