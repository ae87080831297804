//! Orders each new cut after the features that it starts on.
//!
//! The cuts take no material that the product has, so their order among themselves changes nothing
//! else. None may pass an additive feature, which it might then cut or cease to cut.

use rustc_hash::FxHashSet;

use crate::cells::Nature;
use crate::feature::{Feature, FeatureId, Model};
use crate::recognition::search::{Search, Supports};

/// Sorts the cuts that come before the late features, and then those that come after.
pub fn put_supports_first(search: &Search, supports: &Supports, model: &mut Model) {
    let piercing: FxHashSet<FeatureId> = search.piercing_ids().collect();
    let (after_late, before_late): (Vec<FeatureId>, Vec<FeatureId>) = (search.accepted.iter())
        .filter(|accepted| !accepted.candidate.is_late())
        .map(|accepted| accepted.id)
        .partition(|id| piercing.contains(id));
    sort_last_cuts(&before_late, supports, model);
    sort_last_cuts(&after_late, supports, model);
}

/// Sorts those of some features that follow the last additive one, within the places that they have.
fn sort_last_cuts(features: &[FeatureId], supports: &Supports, model: &mut Model) {
    let features = || features.iter().filter_map(|&id| model.get(id));
    let additive = features().filter(|feature| feature.nature == Nature::Additive);
    let last_additive = additive.map(|feature| feature.order).max();
    let cuts: Vec<_> = features().filter(|cut| Some(cut.order) > last_additive).cloned().collect();

    let mut waiting = cuts.iter().map(|cut| cut.id).collect();
    let mut sorted = Vec::new();
    for cut in &cuts {
        push_after_supports(cut.id, supports, &mut waiting, &mut sorted);
    }
    for (id, replaced) in sorted.into_iter().zip(&cuts) {
        if id != replaced.id
            && let Some(feature) = model.get(id)
        {
            model.put(Feature { order: replaced.order, ..Feature::clone(feature) });
        }
    }
}

/// One step of a depth-first topological sort.
fn push_after_supports(
    id: FeatureId,
    supports: &Supports,
    waiting: &mut FxHashSet<FeatureId>,
    sorted: &mut Vec<FeatureId>,
) {
    if waiting.remove(&id) {
        for &support in supports.of(id) {
            push_after_supports(support, supports, waiting, sorted);
        }
        sorted.push(id);
    }
}
