//! Moves components until their mates hold.
//!
//! Connections are taken in order, and each moves as little as it can: one component with all
//! that hangs from it, or, where that fails, a whole closed loop. One that contradicts those
//! before it moves nothing.

use super::mate::{DegreesOfFreedom, Mate};
use crate::feature::{Gaps, rank, solve, tidy};
use crate::geometry::{Frame, Vec3, tolerance};
use crate::ordering::Orderable;

/// A turn counts as its arc at this radius, so that a component slides where it could do either.
const RADIUS: f64 = 100.0;

/// From how many orientations a component is tried.
const STARTS: usize = 8;

/// The most components of a closed loop that are solved together.
const LARGEST_LOOP: usize = 24;

/// The mates of one connection, between two components by their indices.
#[derive(Clone)]
pub(super) struct Coupling {
    pub ends: [usize; 2],
    pub mates: Vec<Mate>,
}

impl Coupling {
    fn gaps(&self, frames: &[Frame]) -> impl Iterator<Item = [[f64; 3]; 2]> {
        self.mates.iter().map(move |mate| mate.gaps(self.ends.map(|end| &frames[end])))
    }

    /// The point of one end about which it is turned.
    fn pivot(&self, component: usize, frames: &[Frame]) -> Vec3 {
        let own = |mate: &Mate| mate.loci[usize::from(self.ends[mate.first] != component)].point;
        frames[component].point(self.mates.first().map_or(Vec3::ZERO, own))
    }
}

/// Components that move as one, and the point about which they turn.
struct Group {
    members: Vec<usize>,
    pivot: Vec3,
}

impl Group {
    /// Turns the members about the pivot as the world's axes turn to `axes`, and shifts them.
    fn carry(&self, axes: Frame, shift: Vec3, from: &[Frame], to: &mut [Frame]) {
        let motion = axes.at(self.pivot + shift - axes.vector(self.pivot));
        self.members.iter().for_each(|&member| to[member] = motion.then(&from[member]));
    }
}

/// Some groups to move, six unknowns each, and the couplings that their moving affects.
struct Problem<'a> {
    groups: &'a [Group],
    couplings: Vec<&'a Coupling>,
}

impl Problem<'_> {
    fn apply(&self, steps: &[f64], from: &[Frame], to: &mut [Frame]) {
        for (group, steps) in self.groups.iter().zip(steps.chunks(6)) {
            let turn = steps.get(3..6).map_or(Vec3::ZERO, Vec3::from_slice) / RADIUS;
            group.carry(Frame::WORLD.turned(turn), Vec3::from_slice(steps), from, to);
        }
    }

    fn gaps<'s>(&'s self, start: &'s [Frame]) -> impl FnMut(&[f64], &mut Gaps) + 's {
        let mut frames = start.to_vec();
        move |steps, gaps| {
            self.apply(steps, start, &mut frames);
            gaps.extend(
                self.couplings
                    .iter()
                    .flat_map(|coupling| coupling.gaps(&frames))
                    .flatten()
                    .flatten(),
            );
        }
    }

    fn solve(&self, start: &[Frame]) -> Option<Vec<Frame>> {
        let mut steps = vec![0.0; 6 * self.groups.len()];
        let mut frames = start.to_vec();
        let left = solve(&mut steps, &mut self.gaps(start));
        self.apply(&steps, start, &mut frames);
        for &member in self.groups.iter().flat_map(|group| &group.members) {
            let Frame { origin, x, z, .. } = frames[member];
            let square =
                |axis: Vec3| axis.map(|c| if c.abs() < tolerance::PARAMETER { 0.0 } else { c });
            frames[member] = Frame::new(origin.map(tidy), square(z), square(x));
        }
        (left <= tolerance::MATED).then_some(frames)
    }

    /// Solves from the quarter turns of the first group that leave least to be turned, since the
    /// solver cannot choose a way round from a half turn.
    fn solve_from_any_side(&self, frames: &[Frame], own: Frame) -> Option<Vec<Frame>> {
        let sides = [Vec3::Z, Vec3::X, Vec3::Y, Vec3::NEG_Z, Vec3::NEG_X, Vec3::NEG_Y];
        let pairs = sides.iter().flat_map(|&z| [1, 4, 2, 5, 0, 3].map(|x| (z, sides[x])));
        let start = |(z, x): (Vec3, Vec3)| {
            let turned = own.then(&Frame::new(Vec3::ZERO, z, x)).then(&own.inverse());
            let mut start = frames.to_vec();
            self.groups[0].carry(turned, Vec3::ZERO, frames, &mut start);
            let gaps = self
                .couplings
                .iter()
                .flat_map(|coupling| coupling.gaps(&start))
                .flat_map(|gaps| gaps[0]);
            let left = gaps.map(|gap| gap * gap).sum::<f64>().round() as u64;
            (left, start)
        };
        let mut starts: Vec<_> = pairs.filter(|(z, x)| z.dot(*x) == 0.0).map(start).collect();
        starts.order_by_key(|start| start.0);
        starts.iter().take(STARTS).find_map(|start| self.solve(&start.1))
    }
}

/// How some couplings, which hold at `frames`, let one component move while the others stay.
pub(super) fn freedom(
    component: usize,
    couplings: Vec<&Coupling>,
    frames: &[Frame],
) -> DegreesOfFreedom {
    let groups = [Group { members: vec![component], pivot: frames[component].origin }];
    let problem = Problem { groups: &groups, couplings };
    let [slides, all] =
        [3, 6].map(|count| count - rank(&mut vec![0.0; count], &mut problem.gaps(frames)));
    DegreesOfFreedom { slides, turns: all.saturating_sub(slides) }
}

/// The components' frames, and the couplings that hold at them.
#[derive(Default)]
pub(super) struct Positions {
    pub frames: Vec<Frame>,
    pub fixed: Vec<bool>,
    pub couplings: Vec<Coupling>,
}

impl Positions {
    /// Which components the couplings lead to from `seeds`, without entering those that are `barred`.
    fn reach(&self, mut seeds: Vec<usize>, barred: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut neighbours = vec![Vec::new(); self.frames.len()];
        for &Coupling { ends: [a, b], .. } in &self.couplings {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        let mut reached = vec![false; self.frames.len()];
        while let Some(next) = seeds.pop() {
            if !barred(next) && !std::mem::replace(&mut reached[next], true) {
                seeds.extend(&neighbours[next]);
            }
        }
        reached
    }

    /// One end of a new coupling with what hangs from it alone, and the couplings that tie that down.
    fn branch<'a>(&'a self, coupling: &'a Coupling, side: usize) -> (Group, Vec<&'a Coupling>) {
        let end = coupling.ends[side];
        let all = 0..self.frames.len();
        let roots =
            all.clone().filter(|&i| self.fixed[i] || i == coupling.ends[1 - side]).collect();
        let held = self.reach(roots, |i| i == end);
        let moving = self.reach(vec![end], |i| held[i]);
        let ties = self
            .couplings
            .iter()
            .chain([coupling])
            .filter(|l| moving[l.ends[0]] != moving[l.ends[1]]);
        let members = all.filter(|&i| moving[i]).collect();
        (Group { members, pivot: coupling.pivot(end, &self.frames) }, ties.collect())
    }

    fn by_one_branch(&self, coupling: &Coupling) -> Option<Vec<Frame>> {
        let sides = (0..2).filter(|&side| !self.fixed[coupling.ends[side]]);
        let mut branches: Vec<_> =
            sides.map(|i| (coupling.ends[i], self.branch(coupling, i))).collect();
        branches.order_by_key(|(end, (_, ties))| (ties.len(), std::cmp::Reverse(*end)));
        branches.into_iter().find_map(|(end, (group, couplings))| {
            Problem { groups: &[group], couplings }
                .solve_from_any_side(&self.frames, self.frames[end])
        })
    }

    fn all_together(&self, coupling: &Coupling) -> Option<Vec<Frame>> {
        let moving = self.reach(coupling.ends.to_vec(), |i| self.fixed[i]);
        let members = (0..moving.len()).filter(|&i| moving[i]);
        let groups: Vec<_> =
            members.map(|i| Group { members: vec![i], pivot: self.frames[i].origin }).collect();
        let couplings = self
            .couplings
            .iter()
            .chain([coupling])
            .filter(|l| l.ends.iter().any(|&end| moving[end]));
        let problem = Problem { groups: &groups, couplings: couplings.collect() };
        (2..=LARGEST_LOOP).contains(&groups.len()).then(|| problem.solve(&self.frames))?
    }

    /// Makes a coupling hold along with the earlier ones, if it can.
    pub fn join(&mut self, coupling: Coupling) -> bool {
        let holds = coupling
            .gaps(&self.frames)
            .flatten()
            .flatten()
            .all(|gap| gap.abs() <= tolerance::SOLVED);
        if !holds {
            match self.by_one_branch(&coupling).or_else(|| self.all_together(&coupling)) {
                Some(frames) => self.frames = frames,
                None => return false,
            }
        }
        self.couplings.push(coupling);
        true
    }
}
