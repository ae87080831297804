//! Finds faces and samples by boxes along the part's own axes, which hold the same however it lies.

use crate::geometry::FaceId;
use std::rc::Rc;

use crate::geometry::{Bounds, Bvh, Frame, Vec3};
use crate::recognition::target::Target;

pub struct Atlas {
    pub guide: Frame,
    faces: Bvh,
    samples: Bvh,
}

impl Atlas {
    pub fn new(solid: &Target, guide: Frame) -> Rc<Self> {
        let guide = guide.at(Vec3::ZERO);
        let face = |face: usize| match solid.samples_on(FaceId(face)).is_empty() {
            true => Bounds::EMPTY,
            false => {
                Bounds::along(&guide, |axis| solid.extent(FaceId(face), axis)).grown(solid.nudge)
            }
        };
        let sample = |point: Vec3| Bounds::of([guide.local_point(point)]).grown(solid.nudge);
        let faces = Bvh::new((0..solid.brep.faces().len()).map(face));
        let samples = Bvh::new(solid.samples.iter().map(|own| sample(own.point)));
        Rc::new(Self { guide, faces, samples })
    }

    /// The box round some points.
    pub fn bounds(&self, points: impl IntoIterator<Item = Vec3>) -> Bounds {
        Bounds::of(points.into_iter().map(|point| self.guide.local_point(point)))
    }

    pub fn faces(&self, place: Bounds) -> impl Iterator<Item = usize> + '_ {
        self.faces.near(&place)
    }

    pub fn samples(&self, place: Bounds) -> impl Iterator<Item = usize> + '_ {
        self.samples.near(&place)
    }
}
