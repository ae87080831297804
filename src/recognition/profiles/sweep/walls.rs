//! The walls of a sweep: the faces that one curve of its section sweeps out.

use std::f64::consts::FRAC_PI_2;

use rustc_hash::FxHashSet;

use super::motion::Sweep;
use crate::geometry::tolerance::FILE_ANGLE;
use crate::geometry::{FaceId, Frame, Surface, Vec2, parallel, perpendicular};
use crate::recognition::profiles::sketch::curve::SketchCurve;
use crate::recognition::profiles::sketch::rect::Rect;

impl Sweep {
    /// Whether the sweep moves a face's surface within itself.
    pub fn follows(&self, face: FaceId) -> bool {
        let surface = self.surface(face);
        let Some(own) = surface.frame() else { return false };
        let aligned = parallel(own.z, self.frame.z, FILE_ANGLE);
        match (surface, self.revolves) {
            (Surface::Plane { .. }, false) => perpendicular(own.z, self.frame.z, FILE_ANGLE),
            (Surface::Cylinder { .. }, false) => aligned,
            (_, false) => false,
            (Surface::Plane { .. }, true) => aligned,
            (Surface::Sphere { .. }, true) => self.is_on_axis(own.origin),
            (_, true) => aligned && self.is_on_axis(own.origin),
        }
    }

    /// The curve that sweeps out a face, if the face is a wall.
    pub fn wall(&self, face: FaceId) -> Option<SketchCurve> {
        *self.walls[face.0].get_or_init(|| {
            let own = self.surface(face).frame().filter(|_| self.follows(face))?;
            if self.revolves { self.meridian(face, own) } else { self.cross_section(face, own) }
        })
    }

    pub fn is_wall(&self, face: FaceId) -> bool {
        self.wall(face).is_some()
    }

    /// The window of one wall alone.
    pub fn wall_window(&self, wall: FaceId) -> Rect {
        self.chain_window(wall, |_| false)
    }

    /// The window of a wall and of all that are connected to it through walls that pass a test.
    pub fn chain_window(&self, wall: FaceId, joins: impl Fn(FaceId) -> bool) -> Rect {
        let mut chain = vec![wall];
        let mut seen = FxHashSet::from_iter([wall]);
        let mut visited = 0;
        while let Some(&face) = chain.get(visited) {
            visited += 1;
            for next in self.target.brep.neighbours(face.0).iter().copied().map(FaceId) {
                if seen.insert(next) && self.is_wall(next) && joins(next) {
                    chain.push(next);
                }
            }
        }
        let boxes = chain.into_iter().filter_map(|face| self.wall(face)).map(|wall| wall.bounds());
        Rect::around(boxes.flat_map(|rect| [rect.low, rect.high]))
    }

    /// The curve of an extrusion's wall, whose surface has the frame `own`.
    fn cross_section(&self, face: FaceId, own: &Frame) -> Option<SketchCurve> {
        // A file's surface may be slightly askew, so it is taken where the face is.
        let near = self.target.samples_on(face).first()?.point;
        let height = (near - own.origin).dot(own.z);
        if let Surface::Cylinder { radius, .. } = *self.surface(face) {
            let centre = own.origin + own.z * height;
            let range = self.angles_about(face, self.frame.at(centre));
            return Some(SketchCurve {
                range,
                ..SketchCurve::circle(self.project(centre), radius)
            });
        }
        let origin = near - own.z * height;
        let along = self.frame.z.cross(own.z);
        let offsets = self.target.extent(face, along);
        let ends = offsets.map(|end| self.project(origin + along * (end - origin.dot(along))));
        let direction = self.frame.local_vector(along).truncate().normalize();
        Some(SketchCurve::line_spanning(self.project(origin), direction, ends))
    }

    /// The curve of a revolution's wall, whose surface has the frame `own`.
    fn meridian(&self, face: FaceId, own: &Frame) -> Option<SketchCurve> {
        let locator = self.target.brep.locator();
        let centre = Vec2::Y * self.project(own.origin).y;
        let up = own.z.dot(self.frame.z).signum();
        let heights = self.extent(face, self.frame.z);
        Some(match *self.surface(face) {
            Surface::Plane { .. } => {
                // A disc reaches the axis, though none of its edges does.
                let is_disc =
                    locator.on_face(face.0, self.point_at(centre, 0.0), self.target.nudge);
                let points = self.projected_points(face).chain(is_disc.then_some(centre));
                SketchCurve::line_spanning(centre, Vec2::X, points)
            }
            Surface::Cylinder { radius, .. } => {
                let ends = heights.map(|z| Vec2::new(radius, z));
                SketchCurve::line_spanning(Vec2::X * radius, Vec2::Y, ends)
            }
            Surface::Cone { half_angle, .. } => {
                let direction = Vec2::new(half_angle.sin(), half_angle.cos() * up);
                let ends = heights.map(|z| centre + direction * ((z - centre.y) / direction.y));
                SketchCurve::line_spanning(centre, direction, ends)
            }
            Surface::Sphere { radius, .. } => {
                // Near a pole, a tiny error in height would be a large one in latitude.
                let latitude = |height: f64| match height.abs() > radius - self.target.tolerance {
                    true => FRAC_PI_2.copysign(height),
                    false => (height / radius).asin(),
                };
                let range = heights.map(|z| latitude(z - centre.y));
                SketchCurve { range, ..SketchCurve::circle(centre, radius) }
            }
            Surface::Torus { major, minor, .. } => {
                let [low, high] = locator.uv_bounds(face.0).map(|uv| uv.y);
                let range = if up > 0.0 { [low, high] } else { [-high, -low] };
                SketchCurve { range, ..SketchCurve::circle(centre + Vec2::X * major, minor) }
            }
            Surface::Freeform(_) => return None,
        })
    }
}
