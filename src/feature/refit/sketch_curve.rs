//! Whole lines and circles in the plane of a profile, and the surfaces that they sweep.

use super::limits::{COINCIDENT, TOUCHING};
use crate::feature::locus::{Locus, LocusKind};
use crate::geometry::{Frame, Segment, Vec2, Vec3, parallel, perpendicular, tolerance};

#[derive(Clone, Copy, Debug)]
pub enum SideCurve {
    /// `along` is a unit vector.
    Line {
        point: Vec2,
        along: Vec2,
    },
    Circle {
        centre: Vec2,
        radius: f64,
    },
}

/// Where a profile is drawn. It is extruded along z, or revolved about z with x as the radius.
#[derive(Clone, Copy)]
pub struct ProfilePlane {
    pub frame: Frame,
    /// The heights of an extrusion's two ends. A revolution has none.
    pub ends: Option<[f64; 2]>,
}

impl ProfilePlane {
    /// The curve in which a cone or a sloping plane meets one end of an extrusion.
    pub fn section_of(&self, locus: &Locus, end: usize) -> Option<SideCurve> {
        let point = self.frame.local_point(locus.point);
        let direction = self.frame.local_vector(locus.direction);
        let rise = self.ends?[end] - point.z;
        let upright = parallel(direction, Vec3::Z, tolerance::FILE_ANGLE);
        match locus.kind {
            LocusKind::Cone if upright => {
                let radius = rise * direction.z * locus.sizes[0].to_radians().tan();
                Some(SideCurve::Circle { centre: point.truncate(), radius })
            }
            LocusKind::Plane if !upright => {
                let across = direction.truncate();
                let point =
                    point.truncate() - across * rise * direction.z / across.length_squared();
                Some(SideCurve::Line { point, along: across.perp().normalize() })
            }
            _ => None,
        }
    }

    /// The curve that sweeps a surface, if one does.
    pub fn curve_of(&self, locus: &Locus) -> Option<SideCurve> {
        let point = self.frame.local_point(locus.point);
        let direction = self.frame.local_vector(locus.direction);
        let upright = parallel(direction, Vec3::Z, tolerance::FILE_ANGLE);
        let [size, minor] = locus.sizes;
        if self.ends.is_some() {
            return match locus.kind {
                LocusKind::Plane if perpendicular(direction, Vec3::Z, tolerance::FILE_ANGLE) => {
                    let along = direction.truncate().perp().normalize();
                    Some(SideCurve::Line { point: point.truncate(), along })
                }
                // A face with draft crosses the plane of its profile.
                LocusKind::Plane if !upright => {
                    let across = direction.truncate();
                    let point = across * point.dot(direction) / across.length_squared();
                    Some(SideCurve::Line { point, along: across.perp().normalize() })
                }
                LocusKind::Cone if upright => Some(SideCurve::Circle {
                    centre: point.truncate(),
                    radius: point.z.abs() * size.to_radians().tan(),
                }),
                LocusKind::Cylinder if upright => {
                    Some(SideCurve::Circle { centre: point.truncate(), radius: size })
                }
                _ => None,
            };
        }
        let centred = point.truncate().length() < COINCIDENT;
        let at = |radius: f64| Vec2::new(radius, point.z);
        match locus.kind {
            LocusKind::Sphere if centred => {
                Some(SideCurve::Circle { centre: at(0.0), radius: size })
            }
            LocusKind::Plane if upright => Some(SideCurve::Line { point: at(0.0), along: Vec2::X }),
            _ if !(upright && centred) => None,
            LocusKind::Cylinder => Some(SideCurve::Line { point: at(size), along: Vec2::Y }),
            LocusKind::Cone => {
                let (sin, cos) = size.to_radians().sin_cos();
                let along = Vec2::new(sin, cos * direction.z.signum());
                Some(SideCurve::Line { point: at(0.0), along })
            }
            LocusKind::Torus => Some(SideCurve::Circle { centre: at(size), radius: minor }),
            _ => None,
        }
    }
}

impl SideCurve {
    pub fn of(side: &Segment) -> Self {
        match side.circle() {
            Some((centre, radius)) => Self::Circle { centre, radius },
            None => Self::Line { point: side.from, along: (side.to - side.from).normalize() },
        }
    }

    /// Positive to the left of a line, and outside a circle.
    pub fn distance(&self, to: Vec2) -> f64 {
        match *self {
            Self::Line { point, along } => along.perp_dot(to - point),
            Self::Circle { centre, radius } => centre.distance(to) - radius,
        }
    }

    /// The unit vector in which that distance grows.
    pub fn normal(&self, at: Vec2) -> Vec2 {
        match *self {
            Self::Line { along, .. } => along.perp(),
            Self::Circle { centre, .. } => (at - centre).normalize_or_zero(),
        }
    }

    /// The parallel line or the concentric circle at a distance.
    pub fn offset(&self, by: f64) -> Self {
        match *self {
            Self::Line { point, along } => Self::Line { point: point + along.perp() * by, along },
            Self::Circle { centre, radius } => Self::Circle { centre, radius: radius + by },
        }
    }

    /// The same curve, with its distances of the same sign as those of `like`.
    pub fn directed_like(self, like: &Self) -> Self {
        match (self, like) {
            (Self::Line { point, along }, Self::Line { along: other, .. }) => {
                Self::Line { point, along: along * along.dot(*other).signum() }
            }
            _ => self,
        }
    }

    pub fn is_same(&self, other: &Self, within: f64) -> bool {
        match (*self, *other) {
            (Self::Line { point, along }, Self::Line { along: theirs, .. }) => {
                along.perp_dot(theirs).abs() < within && other.distance(point).abs() < within
            }
            (Self::Circle { centre, radius }, Self::Circle { centre: theirs, radius: size }) => {
                centre.distance(theirs) + (radius - size).abs() < within
            }
            _ => false,
        }
    }

    /// Where a point of `was` goes when that becomes this curve: straight across a line, and at the
    /// same angle on a circle.
    pub fn carry(&self, was: &Self, point: Vec2) -> Vec2 {
        match *self {
            Self::Line { along, .. } => point - along.perp() * self.distance(point),
            Self::Circle { centre, radius } => centre + was.normal(point) * radius,
        }
    }

    /// The common point of two curves that is nearest to `near`.
    pub fn crossing(&self, other: &Self, near: Vec2) -> Option<Vec2> {
        match (*self, *other) {
            (Self::Line { point, along }, Self::Line { along: theirs, .. }) => {
                let slope = theirs.perp_dot(along);
                (slope.abs() > tolerance::FILE_ANGLE)
                    .then(|| point - along * other.distance(point) / slope)
            }
            (Self::Line { along, .. }, Self::Circle { centre, radius }) => {
                let height = self.distance(centre);
                let foot = centre - along.perp() * height;
                let depth = radius - height.abs();
                // At a tangency the root would turn the solver's error into a far larger one.
                if depth.abs() < TOUCHING {
                    return Some(foot);
                }
                let half_chord = (radius * radius - height * height).sqrt();
                (depth > 0.0).then(|| foot + along * half_chord.copysign(along.dot(near - foot)))
            }
            (Self::Circle { .. }, Self::Line { .. }) => other.crossing(self, near),
            (Self::Circle { centre, radius }, Self::Circle { centre: theirs, radius: size }) => {
                let apart = centre.distance(theirs);
                let towards = (theirs - centre).try_normalize()?;
                let reach = (apart * apart + radius * radius - size * size) / (2.0 * apart);
                let common_chord =
                    Self::Line { point: centre + towards * reach, along: towards.perp() };
                common_chord.crossing(self, near)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn curves_cross_where_arithmetic_says() {
        let circle = |x: f64, radius| SideCurve::Circle { centre: Vec2::new(x, 0.0), radius };
        let level = |y: f64| SideCurve::Line { point: Vec2::new(0.0, y), along: Vec2::X };
        let near = Vec2::new(-9.0, 9.0);
        assert_eq!(circle(0.0, 5.0).crossing(&level(3.0), near), Some(Vec2::new(-4.0, 3.0)));
        assert_eq!(circle(0.0, 5.0).crossing(&circle(6.0, 5.0), near), Some(Vec2::new(3.0, 4.0)));
        let tangent = level(5.0 - 1e-9).crossing(&circle(2.0, 5.0), near).unwrap();
        assert!(tangent.distance(Vec2::new(2.0, 5.0)) < 1e-8);
        assert_eq!(circle(0.0, 5.0).crossing(&level(6.0), near), None);
    }
}
