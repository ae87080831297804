//! Makes the best candidate of some matched faces: grows each orientation, and compares them.

use std::cell::OnceCell;
use std::rc::Rc;

use super::candidate::{Attempt, Candidate, FaceMatch, Rejection};
use super::grow::{Grown, grow};
use super::limits::GAIN_POINTS;
use super::open_faces::{self, support_score, tangent_continuations};
use super::orient::{Orientation, Orienter};
use super::patterns::{MatchRole, Pattern};
use super::slanted_ends::with_slanted_ends;
use super::surroundings::Surroundings;
use super::symmetry::{symmetries, within_limits};
use crate::cells::Nature;
use crate::feature::{Feature, Locus, LocusKind, Pose};
use crate::geometry::{FaceId, tolerance};
use crate::ordering::Orderable;
use crate::recognition::target::{points_in_shape, volume};

/// The best candidate with the matched faces, or the most telling reason why there is none.
pub fn instantiate(around: &Surroundings, matched: &FaceMatch) -> Attempt {
    let real: Vec<(usize, Locus)> = (matched.pairs())
        .map(|(own, face)| (own, around.target.locus(face, matched.pattern.nature)))
        .collect();
    let mut best = Err(Rejection::Shapeless);
    for supports in around.curved_supports(matched) {
        let loci = [&real[..], &supports].concat();
        for orientation in orientations(around, matched, &loci) {
            for slanted in with_slanted_ends(around, matched, orientation) {
                let next = attempt(around, matched, &loci, slanted);
                if is_better(around, matched, &next, &best) {
                    best = next;
                }
            }
        }
        if best.is_ok() {
            break;
        }
    }
    best
}

/// The candidate in one orientation, from the first start that gives one.
fn attempt(
    around: &Surroundings,
    matched: &FaceMatch,
    loci: &[(usize, Locus)],
    orientation: Orientation,
) -> Attempt {
    let from = |start| candidate(around, matched, grow(around, matched, loci, start)?).map(Rc::new);
    let restarts = orientation.restarts(&matched.pattern);
    from(orientation)
        .or_else(|first| restarts.into_iter().find_map(|start| from(start).ok()).ok_or(first))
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
    all.order_by_key(|one| tilting.iter().any(|&i| !params[i].accepts(one.pose.values[i])));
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
    // Turning a shape over may keep its planes as they are, and yet exchange the sides of its axes.
    let round = Vec::from_iter(matched.iter().filter(|(own, _)| !pattern.is_plane(*own)));
    let offset = |pose: &Pose, own: usize| {
        let first = pattern.locus(round[0].0, pose);
        let other = pattern.locus(own, pose);
        let apart = other.point - first.point;
        let axes = [first, other].into_iter().filter(|locus| locus.kind == LocusKind::Cylinder);
        axes.fold(apart, |apart, locus| apart.reject_from_normalized(locus.direction))
    };
    let agrees = |own: usize| offset(a, own).dot(offset(b, own)) >= -tolerance::LENGTH;
    round.iter().all(|(own, _)| agrees(*own))
        && orienter.planes().all(|face| {
            let direction = pattern.locus(face, a).direction;
            let mut images = usable.clone().map(|symmetry| symmetry.faces[face]).chain([face]);
            images.any(|image| {
                pattern.locus(image, b).direction.distance(direction) < tolerance::CREASE
            })
        })
}

/// For a cut into the side of a curved face, a matched face that goes on beyond the cut to a plane.
/// A slot that breaks out through a rounded corner is no flat on that corner.
fn face_beyond_support(around: &Surroundings, matched: &FaceMatch, grown: &Grown) -> Option<usize> {
    let target = around.target;
    let pattern = &*matched.pattern;
    let mut open = pattern.with_role(MatchRole::Open);
    if open.all(|face| pattern.is_plane(face) || pattern.is_turned_about(face)) {
        return None;
    }
    let is_other_plane = |other: FaceId| {
        target.locus(other, pattern.nature).is_plane()
            && matched.faces().all(|own| target.surface_of(own) != target.surface_of(other))
    };
    let goes_on = |&(own, face): &(usize, FaceId)| {
        !pattern.faces[own].is_shared
            && target.neighbours(face).any(is_other_plane)
            && target.sample_ids(face).any(|sample| grown.samples.binary_search(&sample).is_err())
    };
    matched.pairs().find(goes_on).map(|(own, _)| own)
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
    if let Some(own) = face_beyond_support(around, matched, &grown) {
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
    let loose_walls = tangent_continuations(target, matched, &feature, &faces);
    Ok(Candidate {
        loose: open.loose + loose_walls,
        loose_walls,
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
