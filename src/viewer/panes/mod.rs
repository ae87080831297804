//! The panes in the middle of the window: each view's geometry, and its graph below that.

pub mod captions;
pub mod geometry;
pub mod graph;
mod shared;
