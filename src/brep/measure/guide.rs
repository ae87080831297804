//! The endless plane, the axis or the centre by which a face or an edge is dimensioned.

use crate::geometry::{Curve, Surface, Vec3, parallel, perpendicular, tolerance};

/// Directions are unit vectors.
#[derive(Clone, Copy, Debug)]
pub enum Guide {
    Point(Vec3),
    /// That of a circle, with its axis, or of a sphere.
    Centre(Vec3, Option<Vec3>),
    Axis(Vec3, Vec3),
    Line(Vec3, Vec3),
    /// With its normal.
    Plane(Vec3, Vec3),
}

impl Guide {
    pub fn of_surface(surface: &Surface) -> Option<Self> {
        let frame = surface.frame()?;
        Some(match surface {
            Surface::Plane { .. } => Self::Plane(frame.origin, frame.z),
            Surface::Sphere { .. } => Self::Centre(frame.origin, None),
            _ => Self::Axis(frame.origin, frame.z),
        })
    }

    pub fn of_curve(curve: &Curve) -> Option<Self> {
        match curve {
            Curve::Line { origin, direction } => Some(Self::Line(*origin, direction.normalize())),
            Curve::Circle { frame, .. } | Curve::Ellipse { frame, .. } => {
                Some(Self::Centre(frame.origin, Some(frame.z)))
            }
            Curve::Spline(_) => None,
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Point(_) => "point",
            Self::Centre(..) => "centre",
            Self::Axis(..) => "axis",
            Self::Line(..) => "line",
            Self::Plane(..) => "plane",
        }
    }

    pub fn origin(&self) -> Vec3 {
        let (Self::Point(origin)
        | Self::Centre(origin, _)
        | Self::Axis(origin, _)
        | Self::Line(origin, _)
        | Self::Plane(origin, _)) = *self;
        origin
    }

    fn along(&self) -> Option<Vec3> {
        match *self {
            Self::Axis(_, along) | Self::Line(_, along) => Some(along),
            _ => None,
        }
    }

    fn normal(&self) -> Option<Vec3> {
        if let Self::Plane(_, normal) = *self { Some(normal) } else { None }
    }

    pub fn nearest(&self, point: Vec3) -> Vec3 {
        let apart = point - self.origin();
        match (self.along(), self.normal()) {
            (Some(along), _) => self.origin() + along * apart.dot(along),
            (_, Some(normal)) => point - normal * apart.dot(normal),
            _ => self.origin(),
        }
    }

    /// Whether the two are one, though their origins may differ.
    pub fn coincides(&self, other: &Self) -> bool {
        let gap = self.nearest(other.origin()).distance(other.origin());
        self.name() == other.name()
            && gap < tolerance::FILE_LENGTH
            && self.angle(other).is_none_or(|angle| angle == 0.0)
    }

    /// Whether this is a line or a plane, and `other` a plane that is not parallel to it.
    pub fn runs_into(&self, other: &Self) -> bool {
        other.normal().is_some_and(|normal| {
            self.along().is_some_and(|along| !perpendicular(along, normal, tolerance::FILE_ANGLE))
                || self.normal().is_some_and(|own| !parallel(own, normal, tolerance::FILE_ANGLE))
        })
    }

    /// A nearest point of each. Where there are many such pairs, it is one close to `near`.
    pub fn nearest_points(&self, other: &Self, near: Vec3) -> [Vec3; 2] {
        let start = self.nearest(near);
        let own = match (self.along().zip(other.along()), other.normal()) {
            (Some((along, theirs)), _) if !parallel(along, theirs, tolerance::FILE_ANGLE) => {
                // The common perpendicular lies in a plane through the other line.
                let normal = theirs.cross(along.cross(theirs));
                start + along * (other.origin() - start).dot(normal) / along.dot(normal)
            }
            (_, Some(normal)) if self.runs_into(other) => {
                let towards = self.nearest(start + normal) - start;
                start + towards * (other.origin() - start).dot(normal) / towards.dot(normal)
            }
            _ if other.runs_into(self) => other.nearest_points(self, near)[0],
            _ => self.nearest(other.nearest(start)),
        };
        [own, other.nearest(own)]
    }

    /// In degrees, from 0 to 90. A circle counts as its plane.
    pub fn angle(&self, other: &Self) -> Option<f64> {
        let direction = |guide: &Self| match *guide {
            Self::Centre(_, axis) => axis,
            _ => guide.along().or(guide.normal()),
        };
        let first = direction(self)?;
        let second = direction(other)?;
        let between = match first.cross(second).length().atan2(first.dot(second).abs()) {
            _ if parallel(first, second, tolerance::FILE_ANGLE) => 0.0,
            _ if perpendicular(first, second, tolerance::FILE_ANGLE) => 90.0,
            radians => radians.to_degrees(),
        };
        let alike = self.along().is_some() == other.along().is_some();
        Some(if alike { between } else { 90.0 - between })
    }
}
