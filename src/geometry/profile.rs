//! Plane regions bounded by lines and arcs.

use serde::{Deserialize, Serialize};

use super::Vec2;

/// A corner of a loop, and how the side that leaves it bends.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Corner {
    pub point: Vec2,
    /// The tangent of a quarter of the arc's anticlockwise sweep: 0 is straight, 1 a half circle.
    pub bulge: f64,
}

/// An outer loop and any islands in it. Sides are numbered through the loops in order, each by
/// the corner that it leaves. A loop may run either way round; a circle is two half circles.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Profile {
    pub loops: Vec<Vec<Corner>>,
}

/// One side of a profile.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    pub from: Vec2,
    pub to: Vec2,
    pub bulge: f64,
}

impl Segment {
    /// The centre and radius, if the side is an arc.
    pub fn circle(&self) -> Option<(Vec2, f64)> {
        (self.bulge != 0.0).then(|| {
            let across = (self.to - self.from).perp() * (1.0 / self.bulge - self.bulge) / 4.0;
            let centre = (self.from + self.to) / 2.0 + across;
            (centre, centre.distance(self.from))
        })
    }

    /// The anticlockwise sweep in radians.
    pub fn sweep(&self) -> f64 {
        4.0 * self.bulge.atan()
    }

    /// The point a given share of the way along.
    pub fn point(&self, share: f64) -> Vec2 {
        match self.circle() {
            Some((centre, _)) => {
                centre + Vec2::from_angle(self.sweep() * share).rotate(self.from - centre)
            }
            None => self.from.lerp(self.to, share),
        }
    }

    /// The side's part in its loop's signed area.
    pub fn area(&self) -> f64 {
        let sweep = self.sweep();
        let cap = self.circle().map_or(0.0, |(_, radius)| radius * radius * (sweep - sweep.sin()));
        (self.from.perp_dot(self.to) + cap) / 2.0
    }
}

impl Profile {
    pub fn polygon(points: impl IntoIterator<Item = Vec2>) -> Self {
        Self { loops: vec![points.into_iter().map(|point| Corner { point, bulge: 0.0 }).collect()] }
    }

    pub fn circle(centre: Vec2, radius: f64) -> Self {
        let corner = |x: f64| Corner { point: centre + Vec2::X * x, bulge: 1.0 };
        Self { loops: vec![vec![corner(radius), corner(-radius)]] }
    }

    /// Its mirror image in the x axis, with its sides in the same order.
    pub fn mirrored(&self) -> Self {
        let corner = |own: &Corner| Corner {
            point: own.point.with_y(0.0 - own.point.y),
            bulge: 0.0 - own.bulge,
        };
        Self {
            loops: self.loops.iter().map(|corners| corners.iter().map(corner).collect()).collect(),
        }
    }

    /// The sides of one loop.
    pub fn sides(corners: &[Corner]) -> impl Iterator<Item = Segment> + '_ {
        corners.iter().enumerate().map(|(i, corner)| Segment {
            from: corner.point,
            to: corners[(i + 1) % corners.len()].point,
            bulge: corner.bulge,
        })
    }

    /// All sides, in their numbered order.
    pub fn segments(&self) -> impl Iterator<Item = Segment> + '_ {
        self.loops.iter().flat_map(|corners| Self::sides(corners))
    }

    /// A loop's area, positive if it runs anticlockwise.
    pub fn signed_area(corners: &[Corner]) -> f64 {
        Self::sides(corners).map(|side| side.area()).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_half_circles_enclose_a_disc() {
        let disc = Profile::circle(Vec2::new(5.0, 1.0), 3.0);
        assert!((Profile::signed_area(&disc.loops[0]) - 9.0 * std::f64::consts::PI).abs() < 1e-12);
        let top = disc.segments().next().map(|side| side.point(0.5));
        assert!(top.is_some_and(|top| top.distance(Vec2::new(5.0, 4.0)) < 1e-12));
    }
}
