//! Cuts strokes where they meet, into edges that share vertices.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::geometry::{Bvh, Vec2};
use crate::recognition::profiles::sketch::segment::{
    Carrier, Stroke, Window, distance, flat_bounds, holds, joined, overlap, parameter,
};

pub struct Edge {
    pub stroke: Stroke,
    pub ends: [usize; 2],
    /// The number of the first stroke on its carrier.
    pub track: usize,
}

#[derive(Default)]
pub struct Network {
    pub vertices: Vec<Vec2>,
    pub edges: Vec<Edge>,
    tolerance: f64,
    grid: FxHashMap<[i64; 2], SmallVec<[usize; 2]>>,
}

/// The strokes in a window, joined where they overlap, each with its track. Where carriers agree,
/// the earliest is kept.
fn runs(strokes: &[Stroke], window: Window, tolerance: f64) -> Vec<(usize, Stroke)> {
    let mut tracks: Vec<(usize, Stroke, Vec<[f64; 2]>)> = Vec::new();
    for (number, stroke) in strokes.iter().enumerate() {
        if stroke.length() > tolerance && overlap(stroke.window(), window, tolerance) {
            let known = tracks
                .iter_mut()
                .find_map(|track| Some((stroke.on(track.1.carrier, tolerance)?, &mut track.2)));
            match known {
                Some((stroke, ranges)) => ranges.push(stroke.range),
                None => tracks.push((number, *stroke, vec![stroke.range])),
            }
        }
    }
    let mut runs = Vec::new();
    for (number, stroke, ranges) in tracks {
        let round = matches!(stroke.carrier, Carrier::Circle(..));
        let ranges = joined(ranges, round, 2.0 * tolerance / stroke.pace());
        runs.extend(ranges.into_iter().map(|range| (number, Stroke { range, ..stroke })));
    }
    runs
}

/// Where two strokes meet. Tangent ones stay together for a while, so an end of one that lies on
/// the other stands for any crossing in that stretch.
fn meetings(a: &Stroke, b: &Stroke, tolerance: f64) -> SmallVec<[Vec2; 4]> {
    let reach = 2.0 * tolerance;
    let near = |stroke: &Stroke, point: Vec2| distance(stroke.carrier, point) <= reach;
    let mut points: SmallVec<[Vec2; 4]> = SmallVec::new();
    for (own, other) in [(a, b), (b, a)] {
        let ends = own.ends().into_iter().filter(|_| !is_closed(own));
        points.extend(ends.filter(|&end| near(other, end) && other.spans(end, reach)));
    }
    let touches = points.len();
    for point in a.carrier.meet(b.carrier, tolerance) {
        let stands_for = |touch: &Vec2| [a, b].iter().all(|s| near(s, touch.midpoint(point)));
        if a.spans(point, tolerance)
            && b.spans(point, tolerance)
            && !points[..touches].iter().any(stands_for)
        {
            points.push(point);
        }
    }
    points
}

fn is_closed(stroke: &Stroke) -> bool {
    let round = matches!(stroke.carrier, Carrier::Circle(..));
    round && stroke.range[1] >= stroke.range[0] + TAU
}

impl Network {
    pub fn new(strokes: &[Stroke], window: Window, tolerance: f64) -> Self {
        let runs = runs(strokes, window, tolerance);
        let mut network = Self { tolerance, ..Self::default() };
        let boxes: Vec<_> =
            runs.iter().map(|run| flat_bounds(run.1.window()).grown(2.0 * tolerance)).collect();
        let index = Bvh::new(boxes.iter().copied());
        let mut cuts: Vec<Vec<usize>> = vec![Vec::new(); runs.len()];
        for (i, (track, stroke)) in runs.iter().enumerate() {
            for j in index.near(&boxes[i]).filter(|&j| j > i && runs[j].0 != *track) {
                for point in meetings(stroke, &runs[j].1, tolerance) {
                    let vertex = network.vertex(point);
                    cuts[i].push(vertex);
                    cuts[j].push(vertex);
                }
            }
        }
        for ((track, stroke), cuts) in runs.into_iter().zip(cuts) {
            network.divide(track, stroke, cuts);
        }
        network.edges.retain(|edge| holds(window, edge.stroke.at(0.5), 2.0 * tolerance));
        let mut middles: FxHashMap<[usize; 2], SmallVec<[Vec2; 2]>> = FxHashMap::default();
        network.edges.retain(|Edge { stroke, ends: [a, b], .. }| {
            let (known, middle) =
                (middles.entry([*a.min(b), *a.max(b)]).or_default(), stroke.at(0.5));
            let is_new = known.iter().all(|other| other.distance(middle) > 4.0 * tolerance);
            known.push(middle);
            is_new
        });
        network
    }

    fn vertex(&mut self, point: Vec2) -> usize {
        let reach = 3.0 * self.tolerance;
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

    /// Adds the edges between the vertices on a stroke. Its loose ends bound nothing.
    fn divide(&mut self, track: usize, stroke: Stroke, mut cuts: Vec<usize>) {
        cuts.sort_unstable();
        cuts.dedup();
        let (closed, [from, to]) = (is_closed(&stroke), stroke.range);
        if closed && cuts.len() < 2 {
            let start =
                cuts.first().map_or(0.0, |&cut| parameter(stroke.carrier, self.vertices[cut]));
            let whole = Stroke { range: [start, start + TAU], ..stroke };
            let more = [0.5, 0.0].map(|share| whole.at(share));
            let needed = 2 - cuts.len();
            cuts.extend(more[..needed].iter().map(|&point| self.vertex(point)));
        }
        let place = |cut: usize| {
            let t = parameter(stroke.carrier, self.vertices[cut]);
            let start = (from + to - TAU) / 2.0;
            match stroke.carrier {
                Carrier::Circle(..) => (start + (t - start).rem_euclid(TAU), cut),
                Carrier::Line(..) => (t, cut),
            }
        };
        let mut stops: Vec<(f64, usize)> = cuts.into_iter().map(place).collect();
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        let again = stops.first().filter(|_| closed).map(|first| (first.0 + TAU, first.1));
        stops.extend(again);
        for pair in stops.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
            let stroke = Stroke { range: [pair[0].0, pair[1].0], ..stroke };
            self.edges.push(Edge { stroke, ends: [pair[0].1, pair[1].1], track });
        }
    }
}
