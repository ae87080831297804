//! What is being worked on in the window, and its selection and drags.

use std::cell::OnceCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::addition::Addition;
use super::assembly::{self, Assembled};
use super::command::Statement;
use super::picks::Picks;
use crate::brep::Brep;
use crate::feature::{
    Feature, FeatureId, Field, Fields, Formula, Model, Refusal, Source, Violation,
};
use crate::picture::NodeSubject;
use crate::product::{Dragged, Options, Preview, Product, Reach, State};
use crate::script::api::window::{Desk, Exhibit, Pick};

/// If a step takes longer, the other views follow only once the mouse rests for `REST`.
const SLOW: Duration = Duration::from_millis(50);
const REST: Duration = Duration::from_millis(250);

#[derive(Clone, PartialEq)]
pub struct Selection {
    pub view: String,
    pub subject: NodeSubject,
}

/// A refused edit that a yes would let through.
pub struct Question {
    /// Without one, the edit is an Apply.
    pub command: Option<Statement>,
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
    pub picks: Picks,
    /// The feature whose sizes are being entered, before it is added.
    pub addition: Option<Addition>,
    /// What runs after the next frame, which says so, since it may take long.
    pub queued: Option<Statement>,
    pub question: Option<Question>,
    /// The file that it was read from or saved to, and its revision then.
    pub file: Option<PathBuf>,
    pub saved: u64,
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
    solid: OnceCell<Option<Arc<Brep>>>,
    /// Formulas as they were typed, by feature and parameter. The model keeps only their meaning.
    typed: FxHashMap<(FeatureId, String), String>,
    slow: bool,
    stepped: Instant,
}

impl Work {
    pub fn new(exhibit: Exhibit, desk: Desk) -> Self {
        let Exhibit { product, assembly, file, .. } = exhibit;
        Self {
            file,
            saved: assembly.as_ref().map_or(product.revision(), |whole| whole.revision()),
            picks: Picks::default(),
            addition: None,
            queued: None,
            solid: OnceCell::new(),
            typed: FxHashMap::default(),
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
        let mut fresh = Self::new(exhibit, desk);
        if fresh.file.is_none() && fresh.is_same_as(self) {
            fresh.file = self.file.take();
            fresh.saved = self.saved;
        }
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

    fn is_same_as(&self, other: &Self) -> bool {
        match (&self.assembled, &other.assembled) {
            (Some(own), Some(theirs)) => Rc::ptr_eq(&own.assembly, &theirs.assembly),
            _ => Rc::ptr_eq(&self.product, &other.product),
        }
    }

    /// That of the assembly, or else of the part.
    pub fn whole_revision(&self) -> u64 {
        self.assembled.as_ref().map_or(self.product.revision(), |whole| whole.assembly.revision())
    }

    /// The part's solid. Faces that a file has split, such as the halves of a hole, are one in it.
    pub fn solid(&self) -> Option<&Arc<Brep>> {
        let merged =
            || Some(Arc::new(Brep::new(self.state.boundary().ok()?.shell.clone()).merged()));
        self.solid.get_or_init(merged).as_ref()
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
            self.solid = OnceCell::new();
            self.picks = Picks::default();
            self.addition = None;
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

    /// Whether there is a part to work on, which in an assembly takes a selection.
    pub fn has_part(&self) -> bool {
        self.assembled.is_none() || !self.product.name.is_empty()
    }

    /// The selected feature or else component, with its pane.
    pub fn chosen(&self) -> Option<(String, NodeSubject)> {
        let member = self.assembled.as_ref().and_then(|assembled| assembled.selected.clone());
        let own = self.selection.clone().map(|selection| (selection.view, selection.subject));
        let chosen = own.or(member.map(|member| (assembly::PANE.into(), member)));
        chosen.filter(|it| matches!(it.1, NodeSubject::Feature(_) | NodeSubject::Component(_)))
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

    pub fn selected(&mut self) -> Option<Pick> {
        self.refresh();
        self.feature().map(|(view, feature)| (self.product.clone(), view.into(), feature.id))
    }

    pub fn select_feature(&mut self, feature: Option<Pick>) {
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
        for (name, field) in &step.fields {
            if let Field::Text(text) = field {
                self.typed.insert((step.id, name.clone()), text.clone());
            }
        }
        // What was measured is about to move.
        self.picks = Picks::default();
        let start = Instant::now();
        self.slow &= self.stepped.elapsed() < REST;
        let reach = if self.slow { Reach::OwnView } else { Reach::AllViews };
        self.notice = self.product.drag(step, reach).err().map(|refusal| refusal.to_string());
        self.slow |= start.elapsed() > SLOW;
        self.stepped = Instant::now();
        self.touch();
        self.refresh();
    }

    /// What a parameter's field shows: its formula as it was typed, or else its value.
    pub fn entry_text(&self, model: &Model, feature: &Feature, param: usize) -> String {
        let name = &feature.class.params[param].name;
        let dragged = self.product.dragged().into_iter().filter(|edit| edit.id == feature.id);
        let pending = dragged.flat_map(|edit| edit.fields).rfind(|field| field.0 == *name);
        match (pending, &feature.sources[param]) {
            // It may be wrong, and then the model does not have it.
            (Some((_, Field::Text(text))), _) => text,
            (Some((_, Field::Number(value))), _) => crate::feature::number(value),
            (_, Source::Formula(formula)) => {
                let text = formula.text(model);
                let means_the_same = |typed: &&String| {
                    Formula::parse(typed, model, Some(feature))
                        .is_ok_and(|it| it.text(model) == text)
                };
                let typed = self.typed.get(&(feature.id, name.clone())).filter(means_the_same);
                typed.cloned().unwrap_or(text)
            }
            _ if feature.has_value(param) => feature.class.shown(param, feature.pose.values[param]),
            _ => String::new(),
        }
    }
}
