//! A part of a B-spline surface, with the bounds that its control points give.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};

use glam::DVec4;
use smallvec::SmallVec;

use crate::geometry::{Basis, Bounds, Curve, Frame, NurbsCurve, NurbsSurface, Surface, Vec2, Vec3};

/// A step between control points that is less than this share of a patch has no direction: it is
/// rounding, on a side that is collapsed to a point.
const COLLAPSED: f64 = 1e-9;

/// The directions within `angle` of a unit `axis`.
#[derive(Clone, Copy, Debug)]
pub struct Directions {
    pub axis: Vec3,
    pub angle: f64,
}

/// A B-spline surface whose corners are control points. It lies in the hull of those points, and its
/// tangents in the hull of the steps between them. Its two directions are numbered 0 (u) and 1 (v).
pub struct SplinePatch {
    pub nurbs: NurbsSurface,
    pub bounds: Bounds,
    /// How often it has been halved between two knots, in each direction.
    pub halvings: [u32; 2],
}

/// The side of a parameter that [`cut`] keeps.
#[derive(Clone, Copy, PartialEq)]
enum Keep {
    Below,
    Above,
}

fn basis(nurbs: &NurbsSurface, direction: usize) -> &Basis {
    [&nurbs.u, &nurbs.v][direction]
}

/// The index of a control point, counted `along` a direction and `across` it.
fn index(columns: usize, direction: usize, along: usize, across: usize) -> usize {
    if direction == 0 { along * columns + across } else { across * columns + along }
}

fn weight(nurbs: &NurbsSurface, index: usize) -> f64 {
    nurbs.weights.get(index).copied().unwrap_or(1.0)
}

/// The part of a surface on one side of the parameter `t`, by de Boor's algorithm on each row.
fn cut(nurbs: &NurbsSurface, direction: usize, t: f64, keep: Keep) -> NurbsSurface {
    let old = basis(nurbs, direction);
    let degree = old.degree;
    let inner = &old.knots[degree + 1..old.count()];
    // The span from this knot on reaches `t` from the side that is kept.
    let span =
        degree + inner.partition_point(|&knot| knot < t || (knot == t && keep == Keep::Above));
    let end = std::iter::repeat_n(t, degree + 1);
    let knots = match keep {
        Keep::Below => old.knots[..=span].iter().copied().chain(end).collect(),
        Keep::Above => end.chain(old.knots[span + 1..].iter().copied()).collect(),
    };
    let new = Basis { degree, knots };
    let rows = basis(nurbs, 1 - direction).count();
    let count = new.count();
    let columns = if direction == 0 { rows } else { count };
    let mut lifted = vec![DVec4::ZERO; rows * count];
    let skipped = if keep == Keep::Above { span - degree } else { 0 };
    for row in 0..rows {
        let mut points = SmallVec::<[DVec4; 12]>::new();
        for along in skipped..skipped + count {
            let from = index(nurbs.v.count(), direction, along, row);
            points.push(nurbs.points[from].extend(1.0) * weight(nurbs, from));
        }
        // Done in place, each level leaves one new control point behind at the cut end.
        let window = &mut points[span - degree - skipped..][..=degree];
        for level in 1..=degree {
            for step in 0..=degree - level {
                let pair = if keep == Keep::Above { step } else { degree - 1 - step };
                let knot = span - degree + pair + if keep == Keep::Above { level } else { 1 };
                let low = old.knots[knot];
                let high = old.knots[knot + degree + 1 - level];
                let mixed = window[pair].lerp(window[pair + 1], (t - low) / (high - low));
                window[pair + usize::from(keep == Keep::Below)] = mixed;
            }
        }
        for (along, point) in points.into_iter().enumerate() {
            lifted[index(columns, direction, along, row)] = point;
        }
    }
    let (u, v) = if direction == 0 { (new, nurbs.v.clone()) } else { (nurbs.u.clone(), new) };
    let points = lifted.iter().map(|point| point.truncate() / point.w).collect();
    let weights = lifted.iter().map(|point| point.w).filter(|_| !nurbs.weights.is_empty());
    NurbsSurface { u, v, points, weights: weights.collect() }
}

/// The control points and weights of a unit circle in four arcs, from an odd angle so that no knot
/// lies in a plane of symmetry.
fn circle() -> (Basis, Vec<(Vec2, f64)>) {
    let knots = vec![0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 4.0];
    let control = |i: u8| {
        let weight = if i.is_multiple_of(2) { 1.0 } else { FRAC_1_SQRT_2 };
        (Vec2::from_angle(0.271_9 + f64::from(i) * FRAC_PI_2 / 2.0) / weight, weight)
    };
    (Basis { degree: 2, knots }, (0..9).map(control).collect())
}

impl SplinePatch {
    fn new(nurbs: NurbsSurface) -> Self {
        Self { bounds: Bounds::of(nurbs.points.iter().copied()), nurbs, halvings: [0; 2] }
    }

    /// A B-spline surface, or exactly a cylinder, cone or torus as far as it reaches into `region`.
    pub fn of(surface: &Surface, region: &Bounds) -> Option<Self> {
        let frame = match surface {
            Surface::Freeform(nurbs) => return Some(Self::clamped(nurbs)),
            surface => surface.frame()?,
        };
        let heights = Bounds::of(region.corners().map(|corner| frame.local_point(corner)));
        let heights = [heights.min.z, heights.max.z];
        let line = |ends: [Vec2; 2]| {
            (
                Basis { degree: 1, knots: vec![0.0, 0.0, 1.0, 1.0] },
                ends.map(|end| (end, 1.0)).into(),
            )
        };
        let (v, meridian): (Basis, Vec<(Vec2, f64)>) = match *surface {
            Surface::Cylinder { radius, .. } => line(heights.map(|z| Vec2::new(radius, z))),
            Surface::Cone { half_angle, .. } if heights[1] > 0.0 => {
                line(heights.map(|z| Vec2::new(half_angle.tan(), 1.0) * z.max(0.0)))
            }
            Surface::Torus { major, minor, .. } => {
                let (basis, mut tube) = circle();
                tube.iter_mut().for_each(|(at, _)| *at = *at * minor + Vec2::X * major);
                (basis, tube)
            }
            _ => return None,
        };
        let (u, turn) = circle();
        let mut nurbs = NurbsSurface { u, v, points: Vec::new(), weights: Vec::new() };
        for (out, turn_weight) in turn {
            for &(at, meridian_weight) in &meridian {
                nurbs.points.push(frame.point((out * at.x).extend(at.y)));
                nurbs.weights.push(turn_weight * meridian_weight);
            }
        }
        Some(Self::new(nurbs))
    }

    /// A whole surface, with its knots brought to its ends where they are not, as on a periodic one.
    fn clamped(nurbs: &NurbsSurface) -> Self {
        let mut nurbs = nurbs.clone();
        for direction in 0..2 {
            let [low, high] = basis(&nurbs, direction).domain();
            let knots = &basis(&nurbs, direction).knots;
            if knots.first() != Some(&low) || knots.last() != Some(&high) {
                nurbs =
                    cut(&cut(&nurbs, direction, low, Keep::Above), direction, high, Keep::Below);
            }
        }
        Self::new(nurbs)
    }

    /// Whether it has knots inside it in a direction, so that it is no single polynomial.
    pub fn has_knots(&self, direction: usize) -> bool {
        let basis = basis(&self.nurbs, direction);
        basis.count() > basis.degree + 1
    }

    /// Divided at its middle knot, or in the middle if it has none.
    pub fn halves(&self, direction: usize) -> [Self; 2] {
        let basis = basis(&self.nurbs, direction);
        let [low, high] = basis.domain();
        let knot = basis.knots[basis.knots.len() / 2];
        let mut halvings = self.halvings;
        let t = if low < knot && knot < high {
            knot
        } else {
            halvings[direction] += 1;
            low.midpoint(high)
        };
        let half = |keep| Self { halvings, ..Self::new(cut(&self.nurbs, direction, t, keep)) };
        [Keep::Below, Keep::Above].map(half)
    }

    /// The point that is the given shares of the way through its parameters.
    pub fn point(&self, shares: Vec2) -> Vec3 {
        let [low, high] = self.nurbs.domain();
        self.nurbs.derivatives((low + (high - low) * shares).min(high))[0]
    }

    /// The curve that runs in a direction, at a share of the way across it.
    pub fn parameter_curve(&self, direction: usize, share: f64) -> (Curve, [f64; 2]) {
        let [low, high] = basis(&self.nurbs, 1 - direction).domain();
        let rest;
        let mut nurbs = &self.nurbs;
        if share > 0.0 {
            rest = cut(nurbs, 1 - direction, low + (high - low) * share, Keep::Above);
            nurbs = &rest;
        }
        let basis = basis(nurbs, direction).clone();
        let row = (0..basis.count()).map(|along| index(nurbs.v.count(), direction, along, 0));
        let points = row.clone().map(|index| nurbs.points[index]).collect();
        let weights = row.filter_map(|index| nurbs.weights.get(index).copied()).collect();
        let range = basis.domain();
        (Curve::Spline(NurbsCurve { basis, points, weights }.into()), range)
    }

    /// The steps between neighbouring control points in a direction, each with how far weights can
    /// turn the surface's tangents beyond it. Every tangent is a positive mix of such vectors.
    fn steps(&self, direction: usize) -> impl Iterator<Item = (Vec3, f64)> + '_ {
        let nurbs = &self.nurbs;
        let rows = basis(nurbs, 1 - direction).count();
        let at = move |along: usize, row: usize| index(nurbs.v.count(), direction, along, row);
        let size = self.bounds.diagonal();
        (1..basis(nurbs, direction).count()).flat_map(move |along| {
            // If the weights of two neighbouring lines are not in proportion, their points pair off
            // askew, by at most this share of the patch.
            let ratio =
                |row: usize| weight(nurbs, at(along, row)) / weight(nurbs, at(along - 1, row));
            let skew = (1..rows).map(|row| (ratio(row) / ratio(0) - 1.0).abs()).fold(0.0, f64::max);
            let step = move |row| nurbs.points[at(along, row)] - nurbs.points[at(along - 1, row)];
            let steps = (0..rows).map(step).filter(move |step| step.length() > COLLAPSED * size);
            steps.map(move |step| (step, skew * size))
        })
    }

    /// The length of the control polygon in a direction, averaged over its rows.
    pub fn length(&self, direction: usize) -> f64 {
        let total: f64 = self.steps(direction).map(|(step, _)| step.length()).sum();
        total / basis(&self.nurbs, 1 - direction).count() as f64
    }

    /// About the angle by which its control net bends or twists from one side to the other.
    pub fn turning(&self, direction: usize) -> f64 {
        let nurbs = &self.nurbs;
        let point = |along, row| nurbs.points[index(nurbs.v.count(), direction, along, row)];
        let count = basis(nurbs, direction).count();
        let mut most: f64 = 0.0;
        let mut compare = |a: Vec3, b: Vec3| {
            if a.length().min(b.length()) > COLLAPSED * self.bounds.diagonal() {
                most = most.max(a.normalize().distance(b.normalize()));
            }
        };
        for row in 0..basis(nurbs, 1 - direction).count() {
            let before = row.saturating_sub(1);
            for along in 1..count {
                compare(point(along, row) - point(along - 1, row), point(1, row) - point(0, row));
                compare(point(along, row) - point(along, before), point(0, row) - point(0, before));
            }
        }
        most
    }

    /// Whether every tangent in a direction climbs (true) or falls (false) against all the normals.
    pub fn climbs(&self, direction: usize, normals: Directions) -> Option<bool> {
        let doubt = normals.angle.min(FRAC_PI_2).sin();
        let mut sense = None;
        for (step, skew) in self.steps(direction) {
            let rise = step.dot(normals.axis);
            if rise.abs() <= step.length() * doubt + skew || sense == Some(rise < 0.0) {
                return None;
            }
            sense = Some(rise > 0.0);
        }
        sense
    }

    /// Bounds on its normals. A right angle says nothing.
    pub fn normals(&self) -> Directions {
        let [along_u, along_v] = [0, 1].map(|direction| self.steps(direction).map(|s| s.0).sum());
        let frame = Frame::new(Vec3::ZERO, Vec3::cross(along_u, along_v), along_u);
        let [u, v] = [0, 1].map(|direction| {
            self.steps(direction).fold(Bounds::EMPTY, |all, (step, skew)| {
                let unit = frame.local_vector(step) / step.length();
                all.union(Bounds::of([unit]).grown(skew / step.length()))
            })
        });
        if u.is_empty() || v.is_empty() {
            return Directions { axis: frame.z, angle: FRAC_PI_2 };
        }
        // The cross product of the two boxes of unit tangents, in interval arithmetic.
        let [u_most, v_most] = [u, v].map(|tangents| tangents.min.abs().max(tangents.max.abs()));
        let sideways = Vec2::new(
            u_most.y * v_most.z + u_most.z * v_most.y,
            u_most.z * v_most.x + u_most.x * v_most.z,
        );
        let upright = match u.min.x > 0.0 && v.min.y > 0.0 {
            true => u.min.x * v.min.y - u_most.y * v_most.x,
            false => 0.0,
        };
        let angle = if upright > 0.0 { sideways.length().atan2(upright) } else { FRAC_PI_2 };
        Directions { axis: frame.z, angle }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_of_a_torus_lie_on_it_and_within_their_bounds() {
        let frame = Frame::along(Vec3::new(1.0, 2.0, 3.0), Vec3::new(1.0, 1.0, 2.0));
        let torus = Surface::Torus { frame, major: 7.0, minor: 2.0 };
        let mut patch = SplinePatch::of(&torus, &Bounds::of([Vec3::ZERO])).unwrap();
        for level in 0..12 {
            let [low, high] = patch.halves(level % 2);
            patch = if level % 3 == 0 { low } else { high };
            let normals = patch.normals();
            let (curve, [from, to]) = patch.parameter_curve(level % 2, 0.3);
            let corners = [Vec2::ZERO, Vec2::X, Vec2::ONE].map(|shares| patch.point(shares));
            for point in corners.into_iter().chain([curve.point(from.midpoint(to))]) {
                assert!(torus.distance(point).abs() < 1e-12);
                assert!(patch.bounds.grown(1e-12).contains(point));
                let lean = torus.normal(point).angle_between(normals.axis);
                assert!(normals.angle == FRAC_PI_2 || lean <= normals.angle);
            }
        }
        assert!(patch.normals().angle < 0.15);
    }
}
