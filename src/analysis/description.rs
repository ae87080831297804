//! A set of faces cut loose from its solid: all that relations and examples are made from.

use serde::{Deserialize, Serialize};

use super::topology::{boundaries, connection_faces};
use super::{Analysis, Equivalence, Kind, sorted};
use crate::brep::{Bend, Brep, Convexity};
use crate::geometry::{Surface, SurfaceKind, Vec3};

/// A face, reduced to its plane, axis or centre.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Entity {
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

/// A shape's own faces followed by its connection faces, and how they meet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Description {
    pub(super) equivalence: Equivalence,
    pub(super) faces: Vec<Entity>,
    /// The pairs of faces that share an edge, lower first and rising, with the edge's sense.
    pub(super) joints: Vec<([usize; 2], Convexity)>,
    pub(super) tolerance: f64,
    /// For each face, the faces of the solid that it stands for.
    #[serde(skip)]
    pub(super) sources: Vec<Vec<usize>>,
}

fn entity(brep: &Brep, index: usize, own: bool) -> Entity {
    let face = &brep.faces()[index];
    let (origin, axis) = face.surface.frame().map_or((Vec3::ZERO, Vec3::ZERO), |f| (f.origin, f.z));
    // A point near the face keeps distances true where directions are only nearly parallel.
    let offset = brep.face_bounds(index).centre() - origin;
    let on_axis = origin + offset.project_onto_normalized(axis.normalize_or(Vec3::Z));
    let (origin, direction, size) = match face.surface {
        Surface::Plane { .. } => {
            (origin + offset.reject_from_normalized(axis), face.normal(origin), None)
        }
        Surface::Cylinder { radius, .. } => (on_axis, axis, Some(2.0 * radius)),
        Surface::Cone { half_angle, .. } => (on_axis, axis, Some(2.0 * half_angle.to_degrees())),
        Surface::Sphere { radius, .. } => (origin, Vec3::ZERO, Some(2.0 * radius)),
        Surface::Torus { minor, .. } => (origin, axis, Some(minor)),
        Surface::Freeform(_) => (offset, Vec3::ZERO, None),
    };
    Entity { own, surface: face.surface.kind(), bend: brep.bend(index), origin, direction, size }
}

impl Analysis {
    /// A shape's description; when `compound`, together with all that stands on it.
    pub fn describe(&self, shape: usize, compound: bool) -> Description {
        let faces = if compound { self.compound(shape) } else { self.shapes[shape].faces.clone() };
        self.description(self.shapes[shape].kind, &faces)
    }

    /// The description of any faces, taken as a shape of some kind.
    pub fn describe_faces(&self, kind: Kind, faces: &[usize]) -> Description {
        self.description(kind, &sorted(faces.iter().map(|&face| self.merged_face[face])))
    }

    fn description(&self, kind: Kind, own: &[usize]) -> Description {
        let brep = &self.merged;
        let all: Vec<_> = own.iter().copied().chain(connection_faces(brep, own)).collect();
        let position = |face: usize| {
            own.binary_search(&face)
                .ok()
                .or_else(|| Some(own.len() + all[own.len()..].binary_search(&face).ok()?))
        };
        let mut joints = Vec::new();
        for (index, &face) in own.iter().enumerate() {
            for coedge in brep.faces()[face].coedges() {
                let other =
                    brep.across(face, coedge).and_then(position).filter(|&other| other > index);
                joints.extend(other.map(|other| ([index, other], brep.joint(coedge.edge).sense)));
            }
        }
        joints.sort_unstable();
        joints.dedup_by_key(|joint| joint.0);
        let faces: Vec<_> =
            all.iter().enumerate().map(|(i, &face)| entity(brep, face, i < own.len())).collect();
        let (_, sense, bend) = kind.other();
        let strong = !joints.iter().any(|joint| joint.0[1] < own.len() && joint.1 == sense)
            && !faces.iter().any(|face| face.own && face.bend == bend);
        Description {
            equivalence: Equivalence { kind, strong, boundaries: boundaries(brep, own) },
            faces,
            joints,
            tolerance: self.tolerance,
            sources: all.iter().map(|&face| brep.originals(face)).collect(),
        }
    }
}

impl Description {
    /// The solid's faces that are described as the shape's own, rising.
    pub fn own_faces(&self) -> Vec<usize> {
        let own = self.sources.iter().zip(&self.faces).filter(|(_, face)| face.own);
        sorted(own.flat_map(|(sources, _)| sources.iter().copied()))
    }

    /// The sense of the edge between two faces, if they share one.
    pub(super) fn joint(&self, a: usize, b: usize) -> Option<Convexity> {
        let found = self.joints.binary_search_by_key(&[a.min(b), a.max(b)], |joint| joint.0);
        found.ok().map(|index| self.joints[index].1)
    }
}
