//! Blends: a section carried along edges of the model before it.
//!
//! Take a round on the top of a plate with rounded corners. The top has eight edges, which continue
//! each other. Along the four straight ones the section sweeps cylinders, and round the four arcs
//! tori. The eight pieces are sewn into one ring of material, which is the feature's shape.
//!
//! | step | where |
//! | --- | --- |
//! | 1. The boundary of the earlier features is found | `stock` |
//! | 2. The chosen edges are followed, and divided into runs | `chains` |
//! | 3. The section is solved on each run, and swept | `section`, `tracks`, `pieces` |
//! | 4. It must have room on the faces | `room` |
//! | 5. The pieces get mitres, ball corners and ends | `joints`, `borders` |
//! | 6. They are sewn into bodies, which the model trims | `bodies` |
//! | 7. Point membership checks the result | `audit` |
//!
//! `sweep` runs these steps. Nothing here knows of features or names: `placement::on_edges` does.

mod audit;
mod bodies;
mod borders;
mod chains;
mod error;
mod joints;
mod limits;
mod pieces;
mod room;
mod section;
mod stock;
mod sweep;
mod tracks;

pub use bodies::FaceKind;
pub use chains::{EdgeChoice, EdgeRun, FaceChoice};
pub use error::{BlendError, Obstacle};
pub use section::BlendSection;
pub use stock::{Stock, StockBoundary};
pub use sweep::{PlainShape, Swept, sweep};
