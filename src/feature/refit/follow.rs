//! Refits a whole model: each feature after its datums, and the formulas last.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::blend_edges::edge_of;
use super::hidden::Before;
use super::hold::Wanted;
use super::layout::{CopyGoal, fit_layout};
use super::limits::CARRYING_ROUNDS;
use super::open_ends::with_ends_kept_open;
use super::pose::{
    conditions, datum_conditions, fit_all, fit_by_building, fit_by_rank, fit_keeping_sizes,
    other_choices, posed,
};
use super::sides::{DrawnProfile, SideFit};
use crate::cells::FeatureId;
use crate::feature::class::Equation;
use crate::feature::locus::{Locus, LocusKind};
use crate::feature::model::{Change, Feature, Model, Source};
use crate::feature::placement::place;
use crate::feature::solver::Want;
use crate::feature::violation::{Refusal, Violation};
use crate::geometry::tolerance;
use crate::ordering::Orderable;

/// What is asked of a model.
#[derive(Default)]
pub struct Targets {
    /// Where faces that show have to be, by their numbers. It includes some that stay.
    pub faces: FxHashMap<FeatureId, FxHashMap<usize, Locus>>,
    /// Features that are given whole, because an equal one was edited in a way that faces cannot tell.
    pub features: FxHashMap<FeatureId, Feature>,
}

pub struct Refitted {
    pub model: Model,
    /// Why some features could not follow. They are where they were.
    pub failures: Vec<Violation>,
    /// The patterns that could not follow, each with the instances that would have to leave it.
    pub leaving: Vec<(FeatureId, Vec<usize>)>,
    /// The blends that could not follow, each with the edges on which it would have to change.
    pub uneven: Vec<(FeatureId, Vec<usize>)>,
}

struct Refitter<'a> {
    before: Before<'a>,
    targets: &'a Targets,
    /// Whether the model is that of the edit view, where only hidden faces and blends are moved.
    is_edit_view: bool,
}

/// The features and all that need them, each after those that it is placed by.
fn datums_first(model: &Model, seeds: Vec<FeatureId>) -> Vec<FeatureId> {
    // A blend is built on all that comes before it, so the model's order is kept where it can be.
    let mut all = model.downstream(seeds);
    all.order_by_key(|&id| model.get(id).map(|feature| feature.order));
    let mut waiting: FxHashSet<_> = all.iter().copied().collect();
    let mut stack: Vec<_> = all.into_iter().rev().collect();
    let mut sorted = Vec::new();
    while let Some(&id) = stack.last() {
        match model.get(id).and_then(|f| f.supports().find(|support| waiting.contains(support))) {
            Some(first) => stack.push(first),
            None => sorted.extend(stack.pop().filter(|id| waiting.remove(id))),
        }
    }
    sorted
}

/// The recognised features near those that differ between two models.
fn recognised_near(before: &Model, from: &Model, to: &Model) -> Vec<FeatureId> {
    let regions = Change::regions(&from.changes(to));
    let near = regions.into_iter().flat_map(|region| before.near(region));
    let mut ids: Vec<_> = near.filter(|feature| feature.recognised).map(|f| f.id).collect();
    ids.sort_unstable();
    ids.dedup();
    ids
}

impl Refitter<'_> {
    /// Where the faces of `start` that are known to show have to be. With `all`, that is every face
    /// that shows, which may take cells to find out.
    fn wanted(&self, was: &Feature, start: &Feature, all: bool) -> Wanted {
        let targets = self.targets.faces.get(&was.id);
        let mut wanted = Vec::new();
        for face in was.form.present() {
            let name = &was.form.faces[face].name;
            let stays =
                || all && !was.form.faces[face].role.is_open() && self.before.shows(was, face);
            let target = targets.and_then(|targets| targets.get(&face)).copied();
            let locus = target.or_else(|| start.locus(name).ok().filter(|_| stays()));
            wanted.extend(locus.map(|locus| (name.clone(), locus)));
        }
        Wanted(wanted)
    }

    /// The places of the hidden faces that are carried along, and those of the others that stay.
    fn wishes(&self, now: &Model, was: &Feature, start: &Feature, wanted: &Wanted) -> [Wanted; 2] {
        let attached = start.placement.attached.iter();
        let attached: Vec<_> = attached
            .flat_map(|attached| &start.class.attachments[attached.slot].elements)
            .collect();
        let mut carried = Vec::new();
        let mut staying = Vec::new();
        for face in was.form.present() {
            let name = &was.form.faces[face].name;
            let is_decided = wanted.0.iter().any(|wanted| wanted.0 == *name)
                || attached.iter().any(|own| ***own == **name);
            let Some(own) = start.locus(name).ok().filter(|_| !is_decided) else { continue };
            match self.before.carried(now, was, face) {
                Some(locus) => carried.push((name.clone(), locus)),
                None => staying.push((name.clone(), own)),
            }
        }
        [Wanted(carried), Wanted(staying)]
    }

    /// Fits `start`, which is `was` or what the edit has made of it, by its equations.
    fn by_equations(
        &self,
        now: &Model,
        was: &Feature,
        start: &Feature,
    ) -> Result<Feature, Refusal> {
        let failure = || start.cannot_follow();
        let on_datums = datum_conditions((self.before.model, was), now, start);
        let drawings = DrawnProfile::all(was);

        // Mostly nothing contradicts, and then it does not matter which faces show.
        let wanted = self.wanted(was, start, false);
        if !self.is_edit_view {
            let [carried, staying] = self.wishes(now, was, start, &wanted);
            let faces = Wanted([&wanted.0[..], &carried.0, &staying.0].concat());
            let all = [conditions(start, &faces).ok_or_else(failure)?, on_datums.clone()].concat();
            if let Some(pose) = fit_all(start, &all).filter(|_| drawings.is_empty()) {
                return now.held(&posed(start, pose), &wanted);
            }
        }

        // A blend that could not be attached still goes with its edge, at the size that it has.
        if self.is_edit_view && start.class.attachments.iter().any(|slot| !slot.ends.is_empty()) {
            let [carried, mut staying] = self.wishes(now, was, start, &wanted);
            let is_open =
                |name: &str| was.form.face(name).is_some_and(|f| was.form.faces[f].role.is_open());
            staying.0.retain(|face| is_open(&face.0));
            let faces = Wanted([carried.0, staying.0].concat());
            let all = [conditions(start, &faces).ok_or_else(failure)?, on_datums.clone()].concat();
            if let Some(pose) = fit_keeping_sizes(start, &all) {
                return now.held(&posed(start, pose), &faces);
            }
        }

        // Otherwise the faces that show come first, then the datums, then the hidden faces.
        let wanted = self.wanted(was, start, true);
        let [carried, staying] = self.wishes(now, was, start, &wanted);
        let sides: Vec<_> =
            drawings.iter().flat_map(|drawing| drawing.faces(was)).flatten().collect();
        let without_sides = |faces: &Wanted| {
            let is_side =
                |name: &str| was.form.face(name).is_some_and(|face| sides.contains(&face));
            Wanted(faces.0.iter().filter(|face| !is_side(&face.0)).cloned().collect())
        };
        let hidden = without_sides(&Wanted([carried.0, staying.0].concat()));
        let wishes = [on_datums, conditions(start, &hidden).ok_or_else(failure)?].concat();
        let mut required = conditions(start, &without_sides(&wanted)).ok_or_else(failure)?;

        // A profile moves as a whole if it can. If not, a revolved one still follows its faces' axis.
        let axis = DrawnProfile::all(start)
            .first()
            .filter(|drawing| drawing.plane.ends.is_none())
            .map(|drawing| {
                let own = start.pose.frame.inverse().then(&drawing.plane.frame);
                Equation::new(LocusKind::Axis, own.origin.into(), own.z.into())
            });
        if let Some((own, (_, face))) =
            axis.as_ref().zip(wanted.0.iter().find(|f| f.1.kind.has_axis()))
        {
            required.push((Some(own), Want::Coincident(*face)));
        }
        let rigid = conditions(start, &wanted).ok_or_else(failure)?;
        let moves_whole =
            !sides.is_empty() && fit_all(start, &[&rigid[..], &wishes[..]].concat()).is_some();
        let pose = fit_by_rank(start, if moves_whole { rigid } else { required }, &wishes);
        let mut fitted = posed(start, pose.ok_or_else(failure)?);
        if sides.is_empty() {
            return now.held(&fitted, &wanted);
        }
        let carries_blends = self.is_edit_view;
        let fit = SideFit { before: &self.before, now, was, wanted: &wanted, carries_blends };
        fitted = fit.apply(&fitted).ok_or_else(failure)?;
        now.held(&fitted, &if carries_blends { without_sides(&wanted) } else { wanted })
    }

    /// A feature that is no pattern, with its faces where they are wanted.
    fn feature(&self, now: &Model, was: &Feature) -> Result<Feature, Refusal> {
        if let Some(given) = self.targets.features.get(&was.id) {
            return now.held(given, &Wanted::walls_of(given));
        }
        if was.is_swept() || was.form.faces.len() > was.trace.faces.len() {
            let wanted = self.wanted(was, was, true);
            return fit_by_building(now, was, &wanted).ok_or_else(|| was.cannot_follow());
        }
        self.by_equations(now, was, was).or_else(|refusal| {
            let mut others = other_choices(was).into_iter();
            others.find_map(|other| self.by_equations(now, was, &other).ok()).ok_or(refusal)
        })
    }

    /// Where the faces of each of a pattern's copies have to be.
    fn copy_goals(&self, was: &Feature) -> Vec<CopyGoal> {
        let targets = self.targets.faces.get(&was.id);
        let target = |face: usize| targets.and_then(|targets| targets.get(&face)).copied();
        let present: FxHashSet<_> = was.form.present().collect();
        let mut goals = Vec::new();
        for (index, copy) in was.form.copies.iter().enumerate() {
            let own = |face: usize| &was.form.faces[face];
            let has_moved = |face| target(face).is_some_and(|to| !own(face).locus.meets(&to));
            let stays = !copy.faces.clone().any(has_moved);
            let mut faces = Vec::new();
            for face in copy.faces.clone().filter(|face| present.contains(face)) {
                let staying = (stays && own(face).role.is_real()).then_some(own(face).locus);
                faces
                    .extend(target(face).or(staying).map(|locus| (face - copy.faces.start, locus)));
            }
            if !faces.is_empty() {
                goals.push(CopyGoal { copy: index, faces });
            }
        }
        goals
    }

    /// The pattern on its original in `now`, laid out to meet the goals if it can be.
    fn laid_out(&self, now: &Model, was: &Feature, goals: &[CopyGoal]) -> Result<Feature, Refusal> {
        let meets_all = |pattern: &Feature| goals.iter().all(|goal| goal.is_met(pattern));
        let placed = place(now, was).or_else(|_| now.held(was, &Wanted::default()))?;
        if meets_all(&placed) {
            return Ok(placed);
        }
        // Its frame may have gone with its original or its axis, while its copies stay.
        let mut unmoved = was.clone();
        unmoved.detach();
        unmoved.sources = was.sources.clone();
        let unmoved = place(now, &unmoved).map(|built| Feature { form: built.form, ..was.clone() });
        for (start, slides) in [(&placed, false), (unmoved.as_ref().unwrap_or(&placed), true)] {
            let Some(fitted) = fit_layout(start, goals, slides) else { continue };
            let last = goals.last().into_iter().flat_map(|goal| {
                let first = was.form.copies[goal.copy].faces.start;
                goal.faces
                    .iter()
                    .map(move |(face, to)| (was.form.faces[first + face].name.clone(), *to))
            });
            if let Ok(held) = now.held(&fitted, &Wanted(last.collect()))
                && meets_all(&held)
            {
                return Ok(held);
            }
        }
        Ok(placed)
    }

    /// Refits a pattern in `now`. Gives the instances that cannot stay in it.
    fn pattern(&self, now: &mut Model, was: &Feature) -> Result<Vec<usize>, Refusal> {
        let goals = if was.suppressed { Vec::new() } else { self.copy_goals(was) };
        let unmet = |pattern: &Feature| -> Vec<usize> {
            let unmet = goals.iter().filter(|goal| !goal.is_met(pattern));
            unmet.map(|goal| was.form.copies[goal.copy].number).collect()
        };
        let mut best = self.laid_out(now, was, &goals)?;
        let old = self.before.model.require(was.original().unwrap_or(was.id))?;
        if old.suppressed && !old.is_pattern() {
            // An original that is not in the solid has no links. Its copies say where it belongs.
            for goal in goals.first().into_iter().chain(goals.last()) {
                if unmet(&best).is_empty() {
                    break;
                }
                let back = was.form.copies[goal.copy].motion.inverse();
                let faces = goal.faces.iter().map(|(face, locus)| (*face, locus.moved(&back)));
                let mut targets = Targets::default();
                targets.faces.insert(old.id, faces.collect());
                let before = Before::new(self.before.model);
                let refitter = Refitter { before, targets: &targets, is_edit_view: false };
                let Ok(original) = refitter.feature(now, old) else { continue };
                let mut trial = now.clone();
                trial.put(original);
                let pattern = self.laid_out(&trial, was, &goals)?;
                if unmet(&pattern).len() < unmet(&best).len() {
                    *now = trial;
                    best = pattern;
                }
            }
        }
        let leaving = unmet(&best);
        if !leaving.is_empty() && !self.before.model.can_take_from(was) {
            return Err(was.cannot_follow());
        }
        let has_changed = !now.require(old.id)?.form.same_as(&old.form);
        now.put(best);
        // If most copies disagree with the original, it is the original that leaves.
        let is_outvoted = 2 * leaving.len() > goals.len() && (has_changed || leaving.len() > 1);
        Ok(if is_outvoted && !old.suppressed { vec![1] } else { leaving })
    }

    /// Whether a recognised feature lies on, or runs on into, a face that has moved without it.
    fn is_left_behind(&self, now: &Model, was: &Feature) -> bool {
        let Some(own) = now.get(was.id).filter(|own| !own.is_pattern() && !own.is_swept()) else {
            return false;
        };
        // Fitting a profile takes cells to tell which sides show, so it needs a reason.
        for drawing in DrawnProfile::all(was) {
            let is_beside_a_move = |face: usize| {
                let near =
                    self.before.near_faces(now, (was, face), &|at| drawing.has_corner_on(at));
                near.iter().any(|near| !near.is.meets(&near.was))
            };
            if !Rc::ptr_eq(&own.form, &was.form) || was.form.present().any(is_beside_a_move) {
                return true;
            }
        }
        !self.wishes(now, was, own, &self.wanted(was, own, false))[0].is_met(own)
    }
}

/// `model` with its faces moved to the targets, as far as its features can do that. `variables` has
/// the values that the product's variables are getting. Constraints are not looked at.
pub fn refit(model: &Model, targets: &Targets, variables: &Model) -> Result<Refitted, Refusal> {
    let refitter = Refitter { before: Before::new(model), targets, is_edit_view: false };
    let mut now = model.clone();
    now.variables = variables.variables.clone();
    now.constraints.clear();
    let moves = |(id, faces): &(&FeatureId, &FxHashMap<usize, Locus>)| {
        let own = |face: usize| model.get(**id).map(|feature| feature.form.faces[face].locus);
        faces.iter().any(|(&face, to)| own(face).is_some_and(|own| !own.meets(to)))
    };
    let moved = targets.faces.iter().filter(moves).map(|(id, _)| id);
    let mut seeds: Vec<_> = moved.chain(targets.features.keys()).copied().collect();
    seeds.sort_unstable();

    // Every fit starts from the feature as it was, so that repeating one adds no error.
    let mut failures = std::collections::BTreeMap::new();
    let mut leaving = std::collections::BTreeMap::new();
    let mut affected = std::collections::BTreeSet::new();
    for _ in 0..CARRYING_ROUNDS {
        let round_start = now.clone();
        for id in datums_first(model, seeds) {
            crate::interrupt::check()?;
            let was = model.require(id)?;
            let outcome = if was.is_pattern() && !targets.features.contains_key(&id) {
                refitter.pattern(&mut now, was).map(|numbers| _ = leaving.insert(id, numbers))
            } else {
                refitter.feature(&now, was).map(|fitted| now.put_sharing_form(fitted))
            };
            failures.remove(&id);
            if let Err(refusal) = outcome {
                failures.insert(id, refusal.first().clone());
                now.put_sharing_form(now.anchor(was, tolerance::SOLVED, &|o| o.order < was.order));
            }
            affected.insert((was.order, id));
        }
        seeds = recognised_near(model, &round_start, &now);
        seeds.retain(|&id| model.get(id).is_some_and(|was| refitter.is_left_behind(&now, was)));
    }

    for id in recognised_near(model, model, &now) {
        let (was, own) = (model.require(id)?, now.require(id)?);
        if let Some(open) = with_ends_kept_open(&refitter.before, &now, was, own) {
            now.put(open);
        }
    }

    let is_pending = |name: &str| model.variables.get(name) != variables.variables.get(name);
    for (_, id) in affected {
        let (was, own) = (model.require(id)?, now.require(id)?.clone());
        let wanted = || match own.is_pattern() || own.suppressed {
            true => Wanted::walls_of(&own),
            false => refitter.wanted(was, &own, true),
        };
        if let Some(reconciled) = now.reconciled(&own, &wanted, &is_pending) {
            now.put(reconciled);
        }
    }

    // Faces that run up to the next, and features along edges, find their ends again.
    let mut settled = now.clone();
    match settled.settle(&[], &Change::regions(&model.changes(&now))) {
        Ok(()) => now = settled,
        Err(refusal) => _ = failures.insert(FeatureId(u64::MAX), refusal.first().clone()),
    }
    now.constraints = model.constraints.clone();
    leaving.retain(|_, numbers: &mut Vec<usize>| !numbers.is_empty());
    let mut uneven = Vec::new();
    for blend in failures.keys().filter_map(|&id| model.get(id)).filter(|own| own.has_edges()) {
        // With its old sizes it may still go with the faces that it is on.
        let carried = place(&now, blend).ok();
        let mut wanted = refitter.wanted(blend, blend, false).0;
        wanted.retain(|face| !Wanted(vec![face.clone()]).is_met(carried.as_ref().unwrap_or(blend)));
        uneven.push((blend.id, wanted.iter().filter_map(|face| edge_of(&face.0)).collect()));
    }
    let failures = failures.into_values().collect();
    Ok(Refitted { model: now, failures, uneven, leaving: leaving.into_iter().collect() })
}

/// In the edit view, takes the hidden faces of recognised features along with the faces that an edit
/// has moved. `edited` are the features that were given values, which keep them.
pub fn carry_hidden_faces(
    before: &Model,
    now: &mut Model,
    edited: &[FeatureId],
) -> Result<(), Refusal> {
    let targets = Targets::default();
    let refitter = Refitter { before: Before::new(before), targets: &targets, is_edit_view: true };
    let carry =
        |now: &mut Model, id, fit: &dyn Fn(&Model, &Feature, &Feature) -> Option<Feature>| {
            let was = before.require(id)?;
            let Some(start) = now.get(id).cloned() else { return Ok(()) };
            let is_redrawn = edited.contains(&id) && start.data != was.data;
            if is_redrawn || !Rc::ptr_eq(&start.class, &was.class) {
                return Ok(());
            }
            // A feature that cannot go along stays, and validity judges what that leaves.
            let Some(fitted) = fit(now, was, &start) else { return Ok(()) };
            let keeps = |param: usize| fitted.pose.values[param] == start.pose.values[param];
            let was_set = |&param: &usize| {
                let differs = start.pose.values[param] != was.pose.values[param];
                differs && edited.contains(&id) && start.sources[param] == Source::Given
            };
            if (0..start.sources.len()).filter(was_set).all(keeps)
                && start.formulas().all(|(param, _)| keeps(param))
                && start.field_formulas.is_empty()
                && !fitted.form.same_as(&start.form)
            {
                let moved = [start.bounds(), fitted.bounds()];
                let dependants: Vec<_> = now.dependants(id).collect();
                now.put(fitted);
                now.settle(&dependants, &moved)?;
            }
            Ok::<_, Refusal>(())
        };
    let mut round_start = before.clone();
    for _ in 0..CARRYING_ROUNDS {
        let near = recognised_near(before, &round_start, now);
        round_start = now.clone();
        for id in near {
            carry(now, id, &|now, was, start| {
                refitter
                    .is_left_behind(now, was)
                    .then(|| refitter.by_equations(now, was, start).ok())?
            })?;
        }
    }
    for id in recognised_near(before, before, now) {
        carry(now, id, &|now, was, start| with_ends_kept_open(&refitter.before, now, was, start))?;
    }
    Ok(())
}
