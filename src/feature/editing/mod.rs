//! What users change in a model: fields that are typed, and handles that are dragged.
//!
//! `hole:set { x = { base.left, 25 }, diameter = "2 * wall" }` arrives as [`Fields`]. Each is checked and
//! applied to a copy of the feature, and the model is then solved from that feature on.

mod dependence;
mod fields;
mod handles;
mod new_profile;

pub use fields::{Field, Fields};
pub use handles::{Drive, PlacedHandle};
