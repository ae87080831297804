//! Lists the candidates of a class: every unexplained face is tried as a seed.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::cache::Pool;
use super::limits::{LEAST_PLANES, MOST_FAILURES_ON_FACE};
use super::needs::WrongPoint;
use super::state::Search;
use crate::cells::Nature;
use crate::feature::{Class, Refusal};
use crate::geometry::{FaceId, Vec3, tolerance};
use crate::ordering::Orderable;
use crate::recognition::matching::{
    Assignment, Attempt, Candidate, FaceMatch, Leniency, MatchRole, Pattern, is_buried, patterns_of,
};

/// The valid instances of a class's patterns that explain something, the largest first.
pub fn pattern_candidates(
    search: &Search,
    class: &Rc<Class>,
    leniency: Leniency,
) -> Result<Vec<Rc<Candidate>>, Refusal> {
    let Some(nature) = class.nature.filter(|_| search.has_wrong_points()) else {
        return Ok(Vec::new());
    };
    let seeds: Vec<FaceId> = if leniency.late {
        search.unexplained_faces().collect()
    } else {
        search.target.faces().filter(|&face| search.needs(face, nature)).collect()
    };
    let mut found = Vec::new();
    for pattern in patterns_of(class) {
        if pattern.is_free() {
            found.extend(candidates_round_points(search, &pattern)?);
        } else {
            let keep = &mut |_: &FaceMatch, attempt: Attempt| found.extend(attempt);
            for_each_attempt(search, &pattern, &seeds, leniency, keep)?;
        }
    }

    let is_supported = |candidate: &Candidate| {
        let forgiven = if leniency.slanted { candidate.loose_by_growth } else { 0 };
        let forgiven =
            if leniency.emerging { candidate.loose - candidate.loose_walls } else { forgiven };
        candidate.loose == forgiven && candidate.is_attached(&search.model)
    };
    found.retain(|one| search.is_useful(one) && (leniency.loose || is_supported(one)));
    let around = search.surroundings();
    found.order_by_key(|one| {
        (one.missing, is_buried(&around, one), Reverse(one.size()), position(search, one))
    });
    Ok(found)
}

/// Where a candidate is in the part's own axes, coarsely. It orders those of one size.
fn position(search: &Search, candidate: &Candidate) -> [i64; 3] {
    let axes = search.reference_axes();
    let points = candidate.samples.iter().map(|&sample| search.target.samples[sample].point);
    let corner = points.map(|point| axes.local_point(point)).fold(Vec3::INFINITY, Vec3::min);
    corner.to_array().map(|offset| (offset / tolerance::LOOSE_FIT).round() as i64)
}

/// Whether the real faces that are left, with some missing, still say which feature it is.
fn is_identifiable(pattern: &Pattern, missing: usize) -> bool {
    let real = pattern.with_role(MatchRole::Real).count();
    let is_curved = pattern.with_role(MatchRole::Real).any(|face| !pattern.is_plane(face));
    missing == 0 || (real > missing && (is_curved || real - missing >= LEAST_PLANES.max(missing)))
}

/// Whether a candidate has grown over all the faces of a match, from other pieces of the same
/// surfaces. The match would only give that candidate again.
fn has_grown_over(search: &Search, earlier: &Candidate, matched: &FaceMatch) -> bool {
    earlier.matched.as_ref().is_some_and(|own| own.faces().any(|face| !matched.uses(face)))
        && matched.faces().all(|face| earlier.faces.binary_search(&face).is_ok())
        && earlier.is_attached(&search.model)
}

/// Calls `visit` with each match of a pattern that uses one of the seeds, and with what comes of
/// it. Matches with all the real faces come first.
pub fn for_each_attempt(
    search: &Search,
    pattern: &Rc<Pattern>,
    seeds: &[FaceId],
    leniency: Leniency,
    visit: &mut dyn FnMut(&FaceMatch, Attempt),
) -> Result<(), Refusal> {
    let around = search.surroundings();
    let mut tried: FxHashSet<Assignment> = FxHashSet::default();
    let mut by_surfaces: FxHashMap<SmallVec<[usize; 8]>, Vec<Rc<Candidate>>> = FxHashMap::default();
    for missing in (0..=leniency.missing).take_while(|&missing| is_identifiable(pattern, missing)) {
        let pool = if leniency.loose || missing > 0 { Pool::Nearby } else { Pool::Concave };
        for &seed in seeds {
            crate::interrupt::check()?;
            for assignment in &*search.cache.assignments(&around, pattern, seed, missing, pool) {
                // Each face of a match is a seed that finds it.
                if !tried.insert(assignment.clone()) {
                    continue;
                }
                let matched = FaceMatch {
                    pattern: pattern.clone(),
                    assignment: assignment.clone(),
                    point: None,
                    partial: leniency.partial || leniency.covered,
                    covered: leniency.covered,
                    late: leniency.late && pattern.nature == Nature::Additive,
                };
                let mut surfaces: SmallVec<[usize; 8]> =
                    matched.faces().map(|face| search.target.surface_of(face)).collect();
                surfaces.sort_unstable();
                let earlier = by_surfaces.entry(surfaces).or_default();
                if !earlier.iter().any(|one| has_grown_over(search, one, &matched)) {
                    let attempt = search.cache.attempt(&around, &matched);
                    earlier.extend(attempt.clone());
                    visit(&matched, attempt);
                }
            }
        }
    }
    Ok(())
}

/// Instances of a pattern with free faces that together contain the model's wrong points.
fn candidates_round_points(
    search: &Search,
    pattern: &Rc<Pattern>,
) -> Result<Vec<Rc<Candidate>>, Refusal> {
    let mut found: Vec<Rc<Candidate>> = Vec::new();
    let mut failures: FxHashMap<Option<FaceId>, usize> = FxHashMap::default();
    for wrong in search.wrong_points(pattern.nature) {
        crate::interrupt::check()?;
        let failed = failures.entry(wrong.face).or_default();
        let is_given_up = wrong.face.is_some() && *failed >= MOST_FAILURES_ON_FACE;
        if is_given_up || found.iter().any(|candidate| contains(candidate, wrong.point)) {
            continue;
        }
        match largest_round(search, pattern, wrong) {
            Some(candidate) => found.push(candidate),
            None => *failed += 1,
        }
    }
    Ok(found)
}

fn contains(candidate: &Candidate, point: Vec3) -> bool {
    candidate.feature.form.shape.contains(point) == Some(true)
}

/// The largest instance that contains a point, and has the face that the point lies against.
fn largest_round(
    search: &Search,
    pattern: &Rc<Pattern>,
    WrongPoint { point, face, .. }: WrongPoint,
) -> Option<Rc<Candidate>> {
    let around = search.surroundings();
    let assignments = match face {
        Some(seed) => search.cache.assignments(&around, pattern, seed, 0, Pool::Nearby),
        None if pattern.has(MatchRole::Real) => return None,
        None => Rc::new([Assignment::from_elem(None, pattern.faces.len())]),
    };
    let matches = assignments.iter().map(|assignment| FaceMatch {
        pattern: pattern.clone(),
        assignment: assignment.clone(),
        point: Some(point),
        partial: true,
        covered: false,
        late: false,
    });
    matches
        .filter_map(|matched| search.cache.attempt(&around, &matched).ok())
        .filter(|candidate| contains(candidate, point))
        .max_by(|a, b| a.volume.total_cmp(&b.volume))
}
