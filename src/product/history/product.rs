//! A product through time: edits, batches, undo and redo.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::preview::Gathered;
use super::timeline::{Timeline, Way};
use crate::feature::{Class, FeatureId, Kind, Refusal, Violation, check_name};
use crate::product::edits::{Edit, Options, SolvedEdit};
use crate::product::report::{Report, ViewReport};
use crate::product::state::State;
use crate::product::views::{View, ViewSpec};

/// Edits that wait to be checked together.
struct Batch {
    options: Options,
    /// The state that the waiting edits started from, and those edits.
    waiting: Option<(State, SolvedEdit)>,
    /// How the other views took the edits that have been concluded.
    reports: Vec<ViewReport>,
}

/// Lua's rules and strategies run in the middle of edits and may read the product, so it is shared
/// and is never borrowed while they do.
#[derive(Default)]
pub struct Product {
    pub name: String,
    state: RefCell<State>,
    /// Earlier states, and undone ones, each with the step count at which it was left.
    timeline: RefCell<Timeline<(State, u64)>>,
    steps: Cell<u64>,
    /// The classes defined while it has existed, each with the step count at that time. A class
    /// belongs to no product, so undo cannot take its definition back: an earlier state is brought
    /// up to date when it is returned to.
    definitions: RefCell<Vec<(Rc<Class>, u64)>>,
    batch: RefCell<Option<Batch>>,
    report: RefCell<Report>,
    busy: Cell<bool>,
    pub drags: RefCell<Gathered>,
}

/// A product as it would be with a class's new definition.
pub struct Redefinition {
    class: Rc<Class>,
    /// Absent if it has no instance of the class.
    outcome: Option<(State, Report)>,
}

/// Marks the product as in the middle of an edit, however that ends.
pub struct Busy<'a>(&'a Cell<bool>);

impl Drop for Busy<'_> {
    fn drop(&mut self) {
        self.0.set(false);
    }
}

impl Product {
    pub fn new(name: &str, state: State) -> Rc<Self> {
        Rc::new(Self { name: name.into(), state: RefCell::new(state), ..Self::default() })
    }

    /// The product as it is now. It stays so, whatever edits follow.
    pub fn state(&self) -> State {
        self.state.borrow().clone()
    }

    /// A number that changes whenever the state does.
    pub fn revision(&self) -> u64 {
        self.steps.get()
    }

    /// The report of the last edit; an empty one after undo or redo.
    pub fn report(&self) -> Report {
        self.report.borrow().clone()
    }

    pub fn begin(&self) -> Result<Busy<'_>, Refusal> {
        crate::interrupt::check()?;
        if self.busy.replace(true) {
            return Err(Refusal::new(
                Kind::Script,
                "a rule, criterion or strategy cannot edit the product that it is called for",
            ));
        }
        Ok(Busy(&self.busy))
    }

    fn tick(&self) -> u64 {
        self.steps.replace(self.steps.get() + 1)
    }

    /// Concludes the edits that wait in a batch, so that something else can happen.
    fn flush(&self) -> Result<(), Refusal> {
        let waiting = self
            .batch
            .borrow()
            .as_ref()
            .and_then(|batch| Some((batch.waiting.clone()?, batch.options)));
        let Some(((start, draft), options)) = waiting else { return Ok(()) };
        let (next, reports) = start.finish(draft, options)?;
        self.state.replace(next);
        if let Some(batch) = &mut *self.batch.borrow_mut() {
            batch.waiting = None;
            batch.reports.extend(reports);
        }
        Ok(())
    }

    /// Changes the state as one step of history, unless `change` fails.
    pub fn step<T>(
        &self,
        change: impl FnOnce(&mut State) -> Result<(T, Option<Report>), Refusal>,
    ) -> Result<T, Refusal> {
        let _busy = self.begin()?;
        self.flush()?;
        let mut state = self.state();
        let (result, report) = change(&mut state)?;
        let before = self.state.replace(state);
        let step = self.tick();
        match &mut *self.batch.borrow_mut() {
            Some(batch) => {
                batch.reports.extend(report.iter().flat_map(|report| report.views.clone()))
            }
            None => self.timeline.borrow_mut().remember((before, step)),
        }
        if let Some(report) = report {
            self.report.replace(report);
        }
        Ok(result)
    }

    /// Opens a view, unless it is open. That changes no geometry, so it is no step of history.
    pub fn open(&self, spec: Rc<ViewSpec>) -> Result<(), Refusal> {
        if self.state.borrow().index_of(&spec.name).is_ok() {
            return Ok(());
        }
        let _busy = self.begin()?;
        self.flush()?;
        let mut state = self.state();
        state.open(spec, self.tick())?;
        self.state.replace(state);
        Ok(())
    }

    /// Closes a view. The product keeps its shape, and undo brings the view back.
    pub fn close(&self, view: &str) -> Result<(), Refusal> {
        self.step(|state| {
            state.views.remove(state.index_of(view)?);
            state.remainder.take_if(|remainder| remainder.view == view);
            Ok(((), None))
        })
    }

    /// Makes an edit in a view. Gives the features that it touched.
    pub fn edit(
        &self,
        view: &str,
        edit: &Edit,
        options: Options,
    ) -> Result<Vec<FeatureId>, Refusal> {
        if self.batch.borrow().is_none() {
            return self.step(|state| {
                let draft = state.draft(view, None, edit, options, true)?;
                let edited = draft.edited.clone();
                let report = state.conclude(draft, options)?;
                *state = report.0;
                Ok((edited, Some(report.1)))
            });
        }
        let _busy = self.begin()?;
        let waiting = || self.batch.borrow().as_ref().and_then(|batch| batch.waiting.clone());
        if waiting().is_some_and(|(start, draft)| start.views[draft.view].spec.name != view) {
            self.flush()?;
        }
        let (start, mut earlier) =
            waiting().map_or((self.state(), None), |(start, draft)| (start, Some(draft)));
        // Only the latest are kept, as causes to name; copying all would make a batch quadratic.
        let kept = earlier.as_mut().map_or(0, |draft| {
            draft.edited.drain(..draft.edited.len().saturating_sub(64));
            draft.edited.len()
        });
        let dependants = options.dependants.or(self
            .batch
            .borrow()
            .as_ref()
            .and_then(|batch| batch.options.dependants));
        let draft =
            start.draft(view, earlier.as_ref(), edit, Options { dependants, ..options }, true)?;
        let mut shown = start.clone();
        shown.adopt(&draft, start.views[draft.view].consistent)?;
        self.state.replace(shown);
        self.tick();
        let edited = draft.edited[kept..].to_vec();
        if let Some(batch) = &mut *self.batch.borrow_mut() {
            batch.options.include(options);
            batch.waiting = Some((start, draft));
        }
        self.report.replace(Report::default());
        Ok(edited)
    }

    /// Makes all the edits in `work` as one, checked at the end. If anything fails, none is made.
    /// `amend` may answer a refusal at the end with options to try again with.
    pub fn batch<E: From<Refusal>>(
        &self,
        options: Options,
        work: impl FnOnce() -> Result<(), E>,
        amend: &dyn Fn(&Refusal, Options) -> Option<Options>,
    ) -> Result<Report, E> {
        drop(self.begin()?);
        let start = self.state();
        let step = self.tick();
        let outer =
            self.batch.borrow().as_ref().map(|batch| (batch.waiting.clone(), batch.reports.len()));
        if let Some((waiting, count)) = outer {
            // An inner batch joins the outer one, but its own failure takes back its own edits.
            let result = work();
            if result.is_err() {
                self.batch.borrow_mut().iter_mut().for_each(|batch| {
                    batch.waiting = waiting.clone();
                    batch.reports.truncate(count);
                });
                self.roll_back(start, step)?;
            }
            self.batch.borrow_mut().iter_mut().for_each(|batch| {
                batch.options.include(options);
            });
            return result.map(|()| Report::default());
        }
        self.batch.replace(Some(Batch { options, waiting: None, reports: Vec::new() }));
        let last = self.report();
        let result = work().and_then(|()| Ok(self.end_batch(amend)?));
        let reports = self.batch.take().map(|batch| batch.reports).unwrap_or_default();
        self.tick();
        if let Err(error) = result {
            self.report.replace(last);
            self.roll_back(start, step)?;
            return Err(error);
        }
        self.report.replace(start.report(&self.state(), &reports));
        self.timeline.borrow_mut().remember((start, step));
        Ok(self.report())
    }

    /// Returns to the state that a failed batch started from, at the step count `left`.
    fn roll_back(&self, start: State, left: u64) -> Result<(), Refusal> {
        self.state.replace(start);
        if self.definitions.borrow().iter().any(|(_, defined)| *defined > left) {
            let _busy = self.begin()?;
            self.flush()?;
            self.state.replace(self.up_to_date(self.state(), left)?);
        }
        Ok(())
    }

    fn end_batch(
        &self,
        amend: &dyn Fn(&Refusal, Options) -> Option<Options>,
    ) -> Result<(), Refusal> {
        let _busy = self.begin()?;
        while let Err(refusal) = self.flush() {
            let tried = self.batch.borrow().as_ref().map(|batch| batch.options).unwrap_or_default();
            let options = amend(&refusal, tried).ok_or(refusal)?;
            self.batch.borrow_mut().iter_mut().for_each(|batch| batch.options = options);
        }
        Ok(())
    }

    /// Makes one edit in each of the views that `concerns`, as one step.
    fn everywhere(
        &self,
        edit: &Edit,
        options: Options,
        concerns: impl Fn(&View) -> bool,
    ) -> Result<Report, Refusal> {
        let views: Vec<_> = self
            .state()
            .views
            .iter()
            .filter(|view| concerns(view))
            .map(|view| view.spec.name.clone())
            .collect();
        let open = |view: &&String| self.state.borrow().index_of(view).is_ok();
        let work = || {
            views
                .iter()
                .filter(open)
                .try_for_each(|view| self.edit(view, edit, options).map(drop))?;
            match edit {
                Edit::Variable(name, value) if views.is_empty() => self.step(|state| {
                    state.variables.insert(name.clone(), *value);
                    state
                        .views
                        .iter_mut()
                        .for_each(|view| view.model.variables = state.variables.clone());
                    Ok(((), None))
                }),
                _ => Ok(()),
            }
        };
        self.batch(options, work, &|_, _| None)
    }

    /// Sets a named variable, and with it every formula that reads it.
    pub fn set_variable(
        &self,
        name: &str,
        value: f64,
        options: Options,
    ) -> Result<Report, Refusal> {
        check_name("variable", name)?;
        if !value.is_finite() {
            return Err(Refusal::new(
                Kind::Parameter,
                format!("variable {name} must be a finite number"),
            ));
        }
        self.everywhere(&Edit::Variable(name.into(), value), options, |view| {
            let mut values = view.model.constraints.iter().flat_map(|c| &c.value);
            view.model.features().any(|feature| feature.reads_variable(name))
                || values.any(|formula| formula.reads(name))
        })
    }

    /// Whether any open view has an instance of the named class.
    pub fn uses(&self, class: &str) -> bool {
        self.state
            .borrow()
            .views
            .iter()
            .any(|view| view.model.features().any(|f| f.class.name == class))
    }

    /// Works out what a class's new definition does to its instances, and changes nothing yet.
    pub fn try_redefinition(&self, class: &Rc<Class>) -> Result<Redefinition, Refusal> {
        let mut outcome = None;
        if self.uses(&class.name) {
            let _busy = self.begin()?;
            self.flush()?;
            let mut state = self.state();
            let reports = state.redefine(class)?;
            let report = self.state().report(&state, &reports);
            outcome = Some((state, report));
        }
        Ok(Redefinition { class: class.clone(), outcome })
    }

    /// Takes a new definition for good. If it has instances, that counts as a step of history.
    pub fn redefine(&self, Redefinition { class, outcome }: Redefinition) -> Result<(), Refusal> {
        match outcome {
            Some((next, report)) => self.step(|state| {
                *state = next;
                Ok(((), Some(report)))
            })?,
            // With no instances, this touches the requests alone.
            None if !self.uses(&class.name) => drop(self.state.borrow_mut().redefine(&class)?),
            None => {}
        }
        let mut definitions = self.definitions.borrow_mut();
        definitions.retain(|(known, _)| known.name != class.name);
        definitions.push((class, self.tick()));
        Ok(())
    }

    /// A state that was left at the step count `left`, with the classes defined since.
    fn up_to_date(&self, mut state: State, left: u64) -> Result<State, Refusal> {
        let definitions = self.definitions.borrow().clone();
        for (class, _) in definitions.iter().filter(|(_, defined)| *defined > left) {
            state.redefine(class).map_err(|refusal| {
                let first = refusal.first().clone();
                let message = format!(
                    "class {} has been redefined, and in the state to return to: {}",
                    class.name, first.message
                );
                Violation { message, ..first }.advise("define the class as it was, and try again")
            })?;
        }
        Ok(state)
    }

    /// Goes to a remembered state. Views opened since it was left are opened on it too.
    fn travel(&self, way: Way) -> Result<bool, Refusal> {
        let _busy = self.begin()?;
        if self.batch.borrow().is_some() {
            return Err(Refusal::new(Kind::Script, "undo and redo cannot be part of a batch"));
        }
        let Some((state, left)) = self.timeline.borrow().next(way) else { return Ok(false) };
        let mut state = self.up_to_date(state, left)?;
        for view in self.state().views.into_iter().filter(|view| view.opened > left) {
            if state.index_of(&view.spec.name).is_err() {
                state.open(view.spec, view.opened)?;
            }
        }
        self.report.take();
        self.timeline.borrow_mut().went(way, (self.state.replace(state), self.tick()));
        Ok(true)
    }

    /// When the step was made that undo or redo would take back, if there is one.
    pub fn left_at(&self, way: Way) -> Option<u64> {
        self.timeline.borrow().left_at(way)
    }

    /// Gives whether there was a step to undo.
    pub fn undo(&self) -> Result<bool, Refusal> {
        self.travel(Way::Back)
    }

    pub fn redo(&self) -> Result<bool, Refusal> {
        self.travel(Way::Forth)
    }
}
