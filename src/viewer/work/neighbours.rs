//! What a feature or a constraint depends on, and what depends on it.

use crate::feature::{Feature, FeatureId, Field, Model};
use crate::picture::NodeSubject;

#[derive(Debug, PartialEq)]
pub struct TiedFeature {
    pub subject: NodeSubject,
    /// The fields that tie the two.
    pub label: String,
}

fn mentions(field: &Field, id: FeatureId) -> bool {
    match field {
        Field::Element(datum) => datum.feature == id,
        Field::Feature(own) => *own == id,
        Field::Table(list, named) => {
            list.iter().chain(named.iter().map(|it| &it.1)).any(|inner| mentions(inner, id))
        }
        _ => false,
    }
}

/// The fields of a feature that name another.
fn ties(feature: &Feature, on: FeatureId) -> String {
    let placing = feature.placement_fields().into_iter().filter(|field| mentions(&field.1, on));
    let mut names: Vec<String> = placing.map(|field| field.0).collect();
    let mut note = |name: &str| {
        if names.iter().all(|known| known != name) {
            names.push(name.into());
        }
    };
    for (param, formula) in feature.formulas() {
        if formula.features().any(|id| id == on) {
            note(&feature.class.params[param].name);
        }
    }
    for formula in feature.field_formulas.iter().filter(|it| it.features().any(|id| id == on)) {
        note(&formula.field);
    }
    if feature.original() == Some(on) {
        note("copy");
    }
    names.join(", ")
}

/// What the subject needs, and what needs it, each in the model's order.
pub fn neighbours(model: &Model, subject: &NodeSubject) -> [Vec<TiedFeature>; 2] {
    let listed = |mut ids: Vec<FeatureId>, label: &dyn Fn(&Feature) -> String| -> Vec<_> {
        ids.sort_by_key(|id| model.get(*id).map(|feature| feature.order));
        ids.dedup();
        let features = ids.into_iter().filter_map(|id| model.get(id));
        features
            .map(|it| TiedFeature { subject: NodeSubject::Feature(it.id), label: label(it) })
            .collect()
    };
    let NodeSubject::Feature(id) = *subject else {
        let is_it = |name: &String| *subject == NodeSubject::Constraint(name.clone());
        let own = model.constraints.iter().filter(|constraint| is_it(&constraint.name));
        return [listed(own.flat_map(|it| it.features()).collect(), &|_| String::new()), vec![]];
    };
    let Some(feature) = model.get(id) else { return Default::default() };
    let mut users = listed(model.dependants(id).collect(), &|user| ties(user, id));
    let constraints = model.constraints.iter().filter(|it| it.features().any(|own| own == id));
    users.extend(constraints.map(|constraint| TiedFeature {
        subject: NodeSubject::Constraint(constraint.name.clone()),
        label: constraint.relation.name().into(),
    }));
    [listed(feature.needs().collect(), &|needed| ties(feature, needed.id)), users]
}
