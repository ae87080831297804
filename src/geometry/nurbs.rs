//! Rational B-spline curves and surfaces.

use glam::DVec4;
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

use super::limits::{AT_END, DEGENERATE_NORMAL, SHORTEST_STEP, STEPS_INWARDS, TINY};
use super::{Bounds, Frame, Vec2, Vec3, tolerance};

/// A degree and its knots, each repeated as often as its multiplicity.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Basis {
    pub degree: usize,
    pub knots: Vec<f64>,
}

type Weights = SmallVec<[(f64, f64); 10]>;

/// Fills in the Bernstein polynomials at a share of a span, and their derivatives. `rate` is the
/// degree over the span's length.
fn bernstein(share: f64, rate: f64, weights: &mut [(f64, f64)]) {
    let degree = weights.len() - 1;
    // Those of one degree less are products of a binomial and two powers.
    for i in 1..degree {
        weights[i].0 = weights[i - 1].0 * share * ((degree - i) as f64 / i as f64);
    }
    let mut power = 1.0;
    let mut above = 0.0;
    for i in (0..degree).rev() {
        let lower = weights[i].0 * power;
        weights[i + 1] = (lower * share + above * (1.0 - share), (lower - above) * rate);
        above = lower;
        power *= 1.0 - share;
    }
    weights[0] = (above * (1.0 - share), -above * rate);
}

impl Basis {
    /// How many control points the basis takes.
    pub fn count(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    pub fn domain(&self) -> [f64; 2] {
        [self.knots[self.degree], self.knots[self.count()]]
    }

    /// The parameter at which a control point weighs most, or nearly (its Greville abscissa).
    pub(super) fn peak(&self, index: usize) -> f64 {
        let [low, high] = self.domain();
        let knots = &self.knots[index + 1..=index + self.degree];
        (knots.iter().sum::<f64>() / self.degree as f64).max(low).min(high)
    }

    /// The stretches between distinct knots.
    pub fn spans(&self) -> impl Iterator<Item = [f64; 2]> + '_ {
        let knots = &self.knots[self.degree..=self.count()];
        knots.windows(2).filter(|w| w[0] < w[1]).map(|w| [w[0], w[1]])
    }

    /// The first control point that matters at `t`.
    fn first(&self, t: f64) -> usize {
        let end = self.domain()[1];
        let inner = &self.knots[self.degree + 1..self.count()];
        inner.partition_point(|&knot| knot <= t && knot < end)
    }

    /// The first control point that matters at `t`, and each one's weight and derivative from there.
    fn at(&self, t: f64) -> (usize, Weights) {
        let first = self.first(t);
        let span = first + self.degree;
        let mut all = match self.degree {
            0..10 => Weights::from_buf_and_len([(0.0, 0.0); 10], self.degree + 1),
            _ => smallvec![(0.0, 0.0); self.degree + 1],
        };
        let weights = &mut all[..];
        weights[0].0 = 1.0;
        // On a span that is a polynomial of its own, as fitted ones are, every level divides alike.
        let knots = &self.knots[first + 1..=span + self.degree];
        if let [low, .., high] = *knots
            && knots[self.degree - 1] == low
            && knots[self.degree] == high
        {
            bernstein((t - low) / (high - low), self.degree as f64 / (high - low), weights);
            return (first, all);
        }
        for level in 1..=self.degree {
            let mut carried = (0.0, 0.0);
            for (i, weight) in weights[..level].iter_mut().enumerate() {
                let low = self.knots[span + 1 + i - level];
                let high = self.knots[span + 1 + i];
                let share = weight.0 / (high - low);
                let slope = level as f64 * share;
                *weight = (carried.0 + (high - t) * share, carried.1 - slope);
                carried = ((t - low) * share, slope);
            }
            weights[level] = carried;
        }
        (first, all)
    }

    /// Parameters spread through every span, close enough to start Newton's method from.
    pub fn samples(&self) -> Vec<f64> {
        let each = if self.count() > 4 * self.degree { 2 } else { 2 * self.degree };
        self.spans()
            .flat_map(|w| (0..each).map(move |i| w[0] + (w[1] - w[0]) * i as f64 / each as f64))
            .chain([self.domain()[1]])
            .collect()
    }
}

/// The position of the nearest of some points.
pub(super) fn nearest(points: &[Vec3], point: Vec3) -> usize {
    let gaps = points.iter().map(|other| other.distance_squared(point)).enumerate();
    gaps.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0)
}

/// A control point in homogeneous form.
fn lifted(points: &[Vec3], weights: &[f64], index: usize) -> DVec4 {
    points[index].extend(1.0) * weights.get(index).copied().unwrap_or(1.0)
}

/// The derivative of a rational point, from the homogeneous point and derivative.
fn quotient_slope(point: DVec4, slope: DVec4) -> Vec3 {
    (slope.truncate() - point.truncate() * (slope.w / point.w)) / point.w
}

/// Beyond its ends a closed spline repeats, and an open one stops.
fn within(t: f64, [low, high]: [f64; 2], closed: impl FnOnce() -> bool) -> f64 {
    if (low..=high).contains(&t) {
        t
    } else if closed() {
        low + (t - low).rem_euclid(high - low)
    } else {
        t.clamp(low, high)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NurbsCurve {
    pub basis: Basis,
    pub points: Vec<Vec3>,
    /// Empty unless the curve is rational.
    pub weights: Vec<f64>,
}

impl NurbsCurve {
    /// The point and its derivative.
    pub fn derivatives(&self, t: f64) -> [Vec3; 2] {
        let t = within(t, self.basis.domain(), || self.period().is_some());
        if let Some(found) = self.on_bezier_span(t) {
            return found;
        }
        let (first, weights) = self.basis.at(t);
        let mut point = DVec4::ZERO;
        let mut slope = DVec4::ZERO;
        for (i, (weight, derivative)) in weights.into_iter().enumerate() {
            let control = lifted(&self.points, &self.weights, first + i);
            point += control * weight;
            slope += control * derivative;
        }
        [point.truncate() / point.w, quotient_slope(point, slope)]
    }

    /// The same by Horner's rule, on a span that is a polynomial of its own, as traced ones are.
    fn on_bezier_span(&self, t: f64) -> Option<[Vec3; 2]> {
        let degree = self.basis.degree;
        let first = self.basis.first(t);
        let knots = &self.basis.knots[first + 1..=first + 2 * degree];
        let &low = knots.first()?;
        let &high = knots.last()?;
        if !self.weights.is_empty() || knots[degree - 1] != low || knots[degree] != high {
            return None;
        }
        let points = &self.points[first..=first + degree];
        let share = (t - low) / (high - low);
        let mut a = points[0];
        let mut b = points[1];
        let mut weight = 1.0;
        for k in 1..degree {
            weight *= share * ((degree - k) as f64 / k as f64);
            a = a * (1.0 - share) + points[k] * weight;
            b = b * (1.0 - share) + points[k + 1] * weight;
        }
        Some([a + (b - a) * share, (b - a) * (degree as f64 / (high - low))])
    }

    pub fn period(&self) -> Option<f64> {
        let [low, high] = self.basis.domain();
        let gap = self.derivatives(low)[0].distance(self.derivatives(high)[0]);
        (gap <= tolerance::SMALLEST_LENGTH).then_some(high - low)
    }

    /// The parameter of the nearest point.
    pub fn parameter(&self, point: Vec3) -> f64 {
        let first = self.descend(point, self.basis.peak(nearest(&self.points, point)));
        if first.0 <= tolerance::SMALLEST_LENGTH {
            return first.1;
        }
        let gap = |t: f64| self.derivatives(t)[0].distance_squared(point);
        let starts = self.basis.samples().into_iter().map(|t| (gap(t), t));
        let start = starts.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(first.1, |best| best.1);
        let second = self.descend(point, start);
        if second.0 < first.0 { second.1 } else { first.1 }
    }

    /// Newton's method, answering with the distance that is left. A step that leads away is halved.
    fn descend(&self, point: Vec3, mut t: f64) -> (f64, f64) {
        let mut best = (f64::INFINITY, t);
        let mut step = 0.0;
        for _ in 0..32 {
            let [at, slope] = self.derivatives(t);
            if at.distance(point) > best.0 + tolerance::ROUNDING {
                step /= 2.0;
            } else {
                best = (at.distance(point), t);
                step = (point - at).dot(slope) / slope.length_squared().max(TINY);
            }
            if step.abs() * slope.length() < SHORTEST_STEP {
                break;
            }
            t = within(best.1 + step, self.basis.domain(), || self.period().is_some());
            if t == best.1 {
                break;
            }
        }
        best
    }

    /// The ends of a range and, between them, the knots and a few steps through each long span.
    pub(super) fn breaks(&self, [from, to]: [f64; 2]) -> Vec<f64> {
        let [low, high] = self.basis.domain();
        let wraps = (from < low || to > high) && self.period().is_some();
        let lap = |t: f64| if wraps { ((t - low) / (high - low)).floor() as i32 } else { 0 };
        let each = if self.points.len() > 24 { 1 } else { self.basis.degree.min(4) };
        let mut breaks = vec![from];
        let margin = (to - from) * AT_END;
        for lap in lap(from)..=lap(to).min(lap(from).saturating_add(1)) {
            for span in self.basis.spans() {
                for step in 0..each {
                    let t = span[0] + (span[1] - span[0]) * step as f64 / each as f64;
                    let t = t + f64::from(lap) * (high - low);
                    if from + margin < t && t < to - margin {
                        breaks.push(t);
                    }
                }
            }
        }
        breaks.push(to);
        breaks
    }

    /// The box of the control points that shape a range.
    pub fn bounds(&self, [from, to]: [f64; 2]) -> Bounds {
        let [low, high] = self.basis.domain();
        if from < low || to > high {
            return Bounds::of(self.points.iter().copied());
        }
        let used = self.basis.first(from)..=self.basis.first(to) + self.basis.degree;
        Bounds::of(self.points[used].iter().copied())
    }

    pub fn moved(&self, to: &Frame) -> Self {
        Self { points: self.points.iter().map(|&p| to.point(p)).collect(), ..self.clone() }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NurbsSurface {
    pub u: Basis,
    pub v: Basis,
    /// Row by row: the point (i, j) stands at `i * v.count() + j`.
    pub points: Vec<Vec3>,
    /// Empty unless the surface is rational.
    pub weights: Vec<f64>,
}

impl NurbsSurface {
    /// The point, ∂/∂u and ∂/∂v.
    pub fn derivatives(&self, uv: Vec2) -> [Vec3; 3] {
        let uv = self.within(uv);
        let (first_u, along_u) = self.u.at(uv.x);
        let (first_v, along_v) = self.v.at(uv.y);
        let [mut point, mut du, mut dv] = [DVec4::ZERO; 3];
        for (i, &(a, da)) in along_u.iter().enumerate() {
            let start = (first_u + i) * self.v.count() + first_v;
            let [mut row, mut slope] = [DVec4::ZERO; 2];
            for (j, &(b, db)) in along_v.iter().enumerate() {
                let control = lifted(&self.points, &self.weights, start + j);
                row += control * b;
                slope += control * db;
            }
            point += row * a;
            du += row * da;
            dv += slope * a;
        }
        [point.truncate() / point.w, quotient_slope(point, du), quotient_slope(point, dv)]
    }

    fn within(&self, uv: Vec2) -> Vec2 {
        Vec2::new(
            within(uv.x, self.u.domain(), || self.periods()[0].is_some()),
            within(uv.y, self.v.domain(), || self.periods()[1].is_some()),
        )
    }

    /// The natural normal; where a side collapses to a point, that of a point just inside.
    pub fn normal(&self, uv: Vec2) -> Vec3 {
        let [u0, u1] = self.u.domain();
        let [v0, v1] = self.v.domain();
        let middle = Vec2::new(u0 + u1, v0 + v1) / 2.0;
        STEPS_INWARDS
            .into_iter()
            .find_map(|inwards| {
                let [_, du, dv] = self.derivatives(uv.lerp(middle, inwards));
                let normal = du.cross(dv);
                let scale = du.length_squared().max(dv.length_squared());
                (normal.length() > DEGENERATE_NORMAL * scale).then(|| normal.normalize())
            })
            .unwrap_or(Vec3::Z)
    }

    pub fn periods(&self) -> [Option<f64>; 2] {
        let u = self.u.domain();
        let v = self.v.domain();
        let period = |ends: [f64; 2], across: [f64; 2], at: &dyn Fn(f64, f64) -> Vec2| {
            let meets = |share: f64| {
                let other = across[0] + (across[1] - across[0]) * share;
                let [a, b] = ends.map(|end| self.derivatives(at(end, other))[0]);
                a.distance(b) <= tolerance::SMALLEST_LENGTH
            };
            [0.2, 0.5, 0.9].into_iter().all(meets).then_some(ends[1] - ends[0])
        };
        [period(u, v, &|a, b| Vec2::new(a, b)), period(v, u, &|a, b| Vec2::new(b, a))]
    }

    /// The point of each side whose control points all coincide.
    pub(super) fn collapsed_sides(&self) -> impl Iterator<Item = Vec3> + '_ {
        let rows = self.u.count();
        let columns = self.v.count();
        // Each side's first control point, the step to the next, and their number.
        let last_row = (rows - 1) * columns;
        let sides = [
            (0, 1, columns),
            (last_row, 1, columns),
            (0, columns, rows),
            (columns - 1, columns, rows),
        ];
        sides.into_iter().filter_map(|(first, step, count)| {
            let point = self.points[first];
            let mut side = self.points[first..].iter().step_by(step).take(count);
            side.all(|other| other.distance(point) <= tolerance::LENGTH).then_some(point)
        })
    }

    /// The lowest and the highest parameters.
    pub fn domain(&self) -> [Vec2; 2] {
        [0, 1].map(|end| Vec2::new(self.u.domain()[end], self.v.domain()[end]))
    }

    /// The box of the control points that shape the part between two corners.
    pub fn bounds(&self, [low, high]: [Vec2; 2]) -> Bounds {
        let rows = self.u.first(low.x)..=self.u.first(high.x) + self.u.degree;
        let columns = self.v.first(low.y)..=self.v.first(high.y) + self.v.degree;
        let row = |i: usize| self.points[i * self.v.count()..][columns.clone()].iter().copied();
        Bounds::of(rows.flat_map(row))
    }

    /// The same surface with u and v exchanged, which turns its natural side over.
    pub fn transposed(&self) -> Self {
        let rows = self.u.count();
        let columns = self.v.count();
        let order = || (0..rows * columns).map(|i| i % rows * columns + i / rows);
        Self {
            u: self.v.clone(),
            v: self.u.clone(),
            points: order().map(|i| self.points[i]).collect(),
            weights: order().filter_map(|i| self.weights.get(i).copied()).collect(),
        }
    }

    pub fn moved(&self, to: &Frame) -> Self {
        Self { points: self.points.iter().map(|&p| to.point(p)).collect(), ..self.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rational_quadratic_is_a_quarter_circle() {
        let arc = NurbsCurve {
            basis: Basis { degree: 2, knots: vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0] },
            points: vec![Vec3::X, Vec3::X + Vec3::Y, Vec3::Y],
            weights: vec![1.0, 0.5f64.sqrt(), 1.0],
        };
        for t in [0.0, 0.3, 1.0] {
            let [point, slope] = arc.derivatives(t);
            assert!((point.length() - 1.0).abs() < 1e-14);
            assert!(point.dot(slope).abs() < 1e-14);
            assert!((arc.parameter(point) - t).abs() < 1e-10);
        }
    }
}
