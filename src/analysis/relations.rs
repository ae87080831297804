//! Geometric relations between a shape's faces and its connection faces.
//!
//! A plane takes part as itself, and a cylinder, cone or torus as its axis. Most relations follow
//! from others: the minimal set ties each face to those before it with no more relations than it
//! has freedoms.

use super::Description;
use super::description::Entity;
use crate::geometry::{SurfaceKind, Vec3, tolerance};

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
pub enum Scope {
    Internal,
    InternalExternal,
    ExternalExternal,
}

impl Scope {
    pub fn name(self) -> &'static str {
        match self {
            Self::Internal => "internal",
            Self::InternalExternal => "internal_external",
            Self::ExternalExternal => "external_external",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Relation {
    pub kind: RelationKind,
    pub scope: Scope,
    pub faces: [usize; 2],
    /// The distance between parallel faces, or the angle in degrees between incident ones.
    pub value: Option<f64>,
}

fn is_plane(entity: &Entity) -> bool {
    entity.surface == SurfaceKind::Plane
}

fn aligned(a: Vec3, b: Vec3) -> bool {
    a.cross(b).length() <= tolerance::FILE_ANGLE
}

impl Description {
    /// Every relation, between faces of the solid.
    pub fn relations(&self) -> Vec<Relation> {
        self.pairs().map(|relation| self.sourced(relation)).collect()
    }

    /// The relations from which all others follow, between faces of the solid.
    pub fn minimal_relations(&self) -> Vec<Relation> {
        self.minimal().into_iter().map(|relation| self.sourced(relation)).collect()
    }

    fn sourced(&self, relation: Relation) -> Relation {
        Relation { faces: relation.faces.map(|face| self.sources[face][0]), ..relation }
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = Relation> {
        (0..self.faces.len()).flat_map(move |b| (0..b).filter_map(move |a| self.relation(a, b)))
    }

    /// How two of the description's faces lie to each other, if both have a direction.
    pub(super) fn relation(&self, first: usize, second: usize) -> Option<Relation> {
        let (a, b) = (&self.faces[first], &self.faces[second]);
        if a.direction == Vec3::ZERO || b.direction == Vec3::ZERO {
            return None;
        }
        let (cos, offset) = (a.direction.dot(b.direction), b.origin - a.origin);
        let (aligned, square) =
            (aligned(a.direction, b.direction), cos.abs() <= tolerance::FILE_ANGLE);
        let apart = |distance: f64, same: RelationKind| match distance.abs() <= self.tolerance {
            true => (same, None),
            false => (RelationKind::Parallel, Some(distance.abs())),
        };
        let (kind, value) = match (is_plane(a), is_plane(b)) {
            (true, true) if aligned => apart(offset.dot(a.direction), RelationKind::Coplanar),
            (false, false) if aligned => {
                apart(offset.cross(a.direction).length(), RelationKind::Coaxial)
            }
            (true, false) if square => apart(offset.dot(a.direction), RelationKind::Coplanar),
            (false, true) if square => apart(offset.dot(b.direction), RelationKind::Coplanar),
            _ if aligned || square => (RelationKind::Perpendicular, None),
            (true, true) => (RelationKind::Incident, Some((-cos).acos().to_degrees())),
            (false, false) => (RelationKind::Incident, Some(cos.abs().acos().to_degrees())),
            _ => (RelationKind::Incident, Some(cos.abs().asin().to_degrees())),
        };
        let scope = [Scope::ExternalExternal, Scope::InternalExternal, Scope::Internal];
        let scope = scope[usize::from(a.own) + usize::from(b.own)];
        Some(Relation { kind, scope, faces: [first, second], value })
    }

    pub(super) fn minimal(&self) -> Vec<Relation> {
        let mut kept = Vec::new();
        for face in 0..self.faces.len() {
            let mut ties: Vec<_> =
                (0..face).filter_map(|earlier| self.relation(earlier, face)).collect();
            // The plainest tie wins: flush before apart, own faces before others, near before far.
            let rank = |tie: &Relation| {
                (
                    tie.kind > RelationKind::Coaxial,
                    tie.scope,
                    tie.kind,
                    self.joint(tie.faces[0], face).is_none(),
                )
            };
            ties.sort_by(|a, b| {
                rank(a)
                    .cmp(&rank(b))
                    .then(a.value.unwrap_or(0.0).total_cmp(&b.value.unwrap_or(0.0)))
            });
            let mut freedom = Freedom::of(&self.faces[face]);
            // What fixes a place also fixes a direction, and a shared direction fixes it wholly.
            ties.sort_by_key(|tie| {
                let other = &self.faces[tie.faces[0]];
                (
                    tie.kind > RelationKind::Parallel,
                    !aligned(other.direction, self.faces[face].direction),
                )
            });
            kept.extend(
                ties.into_iter().filter(|tie| freedom.reduce(tie, &self.faces[tie.faces[0]])),
            );
        }
        kept
    }
}

/// The ways in which a face can still turn and shift, as the directions already held.
struct Freedom<'a> {
    face: &'a Entity,
    turns: Vec<Vec3>,
    shifts: Vec<Vec3>,
}

/// Adds a direction to an orthonormal set, and tells whether it was new.
fn extend(held: &mut Vec<Vec3>, direction: Vec3) -> bool {
    let rest = held
        .iter()
        .fold(direction.normalize_or_zero(), |rest, way| rest.reject_from_normalized(*way));
    let is_new = rest.length() > 10.0 * tolerance::FILE_ANGLE;
    held.extend(is_new.then(|| rest.normalize()));
    is_new
}

impl<'a> Freedom<'a> {
    fn of(face: &'a Entity) -> Self {
        // Turning about its own direction, and sliding along an axis, change nothing.
        let shifts = if is_plane(face) { Vec::new() } else { vec![face.direction] };
        Self { face, turns: vec![face.direction], shifts }
    }

    /// Applies a relation to `other`, and tells whether it took any freedom away.
    fn reduce(&mut self, tie: &Relation, other: &Entity) -> bool {
        let ours = self.face.direction;
        let across: [Vec3; 2] = ours.any_orthonormal_pair().into();
        let turns = if aligned(ours, other.direction) {
            &across[..]
        } else {
            &[ours.cross(other.direction)]
        };
        let shifts = match tie.kind {
            RelationKind::Perpendicular | RelationKind::Incident => &[][..],
            RelationKind::Coaxial => &across,
            _ if is_plane(self.face) => &[ours],
            _ if is_plane(other) => &[other.direction],
            _ => &[other.origin - self.face.origin],
        };
        let turned = turns.iter().filter(|&&way| extend(&mut self.turns, way)).count();
        turned + shifts.iter().filter(|&&way| extend(&mut self.shifts, way)).count() > 0
    }
}
