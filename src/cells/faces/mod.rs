//! Assembling cell faces: from the fins between unlike wedges to coedges, loops and faces.
//!
//! Where a rod is cut from a block, look round the circle on the block's top. Of the four fins, two
//! have material on one side only: the top outside the circle, and the wall below it. So the circle
//! becomes an edge with two coedges. Coedges on one surface, with the same labels in front and
//! behind, are then chained end to end into loops, and the loops are nested into faces.
//!
//! | file | step |
//! | --- | --- |
//! | `builder` | edges and coedges, and the faces as they are added |
//! | `welds` | mending loose ends beside sloppy edges |
//! | `loops` | chaining coedges into loops; `turns` chooses where a face touches itself |
//! | `local_edit` | the same steps for only the changed part of a given solid |

mod builder;
mod local_edit;
mod loops;
mod turns;
mod welds;

pub use builder::CellFaces;
pub use local_edit::edit_locally;

use super::error::CellError;
use super::network::{CurvePiece, Network};
use super::radial::RadialOrder;
use super::stopping::until_stopped;
use builder::{FaceBuilder, Labeller};

/// The faces between regions with different labels. Beyond the clip box the label is `outside`.
/// `label` is given a point that lies `probe` inside each wedge.
pub fn assemble<'a>(
    network: &'a Network<'a>,
    by_face: bool,
    outside: u32,
    probe: f64,
    label: Labeller<'a>,
) -> CellFaces {
    let mut builder = FaceBuilder::new(network, by_face, outside, label);
    builder.probe = probe;
    let mut radial = RadialOrder::default();
    let mut to_weld = Vec::new();
    for piece in until_stopped(CurvePiece::all(network)) {
        match radial.look(network, &piece) {
            Some(()) => builder.add_edge(&piece, &mut radial),
            None if welds::is_short(network, &piece) => to_weld.push(piece.ends),
            None => builder.faces.flaws.push(CellError::Tangled { at: piece.point }),
        }
    }
    if crate::interrupt::check().is_err() {
        return CellFaces::default();
    }
    welds::weld(&mut builder, to_weld);
    let in_radial_order = builder.coedges.len();
    welds::bridge(&mut builder);
    let faces_by_key = loops::add_faces(&mut builder);
    builder.add_faces_without_edges(&mut radial, []);
    builder.add_inner_owners(&faces_by_key);
    // The coedges of a bridge have no radial order, so they say nothing of which sides share a cell.
    builder.coedges.truncate(in_radial_order);
    builder.finish()
}
