//! Topological classification: how a shape is joined to the rest of the solid.

use std::fmt;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Analysis, Kind, sorted};
use crate::brep::Brep;

/// What stays the same when a shape's size and section change: a round, a square and a V-shaped
/// slot are equivalent, but a slot and a step are not.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Equivalence {
    pub kind: Kind,
    pub strong: bool,
    /// For each connected part of the shape's boundary, how many connection faces it runs over and
    /// on how many surfaces these lie; rising.
    pub boundaries: Vec<[usize; 2]>,
}

/// `strong concavity 4/3` is a slot, and `strong concavity 1 1` a through hole.
impl fmt::Display for Equivalence {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} {}", if self.strong { "strong" } else { "weak" }, self.kind.name())?;
        self.boundaries.iter().try_for_each(|&[faces, surfaces]| match faces == surfaces {
            true => write!(out, " {faces}"),
            false => write!(out, " {faces}/{surfaces}"),
        })
    }
}

/// An edge at which a set of faces ends.
struct Border {
    edge: usize,
    beyond: usize,
}

/// The edges at which rising faces end, apart from the inner loops of those faces.
fn borders(brep: &Brep, faces: &[usize]) -> Vec<Border> {
    let mut borders = Vec::new();
    for &face in faces {
        let loops = brep.faces()[face].loops.iter().enumerate();
        for &coedge in loops.filter(|(index, _)| !brep.is_inner(face, *index)).flat_map(|l| l.1) {
            let beyond =
                brep.across(face, coedge).filter(|other| faces.binary_search(other).is_err());
            borders.extend(beyond.map(|beyond| Border { edge: coedge.edge, beyond }));
        }
    }
    borders
}

/// The faces to which rising faces are joined. What hangs in their inner loops is joined to them,
/// and does not count.
pub(super) fn connection_faces(brep: &Brep, faces: &[usize]) -> Vec<usize> {
    sorted(borders(brep, faces).into_iter().map(|border| border.beyond))
}

pub(super) fn boundaries(brep: &Brep, faces: &[usize]) -> Vec<[usize; 2]> {
    let borders = borders(brep, faces);
    let (mut sets, mut at_vertex) = (UnionFind::new(borders.len()), FxHashMap::default());
    for (index, border) in borders.iter().enumerate() {
        for end in brep.shell().edges[border.edge].ends {
            sets.union(index, *at_vertex.entry(end).or_insert(index));
        }
    }
    let mut parts = FxHashMap::<_, Vec<_>>::default();
    for (index, border) in borders.iter().enumerate() {
        parts.entry(sets.find_mut(index)).or_default().push(border.beyond);
    }
    let count = |faces: Vec<usize>| {
        let surfaces = sorted(faces.iter().map(|&face| brep.surface_class(face)));
        [sorted(faces).len(), surfaces.len()]
    };
    let mut boundaries: Vec<_> = parts.into_values().map(count).collect();
    boundaries.sort_unstable();
    boundaries
}

/// For each edge, whether it lies in an inner loop of one of its faces.
pub(super) fn inner_edges(brep: &Brep) -> Vec<bool> {
    let mut inner = vec![false; brep.shell().edges.len()];
    for (index, face) in brep.faces().iter().enumerate() {
        let holes = face.loops.iter().enumerate().filter(|(at, _)| brep.is_inner(index, *at));
        holes.flat_map(|hole| hole.1).for_each(|coedge| inner[coedge.edge] = true);
    }
    inner
}

impl Analysis {
    /// The faces outside a shape at which it ends, rising.
    pub fn connection_faces(&self, shape: usize) -> Vec<usize> {
        self.given(&connection_faces(&self.merged, &self.shapes[shape].faces))
    }

    pub fn equivalence(&self, shape: usize) -> Equivalence {
        let shape = &self.shapes[shape];
        Equivalence {
            kind: shape.kind,
            strong: shape.strong,
            boundaries: boundaries(&self.merged, &shape.faces),
        }
    }

    /// The shapes of each equivalence class, in order of their first shapes.
    pub fn equivalence_classes(&self) -> Vec<Vec<usize>> {
        let (mut classes, mut numbers) = (Vec::<Vec<usize>>::new(), FxHashMap::default());
        for shape in 0..self.shapes.len() {
            let number = *numbers.entry(self.equivalence(shape)).or_insert(classes.len());
            classes.resize_with(classes.len().max(number + 1), Vec::new);
            classes[number].push(shape);
        }
        classes
    }

    /// The concavities and convexities with which a shape interacts; their number is its
    /// interaction degree. They share faces with it, or cut into its edges. A shape that merely
    /// stands in the middle of another's face leaves no doubt about either, and does not count.
    pub fn interactions(&self, index: usize) -> Vec<usize> {
        let (brep, shape) = (&self.merged, &self.shapes[index]);
        if shape.kind == Kind::Main {
            return Vec::new();
        }
        let sharing = shape.children.iter().copied().filter(|&child| self.shapes[child].within);
        let level =
            shape.faces.first().and_then(|&f| self.holders[f].iter().position(|&s| s == index));
        let beside = borders(brep, &shape.faces).into_iter().filter_map(|border| {
            let other = *self.holders[border.beyond].get(level?)?;
            (self.shapes[other].kind != Kind::Main && !self.in_inner_loop[border.edge])
                .then_some(other)
        });
        sorted(sharing.chain(shape.parent.filter(|_| shape.within)).chain(beside))
    }
}
