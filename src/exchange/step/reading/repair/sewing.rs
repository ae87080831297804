//! Joining what a file left apart: edges that each face wrote for itself, and the vertices at the
//! two ends of an edge of no length.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::exchange::step::reading::edges;
use crate::geometry::tolerance::{LENGTH, RECOVERY, SEWING};
use crate::geometry::{Coedge, Edge, Shell};
use crate::ordering::Orderable;

/// Closes gaps up to `widest`, which is no less than [`SEWING`].
pub fn sew(shell: &mut Shell, widest: f64) {
    let mut same = UnionFind::new(shell.vertices.len());
    // An edge at a pole or an apex has one face, and both ends at one vertex.
    drop_points(shell, &mut same, |edge, uses| {
        if uses == 1 && edge.ends[0] == edge.ends[1] { RECOVERY } else { LENGTH }
    });
    // The nearest pairs first, so that the two sides of a sliver stay apart.
    for reach in [RECOVERY, SEWING, widest] {
        pair_free_edges(shell, &mut same, reach);
    }
    // What is still free may be a short edge with which one face bridges a gap.
    if uses(shell).contains(&1) {
        drop_points(shell, &mut same, |_, uses| if uses == 1 { widest } else { LENGTH });
    }
    for edge in &mut shell.edges {
        edge.ends = edge.ends.map(|end| same.find_mut(end));
    }
    for coedges in shell.faces.iter_mut().flat_map(|face| &mut face.loops) {
        chain(coedges, &shell.edges);
    }
    let mut same = UnionFind::new(shell.vertices.len());
    for coedges in shell.faces.iter().flat_map(|face| &face.loops) {
        for (&before, &after) in coedges.iter().zip(coedges.iter().cycle().skip(1)) {
            let a = before.ends(&shell.edges)[1];
            let b = after.ends(&shell.edges)[0];
            if shell.vertices[a].point.distance(shell.vertices[b].point) <= widest {
                same.union(a, b);
            }
        }
    }
    for edge in &mut shell.edges {
        edge.ends = edge.ends.map(|end| same.find_mut(end));
    }
}

/// A face with an edge that no other face meets, or with a gap in a loop.
pub fn open_face(shell: &Shell) -> Option<usize> {
    let uses = uses(shell);
    shell.faces.iter().position(|face| {
        face.coedges().any(|coedge| uses[coedge.edge] % 2 == 1)
            || face.loops.iter().any(|coedges| !is_chained(coedges, &shell.edges))
    })
}

/// How often each edge is used.
pub fn uses(shell: &Shell) -> Vec<usize> {
    let mut uses = vec![0; shell.edges.len()];
    shell.faces.iter().flat_map(|face| face.coedges()).for_each(|coedge| uses[coedge.edge] += 1);
    uses
}

/// Drops the edges that are only a point: no longer than `reach` says for an edge and its uses.
fn drop_points(
    shell: &mut Shell,
    same: &mut UnionFind<usize>,
    reach: impl Fn(&Edge, usize) -> f64,
) {
    let uses = uses(shell);
    let is_point = |(edge, &uses): (&Edge, &usize)| {
        let reach = reach(edge, uses);
        let start = edge.point(0.0);
        edges::samples(edge).all(|point| point.distance(start) <= reach)
    };
    let points: Vec<bool> = shell.edges.iter().zip(&uses).map(is_point).collect();
    for (edge, _) in shell.edges.iter().zip(&points).filter(|(_, point)| **point) {
        same.union(edge.ends[0], edge.ends[1]);
    }
    for face in &mut shell.faces {
        face.loops.iter_mut().for_each(|coedges| coedges.retain(|coedge| !points[coedge.edge]));
        face.loops.retain(|coedges| !coedges.is_empty());
    }
}

fn pair_free_edges(shell: &mut Shell, same: &mut UnionFind<usize>, reach: f64) {
    let uses = uses(shell);
    let free = shell.edges.iter().enumerate().filter(|(index, _)| uses[*index] == 1);
    // Sorted along a direction that no model favours, so that twins are neighbours.
    let slant = crate::geometry::Vec3::new(0.48, 0.6, 0.64) / 2.0;
    let mut free: Vec<(f64, usize)> =
        free.map(|(index, edge)| ((edge.point(0.0) + edge.point(1.0)).dot(slant), index)).collect();
    free.order_by(|a, b| a.0.total_cmp(&b.0));
    let mut replaced: FxHashMap<usize, Coedge> = FxHashMap::default();
    for (place, &(key, index)) in free.iter().enumerate() {
        if replaced.contains_key(&index) {
            continue;
        }
        let edge = &shell.edges[index];
        let twin = (free[place + 1..].iter().take_while(|other| other.0 - key <= reach))
            .filter(|other| !replaced.contains_key(&other.1))
            .find_map(|&(_, other)| Some((other, runs_along(&shell.edges[other], edge, reach)?)));
        if let Some((other, forward)) = twin {
            let kept = Coedge { edge: index, forward };
            for (a, b) in shell.edges[other].ends.into_iter().zip(kept.ends(&shell.edges)) {
                same.union(a, b);
            }
            replaced.insert(other, kept);
        }
    }
    for coedge in shell.faces.iter_mut().flat_map(|face| &mut face.loops).flatten() {
        if let Some(kept) = replaced.get(&coedge.edge) {
            *coedge = Coedge { edge: kept.edge, forward: kept.forward == coedge.forward };
        }
    }
}

/// Whether two edges that coincide run the same way; nothing if they do not coincide.
fn runs_along(edge: &Edge, other: &Edge, reach: f64) -> Option<bool> {
    let meets = |share: f64, other_share: f64| {
        edge.point(share).distance(other.point(other_share)) <= reach
    };
    if !(meets(0.0, 0.0) && meets(1.0, 1.0) || meets(0.0, 1.0) && meets(1.0, 0.0)) {
        return None;
    }
    let [middle, slope] = edge.curve.derivatives((edge.range[0] + edge.range[1]) / 2.0);
    let mut t = other.curve.parameter(middle);
    if let Some(period) = other.curve.period() {
        t = other.range[0] + (t - other.range[0]).rem_euclid(period);
    }
    let [foot, other_slope] = other.curve.derivatives(t);
    (t <= other.range[1] && foot.distance(middle) <= reach).then(|| slope.dot(other_slope) > 0.0)
}

fn is_chained(coedges: &[Coedge], edges: &[Edge]) -> bool {
    let mut pairs = coedges.iter().zip(coedges.iter().cycle().skip(1));
    pairs.all(|(&before, &after)| before.ends(edges)[1] == after.ends(edges)[0])
}

/// Puts a loop's coedges end to end, where the file gave them out of order or some backwards.
fn chain(coedges: &mut Vec<Coedge>, edges: &[Edge]) {
    if is_chained(coedges, edges) {
        return;
    }
    let mut rest = coedges.clone();
    let mut chained = vec![rest.remove(0)];
    while let Some(&last) = chained.last().filter(|_| !rest.is_empty()) {
        let at = last.ends(edges)[1];
        let with = |end: usize| rest.iter().position(|&next| next.ends(edges)[end] == at);
        let Some((place, as_given)) =
            with(0).map(|at| (at, true)).or(with(1).map(|at| (at, false)))
        else {
            return;
        };
        let next = rest.remove(place);
        chained.push(Coedge { forward: next.forward == as_given, ..next });
    }
    if is_chained(&chained, edges) {
        *coedges = chained;
    }
}
