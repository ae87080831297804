//! Whether faces belong to an intact instance of a class, asked before any search for that class.

use std::rc::Rc;

use super::cache::Pool;
use super::state::Search;
use crate::cells::Nature;
use crate::feature::Class;
use crate::geometry::FaceId;
use crate::recognition::matching::{FaceMatch, Pattern, Rejection, patterns_of};

/// The classes that may claim faces of a search.
pub struct Claimants<'a> {
    pub search: &'a Search,
    pub classes: &'a [Rc<Class>],
    /// Gives the search with a base, to try instances in.
    pub based: &'a dyn Fn() -> &'a Search,
}

impl Claimants<'_> {
    /// Whether an intact instance has all of some faces.
    pub fn claim_all(&self, faces: &[FaceId]) -> bool {
        // A match names one piece of each surface.
        let surface = |&face: &FaceId| self.search.target.surface_of(face);
        let has_all = |own: &[Option<FaceId>]| {
            faces.iter().all(|face| own.iter().flatten().any(|one| surface(one) == surface(face)))
        };
        faces.first().is_some_and(|&seed| self.claim(seed, &|_| true, &has_all))
    }

    /// Whether `seed` is a face of an intact instance whose pattern and faces pass two tests.
    pub(super) fn claim(
        &self,
        seed: FaceId,
        admits: &dyn Fn(&Pattern) -> bool,
        has_enough: &dyn Fn(&[Option<FaceId>]) -> bool,
    ) -> bool {
        let around = self.search.surroundings();
        let mut patterns = self.classes.iter().flat_map(patterns_of);
        patterns.any(|pattern| {
            if pattern.is_free() || !admits(&pattern) {
                return false;
            }
            let all = self.search.cache.assignments(&around, &pattern, seed, 0, Pool::Concave);
            all.iter().filter(|assignment| has_enough(assignment)).any(|assignment| {
                pattern.nature == Nature::Additive
                    || self.is_intact(&FaceMatch {
                        pattern: pattern.clone(),
                        assignment: assignment.clone(),
                        point: None,
                        partial: false,
                        covered: false,
                        late: false,
                    })
            })
        })
    }

    fn is_intact(&self, matched: &FaceMatch) -> bool {
        let trial = (self.based)();
        match trial.cache.attempt(&trial.surroundings(), matched) {
            Ok(candidate) => candidate.loose == 0,
            // What stands in a cut may be added after it.
            Err(Rejection::Trespass(_)) => {
                self.classes.iter().any(|class| class.nature == Some(Nature::Additive))
            }
            Err(_) => false,
        }
    }
}
