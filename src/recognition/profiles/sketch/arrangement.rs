//! The regions into which a planar graph divides the plane.
//!
//! Each half-edge has its region on its left. So a region's outer loop runs anticlockwise, and its
//! holes clockwise.

use petgraph::unionfind::UnionFind;

use super::curve::{SketchCurve, point_on};
use super::planar_graph::{HalfEdge, PlanarGraph};
use super::rect::Rect;
use crate::geometry::intersect::LineOrCircle::{Circle, Line};
use crate::geometry::{Vec2, typed_index};
use crate::ordering::Orderable;
use crate::recognition::profiles::limits::{
    ALONG_EDGE, BEARING_ANGLE, BEARING_SHARE, INTO_REGION, LEAST_REGION_WIDTH, REGION_SAMPLES,
};
use crate::recognition::target::largest_first;

typed_index! {
    /// A region of an arrangement. Smaller regions come first.
    RegionId for SketchRegion
}

pub struct SketchRegion {
    /// Those of its outer loop, and then those of its holes.
    pub half_edges: Vec<HalfEdge>,
    outer_count: usize,
    area: f64,
    bounds: Rect,
}

impl SketchRegion {
    /// Whether a point is within its outer loop, even if in one of its holes.
    fn surrounds(&self, graph: &PlanarGraph, point: Vec2) -> bool {
        self.bounds.contains(point) && encloses(graph, &self.half_edges[..self.outer_count], point)
    }
}

pub struct SketchArrangement {
    pub graph: PlanarGraph,
    pub regions: Vec<SketchRegion>,
    /// The region of each half-edge; none outside everything.
    left: Vec<Option<RegionId>>,
}

impl SketchArrangement {
    pub fn new(curves: &[SketchCurve], window: Rect, tolerance: f64) -> Self {
        let graph = PlanarGraph::new(curves, window, tolerance);

        // An anticlockwise cycle is a region. Any other runs round the outside of a connected part
        // of the graph.
        let mut regions = Vec::new();
        let mut outsides = Vec::new();
        for cycle in cycles(&graph) {
            let area = graph.area(&cycle);
            if area > tolerance * tolerance {
                let boxes = cycle.iter().map(|&half| graph.edge(half).curve.bounds());
                let bounds = Rect::around(boxes.flat_map(|rect| [rect.low, rect.high]));
                let outer_count = cycle.len();
                regions.push(SketchRegion { half_edges: cycle, outer_count, area, bounds });
            } else {
                outsides.push(cycle);
            }
        }
        regions.order_by(|a: &SketchRegion, b| a.area.total_cmp(&b.area));

        // Such a part is a hole in the smallest region round it to which it is not connected.
        let mut connected = UnionFind::new(graph.vertices.len());
        for edge in &graph.edges {
            connected.union(edge.vertices[0], edge.vertices[1]);
        }
        for hole in outsides {
            // The vertices of concentric circles lie on each other's chords, where nothing is sure.
            let (on_edge, inwards) = left_normal(&graph, hole[0]);
            let point = on_edge + inwards * tolerance;
            let around = regions.iter_mut().find(|region| {
                !connected.equiv(graph.start(hole[0]), graph.start(region.half_edges[0]))
                    && region.surrounds(&graph, point)
            });
            if let Some(region) = around {
                region.half_edges.extend(hole);
            }
        }

        let mut left = vec![None; 2 * graph.edges.len()];
        for region in RegionId::all(regions.len()) {
            for half in &regions[region].half_edges {
                left[half.0] = Some(region);
            }
        }
        Self { graph, regions, left }
    }

    /// The region that holds a point. It is the smallest round it, since holes are regions too.
    pub fn locate(&self, point: Vec2) -> Option<RegionId> {
        self.regions.iter().position(|region| region.surrounds(&self.graph, point)).map(RegionId)
    }

    /// The region on the other side of a half-edge; none outside everything.
    pub fn across(&self, half: HalfEdge) -> Option<RegionId> {
        self.left[half.twin().0]
    }

    /// A point at a distance on the other side of a half-edge.
    pub fn point_across(&self, half: HalfEdge, distance: f64) -> Vec2 {
        let (on_edge, outwards) = left_normal(&self.graph, half.twin());
        on_edge + outwards * distance
    }

    /// A region and all that can be reached from it through regions that `admit` lets in. That is
    /// asked at every edge, and must refuse a region that it has seen.
    pub fn flood(&self, first: RegionId, mut admit: impl FnMut(RegionId) -> bool) -> Vec<RegionId> {
        let mut reached = vec![first];
        let mut visited = 0;
        while let Some(&region) = reached.get(visited) {
            visited += 1;
            let neighbours = self.regions[region].half_edges.iter().filter_map(|&h| self.across(h));
            reached.extend(neighbours.filter(|&neighbour| admit(neighbour)));
        }
        reached
    }

    /// A few points well inside a region: about half way across it from its longest edges.
    pub fn interior_points(&self, region: RegionId) -> impl Iterator<Item = Vec2> + '_ {
        let half_edges = &self.regions[region].half_edges;
        let mut longest = half_edges.clone();
        largest_first(&mut longest, |&half| self.graph.edge(half).curve.length());
        longest.into_iter().take(REGION_SAMPLES).filter_map(move |half| {
            let (on_edge, inwards) = left_normal(&self.graph, half);
            let width = self.distance_to_border(half_edges, on_edge, inwards)?;
            Some(on_edge + inwards * (width * INTO_REGION))
        })
    }

    /// How far a ray from a point of a border goes before it meets that border again.
    fn distance_to_border(&self, border: &[HalfEdge], from: Vec2, direction: Vec2) -> Option<f64> {
        let tolerance = self.graph.tolerance;
        let mut nearest: Option<f64> = None;
        for &half in border {
            let curve = self.graph.edge(half).curve;
            for hit in Line(from, direction).meet(curve.carrier, 0.0) {
                let distance = (hit - from).dot(direction);
                if curve.spans(hit, tolerance) && distance > LEAST_REGION_WIDTH * tolerance {
                    nearest = Some(nearest.map_or(distance, |known| known.min(distance)));
                }
            }
        }
        nearest
    }

    /// The half-edges round a selection of regions, which has them on its left.
    pub fn border(&self, selection: &[RegionId]) -> Vec<HalfEdge> {
        let mut selected = vec![false; self.regions.len()];
        selection.iter().for_each(|region| selected[region.0] = true);
        let all = selection.iter().flat_map(|&region| &self.regions[region].half_edges).copied();
        all.filter(|&half| !self.across(half).is_some_and(|other| selected[other.0])).collect()
    }
}

/// A point near the middle of a half-edge, and the direction from there into its region.
fn left_normal(graph: &PlanarGraph, half: HalfEdge) -> (Vec2, Vec2) {
    let curve = graph.edge(half).curve;
    let point = curve.at(ALONG_EDGE);
    let left = match curve.carrier {
        Line(_, direction) => direction.perp(),
        Circle(centre, radius) => (centre - point) / radius,
    };
    (point, if half.is_forward() { left } else { -left })
}

/// The cycles that come of always turning as far left as possible. Each half-edge is in one.
fn cycles(graph: &PlanarGraph) -> Vec<Vec<HalfEdge>> {
    let next = successors(graph);
    let mut seen = vec![false; next.len()];
    let mut cycles = Vec::new();
    for mut half in graph.half_edges() {
        let mut cycle = Vec::new();
        while !seen[half.0] {
            seen[half.0] = true;
            cycle.push(half);
            half = next[half.0];
        }
        if !cycle.is_empty() {
            cycles.push(cycle);
        }
    }
    cycles
}

/// For each half-edge, the one that follows it round its region.
fn successors(graph: &PlanarGraph) -> Vec<HalfEdge> {
    let mut leaving = vec![Vec::new(); graph.vertices.len()];
    for half in graph.half_edges() {
        leaving[graph.start(half)].push(half);
    }
    let mut next = vec![HalfEdge(0); 2 * graph.edges.len()];
    for (&vertex, leaving) in graph.vertices.iter().zip(leaving) {
        // Directions are compared at one distance from the vertex, where tangent edges have parted.
        let mut step = f64::MAX;
        for &half in &leaving {
            let curve = graph.edge(half).curve;
            step = step.min(curve.length() * BEARING_SHARE).min(curve.speed() * BEARING_ANGLE);
        }
        let mut fan: Vec<(f64, HalfEdge)> = Vec::new();
        for half in leaving {
            let curve = graph.edge(half).curve;
            let [from, to] = graph.range(half);
            let ahead = point_on(curve.carrier, from + (step / curve.speed()).copysign(to - from));
            fan.push(((ahead - vertex).to_angle(), half));
        }
        fan.order_by(|a, b| a.0.total_cmp(&b.0));

        // What arrives along one edge leaves along the next one clockwise.
        for (i, &(_, half)) in fan.iter().enumerate() {
            next[half.twin().0] = fan[(i + fan.len() - 1) % fan.len()].1;
        }
    }
    next
}

/// Whether a point is inside a cycle, by the even-odd rule. A horizontal ray is tested against the
/// polygon of the chords, and lying between an arc and its chord then reverses the answer.
fn encloses(graph: &PlanarGraph, cycle: &[HalfEdge], point: Vec2) -> bool {
    let mut inside = false;
    for &half in cycle {
        // An anticlockwise arc bulges to the right of its chord.
        let [a, b] = graph.chord(if half.is_forward() { half } else { half.twin() });
        let to_the_right = (b - a).perp_dot(point - a) < 0.0;
        let crosses_chord = (a.y <= point.y) != (b.y <= point.y) && to_the_right == (b.y < a.y);
        let in_segment = match graph.edge(half).curve.carrier {
            Circle(centre, radius) => to_the_right && centre.distance(point) < radius,
            Line(..) => false,
        };
        inside ^= crosses_chord != in_segment;
    }
    inside
}
