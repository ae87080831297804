//! Moves a class's instances over to its new definition.

use std::rc::Rc;

use crate::feature::{Class, Feature, FeatureId, Kind, Model, ParamKind, Refusal, Violation};
use crate::ordering::Orderable;

/// The feature as an instance of `class`, with parameters and attachments matched by name.
fn converted(old: &Feature, class: &Rc<Class>) -> Result<Feature, Refusal> {
    let lacks = |what: &str| -> Refusal {
        let message = format!(
            "{} uses '{what}', which the new {} does not have in that form",
            old.name, class.name
        );
        Violation::new(Kind::Reference, message).of(&old.name).into()
    };
    let blank = Feature::blank(class, &old.name)?;
    let mut new = Feature {
        class: class.clone(),
        nature: blank.nature,
        sources: blank.sources,
        ..old.clone()
    };
    new.pose.values = blank.pose.values;
    let index = |param: usize| {
        let was = &old.class.params[param];
        class.param(&was.name).filter(|&i| {
            std::mem::discriminant(&class.params[i].kind) == std::mem::discriminant(&was.kind)
        })
    };
    for (from, to) in (0..old.sources.len()).filter_map(|from| Some((from, index(from)?))) {
        new.sources[to] = old.sources[from].clone();
        new.pose.values[to] = match &class.params[to].kind {
            ParamKind::Choice(words) => {
                let word = old.class.shown(from, old.pose.values[from]);
                words.iter().position(|known| *known == word).ok_or_else(|| lacks(&word))? as f64
            }
            _ => old.pose.values[from],
        };
    }
    let positions = new.placement.positions.iter_mut().map(|position| &mut position.param);
    for param in positions.chain(new.data.iter_mut().map(|data| &mut data.0)) {
        *param = index(*param).ok_or_else(|| lacks(&old.class.params[*param].name))?;
    }
    for attached in &mut new.placement.attached {
        let was = &old.class.attachments[attached.slot];
        let slot = class
            .attachments
            .iter()
            .position(|slot| slot.name == was.name && slot.elements.len() == was.elements.len());
        attached.slot = slot.ok_or_else(|| lacks(&was.name))?;
    }
    new.placement.attached.order_by_key(|attached| attached.slot);
    Ok(new)
}

/// The instances of another definition of the class.
pub fn outdated<'a>(
    model: &'a Model,
    class: &'a Rc<Class>,
) -> impl Iterator<Item = &'a Rc<Feature>> {
    model.features().filter(|f| f.class.name == class.name && !Rc::ptr_eq(&f.class, class))
}

pub fn move_instances(model: &mut Model, class: &Rc<Class>) -> Result<Vec<FeatureId>, Refusal> {
    let instances: Vec<_> = outdated(model, class).cloned().collect();
    for old in &instances {
        model.put(converted(old, class)?);
    }
    let ids: Vec<_> = instances.iter().map(|feature| feature.id).collect();
    model.settle(&ids, &[]).map(|()| ids)
}
