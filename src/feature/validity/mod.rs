//! Validity: whether features still mean what their classes say.
//!
//! After an edit, the cells round each changed shape are evaluated once, and every feature that
//! reaches into them is judged there. Only a feature that looks wrong locally is looked at whole.
//! An edit is blamed for the violations that it brings in, never for those that were there before.

mod absorption;
mod boundary;
mod clearance;
mod closure;
mod disconnection;
mod geometric;
mod imprint;
mod rules;
mod splitting;
mod survey;
mod tracing;
mod transmutation;

pub use imprint::Imprint;
pub use rules::{ClassRule, ClassRules};
pub use tracing::check_traces;

use std::cell::LazyCell;
use std::rc::Rc;
use std::sync::Arc;

use super::FeatureId;
use super::model::{Change, Feature, Model};
use super::violation::{Kind, Refusal, Violation};
use crate::geometry::Bounds;
use survey::{Subject, Survey};

/// The checks of one feature against the cells that it is in.
fn judge(subject: &Subject, imprint: bool) -> Vec<Violation> {
    let forbids = |kind| subject.feature.class.forbids.contains(&kind);
    // A copy has no more meaning to lose than its original, and part of a list may copy on to itself.
    let original = subject.model.first_original(subject.feature);
    let imprint = imprint && transmutation::has_a_meaning(original);
    let is_listed = || subject.model.copies_a_list(subject.feature);
    if let Some(absorbed) = forbids(Kind::Absorption).then(|| absorption::check(subject)).flatten()
        && !is_listed()
    {
        return vec![absorbed];
    }
    let mut violations = boundary::check(subject, forbids(Kind::Boundary));
    type Check = fn(&Subject) -> Option<Violation>;
    let checks: [(bool, Check); 5] = [
        (imprint && forbids(Kind::Transmutation), transmutation::check),
        (forbids(Kind::Splitting), splitting::check),
        (forbids(Kind::BoundaryClearance), clearance::check_faces),
        (forbids(Kind::VolumeClearance), clearance::check_volume),
        (forbids(Kind::Geometric), geometric::check),
    ];
    violations
        .extend(checks.into_iter().filter(|check| check.0).filter_map(|check| check.1(subject)));
    violations
}

fn judge_whole(model: &Model, feature: &Feature, imprint: bool) -> Vec<Violation> {
    judge(&Survey::wider(model, feature.bounds().surroundings()).subject(feature), imprint)
}

/// All that is wrong with one feature, whoever caused it.
pub fn violations(model: &Model, feature: &Feature) -> Result<Vec<Violation>, Refusal> {
    violations_in(&Survey::new(model, Some(feature.bounds().surroundings()))?, feature)
}

fn violations_in(survey: &Survey, feature: &Feature) -> Result<Vec<Violation>, Refusal> {
    let model = survey.model;
    let region = feature.bounds().surroundings();
    let mut all = judge(&survey.subject(feature), true);
    all.extend(
        closure::check(survey, region)
            .into_iter()
            .filter(|v| v.feature.as_deref() == Some(&feature.name)),
    );
    all.extend(rules::check(model, feature)?);
    Ok(all)
}

/// How much of a feature's face is on the product's boundary.
pub fn shown_area(model: &Model, feature: &Feature, face: &str) -> Result<f64, Refusal> {
    let Some(face) = feature.form.face(face) else { return Ok(0.0) };
    let survey = Survey::new(model, Some(feature.bounds().surroundings()))?;
    let subject = survey.subject(feature);
    let shown = subject.patches.iter().filter(|patch| patch.face == face && subject.shows(patch));
    Ok(shown.fold(0.0, |sum, patch| sum + survey.overlay.complex.area(patch.cell_face)))
}

/// The faces of a feature that are on the product's boundary, at least in part.
pub fn shown_faces(model: &Model, feature: &Feature) -> rustc_hash::FxHashSet<usize> {
    let survey = Survey::wider(model, feature.bounds().surroundings());
    let subject = survey.subject(feature);
    subject.patches.iter().filter(|patch| subject.shows(patch)).map(|patch| patch.face).collect()
}

/// Whether a feature needs no look at the cells at all, as a plain solid does not.
fn is_carefree(feature: &Feature) -> bool {
    feature.class.forbids.is_empty()
        && feature.class.roles.values().all(|role| !boundary::is_strict(*role))
}

fn check_region(
    before: &Model,
    after: &Model,
    region: Bounds,
    first: u64,
    cause: &Feature,
) -> Result<Vec<Violation>, Refusal> {
    let near: Vec<_> = after.near(region).collect();
    if is_carefree(cause) && near.iter().all(|feature| is_carefree(feature)) {
        return Ok(Vec::new());
    }
    let survey = Survey::new(after, Some(region))?;
    let mut found = disconnection::check(before, &survey, region, cause);
    found.extend(closure::check(&survey, region));
    // Seen in part, a large feature often seems to lack a face. If all of it that is here shows as it did
    // before, the edit has not taken that face.
    let earlier = LazyCell::new(|| Survey::wider(before, region));
    let shows_as_before = |feature: &Rc<Feature>, local: &[Violation]| {
        before.get(feature.id).is_some_and(|old| {
            Rc::ptr_eq(&old.class, &feature.class)
                && Arc::ptr_eq(&old.form.shape, &feature.form.shape)
                && old.order == feature.order
                && local.iter().all(|own| match own.kind {
                    Kind::Absorption => absorption::check(&earlier.subject(old)).is_some(),
                    kind => matches!(kind, Kind::Transmutation | Kind::Boundary),
                })
                && earlier.subject(old).exposure() == survey.subject(feature).exposure()
        })
    };
    for feature in near {
        // Only earlier features shape an imprint, so a later one cannot transmute it.
        let imprint = feature.order >= first;
        let local = judge(&survey.subject(feature), imprint);
        let global = [Kind::Splitting, Kind::Geometric]
            .iter()
            .any(|kind| feature.class.forbids.contains(kind));
        if region.encloses(&feature.bounds()) {
            found.extend(local);
        } else if global || !local.is_empty() && !shows_as_before(feature, &local) {
            found.extend(judge_whole(after, feature, imprint));
        }
    }
    Ok(found)
}

/// The violations that `changes`, which lead from `before` to `after`, bring in. `edited` are the
/// features that the user touched, of which the nearest is named as the cause.
pub fn check(
    before: &Model,
    after: &Model,
    changes: &[Change],
    edited: &[FeatureId],
) -> Result<Vec<Violation>, Refusal> {
    let moved = || changes.iter().filter(|change| change.reshapes()).flat_map(Change::both);
    let first = moved().map(|feature| feature.order).min().unwrap_or(0);
    let mut found = Vec::new();
    let mut ruled: Vec<FeatureId> = changes.iter().map(|change| change.id).collect();
    for region in Change::regions(changes) {
        let inside = || moved().filter(|feature| feature.bounds().overlaps(&region));
        let Some(cause) =
            inside().rfind(|feature| edited.contains(&feature.id)).or_else(|| inside().next())
        else {
            continue;
        };
        for mut violation in check_region(before, after, region, first, cause)? {
            violation.cause.get_or_insert_with(|| cause.name.to_string());
            if violation.cause != violation.feature && violation.kind != Kind::Disconnection {
                violation.message +=
                    &format!(", because of {}", violation.cause.as_deref().unwrap_or_default());
            }
            found.push(violation);
        }
        ruled.extend(
            after
                .near(region)
                .filter(|feature| !feature.class.rules.is_empty())
                .map(|feature| feature.id),
        );
    }
    ruled.sort_unstable();
    ruled.dedup();
    for feature in ruled.into_iter().filter_map(|id| after.get(id)) {
        let cause = edited.first().map(|&id| {
            after.get(id).or(before.get(id)).map_or(String::new(), |f| f.name.to_string())
        });
        found.extend(
            rules::check(after, feature)?
                .into_iter()
                .map(|v| Violation { cause: cause.clone(), ..v }),
        );
    }
    only_new(before, after, found)
}

/// Whether a violation is a transmutation that leaves its feature's meaning whole. A feature may be
/// added in such a place, though an edit does not take it there unasked.
pub fn is_tolerable(model: &Model, violation: &Violation) -> bool {
    let feature = violation.feature.as_deref().and_then(|name| model.find(name));
    violation.kind == Kind::Transmutation
        && feature.zip(violation.face.as_deref()).is_some_and(|(feature, face)| {
            feature
                .form
                .face(face)
                .is_some_and(|face| !transmutation::is_essential(model, feature, face))
        })
}

fn only_new(
    before: &Model,
    after: &Model,
    found: Vec<Violation>,
) -> Result<Vec<Violation>, Refusal> {
    let same =
        |a: &Violation, b: &Violation| (a.kind, &a.face, &a.detail) == (b.kind, &b.face, &b.detail);
    let mut new: Vec<Violation> = Vec::new();
    for violation in found {
        let feature = violation.feature.as_deref().and_then(|name| after.find(name));
        let earlier = feature.and_then(|feature| {
            before.get(feature.id).filter(|old| old.class.name == feature.class.name)
        });
        if violation.kind == Kind::Transmutation
            && let Some(feature) = feature
            && is_tolerable(after, &violation)
            && !earlier
                .is_some_and(|old| transmutation::has_lost_a_face([before, after], [old, feature]))
        {
            continue;
        }
        let old = earlier
            .map(|old| violations_in(&Survey::wider(before, old.bounds().surroundings()), old))
            .transpose()?
            .unwrap_or_default();
        // The old violations are all of this feature, though perhaps under another name.
        let listed = new.iter().filter(|known| known.feature == violation.feature);
        if !old.iter().chain(listed).any(|known| same(known, &violation)) {
            new.push(violation);
        }
    }
    Ok(new)
}
