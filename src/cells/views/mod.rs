//! A view as the kernel sees it: shapes in order, each of which adds or takes material.
//!
//! The last owner of a cell decides. A block, then a pocket, then a boss in the pocket: a point in all
//! three is material, because the boss came last. [`Layers`] is one view's list, [`Overlay`] the cells
//! of several at once, and [`Comparison`] finds where two disagree.

mod film;
mod grid_index;
mod layers;
mod overlay;
mod sight;

pub use film::film_thickness;
pub use layers::{Boundary, FeatureId, Layers, Nature, Owner};
pub use overlay::{Comparison, Overlay};
