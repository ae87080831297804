//! Puts a candidate into the model: proved, in the pose that its class prefers, and in its place.

use std::rc::Rc;

use super::limits::ORDER_GAP_PARTS;
use super::needs::Need;
use super::preferred_pose::preferred_feature;
use super::rules::{complaint_in_model, has_rules};
use super::state::{Accepted, Search};
use super::trim_to_face::{TrimCheck, trim_to_faces};
use crate::cells::{Layers, Nature, Owner};
use crate::feature::{Feature, FeatureId, Model, Refusal};
use crate::geometry::Bounds;
use crate::recognition::matching::{Candidate, FaceMatch};

/// Adds a candidate to the model, if it is still of use, is proved to take none of the product's
/// material, and keeps its class's rules.
pub fn accept(
    search: &mut Search,
    candidate: &Rc<Candidate>,
) -> Result<Option<FeatureId>, Refusal> {
    crate::interrupt::check()?;
    if !search.is_useful(candidate) {
        return Ok(None);
    }
    let Some(candidate) = proved(search, candidate) else { return Ok(None) };
    if candidate.is_late() {
        let cuts = search.surroundings().piercing_cuts(&candidate.feature);
        if !cuts.near(None).into_iter().all(|cut| may_go_last(search, cut)) {
            return Ok(None);
        }
    }

    let feature = preferred_feature(&search.surroundings(), &candidate);
    let id = feature.id;
    let bounds = feature.bounds();
    if has_rules(&feature) {
        let Ok(with_feature) = with_rules_kept(search, &candidate)? else { return Ok(None) };
        *search = with_feature;
    } else {
        insert(search, &candidate, feature);
    }
    note_what_is_mended(search, &candidate, bounds);
    search.accepted.push_back(Accepted { id, candidate });
    Ok(Some(id))
}

/// The candidate, if it is proved not to trespass. If it has grown through something that the
/// sample points missed, it is grown again with every step proved.
fn proved(search: &Search, candidate: &Rc<Candidate>) -> Option<Rc<Candidate>> {
    let Candidate { feature, matched, .. } = &**candidate;
    let around = search.surroundings();
    let is_strict =
        feature.nature == Nature::Subtractive || matched.as_ref().is_some_and(FaceMatch::is_strict);
    let later = around.undoing(feature, candidate.is_late());
    if !is_strict
        || search.target.find_trespass(&feature.form.shape, feature.nature, &later).is_none()
    {
        return Some(candidate.clone());
    }
    let smaller = search.cache.exact_attempt(&around, matched.as_ref()?).ok()?;
    let is_as_good = search.is_useful(&smaller)
        && smaller.unattached_face(&search.model) == candidate.unattached_face(&search.model);
    is_as_good.then_some(smaller)
}

/// Whether a cut is new, so that nothing needs it yet, and takes none of the product's material.
fn may_go_last(search: &Search, cut: &Owner) -> bool {
    let nothing_later = Layers::default();
    search.accepted.iter().any(|accepted| accepted.id == cut.id)
        && search.target.find_trespass(&cut.shape, Nature::Subtractive, &nothing_later).is_none()
}

/// The search with a candidate's feature in a form that keeps its class's rules, or else the
/// complaint.
pub fn with_rules_kept(
    search: &Search,
    candidate: &Candidate,
) -> Result<Result<Search, String>, Refusal> {
    let id = candidate.feature.id;
    let mut next = search.clone();
    insert(&mut next, candidate, preferred_feature(&search.surroundings(), candidate));
    let mut complaint = complaint_in_model(&search.target, &next.whole_model(), id)?;
    // Growing may be all that broke the rule.
    if complaint.is_some() && !candidate.is_late() {
        trim_to_faces(search, candidate, TrimCheck::Always, &mut next.model, &mut next.supports)?;
        complaint = complaint_in_model(&search.target, &next.whole_model(), id)?;
    }
    Ok(complaint.map_or(Ok(next), Err))
}

/// Gives a candidate's feature its place: among the late ones, or in the model.
fn insert(search: &mut Search, candidate: &Candidate, feature: Feature) {
    if candidate.is_late() {
        let cuts = search.surroundings().piercing_cuts(&candidate.feature);
        for cut in cuts.near(None) {
            search.piercing.insert(cut.clone());
        }
        search.late.push(feature);
    } else if feature.nature == Nature::Subtractive {
        search.model.push(feature);
    } else {
        search.model = with_additive(search, feature);
    }
}

/// The model with an additive feature. It goes before the cuts near it, which should cut it too,
/// but after any that takes the product's material, since it may put that back.
fn with_additive(search: &Search, feature: Feature) -> Model {
    let is_true_cut = |other: &Feature| {
        other.nature == Nature::Subtractive
            && search.target.samples_on_feature(other, true, search.late.layers()).is_ok()
    };
    let near: Vec<_> = search.model.near(feature.bounds()).collect();
    let first_cut = near.iter().rev().take_while(|other| is_true_cut(other)).last();

    let mut model = search.model.clone();
    let id = model.push(feature);
    if let Some((cut, pushed)) = first_cut.zip(model.get(id)) {
        let mut orders = search.model.features().rev().map(|other| other.order);
        let before = orders.find(|&order| order < cut.order).unwrap_or(0);
        let order = before + ((cut.order - before) / ORDER_GAP_PARTS).max(1);
        model.put(Feature { order, ..Feature::clone(pushed) });
    }
    model
}

/// Brings the needs up to date with a candidate that has just been inserted within `bounds`.
fn note_what_is_mended(search: &mut Search, candidate: &Candidate, bounds: Bounds) {
    if candidate.feature.nature == Nature::Subtractive {
        // A proved cut makes nothing wrong, so only its own sample points change.
        for &sample in &candidate.samples {
            let need = Need { subtractive: false, ..search.sample_needs.at(sample) };
            search.sample_needs.set(sample, need);
        }
    } else {
        let cache = search.cache.after_adding(&search.surroundings(), &candidate.feature);
        search.cache = Rc::new(cache);
        search.update_needs(bounds);
    }
    let mut extra = std::mem::take(&mut search.extra_points);
    extra.retain(|one| !bounds.contains(one.point) || search.would_change(one.point, one.nature));
    search.extra_points = extra;
    search.consistent = None;
}
