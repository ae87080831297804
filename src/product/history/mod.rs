//! A product through time.
//!
//! A [`Product`] holds its present state and lists of earlier and undone ones. An edit, a batch of edits,
//! an accepted request and the drags that are applied together are each one step.

mod drags;
mod preview;
mod product;
mod requests;
mod timeline;

pub use preview::{Dragged, Preview, Reach};
pub use product::Product;
pub use timeline::{Timeline, Way};
