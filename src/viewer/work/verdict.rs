//! What the window says of the pending drags, before they are applied.

use super::current::Work;
use crate::product::{Reach, ViewOutcome};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tone {
    Plain,
    Good,
    /// It can be applied, but another view would pay for it.
    Costly,
    Wrong,
}

fn first_of(all: &[String]) -> String {
    match all.len() {
        0 | 1 => all.concat(),
        count => format!("{}, and {} more", all[0], count - 1),
    }
}

impl Work {
    /// What the preview takes from a view in which it is not made.
    pub fn costs(&self, view: &str) -> Vec<String> {
        let Some(preview) = &self.preview else { return Vec::new() };
        let report = preview.report.view(view).filter(|it| it.outcome != ViewOutcome::Edited);
        let Some(report) = report else { return Vec::new() };
        let mut costs =
            Vec::from_iter(report.lost.iter().map(|it| format!("lose {}", it.message())));
        costs.extend(report.removed.iter().map(|name| format!("lose the feature {name}")));
        let consistent =
            [&self.state, &preview.state].map(|it| it.view(view).map(|it| it.consistent));
        match consistent {
            [Ok(_), Err(_)] => costs.push("be discarded".into()),
            [Ok(true), Ok(false)] => costs.push("no longer explain the whole part".into()),
            _ => {}
        }
        costs
    }

    /// The status line.
    pub fn verdict(&self) -> (Tone, String) {
        let violations = Vec::from_iter(self.violations().iter().map(ToString::to_string));
        let mut costs = Vec::new();
        for name in self.state.views.iter().map(|view| &view.spec.name) {
            costs.extend(self.costs(name).iter().map(|cost| format!("{name} would {cost}")));
        }
        let is_partial = self.preview.as_ref().is_some_and(|it| it.reach == Reach::OwnView);
        let (tone, text) = match (&self.queued, &self.notice) {
            (Some(command), _) => (Tone::Plain, format!("Running {}", command.line())),
            (_, Some(notice)) => (Tone::Wrong, notice.clone()),
            _ if !violations.is_empty() => (Tone::Wrong, first_of(&violations)),
            _ if self.product.dragged().is_empty() => (Tone::Plain, self.line.clone()),
            _ if !costs.is_empty() => (Tone::Costly, first_of(&costs)),
            _ if is_partial && self.state.views.len() > 1 => {
                (Tone::Plain, "The other views are checked when the mouse rests.".into())
            }
            _ => (Tone::Good, "Valid. Drag more, or apply.".into()),
        };
        (tone, text.replace("\n  ", "; "))
    }
}
