//! Matches a class's real faces to the product's, by backtracking on their relations.

use smallvec::SmallVec;

use super::candidate::Assignment;
use super::limits::{DISTANCE_NUDGES, MATCH_STEPS, MOST_MATCHES};
use super::patterns::invariants::{Invariants, agrees, handedness};
use super::patterns::proportions::Proportions;
use super::patterns::{MatchRole, Pattern};
use super::symmetry::symmetries;
use crate::feature::Locus;
use crate::geometry::{FaceId, tolerance};
use crate::ordering::Orderable;
use crate::recognition::target::Target;

/// A face of the class, and the product's face that it stands for.
type FacePair = (usize, FaceId);

pub struct Matcher<'a> {
    pub pattern: &'a Pattern,
    pub target: &'a Target,
    /// The faces that may join the seed, the likeliest first.
    pub pool: &'a [FaceId],
    /// How far cosines may be from those of the class.
    pub slack: f64,
}

struct Backtracking<'a> {
    /// In the order in which they were matched. Every two of them are related as the class asks.
    pairs: SmallVec<[FacePair; 8]>,
    proportions: Proportions<'a>,
    steps: usize,
    found: Vec<Assignment>,
}

impl Matcher<'_> {
    fn locus(&self, face: FaceId) -> Locus {
        self.target.locus(face, self.pattern.nature)
    }

    fn is_same_kind(&self, (own, face): FacePair) -> bool {
        let own = &self.pattern.faces[own];
        let locus = self.locus(face);
        own.kind == locus.kind && own.hollow == locus.hollow
    }

    /// Whether two of the product's faces are related as two of the class's must be.
    fn are_related(&self, (own_a, face_a): FacePair, (own_b, face_b): FacePair) -> bool {
        let Self { pattern, target, .. } = self;
        let a = self.locus(face_a);
        let b = self.locus(face_b);
        let wanted = pattern.relation(own_a, own_b);
        let found = Invariants::of(&a, &b);
        let angle_agrees = match wanted.fixed.cosine {
            Some(_) => agrees(wanted.fixed.cosine, found.cosine, self.slack),
            None if wanted.may_align => true,
            // Any other angle that varies is never zero, where the class would lose a face.
            None => found.cosine.is_none_or(|cosine| cosine.abs() < 1.0 - tolerance::ANGLE),
        };
        angle_agrees
            && wanted.fixed.lengths_agree(&found, DISTANCE_NUDGES * target.nudge)
            && (!wanted.behind || target.reaches_behind(face_b, &a))
            && (!pattern.relation(own_b, own_a).behind || target.reaches_behind(face_a, &b))
    }

    /// Whether a new pair agrees with those so far, and does not make the match a mirror image.
    fn can_join(&self, pairs: &[FacePair], new: FacePair) -> bool {
        let pattern = self.pattern;
        let planes =
            || pairs.iter().filter(|old| pattern.is_plane(new.0) && pattern.is_plane(old.0));
        let is_unmirrored = |(a, b): (&FacePair, &FacePair)| {
            let normals = [a.1, b.1, new.1].map(|face| self.locus(face).direction);
            let wanted = pattern.handedness([a.0, b.0, new.0]);
            wanted.is_none_or(|sign| sign == handedness(normals, self.slack))
        };
        self.is_same_kind(new)
            && pairs.iter().all(|&old| old.1 != new.1 && self.are_related(old, new))
            && planes().zip(planes().skip(1)).all(is_unmirrored)
    }

    /// Matches the `rest` with one more pair, if that is in proportion to those so far.
    fn extend_with(&self, state: &mut Backtracking, new: FacePair, rest: &[usize], missing: usize) {
        let located = |&(own, face): &FacePair| (own, self.locus(face));
        let mark = state.proportions.mark();
        if state.proportions.admits(located(&new), state.pairs.iter().map(located)) {
            state.pairs.push(new);
            self.extend(state, rest, missing);
            state.pairs.pop();
        }
        state.proportions.rewind(mark);
    }

    /// Matches the `rest` of the class's faces in every way that leaves out just `missing` of them.
    fn extend(&self, state: &mut Backtracking, rest: &[usize], missing: usize) {
        let Some((&own, rest)) = rest.split_first() else {
            let assignment = self.canonical(&state.pairs);
            if !state.found.contains(&assignment) {
                state.found.push(assignment);
            }
            return;
        };
        state.steps += 1;
        let pool = if rest.len() >= missing { self.pool } else { &[] };
        let mut tried: SmallVec<[usize; 8]> = SmallVec::new();
        for &face in pool {
            if state.steps > MATCH_STEPS || state.found.len() >= MOST_MATCHES {
                return;
            }
            // The nearest piece of a surface stands for the rest, which growing will take in.
            if self.can_join(&state.pairs, (own, face))
                && !tried.contains(&self.target.surface_of(face))
            {
                tried.push(self.target.surface_of(face));
                self.extend_with(state, (own, face), rest, missing);
            }
        }
        if missing > 0 {
            self.extend(state, rest, missing - 1);
        }
    }

    /// The least of the assignments that symmetry makes of a match.
    fn canonical(&self, pairs: &[FacePair]) -> Assignment {
        let mut assignment = Assignment::from_elem(None, self.pattern.faces.len());
        for &(own, face) in pairs {
            assignment[own] = Some(face);
        }
        (symmetries(self.pattern).iter())
            .map(|symmetry| symmetry.faces.iter().map(|&face| assignment[face]).collect())
            .fold(assignment.clone(), Ord::min)
    }

    /// Whether a symmetry is known to exchange a face with an earlier one. Symmetries are derived
    /// only when something first matches, since until then they save no work.
    fn repeats_earlier(&self, own: usize) -> bool {
        self.pattern.symmetries.get().into_iter().flatten().any(|one| one.faces[own] < own)
    }

    /// The assignments that use `seed`, and leave just `missing` real faces unmatched.
    pub fn matches(&self, seed: FaceId, missing: usize) -> Vec<Assignment> {
        let pattern = self.pattern;
        let proportions = Proportions::new(&pattern.lengths, DISTANCE_NUDGES * self.target.nudge);
        let mut state =
            Backtracking { pairs: SmallVec::new(), proportions, steps: 0, found: Vec::new() };
        for own in pattern.with_role(MatchRole::Real).chain(pattern.with_role(MatchRole::Free)) {
            if !self.is_same_kind((own, seed)) || self.repeats_earlier(own) {
                continue;
            }
            // Faces at a fixed angle to the seed have the fewest choices, so they go first.
            let mut rest: SmallVec<[usize; 8]> =
                pattern.with_role(MatchRole::Real).filter(|&other| other != own).collect();
            rest.order_by_key(|&other| pattern.relation(own, other).fixed.cosine.is_none());
            if rest.len() < missing {
                continue;
            }
            state.steps = 0;
            self.extend_with(&mut state, (own, seed), &rest, missing);
            // If that derived the symmetries, the result must be what it would have been with them.
            if self.repeats_earlier(own) {
                state.found.clear();
            }
        }
        state.found
    }
}
