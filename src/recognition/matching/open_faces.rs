//! Judges a candidate's open faces: whether they are open, and whether they lie on anything.

use std::rc::Rc;

use super::candidate::{Candidate, FaceMatch, OpenFace, Rejection};
use super::grow::Grown;
use super::limits::WALL_SIDES;
use super::patterns::MatchRole;
use super::surroundings::{Surroundings, mating};
use crate::brep::Convexity;
use crate::cells::Nature;
use crate::feature::{Feature, LocusKind};
use crate::geometry::{Coedge, Curve, FaceId, Vec3};
use crate::recognition::target::{SamplePoint, Target};

#[derive(Default)]
pub struct OpenFaces {
    pub faces: Vec<OpenFace>,
    /// How many are not supported.
    pub loose: usize,
    /// How many of those were supported before the feature grew.
    pub loose_by_growth: usize,
}

/// Points along the edges of a face. If other parts of the shape cut off all the edges that it had
/// on its own part, as they do from the shaft's surface over a keyway, its true edges are computed.
fn rim_of(feature: &Feature, face: usize, nudge: f64) -> Vec<SamplePoint> {
    let rim = SamplePoint::of_form(&feature.form, face, nudge);
    if rim.is_empty()
        && let Ok(fused) = feature.form.as_one_body()
    {
        return SamplePoint::of_form(&fused, face, nudge);
    }
    rim
}

/// Whether an open face, with points `rim` along its edges, lies on the base or on a neighbour of
/// the feature's `faces`, and nowhere overhangs the model's additive features.
fn is_supported(
    around: &Surroundings,
    feature: &Feature,
    open: usize,
    faces: &[FaceId],
    rim: &[SamplePoint],
) -> bool {
    let target = around.target;
    let own = mating(feature.form.faces[open].locus, feature.nature);
    let next = (faces.iter())
        .flat_map(|&face| target.neighbours(face))
        .map(|face| target.locus(face, Nature::Additive));
    if !around.base_loci().chain(next).any(|locus| own.meets_within(&locus, target.nudge)) {
        return false;
    }
    // A cut lies within the additive features, and added material stands on them.
    let additive = around.additive_near(feature.bounds());
    let height = if feature.nature == Nature::Additive { target.nudge } else { -target.nudge };
    rim.iter().all(|sample| {
        additive.iter().any(|other| other.form.shape.contains(sample.raised(height)) != Some(false))
    })
}

/// The open faces of an instance that has the product's `faces`, unless one is closed.
pub fn judge(
    around: &Surroundings,
    matched: &FaceMatch,
    grown: &Grown,
    faces: &[FaceId],
) -> Result<OpenFaces, Rejection> {
    let target = around.target;
    let Grown { smallest, feature, samples } = grown;
    let mut all = OpenFaces::default();
    let mut one_is_covered = false;
    for face in matched.pattern.with_role(MatchRole::Open) {
        if matched.covered && target.any_lies_on(samples, feature, face) {
            if one_is_covered {
                return Err(Rejection::Closed(face));
            }
            one_is_covered = true;
            all.faces.push(OpenFace { face, beyond: Vec::new() });
            continue;
        }
        let rim = rim_of(feature, face, target.nudge);
        let beyond: Vec<Vec3> = rim.iter().map(|sample| sample.raised(target.nudge)).collect();
        if !beyond.is_empty() && !beyond.iter().any(|&point| target.allows(feature.nature, point)) {
            return Err(Rejection::Closed(face));
        }
        if matched.is_strict() && !is_supported(around, feature, face, faces, &rim) {
            all.loose += 1;
            if !Rc::ptr_eq(&smallest.form, &feature.form) {
                let rim = rim_of(smallest, face, target.nudge);
                all.loose_by_growth +=
                    usize::from(is_supported(around, smallest, face, faces, &rim));
            }
        }
        all.faces.push(OpenFace { face, beyond });
    }
    Ok(all)
}

/// How well a feature's open faces lie on the faces round it; those of the base count double.
pub fn support_score(around: &Surroundings, matched: &FaceMatch, feature: &Feature) -> usize {
    let mut score = 0;
    for face in matched.pattern.with_role(MatchRole::Open) {
        let own = mating(feature.form.faces[face].locus, feature.nature);
        let mut nearby = around.nearby_faces(matched);
        if let Some(under) = nearby.find(|one| own.meets_within(&one.locus, around.target.nudge)) {
            score += if under.on_base { 2 } else { 1 };
        }
    }
    score
}

/// How many faces continue the matched cylinders smoothly without being among the feature's
/// `faces`, or lying on its open faces. The corner of a pocket has two, and so is no hole.
pub fn tangent_continuations(
    target: &Target,
    matched: &FaceMatch,
    feature: &Feature,
    faces: &[FaceId],
) -> usize {
    let brep = &target.brep;
    let is_under_open_face = |other: FaceId| {
        let locus = target.locus(other, Nature::Additive);
        (matched.pattern.with_role(MatchRole::Open))
            .map(|face| feature.form.faces[face].locus)
            .flat_map(|own| [own, own.flipped()])
            .any(|own| own.meets_within(&locus, target.nudge))
    };
    let runs_on = |face: FaceId, coedge: Coedge| {
        matches!(brep.shell().edges[coedge.edge].curve, Curve::Line { .. })
            && brep.convexity(coedge.edge) == Convexity::Smooth
            && (brep.across(face.0, coedge).map(FaceId))
                .is_some_and(|other| !faces.contains(&other) && !is_under_open_face(other))
    };
    let mut count = 0;
    for (own, face) in matched.pairs() {
        if matched.pattern.faces[own].kind == LocusKind::Cylinder {
            let smooth = brep.faces()[face].coedges().filter(|&coedge| runs_on(face, coedge));
            count += smooth.count().min(WALL_SIDES);
        }
    }
    count
}

/// Whether a candidate is added material whose open faces lie on no face round it. A wedge is also
/// the tip of a larger one, which lies on its other side and is mostly buried.
pub fn is_buried(around: &Surroundings, candidate: &Candidate) -> bool {
    let early = candidate.matched.as_ref().filter(|matched| !matched.is_strict());
    early.is_some_and(|matched| support_score(around, matched, &candidate.feature) == 0)
}
