//! What a search has worked out, and how long that holds.
//!
//! Pools and matches depend on the product alone. An attempt also depends on the model, but only
//! within the box that it looked at, so an additive feature spoils only the attempts near it.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::cells::Nature;
use crate::feature::{Feature, FeatureId};
use crate::geometry::Bounds;
use crate::recognition::matching::backtrack::Assignment;
use crate::recognition::matching::candidate::{Attempt, Recipe};
use crate::recognition::matching::pattern::Pattern;
use crate::recognition::matching::surroundings::Site;
use crate::recognition::search::state::Search;

#[derive(Default)]
pub struct Memory {
    pub pools: FxHashMap<(usize, bool), Rc<[usize]>>,
    pub matches: FxHashMap<(*const Pattern, usize, usize, bool), Rc<[Assignment]>>,
    attempts: FxHashMap<Key, Known>,
}

#[derive(Clone)]
struct Known {
    attempt: Attempt,
    seen: Bounds,
    /// For an additive one, whose worth depends on the cuts too, the features in that box.
    among: Option<SmallVec<[FeatureId; 4]>>,
}

impl Memory {
    /// What holds for any model with the same base.
    pub fn without_attempts(&self) -> Self {
        Self { pools: self.pools.clone(), matches: self.matches.clone(), ..Self::default() }
    }
}

type Key = (*const Pattern, Assignment, [bool; 3], Option<[u64; 3]>);

fn key(Recipe { pattern, assignment, point, partial, covered, late }: &Recipe) -> Key {
    (
        Rc::as_ptr(pattern),
        assignment.clone(),
        [*partial, *covered, *late],
        point.map(|point| point.to_array().map(f64::to_bits)),
    )
}

impl Search {
    fn among(&self, seen: Bounds) -> SmallVec<[FeatureId; 4]> {
        self.model.near(seen).map(|feature| feature.id).collect()
    }

    /// Grows a recipe afresh, with every step proved if `exact`, and keeps the result.
    pub fn regrow(&self, recipe: &Recipe, exact: bool) -> Attempt {
        let seen = Cell::new(Bounds::EMPTY);
        let attempt = Site { exact, seen: Some(&seen), ..self.site() }.grow(recipe);
        let among = (recipe.pattern.nature == Nature::Additive).then(|| self.among(seen.get()));
        let known = Known { attempt: attempt.clone(), seen: seen.get(), among };
        self.memory.borrow_mut().attempts.insert(key(recipe), known);
        attempt
    }

    pub fn attempt(&self, recipe: &Recipe) -> Attempt {
        let known =
            self.memory.borrow().attempts.get(&key(recipe)).map(|known| known.attempt.clone());
        known.unwrap_or_else(|| self.regrow(recipe, false))
    }

    /// Forgets what an additive feature, just accepted, has changed. Checkpoints keep theirs.
    pub fn forget_near(&mut self, added: &Feature) {
        let (old, bounds) = (self.memory.borrow(), added.bounds().grown(self.target.nudge));
        let is_base = self.site().base().is_some_and(|base| base.id == added.id);
        let holds = |known: &Known| {
            !is_base
                && !known.seen.overlaps(&bounds)
                && known.among.as_ref().is_none_or(|among| *among == self.among(known.seen))
        };
        let kept = old.attempts.iter().filter(|(_, known)| holds(known));
        let attempts = kept.map(|(key, known)| (key.clone(), known.clone())).collect();
        let memory = Memory { attempts, ..old.without_attempts() };
        drop(old);
        self.memory = Rc::new(memory.into());
    }
}
