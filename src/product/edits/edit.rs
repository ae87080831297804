//! The edits that can be made in a view, and what each does to that view's own model.

use std::rc::Rc;

use super::permit::Action;
use super::redefine::move_instances;
use crate::feature::{
    Class, Constraint, Feature, FeatureId, Field, Fields, Kind, Model, Refusal, Violation, suggest,
};
use crate::geometry::tolerance;
use crate::product::views::View;

#[derive(Clone)]
pub enum Edit {
    Add(Rc<Class>, Fields),
    Set(FeatureId, Fields),
    Remove(FeatureId),
    /// Adds a constraint, or replaces the one of its name, and frees parameters to follow it.
    Constrain(Constraint, Vec<(FeatureId, Rc<str>)>),
    Unconstrain(String),
    /// Gives instances their class's new definition.
    Redefine(Rc<Class>),
    /// Follows a variable that has changed.
    Variable(Rc<str>, f64),
}

/// What becomes of the features that need one that is removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dependants {
    Remove,
    /// They stay where they are, on new datums.
    Keep,
}

/// Answers, in advance, to what an edit might ask.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Discard a view of lower priority that cannot follow.
    pub discard: bool,
    /// Let a feature become the class that it has turned into.
    pub retype: bool,
    pub dependants: Option<Dependants>,
    /// Refuse an edit that would cost another view a formula, a copy or an attachment.
    pub refuse_losses: bool,
    /// Change all the copies of another view's pattern, where the edit changes one.
    pub all_copies: bool,
    /// Accept whatever violations of validity the edit brings in, as recognition does.
    pub unchecked: bool,
    /// For a preview: leave a view as it is where a reopen is needed and is all but sure to succeed.
    pub defers_reopens: bool,
    /// For a trial, whose refusal nobody may read: do not spend recognitions on testing its advice.
    pub in_a_hurry: bool,
}

impl Options {
    /// Adds the answers given for one edit of a batch to those of the batch.
    pub fn include(&mut self, edit: Options) {
        self.retype |= edit.retype;
        self.discard |= edit.discard;
        self.all_copies |= edit.all_copies;
        self.unchecked |= edit.unchecked;
    }
}

impl Edit {
    /// Checks the view's permissions.
    pub fn permit(&self, view: &View) -> Result<(), Refusal> {
        let set = |id, field| view.permit(Action::Set(view.model.require(id)?, field));
        match self {
            Self::Add(class, _) => view.permit(Action::Add(class)),
            Self::Set(id, fields) => {
                // A misspelt field gets its own error, which is the more helpful.
                let class = &view.model.require(*id)?.class;
                let mut known = fields
                    .iter()
                    .filter(|(field, _)| class.field_names().any(|name| name == field));
                known.try_for_each(|(field, _)| set(*id, field))
            }
            Self::Remove(id) => view.permit(Action::Remove(view.model.require(*id)?)),
            Self::Constrain(..) | Self::Unconstrain(_) | Self::Redefine(_) | Self::Variable(..) => {
                Ok(())
            }
        }
    }

    /// Whether the edit reaches features that it does not name, so that their permissions count too.
    pub fn is_indirect(&self) -> bool {
        matches!(self, Self::Remove(_) | Self::Constrain(..) | Self::Variable(..))
    }

    /// Applies the edit to a view's model and solves it. Gives the features that it touched.
    pub fn apply(
        &self,
        view: &View,
        model: &mut Model,
        options: Options,
    ) -> Result<Vec<FeatureId>, Refusal> {
        match self {
            Self::Add(class, fields) => {
                let spec = &view.spec;
                // A pattern only repeats what the view has already.
                let is_pattern = class.nature.is_none();
                if !spec.any_class && !is_pattern && !spec.library.contains(&class.name) {
                    let message =
                        format!("view {} has no class {} in its library", spec.name, class.name);
                    return Err(Violation::new(Kind::Reference, message)
                        .advise(suggest(&class.name, &spec.library))
                        .into());
                }
                Ok(vec![model.add(class, fields)?])
            }
            Self::Set(id, fields) => model.set(*id, fields).map(|()| vec![*id]),
            Self::Remove(id) => remove(model, *id, options.dependants).map(|()| vec![*id]),
            Self::Constrain(constraint, free) => {
                for (id, param) in free {
                    model.set(*id, &vec![(param.to_string(), Field::Flag(false))])?;
                }
                model.constraints.retain(|other| other.name != constraint.name);
                model.constraints.push(Rc::new(constraint.clone()));
                model.settle(&[], &[]).map(|()| constraint.features().collect())
            }
            Self::Unconstrain(name) => {
                let Some(index) =
                    model.constraints.iter().position(|constraint| constraint.name == *name)
                else {
                    let advice =
                        suggest(name, model.constraints.iter().map(|constraint| &constraint.name));
                    return Err(Violation::new(
                        Kind::Reference,
                        format!("there is no constraint '{name}'"),
                    )
                    .advise(advice)
                    .into());
                };
                model.constraints.remove(index);
                Ok(Vec::new())
            }
            Self::Redefine(class) => move_instances(model, class),
            Self::Variable(name, value) => {
                model.variables.insert(name.clone(), *value);
                let reads = |feature: &&Rc<Feature>| feature.reads_variable(name);
                let readers: Vec<_> =
                    model.features().filter(reads).map(|feature| feature.id).collect();
                model.settle(&readers, &[]).map(|()| readers)
            }
        }
    }
}

/// Takes features out of a model. What needs them stays where it is on other datums, except
/// copies, which go with their original; constraints on them go too.
pub fn take_out(model: &mut Model, gone: &[FeatureId]) {
    let mut waiting = gone.to_vec();
    let mut gone = rustc_hash::FxHashSet::default();
    while let Some(id) = waiting.pop() {
        if gone.insert(id) {
            waiting.extend(model.copies_of(id));
        }
    }
    let mut left: Vec<_> =
        gone.iter().flat_map(|&id| model.dependants(id)).filter(|id| !gone.contains(id)).collect();
    left.sort_unstable();
    left.dedup();
    let originals: Vec<_> = gone.iter().filter_map(|&id| model.get(id)?.original()).collect();
    gone.iter().for_each(|&id| drop(model.take(id)));
    // A suppressed original is there only for its patterns.
    for id in originals {
        if model.get(id).is_some_and(|own| own.suppressed) && model.copies_of(id).next().is_none() {
            take_out(model, &[id]);
        }
    }
    for id in left {
        let Some(feature) = model.get(id) else { continue };
        let kept = model.without(feature, &|id| gone.contains(&id), tolerance::SOLVED);
        model.put(kept);
    }
    model.constraints.retain(|constraint| constraint.features().all(|id| !gone.contains(&id)));
}

fn remove(model: &mut Model, id: FeatureId, dependants: Option<Dependants>) -> Result<(), Refusal> {
    let feature = model.require(id)?.clone();
    // A pattern of a list goes as a whole.
    let mut own = vec![id];
    own.extend(model.followers(id).iter().map(|follower| follower.id));
    let users = own.iter().flat_map(|&id| model.dependants(id)).filter(|user| !own.contains(user));
    let mut needing: Vec<_> = users.map(|other| model.name_of(other).to_owned()).collect();
    needing.extend(
        model
            .constraints
            .iter()
            .filter(|c| c.features().any(|f| own.contains(&f)))
            .map(|c| c.name.clone()),
    );
    let copy = own.iter().flat_map(|&id| model.copies_of(id)).next();
    let gone = match (dependants, copy) {
        (None, _) if !needing.is_empty() => {
            let message = format!("{} is needed by {}", feature.name, needing.join(", "));
            let advice = "pass { dependants = \"remove\" } to remove them too, or \"keep\" to keep them in place on new datums";
            return Err(Violation::new(Kind::Reference, message)
                .of(&feature.name)
                .advise(advice)
                .into());
        }
        (Some(Dependants::Keep), Some(copy)) => {
            let message = format!(
                "{} copies {}, and cannot stay without it",
                model.name_of(copy),
                feature.name
            );
            return Err(Violation::new(Kind::Reference, message)
                .of(&feature.name)
                .advise("remove it first")
                .into());
        }
        (Some(Dependants::Remove), _) => model.downstream([id]),
        _ => own,
    };
    let vacated: Vec<_> =
        gone.iter().filter_map(|&id| model.get(id)).map(|feature| feature.bounds()).collect();
    take_out(model, &gone);
    model.settle(&[], &vacated)
}
