//! Makes the best candidate of some matched faces: grows each orientation, and compares them.

use std::cell::OnceCell;
use std::rc::Rc;

use super::candidate::{Attempt, Candidate, FaceMatch, Rejection};
use super::grow::{Grown, grow};
use super::limits::GAIN_POINTS;
use super::open_faces::{self, support_score, tangent_continuations};
use super::orient::{Orientation, Orienter};
use super::pattern::{MatchRole, Pattern};
use super::slanted_ends::with_slanted_ends;
use super::surroundings::Surroundings;
use super::symmetry::{symmetries, within_limits};
use crate::cells::Nature;
use crate::feature::{Feature, Locus, Pose};
use crate::geometry::tolerance;
use crate::recognition::target::{points_in_shape, volume};

/// The best candidate with the matched faces, or the most telling reason why there is none.
pub fn instantiate(around: &Surroundings, matched: &FaceMatch) -> Attempt {
    let loci: Vec<(usize, Locus)> = (matched.pairs())
        .map(|(own, face)| (own, around.target.locus(face, matched.pattern.nature)))
        .collect();
    let mut best = Err(Rejection::Shapeless);
    for orientation in orientations(around, matched, &loci) {
        for slanted in with_slanted_ends(around, matched, orientation) {
            let grown = grow(around, matched, &loci, slanted);
            let next = grown.and_then(|grown| candidate(around, matched, grown)).map(Rc::new);
            if is_better(around, matched, &next, &best) {
                best = next;
            }
        }
    }
    best
}

/// The distinct orientations in which the matched faces lie on their loci.
fn orientations(
    around: &Surroundings,
    matched: &FaceMatch,
    loci: &[(usize, Locus)],
) -> Vec<Orientation> {
    let pattern = &*matched.pattern;
    let origin = matched.point.or(loci.first().map(|(_, locus)| locus.point)).unwrap_or_default();
    let reference = around.reference_axes().at(origin);
    let orienter = Orienter { pattern, reference, slack: around.slack() };
    let likely = OnceCell::new();
    let hints = || &likely.get_or_init(|| around.likely_directions(matched))[..];
    let mut all = orienter.orientations(loci, &hints);

    // Of two equivalent orientations, keep the one whose angles are in range.
    let Pattern { params, tilting, .. } = pattern;
    all.sort_by_key(|one| tilting.iter().any(|&i| !params[i].accepts(one.pose.values[i])));
    let mut distinct: Vec<Orientation> = Vec::new();
    for one in all {
        if !distinct.iter().any(|other| are_equivalent(&orienter, &other.pose, &one.pose, loci)) {
            distinct.push(one);
        }
    }

    // A guess is plausible only if it makes every open face parallel to some face nearby.
    distinct.retain(|one| {
        !one.guessed
            || pattern.with_role(MatchRole::Open).all(|face| {
                let direction = pattern.locus(face, &one.pose).direction;
                hints().iter().any(|hint| hint.distance(direction) < tolerance::CREASE)
            })
    });
    distinct
}

/// Whether two poses give the same directions to faces that symmetry exchanges. A symmetry that
/// moves a matched face does not count: it would put that face on another's locus.
fn are_equivalent(orienter: &Orienter, a: &Pose, b: &Pose, matched: &[(usize, Locus)]) -> bool {
    let pattern = orienter.pattern;
    let usable = (symmetries(pattern).iter())
        .filter(|symmetry| matched.iter().all(|&(own, _)| symmetry.faces[own] == own));
    orienter.planes().all(|face| {
        let direction = pattern.locus(face, a).direction;
        let mut images = usable.clone().map(|symmetry| symmetry.faces[face]).chain([face]);
        images
            .any(|image| pattern.locus(image, b).direction.distance(direction) < tolerance::CREASE)
    })
}

/// Checks a grown instance against its class, and measures how far it falls short.
fn candidate(
    around: &Surroundings,
    matched: &FaceMatch,
    grown: Grown,
) -> Result<Candidate, Rejection> {
    let target = around.target;
    let shows = |own: usize| target.shows(&grown.feature, &grown.samples, own);
    if let Some((own, _)) = matched.pairs().find(|&(own, _)| !shows(own)) {
        return Err(Rejection::Apart(own));
    }
    let faces = target.faces_of(&grown.samples);
    let open = open_faces::judge(around, matched, &grown, &faces)?;
    if !within_limits(&matched.pattern, &grown.feature.pose) {
        return Err(Rejection::Limits(grown.feature.pose));
    }
    let missing = matched.unmatched().filter(|&own| !shows(own)).count();

    let Grown { feature, samples, .. } = grown;
    let adds = feature.nature == Nature::Additive && !matched.late;
    let volume = if adds { gain(around, &feature) } else { volume(&feature) };
    if volume <= 0.0 && !matched.is_strict() {
        return Err(Rejection::Hollow);
    }
    Ok(Candidate {
        loose: open.loose + tangent_continuations(target, matched, &feature, &faces),
        loose_by_growth: open.loose_by_growth,
        open_faces: open.faces,
        feature,
        samples,
        faces,
        missing,
        volume,
        matched: Some(matched.clone()),
    })
}

/// What an additive feature gains the model: the worth of the volume that is new to it.
fn gain(around: &Surroundings, feature: &Feature) -> f64 {
    let (points, each) = points_in_shape(&feature.form, &feature.pose.frame, GAIN_POINTS);
    let new = points.iter().filter(|&&point| around.model.layers().contains(point) != Some(true));
    new.map(|&point| around.target.worth(point, feature)).sum::<f64>() * each
}

/// Whether an attempt should replace the best so far. Candidates are ranked by how their open faces
/// lie, then by their faces, then by volume. Of rejections, the first that says much is kept.
fn is_better(around: &Surroundings, matched: &FaceMatch, next: &Attempt, best: &Attempt) -> bool {
    match (best, next) {
        (Ok(best), Ok(next)) => {
            let merit = |one: &Candidate, volume: f64| {
                (support_score(around, matched, &one.feature), one.faces.len(), volume)
            };
            merit(next, next.volume) > merit(best, best.volume * (1.0 + tolerance::LENGTH))
        }
        (Err(Rejection::Shapeless | Rejection::Apart(_)), _) | (Err(_), Ok(_)) => true,
        (_, Err(_)) => false,
    }
}
