//! Holds what is found to the rules of its class, as an edit would be.

use crate::feature::validity::ClassRules;
use crate::feature::{Feature, FeatureId, Model, Refusal};
use crate::recognition::target::Target;

pub fn has_rules(feature: &Feature) -> bool {
    !ClassRules::of(&feature.class.hooks).is_empty()
}

/// What the first broken rule says of a feature that takes its place in a model. Rules see it as a
/// user will: attached, and in the world's coordinates.
pub fn complaint(
    target: &Target,
    model: &Model,
    feature: &Feature,
) -> Result<Option<String>, Refusal> {
    if !has_rules(feature) {
        return Ok(None);
    }
    let mut model = model.clone();
    model.put(feature.clone());
    let is_earlier = |other: &Feature| other.order < feature.order;
    model.put(model.anchor(feature, target.tolerance, &is_earlier));
    let in_world = target.to_world.model(&model)?;
    for (name, rule) in ClassRules::of(&feature.class.hooks) {
        if let Some(complaint) = rule(&in_world, feature.id)? {
            return Ok(Some(format!("it breaks the rule '{name}': {complaint}")));
        }
    }
    Ok(None)
}

/// The same for a feature that is in the model.
pub fn complaint_in_model(
    target: &Target,
    model: &Model,
    id: FeatureId,
) -> Result<Option<String>, Refusal> {
    model.get(id).map_or(Ok(None), |feature| complaint(target, model, feature))
}

/// The same for a base, which has nothing before it.
pub fn complaint_alone(target: &Target, base: &Feature) -> Result<Option<String>, Refusal> {
    let mut alone = Model::default();
    let id = alone.push(base.clone());
    complaint_in_model(target, &alone, id)
}
