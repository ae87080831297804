//! Which features start on which, so that each can be ordered after those that it starts on.

use crate::feature::FeatureId;

/// For each feature, those on whose faces it starts. There are no cycles.
#[derive(Clone, Default)]
pub struct Supports(imbl::OrdMap<FeatureId, Vec<FeatureId>>);

impl Supports {
    pub fn add(&mut self, feature: FeatureId, support: FeatureId) {
        self.0.entry(feature).or_default().push(support);
    }

    /// The features that one starts on directly.
    pub fn of(&self, feature: FeatureId) -> &[FeatureId] {
        self.0.get(&feature).map_or(&[], Vec::as_slice)
    }

    /// Whether a feature is another, or starts on it however indirectly.
    pub fn depends_on(&self, feature: FeatureId, other: FeatureId) -> bool {
        feature == other || self.of(feature).iter().any(|&next| self.depends_on(next, other))
    }
}
