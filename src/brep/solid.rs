//! The solid itself: the measures of its faces, and which faces meet which.

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::bending::{Bend, Joint};
use super::limits::{ALONG_EDGE, FACE_SAMPLES, SURFACE_TOLERANCE};
use crate::geometry::{Bounds, Coedge, Face, Frame, Locator, Mass, Shell, Vec3, tolerance};
use crate::ordering::Orderable;

#[derive(Debug)]
pub struct Brep {
    pub(super) shell: Arc<Shell>,
    /// For each edge, the faces that run along it, and whether they do so forwards.
    pub(super) uses: Vec<SmallVec<[(usize, bool); 2]>>,
    pub(super) joints: Vec<OnceLock<Joint>>,
    pub(super) bends: Vec<OnceLock<Bend>>,
    cache: Vec<FaceCache>,
    /// For each face, the faces that were merged into it; empty unless the solid is a merged one.
    pub(super) originals: Vec<Vec<usize>>,
    bounds: OnceLock<Bounds>,
    pub(super) classes: OnceLock<SurfaceClasses>,
    locator: OnceLock<Locator>,
}

/// What is known so far about one face.
#[derive(Debug, Default)]
struct FaceCache {
    bounds: OnceLock<Bounds>,
    mass: OnceLock<Mass>,
    samples: OnceLock<Vec<Vec3>>,
    neighbours: OnceLock<Vec<usize>>,
    holes: OnceLock<Vec<bool>>,
}

/// The classes of faces that lie on one surface and face the same way.
#[derive(Debug)]
pub(super) struct SurfaceClasses {
    pub of_face: Vec<usize>,
    pub members: Vec<Vec<usize>>,
}

impl Brep {
    pub fn new(shell: Arc<Shell>) -> Self {
        let mut uses = vec![SmallVec::new(); shell.edges.len()];
        for (index, face) in shell.faces.iter().enumerate() {
            face.coedges().for_each(|coedge| uses[coedge.edge].push((index, coedge.forward)));
        }
        Self {
            uses,
            joints: shell.edges.iter().map(|_| OnceLock::new()).collect(),
            bends: shell.faces.iter().map(|_| OnceLock::new()).collect(),
            cache: shell.faces.iter().map(|_| FaceCache::default()).collect(),
            originals: Vec::new(),
            bounds: OnceLock::new(),
            classes: OnceLock::new(),
            locator: OnceLock::new(),
            shell,
        }
    }

    /// The same solid carried from the world frame to `to`.
    pub fn moved(&self, to: &Frame) -> Self {
        Self { originals: self.originals.clone(), ..Self::new(Arc::new(self.shell.moved(to))) }
    }

    pub fn shell(&self) -> &Arc<Shell> {
        &self.shell
    }

    pub fn faces(&self) -> &[Face] {
        &self.shell.faces
    }

    pub fn locator(&self) -> &Locator {
        self.locator.get_or_init(|| Locator::new(self.shell.clone()))
    }

    /// A box round the solid that is never too small.
    pub fn bounds(&self) -> Bounds {
        let faces = (0..self.cache.len()).map(|face| self.face_bounds(face));
        *self.bounds.get_or_init(|| faces.fold(Bounds::EMPTY, Bounds::union))
    }

    /// A box round a face that is never too small.
    pub fn face_bounds(&self, face: usize) -> Bounds {
        *self.cache[face].bounds.get_or_init(|| self.shell.face_bounds(face))
    }

    pub fn face_mass(&self, face: usize) -> &Mass {
        self.cache[face].mass.get_or_init(|| self.shell.face_mass(face))
    }

    pub fn area(&self, face: usize) -> f64 {
        self.face_mass(face).area
    }

    /// A few points spread over a face, clear of its edges.
    pub fn samples(&self, face: usize) -> &[Vec3] {
        self.cache[face].samples.get_or_init(|| self.shell.samples(face, FACE_SAMPLES))
    }

    /// How far apart two surfaces of this solid may be and still be meant as one.
    pub fn tolerance(&self) -> f64 {
        let vaguest =
            self.shell.edges.iter().map(|edge| edge.tolerance).fold(tolerance::LENGTH, f64::max);
        (SURFACE_TOLERANCE * vaguest).min(tolerance::FILE_LENGTH)
    }

    /// The faces at an edge: two, or four or more where the solid touches itself.
    pub fn faces_of(&self, edge: usize) -> impl Iterator<Item = usize> + '_ {
        self.uses[edge].iter().map(|&(face, _)| face)
    }

    /// The faces to the left and the right of an edge, seen from outside.
    pub fn sides(&self, edge: usize) -> Option<[usize; 2]> {
        let &(left, _) = self.uses[edge].iter().find(|(_, forward)| *forward)?;
        Some([left, self.across(left, Coedge { edge, forward: true })?])
    }

    /// The face on the other side of one of `face`'s edges; none where the shell is open. Where the
    /// solid touches itself, it is the one that bounds the same material.
    pub fn across(&self, face: usize, coedge: Coedge) -> Option<usize> {
        let others = self.uses[coedge.edge].iter().filter(|other| other.1 != coedge.forward);
        let turn = |other: usize| self.turn(face, coedge, other, ALONG_EDGE[0]);
        others.map(|other| other.0).max_by(|&a, &b| turn(a).total_cmp(&turn(b)))
    }

    /// How far the normal turns from `face` to `other`, a share of the way along an edge.
    pub(super) fn turn(&self, face: usize, coedge: Coedge, other: usize, share: f64) -> f64 {
        let edge = &self.shell.edges[coedge.edge];
        let [point, tangent] =
            edge.curve.derivatives(edge.range[0] + (edge.range[1] - edge.range[0]) * share);
        let tangent = if coedge.forward { tangent } else { -tangent }.normalize_or_zero();
        let [a, b] = [face, other].map(|face| self.faces()[face].normal(point));
        let sin = a.cross(b).dot(tangent);
        let cos = a.dot(b);
        if cos > 0.0 || sin.abs() > tolerance::CREASE {
            return sin.atan2(cos);
        }
        // A knife edge or a crack: the faces part only as they curve.
        let across = a.cross(tangent);
        let curving: f64 =
            [face, other].map(|face| self.curvature(face, point, across)).iter().sum();
        if curving > 0.0 { -std::f64::consts::PI } else { std::f64::consts::PI }
    }

    /// A face's curvature in a direction, positive where it bulges.
    pub(super) fn curvature(&self, face: usize, point: Vec3, direction: Vec3) -> f64 {
        let face = &self.faces()[face];
        face.surface.curvature(point, direction) * if face.reversed { -1.0 } else { 1.0 }
    }

    /// The other faces that share an edge with a face, sorted.
    pub fn neighbours(&self, face: usize) -> &[usize] {
        self.cache[face].neighbours.get_or_init(|| {
            let across =
                self.faces()[face].coedges().filter_map(|coedge| self.across(face, coedge));
            let mut neighbours: Vec<_> = across.filter(|&other| other != face).collect();
            neighbours.sort_unstable();
            neighbours.dedup();
            neighbours
        })
    }

    /// The edges that two faces share.
    pub fn edges_between(&self, a: usize, b: usize) -> impl Iterator<Item = usize> + '_ {
        // Walk round the one with fewer loops: the other may be a plate with a thousand holes.
        let mut faces = [a, b];
        faces.order_by_key(|&face| self.faces()[face].loops.len());
        let [few, many] = faces;
        let shared =
            self.faces()[few].coedges().filter(move |&c| self.across(few, c) == Some(many));
        shared.map(|coedge| coedge.edge)
    }

    /// A face's row of the face connection table: for each loop, the adjacent faces in order with
    /// the face on their left. Seen from outside, that is anticlockwise round an outer loop.
    pub fn connections(&self, face: usize) -> Vec<Vec<usize>> {
        let adjacent = |coedges: &Vec<Coedge>| {
            let mut faces: Vec<_> =
                coedges.iter().filter_map(|&coedge| self.across(face, coedge)).collect();
            faces.dedup();
            if faces.len() > 1 && faces.first() == faces.last() {
                faces.pop();
            }
            faces
        };
        self.faces()[face].loops.iter().map(adjacent).collect()
    }

    /// The coedges of all of a face's loops that are not inner ones.
    pub fn outer_coedges(&self, face: usize) -> impl Iterator<Item = Coedge> + '_ {
        let loops = self.faces()[face].loops.iter().enumerate();
        let outer = loops.filter(move |&(index, _)| !self.is_inner(face, index));
        outer.flat_map(|(_, coedges)| coedges.iter().copied())
    }

    /// Whether a loop of a face is a hole in it, and neither its outline nor a rim round its axis.
    pub fn is_inner(&self, face: usize, index: usize) -> bool {
        self.cache[face].holes.get_or_init(|| self.faces()[face].holes(&self.shell.edges))[index]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::shell::fixtures;

    #[test]
    fn the_connection_table_runs_anticlockwise_and_lists_holes() {
        // Bottom, top, front, right, back, left, and the hole's wall.
        let brep = Brep::new(Arc::new(fixtures::plate(1)));
        assert_eq!(brep.connections(1), [vec![2, 3, 4, 5], vec![6]]);
        assert_eq!(brep.connections(2), [[0, 3, 1, 5]]);
        assert_eq!(brep.neighbours(6), [0, 1]);
        assert_eq!(
            [(1, 0), (1, 1), (6, 0), (6, 1)].map(|(f, l)| brep.is_inner(f, l)),
            [false, true, false, false]
        );
    }
}
