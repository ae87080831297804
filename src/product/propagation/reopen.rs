//! Reopening a view incrementally: take out the features that an edit disturbed, then let the
//! view's strategy explain what is left.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cells::{Layers, Nature, Overlay};
use crate::feature::{Feature, FeatureId, Model, Refusal};
use crate::geometry::{Bounds, tolerance};
use crate::product::edits::take_out;
use crate::product::views::{Contact, Criteria, View};
use crate::recognition::{Outcome, Task, recognise};

fn base_of(model: &Model) -> Option<FeatureId> {
    model.features().next().filter(|first| first.nature == Nature::Additive).map(|first| first.id)
}

/// The features near the edit, and how each touches the cells that it left inconsistent.
fn contacts(
    model: &Model,
    target: &Layers,
    regions: &[Bounds],
) -> Result<Vec<(FeatureId, Contact)>, Refusal> {
    let mut contacts: FxHashMap<FeatureId, Contact> = FxHashMap::default();
    for &region in regions {
        model.near(region).for_each(|feature| _ = contacts.entry(feature.id).or_default());
        let overlay = Overlay::new(&[model.layers(), target], Some(region))?;
        for (cell, shape) in overlay.complex.cells.iter().enumerate() {
            if overlay.material(cell, 0) != overlay.material(cell, 1) {
                overlay
                    .owners(cell, 0)
                    .for_each(|owner| contacts.entry(owner.id).or_default().contains = true);
                let beside = shape.faces.iter().flat_map(|&face| overlay.face_owners(face, 0));
                beside.for_each(|(owner, _)| contacts.entry(owner.id).or_default().adjacent = true);
            }
        }
    }
    let mut contacts: Vec<_> = contacts.into_iter().collect();
    contacts.sort_unstable_by_key(|contact| contact.0);
    Ok(contacts)
}

/// The features that the view's removal criteria take out.
fn disturbed(view: &View, target: &Layers, regions: &[Bounds]) -> Result<Vec<FeatureId>, Refusal> {
    let model = &view.model;
    let base = base_of(&view.model);
    let mut waiting = contacts(model, target, regions)?;
    let known: FxHashMap<_, _> = waiting.iter().copied().collect();
    let mut gone = FxHashSet::default();
    while let Some((id, contact)) = waiting.pop() {
        let own = model
            .require(id)?
            .class
            .hooks
            .extras
            .iter()
            .find_map(|extra| extra.downcast_ref::<Criteria>());
        for criterion in &own.unwrap_or(&view.spec.code()?.removal).0 {
            if !gone.contains(&id)
                && criterion(model, id, Contact { base: base == Some(id), ..contact })?
            {
                gone.insert(id);
                let on_it = |f: &Rc<Feature>| {
                    f.placement.attached.iter().flat_map(|a| &a.datums).any(|d| d.feature == id)
                };
                let attached =
                    model.dependants(id).filter(|&other| model.get(other).is_some_and(on_it));
                waiting.extend(attached.map(|other| {
                    (
                        other,
                        Contact {
                            attached: true,
                            ..known.get(&other).copied().unwrap_or_default()
                        },
                    )
                }));
            }
        }
    }
    Ok(gone.into_iter().collect())
}

/// Whether two features take up the same space in the same way, whatever their faces are called.
fn is_twin(old: &Feature, new: &Feature) -> bool {
    let covered = |a: &Feature, b: &Feature| {
        let mut present = a
            .form
            .faces
            .iter()
            .enumerate()
            .filter(|(face, _)| a.form.patches(*face).next().is_some());
        present.all(|(_, face)| b.form.faces.iter().any(|other| other.locus.meets(&face.locus)))
    };
    let [a, b] = [old, new].map(Feature::bounds);
    old.nature == new.nature
        && a.min.distance(b.min) + a.max.distance(b.max) < tolerance::SMALLEST_LENGTH
        && covered(old, new)
        && covered(new, old)
}

/// Gives features that were taken out and then found again their identity back, with their
/// datums, formulas and constraints wherever those still hold them in place.
fn restore(old: &Model, model: &mut Model, keep_classes: bool) {
    let changes = old.changes(model);
    let found: Vec<_> = changes
        .iter()
        .filter(|change| change.before.is_none())
        .filter_map(|c| c.after.clone())
        .collect();
    let mut replaced = Vec::new();
    for new in &found {
        let gone = old
            .near(new.bounds())
            .filter(|was| model.get(was.id).is_none() && was.original().is_none());
        let twin = gone
            .into_iter()
            .find(|was| (keep_classes || was.class.name == new.class.name) && is_twin(was, new));
        if let Some(twin) = twin {
            let mut back = Feature { order: new.order, ..Feature::clone(twin) };
            back.detach();
            model.put(back);
            replaced.push(new.id);
        }
    }
    take_out(model, &replaced);
    let touched =
        old.changes(model).into_iter().filter_map(|change| change.before.zip(change.after));
    for (was, now) in touched.filter(|(was, now)| was.form.same_as(&now.form)) {
        let mut trial = model.clone();
        let acyclic =
            || !was.supports().any(|support| model.downstream([was.id]).contains(&support));
        let unchanged =
            |trial: &Model| trial.get(was.id).is_some_and(|placed| placed.form.same_as(&was.form));
        let formulas_hold = was.formulas().all(|(i, f)| {
            f.eval(model).is_ok_and(|v| (v - was.pose.values[i]).abs() < tolerance::SOLVED)
        });
        if formulas_hold
            && acyclic()
            && trial.replace(&Feature { order: now.order, ..Feature::clone(&was) }).is_ok()
            && unchanged(&trial)
        {
            *model = trial;
        } else if now.placement.datums().next().is_none() && was.placement.datums().next().is_some()
        {
            model.put(model.anchor(&now, tolerance::SOLVED, &|_| true));
        }
    }
    model.constraints =
        old.constraints.iter().filter(|c| c.holds(model) == Ok(true)).cloned().collect();
}

fn run(
    view: &View,
    target: &Layers,
    gone: &[FeatureId],
    regions: Option<Vec<Bounds>>,
) -> Result<Outcome, Refusal> {
    let mut model = view.model.clone();
    take_out(&mut model, gone);
    let task = Task { target: target.clone(), model, library: view.spec.classes()?, regions };
    let mut outcome = recognise(task, &*view.spec.code()?.strategy)?;
    restore(&view.model, &mut outcome.model, !view.recognised);
    Ok(outcome)
}

/// Reopens the view on `target`, which differs from what it described only inside `regions`.
pub fn reopen_near(view: &View, target: &Layers, regions: &[Bounds]) -> Result<Outcome, Refusal> {
    let gone = disturbed(view, target, regions)?;
    let copies =
        view.model.downstream(gone.iter().copied()).into_iter().filter_map(|id| view.model.get(id));
    let vacated =
        copies.filter(|feature| gone.contains(&feature.id) || feature.original().is_some());
    let regions = Bounds::merged(
        regions.iter().copied().chain(vacated.map(|feature| feature.bounds().surroundings())),
    );
    run(view, target, &gone, Some(regions))
}

/// Opens the view afresh, keeping the identity of its base and of all that comes out the same.
pub fn reopen_whole(view: &View, target: &Layers) -> Result<Outcome, Refusal> {
    let base = base_of(&view.model);
    let gone: Vec<_> =
        view.model.features().map(|feature| feature.id).filter(|&id| Some(id) != base).collect();
    run(view, target, &gone, None)
}

/// Whether a reopen had to refit the base, which changes what every other feature starts from.
pub fn moved_base(before: &Model, after: &Model) -> bool {
    base_of(before).is_some_and(|id| {
        before.get(id).zip(after.get(id)).is_none_or(|(old, new)| !old.form.same_as(&new.form))
    })
}
