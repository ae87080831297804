//! From one state to the next: an edit is drafted in its view, then concluded in all.

use super::edits::{Dependants, Edit, Options, SolvedEdit, validate};
use super::edits::{blame_field, explain};
use super::losses::Loss;
use super::propagation::{protected_loss, refusal};
use super::report::{Report, ViewOutcome, ViewReport};
use super::state::State;
use super::views::View;
use crate::feature::{Feature, FeatureId, Kind, Model, Refusal, carry_hidden_faces, validity};

/// A model after an edit, and the features that the edit gave values.
type Solved = (Model, Vec<FeatureId>);

/// Solves an edit without the view's recognised blends, and then sweeps those again. Until hidden faces
/// have followed an edit, it may leave a sliver on which no blend fits.
fn with_blends_last(
    view: &View,
    edited: FeatureId,
    solve: &dyn Fn(&View) -> Result<Solved, Refusal>,
) -> Option<Solved> {
    let mut sharp = view.clone();
    let mut lifted = Vec::new();
    for blend in view.model.features().rev().filter(|own| own.recognised && own.class.sweeps) {
        if blend.id != edited && sharp.model.is_unneeded(blend.id) {
            lifted.extend(sharp.model.take(blend.id));
        }
    }
    let ids: Vec<FeatureId> = lifted.iter().map(|blend| blend.id).collect();
    let (mut model, touched) = ids.first().and_then(|_| solve(&sharp).ok())?;
    lifted.iter().for_each(|blend| model.put(Feature::clone(blend)));
    model.settle(&ids, &[]).ok()?;
    Some((model, touched))
}

impl State {
    /// Solves an edit in its view, on top of any that wait there.
    pub(super) fn draft(
        &self,
        view: &str,
        waiting: Option<&SolvedEdit>,
        edit: &Edit,
        options: Options,
        bound: bool,
    ) -> Result<SolvedEdit, Refusal> {
        let index = self.index_of(view)?;
        let mut view = self.views[index].clone();
        let mut edited = Vec::new();
        if let Some(waiting) = waiting {
            (view.model, edited) = (waiting.model.clone(), waiting.edited.clone());
        }
        view.model.variables =
            waiting.map_or(&self.variables, |waiting| &waiting.model.variables).clone();
        let bound = bound && self.views.len() > 1;
        if bound {
            edit.permit(&view)?;
        }
        let solve = |view: &View| {
            let mut model = view.model.clone();
            let touched = edit.apply(view, &mut model, options)?;
            if bound && edit.is_indirect() && options.dependants != Some(Dependants::Keep) {
                view.permit_all(&model)?;
            }
            // A view that leaves something unexplained cannot tell which of its faces are hidden,
            // unless all that it leaves is later cuts.
            let knows_hidden_faces = view.consistent || view.spec.later_operations;
            if knows_hidden_faces && !matches!(edit, Edit::Add(..) | Edit::Remove(_)) {
                carry_hidden_faces(&view.model, &mut model, &touched)?;
            }
            Ok((model, touched))
        };
        let (model, touched) = solve(&view).or_else(|refusal: Refusal| match edit {
            Edit::Set(id, fields) => {
                let is_geometric = refusal.first().kind == Kind::Geometric;
                let retried = is_geometric.then(|| with_blends_last(&view, *id, &solve)).flatten();
                retried.ok_or_else(|| match view.model.get(*id) {
                    Some(feature) => blame_field(refusal, feature, fields),
                    None => refusal,
                })
            }
            _ => Err(refusal),
        })?;
        edited.extend(touched);
        Ok(SolvedEdit { view: index, model, edited, priority: view.spec.priority })
    }

    /// Validates a draft and makes all views follow it. Gives how each took it.
    pub(super) fn finish(
        &self,
        draft: SolvedEdit,
        options: Options,
    ) -> Result<(State, Vec<ViewReport>), Refusal> {
        let (mut next, mut reports) = self.propagate(draft.clone(), options)?;
        let name = &self.views[draft.view].spec.name;
        let others = || self.views.iter().filter(|view| view.spec.name != *name);
        if options.all_copies {
            for view in others() {
                if let Some(together) = next.copies_together(view, draft.priority)? {
                    let (later, more) = next.propagate(together, options)?;
                    next.view(name)?.permit_all(&later.view(name)?.model)?;
                    next = later;
                    // What had left its pattern is back, so that is no longer a reason for anything.
                    let reason = Loss::reason(&view.model, &next.view(&view.spec.name)?.model);
                    for report in reports.iter_mut().filter(|own| own.view == view.spec.name) {
                        report.outcome = if reason.is_some() {
                            ViewOutcome::Reopened
                        } else {
                            ViewOutcome::Propagated
                        };
                        report.reason = reason.clone();
                    }
                    reports.extend(more.into_iter().skip(1));
                }
            }
        }
        for view in others() {
            let Ok(View { model, .. }) = next.view(&view.spec.name) else { continue };
            if let Some(failure) = protected_loss(view, model) {
                return Err(refusal(failure, view, &draft));
            }
            if options.refuse_losses {
                Refusal::check(
                    Loss::all(&view.model, model)
                        .iter()
                        .map(|own| own.violation(&view.spec.name))
                        .collect(),
                )?;
            }
        }
        Ok((next, reports))
    }

    /// The edit that gives all the copies of a pattern the change of the one that has left it since
    /// `earlier`, if any has.
    fn copies_together(
        &self,
        earlier: &View,
        priority: f64,
    ) -> Result<Option<SolvedEdit>, Refusal> {
        let Ok(view) = self.index_of(&earlier.spec.name) else { return Ok(None) };
        let mut model = self.views[view].model.clone();
        let mut edited = Vec::new();
        for loss in Loss::all(&earlier.model, &model) {
            let copy = loss.copy.as_ref().and_then(|name| model.find(name)).cloned();
            if let Some((number, copy)) = loss.instance.zip(copy) {
                edited.extend(model.change_all_copies(
                    model.named(&loss.feature)?.id,
                    number,
                    &copy,
                )?);
            }
        }
        model.rejoin(&|_| false);
        Ok((!edited.is_empty()).then_some(SolvedEdit { view, model, edited, priority }))
    }

    fn propagate(
        &self,
        mut draft: SolvedEdit,
        options: Options,
    ) -> Result<(State, Vec<ViewReport>), Refusal> {
        let view = &self.views[draft.view];
        validity::check_traces(&view.model, &draft.model)?;
        if self.given_by(&draft.model).is_none() {
            validate(view, &mut draft, options)
                .map_err(|no| explain(no, view, &draft, options.in_a_hurry))?;
        }
        let (mut next, mut reports) = self.follow(&draft, options)?;
        for report in reports.iter().filter(|report| report.outcome == ViewOutcome::Propagated) {
            let name = &report.view;
            validity::check_traces(&self.view(name)?.model, &next.view(name)?.model)?;
        }
        next.views.iter_mut().for_each(|view| view.model.variables = draft.model.variables.clone());
        reports.insert(
            0,
            ViewReport {
                view: view.spec.name.clone(),
                outcome: ViewOutcome::Edited,
                ..ViewReport::default()
            },
        );
        Ok((next, reports))
    }

    /// The state after a draft, and the report of it.
    pub(super) fn conclude(
        &self,
        draft: SolvedEdit,
        options: Options,
    ) -> Result<(State, Report), Refusal> {
        let (next, reports) = self.finish(draft, options)?;
        let report = self.report(&next, &reports);
        Ok((next, report))
    }

    /// What differs in `next`, with the weightiest outcome that each view had on the way.
    pub(super) fn report(&self, next: &State, outcomes: &[ViewReport]) -> Report {
        let views = self.views.iter().map(|view| {
            let name = &view.spec.name;
            let weightiest = outcomes
                .iter()
                .filter(|report| report.view == *name)
                .max_by_key(|report| report.outcome);
            let after = next.view(name).map_or(&view.model, |view| &view.model);
            let report = ViewReport::new(
                name,
                weightiest.map_or(ViewOutcome::Unchanged, |r| r.outcome),
                &view.model,
                after,
            );
            let is_deferred = weightiest.is_some_and(|report| report.is_deferred);
            ViewReport {
                reason: weightiest.and_then(|report| report.reason.clone()),
                is_deferred,
                ..report
            }
        });
        Report { views: views.collect() }
    }

    /// The state after some edits in one view, with nothing committed: the core of a preview.
    pub fn attempt(
        &self,
        view: &str,
        edits: &[Edit],
        options: Options,
    ) -> Result<(State, Report), Refusal> {
        let mut draft = None;
        for edit in edits {
            draft = Some(self.draft(view, draft.as_ref(), edit, options, true)?);
        }
        draft.map_or_else(
            || Ok((self.clone(), self.report(self, &[]))),
            |draft| self.conclude(draft, options),
        )
    }
}
