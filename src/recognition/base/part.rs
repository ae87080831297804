//! The part as a base sees it: how far it extends, and which surfaces it has.

use std::cell::RefCell;

use crate::cells::{Comparison, Layers, witness};
use crate::feature::{Feature, Locus};
use crate::geometry::{Frame, Vec3, parallel, tolerance};
use crate::recognition::target::axes::{self, PartSurface};
use crate::recognition::target::{NO_EXTENT, Target, spanning};

pub struct MeasuredPart<'a> {
    pub target: &'a Target,
    /// The largest first.
    pub surfaces: Vec<PartSurface>,
    /// The directions measured so far, each with the extent along it.
    extents: RefCell<Vec<(Vec3, [f64; 2])>>,
}

impl<'a> MeasuredPart<'a> {
    pub fn new(target: &'a Target) -> Self {
        Self { target, surfaces: axes::surfaces(target), extents: RefCell::default() }
    }

    /// The loci of its surfaces, the largest first.
    pub fn loci(&self) -> impl Iterator<Item = Locus> + '_ {
        self.surfaces.iter().map(|surface| surface.locus)
    }

    /// Sets of axes that follow its faces, the likeliest first.
    pub fn frames(&self) -> Vec<Frame> {
        axes::frames(self.target, &self.surfaces)
    }

    /// Its greatest offset along a direction.
    pub fn farthest(&self, direction: Vec3) -> f64 {
        let mut known = self.extents.borrow_mut();
        let along = known.iter().find(|(way, _)| parallel(*way, direction, tolerance::PARAMETER));
        if let Some(&(way, [low, high])) = along {
            return if way.dot(direction) > 0.0 { high } else { -low };
        }
        let extent = self.extent(direction);
        known.push((direction, extent));
        extent[1]
    }

    fn extent(&self, direction: Vec3) -> [f64; 2] {
        let target = self.target;
        let analytic = target.faces().filter(|&face| !target.is_freeform(face));
        let mut all = analytic.map(|face| target.extent(face, direction)).fold(NO_EXTENT, spanning);
        // Freeform faces are slow to measure, and the boxes of most lie well within the others.
        for face in target.faces().filter(|&face| target.is_freeform(face)) {
            let corners = target.face_bounds(face).corners();
            let offsets = corners.iter().map(|corner| [corner.dot(direction); 2]);
            if offsets.fold(all, spanning) != all {
                all = spanning(all, target.extent(face, direction));
            }
        }
        all
    }

    /// The point of an axis through the origin that is halfway along the part.
    pub fn middle_along(&self, axis: Vec3) -> Vec3 {
        axis * (self.farthest(axis) - self.farthest(-axis)) / 2.0
    }

    /// The area of its faces that lie on a feature's.
    pub fn contact_area(&self, feature: &Feature) -> f64 {
        let touches = |PartSurface { locus, .. }: &&PartSurface| {
            let mut faces = feature.form.faces.iter().map(|face| face.locus);
            faces.any(|own| own.kind == locus.kind && own.meets_within(locus, self.target.nudge))
        };
        self.surfaces.iter().filter(touches).map(|surface| surface.area).sum()
    }

    /// Proves that all its material is within a feature.
    pub fn is_within(&self, feature: &Feature) -> bool {
        let is_clear = |locus: &Locus| {
            locus.is_plane()
                && locus.offset() > self.farthest(locus.direction) - self.target.tolerance
        };
        if feature.form.faces.iter().all(|face| is_clear(&face.locus)) {
            return true;
        }
        let mut own = Layers::default();
        own.insert(feature.owner());
        let comparison = Comparison::new(&self.target.material, &own, None);
        let is_outside = &mut |list: &[u32]| comparison.label(list) == Comparison::FIRST;
        witness(&comparison.shapes(), None, is_outside).is_none()
    }
}
