//! Which candidates were tried, and why each lost. Nothing is recorded while a search runs: a
//! trace repeats the identification, which gives the same again.

use std::cmp::Reverse;
use std::rc::Rc;

use super::limits::{MOST_NEAR_MISSES, TRACED_FACES};
use super::trial::{Trial, TrialVerdict, broken_limit, shown_point};
use crate::cells::Nature;
use crate::feature::{Class, Feature, Model, Refusal};
use crate::geometry::FaceId;
use crate::ordering::Orderable;
use crate::recognition::base::{Fitting, MeasuredPart, best_fit, is_outgrown, tightest};
use crate::recognition::matching::{
    FaceMatch, Leniency, MatchRole, Pattern, Surroundings, patterns_of,
};
use crate::recognition::profiles::is_profile_class;
use crate::recognition::search::{Search, complaint_alone, for_each_attempt};
use crate::recognition::strategy::{ClassGroups, MOST_MISSING, lenient};

/// The trials of some classes on some faces, as lenient as any round is, the nearest to success first.
pub fn trace(
    search: &Search,
    classes: &[Rc<Class>],
    faces: &[FaceId],
) -> Result<Vec<Trial>, Refusal> {
    // A search that starts from a finished model does not know which of its features were late.
    let model = search.whole_model();
    let late = late_features(&Surroundings { model: &model, ..search.surroundings() });
    all_trials(&search.with_models(model, late), classes, faces, lenient(MOST_MISSING))
}

/// Why the nearest candidates for what is left failed, as readable lines.
pub fn near_misses(search: &Search) -> Result<Vec<String>, Refusal> {
    let target = &search.target;
    let faces: Vec<FaceId> = search.unexplained_faces().take(TRACED_FACES).collect();
    let loose = Leniency { loose: true, ..Leniency::default() };
    let mut lines = Vec::new();
    for trial in all_trials(search, &search.library, &faces, loose)? {
        let near = trial.faces.first().map_or(String::new(), |&(_, face)| {
            format!(" near {}", shown_point(target, target.face_bounds(face).centre()))
        });
        let line = format!("{}{near}: {}", trial.class, trial.reason);
        let failed = !matches!(trial.verdict, TrialVerdict::Accepted | TrialVerdict::Superseded);
        if failed && lines.len() < MOST_NEAR_MISSES && !lines.contains(&line) {
            lines.push(line);
        }
    }
    Ok(lines)
}

/// The additive features of a model that follow a cut, and that later cuts at most pierce.
fn late_features(around: &Surroundings) -> Model {
    let is_cut = |feature: &&Rc<Feature>| feature.nature == Nature::Subtractive;
    let after_first_cut = around.model.features().skip_while(|feature| !is_cut(feature));
    let mut late = Model::default();
    for feature in after_first_cut.filter(|feature| !is_cut(feature)) {
        let piercing = around.piercing_cuts(feature);
        let pierces = |cut: &Feature| piercing.near(None).iter().any(|own| own.id == cut.id);
        let mut cuts = around.model.near(feature.bounds()).filter(is_cut);
        if cuts.all(|cut| cut.order < feature.order || pierces(cut)) {
            late.put(Feature::clone(feature));
        }
    }
    late
}

fn all_trials(
    search: &Search,
    classes: &[Rc<Class>],
    faces: &[FaceId],
    leniency: Leniency,
) -> Result<Vec<Trial>, Refusal> {
    let mut trials = base_trials(search, classes)?;
    let groups = ClassGroups::of(&search.library);
    for class in classes.iter().filter(|class| !class.base) {
        let late = groups.late.iter().any(|late| late.name == class.name);
        trials.extend(class_trials(search, class, faces, Leniency { late, ..leniency })?);
    }
    trials.order_by_key(|trial| {
        let is_unmatched = trial.verdict == TrialVerdict::Unmatched;
        let lacks_faces = trial.missing > 0 && trial.verdict != TrialVerdict::Accepted;
        (is_unmatched, lacks_faces, trial.verdict, Reverse(trial.faces.len()))
    });
    Ok(trials)
}

/// The trials of one class. If no faces match it, there is one trial that says so.
fn class_trials(
    search: &Search,
    class: &Rc<Class>,
    faces: &[FaceId],
    leniency: Leniency,
) -> Result<Vec<Trial>, Refusal> {
    let mut patterns = patterns_of(class);
    patterns.retain(|pattern| !pattern.is_free());
    let mut trials = Vec::new();
    for pattern in &patterns {
        trials.extend(pattern_trials(search, class, pattern, faces, leniency)?);
    }

    // A strategy may also have taken a class late that the library lists early.
    if !leniency.late && search.late.features().any(|own| own.class.name == class.name) {
        let late = Leniency { late: true, ..leniency };
        for pattern in &patterns {
            for trial in pattern_trials(search, class, pattern, faces, late)? {
                if trial.verdict == TrialVerdict::Accepted {
                    trials.retain(|old| old.faces != trial.faces);
                    trials.push(trial);
                }
            }
        }
    }

    if trials.is_empty()
        && let Some(pattern) = patterns.last()
    {
        let real: Vec<&str> =
            pattern.with_role(MatchRole::Real).map(|face| &*pattern.faces[face].name).collect();
        let reason = format!("no faces here stand as its {} must", real.join(", "));
        trials.push(Trial::without_faces(class, TrialVerdict::Unmatched, reason));
    }
    Ok(trials)
}

/// The faces that a trial has dealt with.
struct TriedFaces {
    /// How many were matched.
    matched: usize,
    /// Those, and any that the candidate grew over.
    faces: Vec<FaceId>,
}

/// The trials of one pattern. As far as the leniency goes, what fails is tried again as partly
/// closed, and faces that make no whole instance are tried with some missing.
fn pattern_trials(
    search: &Search,
    class: &Class,
    pattern: &Rc<Pattern>,
    seeds: &[FaceId],
    leniency: Leniency,
) -> Result<Vec<Trial>, Refusal> {
    let around = search.surroundings();
    let mut trials = Vec::new();
    let mut tried: Vec<TriedFaces> = Vec::new();
    let whole = Leniency { partial: false, ..leniency };
    for_each_attempt(search, pattern, seeds, whole, &mut |matched, mut attempt| {
        // Some of the faces of a fuller match would tell the reader nothing new.
        let mut faces: Vec<FaceId> = matched.faces().collect();
        let count = faces.len();
        let is_fuller = |other: &TriedFaces| {
            other.matched > count && faces.iter().all(|face| other.faces.contains(face))
        };
        if tried.iter().any(is_fuller) {
            return;
        }
        if attempt.is_err() && leniency.partial {
            let retry = |covered: bool| {
                search
                    .cache
                    .attempt(&around, &FaceMatch { partial: true, covered, ..matched.clone() })
            };
            attempt = retry(false).or_else(|_| retry(true)).or(attempt);
        }
        faces.extend(attempt.iter().flat_map(|candidate| &candidate.faces));
        tried.push(TriedFaces { matched: count, faces });
        trials.push(Trial::of_attempt(search, class, matched, attempt));
    })?;
    trials.into_iter().collect()
}

/// The trials of the base classes among some, if the model has no base or too small a one.
fn base_trials(search: &Search, classes: &[Rc<Class>]) -> Result<Vec<Trial>, Refusal> {
    let bases: Vec<_> =
        classes.iter().filter(|class| class.base && !is_profile_class(class)).collect();
    let base_suffices = search.surroundings().base().is_some_and(|base| !is_outgrown(search, base));
    if base_suffices || bases.is_empty() || search.target.faces().next().is_none() {
        return Ok(Vec::new());
    }
    let whole = search.whole_target()?;
    let part = MeasuredPart::new(&whole);
    let mut trials = Vec::new();
    for class in bases {
        if let Some((verdict, reason)) = base_fault(search, &part, class)? {
            let reason = format!("round the whole part, {reason}");
            trials.push(Trial::without_faces(class, verdict, reason));
        }
    }
    Ok(trials)
}

/// Why a base class gives nothing round the product, if its limits or rules are the cause.
fn base_fault(
    search: &Search,
    part: &MeasuredPart,
    class: &Rc<Class>,
) -> Result<Option<(TrialVerdict, String)>, Refusal> {
    let Some(fitted) = best_fit(part, std::slice::from_ref(class), Fitting::Enclosing) else {
        return Ok(patterns_of(class).iter().find_map(|pattern| {
            Some((TrialVerdict::Limits, broken_limit(pattern, &tightest(part, pattern)?.pose)))
        }));
    };
    let old_axes = search.surroundings().base().map(|old| old.pose.frame);
    let base = fitted.in_preferred_pose(part, old_axes).unwrap_or(fitted.feature);
    Ok(complaint_alone(&search.target, &base)?.map(|complaint| (TrialVerdict::Rule, complaint)))
}
