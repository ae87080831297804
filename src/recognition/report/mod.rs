//! What a recognition found, and why.
//!
//! Say that a slot is too narrow for its class, and so was not recognised:
//!
//! - `attribution` gives six faces to the block and three to nothing, and measures the volume that
//!   is unexplained.
//! - `rejections` matches those three again, and `trial` puts each result into words, such as
//!   "width = 2 must be at least 3".
//! - [`score`] counts the three as wrong, if a data set has labelled them as a slot.
//!
//! `patterns` finds the rows, grids and circles among the features, which `congruence` compares.

mod attribution;
mod congruence;
mod limits;
mod patterns;
mod rejections;
pub mod score;
mod trial;

pub use attribution::{Explanation, attribute, disagreement, explain, owners_in};
pub use congruence::{Fingerprint, is_in_place_of};
pub use patterns::{FeaturePattern, PatternLayout, find_patterns};
pub use rejections::{near_misses, trace};
pub use trial::Trial;
