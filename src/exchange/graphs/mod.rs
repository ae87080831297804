//! A solid as the face adjacency graph that neural networks are trained on.
//!
//! A node is a face, in the order of the shell. Two faces that meet have an arc each way, which runs
//! along their longest common edge with its source face on the left. `aagnet` and `uvnet` write that
//! graph in the layouts of those two projects, with samples of its faces and edges from `grids`.

pub mod aagnet;
mod grids;
pub mod uvnet;

pub use grids::FaceGraph;

/// A face's class number, and the number of its instance if it is in one.
pub type NumberedLabel = (u64, Option<usize>);
