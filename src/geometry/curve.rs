//! Curves in space. An edge is a range of one.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::limits::COUNT_SLACK;
use super::{Bounds, Frame, NurbsCurve, Vec3};

/// A curve. A line's parameter is length; a conic's is the angle from `frame.x`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Curve {
    Line {
        origin: Vec3,
        direction: Vec3,
    },
    Circle {
        frame: Frame,
        radius: f64,
    },
    /// `major` lies along `frame.x`.
    Ellipse {
        frame: Frame,
        major: f64,
        minor: f64,
    },
    Spline(Arc<NurbsCurve>),
}

impl Curve {
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Line { .. } => "line",
            Self::Circle { .. } => "circle",
            Self::Ellipse { .. } => "ellipse",
            Self::Spline(_) => "spline",
        }
    }

    /// A circle's or an ellipse's centre and its two semi-axes.
    pub fn conic(&self) -> Option<[Vec3; 3]> {
        match self {
            Self::Circle { frame, radius } => {
                Some([frame.origin, frame.x * *radius, frame.y * *radius])
            }
            Self::Ellipse { frame, major, minor } => {
                Some([frame.origin, frame.x * *major, frame.y * *minor])
            }
            _ => None,
        }
    }

    pub fn point(&self, t: f64) -> Vec3 {
        self.derivatives(t)[0]
    }

    /// The point and its derivative.
    pub fn derivatives(&self, t: f64) -> [Vec3; 2] {
        let conic = |frame: &Frame, a: f64, b: f64| {
            let (sin, cos) = t.sin_cos();
            let x = frame.x * a;
            let y = frame.y * b;
            [frame.origin + x * cos + y * sin, y * cos - x * sin]
        };
        match self {
            Self::Line { origin, direction } => [*origin + *direction * t, *direction],
            Self::Circle { frame, radius } => conic(frame, *radius, *radius),
            Self::Ellipse { frame, major, minor } => conic(frame, *major, *minor),
            Self::Spline(nurbs) => nurbs.derivatives(t),
        }
    }

    /// The parameter of the point nearest `point`, which should be near the curve. On a conic it
    /// lies in (−π, π].
    pub fn parameter(&self, point: Vec3) -> f64 {
        match self {
            Self::Line { origin, direction } => (point - *origin).dot(*direction),
            Self::Circle { frame, .. } => {
                let local = frame.local_point(point);
                local.y.atan2(local.x)
            }
            Self::Ellipse { frame, major, minor } => {
                let local = frame.local_point(point);
                let mut t = (local.y / minor).atan2(local.x / major);
                for _ in 0..3 {
                    let [at, slope] = self.derivatives(t);
                    t += ((point - at).dot(slope) / slope.length_squared()).clamp(-0.5, 0.5);
                }
                PI - (PI - t).rem_euclid(TAU)
            }
            Self::Spline(nurbs) => nurbs.parameter(point),
        }
    }

    /// The parameter of the point of a range that is nearest `point`.
    pub fn nearest(&self, [from, to]: [f64; 2], point: Vec3) -> f64 {
        let t = self.parameter(point);
        if (from..=to).contains(&t) {
            return t;
        }
        let laps = |period: f64| ((from.midpoint(to) - t) / period).round() * period;
        (t + self.period().map_or(0.0, laps)).max(from).min(to)
    }

    /// The period of the parameter, if the curve is closed.
    pub fn period(&self) -> Option<f64> {
        match self {
            Self::Line { .. } => None,
            Self::Spline(nurbs) => nurbs.period(),
            _ => Some(TAU),
        }
    }

    /// A box round a range of the curve: tight for lines and conics, an outer bound for splines.
    pub fn bounds(&self, [from, to]: [f64; 2]) -> Bounds {
        if let Self::Spline(nurbs) = self {
            return nurbs.bounds([from, to]);
        }
        if let Some([centre, a, b]) = self.conic().filter(|_| to - from >= TAU - COUNT_SLACK) {
            let reach = (a * a + b * b).map(f64::sqrt);
            return Bounds { min: centre - reach, max: centre + reach };
        }
        let mut bounds = Bounds::of([self.point(from), self.point(to)]);
        if let Some([_, a, b]) = self.conic() {
            for axis in (0..3).filter(|&axis| a[axis] != 0.0 || b[axis] != 0.0) {
                let first = from + (b[axis].atan2(a[axis]) - from).rem_euclid(PI);
                for extreme in [first, first + PI].into_iter().filter(|&t| t < to) {
                    bounds = bounds.with(self.point(extreme));
                }
            }
        }
        bounds
    }

    /// Rising parameters from one end of a range to the other, between which the curve is smooth
    /// and turns little.
    pub fn breaks(&self, [from, to]: [f64; 2]) -> Vec<f64> {
        let steps = match self {
            Self::Line { .. } => 1,
            Self::Spline(nurbs) => return nurbs.breaks([from, to]),
            _ => ((to - from) / (PI / 6.0) - COUNT_SLACK).ceil().clamp(1.0, 24.0) as u32,
        };
        let at = |step| from + (to - from) * f64::from(step) / f64::from(steps);
        (0..steps).map(at).chain([to]).collect()
    }

    /// The parameters inside a range at which the curve turns back along `direction`, rising.
    pub fn turns(&self, [from, to]: [f64; 2], direction: Vec3) -> SmallVec<[f64; 4]> {
        if let Some([_, a, b]) = self.conic() {
            let first = from + (b.dot(direction).atan2(a.dot(direction)) - from).rem_euclid(PI);
            return [first, first + PI].into_iter().filter(|&t| from < t && t < to).collect();
        }
        let Self::Spline(nurbs) = self else { return SmallVec::new() };
        let rises = |t: f64| nurbs.derivatives(t)[1].dot(direction) > 0.0;
        let breaks: Vec<_> = nurbs.breaks([from, to]).into_iter().map(|t| (t, rises(t))).collect();
        let turn = |pair: &[(f64, bool)]| {
            let mut low = pair[0].0;
            let mut high = pair[1].0;
            for _ in 0..24 {
                let middle = low.midpoint(high);
                *(if rises(middle) == pair[0].1 { &mut low } else { &mut high }) = middle;
            }
            low.midpoint(high)
        };
        breaks.windows(2).filter(|pair| pair[0].1 != pair[1].1).map(turn).collect()
    }

    /// The exact range of `point · direction` over a range of the curve.
    pub fn extent(&self, range: [f64; 2], direction: Vec3) -> [f64; 2] {
        if let Self::Line { origin, direction: along } = self {
            let [from, to] = range.map(|t| (*origin + *along * t).dot(direction));
            return [from.min(to), from.max(to)];
        }
        let heights = self.turns(range, direction).into_iter().chain(range);
        heights
            .map(|t| self.point(t).dot(direction))
            .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], h| [low.min(h), high.max(h)])
    }

    /// The curve carried from the world frame to `to`.
    pub fn moved(&self, to: &Frame) -> Self {
        let mut moved = self.clone();
        match &mut moved {
            Self::Line { origin, direction } => {
                *origin = to.point(*origin);
                *direction = to.vector(*direction);
            }
            Self::Circle { frame, .. } | Self::Ellipse { frame, .. } => {
                *frame = to.then(frame);
                if frame.is_mirrored() {
                    frame.z = -frame.z;
                }
            }
            Self::Spline(nurbs) => *nurbs = Arc::new(nurbs.moved(to)),
        }
        moved
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_arc_is_bounded_by_its_extremes_and_not_by_its_circle() {
        let arc = Curve::Circle { frame: Frame::WORLD, radius: 2.0 };
        let bounds = arc.bounds([PI / 4.0, 3.0 * PI / 4.0]);
        let root = 2f64.sqrt();
        assert!(bounds.min.distance(Vec3::new(-root, root, 0.0)) < 1e-12);
        assert!(bounds.max.distance(Vec3::new(root, 2.0, 0.0)) < 1e-12);
    }
}
