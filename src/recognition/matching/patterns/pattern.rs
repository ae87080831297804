//! What all instances of one variant of a class have in common.

use std::cell::{OnceCell, RefCell};
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::invariants::{PairRelation, handedness};
use super::limits::WHOLE_TURN;
use super::proportions::LengthTable;
use crate::cells::Nature;
use crate::feature::{
    Class, Feature, Form, Inequality, Locus, LocusKind, Param, ParamKind, Pose, Tape,
};
use crate::geometry::tolerance;

/// Where a face of an instance is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatchRole {
    /// On the product's boundary.
    Real,
    /// On the boundary of the model so far, and off the product's.
    Open,
    /// Where the real faces end, whatever lies beyond.
    End,
    /// Anywhere.
    Free,
    /// Nowhere: it has no area in this variant, other parts of the shape bury it, or it is only
    /// more of another face.
    Absent,
}

pub struct PatternFace {
    pub name: Rc<str>,
    pub equation: Tape,
    pub role: MatchRole,
    pub kind: LocusKind,
    pub hollow: bool,
    /// The parameters that move it.
    pub params: SmallVec<[usize; 4]>,
    /// Whether one of them tilts it.
    pub tilts: bool,
    /// Whether it is real and attached, so that the product's face goes on beyond the feature.
    pub is_shared: bool,
}

/// How the real faces of a class hang together, which says where to look for the others from one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cohesion {
    /// By edges that are not concave on its shape, as a pocket's do.
    Compact,
    /// By edges of any kind, as a counterbored hole's do.
    Connected,
    /// Not at all, as the holes of a bolt circle; or they are too many to be all a few edges apart.
    Scattered,
}

/// A second pose that gives the same shape, with some faces exchanged.
pub struct Symmetry {
    /// Face `i` in the new pose lies where face `faces[i]` does in the old.
    pub faces: Vec<usize>,
    /// The new pose of the pattern's first example, from which that of any instance is found.
    pub example: Pose,
}

/// One variant of a class: its concrete parameters chosen, each length that may vanish zero or not,
/// and each real face buried or not.
pub struct Pattern {
    /// Weak, because the class's trace keeps the pattern.
    pub(super) class: Weak<Class>,
    pub params: Vec<Param>,
    pub constraints: Vec<Inequality>,
    pub preferences: Vec<Inequality>,
    pub nature: Nature,
    /// The values of the first example: valid, and in general position.
    pub example: Vec<f64>,
    pub other_examples: Vec<Vec<f64>>,
    /// The parameters to solve for.
    pub unknowns: Vec<usize>,
    /// Those of them that tilt a face.
    pub tilting: Vec<usize>,
    /// Those that remain once the directions are known: all but the angles that tilt.
    pub sizes: Vec<usize>,
    pub cohesion: Cohesion,
    /// Whether its shape is made of several solids.
    pub is_combined: bool,
    /// Whether every face moves in proportion to the sizes.
    pub is_linear: bool,
    /// Whether lengths set a cone's angle, or tilt many real faces, so that the solver may lose its way.
    pub is_hard: bool,
    pub faces: Vec<PatternFace>,
    /// Each example's shape as one body, from which relations are worked out as they are asked for.
    pub forms: Vec<Rc<Form>>,
    pub(super) relations: Vec<OnceCell<PairRelation>>,
    pub lengths: LengthTable,
    /// They cost more than all the rest, and only a class that matches somewhere needs them.
    pub symmetries: OnceCell<Vec<Symmetry>>,
    /// What the solver has found for some directions of its faces, by the bits of all that it was given.
    pub orientations: RefCell<FxHashMap<Vec<u64>, Option<Pose>>>,
}

impl Pattern {
    /// The faces that have an area.
    pub fn present(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.faces.len()).filter(|&face| self.faces[face].role != MatchRole::Absent)
    }

    pub fn with_role(&self, role: MatchRole) -> impl Iterator<Item = usize> + '_ {
        (0..self.faces.len()).filter(move |&face| self.faces[face].role == role)
    }

    pub fn has(&self, role: MatchRole) -> bool {
        self.faces.iter().any(|face| face.role == role)
    }

    /// Whether nothing but a point to start from says how far an instance extends.
    pub fn is_free(&self) -> bool {
        self.has(MatchRole::Free) && !self.has(MatchRole::Open)
    }

    /// Whether all its faces are turned about the axis of one, as a groove's are and a keyway's not.
    pub fn is_turned_about(&self, face: usize) -> bool {
        self.present().all(|other| {
            let fixed = self.relation(face, other).fixed;
            let is_along =
                fixed.cosine.is_some_and(|cosine| cosine.abs() > 1.0 - tolerance::LENGTH);
            is_along && (self.is_plane(other) || fixed.is_coaxial())
        })
    }

    pub fn is_plane(&self, face: usize) -> bool {
        self.faces[face].kind == LocusKind::Plane
    }

    /// Whether a face is an end that parameters can slant.
    pub fn is_slanted_end(&self, face: usize) -> bool {
        self.faces[face].role == MatchRole::End && self.faces[face].tilts
    }

    pub fn relation(&self, first: usize, second: usize) -> &PairRelation {
        self.relations[first * self.faces.len() + second]
            .get_or_init(|| PairRelation::in_examples(&self.forms, first, second))
    }

    /// A face of the first example, in the class's own coordinates.
    pub fn example_locus(&self, face: usize) -> &Locus {
        &self.forms[0].faces[face].locus
    }

    pub fn locus(&self, face: usize, pose: &Pose) -> Locus {
        self.faces[face].equation.eval(&pose.values).moved(&pose.frame)
    }

    /// The sign of the triple product of three planes' normals, if all instances have the same.
    pub fn handedness(&self, planes: [usize; 3]) -> Option<i8> {
        let sign = |form: &Rc<Form>| {
            handedness(planes.map(|face| form.faces[face].locus.direction), tolerance::LENGTH)
        };
        let first = sign(&self.forms[0]);
        self.forms.iter().all(|form| sign(form) == first).then_some(first)
    }

    /// Takes a whole turn off each angle that a solver has left outside its range, or adds one.
    pub fn wrap_angles(&self, values: &mut [f64]) {
        for &index in &self.unknowns {
            let param = &self.params[index];
            if param.kind != ParamKind::Angle || param.accepts(values[index]) {
                continue;
            }
            let within_turn = values[index].rem_euclid(WHOLE_TURN);
            let Some(angle) =
                [within_turn, within_turn - WHOLE_TURN].into_iter().find(|&a| param.accepts(a))
            else {
                continue;
            };
            let mut wrapped = values.to_vec();
            wrapped[index] = angle;
            let stays = |face: usize| {
                let equation = &self.faces[face].equation;
                equation.eval(values).meets(&equation.eval(&wrapped))
            };
            if self.present().all(stays) {
                values[index] = angle;
            }
        }
    }

    /// Whether the values are within the class's limits.
    pub fn accepts(&self, values: &[f64]) -> bool {
        self.unknowns.iter().all(|&param| self.params[param].accepts(values[param]))
            && self.constraints.iter().all(|constraint| constraint.holds(values))
    }

    /// Whether the values make a shape with all this variant's faces, whatever the class's limits.
    pub fn is_proper(&self, values: &[f64]) -> bool {
        self.unknowns.iter().all(|&param| {
            self.params[param].kind != ParamKind::Length
                || values[param] >= tolerance::SMALLEST_LENGTH
        })
    }

    /// The instance at a pose, if that makes a shape.
    pub fn build(&self, pose: Pose) -> Option<Feature> {
        let class = self.class.upgrade().filter(|_| self.is_proper(&pose.values))?;
        let feature = Feature::at(&class, pose, Vec::new()).ok()?;
        let is_whole = self.present().all(|face| feature.form.patches(face).next().is_some());
        is_whole.then_some(feature)
    }

    /// A feature at another pose, with its identity and its place in the model.
    pub fn rebuild(&self, feature: &Feature, pose: Pose) -> Option<Feature> {
        let name = feature.name.clone();
        Some(Feature { id: feature.id, order: feature.order, name, ..self.build(pose)? })
    }
}
