//! From one state to the next: an edit is drafted in its view, then concluded in all.

use super::edits::{Dependants, Edit, Options, SolvedEdit, validate};
use super::report::{Report, ViewOutcome, ViewReport};
use super::state::State;
use crate::feature::{Refusal, validity};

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
        let mut model = view.model.clone();
        edited.extend(edit.apply(&view, &mut model, options)?);
        if bound && edit.is_indirect() && options.dependants != Some(Dependants::Keep) {
            view.permit_all(&model)?;
        }
        Ok(SolvedEdit { view: index, model, edited, priority: view.spec.priority })
    }

    pub(super) fn finish(
        &self,
        mut draft: SolvedEdit,
        options: Options,
    ) -> Result<(State, Vec<ViewReport>), Refusal> {
        let view = &self.views[draft.view];
        validity::check_traces(&view.model, &draft.model)?;
        validate(view, &mut draft, options)?;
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

    /// Validates a draft and makes all views follow it.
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
            ViewReport { reason: weightiest.and_then(|report| report.reason.clone()), ..report }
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
