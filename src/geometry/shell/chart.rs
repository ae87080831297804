//! A surface's parameter plane: where it wraps round, where it ends, and where edges lie in it.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::Edge;
use super::limits::{LEAST_RADIUS, LEAST_SKEW, STEPS_FROM_POLE};
use crate::geometry::{Frame, NurbsSurface, Surface, Vec2, Vec3, tolerance};

#[derive(Clone, Debug)]
pub(super) struct Chart {
    pub surface: Surface,
    pub periods: [Option<f64>; 2],
    /// The corners of the parameters' domain, infinite where the surface is.
    pub low: Vec2,
    pub high: Vec2,
}

/// A point of an edge in the parameter plane.
#[derive(Clone, Copy, Debug)]
pub(super) struct ChartSample {
    pub t: f64,
    pub uv: Vec2,
    /// The derivative of `uv` by `t`.
    pub slope: Vec2,
    /// At a pole, the parameter that has no meaning there.
    pub pole: Option<usize>,
}

impl Chart {
    pub fn new(surface: &Surface) -> Self {
        let mut periods = surface.periods();
        let (low, high) = match surface {
            Surface::Plane { .. } => (Vec2::NEG_INFINITY, Vec2::INFINITY),
            Surface::Freeform(nurbs) => {
                let u = nurbs.u.domain();
                let v = nurbs.v.domain();
                (Vec2::new(u[0], v[0]), Vec2::new(u[1], v[1]))
            }
            _ => {
                let [low, high] = match *surface {
                    Surface::Cone { .. } => [0.0, f64::INFINITY],
                    Surface::Sphere { .. } => [-FRAC_PI_2, FRAC_PI_2],
                    Surface::Torus { major, minor, .. } if major < minor + tolerance::LENGTH => {
                        // The tube reaches the axis, so it ends in two poles as a sphere does.
                        periods[1] = None;
                        let end = (-major / minor).clamp(-1.0, 1.0).acos();
                        [-end, end]
                    }
                    Surface::Torus { .. } => [-PI, PI],
                    _ => [f64::NEG_INFINITY, f64::INFINITY],
                };
                (Vec2::new(-PI, low), Vec2::new(PI, high))
            }
        };
        Self { surface: surface.clone(), periods, low, high }
    }

    /// The same, but a sphere is turned so that its poles are well clear of `edges`.
    pub fn clear_of<'a>(surface: &Surface, edges: impl Iterator<Item = &'a Edge>) -> Self {
        let &Surface::Sphere { frame, radius } = surface else { return Self::new(surface) };
        let points = edges.flat_map(|edge| (0..=24).map(|i| edge.point(f64::from(i) / 24.0)));
        let points: Vec<_> = points.map(|point| (point - frame.origin) / radius).collect();
        let nearness = |axis: Vec3| points.iter().map(|p| p.dot(axis).abs()).fold(0.0, f64::max);
        if nearness(frame.z) < 0.95 {
            return Self::new(surface);
        }
        let spiral = (0..24).map(f64::from).map(|i| {
            let height = (i + 0.37) / 24.0;
            frame.radial(2.4 * i + 0.3) * (1.0 - height * height).sqrt() + frame.z * height
        });
        let best = spiral.map(|axis| (nearness(axis), axis)).min_by(|a, b| a.0.total_cmp(&b.0));
        let axis = best.map_or(frame.z, |best| best.1);
        Self::new(&Surface::Sphere { frame: Frame::new(frame.origin, axis, frame.x), radius })
    }

    /// Whether a face can cover the whole surface, and so lie outside all its loops.
    pub fn is_closed(&self) -> bool {
        (self.high - self.low).is_finite() && self.periods != [None, None]
    }

    /// The whole periods that bring `uv` nearest to `near`.
    pub fn shift(&self, uv: Vec2, near: Vec2) -> Vec2 {
        let laps = |axis: usize| {
            let period = self.periods[axis];
            period.map_or(0.0, |period| ((near[axis] - uv[axis]) / period).round() * period)
        };
        Vec2::new(laps(0), laps(1))
    }

    /// The same point of the surface, inside the domain.
    pub fn wrapped(&self, uv: Vec2) -> Vec2 {
        (uv + self.shift(uv, (self.low + self.high) / 2.0)).max(self.low).min(self.high)
    }

    /// The point, ∂/∂u and ∂/∂v.
    pub fn derivatives(&self, uv: Vec2) -> [Vec3; 3] {
        match &self.surface {
            Surface::Freeform(nurbs) => nurbs.derivatives(self.wrapped(uv)),
            surface => surface.derivatives(uv),
        }
    }

    pub fn point(&self, uv: Vec2) -> Vec3 {
        self.derivatives(uv)[0]
    }

    /// The longest step in each parameter over which the surface is smooth and turns little.
    pub fn stride(&self) -> Vec2 {
        match &self.surface {
            Surface::Plane { .. } => Vec2::INFINITY,
            Surface::Cylinder { .. } | Surface::Cone { .. } => Vec2::new(TAU / 4.0, f64::INFINITY),
            Surface::Sphere { .. } | Surface::Torus { .. } => Vec2::new(TAU / 4.0, 1.0),
            Surface::Freeform(nurbs) => {
                let spans =
                    [&nurbs.u, &nurbs.v].map(|b| (b.count() - b.degree).clamp(4, 64) as f64);
                (self.high - self.low) / Vec2::from(spans)
            }
        }
    }

    /// The shares of the way from one value of u to another at which a freeform surface's pieces
    /// meet with a jump in speed or curvature, which no quadrature rule can straddle.
    pub fn joints(&self, from: f64, to: f64) -> Vec<f64> {
        let Surface::Freeform(nurbs) = &self.surface else { return Vec::new() };
        let runs = nurbs.u.knots.chunk_by(|a, b| a == b);
        let rough = runs.filter(|run| run.len() + 1 >= nurbs.u.degree).map(|run| run[0]);
        let middle = Vec2::X * from.midpoint(to);
        let share = |u: f64| (u + self.shift(Vec2::X * u, middle).x - from) / (to - from);
        let mut shares: Vec<_> = rough.map(share).filter(|&s| 0.0 < s && s < 1.0).collect();
        shares.sort_by(f64::total_cmp);
        shares
    }

    /// Where the point `t` of an edge lies, in the same lap as `near`, which should be close by.
    pub fn sample(&self, edge: &Edge, t: f64, near: Option<Vec2>) -> ChartSample {
        let [point, tangent] = edge.curve.derivatives(t);
        let reach = 2.0 * edge.tolerance.max(tolerance::LENGTH);
        let (uv, slope, pole) = match (&self.surface, self.surface.frame()) {
            (Surface::Freeform(nurbs), _) => self.on_freeform(nurbs, [point, tangent], near, reach),
            (Surface::Plane { frame }, _) => {
                (frame.local_point(point).truncate(), frame.local_vector(tangent).truncate(), None)
            }
            (_, frame) => {
                let frame = frame.unwrap_or(&Frame::WORLD);
                self.on_revolution(frame.local_point(point), frame.local_vector(tangent), reach)
            }
        };
        ChartSample { t, uv: near.map_or(uv, |near| uv + self.shift(uv, near)), slope, pole }
    }

    fn on_revolution(&self, at: Vec3, tangent: Vec3, reach: f64) -> (Vec2, Vec2, Option<usize>) {
        let across = at.truncate();
        let drift = tangent.truncate();
        let radius = across.length().max(LEAST_RADIUS);
        let meridian = Vec2::new(radius, at.z);
        let rate = Vec2::new(across.dot(drift) / radius, tangent.z);
        let angle = |arm: Vec2| (arm.to_angle(), arm.perp_dot(rate) / arm.length_squared());
        let (v, dv) = match self.surface {
            Surface::Cone { half_angle, .. } => {
                let side = Vec2::from(half_angle.sin_cos());
                (meridian.dot(side).max(0.0), rate.dot(side))
            }
            Surface::Sphere { .. } => angle(meridian),
            Surface::Torus { major, .. } => angle(meridian - Vec2::X * major),
            _ => (at.z, tangent.z),
        };
        let slope = Vec2::new(across.perp_dot(drift) / (radius * radius), dv);
        let has_poles = self.low.y.is_finite() && self.periods[1].is_none();
        (Vec2::new(across.to_angle(), v), slope, (has_poles && radius <= reach).then_some(0))
    }

    fn on_freeform(
        &self,
        nurbs: &NurbsSurface,
        [point, tangent]: [Vec3; 2],
        near: Option<Vec2>,
        reach: f64,
    ) -> (Vec2, Vec2, Option<usize>) {
        let found = |start: Option<Vec2>| {
            let uv = nurbs.parameters(point, start);
            let derivatives = nurbs.derivatives(uv);
            (derivatives[0].distance(point), uv, derivatives)
        };
        let mut best = found(near.map(|near| self.wrapped(near)));
        if near.is_some() && best.0 > reach.max(tolerance::SMALLEST_LENGTH) {
            let afresh = found(None);
            if afresh.0 < best.0 / 2.0 {
                best = afresh;
            }
        }
        let (_, uv, [_, du, dv]) = best;
        let a = du.dot(du);
        let b = du.dot(dv);
        let c = dv.dot(dv);
        let p = tangent.dot(du);
        let q = tangent.dot(dv);
        let slope =
            Vec2::new(c * p - b * q, a * q - b * p) / (a * c - b * b).max(LEAST_SKEW * a * c);
        let sweep = Vec2::new(a.sqrt(), c.sqrt()) * (self.high - self.low);
        let pole = (sweep.min_element() <= 4.0 * reach).then(|| sweep.min_position());
        (uv, if slope.is_finite() { slope } else { Vec2::ZERO }, pole)
    }

    /// A sample at a pole, moved to where the edge leaves the pole for `other`.
    pub fn leaving(&self, edge: &Edge, sample: ChartSample, other: &ChartSample) -> ChartSample {
        let Some(axis) = sample.pole else { return sample };
        let nudged =
            |share: f64| self.sample(edge, sample.t + (other.t - sample.t) * share, Some(other.uv));
        let mut clear = STEPS_FROM_POLE.into_iter().map(nudged);
        let mut uv = clear.find(|near| near.pole.is_none()).unwrap_or(*other).uv;
        let along = 1 - axis;
        let low = self.low[1 - axis];
        let high = self.high[1 - axis];
        uv[along] = if uv[along] - low < high - uv[along] { low } else { high };
        ChartSample { uv, slope: Vec2::ZERO, ..sample }
    }
}
