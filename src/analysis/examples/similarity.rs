//! How alike two shapes are, whatever their size and position.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::analysis::description::{DescribedFace, Description};
use crate::analysis::relations::{RelationKind, RelationScope};
use crate::brep::Convexity;

/// The percentages that each comparison is worth. Together they make 100.
const FACES: f64 = 30.0;
const STRENGTH: f64 = 10.0;
const BOUNDARY_COUNT: f64 = 10.0;
const BOUNDARIES: f64 = 10.0;
const RELATIONS: [(RelationScope, f64); 3] = [
    (RelationScope::Internal, 20.0),
    (RelationScope::InternalExternal, 15.0),
    (RelationScope::ExternalExternal, 5.0),
];

/// How two faces lie to each other, whatever the dimensions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct PairSignature {
    pub relation: Option<RelationKind>,
    pub joint: Option<Convexity>,
    /// For parallel planes, whether each has the other in front of it: a slot's walls do, and a
    /// rib's do not.
    pub facing: [bool; 2],
}

impl PairSignature {
    pub fn new(shape: &Description, first: usize, second: usize) -> Self {
        let relation = shape.relation(first, second).map(|relation| relation.kind);
        let a = &shape.faces[first];
        let b = &shape.faces[second];
        let parallel_planes =
            relation == Some(RelationKind::Parallel) && a.is_plane() && b.is_plane();
        let faces = |from: &DescribedFace, to: &DescribedFace| {
            parallel_planes && (to.origin - from.origin).dot(from.direction) > 0.0
        };
        Self { relation, joint: shape.joint(first, second), facing: [faces(a, b), faces(b, a)] }
    }

    /// The same signature whichever of the two faces comes first.
    fn unordered(mut self) -> Self {
        self.facing.sort_unstable();
        self
    }
}

/// The similarity in percent, unless it is below `acceptance` or the kinds differ.
pub(super) fn similarity(a: &Description, b: &Description, acceptance: f64) -> Option<f64> {
    if a.equivalence.kind != b.equivalence.kind {
        return None;
    }
    let faces = [a, b].map(|shape| {
        shape.faces.iter().filter(|face| face.own).map(|face| (face.surface, face.bend))
    });
    let boundaries = [a, b].map(|shape| &shape.equivalence.boundaries);
    let mut percent = FACES * common_share(faces)
        + STRENGTH * f64::from(a.equivalence.strong == b.equivalence.strong)
        + BOUNDARY_COUNT * common_share(boundaries.map(|all| all.iter().map(|_| ())))
        + BOUNDARIES * common_share(boundaries);

    // Relations cost the square of the faces, so stop as soon as they cannot make up the rest.
    let mut to_gain: f64 = RELATIONS.iter().map(|(_, weight)| weight).sum();
    for (scope, weight) in RELATIONS {
        if percent + to_gain < acceptance {
            return None;
        }
        percent += weight * common_share([a, b].map(|shape| signatures(shape, scope)));
        to_gain -= weight;
    }
    (percent >= acceptance).then_some(percent)
}

fn signatures(shape: &Description, scope: RelationScope) -> impl Iterator<Item = PairSignature> {
    let pairs = shape.pairs().filter(move |&[a, b]| shape.scope(a, b) == scope);
    pairs.map(|[a, b]| PairSignature::new(shape, a, b).unordered())
}

/// The share that two multisets have in common, from 0 to 1: their Jaccard index.
fn common_share<T: Hash + Eq>(sets: [impl IntoIterator<Item = T>; 2]) -> f64 {
    let mut counts: FxHashMap<T, [u64; 2]> = FxHashMap::default();
    for (which, set) in sets.into_iter().enumerate() {
        for item in set {
            counts.entry(item).or_default()[which] += 1;
        }
    }
    let both: u64 = counts.values().map(|&[a, b]| a.min(b)).sum();
    let either: u64 = counts.values().map(|&[a, b]| a.max(b)).sum();
    if either == 0 { 1.0 } else { both as f64 / either as f64 }
}
