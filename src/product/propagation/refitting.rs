//! The first way in which a view follows an edit: with the features that it has.

use super::links::linked_targets;
use crate::feature::{Change, Feature, Model, Refusal, Targets, refit};

pub struct RefittedView {
    /// The view before the edit, with what had to leave a pattern or a blend standing by itself.
    pub start: Model,
    pub model: Model,
    pub targets: Targets,
    /// Why some features could not follow.
    pub failures: Vec<String>,
    /// A face that would have to be in two places.
    pub divided_face: Option<String>,
}

/// Whether an edit gave a feature other faces, as a count or a new corner radius does.
fn has_other_faces(old: &Feature, new: &Feature) -> bool {
    let names = |feature: &Feature| -> Vec<_> {
        feature.form.present().map(|face| feature.form.faces[face].name.clone()).collect()
    };
    old.class.name == new.class.name && old.original().is_none() && names(old) != names(new)
}

/// `own`, which had the class and the shape of `old`, with the shape of `new`.
fn changed_alike(own: &Feature, old: &Feature, new: &Feature) -> Option<Feature> {
    // Its own frame keeps the names of its faces. Where its sizes are named the other way round,
    // or its profile is drawn in another place, only the other's frame will do.
    let mut pose = own.pose.clone();
    pose.frame = new.pose.frame.then(&old.pose.frame.inverse()).then(&own.pose.frame);
    let mut other_pose = pose.clone();
    other_pose.frame = new.pose.frame;
    for (index, param) in own.class.params.iter().enumerate().filter(|(_, p)| !p.is_placing()) {
        let theirs = new.class.param(&param.name)?;
        other_pose.values[index] = new.pose.values[theirs];
        if old.pose.values.get(theirs) != Some(&new.pose.values[theirs]) {
            pose.values[index] = new.pose.values[theirs];
        }
    }
    let mut alike =
        [pose, other_pose].into_iter().filter_map(|pose| own.rebuilt(pose, &new.data).ok());
    alike.find(|alike| alike.is_twin_of(new))
}

/// Refits `model` to the `changes` that lead from `before` to `after` in the edit view. The result
/// has yet to be compared with the product.
pub fn refit_view(
    [before, after]: [&Model; 2],
    changes: &[Change],
    model: &Model,
) -> Result<RefittedView, Refusal> {
    let mut start = model.clone();
    let edited =
        || changes.iter().filter_map(|change| change.before.as_ref().zip(change.after.as_ref()));
    // Each round takes instances out of patterns, or edges out of a blend, for good, so the rounds end.
    loop {
        let (mut targets, divided_face) = match edited().next() {
            Some(_) => linked_targets([before, after], changes, &start)?,
            None => Default::default(),
        };
        for (old, new) in edited().filter(|(old, new)| has_other_faces(old, new)) {
            let twin = start.twin_of(old).and_then(|own| changed_alike(own, old, new));
            targets.features.extend(twin.map(|twin| (twin.id, twin)));
        }
        let refitted = refit(&start, &targets, after)?;
        let mut uneven = refitted.uneven.iter();
        if let Some(model) = uneven.find_map(|(blend, edges)| start.with_edges_apart(*blend, edges))
        {
            start = model;
            continue;
        }
        let Some((pattern, numbers)) = refitted.leaving.first() else {
            let failures = refitted.failures.into_iter().map(|failure| failure.message).collect();
            return Ok(RefittedView {
                start,
                model: refitted.model,
                targets,
                failures,
                divided_face,
            });
        };
        start.take_from_pattern(*pattern, numbers)?;
    }
}
