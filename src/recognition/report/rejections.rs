//! Which candidates were tried, and why each lost. Nothing is recorded while a search runs: a
//! trace repeats the identification, which gives the same again.

use std::cmp::Reverse;
use std::rc::Rc;

use crate::cells::Nature;
use crate::feature::{Class, Feature, Model, Pose, Refusal, number};
use crate::geometry::Vec3;
use crate::recognition::base::fit::{Fitter, Fitting};
use crate::recognition::matching::candidate::{Attempt, Candidate, Leniency, Recipe, Rejection};
use crate::recognition::matching::pattern::{Duty, Pattern};
use crate::recognition::matching::surroundings::Site;
use crate::recognition::profiles::is_profile_class;
use crate::recognition::search::rounds::{ClassGroups, LENIENT};
use crate::recognition::search::rules::has_rules;
use crate::recognition::search::state::Search;

/// How many unexplained faces are traced for an outcome, and how many of their trials it keeps.
const NEAR_FACES: usize = 8;
const NEAR_MISSES: usize = 5;

/// One attempt to read some of the product's faces as an instance of a class.
#[derive(Clone, Debug)]
pub struct Trial {
    pub class: String,
    /// The class's faces that were matched, each with the product's face.
    pub faces: Vec<(Rc<str>, usize)>,
    /// One word: `accepted`, `valid`, `superseded`, `unattached`, `limits`, `rule`, `trespass`,
    /// `closed`, `apart`, `undecided`, `hollow`, `shapeless` or `unmatched`.
    pub verdict: &'static str,
    pub reason: String,
    /// How many of the class's real faces were matched to none.
    missing: usize,
}

const VERDICTS: [&str; 13] = [
    "accepted",
    "limits",
    "rule",
    "valid",
    "superseded",
    "unattached",
    "closed",
    "trespass",
    "hollow",
    "undecided",
    "apart",
    "shapeless",
    "unmatched",
];

fn place(search: &Search, point: Vec3) -> String {
    let [x, y, z] = search.place().point(point).to_array().map(|x| number((x * 1e3).round() / 1e3));
    format!("({x}, {y}, {z})")
}

/// The limit that an instance breaks, in its preferred reading.
fn broken_limit(pattern: &Pattern, pose: &Pose) -> String {
    let setting =
        |param: usize| format!("{} = {}", pattern.params[param].name, number(pose.values[param]));
    let out_of_range = pattern
        .unknowns
        .iter()
        .find_map(|&param| pattern.params[param].check("", pose.values[param]).err());
    let broken = pattern.constraints.iter().find(|rule| !rule.holds(&pose.values)).map(|rule| {
        let used: Vec<_> = pattern
            .unknowns
            .iter()
            .copied()
            .filter(|&param| rule.uses(param))
            .map(setting)
            .collect();
        format!("with {}, {rule} does not hold", used.join(" and "))
    });
    out_of_range
        .map(|violation| violation.message.trim_start_matches('.').to_owned())
        .or(broken)
        .unwrap_or_default()
}

impl Search {
    fn judge_valid(
        &self,
        pattern: &Pattern,
        candidate: &Candidate,
    ) -> Result<(&'static str, String), Refusal> {
        let model = self.model();
        // A late feature's faces may also have gone to a cut, which holds their other side.
        let is_rival = |other: &Feature| {
            other.nature == candidate.feature.nature && !other.class.base
                || other.nature == Nature::Subtractive && candidate.is_late()
        };
        let held = |other: &Feature| {
            let samples = candidate.samples.iter().map(|&sample| self.target.samples[sample]);
            let points = samples.map(|sample| sample.inside_for(other.nature, self.target.nudge));
            points.filter(|&point| other.form.shape.contains(point) == Some(true)).count()
        };
        if !self.is_useful(candidate) {
            let near = model.near(candidate.feature.bounds().grown(self.target.nudge));
            let rivals: Vec<_> = near.filter(|other| is_rival(other) && held(other) > 0).collect();
            let is_it = |other: &&&Rc<Feature>| {
                let mut matched = candidate.recipe.iter().flat_map(Recipe::matched);
                let has = |(own, _): (usize, usize)| {
                    let own = &candidate.feature.form.faces[own].locus;
                    let mut faces = other.form.faces.iter();
                    faces.any(|face| face.locus.meets_within(own, self.target.nudge))
                };
                other.class.name == candidate.feature.class.name
                    && held(other) == candidate.samples.len()
                    && matched.all(has)
            };
            let names: Vec<&str> = rivals.iter().map(|rival| &*rival.name).collect();
            return Ok(match rivals.iter().find(is_it) {
                Some(feature) => ("accepted", format!("it is {}", feature.name)),
                None if names.is_empty() => {
                    ("superseded", "its faces are explained already".into())
                }
                None => {
                    ("superseded", format!("its faces are explained by {}", names.join(" and ")))
                }
            });
        }
        if let Err(face) = self.is_attached(candidate) {
            let name = &pattern.faces[face].name;
            return Ok(("unattached", format!("its {name} does not lie on the model's boundary")));
        }
        if has_rules(&candidate.feature)
            && let Err(complaint) = self.abiding(candidate)?
        {
            return Ok(("rule", complaint));
        }
        Ok(("valid", "it is valid, but the strategy has not accepted it".into()))
    }

    /// What only a lenient round forgives in a candidate, as the end of a sentence.
    fn shortfall(&self, recipe: &Recipe, candidate: &Candidate) -> String {
        let Candidate { feature, samples, loose, .. } = candidate;
        let name = |face: usize| &recipe.pattern.faces[face].name;
        let absent = recipe.unmatched().filter(|&face| !self.target.shows(feature, samples, face));
        let closed = recipe.pattern.with_duty(Duty::Open).filter(|&face| {
            samples.iter().any(|&sample| self.target.lies_on(sample, feature, face))
        });
        let faults: Vec<String> = absent
            .map(|face| format!("its {} is missing", name(face)))
            .chain(closed.map(|face| format!("its {} is covered", name(face))))
            .chain((*loose > 0).then(|| format!("it is loose at {loose} of its faces")))
            .collect();
        match &faults[..] {
            [] if recipe.partial => "; it needs leniency, as it takes only part of a face".into(),
            [] => String::new(),
            _ => format!("; it needs leniency, as {}", faults.join(" and ")),
        }
    }

    fn trial(&self, class: &Class, recipe: &Recipe, attempt: Attempt) -> Result<Trial, Refusal> {
        let pattern = &*recipe.pattern;
        let name = |face: usize| pattern.faces[face].name.clone();
        let (verdict, reason) = match attempt {
            Ok(candidate) => {
                let (verdict, reason) = self.judge_valid(pattern, &candidate)?;
                (verdict, reason + &self.shortfall(recipe, &candidate))
            }
            Err(Rejection::Shapeless) => {
                ("shapeless", "no instance has faces that stand as these do".into())
            }
            Err(Rejection::Undecided(face)) => {
                ("undecided", format!("nothing says where its {} is", name(face)))
            }
            Err(Rejection::Limits(pose)) => ("limits", broken_limit(pattern, &pose)),
            Err(Rejection::Trespass(at)) if pattern.nature == Nature::Additive => {
                ("trespass", format!("it would add material at {}", place(self, at)))
            }
            Err(Rejection::Trespass(at)) => {
                ("trespass", format!("it would take the product's material at {}", place(self, at)))
            }
            Err(Rejection::Closed(face)) => ("closed", format!("its {} is not open", name(face))),
            Err(Rejection::Apart(face)) => {
                ("apart", format!("its {} would not touch the product", name(face)))
            }
            Err(Rejection::Hollow) => {
                ("hollow", "it would add more empty space than material".into())
            }
        };
        Ok(Trial {
            class: class.name.clone(),
            faces: recipe.matched().map(|(own, face)| (name(own), face)).collect(),
            verdict,
            reason,
            missing: recipe.unmatched().count(),
        })
    }

    /// The trials of one pattern. As far as the leniency goes, what fails is tried again as
    /// partly closed, and faces that make no whole instance are tried with some missing.
    fn trials(
        &self,
        class: &Class,
        pattern: &Rc<Pattern>,
        faces: &[usize],
        leniency: Leniency,
    ) -> Result<Vec<Trial>, Refusal> {
        let (mut trials, mut fuller) = (Vec::new(), Vec::<(usize, Vec<usize>)>::new());
        let whole = Leniency { partial: false, ..leniency };
        self.explore(pattern, faces, whole, &mut |recipe, mut attempt| {
            let mut held: Vec<usize> = recipe.matched().map(|pair| pair.1).collect();
            let count = held.len();
            let repeats = |(more, faces): &(usize, Vec<usize>)| {
                *more > count && held.iter().all(|face| faces.contains(face))
            };
            if fuller.iter().any(repeats) {
                return;
            }
            if attempt.is_err() && leniency.partial {
                let retry =
                    |covered| self.attempt(&Recipe { partial: true, covered, ..recipe.clone() });
                attempt = retry(false).or_else(|_| retry(true)).or(attempt);
            }
            held.extend(attempt.iter().flat_map(|candidate| &candidate.faces));
            fuller.push((count, held));
            trials.push(self.trial(class, recipe, attempt));
        })?;
        trials.into_iter().collect()
    }

    /// Why a base class gives nothing round the product, if its limits or rules are the cause.
    fn base_trial(&self, fitter: &Fitter, class: &Rc<Class>) -> Result<Option<Trial>, Refusal> {
        let fault = match fitter.fit(std::slice::from_ref(class), Fitting::Enclosing) {
            Some((pattern, base)) => {
                let old = self.site().base().map(|old| old.pose.frame);
                let named = fitter.named(&pattern, &base, old).unwrap_or(base);
                self.base_complaint(&named)?.map(|complaint| ("rule", complaint))
            }
            None => Pattern::of(class).iter().find_map(|pattern| {
                Some(("limits", broken_limit(pattern, &fitter.tightest(pattern)?.pose)))
            }),
        };
        Ok(fault.map(|(verdict, reason)| Trial {
            class: class.name.clone(),
            faces: Vec::new(),
            verdict,
            reason: format!("round the whole part, {reason}"),
            missing: 0,
        }))
    }

    fn base_trials(&self, classes: &[Rc<Class>]) -> Result<Vec<Trial>, Refusal> {
        let mut bases =
            classes.iter().filter(|class| class.base && !is_profile_class(class)).peekable();
        let suffices = self.site().base().is_some_and(|base| !self.outgrows(base));
        if suffices || bases.peek().is_none() || self.faces().next().is_none() {
            return Ok(Vec::new());
        }
        let whole = self.whole_target()?;
        let fitter = Fitter::new(&whole);
        bases.filter_map(|class| self.base_trial(&fitter, class).transpose()).collect()
    }

    fn trace_with(
        &self,
        classes: &[Rc<Class>],
        faces: &[usize],
        leniency: Leniency,
    ) -> Result<Vec<Trial>, Refusal> {
        let (mut trials, plan) = (self.base_trials(classes)?, ClassGroups::of(self.library()));
        for class in classes.iter().filter(|class| !class.base) {
            let (before, patterns) = (trials.len(), Pattern::of(class));
            let specific: Vec<_> = patterns.iter().filter(|pattern| !pattern.is_free()).collect();
            let late = plan.late.iter().any(|late| late.name == class.name);
            for pattern in &specific {
                trials.extend(self.trials(class, pattern, faces, Leniency { late, ..leniency })?);
            }
            // A strategy may also have taken a class late that the library lists early.
            let also_late = !late && self.late.features().any(|own| own.class.name == class.name);
            for pattern in specific.iter().filter(|_| also_late) {
                let tried =
                    self.trials(class, pattern, faces, Leniency { late: true, ..leniency })?;
                for trial in tried.into_iter().filter(|trial| trial.verdict == "accepted") {
                    trials.retain(|old| old.class != trial.class || old.faces != trial.faces);
                    trials.push(trial);
                }
            }
            if let Some(pattern) = specific.last().filter(|_| trials.len() == before) {
                let real: Vec<&str> =
                    pattern.with_duty(Duty::Real).map(|face| &*pattern.faces[face].name).collect();
                trials.push(Trial {
                    class: class.name.clone(),
                    faces: Vec::new(),
                    verdict: "unmatched",
                    reason: format!("no faces here stand as its {} must", real.join(", ")),
                    missing: 0,
                });
            }
        }
        let rank = |trial: &Trial| VERDICTS.iter().position(|verdict| *verdict == trial.verdict);
        trials.sort_by_key(|trial| {
            let lacking = trial.missing > 0 && trial.verdict != "accepted";
            (trial.verdict == "unmatched", lacking, rank(trial), Reverse(trial.faces.len()))
        });
        Ok(trials)
    }

    /// The trials of some classes on some faces, as lenient as any round is, the nearest to success
    /// first.
    pub fn trace(&self, classes: &[Rc<Class>], faces: &[usize]) -> Result<Vec<Trial>, Refusal> {
        // Late features are the additive ones that follow a cut, and that later cuts at most pierce.
        let mut search = Self { model: self.whole(), late: Model::default(), ..self.clone() };
        let model = search.model.clone();
        let is_cut = |feature: &Feature| feature.nature == Nature::Subtractive;
        let site = Site { model: &model, ..self.site() };
        let is_late = |feature: &&Rc<Feature>| {
            let piercing = site.undoing(feature, true);
            let pierces = |cut: &Feature| piercing.near(None).iter().any(|own| own.id == cut.id);
            let mut cuts = model.near(feature.bounds()).filter(|other| is_cut(other));
            cuts.all(|cut| cut.order < feature.order || pierces(cut))
        };
        let following = model.features().skip_while(|feature| !is_cut(feature));
        for late in following.filter(|feature| !is_cut(feature)).filter(is_late) {
            search.late.put(Feature::clone(late));
        }
        search.memory = Rc::new(self.memory.borrow().without_attempts().into());
        search.trace_with(classes, faces, LENIENT[LENIENT.len() - 1])
    }

    /// Why the nearest candidates for what is left failed.
    pub fn near_misses(&self) -> Result<Vec<String>, Refusal> {
        let faces: Vec<usize> =
            self.faces().filter(|&face| !self.is_explained(face)).take(NEAR_FACES).collect();
        let mut lines: Vec<String> = Vec::new();
        let loose = Leniency { loose: true, ..Leniency::default() };
        for Trial { class, faces, verdict, reason, .. } in
            self.trace_with(self.library(), &faces, loose)?
        {
            let near = faces.first().map(|face| {
                format!(" near {}", place(self, self.brep().face_bounds(face.1).centre()))
            });
            let line = format!("{class}{}: {reason}", near.unwrap_or_default());
            if !matches!(verdict, "accepted" | "superseded")
                && lines.len() < NEAR_MISSES
                && !lines.contains(&line)
            {
                lines.push(line);
            }
        }
        Ok(lines)
    }
}
