//! Geometric relations between a shape's faces and its connection faces.
//!
//! A plane takes part as itself, and a cylinder, cone or torus as its axis. Most relations follow
//! from others: if a slot's walls are parallel, and its floor is perpendicular to one, then it is
//! perpendicular to both. The *minimal set* relates each face to those before it only where that
//! takes away one of its degrees of freedom. It keeps 7 of a through slot's 21 relations.

use super::description::{DescribedFace, Description};
use super::limits::INDEPENDENT_DIRECTION;
use crate::geometry::tolerance::FILE_ANGLE;
use crate::geometry::{FaceId, Vec3, parallel, perpendicular};
use crate::ordering::Orderable;

/// In order of how much each fixes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum RelationKind {
    Coplanar,
    Coaxial,
    Parallel,
    Perpendicular,
    /// At any other angle.
    Incident,
}

impl RelationKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Coplanar => "coplanar",
            Self::Coaxial => "coaxial",
            Self::Parallel => "parallel",
            Self::Perpendicular => "perpendicular",
            Self::Incident => "incident",
        }
    }
}

/// Whether a relation is between two of the shape's faces, one and a connection face, or two
/// connection faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum RelationScope {
    Internal,
    InternalExternal,
    ExternalExternal,
}

impl RelationScope {
    pub fn name(self) -> &'static str {
        match self {
            Self::Internal => "internal",
            Self::InternalExternal => "internal_external",
            Self::ExternalExternal => "external_external",
        }
    }
}

/// How two faces lie to each other. They are faces of the solid, or positions in a description.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FaceRelation<F = FaceId> {
    pub kind: RelationKind,
    pub scope: RelationScope,
    pub faces: [F; 2],
    /// The distance between parallel faces, or the angle in degrees between incident ones.
    pub value: Option<f64>,
}

impl Description {
    /// Every relation, between faces of the solid.
    pub fn relations(&self) -> Vec<FaceRelation> {
        let all = self.pairs().filter_map(|[a, b]| self.relation(a, b));
        all.map(|relation| self.on_solid(relation)).collect()
    }

    /// The relations from which all others follow, between faces of the solid.
    pub fn minimal_relations(&self) -> Vec<FaceRelation> {
        self.minimal_set().into_iter().map(|relation| self.on_solid(relation)).collect()
    }

    fn on_solid(&self, relation: FaceRelation<usize>) -> FaceRelation {
        let FaceRelation { kind, scope, faces, value } = relation;
        FaceRelation { kind, scope, faces: faces.map(|face| self.sources[face][0]), value }
    }

    pub(super) fn scope(&self, first: usize, second: usize) -> RelationScope {
        match (self.faces[first].own, self.faces[second].own) {
            (true, true) => RelationScope::Internal,
            (false, false) => RelationScope::ExternalExternal,
            _ => RelationScope::InternalExternal,
        }
    }

    /// How two of the description's faces lie to each other, if both have a direction.
    pub(super) fn relation(&self, first: usize, second: usize) -> Option<FaceRelation<usize>> {
        let a = &self.faces[first];
        let b = &self.faces[second];
        if a.direction == Vec3::ZERO || b.direction == Vec3::ZERO {
            return None;
        }
        let cos = a.direction.dot(b.direction);
        let offset = b.origin - a.origin;
        // These compare normals and axes. An axis is parallel to a plane if it is perpendicular to
        // the plane's normal.
        let aligned = parallel(a.direction, b.direction, FILE_ANGLE);
        let crossed = perpendicular(a.direction, b.direction, FILE_ANGLE);
        let apart = |distance: f64, if_zero: RelationKind| match distance.abs() <= self.tolerance {
            true => (if_zero, None),
            false => (RelationKind::Parallel, Some(distance.abs())),
        };
        let (kind, value) = match (a.is_plane(), b.is_plane()) {
            (true, true) if aligned => apart(offset.dot(a.direction), RelationKind::Coplanar),
            (false, false) if aligned => {
                apart(offset.cross(a.direction).length(), RelationKind::Coaxial)
            }
            (true, false) if crossed => apart(offset.dot(a.direction), RelationKind::Coplanar),
            (false, true) if crossed => apart(offset.dot(b.direction), RelationKind::Coplanar),
            _ if aligned || crossed => (RelationKind::Perpendicular, None),
            (true, true) => (RelationKind::Incident, Some((-cos).acos().to_degrees())),
            (false, false) => (RelationKind::Incident, Some(cos.abs().acos().to_degrees())),
            _ => (RelationKind::Incident, Some(cos.abs().asin().to_degrees())),
        };
        Some(FaceRelation { kind, scope: self.scope(first, second), faces: [first, second], value })
    }

    pub(super) fn minimal_set(&self) -> Vec<FaceRelation<usize>> {
        let mut kept = Vec::new();
        for face in 0..self.faces.len() {
            let mut freedom = FaceFreedom::new(&self.faces[face]);
            for relation in self.relations_to_earlier(face) {
                if freedom.constrain(relation.kind, &self.faces[relation.faces[0]]) {
                    kept.push(relation);
                }
            }
        }
        kept
    }

    /// A face's relations to those before it, in the order in which the minimal set prefers them.
    fn relations_to_earlier(&self, face: usize) -> Vec<FaceRelation<usize>> {
        let rank = |relation: &FaceRelation<usize>| {
            let earlier = relation.faces[0];
            (
                // What fixes a position also fixes a direction, and a shared one fixes it wholly.
                relation.kind > RelationKind::Parallel,
                !parallel(self.faces[earlier].direction, self.faces[face].direction, FILE_ANGLE),
                // Then the plainest: flush before apart, own faces first, neighbours first.
                relation.kind > RelationKind::Coaxial,
                relation.scope,
                relation.kind,
                self.joint(earlier, face).is_none(),
            )
        };
        let value = |relation: &FaceRelation<usize>| relation.value.unwrap_or(0.0);
        let mut relations: Vec<_> =
            (0..face).filter_map(|earlier| self.relation(earlier, face)).collect();
        relations.order_by(|a, b| rank(a).cmp(&rank(b)).then(value(a).total_cmp(&value(b))));
        relations
    }
}

/// A face's degrees of freedom, as orthonormal bases of the motions that it has lost.
struct FaceFreedom<'a> {
    face: &'a DescribedFace,
    fixed_rotations: Vec<Vec3>,
    fixed_translations: Vec<Vec3>,
}

impl<'a> FaceFreedom<'a> {
    fn new(face: &'a DescribedFace) -> Self {
        // Turning about its own direction, and sliding along an axis, change nothing.
        let fixed_translations = if face.is_plane() { Vec::new() } else { vec![face.direction] };
        Self { face, fixed_rotations: vec![face.direction], fixed_translations }
    }

    /// Applies a relation to `other`, and says whether it took any freedom away.
    fn constrain(&mut self, kind: RelationKind, other: &DescribedFace) -> bool {
        let direction = self.face.direction;
        let across: [Vec3; 2] = direction.any_orthonormal_pair().into();
        let rotations = if parallel(direction, other.direction, FILE_ANGLE) {
            &across[..]
        } else {
            &[direction.cross(other.direction)]
        };
        let translations = match kind {
            RelationKind::Perpendicular | RelationKind::Incident => &[][..],
            RelationKind::Coaxial => &across,
            _ if self.face.is_plane() => &[direction],
            _ if other.is_plane() => &[other.direction],
            _ => &[other.origin - self.face.origin],
        };
        let mut constrained = false;
        for &axis in rotations {
            constrained |= extend_basis(&mut self.fixed_rotations, axis);
        }
        for &direction in translations {
            constrained |= extend_basis(&mut self.fixed_translations, direction);
        }
        constrained
    }
}

/// Adds a direction to an orthonormal basis, and says whether it was independent of it.
fn extend_basis(basis: &mut Vec<Vec3>, direction: Vec3) -> bool {
    let mut rest = direction.normalize_or_zero();
    for &known in basis.iter() {
        rest = rest.reject_from_normalized(known);
    }
    let is_independent = rest.length() > INDEPENDENT_DIRECTION;
    if is_independent {
        basis.push(rest.normalize());
    }
    is_independent
}
