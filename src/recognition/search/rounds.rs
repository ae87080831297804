//! The paper's strategy: classes in a given order, each until it fails, until nothing is left.
//!
//! That finds the features that are intact. Where features have cut into each other, several
//! classes can claim what is left of one, so the lenient rounds take the best claim of any class.

use crate::geometry::FaceId;
use std::cmp::Reverse;
use std::rc::Rc;

use crate::cells::Nature;
use crate::feature::{Class, Refusal};
use crate::recognition::Strategy;
use crate::recognition::base::fit::Fitting;
use crate::recognition::matching::candidate::{Candidate, Leniency};
use crate::recognition::matching::pattern::Pattern;
use crate::recognition::search::state::Search;

/// What the lenient rounds allow, in the order in which they are resorted to.
pub const LENIENT: [Leniency; 2] = [
    Leniency {
        missing: 1,
        loose: true,
        partial: true,
        covered: false,
        slanted: false,
        late: false,
    },
    Leniency {
        missing: 2,
        loose: true,
        partial: true,
        covered: false,
        slanted: false,
        late: false,
    },
];

/// How often the exact comparison may be asked for more points. Each time leaves less to find.
const LOOKS: usize = 12;

/// More features with free faces than this explain nothing: they only tile the rest.
const MOST_FREE: usize = 96;

/// The names of classes. Base classes among them give the base: the largest that fits if an
/// additive class comes before the subtractive ones, and otherwise the tightest that encloses.
pub struct ClassOrder(pub Vec<String>);

impl Strategy for ClassOrder {
    fn run(&self, mut search: Search) -> Result<Search, Refusal> {
        let classes: Vec<_> =
            self.0.iter().map(|name| search.class(name)).collect::<Result<_, _>>()?;
        search.follow(&classes)?;
        Ok(search)
    }
}

/// A list of classes, sorted by when each is tried.
#[derive(Default)]
pub struct ClassGroups {
    bases: Vec<Rc<Class>>,
    pub specific: Vec<Rc<Class>>,
    /// Additive classes after a subtractive one, such as fillets: they put back what it takes.
    pub late: Vec<Rc<Class>>,
    /// Classes that sweep a profile parameter, which take what no specific class does.
    pub swept: Vec<Rc<Class>>,
    /// Classes with free faces, which fit almost anything.
    free: Vec<Rc<Class>>,
}

impl ClassGroups {
    pub fn of(classes: &[Rc<Class>]) -> Self {
        let mut plan = Self::default();
        for class in classes {
            let cuts =
                || plan.specific.iter().any(|earlier| earlier.nature == Some(Nature::Subtractive));
            let list = match class.nature {
                _ if class.base => &mut plan.bases,
                _ if crate::recognition::profiles::is_profile_class(class) => &mut plan.swept,
                _ if Pattern::is_free_class(class) => &mut plan.free,
                Some(Nature::Additive) if cuts() => &mut plan.late,
                _ => &mut plan.specific,
            };
            list.push(class.clone());
        }
        plan
    }
}

impl Search {
    /// Accepts each class's instances, the largest first, until it has none. Says whether any had.
    pub fn pass(&mut self, classes: &[Rc<Class>], leniency: Leniency) -> Result<bool, Refusal> {
        let before = self.found.len();
        for class in classes {
            loop {
                let count = self.found.len();
                for candidate in self.candidates(class, leniency)? {
                    self.accept(&candidate)?;
                }
                if self.found.len() == count {
                    break;
                }
            }
        }
        Ok(self.found.len() > before)
    }

    /// How good a claim a candidate has: the surfaces that it would explain, less what it lacks.
    pub fn merit(&self, candidate: &Candidate) -> i64 {
        let gains = self
            .gains(candidate)
            .into_iter()
            .filter(|&face| self.mostly_needs(face, candidate.feature.nature));
        let mut surfaces: Vec<usize> = gains.map(|face| self.brep().surface_class(face)).collect();
        surfaces.sort_unstable();
        surfaces.dedup();
        let unattached = usize::from(self.is_attached(candidate).is_err());
        4 * surfaces.len() as i64
            - (3 * candidate.missing + 2 * candidate.loose + unattached) as i64
    }

    /// Accepts the best claim of any class, and those as good that do not compete with it.
    fn contest(&mut self, classes: &[Rc<Class>], leniency: Leniency) -> Result<bool, Refusal> {
        let mut claims = Vec::new();
        for class in classes {
            claims.extend(
                self.candidates(class, leniency)?
                    .into_iter()
                    .map(|candidate| (self.merit(&candidate), candidate)),
            );
        }
        claims.retain(|(merit, candidate)| *merit > 0 || candidate.missing == 0);
        claims.sort_by_key(|claim| Reverse(claim.0));
        let mut best = None;
        for (merit, candidate) in claims {
            if best.is_some_and(|best| merit < best) {
                break;
            }
            if self.merit(&candidate) >= merit && self.accept(&candidate)?.is_some() {
                best = Some(merit);
            }
        }
        Ok(best.is_some())
    }

    /// Makes the least lenient round that finds something. Says whether there was one.
    pub fn step(&mut self, plan: &ClassGroups) -> Result<bool, Refusal> {
        Ok(self.pass(&plan.specific, Leniency::default())?
            || self.pass(&plan.late, Leniency { late: true, ..Leniency::default() })?
            || self.contest(&plan.specific, LENIENT[0])?
            || self.contest(&plan.specific, LENIENT[1])?)
    }

    /// Takes steps until the model is consistent or none finds anything, even on a closer look.
    pub fn persist(
        &mut self,
        mut step: impl FnMut(&mut Self) -> Result<bool, Refusal>,
        thorough: bool,
    ) -> Result<(), Refusal> {
        for look in 0..LOOKS {
            let before = self.found.len();
            while self.has_wrong_points() && step(self)? {}
            let idle = look > 0 && self.found.len() == before;
            if self.is_consistent() || idle || (!thorough && self.has_wrong_points()) {
                break;
            }
            self.look_closer();
        }
        Ok(())
    }

    /// Whether every unexplained face is of a kind that one of the classes has.
    pub fn could_finish(&self, classes: &[Rc<Class>]) -> bool {
        let patterns: Vec<_> = classes.iter().flat_map(Pattern::of).collect();
        self.faces().filter(|&face| !self.is_explained(face)).all(|face| {
            patterns.iter().any(|pattern| {
                let locus = self.target.locus(FaceId(face), pattern.nature);
                pattern.present().any(|own| pattern.sample_locus(own).can_meet(&locus))
            })
        })
    }

    /// Runs the paper's strategy. Classes with free faces wait until all others have failed, and
    /// their instances are kept only if they make the model consistent.
    pub fn follow(&mut self, classes: &[Rc<Class>]) -> Result<(), Refusal> {
        let plan = ClassGroups::of(classes);
        if !plan.bases.is_empty() {
            let adds = plan
                .specific
                .iter()
                .chain(&plan.swept)
                .any(|class| class.nature == Some(Nature::Additive));
            self.start(&plan.bases, if adds { Fitting::Largest } else { Fitting::Enclosing })?;
        }
        if plan.swept.is_empty() {
            self.persist(|search| search.step(&plan), false)?;
        } else {
            crate::recognition::profiles::run_with_profiles(self, &plan)?;
            if self.faces().count() > MOST_FREE / 2 {
                return Ok(());
            }
        }
        if plan.free.is_empty() || self.is_consistent() || !self.could_finish(&plan.free) {
            return Ok(());
        }
        let (mut trial, most) = (self.clone(), self.found.len() + MOST_FREE);
        let fill = |search: &mut Self| {
            for class in plan.free.iter().filter(|_| search.found.len() < most).collect::<Vec<_>>()
            {
                if search.pass(std::slice::from_ref(class), Leniency::default())? {
                    search.pass(&plan.specific, Leniency::default())?;
                    return Ok(true);
                }
            }
            Ok(false)
        };
        trial.persist(fill, true)?;
        if trial.is_consistent() {
            *self = trial;
        }
        Ok(())
    }
}

pub fn accept_all(
    search: &mut Search,
    classes: &[Rc<Class>],
    leniency: Leniency,
) -> Result<bool, Refusal> {
    search.pass(classes, leniency)
}

pub fn could_finish(search: &Search, classes: &[Rc<Class>]) -> bool {
    search.could_finish(classes)
}

/// Makes ever more lenient rounds, until the model is consistent or none finds anything.
pub fn finish_leniently(search: &mut Search, groups: &ClassGroups) -> Result<(), Refusal> {
    search.persist(|search| search.step(groups), false)
}
