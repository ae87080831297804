//! The cellular model: overlapping shapes divide space into cells.
//!
//! A block and a rod that runs through it make four cells: the block alone, what is in both, and
//! the two ends of the rod. Each cell knows the shapes that own it.
//! If the rod is a hole, the product is the cell that only the block owns; if it is a pin, all of them.
//! So every Boolean operation, and every comparison of two views, is one [`partition()`] with its own
//! way of labelling a list of owners.
//!
//! | step | where |
//! | --- | --- |
//! | 1. Shapes are sequences of exact bodies | `shape`, `body` |
//! | 2. Their faces are gathered, and coincident surfaces are made one | `operands` |
//! | 3. All edges and intersection curves are cut into pieces | `network` |
//! | 4. The faces round each piece show who owns the wedges between them | `radial` |
//! | 5. The pieces between unlike labels are chained into cell faces | `faces`, `simplify` |
//! | 6. The sides of those faces are gathered into cells | `regions`, `complex` |
//! | 7. A second method checks that no intersection was missed | `audit` |
//!
//! No point is ever moved off a face to learn its side, so flush and tangent contact are ordinary
//! cases. `partition` runs these steps, and `witness` stops after the fourth. `views` holds the
//! ordered shapes of a view, and compares views.

mod audit;
mod body;
mod complex;
mod error;
mod faces;
mod limits;
mod network;
mod operands;
mod partition;
mod radial;
mod regions;
mod shape;
mod simplify;
mod stopping;
#[cfg(test)]
pub(crate) mod tests;
mod views;
mod witness;

pub use body::{Body, ShapeError, offset_profile};
pub use complex::{Complex, FaceOwner};
pub use error::CellError;
pub use partition::{
    Scope, edit_locally, partition, partition_by_place, partition_leniently, partition_once,
};
pub use shape::{Operation, Part, Shape};
pub use simplify::simplify;
pub use views::{Boundary, Comparison, FeatureId, Layers, Nature, Overlay, Owner, film_thickness};
pub use witness::{witness, witness_where};
