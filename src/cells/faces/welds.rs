//! Mending the places where sloppy faces leave the edges of a cell face unjoined.
//!
//! Within a few tolerances of a sloppy edge, faces can contradict each other. But the edges that
//! lead into such a patch are sound, so as many of each kind enter it as leave: shrinking the patch
//! to one vertex closes every loop. The vertex's tolerance then says how large the patch was.

use std::hash::BuildHasher;

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{CellFaces, FaceBuilder, FaceCoedge};
use crate::cells::CellError;
use crate::cells::network::{CurvePiece, Network};
use crate::geometry::tolerance::{LENGTH, WIDEST_SPREAD, WIDEST_WELD};
use crate::geometry::{Bounds, Coedge, Curve, Edge, Vec3};

impl FaceBuilder<'_> {
    /// How far apart two ends near a point may be and still be welded.
    fn weld_reach(&self, point: Vec3) -> f64 {
        let operands = self.operands;
        let near =
            operands.sheet_index.near(&Bounds::of([point])).map(|sheet| &operands.sheets[sheet]);
        let slop = near
            .map(|sheet| operands.members[sheet.member].body.face_tolerance(sheet.index))
            .fold(0.0, f64::max);
        (WIDEST_SPREAD * slop).min(WIDEST_WELD).max(2.0 * slop).max(2.0 * operands.tolerance)
    }

    /// Whether a segment is short enough to be welded away.
    pub(super) fn is_stub(&self, network: &Network, segment: &CurvePiece) -> bool {
        let reach = self.weld_reach(segment.point) / 2.0;
        segment.ends.iter().all(|&end| network.nodes[end].point.distance(segment.point) <= reach)
    }

    /// The vertices at which more halves of a kind start than end, or fewer: kind, vertex, surplus.
    fn loose_ends(&self) -> Vec<(usize, usize, i32)> {
        // Nearly always there are none, which a checksum shows without sorting.
        let balance = self.halves.iter().fold(0u64, |sum, half| {
            let [from, to] = half
                .coedge
                .ends(&self.draft.shell.edges)
                .map(|end| FxBuildHasher.hash_one((half.kind, end)));
            sum.wrapping_add(from.wrapping_mul(from | 1)).wrapping_sub(to.wrapping_mul(to | 1))
        });
        if balance == 0 {
            return Vec::new();
        }
        let mut ends = Vec::with_capacity(2 * self.halves.len());
        for half in &self.halves {
            let [from, to] = half.coedge.ends(&self.draft.shell.edges);
            ends.extend([(half.kind, from, 1), (half.kind, to, -1)]);
        }
        ends.sort_unstable();
        let surplus = |ends: &[(usize, usize, i32)]| {
            (ends[0].0, ends[0].1, ends.iter().map(|end| end.2).sum())
        };
        ends.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))
            .map(surplus)
            .filter(|end| end.2 != 0)
            .collect()
    }

    /// The stretches that are missing between loose ends within `reach`, the shortest first: each
    /// with its kind, and the vertices that it would run from and to.
    fn missing(&self, reach: &dyn Fn(Vec3) -> f64) -> Vec<(usize, [usize; 2])> {
        let (point, mut missing) =
            (|vertex: usize| self.draft.shell.vertices[vertex].point, Vec::new());
        for ends in
            self.loose_ends().chunk_by_mut(|a, b| a.0 == b.0).filter(|ends| ends.len() < 1000)
        {
            let mut choices = Vec::new();
            for (i, from) in ends.iter().enumerate().filter(|end| end.1.2 < 0) {
                let reach = reach(point(from.1));
                let gaps = ends
                    .iter()
                    .enumerate()
                    .filter(|end| end.1.2 > 0)
                    .map(|(j, to)| (point(from.1).distance(point(to.1)), i, j));
                choices.extend(gaps.filter(|choice| choice.0 <= reach));
            }
            choices.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (_, i, j) in choices {
                while ends[i].2 < 0 && ends[j].2 > 0 {
                    (ends[i].2, ends[j].2) = (ends[i].2 + 1, ends[j].2 - 1);
                    missing.push((ends[i].0, [ends[i].1, ends[j].1]));
                }
            }
        }
        missing
    }

    /// Joins all remaining loose ends by straight edges. Each is a flaw, but it saves the faces
    /// for those who can do with a rough answer.
    pub(super) fn bridge(&mut self) {
        let mut bridges = FxHashMap::default();
        for (kind, [from, to]) in self.missing(&|_| f64::INFINITY) {
            let CellFaces { shell, flaws, .. } = &mut self.draft;
            let edge = *bridges.entry([from.min(to), from.max(to)]).or_insert_with(|| {
                let [origin, end] = [from, to].map(|vertex| shell.vertices[vertex].point);
                let curve = Curve::Line { origin, direction: (end - origin).normalize_or(Vec3::X) };
                flaws.push(CellError::OpenFace { at: origin.midpoint(end) });
                shell.edges.push(Edge {
                    curve,
                    range: [0.0, origin.distance(end).max(LENGTH)],
                    ends: [from, to],
                    tolerance: LENGTH,
                });
                shell.edges.len() - 1
            });
            let (bridge, field) =
                (&mut shell.edges[edge], &self.operands.sheets[self.kinds[kind].0.carrier].field);
            bridge.tolerance = [0.0, 0.5, 1.0]
                .map(|share| field.gap(bridge.point(share)))
                .into_iter()
                .fold(bridge.tolerance, f64::max);
            let coedge = Coedge { edge, forward: bridge.ends[0] == from };
            self.halves.push(FaceCoedge { coedge, kind, owners: Default::default(), face: None });
        }
    }

    /// Welds the given pairs of vertices, and loose ends that are near each other. Says of each
    /// edge whether it has gone, unless nothing was welded.
    pub(super) fn weld(&mut self, mut pairs: Vec<[usize; 2]>) -> Vec<bool> {
        pairs.extend(
            self.missing(&|point| self.weld_reach(point)).into_iter().map(|stretch| stretch.1),
        );
        if pairs.is_empty() {
            return Vec::new();
        }
        let shell = &mut self.draft.shell;
        let mut welded = UnionFind::<usize>::new(shell.vertices.len());
        for [a, b] in pairs {
            welded.union(a, b);
        }
        for index in 0..shell.vertices.len() {
            let (gone, kept) = (shell.vertices[index], &mut shell.vertices[welded.find_mut(index)]);
            kept.tolerance = kept.tolerance.max(gone.tolerance + gone.point.distance(kept.point));
        }
        let mut swallowed = Vec::with_capacity(shell.edges.len());
        for edge in &mut shell.edges {
            let was_open = edge.ends[0] != edge.ends[1];
            edge.ends = edge.ends.map(|end| welded.find_mut(end));
            let vertex = shell.vertices[edge.ends[0]];
            swallowed.push(
                was_open
                    && edge.ends[0] == edge.ends[1]
                    && edge.point(0.5).distance(vertex.point) <= 2.0 * vertex.tolerance,
            );
        }
        self.halves.retain(|half| !swallowed[half.coedge.edge]);
        swallowed
    }
}
