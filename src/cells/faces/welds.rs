//! Mending the places where sloppy faces leave the edges of a cell face unjoined.
//!
//! Within a few tolerances of a sloppy edge, faces can contradict each other. But the edges that
//! lead into such a patch are sound, so as many with each key enter it as leave: shrinking the patch
//! to one vertex closes every loop. The vertex's tolerance then says how large the patch was.

use std::hash::BuildHasher;

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::builder::{FaceBuilder, FaceCoedge, FaceOwners};
use crate::cells::error::CellError;
use crate::cells::limits::MOST_LOOSE_ENDS;
use crate::cells::network::{CurvePiece, Network};
use crate::cells::operands::Operands;
use crate::geometry::tolerance::{LENGTH, WIDEST_SPREAD, WIDEST_WELD};
use crate::geometry::{Bounds, Coedge, Curve, Edge, Vec3};

/// A vertex at which the coedges with one key do not balance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LooseEnd {
    key: usize,
    vertex: usize,
    /// How many more start there than end.
    surplus: i32,
}

/// A coedge that a loop lacks, by its key and the vertices that it would run from and to.
struct MissingCoedge {
    key: usize,
    ends: [usize; 2],
}

/// How far apart two ends near a point may be and still be welded.
fn weld_reach(operands: &Operands, point: Vec3) -> f64 {
    let near = operands.faces_near(&Bounds::of([point]));
    let own = near.map(|face| operands.body_of(face).body.face_tolerance(operands[face].index));
    let loosest = own.fold(0.0, f64::max);
    (WIDEST_SPREAD * loosest).min(WIDEST_WELD).max(2.0 * loosest).max(2.0 * operands.tolerance)
}

/// Whether a piece is short enough to be welded away.
pub fn is_short(network: &Network, piece: &CurvePiece) -> bool {
    let reach = weld_reach(network.operands, piece.point) / 2.0;
    piece.ends.iter().all(|&end| network.vertices[end].point.distance(piece.point) <= reach)
}

/// In the order of their keys.
fn loose_ends(builder: &FaceBuilder) -> Vec<LooseEnd> {
    let edges = &builder.faces.shell.edges;
    // Nearly always there are none, which a checksum shows without sorting.
    let mut balance = 0u64;
    for used in &builder.coedges {
        let [from, to] = used.coedge.ends(edges).map(|end| FxBuildHasher.hash_one((used.key, end)));
        balance = balance.wrapping_add(from.wrapping_mul(from | 1));
        balance = balance.wrapping_sub(to.wrapping_mul(to | 1));
    }
    if balance == 0 {
        return Vec::new();
    }
    let mut ends = Vec::with_capacity(2 * builder.coedges.len());
    for used in &builder.coedges {
        let [from, to] = used.coedge.ends(edges);
        ends.push(LooseEnd { key: used.key, vertex: from, surplus: 1 });
        ends.push(LooseEnd { key: used.key, vertex: to, surplus: -1 });
    }
    ends.sort_unstable();
    let mut loose = Vec::new();
    for group in ends.chunk_by(|a, b| a.key == b.key && a.vertex == b.vertex) {
        let surplus = group.iter().map(|end| end.surplus).sum();
        if surplus != 0 {
            loose.push(LooseEnd { surplus, ..group[0] });
        }
    }
    loose
}

/// Pairs the loose ends that are within `reach` of each other, the nearest first.
fn missing_coedges(builder: &FaceBuilder, reach: &dyn Fn(Vec3) -> f64) -> Vec<MissingCoedge> {
    let point = |end: &LooseEnd| builder.faces.shell.vertices[end.vertex].point;
    let mut missing = Vec::new();
    for ends in loose_ends(builder).chunk_by_mut(|a, b| a.key == b.key) {
        if ends.len() >= MOST_LOOSE_ENDS {
            continue;
        }
        let mut choices = Vec::new();
        for (i, from) in ends.iter().enumerate().filter(|(_, end)| end.surplus < 0) {
            let reach = reach(point(from));
            for (j, to) in ends.iter().enumerate().filter(|(_, end)| end.surplus > 0) {
                let gap = point(from).distance(point(to));
                if gap <= reach {
                    choices.push((gap, i, j));
                }
            }
        }
        choices.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, i, j) in choices {
            while ends[i].surplus < 0 && ends[j].surplus > 0 {
                ends[i].surplus += 1;
                ends[j].surplus -= 1;
                missing.push(MissingCoedge {
                    key: ends[i].key,
                    ends: [ends[i].vertex, ends[j].vertex],
                });
            }
        }
    }
    missing
}

/// Welds the given pairs of vertices, and loose ends that are near each other. Says of each edge
/// whether it has gone, unless nothing was welded.
pub fn weld(builder: &mut FaceBuilder, mut pairs: Vec<[usize; 2]>) -> Vec<bool> {
    let near = missing_coedges(builder, &|point| weld_reach(builder.operands, point));
    pairs.extend(near.into_iter().map(|missing| missing.ends));
    if pairs.is_empty() {
        return Vec::new();
    }
    let shell = &mut builder.faces.shell;
    let mut welded = UnionFind::<usize>::new(shell.vertices.len());
    for [a, b] in pairs {
        welded.union(a, b);
    }
    for index in 0..shell.vertices.len() {
        let gone = shell.vertices[index];
        let kept = &mut shell.vertices[welded.find_mut(index)];
        kept.tolerance = kept.tolerance.max(gone.tolerance + gone.point.distance(kept.point));
    }
    // An edge goes if its ends have become one vertex, and it lies within that vertex.
    let mut is_gone = Vec::with_capacity(shell.edges.len());
    for edge in &mut shell.edges {
        let was_open = edge.ends[0] != edge.ends[1];
        edge.ends = edge.ends.map(|end| welded.find_mut(end));
        let vertex = shell.vertices[edge.ends[0]];
        is_gone.push(
            was_open
                && edge.ends[0] == edge.ends[1]
                && edge.point(0.5).distance(vertex.point) <= 2.0 * vertex.tolerance,
        );
    }
    builder.coedges.retain(|used| !is_gone[used.coedge.edge]);
    is_gone
}

/// Joins all remaining loose ends by straight edges. Each is a flaw, but it saves the faces for
/// those who can do with a rough answer.
pub fn bridge(builder: &mut FaceBuilder) {
    let mut bridges = FxHashMap::default();
    for MissingCoedge { key, ends: [from, to] } in missing_coedges(builder, &|_| f64::INFINITY) {
        let field = &builder.carrier(key).field;
        let shell = &mut builder.faces.shell;
        let edge = *bridges.entry([from.min(to), from.max(to)]).or_insert_with(|| {
            let [origin, end] = [from, to].map(|vertex| shell.vertices[vertex].point);
            builder.faces.flaws.push(CellError::OpenFace { at: origin.midpoint(end) });
            shell.edges.push(Edge {
                curve: Curve::Line { origin, direction: (end - origin).normalize_or(Vec3::X) },
                range: [0.0, origin.distance(end).max(LENGTH)],
                ends: [from, to],
                tolerance: LENGTH,
            });
            shell.edges.len() - 1
        });
        let bridge = &mut shell.edges[edge];
        for share in [0.0, 0.5, 1.0] {
            bridge.tolerance = bridge.tolerance.max(field.gap(bridge.point(share)));
        }
        let coedge = Coedge { edge, forward: bridge.ends[0] == from };
        builder.coedges.push(FaceCoedge { coedge, key, owners: FaceOwners::new(), face: None });
    }
}
