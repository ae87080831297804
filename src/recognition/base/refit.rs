//! Refits the base that a reopen has kept, when the part has grown or shrunk.

use std::rc::Rc;

use super::fit::{Fitting, best_fit};
use super::limits::FACE_POINTS;
use super::part::MeasuredPart;
use super::shrink::shrink;
use crate::cells::{Layers, Nature};
use crate::feature::{Feature, Model, Refusal};
use crate::geometry::FaceId;
use crate::recognition::matching::pattern_of;
use crate::recognition::search::{Search, complaint, complaint_in_model};
use crate::recognition::target::{SamplePoint, Target};

/// Restarts a search with its base refitted, if the base no longer fits and a better one does.
pub fn refit(search: &mut Search, kept: &Feature, fitting: Fitting) -> Result<(), Refusal> {
    let has_grown = fitting == Fitting::Enclosing && is_outgrown(search, kept);
    let lost = lost_faces(&search.target, kept);
    if !kept.class.base || (!has_grown && lost.is_empty()) {
        return Ok(());
    }
    let whole = search.whole_target()?;
    if whole.faces().next().is_none() {
        return Ok(());
    }

    let part = MeasuredPart::new(&whole);
    let refitted = match fitting {
        Fitting::Enclosing => best_fit(&part, std::slice::from_ref(&kept.class), fitting)
            .and_then(|base| base.in_preferred_pose(&part, Some(kept.pose.frame))),
        Fitting::Largest => {
            pattern_of(kept).map(|pattern| shrink(&part, &pattern, kept.clone(), &lost).feature)
        }
    };
    let Some(base) = refitted.filter(|new| !has_same_faces(new, kept, whole.tolerance)) else {
        return Ok(());
    };

    let mut model = search.model.clone();
    replace_base(&mut model, kept, base, whole.tolerance);
    let newly_breaks_rule = complaint_in_model(&search.target, &model, kept.id)?.is_some()
        && complaint(&search.target, &search.model, kept)?.is_none();
    if !newly_breaks_rule {
        *search = search.restarted(whole.clone(), model);
    }
    Ok(())
}

/// Whether the model lacks material outside its base.
pub fn is_outgrown(search: &Search, base: &Feature) -> bool {
    let mut lacking = search.wrong_points(Nature::Additive);
    lacking.any(|wrong| base.form.shape.contains(wrong.point) == Some(false))
}

/// The faces of a base, near the edit, that the product's material no longer reaches.
fn lost_faces(target: &Target, base: &Feature) -> Vec<usize> {
    let is_near_edit = |face: usize| {
        let bounds = base.form.face_bounds(face).grown(target.nudge);
        target.regions.as_ref().is_none_or(|all| all.iter().any(|region| region.overlaps(&bounds)))
    };
    let has_material_behind = |face: usize| {
        (base.form.patches(face))
            .flat_map(|(shell, patch)| SamplePoint::spread(shell, FaceId(patch), FACE_POINTS))
            .any(|sample| target.allows(Nature::Additive, sample.raised(-target.nudge)))
    };
    let samples = target.samples_on_feature(base, false, &Layers::default()).unwrap_or_default();
    let is_lost = |&face: &usize| {
        is_near_edit(face) && !target.shows(base, &samples, face) && !has_material_behind(face)
    };
    (0..base.form.faces.len()).filter(is_lost).collect()
}

/// Whether each face of one feature lies on a face of another.
fn has_same_faces(new: &Feature, old: &Feature, within: f64) -> bool {
    (new.form.faces.iter())
        .all(|a| old.form.faces.iter().any(|b| a.locus.meets_within(&b.locus, within)))
}

/// Gives a base another shape, and leaves the features that are placed by it where they are.
fn replace_base(model: &mut Model, old: &Feature, new: Feature, tolerance: f64) {
    let dependants: Vec<Rc<Feature>> =
        model.dependants(old.id).filter_map(|id| model.get(id).cloned()).collect();
    let mut base = Feature { pose: new.pose, form: new.form, trace: new.trace, ..old.clone() };
    base.detach();
    model.put(base);
    for feature in dependants {
        // It keeps its attachments if new distances can hold it in place, and else gets new ones.
        let mut trial = model.clone();
        let replaced =
            model.reposed(&feature, feature.pose.clone()).and_then(|moved| trial.replace(&moved));
        if replaced.is_ok()
            && trial.get(feature.id).is_some_and(|placed| placed.form.same_as(&feature.form))
        {
            *model = trial;
        } else {
            model.put(model.anchor(&feature, tolerance, &|other| other.order < feature.order));
        }
    }
}
