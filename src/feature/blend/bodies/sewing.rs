//! Collects faces into a shell, making one of the vertices and the seams that coincide.

use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use crate::cells::{Body, simplify};
use crate::feature::blend::section::Flank;
use crate::feature::blend::stock::same_surface;
use crate::geometry::{Coedge, Curve, Edge, Face, Shell, Vec3, Vertex, tolerance};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaceKind {
    /// What a side of the section sweeps, by its number.
    Side(usize),
    /// A side that does not lie on a face of the model, at a reflex corner.
    Inner,
    /// The start (0) or the end (1).
    Cap(usize),
    /// An end that goes on too far.
    Overrun,
    /// The sphere of one of the ball corners.
    Ball(usize),
    /// A face of the model, or its extension, that cuts the blend off.
    Trim,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FaceOrigin {
    pub piece: usize,
    pub kind: FaceKind,
}

pub struct BlendBody {
    pub body: Body,
    /// One for each face.
    pub origins: Vec<FaceOrigin>,
}

pub fn reversed(coedge: Coedge) -> Coedge {
    Coedge { forward: !coedge.forward, ..coedge }
}

pub struct Sewing {
    shell: Shell,
    origins: Vec<FaceOrigin>,
    /// The edges across the ends of pieces, which the next piece may use again.
    seams: Vec<usize>,
    /// Points this near each other are one vertex.
    slack: f64,
}

impl Sewing {
    pub fn new(slack: f64) -> Self {
        Self { shell: Shell::default(), origins: Vec::new(), seams: Vec::new(), slack }
    }

    pub fn vertex(&mut self, point: Vec3) -> usize {
        let vertices = &mut self.shell.vertices;
        let known = vertices.iter().position(|vertex| vertex.point.distance(point) <= self.slack);
        let index = known.unwrap_or(vertices.len());
        if known.is_none() {
            vertices.push(Vertex { point, tolerance: tolerance::LENGTH });
        }
        let vertex = &mut vertices[index];
        vertex.tolerance = vertex.tolerance.max(2.0 * vertex.point.distance(point));
        index
    }

    pub fn ends(&self, coedge: Coedge) -> [usize; 2] {
        coedge.ends(&self.shell.edges)
    }

    /// An edge from one parameter to the other, unless it has no length.
    pub fn edge(&mut self, curve: &Curve, [from, to]: [f64; 2], tolerance: f64) -> Option<Coedge> {
        let range = [from.min(to), from.max(to)];
        let start = curve.point(from);
        if [to, from.midpoint(to)].iter().all(|&t| curve.point(t).distance(start) <= self.slack) {
            return None;
        }
        let ends = range.map(|t| self.vertex(curve.point(t)));
        for end in ends {
            let vertex = &mut self.shell.vertices[end];
            vertex.tolerance = vertex.tolerance.max(tolerance);
        }
        self.shell.edges.push(Edge { curve: curve.clone(), range, ends, tolerance });
        Some(Coedge { edge: self.shell.edges.len() - 1, forward: from < to })
    }

    /// The seam that is already there from the first point, past the second, to the third.
    pub fn known_seam(&mut self, [from, via, to]: [Vec3; 3]) -> Option<Coedge> {
        let ends = [from, to].map(|point| self.vertex(point));
        let both_ways = |&edge: &usize| [true, false].map(|forward| Coedge { edge, forward });
        self.seams.iter().flat_map(both_ways).find(|&seam| {
            self.ends(seam) == ends
                && self.shell.edges[seam.edge].point(0.5).distance(via) < from.distance(to) / 2.0
        })
    }

    pub fn add_seam(&mut self, curve: &Curve, range: [f64; 2], tolerance: f64) -> Option<Coedge> {
        let seam = self.edge(curve, range, tolerance)?;
        self.seams.push(seam.edge);
        Some(seam)
    }

    /// Puts coedges in order, end to start. Nothing if they do not close.
    fn loops(&self, mut coedges: Vec<Coedge>) -> Option<Vec<Vec<Coedge>>> {
        let mut loops = Vec::new();
        while let Some(first) = coedges.pop() {
            let mut chain = vec![first];
            let [start, mut end] = self.ends(first);
            while end != start {
                let next = coedges.iter().position(|&next| self.ends(next)[0] == end)?;
                end = self.ends(coedges[next])[1];
                chain.push(coedges.swap_remove(next));
            }
            loops.push(chain);
        }
        Some(loops)
    }

    /// Adds a face that lies to the left of the coedges, which may come in any order.
    pub fn face(&mut self, on: &Flank, coedges: Vec<Coedge>, origin: FaceOrigin) {
        let Flank { surface, reversed } = on.clone();
        self.shell.faces.push(Face { surface, reversed, loops: vec![coedges] });
        self.origins.push(origin);
    }

    /// For each face, the first of those on its surface that seams join it to.
    fn merged_faces(&self) -> Vec<usize> {
        let Shell { faces, edges, .. } = &self.shell;
        let mut groups = UnionFind::new(faces.len());
        let mut user = vec![None; edges.len()];
        for (index, face) in faces.iter().enumerate() {
            for Coedge { edge, .. } in face.coedges() {
                let Some(other) = user[edge].replace(index) else { continue };
                let [start, middle] = [0.0, 0.5].map(|share| edges[edge].point(share));
                if same_surface(
                    &face.surface,
                    &faces[other].surface,
                    middle,
                    start.distance(middle),
                ) {
                    groups.union(index, other);
                }
            }
        }
        let mut first = vec![None; faces.len()];
        (0..faces.len()).map(|face| *first[groups.find(face)].get_or_insert(face)).collect()
    }

    /// The body, if the faces close.
    pub fn finish(mut self) -> Option<BlendBody> {
        let mut coedges = vec![Vec::new(); self.shell.faces.len()];
        for (face, group) in self.shell.faces.iter().zip(self.merged_faces()) {
            coedges[group].extend(face.coedges());
        }
        let mut faces = Vec::new();
        let mut origins = Vec::new();
        for (index, all) in coedges.into_iter().enumerate() {
            let mut outer = all.clone();
            outer.retain(|&coedge| !all.contains(&reversed(coedge)));
            if !outer.is_empty() {
                faces.push(Face { loops: self.loops(outer)?, ..self.shell.faces[index].clone() });
                origins.push(self.origins[index]);
            }
        }
        self.shell.faces = faces;
        simplify(&mut self.shell);
        self.shell.check_closed().ok()?;
        Some(BlendBody { body: Body::blend(Arc::new(self.shell)), origins })
    }
}
