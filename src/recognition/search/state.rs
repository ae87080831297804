//! The state of one recognition: the model so far, and where it is still wrong.

use std::cell::RefCell;
use std::rc::Rc;

use crate::cells::{Layers, Nature};
use crate::feature::{Class, Feature, FeatureId, Kind, Model, Refusal, Violation, suggest};
use crate::geometry::{Bounds, Frame, Vec3};
use crate::recognition::Task;
use crate::recognition::matching::candidate::Candidate;
use crate::recognition::matching::surroundings::Site;
use crate::recognition::profiles::CutOperation;
use crate::recognition::search::cache::Memory;
use crate::recognition::search::trim_to_face::Supports;
use crate::recognition::target::canonical_pose;
use crate::recognition::target::faces::Target;
use crate::recognition::target::sample_points::SamplePoint;

/// A point of an inconsistent cell.
#[derive(Clone, Copy)]
pub struct Stray {
    pub point: Vec3,
    /// The nature of the feature that it needs.
    pub nature: Nature,
    /// The product's face that it lies against.
    pub face: Option<usize>,
}

/// A feature that this search added.
#[derive(Clone)]
pub struct Found {
    pub id: FeatureId,
    pub candidate: Rc<Candidate>,
}

/// A copy is a checkpoint: going back to it undoes all that was accepted since.
#[derive(Clone)]
pub struct Search {
    pub target: Rc<Target>,
    pub library: Rc<[Rc<Class>]>,
    /// The order in which cuts of profile classes are sought.
    pub cut_order: Rc<[CutOperation]>,
    pub model: Model,
    pub found: imbl::Vector<Found>,
    /// Additive features that join the model last.
    pub late: Model,
    /// The shapes of the cuts that pierce those, and so are made after them.
    pub piercing: Layers,
    /// What the features stand on that were pulled back early, for the sake of a rule.
    pub supports: Supports,
    /// For each sample, whether it needs an additive and whether a subtractive feature.
    pub needs: Vec<[bool; 2]>,
    /// How many of those are true.
    pub needed: usize,
    /// Points that samples missed, found by an exact comparison.
    pub strays: Vec<Stray>,
    /// Whether the model is consistent, once that is proved or disproved.
    pub verdict: Option<bool>,
    pub memory: Rc<RefCell<Memory>>,
}

impl Search {
    pub fn new(Task { target: material, model, library, regions }: Task) -> Result<Self, Refusal> {
        let afresh = model.is_empty() && regions.is_none();
        let (material, place) =
            if afresh { canonical_pose::stand(&material) } else { (material, Frame::WORLD) };
        let mut target = Target::new(material, regions)?;
        target.place = place;
        Ok(Self::on(Rc::new(target), library.into(), model))
    }

    fn on(target: Rc<Target>, library: Rc<[Rc<Class>]>, model: Model) -> Self {
        let needs = vec![[true, false]; target.samples.len()];
        let (needed, (found, late, strays, memory)) = (needs.len(), Default::default());
        let mut search = Self {
            target,
            library,
            cut_order: CutOperation::ALL.into(),
            model,
            found,
            late,
            piercing: Layers::default(),
            supports: Supports::default(),
            needs,
            needed,
            strays,
            verdict: None,
            memory,
        };
        if !search.model.is_empty() {
            search.review(search.target.brep.bounds());
        }
        search
    }

    /// The same search from another model, and perhaps on other target.
    pub fn restarted(&self, target: Rc<Target>, model: Model) -> Self {
        let found =
            self.found.iter().filter(|found| model.get(found.id).is_some()).cloned().collect();
        let supports = self.supports.clone();
        let cut_order = self.cut_order.clone();
        Self { found, supports, cut_order, ..Self::on(target, self.library.clone(), model) }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The model with the late features, and after them the cuts that pierce them.
    pub fn whole(&self) -> Model {
        let mut model = self.model.clone();
        self.late
            .features()
            .for_each(|late| _ = model.push(Feature { name: "".into(), ..Feature::clone(late) }));
        for owner in self.piercing.near(None) {
            if let Some(cut) = self.model.get(owner.id) {
                model.take(cut.id);
                model.push(Feature::clone(cut));
            }
        }
        model
    }

    pub fn brep(&self) -> &std::sync::Arc<crate::brep::Brep> {
        &self.target.brep
    }

    pub fn library(&self) -> &[Rc<Class>] {
        &self.library
    }

    pub fn site(&self) -> Site<'_> {
        Site {
            target: &self.target,
            model: &self.model,
            late: self.late.layers(),
            exact: false,
            seen: None,
        }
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

    pub fn is_wrong(&self, point: Vec3, nature: Nature) -> bool {
        let late =
            if self.late.is_empty() { Some(false) } else { self.late.layers().contains(point) };
        let material = match late {
            Some(false) => self.model.layers().contains(point),
            _ => late.and(self.piercing.contains(point)).map(|pierced| !pierced),
        };
        material == Some(nature == Nature::Subtractive)
    }

    pub fn set_needs(&mut self, sample: usize, needs: [bool; 2]) {
        let count = |needs: [bool; 2]| usize::from(needs[0]) + usize::from(needs[1]);
        self.needed =
            self.needed + count(needs) - count(std::mem::replace(&mut self.needs[sample], needs));
    }

    /// Looks again at the samples in a box.
    pub fn review(&mut self, within: Bounds) {
        let target = self.target.clone();
        for index in target.samples_near(within) {
            let is_wrong = |nature| {
                self.is_wrong(target.samples[index].inside_for(nature, target.nudge), nature)
            };
            self.set_needs(index, [Nature::Additive, Nature::Subtractive].map(is_wrong));
        }
    }

    /// Whether the model is wrong beside a face, in a way that a feature of this nature could mend.
    pub fn needs(&self, face: usize, nature: Nature) -> bool {
        self.needs[self.target.marks_of(face)].iter().any(|needs| needs[nature as usize])
            || self.strays.iter().any(|stray| stray.face == Some(face) && stray.nature == nature)
    }

    /// Whether most of a face needs a feature of this nature.
    pub fn mostly_needs(&self, face: usize, nature: Nature) -> bool {
        let spread = self.target.spread_of(face);
        2 * self.needs[spread.clone()].iter().filter(|needs| needs[nature as usize]).count()
            > spread.len()
    }

    pub fn is_explained(&self, face: usize) -> bool {
        !self.needs(face, Nature::Subtractive) && !self.needs(face, Nature::Additive)
    }

    /// The product's faces that the search sees: on a reopen, those near the edit.
    pub fn faces(&self) -> impl Iterator<Item = usize> + '_ {
        self.target.faces()
    }

    /// Those of them that the model does not explain yet.
    pub fn unexplained_faces(&self) -> impl Iterator<Item = usize> + '_ {
        self.faces().filter(|&face| !self.is_explained(face))
    }

    /// The axes that choices follow, so that they do not depend on how the part lies.
    pub fn reference_axes(&self) -> Frame {
        self.site().guide()
    }

    pub fn seeds(&self, nature: Nature) -> Vec<usize> {
        self.faces().filter(|&face| self.needs(face, nature)).collect()
    }

    pub fn has_wrong_points(&self) -> bool {
        self.wrong_count() > 0
    }

    /// At how many points the model is known to be wrong.
    pub fn wrong_count(&self) -> usize {
        self.needed + self.strays.len()
    }

    /// The points that need a feature of this nature, each with the face that it lies against.
    pub fn wrong_points(&self, nature: Nature) -> impl Iterator<Item = (Option<usize>, Vec3)> + '_ {
        let samples =
            self.target.samples.iter().zip(&self.needs).filter(move |pair| pair.1[nature as usize]);
        let strays = self.strays.iter().filter(move |stray| stray.nature == nature);
        let samples = samples.map(move |(sample, _)| {
            (Some(sample.face), sample.inside_for(nature, self.target.nudge))
        });
        samples.chain(strays.map(|stray| (stray.face, stray.point)))
    }

    /// Whether a candidate would put something right.
    pub fn is_useful(&self, candidate: &Candidate) -> bool {
        let Candidate { feature, samples, .. } = candidate;
        if candidate.is_late() {
            let is_new = |sample: &SamplePoint| {
                self.late.layers().contains(sample.inside_for(Nature::Additive, self.target.nudge))
                    == Some(false)
            };
            let shown = |&sample: &usize| {
                candidate.recipe.as_ref().is_some_and(|recipe| {
                    recipe.assignment.contains(&Some(self.target.samples[sample].face))
                })
            };
            return samples.iter().any(|sample| {
                shown(sample)
                    && self.needs[*sample] != [false; 2]
                    && is_new(&self.target.samples[*sample])
            });
        }
        let holds = |stray: &Stray| {
            stray.nature == feature.nature && feature.form.shape.contains(stray.point) == Some(true)
        };
        self.model.get(feature.id).is_none()
            && (samples.iter().any(|&sample| self.needs[sample][feature.nature as usize])
                || self.strays.iter().any(holds))
    }

    /// The faces that a candidate would explain, wholly or in part, and that are unexplained now.
    pub fn gains(&self, candidate: &Candidate) -> Vec<usize> {
        let needed = candidate
            .samples
            .iter()
            .filter(|&&sample| self.needs[sample][candidate.feature.nature as usize]);
        self.target.faces_of(needed)
    }
}
