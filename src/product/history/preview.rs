//! Dragging: edits that gather beside the product, previewed at every step, until they are applied.
//!
//! Starting to drag a feature compiles the drag: all that has gathered before is solved once and
//! kept. A step then solves only what lies downstream of the feature, and checks only the cells
//! that it sweeps. The product itself does not change before `apply_drags`.

use std::rc::Rc;

use crate::feature::{Feature, FeatureId, Fields, Refusal, Violation};
use crate::product::edits::explain;
use crate::product::edits::{Edit, Options, SolvedEdit, validate};
use crate::product::report::{Report, ViewOutcome, ViewReport};
use crate::product::state::State;

/// The fields that drags have given one feature.
#[derive(Clone)]
pub struct Dragged {
    pub view: String,
    pub id: FeatureId,
    pub fields: Fields,
}

impl Dragged {
    pub fn edit(&self) -> Edit {
        Edit::Set(self.id, self.fields.clone())
    }
}

/// How far a step looks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// For a mouse that will not wait while another view is reopened.
    OwnView,
    /// Other views are refitted, and a reopen is left for later where it is all but sure to succeed.
    Refits,
    AllViews,
}

/// What applying the drags would do.
pub struct Preview {
    /// The product as it would be. If that is invalid, only the dragged view differs.
    pub state: State,
    pub report: Report,
    pub violations: Vec<Violation>,
    pub reach: Reach,
    /// What it takes to make the reopens that were left, if any were.
    rest: Option<(Rigid, State, Dragged)>,
}

impl Preview {
    /// The same preview with the reopens that it left, if it left any.
    pub fn completed(&self) -> Option<Result<Self, Refusal>> {
        let (rigid, start, last) = self.rest.as_ref()?;
        Some(rigid.step(start, last, Reach::AllViews))
    }

    /// The features of a view that differ from those in `before`, as they would be.
    pub fn moved(&self, before: &State, view: &str) -> Vec<Rc<Feature>> {
        let (Ok(old), Ok(new)) = (before.view(view), self.state.view(view)) else {
            return Vec::new();
        };
        old.model.changes(&new.model).into_iter().filter_map(|change| change.after).collect()
    }
}

/// The part of the gathered edits that the last one cannot move.
#[derive(Clone)]
pub struct Rigid {
    /// The product after the drags in other views, and how its views took them.
    pub state: State,
    pub outcomes: Vec<ViewReport>,
    /// The drags of other features in the same view.
    pub draft: Result<Option<SolvedEdit>, Refusal>,
}

/// All the drags since the last apply.
#[derive(Clone, Default)]
pub struct Gathered {
    pub edits: Vec<Dragged>,
    /// Compiled for the last of the edits, at a revision of the product.
    pub rigid: Option<(u64, Rigid)>,
    pub preview: Option<Rc<Preview>>,
}

impl Rigid {
    pub fn compile(start: State, earlier: &[Dragged], view: &str) -> Result<Self, Refusal> {
        let split = earlier.iter().rposition(|edit| edit.view != view).map_or(0, |last| last + 1);
        let mut state = start;
        let mut outcomes = Vec::new();
        for run in earlier[..split].chunk_by(|a, b| a.view == b.view) {
            let edits: Vec<_> = run.iter().map(Dragged::edit).collect();
            let attempt = state.attempt(&run[0].view, &edits, Options::default());
            let (next, report) = attempt.map_err(|refusal| {
                let advice = format!("first apply or dismiss the drag in view {}", run[0].view);
                refusal.first().clone().advise(advice)
            })?;
            state = next;
            outcomes.extend(report.views);
        }
        let draft = earlier[split..].iter().try_fold(None, |draft, edit| {
            state.draft(view, draft.as_ref(), &edit.edit(), Options::default(), true).map(Some)
        });
        Ok(Self { state, outcomes, draft })
    }

    pub fn step(&self, start: &State, last: &Dragged, reach: Reach) -> Result<Preview, Refusal> {
        let options = Options { defers_reopens: reach == Reach::Refits, ..Options::default() };
        let index = self.state.index_of(&last.view)?;
        let mut state = self.state.clone();
        let mut outcomes = self.outcomes.clone();
        let mut judge = || {
            let waiting = self.draft.as_ref().map_err(Refusal::clone)?.as_ref();
            waiting.iter().for_each(|draft| state.views[index].model = draft.model.clone());
            let mut draft = self.state.draft(&last.view, waiting, &last.edit(), options, true)?;
            state.views[index].model = draft.model.clone();
            let view = &self.state.views[index];
            validate(view, &mut draft, options).map_err(|no| explain(no, view, &draft, true))?;
            if reach != Reach::OwnView {
                let (next, reports) = self.state.follow(&draft, options)?;
                state = next;
                outcomes.extend(reports);
            }
            Ok(())
        };
        let violations =
            judge().map_or_else(|no: Refusal| no.violations().to_vec(), |()| Vec::new());
        crate::interrupt::check()?;
        let view = last.view.clone();
        let outcome = ViewOutcome::Edited;
        outcomes.push(ViewReport { view, outcome, ..ViewReport::default() });
        let is_deferred = outcomes.iter().any(|view| view.is_deferred);
        let rest = is_deferred.then(|| (self.clone(), start.clone(), last.clone()));
        Ok(Preview { report: start.report(&state, &outcomes), state, violations, reach, rest })
    }
}
