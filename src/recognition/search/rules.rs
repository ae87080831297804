//! Holds what is found to the rules of its class, as an edit would be.

use crate::feature::validity::ClassRules;
use crate::feature::{Feature, FeatureId, Model, Refusal};
use crate::recognition::search::state::Search;

pub fn has_rules(feature: &Feature) -> bool {
    !ClassRules::of(&feature.class.hooks).is_empty()
}

impl Search {
    /// What the first broken rule says of a feature that takes its place in the model. Rules see
    /// it as a user will: attached, and in the world's coordinates.
    pub fn complaint(&self, model: &Model, feature: &Feature) -> Result<Option<String>, Refusal> {
        if !has_rules(feature) {
            return Ok(None);
        }
        let mut model = model.clone();
        model.put(feature.clone());
        let earlier = |other: &Feature| other.order < feature.order;
        model.put(model.anchor(feature, self.target.tolerance, &earlier));
        let placed = self.in_world(&model)?;
        for (name, rule) in ClassRules::of(&feature.class.hooks) {
            if let Some(complaint) = rule(&placed, feature.id)? {
                return Ok(Some(format!("it breaks the rule '{name}': {complaint}")));
            }
        }
        Ok(None)
    }

    /// The same for a base, which has nothing before it.
    pub fn base_complaint(&self, base: &Feature) -> Result<Option<String>, Refusal> {
        let mut alone = Model::default();
        let id = alone.push(base.clone());
        self.complaint_of(&alone, id)
    }

    /// The same for a feature that is in the model.
    pub fn complaint_of(&self, model: &Model, id: FeatureId) -> Result<Option<String>, Refusal> {
        model.get(id).map_or(Ok(None), |feature| self.complaint(model, feature))
    }
}
