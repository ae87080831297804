//! The geometry of a face or a reference element, in one form that solvers can compare.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::geometry::{Frame, Surface, Vec3, tolerance};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LocusKind {
    Point,
    Axis,
    Plane,
    Cylinder,
    Cone,
    Sphere,
    Torus,
    /// A surface with no equation of ours, which nothing can be attached to.
    Freeform,
}

impl LocusKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Axis => "axis",
            Self::Plane => "plane",
            Self::Cylinder => "cylinder",
            Self::Cone => "cone",
            Self::Sphere => "sphere",
            Self::Torus => "torus",
            Self::Freeform => "freeform",
        }
    }

    pub fn has_axis(self) -> bool {
        matches!(self, Self::Axis | Self::Cylinder | Self::Cone | Self::Torus)
    }
}

/// A point, an axis, or an oriented surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Locus {
    pub kind: LocusKind,
    /// A point of the plane or axis; a centre; a cone's apex.
    pub point: Vec3,
    /// A plane's outward normal; an axis; the way that a cone opens.
    pub direction: Vec3,
    /// A radius; a cone's half angle in degrees; a torus's major and minor radii.
    pub sizes: [f64; 2],
    /// Whether a curved surface's outside is towards its axis or centre.
    pub hollow: bool,
}

/// Lengths that are all zero when things are where they should be. Those of a usual feature need
/// no allocation.
pub type Gaps = SmallVec<[f64; 32]>;

/// Differences of direction count as lengths over this arm, so that solvers weigh both alike.
pub const ARM: f64 = 10.0;

impl Locus {
    pub fn new(kind: LocusKind, point: Vec3, direction: Vec3) -> Self {
        Self { kind, point, direction, sizes: [0.0; 2], hollow: false }
    }

    /// The locus of a surface whose outside is its natural side, unless `reversed`.
    pub fn of(surface: &Surface, reversed: bool) -> Self {
        let frame = surface.frame().copied().unwrap_or_default();
        let (kind, sizes) = match *surface {
            Surface::Plane { .. } => (LocusKind::Plane, [0.0; 2]),
            Surface::Cylinder { radius, .. } => (LocusKind::Cylinder, [radius, 0.0]),
            Surface::Cone { half_angle, .. } => (LocusKind::Cone, [half_angle.to_degrees(), 0.0]),
            Surface::Sphere { radius, .. } => (LocusKind::Sphere, [radius, 0.0]),
            Surface::Torus { major, minor, .. } => (LocusKind::Torus, [major, minor]),
            Surface::Freeform(_) => (LocusKind::Freeform, [0.0; 2]),
        };
        let locus = Self { sizes, ..Self::new(kind, frame.origin, frame.z) };
        if reversed { locus.flipped() } else { locus }
    }

    /// The surface, whose natural side is the outside unless the locus is hollow.
    pub fn surface(&self) -> Option<Surface> {
        let frame = Frame::along(self.point, self.direction);
        let [size, minor] = self.sizes;
        Some(match self.kind {
            LocusKind::Plane => Surface::Plane { frame },
            LocusKind::Cylinder => Surface::Cylinder { frame, radius: size },
            LocusKind::Cone => Surface::Cone { frame, half_angle: size.to_radians() },
            LocusKind::Sphere => Surface::Sphere { frame, radius: size },
            LocusKind::Torus => Surface::Torus { frame, major: size, minor },
            LocusKind::Point | LocusKind::Axis | LocusKind::Freeform => return None,
        })
    }

    /// The same surface with its outside on the other side.
    pub fn flipped(self) -> Self {
        match self.kind {
            LocusKind::Plane => Self { direction: -self.direction, ..self },
            LocusKind::Point | LocusKind::Axis => self,
            _ => Self { hollow: !self.hollow, ..self },
        }
    }

    pub fn moved(self, to: &Frame) -> Self {
        Self { point: to.point(self.point), direction: to.vector(self.direction), ..self }
    }

    pub fn is_plane(&self) -> bool {
        self.kind == LocusKind::Plane
    }

    /// How far a plane is from the origin, along its normal.
    pub fn offset(&self) -> f64 {
        self.point.dot(self.direction)
    }

    /// Whether some motion and sizes could make this locus lie on `target`.
    pub fn can_meet(&self, target: &Locus) -> bool {
        match self.kind {
            LocusKind::Axis => target.kind.has_axis(),
            LocusKind::Freeform => false,
            kind => kind == target.kind && self.hollow == target.hollow,
        }
    }

    /// Appends lengths that are all zero when this locus lies on `target`.
    pub fn gaps(&self, target: &Locus, gaps: &mut Gaps) {
        let apart = self.point - target.point;
        let turned = (self.direction - target.direction) * ARM;
        let tilted = self.direction.cross(target.direction) * ARM;
        let (direction, place) = match self.kind {
            LocusKind::Plane => (turned, Vec3::X * apart.dot(target.direction)),
            LocusKind::Axis | LocusKind::Cylinder => (tilted, apart.cross(target.direction)),
            LocusKind::Cone => (turned, apart),
            LocusKind::Torus => (tilted, apart),
            LocusKind::Point | LocusKind::Sphere | LocusKind::Freeform => (Vec3::ZERO, apart),
        };
        gaps.extend(direction.to_array());
        match self.kind {
            LocusKind::Plane => gaps.push(place.x),
            LocusKind::Axis => gaps.extend(place.to_array()),
            _ => {
                gaps.extend(place.to_array());
                gaps.extend([0, 1].map(|i| self.sizes[i] - target.sizes[i]));
            }
        }
    }

    /// Whether this locus lies on `target`, with its outside on the same side.
    pub fn meets(&self, target: &Locus) -> bool {
        self.meets_within(target, tolerance::SOLVED)
    }

    pub fn meets_within(&self, target: &Locus, tolerance: f64) -> bool {
        self.can_meet(target) && {
            let mut gaps = Gaps::new();
            self.gaps(target, &mut gaps);
            gaps.iter().all(|gap| gap.abs() <= tolerance)
        }
    }
}
