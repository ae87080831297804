//! Puts a symmetric feature in the pose that its class prefers, which names its dimensions.

use crate::feature::Feature;
use crate::recognition::matching::symmetry::{following, preferred};
use crate::recognition::matching::{Candidate, Pattern, Surroundings};

/// The same shape in the preferred pose, if any pose is within the class's limits.
pub fn in_preferred_pose(
    around: &Surroundings,
    pattern: &Pattern,
    feature: &Feature,
) -> Option<Feature> {
    let pose = preferred(pattern, &feature.pose, following(around.reference_axes()))?;
    pattern.rebuild(feature, around.target.snapped(pose, &pattern.unknowns))
}

/// A candidate's feature as it would enter the model.
pub fn preferred_feature(around: &Surroundings, candidate: &Candidate) -> Feature {
    (candidate.pattern())
        .and_then(|pattern| in_preferred_pose(around, pattern, &candidate.feature))
        .unwrap_or_else(|| candidate.feature.clone())
}
