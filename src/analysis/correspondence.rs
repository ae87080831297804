//! How alike two descriptions are, and which of their faces play the same parts.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Description, RelationKind, Scope};
use crate::brep::Convexity;
use crate::geometry::SurfaceKind;

/// How many pairings of faces are tried before the best so far is taken.
const STEPS: usize = 20_000;

/// How two faces lie to each other, whatever the dimensions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Link {
    relation: Option<RelationKind>,
    joint: Option<Convexity>,
    /// For parallel planes, whether each is in front of the other.
    facing: [bool; 2],
}

impl Description {
    fn link(&self, first: usize, second: usize) -> Link {
        let relation = self.relation(first, second).map(|relation| relation.kind);
        let (a, b) = (&self.faces[first], &self.faces[second]);
        let planes = relation == Some(RelationKind::Parallel)
            && [a.surface, b.surface] == [SurfaceKind::Plane; 2];
        let facing =
            [(a, b), (b, a)].map(|(a, b)| planes && (b.origin - a.origin).dot(a.direction) > 0.0);
        Link { relation, joint: self.joint(first, second), facing }
    }

    fn links(&self, scope: Scope) -> impl Iterator<Item = Link> {
        let own = [Scope::ExternalExternal, Scope::InternalExternal, Scope::Internal];
        let pairs = (0..self.faces.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        pairs
            .filter(move |&(a, b)| {
                own[usize::from(self.faces[a].own) + usize::from(self.faces[b].own)] == scope
            })
            .map(|(a, b)| self.link(a, b))
            .map(|link| Link {
                facing: [link.facing[0] && link.facing[1], link.facing[0] || link.facing[1]],
                ..link
            })
    }
}

/// The share that two collections have in common, from 0 to 1.
fn overlap<T: Hash + Eq>(a: impl Iterator<Item = T>, b: impl Iterator<Item = T>) -> f64 {
    let mut counts = FxHashMap::<T, [u64; 2]>::default();
    a.for_each(|item| counts.entry(item).or_default()[0] += 1);
    b.for_each(|item| counts.entry(item).or_default()[1] += 1);
    let (both, either) =
        counts.values().fold((0, 0), |sum, &[a, b]| (sum.0 + a.min(b), sum.1 + a.max(b)));
    if either == 0 { 1.0 } else { both as f64 / either as f64 }
}

/// The similarity in percent, unless it is below `acceptance` or the kinds differ.
pub(super) fn similarity(a: &Description, b: &Description, acceptance: f64) -> Option<f64> {
    let (ours, theirs) = (&a.equivalence, &b.equivalence);
    if ours.kind != theirs.kind {
        return None;
    }
    let [faces_a, faces_b] =
        [a, b].map(|d| d.faces.iter().filter(|f| f.own).map(|f| (f.surface, f.bend)));
    let mut percent = 30.0 * overlap(faces_a, faces_b)
        + 10.0 * f64::from(ours.strong == theirs.strong)
        + 10.0 * overlap(ours.boundaries.iter().map(|_| ()), theirs.boundaries.iter().map(|_| ()))
        + 10.0 * overlap(ours.boundaries.iter(), theirs.boundaries.iter());
    // Relations cost the square of the faces, so stop as soon as they cannot make up the rest.
    let mut left = 40.0;
    for (scope, weight) in
        [(Scope::Internal, 20.0), (Scope::InternalExternal, 15.0), (Scope::ExternalExternal, 5.0)]
    {
        if percent + left < acceptance {
            return None;
        }
        percent += weight * overlap(a.links(scope), b.links(scope));
        left -= weight;
    }
    (percent >= acceptance).then_some(percent)
}

/// For each face of an example, its counterpart in a shape.
pub(super) type Pairing = Vec<Option<usize>>;

/// The pairing that keeps most links. Among equals, which symmetry makes common, it is the one for
/// which `misfit` is least.
pub(super) fn pair(
    example: &Description,
    shape: &Description,
    misfit: &dyn Fn(&Pairing) -> f64,
) -> Pairing {
    let none = vec![None; example.faces.len()];
    let best = (u32::MAX, f64::INFINITY, none);
    let mut search = Search { example, shape, misfit, pairing: Vec::new(), steps: 0, best };
    search.extend(0);
    search.best.2
}

struct Search<'a> {
    example: &'a Description,
    shape: &'a Description,
    misfit: &'a dyn Fn(&Pairing) -> f64,
    pairing: Pairing,
    steps: usize,
    best: (u32, f64, Pairing),
}

impl Search<'_> {
    fn extend(&mut self, lost: u32) {
        let face = self.pairing.len();
        let Some(ours) = self.example.faces.get(face) else {
            let misfit = (self.misfit)(&self.pairing);
            if (lost, misfit) < (self.best.0, self.best.1) {
                self.best = (lost, misfit, self.pairing.clone());
            }
            return;
        };
        let alike = |other: &usize| {
            let theirs = &self.shape.faces[*other];
            (theirs.own, theirs.surface, theirs.bend) == (ours.own, ours.surface, ours.bend)
                && !self.pairing.contains(&Some(*other))
        };
        let others = (0..self.shape.faces.len()).filter(alike).map(Some).chain([None]);
        let mut options: Vec<_> = others.map(|other| (self.loss(face, other), other)).collect();
        options.sort_by_key(|option| option.0);
        self.steps += options.len();
        for (loss, other) in options {
            if lost + loss > self.best.0 || self.steps > STEPS && self.best.0 < u32::MAX {
                break;
            }
            self.pairing.push(other);
            self.extend(lost + loss);
            self.pairing.pop();
        }
    }

    /// How much of a face's links to those before it is lost by giving it a counterpart, or none.
    fn loss(&self, face: usize, other: Option<usize>) -> u32 {
        let lost = |(earlier, counterpart): (usize, &Option<usize>)| match counterpart.zip(other) {
            Some((a, b)) => {
                let (ours, theirs) = (self.example.link(earlier, face), self.shape.link(a, b));
                2 * u32::from((ours.relation, ours.facing) != (theirs.relation, theirs.facing))
                    + u32::from(ours.joint != theirs.joint)
            }
            None => 2,
        };
        self.pairing.iter().enumerate().map(lost).sum::<u32>() + u32::from(other.is_none())
    }
}
