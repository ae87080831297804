//! Turns the border of some regions into a profile, with one side for each line or arc.

use rustc_hash::FxHashMap;

use super::curve::{distance_to, nearest_on, point_on};
use super::planar_graph::{HalfEdge, PlanarGraph};
use crate::geometry::intersect::LineOrCircle::{self, Circle, Line};
use crate::geometry::{Corner, Profile, Vec2, tolerance};
use crate::ordering::Orderable;
use crate::recognition::profiles::limits::{LONGEST_ARC, TANGENT_CORNER};

/// Half-edges that follow each other on one carrier.
struct OutlineSide {
    source: usize,
    carrier: LineOrCircle,
    start: Vec2,
    /// It falls if they run against the carrier.
    range: [f64; 2],
}

/// The profile within a border, with its outer loop first; none if the border touches itself.
pub fn profile_within(graph: &PlanarGraph, border: &[HalfEdge]) -> Option<Profile> {
    let mut leaving: FxHashMap<usize, HalfEdge> =
        border.iter().map(|&half| (graph.start(half), half)).collect();
    if leaving.len() < border.len() {
        return None;
    }
    let mut loops = Vec::new();
    for &first in border {
        let mut vertex = graph.start(first);
        let mut cycle = Vec::new();
        while let Some(half) = leaving.remove(&vertex) {
            cycle.push(half);
            vertex = graph.start(half.twin());
        }
        if !cycle.is_empty() {
            loops.push((graph.area(&cycle), corners(&sides(graph, cycle), graph.tolerance)));
        }
    }
    loops.order_by(|a, b| b.0.total_cmp(&a.0));
    Some(Profile { loops: loops.into_iter().map(|(_, corners)| corners).collect() })
}

/// Joins the half-edges of a cycle that other curves have merely cut apart.
fn sides(graph: &PlanarGraph, mut cycle: Vec<HalfEdge>) -> Vec<OutlineSide> {
    let source = |half: HalfEdge| graph.edge(half).source;
    // Start at a corner, so that no side is split between the two ends of the list.
    if let Some(before) = cycle.windows(2).position(|pair| source(pair[0]) != source(pair[1])) {
        cycle.rotate_left(before + 1);
    }
    let mut sides = Vec::new();
    for run in cycle.chunk_by(|&a, &b| source(a) == source(b)) {
        let from = graph.range(run[0])[0];
        let length: f64 = run.iter().map(|&half| graph.range(half)).map(|[a, b]| b - a).sum();
        sides.push(OutlineSide {
            source: source(run[0]),
            carrier: graph.edge(run[0]).curve.carrier,
            start: graph.chord(run[0])[0],
            range: [from, from + length],
        });
    }
    sides
}

fn corners(sides: &[OutlineSide], tolerance: f64) -> Vec<Corner> {
    let count = sides.len();
    let points: Vec<Vec2> = (0..count)
        .map(|i| corner_point(&sides[(i + count - 1) % count], &sides[i], tolerance))
        .collect();
    let mut corners = Vec::new();
    for (i, &OutlineSide { carrier, range: [from, to], .. }) in sides.iter().enumerate() {
        let start = points[i];
        let end = points[(i + 1) % count];
        let at = |share: f64| point_on(carrier, from + (to - from) * share);
        match carrier {
            Line(..) => corners.push(Corner { point: start, bulge: 0.0 }),
            Circle(..) if (to - from).abs() < LONGEST_ARC => corners.push(arc(start, at(0.5), end)),
            Circle(..) => {
                corners.extend([arc(start, at(0.25), at(0.5)), arc(at(0.5), at(0.75), end)])
            }
        }
    }
    corners
}

/// The corner that starts the arc through three points.
fn arc(start: Vec2, middle: Vec2, end: Vec2) -> Corner {
    Corner { point: start, bulge: ((middle - start).angle_to(end - middle) / 2.0).tan() }
}

/// Where two sides meet. A vertex of the graph is only within its tolerance of them, but a profile's
/// sides must lie exactly on the product's faces. So this is the crossing of their carriers near
/// that vertex. Without one it is on the side that was drawn first, and walls are drawn first.
fn corner_point(before: &OutlineSide, after: &OutlineSide, graph_tolerance: f64) -> Vec2 {
    let vertex = after.start;
    let first = if before.source < after.source { before.carrier } else { after.carrier };
    let on_first = nearest_on(first, vertex);
    if [before, after].iter().all(|side| distance_to(side.carrier, on_first) < tolerance::ROUNDING)
    {
        return on_first;
    }
    let reach = tolerance::WIDEST_SPREAD * graph_tolerance;
    let crossings = before.carrier.meet(after.carrier, TANGENT_CORNER).into_iter();
    let near = crossings.filter(|point| point.distance(vertex) < reach);
    near.min_by(|a, b| a.distance(vertex).total_cmp(&b.distance(vertex))).unwrap_or(on_first)
}
