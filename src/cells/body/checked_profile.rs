//! A profile made fit to sweep: checked, turned the right way round, and with one side for each
//! line or circle that it follows.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::Range;

use super::error::{ShapeError, finite};
use crate::cells::limits::TANGENT_CORNER;
use crate::geometry::intersect::LineOrCircle;
use crate::geometry::tolerance::LENGTH;
use crate::geometry::{Bounds, Bvh, Profile, Segment, Vec2};

#[derive(Clone, Copy, Debug)]
pub struct CheckedSide {
    pub from: Vec2,
    pub to: Vec2,
    /// The centre and radius of an arc.
    pub circle: Option<(Vec2, f64)>,
    /// An arc's anticlockwise sweep.
    pub sweep: f64,
    pub source: u32,
}

/// A stretch of a side that only rises or only falls.
#[derive(Debug)]
struct Slope {
    ends: [Vec2; 2],
    /// An arc's centre, and its radius, which is negative on the left half of the circle.
    circle: Option<(Vec2, f64)>,
}

/// Loops of sides, with the region on their left.
#[derive(Debug)]
pub struct CheckedProfile {
    pub sides: Vec<CheckedSide>,
    pub loops: Vec<Range<usize>>,
    slopes: Vec<Slope>,
}

impl CheckedSide {
    fn new(mut segment: Segment, source: u32) -> Self {
        if (segment.bulge * segment.from.distance(segment.to)).abs() <= LENGTH {
            segment.bulge = 0.0;
        }
        Self {
            from: segment.from,
            to: segment.to,
            circle: segment.circle(),
            sweep: segment.sweep(),
            source,
        }
    }

    pub fn is_whole_circle(&self) -> bool {
        self.sweep.abs() > PI && self.from.distance(self.to) <= LENGTH
    }

    fn carrier(&self) -> LineOrCircle {
        match self.circle {
            Some((centre, radius)) => LineOrCircle::Circle(centre, radius),
            None => LineOrCircle::Line(self.from, (self.to - self.from).normalize()),
        }
    }

    /// Takes in the next side, if it carries on along the same line or circle.
    fn absorb(&mut self, next: &CheckedSide) -> bool {
        let same = match (self.circle, next.circle) {
            (None, None) => {
                let chord = next.to - self.from;
                let part = self.to - self.from;
                part.dot(next.to - next.from) > 0.0
                    && chord.perp_dot(part).abs() <= LENGTH * chord.length()
            }
            (Some((a, r)), Some((b, s))) => {
                let turn = (self.sweep + next.sweep).abs();
                let onward = self.sweep * next.sweep > 0.0;
                onward
                    && a.distance(b) + (r - s).abs() <= LENGTH
                    && turn * r <= TAU * r + 10.0 * LENGTH
            }
            _ => false,
        };
        if same {
            (self.to, self.sweep, self.source) =
                (next.to, self.sweep + next.sweep, self.source.min(next.source));
        }
        same
    }

    /// Whether a point of the side's line or circle is on the side, or within `slack` of it.
    pub fn spans(&self, point: Vec2, slack: f64) -> bool {
        let Some((centre, radius)) = self.circle else {
            let chord = self.to - self.from;
            let along = (point - self.from).dot(chord);
            let length = chord.length();
            return -slack * length <= along && along <= (length + slack) * length;
        };
        let turn = self.sweep.signum();
        let at = point - centre;
        let slack = slack * radius;
        let after = (self.from - centre).perp_dot(at) * turn >= -slack;
        let before = at.perp_dot(self.to - centre) * turn >= -slack;
        if self.sweep.abs() <= PI {
            after && before
        } else {
            after || before || self.from == self.to
        }
    }

    fn touches(&self, point: Vec2, slack: f64) -> bool {
        let away = match self.carrier() {
            LineOrCircle::Circle(centre, radius) => point.distance(centre) - radius,
            LineOrCircle::Line(origin, direction) => direction.perp_dot(point - origin),
        };
        away.abs() <= slack && self.spans(point, slack)
    }

    fn area(&self) -> f64 {
        let cap = self
            .circle
            .map_or(0.0, |(_, radius)| radius * radius * (self.sweep - self.sweep.sin()));
        (self.from.perp_dot(self.to) + cap) / 2.0
    }

    fn bounds(&self) -> Bounds {
        let poles = self.circle.into_iter().flat_map(|(centre, radius)| {
            [Vec2::X, Vec2::Y, -Vec2::X, -Vec2::Y].map(|way| centre + way * radius)
        });
        let points = poles.filter(|&pole| self.spans(pole, 0.0)).chain([self.from, self.to]);
        Bounds::of(points.map(|point| point.extend(0.0)))
    }

    fn slopes(&self, slopes: &mut Vec<Slope>) {
        let Some((centre, radius)) = self.circle else {
            return slopes.push(Slope { ends: [self.from, self.to], circle: None });
        };
        let start = (self.from - centre).to_angle();
        let turn = self.sweep.signum();
        let first = ((FRAC_PI_2 - start) * turn).rem_euclid(PI);
        let mut from = self.from;
        let mut done = 0.0;
        for until in [first, first + PI, TAU + 1.0] {
            let last = until >= self.sweep.abs();
            let until = until.min(self.sweep.abs());
            let to = if last {
                self.to
            } else {
                centre + Vec2::from_angle(start + until * turn) * radius
            };
            let half = radius.copysign((start + turn * (done + until) / 2.0).cos());
            slopes.push(Slope { ends: [from, to], circle: Some((centre, half)) });
            from = to;
            done = until;
            if last {
                break;
            }
        }
    }
}

fn encloses(slopes: &[Slope], point: Vec2) -> bool {
    let to_the_right = |Slope { ends: [a, b], circle }: &&Slope| {
        (a.y <= point.y) != (b.y <= point.y)
            && point.x
                < match *circle {
                    Some((c, half)) => {
                        c.x + (half * half - (point.y - c.y).powi(2)).max(0.0).sqrt().copysign(half)
                    }
                    None => a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y),
                }
    };
    slopes.iter().filter(to_the_right).count() % 2 == 1
}

/// One loop's sides, without those of no length and with those on one line or circle joined.
fn tidied(sides: impl Iterator<Item = (Segment, u32)>) -> Vec<CheckedSide> {
    let mut kept: Vec<CheckedSide> = Vec::new();
    for (segment, source) in sides.filter(|side| side.0.from.distance(side.0.to) > 2.0 * LENGTH) {
        let side = CheckedSide::new(segment, source);
        if !kept.last_mut().is_some_and(|last| last.absorb(&side)) {
            kept.push(side);
        }
    }
    if let [first, .., last] = &mut kept[..]
        && last.absorb(first)
    {
        *first = *last;
        kept.pop();
    }
    for i in 0..kept.len() {
        kept[i].to = kept[(i + 1) % kept.len()].from;
    }
    kept
}

impl CheckedProfile {
    pub fn new(profile: &Profile) -> Result<Self, ShapeError> {
        finite(profile.loops.iter().flatten().flat_map(|c| [c.point.x, c.point.y, c.bulge]))?;
        let mut outline = Self { sides: Vec::new(), loops: Vec::new(), slopes: Vec::new() };
        let mut count = 0;
        let mut flat = false;
        let mut stretches = Vec::new();
        for (index, corners) in profile.loops.iter().enumerate() {
            let mut sides = tidied(Profile::sides(corners).zip(count..));
            count += corners.len() as u32;
            if sides.is_empty() && index > 0 {
                continue;
            }
            let area: f64 = sides.iter().map(CheckedSide::area).sum();
            flat |= area.abs()
                <= LENGTH * sides.iter().map(|side| side.from.distance(side.to)).sum::<f64>();
            if (area > 0.0) != (index == 0) {
                sides.reverse();
                sides.iter_mut().for_each(|s| (s.from, s.to, s.sweep) = (s.to, s.from, -s.sweep));
            }
            let first = outline.slopes.len();
            sides.iter().for_each(|side| side.slopes(&mut outline.slopes));
            stretches.push((index, first..outline.slopes.len()));
            outline.loops.push(outline.sides.len()..outline.sides.len() + sides.len());
            outline.sides.extend(sides);
        }
        if outline.loops.first().is_none_or(|outer| flat && outer.len() < 3) {
            return Err(ShapeError::Empty);
        }
        outline.check_simple()?;
        for (sides, (index, own)) in outline.loops.iter().zip(&stretches).skip(1) {
            let point = outline.sides[sides.start].from;
            let [before, after] = [&outline.slopes[..own.start], &outline.slopes[own.end..]]
                .map(|s| encloses(s, point));
            if before == after || !encloses(&outline.slopes[stretches[0].1.clone()], point) {
                return Err(ShapeError::StrayLoop(*index));
            }
        }
        if flat { Err(ShapeError::Empty) } else { Ok(outline) }
    }

    /// The outline of a profile that keeps to one side of the y axis, with corners on it exactly so.
    pub fn about_axis(profile: &Profile) -> Result<Self, ShapeError> {
        let mut profile = profile.clone();
        let on_axis =
            profile.loops.iter_mut().flatten().filter(|corner| corner.point.x.abs() <= LENGTH);
        on_axis.for_each(|corner| corner.point.x = 0.0);
        let outline = Self::new(&profile)?;
        match outline.sides.iter().find(|side| side.bounds().min.x < -LENGTH) {
            Some(side) => Err(ShapeError::AcrossAxis(side.source)),
            None => Ok(outline),
        }
    }

    fn check_simple(&self) -> Result<(), ShapeError> {
        if self.sides.len() < 2 {
            return Ok(());
        }
        let boxes: Vec<_> = self.sides.iter().map(|side| side.bounds().grown(LENGTH)).collect();
        let index = Bvh::new(boxes.iter().copied());
        for (i, a) in self.sides.iter().enumerate() {
            for (j, b) in index.near(&boxes[i]).filter(|&j| j > i).map(|j| (j, &self.sides[j])) {
                let shared = [(self.next(i) == j, a.to), (self.next(j) == i, b.to)];
                let reach = TANGENT_CORNER * boxes[i].diagonal().min(boxes[j].diagonal());
                let at_corner =
                    |p: Vec2| shared.iter().any(|&(joined, at)| joined && at.distance(p) <= reach);
                let mut points = a
                    .carrier()
                    .meet(b.carrier(), LENGTH)
                    .into_iter()
                    .chain([a.from, a.to, b.from, b.to]);
                if let Some(at) =
                    points.find(|&p| !at_corner(p) && a.touches(p, LENGTH) && b.touches(p, LENGTH))
                {
                    return Err(ShapeError::SelfCrossing {
                        sides: [a.source.min(b.source), a.source.max(b.source)],
                        at,
                    });
                }
            }
        }
        Ok(())
    }

    /// The side that follows a side in its loop.
    pub fn next(&self, side: usize) -> usize {
        let sides = &self.loops[self.loops.partition_point(|sides| sides.end <= side)];
        if side + 1 < sides.end { side + 1 } else { sides.start }
    }

    pub fn encloses(&self, point: Vec2) -> bool {
        encloses(&self.slopes, point)
    }

    pub fn touches(&self, point: Vec2, slack: f64) -> bool {
        self.sides.iter().any(|side| side.touches(point, slack))
    }
}
