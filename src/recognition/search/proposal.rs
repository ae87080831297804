//! Takes a feature that a strategy has worked out for itself.

use std::rc::Rc;

use super::accept::accept;
use super::rules::complaint_alone;
use super::state::Search;
use crate::feature::{Feature, FeatureId, Pose, Refusal};
use crate::recognition::matching::Candidate;
use crate::recognition::target::volume;

/// Adds a feature that is given in the world's axes. One of a base class joins the base; any other
/// must pass the same tests as a candidate that was matched.
pub fn propose(search: &mut Search, given: &Feature) -> Result<Option<FeatureId>, Refusal> {
    let frame = search.target.to_world.frame.inverse().then(&given.pose.frame);
    let values = given.pose.values.clone();
    let is_size = |&param: &usize| given.class.params[param].varies(values[param]);
    let sizes: Vec<usize> = (0..values.len()).filter(is_size).collect();
    let pose = search.target.snapped(Pose { frame, values }, &sizes);
    let feature = Feature::at(&given.class, pose, given.data.clone())?;
    if feature.class.base {
        if complaint_alone(&search.target, &feature)?.is_some() {
            return Ok(None);
        }
        let mut model = search.model.clone();
        let id = model.push(feature);
        *search = search.restarted(search.whole_target()?, model);
        return Ok(Some(id));
    }
    let later = search.surroundings().undoing(&feature, false);
    let Ok(samples) = search.target.samples_on_feature(&feature, true, &later) else {
        return Ok(None);
    };
    let candidate = Candidate::swept(&search.target, volume(&feature), feature, samples);
    accept(search, &Rc::new(candidate))
}
