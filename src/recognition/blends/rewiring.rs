//! Works out which edges and vertices a shell has once a chain is gone, before they are solved for.
//!
//! Each blend face is shared out between its two supports. Its spring edges vanish, and each of its
//! other edges becomes an edge of the support that would extend over it. Where its outline passes from
//! one support to the other, the sharp edge starts or ends. An edge between two faces of the chain
//! shrinks to a vertex.

use rustc_hash::{FxHashMap, FxHashSet};

use super::chains::BlendChain;
use super::faces::BlendFace;
use super::healing::CommonPoint;
use super::limits::{ALONG_EDGE, FURTHEST_MOVE};
use crate::brep::Convexity;
use crate::geometry::{Bounds, Coedge, Curve, Shell, Vec3};

/// A shell that is being changed, with the adjacency that the changes keep up to date.
pub struct OpenShell {
    pub shell: Shell,
    /// The faces to the left and to the right of each edge; none where there are not just two.
    pub sides: Vec<Option<[usize; 2]>>,
    pub convexity: Vec<Convexity>,
    pub edges_at: Vec<Vec<usize>>,
    /// How far apart things may be that are meant to meet.
    pub tolerance: f64,
}

/// An edge of the sharp solid that has no curve yet.
#[derive(Clone)]
pub struct DraftEdge {
    pub ends: [usize; 2],
    /// To its left and to its right.
    pub faces: [usize; 2],
    pub convexity: Convexity,
    /// An edge between the same faces, as this one runs along it.
    pub old: Option<Coedge>,
    /// A box round what it is made from.
    pub near: Bounds,
    /// The member of the chain whose sharp edge it is.
    pub member: Option<usize>,
}

impl DraftEdge {
    fn reversed(mut self) -> Self {
        self.ends.reverse();
        self.faces.reverse();
        self.old = self.old.map(|old| Coedge { forward: !old.forward, ..old });
        self
    }
}

/// All that changes round one chain.
pub struct Rewiring<'a> {
    open: &'a OpenShell,
    chain: &'a BlendChain,
    in_chain: FxHashSet<usize>,
    /// The vertices that shrink into others.
    merged: FxHashMap<usize, usize>,
    /// The vertices that are to be solved for, with where to start. New ones are numbered last.
    pub starts: FxHashMap<usize, Vec3>,
    pub next_vertex: usize,
    pub dead_edges: FxHashSet<usize>,
    pub edges: Vec<DraftEdge>,
    /// How far things may be from meeting, which the edges here may make more than the shell's.
    pub allowed: f64,
}

/// A stretch of a blend face's outline that goes to one support.
struct Stretch {
    side: usize,
    start: usize,
}

impl OpenShell {
    fn across(&self, coedge: Coedge) -> Option<usize> {
        Some(self.sides[coedge.edge]?[usize::from(coedge.forward)])
    }

    /// The curve of a smooth edge, if it goes on beyond the edge's ends.
    pub fn smooth_curve(&self, edge: usize) -> Option<&Curve> {
        let curve = &self.shell.edges[edge].curve;
        (self.convexity[edge] == Convexity::Smooth && !matches!(curve, Curve::Spline(_)))
            .then_some(curve)
    }
}

impl<'a> Rewiring<'a> {
    pub fn of(open: &'a OpenShell, chain: &'a BlendChain) -> Option<Self> {
        let mut rewiring = Self {
            open,
            chain,
            in_chain: chain.faces().collect(),
            merged: FxHashMap::default(),
            starts: FxHashMap::default(),
            next_vertex: open.shell.vertices.len(),
            dead_edges: FxHashSet::default(),
            edges: Vec::new(),
            allowed: open.tolerance,
        };
        rewiring.shrink_inner_edges()?;
        rewiring.loosen_neighbouring_edges()?;
        for (index, member) in chain.members.iter().enumerate() {
            rewiring.share_out(index, member)?;
        }
        rewiring.join_edges();
        Some(rewiring)
    }

    pub fn reach(&self) -> f64 {
        FURTHEST_MOVE * self.chain.width()
    }

    fn vertex(&self, mut vertex: usize) -> usize {
        while let Some(&next) = self.merged.get(&vertex) {
            vertex = next;
        }
        vertex
    }

    fn coedges(&self) -> impl Iterator<Item = (usize, Coedge)> + use<'a> {
        let faces = &self.open.shell.faces;
        self.chain.faces().flat_map(move |face| faces[face].coedges().map(move |own| (face, own)))
    }

    /// Whether a vertex stands for a whole spring edge. An edge that ends there shrinks to its other end.
    fn is_tip(&self, vertex: usize) -> bool {
        self.chain.members.iter().any(|member| member.tip == Some(vertex))
    }

    fn shrinks(&self, face: usize, coedge: Coedge) -> bool {
        self.chain.corners.contains(&face)
            || self.open.across(coedge).is_some_and(|other| self.in_chain.contains(&other))
    }

    fn shrink_inner_edges(&mut self) -> Option<()> {
        let Shell { edges, vertices, .. } = &self.open.shell;
        for (face, coedge) in self.coedges() {
            self.open.sides[coedge.edge]?;
            self.dead_edges.insert(coedge.edge);
            let edge = &edges[coedge.edge];
            self.allowed = self.allowed.max(2.0 * edge.tolerance);
            self.starts.extend(edge.ends.map(|end| (end, vertices[end].point)));
            let [from, to] = edge.ends.map(|end| self.vertex(end));
            let is_at_tip = edge.ends.iter().any(|&end| self.is_tip(end));
            if self.shrinks(face, coedge) && from != to && !is_at_tip {
                self.merged.insert(from.max(to), from.min(to));
            }
        }
        let mut members = self.chain.members.iter();
        members
            .all(|own| own.supports.iter().all(|face| !self.in_chain.contains(face)))
            .then_some(())
    }

    /// The edges that end on the chain get new ends.
    fn loosen_neighbouring_edges(&mut self) -> Option<()> {
        let mut vertices: Vec<usize> = self.starts.keys().copied().collect();
        vertices.sort_unstable();
        for &edge in vertices.iter().flat_map(|&vertex| &self.open.edges_at[vertex]) {
            if self.dead_edges.insert(edge) {
                let own = &self.open.shell.edges[edge];
                self.allowed = self.allowed.max(2.0 * own.tolerance);
                self.edges.push(DraftEdge {
                    ends: own.ends.map(|end| self.vertex(end)),
                    faces: self.open.sides[edge]?,
                    convexity: self.open.convexity[edge],
                    old: Some(Coedge { edge, forward: true }),
                    near: own.curve.bounds(own.range),
                    member: None,
                });
            }
        }
        Some(())
    }

    fn new_vertex(&mut self, start: Vec3) -> usize {
        self.starts.insert(self.next_vertex, start);
        self.next_vertex += 1;
        self.next_vertex - 1
    }

    /// The support that would extend over a point of a blend face, if the point slid along the
    /// things that it is `on`.
    fn side_over(&self, member: &BlendFace, on: &CommonPoint, point: Vec3) -> Option<usize> {
        let supports = member.supports.map(|face| &self.open.shell.faces[face]);
        let distance_to = |side: usize| {
            let surfaces = [&on.surfaces[..], &[&supports[side].surface]].concat();
            let (met, _) =
                CommonPoint { surfaces, curves: on.curves.clone() }.solve(point, self.allowed)?;
            let other = supports[1 - side];
            let outside = other.surface.distance(met) * if other.reversed { -1.0 } else { 1.0 };
            let beyond = if member.convex { outside } else { -outside };
            (beyond <= self.allowed && met.distance(point) <= self.reach())
                .then(|| (side, met.distance(point)))
        };
        let nearest = (0..2).filter_map(distance_to).min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.map(|(side, _)| side)
    }

    /// The same for the vertex at which `before` gives way to `after`. One on the sharp edge has no
    /// side, which is the inner `None`.
    fn side_at(&self, member: &BlendFace, [before, after]: [Coedge; 2]) -> Option<Option<usize>> {
        if [before, after].iter().any(|&coedge| self.shrinks(member.face, coedge)) {
            return Some(None);
        }
        if let Some(side) = member.side_of(before.edge).or(member.side_of(after.edge)) {
            return Some(Some(side));
        }
        let open = self.open;
        let vertex = after.ends(&open.shell.edges)[0];
        let point = open.shell.vertices[vertex].point;
        let mut on = CommonPoint::default();
        for &edge in &open.edges_at[vertex] {
            let faces = open.sides[edge]?.into_iter().filter(|&face| face != member.face);
            on.surfaces.extend(faces.map(|face| &open.shell.faces[face].surface));
            on.curves.extend(open.smooth_curve(edge));
        }
        let supports = member.supports.map(|face| &open.shell.faces[face].surface);
        let surfaces = [&on.surfaces[..], &supports].concat();
        let on_both =
            CommonPoint { surfaces, curves: on.curves.clone() }.solve(point, self.allowed);
        let is_corner = open.edges_at[vertex].len() > 2;
        if is_corner && on_both.is_some_and(|(met, _)| met.distance(point) <= self.reach()) {
            return Some(None);
        }
        self.side_over(member, &on, point).map(Some)
    }

    /// Gives an edge between a blend face and another face to the supports, in one piece or several.
    fn hand_over(
        &mut self,
        member: &BlendFace,
        coedge: Coedge,
        end_sides: [Option<usize>; 2],
        stretches: &mut Vec<Stretch>,
    ) -> Option<()> {
        let open = self.open;
        let edge = &open.shell.edges[coedge.edge];
        let other = open.across(coedge)?;
        let convexity = open.convexity[coedge.edge];
        if convexity == Convexity::Smooth {
            return None;
        }
        let at = |share: f64| edge.point(if coedge.forward { share } else { 1.0 - share });

        // An edge from one support to the other crosses the sharp edge once. Any other may bulge
        // across it, as the rim of a hole does, so it is looked at between its ends too.
        let mut sides = vec![(0.0, end_sides[0])];
        if end_sides[0] == end_sides[1] {
            let on = CommonPoint::of([&open.shell.faces[other].surface]);
            sides.extend(ALONG_EDGE.map(|share| (share, self.side_over(member, &on, at(share)))));
        }
        sides.push((1.0, end_sides[1]));
        let sides: Vec<(f64, usize)> =
            sides.into_iter().filter_map(|(share, side)| Some((share, side?))).collect();

        let [mut start, last] = coedge.ends(&open.shell.edges).map(|end| self.vertex(end));
        let near = edge.curve.bounds(edge.range);
        for (index, &(share, side)) in sides.iter().enumerate() {
            let end = match sides.get(index + 1) {
                None => last,
                Some(&(_, next)) if next == side => continue,
                Some(&(further, _)) => self.new_vertex(at(share.midpoint(further))),
            };
            let faces = [member.supports[side], other];
            let ends = [start, end];
            self.edges.push(DraftEdge { ends, faces, convexity, old: None, near, member: None });
            stretches.push(Stretch { side, start });
            start = end;
        }
        (!sides.is_empty()).then_some(())
    }

    fn share_out(&mut self, index: usize, member: &BlendFace) -> Option<()> {
        let shell = &self.open.shell;
        // Where the sharp edge starts, and where it ends.
        let mut crossings = [Vec::new(), Vec::new()];
        let mut near = Bounds::of([member.apex]);
        for coedges in &shell.faces[member.face].loops {
            let mut stretches = Vec::new();
            for (place, &coedge) in coedges.iter().enumerate() {
                let edge = &shell.edges[coedge.edge];
                near = near.union(edge.curve.bounds(edge.range));
                let before = coedges[(place + coedges.len() - 1) % coedges.len()];
                let [mut start, _] = coedge.ends(&shell.edges);
                let is_at_own_tip = member.tip == Some(start);
                if self.is_tip(start) {
                    start = before.ends(&shell.edges)[0];
                }
                let start = self.vertex(start);
                if is_at_own_tip {
                    stretches.push(Stretch { side: 1, start });
                } else if let Some(side) = member.side_of(coedge.edge) {
                    self.open.across(coedge).filter(|&face| face == member.supports[side])?;
                    stretches.push(Stretch { side, start });
                } else if !self.shrinks(member.face, coedge) {
                    let after = coedges[(place + 1) % coedges.len()];
                    let first = self.side_at(member, [before, coedge])?;
                    let last = self.side_at(member, [coedge, after])?;
                    self.hand_over(member, coedge, [first, last], &mut stretches)?;
                }
            }
            let following = stretches.iter().cycle().skip(1);
            for (this, next) in stretches.iter().zip(following).filter(|(a, b)| a.side != b.side) {
                crossings[1 - this.side].push(next.start);
            }
        }

        let [mut starts, mut ends] = crossings;
        if starts.is_empty() {
            starts.push(self.new_vertex(member.apex));
            ends.clone_from(&starts);
        }
        for start in starts {
            let lead = |end: &usize| member.path.lead(self.starts[&start], self.starts[end]);
            let ahead = ends.iter().filter(|end| ends.len() == 1 || lead(end) > 0.0);
            let &end = ahead.min_by(|a, b| lead(a).total_cmp(&lead(b)))?;
            self.edges.push(DraftEdge {
                ends: [start, end],
                faces: [member.supports[1], member.supports[0]],
                convexity: if member.convex { Convexity::Convex } else { Convexity::Concave },
                old: None,
                near,
                member: Some(index),
            });
        }
        Some(())
    }

    /// Joins two edges between the same faces wherever nothing else meets them. One of the two may
    /// run back along the other, as where a fillet ends on the side of a part.
    fn join_edges(&mut self) {
        let mut vertices: Vec<usize> = self.starts.keys().copied().collect();
        vertices.sort_unstable();
        for vertex in vertices {
            let here = (0..self.edges.len()).filter(|&i| self.edges[i].ends.contains(&vertex));
            let [first, second] = here.collect::<Vec<_>>()[..] else { continue };
            let directed = |index: usize, end: usize| {
                let edge = self.edges[index].clone();
                if edge.ends[end] == vertex { edge } else { edge.reversed() }
            };
            let arriving = directed(first, 1);
            let leaving = directed(second, 0);
            if arriving.faces != leaving.faces
                || arriving.ends[0] == vertex
                || leaving.ends[1] == vertex
            {
                continue;
            }
            let ends = [arriving.ends[0], leaving.ends[1]];
            let near = arriving.near.union(leaving.near);
            let member = arriving.member.or(leaving.member);
            let kept = if arriving.old.is_some() { arriving } else { leaving };
            self.edges[first] = DraftEdge { ends, near, member, ..kept };
            self.edges.remove(second);
        }
    }
}
