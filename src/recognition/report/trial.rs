//! Puts into words what came of one attempt to match a class.

use std::rc::Rc;

use super::limits::SHOWN_STEPS_PER_UNIT;
use crate::cells::Nature;
use crate::feature::{Class, Feature, Pose, Refusal, number};
use crate::geometry::{FaceId, Vec3};
use crate::recognition::matching::{Attempt, Candidate, FaceMatch, MatchRole, Pattern, Rejection};
use crate::recognition::search::{Search, has_rules, with_rules_kept};
use crate::recognition::target::Target;

/// How a trial ended, from the nearest to success to the farthest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TrialVerdict {
    Accepted,
    Limits,
    Rule,
    Valid,
    Superseded,
    Unattached,
    Closed,
    Trespass,
    Hollow,
    Undecided,
    Apart,
    Shapeless,
    Unmatched,
}

impl TrialVerdict {
    /// The word that users see.
    pub fn name(self) -> &'static str {
        match self {
            Self::Accepted => "accepted",
            Self::Limits => "limits",
            Self::Rule => "rule",
            Self::Valid => "valid",
            Self::Superseded => "superseded",
            Self::Unattached => "unattached",
            Self::Closed => "closed",
            Self::Trespass => "trespass",
            Self::Hollow => "hollow",
            Self::Undecided => "undecided",
            Self::Apart => "apart",
            Self::Shapeless => "shapeless",
            Self::Unmatched => "unmatched",
        }
    }
}

/// One attempt to read some of the product's faces as an instance of a class.
#[derive(Clone, Debug)]
pub struct Trial {
    pub class: String,
    /// The class's faces that were matched, each with the product's face.
    pub faces: Vec<(Rc<str>, FaceId)>,
    pub verdict: TrialVerdict,
    pub reason: String,
    /// How many of the class's real faces were matched to none.
    pub(super) missing: usize,
}

impl Trial {
    /// One in which no faces were matched.
    pub(super) fn without_faces(class: &Class, verdict: TrialVerdict, reason: String) -> Self {
        Self { class: class.name.clone(), faces: Vec::new(), verdict, reason, missing: 0 }
    }

    pub(super) fn of_attempt(
        search: &Search,
        class: &Class,
        matched: &FaceMatch,
        attempt: Attempt,
    ) -> Result<Self, Refusal> {
        let pattern = &*matched.pattern;
        let (verdict, reason) = match attempt {
            Ok(candidate) => {
                let (verdict, reason) = judge_candidate(search, matched, &candidate)?;
                (verdict, reason + &leniency_needed(&search.target, matched, &candidate))
            }
            Err(rejection) => judge_rejection(&search.target, pattern, rejection),
        };
        let faces = matched.pairs().map(|(own, face)| (pattern.faces[own].name.clone(), face));
        Ok(Self {
            class: class.name.clone(),
            faces: faces.collect(),
            verdict,
            reason,
            missing: matched.unmatched().count(),
        })
    }
}

/// A point of the target, in the world's coordinates.
pub fn shown_point(target: &Target, point: Vec3) -> String {
    let shown = |x: f64| number((x * SHOWN_STEPS_PER_UNIT).round() / SHOWN_STEPS_PER_UNIT);
    let [x, y, z] = target.to_world.frame.point(point).to_array().map(shown);
    format!("({x}, {y}, {z})")
}

/// The first limit that an instance breaks: a parameter's range, or else a constraint.
pub fn broken_limit(pattern: &Pattern, Pose { values, .. }: &Pose) -> String {
    for &param in &pattern.unknowns {
        if let Err(violation) = pattern.params[param].check("", values[param]) {
            return violation.message.trim_start_matches('.').to_owned();
        }
    }
    let Some(broken) = pattern.constraints.iter().find(|one| !one.holds(values)) else {
        return String::new();
    };
    let settings: Vec<String> = (pattern.unknowns.iter())
        .filter(|&&param| broken.uses(param))
        .map(|&param| format!("{} = {}", pattern.params[param].name, number(values[param])))
        .collect();
    format!("with {}, {broken} does not hold", settings.join(" and "))
}

fn judge_rejection(target: &Target, pattern: &Pattern, why: Rejection) -> (TrialVerdict, String) {
    let name = |face: usize| &pattern.faces[face].name;
    match why {
        Rejection::Shapeless => {
            (TrialVerdict::Shapeless, "no instance has faces that stand as these do".into())
        }
        Rejection::Undecided(face) => {
            (TrialVerdict::Undecided, format!("nothing says where its {} is", name(face)))
        }
        Rejection::Limits(pose) => (TrialVerdict::Limits, broken_limit(pattern, &pose)),
        Rejection::Trespass(point) => {
            let fault = match pattern.nature {
                Nature::Additive => "add material",
                Nature::Subtractive => "take the product's material",
            };
            (TrialVerdict::Trespass, format!("it would {fault} at {}", shown_point(target, point)))
        }
        Rejection::Closed(face) => {
            (TrialVerdict::Closed, format!("its {} is not open", name(face)))
        }
        Rejection::Apart(face) => {
            (TrialVerdict::Apart, format!("its {} would not touch the product", name(face)))
        }
        Rejection::Hollow => {
            (TrialVerdict::Hollow, "it would add more empty space than material".into())
        }
    }
}

/// Whether a valid candidate is in the model, or else why it is not.
fn judge_candidate(
    search: &Search,
    matched: &FaceMatch,
    candidate: &Candidate,
) -> Result<(TrialVerdict, String), Refusal> {
    if !search.is_useful(candidate) {
        return Ok(judge_explained(search, matched, candidate));
    }
    if let Some(face) = candidate.unattached_face(&search.model) {
        let name = &matched.pattern.faces[face].name;
        let reason = format!("its {name} does not lie on the model's boundary");
        return Ok((TrialVerdict::Unattached, reason));
    }
    if has_rules(&candidate.feature)
        && let Err(complaint) = with_rules_kept(search, candidate)?
    {
        return Ok((TrialVerdict::Rule, complaint));
    }
    Ok((TrialVerdict::Valid, "it is valid, but the strategy has not accepted it".into()))
}

/// Which features explain a candidate's faces already. One of them may be the candidate itself.
fn judge_explained(
    search: &Search,
    matched: &FaceMatch,
    candidate: &Candidate,
) -> (TrialVerdict, String) {
    let Candidate { feature, samples, .. } = candidate;
    let target = &search.target;
    let samples_made_by = |other: &Feature| {
        let points =
            samples.iter().map(|&id| target.samples[id].inside_for(other.nature, target.nudge));
        points.filter(|&point| other.form.shape.contains(point) == Some(true)).count()
    };
    // A late feature's faces may also have gone to a cut, which holds their other side.
    let could_be_rival = |other: &Feature| {
        (other.nature == feature.nature && !other.class.base)
            || (other.nature == Nature::Subtractive && matched.late)
    };
    let rivals: Vec<_> = (search.model.near(feature.bounds().grown(target.nudge)))
        .filter(|other| could_be_rival(other) && samples_made_by(other) > 0)
        .collect();

    let has_face = |other: &Feature, own: usize| {
        let locus = &feature.form.faces[own].locus;
        other.form.faces.iter().any(|face| face.locus.meets_within(locus, target.nudge))
    };
    for rival in &rivals {
        if rival.class.name == feature.class.name
            && samples_made_by(rival) == samples.len()
            && matched.pairs().all(|(own, _)| has_face(rival, own))
        {
            return (TrialVerdict::Accepted, format!("it is {}", rival.name));
        }
    }
    let names: Vec<&str> = rivals.iter().map(|rival| &*rival.name).collect();
    let how =
        if names.is_empty() { "already".into() } else { format!("by {}", names.join(" and ")) };
    (TrialVerdict::Superseded, format!("its faces are explained {how}"))
}

/// What only a lenient round forgives in a candidate, as the end of a sentence.
fn leniency_needed(target: &Target, matched: &FaceMatch, candidate: &Candidate) -> String {
    let Candidate { feature, samples, loose, .. } = candidate;
    let name = |face: usize| &matched.pattern.faces[face].name;
    let mut faults = Vec::new();
    for face in matched.unmatched().filter(|&face| !target.shows(feature, samples, face)) {
        faults.push(format!("its {} is missing", name(face)));
    }
    for face in matched.pattern.with_role(MatchRole::Open) {
        if target.any_lies_on(samples, feature, face) {
            faults.push(format!("its {} is covered", name(face)));
        }
    }
    if *loose > 0 {
        faults.push(format!("it is loose at {loose} of its faces"));
    }
    if faults.is_empty() && matched.partial {
        faults.push("it takes only part of a face".into());
    }
    if faults.is_empty() {
        return String::new();
    }
    format!("; it needs leniency, as {}", faults.join(" and "))
}
