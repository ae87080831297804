//! The cellular model: overlapping shapes divide space into cells.
//!
//! A [`Shape`] is a sequence of exact [`Body`] primitives. [`partition`] finds the boundary between
//! the regions of many shapes at once: it cuts every edge and every intersection curve into
//! segments, looks round each segment to see which shapes own the wedges between the faces there,
//! and joins the segments that matter into cell faces. No point is ever nudged off a face to learn
//! its side, so flush and tangent contact are ordinary cases.

mod audit;
mod body;
mod complex;
mod faces;
mod grid_index;
mod layers;
mod network;
mod operands;
mod overlay;
mod partition;
mod radial;
mod regions;
mod shape;
mod simplify;
mod stopping;
#[cfg(test)]
mod tests;

pub use body::{Body, ShapeError};
pub use complex::{Complex, FaceOwner};
pub use layers::{Boundary, Layers, Nature, Owner};
pub use overlay::{Comparison, Overlay};
pub use partition::{
    CellError, Scope, edit_locally, partition, partition_leniently, partition_once, witness,
    witness_where,
};
pub use shape::{Operation, Part, Shape};
