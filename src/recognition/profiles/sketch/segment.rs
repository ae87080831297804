//! Stretches of lines and circles, of which sections are drawn.

use std::f64::consts::TAU;

pub use crate::geometry::intersect::LineOrCircle as Carrier;
use crate::geometry::{Bounds, Vec2};

/// A rectangle, by its lowest and its highest corner.
pub type Window = [Vec2; 2];

pub const NOWHERE: Window = [Vec2::INFINITY, Vec2::NEG_INFINITY];

pub fn window_of(points: impl IntoIterator<Item = Vec2>) -> Window {
    points.into_iter().fold(NOWHERE, |[low, high], point| [low.min(point), high.max(point)])
}

pub fn holds([low, high]: Window, point: Vec2, slack: f64) -> bool {
    point.cmpge(low - slack).all() && point.cmple(high + slack).all()
}

pub fn overlap(a: Window, b: Window, slack: f64) -> bool {
    a[0].cmple(b[1] + slack).all() && b[0].cmple(a[1] + slack).all()
}

pub fn flat_bounds(window: Window) -> Bounds {
    Bounds::of(window.map(|corner| corner.extend(0.0)))
}

/// The point at a length along a line, or at an angle round a circle.
pub fn point_on(carrier: Carrier, t: f64) -> Vec2 {
    match carrier {
        Carrier::Line(origin, direction) => origin + direction * t,
        Carrier::Circle(centre, radius) => centre + Vec2::from_angle(t) * radius,
    }
}

pub fn parameter(carrier: Carrier, point: Vec2) -> f64 {
    match carrier {
        Carrier::Line(origin, direction) => (point - origin).dot(direction),
        Carrier::Circle(centre, _) => (point - centre).to_angle(),
    }
}

pub fn foot(carrier: Carrier, point: Vec2) -> Vec2 {
    match carrier {
        Carrier::Line(origin, direction) => origin + direction * (point - origin).dot(direction),
        Carrier::Circle(centre, radius) => centre + (point - centre).normalize_or(Vec2::X) * radius,
    }
}

pub fn distance(carrier: Carrier, point: Vec2) -> f64 {
    foot(carrier, point).distance(point)
}

/// A rising range of a carrier's parameter.
#[derive(Clone, Copy)]
pub struct Stroke {
    pub carrier: Carrier,
    pub range: [f64; 2],
}

impl Stroke {
    pub fn line(from: Vec2, to: Vec2) -> Self {
        let carrier = Carrier::Line(from, (to - from).normalize_or(Vec2::X));
        Self { carrier, range: [0.0, from.distance(to)] }
    }

    pub fn circle(centre: Vec2, radius: f64) -> Self {
        Self { carrier: Carrier::Circle(centre, radius), range: [0.0, TAU] }
    }

    pub fn frame([low, high]: Window) -> [Self; 4] {
        let corners = [low, Vec2::new(high.x, low.y), high, Vec2::new(low.x, high.y)];
        [0, 1, 2, 3].map(|i| Self::line(corners[i], corners[(i + 1) % 4]))
    }

    /// The part of a line that is level with some points.
    pub fn beside(origin: Vec2, direction: Vec2, points: impl IntoIterator<Item = Vec2>) -> Self {
        let along = points.into_iter().map(|point| (point - origin).dot(direction));
        let range = along.fold([f64::MAX, f64::MIN], |[low, high], t| [low.min(t), high.max(t)]);
        Self { carrier: Carrier::Line(origin, direction), range }
    }

    /// The arc that points follow in turn, each less than half a turn from the last.
    pub fn round(centre: Vec2, radius: f64, points: &[Vec2]) -> Self {
        let mut angle = points.first().map_or(0.0, |first| (*first - centre).to_angle());
        let mut range = [angle; 2];
        for pair in points.windows(2) {
            angle += (pair[0] - centre).angle_to(pair[1] - centre);
            range = [range[0].min(angle), range[1].max(angle)];
        }
        let range = [range[0], range[1].min(range[0] + TAU)];
        Self { carrier: Carrier::Circle(centre, radius), range }
    }

    /// The line or arc through some points, if there is one.
    pub fn through(points: &[Vec2], tolerance: f64) -> Option<Self> {
        let (first, count) = (*points.first()?, points.len());
        let further = |a: &Vec2, b: &Vec2| a.distance(first).total_cmp(&b.distance(first));
        let direction = (points.iter().copied().max_by(further)? - first).normalize_or(Vec2::X);
        let fits = |carrier| points.iter().all(|&point| distance(carrier, point) <= tolerance);
        if fits(Carrier::Line(first, direction)) {
            return Some(Self::beside(first, direction, points.iter().copied()));
        }
        let [a, b] = [count / 3, 2 * count / 3].map(|i| points[i] - first);
        let centre = first
            + (b * a.length_squared() - a * b.length_squared()).perp() / (2.0 * b.perp_dot(a));
        let radius = centre.distance(first);
        fits(Carrier::Circle(centre, radius)).then(|| Self::round(centre, radius, points))
    }

    /// The length of one unit of its parameter.
    pub fn pace(&self) -> f64 {
        if let Carrier::Circle(_, radius) = self.carrier { radius } else { 1.0 }
    }

    pub fn length(&self) -> f64 {
        (self.range[1] - self.range[0]) * self.pace()
    }

    pub fn at(&self, share: f64) -> Vec2 {
        point_on(self.carrier, self.range[0] + (self.range[1] - self.range[0]) * share)
    }

    pub fn ends(&self) -> [Vec2; 2] {
        self.range.map(|t| point_on(self.carrier, t))
    }

    /// Whether a point's foot on the carrier is on the stroke, or within `slack` of it.
    pub fn spans(&self, point: Vec2, slack: f64) -> bool {
        let ([from, to], slack) = (self.range, slack / self.pace());
        let along = parameter(self.carrier, point) - from + slack;
        let along = match self.carrier {
            Carrier::Circle(..) => along.rem_euclid(TAU),
            Carrier::Line(..) => along,
        };
        (0.0..=to - from + 2.0 * slack).contains(&along)
    }

    pub fn window(&self) -> Window {
        let Carrier::Circle(centre, radius) = self.carrier else { return window_of(self.ends()) };
        let poles = [Vec2::X, Vec2::Y, -Vec2::X, -Vec2::Y].map(|way| centre + way * radius);
        window_of(poles.into_iter().filter(|&pole| self.spans(pole, 0.0)).chain(self.ends()))
    }

    /// The same stroke as a range of another carrier, if it lies on that.
    pub fn on(&self, carrier: Carrier, tolerance: f64) -> Option<Self> {
        let range = match (self.carrier, carrier) {
            (Carrier::Circle(a, r), Carrier::Circle(b, s)) => {
                (a.distance(b) + (r - s).abs() <= tolerance).then_some(self.range)?
            }
            (Carrier::Line(..), Carrier::Line(..)) => {
                let on =
                    |end| (distance(carrier, end) <= tolerance).then(|| parameter(carrier, end));
                let [from, to] = self.ends();
                let (from, to) = (on(from)?, on(to)?);
                [from.min(to), from.max(to)]
            }
            _ => return None,
        };
        Some(Self { carrier, range })
    }
}

/// Ranges with those that overlap joined, rising. Angles are joined across a whole turn too.
pub fn joined(mut ranges: Vec<[f64; 2]>, angles: bool, slack: f64) -> Vec<[f64; 2]> {
    for range in ranges.iter_mut().filter(|_| angles) {
        let turns = (range[0] / TAU).floor() * TAU;
        *range = range.map(|end| end - turns);
    }
    ranges.sort_by(|a, b| a[0].total_cmp(&b[0]));
    ranges.dedup_by(|next, kept| {
        let meets = next[0] <= kept[1] + slack;
        kept[1] = if meets { kept[1].max(next[1]) } else { kept[1] };
        meets
    });
    while let (true, [first, .., last]) = (angles, &mut ranges[..])
        && first[0] + TAU <= last[1] + slack
    {
        last[1] = last[1].max(first[1] + TAU);
        ranges.remove(0);
    }
    for range in ranges.iter_mut().filter(|range| angles && range[1] - range[0] > TAU - slack) {
        range[1] = range[0] + TAU;
    }
    ranges
}
