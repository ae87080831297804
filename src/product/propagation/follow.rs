//! Makes every other view follow an edit that has been checked in its own.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::later_operations::solid_of_another_view;
use super::refitting::{RefittedView, refit_view};
use super::removal::base_of;
use super::reopen::Reopening;
use super::solid_change::SolidChange;
use crate::cells::Comparison;
use crate::feature::{Change, Kind, Model, Refusal, Violation, validity};
use crate::ordering::Orderable;
use crate::product::edits::{Options, SolvedEdit};
use crate::product::given_solid::GivenSolid;
use crate::product::losses::{Loss, LossKind};
use crate::product::remainder::Remainder;
use crate::product::report::{ViewOutcome, ViewReport};
use crate::product::state::State;
use crate::product::views::View;
use crate::recognition::is_profile_class;

/// An edit as the other views see it.
struct EditToFollow<'a> {
    /// The edit view's model before and after.
    models: [&'a Model; 2],
    changes: &'a [Change],
    solid: SolidChange<'a>,
    defers_reopens: bool,
}

/// A view that has followed.
struct Followed {
    model: Model,
    /// Why links did not suffice, if they did not.
    reason: Option<String>,
    /// Whether it still explains all that it did.
    is_complete: bool,
    /// Whether it has yet to be reopened, and so is still the old model.
    is_deferred: bool,
}

/// Whether a reopen is all but sure to succeed: the view has nothing that it must keep, and has a class
/// that can cut any outline.
fn can_surely_reopen(view: &View) -> bool {
    view.consistent
        && view.spec.protects.is_empty()
        && view.model.constraints.is_empty()
        && view.spec.classes().is_ok_and(|classes| classes.iter().any(is_profile_class))
        && !view.spec.later_operations
}

impl EditToFollow<'_> {
    /// Why a refitted model does not describe the solid.
    fn reason(&self, refitted: &RefittedView) -> String {
        if self.changes.iter().any(|change| change.before.is_none() || change.after.is_none()) {
            "a feature was added or removed".into()
        } else if let Some(face) = &refitted.divided_face {
            format!("{face} would have to be in two places")
        } else if let Some(failure) = refitted.failures.first() {
            failure.clone()
        } else if !self.defers_reopens && self.solid.changes_topology() {
            "its topology changed".into()
        } else {
            "its features cannot take the new shape".into()
        }
    }

    /// Refits a view, and reopens it if that is not enough. The inner error says why it cannot follow.
    fn by(&self, view: &View) -> Result<Result<Followed, Box<Violation>>, Refusal> {
        let refitted = refit_view(self.models, self.changes, &view.model)?;
        let RefittedView { start, model, targets, failures, .. } = &refitted;
        let is_solid = self.solid.newly_unexplained(view, model).is_none();
        let mut reason = (!is_solid).then(|| self.reason(&refitted));
        let mut followed = (model.clone(), true);
        let mut needs_reopening = !is_solid;
        let mut invalid = BTreeSet::new();
        let moved: BTreeSet<_> = start.changes(model).iter().map(|change| change.id).collect();
        // Each further round takes out at least one more feature that the refit has made invalid.
        loop {
            if needs_reopening && self.defers_reopens && can_surely_reopen(view) {
                let model = view.model.clone();
                return Ok(Ok(Followed { model, reason, is_complete: true, is_deferred: true }));
            }
            if needs_reopening {
                crate::interrupt::check()?;
                // A base is never taken out. Recognition refits it, within the rules of its class.
                let has_valid_base = base_of(model).is_none_or(|base| !invalid.contains(&base));
                let added = self.changes.iter().filter(|change| change.before.is_none());
                let reopening = Reopening {
                    change: &self.solid,
                    view,
                    start: if has_valid_base { model } else { start }.clone(),
                    targets,
                    invalid: if has_valid_base { invalid.clone() } else { BTreeSet::new() },
                    all_followed: failures.is_empty() && has_valid_base,
                    has_divided_face: refitted.divided_face.is_some(),
                    added_classes: added.flat_map(Change::both).map(|f| f.class.clone()).collect(),
                };
                followed = match reopening.run()? {
                    Ok(reopened) => reopened,
                    Err(failure) => return Ok(Err(failure.into())),
                };
            }
            let known = invalid.len();
            let own = &followed.0;
            let mut changes = start.changes(own);
            changes.retain(|change| moved.contains(&change.id) && change.after.is_some());
            for violation in validity::check(start, own, &changes, &[])? {
                let feature = violation.feature.as_deref().and_then(|name| own.find(name));
                invalid.extend(feature.map(|own| own.id).filter(|&id| model.get(id).is_some()));
                reason.get_or_insert(violation.message);
            }
            needs_reopening = invalid.len() > known;
            if !needs_reopening {
                break;
            }
        }
        let (mut model, is_complete) = followed;
        let mut rejoined = model.clone();
        rejoined.rejoin(&|feature| view.model.get(feature.id).is_none());
        let is_same = |region| {
            Comparison::new(model.layers(), rejoined.layers(), Some(region))
                .disagreement()
                .is_none()
        };
        if Change::regions(&model.changes(&rejoined)).into_iter().all(is_same) {
            model = rejoined;
        }
        Ok(self.with_constraints(view, Followed { model, reason, is_complete, is_deferred: false }))
    }

    /// A view follows only if every constraint that its users added still holds.
    fn with_constraints(
        &self,
        view: &View,
        mut followed: Followed,
    ) -> Result<Followed, Box<Violation>> {
        let own = &followed.model;
        let holds = |name: &str| {
            let constraint = own.constraints.iter().find(|own| own.name == name);
            constraint.is_some_and(|constraint| constraint.is_kept(own))
        };
        let Some(broken) = view.model.constraints.iter().find(|old| !holds(&old.name)) else {
            return Ok(followed);
        };
        // What the constraint moves may be hidden.
        let mut solved = own.clone();
        if own.constraints.len() == view.model.constraints.len()
            && solved.settle(&[], &[]).is_ok()
            && self.solid.newly_unexplained(view, &solved).is_none()
        {
            followed.model = solved;
            return Ok(followed);
        }
        let name = &view.spec.name;
        let message =
            format!("view {name} cannot keep its constraint {}", broken.text(&view.model));
        let advice = format!("first change or remove {} in view {name}", broken.name);
        Err(Violation::new(Kind::Conflict, message).advise(advice).into())
    }
}

/// The first thing that `after` has lost and the view protects.
pub fn protected_loss(view: &View, after: &Model) -> Option<Violation> {
    if view.spec.protects.is_empty() {
        return None;
    }
    let losses = Loss::all(&view.model, after);
    let loss = losses
        .iter()
        .find(|loss| view.spec.protects.iter().any(|own| own == loss.kind.plural()))?;
    let (name, what) = (&view.spec.name, loss.kind.plural());
    let message = format!("view {name} protects its {what}, and would lose {}", loss.subject);
    let together = loss.kind == LossKind::Pattern && loss.copy.is_some();
    let advice = match together {
        true => "pass { all_copies = true } to change all the copies together".into(),
        false => format!("make the edit in view {name}"),
    };
    Some(Violation::new(Kind::Conflict, message).advise(advice))
}

/// The refusal of an edit that a view cannot follow, which their priorities decide.
pub fn refusal(failure: Violation, view: &View, draft: &SolvedEdit) -> Refusal {
    let (kind, last_word) = match view.spec.priority > draft.priority {
        true => (Kind::Blocked, "it has the higher priority, so the edit is cancelled"),
        false => (Kind::Conflict, "pass { discard = true } to make the edit and discard that view"),
    };
    let edited = draft.edited.first().and_then(|&id| draft.model.get(id));
    let feature = edited.map(|feature| feature.name.to_string());
    let advice = format!("{}\n{last_word}", failure.advice.as_deref().unwrap_or_default());
    Violation { kind, cause: feature.clone(), feature, ..failure }.advise(advice.trim()).into()
}

impl State {
    /// Makes the draft's model the view's, and the solid that it describes the product's.
    pub fn adopt(&mut self, draft: &SolvedEdit, reshaped: bool) -> Result<(), Refusal> {
        let view = &self.views[draft.view];
        if view.consistent && (reshaped || self.material().is_copy_of(view.model.layers())) {
            if self.material().as_solid().is_some() {
                let (material, face_ids) = (self.material().clone(), self.face_ids.clone());
                self.given =
                    Some(Rc::new(GivenSolid { material, face_ids, model: view.model.clone() }));
            }
            self.remainder = None;
            match self.given_by(&draft.model) {
                Some(given) => {
                    self.set_material(given.material.clone());
                    self.face_ids = given.face_ids.clone();
                }
                None => self.set_material(draft.model.layers().clone()),
            }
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
        let whole = solid_of_another_view(self, draft, &changes)?;
        next.adopt(draft, !changes.is_empty() && whole.is_none())?;
        if let Some(material) = whole {
            next.set_material(material);
            next.remainder = None;
        }
        let material = next.material().clone();
        let regions = Change::regions(&changes);
        let solid = SolidChange { before: self.material(), after: &material, regions };
        let edit = EditToFollow {
            models: [from, &draft.model],
            changes: &changes,
            solid,
            defers_reopens: options.defers_reopens,
        };
        let mut reports = Vec::new();
        // The highest priority goes first: if it blocks the edit, no other needs asking.
        let mut others: Vec<_> =
            self.views.iter().enumerate().filter(|(index, _)| *index != draft.view).collect();
        others.order_by(|a, b| b.1.spec.priority.total_cmp(&a.1.spec.priority));
        for (index, view) in others {
            let mut report = ViewReport { view: view.spec.name.clone(), ..ViewReport::default() };
            let own = &mut next.views[index];
            if edit.solid.outdates(view, &changes) {
                let followed = edit.by(view)?.and_then(|followed| {
                    // Changing all copies may yet give back what is lost so far.
                    let loss =
                        protected_loss(view, &followed.model).filter(|_| !options.all_copies);
                    loss.map_or(Ok(followed), |loss| Err(loss.into()))
                });
                match followed {
                    Ok(Followed { model, reason, is_complete, is_deferred }) => {
                        report.is_deferred = is_deferred;
                        report.reason = reason.or_else(|| Loss::reason(&view.model, &model));
                        report.outcome = match report.reason {
                            Some(_) => ViewOutcome::Reopened,
                            None => ViewOutcome::Propagated,
                        };
                        own.model = model;
                        own.consistent &= is_complete;
                    }
                    Err(failure) if options.discard && view.spec.priority <= draft.priority => {
                        report.outcome = ViewOutcome::Discarded;
                        report.reason = Some(failure.message);
                    }
                    Err(failure) => return Err(refusal(*failure, view, draft)),
                }
            }
            own.recognised |= own.model.is_empty() || view.model.is_empty();
            if !view.consistent && !changes.is_empty() && report.outcome != ViewOutcome::Discarded {
                own.consistent = edit.solid.explains_all(view, &own.model);
            }
            reports.push(report);
        }
        next.views.retain(|view| {
            !reports.iter().any(|r| r.view == view.spec.name && r.outcome == ViewOutcome::Discarded)
        });
        Ok((next, reports))
    }
}
