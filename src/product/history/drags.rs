//! Starts, steps, applies and dismisses a product's drags.

use std::rc::Rc;

use super::preview::{Dragged, Gathered, Preview, Reach, Rigid};
use super::product::Product;
use crate::feature::{Feature, Field, Fields, Kind, Model, Refusal, Violation};
use crate::product::edits::Options;
use crate::product::report::Report;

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
        let mut gathered = self.drags.borrow().clone();
        let state = self.state();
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
        let Gathered { mut edits, mut rigid, .. } = self.gathered();
        let start = self.state();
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
