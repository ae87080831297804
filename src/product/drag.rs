//! Dragging: edits that gather beside the product, previewed at every step, until they are applied.
//!
//! Starting to drag a feature compiles the drag: all that has gathered before is solved once and
//! kept. A step then solves only what lies downstream of the feature, and checks only the cells
//! that it sweeps. The product itself does not change before `apply_drags`.

use std::rc::Rc;

use super::edit::{Edit, Options};
use super::follow::{Draft, validate};
use super::history::Product;
use super::report::{Report, ViewOutcome, ViewReport};
use super::state::State;
use crate::feature::{Feature, FeatureId, Field, Fields, Kind, Model, Refusal, Violation};

/// The fields that drags have given one feature.
#[derive(Clone)]
pub struct Dragged {
    pub view: String,
    pub id: FeatureId,
    pub fields: Fields,
}

impl Dragged {
    fn edit(&self) -> Edit {
        Edit::Set(self.id, self.fields.clone())
    }
}

/// How far a step looks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// For a mouse that will not wait while another view is reopened.
    OwnView,
    AllViews,
}

/// What applying the drags would do.
pub struct Preview {
    /// The product as it would be. If that is invalid, only the dragged view differs.
    pub state: State,
    pub report: Report,
    pub violations: Vec<Violation>,
    pub reach: Reach,
}

impl Preview {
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
struct Rigid {
    /// The product after the drags in other views, and how its views took them.
    state: State,
    outcomes: Vec<ViewReport>,
    /// The drags of other features in the same view.
    draft: Result<Option<Draft>, Refusal>,
}

/// All the drags since the last apply.
#[derive(Clone, Default)]
pub(super) struct Gathered {
    edits: Vec<Dragged>,
    /// Compiled for the last of the edits, at a revision of the product.
    rigid: Option<(u64, Rigid)>,
    preview: Option<Rc<Preview>>,
}

impl Rigid {
    fn compile(start: State, earlier: &[Dragged], view: &str) -> Result<Self, Refusal> {
        let split = earlier.iter().rposition(|edit| edit.view != view).map_or(0, |last| last + 1);
        let (mut state, mut outcomes) = (start, Vec::new());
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

    fn step(&self, start: &State, last: &Dragged, reach: Reach) -> Result<Preview, Refusal> {
        let (options, index) = (Options::default(), self.state.index_of(&last.view)?);
        let (mut state, mut outcomes) = (self.state.clone(), self.outcomes.clone());
        let mut judge = || {
            let waiting = self.draft.as_ref().map_err(Refusal::clone)?.as_ref();
            waiting.iter().for_each(|draft| state.views[index].model = draft.model.clone());
            let mut draft = self.state.draft(&last.view, waiting, &last.edit(), options, true)?;
            state.views[index].model = draft.model.clone();
            validate(&self.state.views[index], &mut draft, options)?;
            if reach == Reach::AllViews {
                let (next, reports) = self.state.follow(&draft, options)?;
                state = next;
                outcomes.extend(reports);
            }
            Ok(())
        };
        let violations =
            judge().map_or_else(|no: Refusal| no.violations().to_vec(), |()| Vec::new());
        crate::interrupt::check()?;
        let (view, outcome) = (last.view.clone(), ViewOutcome::Edited);
        outcomes.push(ViewReport { view, outcome, ..ViewReport::default() });
        Ok(Preview { report: start.report(&state, &outcomes), state, violations, reach })
    }
}

/// Adds fields to those given before. One that is back at its value is no edit.
fn merge(given: &mut Fields, fields: Fields, feature: &Feature) {
    for (name, field) in fields {
        given.retain(|(known, _)| *known != name);
        let param = feature.class.param(&name).filter(|&param| feature.has_value(param));
        if param.is_none_or(|param| field != Field::Number(feature.pose.values[param])) {
            given.push((name, field));
        }
    }
}

impl Product {
    /// What has gathered, without the drags of features that other edits have taken away since.
    fn gathered(&self) -> Gathered {
        let (mut gathered, state) = (self.drags.borrow().clone(), self.state());
        if gathered.rigid.as_ref().is_some_and(|(revision, _)| *revision != self.revision()) {
            (gathered.rigid, gathered.preview) = (None, None);
            gathered.edits.retain(|edit| {
                state.view(&edit.view).is_ok_and(|view| view.model.get(edit.id).is_some())
            });
        }
        gathered
    }

    /// One step of a drag. An invalid position is no error: the preview says what is wrong.
    pub fn drag(&self, step: Dragged, reach: Reach) -> Result<Rc<Preview>, Refusal> {
        let _busy = self.begin()?;
        let (Gathered { mut edits, mut rigid, .. }, start) = (self.gathered(), self.state());
        let run = edits.iter().rev().take_while(|edit| edit.view == step.view);
        let back = run.map(|edit| edit.id).position(|id| id == step.id);
        let mut fields =
            back.map_or(Vec::new(), |back| edits.remove(edits.len() - 1 - back).fields);
        let rigid = match rigid.take().filter(|_| back == Some(0)) {
            Some((_, rigid)) => rigid,
            None => {
                edits.retain(|edit| !edit.fields.is_empty());
                Rigid::compile(start.clone(), &edits, &step.view)?
            }
        };
        let drafted = rigid.draft.iter().flatten().next().map(|draft| &draft.model);
        let model = drafted.unwrap_or(&rigid.state.view(&step.view)?.model);
        let feature = model.get(step.id).ok_or_else(|| {
            let message = format!("the drags so far replace this feature of view {}", step.view);
            Violation::new(Kind::Reference, message).advise("first apply or dismiss them")
        })?;
        merge(&mut fields, step.fields, feature);
        let last = Dragged { fields, ..step };
        let preview = Rc::new(rigid.step(&start, &last, reach)?);
        edits.push(last);
        let rigid = Some((self.revision(), rigid));
        self.drags.replace(Gathered { edits, rigid, preview: Some(preview.clone()) });
        Ok(preview)
    }

    /// The edits that wait to be applied, in order.
    pub fn dragged(&self) -> Vec<Dragged> {
        self.gathered().edits.into_iter().filter(|edit| !edit.fields.is_empty()).collect()
    }

    /// The preview of what has gathered, made anew if it is out of date or does not reach as far.
    pub fn preview(&self, reach: Reach) -> Result<Option<Rc<Preview>>, Refusal> {
        let Gathered { edits, preview, .. } = self.gathered();
        let enough = |preview: &Rc<Preview>| preview.reach == reach || reach == Reach::OwnView;
        match (edits.last(), preview.filter(enough)) {
            (None, _) => Ok(None),
            (_, Some(preview)) => Ok(Some(preview)),
            (Some(last), None) => self.drag(last.clone(), reach).map(Some),
        }
    }

    /// A view's model with what has gathered, which is where its handles are.
    pub fn dragged_model(&self, view: &str) -> Result<Model, Refusal> {
        let preview = self.preview(Reach::OwnView)?;
        let previewed = preview.and_then(|preview| preview.state.view(view).ok().cloned());
        Ok(previewed.map_or_else(|| self.state().view(view).cloned(), Ok)?.model)
    }

    /// Makes all that has gathered one edit. If that is refused, it stays gathered.
    pub fn apply_drags(&self, options: Options) -> Result<Report, Refusal> {
        let edits = self.dragged();
        let work = || {
            edits.iter().try_for_each(|edit| self.edit(&edit.view, &edit.edit(), options).map(drop))
        };
        let report = match edits.is_empty() {
            true => Report::default(),
            false => self.batch(options, work, &|_, _| None)?,
        };
        self.dismiss_drags();
        Ok(report)
    }

    pub fn dismiss_drags(&self) {
        self.drags.take();
    }
}
