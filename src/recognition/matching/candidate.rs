//! An instance that could be added to the model, or the reason why it could not.

use std::rc::Rc;

use smallvec::SmallVec;

use super::patterns::{MatchRole, Pattern};
use crate::cells::Nature;
use crate::feature::{Feature, Model, Pose};
use crate::geometry::{FaceId, Vec3, tolerance};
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
    /// Its open faces need lie on nothing, as long as none of the model's material is beyond them.
    /// A pocket that starts on a cone has no plane for its top.
    pub emerging: bool,
    /// An additive one will come after the subtractive features, which may take what it puts back.
    pub late: bool,
}

/// For each face of the class, the product's face that it stands for.
pub type Assignment = SmallVec<[Option<FaceId>; 8]>;

/// What a candidate is grown from: matched faces, and the [`Leniency`] that affects growing.
#[derive(Clone)]
pub struct FaceMatch {
    pub pattern: Rc<Pattern>,
    pub assignment: Assignment,
    /// A point that it must contain, if its faces leave its extent open.
    pub point: Option<Vec3>,
    pub partial: bool,
    pub covered: bool,
    pub late: bool,
}

impl FaceMatch {
    /// Whether the shape must not trespass. An additive one may, if subtractive features can cut it.
    pub fn is_strict(&self) -> bool {
        self.pattern.nature == Nature::Subtractive || self.point.is_some() || self.late
    }

    /// The class's real faces that stand for none of the product's.
    pub fn unmatched(&self) -> impl Iterator<Item = usize> + '_ {
        self.pattern.with_role(MatchRole::Real).filter(|&own| self.assignment[own].is_none())
    }

    /// All the class's faces that have an area and stand for none of the product's.
    pub fn unassigned(&self) -> impl Iterator<Item = usize> + '_ {
        self.pattern.present().filter(|&own| self.assignment[own].is_none())
    }

    /// Each matched face of the class, with the product's face.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, FaceId)> + '_ {
        self.assignment.iter().enumerate().filter_map(|(own, face)| Some((own, (*face)?)))
    }

    /// The product's matched faces.
    pub fn faces(&self) -> impl Iterator<Item = FaceId> + '_ {
        self.assignment.iter().flatten().copied()
    }

    pub fn uses(&self, face: FaceId) -> bool {
        self.assignment.contains(&Some(face))
    }
}

/// An open face of a candidate.
#[derive(Clone)]
pub struct OpenFace {
    pub face: usize,
    /// Points just outside it; none if it is covered.
    pub beyond: Vec<Vec3>,
}

#[derive(Clone)]
pub struct Candidate {
    pub feature: Feature,
    /// The sample points of the product's boundary that lie on its own, rising.
    pub samples: Vec<SampleId>,
    /// The faces of those points, rising.
    pub faces: Vec<FaceId>,
    /// How many of its real faces the product lacks.
    pub missing: usize,
    /// The volume of its shape; for an additive one, what that gains the model.
    pub volume: f64,
    /// How many of its open faces overhang the model or lie on no face round it, and how many
    /// walls run on smoothly beyond it.
    pub loose: usize,
    /// How many of those open faces were not loose until it grew.
    pub loose_by_growth: usize,
    /// How many of the loose ones are walls that run on.
    pub loose_walls: usize,
    pub open_faces: Vec<OpenFace>,
    /// None for one that was not grown from a pattern.
    pub matched: Option<FaceMatch>,
}

impl Candidate {
    /// One whose profile was read off the product, and that has all its faces.
    pub fn swept(target: &Target, volume: f64, feature: Feature, samples: Vec<SampleId>) -> Self {
        Self {
            feature,
            faces: target.faces_of(&samples),
            samples,
            missing: 0,
            volume,
            loose: 0,
            loose_by_growth: 0,
            loose_walls: 0,
            open_faces: Vec::new(),
            matched: None,
        }
    }

    pub fn pattern(&self) -> Option<&Pattern> {
        self.matched.as_ref().map(|matched| &*matched.pattern)
    }

    pub fn is_late(&self) -> bool {
        self.matched.as_ref().is_some_and(|matched| matched.late)
    }

    /// The first of its open faces that does not lie on a model's boundary.
    pub fn unattached_face(&self, model: &Model) -> Option<usize> {
        let contains = |point: &Vec3| model.layers().contains(*point);
        // An additive feature may overhang the material under it, but a cut may leave none over it.
        let is_attached = |open: &OpenFace| match self.feature.nature {
            Nature::Additive => open.beyond.iter().any(|point| contains(point) != Some(false)),
            Nature::Subtractive => open.beyond.iter().all(|point| contains(point) != Some(true)),
        };
        self.open_faces.iter().find(|open| !is_attached(open)).map(|open| open.face)
    }

    pub fn is_attached(&self, model: &Model) -> bool {
        self.unattached_face(model).is_none()
    }

    /// The product's faces that lie on its open faces, and so close them in part or whole.
    pub fn closing_faces(&self, target: &Target) -> Vec<FaceId> {
        let closes = |&&sample: &&SampleId| {
            self.open_faces.iter().any(|open| target.lies_on(sample, &self.feature, open.face))
        };
        target.faces_of(self.samples.iter().filter(closes))
    }

    /// Its volume on a scale that rounding does not disturb, or turning the part would break ties.
    pub fn size(&self) -> i64 {
        (self.volume.max(f64::MIN_POSITIVE).ln() / tolerance::RANK).round() as i64
    }
}

/// Why matched faces gave no candidate. Faces are the class's.
#[derive(Clone, Debug)]
pub enum Rejection {
    /// No instance has faces that are related as these are.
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

impl From<Trespass> for Rejection {
    fn from(Trespass(point): Trespass) -> Self {
        Self::Trespass(point)
    }
}

pub type Attempt = Result<Rc<Candidate>, Rejection>;
