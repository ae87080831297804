//! What users change in a model: fields that are typed, and handles that are dragged.
//!
//! `hole:set { x = { base.left, 25 }, diameter = "2 * wall" }` arrives as [`Fields`]. Each is checked and
//! applied to a copy of the feature, and the model is then solved from that feature on.

mod dependence;
mod edge_selector;
mod field;
mod field_formulas;
mod fields;
mod handles;
mod new_profile;
mod pattern_list;

pub use edge_selector::{EdgeSelector, EdgeSite};
pub use field::{Field, Fields};
pub use field_formulas::is_same_profile;
pub use handles::{Drive, PlacedHandle};
