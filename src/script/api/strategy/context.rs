//! A search, lent to a Lua strategy for as long as that runs and makes progress.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use mlua::{Lua, Value};

use crate::feature::Class;
use crate::recognition::Search;
use crate::script::binding::Object;
use crate::script::binding::arguments::{Take, expect};
use crate::script::runtime::errors::{Failure, Result};

/// How many calls a strategy may make without getting further than it has been: this many, and
/// some more for each face of the product.
const IDLE_CALLS: usize = 20_000;
const IDLE_CALLS_PER_FACE: usize = 200;

struct LentSearch {
    /// Taken back when the strategy returns.
    search: RefCell<Option<Search>>,
    /// The fewest wrong points so far.
    fewest_wrong: Cell<usize>,
    /// The calls since there were last fewer.
    idle_calls: Cell<usize>,
}

#[derive(Clone)]
pub(super) struct Context(Rc<LentSearch>);

impl Object for Context {
    const NAME: &'static str = "Context";

    fn show(&self, _: &Lua) -> Result<String> {
        self.with(|search| {
            let left = search.unexplained_faces().count();
            Ok(format!(
                "a search with {} features and {left} unexplained faces",
                search.model.len()
            ))
        })
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Context {
    pub fn new(search: Search) -> Self {
        Self(Rc::new(LentSearch {
            search: RefCell::new(Some(search)),
            fewest_wrong: Cell::new(usize::MAX),
            idle_calls: Cell::new(0),
        }))
    }

    /// Ends the loan.
    pub fn take_search(&self) -> Result<Search> {
        self.0.search.take().ok_or_else(Self::gone)
    }

    fn gone() -> Failure {
        Failure::new("a context can be used only by its own strategy, while that runs")
    }

    /// Works on the search, unless the strategy has gone on too long without progress.
    pub fn with<T>(&self, work: impl FnOnce(&mut Search) -> Result<T>) -> Result<T> {
        crate::interrupt::check()?;
        let mut search = self.0.search.try_borrow_mut().map_err(|_| Self::gone())?;
        let search = search.as_mut().ok_or_else(Self::gone)?;
        let progressed = search.wrong_count() < self.0.fewest_wrong.get();
        self.0.fewest_wrong.set(self.0.fewest_wrong.get().min(search.wrong_count()));
        self.0.idle_calls.set(if progressed { 0 } else { self.0.idle_calls.get() + 1 });
        if self.0.idle_calls.get()
            > IDLE_CALLS + IDLE_CALLS_PER_FACE * search.target.brep.faces().len()
        {
            return Err(Failure::new(format!(
                "the strategy makes no progress: its last {} calls explained nothing more\n  return when no candidate is accepted",
                self.0.idle_calls.get() - 1
            )));
        }
        work(search)
    }

    /// Checks that something that Lua hands back came from this context.
    pub fn owns(&self, other: &Self, what: &str) -> Result<()> {
        if self.same(other) {
            Ok(())
        } else {
            Err(Failure::new(format!("this {what} is from another search")))
        }
    }
}

/// The classes that a name or a list of names gives.
pub(super) fn classes(search: &Search, value: &Value) -> Result<Vec<Rc<Class>>> {
    let names = String::take(value)
        .map_or_else(|| expect::<Vec<String>>(value, "classes"), |name| Ok(vec![name]))?;
    Ok(names.iter().map(|name| search.class(name)).collect::<std::result::Result<_, _>>()?)
}
