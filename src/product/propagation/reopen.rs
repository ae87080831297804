//! The second way in which a view follows an edit: some features are taken out, and the view's
//! strategy explains what is left.
//!
//! There are three readings to choose from. Removing what the view's criteria say gives the fewest
//! features: a slot and an undercut become one T-slot. Removing only what has vanished keeps every
//! feature that can be kept. And a view that nobody has modelled may be recognised afresh.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::identity::{Succession, is_personal};
use super::removal::{Disturbance, base_of};
use super::solid_change::SolidChange;
use crate::cells::{Layers, Nature};
use crate::feature::{Class, FeatureId, Kind, Model, Refusal, Targets, Violation, validity};
use crate::geometry::Bounds;
use crate::product::edits::take_out;
use crate::product::views::View;
use crate::recognition::{ClassOrder, Task, recognise};

pub struct Reopening<'a> {
    pub change: &'a SolidChange<'a>,
    pub view: &'a View,
    /// The view's model, refitted as far as that went.
    pub start: Model,
    pub targets: &'a Targets,
    /// The features that the refit made invalid. They go in any case.
    pub invalid: BTreeSet<FeatureId>,
    /// Whether every feature could be refitted.
    pub all_followed: bool,
    /// Whether one of the view's faces has been divided between two surfaces.
    pub has_divided_face: bool,
    /// The classes of the features that the edit added.
    pub added_classes: Vec<Rc<Class>>,
}

/// One reading of the edited solid.
struct Reopened {
    model: Model,
    is_complete: bool,
    /// The features that it drops or retypes although their faces are still there.
    dropped: Vec<FeatureId>,
    near_misses: Vec<String>,
}

impl Reopening<'_> {
    /// The classes that are in the view, or may be added to it, without being in its library.
    fn extra_classes(&self, gone: &BTreeSet<FeatureId>) -> Vec<Rc<Class>> {
        let spec = &self.view.spec;
        let is_known = |class: &Class| spec.library.iter().any(|name| class.is(name));
        let added = self.added_classes.iter().filter(|class| spec.any_class && !is_known(class));
        let own = gone.iter().filter_map(|&id| self.start.get(id)).map(|feature| &feature.class);
        let mut extra: Vec<Rc<Class>> = Vec::new();
        for class in own.chain(added).filter(|class| !spec.library.contains(&class.name)) {
            if class.nature.is_some()
                && !class.base
                && extra.iter().all(|own| own.name != class.name)
            {
                extra.push(class.clone());
            }
        }
        extra
    }

    /// Takes out `gone`, and recognises what is then unexplained: near the edit, or `everywhere`.
    fn read(
        &self,
        gone: &BTreeSet<FeatureId>,
        everywhere: bool,
        vanished: &BTreeSet<FeatureId>,
    ) -> Result<Reopened, Refusal> {
        let mut model = self.start.clone();
        take_out(&mut model, &Vec::from_iter(gone.iter().copied()));
        let regions = (!everywhere).then(|| self.change.reach(self.view, &model));
        let vacated = gone.iter().filter_map(|&id| self.start.get(id)).map(|own| own.bounds());
        let regions = regions
            .map(|own| Bounds::merged(own.into_iter().chain(vacated.map(Bounds::surroundings))));
        let task = |model, library| Task {
            target: self.change.after.clone(),
            model,
            library,
            regions: regions.clone(),
        };
        let extra = self.extra_classes(gone);
        if !extra.is_empty() && !model.is_empty() {
            let order = ClassOrder(extra.iter().map(|class| class.name.clone()).collect());
            model = recognise(task(model, extra), &order)?.model;
        }
        let spec = &self.view.spec;
        let outcome = recognise(task(model, spec.classes()?), &*spec.code()?.strategy)?;
        let succession =
            Succession { start: &self.start, found: &outcome.model, targets: self.targets };
        let model = succession.model()?;
        let class_of =
            |model: &Model, id| model.get(id).map(|own| (own.class.name.clone(), own.has_edges()));
        let is_dropped = |&id: &FeatureId| class_of(&model, id) != class_of(&self.start, id);
        Ok(Reopened {
            is_complete: self.change.newly_unexplained(self.view, &model).is_none(),
            dropped: gone.difference(vanished).copied().filter(is_dropped).collect(),
            model,
            near_misses: outcome.near_misses,
        })
    }

    /// What the criteria remove, once the instances of patterns among that stand by themselves.
    fn disturbed(&mut self) -> Result<(Disturbance, BTreeSet<FeatureId>), Refusal> {
        loop {
            let regions = self.change.reach(self.view, &self.start);
            let disturbance = Disturbance::of(&self.start, self.change.after, &regions)?;
            let mut gone = disturbance.removed(self.view, &self.start)?;
            gone.extend(&self.invalid);
            let model = &self.start;
            let concerned = gone.iter().flat_map(|&id| model.copies_of(id).chain([id]));
            let patterns = concerned.filter_map(|id| model.get(id)).filter(|own| own.is_pattern());
            let mut leaving = patterns.map(|own| (own.id, disturbance.leaving(model, own, &gone)));
            let Some((pattern, numbers)) = leaving.find(|(_, numbers)| !numbers.is_empty()) else {
                gone.retain(|&id| model.get(id).is_some_and(|own| !own.is_pattern()));
                return Ok((disturbance, gone));
            };
            drop(leaving);
            self.start.take_from_pattern(pattern, &numbers)?;
        }
    }

    fn drops_personal(&self, reading: &Reopened) -> bool {
        let mut dropped = reading.dropped.iter().filter_map(|&id| self.start.get(id));
        dropped.any(|feature| is_personal(&self.start, feature))
    }

    /// The reading that keeps all that it can, unless that makes one of those features invalid.
    fn keeping(
        &self,
        disturbance: &Disturbance,
        gone: &BTreeSet<FeatureId>,
    ) -> Result<Option<Reopened>, Refusal> {
        let adds = |class: &Rc<Class>| {
            class.nature == Some(Nature::Additive) && !class.base && !class.sweeps
        };
        let can_add = self.view.spec.classes()?.iter().any(adds);
        let mut fewest = gone.clone();
        fewest.retain(|id| {
            disturbance.vanished.contains(id)
                || self.invalid.contains(id)
                || (!can_add && disturbance.overcutting.contains(id))
        });
        if fewest == *gone {
            return Ok(None);
        }
        let reading = self.read(&fewest, false, &disturbance.vanished)?;
        let changes = self.start.changes(&reading.model);
        let violations = validity::check(&self.start, &reading.model, &changes, &[])?;
        let mut sufferers = violations.iter().filter_map(|violation| violation.feature.as_deref());
        Ok(sufferers.all(|name| self.start.find(name).is_none()).then_some(reading))
    }

    /// The readings that are worth making, the best first.
    fn readings(&mut self) -> Result<Vec<Reopened>, Refusal> {
        let (disturbance, gone) = self.disturbed()?;
        let vanished = &disturbance.vanished;
        let mut removed = gone.difference(vanished).filter_map(|&id| self.start.get(id));
        let keeps_first = self.all_followed && removed.any(|own| is_personal(&self.start, own));
        let mut keeping = if keeps_first { self.keeping(&disturbance, &gone)? } else { None };
        if let Some(reading) = keeping.take_if(|reading| reading.is_complete) {
            return Ok(vec![reading]);
        }
        let by_criteria = self.read(&gone, false, vanished)?;
        let is_lossless = by_criteria.is_complete && by_criteria.dropped.is_empty();
        if !keeps_first && !is_lossless {
            keeping = self.keeping(&disturbance, &gone)?;
        }
        let is_better = |keeping: &Reopened| match (keeping.is_complete, by_criteria.is_complete) {
            (true, true) => {
                self.drops_personal(&by_criteria) || keeping.model.len() <= by_criteria.model.len()
            }
            (_, complete) => !complete,
        };
        let mut readings = match keeping {
            Some(keeping) if is_better(&keeping) => vec![keeping, by_criteria],
            other => [by_criteria].into_iter().chain(other).collect(),
        };

        // A base that had to be refitted changes what every other feature starts from, and a divided
        // face may have been the reason for features that are far away.
        let base = base_of(&self.start);
        let form_of = |model: &Model| base.and_then(|id| model.get(id)).map(|own| own.form.clone());
        let has_base = form_of(&self.view.model).zip(form_of(&readings[0].model));
        let has_moved = base.is_some() && has_base.is_none_or(|(old, new)| !old.same_as(&new));
        let has_patterns = self.start.features().any(|feature| feature.is_pattern());
        if self.view.recognised
            && !has_patterns
            && (has_moved || self.has_divided_face || !readings[0].is_complete)
        {
            let all =
                self.start.features().map(|feature| feature.id).filter(|&id| Some(id) != base);
            let afresh = self.read(&all.collect(), true, vanished)?;
            let near = &readings[0];
            let is_simpler = afresh.model.len() < near.model.len() && !self.drops_personal(&afresh);
            let is_best = afresh.is_complete && (!near.is_complete || is_simpler);
            readings.insert(if is_best { 0 } else { readings.len() }, afresh);
        }
        Ok(readings)
    }

    /// The view's new model, and whether it explains all that the old one did. The inner error says
    /// what it could not explain.
    pub fn run(mut self) -> Result<Result<(Model, bool), Violation>, Refusal> {
        let (change, view) = (self.change, self.view);
        if change.after.is_copy_of(&Layers::default()) {
            return Ok(Ok((Model::default(), true)));
        }
        let mut readings = self.readings()?;
        let may_stay = |reading: &Reopened| {
            reading.is_complete
                || view.spec.later_operations
                    && !reading.model.is_empty()
                    && change.newly_missing(view, &reading.model).is_none()
        };
        if let Some(best) = readings.iter().position(may_stay) {
            let Reopened { model, is_complete, .. } = readings.swap_remove(best);
            return Ok(Ok((model, is_complete)));
        }
        let Reopened { model, near_misses, .. } = readings.swap_remove(0);
        let point = change.newly_unexplained(view, &model).unwrap_or_default();
        let region = change.describe(view, &model, point);
        let message = format!("view {} cannot explain {region}", view.spec.name);
        Ok(Err(Violation::new(Kind::Conflict, message).advise(near_misses.join("\n"))))
    }
}
