//! Cuts curves where they meet, into edges that share vertices.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::curve::{SketchCurve, distance_to, join_angles, join_ranges, parameter_on};
use super::rect::Rect;
use crate::geometry::{Bvh, Vec2};
use crate::ordering::Orderable;
use crate::recognition::profiles::limits::{CURVE_CONTACT, SAME_EDGE, SAME_VERTEX};

#[derive(Clone, Copy)]
pub struct GraphEdge {
    pub curve: SketchCurve,
    pub vertices: [usize; 2],
    /// The position, among the curves that were drawn, of the first on its carrier.
    pub source: usize,
}

/// An edge and a direction along it: twice the edge's position, and one more if it runs backwards.
#[derive(Clone, Copy)]
pub struct HalfEdge(pub usize);

impl HalfEdge {
    pub fn twin(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub fn is_forward(self) -> bool {
        self.0.is_multiple_of(2)
    }
}

#[derive(Default)]
pub struct PlanarGraph {
    pub vertices: Vec<Vec2>,
    pub edges: Vec<GraphEdge>,
    pub tolerance: f64,
    /// The vertices in each square of a grid, for finding those near a point.
    grid: FxHashMap<[i64; 2], SmallVec<[usize; 2]>>,
}

impl PlanarGraph {
    /// The graph of what lies within a window.
    pub fn new(curves: &[SketchCurve], window: Rect, tolerance: f64) -> Self {
        let contact = CURVE_CONTACT * tolerance;
        let mut graph = Self { tolerance, ..Self::default() };

        // After this no two curves overlap, so they meet only in points.
        let curves = join_overlapping(curves, window, tolerance);

        // Put a vertex wherever two curves meet.
        let boxes: Vec<_> =
            curves.iter().map(|(_, curve)| curve.bounds().bounds().grown(contact)).collect();
        let index = Bvh::new(boxes.iter().copied());
        let mut vertices_on: Vec<Vec<usize>> = vec![Vec::new(); curves.len()];
        for (i, (source, curve)) in curves.iter().enumerate() {
            for j in index.near(&boxes[i]).filter(|&j| j > i && curves[j].0 != *source) {
                for point in intersections(curve, &curves[j].1, tolerance) {
                    let vertex = graph.vertex_at(point);
                    vertices_on[i].push(vertex);
                    vertices_on[j].push(vertex);
                }
            }
        }

        for ((source, curve), vertices) in curves.into_iter().zip(vertices_on) {
            graph.add_edges(source, curve, vertices);
        }
        graph.edges.retain(|edge| window.grown(contact).contains(edge.curve.at(0.5)));
        graph.drop_duplicate_edges();
        graph
    }

    /// The vertex at a point, which is added unless there is one near enough.
    fn vertex_at(&mut self, point: Vec2) -> usize {
        let reach = SAME_VERTEX * self.tolerance;
        // A square is as wide as the disc round the point, so that disc is within four of them.
        let square = |point: Vec2| (point / (2.0 * reach)).floor().to_array().map(|x| x as i64);
        let [x, y] = square(point - reach);
        let squares = [[x, y], [x + 1, y], [x, y + 1], [x + 1, y + 1]];
        let mut near = squares.iter().filter_map(|key| self.grid.get(key)).flatten().copied();
        if let Some(known) = near.find(|&known| self.vertices[known].distance(point) <= reach) {
            return known;
        }
        self.grid.entry(square(point)).or_default().push(self.vertices.len());
        self.vertices.push(point);
        self.vertices.len() - 1
    }

    /// Adds the edges between the vertices on a curve. Its loose ends bound nothing, and are left out.
    fn add_edges(&mut self, source: usize, curve: SketchCurve, mut vertices: Vec<usize>) {
        vertices.sort_unstable();
        vertices.dedup();

        // An edge has two different ends, so a circle needs two vertices.
        if curve.is_closed() && vertices.len() < 2 {
            let first = vertices.first().map(|&vertex| self.vertices[vertex]);
            let start = first.map_or(0.0, |point| parameter_on(curve.carrier, point));
            let circle = SketchCurve { range: [start, start + TAU], ..curve };
            vertices.push(self.vertex_at(circle.at(0.5)));
            if first.is_none() {
                vertices.push(self.vertex_at(circle.at(0.0)));
            }
        }

        // Sort them along the curve. Angles wrap opposite the middle of an arc, far from its ends.
        let wrap = (curve.range[0] + curve.range[1] - TAU) / 2.0;
        let mut stops: Vec<(f64, usize)> = Vec::new();
        for vertex in vertices {
            let t = parameter_on(curve.carrier, self.vertices[vertex]);
            stops
                .push((if curve.is_arc() { wrap + (t - wrap).rem_euclid(TAU) } else { t }, vertex));
        }
        stops.order_by(|a, b| a.0.total_cmp(&b.0));
        if curve.is_closed() {
            stops.push((stops[0].0 + TAU, stops[0].1));
        }

        for (&(from, start), &(to, end)) in stops.iter().zip(stops.iter().skip(1)) {
            if start != end {
                let curve = SketchCurve { range: [from, to], ..curve };
                self.edges.push(GraphEdge { curve, vertices: [start, end], source });
            }
        }
    }

    /// Tangent curves may run together from one vertex to the next. The first one's edge is kept.
    fn drop_duplicate_edges(&mut self) {
        let apart = SAME_EDGE * self.tolerance;
        let mut middles: FxHashMap<[usize; 2], SmallVec<[Vec2; 2]>> = FxHashMap::default();
        self.edges.retain(|&GraphEdge { curve, vertices: [a, b], .. }| {
            let known = middles.entry([a.min(b), a.max(b)]).or_default();
            let middle = curve.at(0.5);
            let is_new = known.iter().all(|other| other.distance(middle) > apart);
            known.push(middle);
            is_new
        });
    }

    pub fn half_edges(&self) -> impl Iterator<Item = HalfEdge> + use<> {
        (0..2 * self.edges.len()).map(HalfEdge)
    }

    pub fn edge(&self, half: HalfEdge) -> &GraphEdge {
        &self.edges[half.0 / 2]
    }

    /// The vertex from which a half-edge starts.
    pub fn start(&self, half: HalfEdge) -> usize {
        self.edge(half).vertices[half.0 % 2]
    }

    /// A half-edge's parameters at its start and its end.
    pub fn range(&self, half: HalfEdge) -> [f64; 2] {
        let [low, high] = self.edge(half).curve.range;
        if half.is_forward() { [low, high] } else { [high, low] }
    }

    /// A half-edge's first and last point.
    pub fn chord(&self, half: HalfEdge) -> [Vec2; 2] {
        [half, half.twin()].map(|half| self.vertices[self.start(half)])
    }

    /// The area within a cycle, which is positive if that runs anticlockwise.
    pub fn area(&self, cycle: &[HalfEdge]) -> f64 {
        let origin = self.chord(cycle[0])[0];
        let mut doubled = 0.0;
        for &half in cycle {
            // The triangle on its chord, and the circular segment between chord and arc.
            let [a, b] = self.chord(half);
            let [from, to] = self.range(half);
            let curve = self.edge(half).curve;
            let radius = if curve.is_arc() { curve.speed() } else { 0.0 };
            let segment = radius * radius * (to - from - (to - from).sin());
            doubled += (a - origin).perp_dot(b - origin) + segment;
        }
        doubled / 2.0
    }
}

/// The curves that reach into a window, joined where they overlap, each with its source. Where
/// carriers agree within the tolerance, the earliest is kept.
fn join_overlapping(
    curves: &[SketchCurve],
    window: Rect,
    tolerance: f64,
) -> Vec<(usize, SketchCurve)> {
    // For each carrier, its first curve and the ranges of all of them.
    let mut carriers: Vec<(usize, Vec<[f64; 2]>)> = Vec::new();
    'curves: for (source, curve) in curves.iter().enumerate() {
        if curve.length() <= tolerance || !curve.bounds().overlaps(window, tolerance) {
            continue;
        }
        for (first, ranges) in &mut carriers {
            if let Some(range) = curve.range_on(curves[*first].carrier, tolerance) {
                ranges.push(range);
                continue 'curves;
            }
        }
        carriers.push((source, vec![curve.range]));
    }

    let mut joined = Vec::new();
    for (source, ranges) in carriers {
        let first = curves[source];
        let gap = CURVE_CONTACT * tolerance / first.speed();
        let ranges =
            if first.is_arc() { join_angles(ranges, gap) } else { join_ranges(ranges, gap) };
        joined.extend(ranges.into_iter().map(|range| (source, SketchCurve { range, ..first })));
    }
    joined
}

/// Where two curves meet.
fn intersections(a: &SketchCurve, b: &SketchCurve, tolerance: f64) -> SmallVec<[Vec2; 4]> {
    let contact = CURVE_CONTACT * tolerance;
    let is_near = |curve: &SketchCurve, point: Vec2| distance_to(curve.carrier, point) <= contact;

    // First the ends of one that lie on the other.
    let mut points: SmallVec<[Vec2; 4]> = SmallVec::new();
    for (own, other) in [(a, b), (b, a)] {
        if !own.is_closed() {
            let ends = own.ends().into_iter();
            points.extend(ends.filter(|&end| is_near(other, end) && other.spans(end, contact)));
        }
    }

    // Then the crossings. Tangent curves stay together for a while, and where they cross in that
    // stretch is mere rounding, so an end in it stands for the crossing.
    let end_count = points.len();
    for crossing in a.carrier.meet(b.carrier, tolerance) {
        let stands_for_it = |end: &Vec2| {
            let between = end.midpoint(crossing);
            is_near(a, between) && is_near(b, between)
        };
        if a.spans(crossing, tolerance)
            && b.spans(crossing, tolerance)
            && !points[..end_count].iter().any(stands_for_it)
        {
            points.push(crossing);
        }
    }
    points
}
