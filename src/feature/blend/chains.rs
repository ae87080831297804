//! From named faces to edges, and from edges to runs.
//!
//! A selected edge goes on along the edges that continue it tangentially, which makes a *chain*. A
//! *run* is as much of a chain as lies between the same two surfaces, and gets one face of the blend.

use super::error::{BlendError, Obstacle};
use super::section::Flank;
use super::stock::{Stock, same_surface};
use crate::cells::FaceOwner;
use crate::geometry::{Coedge, Vec3, tolerance};

/// One face of one of the stock's owners, or all of its faces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FaceChoice {
    pub owner: usize,
    pub face: Option<u32>,
}

/// The edges of some faces, or only those at which they meet some others.
pub type EdgeChoice = (FaceChoice, Option<FaceChoice>);

#[derive(Clone)]
pub struct EdgeRun {
    /// In order, and directed as `Wedge::tangent` is.
    pub edges: Vec<Coedge>,
    pub flanks: [Flank; 2],
    /// The owners' faces that name it.
    pub makers: [FaceOwner; 2],
    /// The vertices at which it starts and ends.
    pub ends: [usize; 2],
    /// Whether it goes smoothly on into itself.
    pub closed: bool,
    /// A point in the middle of its first edge.
    pub middle: Vec3,
}

impl EdgeRun {
    pub fn fault(&self, obstacle: Obstacle) -> BlendError {
        BlendError::At { obstacle, faces: self.makers, point: self.middle }
    }
}

impl Stock<'_> {
    /// The first and the second face of a directed edge.
    pub fn faces_along(&self, coedge: Coedge) -> Option<[usize; 2]> {
        let [left, right] = self.brep.sides(coedge.edge)?;
        Some(if coedge.forward == self.concave { [left, right] } else { [right, left] })
    }

    fn chosen_maker(&self, face: usize, choice: FaceChoice) -> Option<FaceOwner> {
        let is_chosen = |maker: &FaceOwner| {
            maker.shape as usize == choice.owner && choice.face.is_none_or(|n| n == maker.face)
        };
        self.makers(face).iter().copied().find(is_chosen)
    }

    /// The edge, directed so that its first face is the chosen one, if the choice takes it.
    fn chosen(&self, edge: usize, (first, second): EdgeChoice) -> Option<Coedge> {
        let rank = |forward: bool| {
            let coedge = Coedge { edge, forward };
            let [own, other] = self.faces_along(coedge)?;
            let maker = self.chosen_maker(own, first)?;
            let meets = second.is_none_or(|second| self.chosen_maker(other, second).is_some());
            meets.then_some((maker.face, coedge))
        };
        // Where both faces are chosen, the one that its feature lists first is the first.
        let (_, coedge) = [true, false].into_iter().filter_map(rank).min_by_key(|rank| rank.0)?;
        self.suits(edge).then_some(coedge)
    }

    /// The unit tangent of a directed edge at its start (0) or its end (1).
    pub fn tangent(&self, coedge: Coedge, end: usize) -> Vec3 {
        let edges = &self.shell().edges;
        let slope = edges[coedge.edge].curve.derivatives(coedge.range(edges)[end])[1];
        slope.normalize_or_zero() * if coedge.forward { 1.0 } else { -1.0 }
    }

    /// The edge that goes on tangentially from the start (0) or the end (1) of another.
    pub fn continuation(&self, coedge: Coedge, end: usize) -> Option<Coedge> {
        let shell = self.shell();
        let vertex = coedge.ends(&shell.edges)[end];
        let point = shell.vertices[vertex].point;
        let normals = |faces: [usize; 2]| faces.map(|face| shell.faces[face].normal(point));
        let own_faces = self.faces_along(coedge)?;
        let own = normals(own_faces);
        // Where the two faces have become tangent, the edge has faded out.
        if own[0].distance(own[1]) < tolerance::CREASE {
            return None;
        }
        let continues = |&next: &Coedge| {
            let Some(faces) = self.faces_along(next) else { return false };
            let is_freeform = |&face: &usize| shell.faces[face].surface.frame().is_none();
            let fitted = faces.iter().chain(&own_faces).any(is_freeform);
            let crease = if fitted { tolerance::FREEFORM_CREASE } else { tolerance::CREASE };
            next.ends(&shell.edges)[1 - end] == vertex
                && self.tangent(next, 1 - end).dot(self.tangent(coedge, end)) > 0.0
                && normals(faces).iter().zip(own).all(|(a, b)| a.distance(b) < crease)
                && self.suits(next.edge)
        };
        let both_ways = |&edge: &usize| [true, false].map(|forward| Coedge { edge, forward });
        self.edges_at(vertex).iter().flat_map(both_ways).find(continues)
    }

    /// The runs of the chosen edges, and with `follow` of all that continue them.
    pub fn runs(&self, choices: &[EdgeChoice], follow: bool) -> Result<Vec<EdgeRun>, BlendError> {
        let count = self.shell().edges.len();
        let mut taken = vec![false; count];
        let mut runs = Vec::new();
        for &choice in choices {
            for edge in 0..count {
                if let Some(seed) = self.chosen(edge, choice).filter(|_| !taken[edge]) {
                    let counts = |next: Coedge| follow || self.chosen(next.edge, choice).is_some();
                    let chain = self.chain(seed, &counts, &mut taken);
                    self.divide(chain, &mut runs)?;
                }
            }
        }
        if runs.is_empty() { Err(BlendError::NoEdges) } else { Ok(runs) }
    }

    fn chain(
        &self,
        seed: Coedge,
        counts: &dyn Fn(Coedge) -> bool,
        taken: &mut [bool],
    ) -> Vec<Coedge> {
        let mut chain = vec![seed];
        taken[seed.edge] = true;
        for end in [0, 1] {
            let mut last = seed;
            while let Some(next) = self.continuation(last, end)
                && !taken[next.edge]
                && counts(next)
            {
                taken[next.edge] = true;
                chain.push(next);
                last = next;
            }
            if end == 0 {
                chain.reverse();
            }
        }
        chain
    }

    fn between_same_surfaces(&self, a: Coedge, b: Coedge) -> bool {
        let Some((first, second)) = self.faces_along(a).zip(self.faces_along(b)) else {
            return false;
        };
        let shell = self.shell();
        let point = shell.vertices[b.ends(&shell.edges)[0]].point;
        let edge = &shell.edges[b.edge];
        let reach = point.distance(edge.point(0.5));
        let surface = |face: usize| &shell.faces[face].surface;
        (0..2).all(|side| same_surface(surface(first[side]), surface(second[side]), point, reach))
    }

    fn divide(&self, mut chain: Vec<Coedge>, runs: &mut Vec<EdgeRun>) -> Result<(), BlendError> {
        let edges = &self.shell().edges;
        let count = chain.len();
        let is_loop = self.continuation(chain[count - 1], 1) == Some(chain[0]);
        // A loop is opened where its surfaces change, so that no run lies across the opening.
        let changes =
            |&i: &usize| !self.between_same_surfaces(chain[(i + count - 1) % count], chain[i]);
        let opening = (0..count).find(changes).filter(|_| is_loop);
        chain.rotate_left(opening.unwrap_or(0));
        for run in chain.chunk_by(|&a, &b| self.between_same_surfaces(a, b)) {
            let ends = [run[0].ends(edges)[0], run[run.len() - 1].ends(edges)[1]];
            if ends.iter().any(|&end| self.is_clipped(end)) {
                return Err(BlendError::Clipped);
            }
            let all_faces = || run.iter().filter_map(|&coedge| self.faces_along(coedge));
            let makers = all_faces().map(|faces| faces.map(|face| self.makers(face)[0])).min();
            let Some((faces, makers)) = all_faces().next().zip(makers) else { continue };
            runs.push(EdgeRun {
                edges: run.to_vec(),
                flanks: faces.map(|face| self.flank(face)),
                makers,
                ends,
                closed: is_loop && opening.is_none(),
                middle: edges[run[0].edge].point(0.5),
            });
        }
        Ok(())
    }
}
