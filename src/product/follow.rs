//! Concludes an edit: checks it in its own view, then makes every other view follow.

use std::rc::Rc;

use super::edit::Options;
use super::remainder::Remainder;
use super::report::{ViewOutcome, ViewReport};
use super::state::State;
use super::view::View;
use super::{links, reopen, retype};
use crate::cells::{Comparison, Layers, Nature, Shape, witness};
use crate::feature::{Change, FeatureId, Kind, Model, Refusal, Violation, number, validity};
use crate::geometry::{Bounds, Vec3};

/// An edit that has been solved in its view, and neither checked nor propagated.
#[derive(Clone)]
pub(super) struct Draft {
    pub view: usize,
    pub model: Model,
    pub edited: Vec<FeatureId>,
    /// The priority with which it is made.
    pub priority: f64,
}

/// The product's solid before and after an edit, and where the two differ.
struct Shift<'a> {
    before: &'a Layers,
    after: &'a Layers,
    regions: Vec<Bounds>,
}

impl Shift<'_> {
    /// Where either the product or the view has changed.
    fn reach(&self, view: &View, model: &Model) -> Vec<Bounds> {
        Bounds::merged(
            self.regions.iter().copied().chain(Change::regions(&view.model.changes(model))),
        )
    }

    /// A point at which `model` fails to explain what `view` did explain.
    fn newly_unexplained(&self, view: &View, model: &Model) -> Option<Vec3> {
        let all = [model.layers(), self.after, view.model.layers(), self.before];
        let layers = &all[..if view.consistent { 2 } else { 4 }];
        self.reach(view, model).into_iter().find_map(|region| {
            let near = layers
                .iter()
                .enumerate()
                .flat_map(|(i, l)| l.near(Some(region)).into_iter().map(move |owner| (i, owner)));
            let owners: Vec<_> = near.collect();
            let shapes: Vec<&Shape> = owners.iter().map(|(_, owner)| &*owner.shape).collect();
            witness(&shapes, Some(region), &mut |list| {
                let mut material = [false; 4];
                list.iter()
                    .map(|&shape| owners[shape as usize])
                    .for_each(|(i, owner)| material[i] = owner.nature == Nature::Additive);
                material[0] != material[1] && material[2] == material[3]
            })
        })
    }

    /// The size and place of what `model` leaves unexplained at `point`, in words.
    fn describe(&self, view: &View, model: &Model, point: Vec3) -> String {
        let corner = |p: Vec3| {
            format!("{{ {} }}", p.to_array().map(|c| number((c * 1e3).round() / 1e3)).join(", "))
        };
        let region = self.reach(view, model).into_iter().find(|region| region.contains(point));
        let measured = Comparison::new(self.after, model.layers(), region)
            .differences()
            .ok()
            .and_then(|complex| {
                let here = |&cell: &usize| {
                    complex.cells[cell].label != 0
                        && complex.cells[cell].bounds.surroundings().contains(point)
                };
                let cell = (0..complex.cells.len()).find(here)?;
                let (volume, bounds) = (
                    number((complex.volume(cell) * 1e3).round() / 1e3),
                    complex.cells[cell].bounds,
                );
                let what = if complex.cells[cell].label == Comparison::FIRST {
                    "material"
                } else {
                    "empty space"
                };
                Some(format!(
                    "{volume} mm³ of {what} between {} and {}",
                    corner(bounds.min),
                    corner(bounds.max)
                ))
            });
        measured.unwrap_or_else(|| format!("the region at {}", corner(point)))
    }
}

/// Checks the draft's validity, changing features' classes if the options allow.
pub(super) fn validate(view: &View, draft: &mut Draft, options: Options) -> Result<(), Refusal> {
    // Each round retypes one feature for good, so there are no more rounds than features.
    for _ in 0..=draft.model.len() {
        let changes = view.model.changes(&draft.model);
        let mut violations = validity::check(&view.model, &draft.model, &changes, &draft.edited)?;
        violations.sort_by_key(|violation| violation.kind);
        let Some(first) = violations.first_mut().filter(|first| first.kind == Kind::Transmutation)
        else {
            return Refusal::check(violations);
        };
        let feature = draft.model.named(first.feature.as_deref().unwrap_or_default())?.clone();
        if !options.retype {
            return Refusal::check(violations);
        }
        match retype::successor(&view.spec, &draft.model, &feature)? {
            Some(found) => retype::install(&mut draft.model, &feature, found)?,
            None => {
                first.advice = Some(format!(
                    "no class of view {} has the shape that it would take",
                    view.spec.name
                ));
                return Refusal::check(violations);
            }
        }
    }
    Ok(())
}

/// Tries the links. The error is the conflict that makes a reopen necessary.
fn by_links(
    shift: &Shift,
    from: &Model,
    to: &Model,
    changes: &[Change],
    view: &View,
) -> Result<Model, Refusal> {
    if changes.iter().any(|change| change.before.is_none() || change.after.is_none()) {
        return Err(Refusal::new(Kind::Conflict, "a feature was added or removed"));
    }
    let model = links::propagate(from, to, changes, &view.model)?;
    if shift.newly_unexplained(view, &model).is_some() {
        return Err(Refusal::new(Kind::Conflict, "its topology changed"));
    }
    Refusal::check(validity::check(&view.model, &model, &view.model.changes(&model), &[])?)?;
    Ok(model)
}

/// Reopens a view. The inner error says what it could not explain.
fn by_reopening(shift: &Shift, view: &View) -> Result<Result<Model, Violation>, Refusal> {
    if shift.after.is_copy_of(&Layers::default()) {
        return Ok(Ok(Model::default()));
    }
    let mut outcome = reopen::near(view, shift.after, &shift.regions)?;
    let mut stray = shift.newly_unexplained(view, &outcome.model);
    // Nobody chose a recognised view's features, so nothing is lost by looking at all of it again.
    if view.recognised && (stray.is_some() || reopen::moved_base(&view.model, &outcome.model)) {
        let afresh = reopen::whole(view, shift.after)?;
        if shift.newly_unexplained(view, &afresh.model).is_none() {
            (outcome, stray) = (afresh, None);
        }
    }
    let Some(point) = stray else { return Ok(Ok(outcome.model)) };
    let message = format!(
        "view {} cannot explain {}",
        view.spec.name,
        shift.describe(view, &outcome.model, point)
    );
    Ok(Err(Violation::new(Kind::Conflict, message).advise(outcome.near_misses.join("\n"))))
}

impl State {
    /// Makes the draft's model the view's, and the solid that it describes the product's.
    pub(super) fn adopt(&mut self, draft: &Draft, reshaped: bool) -> Result<(), Refusal> {
        let view = &self.views[draft.view];
        if view.consistent && (reshaped || self.material().is_copy_of(view.model.layers())) {
            self.remainder = None;
            self.set_material(draft.model.layers().clone());
        } else if reshaped {
            let remainder =
                match self.remainder.clone().filter(|known| known.view == view.spec.name) {
                    Some(known) => known,
                    None => Rc::new(Remainder {
                        view: view.spec.name.clone(),
                        solid: self.boundary()?.shell.clone(),
                        explained: view.model.clone(),
                    }),
                };
            self.set_material(remainder.material(&draft.model)?);
            self.remainder = Some(remainder);
        }
        self.variables = draft.model.variables.clone();
        self.views[draft.view].model = draft.model.clone();
        Ok(())
    }

    /// The state after the draft, which has been validated, and how each other view took it.
    pub(super) fn follow(
        &self,
        draft: &Draft,
        options: Options,
    ) -> Result<(State, Vec<ViewReport>), Refusal> {
        let from = &self.views[draft.view].model;
        let mut changes = from.changes(&draft.model);
        changes.retain(Change::reshapes);
        let mut next = self.clone();
        next.adopt(draft, !changes.is_empty())?;
        let material = next.material().clone();
        let shift =
            Shift { before: self.material(), after: &material, regions: Change::regions(&changes) };
        let mut reports = Vec::new();
        // The highest priority goes first: if it blocks the edit, no other needs asking.
        let mut others: Vec<_> =
            self.views.iter().enumerate().filter(|(index, _)| *index != draft.view).collect();
        others.sort_by(|a, b| b.1.spec.priority.total_cmp(&a.1.spec.priority));
        for (index, view) in others {
            let mut report = ViewReport { view: view.spec.name.clone(), ..ViewReport::default() };
            if shift.newly_unexplained(view, &view.model).is_some() {
                let followed = match by_links(&shift, from, &draft.model, &changes, view) {
                    Ok(model) => Ok((model, ViewOutcome::Propagated)),
                    Err(conflict) => {
                        crate::interrupt::check()?;
                        report.reason = Some(conflict.first().message.clone());
                        by_reopening(&shift, view)?.map(|model| (model, ViewOutcome::Reopened))
                    }
                };
                match followed {
                    Ok((model, outcome)) => {
                        (next.views[index].model, report.outcome) = (model, outcome)
                    }
                    Err(failure) if view.spec.priority > draft.priority => {
                        return Err(refusal(
                            Kind::Blocked,
                            failure,
                            "it has the higher priority, so the edit is cancelled",
                            draft,
                        ));
                    }
                    Err(failure) if options.discard => {
                        (report.outcome, report.reason) =
                            (ViewOutcome::Discarded, Some(failure.message))
                    }
                    Err(failure) => {
                        return Err(refusal(
                            Kind::Conflict,
                            failure,
                            "pass { discard = true } to make the edit and discard that view",
                            draft,
                        ));
                    }
                }
            }
            let view = &mut next.views[index];
            view.recognised |= view.model.is_empty() || self.views[index].model.is_empty();
            if !view.consistent && !changes.is_empty() && report.outcome != ViewOutcome::Discarded {
                view.consistent =
                    Comparison::new(&material, view.model.layers(), None).disagreement().is_none();
            }
            reports.push(report);
        }
        next.views.retain(|view| {
            !reports.iter().any(|r| r.view == view.spec.name && r.outcome == ViewOutcome::Discarded)
        });
        Ok((next, reports))
    }
}

fn refusal(kind: Kind, failure: Violation, advice: &str, draft: &Draft) -> Refusal {
    let feature = draft
        .edited
        .first()
        .and_then(|&id| draft.model.get(id))
        .map(|feature| feature.name.to_string());
    let advice = Some(
        format!("{}\n{advice}", failure.advice.as_deref().unwrap_or_default()).trim().to_owned(),
    );
    Violation { kind, advice, cause: feature.clone(), feature, ..failure }.into()
}
