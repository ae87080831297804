//! Finds which side of an edited profile is which side of the profile before the edit.
//!
//! Loops are paired first, and then the sides of each pair, from the surest evidence down:
//!
//! 1. If the two loops have the same directions in the same cyclic order, only sizes have changed.
//! 2. Otherwise, sides that overlap on one line or circle are the same side.
//! 3. Between two paired sides, a direction that occurs once in each loop is a side that moved; and
//!    if equally many sides remain there, their corners moved.
//!
//! Where a list starts and which way it runs do not matter. A side that could be read in two ways
//! gets no partner, so that nothing is placed by a guess.

use crate::geometry::tolerance::{FILE_ANGLE, SMALLEST_LENGTH};
use crate::geometry::{Profile, Segment, Vec2};
use crate::ordering::Orderable;

/// The cosine of 45 degrees. A side of a loop that has moved as a whole is taken to be the same side
/// only if it turned by less, since beyond that it is nearer to its neighbour in a rectangle.
const LITTLE_TURNED: f64 = std::f64::consts::FRAC_1_SQRT_2;

/// A side, directed so that the profile's region is on its left.
#[derive(Clone, Copy)]
struct DirectedSide {
    /// Its place among all the sides of the profile as written.
    index: usize,
    segment: Segment,
}

struct ProfileLoop {
    sides: Vec<DirectedSide>,
    /// The least and the greatest coordinates.
    window: [Vec2; 2],
}

fn coincide(a: Vec2, b: Vec2) -> bool {
    a.distance(b) < SMALLEST_LENGTH
}

fn direction(side: &Segment) -> Vec2 {
    (side.to - side.from).normalize_or_zero()
}

fn bend_alike(a: &Segment, b: &Segment) -> bool {
    a.bulge.partial_cmp(&0.0) == b.bulge.partial_cmp(&0.0)
}

/// Whether two sides lie on one line or circle, and run the same way along it.
pub fn share_a_surface(a: &Segment, b: &Segment) -> bool {
    let on_line = |point: Vec2| direction(a).perp_dot(point - a.from).abs() < SMALLEST_LENGTH;
    match (a.circle(), b.circle()) {
        (None, None) => direction(a).dot(direction(b)) > 0.0 && on_line(b.from) && on_line(b.to),
        (Some(first), Some(second)) => {
            bend_alike(a, b)
                && coincide(first.0, second.0)
                && (first.1 - second.1).abs() < SMALLEST_LENGTH
        }
        _ => false,
    }
}

impl DirectedSide {
    fn is_parallel_to(&self, other: &Self) -> bool {
        bend_alike(&self.segment, &other.segment)
            && direction(&self.segment).distance(direction(&other.segment)) < FILE_ANGLE
    }

    fn has_the_ends_of(&self, other: &Self) -> bool {
        coincide(self.segment.from, other.segment.from)
            && coincide(self.segment.to, other.segment.to)
    }

    /// The cosine of the angle between the two chords.
    fn alignment(&self, other: &Self) -> f64 {
        direction(&self.segment).dot(direction(&other.segment))
    }

    /// How well two sides on one surface cover each other, if they do: the more the better.
    fn overlap(&self, other: &Self) -> Option<f64> {
        let a = &self.segment;
        let b = &other.segment;
        if !share_a_surface(a, b) {
            return None;
        }
        if a.bulge != 0.0 {
            return Some(-a.point(0.5).distance(b.point(0.5)));
        }
        let along = |point: Vec2| point.dot(direction(a));
        let shared = along(a.to).min(along(b.to)) - along(a.from).max(along(b.from));
        (shared > SMALLEST_LENGTH).then_some(shared)
    }
}

impl ProfileLoop {
    fn all(profile: &Profile) -> Vec<Self> {
        let mut loops = Vec::new();
        let mut first = 0;
        for corners in &profile.loops {
            let mut sides = Vec::new();
            let mut window = [Vec2::INFINITY, Vec2::NEG_INFINITY];
            let backwards = (Profile::signed_area(corners) > 0.0) != loops.is_empty();
            for (index, segment) in (first..).zip(Profile::sides(corners)) {
                let reversed =
                    Segment { from: segment.to, to: segment.from, bulge: -segment.bulge };
                for point in [segment.from, segment.point(0.5)] {
                    window = [window[0].min(point), window[1].max(point)];
                }
                let segment = if backwards { reversed } else { segment };
                sides.push(DirectedSide { index, segment });
            }
            if backwards {
                sides.reverse();
            }
            first += corners.len();
            loops.push(Self { sides, window });
        }
        loops
    }

    fn centre(&self) -> Vec2 {
        self.window[0].midpoint(self.window[1])
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.window[0].cmplt(other.window[1]).all() && other.window[0].cmplt(self.window[1]).all()
    }

    /// All its sides, from the one at `start` round to the one before that.
    fn starting_at(&self, start: usize) -> impl Iterator<Item = &DirectedSide> {
        self.sides[start..].iter().chain(&self.sides[..start])
    }
}

/// The pairs found so far.
struct Partners {
    /// For each new side, the old one.
    of_new: Vec<Option<usize>>,
    /// For each old side, the new one.
    of_old: Vec<Option<usize>>,
}

impl Partners {
    /// Pairs two sides unless one has a partner, and says whether it did.
    fn join(&mut self, old: usize, new: usize) -> bool {
        let free = self.of_old[old].is_none() && self.of_new[new].is_none();
        if free {
            self.of_old[old] = Some(new);
            self.of_new[new] = Some(old);
        }
        free
    }

    fn links(&self, old: &ProfileLoop, new: &ProfileLoop) -> bool {
        let mut partners = old.sides.iter().filter_map(|side| self.of_old[side.index]);
        partners.any(|partner| new.sides.iter().any(|side| side.index == partner))
    }

    /// Step 1. Says whether the loops differ in their sizes alone.
    fn join_resized(&mut self, old: &ProfileLoop, new: &ProfileLoop) -> bool {
        let pairs = |start: usize| old.sides.iter().zip(new.starting_at(start));
        let fits = |&start: &usize| {
            pairs(start).all(|(was, now)| {
                was.is_parallel_to(now) && self.of_old[was.index].is_none_or(|i| i == now.index)
            })
        };
        let count = if old.sides.len() == new.sides.len() { new.sides.len() } else { 0 };
        let Some(start) = (0..count).find(fits) else { return false };
        for (was, now) in pairs(start) {
            // One notch removed and another added looks like a row of notches that has moved on.
            let stayed_too = !was.has_the_ends_of(now)
                && new.sides.iter().any(|other| was.has_the_ends_of(other));
            if !stayed_too {
                self.join(was.index, now.index);
            }
        }
        true
    }

    /// Step 2.
    fn join_overlapping(&mut self, old: &ProfileLoop, new: &ProfileLoop) {
        let mut pairs = Vec::new();
        for was in &old.sides {
            for now in &new.sides {
                pairs.extend(was.overlap(now).map(|overlap| (overlap, was.index, now.index)));
            }
        }
        pairs.order_by(|a, b| b.0.total_cmp(&a.0));
        for (_, was, now) in pairs {
            self.join(was, now);
        }
    }

    /// Pairs the sides whose direction occurs once in each run. Says whether there were any.
    fn join_parallel(&mut self, old: &[DirectedSide], new: &[DirectedSide]) -> bool {
        let is_corner = |point: Vec2| {
            new.iter()
                .any(|side| coincide(side.segment.from, point) || coincide(side.segment.to, point))
        };
        let mut joined = false;
        for was in old {
            let rivals = old.iter().filter(|other| other.is_parallel_to(was)).count();
            let parallel: Vec<_> = new.iter().filter(|now| now.is_parallel_to(was)).collect();
            // A side whose two corners have stayed did not move: it was replaced.
            let replaced = is_corner(was.segment.from) && is_corner(was.segment.to);
            if let (1, [now], false) = (rivals, &parallel[..], replaced) {
                joined |= self.join(was.index, now.index);
            }
        }
        joined
    }

    /// Step 3, for the sides between two pairs. Says whether it paired any.
    fn join_runs(&mut self, old: &[DirectedSide], new: &[DirectedSide]) -> bool {
        let as_many = old.len() == new.len();
        let shifted = as_many && old.iter().zip(new).all(|(was, now)| was.is_parallel_to(now));
        if !shifted && self.join_parallel(old, new) {
            return true;
        }
        let mut joined = false;
        for (was, now) in old.iter().zip(new) {
            if shifted || (as_many && was.alignment(now) > 0.0) {
                joined |= self.join(was.index, now.index);
            }
        }
        joined
    }

    /// One round of step 3 for every gap between pairs. Says whether it paired any sides.
    fn fill_gaps(&mut self, old: &ProfileLoop, new: &ProfileLoop) -> bool {
        let mut joined = false;
        for (place, side) in old.sides.iter().enumerate() {
            let partner = self.of_old[side.index];
            let Some(start) = new.sides.iter().position(|now| Some(now.index) == partner) else {
                continue;
            };
            let (old_run, old_end) = run_after(old, place, &self.of_old);
            let (new_run, new_end) = run_after(new, start, &self.of_new);
            if self.of_old[old_end] == Some(new_end) {
                joined |= self.join_runs(&old_run, &new_run);
            }
        }
        joined
    }

    /// Pairs two loops of equally many sides, of which none has stayed, if none has turned far.
    fn join_turned(&mut self, old: &ProfileLoop, new: &ProfileLoop) {
        let pairs = |start: usize| old.sides.iter().zip(new.starting_at(start));
        let worst = |start: usize| pairs(start).map(|(a, b)| a.alignment(b)).fold(1.0, f64::min);
        let mut fitting = (0..new.sides.len()).filter(|&start| worst(start) > LITTLE_TURNED);
        let best = fitting.clone().max_by(|&a, &b| worst(a).total_cmp(&worst(b)));
        // Where the order as written fits and another fits better, either may be meant.
        let Some(best) = best.filter(|&best| best == 0 || fitting.next() != Some(0)) else {
            return;
        };
        for (was, now) in pairs(best) {
            self.join(was.index, now.index);
        }
    }

    fn join_loops(&mut self, old: &ProfileLoop, new: &ProfileLoop) {
        if self.join_resized(old, new) {
            return;
        }
        self.join_overlapping(old, new);
        if !self.links(old, new) && old.sides.len() == new.sides.len() {
            self.join_turned(old, new);
        } else if !self.links(old, new) {
            self.join_parallel(&old.sides, &new.sides);
        }
        while self.fill_gaps(old, new) {}
    }
}

/// The sides without a partner that follow the paired side at `place`, and the index of the paired
/// side that ends them.
fn run_after(
    ring: &ProfileLoop,
    place: usize,
    partners: &[Option<usize>],
) -> (Vec<DirectedSide>, usize) {
    let following = ring.starting_at(place).skip(1);
    let run: Vec<_> =
        following.take_while(|side| partners[side.index].is_none()).copied().collect();
    let end = ring.sides[(place + run.len() + 1) % ring.sides.len()].index;
    (run, end)
}

type LoopPair<'a> = (&'a ProfileLoop, &'a ProfileLoop);

/// Takes the islands that pass a test out of the two lists, in pairs.
fn take_pairs<'a>(
    old: &mut Vec<&'a ProfileLoop>,
    new: &mut Vec<&'a ProfileLoop>,
    test: &dyn Fn(&ProfileLoop, &ProfileLoop) -> bool,
) -> Vec<LoopPair<'a>> {
    let mut pairs = Vec::new();
    old.retain(|&was| {
        let place = new.iter().position(|now| test(was, now));
        pairs.extend(place.map(|place| (was, new.remove(place))));
        place.is_none()
    });
    pairs
}

/// Whether the islands, in the order of their lists, have all moved by one vector.
fn moved_together(old: &[&ProfileLoop], new: &[&ProfileLoop]) -> bool {
    let shift = |i: usize| new[i].centre() - old[i].centre();
    let follows = |i: usize| coincide(shift(i), shift(0));
    old.len() == new.len() && (0..old.len()).all(follows)
}

/// Whether no island among `all` is nearer to `to` than `one` is.
fn is_nearest(one: &ProfileLoop, all: &[&ProfileLoop], to: &ProfileLoop) -> bool {
    let distance = |island: &ProfileLoop| island.centre().distance(to.centre());
    all.iter().all(|other| std::ptr::eq(*other, one) || distance(other) > distance(one))
}

fn pair_islands<'a>(
    old: &'a [ProfileLoop],
    new: &'a [ProfileLoop],
    named: &Partners,
) -> Vec<LoopPair<'a>> {
    let mut old: Vec<_> = old.iter().collect();
    let mut new: Vec<_> = new.iter().collect();
    let mut pairs = take_pairs(&mut old, &mut new, &|was, now| named.links(was, now));
    if !moved_together(&old, &new) {
        let concentric =
            |was: &ProfileLoop, now: &ProfileLoop| coincide(was.centre(), now.centre());
        pairs.extend(take_pairs(&mut old, &mut new, &concentric));
    }
    if moved_together(&old, &new) {
        pairs.extend(old.into_iter().zip(new));
        return pairs;
    }
    // An island that has moved is known if its place in the list, or its overlap with its old self,
    // agrees with its being the nearest.
    for (place, &was) in old.iter().enumerate() {
        for (other, &now) in new.iter().enumerate() {
            let in_order = old.len() == new.len() && place == other;
            if (in_order || was.overlaps(now))
                && is_nearest(was, &old, now)
                && is_nearest(now, &new, was)
            {
                pairs.push((was, now));
            }
        }
    }
    pairs
}

/// For each side of `new`, the side of `old` that it is. `known` has the pairs that names settle.
pub fn match_sides(old: &Profile, new: &Profile, known: Vec<Option<usize>>) -> Vec<Option<usize>> {
    let mut partners =
        Partners { of_new: vec![None; known.len()], of_old: vec![None; old.segments().count()] };
    for (now, was) in known.into_iter().enumerate() {
        if let Some(was) = was {
            partners.join(was, now);
        }
    }
    let old = ProfileLoop::all(old);
    let new = ProfileLoop::all(new);
    if let ([old_outer, old_islands @ ..], [new_outer, new_islands @ ..]) = (&old[..], &new[..]) {
        partners.join_loops(old_outer, new_outer);
        for (was, now) in pair_islands(old_islands, new_islands, &partners) {
            partners.join_loops(was, now);
        }
    }
    partners.of_new
}
