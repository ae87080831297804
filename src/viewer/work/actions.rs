//! What the buttons and menus do to the work.

use std::path::Path;
use std::rc::Rc;

use super::addition::Addition;
use super::assembly::last_changed;
use super::command::{Statement, cautious};
use super::current::{Question, Work};
use super::picks::{PickedItem, Picks, SolidItem};
use crate::feature::{Class, FeatureId, Field, Refusal};
use crate::picture::NodeSubject;
use crate::product::assembly::Content;
use crate::product::{Dependants, Options, Way};
use crate::script::Failure;
use crate::script::api::model::questions;

type Written<T> = Result<T, Failure>;

fn quoted(path: &Path) -> String {
    format!("{:?}", path.to_string_lossy())
}

impl Work {
    /// Prints the Lua for something that was done, or shows why it was not.
    fn conclude(&mut self, result: Result<String, String>) {
        self.refresh();
        self.notice = result.as_ref().err().cloned();
        if let Some(line) = result.ok().filter(|line| !line.is_empty()) {
            self.unprinted.push(line.clone());
            self.line = line;
        }
        self.touch();
    }

    /// Puts the questions that a refusal raises in place of its notice.
    fn ask(&mut self, refusal: Option<Refusal>, tried: Options, command: Option<Statement>) {
        let question =
            refusal.map(|refusal| Question { open: questions(&refusal, tried), refusal, command });
        self.question = question.filter(|question| !question.open.is_empty());
        self.notice.take_if(|_| self.question.is_some());
    }

    fn queue(&mut self, command: impl FnOnce(&Self) -> Written<Statement>) {
        match command(self) {
            Ok(command) => self.queued = Some(command),
            Err(failure) => self.notice = Some(failure.to_string()),
        }
        self.touch();
    }

    pub fn run_queued(&mut self) {
        let Some(command) = self.queued.take() else { return };
        let line = command.line();
        let before = self.state.clone();
        if let Err(failure) = self.desk.run(&line, command.options.is_some()) {
            self.conclude(Err(failure.message));
            return self.ask(failure.refusal, command.options.unwrap_or_default(), Some(command));
        }
        self.conclude(Ok(line));
        if command.saves.is_some() {
            self.file = command.saves;
            self.saved = self.whole_revision();
        }
        if let Some(view) = command.adds_to
            && let (Ok(old), Ok(new)) = (before.view(&view), self.state.view(&view))
        {
            let added = new.model.features().rfind(|it| old.model.get(it.id).is_none());
            self.select(&view, added.map(|feature| NodeSubject::Feature(feature.id)));
        }
    }

    /// What Enter does: it answers yes, adds the new feature, or applies the drags.
    pub fn confirm(&mut self) {
        match self.question.take() {
            Some(Question { command: Some(command), open, .. }) => {
                self.queue(|_| Ok(Statement { options: Some(open[0].1), ..command }));
            }
            Some(question) => self.apply(question.open[0].1),
            None => match self.addition.clone() {
                Some(addition) => self.add(&addition),
                None => self.apply(cautious()),
            },
        }
    }

    /// What Esc does: it takes back the nearest thing that is under way.
    pub fn cancel(&mut self) {
        if let Some(question) = &mut self.question {
            question.open.remove(0);
            self.question.take_if(|question| question.open.is_empty());
        } else if self.addition.take().is_none() {
            if self.preview.is_some() {
                self.product.dismiss_drags();
            } else {
                self.deselect("");
            }
        }
        self.conclude(Ok(String::new()));
    }

    fn apply(&mut self, options: Options) {
        let result = self.desk.apply(&self.product, options);
        self.conclude(result.clone().map_err(|refusal| format!("not applied: {refusal}")));
        self.ask(result.err(), options, None);
    }

    /// The assembly, or else the part.
    fn whole(&self) -> Content {
        match &self.assembled {
            Some(assembled) => Content::Compound(assembled.assembly.clone()),
            None => Content::Single(self.product.clone()),
        }
    }

    fn name_of(&self, content: &Content) -> Written<String> {
        match content {
            Content::Single(part) => self.desk.name(part),
            Content::Compound(assembly) => self.desk.assembly_name(assembly),
        }
    }

    pub fn can_travel(&self, way: Way) -> bool {
        matches!(way, Way::Back) && self.preview.is_some()
            || last_changed(self.whole(), way).is_some()
    }

    /// Undo takes back the drags first, since they came last.
    pub fn travel(&mut self, way: Way) {
        let word = if matches!(way, Way::Back) { "undo" } else { "redo" };
        if matches!(way, Way::Back) && !self.product.dragged().is_empty() {
            self.product.dismiss_drags();
            return self.conclude(Ok(String::new()));
        }
        self.queue(|work| {
            let nothing = || Failure::new(format!("there is nothing to {word}"));
            let (_, changed) = last_changed(work.whole(), way).ok_or_else(nothing)?;
            Ok(Statement::call(format!("{}:{word}", work.name_of(&changed)?), &[]))
        });
    }

    pub fn open_view(&mut self, view: &str) {
        self.queue(|work| {
            let function = format!("{}:open", work.desk.name(&work.product)?);
            Ok(Statement::call(function, &[format!("{view:?}")]))
        });
    }

    pub fn open_file(&mut self, path: &Path) {
        self.queue(|_| Ok(Statement::call("mm.show".into(), &[quoted(path)])));
    }

    /// A file would lack the drags that are on the screen.
    fn unless_pending(&self) -> Written<()> {
        let advice = "first apply or dismiss the pending drags";
        if self.product.dragged().is_empty() { Ok(()) } else { Err(Failure::new(advice)) }
    }

    pub fn save(&mut self, path: &Path) {
        self.queue(|work| {
            work.unless_pending()?;
            let function = format!("{}:save", work.name_of(&work.whole())?);
            Ok(Statement { saves: Some(path.into()), ..Statement::call(function, &[quoted(path)]) })
        });
    }

    /// Calls `export` or `render` of a view, or else of the whole.
    pub fn write(&mut self, view: Option<&str>, method: &str, path: &Path, camera: Option<String>) {
        self.queue(|work| {
            work.unless_pending()?;
            let subject = match view {
                Some(view) => work.desk.wording(&work.product, view)?.path,
                None => work.name_of(&work.whole())?,
            };
            let arguments = Vec::from_iter([quoted(path)].into_iter().chain(camera));
            Ok(Statement::call(format!("{subject}:{method}"), &arguments))
        });
    }

    pub fn set_variable(&mut self, name: &str, value: &str) {
        self.queue(|work| {
            let number = value.trim().parse::<f64>().ok().filter(|number| number.is_finite());
            let wrong = || Failure::new(format!("variable {name} takes a number, not {value:?}"));
            let arguments = [format!("{name:?}"), number.ok_or_else(wrong)?.to_string()];
            Ok(Statement::edit(format!("{}:variable", work.desk.name(&work.product)?), &arguments))
        });
    }

    pub fn remove(&mut self, view: &str, id: FeatureId, dependants: Option<Dependants>) {
        self.queue(|work| {
            let feature = work.desk.wording(&work.product, view)?.feature(id);
            let options = Some(Options { dependants, ..cautious() });
            Ok(Statement { options, ..Statement::call(format!("{feature}:remove"), &[]) })
        });
    }

    /// Starts to add a feature on what is picked. Its positions are multiples of `step`.
    pub fn start_adding(&mut self, class: &Rc<Class>, step: f64) {
        let view = self.picks.view().and_then(|view| self.state.view(view).ok());
        self.addition = view.and_then(|view| Addition::new(view, class, &self.picks, step));
        self.notice = None;
        self.touch();
    }

    fn add(&mut self, addition: &Addition) {
        self.queue(|work| {
            let wording = work.desk.wording(&work.product, &addition.view)?;
            let fields = wording.field(&Field::Table(Vec::new(), addition.fields()));
            let arguments = [format!("{:?}", addition.class.name), fields];
            let command = Statement::edit(format!("{}:add", wording.path), &arguments);
            Ok(Statement { adds_to: Some(addition.view.clone()), ..command })
        });
    }

    /// The picks as an expression. Edges are always in a list, where `edges` reads them as edges.
    fn picked_expression(&self) -> Written<String> {
        let mut items = Vec::new();
        for pick in &self.picks.items {
            let solid =
                || Written::Ok(format!("{}:brep():merged()", self.desk.name(&self.product)?));
            items.push(match (pick.field(), pick.item) {
                (Some(field), _) => self.desk.wording(&self.product, &pick.view)?.field(&field),
                (None, SolidItem::Face(face)) => format!("{}:faces()[{}]", solid()?, face + 1),
                (None, SolidItem::Edge(edge)) => format!("{}:edges()[{}]", solid()?, edge + 1),
            });
        }
        Ok(match &self.picks.items[..] {
            [] => "nil".into(),
            [PickedItem { item: SolidItem::Face(_), .. }] => items.concat(),
            _ => format!("{{ {} }}", items.join(", ")),
        })
    }

    /// Leaves nothing selected in a pane, nothing picked, and nothing being added.
    pub fn deselect(&mut self, pane: &str) {
        self.addition = None;
        self.select(pane, None);
        self.pick(None, false);
    }

    /// Picks a face, an edge or nothing. With `more`, that joins the picks so far, or leaves them.
    pub fn pick(&mut self, pick: Option<PickedItem>, more: bool) {
        let mut items = if more { self.picks.items.clone() } else { Vec::new() };
        if let Some(pick) = pick {
            let known = items.iter().position(|known| known.item == pick.item);
            match known {
                Some(index) => _ = items.remove(index),
                None => items.push(pick),
            }
        }
        let solid = items.first().and_then(|_| self.solid());
        self.picks = solid.map(|solid| Picks::new(items, solid)).unwrap_or_default();
        let line = self.picked_expression().and_then(|expression| {
            let is_news = self.desk.set_picked(&expression)? && !self.picks.items.is_empty();
            Ok(if is_news { format!("picked = {expression}") } else { String::new() })
        });
        self.conclude(line.map_err(|failure| failure.to_string()));
    }
}
