//! What a recognition found, and why.
//!
//! Say that a slot is too narrow for its class, and so was not recognised:
//!
//! - `attribution` gives six faces to the block and three to nothing, and measures the volume that
//!   is unexplained.
//! - `rejections` matches those three again, and `trial` puts each result into words, such as
//!   "width = 2 must be at least 3".
//! - [`score`] counts the three as wrong, if a data set has labelled them as a slot.

mod attribution;
mod limits;
mod rejections;
pub mod score;
mod trial;

pub use attribution::{Explanation, attribute, explain, explain_given};
pub use rejections::{near_misses, trace};
pub use trial::Trial;
