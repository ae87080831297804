//! The state of one recognition: the model so far, and where it is still wrong.

use std::rc::Rc;

use super::cache::MatchCache;
use super::limits::POINTS_IN_BATCH;
use super::needs::{Need, SampleNeeds, WrongPoint};
use super::supports::Supports;
use crate::cells::{Layers, Nature};
use crate::feature::{Class, Feature, FeatureId, Kind, Model, Refusal, Violation, suggest};
use crate::geometry::{Bounds, FaceId, Frame, Vec3};
use crate::parallel::in_batches;
use crate::recognition::blends::SuppressedChain;
use crate::recognition::matching::{Candidate, Surroundings};
use crate::recognition::profiles::CutOperation;
use crate::recognition::target::canonical_pose::in_own_axes;
use crate::recognition::target::{SampleId, Target};

/// What a recognition is given.
pub struct Task {
    /// The product: another view's layers, or a solid.
    pub target: Layers,
    /// Empty on an open; the features that are kept on a reopen.
    pub model: Model,
    pub library: Vec<Rc<Class>>,
    /// On a reopen, the boxes that hold all disagreement. The cost then depends on them alone.
    pub regions: Option<Vec<Bounds>>,
}

/// A feature that a search has added, and the candidate that it was.
#[derive(Clone)]
pub struct Accepted {
    pub id: FeatureId,
    pub candidate: Rc<Candidate>,
}

/// The chains that a search has suppressed, each with its class, and the product as it was given.
#[derive(Clone)]
pub struct Suppression {
    pub given: Rc<Target>,
    pub chains: Vec<(Rc<Class>, SuppressedChain)>,
}

/// A copy is a checkpoint: going back to it undoes all that was accepted since.
#[derive(Clone)]
pub struct Search {
    pub target: Rc<Target>,
    pub library: Rc<[Rc<Class>]>,
    /// The order in which cuts of profile classes are sought.
    pub cut_order: Rc<[CutOperation]>,
    /// The model so far, in the target's axes and without the late features.
    pub model: Model,
    /// Whether it began with no model, so that all names are still to be given.
    pub(in crate::recognition) afresh: bool,
    /// While there is one, the target is the sharp product.
    pub(in crate::recognition) suppression: Option<Rc<Suppression>>,
    pub(in crate::recognition) accepted: imbl::Vector<Accepted>,
    /// Additive features that join the model last.
    pub(in crate::recognition) late: Model,
    /// The shapes of the cuts that pierce those, and so are made after them.
    pub(in crate::recognition) piercing: Layers,
    /// What the features start on that were trimmed early, for the sake of a rule.
    pub(in crate::recognition) supports: Supports,
    pub(in crate::recognition) cache: Rc<MatchCache>,
    pub(super) sample_needs: SampleNeeds,
    /// Points between the sample points, which an exact comparison has found.
    pub(super) extra_points: Vec<WrongPoint>,
    /// Whether the model is consistent, once that is proved or disproved.
    pub(super) consistent: Option<bool>,
}

/// Whether a feature of some nature would change a point of a model, of its late features, and of the
/// cuts that pierce those.
fn would_change([model, late, piercing]: [&Layers; 3], point: Vec3, nature: Nature) -> bool {
    let has_material = match late.contains(point) {
        Some(false) => model.contains(point),
        Some(true) => piercing.contains(point).map(|pierced| !pierced),
        None => None,
    };
    has_material == Some(nature == Nature::Subtractive)
}

impl Search {
    pub fn new(Task { target: material, model, library, regions }: Task) -> Result<Self, Refusal> {
        let afresh = model.is_empty() && regions.is_none();
        let (material, axes) =
            if afresh { in_own_axes(&material) } else { (material, Frame::WORLD) };
        let mut target = Target::new(material, regions)?;
        target.to_world.frame = axes;
        Ok(Self::from_model(Rc::new(target), library.into(), model))
    }

    fn from_model(target: Rc<Target>, library: Rc<[Rc<Class>]>, model: Model) -> Self {
        let mut search = Self {
            sample_needs: SampleNeeds::of_empty_model(target.samples.len()),
            target,
            library,
            cut_order: CutOperation::ALL.into(),
            afresh: model.is_empty(),
            suppression: None,
            model,
            accepted: imbl::Vector::new(),
            late: Model::default(),
            piercing: Layers::default(),
            supports: Supports::default(),
            cache: Rc::default(),
            extra_points: Vec::new(),
            consistent: None,
        };
        if !search.model.is_empty() {
            search.update_needs(search.target.brep.bounds());
        }
        search
    }

    /// The same search from another model, and perhaps with another target.
    pub(in crate::recognition) fn restarted(&self, target: Rc<Target>, model: Model) -> Self {
        let kept = self.accepted.iter().filter(|accepted| model.get(accepted.id).is_some());
        Self {
            accepted: kept.cloned().collect(),
            supports: self.supports.clone(),
            cut_order: self.cut_order.clone(),
            afresh: self.afresh,
            suppression: self.suppression.clone(),
            ..Self::from_model(target, self.library.clone(), model)
        }
    }

    /// The same search, as if it had reached other models.
    pub(in crate::recognition) fn with_models(&self, model: Model, late: Model) -> Self {
        Self { model, late, cache: Rc::new(self.cache.without_attempts()), ..self.clone() }
    }

    /// A class of the view's library.
    pub fn class(&self, name: &str) -> Result<Rc<Class>, Refusal> {
        self.library.iter().find(|class| class.name == name).cloned().ok_or_else(|| {
            let message =
                format!("the strategy asks for '{name}', which is not in the view's library");
            let advice = suggest(name, self.library.iter().map(|class| &class.name[..]));
            Violation::new(Kind::Reference, message).advise(advice).into()
        })
    }

    /// The model with the late features, and after them the cuts that pierce them.
    pub fn whole_model(&self) -> Model {
        let mut model = self.model.clone();
        for late in self.late.features() {
            model.push(Feature { name: "".into(), ..Feature::clone(late) });
        }
        for cut in self.piercing_ids().filter_map(|id| self.model.get(id)) {
            model.take(cut.id);
            model.push(Feature::clone(cut));
        }
        model
    }

    /// The cuts that pierce late features, in order.
    pub(in crate::recognition) fn piercing_ids(&self) -> impl Iterator<Item = FeatureId> + '_ {
        self.piercing.near(None).into_iter().map(|cut| cut.id)
    }

    /// All of the product, also when the search sees only part of it.
    pub(in crate::recognition) fn whole_target(&self) -> Result<Rc<Target>, Refusal> {
        Ok(match self.target.regions {
            Some(_) => Rc::new(Target::new(self.target.material.clone(), None)?),
            None => self.target.clone(),
        })
    }

    /// What matching needs of the search.
    pub fn surroundings(&self) -> Surroundings<'_> {
        Surroundings {
            target: &self.target,
            model: &self.model,
            late: self.late.layers(),
            exact: false,
            seen: None,
        }
    }

    /// The axes that choices follow, so that they do not depend on how the part lies.
    pub fn reference_axes(&self) -> Frame {
        self.surroundings().reference_axes()
    }

    /// Whether a feature of this nature would change the whole model at a point.
    pub(super) fn would_change(&self, point: Vec3, nature: Nature) -> bool {
        would_change([self.model.layers(), self.late.layers(), &self.piercing], point, nature)
    }

    /// Tests the model again at the sample points in a box.
    pub(super) fn update_needs(&mut self, within: Bounds) {
        let target = &*self.target;
        let near =
            target.samples_near(within).map(|id| (id, target.clearance(target.samples[id].face)));
        let near = Vec::from_iter(near);
        let solids = [self.model.layers(), self.late.layers(), &self.piercing];
        let Target { samples, nudge, .. } = target;
        let need = |&(id, clearance): &(SampleId, f64)| {
            let is_wrong =
                |depth, nature| would_change(solids, samples[id].inside_for(nature, depth), nature);
            let needs = |nature| {
                is_wrong(*nudge, nature) && (clearance == *nudge || is_wrong(clearance, nature))
            };
            Need { additive: needs(Nature::Additive), subtractive: needs(Nature::Subtractive) }
        };
        let needs = in_batches(near.len(), POINTS_IN_BATCH, &|batch| {
            near[batch].iter().map(need).collect()
        });
        for (&(id, _), need) in near.iter().zip(needs) {
            self.sample_needs.set(id, need);
        }
    }

    fn needs_at(&self, sample: SampleId, nature: Nature) -> bool {
        self.sample_needs.at(sample).includes(nature)
    }

    /// Whether the model is wrong beside a face, in a way that a feature of this nature could mend.
    pub fn needs(&self, face: FaceId, nature: Nature) -> bool {
        self.target.sample_ids(face).any(|sample| self.needs_at(sample, nature))
            || self.extra_points.iter().any(|one| one.face == Some(face) && one.nature == nature)
    }

    /// Whether most of a face needs a feature of this nature.
    pub fn mostly_needs(&self, face: FaceId, nature: Nature) -> bool {
        let count = self.target.area_samples_on(face).len();
        let over_area = self.target.sample_ids(face).take(count);
        2 * over_area.filter(|&sample| self.needs_at(sample, nature)).count() > count
    }

    pub fn is_explained(&self, face: FaceId) -> bool {
        !self.needs(face, Nature::Subtractive) && !self.needs(face, Nature::Additive)
    }

    /// The faces that the model does not explain yet; on a reopen, only those near the edit.
    pub fn unexplained_faces(&self) -> impl Iterator<Item = FaceId> + '_ {
        self.target.faces().filter(|&face| !self.is_explained(face))
    }

    /// At how many points the model is known to be wrong.
    pub fn wrong_count(&self) -> usize {
        self.sample_needs.total() + self.extra_points.len()
    }

    pub fn has_wrong_points(&self) -> bool {
        self.wrong_count() > 0
    }

    /// The points that need a feature of this nature.
    pub fn wrong_points(&self, nature: Nature) -> impl Iterator<Item = WrongPoint> + '_ {
        let beside = move |id: SampleId| {
            let sample = &self.target.samples[id];
            let point = sample.inside_for(nature, self.target.nudge);
            WrongPoint { point, nature, face: Some(sample.face) }
        };
        SampleId::all(self.target.samples.len())
            .filter(move |&id| self.needs_at(id, nature))
            .map(beside)
            .chain(self.extra_points.iter().copied().filter(move |one| one.nature == nature))
    }

    /// Whether a candidate would put something right.
    pub fn is_useful(&self, candidate: &Candidate) -> bool {
        let Candidate { feature, samples, matched, .. } = candidate;
        if let Some(matched) = matched.as_ref().filter(|matched| matched.late) {
            // The cut that a fillet follows may be still to come, so any need at its faces counts.
            return samples.iter().any(|&id| {
                let sample = &self.target.samples[id];
                let behind = sample.inside_for(Nature::Additive, self.target.nudge);
                matched.uses(sample.face)
                    && self.sample_needs.at(id) != Need::NOTHING
                    && self.late.layers().contains(behind) == Some(false)
            });
        }
        let mends = |wrong: &WrongPoint| {
            wrong.nature == feature.nature && feature.form.shape.contains(wrong.point) == Some(true)
        };
        // A cut that was not matched may come before the material that it is to be cut from.
        let is_needed = |&sample: &SampleId| {
            self.needs_at(sample, feature.nature)
                || (matched.is_none() && self.needs_at(sample, Nature::Additive))
        };
        self.model.get(feature.id).is_none()
            && (samples.iter().any(is_needed) || self.extra_points.iter().any(mends))
    }

    /// The faces that a candidate would explain, wholly or in part, and that are unexplained now.
    pub fn gains(&self, Candidate { feature, samples, .. }: &Candidate) -> Vec<FaceId> {
        self.target.faces_of(samples.iter().filter(|&&id| self.needs_at(id, feature.nature)))
    }
}
