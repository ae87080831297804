//! Moves all the sides of a profile inwards at one speed, and follows its corners.
//!
//! ```text
//!   \   .   /      Two corners run together, and the side between them is used up. From there on
//!    \ . . /       its neighbours meet in one corner. An offset is the profile at one distance, and
//!     \___/        a draft is all of those profiles, each at its own height.
//! ```

use std::f64::consts::{PI, TAU};

use super::checked_profile::{CheckedProfile, CheckedSide};
use super::error::ShapeError;
use crate::cells::limits::{INSET_HALVINGS, INSET_STEPS, SMOOTH_CORNER};
use crate::geometry::tolerance::LENGTH;
use crate::geometry::{Corner, Profile, Vec2};

/// The path of the corner between two sides.
#[derive(Clone, Copy)]
pub struct CornerPath {
    /// The side that arrives, and the side that leaves.
    pub sides: [usize; 2],
    /// The distance at which it starts, and where it is then.
    pub since: f64,
    pub point: Vec2,
    /// The distance at which it ends, if it does, and the corner that goes on from there.
    pub until: Option<(f64, usize)>,
}

/// A side that is still there.
#[derive(Clone, Copy)]
struct LiveSide {
    side: usize,
    /// The corner that it leaves. That of a whole circle is any point of it.
    corner: usize,
    /// An arc's sweep, and the ends that it had with that sweep.
    sweep: f64,
    ends: [Vec2; 2],
}

pub struct Inset {
    pub sides: Vec<CheckedSide>,
    /// The first are those of the profile itself, each with the number of the side that leaves it.
    pub corners: Vec<CornerPath>,
    loops: Vec<Vec<LiveSide>>,
    reached: f64,
}

impl Inset {
    /// With `round`, a corner that opens gets an arc, whose source is that of the side after it.
    fn new(outline: &CheckedProfile, opening: f64, round: bool) -> Self {
        let mut inset =
            Self { sides: Vec::new(), corners: Vec::new(), loops: Vec::new(), reached: 0.0 };
        for range in &outline.loops {
            let first = inset.sides.len();
            let mut previous = outline.sides[range.end - 1];
            for &side in &outline.sides[range.clone()] {
                let turn = inward(&previous, side.from).angle_to(inward(&side, side.from));
                if round && turn * opening.signum() < -SMOOTH_CORNER {
                    let circle = Some((side.from, 0.0));
                    inset.sides.push(CheckedSide { to: side.from, circle, sweep: turn, ..side });
                }
                inset.sides.push(side);
                previous = side;
            }
            let mut live = Vec::new();
            for (index, side) in inset.sides.iter().enumerate().skip(first) {
                let before = if index == first { inset.sides.len() - 1 } else { index - 1 };
                let sides = [before, index];
                inset.corners.push(CornerPath { sides, since: 0.0, point: side.from, until: None });
                let ends = [side.from, side.to];
                live.push(LiveSide { side: index, corner: index, sweep: side.sweep, ends });
            }
            inset.loops.push(live);
        }
        inset
    }

    /// The profile with its sides moved into its region by a distance, which may be negative.
    pub fn of(outline: &CheckedProfile, distance: f64, round: bool) -> Result<Self, ShapeError> {
        let mut inset = Self::new(outline, distance, round);
        for step in 1..=INSET_STEPS {
            let goal = distance * f64::from(step) / f64::from(INSET_STEPS);
            while !inset.is_intact(goal) {
                inset.pass_next_loss(goal)?;
            }
            inset.advance(goal);
            // Sides that are not neighbours may run into each other too.
            let crossed = |_| ShapeError::ClosesUp(goal.abs());
            let now = CheckedProfile::new(&inset.profile().0).map_err(crossed)?;
            if now.loops.len() != inset.loops.len() {
                return Err(ShapeError::ClosesUp(goal.abs()));
            }
        }
        Ok(inset)
    }

    /// An arc's radius at a distance.
    pub fn radius(&self, side: usize, distance: f64) -> Option<f64> {
        let side = &self.sides[side];
        side.circle.map(|(_, radius)| radius - side.sweep.signum() * distance)
    }

    /// The inward normals of a corner's sides at a point of its path.
    pub fn normals(&self, corner: usize, point: Vec2) -> [Vec2; 2] {
        let path = &self.corners[corner];
        let [a, b] = path.sides.map(|side| &self.sides[side]);
        // The arc of a rounded corner starts as a point, and is tangent to its neighbour.
        match [a, b].map(|side| side.circle.is_some_and(|circle| circle.1 == 0.0)) {
            [true, _] => [inward(b, point); 2],
            [_, true] => [inward(a, point); 2],
            _ => [inward(a, point), inward(b, point)],
        }
    }

    /// Where a corner is at a distance; not a number if its sides no longer meet.
    pub fn corner_at(&self, corner: usize, distance: f64) -> Vec2 {
        let CornerPath { sides, since, point, .. } = self.corners[corner];
        let [m, n] = self.normals(corner, point);
        let moved = distance - since;
        let sine = m.perp_dot(n);
        if sine.abs() <= SMOOTH_CORNER {
            return if m.dot(n) > 0.0 { point + m * moved } else { Vec2::NAN };
        }
        // A point p, from the corner, is `moved` inside a side of curvature k and normal n if
        // n·p = moved + k s, where s = (p² − moved²) / 2. Two sides make that a quadratic in s.
        let [j, k] = sides.map(|side| {
            self.radius(side, since).map_or(0.0, |radius| self.sides[side].sweep.signum() / radius)
        });
        let mitre = (m + n) / (1.0 + m.dot(n));
        let bend = (m.perp() * k - n.perp() * j) / sine;
        let half = 1.0 - moved * mitre.dot(bend);
        let constant = (moved * sine / (1.0 + m.dot(n))).powi(2);
        let s = constant / (half + (half * half - bend.length_squared() * constant).sqrt());
        if s < 0.0 { Vec2::NAN } else { point + mitre * moved + bend * s }
    }

    /// A side of a loop as it would be at a distance, and its length there.
    fn moved(&self, ring: &[LiveSide], index: usize, distance: f64) -> (LiveSide, f64) {
        let live = ring[index];
        let side = &self.sides[live.side];
        let corners = [live.corner, ring[(index + 1) % ring.len()].corner];
        let ends = corners.map(|corner| self.corner_at(corner, distance));
        let Some(((centre, _), radius)) = side.circle.zip(self.radius(live.side, distance)) else {
            let length = (ends[1] - ends[0]).dot((side.to - side.from).normalize());
            return (LiveSide { ends, ..live }, length);
        };
        // A smooth corner moves straight towards the centre, where angles mean nothing.
        let [first, last] = [0, 1].map(|end| match self.is_smooth(corners[end]) {
            true => 0.0,
            false => (live.ends[end] - centre).angle_to(ends[end] - centre),
        });
        let sweep = live.sweep + last - first;
        let length = (sweep * side.sweep.signum() * radius.abs()).min(radius * PI);
        let is_sound = ends[0].is_finite() && ends[1].is_finite() && sweep.abs() <= TAU + LENGTH;
        (LiveSide { ends, sweep, ..live }, if is_sound { length } else { f64::NAN })
    }

    pub fn is_smooth(&self, corner: usize) -> bool {
        let [m, n] = self.normals(corner, self.corners[corner].point);
        m.perp_dot(n).abs() <= SMOOTH_CORNER
    }

    fn lengths(&self, distance: f64) -> impl Iterator<Item = f64> + '_ {
        let sides = self.loops.iter().flat_map(|ring| (0..ring.len()).map(move |i| (ring, i)));
        sides.map(move |(ring, index)| self.moved(ring, index, distance).1)
    }

    fn is_intact(&self, distance: f64) -> bool {
        self.lengths(distance).all(|length| length > 4.0 * LENGTH)
    }

    fn advance(&mut self, distance: f64) {
        let moved = |ring: &Vec<LiveSide>| {
            (0..ring.len()).map(|index| self.moved(ring, index, distance).0).collect()
        };
        self.loops = self.loops.iter().map(moved).collect();
        self.reached = distance;
    }

    /// Goes on to where the next sides are used up, and takes them out.
    fn pass_next_loss(&mut self, goal: f64) -> Result<(), ShapeError> {
        let mut before = self.reached;
        let mut after = goal;
        for _ in 0..INSET_HALVINGS {
            let middle = before.midpoint(after);
            let is_intact = self.lengths(middle).all(|length| length > 0.0);
            *(if is_intact { &mut before } else { &mut after }) = middle;
        }
        let distance = if (goal - before).abs() <= 10.0 * LENGTH { goal } else { before };
        let closed = ShapeError::ClosesUp(distance.abs());
        let lengths: Vec<f64> = self.lengths(distance).collect();
        if lengths.iter().any(|length| length.is_nan()) {
            return Err(closed);
        }
        self.advance(distance);
        let mut lengths = lengths.into_iter();
        let mut has_lost = false;
        for ring in &mut self.loops {
            let stays: Vec<_> =
                lengths.by_ref().take(ring.len()).map(|l| l > 8.0 * LENGTH).collect();
            let kept: Vec<usize> = (0..ring.len()).filter(|&index| stays[index]).collect();
            if kept.len() < ring.len().min(2) {
                return Err(closed);
            }
            has_lost |= kept.len() < ring.len();
            let mut previous = kept[kept.len() - 1];
            for &index in &kept {
                let mut gone = (previous + 1) % ring.len();
                if gone != index {
                    let until = Some((distance, self.corners.len()));
                    while gone != index {
                        self.corners[ring[gone].corner].until = until;
                        gone = (gone + 1) % ring.len();
                    }
                    self.corners[ring[index].corner].until = until;
                    ring[index].corner = self.corners.len();
                    let sides = [ring[previous].side, ring[index].side];
                    let point = ring[index].ends[0];
                    self.corners.push(CornerPath { sides, since: distance, point, until: None });
                }
                previous = index;
            }
            *ring = kept.into_iter().map(|index| ring[index]).collect();
        }
        if has_lost { Ok(()) } else { Err(closed) }
    }

    /// The sides that are left, loop by loop: each with its first corner, and as it is now.
    pub fn remaining(&self) -> Vec<Vec<(usize, usize, CheckedSide)>> {
        let now = |&LiveSide { side, corner, sweep, ends: [from, to] }: &LiveSide| {
            let was = self.sides[side];
            let circle = was.circle.map(|circle| circle.0).zip(self.radius(side, self.reached));
            (side, corner, CheckedSide { from, to, circle, sweep, ..was })
        };
        self.loops.iter().map(|ring| ring.iter().map(now).collect()).collect()
    }

    /// The profile as it is now, and for each of its sides the one that it was moved from.
    fn profile(&self) -> (Profile, Vec<Option<u32>>) {
        let mut profile = Profile::default();
        let mut sources = Vec::new();
        for ring in self.remaining() {
            let mut corners = Vec::new();
            for (index, _, side) in ring {
                let is_new = self.sides[index].circle.is_some_and(|circle| circle.1 == 0.0);
                let source = Some(side.source).filter(|_| !is_new);
                if let Some((centre, _)) = side.circle.filter(|_| side.is_whole_circle()) {
                    let bulge = side.sweep.signum();
                    let points = [side.from, 2.0 * centre - side.from];
                    corners.extend(points.map(|point| Corner { point, bulge }));
                    sources.extend([source; 2]);
                } else {
                    corners.push(Corner { point: side.from, bulge: (side.sweep / 4.0).tan() });
                    sources.push(source);
                }
            }
            profile.loops.push(corners);
        }
        (profile, sources)
    }
}

/// The normal that points into the region, at a point of a side or of a parallel one.
pub fn inward(side: &CheckedSide, point: Vec2) -> Vec2 {
    match side.circle {
        Some((centre, _)) => (centre - point).normalize_or_zero() * side.sweep.signum(),
        None => (side.to - side.from).normalize().perp(),
    }
}

/// A profile grown by a distance, or shrunk by a negative one, and for each of its sides the one that
/// it was moved from. Corners stay sharp; with `round`, those that open get arcs.
pub fn offset_profile(
    profile: &Profile,
    distance: f64,
    round: bool,
) -> Result<(Profile, Vec<Option<u32>>), ShapeError> {
    let round = round && distance.abs() > LENGTH;
    Ok(Inset::of(&CheckedProfile::new(profile)?, -distance, round)?.profile())
}
