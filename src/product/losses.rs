//! What a view has lost by following an edit: formulas, copies from patterns, and attachments.

use std::rc::Rc;

use crate::feature::{Change, Datum, Feature, FeatureId, Kind, Model, Violation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LossKind {
    Formula,
    Pattern,
    Attachment,
}

impl LossKind {
    pub const ALL: [Self; 3] = [Self::Formula, Self::Pattern, Self::Attachment];

    pub fn name(self) -> &'static str {
        self.plural().trim_end_matches('s')
    }

    pub fn plural(self) -> &'static str {
        match self {
            Self::Formula => "formulas",
            Self::Pattern => "patterns",
            Self::Attachment => "attachments",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Loss {
    pub kind: LossKind,
    /// The feature that had it: for a copy, its pattern.
    pub feature: Rc<str>,
    /// The field that had the formula or the attachment.
    pub parameter: Option<String>,
    /// The number of the instance that left a pattern, of which the original is 1.
    pub instance: Option<usize>,
    /// The feature that this instance is now, unless it is gone.
    pub copy: Option<Rc<str>>,
    /// What was lost, and what has become of it, in words.
    pub subject: String,
    fate: String,
}

/// The fields that tie a feature to datums.
fn ties(feature: &Feature) -> Vec<(String, Vec<Datum>)> {
    let Feature { class, placement, .. } = feature;
    let mut ties = Vec::new();
    for attached in &placement.attached {
        let datums = if attached.next { Vec::new() } else { attached.datums.clone() };
        ties.push((class.attachments[attached.slot].name.clone(), datums));
    }
    for position in &placement.positions {
        ties.push((class.params[position.param].name.clone(), vec![position.datum.clone()]));
    }
    ties.extend(
        placement
            .leader
            .map(|feature| ("of".into(), vec![Datum { feature, element: "of".into() }])),
    );
    for (side, datum) in &placement.flush {
        ties.push((format!("flush.{side}"), vec![datum.clone()]));
    }
    ties
}

impl Loss {
    fn new(kind: LossKind, feature: &Feature, subject: String, fate: String) -> Self {
        let feature = feature.name.clone();
        Self { kind, feature, parameter: None, instance: None, copy: None, subject, fate }
    }

    pub fn message(&self) -> String {
        format!("{}{}", self.subject, self.fate)
    }

    /// The question that it raises before the edit is made.
    pub fn violation(&self, view: &str) -> Violation {
        let mut advice = "pass { lose = true } to make the edit all the same".to_owned();
        if self.copy.is_some() {
            advice += ", or { all_copies = true } to change all the copies together";
        }
        let message = format!("view {view} would lose {}", self.subject);
        let detail = Some(self.kind.name().into());
        let violation = Violation::new(Kind::Loss, message).of(&self.feature).advise(advice);
        Violation { detail, parameter: self.parameter.clone(), ..violation }
    }

    fn of_formulas(before: &Model, old: &Feature, new: &Feature, losses: &mut Vec<Self>) {
        for formula in &old.field_formulas {
            let now = new.field_formulas.iter().find(|own| own.field == formula.field);
            let mut kept = Vec::from_iter(
                now.iter().flat_map(|own| own.formulas()).map(|own| own.text(before)),
            );
            let mut lost = Vec::new();
            for text in formula.formulas().iter().map(|own| own.text(before)) {
                match kept.iter().position(|own| *own == text) {
                    Some(index) => _ = kept.remove(index),
                    None if lost.contains(&text) => {}
                    None => lost.push(text),
                }
            }
            for text in lost {
                let subject = format!("the formula {text:?} in {}.{}", new.name, formula.field);
                let loss = Self::new(LossKind::Formula, new, subject, String::new());
                losses.push(Self { parameter: Some(formula.field.to_string()), ..loss });
            }
        }
        for (param, formula) in old.formulas() {
            let name = &old.class.params[param].name;
            let own = new.class.param(name);
            if new.formulas().all(|(kept, _)| Some(kept) != own) {
                let subject =
                    format!("the formula {}.{name} = {:?}", new.name, formula.text(before));
                let value = own.map(|own| new.class.shown(own, new.pose.values[own]));
                let fate = value.map_or(String::new(), |value| format!(", which is now {value}"));
                let loss = Self::new(LossKind::Formula, new, subject, fate);
                losses.push(Self { parameter: Some(name.clone()), ..loss });
            }
        }
    }

    fn of_instances(
        [before, after]: [&Model; 2],
        old: &Feature,
        new: &Feature,
        losses: &mut Vec<Self>,
    ) {
        let is_in_solid = |model: &Model, pattern: &Feature| {
            pattern.original().and_then(|id| model.get(id)).is_some_and(|own| !own.suppressed)
        };
        let mut left: Vec<(usize, Option<FeatureId>)> = Vec::new();
        if is_in_solid(before, old) && !is_in_solid(after, new) {
            left.push((1, old.original()));
        }
        for &number in new.omitted.iter().filter(|number| !old.omitted.contains(number)) {
            let stem = format!("{}_{number}", new.name);
            let names = [format!("{stem}_1"), stem];
            let mut features = names.iter().rev().filter_map(|name| after.find(name));
            left.push((
                number,
                features.find(|own| before.get(own.id).is_none()).map(|own| own.id),
            ));
        }
        for (number, copy) in left {
            let copy = copy.and_then(|id| after.get(id)).map(|own| own.name.clone());
            let subject = match number {
                1 => format!("the original of {}", new.name),
                _ => format!("copy {number} of {}", new.name),
            };
            let fate = match &copy {
                Some(name) => format!(", which now stands by itself as {name}"),
                None => ", which is gone".into(),
            };
            let loss = Self::new(LossKind::Pattern, new, subject, fate);
            losses.push(Self { instance: Some(number), copy, ..loss });
        }
    }

    fn of_attachments(
        [before, after]: [&Model; 2],
        old: &Feature,
        new: &Feature,
        losses: &mut Vec<Self>,
    ) {
        let kept = ties(new);
        // A face is the same under another name, and when its copy leaves or joins a pattern.
        let is_same = |(was, is): (&Datum, &Datum)| {
            let is_pattern = |model: &Model, id| model.get(id).is_some_and(|own| own.is_pattern());
            was.feature == is.feature
                || is_pattern(before, was.feature)
                || is_pattern(after, is.feature)
        };
        for (field, datums) in ties(old) {
            let now = kept.iter().find(|own| own.0 == field).map(|own| &own.1);
            if now
                .is_some_and(|now| now.len() == datums.len() && datums.iter().zip(now).all(is_same))
            {
                continue;
            }
            let text = |model: &Model, datums: &[Datum]| match datums {
                [] => "\"next\"".into(),
                _ => Vec::from_iter(datums.iter().map(|own| model.datum_name(own))).join(" and "),
            };
            let subject =
                format!("the attachment of {}.{field} to {}", new.name, text(before, &datums));
            let fate =
                now.map_or(String::new(), |now| format!(", which is now to {}", text(after, now)));
            let loss = Self::new(LossKind::Attachment, new, subject, fate);
            losses.push(Self { parameter: Some(field), ..loss });
        }
    }

    fn of_edges(old: &Feature, new: &Feature, losses: &mut Vec<Self>) {
        let features = |item: &Vec<Datum>| Vec::from_iter(item.iter().map(|datum| datum.feature));
        let kept: Vec<_> = new.placement.edges.items.iter().map(features).collect();
        let items = &old.placement.edges.items;
        if items.len() > kept.len() || items.iter().any(|item| !kept.contains(&features(item))) {
            let field = if old.is_cavity() { "open" } else { "edges" };
            let subject = format!("the selection {}.{field}", new.name);
            let loss =
                Self::new(LossKind::Attachment, new, subject, ", which now has fewer".into());
            losses.push(Self { parameter: Some(field.into()), ..loss });
        }
    }

    /// What the features that are in both models have lost in `after`.
    pub fn all(before: &Model, after: &Model) -> Vec<Self> {
        let mut losses = Vec::new();
        for Change { before: old, after: new, .. } in before.changes(after) {
            let Some((old, new)) = old.zip(new) else { continue };
            Self::of_formulas(before, &old, &new, &mut losses);
            Self::of_instances([before, after], &old, &new, &mut losses);
            // Nobody chose the datums of a recognised feature.
            if !old.recognised && old.placement != new.placement {
                Self::of_edges(&old, &new, &mut losses);
                Self::of_attachments([before, after], &old, &new, &mut losses);
            }
        }
        losses
    }

    /// Why a refit was more than new values for the same features, if it was.
    pub fn reason(before: &Model, after: &Model) -> Option<String> {
        let first = Self::all(before, after).into_iter().next();
        let lost = first.map(|loss| format!("the edit contradicts {}", loss.subject));
        lost.or_else(|| {
            (after.len() < before.len())
                .then(|| "what had left a pattern or a blend is back in it".into())
        })
    }
}
