//! The panes in the middle of the window: each view's geometry, and its graph below that.

mod batches;
pub mod captions;
mod contents;
pub mod geometry;
pub mod graph;
pub mod grips;
mod hits;
pub mod neighbourhood;
pub mod shared;
