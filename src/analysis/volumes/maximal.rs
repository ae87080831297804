//! The largest convex regions that a group's half-spaces cut out of its air, or of its material.
//!
//! A region is free when no point of the group's faces lies strictly inside it, so the largest
//! regions come from the smallest sets of half-spaces that shut every such point out. The points
//! are only samples. That can cost an interpretation but never spoil one, since each volume is
//! afterwards cut against the exact solid.

use rustc_hash::FxHashSet;

use super::half_space::HalfSpace;
use crate::geometry::Vec3;

/// How many sets are tried before the search settles for one region for each seed.
const STEPS: usize = 4000;

/// How many different covers are listed.
const COVERS: usize = 6;

/// A point on a face of the group.
pub(super) struct Probe {
    pub point: Vec3,
    /// The face's half-space, if it has one.
    pub wall: Option<usize>,
    /// Whether it is well inside the face, so that some volume must reach it.
    pub is_seed: bool,
}

/// Rising positions in the list of half-spaces.
pub(super) type Walls = Vec<usize>;

pub(super) struct Search<'a> {
    pub walls: &'a [HalfSpace<'a>],
    pub probes: &'a [Probe],
    pub tolerance: f64,
}

impl Search<'_> {
    /// Whether a point is inside a region or on it.
    pub fn holds(&self, region: &[usize], point: Vec3) -> bool {
        region.iter().all(|&wall| self.walls[wall].depth(point) >= -self.tolerance)
    }

    fn shuts_out(&self, wall: usize, probe: &Probe) -> bool {
        probe.wall == Some(wall) || self.walls[wall].depth(probe.point) <= self.tolerance
    }

    fn reaches(&self, region: &[usize], seed: &Probe) -> bool {
        region.iter().all(|&wall| seed.wall == Some(wall) || !self.shuts_out(wall, seed))
    }

    /// The one region that holds all the faces.
    pub fn whole(&self) -> Walls {
        (0..self.walls.len())
            .filter(|&wall| self.probes.iter().all(|p| self.holds(&[wall], p.point)))
            .collect()
    }

    /// Sets of largest regions that together reach every seed, none of them idle.
    pub fn covers(&self) -> Vec<Vec<Walls>> {
        let regions = self.regions();
        let seeds = self.probes.iter().filter(|probe| probe.is_seed);
        let reaching =
            |seed| (0..regions.len()).filter(|&r| self.reaches(&regions[r], seed)).collect();
        let mut needs: Vec<Vec<usize>> =
            seeds.map(reaching).filter(|need: &Vec<_>| !need.is_empty()).collect();
        needs.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        needs.dedup();
        let mut covers = hitting_sets(&needs, &mut (STEPS / 4));
        covers.sort_by_key(Vec::len);
        covers
            .iter()
            .take(COVERS)
            .map(|cover| cover.iter().map(|&r| regions[r].clone()).collect())
            .collect()
    }

    fn regions(&self) -> Vec<Walls> {
        let (mut regions, mut steps) = (Vec::<Walls>::new(), STEPS);
        let mut tried = FxHashSet::default();
        for seed in self.probes.iter().filter(|probe| probe.is_seed) {
            let allowed: Walls =
                (0..self.walls.len()).filter(|&wall| self.reaches(&[wall], seed)).collect();
            if !tried.insert((seed.wall, allowed.clone()))
                || steps == 0 && regions.iter().any(|r| self.reaches(r, seed))
            {
                continue;
            }
            let barriers = |probe| {
                allowed.iter().copied().filter(|&wall| self.shuts_out(wall, probe)).collect()
            };
            let obstacles = self.probes.iter().filter(|probe| probe.wall.is_some());
            let mut needs: Vec<Walls> =
                obstacles.map(barriers).filter(|need: &Walls| !need.is_empty()).collect();
            needs.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
            needs.dedup();
            regions.extend(hitting_sets(&needs, &mut steps));
        }
        regions.sort();
        regions.dedup();
        regions
    }
}

/// The minimal sets that hold an item of each need. When the steps run out,
/// only the first is finished.
fn hitting_sets(needs: &[Vec<usize>], steps: &mut usize) -> Vec<Vec<usize>> {
    let is_met = |set: &[usize], need: &Vec<usize>| need.iter().any(|item| set.contains(item));
    let (mut found, mut waiting) = (Vec::new(), vec![Vec::new()]);
    while let Some(mut set) = waiting.pop().filter(|_| *steps > 0 || found.is_empty()) {
        *steps = steps.saturating_sub(1);
        if let Some(need) = needs.iter().find(|need| !is_met(&set, need)) {
            waiting.extend(need.iter().rev().map(|&item| [&set[..], &[item]].concat()));
            continue;
        }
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
