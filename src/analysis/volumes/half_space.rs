//! Half-spaces, and their intersections as shapes of the cellular model.

use std::f64::consts::TAU;

use crate::analysis::limits::DISTINCT_AXES;
use crate::brep::Brep;
use crate::cells::{Body, Operation, Part, Shape, ShapeError};
use crate::geometry::{Bounds, Corner, FaceId, Frame, Profile, Surface, Vec2, Vec3, parallel};
use crate::ordering::Orderable;

/// One side of a plane, cylinder, cone or sphere.
#[derive(Clone, Copy)]
pub(super) struct HalfSpace<'a> {
    surface: &'a Surface,
    /// Whether it is the side to which the natural normal points.
    natural: bool,
}

impl<'a> HalfSpace<'a> {
    /// The side of a face on which its material, or its air, lies.
    pub fn of(brep: &'a Brep, face: FaceId, material: bool) -> Option<Self> {
        let face = &brep.faces()[face];
        let divides = !matches!(face.surface, Surface::Torus { .. } | Surface::Freeform(_));
        divides.then_some(Self { surface: &face.surface, natural: face.reversed == material })
    }

    pub fn is_flat(&self) -> bool {
        matches!(self.surface, Surface::Plane { .. })
    }

    pub fn is_convex(&self) -> bool {
        self.is_flat() || !self.natural
    }

    /// How far inside a point is.
    pub fn depth(&self, point: Vec3) -> f64 {
        if self.natural { self.surface.distance(point) } else { -self.surface.distance(point) }
    }

    /// The inside of a round surface, as far as it matters within `place`.
    fn body(&self, place: &Bounds) -> Result<Option<Body>, ShapeError> {
        let heights = |frame: &Frame| {
            let middle = frame.local_point(place.centre()).z;
            [middle - place.diagonal(), middle + place.diagonal()]
        };
        let body = match *self.surface {
            Surface::Cylinder { ref frame, radius } => {
                Body::prism(frame, &Profile::circle(Vec2::ZERO, radius), heights(frame))
            }
            Surface::Cone { ref frame, half_angle } => {
                let [low, high] = heights(frame).map(|height| height.max(0.0));
                let rim = |height: f64| Vec2::new(height * half_angle.tan(), height);
                let mut corners = vec![Vec2::Y * low, rim(low), rim(high), Vec2::Y * high];
                corners.dedup();
                Body::revolution(frame, &Profile::polygon(corners), [0.0, TAU])
            }
            Surface::Sphere { ref frame, radius } => {
                let corners = [(-radius, 1.0), (radius, 0.0)];
                let corners = corners.map(|(y, bulge)| Corner { point: Vec2::Y * y, bulge });
                Body::revolution(frame, &Profile { loops: vec![corners.into()] }, [0.0, TAU])
            }
            _ => return Ok(None),
        };
        body.map(Some)
    }
}

/// The smallest box round some faces that follows their own directions, and so turns with them.
pub(super) struct Enclosure {
    /// The outward normal and the offset of each side.
    sides: Vec<(Vec3, f64)>,
    /// Its diagonal.
    pub size: f64,
}

impl Enclosure {
    /// The first faces of a region's shape are those of its enclosure.
    pub const FACES: u32 = 6;

    pub fn around(brep: &Brep, faces: &[FaceId]) -> Self {
        // The largest faces give the axes.
        let mut largest = faces.to_vec();
        largest.order_by(|a, b| brep.area(b.0).total_cmp(&brep.area(a.0)));
        let mut directions =
            largest.iter().filter_map(|&face| Some(brep.faces()[face].surface.frame()?.z));
        let z = directions.next().unwrap_or(Vec3::Z);
        let x = directions.find(|x| !parallel(*x, z, DISTINCT_AXES)).unwrap_or(z);
        let frame = Frame::new(Vec3::ZERO, z, x);

        let mut sides = Vec::new();
        let mut size: f64 = 0.0;
        for axis in [frame.x, frame.y, frame.z] {
            let extents = faces.iter().map(|face| brep.shell().extent(face.0, axis));
            let [low, high] =
                extents.fold([f64::MAX, f64::MIN], |a, b| [a[0].min(b[0]), a[1].max(b[1])]);
            sides.extend([(-axis, -low), (axis, high)]);
            size = size.hypot(high - low);
        }
        Self { sides, size }
    }

    /// What some half-spaces have in common inside the box, grown by `margin`.
    pub fn region(&self, margin: f64, half_spaces: &[HalfSpace]) -> Result<Shape, ShapeError> {
        // The box and the flat half-spaces make one polyhedron.
        let mut planes: Vec<_> =
            self.sides.iter().map(|&(normal, offset)| (normal, offset + margin)).collect();
        for half in half_spaces {
            if let Surface::Plane { frame } = half.surface {
                let outwards = if half.natural { -frame.z } else { frame.z };
                planes.push((outwards, outwards.dot(frame.origin)));
            }
        }
        let polyhedron = Body::polyhedron(&planes)?;

        // Each round one then trims it.
        let place = polyhedron.bounds();
        let mut parts = vec![Part::new(polyhedron, Operation::Add)];
        for half in half_spaces {
            if let Some(body) = half.body(&place)? {
                let operation = if half.natural { Operation::Cut } else { Operation::Keep };
                parts.push(Part { faces: vec![Self::FACES; body.source_count()], body, operation });
            }
        }
        Ok(Shape::new(parts))
    }
}
