//! Dissolving the vertices at which one curve merely carries on.

use std::f64::consts::TAU;
use std::sync::Arc;

use smallvec::SmallVec;

use super::limits::SMOOTH_COSINE;
use crate::geometry::tolerance::LENGTH;
use crate::geometry::{Basis, Curve, Edge, NurbsCurve, Shell};

/// Joins edges that continue each other, and drops unused edges and vertices.
pub fn simplify(shell: &mut Shell) {
    simplify_at(shell, |_| true);
}

/// The same, but only some vertices may go.
pub fn simplify_at(shell: &mut Shell, may_go: impl Fn(usize) -> bool) {
    let mut used = vec![false; shell.edges.len()];
    shell.faces.iter().flat_map(|face| face.coedges()).for_each(|coedge| used[coedge.edge] = true);
    let mut meeting = vec![SmallVec::<[usize; 3]>::new(); shell.vertices.len()];
    for (index, edge) in shell.edges.iter().enumerate().filter(|edge| used[edge.0]) {
        edge.ends.into_iter().for_each(|end| meeting[end].push(index));
    }
    // Where just two edges meet, one takes over the other if it can be extended along it.
    for vertex in (0..meeting.len()).filter(|&vertex| may_go(vertex)) {
        let [kept, gone] = meeting[vertex][..] else { continue };
        let [end, other] =
            [kept, gone].map(|edge| usize::from(shell.edges[edge].ends[1] == vertex));
        let Some(edge) = (kept != gone)
            .then(|| extended(&shell.edges[kept], end, &shell.edges[gone], other))
            .flatten()
        else {
            continue;
        };
        if let Some(slot) = meeting[edge.ends[end]].iter_mut().find(|slot| **slot == gone) {
            *slot = kept;
        }
        shell.edges[kept] = edge;
        used[gone] = false;
        meeting[vertex].clear();
    }
    let edges = compact(&mut shell.edges, |edge| used[edge]);
    let vertices = compact(&mut shell.vertices, |vertex| !meeting[vertex].is_empty());
    shell.edges.iter_mut().for_each(|edge| edge.ends = edge.ends.map(|end| vertices[end]));
    for coedges in shell.faces.iter_mut().flat_map(|face| &mut face.loops) {
        coedges.retain(|coedge| used[coedge.edge]);
        coedges.iter_mut().for_each(|coedge| coedge.edge = edges[coedge.edge]);
    }
}

/// Keeps some items, and returns their new places.
fn compact<T>(items: &mut Vec<T>, keep: impl Fn(usize) -> bool) -> Vec<usize> {
    let mut places = Vec::with_capacity(items.len());
    let mut count = 0;
    items.retain(|_| {
        let kept = keep(places.len());
        places.push(count);
        count += usize::from(kept);
        kept
    });
    places
}

/// `edge`, carried on from one `end` over `next`, which meets it there with its end `other`.
fn extended(edge: &Edge, end: usize, next: &Edge, other: usize) -> Option<Edge> {
    let outward = |edge: &Edge, end: usize| {
        edge.curve.derivatives(edge.range[end])[1].normalize_or_zero()
            * if end == 1 { 1.0 } else { -1.0 }
    };
    if edge.curve.kind() != next.curve.kind()
        || outward(edge, end).dot(outward(next, other)) > -SMOOTH_COSINE
    {
        return None;
    }
    let mut joined = Edge { tolerance: edge.tolerance.max(next.tolerance), ..edge.clone() };
    joined.ends[end] = next.ends[1 - other];
    let length = next.range[1] - next.range[0];
    let sign = if end == 1 { 1.0 } else { -1.0 };
    if let (Curve::Spline(a), Curve::Spline(b)) = (&edge.curve, &next.curve)
        && !(Arc::ptr_eq(a, b)
            && end != other
            && edge.range[1] - edge.range[0] + length
                <= a.basis.domain()[1] - a.basis.domain()[0] + LENGTH)
    {
        return spliced(joined, a, end, b, next.range, other);
    }
    joined.range[end] += sign * length;
    let follows = |share: f64| {
        let there = next.point(if other == 0 { share } else { 1.0 - share });
        edge.curve.point(edge.range[end] + sign * length * share).distance(there) <= LENGTH
    };
    let overlong = edge.curve.conic().is_some() && joined.range[1] - joined.range[0] > TAU + LENGTH;
    (!overlong && follows(1.0) && follows(0.5)).then_some(joined)
}

/// Two traced curves as one, if each is used up to the end at which they meet.
fn spliced(
    mut edge: Edge,
    a: &NurbsCurve,
    end: usize,
    b: &NurbsCurve,
    range: [f64; 2],
    other: usize,
) -> Option<Edge> {
    let degree = a.basis.degree;
    let is_traced = |curve: &NurbsCurve| {
        curve.weights.is_empty()
            && curve.basis.degree == degree
            && curve.basis.spans().count() * degree + 1 == curve.points.len()
    };
    let [a0, a1] = a.basis.domain();
    let [b0, b1] = b.basis.domain();
    let inside = a0 <= edge.range[0] && edge.range[1] <= a1 && b0 <= range[0] && range[1] <= b1;
    let whole = inside && edge.range[end] == [a0, a1][end] && range[other] == [b0, b1][other];
    let gap = a.derivatives(edge.range[end])[0].distance(b.derivatives(range[other])[0]);
    if !(whole && is_traced(a) && is_traced(b) && gap <= LENGTH / 10.0) {
        return None;
    }
    let mut points = b.points.clone();
    let sign = if end == other { -1.0 } else { 1.0 };
    let mut knots: Vec<f64> =
        b.basis.knots.iter().map(|knot| edge.range[end] + sign * (knot - range[other])).collect();
    if end == other {
        points.reverse();
        knots.reverse();
    }
    edge.range[end] += sign * (range[1 - other] - range[other]);
    let mut halves = [(&a.points, &a.basis.knots), (&points, &knots)];
    if end == 0 {
        halves.reverse();
    }
    let [(first, early), (second, late)] = halves;
    let knots = [&early[..early.len() - 1], &late[degree + 1..]].concat();
    let points = [&first[..], &second[1..]].concat();
    edge.curve = Curve::Spline(Arc::new(NurbsCurve {
        basis: Basis { degree, knots },
        points,
        weights: Vec::new(),
    }));
    Some(edge)
}
