//! Puts a candidate into the model: proved, named as its class prefers, and in its place.

use std::rc::Rc;

use crate::cells::{Layers, Nature, Owner};
use crate::feature::{Feature, FeatureId, Model, Refusal};
use crate::recognition::matching::candidate::{Candidate, Recipe};
use crate::recognition::matching::pattern::Pattern;
use crate::recognition::matching::symmetry::following;
use crate::recognition::search::rules::has_rules;
use crate::recognition::search::state::{Found, Search};

impl Search {
    /// A candidate's feature with its dimensions named as its class prefers.
    pub fn named(&self, candidate: &Candidate) -> Feature {
        let pattern = candidate.recipe.as_ref().map(|recipe| &*recipe.pattern);
        pattern
            .and_then(|pattern| self.renamed(pattern, &candidate.feature))
            .unwrap_or_else(|| candidate.feature.clone())
    }

    pub fn renamed(&self, pattern: &Pattern, feature: &Feature) -> Option<Feature> {
        let pose = pattern.named(&feature.pose, following(self.reference_axes()))?;
        let Feature { id, order, name, .. } = feature.clone();
        Some(Feature { id, order, name, ..pattern.build(self.target.snapped(pattern, pose))? })
    }

    /// The model with a feature added. An additive one goes before the subtractive features that
    /// should cut it: those that it overlaps, after the last that would undo it.
    fn with(&self, feature: Feature) -> Model {
        let mut model = self.model.clone();
        let id = model.push(feature.clone());
        if feature.nature == Nature::Additive {
            let near: Vec<_> = self.model.near(feature.bounds()).collect();
            let is_cut = |other: &Feature| {
                other.nature == Nature::Subtractive
                    && self.target.samples_on_feature(other, true, self.late.layers()).is_ok()
            };
            let last = near.iter().rposition(|other| !is_cut(other)).map_or(0, |last| last + 1);
            if let Some((next, pushed)) = near.get(last).zip(model.get(id)) {
                let before = self
                    .model
                    .features()
                    .rev()
                    .map(|other| other.order)
                    .find(|&order| order < next.order)
                    .unwrap_or(0);
                // Many features may come into one gap, so each takes only a little of it.
                let order = before + ((next.order - before) / 64).max(1);
                model.put(Feature { order, ..Feature::clone(pushed) });
            }
        }
        model
    }

    /// Whether a cut is new, so that nothing needs it yet, and takes none of the product's material.
    fn may_go_last(&self, cut: &Owner) -> bool {
        self.found.iter().any(|found| found.id == cut.id)
            && self.target.trespass(&cut.shape, Nature::Subtractive, &Layers::default()).is_none()
    }

    /// Gives a candidate's feature its place: among the late ones, or in the model.
    fn insert(&mut self, candidate: &Candidate, feature: Feature) {
        if candidate.is_late() {
            let cuts = self.site().undoing(&candidate.feature, true).into_owned();
            cuts.near(None).into_iter().for_each(|cut| self.piercing.insert(cut.clone()));
            self.late.push(feature);
        } else if feature.nature == Nature::Subtractive {
            self.model.push(feature);
        } else {
            self.model = self.with(feature);
        }
    }

    /// The search with a candidate's feature in a form that keeps its class's rules, or else the
    /// complaint.
    pub fn abiding(&self, candidate: &Candidate) -> Result<Result<Self, String>, Refusal> {
        let (mut search, id) = (self.clone(), candidate.feature.id);
        search.insert(candidate, self.named(candidate));
        let mut complaint = self.complaint_of(&search.whole(), id)?;
        // Growing may be all that broke the rule.
        if complaint.is_some() && !candidate.is_late() {
            self.pull_back(&mut search.model, candidate, &mut search.supports, true)?;
            complaint = self.complaint_of(&search.whole(), id)?;
        }
        Ok(complaint.map_or(Ok(search), Err))
    }

    /// Adds a candidate to the model, if it is still of use, keeps its class's rules, and is proved
    /// to take none of the product's material.
    pub fn accept(&mut self, candidate: &Rc<Candidate>) -> Result<Option<FeatureId>, Refusal> {
        crate::interrupt::check()?;
        if !self.is_useful(candidate) {
            return Ok(None);
        }
        let (mut candidate, nature) = (candidate.clone(), candidate.feature.nature);
        let clean = nature == Nature::Subtractive
            || candidate.recipe.as_ref().is_some_and(Recipe::is_clean);
        let site = self.site();
        let undoing = |candidate: &Candidate| site.undoing(&candidate.feature, candidate.is_late());
        let shape = &candidate.feature.form.shape;
        if clean && self.target.trespass(shape, nature, &undoing(&candidate)).is_some() {
            match candidate.recipe.as_ref().map(|recipe| self.regrow(recipe, true)) {
                Some(Ok(smaller))
                    if self.is_useful(&smaller)
                        && self.is_attached(&smaller) == self.is_attached(&candidate) =>
                {
                    candidate = smaller
                }
                _ => return Ok(None),
            }
        }
        let feature = self.named(&candidate);
        let (id, bounds) = (feature.id, feature.bounds());
        if candidate.is_late() {
            let cuts = undoing(&candidate).into_owned();
            if !cuts.near(None).into_iter().all(|cut| self.may_go_last(cut)) {
                return Ok(None);
            }
        }
        if has_rules(&feature) {
            let Ok(search) = self.abiding(&candidate)? else { return Ok(None) };
            *self = search;
        } else {
            self.insert(&candidate, feature);
        }
        if nature == Nature::Subtractive {
            candidate
                .samples
                .iter()
                .for_each(|&sample| self.set_needs(sample, [self.needs[sample][0], false]));
        } else {
            self.forget_near(&candidate.feature);
            self.review(bounds);
        }
        self.strays = self
            .strays
            .iter()
            .copied()
            .filter(|stray| {
                !bounds.contains(stray.point) || self.is_wrong(stray.point, stray.nature)
            })
            .collect();
        self.found.push_back(Found { id, candidate });
        self.verdict = None;
        Ok(Some(id))
    }
}

pub fn accept(
    search: &mut Search,
    candidate: &Rc<Candidate>,
) -> Result<Option<FeatureId>, Refusal> {
    search.accept(candidate)
}
