//! Finds the faces near a seed that may belong to the same feature.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::faces::Target;
use super::limits::{BOX_HALVINGS, MOST_NEAR_POINT, MOST_NEIGHBOURS};
use crate::brep::Convexity;
use crate::geometry::{Bounds, FaceId, Vec3};

/// The faces round `seed`, breadth first. The search goes on from a face only if it `leads_on`.
pub fn reachable(target: &Target, seed: FaceId, leads_on: impl Fn(FaceId) -> bool) -> Vec<FaceId> {
    let mut found = Vec::new();
    let mut seen = FxHashSet::from_iter([seed]);
    let mut waiting = VecDeque::from([seed]);
    while found.len() < MOST_NEIGHBOURS
        && let Some(face) = waiting.pop_front()
    {
        let next = target.all_neighbours(face);
        if face != seed && next.len() > MOST_NEIGHBOURS {
            continue;
        }
        for other in next.take(MOST_NEIGHBOURS) {
            if target.is_sampled(other) && seen.insert(other) {
                found.push(other);
                if leads_on(other) {
                    waiting.push_back(other);
                }
            }
        }
    }
    found
}

/// The faces that are joined to `seed` through concave or smooth edges, as a pocket's are.
pub fn concave_group(target: &Target, seed: FaceId) -> Vec<FaceId> {
    let brep = &target.brep;
    let mut group = vec![seed];
    let mut next = 0;
    while let Some(&face) = group.get(next) {
        next += 1;
        if face != seed && brep.faces()[face].loops.len() > MOST_NEIGHBOURS {
            continue;
        }
        for coedge in brep.faces()[face].coedges() {
            if group.len() >= MOST_NEIGHBOURS {
                break;
            }
            if let Some(other) = brep.across(face.0, coedge).map(FaceId)
                && !group.contains(&other)
                && brep.convexity(coedge.edge) != Convexity::Convex
                && target.is_sampled(other)
            {
                group.push(other);
            }
        }
    }
    group.split_off(1)
}

/// The faces in the largest box round a point that holds no more than a few features' worth.
pub fn faces_round(target: &Target, point: Vec3) -> Vec<FaceId> {
    let whole = target.brep.bounds().with(point).diagonal();
    let within = |share: f64| target.faces_near(Bounds::of([point]).grown(whole * share));
    let mut shares = (0..BOX_HALVINGS).map(|halvings| 0.5f64.powi(halvings));
    let share = shares.find(|&share| within(share).nth(MOST_NEAR_POINT).is_none()).unwrap_or(0.0);
    let mut faces: Vec<FaceId> = within(share).collect();
    faces.sort_unstable();
    faces
}
