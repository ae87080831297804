//! Takes every view of a product over to a class's new definition.

use std::rc::Rc;

use super::edits::{Edit, Options, outdated};
use super::report::ViewReport;
use super::state::State;
use super::views::View;
use crate::feature::{Class, Refusal};

impl State {
    /// Moves the instances in every view, and the requests for more, to a class's new definition.
    /// Gives how the views took that.
    pub(super) fn redefine(&mut self, class: &Rc<Class>) -> Result<Vec<ViewReport>, Refusal> {
        let concerns = |view: &View| outdated(&view.model, class).next().is_some();
        let names: Vec<_> = self.views.iter().map(|view| view.spec.name.clone()).collect();
        let edit = Edit::Redefine(class.clone());
        let mut outcomes = Vec::new();
        for name in names {
            if self.view(&name).is_ok_and(concerns) {
                let draft = self.draft(&name, None, &edit, Options::default(), true)?;
                let (next, reports) = self.finish(draft, Options::default())?;
                *self = next;
                outcomes.extend(reports);
            }
        }
        for request in &mut self.requests {
            if let Some(Edit::Add(old, fields)) = &request.edit
                && old.name == class.name
            {
                let edit = Edit::Add(class.clone(), fields.clone());
                Rc::make_mut(request).edit = Some(edit);
            }
        }
        Ok(outcomes)
    }
}
