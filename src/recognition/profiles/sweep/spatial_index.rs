//! Finds the faces and sample points in a box.
//!
//! Boxes follow the part's reference axes, so they hold the same things however the part lies.

use crate::feature::Form;
use crate::geometry::{Bounds, Bvh, FaceId, Frame, Vec3};
use crate::recognition::target::{Target, bounds_along};

pub struct SpatialIndex {
    axes: Frame,
    faces: Bvh,
    samples: Bvh,
}

impl SpatialIndex {
    pub fn new(target: &Target, axes: Frame) -> Self {
        let axes = axes.at(Vec3::ZERO);
        let face_box = |face: FaceId| match target.samples_on(face) {
            [] => Bounds::EMPTY,
            _ => Bounds::along(&axes, |axis| target.extent(face, axis)).grown(target.nudge),
        };
        let point_box = |point: Vec3| Bounds::of([axes.local_point(point)]).grown(target.nudge);
        let faces = Bvh::new(FaceId::all(target.brep.faces().len()).map(face_box));
        let samples = Bvh::new(target.samples.iter().map(|sample| point_box(sample.point)));
        Self { axes, faces, samples }
    }

    /// The box round some points.
    pub fn box_around(&self, points: impl IntoIterator<Item = Vec3>) -> Bounds {
        Bounds::of(points.into_iter().map(|point| self.axes.local_point(point)))
    }

    pub fn faces_in(&self, place: Bounds) -> impl Iterator<Item = FaceId> + '_ {
        self.faces.near(&place).map(FaceId)
    }

    pub fn count_faces_near(&self, form: &Form) -> usize {
        self.faces_in(bounds_along(form, &self.axes)).count()
    }

    pub fn count_samples_in(&self, place: Bounds) -> usize {
        self.samples.near(&place).count()
    }
}
