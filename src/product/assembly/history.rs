//! An assembly through time: edits, batches, undo and redo. Its parts have histories of their own.

use std::rc::Rc;

use super::{Arrangement, Assembly, Content, Contents, PlacedConnection};
use crate::feature::{Kind, Refusal};
use crate::product::history::{Timeline, Way};

#[derive(Default)]
pub(super) struct History {
    timeline: Timeline<Contents>,
    /// What each unfinished batch started from, the outermost first.
    batches: Vec<Contents>,
}

impl History {
    fn remember(&mut self, before: Contents) {
        if self.batches.is_empty() {
            self.timeline.remember(before);
        }
    }
}

/// Refuses the first connection that is invalid after a change, and was not before it.
fn nothing_broken(before: &Arrangement, after: &Arrangement) -> Result<(), Refusal> {
    let was_invalid = |joint: &&PlacedConnection| {
        let mut old = before.joints.iter().filter(|old| old.violation.is_some());
        old.any(|old| Rc::ptr_eq(&old.connection, &joint.connection))
    };
    let mut changed = after.joints.iter().filter(|joint| !was_invalid(joint));
    changed.find_map(|joint| joint.violation.clone()).map_or(Ok(()), |wrong| Err(wrong.into()))
}

impl Contents {
    /// Whether an assembly is in these at any depth, or would be again if a batch failed.
    fn reach(&self, assembly: &Assembly) -> bool {
        self.components.iter().any(|component| component.content.reaches(assembly))
    }
}

impl Content {
    pub(super) fn reaches(&self, assembly: &Assembly) -> bool {
        let Self::Compound(inner) = self else { return false };
        std::ptr::eq(&**inner, assembly)
            || inner.contents.borrow().reach(assembly)
            || inner.history.borrow().batches.iter().any(|start| start.reach(assembly))
    }
}

impl Assembly {
    fn exchange(&self, contents: Contents) -> Contents {
        self.edits.update(|edits| edits + 1);
        self.contents.replace(contents)
    }

    /// Takes new contents as one step of history, unchecked.
    pub(super) fn step(&self, contents: Contents) {
        let before = self.exchange(contents);
        self.history.borrow_mut().remember(before);
    }

    /// Changes the contents, unless that would leave a connection invalid that is not so now.
    pub(super) fn edit(
        &self,
        change: impl FnOnce(&mut Contents) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        let before = self.arrangement()?;
        let mut contents = self.contents();
        change(&mut contents)?;
        let after = self.arrange(&contents)?;
        if self.history.borrow().batches.is_empty() {
            nothing_broken(&before, &after)?;
        }
        self.step(contents);
        self.arranged.replace(Some((self.revision(), after)));
        Ok(())
    }

    /// Makes its own edits in `work` as one, checked at the end. If anything fails, none is made.
    pub fn batch<E: From<Refusal>>(&self, work: impl FnOnce() -> Result<(), E>) -> Result<(), E> {
        self.unless_busy()?;
        let start = self.contents();
        let outermost = self.history.borrow().batches.is_empty();
        self.history.borrow_mut().batches.push(start.clone());
        let result = work().and_then(|()| match outermost {
            true => Ok(nothing_broken(&*self.arrange(&start)?, &*self.arrangement()?)?),
            false => Ok(()),
        });
        self.history.borrow_mut().batches.pop();
        match result {
            Ok(()) => self.history.borrow_mut().remember(start),
            Err(_) => drop(self.exchange(start)),
        }
        result
    }

    fn travel(&self, way: Way) -> Result<bool, Refusal> {
        self.unless_busy()?;
        if !self.history.borrow().batches.is_empty() {
            return Err(Refusal::new(Kind::Script, "undo and redo cannot be part of a batch"));
        }
        let Some(contents) = self.history.borrow().timeline.next(way) else { return Ok(false) };
        if contents.reach(self) {
            let message = format!("{} would be a component of itself", self.name);
            return Err(Refusal::new(Kind::Reference, message));
        }
        self.history.borrow_mut().timeline.went(way, self.exchange(contents));
        Ok(true)
    }

    /// When the step was made that undo or redo would take back, if there is one.
    pub fn left_at(&self, way: Way) -> Option<u64> {
        self.history.borrow().timeline.left_at(way)
    }

    /// Gives whether there was a step to undo.
    pub fn undo(&self) -> Result<bool, Refusal> {
        self.travel(Way::Back)
    }

    pub fn redo(&self) -> Result<bool, Refusal> {
        self.travel(Way::Forth)
    }

    /// Starts its history here, so that undo does not take apart what a file held.
    pub fn forget(&self) {
        self.history.take();
    }
}
