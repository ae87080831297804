//! Takes out the features that later ones have made needless.

use crate::feature::Model;
use crate::recognition::search::{Accepted, keeps_solid};
use crate::recognition::target::Target;

/// Takes out, in the given order, each feature without which the solid is the same.
pub fn remove_needless(target: &Target, features: &[&Accepted], model: &mut Model) {
    // The proof is slow, so it is tried only on a feature that has no sample point to itself.
    let mut features_at = vec![0u32; target.samples.len()];
    for sample in features.iter().flat_map(|accepted| &accepted.candidate.samples) {
        features_at[sample.0] += 1;
    }
    for Accepted { id, candidate } in features {
        let shares_all = || candidate.samples.iter().all(|sample| features_at[sample.0] > 1);
        if (candidate.is_late() || shares_all())
            && model.get(*id).is_some_and(|feature| keeps_solid(model, feature, None))
        {
            for sample in &candidate.samples {
                features_at[sample.0] -= 1;
            }
            model.take(*id);
        }
    }
}
