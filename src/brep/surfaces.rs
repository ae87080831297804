//! Classes of faces that lie on one surface and face the same way.

use super::limits::{SORT_KEY_DIRECTION, SORT_KEY_RADIUS, SORT_KEY_SPREAD};
use super::solid::{Brep, SurfaceClasses};
use crate::geometry::{Face, Surface, Vec3};
use crate::ordering::Orderable;

impl Brep {
    /// The faces of each class, sorted. Classes are ordered by their first faces.
    pub fn surface_classes(&self) -> &[Vec<usize>] {
        &self.classes().members
    }

    /// The position of a face's class in [`Brep::surface_classes`].
    pub fn surface_class(&self, face: usize) -> usize {
        self.classes().of_face[face]
    }

    /// The faces on the same surface as a face and with the same front, itself included.
    pub fn cosurface(&self, face: usize) -> &[usize] {
        &self.surface_classes()[self.surface_class(face)]
    }

    fn classes(&self) -> &SurfaceClasses {
        self.classes.get_or_init(|| {
            let representatives = self.representatives();
            let members = group_by_key(&representatives);
            let mut of_face = vec![0; representatives.len()];
            for (class, faces) in members.iter().enumerate() {
                faces.iter().for_each(|&face| of_face[face] = class);
            }
            SurfaceClasses { of_face, members }
        })
    }

    /// For each face, the one face that stands for its class. Faces are taken in the order of their
    /// sort keys, so each is compared with only the last few representatives.
    fn representatives(&self) -> Vec<usize> {
        let tolerance = self.tolerance();
        let bounds = self.bounds();
        let keys =
            self.faces().iter().map(|face| sort_key(face, bounds.centre(), bounds.diagonal()));
        let mut sorted: Vec<(f64, usize)> = keys.zip(0..).collect();
        sorted.order_by(|a, b| a.0.total_cmp(&b.0));

        let mut so_far: Vec<(f64, usize)> = Vec::new();
        let mut representatives = vec![0; sorted.len()];
        for (key, face) in sorted {
            let is_near = |(other, _): &&(f64, usize)| key - other <= SORT_KEY_SPREAD * tolerance;
            let mut near = so_far.iter().rev().take_while(is_near).map(|&(_, other)| other);
            let found = near.find(|&other| self.share_surface(face, other, tolerance));
            if found.is_none() {
                so_far.push((key, face));
            }
            representatives[face] = found.unwrap_or(face);
        }
        representatives
    }

    fn share_surface(&self, a: usize, b: usize, tolerance: f64) -> bool {
        let near = self.face_bounds(a).union(self.face_bounds(b));
        let a = &self.faces()[a];
        let b = &self.faces()[b];
        a.surface.coincides(&b.surface, &near, tolerance) == Some(a.reversed != b.reversed)
    }
}

/// Groups the positions that have the same key, in the order of their first ones. Each key is itself
/// a position.
pub(super) fn group_by_key(keys: &[usize]) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut group_of_key = vec![None; keys.len()];
    for (position, &key) in keys.iter().enumerate() {
        let group = *group_of_key[key].get_or_insert(groups.len());
        if group == groups.len() {
            groups.push(Vec::new());
        }
        groups[group].push(position);
    }
    groups
}

/// A length that is nearly equal for equal surfaces and seldom so for others, so that sorting by it
/// brings each class together.
fn sort_key(face: &Face, centre: Vec3, size: f64) -> f64 {
    let axis_key = |origin: Vec3, axis: Vec3| {
        (origin - centre).reject_from_normalized(axis).dot(SORT_KEY_DIRECTION)
    };
    match &face.surface {
        Surface::Plane { frame } => {
            let front = if face.reversed { -frame.z } else { frame.z };
            front.dot(frame.origin - centre + SORT_KEY_DIRECTION * size)
        }
        Surface::Cylinder { frame, radius } => {
            axis_key(frame.origin, frame.z) + radius * SORT_KEY_RADIUS
        }
        Surface::Cone { frame, .. } => {
            axis_key(frame.origin, frame.z) + face.surface.distance(centre) * SORT_KEY_RADIUS
        }
        Surface::Sphere { frame, radius } | Surface::Torus { frame, minor: radius, .. } => {
            (frame.origin - centre).dot(SORT_KEY_DIRECTION) + radius * SORT_KEY_RADIUS
        }
        Surface::Freeform(nurbs) => {
            nurbs.points.first().map_or(0.0, |point| (*point - centre).dot(SORT_KEY_DIRECTION))
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::geometry::shell::fixtures::{self, ASKEW};

    #[test]
    fn faces_beside_a_slot_are_one_class_but_faces_back_to_back_are_not() {
        let slotted =
            [[0., 0.], [6., 0.], [6., 3.], [4., 3.], [4., 1.], [2., 1.], [2., 3.], [0., 3.]];
        let brep = Brep::new(Arc::new(fixtures::prism(&slotted, 2.0).moved(&ASKEW)));
        assert_eq!((brep.cosurface(8), brep.surface_classes().len()), (&[4, 8][..], 9));
        let jogged =
            [[0., 0.], [3., 0.], [3., 1.], [5., 1.], [5., 2.], [2., 2.], [2., 1.], [0., 1.]];
        assert_eq!(Brep::new(Arc::new(fixtures::prism(&jogged, 2.0))).surface_classes().len(), 10);
    }
}
