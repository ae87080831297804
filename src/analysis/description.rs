//! A shape's faces without their solid: all that relations and examples are made from.
//!
//! A description is what a library of examples saves, so the names of its fields are a file format.
//! Within one, a face is known by its position in [`Description::faces`].

use serde::{Deserialize, Serialize};

use super::analysed_solid::Analysis;
use super::shape_feature::{ShapeId, ShapeKind, sorted};
use super::topology::{Equivalence, boundaries, connection_faces};
use crate::brep::{Bend, Brep, Convexity};
use crate::geometry::{FaceId, Surface, SurfaceKind, Vec3};

/// A face, reduced to its plane, axis or centre.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct DescribedFace {
    /// Whether it is one of the shape's own faces, rather than a connection face.
    pub own: bool,
    pub surface: SurfaceKind,
    pub bend: Bend,
    pub origin: Vec3,
    /// A plane's outward normal, or an axis; zero for a sphere or a freeform face.
    pub direction: Vec3,
    /// A cylinder's or sphere's diameter, a torus's tube radius, or a cone's full angle in degrees.
    pub size: Option<f64>,
}

impl DescribedFace {
    fn new(brep: &Brep, id: FaceId, own: bool) -> Self {
        let face = &brep.faces()[id];
        let origin = face.surface.frame().map_or(Vec3::ZERO, |frame| frame.origin);
        let axis = face.surface.frame().map_or(Vec3::ZERO, |frame| frame.z);
        // A point near the face keeps distances true where directions are only nearly parallel.
        let offset = brep.face_bounds(id.0).centre() - origin;
        let on_axis = origin + offset.project_onto_normalized(axis.normalize_or(Vec3::Z));
        let (origin, direction, size) = match face.surface {
            Surface::Plane { .. } => {
                (origin + offset.reject_from_normalized(axis), face.normal(origin), None)
            }
            Surface::Cylinder { radius, .. } => (on_axis, axis, Some(2.0 * radius)),
            Surface::Cone { half_angle, .. } => {
                (on_axis, axis, Some(2.0 * half_angle.to_degrees()))
            }
            Surface::Sphere { radius, .. } => (origin, Vec3::ZERO, Some(2.0 * radius)),
            Surface::Torus { minor, .. } => (origin, axis, Some(minor)),
            Surface::Freeform(_) => (offset, Vec3::ZERO, None),
        };
        Self { own, surface: face.surface.kind(), bend: brep.bend(id.0), origin, direction, size }
    }

    pub fn is_plane(&self) -> bool {
        self.surface == SurfaceKind::Plane
    }
}

/// A shape's own faces followed by its connection faces, and how they meet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Description {
    pub(super) equivalence: Equivalence,
    pub(super) faces: Vec<DescribedFace>,
    /// The pairs of faces that share an edge, lower first and sorted, with the edge's sense.
    pub(super) joints: Vec<([usize; 2], Convexity)>,
    pub(super) tolerance: f64,
    /// For each face, the faces of the solid that it stands for.
    #[serde(skip)]
    pub(super) sources: Vec<Vec<FaceId>>,
}

impl Description {
    /// Describes a shape; when `compound`, together with all that stands on it.
    pub fn of_shape(analysis: &Analysis, id: ShapeId, compound: bool) -> Self {
        let shape = analysis.shape(id);
        let faces = if compound { analysis.compound_faces(id) } else { shape.faces.clone() };
        Self::of_merged_faces(analysis, shape.kind, &faces)
    }

    /// Describes any faces, taken as a shape of some kind.
    pub fn of_faces(analysis: &Analysis, kind: ShapeKind, faces: &[FaceId]) -> Self {
        let merged = sorted(faces.iter().map(|&face| analysis.merged_face(face)));
        Self::of_merged_faces(analysis, kind, &merged)
    }

    fn of_merged_faces(analysis: &Analysis, kind: ShapeKind, own: &[FaceId]) -> Self {
        let brep = &analysis.merged;
        let connections = connection_faces(brep, own);
        let mut faces = Vec::new();
        let mut sources = Vec::new();
        for (index, &face) in own.iter().chain(&connections).enumerate() {
            faces.push(DescribedFace::new(brep, face, index < own.len()));
            sources.push(analysis.originals(&[face]));
        }
        let joints = joints(brep, own, &connections);

        // It is weak if one of its own edges or faces bends the other way.
        let opposite = kind.opposite();
        let strong = !joints
            .iter()
            .any(|&([_, higher], sense)| higher < own.len() && sense == opposite.edge_sense())
            && !faces.iter().any(|face| face.own && face.bend == opposite.face_bend());
        let equivalence = Equivalence { kind, strong, boundaries: boundaries(brep, own) };
        Self { equivalence, faces, joints, tolerance: analysis.tolerance, sources }
    }

    /// The solid's faces that are described as the shape's own, sorted.
    pub(super) fn own_faces(&self) -> Vec<FaceId> {
        let own = self.sources.iter().zip(&self.faces).filter(|(_, face)| face.own);
        sorted(own.flat_map(|(sources, _)| sources.iter().copied()))
    }

    /// The sense of the edge between two faces, if they share one.
    pub(super) fn joint(&self, a: usize, b: usize) -> Option<Convexity> {
        let found = self.joints.binary_search_by_key(&[a.min(b), a.max(b)], |joint| joint.0);
        found.ok().map(|index| self.joints[index].1)
    }

    /// Every two faces, the lower first.
    pub(super) fn pairs(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        (0..self.faces.len()).flat_map(|higher| (0..higher).map(move |lower| [lower, higher]))
    }
}

/// The edges of the `own` faces, for [`Description::joints`]. Both lists are sorted.
fn joints(brep: &Brep, own: &[FaceId], connections: &[FaceId]) -> Vec<([usize; 2], Convexity)> {
    let position = |face: FaceId| match own.binary_search(&face) {
        Ok(index) => Some(index),
        Err(_) => connections.binary_search(&face).ok().map(|index| own.len() + index),
    };
    let mut joints = Vec::new();
    for (index, &face) in own.iter().enumerate() {
        for coedge in brep.faces()[face].coedges() {
            if let Some(other) = brep.across(face.0, coedge).map(FaceId).and_then(position)
                && other > index
            {
                joints.push(([index, other], brep.joint(coedge.edge).sense));
            }
        }
    }
    joints.sort_unstable();
    joints.dedup_by_key(|joint| joint.0);
    joints
}
