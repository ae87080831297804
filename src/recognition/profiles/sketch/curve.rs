//! Line segments and arcs, of which sketches are drawn.
//!
//! Each is a range of the parameter of its *carrier*: a length along a line, or an angle round a
//! circle.

use std::f64::consts::TAU;

use super::rect::Rect;
use crate::geometry::Vec2;
use crate::geometry::intersect::LineOrCircle::{self, Circle, Line};
use crate::ordering::Orderable;

pub fn point_on(carrier: LineOrCircle, parameter: f64) -> Vec2 {
    match carrier {
        Line(origin, direction) => origin + direction * parameter,
        Circle(centre, radius) => centre + Vec2::from_angle(parameter) * radius,
    }
}

pub fn parameter_on(carrier: LineOrCircle, point: Vec2) -> f64 {
    match carrier {
        Line(origin, direction) => (point - origin).dot(direction),
        Circle(centre, _) => (point - centre).to_angle(),
    }
}

pub fn nearest_on(carrier: LineOrCircle, point: Vec2) -> Vec2 {
    match carrier {
        Line(origin, direction) => origin + direction * (point - origin).dot(direction),
        Circle(centre, radius) => centre + (point - centre).normalize_or(Vec2::X) * radius,
    }
}

pub fn distance_to(carrier: LineOrCircle, point: Vec2) -> f64 {
    nearest_on(carrier, point).distance(point)
}

/// A line segment, an arc or a whole circle.
#[derive(Clone, Copy)]
pub struct SketchCurve {
    pub carrier: LineOrCircle,
    /// The lower end first, so arcs run anticlockwise.
    pub range: [f64; 2],
}

impl SketchCurve {
    pub fn line(from: Vec2, to: Vec2) -> Self {
        let carrier = Line(from, (to - from).normalize_or(Vec2::X));
        Self { carrier, range: [0.0, from.distance(to)] }
    }

    pub fn circle(centre: Vec2, radius: f64) -> Self {
        Self { carrier: Circle(centre, radius), range: [0.0, TAU] }
    }

    pub fn sides_of(rect: Rect) -> [Self; 4] {
        let corners = rect.corners();
        [0, 1, 2, 3].map(|i| Self::line(corners[i], corners[(i + 1) % 4]))
    }

    /// The part of a line on to which some points project.
    pub fn line_spanning(
        origin: Vec2,
        direction: Vec2,
        points: impl IntoIterator<Item = Vec2>,
    ) -> Self {
        let along = points.into_iter().map(|point| (point - origin).dot(direction));
        let range = along.fold([f64::MAX, f64::MIN], |[low, high], t| [low.min(t), high.max(t)]);
        Self { carrier: Line(origin, direction), range }
    }

    /// The arc that points follow in turn, each less than half a turn from the last.
    pub fn arc_following(centre: Vec2, radius: f64, points: &[Vec2]) -> Self {
        let mut angle = points.first().map_or(0.0, |first| (*first - centre).to_angle());
        let mut low = angle;
        let mut high = angle;
        for pair in points.windows(2) {
            angle += (pair[0] - centre).angle_to(pair[1] - centre);
            low = low.min(angle);
            high = high.max(angle);
        }
        Self { carrier: Circle(centre, radius), range: [low, high.min(low + TAU)] }
    }

    /// The line segment or arc through some points, if there is one.
    pub fn fit(points: &[Vec2], tolerance: f64) -> Option<Self> {
        let fits = |carrier| points.iter().all(|&point| distance_to(carrier, point) <= tolerance);
        let first = *points.first()?;

        // Try the line to the furthest point.
        let further = |a: &Vec2, b: &Vec2| a.distance(first).total_cmp(&b.distance(first));
        let direction = (points.iter().copied().max_by(further)? - first).normalize_or(Vec2::X);
        if fits(Line(first, direction)) {
            return Some(Self::line_spanning(first, direction, points.iter().copied()));
        }

        // Try the circle through three points that are apart even if the last is the first again.
        let a = points[points.len() / 3] - first;
        let b = points[2 * points.len() / 3] - first;
        let centre = first
            + (b * a.length_squared() - a * b.length_squared()).perp() / (2.0 * b.perp_dot(a));
        let radius = centre.distance(first);
        fits(Circle(centre, radius)).then(|| Self::arc_following(centre, radius, points))
    }

    pub fn is_arc(&self) -> bool {
        matches!(self.carrier, Circle(..))
    }

    pub fn is_closed(&self) -> bool {
        self.is_arc() && self.range[1] >= self.range[0] + TAU
    }

    /// The length of one unit of its parameter.
    pub fn speed(&self) -> f64 {
        if let Circle(_, radius) = self.carrier { radius } else { 1.0 }
    }

    pub fn length(&self) -> f64 {
        (self.range[1] - self.range[0]) * self.speed()
    }

    /// The point a share of the way along it.
    pub fn at(&self, share: f64) -> Vec2 {
        point_on(self.carrier, self.range[0] + (self.range[1] - self.range[0]) * share)
    }

    pub fn ends(&self) -> [Vec2; 2] {
        self.range.map(|parameter| point_on(self.carrier, parameter))
    }

    /// Whether a point projects on to the curve, or no more than `margin` beyond its ends.
    pub fn spans(&self, point: Vec2, margin: f64) -> bool {
        let [from, to] = self.range;
        let margin = margin / self.speed();
        let along = parameter_on(self.carrier, point) - from + margin;
        let along = if self.is_arc() { along.rem_euclid(TAU) } else { along };
        (0.0..=to - from + 2.0 * margin).contains(&along)
    }

    pub fn bounds(&self) -> Rect {
        let Circle(centre, radius) = self.carrier else { return Rect::around(self.ends()) };
        let extremes = [Vec2::X, Vec2::Y, -Vec2::X, -Vec2::Y].map(|way| centre + way * radius);
        let extremes = extremes.into_iter().filter(|&point| self.spans(point, 0.0));
        Rect::around(extremes.chain(self.ends()))
    }

    /// Its range on another carrier, if it lies on that.
    pub fn range_on(&self, carrier: LineOrCircle, tolerance: f64) -> Option<[f64; 2]> {
        match (self.carrier, carrier) {
            (Circle(a, r), Circle(b, s)) => {
                (a.distance(b) + (r - s).abs() <= tolerance).then_some(self.range)
            }
            (Line(..), Line(..)) => {
                let ends = self.ends();
                let lies_on = ends.iter().all(|&end| distance_to(carrier, end) <= tolerance);
                let [from, to] = ends.map(|end| parameter_on(carrier, end));
                lies_on.then_some([from.min(to), from.max(to)])
            }
            _ => None,
        }
    }
}

/// Sorts ranges, and joins those that are no more than `gap` apart.
pub fn join_ranges(mut ranges: Vec<[f64; 2]>, gap: f64) -> Vec<[f64; 2]> {
    ranges.order_by(|a, b| a[0].total_cmp(&b[0]));
    let mut joined: Vec<[f64; 2]> = Vec::new();
    for range in ranges {
        match joined.last_mut() {
            Some(last) if range[0] <= last[1] + gap => last[1] = last[1].max(range[1]),
            _ => joined.push(range),
        }
    }
    joined
}

/// The same for ranges of angles, which also meet across a whole turn.
pub fn join_angles(mut ranges: Vec<[f64; 2]>, gap: f64) -> Vec<[f64; 2]> {
    // Each starts in the first turn, so only the last can reach round to others.
    for range in &mut ranges {
        let turns = (range[0] / TAU).floor() * TAU;
        *range = range.map(|end| end - turns);
    }
    let mut ranges = join_ranges(ranges, gap);
    while let [first, .., last] = &mut ranges[..]
        && first[0] + TAU <= last[1] + gap
    {
        last[1] = last[1].max(first[1] + TAU);
        ranges.remove(0);
    }
    // What is nearly a whole turn, or more, is exactly one.
    for range in ranges.iter_mut().filter(|range| range[1] - range[0] > TAU - gap) {
        range[1] = range[0] + TAU;
    }
    ranges
}
