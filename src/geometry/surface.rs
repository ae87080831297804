//! Unbounded surfaces, each with a natural side to which its normal points.

use std::f64::consts::TAU;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

use super::limits::TINY;
use super::{Bounds, Frame, NurbsSurface, Vec2, Vec3, parallel, tolerance};

/// A surface. The natural normal is ∂/∂u × ∂/∂v: a plane's `frame.z`, and away from the axis,
/// centre or spine of the others. On surfaces of revolution `u` is the angle about `frame.z`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Surface {
    Plane {
        frame: Frame,
    },
    /// `v` is the height along the axis.
    Cylinder {
        frame: Frame,
        radius: f64,
    },
    /// One nappe, with its apex at the origin, opening along +z; `v` is the distance from the apex.
    Cone {
        frame: Frame,
        half_angle: f64,
    },
    /// `v` is the latitude.
    Sphere {
        frame: Frame,
        radius: f64,
    },
    /// `v` is the angle round the tube, from the outer equator towards +z. Where `minor` exceeds
    /// `major`, and where `major` is negative, only the part on the near side of the axis counts.
    Torus {
        frame: Frame,
        major: f64,
        minor: f64,
    },
    Freeform(Arc<NurbsSurface>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SurfaceKind {
    Plane,
    Cylinder,
    Cone,
    Sphere,
    Torus,
    Freeform,
}

impl SurfaceKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Plane => "plane",
            Self::Cylinder => "cylinder",
            Self::Cone => "cone",
            Self::Sphere => "sphere",
            Self::Torus => "torus",
            Self::Freeform => "freeform",
        }
    }
}

/// A point's distance from the axis of `frame`, its height, and its unit direction from the axis.
fn meridian(frame: &Frame, point: Vec3) -> (f64, f64, Vec3) {
    let offset = point - frame.origin;
    let height = offset.dot(frame.z);
    let across = offset - frame.z * height;
    let radius = across.length();
    (radius, height, if radius > TINY { across / radius } else { frame.x })
}

impl Surface {
    pub fn plane(point: Vec3, normal: Vec3) -> Self {
        Self::Plane { frame: Frame::along(point, normal) }
    }

    pub fn kind(&self) -> SurfaceKind {
        match self {
            Self::Plane { .. } => SurfaceKind::Plane,
            Self::Cylinder { .. } => SurfaceKind::Cylinder,
            Self::Cone { .. } => SurfaceKind::Cone,
            Self::Sphere { .. } => SurfaceKind::Sphere,
            Self::Torus { .. } => SurfaceKind::Torus,
            Self::Freeform(_) => SurfaceKind::Freeform,
        }
    }

    pub fn frame(&self) -> Option<&Frame> {
        match self {
            Self::Plane { frame }
            | Self::Cylinder { frame, .. }
            | Self::Cone { frame, .. }
            | Self::Sphere { frame, .. }
            | Self::Torus { frame, .. } => Some(frame),
            Self::Freeform(_) => None,
        }
    }

    pub fn point(&self, uv: Vec2) -> Vec3 {
        self.derivatives(uv)[0]
    }

    /// The point, ∂/∂u and ∂/∂v.
    pub fn derivatives(&self, uv: Vec2) -> [Vec3; 3] {
        let revolved = |frame: &Frame, at: Vec2, slope: Vec2| {
            let out = frame.radial(uv.x);
            [
                frame.origin + out * at.x + frame.z * at.y,
                frame.z.cross(out) * at.x,
                out * slope.x + frame.z * slope.y,
            ]
        };
        match self {
            Self::Plane { frame } => [frame.point(uv.extend(0.0)), frame.x, frame.y],
            Self::Cylinder { frame, radius } => revolved(frame, Vec2::new(*radius, uv.y), Vec2::Y),
            Self::Cone { frame, half_angle } => {
                let slope = Vec2::from(half_angle.sin_cos());
                revolved(frame, slope * uv.y, slope)
            }
            Self::Sphere { frame, radius } => {
                let at = Vec2::from_angle(uv.y) * *radius;
                revolved(frame, at, at.perp())
            }
            Self::Torus { frame, major, minor } => {
                let at = Vec2::from_angle(uv.y) * *minor;
                revolved(frame, at + Vec2::X * *major, at.perp())
            }
            Self::Freeform(nurbs) => nurbs.derivatives(uv),
        }
    }

    /// The parameters of the nearest point; angles lie in (−π, π].
    pub fn parameters(&self, point: Vec3) -> Vec2 {
        let revolved = |frame: &Frame, v: &dyn Fn(f64, f64) -> f64| {
            let local = frame.local_point(point);
            Vec2::new(local.y.atan2(local.x), v(local.truncate().length(), local.z))
        };
        match self {
            Self::Plane { frame } => frame.local_point(point).truncate(),
            Self::Cylinder { frame, .. } => revolved(frame, &|_, z| z),
            Self::Cone { frame, half_angle } => {
                let (sin, cos) = half_angle.sin_cos();
                revolved(frame, &|r, z| (r * sin + z * cos).max(0.0))
            }
            Self::Sphere { frame, .. } => revolved(frame, &|r, z| z.atan2(r)),
            Self::Torus { frame, major, .. } => revolved(frame, &|r, z| z.atan2(r - major)),
            Self::Freeform(nurbs) => nurbs.parameters(point, None),
        }
    }

    /// The signed distance to the surface, positive on the natural side, and the natural normal at
    /// the nearest point.
    pub fn distance_and_normal(&self, point: Vec3) -> (f64, Vec3) {
        match self {
            Self::Plane { frame } => ((point - frame.origin).dot(frame.z), frame.z),
            Self::Cylinder { frame, radius } => {
                let (r, _, out) = meridian(frame, point);
                (r - radius, out)
            }
            Self::Cone { frame, half_angle } => {
                let (r, z, out) = meridian(frame, point);
                let (sin, cos) = half_angle.sin_cos();
                (r * cos - z * sin, out * cos - frame.z * sin)
            }
            Self::Sphere { frame, radius } => {
                let offset = point - frame.origin;
                (offset.length() - radius, offset.normalize_or(frame.z))
            }
            Self::Torus { frame, major, minor } => {
                let (_, _, out) = meridian(frame, point);
                let offset = point - frame.origin - out * *major;
                (offset.length() - minor, offset.normalize_or(out))
            }
            Self::Freeform(nurbs) => {
                let uv = nurbs.parameters(point, None);
                let normal = nurbs.normal(uv);
                ((point - nurbs.derivatives(uv)[0]).dot(normal), normal)
            }
        }
    }

    pub fn distance(&self, point: Vec3) -> f64 {
        self.distance_and_normal(point).0
    }

    /// The natural normal at the point of the surface nearest `point`.
    pub fn normal(&self, point: Vec3) -> Vec3 {
        self.distance_and_normal(point).1
    }

    /// The curvature at `point` along a unit tangent, positive where the surface bends away from
    /// its natural side, as a ball's does.
    pub fn curvature(&self, point: Vec3, tangent: Vec3) -> f64 {
        let step = 10.0 * tolerance::SMALLEST_LENGTH;
        let [a, b] = match self {
            Self::Plane { .. } => return 0.0,
            Self::Freeform(nurbs) => {
                let near = Some(nurbs.parameters(point, None));
                [-step, step].map(|way| {
                    let uv = nurbs.parameters(point + tangent * way, near);
                    (nurbs.derivatives(uv)[0], nurbs.normal(uv))
                })
            }
            _ => [-step, step].map(|way| point + tangent * way).map(|at| (at, self.normal(at))),
        };
        (b.1 - a.1).dot(b.0 - a.0) / b.0.distance_squared(a.0).max(TINY)
    }

    /// The points at which it may have no tangent plane: a cone's apex, and each side of a B-spline
    /// that is collapsed to a point.
    pub fn apexes(&self) -> SmallVec<[Vec3; 2]> {
        match self {
            Self::Cone { frame, .. } => smallvec![frame.origin],
            Self::Freeform(nurbs) => nurbs.collapsed_sides().collect(),
            _ => SmallVec::new(),
        }
    }

    /// The periods of u and v, where the surface closes on itself.
    pub fn periods(&self) -> [Option<f64>; 2] {
        match self {
            Self::Plane { .. } => [None, None],
            Self::Torus { .. } => [Some(TAU), Some(TAU)],
            Self::Freeform(nurbs) => nurbs.periods(),
            _ => [Some(TAU), None],
        }
    }

    /// Whether the two are one surface, to within `tolerance` inside `near`. `Some(true)` says that
    /// their natural sides are opposite, which only planes can be.
    pub fn coincides(&self, other: &Self, near: &Bounds, tolerance: f64) -> Option<bool> {
        let close = |a: f64, b: f64| (a - b).abs() <= tolerance;
        let centre = near.centre();
        let reach = near.diagonal() / 2.0 + tolerance;
        // Two axes part by no more than the tolerance over the length `arm`.
        let aligned = |a: &Frame, b: &Frame, arm: f64| parallel(a.z, b.z, tolerance / arm);
        let concentric = |a: &Frame, b: &Frame| a.origin.distance(b.origin) <= tolerance;
        let coaxial = |a: &Frame, b: &Frame| {
            let foot = a.origin + a.z * (centre - a.origin).dot(a.z);
            aligned(a, b, reach) && meridian(b, foot).0 <= tolerance
        };
        let same = match (self, other) {
            (Self::Plane { frame: a }, Self::Plane { frame: b }) => {
                let foot = centre - a.z * self.distance(centre);
                let same = aligned(a, b, reach) && close(other.distance(foot), 0.0);
                return same.then(|| a.z.dot(b.z) < 0.0);
            }
            (Self::Cylinder { frame: a, radius: r }, Self::Cylinder { frame: b, radius: s }) => {
                close(*r, *s) && coaxial(a, b)
            }
            (Self::Cone { frame: a, half_angle: p }, Self::Cone { frame: b, half_angle: q }) => {
                // A slender cone's apex is far away and ill-defined, so compare near the faces.
                let foot = self.point(self.parameters(centre));
                a.z.dot(b.z) > 0.0
                    && close(p * reach, q * reach)
                    && coaxial(a, b)
                    && close(other.distance(foot), 0.0)
            }
            (Self::Sphere { frame: a, radius: r }, Self::Sphere { frame: b, radius: s }) => {
                close(*r, *s) && concentric(a, b)
            }
            (
                Self::Torus { frame: a, major: p, minor: r },
                Self::Torus { frame: b, major: q, minor: s },
            ) => close(*p, *q) && close(*r, *s) && concentric(a, b) && aligned(a, b, p.abs() + r),
            (Self::Freeform(a), Self::Freeform(b)) => Arc::ptr_eq(a, b) || a == b,
            _ => false,
        };
        same.then_some(false)
    }

    /// The surface carried from the world frame to `to`.
    pub fn moved(&self, to: &Frame) -> Self {
        let mut moved = self.clone();
        match &mut moved {
            Self::Plane { frame }
            | Self::Cylinder { frame, .. }
            | Self::Cone { frame, .. }
            | Self::Sphere { frame, .. }
            | Self::Torus { frame, .. } => *frame = to.then(frame).right_handed(),
            Self::Freeform(nurbs) => *nurbs = Arc::new(nurbs.moved(to)),
        }
        moved
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parameters_normals_and_distances_agree_on_every_analytic_kind() {
        let frame = Frame::new(Vec3::new(3.0, -1.0, 2.0), Vec3::new(1.0, 2.0, 2.0), Vec3::X);
        for surface in [
            Surface::Plane { frame },
            Surface::Cylinder { frame, radius: 4.0 },
            Surface::Cone { frame, half_angle: 0.5 },
            Surface::Sphere { frame, radius: 4.0 },
            Surface::Torus { frame, major: 6.0, minor: 2.0 },
        ] {
            let uv = Vec2::new(0.7, 1.1);
            let [point, du, dv] = surface.derivatives(uv);
            let normal = du.cross(dv).normalize();
            assert!(surface.parameters(point).distance(uv) < 1e-12, "{surface:?}");
            assert!(surface.normal(point).distance(normal) < 1e-12, "{surface:?}");
            assert!((surface.distance(point + normal * 0.25) - 0.25).abs() < 1e-12);
        }
    }

    #[test]
    fn rounding_does_not_separate_planes() {
        let near = Bounds::of([Vec3::ZERO, Vec3::ONE]);
        let sum = Surface::plane(Vec3::Z * (0.1 + 0.2), Vec3::Z);
        let flipped = Surface::plane(Vec3::Z * 0.3, -Vec3::Z);
        let apart = Surface::plane(Vec3::Z * 0.300_001, Vec3::Z);
        assert_eq!(sum.coincides(&flipped, &near, 1e-7), Some(true));
        assert_eq!(sum.coincides(&apart, &near, 1e-7), None);
    }
}
