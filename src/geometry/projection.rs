//! The nearest point of a B-spline surface, by Newton's method from a point that is close to it.

use std::cell::LazyCell;

use super::limits::{AT_END, DAMPING};
use super::nurbs::nearest;
use super::{NurbsSurface, Vec2, Vec3, tolerance};

/// Newton's method gives up after this many steps, of which many may be halved ones.
const MOST_STEPS: usize = 32;

/// A tangent shorter than this share of the other, over the whole surface, runs along a pole.
const COLLAPSED: f64 = 1e-6;

/// A point of a B-spline surface, with ∂/∂u and ∂/∂v there.
#[derive(Clone, Copy)]
pub struct Foot {
    pub uv: Vec2,
    pub point: Vec3,
    pub tangents: [Vec3; 2],
}

impl Foot {
    pub fn at(nurbs: &NurbsSurface, uv: Vec2) -> Self {
        let [point, du, dv] = nurbs.derivatives(uv);
        Self { uv, point, tangents: [du, dv] }
    }
}

impl NurbsSurface {
    /// The parameters of the nearest point, sought from `start` if there is one.
    pub fn parameters(&self, target: Vec3, start: Option<Vec2>) -> Vec2 {
        let periods = LazyCell::new(|| self.periods());
        let projection = FootSearch { nurbs: self, periods: || *periods, target, roughness: 0.0 };
        if let Some(start) = start {
            return projection.from(Foot::at(self, start)).uv;
        }
        // A point on the surface is nearly always found from the nearest control point.
        let index = nearest(&self.points, target);
        let columns = self.v.count();
        let peak = Vec2::new(self.u.peak(index / columns), self.v.peak(index % columns));
        let first = projection.from(Foot::at(self, peak));
        if projection.gap(&first) <= 10.0 * tolerance::SMALLEST_LENGTH {
            return first.uv;
        }
        let columns = self.v.samples();
        let mut start = None;
        for u in self.u.samples() {
            for &v in &columns {
                let next = Foot::at(self, Vec2::new(u, v));
                start = Some(start.map_or(next, |start| projection.nearer(start, next)));
            }
        }
        let mut best = projection.nearer(first, projection.from(start.unwrap_or(first)));
        // On a long, thin surface the nearest sample may be on the far side, where a descent stalls.
        // The lines of the surface through the foot then show the near side.
        for (axis, basis) in [&self.u, &self.v].into_iter().enumerate() {
            let mut start = best;
            for parameter in basis.samples() {
                let mut uv = best.uv;
                uv[axis] = parameter;
                start = projection.nearer(start, Foot::at(self, uv));
            }
            if start.uv != best.uv {
                best = projection.from(start);
            }
        }
        best.uv
    }
}

/// The search for the foot of one point.
pub struct FootSearch<'a, P> {
    pub nurbs: &'a NurbsSurface,
    /// Gives the surface's periods. It is asked only at a side, since they are costly to work out.
    pub periods: P,
    pub target: Vec3,
    /// The share of the distance by which the foot may be out along the surface. The distance itself
    /// is then out by only the square of that.
    pub roughness: f64,
}

impl<P: Fn() -> [Option<f64>; 2]> FootSearch<'_, P> {
    /// The foot that is reached from `start` without the distance ever growing.
    pub fn from(&self, start: Foot) -> Foot {
        let foot = self.descend(start);
        match self.off_pole(&foot) {
            Some(beside) => self.nearer(foot, self.descend(beside)),
            None => foot,
        }
    }

    pub fn gap(&self, foot: &Foot) -> f64 {
        foot.point.distance(self.target)
    }

    pub fn nearer(&self, a: Foot, b: Foot) -> Foot {
        if self.gap(&b) < self.gap(&a) { b } else { a }
    }

    fn descend(&self, mut best: Foot) -> Foot {
        let mut share = 1.0;
        for _ in 0..MOST_STEPS {
            let gap = self.gap(&best);
            let step = self.step(&best) * share;
            let [du, dv] = best.tangents;
            let uv = self.within_domain(best.uv + step);
            let length = (du * step.x + dv * step.y).length();
            if length <= tolerance::ROUNDING + self.roughness * gap || uv == best.uv {
                break;
            }
            // A step that leads away is halved.
            let next = Foot::at(self.nurbs, uv);
            if self.gap(&next) <= gap + tolerance::ROUNDING {
                best = next;
                share = 1.0;
            } else {
                share /= 2.0;
            }
        }
        best
    }

    /// The step to the target's foot on the tangent plane. Against a side, it slides along that.
    fn step(&self, from: &Foot) -> Vec2 {
        let [low, high] = self.nurbs.domain();
        let [du, dv] = from.tangents;
        let offset = self.target - from.point;
        let damping = DAMPING * (du.length_squared() + dv.length_squared()) + f64::MIN_POSITIVE;
        let stiffness = Vec2::new(du.dot(du), dv.dot(dv)) + damping;
        let coupling = du.dot(dv);
        let pull = Vec2::new(offset.dot(du), offset.dot(dv));
        let determinant = stiffness.element_product() - coupling * coupling;
        let mut step = Vec2::new(
            stiffness.y * pull.x - coupling * pull.y,
            stiffness.x * pull.y - coupling * pull.x,
        ) / determinant.max(f64::MIN_POSITIVE);
        // The first direction is looked at again, since sliding along the second may pass its side.
        for (axis, slides) in [(0, true), (1, true), (0, false)] {
            let to = from.uv[axis] + step[axis];
            let room = to.max(low[axis]).min(high[axis]) - from.uv[axis];
            let is_blocked = (room - step[axis]).abs() > AT_END * (high - low)[axis];
            if is_blocked && (self.periods)()[axis].is_some() {
                continue;
            }
            step[axis] = room;
            if is_blocked && slides {
                step[1 - axis] = (pull[1 - axis] - coupling * room) / stiffness[1 - axis];
            }
        }
        step.max((low - high) / 3.0).min((high - low) / 3.0)
    }

    fn within_domain(&self, uv: Vec2) -> Vec2 {
        let [low, high] = self.nurbs.domain();
        let mut inside = uv.max(low).min(high);
        for axis in 0..2 {
            if (uv - inside)[axis].abs() > AT_END * (high - low)[axis]
                && let Some(period) = (self.periods)()[axis]
            {
                inside[axis] = low[axis] + (uv[axis] - low[axis]).rem_euclid(period);
            }
        }
        inside
    }

    /// At a pole one parameter has no effect, so a descent that arrives on the wrong meridian stays
    /// there. This is a start on the meridian that leads most directly to the target.
    fn off_pole(&self, foot: &Foot) -> Option<Foot> {
        let [low, high] = self.nurbs.domain();
        let sweeps = Vec2::from(foot.tangents.map(Vec3::length)) * (high - low);
        let is_pole = sweeps.min_element() <= COLLAPSED * sweeps.max_element();
        if !is_pole || self.gap(foot) <= tolerance::LENGTH {
            return None;
        }
        let round = sweeps.min_position();
        let away = 1 - round;
        let mut best: Option<Foot> = None;
        for parameter in [&self.nurbs.u, &self.nurbs.v][round].samples() {
            let mut uv = foot.uv;
            uv[round] = parameter;
            let meridian = Foot::at(self.nurbs, uv).tangents[away];
            uv[away] += (self.target - foot.point).dot(meridian) / meridian.length_squared();
            let next = Foot::at(self.nurbs, uv.max(low).min(high));
            best = Some(best.map_or(next, |best| self.nearer(best, next)));
        }
        best
    }
}
