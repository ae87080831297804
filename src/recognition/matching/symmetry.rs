//! The poses in which one shape is an instance of one class, and which of them is reported.
//!
//! A pocket turned by a right angle is the same pocket with its length and width exchanged.
//! Matching need try only one of such equivalent poses; limits and preferences choose later.

use super::limits::{SYMMETRY_STEPS, X_WEIGHTS, Z_WEIGHTS};
use super::orient::pose_on_loci;
use super::patterns::invariants::{Invariants, agrees, handedness};
use super::patterns::proportions::Proportions;
use super::patterns::{MatchRole, Pattern, Symmetry};
use super::solve;
use crate::feature::{Form, Locus, Pose, Want, tidy};
use crate::geometry::{Frame, Vec3, tolerance};
use crate::ordering::Orderable;
use crate::recognition::target::SamplePoint;

fn same_values(a: &[f64], b: &[f64], within: f64) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() < within)
}

/// Whether the next face can lie where `image` does, given the `images` of the faces before it.
fn can_map_to(pattern: &Pattern, images: &[usize], image: usize) -> bool {
    let face = images.len();
    let own = &pattern.faces[face];
    let other = &pattern.faces[image];
    if own.role == MatchRole::Absent || other.role == MatchRole::Absent {
        return face == image;
    }
    let earlier = || pattern.present().take_while(|&before| before < face);
    let is_related = |before: usize| {
        let wanted = pattern.relation(before, face);
        let found =
            Invariants::of(pattern.example_locus(images[before]), pattern.example_locus(image));
        wanted.behind == pattern.relation(images[before], image).behind
            && agrees(wanted.fixed.cosine, found.cosine, tolerance::LENGTH)
            && wanted.fixed.lengths_agree(&found, tolerance::LENGTH)
    };
    let planes = || earlier().filter(|&before| pattern.is_plane(face) && pattern.is_plane(before));
    let is_unmirrored = |(a, b): (usize, usize)| {
        let normals =
            [images[a], images[b], image].map(|face| pattern.example_locus(face).direction);
        let wanted = pattern.handedness([a, b, face]);
        wanted.is_none_or(|sign| sign == handedness(normals, tolerance::LENGTH))
    };
    (own.role, own.kind, own.hollow) == (other.role, other.kind, other.hollow)
        && !images.contains(&image)
        && earlier().all(is_related)
        && planes().zip(planes().skip(1)).all(is_unmirrored)
}

/// Whether a shape has its boundary wherever the first example has.
fn has_example_boundary(pattern: &Pattern, form: &Form) -> bool {
    let nudge = tolerance::NUDGE;
    let mut points =
        pattern.present().flat_map(|face| SamplePoint::of_form(&pattern.forms[0], face, nudge));
    points.all(|point| {
        form.shape.contains(point.raised(-nudge)) != Some(false)
            && form.shape.contains(point.raised(nudge)) != Some(true)
    })
}

/// Whether a pose gives the first example's shape. The same surfaces may bound another.
fn gives_example(pattern: &Pattern, pose: &Pose) -> bool {
    if pattern.is_combined {
        return pattern
            .build(pose.clone())
            .is_some_and(|one| has_example_boundary(pattern, &one.form));
    }
    if pattern.accepts(&pose.values)
        && same_values(&pose.values, &pattern.example, tolerance::LENGTH)
    {
        return true;
    }
    let bounds = |form: &Form| Some(form.shape.parts().first()?.body.shell().bounds());
    let found = pattern.build(pose.clone()).and_then(|feature| bounds(&feature.form));
    found.zip(bounds(&pattern.forms[0])).is_some_and(|(a, b)| {
        a.min.distance(b.min) + a.max.distance(b.max) < tolerance::SMALLEST_LENGTH
    })
}

/// Backtracks through the permutations of the faces that start with `images`.
fn permute(
    pattern: &Pattern,
    images: &mut Vec<usize>,
    proportions: &mut Proportions,
    steps: &mut usize,
    found: &mut Vec<Symmetry>,
) {
    let face = images.len();
    if face == pattern.faces.len() {
        let loci: Vec<Locus> = images.iter().map(|&image| *pattern.example_locus(image)).collect();
        if let Some(example) = pose_on_loci(pattern, &loci, &pattern.example, tolerance::LENGTH)
            && gives_example(pattern, &example)
        {
            found.push(Symmetry { faces: images.clone(), example });
        }
        return;
    }
    // The face itself comes first, so that the first symmetry is the identity.
    for image in (face..pattern.faces.len()).chain(0..face) {
        if *steps >= SYMMETRY_STEPS || !can_map_to(pattern, images, image) {
            continue;
        }
        let earlier = pattern.present().take_while(|&before| before < face);
        let earlier = earlier.map(|before| (before, *pattern.example_locus(images[before])));
        let mark = proportions.mark();
        if pattern.faces[face].role == MatchRole::Absent
            || proportions.admits((face, *pattern.example_locus(image)), earlier)
        {
            *steps += 1;
            images.push(image);
            permute(pattern, images, proportions, steps, found);
            images.pop();
        }
        proportions.rewind(mark);
    }
}

/// A pattern's symmetries, the identity first.
pub fn symmetries(pattern: &Pattern) -> &[Symmetry] {
    pattern.symmetries.get_or_init(|| {
        let mut found = Vec::new();
        let proportions = &mut Proportions::new(&pattern.lengths, tolerance::LENGTH);
        permute(pattern, &mut Vec::new(), proportions, &mut 0, &mut found);
        found
    })
}

fn turned_frame(pose: &Pose, symmetry: &Symmetry) -> Frame {
    pose.frame.then(&symmetry.example.frame)
}

/// The pose that a symmetry makes of another.
fn equivalent(pattern: &Pattern, pose: &Pose, symmetry: &Symmetry) -> Option<Pose> {
    let loci: Vec<Locus> = symmetry.faces.iter().map(|&face| pattern.locus(face, pose)).collect();
    // Where parameters tilt faces or swing axes, the turn differs from one instance to the next.
    if !pattern.tilting.is_empty() {
        return pose_on_loci(pattern, &loci, &pose.values, tolerance::SOLVED);
    }
    let start = Pose { frame: turned_frame(pose, symmetry), values: pose.values.clone() };
    let goals: Vec<_> = pattern.present().map(|face| (face, Want::On(loci[face]))).collect();
    let solved = solve::for_position(pattern, &goals).solve(&start, tolerance::SOLVED);
    solved.or_else(|| pose_on_loci(pattern, &loci, &pose.values, tolerance::SOLVED))
}

/// Whether a pose, or any equivalent one, is within the class's limits.
pub fn within_limits(pattern: &Pattern, pose: &Pose) -> bool {
    pattern.accepts(&pose.values)
        || (symmetries(pattern).iter().skip(1))
            .filter_map(|symmetry| equivalent(pattern, pose, symmetry))
            .any(|other| pattern.accepts(&other.values))
}

/// The equivalent pose with the same values whose axes `rate` highest, unless that is `pose`.
pub fn better_turned(pattern: &Pattern, pose: &Pose, rate: impl Fn(&Frame) -> f64) -> Option<Pose> {
    let mut better: Vec<(f64, &Symmetry)> = (symmetries(pattern).iter().skip(1))
        .map(|symmetry| (rate(&turned_frame(pose, symmetry)), symmetry))
        .filter(|&(rating, _)| rating > rate(&pose.frame))
        .collect();
    better.order_by(|a, b| b.0.total_cmp(&a.0));
    let mut poses = better.iter().filter_map(|(_, symmetry)| equivalent(pattern, pose, symmetry));
    let best = poses.find(|other| same_values(&other.values, &pose.values, tolerance::ROUNDING))?;
    Some(Pose { frame: best.frame, values: pose.values.clone() })
}

/// The equivalent pose that is within the class's limits and meets most of its preferences; of
/// several, the one whose axes `rate` highest.
pub fn preferred(pattern: &Pattern, pose: &Pose, rate: impl Fn(&Frame) -> f64) -> Option<Pose> {
    let rating = |symmetry: &Symmetry| rate(&turned_frame(pose, symmetry));
    let mut order: Vec<&Symmetry> = symmetries(pattern).iter().collect();
    order.order_by(|a, b| rating(b).total_cmp(&rating(a)));
    let mut best: Option<((usize, f64), Pose)> = None;
    for symmetry in order {
        let Some(mut other) = equivalent(pattern, pose, symmetry) else { continue };
        for &param in &pattern.unknowns {
            other.values[param] = tidy(other.values[param]);
        }
        let met = pattern.preferences.iter().filter(|one| one.holds(&other.values)).count();
        let merit = (met, rate(&other.frame));
        if pattern.accepts(&other.values) && best.as_ref().is_none_or(|best| merit > best.0) {
            best = Some((merit, other));
            // With nothing to tilt, the order of the ratings is exact, so no later pose is better.
            if pattern.tilting.is_empty() && met == pattern.preferences.len() {
                break;
            }
        }
    }
    match best {
        Some((_, best)) => Some(best),
        None => pattern.accepts(&pose.values).then(|| pose.clone()),
    }
}

/// Rates axes by how well they follow some reference axes: z above all, then x.
pub fn following(reference: Frame) -> impl Fn(&Frame) -> f64 {
    let rate = move |axis: Vec3, weights: Vec3| reference.local_vector(axis).dot(weights);
    move |frame| rate(frame.z, Z_WEIGHTS) + rate(frame.x, X_WEIGHTS)
}
