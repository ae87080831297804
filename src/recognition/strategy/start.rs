//! Gives a model its base, or refits the one that it has when the part has grown or shrunk.

use std::rc::Rc;

use crate::cells::{Layers, Nature};
use crate::feature::{Class, Feature, FeatureId, Model, Pose, Refusal, tidy};
use crate::geometry::{Bounds, Frame, tolerance};
use crate::recognition::base::fit::{Fitter, Fitting};
use crate::recognition::matching::pattern::Pattern;
use crate::recognition::matching::symmetry::following;
use crate::recognition::profiles::{is_profile_class, profile_base};
use crate::recognition::search::state::{Found, Search};
use crate::recognition::target::faces::Target;
use crate::recognition::target::sample_points::SamplePoint;

/// Replaces a base in place; what is placed by it stays where it is.
fn refit(model: &mut Model, old: &Feature, new: Feature, tolerance: f64) {
    let dependants: Vec<Rc<Feature>> =
        model.dependants(old.id).filter_map(|id| model.get(id).cloned()).collect();
    let mut base = Feature { pose: new.pose, form: new.form, trace: new.trace, ..old.clone() };
    base.detach();
    model.put(base);
    for feature in dependants {
        let mut trial = model.clone();
        let replaced =
            model.reposed(&feature, feature.pose.clone()).and_then(|moved| trial.replace(&moved));
        if replaced.is_ok()
            && trial.get(feature.id).is_some_and(|placed| placed.form.same_as(&feature.form))
        {
            *model = trial;
        } else {
            model.put(model.anchor(&feature, tolerance, &|other| other.order < feature.order));
        }
    }
}

fn pattern_of(base: &Feature) -> Option<Rc<Pattern>> {
    Pattern::of(&base.class).into_iter().find(|pattern| pattern.is_proper(&base.pose.values))
}

impl Search {
    /// The faces of a kept base, near the edit, on which no face of the product was found.
    fn lost_faces(&self, base: &Feature) -> Vec<usize> {
        let target = &self.target;
        let is_near = |bounds: Bounds| {
            target.regions.iter().flatten().any(|region| region.overlaps(&bounds))
                || target.regions.is_none()
        };
        let own = target.samples_on_feature(base, false, &Layers::default()).unwrap_or_default();
        let touched = |face: usize| {
            let mut spread = base
                .form
                .patches(face)
                .flat_map(|(shell, patch)| SamplePoint::spread(shell, patch, 16));
            target.shows(base, &own, face)
                || spread.any(|sample| {
                    target
                        .allows(Nature::Additive, sample.inside_for(Nature::Additive, target.nudge))
                })
        };
        (0..base.form.faces.len())
            .filter(|&face| {
                is_near(base.form.face_bounds(face).grown(target.nudge)) && !touched(face)
            })
            .collect()
    }

    /// Turns the base in its place until its top is as near +z, and its left as near -x, as its
    /// dimensions allow, and the new features likewise to follow it. No shape or dimension changes.
    pub fn face_the_world(&self, model: &mut Model) {
        let turn = |model: &mut Model, id: FeatureId, pattern: &Pattern, guide: Frame| {
            let old = model.get(id)?;
            let pose = pattern.restated(&old.pose, following(guide))?;
            let new = pattern
                .build(Pose { frame: pose.frame.at(pose.frame.origin.map(tidy)), ..pose })?;
            let (pose, form, trace) = (new.pose, new.form, new.trace);
            let mut turned = Feature { pose, form, trace, ..Feature::clone(old) };
            // The frame that holds it must turn too, or its next edit would turn it back.
            turned.detach();
            model.put(turned);
            model.get(id).map(|new| new.pose.frame)
        };
        let Some(base) = model.features().next().filter(|first| first.class.base).cloned() else {
            return;
        };
        let Some(guide) =
            pattern_of(&base).and_then(|own| turn(model, base.id, &own, self.place().inverse()))
        else {
            return;
        };
        for Found { id, candidate } in &self.found {
            if let Some(recipe) = &candidate.recipe {
                turn(model, *id, &recipe.pattern, guide);
            }
        }
    }

    /// The best instance of some base classes. One with an outline must make more of the product's
    /// surface than a specific one does.
    fn best_base(
        &self,
        whole: &Rc<Target>,
        fitter: &Fitter,
        classes: &[Rc<Class>],
        fitting: Fitting,
    ) -> Result<Option<Feature>, Refusal> {
        let specific = fitter
            .fit(classes, fitting)
            .and_then(|(pattern, base)| fitter.named(&pattern, &base, None));
        if !classes.iter().any(is_profile_class) {
            return Ok(specific);
        }
        let guide = specific.as_ref().map_or_else(|| fitter.guide(), |base| base.pose.frame);
        let least = specific.as_ref().map_or(0.0, |base| fitter.contact(base));
        let is_better = |base: &Feature| {
            fitter.contact(base) > least * (1.0 + tolerance::TIE)
                && (fitting == Fitting::Largest || fitter.holds_all(base))
        };
        Ok(profile_base(whole, classes, self.library(), guide)?.filter(is_better).or(specific))
    }

    /// The best base that keeps the rules of its class.
    fn lawful_base(
        &self,
        whole: &Rc<Target>,
        fitter: &Fitter,
        classes: &[Rc<Class>],
        fitting: Fitting,
    ) -> Result<Option<Feature>, Refusal> {
        let mut classes = classes.to_vec();
        loop {
            match self.best_base(whole, fitter, &classes, fitting)? {
                Some(base) if self.base_complaint(&base)?.is_some() => {
                    classes.retain(|class| class.name != base.class.name)
                }
                base => return Ok(base),
            }
        }
    }

    /// Whether the model lacks material outside its base.
    pub fn outgrows(&self, base: &Feature) -> bool {
        let mut lacking = self.wrong_points(Nature::Additive);
        lacking.any(|(_, point)| base.form.shape.contains(point) == Some(false))
    }

    /// A base is fitted to all of the product, also when the search sees only part of it.
    pub fn whole_target(&self) -> Result<Rc<Target>, Refusal> {
        Ok(match self.target.regions {
            Some(_) => Rc::new(Target::new(self.target.material.clone(), None)?),
            None => self.target.clone(),
        })
    }

    /// Gives the model a base of one of the classes, or refits the one that it has.
    pub fn start(&mut self, classes: &[Rc<Class>], fitting: Fitting) -> Result<(), Refusal> {
        let kept = self.site().base().cloned();
        let mut lost = Vec::new();
        if let Some(kept) = &kept {
            let grown = fitting == Fitting::Enclosing && self.outgrows(kept);
            lost = self.lost_faces(kept);
            if !kept.class.base || (!grown && lost.is_empty()) {
                return Ok(());
            }
        }
        let whole = self.whole_target()?;
        if whole.faces().next().is_none() {
            return Ok(());
        }
        let (fitter, mut model) = (Fitter::new(&whole), self.model().clone());
        match kept {
            None => {
                let Some(base) = self.lawful_base(&whole, &fitter, classes, fitting)? else {
                    return Ok(());
                };
                let first = model.features().next().map(|first| first.order);
                let id = model.push(base);
                if let Some((first, base)) = first.zip(model.get(id)) {
                    model.put(Feature { order: first / 2, ..Feature::clone(base) });
                }
            }
            Some(kept) => {
                let refitted = if fitting == Fitting::Enclosing {
                    let fitted = fitter.fit(std::slice::from_ref(&kept.class), fitting);
                    fitted.and_then(|(pattern, base)| {
                        fitter.named(&pattern, &base, Some(kept.pose.frame))
                    })
                } else {
                    pattern_of(&kept).map(|pattern| fitter.shrink(&pattern, kept.clone(), &lost).0)
                };
                let lies_on = |new: &Feature| {
                    new.form.faces.iter().all(|a| {
                        kept.form
                            .faces
                            .iter()
                            .any(|b| a.locus.meets_within(&b.locus, whole.tolerance))
                    })
                };
                let Some(base) = refitted.filter(|new| !lies_on(new)) else { return Ok(()) };
                refit(&mut model, &kept, base, whole.tolerance);
                if self.complaint_of(&model, kept.id)?.is_some()
                    && self.complaint(self.model(), &kept)?.is_none()
                {
                    return Ok(());
                }
            }
        }
        *self = self.restarted(whole.clone(), model);
        Ok(())
    }
}
