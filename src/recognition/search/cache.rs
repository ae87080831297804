//! Runs the matcher, and keeps what it finds for as long as that holds.
//!
//! Pools and assignments depend on the product and the base alone. An attempt also depends on the
//! model, but only within the box that it looked at, so an additive feature spoils only the
//! attempts near it.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::limits::ROUGHLY_PARALLEL;
use crate::cells::Nature;
use crate::feature::{Feature, FeatureId, Model};
use crate::geometry::{Bounds, FaceId, tolerance};
use crate::ordering::Orderable;
use crate::recognition::matching::{
    Assignment, Attempt, Cohesion, FaceMatch, MatchRole, Matcher, Pattern, Surroundings,
    instantiate,
};
use crate::recognition::target::Target;
use crate::recognition::target::neighbourhood::{concave_group, faces_round, reachable};

/// Which faces may join a seed in a match.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Pool {
    /// Those joined to it by concave or smooth edges, as the faces of an intact cut are.
    Concave,
    /// Any that are a few edges away.
    Nearby,
    /// The nearest in space, for a class whose faces need not be joined to each other.
    Closest,
}

/// A seed, and which of its pools is meant.
type PoolKey = (FaceId, Pool);

#[derive(PartialEq, Eq, Hash, Clone)]
struct AssignmentKey {
    pattern: *const Pattern,
    seed: FaceId,
    missing: usize,
    pool: Pool,
}

/// A [`FaceMatch`] that can be hashed.
#[derive(PartialEq, Eq, Hash, Clone)]
struct AttemptKey {
    pattern: *const Pattern,
    assignment: Assignment,
    point: Option<[u64; 3]>,
    leniency: [bool; 3],
}

impl AttemptKey {
    fn of(FaceMatch { pattern, assignment, point, partial, covered, late }: &FaceMatch) -> Self {
        Self {
            pattern: Rc::as_ptr(pattern),
            assignment: assignment.clone(),
            point: point.map(|point| point.to_array().map(f64::to_bits)),
            leniency: [*partial, *covered, *late],
        }
    }
}

#[derive(Clone)]
struct CachedAttempt {
    attempt: Attempt,
    /// The box in which it depends on the model.
    seen: Bounds,
    /// For an additive one, whose worth depends on the cuts too, the features in that box.
    features: Option<SmallVec<[FeatureId; 4]>>,
}

#[derive(Default)]
pub struct MatchCache {
    pools: RefCell<FxHashMap<PoolKey, Rc<[FaceId]>>>,
    assignments: RefCell<FxHashMap<AssignmentKey, Rc<[Assignment]>>>,
    attempts: RefCell<FxHashMap<AttemptKey, CachedAttempt>>,
}

fn features_in(model: &Model, bounds: Bounds) -> SmallVec<[FeatureId; 4]> {
    model.near(bounds).map(|feature| feature.id).collect()
}

/// The faces that are a few edges from a seed. The base's faces link features that have nothing to
/// do with each other, so the faces that are reached through them come last.
fn nearby_faces(around: &Surroundings, seed: FaceId) -> Vec<FaceId> {
    let target = around.target;
    let is_on_base = |face: FaceId| {
        let locus = target.locus(face, Nature::Additive);
        around.base_loci().any(|own| {
            own.direction.dot(locus.direction).abs() > ROUGHLY_PARALLEL
                && own.meets_within(&locus, target.nudge)
        })
    };
    let near = reachable(target, seed, |face| !is_on_base(face));
    let mut further = reachable(target, seed, |_| true);
    further.retain(|face| !near.contains(face));
    [near, further].concat()
}

/// The faces round a seed, the nearest first.
fn closest_faces(target: &Target, seed: FaceId) -> Vec<FaceId> {
    let centre = target.face_bounds(seed).centre();
    let distance = |face: FaceId| target.face_bounds(face).centre().distance(centre);
    let mut faces = faces_round(target, centre);
    faces.retain(|&face| face != seed);
    faces.order_by_key(|&face| (distance(face) / tolerance::FILE_LENGTH).round() as u64);
    faces
}

impl MatchCache {
    fn pool_faces(&self, around: &Surroundings, seed: FaceId, pool: Pool) -> Rc<[FaceId]> {
        let find = || match pool {
            Pool::Concave => concave_group(around.target, seed).into(),
            Pool::Nearby => nearby_faces(around, seed).into(),
            Pool::Closest => closest_faces(around.target, seed).into(),
        };
        self.pools.borrow_mut().entry((seed, pool)).or_insert_with(find).clone()
    }

    /// The ways of matching a pattern that use `seed`, and leave `missing` real faces unmatched.
    pub fn assignments(
        &self,
        around: &Surroundings,
        pattern: &Rc<Pattern>,
        seed: FaceId,
        missing: usize,
        pool: Pool,
    ) -> Rc<[Assignment]> {
        let pool = match pattern.cohesion {
            Cohesion::Compact if pattern.nature == Nature::Subtractive => pool,
            Cohesion::Scattered => Pool::Closest,
            _ => Pool::Nearby,
        };
        let key = AssignmentKey { pattern: Rc::as_ptr(pattern), seed, missing, pool };
        if let Some(known) = self.assignments.borrow().get(&key) {
            return known.clone();
        }
        // The seed stands for a real face, or in a free pattern perhaps for a free one.
        let real = pattern.with_role(MatchRole::Real).count();
        let needs_others = real > usize::from(!pattern.is_free());
        let faces = if needs_others { self.pool_faces(around, seed, pool) } else { Rc::default() };
        if faces.len() + 1 + missing < real {
            return Rc::default();
        }
        let matcher =
            Matcher { pattern, target: around.target, pool: &faces, slack: around.slack() };
        let found: Rc<[Assignment]> = matcher.matches(seed, missing).into();
        self.assignments.borrow_mut().insert(key, found.clone());
        found
    }

    /// The candidate with some matched faces, or why there is none.
    pub fn attempt(&self, around: &Surroundings, matched: &FaceMatch) -> Attempt {
        if let Some(known) = self.attempts.borrow().get(&AttemptKey::of(matched)) {
            return known.attempt.clone();
        }
        self.attempt_afresh(around, matched)
    }

    /// The same with every step of its growth proved. The result replaces the sampled one.
    pub fn exact_attempt(&self, around: &Surroundings, matched: &FaceMatch) -> Attempt {
        self.attempt_afresh(&Surroundings { exact: true, ..*around }, matched)
    }

    fn attempt_afresh(&self, around: &Surroundings, matched: &FaceMatch) -> Attempt {
        let seen = Cell::new(Bounds::EMPTY);
        let attempt = instantiate(&Surroundings { seen: Some(&seen), ..*around }, matched);
        let seen = seen.get();
        let adds = matched.pattern.nature == Nature::Additive;
        let features = adds.then(|| features_in(around.model, seen));
        let cached = CachedAttempt { attempt: attempt.clone(), seen, features };
        self.attempts.borrow_mut().insert(AttemptKey::of(matched), cached);
        attempt
    }

    /// What holds for any model with the same base.
    pub fn without_attempts(&self) -> Self {
        Self { pools: self.pools.clone(), assignments: self.assignments.clone(), ..Self::default() }
    }

    /// What still holds now that an additive feature is in the model. It is a copy, so that
    /// checkpoints keep theirs.
    pub fn after_adding(&self, around: &Surroundings, added: &Feature) -> Self {
        let mut kept = self.without_attempts();
        if around.base().is_some_and(|base| base.id == added.id) {
            return kept;
        }
        let changed = added.bounds().grown(around.target.nudge);
        for (key, cached) in self.attempts.borrow().iter() {
            let CachedAttempt { seen, features, .. } = cached;
            if !seen.overlaps(&changed)
                && features.as_ref().is_none_or(|old| *old == features_in(around.model, *seen))
            {
                kept.attempts.get_mut().insert(key.clone(), cached.clone());
            }
        }
        kept
    }
}
