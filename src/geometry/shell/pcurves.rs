//! Loops traced into the parameter plane, as unbroken chains of monotone pieces.

use smallvec::SmallVec;

use super::chart::{Chart, ChartSample};
use super::{Coedge, Edge};
use crate::geometry::{Curve, Surface, Vec2, tolerance};

/// A stretch of boundary along which neither parameter turns back.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pcurve {
    pub ends: [Vec2; 2],
    /// The edge and its parameters at the ends, unless the piece is straight in the chart.
    pub curve: Option<(usize, [f64; 2])>,
}

impl Pcurve {
    pub fn straight(from: Vec2, to: Vec2) -> Self {
        Self { ends: [from, to], curve: None }
    }
}

/// Appends a loop's pieces and answers how far its end lies from its start: whole periods, where it
/// winds. Gaps between edges, and the sides of the chart that are poles, become straight pieces.
pub(super) fn trace(
    chart: &Chart,
    edges: &[Edge],
    coedges: impl Iterator<Item = Coedge>,
    pieces: &mut Vec<Pcurve>,
) -> Vec2 {
    let first = pieces.len();
    let mut builder = PcurveBuilder { chart, pieces, cursor: None };
    for coedge in coedges {
        builder.follow(coedge, edges);
    }
    let Some(end) = builder.cursor else { return Vec2::ZERO };
    let start = pieces[first].ends[0];
    let winding = chart.shift(start, end);
    match pieces.last_mut() {
        Some(last) if end.abs_diff_eq(start + winding, tolerance::PARAMETER) => {
            last.ends[1] = start + winding;
        }
        _ => pieces.push(Pcurve::straight(end, start + winding)),
    }
    winding
}

/// Whether an edge is a straight line in the chart, run at a steady speed.
fn is_straight(chart: &Chart, curve: &Curve) -> bool {
    let small = |length: f64| length.abs() <= tolerance::LENGTH;
    match (&chart.surface, curve) {
        (
            Surface::Plane { .. } | Surface::Cylinder { .. } | Surface::Cone { .. },
            Curve::Line { .. },
        ) => true,
        (Surface::Plane { .. }, _) => false,
        (surface, Curve::Circle { frame: circle, radius }) => {
            surface.frame().is_some_and(|frame| {
                let centre = frame.local_point(circle.origin);
                let axis = frame.local_vector(circle.z);
                let off_axis = centre.truncate().length();
                let meridian = matches!(*surface, Surface::Torus { major, .. }
                if chart.periods[1].is_some() && small(off_axis - major) && small(centre.z)
                    && small(axis.z * radius) && small(axis.dot(centre)));
                meridian || small(off_axis) && small(axis.truncate().length() * radius)
            })
        }
        _ => false,
    }
}

struct PcurveBuilder<'a> {
    chart: &'a Chart,
    pieces: &'a mut Vec<Pcurve>,
    cursor: Option<Vec2>,
}

impl PcurveBuilder<'_> {
    fn push(&mut self, mut piece: Pcurve) {
        if let Some(cursor) = self.cursor {
            let shift = self.chart.shift(piece.ends[0], cursor);
            piece.ends = piece.ends.map(|end| end + shift);
            if piece.ends[0].abs_diff_eq(cursor, tolerance::PARAMETER) {
                piece.ends[0] = cursor;
            } else {
                self.pieces.push(Pcurve::straight(cursor, piece.ends[0]));
            }
        }
        self.cursor = Some(piece.ends[1]);
        self.pieces.push(piece);
    }

    fn follow(&mut self, coedge: Coedge, edges: &[Edge]) {
        let edge = &edges[coedge.edge];
        let [from, to] = coedge.range(edges);
        if is_straight(self.chart, &edge.curve) {
            let middle = self.chart.sample(edge, from.midpoint(to), None);
            let half = if middle.pole.is_some() { 0.0 } else { (to - from) / 2.0 } * middle.slope;
            return self.push(Pcurve::straight(middle.uv - half, middle.uv + half));
        }
        let mut breaks: SmallVec<[f64; 8]> = match (&self.chart.surface, edge.curve.conic()) {
            (Surface::Plane { frame }, Some(_)) => {
                let turns = [frame.x, frame.y].map(|axis| edge.curve.turns(edge.range, axis));
                turns.into_iter().flatten().chain(edge.range).collect()
            }
            _ => edge.curve.breaks(edge.range).into(),
        };
        breaks.sort_by(|a, b| if coedge.forward { a.total_cmp(b) } else { b.total_cmp(a) });
        let mut last = self.chart.sample(edge, from, self.cursor);
        for &t in &breaks[1..] {
            let next = self.chart.sample(edge, t, Some(last.uv));
            self.divide((coedge.edge, edge), last, next, 0);
            last = next;
        }
    }

    /// Halves a stretch until it is short, then cuts it where a parameter turns back.
    fn divide(
        &mut self,
        on @ (index, edge): (usize, &Edge),
        from: ChartSample,
        to: ChartSample,
        depth: u32,
    ) {
        let a = self.chart.leaving(edge, from, &to);
        let mut b = self.chart.leaving(edge, to, &from);
        b.uv += self.chart.shift(b.uv, a.uv);
        let between_poles = from.pole.is_some() && to.pole.is_some();
        if depth >= 30 || between_poles && depth > 0 {
            return self.push(Pcurve::straight(a.uv, b.uv));
        }
        let step = b.uv - a.uv;
        let reach = (a.slope.abs().max(b.slope.abs()) * (b.t - a.t).abs()).max(step.abs());
        // Slopes run wild where a freeform surface is pinched, so they count only at first.
        let long = if depth < 4 { reach } else { step.abs() }.cmpgt(self.chart.stride()).any();
        let cut = if long || between_poles {
            Some(self.chart.sample(edge, a.t.midpoint(b.t), Some(a.uv.midpoint(b.uv))))
        } else {
            (0..2).filter(|_| depth < 12).find_map(|axis| self.turn(edge, a, b, axis))
        };
        match cut {
            Some(cut) => {
                self.divide(on, from, cut, depth + 1);
                self.divide(on, cut, to, depth + 1);
            }
            None => self.push(Pcurve { ends: [a.uv, b.uv], curve: Some((index, [a.t, b.t])) }),
        }
    }

    /// The point between two samples at which a parameter turns back, if it does so noticeably.
    fn turn(
        &self,
        edge: &Edge,
        mut a: ChartSample,
        mut b: ChartSample,
        axis: usize,
    ) -> Option<ChartSample> {
        let mut found = None;
        for _ in 0..12 {
            let p = a.slope[axis];
            let q = b.slope[axis];
            let overshoot = p.abs().min(q.abs()).powi(2) / (p - q).abs() * (b.t - a.t).abs();
            if p * q >= 0.0 || overshoot < 100.0 * tolerance::PARAMETER {
                break;
            }
            let cut = self.chart.sample(edge, a.t + (b.t - a.t) * p / (p - q), Some(a.uv));
            *(if cut.slope[axis] * p > 0.0 { &mut a } else { &mut b }) = cut;
            found = Some(cut);
        }
        found.map(|mut cut| {
            cut.slope[axis] = 0.0;
            cut
        })
    }
}
