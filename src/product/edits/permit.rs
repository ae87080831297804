//! Checks an edit against the permissions of its view.

use crate::feature::{Class, Feature, Kind, Model, Refusal, Violation};
use crate::product::report::ViewReport;
use crate::product::views::View;

/// What an edit does to one feature.
#[derive(Clone, Copy)]
pub enum Action<'a> {
    Add(&'a Class),
    Remove(&'a Feature),
    Set(&'a Feature, &'a str),
}

impl View {
    pub fn permit(&self, action: Action) -> Result<(), Refusal> {
        let view = &self.spec.name;
        let of = |class| self.spec.permissions.of(class);
        let refusal = |action: String| {
            Violation::new(Kind::Permission, format!("view {view} may not {action}"))
        };
        let violation = match action {
            Action::Add(class) if !of(class).add => refusal(format!("add a {}", class.name)),
            Action::Remove(feature) if !of(&feature.class).remove => {
                refusal(format!("remove {}", feature.name)).of(&feature.name)
            }
            // These change no geometry, so no other view is concerned.
            Action::Set(_, "name" | "colour" | "data") => return Ok(()),
            Action::Set(feature, field)
                if of(&feature.class)
                    .set
                    .as_ref()
                    .is_some_and(|set| set.iter().all(|f| f != field)) =>
            {
                refusal(format!("set {}.{field}", feature.name)).of(&feature.name).parameter(field)
            }
            _ => return Ok(()),
        };
        Err(violation
            .advise("make the edit in a view that may, or ask one to with view:request")
            .into())
    }

    /// Checks that the view's users could themselves have made the changes that lead to `after`.
    pub fn permit_all(&self, after: &Model) -> Result<(), Refusal> {
        for change in self.model.changes(after) {
            match (&change.before, &change.after) {
                (None, Some(new)) => self.permit(Action::Add(&new.class))?,
                (Some(old), None) => self.permit(Action::Remove(old))?,
                (Some(old), Some(new)) => {
                    let set = ViewReport::changed_params(old, new)
                        .filter(|&param| !new.class.params[param].derived);
                    set.into_iter().try_for_each(|param| {
                        self.permit(Action::Set(old, &new.class.params[param].name))
                    })?;
                }
                (None, None) => {}
            }
        }
        Ok(())
    }
}
