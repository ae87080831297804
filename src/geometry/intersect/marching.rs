//! Following the intersection of two surfaces step by step.

use super::DistanceField;
use super::bezier_span::{BezierSpan, DEGREE, NODES};
use super::generators::comes_first;
use crate::geometry::{Bounds, NurbsCurve, Vec3, tolerance};

/// How a trace ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BranchEnd {
    /// At a stop: one that was given, or after those a singular point that was found.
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

#[derive(Clone, Copy)]
pub(super) struct EndPoint {
    pub point: Vec3,
    pub tolerance: f64,
    /// Whether the surfaces touch here, so that any number of branches may leave.
    pub singular: bool,
}

/// A point of the intersection.
#[derive(Clone, Copy)]
pub(super) struct SectionPoint {
    pub point: Vec3,
    /// The cross product of the normals. It reverses across a singular point and between
    /// neighbouring branches, which keeps a step from straying.
    pub heading: Vec3,
}

/// Traces two surfaces' intersection inside a region, from stop to stop.
pub struct Marcher<'a> {
    pub(super) fields: [&'a DistanceField<'a>; 2],
    pub(super) region: Bounds,
    pub(super) tolerance: f64,
    pub(super) stops: Vec<EndPoint>,
    spans: Vec<BezierSpan>,
}

impl<'a> Marcher<'a> {
    pub fn new(mut fields: [&'a DistanceField<'a>; 2], region: Bounds, tolerance: f64) -> Self {
        if !comes_first(fields, region.centre()) {
            fields.swap(0, 1);
        }
        Self { fields, region, tolerance, stops: Vec::new(), spans: Vec::new() }
    }

    /// Adds a point near both surfaces at which branches end.
    pub fn end_at(&mut self, point: Vec3, tolerance: f64) {
        let heading = self.heading(point);
        let crossing = heading.length() > 3.0 * self.touching(point, tolerance);
        let settled = crossing.then(|| self.settle(point, heading.normalize())).flatten();
        let point = settled.map_or(point, |section_point| section_point.point);
        self.stops.push(EndPoint { point, tolerance, singular: settled.is_none() });
    }

    pub fn end_point(&self, index: usize) -> Vec3 {
        self.stops[index].point
    }

    /// Every branch that has a `wanted` point. Branches along which the surfaces only touch are
    /// left out.
    pub fn run(&mut self, wanted: &dyn Fn(Vec3) -> bool) -> Vec<Branch> {
        let on_branches = self.seeds_on_branches();
        let mut seeds = self.seeds_at_stops();
        seeds.extend(on_branches);
        let mut branches = Vec::new();
        for seed in seeds {
            if crate::interrupt::check().is_err() {
                break;
            }
            let point = seed.point;
            let sine = seed.heading.length();
            let width = 10.0 * self.accuracy() / sine + tolerance::LENGTH;
            let fresh = sine > 2.0 * self.touching(point, self.tolerance)
                && self.region.contains(point)
                && !self
                    .stops
                    .iter()
                    .any(|stop| stop.point.distance(point) <= 2.0 * stop.tolerance)
                && !self.spans.iter().any(|span| span.passes(point, width));
            if !fresh || !wanted(point) {
                continue;
            }
            let (ahead, last) = self.march(seed, 1.0);
            let (behind, first) =
                if last == BranchEnd::Closed { (Vec::new(), last) } else { self.march(seed, -1.0) };
            let start = self.spans.len();
            self.spans.extend(behind.into_iter().rev().map(BezierSpan::reversed).chain(ahead));
            if self.spans.len() > start {
                let spans = &self.spans[start..];
                let singular = |end: BranchEnd| matches!(end, BranchEnd::At(stop) if self.stops[stop].singular);
                let rough =
                    [(first, 0), (last, spans.len() - 1)].into_iter().filter(|end| singular(end.0));
                let gaps = rough.flat_map(|(_, span)| {
                    (0..=12).map(move |i| spans[span].point(f64::from(i) / 12.0))
                });
                let error = gaps.map(|point| 1.5 * self.gap(point)).fold(self.accuracy(), f64::max);
                branches.push(Branch {
                    curve: BezierSpan::join(spans),
                    ends: [first, last],
                    error,
                });
            }
        }
        branches
    }

    fn accuracy(&self) -> f64 {
        let freeform = self.fields.iter().any(|field| field.is_freeform());
        if freeform {
            tolerance::TRACED_FREEFORM.max(self.tolerance / 100.0)
        } else {
            tolerance::TRACED
        }
    }

    /// The noise in a distance that is measured near `point`. It grows with every coordinate that
    /// takes part, and the apex of a slender cone is very far away.
    pub(super) fn rounding(&self, point: Vec3) -> f64 {
        let origins = self.fields.iter().filter_map(|field| Some(field.surface.frame()?.origin));
        let largest = origins.fold(point.abs(), |all, origin| all.max(origin.abs() / 4.0));
        4e-15 * (largest.max_element() + 1.0)
    }

    pub(super) fn radius(&self, point: Vec3) -> f64 {
        let [a, b] = self.fields.map(|field| field.radius(point));
        a.min(b).min(self.region.diagonal() * 100.0)
    }

    /// The sine below which the surfaces cannot be told from touching.
    fn touching(&self, point: Vec3, tolerance: f64) -> f64 {
        (0.5 * (tolerance / self.radius(point)).sqrt()).min(0.03)
    }

    /// Whether the surfaces are too nearly tangent at a point for a branch to start there.
    pub(super) fn is_tangent(&self, point: Vec3) -> bool {
        self.heading(point).length() <= 2.0 * self.touching(point, self.tolerance)
    }

    pub(super) fn heading(&self, point: Vec3) -> Vec3 {
        self.fields[0].at(point).1.cross(self.fields[1].at(point).1)
    }

    pub(super) fn gap(&self, point: Vec3) -> f64 {
        self.fields[0].at(point).0.abs().max(self.fields[1].at(point).0.abs())
    }

    /// The point of the intersection in the plane through `point` across `direction`.
    pub(super) fn settle(&self, mut point: Vec3, direction: Vec3) -> Option<SectionPoint> {
        let noise = self.rounding(point).max(self.accuracy() * 1e-3);
        for _ in 0..16 {
            let [(p, a), (q, b)] = self.fields.map(|field| field.at(point));
            let heading = a.cross(b);
            let step = (b.cross(direction) * p + direction.cross(a) * q) / heading.dot(direction);
            if p.abs().max(q.abs()) <= noise {
                return Some(SectionPoint { point, heading });
            }
            if !step.is_finite() {
                return None;
            }
            point -= step;
        }
        None
    }

    /// The span from a section_point to `to`, and its error as a share of what is allowed.
    fn fit(
        &self,
        from: SectionPoint,
        sense: f64,
        to: Vec3,
        allowance: f64,
    ) -> Option<(BezierSpan, f64)> {
        let chord = to - from.point;
        let length = chord.length();
        let direction = chord.try_normalize()?;
        let lean = from.heading / from.heading.dot(direction) * length - chord;
        let mut offsets = [Vec3::ZERO; DEGREE + 1];
        let mut sine = from.heading.length();
        for node in 1..DEGREE {
            let share = NODES[node];
            let base = from.point + chord * share;
            let section_point = self.settle(base + lean * (share * (1.0 - share)), direction)?;
            offsets[node] = section_point.point - base;
            if section_point.heading.dot(direction) * sense <= 0.0
                || offsets[node].length() > 0.3 * length
            {
                return None;
            }
            sine = sine.min(section_point.heading.length());
        }
        let span = BezierSpan::new(from.point, to, &offsets);
        let error = [0.11, 0.5, 0.89, 0.98].map(|share| self.gap(span.point(share)));
        let noise = 10.0 * self.rounding(to);
        let allowed = (self.accuracy() * sine.max(0.02)).max(noise).max(allowance);
        Some((span, error.into_iter().fold(0.0, f64::max) / allowed))
    }

    /// The span to a stop that lies ahead, if the branch leads there.
    fn arrive(&self, from: SectionPoint, sense: f64, stop: EndPoint) -> Option<BezierSpan> {
        let fitted = self.fit(from, sense, stop.point, 2.0 * self.gap(stop.point));
        fitted.filter(|fit| fit.1 <= 1.0).map(|fit| fit.0).or_else(|| {
            // Round a singular point the branches blur into a patch that is all within tolerance.
            let blurred = |share| self.gap(from.point.lerp(stop.point, share)) <= stop.tolerance;
            let close = stop.singular || from.point.distance(stop.point) <= 4.0 * stop.tolerance;
            (close && [0.25, 0.5, 0.75].into_iter().all(blurred))
                .then(|| BezierSpan::straight(from.point, stop.point))
        })
    }

    fn march(&mut self, seed: SectionPoint, sense: f64) -> (Vec<BezierSpan>, BranchEnd) {
        let mut spans = Vec::new();
        let mut at = seed;
        let mut step = 0.25 * self.radius(seed.point);
        let home = EndPoint { point: seed.point, tolerance: tolerance::LENGTH, singular: false };
        for _ in 0..3000 {
            let tangent = at.heading.normalize_or_zero() * sense;
            let [a, b] = self.fields.map(|field| field.radius_along(at.point, tangent));
            step = step.min(0.6 * a.min(b)).min(self.region.diagonal());
            let stops = self.stops.iter().enumerate().map(|(i, &stop)| (BranchEnd::At(i), stop));
            let ahead = stops.chain([(BranchEnd::Closed, home)]).filter_map(|(end, stop)| {
                let offset = stop.point - at.point;
                let away = offset.length();
                (away <= 1.3 * step && offset.dot(tangent) > 0.9 * away)
                    .then_some((away, end, stop))
            });
            if let Some((away, end, stop)) = ahead.min_by(|a, b| a.0.total_cmp(&b.0)) {
                if let Some(span) = self.arrive(at, sense, stop) {
                    spans.push(span);
                    return (spans, end);
                }
                step = step.min(0.55 * away);
            }
            let next = self.settle(at.point + tangent * step, tangent).filter(|next| {
                next.heading.normalize_or_zero().dot(tangent) * sense > 0.85
                    && next.point.distance(at.point) < 1.1 * step
            });
            let fitted = next.and_then(|next| Some((next, self.fit(at, sense, next.point, 0.0)?)));
            let growth = |error: f64| (0.85 * error.max(1e-6).powf(-0.125)).clamp(0.3, 2.0);
            match fitted {
                Some((next, (span, error))) if error <= 1.0 => {
                    spans.push(span);
                    if !self.region.contains(next.point) {
                        break;
                    }
                    if let Some(end) = self.singular_point(at, next, sense) {
                        spans.push(BezierSpan::straight(next.point, self.end_point(end)));
                        return (spans, BranchEnd::At(end));
                    }
                    at = next;
                    step = step * growth(error);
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

    /// The stop at which the surfaces come to touch, if the step from `before` has all but reached one.
    fn singular_point(
        &mut self,
        before: SectionPoint,
        at: SectionPoint,
        sense: f64,
    ) -> Option<usize> {
        let sine = at.heading.length();
        let earlier = before.heading.length();
        if sine > 0.5 * self.touching(at.point, self.tolerance) || sine >= earlier {
            return None;
        }
        let remaining = at.point.distance(before.point) * sine / (earlier - sine);
        let point = at.point + at.heading * (sense * remaining / sine);
        let known = |stop: &EndPoint| {
            stop.singular
                && stop.point != at.point
                && stop.point.distance(point) < 8.0 * remaining
                && self.gap(stop.point.midpoint(at.point)) <= stop.tolerance
        };
        self.stops.iter().position(known).or_else(|| {
            (remaining > 0.0 && self.gap(point) <= self.tolerance).then(|| {
                self.stops.push(EndPoint { point, tolerance: self.tolerance, singular: true });
                self.stops.len() - 1
            })
        })
    }
}
