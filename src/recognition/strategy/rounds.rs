//! Rounds of accepting candidates, from strict to lenient.
//!
//! A strict round finds the features that are intact, class by class. Where features have cut into
//! each other, several classes fit what is left of one, so a lenient round takes the best of any.

use std::cmp::Reverse;
use std::rc::Rc;

use super::class_groups::ClassGroups;
use super::limits::{
    LOOSE_PENALTY, MAX_LENIENT_FACES, MISSING_PENALTY, MOST_MISSING, MOST_RESAMPLINGS,
    SURFACE_MERIT, UNATTACHED_PENALTY,
};
use crate::cells::Nature;
use crate::feature::{Class, LocusKind, Refusal};
use crate::geometry::{FaceId, Frame};
use crate::ordering::Orderable;
use crate::recognition::matching::{Candidate, Leniency, patterns_of};
use crate::recognition::profiles::{is_profile_class, is_round};
use crate::recognition::search::{
    Search, accept, for_each_attempt, is_consistent, pattern_candidates, sample_differences,
};
use crate::recognition::target::Target;

/// What a lenient round allows.
pub fn lenient(missing: usize) -> Leniency {
    Leniency { missing, loose: true, partial: true, ..Leniency::default() }
}

/// How good a candidate is: the surfaces that it would explain, less its faults.
pub fn merit(search: &Search, candidate: &Candidate) -> i64 {
    let mut surfaces: Vec<usize> = (search.gains(candidate).into_iter())
        .filter(|&face| search.mostly_needs(face, candidate.feature.nature))
        .map(|face| search.target.surface_of(face))
        .collect();
    surfaces.sort_unstable();
    surfaces.dedup();
    SURFACE_MERIT * surfaces.len() as i64
        - MISSING_PENALTY * candidate.missing as i64
        - LOOSE_PENALTY * candidate.loose as i64
        - UNATTACHED_PENALTY * i64::from(!candidate.is_attached(&search.model))
}

/// Whether the product's faces go most of the way round each cylinder of a candidate.
pub fn is_surrounded(target: &Target, Candidate { feature, samples, .. }: &Candidate) -> bool {
    let mut faces = feature.form.faces.iter().enumerate();
    faces.all(|(index, face)| {
        let on_face = samples.iter().filter(|&&sample| target.lies_on(sample, feature, index));
        let axis = Frame::along(face.locus.point, face.locus.direction);
        face.locus.kind != LocusKind::Cylinder
            || !face.role.is_real()
            || Target::surround(&axis, on_face.map(|&sample| target.samples[sample].point))
    })
}

/// A class's candidates. If the view has profile classes to turn to, a round cut must be surrounded
/// by the product: no drill makes a part of a cylinder.
fn whole_candidates(
    search: &Search,
    class: &Rc<Class>,
    leniency: Leniency,
) -> Result<Vec<Rc<Candidate>>, Refusal> {
    let mut found = pattern_candidates(search, class, leniency)?;
    let is_round_cut = || class.nature == Some(Nature::Subtractive) && is_round(class);
    if !found.is_empty() && is_round_cut() && search.library.iter().any(is_profile_class) {
        found.retain(|candidate| is_surrounded(&search.target, candidate));
    }
    Ok(found)
}

/// Whether added material is whole only by a face that other features have made already. A rib against
/// a wall is also a box that runs right through that wall, to its far face.
pub fn borrows_a_face(search: &Search, candidate: &Candidate) -> bool {
    let is_added = candidate.feature.nature == Nature::Additive && !candidate.is_late();
    let Some(matched) = candidate.matched.as_ref().filter(|_| is_added) else { return false };
    let gains = search.gains(candidate);
    matched.assignment.iter().flatten().any(|&face| {
        let surface = search.target.surface_of(face);
        search.is_explained(face)
            && gains.iter().all(|&own| search.target.surface_of(own) != surface)
    })
}

/// Accepts each class's instances, the largest first, until it has none. Says whether any had.
pub fn accept_all(
    search: &mut Search,
    classes: &[Rc<Class>],
    leniency: Leniency,
) -> Result<bool, Refusal> {
    let mut any = false;
    for class in classes {
        loop {
            let mut accepted = false;
            for candidate in whole_candidates(search, class, leniency)? {
                if !borrows_a_face(search, &candidate) {
                    accepted |= accept(search, &candidate)?.is_some();
                }
            }
            if !accepted {
                break;
            }
            any = true;
        }
    }
    Ok(any)
}

/// Accepts the candidate of most merit in any class, and those as good that do not compete with it.
/// Says whether there was one.
fn accept_best(
    search: &mut Search,
    classes: &[Rc<Class>],
    leniency: Leniency,
) -> Result<bool, Refusal> {
    let mut rated = Vec::new();
    for class in classes {
        for candidate in whole_candidates(search, class, leniency)? {
            let rating = merit(search, &candidate);
            if rating > 0 || candidate.missing == 0 {
                rated.push((rating, candidate));
            }
        }
    }
    rated.order_by_key(|&(rating, _)| Reverse(rating));
    let mut best = None;
    for (rating, candidate) in rated {
        if best.is_some_and(|best| rating < best) {
            break;
        }
        // Its merit has fallen if one that was just accepted has explained some of its faces.
        if merit(search, &candidate) >= rating && accept(search, &candidate)?.is_some() {
            best = Some(rating);
        }
    }
    Ok(best.is_some())
}

/// Makes the least lenient round that finds something. Says whether there was one.
fn next_round(search: &mut Search, groups: &ClassGroups) -> Result<bool, Refusal> {
    let strict = Leniency::default();
    if accept_all(search, &groups.specific, strict)?
        || accept_all(search, &groups.late, Leniency { late: true, ..strict })?
    {
        return Ok(true);
    }
    if search.library.iter().any(is_profile_class) && !is_worth_leniency(search, &groups.specific)?
    {
        return Ok(false);
    }
    for missing in 1..=MOST_MISSING {
        if accept_best(search, &groups.specific, lenient(missing))? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// When the exact comparison is asked for more points.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Resample {
    /// Only when the model is right at every point so far.
    WhenAllRight,
    /// Also when rounds are stuck, since a class with free faces may do better at other points.
    WhenStuck,
}

/// Repeats a round until the model is consistent, or the round finds nothing even at new points.
pub fn repeat(
    search: &mut Search,
    resample: Resample,
    mut round: impl FnMut(&mut Search) -> Result<bool, Refusal>,
) -> Result<(), Refusal> {
    for resamplings in 0..MOST_RESAMPLINGS {
        let before = search.accepted.len();
        while search.has_wrong_points() && round(search)? {}
        let was_in_vain = resamplings > 0 && search.accepted.len() == before;
        if is_consistent(search)
            || was_in_vain
            || (resample == Resample::WhenAllRight && search.has_wrong_points())
        {
            break;
        }
        sample_differences(search);
    }
    Ok(())
}

/// Makes ever more lenient rounds, until the model is consistent or none finds anything.
pub fn finish_leniently(search: &mut Search, groups: &ClassGroups) -> Result<(), Refusal> {
    repeat(search, Resample::WhenAllRight, |search| next_round(search, groups))
}

/// Whether lenient rounds are worth their time in a view that has profile classes to turn to. They count
/// there only if they explain everything, which one face with no candidate rules out.
pub fn is_worth_leniency(search: &Search, classes: &[Rc<Class>]) -> Result<bool, Refusal> {
    if search.unexplained_faces().count() > MAX_LENIENT_FACES || !could_finish(search, classes) {
        return Ok(false);
    }
    let mut cuts = Vec::from_iter(classes.iter().flat_map(patterns_of));
    cuts.retain(|pattern| pattern.nature == Nature::Subtractive && !pattern.is_free());
    let is_only_cut = |&face: &FaceId| !search.needs(face, Nature::Additive);
    let mut waiting = Vec::from_iter(search.unexplained_faces().filter(is_only_cut));
    // A curved face fits the fewest classes, and so is the quickest to rule out.
    waiting.order_by_key(|&face| !search.target.locus(face, Nature::Subtractive).is_plane());
    while let Some(seed) = waiting.pop() {
        let mut found = None;
        let tries =
            (0..=MOST_MISSING).flat_map(|missing| cuts.iter().map(move |cut| (missing, cut)));
        for (missing, pattern) in tries {
            for_each_attempt(search, pattern, &[seed], lenient(missing), &mut |_, attempt| {
                found = found.take().or(attempt.ok());
            })?;
            if found.is_some() {
                break;
            }
        }
        let Some(candidate) = found else { return Ok(false) };
        waiting.retain(|face| !candidate.faces.contains(face));
    }
    Ok(true)
}

/// Whether every unexplained face is of a kind that one of the classes has.
pub fn could_finish(search: &Search, classes: &[Rc<Class>]) -> bool {
    let patterns: Vec<_> = classes.iter().flat_map(patterns_of).collect();
    search.unexplained_faces().all(|face| {
        patterns.iter().any(|pattern| {
            let locus = search.target.locus(face, pattern.nature);
            pattern.present().any(|own| pattern.example_locus(own).can_meet(&locus))
        })
    })
}
