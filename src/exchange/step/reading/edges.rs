//! The part of a curve that an edge covers, and how well edges fit their faces and vertices.

use std::sync::Arc;

use super::geometry::splines;
use super::limits::{CONIC_SAMPLES, FEWEST_SPLINE_SAMPLES, MOST_SPLINE_SAMPLES};
use crate::geometry::tolerance::{LENGTH, SEWING};
use crate::geometry::{Curve, Edge, Shell, Surface, Vec2, Vec3};

/// The range from one point to another. On a closed curve it rises, and goes right round if the
/// edge is `closed` or the points coincide; on an open one it may fall. A spline whose ends are
/// within `reach` counts as closed.
pub fn range(curve: &Curve, ends: [Vec3; 2], closed: bool, reach: f64) -> [f64; 2] {
    let closed = closed || ends[0].distance(ends[1]) <= LENGTH;
    if let Curve::Spline(spline) = curve {
        let domain = spline.basis.domain();
        let gaps = [0, 1].map(|end| curve.point(domain[end]).distance(ends[end]));
        let looped = curve.point(domain[0]).distance(curve.point(domain[1])) <= reach;
        if gaps[0].max(gaps[1]) <= LENGTH || (closed && looped && spline.period().is_none()) {
            return domain;
        }
    }
    let [mut from, to] = ends.map(|point| curve.parameter(point));
    let Some(period) = curve.period() else { return [from, to] };
    if let Curve::Spline(spline) = curve {
        let [start, end] = spline.basis.domain();
        if (end - from) * curve.derivatives(end)[1].length() <= LENGTH {
            from = start;
        }
    }
    [from, from + if closed { period } else { (to - from).rem_euclid(period) }]
}

/// The edge between two vertices, along the curve if it can be and against it otherwise; and
/// whether it runs from the first to the second.
pub fn between(mut curve: Curve, ends: [usize; 2], points: [Vec3; 2], reach: f64) -> (Edge, bool) {
    let mut span = range(&curve, points, ends[0] == ends[1], reach);
    if span[0] > span[1] && close_gap(&mut curve, reach) {
        span = range(&curve, points, ends[0] == ends[1], reach);
    }
    let forward = span[0] <= span[1];
    let (range, ends) =
        if forward { (span, ends) } else { ([span[1], span[0]], [ends[1], ends[0]]) };
    (Edge { curve, range, ends, tolerance: LENGTH }, forward)
}

/// Closes a spline whose ends nearly meet, so that an edge can run across them.
fn close_gap(curve: &mut Curve, reach: f64) -> bool {
    let Curve::Spline(spline) = curve else { return false };
    let first = spline.points[0];
    let last = spline.points[spline.points.len() - 1];
    let long =
        spline.points.iter().any(|point| point.distance(first) > 100.0 * first.distance(last));
    if first.distance(last) > reach || !long {
        return false;
    }
    Arc::make_mut(spline).points.last_mut().into_iter().for_each(|last| *last = first);
    true
}

/// Points along an edge, enough to show its shape.
pub fn samples(edge: &Edge) -> impl Iterator<Item = Vec3> + '_ {
    let count = match &edge.curve {
        Curve::Line { .. } => 2,
        Curve::Spline(spline) => {
            (2 * spline.points.len() + 1).clamp(FEWEST_SPLINE_SAMPLES, MOST_SPLINE_SAMPLES)
        }
        _ => CONIC_SAMPLES,
    };
    splines::steps(edge.range, count).into_iter().map(|t| edge.curve.point(t))
}

/// Sets each edge's and vertex's tolerance to what the geometry needs.
pub fn measure(shell: &mut Shell) {
    // The largest gap may lie between two samples.
    const MARGIN: f64 = 1.5;
    shell.edges.iter_mut().for_each(|edge| edge.tolerance = LENGTH);
    shell.vertices.iter_mut().for_each(|vertex| vertex.tolerance = LENGTH);
    for face in &shell.faces {
        for coedge in face.coedges() {
            let edge = &mut shell.edges[coedge.edge];
            edge.tolerance = edge.tolerance.max(MARGIN * gap(edge, &face.surface));
        }
    }
    for edge in &shell.edges {
        for (end, t) in edge.ends.into_iter().zip(edge.range) {
            let vertex = &mut shell.vertices[end];
            let gap = MARGIN * vertex.point.distance(edge.curve.point(t));
            vertex.tolerance = vertex.tolerance.max(gap).max(edge.tolerance);
        }
    }
}

/// How far an edge lies from a surface.
pub fn gap(edge: &Edge, surface: &Surface) -> f64 {
    let Surface::Freeform(spline) = surface else {
        return samples(edge).map(|point| surface.distance(point).abs()).fold(0.0, f64::max);
    };
    let mut last = None;
    let mut widest = LENGTH;
    for point in samples(edge) {
        let from = |start: Option<Vec2>| {
            let uv = spline.parameters(point, start);
            (spline.derivatives(uv)[0].distance(point), uv)
        };
        let mut found = from(last);
        if last.is_some() && found.0 > SEWING.max(2.0 * widest) {
            found = std::cmp::min_by(found, from(None), |a, b| a.0.total_cmp(&b.0));
        }
        widest = widest.max(found.0);
        last = Some(found.1);
    }
    widest
}
