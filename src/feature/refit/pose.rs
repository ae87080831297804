//! Solves a feature's equations for the frame and the parameters that put its faces where wanted.

use std::rc::Rc;

use super::hold::Wanted;
use crate::feature::class::{Data, ParamKind};
use crate::feature::locus::{Gaps, LocusKind};
use crate::feature::model::{Feature, Form, Model, Source};
use crate::feature::placement::{Placer, place};
use crate::feature::rounding::tidy;
use crate::feature::solver::{self, Condition, Pose, Want, fit_equations, is_met};
use crate::feature::violation::Refusal;
use crate::geometry::tolerance;

/// The conditions that put the wanted faces of a feature in their places.
pub fn conditions<'a>(feature: &'a Feature, wanted: &Wanted) -> Option<Vec<Condition<'a>>> {
    let condition = |(name, locus): &(Rc<str>, _)| {
        Some((Some(feature.trace.element(name)?), Want::Coincident(*locus)))
    };
    wanted.0.iter().map(condition).collect()
}

/// The conditions that keep a feature on its datums in `now`. `was` is the feature in `before`.
pub fn datum_conditions<'a>(
    (before, was): (&Model, &Feature),
    now: &'a Model,
    feature: &'a Feature,
) -> Vec<Condition<'a>> {
    // The two faces of a pair may be either way round, and a slanted end does not lie on its datum.
    let old = Placer { model: before, feature: was };
    let met = |swaps| -> Vec<bool> {
        let matings = old.matings(swaps).unwrap_or_default().into_iter();
        matings
            .map(|m| is_met(&(Some(m.equation), Want::Coincident(m.target)), &was.pose))
            .collect()
    };
    let best = old.swaps().max_by_key(|&swaps| met(swaps).into_iter().filter(|met| *met).count());
    let swaps = best.unwrap_or(0);
    let matings = Placer { model: now, feature }.matings(swaps).unwrap_or_default();
    let mut conditions = Vec::new();
    for (mating, _) in matings.into_iter().zip(met(swaps)).filter(|(_, met)| *met) {
        conditions.push((Some(mating.equation), Want::Coincident(mating.target)));
    }
    for (side, datum) in &feature.placement.flush {
        let plane = now.get(datum.feature).and_then(|owner| owner.locus(&datum.element).ok());
        if let Some((own, plane)) = feature.trace.element(side).zip(plane) {
            conditions.push((Some(own), Want::At(plane.direction, plane.offset())));
        }
    }
    conditions
}

/// The sizes that a fit may change. A length that has vanished has no face to bring it back.
fn sizes(feature: &Feature) -> Vec<usize> {
    let params = feature.class.params.iter().zip(&feature.pose.values).enumerate();
    let free =
        params.filter(|(_, (p, value))| p.varies(**value) && !(p.may_vanish() && **value == 0.0));
    free.map(|(param, _)| param).collect()
}

/// The pose nearest the feature's own that meets all the conditions, without turning if it can.
pub fn fit_all(feature: &Feature, conditions: &[Condition]) -> Option<Pose> {
    let sizes = sizes(feature);
    let fit = |turns| fit_equations(conditions, &sizes, turns).least_squares(&feature.pose);
    [false, true].into_iter().map(fit).find(|fit| fit.1).map(|fit| fit.0)
}

/// The same for a feature that keeps all but its derived sizes.
pub fn fit_keeping_sizes(feature: &Feature, conditions: &[Condition]) -> Option<Pose> {
    let mut sizes = sizes(feature);
    sizes.retain(|&param| feature.class.params[param].derived);
    let (pose, met) = fit_equations(conditions, &sizes, false).least_squares(&feature.pose);
    met.then_some(pose)
}

/// The pose that meets the required conditions, and each wish that does not contradict those before.
pub fn fit_by_rank<'a>(
    feature: &Feature,
    mut required: Vec<Condition<'a>>,
    wishes: &[Condition<'a>],
) -> Option<Pose> {
    let sizes = sizes(feature);
    let fit = |conditions: &[Condition], turns| {
        let (pose, met) = fit_equations(conditions, &sizes, turns).least_squares(&feature.pose);
        met.then_some(pose)
    };
    let (mut pose, turns) =
        [false, true].into_iter().find_map(|turns| Some((fit(&required, turns)?, turns)))?;
    for wish in wishes {
        required.push(*wish);
        match fit(&required, turns) {
            Some(better) => pose = better,
            None => _ = required.pop(),
        }
    }
    Some(pose)
}

/// The feature at a fitted pose. A size that has changed no longer counts as left open.
pub fn posed(feature: &Feature, mut pose: Pose) -> Feature {
    let mut posed = feature.clone();
    if let Some(turn) = feature.class.of_kind(ParamKind::Turn).next() {
        let (from, to) = (feature.pose.frame.x, pose.frame.x);
        let twist = from.cross(to).dot(pose.frame.z).atan2(from.dot(to));
        pose.values[turn] = tidy(feature.pose.values[turn] + twist.to_degrees());
    }
    for (index, param) in feature.class.params.iter().enumerate() {
        if (pose.values[index] - feature.pose.values[index]).abs() <= tolerance::ROUNDING {
            pose.values[index] = feature.pose.values[index];
        } else if posed.sources[index] == Source::Default && !param.derived {
            posed.sources[index] = Source::Given;
        }
    }
    Feature { pose, ..posed }
}

impl Feature {
    /// The feature built at another pose and with other profiles. It is not yet on its datums.
    pub fn rebuilt(&self, pose: Pose, data: &[(usize, Data)]) -> Result<Self, Refusal> {
        let mut rebuilt = Self { data: data.to_vec(), ..posed(self, pose) };
        rebuilt.trace = self.class.trace(&rebuilt.pose.values, data)?;
        rebuilt.form = Rc::new(Form::build(&rebuilt, None)?);
        Ok(rebuilt)
    }
}

/// The feature with each other word for one of its choices.
pub fn other_choices(feature: &Feature) -> Vec<Feature> {
    let mut others = Vec::new();
    for (index, param) in feature.class.params.iter().enumerate() {
        let ParamKind::Choice(words) = &param.kind else { continue };
        for word in (0..words.len()).map(|word| word as f64) {
            if param.derived || word == feature.pose.values[index] {
                continue;
            }
            let mut other = feature.clone();
            other.pose.values[index] = word;
            other.sources[index] = Source::Given;
            if let Ok(trace) = other.class.trace(&other.pose.values, &other.data) {
                others.push(Feature { trace, ..other });
            }
        }
    }
    others
}

/// Fits the sizes of a feature whose faces have no equations, by building it for each trial.
pub fn fit_by_building(model: &Model, feature: &Feature, wanted: &Wanted) -> Option<Feature> {
    let mut sizes = sizes(feature);
    sizes.retain(|&param| !feature.class.params[param].derived);
    let built = |steps: &[f64]| {
        let mut pose = feature.pose.clone();
        for (&param, step) in sizes.iter().zip(steps) {
            pose.values[param] = tidy(pose.values[param] + step);
        }
        place(model, &posed(feature, pose)).ok()
    };
    let mut steps = vec![0.0; sizes.len()];
    solver::solve(&mut steps, &mut |steps, gaps: &mut Gaps| {
        let Some(placed) = built(steps) else { return gaps.push(f64::NAN) };
        for (name, locus) in wanted.0.iter().filter(|face| face.1.kind != LocusKind::Freeform) {
            match placed.locus(name) {
                Ok(own) if own.can_meet(locus) => own.gaps(locus, gaps),
                _ => gaps.push(f64::NAN),
            }
        }
    });
    built(&steps).filter(|placed| wanted.is_met(placed))
}
