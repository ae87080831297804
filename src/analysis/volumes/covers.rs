//! The largest convex regions that a group's half-spaces cut out of its air, or of its material,
//! and the sets of them that cover all its faces.
//!
//! A region is free when no point of the group's faces lies strictly inside it, so the largest
//! regions come from the smallest sets of half-spaces that exclude every such point. The points
//! are only samples. That can cost an interpretation but never spoil one, since each volume is
//! afterwards cut against the exact solid.

use rustc_hash::FxHashSet;

use super::half_space::HalfSpace;
use crate::analysis::limits::{COVER_STEPS, MAX_COVERS, REGION_STEPS};
use crate::geometry::Vec3;
use crate::ordering::Orderable;

/// A point on a face of the group.
pub(super) struct FacePoint {
    pub point: Vec3,
    /// The face's half-space, if it has one.
    pub half_space: Option<usize>,
    /// Whether it is well inside the face, so that some volume must reach it.
    pub is_seed: bool,
}

/// A convex region, as the sorted positions of the half-spaces whose intersection it is.
pub(super) type HalfSpaceSet = Vec<usize>;

pub(super) struct CoverSearch<'a> {
    pub half_spaces: &'a [HalfSpace<'a>],
    pub points: &'a [FacePoint],
    pub tolerance: f64,
}

impl CoverSearch<'_> {
    /// Whether a point is inside a region or on it.
    pub fn contains(&self, region: &[usize], point: Vec3) -> bool {
        region.iter().all(|&half| self.half_spaces[half].depth(point) >= -self.tolerance)
    }

    /// Whether a point is outside a half-space or on it.
    fn excludes(&self, half: usize, point: &FacePoint) -> bool {
        point.half_space == Some(half)
            || self.half_spaces[half].depth(point.point) <= self.tolerance
    }

    /// Whether a seed is on a region's boundary for the sake of its own face alone.
    fn reaches(&self, region: &[usize], seed: &FacePoint) -> bool {
        region.iter().all(|&half| seed.half_space == Some(half) || !self.excludes(half, seed))
    }

    fn seeds(&self) -> impl Iterator<Item = &FacePoint> {
        self.points.iter().filter(|point| point.is_seed)
    }

    /// The one region that holds all the faces.
    pub fn whole(&self) -> HalfSpaceSet {
        let holds_all = |&half: &usize| self.points.iter().all(|p| self.contains(&[half], p.point));
        (0..self.half_spaces.len()).filter(holds_all).collect()
    }

    /// Sets of largest regions that together reach every seed, with none to spare; smallest first.
    pub fn covers(&self) -> Vec<Vec<HalfSpaceSet>> {
        let regions = self.largest_regions();
        // Each seed needs one of the regions that reach it.
        let mut needs = Vec::new();
        for seed in self.seeds() {
            needs.push((0..regions.len()).filter(|&i| self.reaches(&regions[i], seed)).collect());
        }
        let mut steps = COVER_STEPS;
        let mut covers = hitting_sets(needs, &mut steps);
        covers.order_by_key(Vec::len);
        covers.truncate(MAX_COVERS);
        covers.iter().map(|cover| cover.iter().map(|&i| regions[i].clone()).collect()).collect()
    }

    fn largest_regions(&self) -> Vec<HalfSpaceSet> {
        let mut regions: Vec<HalfSpaceSet> = Vec::new();
        let mut steps = REGION_STEPS;
        let mut tried = FxHashSet::default();
        for seed in self.seeds() {
            // A region at this seed can be bounded only by the half-spaces that reach it.
            let allowed: HalfSpaceSet =
                (0..self.half_spaces.len()).filter(|&half| self.reaches(&[half], seed)).collect();
            if !tried.insert((seed.half_space, allowed.clone())) {
                continue;
            }
            if steps == 0 && regions.iter().any(|region| self.reaches(region, seed)) {
                continue;
            }
            // Each point needs one of those that exclude it.
            let mut needs = Vec::new();
            for point in self.points.iter().filter(|point| point.half_space.is_some()) {
                needs.push(allowed.iter().copied().filter(|&h| self.excludes(h, point)).collect());
            }
            regions.extend(hitting_sets(needs, &mut steps));
        }
        regions.sort();
        regions.dedup();
        regions
    }
}

/// The minimal sets that hold an item of each need that has any. When the steps run out, the search
/// stops as soon as it has one.
fn hitting_sets(mut needs: Vec<Vec<usize>>, steps: &mut usize) -> Vec<Vec<usize>> {
    // The needs with the fewest choices go first, which keeps the search narrow.
    needs.retain(|need| !need.is_empty());
    needs.order_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    needs.dedup();

    let is_met = |set: &[usize], need: &[usize]| need.iter().any(|item| set.contains(item));
    let mut found = Vec::new();
    let mut stack = vec![Vec::new()];
    while (*steps > 0 || found.is_empty())
        && let Some(mut set) = stack.pop()
    {
        *steps = steps.saturating_sub(1);
        // Branch on the first need that is not met.
        if let Some(need) = needs.iter().find(|need| !is_met(&set, need)) {
            stack.extend(need.iter().rev().map(|&item| [&set[..], &[item]].concat()));
            continue;
        }
        // All are met. Drop the items that later ones have made redundant.
        for index in (0..set.len()).rev() {
            let item = set.remove(index);
            if !needs.iter().all(|need| is_met(&set, need)) {
                set.insert(index, item);
            }
        }
        set.sort_unstable();
        found.push(set);
    }
    found.sort();
    found.dedup();
    found
}
