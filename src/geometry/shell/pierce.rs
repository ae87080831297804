//! Where a ray pierces a surface.

use glam::DMat3;
use smallvec::SmallVec;

use super::chart::Chart;
use super::limits::ROOT_PRECISION;
use crate::geometry::{Bounds, Bvh, Surface, Vec2, Vec3, tolerance};

type Distances = SmallVec<[f64; 4]>;

impl Surface {
    /// The distances along a line, whose direction has unit length, at which it meets the surface. They
    /// are not known for a freeform one.
    pub fn meetings(&self, origin: Vec3, direction: Vec3) -> Option<Distances> {
        self.frame().map(|_| pierce(self, origin, direction))
    }
}

/// The distances along a line, whose direction has unit length, at which it meets an analytic surface.
pub(super) fn pierce(surface: &Surface, origin: Vec3, direction: Vec3) -> Distances {
    let Some(frame) = surface.frame() else { return Distances::new() };
    let start = frame.local_point(origin);
    let d = frame.local_vector(direction);
    // Counting from the nearest approach keeps the coefficients small. The apex of a slender cone is
    // very far away, so a line that crosses a cone counts from its axis.
    let across = d.truncate();
    let nearest = match *surface {
        Surface::Cone { half_angle, .. } if across.length() > half_angle.sin() => {
            -start.truncate().dot(across) / across.length_squared()
        }
        _ => -start.dot(d),
    };
    let p = start + d * nearest;
    let quadric = |weights: Vec3, level: f64| {
        quadratic([p.dot(p * weights) - level, 2.0 * p.dot(d * weights), d.dot(d * weights)])
    };
    let mut roots = match *surface {
        Surface::Cylinder { radius, .. } => quadric(Vec3::new(1.0, 1.0, 0.0), radius * radius),
        Surface::Sphere { radius, .. } => quadric(Vec3::ONE, radius * radius),
        Surface::Cone { half_angle, .. } => {
            let (sin, cos) = half_angle.sin_cos();
            quadric(Vec3::new(cos * cos, cos * cos, -sin * sin), 0.0)
        }
        Surface::Torus { major, minor, .. } => {
            let k = p.dot(p) + major * major - minor * minor;
            let m = 4.0 * major * major;
            let p = p.truncate();
            let d = d.truncate();
            let quartic =
                [k * k - m * p.dot(p), -2.0 * m * p.dot(d), 2.0 * k - m * d.dot(d), 0.0, 1.0];
            roots_within(&quartic, 1.01 * (major.abs() + minor))
        }
        _ => return quadratic([start.z, d.z, 0.0]),
    };
    roots.iter_mut().for_each(|root| *root += nearest);
    // The equations also hold on a cone's other nappe, and on a fat torus beyond its axis.
    roots.retain(|t| surface.distance(origin + direction * *t).abs() < tolerance::SMALLEST_LENGTH);
    roots
}

fn quadratic([c, b, a]: [f64; 3]) -> Distances {
    let q = -(b + (b * b - 4.0 * a * c).sqrt().copysign(b)) / 2.0;
    [c / q, q / a].into_iter().filter(|root| root.is_finite()).collect()
}

/// The roots of a polynomial (constant term first) within `reach` of zero, rising. Each lies alone
/// between two roots of the derivative.
fn roots_within(terms: &[f64], reach: f64) -> Distances {
    let value = |terms: &[f64], x: f64| terms.iter().rev().fold(0.0, |sum, term| sum * x + term);
    let slope: Distances =
        terms.iter().zip(0..).skip(1).map(|(term, n)| term * f64::from(n)).collect();
    let turns = if terms.len() > 2 { roots_within(&slope, reach) } else { Distances::new() };
    let mut from = -reach;
    let mut roots = Distances::new();
    for to in turns.into_iter().chain([reach]) {
        let mut low = std::mem::replace(&mut from, to);
        let mut high = to;
        let rises = value(terms, low) < 0.0;
        if rises == (value(terms, high) < 0.0) {
            continue;
        }
        let mut x = low.midpoint(high);
        for _ in 0..60 {
            let here = value(terms, x);
            *(if (here < 0.0) == rises { &mut low } else { &mut high }) = x;
            let newton = x - here / value(&slope, x);
            if (newton - x).abs() <= ROOT_PRECISION * reach {
                break;
            }
            x = if low < newton && newton < high { newton } else { low.midpoint(high) };
        }
        roots.push(x);
    }
    roots
}

/// A freeform face cut into nearly flat patches, from whose middles Newton's method converges.
#[derive(Debug)]
pub(super) struct FlatPatches {
    middles: Vec<Vec2>,
    boxes: Bvh,
}

impl FlatPatches {
    pub fn new(chart: &Chart, [low, high]: [Vec2; 2]) -> Self {
        let counts = ((high - low) / chart.stride()).ceil().clamp(Vec2::ONE, Vec2::splat(24.0));
        let cell = (high - low) / counts;
        let corners = (0..counts.x as u32).flat_map(|i| (0..counts.y as u32).map(move |j| [i, j]));
        let mut waiting: Vec<_> =
            corners.map(|at| (low + cell * Vec2::from(at.map(f64::from)), cell, 0)).collect();
        let mut middles = Vec::new();
        let mut boxes = Vec::new();
        while let Some((corner, size, depth)) = waiting.pop() {
            let grid: [[Vec3; 3]; 3] = [0.0, 0.5, 1.0]
                .map(|a| [0.0, 0.5, 1.0].map(|b| chart.point(corner + size * Vec2::new(a, b))));
            let bow = |[a, m, b]: [Vec3; 3]| {
                (m - a).reject_from_normalized((b - a).normalize_or_zero()).length()
            };
            let lines = [[0, 1, 2].map(|j| grid.map(|row| row[j])), grid];
            let bows =
                Vec2::from(lines.map(|three| three.map(bow).into_iter().fold(0.0, f64::max)));
            let lengths = Vec2::from(lines.map(|[_, middle, _]| middle[0].distance(middle[2])));
            let bends = bows / lengths.max(Vec2::splat(tolerance::LENGTH));
            if bends.max_element() > 0.04 && depth < 5 {
                let half = size * Vec2::AXES[bends.max_position()] / 2.0;
                waiting.extend([corner, corner + half].map(|at| (at, size - half, depth + 1)));
            } else {
                let bounds = Bounds::of(grid.into_iter().flatten());
                boxes.push(bounds.grown(bows.element_sum() + 0.01 * bounds.diagonal()));
                middles.push(corner + size / 2.0);
            }
        }
        Self { middles, boxes: Bvh::new(boxes) }
    }

    /// Starting points for the surface near a place.
    pub fn near(&self, place: &Bounds) -> impl Iterator<Item = Vec2> {
        self.boxes.near(place).map(|patch| self.middles[patch])
    }

    /// The distances along a ray at which it meets the surface, with the parameters there.
    pub fn pierce(
        &self,
        chart: &Chart,
        origin: Vec3,
        direction: Vec3,
    ) -> SmallVec<[(f64, Vec2); 4]> {
        let mut found = SmallVec::new();
        self.boxes.along(origin, direction, |patch| {
            let mut uv = self.middles[patch];
            for _ in 0..10 {
                let [point, du, dv] = chart.derivatives(uv);
                let distance = (point - origin).dot(direction);
                let gap = origin + direction * distance - point;
                if gap.length() < 0.01 * tolerance::LENGTH {
                    found.push((distance, uv));
                    break;
                }
                let tangents = DMat3::from_cols(du, dv, direction);
                if tangents.determinant() == 0.0 {
                    break;
                }
                let step = (tangents.inverse() * gap).truncate();
                uv = chart.wrapped(uv + step.clamp(-chart.stride(), chart.stride()));
            }
            f64::INFINITY
        });
        found
    }
}
