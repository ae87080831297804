//! Filing, accepting and rejecting change requests.

use std::rc::Rc;

use super::product::Product;
use crate::feature::{Kind, Refusal, Violation};
use crate::product::edits::{Dependants, Edit, Options, Request, Verdict};
use crate::product::report::Report;
use crate::product::state::State;

impl State {
    /// Records the decision of view `by`, and gives the request's view and edit.
    fn decide(
        &mut self,
        number: usize,
        by: &str,
        verdict: Verdict,
        remark: &str,
    ) -> Result<(String, Edit), Refusal> {
        self.view(by)?;
        let request = self.requests.get_mut(number.wrapping_sub(1)).map(Rc::make_mut);
        let request = request.ok_or_else(|| {
            Refusal::new(Kind::Reference, format!("there is no request {number}"))
        })?;
        if request.view == by && verdict == Verdict::Accepted {
            let violation = Violation::new(
                Kind::Permission,
                format!("view {by} cannot accept its own request"),
            );
            return Err(violation.advise("accept it in a view that may make the change").into());
        }
        let edit = request.edit.take().ok_or_else(|| {
            Refusal::new(
                Kind::Reference,
                format!("request {number} has been decided, or what it names is gone"),
            )
        })?;
        (request.verdict, request.answer) = (verdict, Some((by.into(), remark.into())));
        Ok((request.view.clone(), edit))
    }
}

impl Product {
    /// Files a request for an edit, which must at least be solvable in its view. Gives its number.
    pub fn request(
        &self,
        view: &str,
        edit: Edit,
        summary: String,
        reason: String,
    ) -> Result<usize, Refusal> {
        self.step(|state| {
            let open = state.view(view)?;
            edit.apply(
                open,
                &mut open.model.clone(),
                Options { dependants: Some(Dependants::Remove), ..Options::default() },
            )?;
            let number = state.requests.len() + 1;
            let request = Request {
                view: view.into(),
                edit: Some(edit),
                summary,
                reason,
                verdict: Verdict::Pending,
                answer: None,
            };
            state.requests.push(Rc::new(request));
            Ok((number, None))
        })
    }

    /// Makes a requested edit on the authority of view `by`, whose own permissions must cover what
    /// the edit does to it.
    pub fn accept(&self, number: usize, by: &str, options: Options) -> Result<Report, Refusal> {
        self.step(|state| {
            let (view, edit) = state.decide(number, by, Verdict::Accepted, "")?;
            let judge = state.view(by)?.clone();
            let mut draft = state.draft(&view, None, &edit, options, false)?;
            draft.priority = draft.priority.max(judge.spec.priority);
            let (next, report) = state.conclude(draft, options)?;
            judge.permit_all(&next.view(by)?.model)?;
            *state = next;
            Ok((report.clone(), Some(report)))
        })
    }

    pub fn reject(&self, number: usize, by: &str, remark: &str) -> Result<(), Refusal> {
        self.step(|state| state.decide(number, by, Verdict::Rejected, remark).map(|_| ((), None)))
    }
}
