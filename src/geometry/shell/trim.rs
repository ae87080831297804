//! A face as a region of its surface's parameter plane.
//!
//! The loops are traced into the chart, and straight pieces are added until the boundary winds
//! round nothing. After that no surface is special: a point is inside when the signed crossings
//! above it add up to one, and an integral over the face is one along the pieces (Green's theorem).

use std::sync::OnceLock;

use super::chart::Chart;
use super::limits::{CUT_PRECISION, FREEFORM_QUADRATURE, QUADRATURE, SHORTEST_POLE};
use super::pcurves::{Pcurve, trace};
use super::quadrature::{EIGHT, FOUR, gauss};
use super::{Coedge, Edge, Face};
use crate::geometry::limits::{AT_END, COUNT_SLACK};
use crate::geometry::{Bounds, Bvh, Surface, Vec2, tolerance};

#[derive(Debug)]
pub(super) struct Trim {
    pub chart: Chart,
    /// The region lies to their left. Those of the loops come first.
    pieces: Vec<Pcurve>,
    /// Where each loop's pieces end, and how far it winds.
    loops: Vec<(usize, Vec2)>,
    index: OnceLock<Bvh>,
}

impl Trim {
    pub fn of(face: &Face, edges: &[Edge]) -> Self {
        Self::in_chart(Chart::new(&face.surface), face, edges)
    }

    /// The same region, in a chart that need not have the surface's own parameters.
    pub fn clear_of_poles(face: &Face, edges: &[Edge]) -> Self {
        let chart = Chart::clear_of(&face.surface, face.coedges().map(|c| &edges[c.edge]));
        Self::in_chart(chart, face, edges)
    }

    pub fn in_chart(chart: Chart, face: &Face, edges: &[Edge]) -> Self {
        let mut trim = Self::enclosed(chart, face.reversed, edges, &face.loops);
        trim.complete(edges);
        trim
    }

    /// What the loops enclose, counted negative where it lies on their right. A loop that winds in
    /// u encloses what is below it.
    pub fn enclosed(
        chart: Chart,
        reversed: bool,
        edges: &[Edge],
        loops: impl IntoIterator<Item = impl AsRef<[Coedge]>>,
    ) -> Self {
        let mut trim =
            Self { chart, pieces: Vec::new(), loops: Vec::new(), index: OnceLock::new() };
        for coedges in loops {
            let coedges = coedges.as_ref().iter();
            let winding = if reversed {
                let back = coedges.rev().map(|c| Coedge { edge: c.edge, forward: !c.forward });
                trace(&trim.chart, edges, back, &mut trim.pieces)
            } else {
                trace(&trim.chart, edges, coedges.copied(), &mut trim.pieces)
            };
            trim.loops.push((trim.pieces.len(), winding));
        }
        let low = trim.chart.low;
        let mut total = 0.0;
        for &(end, winding) in trim.loops.iter().filter(|(_, winding)| *winding != Vec2::ZERO) {
            total += winding.x;
            if winding.y != 0.0 {
                let to = trim.pieces[end - 1].ends[1] - Vec2::X * winding.x;
                let from = to - Vec2::Y * winding.y;
                trim.pieces.push(Pcurve::straight(to, to.with_x(low.x)));
                trim.pieces.push(Pcurve::straight(from.with_x(low.x), from));
            }
        }
        if total.abs() > tolerance::PARAMETER {
            let floor = low.with_y(low.y.max(-2.0 * tolerance::LARGEST_LENGTH));
            trim.pieces.push(Pcurve::straight(floor, floor - Vec2::X * total));
        }
        trim
    }

    /// On a closed surface, adds the whole of it as often as leaves a region that fits on it.
    pub fn complete(&mut self, edges: &[Edge]) {
        if self.chart.is_closed() {
            let low = self.chart.low;
            let high = self.chart.high;
            let share = self.area(edges) / (high - low).element_product();
            // A seam alone encloses nothing, or everything, to within rounding.
            let times = (1.0 - share + 10.0 * tolerance::PARAMETER).floor();
            if times != 0.0 {
                let far = low.x + (high.x - low.x) * times;
                self.pieces.push(Pcurve::straight(low, low.with_x(far)));
                self.pieces.push(Pcurve::straight(high.with_x(far), high.with_x(low.x)));
            }
        }
    }

    /// How far the first loop's end lies from its start.
    pub fn winding(&self) -> Vec2 {
        self.loops.first().map_or(Vec2::ZERO, |first| first.1)
    }

    /// The pieces that come from the loops.
    pub fn boundary(&self) -> &[Pcurve] {
        &self.pieces[..self.loops.last().map_or(0, |last| last.0)]
    }

    /// A value of v near the face, from which to integrate.
    pub fn datum(&self) -> f64 {
        self.pieces.first().map_or(0.0, |piece| piece.ends[0].y)
    }

    /// The signed area in the parameter plane.
    pub fn area(&self, edges: &[Edge]) -> f64 {
        let datum = self.datum();
        let mut area = 0.0;
        self.integrate(edges, &mut |uv, weight| area += (uv.y - datum) * weight);
        area
    }

    /// Visits points and weights such that ∬ ∂F/∂v du dv is the weighted sum of F.
    pub fn integrate(&self, edges: &[Edge], visit: &mut dyn FnMut(Vec2, f64)) {
        let stride = self.chart.stride();
        for piece in &self.pieces {
            let [a, b] = piece.ends;
            match piece.curve {
                Some((edge, range)) => self.integrate_curve(&edges[edge], range, [a, b], 0, visit),
                None if (a.x - b.x).abs() < 0.01 * tolerance::PARAMETER => {}
                None => {
                    let parts = ((b - a).abs() / stride).max_element() - COUNT_SLACK;
                    let mut from = 0.0;
                    for to in self.chart.joints(a.x, b.x).into_iter().chain([1.0]) {
                        gauss(EIGHT, [from, to], parts * (to - from), |s, w| {
                            visit(a.lerp(b, s), (a.x - b.x) * w)
                        });
                        from = to;
                    }
                }
            }
        }
    }

    fn integrate_curve(
        &self,
        edge: &Edge,
        [from, to]: [f64; 2],
        [a, b]: [Vec2; 2],
        depth: u32,
        visit: &mut dyn FnMut(Vec2, f64),
    ) {
        let freeform = matches!(self.chart.surface, Surface::Freeform(_));
        let inner = |share: &f64| (0.002..0.998).contains(share);
        if let Some(share) = self.chart.joints(a.x, b.x).into_iter().find(inner)
            && depth < 4
            && let cut = self.chart.sample(edge, from + (to - from) * share, Some(a.lerp(b, share)))
            && cut.pole.is_none()
        {
            self.integrate_curve(edge, [from, cut.t], [a, cut.uv], depth + 1, visit);
            return self.integrate_curve(edge, [cut.t, to], [cut.uv, b], depth + 1, visit);
        }
        let mut nodes = [(Vec2::ZERO, 0.0); 8];
        let mut count = 0;
        gauss(if freeform { FOUR } else { EIGHT }, [0.0, 1.0], 1.0, |share, weight| {
            let at = self.chart.sample(edge, from + (to - from) * share, Some(a.lerp(b, share)));
            let slope = if at.pole.is_some() { 0.0 } else { at.slope.x };
            nodes[count] = (at.uv, slope * (from - to) * weight);
            count += 1;
        });
        // The weights should add up to the known change of u, which measures the rule's error.
        let missed = a.x - b.x - nodes.iter().map(|node| node.1).sum::<f64>();
        let (allowed, deepest) = if freeform {
            (FREEFORM_QUADRATURE.0 * self.chart.stride().x, FREEFORM_QUADRATURE.1)
        } else {
            QUADRATURE
        };
        if missed.abs() > allowed
            && depth < deepest
            && let middle = self.chart.sample(edge, from.midpoint(to), Some(a.midpoint(b)))
            && middle.pole.is_none()
        {
            self.integrate_curve(edge, [from, middle.t], [a, middle.uv], depth + 1, visit);
            self.integrate_curve(edge, [middle.t, to], [middle.uv, b], depth + 1, visit);
        } else {
            nodes[..count]
                .iter()
                .for_each(|&(uv, weight)| visit(uv, weight + missed / count as f64));
        }
    }

    pub fn contains(&self, edges: &[Edge], uv: Vec2) -> bool {
        self.count(edges, uv) > 0
    }

    /// How many times the region covers a point.
    pub fn count(&self, edges: &[Edge], mut uv: Vec2) -> i32 {
        // Keep off the chart's sides, and off the rounding gap at which a winding loop closes.
        let margin = 13.7 * tolerance::PARAMETER;
        for axis in 0..2 {
            uv[axis] = match self.chart.periods[axis] {
                Some(_) => uv[axis] + margin,
                None => {
                    let inset = AT_END * self.chart.stride()[axis].min(1.0);
                    uv[axis].max(self.chart.low[axis] + inset).min(self.chart.high[axis] - inset)
                }
            };
        }
        let laps = |low: f64, high: f64| {
            let period = self.chart.periods[0];
            let lap = |u: f64| period.map_or(0.0, |period| (u - uv.x) / period);
            (lap(low).ceil() as i32..=lap(high).floor() as i32)
                .map(move |lap| uv + Vec2::X * (f64::from(lap) * period.unwrap_or(0.0)))
        };
        if self.pieces.len() <= 24 {
            let over = |piece: &Pcurve| -> i32 {
                let [a, b] = piece.ends.map(|end| end.x);
                let laps = laps(a.min(b) - margin, a.max(b) + margin);
                laps.map(|uv| self.crossing(edges, piece, uv)).sum()
            };
            return self.pieces.iter().map(over).sum();
        }
        let index = self.index.get_or_init(|| self.shadows());
        let over = |uv: Vec2| -> i32 {
            let pieces = index.near(&Bounds::of([uv.extend(0.0)]));
            pieces.map(|piece| self.crossing(edges, &self.pieces[piece], uv)).sum()
        };
        laps(index.bounds().min.x, index.bounds().max.x).map(over).sum()
    }

    /// For each piece, the points whose count it can change. Below a loop that does not wind, its
    /// crossings cancel, so a point never looks at the far holes of a plate.
    fn shadows(&self) -> Bvh {
        let reach = 4.0 * tolerance::LARGEST_LENGTH;
        let mut start = 0;
        let mut shadows = Vec::with_capacity(self.pieces.len());
        for &(end, winding) in self.loops.iter().chain([&(self.pieces.len(), Vec2::ONE)]) {
            let pieces = &self.pieces[std::mem::replace(&mut start, end)..end];
            let lowest = pieces.iter().map(|piece| piece.ends[0].y).fold(reach, f64::min);
            shadows.extend(pieces.iter().map(|piece| {
                let mut shadow = Bounds::of(piece.ends.map(|end| end.extend(0.0)));
                shadow.min.y = if winding == Vec2::ZERO { lowest } else { -reach };
                if self.chart.periods[1].is_some() {
                    shadow.min.y = -reach;
                    shadow.max.y = reach;
                }
                shadow
            }));
        }
        Bvh::new(shadows)
    }

    /// What a piece adds to the count at `uv`.
    fn crossing(&self, edges: &[Edge], piece: &Pcurve, uv: Vec2) -> i32 {
        let above = |v: f64| match self.chart.periods[1] {
            Some(period) => ((v - uv.y) / period).ceil() as i32,
            None => i32::from(v > uv.y),
        };
        let crossings = self.cut(edges, piece, uv.x, |a, b| above(a) == above(b)).map_or(0, above);
        if piece.ends[0].x <= uv.x { -crossings } else { crossings }
    }

    /// The v at which a piece passes `u`, narrowed down until `enough` accepts the bracket.
    fn cut(
        &self,
        edges: &[Edge],
        piece: &Pcurve,
        u: f64,
        enough: impl Fn(f64, f64) -> bool,
    ) -> Option<f64> {
        let [mut a, mut b] = piece.ends;
        let rightwards = a.x <= u;
        if rightwards == (b.x <= u) {
            return None;
        }
        if let Some((edge, [mut from, mut to])) = piece.curve {
            for _ in 0..44 {
                if enough(a.y, b.y) {
                    break;
                }
                let cut = self.chart.sample(&edges[edge], from.midpoint(to), Some(a.midpoint(b)));
                if (cut.uv.x <= u) == rightwards {
                    a = cut.uv;
                    from = cut.t;
                } else {
                    b = cut.uv;
                    to = cut.t;
                }
            }
        }
        Some(a.y + (b.y - a.y) * (u - a.x) / (b.x - a.x))
    }

    /// Nearly the values of v at which the loops pass `u`.
    pub fn cuts(&self, edges: &[Edge], u: f64) -> impl Iterator<Item = f64> {
        self.boundary().iter().filter_map(move |piece| {
            let [a, b] = piece.ends;
            let u = u + self.chart.shift(Vec2::X * u, a.midpoint(b)).x;
            self.cut(edges, piece, u, |from, to| {
                (to - from).abs() <= CUT_PRECISION * (b.y - a.y).abs() + tolerance::PARAMETER
            })
        })
    }

    /// The lowest and highest corners of the region; a whole period where it goes all the way round.
    pub fn bounds(&self, edges: &[Edge]) -> [Vec2; 2] {
        let [u, v] = [0, 1].map(|axis| self.range(edges, axis));
        [Vec2::new(u[0], v[0]), Vec2::new(u[1], v[1])]
    }

    fn range(&self, edges: &[Edge], axis: usize) -> [f64; 2] {
        let low = self.chart.low[axis];
        let high = self.chart.high[axis];
        let Some(first) = self.boundary().first() else { return [low, high] };
        // A line that no piece meets is wholly inside or wholly outside.
        let inside = |from: f64, to: f64| {
            let mut probe = first.ends[0].lerp(first.ends[1], 0.382);
            probe[axis] = from.midpoint(to);
            self.contains(edges, probe)
        };
        let spans = self.boundary().iter().filter(|piece| !self.is_pole(piece)).map(|piece| {
            let [a, b] = piece.ends.map(|end| end[axis]);
            [a.min(b), a.max(b)]
        });
        let Some(period) = self.chart.periods[axis] else {
            let [from, to] = spans.fold([high, low], |all, s| [all[0].min(s[0]), all[1].max(s[1])]);
            let open = |a: f64, b: f64| (b - a).is_finite() && b > a && inside(a, b);
            return [
                if open(low, from) { low } else { from },
                if open(to, high) { high } else { to },
            ];
        };
        let lap = |s: [f64; 2]| s.map(|end| end - ((s[0] - low) / period).floor() * period);
        let mut spans: Vec<_> = spans.map(lap).collect();
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let mut covered = spans.iter().map(|span| span[1] - period).fold(f64::MIN, f64::max);
        for span in &spans {
            if span[0] - covered > AT_END * period && !inside(covered, span[0]) {
                return [span[0], covered + period];
            }
            covered = covered.max(span[1]);
        }
        [low, high]
    }

    /// Whether a piece runs along a side of the chart that is a single point.
    fn is_pole(&self, piece: &Pcurve) -> bool {
        let [a, b] = piece.ends;
        let at = |share: f64| self.chart.point(a.lerp(b, share));
        piece.curve.is_none()
            && self.chart.low.y.is_finite()
            && (a - b).abs().cmpgt(self.chart.stride() * SHORTEST_POLE).any()
            && [0.37, 1.0].iter().all(|&s| at(s).distance(at(0.0)) < tolerance::SMALLEST_LENGTH)
    }
}
