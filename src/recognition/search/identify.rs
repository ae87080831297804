//! Lists the candidates of a class: every unexplained face is tried as a seed.

use crate::geometry::FaceId;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::cells::Nature;
use crate::feature::{Class, Refusal, Role};
use crate::geometry::{Vec3, tolerance};
use crate::recognition::matching::backtrack::{Assignment, Matcher};
use crate::recognition::matching::candidate::{Attempt, Candidate, Leniency, Recipe};
use crate::recognition::matching::pattern::{Duty, Pattern};
use crate::recognition::search::state::Search;

/// How many points of one face a class with free faces is tried at in vain before it gives up.
const PATIENCE: usize = 3;

impl Pattern {
    /// Whether nothing but a point to start from says how far an instance extends.
    pub fn is_free(&self) -> bool {
        self.with_duty(Duty::Free).next().is_some() && self.with_duty(Duty::Open).next().is_none()
    }

    /// The same for a class, from its declaration, which costs less than deriving its patterns.
    pub fn is_free_class(class: &Class) -> bool {
        class.attachments.is_empty()
            && class.roles.values().any(|role| *role == Role::Any)
            && !class.roles.values().any(|role| role.is_open())
    }

    /// Whether the faces that are left still say which feature it is.
    fn survives(&self, missing: usize) -> bool {
        let real = self.with_duty(Duty::Real).count();
        let curved = self.with_duty(Duty::Real).any(|face| !self.sample_locus(face).is_plane());
        missing == 0 || (real > missing && (curved || real - missing >= 2.max(missing)))
    }
}

impl Search {
    /// The faces that may share a feature with `seed`. The base's faces link features that have
    /// nothing to do with each other, so those reached through them come last.
    fn pool(&self, seed: usize, wide: bool) -> Rc<[usize]> {
        let (site, target) = (self.site(), &self.target);
        let on_base = |face: usize| {
            let (locus, mut own) = (
                target.locus(FaceId(face), Nature::Additive),
                site.base().into_iter().flat_map(|base| &base.form.faces),
            );
            own.any(|own| {
                own.locus.direction.dot(locus.direction).abs() > 0.5
                    && own.locus.meets_within(&locus, target.nudge)
            })
        };
        let find = || {
            if !wide {
                return target.hollow_with(seed).into();
            }
            let (near, mut further) =
                (target.around(seed, |face| !on_base(face)), target.around(seed, |_| true));
            further.retain(|face| !near.contains(face));
            [near, further].concat().into()
        };
        self.memory.borrow_mut().pools.entry((seed, wide)).or_insert_with(find).clone()
    }

    /// The ways of matching a pattern that use `seed`.
    pub fn matches(
        &self,
        pattern: &Rc<Pattern>,
        seed: usize,
        missing: usize,
        wide: bool,
    ) -> Rc<[Assignment]> {
        let wide = wide || !pattern.is_compact || pattern.nature == Nature::Additive;
        let key = (Rc::as_ptr(pattern), seed, missing, wide);
        if let Some(known) = self.memory.borrow().matches.get(&key) {
            return known.clone();
        }
        let alone = pattern.with_duty(Duty::Real).count() <= usize::from(!pattern.is_free());
        let pool = if alone { Rc::default() } else { self.pool(seed, wide) };
        let matcher =
            Matcher { pattern, target: &self.target, pool: &pool, slack: self.site().slack() };
        let found: Rc<[Assignment]> = matcher.matches(seed, missing).into();
        self.memory.borrow_mut().matches.insert(key, found.clone());
        found
    }

    /// Calls `visit` with all that a pattern makes of some seeds.
    pub fn explore(
        &self,
        pattern: &Rc<Pattern>,
        seeds: &[usize],
        Leniency { missing, loose, partial, covered, late, .. }: Leniency,
        visit: &mut dyn FnMut(&Recipe, Attempt),
    ) -> Result<(), Refusal> {
        let mut seen: FxHashSet<Assignment> = FxHashSet::default();
        // The candidates by their surfaces: other pieces of those give the same again.
        let mut found: FxHashMap<SmallVec<[usize; 8]>, Vec<Rc<Candidate>>> = FxHashMap::default();
        for missing in (0..=missing).take_while(|&missing| pattern.survives(missing)) {
            for &seed in seeds {
                crate::interrupt::check()?;
                for assignment in self
                    .matches(pattern, seed, missing, loose || missing > 0)
                    .iter()
                    .filter(|a| seen.insert((*a).clone()))
                {
                    let recipe = Recipe {
                        pattern: pattern.clone(),
                        assignment: assignment.clone(),
                        point: None,
                        partial: partial || covered,
                        covered,
                        late: late && pattern.nature == Nature::Additive,
                    };
                    let mut surfaces: SmallVec<[usize; 8]> = recipe
                        .matched()
                        .map(|pair| self.target.brep.surface_class(pair.1))
                        .collect();
                    surfaces.sort_unstable();
                    let twins = found.entry(surfaces).or_default();
                    let is_twin = |twin: &Rc<Candidate>| {
                        twin.recipe.as_ref().is_some_and(|other| {
                            other.matched().any(|pair| !assignment.contains(&Some(pair.1)))
                        }) && recipe.matched().all(|pair| twin.faces.binary_search(&pair.1).is_ok())
                            && self.is_attached(twin).is_ok()
                    };
                    if !twins.iter().any(is_twin) {
                        let attempt = self.attempt(&recipe);
                        twins.extend(attempt.clone());
                        visit(&recipe, attempt);
                    }
                }
            }
        }
        Ok(())
    }

    /// Calls `visit` with what a free pattern makes of the points at which the model is wrong.
    fn fill(
        &self,
        pattern: &Rc<Pattern>,
        visit: &mut dyn FnMut(Rc<Candidate>),
    ) -> Result<(), Refusal> {
        let mut found: Vec<Rc<Candidate>> = Vec::new();
        let mut failures: FxHashMap<Option<usize>, usize> = FxHashMap::default();
        let unmatched: Rc<[Assignment]> = match pattern.with_duty(Duty::Real).next() {
            Some(_) => Rc::default(),
            None => Rc::new([Assignment::from_elem(None, pattern.faces.len())]),
        };
        for (face, point) in self.wrong_points(pattern.nature) {
            crate::interrupt::check()?;
            let holds = |candidate: &Rc<Candidate>| {
                candidate.feature.form.shape.contains(point) == Some(true)
            };
            let failed = failures.entry(face).or_default();
            if (face.is_some() && *failed >= PATIENCE) || found.iter().any(holds) {
                continue;
            }
            let matches =
                face.map_or_else(|| unmatched.clone(), |face| self.matches(pattern, face, 0, true));
            let grow = |assignment: &Assignment| {
                self.attempt(&Recipe {
                    pattern: pattern.clone(),
                    assignment: assignment.clone(),
                    point: Some(point),
                    partial: true,
                    covered: false,
                    late: false,
                })
                .ok()
            };
            let best = matches
                .iter()
                .filter_map(grow)
                .filter(holds)
                .max_by(|a, b| a.volume.total_cmp(&b.volume));
            *failed += usize::from(best.is_none());
            found.extend(best);
        }
        found.into_iter().for_each(visit);
        Ok(())
    }

    /// Checks that each open face lies on the model's boundary, or else gives one that does not.
    pub fn is_attached(&self, candidate: &Candidate) -> Result<(), usize> {
        let additive = candidate.feature.nature == Nature::Additive;
        let agrees = |point: &Vec3| self.model().layers().contains(*point) != Some(!additive);
        // What an additive feature overhangs is no fault; what a subtractive one leaves is.
        let lies = |points: &Vec<Vec3>| {
            if additive { points.iter().any(agrees) } else { points.iter().all(agrees) }
        };
        candidate
            .mouths
            .iter()
            .find(|(_, points)| !lies(points))
            .map_or(Ok(()), |mouth| Err(mouth.0))
    }

    /// The product's faces that lie on a candidate's open faces, and so close them in part or whole.
    pub fn lids(&self, Candidate { feature, samples, mouths, .. }: &Candidate) -> Vec<usize> {
        let closes = |&&sample: &&usize| {
            mouths.iter().any(|mouth| self.target.lies_on(sample, feature, mouth.0))
        };
        self.target.faces_of(samples.iter().filter(closes))
    }

    /// The valid instances of a class that explain something, the largest first.
    pub fn candidates(
        &self,
        class: &Rc<Class>,
        leniency: Leniency,
    ) -> Result<Vec<Rc<Candidate>>, Refusal> {
        if crate::recognition::profiles::is_profile_class(class) {
            return crate::recognition::profiles::profile_candidates(self, class);
        }
        let mut found = Vec::new();
        let seeds = class.nature.map_or(Vec::new(), |nature| {
            let wrong = |&face: &usize| !self.is_explained(face);
            if leniency.late { self.faces().filter(wrong).collect() } else { self.seeds(nature) }
        });
        for pattern in if self.has_wrong_points() { Pattern::of(class) } else { Vec::new() } {
            if pattern.is_free() {
                self.fill(&pattern, &mut |candidate| found.push(candidate))?;
            } else {
                self.explore(&pattern, &seeds, leniency, &mut |_, attempt| found.extend(attempt))?;
            }
        }
        found.retain(|candidate| {
            let forgiven = if leniency.slanted { candidate.jutting } else { 0 };
            self.is_useful(candidate)
                && (leniency.loose
                    || (candidate.loose == forgiven && self.is_attached(candidate).is_ok()))
        });
        let guide = self.reference_axes();
        let rank = |candidate: &Rc<Candidate>| {
            let own = candidate.samples.iter().map(|&sample| self.target.samples[sample].point);
            let place = own.map(|point| guide.local_point(point)).fold(Vec3::INFINITY, Vec3::min);
            (
                candidate.missing,
                -candidate.size(),
                place.to_array().map(|offset| (offset / tolerance::LOOSE_FIT).round() as i64),
            )
        };
        found.sort_by_cached_key(rank);
        Ok(found)
    }
}

pub fn pattern_candidates(
    search: &Search,
    class: &Rc<Class>,
    leniency: Leniency,
) -> Result<Vec<Rc<Candidate>>, Refusal> {
    search.candidates(class, leniency)
}
