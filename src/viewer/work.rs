//! What is being worked on in the window, and all that the window can do to it.

use std::rc::Rc;
use std::time::{Duration, Instant};

use super::assembly::{self, Assembled};
use crate::feature::{Feature, FeatureId, Fields, Model, Refusal, Violation};
use crate::picture::NodeSubject;
use crate::product::{Dragged, Options, Preview, Product, Reach, State};
use crate::script::api::model::questions;
use crate::script::api::window::{Desk, Exhibit, Pick};

/// If a step takes longer, the other views follow only once the mouse rests for `REST`.
const SLOW: Duration = Duration::from_millis(50);
const REST: Duration = Duration::from_millis(250);

#[derive(Clone, PartialEq)]
pub struct Selection {
    pub view: String,
    pub subject: NodeSubject,
}

/// A refused Apply that a yes would let through.
pub struct Question {
    pub refusal: Refusal,
    /// What is yet to be asked, the present question first, each with the options for a yes.
    pub open: Vec<(&'static str, Options)>,
}

pub struct Work {
    pub desk: Desk,
    pub assembled: Option<Assembled>,
    /// In an assembly, the part that was selected last.
    pub product: Rc<Product>,
    /// Whether that has become another part since the last frame.
    pub turned: bool,
    pub state: State,
    pub preview: Option<Rc<Preview>>,
    pub selection: Option<Selection>,
    pub question: Option<Question>,
    /// Why the last thing that was asked for did not happen.
    pub notice: Option<String>,
    /// The error of the script that is being followed.
    pub fault: Option<String>,
    /// The Lua for what was done last, and the lines that are yet to be printed.
    pub line: String,
    pub unprinted: Vec<String>,
    /// One counts changes of the solid and its views, the other changes of anything.
    pub generation: u64,
    pub version: u64,
    revision: Option<u64>,
    slow: bool,
    stepped: Instant,
}

impl Work {
    pub fn new(exhibit: Exhibit, desk: Desk) -> Self {
        let Exhibit { product, assembly, .. } = exhibit;
        Self {
            desk,
            assembled: assembly.map(Assembled::new),
            turned: false,
            state: product.state(),
            product,
            preview: None,
            selection: None,
            question: None,
            notice: None,
            fault: None,
            line: String::new(),
            unprinted: Vec::new(),
            generation: 0,
            version: 0,
            revision: None,
            slow: false,
            stepped: Instant::now(),
        }
    }

    /// Turns to something else. A feature stays selected if one there has its name.
    pub fn replace(&mut self, exhibit: Exhibit, desk: Desk) {
        let fresh = Self::new(exhibit, desk);
        let selection = self.feature().and_then(|(view, feature)| {
            let namesake = fresh.state.view(view).ok()?.model.find(&feature.name)?;
            Some(Selection { view: view.into(), subject: NodeSubject::Feature(namesake.id) })
        });
        let unprinted = std::mem::take(&mut self.unprinted);
        *self = Self {
            selection,
            unprinted,
            generation: self.generation,
            version: self.version,
            ..fresh
        };
    }

    pub fn title(&self) -> &str {
        self.assembled.as_ref().map_or(&self.product.name, |assembled| &assembled.assembly.name)
    }

    /// The assembly, if `pane` is its pane.
    pub fn assembly_in(&self, pane: &str) -> Option<&Assembled> {
        self.assembled.as_ref().filter(|_| pane == assembly::PANE)
    }

    /// Makes everything be drawn afresh.
    pub fn renew(&mut self) {
        self.generation += 1;
        self.touch();
    }

    fn turn_to(&mut self, part: Rc<Product>) {
        if !Rc::ptr_eq(&part, &self.product) {
            self.product = part;
            self.revision = None;
            self.selection = None;
            self.turned = true;
        }
    }

    pub fn touch(&mut self) {
        self.version += 1;
    }

    /// Catches up with the product, whoever has changed it.
    pub fn refresh(&mut self) {
        if self.assembled.as_mut().is_some_and(Assembled::refresh) {
            self.renew();
        }
        let revision = Some(self.product.revision());
        if std::mem::replace(&mut self.revision, revision) != revision {
            self.state = self.product.state();
            self.question = None;
            self.notice = None;
            self.renew();
            if self.selected_features().is_empty() {
                self.selection = None;
            }
        }
        let reach = if self.stepped.elapsed() > REST { Reach::AllViews } else { Reach::OwnView };
        let preview = self.product.preview(reach).unwrap_or_else(|refusal| {
            self.notice = Some(format!("the drags were dismissed: {refusal}"));
            self.product.dismiss_drags();
            None
        });
        if preview.as_ref().map(Rc::as_ptr) != self.preview.as_ref().map(Rc::as_ptr) {
            self.preview = preview;
            self.touch();
        }
    }

    /// A view's model as the drags so far leave it.
    pub fn model(&self, view: &str) -> Option<&Model> {
        let previewed = self.preview.as_ref().and_then(|preview| preview.state.view(view).ok());
        Some(&previewed.or(self.state.view(view).ok())?.model)
    }

    pub fn violations(&self) -> &[Violation] {
        self.preview.as_ref().map_or(&[], |preview| &preview.violations)
    }

    /// Whether a feature suffers or causes one of the preview's violations.
    pub fn blames(&self, view: &str, feature: &Feature) -> bool {
        let named = |name: &Option<String>| name.as_deref() == Some(&*feature.name);
        self.violations()
            .iter()
            .any(|violation| named(&violation.feature) || named(&violation.cause))
            && self.product.dragged().last().is_some_and(|last| last.view == view)
    }

    /// The selected feature as it would be, and its view.
    pub fn feature(&self) -> Option<(&str, &Rc<Feature>)> {
        let Selection { view, subject: NodeSubject::Feature(id) } = self.selection.as_ref()? else {
            return None;
        };
        Some((view, self.model(view)?.get(*id)?))
    }

    /// The selected feature, or those of the selected constraint.
    pub fn selected_features(&self) -> Vec<FeatureId> {
        let Some(Selection { view, subject }) = &self.selection else { return Vec::new() };
        let Ok(model) = self.state.view(view).map(|view| &view.model) else { return Vec::new() };
        match subject {
            NodeSubject::Feature(id) => model.get(*id).iter().map(|feature| feature.id).collect(),
            NodeSubject::Constraint(name) => {
                let named = model.constraints.iter().filter(|constraint| constraint.name == *name);
                named.flat_map(|constraint| constraint.features()).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn is_selected(&self, view: &str, subject: &NodeSubject) -> bool {
        if let Some(assembled) = self.assembly_in(view) {
            return assembled.selected.as_ref() == Some(subject);
        }
        self.selection.as_ref().is_some_and(|it| it.view == view && it.subject == *subject)
    }

    pub fn select(&mut self, view: &str, subject: Option<NodeSubject>) {
        if let Some(assembled) = self.assembled.as_mut().filter(|_| view == assembly::PANE) {
            assembled.selected = subject;
            self.selection = None;
            assembled.part().into_iter().for_each(|part| self.turn_to(part));
        } else {
            self.selection = subject.map(|subject| Selection { view: view.into(), subject });
        }
        self.touch();
    }

    pub fn picked(&mut self) -> Option<Pick> {
        self.refresh();
        self.feature().map(|(view, feature)| (self.product.clone(), view.into(), feature.id))
    }

    pub fn pick(&mut self, feature: Option<Pick>) {
        if let Some((part, ..)) = &feature
            && self.assembled.as_ref().is_some_and(|assembled| assembled.holds(part))
        {
            self.turn_to(part.clone());
        }
        match feature.filter(|pick| Rc::ptr_eq(&pick.0, &self.product)) {
            Some((_, view, id)) => self.select(&view, Some(NodeSubject::Feature(id))),
            None => self.select("", None),
        }
    }

    /// One step of a drag of the selected feature, or a value typed for it.
    pub fn step(&mut self, fields: Fields) {
        let Some((view, feature)) = self.feature() else { return };
        let step = Dragged { view: view.into(), id: feature.id, fields };
        let start = Instant::now();
        self.slow &= self.stepped.elapsed() < REST;
        let reach = if self.slow { Reach::OwnView } else { Reach::AllViews };
        self.notice = self.product.drag(step, reach).err().map(|refusal| refusal.to_string());
        self.slow |= start.elapsed() > SLOW;
        self.stepped = Instant::now();
        self.touch();
        self.refresh();
    }

    /// Prints the Lua for something that was done, or shows why it was not.
    fn conclude(&mut self, result: Result<String, impl ToString>) {
        self.refresh();
        self.notice = result.as_ref().err().map(ToString::to_string);
        if let Some(line) = result.ok().filter(|line| !line.is_empty()) {
            self.unprinted.push(line.clone());
            self.line = line;
        }
        self.touch();
    }

    /// Goes on to the next question after a no, if there is one.
    pub fn decline(&mut self) {
        self.question.iter_mut().for_each(|question| _ = question.open.remove(0));
        self.question.take_if(|question| question.open.is_empty());
    }

    /// Applies the drags. If a question is open, that is a yes.
    pub fn apply(&mut self) {
        let asking = Options { refuse_losses: true, ..Options::default() };
        let options = self.question.as_ref().map_or(asking, |question| question.open[0].1);
        let result = self.desk.apply(&self.product, options);
        let asked = result.as_ref().err().and_then(|refusal| {
            let open = questions(refusal, options);
            (!open.is_empty()).then(|| Question { refusal: refusal.clone(), open })
        });
        self.conclude(result.map_err(|refusal| format!("not applied: {refusal}")));
        if asked.is_some() {
            self.notice = None;
        }
        self.question = asked;
    }

    pub fn dismiss(&mut self) {
        self.product.dismiss_drags();
        self.conclude(Ok::<_, String>(String::new()));
    }

    /// Undo takes back the drags first, since they came last.
    pub fn travel(&mut self, forwards: bool) {
        if !forwards && !self.product.dragged().is_empty() {
            return self.dismiss();
        }
        let (word, went) =
            if forwards { ("redo", self.product.redo()) } else { ("undo", self.product.undo()) };
        let line = match (went, self.desk.name(&self.product)) {
            (Ok(true), Ok(name)) => Ok(format!("{name}:{word}()")),
            (Ok(false), _) => Err(format!("there is nothing to {word}")),
            (Err(refusal), _) => Err(refusal.to_string()),
            (_, Err(failure)) => Err(failure.to_string()),
        };
        self.conclude(line);
    }

    pub fn open(&mut self, view: &str) {
        self.conclude(self.desk.open(&self.product, view));
    }
}
