//! Following the intersection of two surfaces step by step.
//!
//! A cross hole meets a shaft in two closed curves that are no conics. From a seed on one, each step
//! goes some way along the tangent and settles back on to both surfaces. A polynomial span is then
//! fitted through points of the step, and is kept if it stays close to both; if not, the step is
//! shortened. A branch ends where it began, at an end point, or outside the region.

mod pair;
mod seeds;

use super::bezier_span::{BezierSpan, DEGREE, NODES};
use super::distance_field::DistanceField;
use super::first_points::generators::comes_first;
use crate::geometry::{Bounds, NurbsCurve, Vec3, tolerance};
use pair::{EndPoint, MarchedPair, SectionPoint};

/// A branch is given up after this many steps, failed ones included. A whole loop takes some dozens.
const MOST_STEPS: usize = 3000;

/// The longest step, as a share of the radius of curvature: short enough not to skip to another branch.
const LONGEST_STEP: f64 = 0.6;

/// The shares of a span at which its error is measured. The last is for a singular end.
const ERROR_SAMPLES: [f64; 4] = [0.11, 0.5, 0.89, 0.98];

/// An error below this share of what is allowed is noise, and says nothing of the right step.
const NEGLIGIBLE_ERROR: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BranchEnd {
    /// At an end point: one that was given, or after those a singular point that was found.
    At(usize),
    /// Where it began.
    Closed,
    /// Outside the region, or where it could not be followed.
    Open,
}

pub struct Branch {
    pub curve: NurbsCurve,
    pub ends: [BranchEnd; 2],
    /// How far it may be from the surfaces, which is most on the way into a singular point.
    pub error: f64,
}

/// Follows two surfaces' intersection inside a region, from end point to end point.
pub struct Marcher<'a> {
    pair: MarchedPair<'a>,
    ends: Vec<EndPoint>,
    /// Those of all the branches so far.
    spans: Vec<BezierSpan>,
}

/// The factor for the next step, after one with this share of the allowed error. The error of a span
/// of degree 7 goes with the eighth power of its length.
fn growth(error: f64) -> f64 {
    (0.85 * error.max(NEGLIGIBLE_ERROR).powf(-0.125)).clamp(0.3, 2.0)
}

impl<'a> Marcher<'a> {
    pub fn new(mut fields: [&'a DistanceField<'a>; 2], region: Bounds, tolerance: f64) -> Self {
        if !comes_first(fields, region.centre()) {
            fields.swap(0, 1);
        }
        Self {
            pair: MarchedPair { fields, region, tolerance },
            ends: Vec::new(),
            spans: Vec::new(),
        }
    }

    /// Adds a point near both surfaces at which branches end.
    pub fn end_at(&mut self, point: Vec3, tolerance: f64) {
        let heading = self.pair.heading(point);
        let crosses = heading.length() > 3.0 * self.pair.touching_sine(point, tolerance);
        let settled = crosses.then(|| self.pair.settle(point, heading.normalize())).flatten();
        let point = settled.map_or(point, |settled| settled.point);
        self.ends.push(EndPoint { point, tolerance, singular: settled.is_none() });
    }

    pub fn end_point(&self, index: usize) -> Vec3 {
        self.ends[index].point
    }

    /// Every branch that has a `wanted` point. Branches along which the surfaces only touch are
    /// left out.
    pub fn run(&mut self, wanted: &dyn Fn(Vec3) -> bool) -> Vec<Branch> {
        let on_branches = seeds::on_branches(&self.pair, &mut self.ends);
        let beside_ends = seeds::beside_ends(&self.pair, &self.ends);
        let mut branches = Vec::new();
        for seed in beside_ends.into_iter().chain(on_branches) {
            if crate::interrupt::check().is_err() {
                break;
            }
            if self.is_on_new_branch(seed) && wanted(seed.point) {
                branches.extend(self.follow(seed));
            }
        }
        branches
    }

    fn is_on_new_branch(&self, SectionPoint { point, heading }: SectionPoint) -> bool {
        let pair = &self.pair;
        let sine = heading.length();
        // The shallower the crossing, the further a span may be to the side of the true curve.
        let width = 10.0 * pair.accuracy() / sine + tolerance::LENGTH;
        sine > 2.0 * pair.touching_sine(point, pair.tolerance)
            && pair.region.contains(point)
            && !self.ends.iter().any(|end| end.point.distance(point) <= 2.0 * end.tolerance)
            && !self.spans.iter().any(|span| span.passes(point, width))
    }

    /// The branch through a seed, both ways.
    fn follow(&mut self, seed: SectionPoint) -> Option<Branch> {
        let (ahead, last) = self.march(seed, 1.0);
        let (behind, first) =
            if last == BranchEnd::Closed { (Vec::new(), last) } else { self.march(seed, -1.0) };
        let start = self.spans.len();
        self.spans.extend(behind.into_iter().rev().map(BezierSpan::reversed).chain(ahead));
        let spans = &self.spans[start..];
        let mut error = self.pair.accuracy();
        for (end, span) in [(first, spans.first()?), (last, spans.last()?)] {
            if matches!(end, BranchEnd::At(end) if self.ends[end].singular) {
                let points = (0..=12).map(|i| span.point(f64::from(i) / 12.0));
                error = points.map(|point| 1.5 * self.pair.gap(point)).fold(error, f64::max);
            }
        }
        Some(Branch { curve: BezierSpan::join(spans), ends: [first, last], error })
    }

    /// The spans from a seed along its heading (`sense` 1) or against it (−1), and where they end.
    fn march(&mut self, seed: SectionPoint, sense: f64) -> (Vec<BezierSpan>, BranchEnd) {
        let mut spans = Vec::new();
        let mut at = seed;
        let mut step = 0.25 * self.pair.radius(seed.point);
        for _ in 0..MOST_STEPS {
            let tangent = at.heading.normalize_or_zero() * sense;
            let [a, b] = self.pair.fields.map(|field| field.radius_along(at.point, tangent));
            step = step.min(LONGEST_STEP * a.min(b)).min(self.pair.region.diagonal());

            // No step passes an end point: it arrives there, or stops well short and looks again.
            if let Some((away, name, end)) = self.end_ahead(seed, at.point, tangent, step) {
                if let Some(span) = self.arrive(at, sense, end) {
                    spans.push(span);
                    return (spans, name);
                }
                step = step.min(0.55 * away);
            }

            // The next point must head the same way, or it is on another branch.
            let next = self.pair.settle(at.point + tangent * step, tangent).filter(|next| {
                next.heading.normalize_or_zero().dot(tangent) * sense > 0.85
                    && next.point.distance(at.point) < 1.1 * step
            });
            match next.and_then(|next| Some((next, self.fit(at, sense, next.point, 0.0)?))) {
                Some((next, (span, error))) if error <= 1.0 => {
                    spans.push(span);
                    if !self.pair.region.contains(next.point) {
                        break;
                    }
                    if let Some(end) = self.singular_point(at, next, sense) {
                        spans.push(BezierSpan::straight(next.point, self.end_point(end)));
                        return (spans, BranchEnd::At(end));
                    }
                    at = next;
                    step *= growth(error);
                }
                Some((_, (_, error))) => step *= growth(error),
                None => step *= 0.45,
            }
            if step < tolerance::TRACED {
                break;
            }
        }
        (spans, BranchEnd::Open)
    }

    /// The nearest end point, or the seed itself, that a step might reach, with its distance.
    fn end_ahead(
        &self,
        seed: SectionPoint,
        from: Vec3,
        tangent: Vec3,
        step: f64,
    ) -> Option<(f64, BranchEnd, EndPoint)> {
        let start = EndPoint { point: seed.point, tolerance: tolerance::LENGTH, singular: false };
        let ends = self.ends.iter().enumerate().map(|(index, &end)| (BranchEnd::At(index), end));
        let mut nearest: Option<(f64, BranchEnd, EndPoint)> = None;
        for (name, end) in ends.chain([(BranchEnd::Closed, start)]) {
            let offset = end.point - from;
            let away = offset.length();
            let is_ahead = away <= 1.3 * step && offset.dot(tangent) > 0.9 * away;
            if is_ahead && nearest.is_none_or(|(least, ..)| away < least) {
                nearest = Some((away, name, end));
            }
        }
        nearest
    }

    /// The span from a point of the branch to `to`, and its error as a share of what is allowed,
    /// which is at least `allowance`.
    fn fit(
        &self,
        from: SectionPoint,
        sense: f64,
        to: Vec3,
        allowance: f64,
    ) -> Option<(BezierSpan, f64)> {
        let pair = &self.pair;
        let chord = to - from.point;
        let length = chord.length();
        let direction = chord.try_normalize()?;
        // Each node starts from the parabola that leaves `from` along the branch.
        let lean = from.heading / from.heading.dot(direction) * length - chord;
        let mut offsets = [Vec3::ZERO; DEGREE + 1];
        let mut least_sine = from.heading.length();
        for node in 1..DEGREE {
            let share = NODES[node];
            let base = from.point + chord * share;
            let settled = pair.settle(base + lean * (share * (1.0 - share)), direction)?;
            offsets[node] = settled.point - base;
            let turns_back = settled.heading.dot(direction) * sense <= 0.0;
            if turns_back || offsets[node].length() > 0.3 * length {
                return None;
            }
            least_sine = least_sine.min(settled.heading.length());
        }
        let span = BezierSpan::new(from.point, to, &offsets);
        let errors = ERROR_SAMPLES.map(|share| pair.gap(span.point(share)));
        // A distance from the surfaces is one from the curve divided by the sine between them.
        let allowed =
            (pair.accuracy() * least_sine.max(0.02)).max(10.0 * pair.rounding(to)).max(allowance);
        Some((span, errors.into_iter().fold(0.0, f64::max) / allowed))
    }

    /// The span to an end point that lies ahead, if the branch leads there.
    fn arrive(&self, from: SectionPoint, sense: f64, end: EndPoint) -> Option<BezierSpan> {
        match self.fit(from, sense, end.point, 2.0 * self.pair.gap(end.point)) {
            Some((span, error)) if error <= 1.0 => return Some(span),
            _ => {}
        }
        // Round a singular point the branches blur into a patch that is all within tolerance.
        let is_blurred = |share| self.pair.gap(from.point.lerp(end.point, share)) <= end.tolerance;
        let is_close = end.singular || from.point.distance(end.point) <= 4.0 * end.tolerance;
        (is_close && [0.25, 0.5, 0.75].into_iter().all(is_blurred))
            .then(|| BezierSpan::straight(from.point, end.point))
    }

    /// The end point at which the surfaces come to touch, if the step from `before` has all but
    /// reached one. The sine falls linearly towards such a point, which says where it is.
    fn singular_point(
        &mut self,
        before: SectionPoint,
        at: SectionPoint,
        sense: f64,
    ) -> Option<usize> {
        let pair = &self.pair;
        let sine = at.heading.length();
        let earlier = before.heading.length();
        if sine > 0.5 * pair.touching_sine(at.point, pair.tolerance) || sine >= earlier {
            return None;
        }
        let remaining = at.point.distance(before.point) * sine / (earlier - sine);
        let point = at.point + at.heading * (sense * remaining / sine);
        let is_known = |end: &EndPoint| {
            end.singular
                && end.point != at.point
                && end.point.distance(point) < 8.0 * remaining
                && pair.gap(end.point.midpoint(at.point)) <= end.tolerance
        };
        let known = self.ends.iter().position(is_known);
        if known.is_none() && remaining > 0.0 && pair.gap(point) <= pair.tolerance {
            self.ends.push(EndPoint { point, tolerance: pair.tolerance, singular: true });
            return Some(self.ends.len() - 1);
        }
        known
    }
}
