//! An instance that could be added to the model, or the reason why it could not.

use std::rc::Rc;

use crate::cells::Nature;
use crate::feature::{Feature, Pose};
use crate::geometry::{Vec3, tolerance};
use crate::recognition::matching::backtrack::Assignment;
use crate::recognition::matching::open_faces::Mouth;
use crate::recognition::matching::pattern::{Duty, Pattern};
use crate::recognition::target::{SampleId, Target, Trespass};

/// How far a candidate may fall short of its class, as it does where other features cut into it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Leniency {
    /// How many of its real faces may be absent from the product.
    pub missing: usize,
    /// Its open faces need not lie on the model's faces, nor its real faces touch each other.
    pub loose: bool,
    /// Its open faces may be partly closed, and it may take only part of a face of the product.
    pub partial: bool,
    /// One of its open faces may be closed, even wholly, and is then neither loose nor unattached.
    pub covered: bool,
    /// It may stand on a slanted face, and so overhang the model once it has grown out through that.
    pub slanted: bool,
    /// An additive one will come after the subtractive features, which may take what it puts back.
    pub late: bool,
}

/// What a candidate is grown from.
#[derive(Clone)]
pub struct Recipe {
    pub pattern: Rc<Pattern>,
    pub assignment: Assignment,
    /// A point that it must hold, if its faces leave its extent open.
    pub point: Option<Vec3>,
    pub partial: bool,
    pub covered: bool,
    pub late: bool,
}

impl Recipe {
    /// Whether the shape must keep clear of the product's other side. An additive one need not if
    /// subtractive features can cut it.
    pub fn is_clean(&self) -> bool {
        self.pattern.nature == Nature::Subtractive || self.point.is_some() || self.late
    }

    /// The class's real faces that stand for none of the product's.
    pub fn unmatched(&self) -> impl Iterator<Item = usize> + '_ {
        self.pattern.with_duty(Duty::Real).filter(|&face| self.assignment[face].is_none())
    }

    /// Each matched face of the class, with the product's face.
    pub fn matched(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.assignment.iter().enumerate().filter_map(|(own, face)| Some((own, (*face)?)))
    }
}

#[derive(Clone)]
pub struct Candidate {
    pub feature: Feature,
    /// The samples of the product's boundary that lie on its own.
    pub samples: Vec<usize>,
    /// The faces of those samples, rising.
    pub faces: Vec<usize>,
    /// How many of its real faces the product lacks.
    pub missing: usize,
    /// The volume of its shape; for an additive one, what that gains the model.
    pub volume: f64,
    /// How many of its open faces overhang the model or lie on no face round it, and how many
    /// walls run on smoothly beyond it.
    pub loose: usize,
    /// How many of those open faces were not loose until it grew.
    pub jutting: usize,
    /// Points just beyond each open face.
    pub mouths: Vec<Mouth>,
    /// None for one that was not grown from a pattern.
    pub recipe: Option<Recipe>,
}

impl Candidate {
    /// One whose profile was read off the product, and that has all its faces.
    pub fn swept(target: &Target, volume: f64, feature: Feature, samples: Vec<SampleId>) -> Self {
        let faces = target.faces_of(&samples);
        Self {
            feature,
            samples,
            faces,
            missing: 0,
            volume,
            loose: 0,
            jutting: 0,
            mouths: Vec::new(),
            recipe: None,
        }
    }

    pub fn is_late(&self) -> bool {
        self.recipe.as_ref().is_some_and(|recipe| recipe.late)
    }

    /// Its volume on a scale that rounding does not disturb, or turning the part would break ties.
    pub fn size(&self) -> i64 {
        (self.volume.max(f64::MIN_POSITIVE).ln() / tolerance::RANK).round() as i64
    }
}

/// Why matched faces gave no candidate. Faces are the class's.
#[derive(Clone, Debug)]
pub enum Rejection {
    /// No instance has faces that stand as these do.
    Shapeless,
    /// The faces leave this curved face's place open.
    Undecided(usize),
    /// The instance is beyond the class's limits.
    Limits(Pose),
    /// It would take the product's material here, or add some.
    Trespass(Vec3),
    /// This open face is closed by the product.
    Closed(usize),
    /// This real face would not touch the face that it stands for.
    Apart(usize),
    /// An additive one would fill more empty space than it is worth.
    Hollow,
}

pub type Attempt = Result<Rc<Candidate>, Rejection>;

impl From<Trespass> for Rejection {
    fn from(Trespass(point): Trespass) -> Self {
        Self::Trespass(point)
    }
}

pub use crate::recognition::target::{bounds_along, cloud, extent, spread, volume};
