//! From the model's space to the picture's.

use super::polygon::HalfPlane;
use crate::geometry::{Bounds, Frame, Vec2, Vec3};
use crate::picture::camera::{Camera, Technique};
use crate::picture::scene::{Scene, Set};

/// Picture coordinates are pixels: x to the right, y downwards and z towards the eye. Planes stay
/// planes in them, in perspective too.
pub(super) struct Projection {
    pub axes: Frame,
    /// From the origin of the axes to the eye.
    distance: Option<f64>,
    scale: f64,
    shift: Vec2,
    /// What is outside these is not drawn.
    pub window: [HalfPlane; 4],
}

impl Projection {
    /// The projection at which a scene fills a window, unless the scene is empty.
    pub fn fitting(scene: &Scene, camera: &Camera, [low, high]: [Vec2; 2]) -> Option<Self> {
        // Faces off the boundary may reach far beyond the part.
        let framed = |set| set != Set::OffBoundary || camera.off_boundary != Technique::None;
        let patches = scene.patches.iter().filter(|patch| framed(patch.set));
        let points = patches.flat_map(|patch| &patch.facets).flat_map(|facet| facet.points);
        let bounds = Some(Bounds::of(points.clone())).filter(|bounds| !bounds.is_empty())?;
        let centre = camera.target.unwrap_or(bounds.centre());
        let radius = bounds.diagonal() / 2.0 + centre.distance(bounds.centre());
        let sides = [(Vec2::X, low), (Vec2::Y, low), (Vec2::NEG_X, high), (Vec2::NEG_Y, high)];
        let mut projection = Self {
            axes: camera.axes().at(centre),
            distance: camera.perspective.map(|angle| radius / (angle / 2.0).to_radians().sin()),
            scale: 1.0,
            shift: Vec2::ZERO,
            window: sides.map(|(inwards, at)| HalfPlane::new(inwards, at)),
        };
        let seen = Bounds::of(points.map(|point| projection.point(point)));
        let room = high - low - 0.1 * (high - low).min_element();
        projection.scale = (room / seen.size().truncate()).min_element() * camera.zoom;
        let middle = if camera.target.is_some() { Vec2::ZERO } else { seen.centre().truncate() };
        projection.shift = (low + high) / 2.0 - middle * projection.scale;
        (projection.scale.is_finite() && projection.scale > 0.0).then_some(projection)
    }

    pub fn point(&self, point: Vec3) -> Vec3 {
        let local = self.axes.local_point(point);
        let nearness = self.distance.map_or(1.0, |distance| distance / (distance - local.z));
        local * Vec3::new(1.0, -1.0, 1.0) * (nearness * self.scale) + self.shift.extend(0.0)
    }

    /// The direction from a point of the model to the eye.
    pub fn to_eye(&self, point: Vec3) -> Vec3 {
        self.distance.map_or(self.axes.z, |distance| {
            (self.axes.point(Vec3::Z * distance) - point).normalize()
        })
    }
}
