//! Where a face's loops cross a meridian or a parallel of its surface of revolution.

use std::f64::consts::{PI, TAU};

use super::limits::{
    EDGE_SAMPLES, MOST_EDGE_SAMPLES, MOST_HALVINGS, SHORT_OF_POLE, WIDEST_SAMPLE_STEP,
};
use crate::geometry::tolerance::LENGTH;
use crate::geometry::{Coedge, Curve, Edge, Face, Surface, Vec2};
use crate::ordering::Orderable;

/// A face's loops as polygons in its surface's parameters, with angles that run on past a turn.
pub struct UvLoops<'a> {
    face: &'a Face,
    edges: &'a [Edge],
    loops: Vec<Vec<LoopSample>>,
}

#[derive(Clone, Copy)]
struct LoopSample {
    coedge: Coedge,
    t: f64,
    uv: Vec2,
    /// Whether the coedge starts here.
    corner: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub coedge: Coedge,
    pub t: f64,
    /// The loop, by its index in the face.
    pub circuit: usize,
    /// The parameter that varies along the line.
    pub along: f64,
    /// Whether the face begins here, for one who follows the line.
    pub enters: bool,
}

/// The angle from `from` to `to`, the short way round.
fn turn(from: f64, to: f64) -> f64 {
    (to - from + PI).rem_euclid(TAU) - PI
}

impl<'a> UvLoops<'a> {
    /// Nothing if an edge passes so near the axis that its angle jumps.
    pub fn of(face: &'a Face, edges: &'a [Edge]) -> Option<Self> {
        let mut outline = Self { face, edges, loops: Vec::new() };
        for coedges in &face.loops {
            let mut samples = Vec::new();
            for &coedge in coedges {
                let count = match &edges[coedge.edge].curve {
                    Curve::Line { .. } => 1,
                    Curve::Spline(spline) => {
                        (2 * spline.points.len()).clamp(EDGE_SAMPLES, MOST_EDGE_SAMPLES)
                    }
                    _ => EDGE_SAMPLES,
                };
                let [mut from, mut to] = coedge.range(edges);
                let short = SHORT_OF_POLE * (to - from);
                from += if outline.is_pole(coedge, from) { short } else { 0.0 };
                to -= if outline.is_pole(coedge, to) { short } else { 0.0 };
                for step in 0..=count {
                    let t = from + (to - from) * step as f64 / count as f64;
                    outline.advance(
                        &mut samples,
                        LoopSample { coedge, t, uv: Vec2::ZERO, corner: step == 0 },
                        0,
                    )?;
                }
            }
            let first = *samples.first()?;
            outline.advance(&mut samples, first, 0)?;
            outline.loops.push(samples);
        }
        Some(outline)
    }

    fn is_pole(&self, coedge: Coedge, t: f64) -> bool {
        let edge = &self.edges[coedge.edge];
        let local = self.face.surface.frame().map(|frame| frame.local_point(edge.curve.point(t)));
        local.is_some_and(|local| local.truncate().length() <= 2.0 * edge.tolerance.max(LENGTH))
    }

    fn leaves_pole(&self, sample: &LoopSample) -> bool {
        sample.corner && self.is_pole(sample.coedge, sample.coedge.range(self.edges)[0])
    }

    fn parameters(&self, coedge: Coedge, t: f64, near: Option<Vec2>) -> Vec2 {
        let uv = self.face.surface.parameters(self.edges[coedge.edge].curve.point(t));
        let Some(near) = near else { return uv };
        let tube = self.face.surface.periods()[1].is_some();
        Vec2::new(
            near.x + turn(near.x, uv.x),
            if tube { near.y + turn(near.y, uv.y) } else { uv.y },
        )
    }

    /// Appends a sample, after more on the way to it if the loop swings round the axis quickly.
    fn advance(&self, samples: &mut Vec<LoopSample>, next: LoopSample, depth: u32) -> Option<()> {
        let last = samples.last().copied();
        let uv = self.parameters(next.coedge, next.t, last.map(|last| last.uv));
        if let Some(last) = last.filter(|_| self.leaves_pole(&next)) {
            // Round a pole, a loop keeps the face on its left.
            let upper = uv.y > 0.0 && !matches!(self.face.surface, Surface::Cone { .. });
            let sense = if upper == self.face.reversed { 1.0 } else { -1.0 };
            let seam = last.coedge == Coedge { forward: !next.coedge.forward, ..next.coedge };
            let sweep =
                sense * if seam { TAU } else { (sense * (uv.x - last.uv.x)).rem_euclid(TAU) };
            samples.push(LoopSample { uv: uv.with_x(last.uv.x + sweep), ..next });
            return Some(());
        }
        if next.corner {
            // One sample stands for both sides of a vertex.
            samples.pop();
        }
        match last.filter(|last| (uv.x - last.uv.x).abs() > WIDEST_SAMPLE_STEP) {
            Some(_) if next.corner || depth > MOST_HALVINGS => return None,
            Some(last) => {
                self.advance(
                    samples,
                    LoopSample { t: last.t.midpoint(next.t), ..next },
                    depth + 1,
                )?;
                self.advance(samples, next, depth + 1)?;
            }
            None => samples.push(LoopSample { uv, ..next }),
        }
        Some(())
    }

    /// Whether some loop goes right round in u (`axis` 0) or in v (`axis` 1).
    pub fn winds(&self, axis: usize) -> bool {
        let winds = |samples: &Vec<LoopSample>| {
            (samples[samples.len() - 1].uv - samples[0].uv)[axis].abs() > PI
        };
        self.face.surface.periods()[axis].is_some() && self.loops.iter().any(winds)
    }

    /// Whether loops that do not wind leave the face outside them all.
    pub fn are_all_holes(&self) -> bool {
        let sides = self.loops.iter().flat_map(|samples| samples.windows(2));
        let area: f64 = sides.map(|side| side[0].uv.perp_dot(side[1].uv)).sum();
        self.loops.is_empty() || (area < 0.0) != self.face.reversed
    }

    /// The angles at which the loops have vertices.
    pub fn corners(&self, axis: usize) -> impl Iterator<Item = (Coedge, f64)> {
        let corners = self.loops.iter().flatten().filter(|sample| sample.corner);
        corners.map(move |sample| (sample.coedge, sample.uv[axis]))
    }

    /// How often the loops cross the line at `angle`, and how far its angle is from the nearest
    /// place where a loop turns back or has a corner. The vertex of a closed edge is no corner.
    pub fn assess(&self, axis: usize, angle: f64) -> (usize, f64) {
        let mut count = 0;
        let mut clearance = PI;
        for samples in &self.loops {
            let smooth = samples.iter().filter(|sample| sample.corner).count() == 2;
            let last = samples.len() - 1;
            let step = |from: usize| samples[from + 1].uv[axis] - samples[from].uv[axis];
            for (index, sample) in samples[..last].iter().enumerate() {
                let turns_back = step(index) * step((index + last - 1) % last) <= 0.0;
                if turns_back || (sample.corner && !smooth) {
                    clearance = clearance.min(turn(angle, sample.uv[axis]).abs());
                }
            }
            count += brackets(samples, axis, angle).count();
        }
        (count, clearance)
    }

    /// The crossings of the line at `angle`, in order along it.
    pub fn crossings(&self, axis: usize, angle: f64) -> Vec<Crossing> {
        let mut crossings = Vec::new();
        for (circuit, samples) in self.loops.iter().enumerate() {
            for (from, to, level) in brackets(samples, axis, angle) {
                let rises = to.uv[axis] > from.uv[axis];
                let enters = (rises == (axis == 0)) != self.face.reversed;
                let (coedge, t) = if self.leaves_pole(&to) {
                    (to.coedge, to.coedge.range(self.edges)[0])
                } else {
                    let end = if to.corner { from.coedge.range(self.edges)[1] } else { to.t };
                    let passed = |t| {
                        (self.parameters(from.coedge, t, Some(from.uv))[axis] >= level) == rises
                    };
                    (from.coedge, bisect([from.t, end], passed))
                };
                let along = self.parameters(coedge, t, None)[1 - axis];
                crossings.push(Crossing { coedge, t, circuit, along, enters });
            }
        }
        crossings.order_by(|a, b| a.along.total_cmp(&b.along));
        crossings
    }
}

/// Where a condition becomes true, between a parameter where it is not and one where it is.
fn bisect([mut before, mut after]: [f64; 2], passed: impl Fn(f64) -> bool) -> f64 {
    // Each step gains one bit of the fraction.
    for _ in 1..f64::MANTISSA_DIGITS {
        let t = before.midpoint(after);
        *(if passed(t) { &mut after } else { &mut before }) = t;
    }
    after
}

/// The pairs of samples on either side of the line at `angle`, each with the line's angle in its lap.
fn brackets(
    samples: &[LoopSample],
    axis: usize,
    angle: f64,
) -> impl Iterator<Item = (LoopSample, LoopSample, f64)> {
    let lap = move |sample: &LoopSample| ((sample.uv[axis] - angle) / TAU).floor();
    // The last sample is the first again, and must fall on the same side of the line.
    let last = samples.len() - 1;
    let closing = lap(&samples[0]) + ((samples[last].uv - samples[0].uv)[axis] / TAU).round();
    (0..last).filter_map(move |index| {
        let from = samples[index];
        let to = samples[index + 1];
        let a = lap(&from);
        let b = if index + 1 == last { closing } else { lap(&to) };
        (a != b).then(|| (from, to, angle + TAU * a.max(b)))
    })
}
