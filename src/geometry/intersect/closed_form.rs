//! Sections of two surfaces that are lines and conics.

use smallvec::{SmallVec, smallvec};

use super::limits::{ROUNDING_SINE, THINNEST_ELLIPSE};
use crate::geometry::{Bounds, Curve, Frame, Surface, Vec2, Vec3, parallel};

/// The part of two surfaces' intersection that has a closed form.
#[derive(Default)]
pub struct Section {
    pub curves: SmallVec<[Curve; 2]>,
    /// Points where branches meet.
    pub points: SmallVec<[Vec3; 2]>,
    /// Whether there may be other curves, which have to be marched along.
    pub partial: bool,
}

/// A surface seen along its rulings, or in a plane through its axis.
#[derive(Clone, Copy)]
pub enum LineOrCircle {
    /// A point and a unit direction.
    Line(Vec2, Vec2),
    Circle(Vec2, f64),
}

impl LineOrCircle {
    /// The common points; a touch within `tolerance` gives one.
    pub fn meet(self, other: Self, tolerance: f64) -> SmallVec<[Vec2; 2]> {
        let chord = |middle: Vec2, along: Vec2, overlap: f64, half_squared: f64| {
            if overlap < -tolerance {
                smallvec![]
            } else if overlap <= tolerance {
                smallvec![middle]
            } else {
                let half = along * half_squared.max(0.0).sqrt();
                smallvec![middle - half, middle + half]
            }
        };
        match (self, other) {
            (Self::Line(p, d), Self::Line(q, e)) => match d.perp_dot(e) {
                sine if sine.abs() < ROUNDING_SINE => smallvec![],
                sine => smallvec![p + d * ((q - p).perp_dot(e) / sine)],
            },
            (Self::Line(p, d), Self::Circle(c, r)) | (Self::Circle(c, r), Self::Line(p, d)) => {
                let foot = p + d * (c - p).dot(d);
                let away = foot.distance(c);
                chord(foot, d, r - away, (r - away) * (r + away))
            }
            (Self::Circle(a, r), Self::Circle(b, s)) => {
                let apart = a.distance(b);
                if apart <= tolerance {
                    return smallvec![];
                }
                let towards = (b - a) / apart;
                let x = (apart + (r - s) * (r + s) / apart) / 2.0;
                let overlap = (r + s - apart).min(apart - (r - s).abs());
                let x = if overlap <= tolerance { r.copysign(x) } else { x };
                chord(a + towards * x, towards.perp(), overlap, (r - x) * (r + x))
            }
        }
    }
}

struct SurfacePair<'a> {
    a: &'a Surface,
    b: &'a Surface,
    centre: Vec3,
    reach: f64,
    tolerance: f64,
}

impl Section {
    /// The section of two distinct surfaces, right to within `tolerance` inside `near`.
    pub fn of(a: &Surface, b: &Surface, near: &Bounds, tolerance: f64) -> Self {
        let (a, b) = if a.kind() <= b.kind() { (a, b) } else { (b, a) };
        let pair =
            SurfacePair { a, b, centre: near.centre(), reach: near.diagonal() / 2.0, tolerance };
        let found = pair.coaxial().or_else(|| pair.ruled()).or_else(|| pair.special());
        found.unwrap_or(Self { partial: true, ..Self::default() })
    }

    fn whole(curves: impl IntoIterator<Item = Curve>) -> Self {
        Self { curves: curves.into_iter().collect(), ..Self::default() }
    }
}

/// A cylinder cut by a plane that is not parallel to its axis.
fn slanted(axis: &Frame, radius: f64, point: Vec3, normal: Vec3) -> Curve {
    let cosine = normal.dot(axis.z);
    let centre = axis.origin + axis.z * ((point - axis.origin).dot(normal) / cosine);
    let minor = normal.cross(axis.z).normalize_or(axis.y);
    let frame = Frame::new(centre, normal, minor.cross(normal));
    Curve::Ellipse { frame, major: radius / cosine.abs(), minor: radius }
}

impl SurfacePair<'_> {
    /// Whether two axes part by no more than the tolerance within the box.
    fn are_aligned(&self, a: Vec3, b: Vec3) -> bool {
        parallel(a, b, self.tolerance / self.reach)
    }

    /// The meridian of a surface of revolution about `axis`, if it is one.
    fn meridian(&self, surface: &Surface, axis: &Frame) -> Option<LineOrCircle> {
        let frame = surface.frame()?;
        let origin = axis.local_point(frame.origin);
        let is_aligned = self.are_aligned(frame.z, axis.z);
        let centred = origin.truncate().length() <= self.tolerance;
        let nearby = frame.origin + frame.z * (self.centre - frame.origin).dot(frame.z);
        let shared = is_aligned && axis.local_point(nearby).truncate().length() <= self.tolerance;
        match *surface {
            Surface::Plane { .. } if is_aligned => {
                let height = (frame.origin - axis.origin).dot(frame.z) / frame.z.dot(axis.z);
                Some(LineOrCircle::Line(Vec2::Y * height, Vec2::X))
            }
            Surface::Cylinder { radius, .. } if shared => {
                Some(LineOrCircle::Line(Vec2::X * radius, Vec2::Y))
            }
            Surface::Cone { half_angle, .. } if shared => {
                let (sin, cos) = half_angle.sin_cos();
                let slope = Vec2::new(sin, cos * frame.z.dot(axis.z).signum());
                Some(LineOrCircle::Line(Vec2::Y * origin.z, slope))
            }
            Surface::Sphere { radius, .. } if centred => {
                Some(LineOrCircle::Circle(Vec2::Y * origin.z, radius))
            }
            Surface::Torus { major, minor, .. } if is_aligned && centred => {
                Some(LineOrCircle::Circle(Vec2::new(major, origin.z), minor))
            }
            _ => None,
        }
    }

    /// Surfaces of revolution about one axis meet in circles.
    fn coaxial(&self) -> Option<Section> {
        let first = self.a.frame()?;
        let second = self.b.frame()?;
        let axis = match (self.a, self.b) {
            (_, Surface::Plane { .. }) => return None,
            (Surface::Plane { .. }, Surface::Sphere { .. }) => first.at(second.origin),
            (Surface::Sphere { .. }, Surface::Sphere { .. }) => {
                Frame::along(first.origin, second.origin - first.origin)
            }
            (Surface::Plane { .. } | Surface::Sphere { .. }, _) => *second,
            _ => *first,
        };
        let a = self.meridian(self.a, &axis)?;
        let b = self.meridian(self.b, &axis)?;
        let circles = a.meet(b, self.tolerance).into_iter().filter(|at| at.x > self.tolerance);
        let circle =
            |at: Vec2| Curve::Circle { frame: axis.at(axis.origin + axis.z * at.y), radius: at.x };
        Some(Section::whole(circles.map(circle)))
    }

    /// Planes and cylinders with a common direction meet in lines.
    fn ruled(&self) -> Option<Section> {
        match (self.a, self.b) {
            (Surface::Plane { frame: a }, Surface::Plane { frame: b }) => {
                let Some(direction) = Some(a.z.cross(b.z)).filter(|d| d.length() > ROUNDING_SINE)
                else {
                    return Some(Section::default());
                };
                let p = self.a.distance(self.centre);
                let q = self.b.distance(self.centre);
                let shift = (b.z.cross(direction) * p + direction.cross(a.z) * q)
                    / direction.length_squared();
                Some(Section::whole([Curve::Line {
                    origin: self.centre - shift,
                    direction: direction.normalize(),
                }]))
            }
            (first, Surface::Cylinder { frame, radius }) => {
                let axis =
                    frame.at(frame.origin + frame.z * (self.centre - frame.origin).dot(frame.z));
                let outline = match first {
                    Surface::Plane { frame: plane }
                        if plane.z.dot(axis.z).abs() * self.reach <= self.tolerance =>
                    {
                        let normal = axis.local_vector(plane.z).truncate().try_normalize()?;
                        LineOrCircle::Line(-normal * first.distance(axis.origin), normal.perp())
                    }
                    Surface::Cylinder { frame: other, radius }
                        if self.are_aligned(other.z, axis.z) =>
                    {
                        let nearby =
                            other.origin + other.z * (axis.origin - other.origin).dot(other.z);
                        LineOrCircle::Circle(axis.local_point(nearby).truncate(), *radius)
                    }
                    _ => return None,
                };
                let points =
                    outline.meet(LineOrCircle::Circle(Vec2::ZERO, *radius), self.tolerance);
                let line = |at: Vec2| Curve::Line {
                    origin: axis.point(at.extend(0.0)),
                    direction: axis.z,
                };
                Some(Section::whole(points.into_iter().map(line)))
            }
            _ => None,
        }
    }

    fn special(&self) -> Option<Section> {
        let close = |a: f64, b: f64| (a - b).abs() <= self.tolerance;
        match (self.a, self.b) {
            (Surface::Plane { frame: plane }, Surface::Cylinder { frame, radius }) => {
                let steep = plane.z.dot(frame.z).abs() > THINNEST_ELLIPSE;
                steep.then(|| Section::whole([slanted(frame, *radius, plane.origin, plane.z)]))
            }
            (Surface::Plane { frame: plane }, Surface::Cone { frame, half_angle }) => {
                self.conic(plane, frame, *half_angle)
            }
            (Surface::Plane { frame: plane }, &Surface::Torus { frame, major, minor }) => {
                let through = close(plane.z.dot(frame.z) * minor, 0.0)
                    && close(self.a.distance(frame.origin), 0.0);
                let out = plane.z.cross(frame.z).try_normalize().filter(|_| through)?;
                let mut section =
                    Section::whole([out, -out].map(|out| tube(&frame, major, minor, out)));
                if major.abs() <= minor + self.tolerance {
                    let height = frame.z * (minor * minor - major * major).max(0.0).sqrt();
                    section.points = smallvec![frame.origin + height, frame.origin - height];
                }
                Some(section)
            }
            (
                Surface::Cylinder { frame: a, radius },
                Surface::Cylinder { frame: b, radius: other },
            ) => {
                let normal = a.z.cross(b.z);
                let offset = b.origin - a.origin;
                let across = Some(normal)
                    .filter(|normal| normal.length() > 2.0 * THINNEST_ELLIPSE)?
                    .normalize();
                (close(*radius, *other) && close(offset.dot(across), 0.0)).then(|| {
                    let centre =
                        a.origin + a.z * (offset.cross(b.z).dot(normal) / normal.length_squared());
                    let mitre = |normal: Vec3| slanted(a, *radius, centre, normal.normalize());
                    let points = smallvec![centre + across * *radius, centre - across * *radius];
                    Section { points, ..Section::whole([a.z + b.z, a.z - b.z].map(mitre)) }
                })
            }
            (
                &(Surface::Cylinder { frame: inner, radius }
                | Surface::Sphere { frame: inner, radius }),
                &Surface::Torus { frame, major, minor },
            ) if close(radius, minor) => self.in_tube(&inner, &frame, major, minor),
            _ => None,
        }
    }

    /// A cylinder or a sphere that fits a torus's tube touches it along a meridian.
    fn in_tube(&self, inner: &Frame, frame: &Frame, major: f64, minor: f64) -> Option<Section> {
        let straight = matches!(self.a, Surface::Cylinder { .. });
        let along = if straight { (frame.origin - inner.origin).dot(inner.z) } else { 0.0 };
        let centre = inner.origin + inner.z * along;
        let out = (centre - frame.origin).reject_from_normalized(frame.z).try_normalize()?
            * major.signum();
        let level = !straight || inner.z.dot(frame.z).abs() * minor <= self.tolerance;
        (level && centre.distance(frame.origin + out * major) <= self.tolerance).then(|| Section {
            curves: smallvec![tube(frame, major, minor, out)],
            points: smallvec![centre + frame.z * minor, centre - frame.z * minor],
            partial: straight || major < minor,
        })
    }

    /// A plane cuts a cone in rulings or in an ellipse; parabolas and hyperbolas are left to marching.
    fn conic(&self, plane: &Frame, cone: &Frame, half_angle: f64) -> Option<Section> {
        let (sin, cos) = half_angle.sin_cos();
        let normal = cone.local_vector(plane.z);
        let height = -self.a.distance(cone.origin);
        let tilt = normal.truncate();
        let towards = tilt.try_normalize()?;
        let ruling = |at: Vec2| cone.vector((at * sin).extend(cos));
        if height.abs() <= self.tolerance {
            let trace = LineOrCircle::Line(
                towards * (-normal.z * cos / sin / tilt.length()),
                towards.perp(),
            );
            let size = (self.centre.distance(cone.origin) + self.reach) * sin;
            let points = trace.meet(LineOrCircle::Circle(Vec2::ZERO, 1.0), self.tolerance / size);
            let line =
                |at: Vec2| Curve::Line { origin: cone.origin, direction: ruling(at).normalize() };
            return Some(Section {
                points: smallvec![cone.origin],
                ..Section::whole(points.into_iter().map(line))
            });
        }
        let rulings = [ruling(towards), ruling(-towards)];
        let [p, q] = rulings.map(|ruling| ruling.dot(plane.z) * height.signum());
        if p.min(q) < THINNEST_ELLIPSE {
            return (p.max(q) <= 0.0).then(Section::default);
        }
        let [a, b] = [rulings[0] / p, rulings[1] / q].map(|end| end * height.abs());
        let frame = Frame::new(cone.origin + (a + b) / 2.0, plane.z, a - b);
        let minor = height.abs() * sin / (p * q).sqrt();
        Some(Section::whole([Curve::Ellipse { frame, major: a.distance(b) / 2.0, minor }]))
    }
}

/// The meridian circle of a torus in the direction `out`.
fn tube(frame: &Frame, major: f64, minor: f64, out: Vec3) -> Curve {
    Curve::Circle {
        frame: Frame::new(frame.origin + out * major, out.cross(frame.z), out),
        radius: minor,
    }
}
