//! Concludes an edit: checks it in its own view, then makes every other view follow.

use std::rc::Rc;

use super::links::propagate;
use super::reopen::{moved_base, reopen_near, reopen_whole};
use crate::cells::{Comparison, Layers, Nature, Shape, witness};
use crate::feature::{Change, Kind, Model, Refusal, Violation, number, validity};
use crate::geometry::{Bounds, Vec3};
use crate::product::edits::{Options, SolvedEdit};
use crate::product::remainder::Remainder;
use crate::product::report::{ViewOutcome, ViewReport};
use crate::product::state::State;
use crate::product::views::View;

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
                let volume = number((complex.volume(cell) * 1e3).round() / 1e3);
                let bounds = complex.cells[cell].bounds;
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
    let model = propagate(from, to, changes, &view.model)?;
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
    let mut outcome = reopen_near(view, shift.after, &shift.regions)?;
    let mut stray = shift.newly_unexplained(view, &outcome.model);
    // Nobody chose a recognised view's features, so nothing is lost by looking at all of it again.
    if view.recognised && (stray.is_some() || moved_base(&view.model, &outcome.model)) {
        let afresh = reopen_whole(view, shift.after)?;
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
    pub fn adopt(&mut self, draft: &SolvedEdit, reshaped: bool) -> Result<(), Refusal> {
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
    pub fn follow(
        &self,
        draft: &SolvedEdit,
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

fn refusal(kind: Kind, failure: Violation, advice: &str, draft: &SolvedEdit) -> Refusal {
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
