//! The tiles into which a network divides the plane, and the outline of any set of them.
//!
//! Each edge has two *sides*, numbered twice its own number and one more. The even side runs the
//! way of the edge, and each has its tile on its left.

use std::f64::consts::PI;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::geometry::{Corner, Profile, Vec2, tolerance};
use crate::recognition::profiles::sketch::planar_graph::Network;
use crate::recognition::profiles::sketch::segment::{
    Carrier, Stroke, Window, distance, foot, holds, point_on, window_of,
};
use crate::recognition::target::largest_first;

/// How many points of a tile say what it holds.
const PROBES: usize = 4;

pub struct Tile {
    /// Those of its outline, and then those of its holes.
    pub sides: Vec<usize>,
    rim: usize,
    area: f64,
    window: Window,
}

pub struct Tiling {
    pub network: Network,
    /// The smallest first.
    pub tiles: Vec<Tile>,
    /// The tile of each side; none outside everything.
    pub left: Vec<Option<usize>>,
    tolerance: f64,
}

/// Sides that follow each other on one carrier. The range falls if they run against it.
struct Stretch {
    track: usize,
    carrier: Carrier,
    start: Vec2,
    range: [f64; 2],
}

impl Network {
    fn start(&self, side: usize) -> usize {
        self.edges[side / 2].ends[side % 2]
    }

    fn range(&self, side: usize) -> [f64; 2] {
        let range = self.edges[side / 2].stroke.range;
        [range[side % 2], range[1 - side % 2]]
    }

    fn chord(&self, side: usize) -> [Vec2; 2] {
        [side, side ^ 1].map(|side| self.vertices[self.start(side)])
    }

    /// A point of a side, and the direction from there into its tile.
    fn leftwards(&self, side: usize) -> (Vec2, Vec2) {
        let stroke = self.edges[side / 2].stroke;
        let from = stroke.at(0.463);
        let left = match stroke.carrier {
            Carrier::Line(_, direction) => direction.perp(),
            Carrier::Circle(centre, radius) => (centre - from) / radius,
        };
        (from, if side.is_multiple_of(2) { left } else { -left })
    }

    /// The side that follows each round its tile. Directions are compared at a distance from the
    /// vertex, where tangent edges have parted.
    fn successors(&self) -> Vec<usize> {
        let mut leaving = vec![Vec::new(); self.vertices.len()];
        (0..2 * self.edges.len()).for_each(|side| leaving[self.start(side)].push(side));
        let mut next = vec![0; 2 * self.edges.len()];
        for (vertex, sides) in leaving.iter().enumerate() {
            let stroke = |side: usize| self.edges[side / 2].stroke;
            let step = |&side: &usize| (stroke(side).length() * 0.7).min(stroke(side).pace() * 0.5);
            let step = sides.iter().map(step).fold(f64::MAX, f64::min);
            let bearing = |&side: &usize| {
                let [from, to] = self.range(side);
                let t = from + (step / stroke(side).pace()).copysign(to - from);
                ((point_on(stroke(side).carrier, t) - self.vertices[vertex]).to_angle(), side)
            };
            let mut fan: Vec<(f64, usize)> = sides.iter().map(bearing).collect();
            fan.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (i, &(_, side)) in fan.iter().enumerate() {
                next[side ^ 1] = fan[(i + fan.len() - 1) % fan.len()].1;
            }
        }
        next
    }

    fn area(&self, sides: &[usize]) -> f64 {
        let origin = self.chord(sides[0])[0];
        let share = |&side: &usize| {
            let ([a, b], [from, to]) = (self.chord(side), self.range(side));
            let cap = match self.edges[side / 2].stroke.carrier {
                Carrier::Circle(_, radius) => radius * radius * (to - from - (to - from).sin()),
                Carrier::Line(..) => 0.0,
            };
            (a - origin).perp_dot(b - origin) + cap
        };
        sides.iter().map(share).sum::<f64>() / 2.0
    }

    fn encloses(&self, sides: &[usize], point: Vec2) -> bool {
        let flips = |&&side: &&usize| {
            let [a, b] = self.chord(side & !1);
            let to_the_right = (b - a).perp_dot(point - a) < 0.0;
            let crossed = (a.y <= point.y) != (b.y <= point.y) && to_the_right == (b.y < a.y);
            let in_cap = matches!(self.edges[side / 2].stroke.carrier,
                Carrier::Circle(centre, radius) if to_the_right && centre.distance(point) < radius);
            crossed != in_cap
        };
        sides.iter().filter(flips).count() % 2 == 1
    }
}

impl Tiling {
    pub fn new(strokes: &[Stroke], window: Window, tolerance: f64) -> Self {
        let network = Network::new(strokes, window, tolerance);
        let next = network.successors();
        let (mut seen, mut tiles, mut holes) = (vec![false; next.len()], Vec::new(), Vec::new());
        for first in 0..next.len() {
            let cycle = std::iter::successors(Some(first), |&side| Some(next[side]));
            let sides: Vec<usize> =
                cycle.take_while(|&side| !std::mem::replace(&mut seen[side], true)).collect();
            let area = if sides.is_empty() { continue } else { network.area(&sides) };
            if area > tolerance * tolerance {
                let corners = sides.iter().flat_map(|side| network.edges[side / 2].stroke.window());
                tiles.push(Tile { window: window_of(corners), rim: sides.len(), sides, area });
            } else {
                holes.push(sides);
            }
        }
        tiles.sort_by(|a: &Tile, b| a.area.total_cmp(&b.area));
        let mut linked = UnionFind::new(network.vertices.len());
        network.edges.iter().for_each(|edge| _ = linked.union(edge.ends[0], edge.ends[1]));
        for hole in holes {
            let vertex = network.start(hole[0]);
            // The vertices of concentric circles lie on each other's chords, where nothing is sure.
            let (from, way) = network.leftwards(hole[0]);
            let point = from + way * tolerance;
            let around = tiles.iter_mut().find(|tile| {
                holds(tile.window, point, 0.0)
                    && !linked.equiv(vertex, network.start(tile.sides[0]))
                    && network.encloses(&tile.sides[..tile.rim], point)
            });
            if let Some(tile) = around {
                tile.sides.extend(hole);
            }
        }
        let mut left = vec![None; next.len()];
        for (number, tile) in tiles.iter().enumerate() {
            tile.sides.iter().for_each(|&side| left[side] = Some(number));
        }
        Self { network, tiles, left, tolerance }
    }

    pub fn locate(&self, point: Vec2) -> Option<usize> {
        self.tiles.iter().position(|tile| {
            holds(tile.window, point, 0.0) && self.network.encloses(&tile.sides[..tile.rim], point)
        })
    }

    /// A few points well inside a tile: half way across it from its longest sides.
    pub fn probes(&self, tile: usize) -> impl Iterator<Item = Vec2> + '_ {
        let stroke = |side: usize| self.network.edges[side / 2].stroke;
        let sides = &self.tiles[tile].sides;
        let mut longest = sides.clone();
        largest_first(&mut longest, |&side| stroke(side).length());
        longest.into_iter().take(PROBES).filter_map(move |side| {
            let (from, way) = self.network.leftwards(side);
            let hits = sides.iter().flat_map(|&other| {
                let points = Carrier::Line(from, way).meet(stroke(other).carrier, 0.0).into_iter();
                points.filter(move |&point| stroke(other).spans(point, self.tolerance))
            });
            let ahead =
                hits.map(|hit| (hit - from).dot(way)).filter(|&far| far > self.tolerance / 4.0);
            ahead.min_by(f64::total_cmp).map(|far| from + way * (far * 0.437))
        })
    }

    /// A point at a distance to the left of a side.
    pub fn beside(&self, side: usize, distance: f64) -> Vec2 {
        let (from, way) = self.network.leftwards(side);
        from + way * distance
    }

    /// The sides round a set of tiles.
    pub fn border(&self, tiles: &[usize]) -> Vec<usize> {
        let mut inside = vec![false; self.tiles.len()];
        tiles.iter().for_each(|&tile| inside[tile] = true);
        let sides = tiles.iter().flat_map(|&tile| &self.tiles[tile].sides).copied();
        sides.filter(|side| !self.left[side ^ 1].is_some_and(|other| inside[other])).collect()
    }

    /// The profile within a border, unless that touches itself.
    pub fn profile(&self, border: &[usize]) -> Option<Profile> {
        let network = &self.network;
        let mut leaving: FxHashMap<usize, usize> =
            border.iter().map(|&side| (network.start(side), side)).collect();
        if leaving.len() < border.len() {
            return None;
        }
        let mut loops = Vec::new();
        for &first in border {
            let (mut vertex, mut sides) = (network.start(first), Vec::new());
            while let Some(side) = leaving.remove(&vertex) {
                sides.push(side);
                vertex = network.start(side ^ 1);
            }
            if !sides.is_empty() {
                loops.push((network.area(&sides), self.corners(&self.stretches(sides))));
            }
        }
        loops.sort_by(|a, b| b.0.total_cmp(&a.0));
        Some(Profile { loops: loops.into_iter().map(|pair| pair.1).collect() })
    }

    fn stretches(&self, mut sides: Vec<usize>) -> Vec<Stretch> {
        let network = &self.network;
        let track = |side: usize| network.edges[side / 2].track;
        let bend = sides.windows(2).position(|pair| track(pair[0]) != track(pair[1]));
        sides.rotate_left(bend.map_or(0, |before| before + 1));
        let stretch = |run: &[usize]| {
            let from = network.range(run[0])[0];
            let length: f64 = run.iter().map(|&side| network.range(side)).map(|[a, b]| b - a).sum();
            Stretch {
                track: track(run[0]),
                carrier: network.edges[run[0] / 2].stroke.carrier,
                start: network.chord(run[0])[0],
                range: [from, from + length],
            }
        };
        sides.chunk_by(|&a, &b| track(a) == track(b)).map(stretch).collect()
    }

    /// The point nearest a vertex that is on both stretches, or else on the earlier track.
    fn joint(&self, before: &Stretch, after: &Stretch) -> Vec2 {
        let vertex = after.start;
        let first = if before.track < after.track { before.carrier } else { after.carrier };
        let on_first = foot(first, vertex);
        if [before, after].iter().all(|s| distance(s.carrier, on_first) < tolerance::ROUNDING) {
            return on_first;
        }
        let crossings = before.carrier.meet(after.carrier, tolerance::LENGTH / 10.0).into_iter();
        let reach = tolerance::WIDEST_SPREAD * self.tolerance;
        let near = crossings.filter(|point| point.distance(vertex) < reach);
        near.min_by(|a, b| a.distance(vertex).total_cmp(&b.distance(vertex))).unwrap_or(on_first)
    }

    fn corners(&self, stretches: &[Stretch]) -> Vec<Corner> {
        let count = stretches.len();
        let joints: Vec<Vec2> = (0..count)
            .map(|i| self.joint(&stretches[(i + count - 1) % count], &stretches[i]))
            .collect();
        let mut corners = Vec::new();
        for (i, &Stretch { carrier, range: [from, to], .. }) in stretches.iter().enumerate() {
            let (start, end) = (joints[i], joints[(i + 1) % count]);
            let at = |share: f64| point_on(carrier, from + (to - from) * share);
            let arc = |point: Vec2, middle: Vec2, end: Vec2| Corner {
                point,
                bulge: ((middle - point).angle_to(end - middle) / 2.0).tan(),
            };
            match carrier {
                Carrier::Line(..) => corners.push(Corner { point: start, bulge: 0.0 }),
                Carrier::Circle(..) if (to - from).abs() < 1.6 * PI => {
                    corners.push(arc(start, at(0.5), end))
                }
                Carrier::Circle(..) => {
                    corners.extend([arc(start, at(0.25), at(0.5)), arc(at(0.5), at(0.75), end)])
                }
            }
        }
        corners
    }
}
