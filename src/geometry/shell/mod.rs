//! Trimmed faces that share edges and vertices.
//!
//! A [`Shell`] is the one form that every boundary takes: a primitive's, an imported solid's, the
//! product's, and the (non-manifold) set of all cell faces. It has no seam edges and no edges at
//! poles: a hole's wall is one face with two loops, and a whole sphere has none.

mod chart;
mod check;
mod extent;
#[cfg(test)]
pub(crate) mod fixtures;
mod inversion;
mod limits;
mod locator;
mod mass;
mod mesh;
mod nest;
mod pcurves;
mod pierce;
mod quadrature;
mod samples;
mod trim;

pub use check::ShellError;
pub use limits::{LARGEST_AREA, ODD_SHARE_OF_EDGE};
pub use locator::{Location, Locator};
pub use mass::Mass;
pub use mesh::{Mesh, MeshError, Triangle};
pub use nest::nest;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Curve, Frame, Surface, Vec3};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Vertex {
    pub point: Vec3,
    /// How far the ends of its edges may be from it.
    pub tolerance: f64,
}

/// A range of a curve, rising from `range[0]` at `ends[0]` to `range[1]` at `ends[1]`. A closed
/// edge has the same vertex at both ends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edge {
    pub curve: Curve,
    pub range: [f64; 2],
    pub ends: [usize; 2],
    /// How far the curve may be from the surfaces of its faces.
    pub tolerance: f64,
}

/// An edge as one face uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Coedge {
    pub edge: usize,
    pub forward: bool,
}

/// A connected region of a surface. Seen from its front, the face lies to the left of each loop.
/// The front of a solid's face is its outside.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Face {
    pub surface: Surface,
    /// Whether the front is opposite to the surface's natural side.
    pub reversed: bool,
    pub loops: Vec<Vec<Coedge>>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Shell {
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
    pub faces: Vec<Face>,
}

impl Edge {
    /// The point a given share of the way through the range.
    pub fn point(&self, share: f64) -> Vec3 {
        self.curve.point(self.range[0] + (self.range[1] - self.range[0]) * share)
    }

    /// The parameter of its point that is nearest `point`, which should be near it.
    pub fn nearest(&self, point: Vec3) -> f64 {
        self.curve.nearest(self.range, point)
    }
}

impl Coedge {
    /// The parameters at which it starts and ends.
    pub fn range(&self, edges: &[Edge]) -> [f64; 2] {
        let [from, to] = edges[self.edge].range;
        if self.forward { [from, to] } else { [to, from] }
    }

    /// The vertices at which it starts and ends.
    pub fn ends(&self, edges: &[Edge]) -> [usize; 2] {
        let [from, to] = edges[self.edge].ends;
        if self.forward { [from, to] } else { [to, from] }
    }
}

impl Face {
    /// The normal that points to the front, at the point of the surface nearest `point`.
    pub fn normal(&self, point: Vec3) -> Vec3 {
        let natural = self.surface.normal(point);
        if self.reversed { -natural } else { natural }
    }

    pub fn coedges(&self) -> impl Iterator<Item = Coedge> + '_ {
        self.loops.iter().flatten().copied()
    }
}

impl Shell {
    /// Some of the faces as a shell of their own, with only the edges and vertices that they use.
    pub fn subset(&self, faces: impl IntoIterator<Item = usize>) -> Self {
        let mut subset = Self::default();
        subset.faces.extend(faces.into_iter().map(|face| self.faces[face].clone()));
        let mut edges = FxHashMap::default();
        for coedge in subset.faces.iter_mut().flat_map(|face| &mut face.loops).flatten() {
            coedge.edge = *edges.entry(coedge.edge).or_insert_with(|| {
                subset.edges.push(self.edges[coedge.edge].clone());
                subset.edges.len() - 1
            });
        }
        let mut vertices = FxHashMap::default();
        for end in subset.edges.iter_mut().flat_map(|edge| &mut edge.ends) {
            *end = *vertices.entry(*end).or_insert_with(|| {
                subset.vertices.push(self.vertices[*end]);
                subset.vertices.len() - 1
            });
        }
        subset
    }

    /// The shell carried from the world frame to `to`.
    pub fn moved(&self, to: &Frame) -> Self {
        let mut moved = self.clone();
        moved.vertices.iter_mut().for_each(|vertex| vertex.point = to.point(vertex.point));
        moved.edges.iter_mut().for_each(|edge| edge.curve = edge.curve.moved(to));
        moved.faces.iter_mut().for_each(|face| face.surface = face.surface.moved(to));
        // In a mirror every loop runs the other way round, and a B-spline's natural side changes.
        for face in moved.faces.iter_mut().filter(|_| to.is_mirrored()) {
            face.reversed ^= face.surface.frame().is_none();
            for coedges in &mut face.loops {
                coedges.reverse();
                coedges.iter_mut().for_each(|coedge| coedge.forward = !coedge.forward);
            }
        }
        moved
    }
}
