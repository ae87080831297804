//! The points where a curve crosses or touches a surface.

use std::f64::consts::PI;

use smallvec::SmallVec;

use super::distance_field::DistanceField;
use super::extremes::brackets;
use super::limits::EXACTLY_COAXIAL;
use super::polynomial::solve;
use crate::geometry::limits::TINY;
use crate::geometry::{Bounds, Curve, Surface, Vec3, parallel};

#[derive(Clone, Copy, Debug)]
pub struct Root {
    pub t: f64,
    /// How far along the curve it stays within tolerance: the doubt in the root's place.
    pub slack: f64,
}

pub type Roots = SmallVec<[Root; 4]>;

type Matters<'a> = &'a dyn Fn(&Bounds) -> bool;

#[derive(Clone, Copy)]
struct CurveSample {
    t: f64,
    point: Vec3,
    velocity: Vec3,
    distance: f64,
    slope: f64,
}

/// Takes the distance's values in order along the curve, with every extreme that matters among
/// them, and turns them into roots. Stretches within tolerance at either end give none.
struct RootSearch<'a, F> {
    curve: &'a Curve,
    field: F,
    tolerance: f64,
    /// The last value that was clear of the surface.
    clear: Option<(f64, f64)>,
    /// The first and last extremes within tolerance since then.
    touch: Option<[f64; 2]>,
    roots: Roots,
}

impl<'a, F: Fn(Vec3) -> (f64, Vec3)> RootSearch<'a, F> {
    fn new(curve: &'a Curve, field: F, tolerance: f64) -> Self {
        Self { curve, field, tolerance, clear: None, touch: None, roots: Roots::new() }
    }

    fn sample(&self, t: f64) -> CurveSample {
        let [point, velocity] = self.curve.derivatives(t);
        let (distance, normal) = (self.field)(point);
        CurveSample { t, point, velocity, distance, slope: normal.dot(velocity) }
    }

    /// Takes the next value. Between two values that are clear of the surface there is a touch if an
    /// extreme came within tolerance, and otherwise a crossing if their signs differ.
    fn pass(&mut self, at: &CurveSample, extreme: bool) {
        if at.distance.abs() <= self.tolerance {
            if extreme {
                self.touch = Some([self.touch.map_or(at.t, |touch| touch[0]), at.t]);
            }
            return;
        }
        match (self.clear.replace((at.t, at.distance)), self.touch.take()) {
            (Some(_), Some([first, last])) => self.found((first + last) / 2.0),
            (Some(before), None) if (before.1 < 0.0) != (at.distance < 0.0) => {
                self.found(solve(|t| self.sample(t).distance, before, (at.t, at.distance)));
            }
            _ => {}
        }
    }

    /// Records a root, with how far the curve stays within tolerance round it: by its slope where it
    /// crosses steeply, and by trying ever longer steps where it grazes.
    fn found(&mut self, t: f64) {
        let at = self.sample(t);
        let speed = at.velocity.length().max(TINY);
        let mut slack = self.tolerance * speed / at.slope.abs();
        if slack > 20.0 * self.tolerance {
            let near = |t: f64| self.sample(t).distance.abs() <= 2.0 * self.tolerance;
            let lengths = (0..10).map(|i| 20.0 * self.tolerance * 4f64.powi(i));
            slack = 0.0;
            for length in lengths {
                slack = length;
                if !near(t - length / speed) && !near(t + length / speed) {
                    break;
                }
            }
        }
        self.roots.push(Root { t, slack });
    }

    /// Passes the extreme between two samples, if their slopes show one.
    fn extreme(&mut self, a: &CurveSample, b: &CurveSample) {
        if (a.slope < 0.0) != (b.slope < 0.0) {
            let t = solve(|t| self.sample(t).slope, (a.t, a.slope), (b.t, b.slope));
            self.pass(&self.sample(t), true);
        }
    }

    /// Searches a range whose extremes are known.
    fn through(mut self, [from, to]: [f64; 2], extremes: impl IntoIterator<Item = f64>) -> Roots {
        self.pass(&self.sample(from), false);
        for t in extremes.into_iter().filter(|&t| from < t && t < to) {
            self.pass(&self.sample(t), true);
        }
        self.pass(&self.sample(to), false);
        self.roots
    }

    /// Searches a range that `breaks` divide into parts with at most one extreme each.
    fn between(mut self, [from, to]: [f64; 2], breaks: impl IntoIterator<Item = f64>) -> Roots {
        let mut before = self.sample(from);
        self.pass(&before, false);
        for t in breaks.into_iter().chain([to]) {
            let next = self.sample(t);
            self.extreme(&before, &next);
            self.pass(&next, false);
            before = next;
        }
        self.roots
    }

    /// Searches a range by halving it until each part is in no box that `matters`, or clear of the
    /// surface, or short against the surface's `radius`.
    fn halving(mut self, range: [f64; 2], matters: Matters, radius: &dyn Fn(Vec3) -> f64) -> Roots {
        let [from, to] = range;
        let parts = match self.curve {
            Curve::Line { .. } => 1,
            Curve::Spline(nurbs) => (nurbs.points.len() / nurbs.basis.degree.max(1)).clamp(4, 200),
            _ => ((to - from) / 0.8) as usize + 1,
        };
        let mut last: Option<CurveSample> = None;
        let mut start = (from, self.curve.derivatives(from));
        for t in (1..=parts).map(|i| from + (to - from) * i as f64 / parts as f64) {
            let end = (t, self.curve.derivatives(t));
            if matters(&self.hull(start, end)) {
                let a = last.unwrap_or_else(|| self.sample(start.0));
                self.pass(&a, false);
                let b = self.sample(t);
                self.halve(&a, &b, matters, radius, (0, 0));
                last = Some(b);
            } else {
                self.clear = None;
                self.touch = None;
                last = None;
            }
            start = end;
        }
        self.roots
    }

    /// A box round the curve between two parameters, given its points and derivatives there.
    fn hull(&self, (from, [a, da]): (f64, [Vec3; 2]), (to, [b, db]): (f64, [Vec3; 2])) -> Bounds {
        let step = to - from;
        let bow = (da * step).distance(b - a).max((db * step).distance(b - a));
        let wiggle = if matches!(self.curve, Curve::Spline(_)) { 0.1 * a.distance(b) } else { 0.0 };
        Bounds::of([a, b]).grown(0.5 * bow + wiggle + 2.0 * self.tolerance)
    }

    /// Passes all that matters after `a`, up to and including `b`. `doubts` counts the halvings
    /// since the part became short, which rounding could otherwise keep up for ever.
    fn halve(
        &mut self,
        a: &CurveSample,
        b: &CurveSample,
        matters: Matters,
        radius: &dyn Fn(Vec3) -> f64,
        (depth, doubts): (u32, u32),
    ) {
        let step = b.t - a.t;
        let speed = a.velocity.length().max(b.velocity.length());
        let length = 1.1 * (speed * step).max(a.point.distance(b.point));
        let one_side = (a.distance < 0.0) == (b.distance < 0.0);
        let least = a.distance.abs().min(b.distance.abs()) - self.tolerance;
        // The distance changes no faster than the curve runs, so it cannot reach zero and return.
        if one_side
            && least > 0.0
            && (a.distance + b.distance).abs() > length + 2.0 * self.tolerance
        {
            return self.pass(b, false);
        }
        if depth > 0
            && !matters(&self.hull((a.t, [a.point, a.velocity]), (b.t, [b.point, b.velocity])))
        {
            self.clear = None;
            self.touch = None;
            return self.pass(b, false);
        }
        // On a part that is short against both curvatures, the distance is close to a cubic.
        let straight = a.velocity.normalize_or_zero().dot(b.velocity.normalize_or_zero()) > 0.9;
        let short = straight && length < 0.5 * radius(a.point).min(radius(b.point));
        // The slope of the cubic through both ends, a share of the way along.
        let mean = (b.distance - a.distance) / step;
        let cubic = |s: f64| {
            a.slope * (1.0 - s)
                + b.slope * s
                + (6.0 * mean - 3.0 * (a.slope + b.slope)) * s * (1.0 - s)
        };
        let steepest = a.slope.abs().max(b.slope.abs()).max(cubic(0.5).abs());
        if short && one_side && least > 1.5 * steepest * step {
            return self.pass(b, false);
        }
        // Where the slope is far from linear it may hide a pair of extremes.
        let wobble = (cubic(0.5) - (a.slope + b.slope) / 2.0).abs();
        let flattest =
            if a.slope * b.slope > 0.0 { a.slope.abs().min(b.slope.abs()) } else { steepest / 6.0 };
        let plain = wobble < 0.7 * flattest || steepest * step < 0.1 * self.tolerance;
        if depth >= 24 || length < self.tolerance || (short && (plain || doubts >= 5)) {
            self.extreme(a, b);
            return self.pass(b, false);
        }
        let middle = self.sample(a.t + step * 0.4921875);
        self.halve(a, &middle, matters, radius, (depth + 1, doubts + u32::from(short)));
        self.halve(&middle, b, matters, radius, (depth + 1, doubts + u32::from(short)));
    }
}

/// Whether a whole range of a curve lies in the surface.
pub fn lies_along(
    curve: &Curve,
    [from, to]: [f64; 2],
    field: &DistanceField,
    tolerance: f64,
) -> bool {
    let flat = matches!((curve, field.surface), (Curve::Line { .. }, Surface::Plane { .. }));
    let shares: &[f64] = if flat { &[0.0, 1.0] } else { &[0.43, 0.0, 1.0, 0.17, 0.71, 0.88] };
    shares.iter().all(|share| field.within(curve.point(from + (to - from) * share), tolerance))
}

/// Whether a conic is further from an analytic surface than it is large.
fn stays_clear(curve: &Curve, surface: &Surface, tolerance: f64) -> bool {
    curve.conic().is_some_and(|[centre, a, b]| {
        surface.distance(centre).abs() > a.length().max(b.length()) + tolerance
    })
}

/// The roots strictly within a range of a curve; those outside `near` may be left out.
pub fn roots(
    curve: &Curve,
    range: [f64; 2],
    field: &DistanceField,
    near: &Bounds,
    tolerance: f64,
) -> Roots {
    let mut search = RootSearch::new(curve, |point| field.at(point), tolerance);
    let opposite = |towards: Vec3| {
        let [_, a, b] = curve.conic().unwrap_or_default();
        let first = range[0] + (b.dot(towards).atan2(a.dot(towards)) - range[0]).rem_euclid(PI);
        [first, first + PI]
    };
    // The commonest pairs have their extremes in closed form.
    match (curve, field.surface) {
        (Curve::Line { origin, direction }, Surface::Plane { frame }) => {
            let height = (*origin - frame.origin).dot(frame.z);
            let slope = direction.dot(frame.z);
            let [a, b] = range.map(|t| height + slope * t);
            if a.min(b) < -tolerance && a.max(b) > tolerance {
                search.roots.push(Root { t: -height / slope, slack: tolerance / slope.abs() });
            }
            search.roots
        }
        (Curve::Line { origin, direction }, Surface::Cylinder { frame, .. }) => {
            let across = direction.reject_from_normalized(frame.z);
            search.through(range, [(frame.origin - *origin).dot(across) / across.length_squared()])
        }
        (Curve::Line { .. }, Surface::Sphere { frame, .. }) => {
            search.through(range, [curve.parameter(frame.origin)])
        }
        // The distance from a cone is convex along a line, so it has at most one extreme.
        (Curve::Line { .. }, Surface::Cone { .. }) => search.between(range, []),
        (Curve::Circle { .. } | Curve::Ellipse { .. }, Surface::Plane { frame }) => {
            search.through(range, opposite(frame.z))
        }
        (Curve::Circle { frame: circle, .. }, Surface::Sphere { frame, .. }) => {
            search.through(range, opposite(frame.origin - circle.origin))
        }
        (Curve::Circle { frame: circle, .. }, Surface::Cylinder { frame, .. })
            if parallel(circle.z, frame.z, EXACTLY_COAXIAL) =>
        {
            search.through(range, opposite(frame.origin - circle.origin))
        }
        (Curve::Spline(_), _) | (_, Surface::Freeform(_)) => {
            let matters = |place: &Bounds| place.overlaps(near) && field.may_enter(place);
            search.halving(range, &matters, &|point| field.radius(point))
        }
        (_, surface) if stays_clear(curve, surface, tolerance) => Roots::new(),
        (_, surface) => search.between(range, brackets(curve, range, surface)),
    }
}

/// Where a curve that lies in a surface passes from one side to the other of `rim`, which lies
/// there too. A root may be far from `rim` if the sides are ill-defined there.
pub fn crossings(
    curve: &Curve,
    range: [f64; 2],
    rim: &Curve,
    field: &DistanceField,
    near: &Bounds,
    tolerance: f64,
) -> Roots {
    let beside = |point: Vec3| {
        let [foot, tangent] = rim.derivatives(rim.parameter(point));
        let across = field.at(foot).1.cross(tangent).normalize_or_zero();
        ((point - foot).dot(across), across)
    };
    let radius = match rim {
        Curve::Line { .. } => f64::INFINITY,
        Curve::Circle { radius, .. } | Curve::Ellipse { minor: radius, .. } => *radius,
        Curve::Spline(_) => near.diagonal() / 4.0,
    };
    RootSearch::new(curve, beside, tolerance)
        .halving(range, &|place| place.overlaps(near), &|_| radius)
}
