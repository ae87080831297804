//! What an edit did to each view.

use std::fmt;

use super::losses::Loss;
use crate::feature::{Feature, Model};
use crate::geometry::tolerance;
use crate::ordering::Orderable;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum ViewOutcome {
    #[default]
    Unchanged,
    Propagated,
    Reopened,
    Discarded,
    /// The edit was made in this view.
    Edited,
}

impl ViewOutcome {
    pub fn name(self) -> &'static str {
        match self {
            Self::Unchanged => "unchanged",
            Self::Propagated => "propagated",
            Self::Reopened => "reopened",
            Self::Discarded => "discarded",
            Self::Edited => "edited",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct ViewReport {
    pub view: String,
    pub outcome: ViewOutcome,
    /// Why links did not suffice.
    pub reason: Option<String>,
    /// In a preview, whether the reopen was left for the edit itself.
    pub is_deferred: bool,
    /// The names of features.
    pub added: Vec<String>,
    pub removed: Vec<String>,
    pub changed: Vec<String>,
    pub lost: Vec<Loss>,
    /// Each change in words.
    pub details: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub views: Vec<ViewReport>,
}

/// Whether a feature has gone because the pattern or the blend that it had left has it back.
fn has_rejoined(feature: &Feature, before: &Model, after: &Model) -> bool {
    after.near(feature.bounds()).any(|pattern| {
        let edges = |own: &Feature| own.placement.edges.items.len();
        if before.get(pattern.id).is_some_and(|old| edges(old) < edges(pattern)) {
            return feature.name.starts_with(&*pattern.name);
        }
        let omitted = before.get(pattern.id).into_iter().flat_map(|old| &old.omitted);
        let mut back = omitted.filter(|number| !pattern.omitted.contains(number));
        back.any(|number| feature.name.starts_with(&format!("{}_{number}", pattern.name)))
    })
}

impl ViewReport {
    /// The parameters that differ between two instances of one class.
    pub(super) fn changed_params<'a>(
        old: &'a Feature,
        new: &'a Feature,
    ) -> impl Iterator<Item = usize> + 'a {
        let pairs = old.pose.values.iter().zip(&new.pose.values).enumerate();
        let alike = old.class.name == new.class.name;
        pairs
            .filter(move |(_, (a, b))| alike && (*a - *b).abs() > tolerance::LENGTH)
            .map(|(param, _)| param)
    }

    pub(super) fn new(view: &str, outcome: ViewOutcome, before: &Model, after: &Model) -> Self {
        let mut report = Self { view: view.into(), outcome, ..Self::default() };
        let mut changes = before.changes(after);
        changes.order_by_key(|change| change.both().next_back().map(|feature| feature.order));
        for change in changes {
            match (&change.before, &change.after) {
                (Some(old), Some(new)) => report.compare(old, new),
                (None, Some(new)) if new.suppressed => {}
                (Some(old), None) if old.suppressed => {}
                (Some(old), None)
                    if outcome != ViewOutcome::Edited && has_rejoined(old, before, after) =>
                {
                    report
                        .details
                        .push(format!("{} is back in the feature that it had left", old.name))
                }
                (None, Some(new)) => report.added.push(new.name.to_string()),
                (Some(old), None) => report.removed.push(old.name.to_string()),
                (None, None) => {}
            }
        }
        if outcome != ViewOutcome::Edited {
            report.lost = Loss::all(before, after);
        }
        let dropped = before
            .constraints
            .iter()
            .filter(|old| after.constraints.iter().all(|new| new.name != old.name));
        report
            .details
            .extend(dropped.map(|constraint| format!("constraint {} removed", constraint.name)));
        report
    }

    fn compare(&mut self, old: &Feature, new: &Feature) {
        let mut details: Vec<_> = Self::changed_params(old, new)
            .map(|param| {
                format!(
                    "{} (was {})",
                    new.setting(param),
                    old.class.shown(param, old.pose.values[param])
                )
            })
            .collect();
        if old.class.name != new.class.name {
            details
                .push(format!("{} is now a {} (was {})", new.name, new.class.name, old.class.name));
        }
        if details.is_empty() && old.omitted != new.omitted {
            self.changed.push(new.name.to_string());
        } else if details.is_empty() && !old.form.same_as(&new.form) {
            details.push(format!("{} moved", new.name));
        }
        if !details.is_empty() {
            self.changed.push(new.name.to_string());
            self.details.extend(details);
        }
    }
}

impl Report {
    pub fn view(&self, name: &str) -> Option<&ViewReport> {
        self.views.iter().find(|report| report.view == name)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 12;
        let mut lines = Vec::new();
        for view in &self.views {
            let reason =
                view.reason.as_ref().map_or(String::new(), |reason| format!(" ({reason})"));
            let outcome = if view.is_deferred { "to be reopened" } else { view.outcome.name() };
            lines.push(format!("{}: {outcome}{reason}", view.view));
            let listed = [("removed", &view.removed), ("added", &view.added)]
                .into_iter()
                .filter(|(_, names)| !names.is_empty());
            lines.extend(listed.map(|(what, names)| format!("  {what} {}", names.join(", "))));
            lines.extend(view.lost.iter().map(|loss| format!("  lost {}", loss.message())));
            lines.extend(view.details.iter().take(SHOWN).map(|detail| format!("  {detail}")));
            lines.extend(
                view.details
                    .len()
                    .checked_sub(SHOWN + 1)
                    .map(|more| format!("  and {} more", more + 1)),
            );
        }
        f.write_str(
            if lines.is_empty() { "nothing changed".into() } else { lines.join("\n") }.as_str(),
        )
    }
}
