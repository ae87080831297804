//! The network of edges: every curve along which faces meet, split wherever it meets another face.
//!
//! Take a block and a rod through its top. The curves are the block's twelve edges, the rod's two
//! rims, and the circle in which the rod's side cuts the top. Move the rod until it overhangs, and
//! that circle meets an edge of the block twice: each place becomes a vertex, which splits both
//! curves. A piece between two vertices has the same faces round it all the way, so one look at its
//! middle ([`super::radial`]) classifies all of it.
//!
//! | file | step |
//! | --- | --- |
//! | `graph` | the curves and vertices themselves |
//! | `curves` | the bodies' edges, and the sections that have a closed form |
//! | `vertices` | adding a vertex, and putting it on every curve that passes it |
//! | `splits` | where curves meet the faces of other bodies |
//! | `marched` | the other sections, which run between the vertices found so far |
//! | `pieces` | the pieces between vertices, with those that coincide made one |

mod curves;
mod graph;
mod marched;
mod pieces;
mod splits;
mod vertices;

pub use graph::{CurveSource, Network};
pub use pieces::CurvePiece;

use super::operands::Operands;
use super::stopping::until_stopped;
use splits::Encounters;

/// Finds all the curves and vertices of the operands.
pub fn build<'a>(operands: &'a Operands<'a>) -> Network<'a> {
    let mut network = Network::empty(operands);
    let mut found = Encounters::default();

    // Edges come first, since a sloppy one that lies along a face loosens that face's sections.
    curves::add_edges(&mut network);
    let edges = network.curves.len();
    found.gather(&network, 0);
    found.loosen_pairs(&mut network);
    let sections = curves::add_sections(&mut network);
    found.gather(&network, edges);
    network.index_curves_from(0);

    // The most certain vertices come first, so that a vaguer one at the same place gives way.
    vertices::add_corners(&mut network, edges);
    for (point, tolerance) in until_stopped(sections.singular_points) {
        vertices::find_or_add(&mut network, point, tolerance);
    }
    found.split_curves(&mut network);

    // Sections on the clip box come first: where they cross, other sections enter the box.
    let (on_clip_box, others): (Vec<_>, Vec<_>) =
        sections.to_march.into_iter().partition(|pair| operands.body_of(pair[1]).place.is_none());
    for pairs in [on_clip_box, others].into_iter().filter(|pairs| !pairs.is_empty()) {
        let first = network.curves.len();
        marched::add_sections(&mut network, &pairs);
        let mut found = Encounters::default();
        found.gather(&network, first);
        found.split_curves(&mut network);
    }
    vertices::add_to_closed_sections(&mut network);
    network
}
