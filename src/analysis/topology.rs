//! Topological classification: how a set of faces is joined to the rest of the solid.
//!
//! Every list of faces that goes in or comes out is sorted.

use std::fmt;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::shape_feature::{ShapeKind, sorted};
use crate::brep::Brep;
use crate::geometry::{EdgeId, FaceId};

/// What stays the same when a shape's size and section change: a round, a square and a V-shaped
/// slot are equivalent, but a slot and a step are not.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Equivalence {
    pub kind: ShapeKind,
    pub strong: bool,
    /// See [`boundaries`].
    pub boundaries: Vec<[usize; 2]>,
}

/// `strong concavity 4/3` is a slot, and `strong concavity 1 1` a through hole.
impl fmt::Display for Equivalence {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} {}", if self.strong { "strong" } else { "weak" }, self.kind.name())?;
        for &[faces, surfaces] in &self.boundaries {
            write!(out, " {faces}")?;
            if faces != surfaces {
                write!(out, "/{surfaces}")?;
            }
        }
        Ok(())
    }
}

/// An edge at which a set of faces ends, and the face on its other side.
pub(super) struct BorderEdge {
    pub edge: EdgeId,
    pub beyond: FaceId,
}

/// The edges at which some faces end, apart from the inner loops of those faces.
pub(super) fn border_edges(brep: &Brep, faces: &[FaceId]) -> Vec<BorderEdge> {
    let mut border = Vec::new();
    for &face in faces {
        for coedge in brep.outer_coedges(face.0) {
            if let Some(beyond) = brep.across(face.0, coedge).map(FaceId)
                && faces.binary_search(&beyond).is_err()
            {
                border.push(BorderEdge { edge: EdgeId(coedge.edge), beyond });
            }
        }
    }
    border
}

/// The faces to which some faces are joined. What lies in their inner loops is joined to them, and
/// does not count.
pub(super) fn connection_faces(brep: &Brep, faces: &[FaceId]) -> Vec<FaceId> {
    sorted(border_edges(brep, faces).into_iter().map(|border| border.beyond))
}

/// For each connected part of the border of some faces, how many connection faces it runs over, and
/// on how many surfaces these lie. A through slot has one part, over four faces on three planes.
pub(super) fn boundaries(brep: &Brep, faces: &[FaceId]) -> Vec<[usize; 2]> {
    // Edges that share a vertex are in one part.
    let border = border_edges(brep, faces);
    let mut connected = UnionFind::new(border.len());
    let mut first_at_vertex = FxHashMap::default();
    for (index, BorderEdge { edge, .. }) in border.iter().enumerate() {
        for vertex in brep.shell().edges[*edge].ends {
            connected.union(index, *first_at_vertex.entry(vertex).or_insert(index));
        }
    }
    let mut parts: FxHashMap<usize, Vec<FaceId>> = FxHashMap::default();
    for (index, BorderEdge { beyond, .. }) in border.iter().enumerate() {
        parts.entry(connected.find_mut(index)).or_default().push(*beyond);
    }

    let mut counts = Vec::new();
    for faces in parts.into_values() {
        let surfaces = sorted(faces.iter().map(|face| brep.surface_class(face.0)));
        counts.push([sorted(faces).len(), surfaces.len()]);
    }
    counts.sort_unstable();
    counts
}

/// For each edge, whether it lies in an inner loop of one of its faces.
pub(super) fn inner_edges(brep: &Brep) -> Vec<bool> {
    let mut inner = vec![false; brep.shell().edges.len()];
    for face in FaceId::all(brep.faces().len()) {
        for (index, coedges) in brep.faces()[face].loops.iter().enumerate() {
            if brep.is_inner(face.0, index) {
                coedges.iter().for_each(|coedge| inner[coedge.edge] = true);
            }
        }
    }
    inner
}
