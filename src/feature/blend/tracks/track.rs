//! A track, and the questions that are asked of every kind.

use std::f64::consts::TAU;

use crate::feature::blend::section::{Flank, newton};
use crate::geometry::{Curve, Frame, Segment, Surface, Vec2, Vec3};

/// How the section moves with the parameter `t`, which all the rails share.
#[derive(Clone)]
pub enum TrackPath {
    /// By `t` along the z axis of the section's plane.
    Straight,
    /// By the angle `t` about the z axis of this frame, whose x axis lies in the section's plane.
    Round(Frame),
    /// The section changes as it goes. The rails are all that is known of it.
    Freeform,
}

#[derive(Clone)]
pub struct TrackSide {
    /// The surface, with `reversed` saying whether its natural side is inside the section.
    pub flank: Flank,
    /// Its number in an author's outline; otherwise 0 on the first face, 1 on the blend and 2 on
    /// the second face.
    pub number: usize,
    /// The side in the section's plane, unless the track is freeform.
    pub segment: Option<Segment>,
}

#[derive(Clone)]
pub struct Track {
    pub path: TrackPath,
    /// The section's plane at `t` = 0, with the edge at its origin and running along z.
    pub plane: Frame,
    /// Anticlockwise about the edge. Side `i` lies between rail `i` and the next.
    pub sides: Vec<TrackSide>,
    pub rails: Vec<Curve>,
    /// The edge itself.
    pub spine: Curve,
    /// The parameters at which the run starts and ends.
    pub range: [f64; 2],
    /// How far the section reaches from the edge.
    pub reach: f64,
    /// How far the rails may be from the surfaces.
    pub tolerance: f64,
}

impl Track {
    pub fn is_freeform(&self) -> bool {
        matches!(self.path, TrackPath::Freeform)
    }

    /// A point of the section's plane, carried to `t`, and its velocity.
    fn carried(&self, flat: Vec2, t: f64) -> [Vec3; 2] {
        let point = self.plane.point(flat.extend(0.0));
        let TrackPath::Round(axis) = &self.path else {
            return [point + self.plane.z * t, self.plane.z];
        };
        let local = axis.local_point(point);
        let out = axis.radial(t);
        [axis.origin + out * local.x + axis.z * local.z, axis.z.cross(out) * local.x]
    }

    /// The point a share of the way along a side at `t`, and its velocity.
    pub fn motion(&self, side: usize, share: f64, t: f64) -> [Vec3; 2] {
        if let Some(segment) = &self.sides[side].segment {
            return self.carried(segment.point(share), t);
        }
        let [from, to] = [side, side + 1].map(|i| self.rails[i % self.rails.len()].derivatives(t));
        let velocity = from[1].lerp(to[1], share);
        let on_chord = from[0].lerp(to[0], share);
        let flank = &self.sides[side].flank;
        if let (1, Surface::Freeform(nurbs)) = (side, &flank.surface) {
            return [nurbs.derivatives(Vec2::new(t, share))[0], velocity];
        }
        let normal = self.section_normal(t);
        let along = (to[0] - from[0]).normalize_or_zero();
        let field = flank.field();
        let in_plane = |point: Vec3, normal: Vec3| ((point - on_chord).dot(normal), normal);
        let on_flank = newton(on_chord, |p| [field.at(p), in_plane(p, normal), in_plane(p, along)]);
        [on_flank.filter(|_| share > 0.0 && share < 1.0).unwrap_or(on_chord), velocity]
    }

    pub fn point(&self, side: usize, share: f64, t: f64) -> Vec3 {
        self.motion(side, share, t)[0]
    }

    /// The unit normal of the section's plane at `t`, in the direction of travel.
    pub fn section_normal(&self, t: f64) -> Vec3 {
        let [apex, velocity] = self.spine.derivatives(t);
        let along = velocity.normalize_or_zero();
        if !self.is_freeform() {
            return along;
        }
        let [first, second] = [1, 2].map(|rail| self.rails[rail].point(t) - apex);
        first.cross(second).try_normalize().unwrap_or(along)
    }

    /// The change of `t` that takes the edge a length further.
    pub fn span_of(&self, length: f64) -> f64 {
        match &self.spine {
            Curve::Circle { radius, .. } => length / radius,
            _ => length,
        }
    }

    /// The parameter of a point of the edge. Of an angle's many values, the one nearest `near`.
    pub fn parameter(&self, point: Vec3, near: f64) -> f64 {
        let t = self.spine.parameter(point);
        match self.path {
            TrackPath::Round(_) => t + ((near - t) / TAU).round() * TAU,
            _ => t,
        }
    }

    /// A length that is no more than a point's distance from what is swept over a range.
    pub fn clearance(&self, point: Vec3, [from, to]: [f64; 2]) -> f64 {
        let t = self.parameter(point, from.midpoint(to));
        let (flat, beyond) = match &self.path {
            TrackPath::Freeform => return self.freeform_clearance(point, t, [from, to]),
            TrackPath::Straight => (self.plane.local_point(point), (from - t).max(t - to)),
            TrackPath::Round(axis) => {
                let local = axis.local_point(point);
                let radius = local.truncate().length();
                let turned_back = axis.point(Vec3::new(radius, 0.0, local.z));
                let angle = (from - t).max(t - to).min(TAU / 4.0);
                (self.plane.local_point(turned_back), radius * angle.max(0.0).sin())
            }
        };
        let sides = self.sides.iter().filter_map(|side| side.segment);
        distance_from_section(sides, flat.truncate()).max(beyond)
    }

    /// Near the track, it is judged from the section that the point is in, with a wide margin.
    fn freeform_clearance(&self, point: Vec3, mut t: f64, [from, to]: [f64; 2]) -> f64 {
        const STEPS_TO_THE_SECTION: usize = 3;
        const MARGIN: f64 = 0.5;
        t = t.max(from).min(to);
        let rough = self.spine.point(t).distance(point) - self.reach;
        if rough > self.reach / 2.0 {
            return rough;
        }
        for _ in 0..STEPS_TO_THE_SECTION {
            let [apex, velocity] = self.spine.derivatives(t);
            let normal = self.section_normal(t);
            t = (t + (point - apex).dot(normal) / velocity.dot(normal)).max(from).min(to);
        }
        let plane = Frame::along(self.spine.point(t), self.section_normal(t));
        let flat =
            |side: usize, share: f64| plane.local_point(self.point(side, share, t)).truncate();
        let segment = |side: usize| {
            let [from, via, to] = [0.0, 0.5, 1.0].map(|share| flat(side, share));
            let bulge = 2.0 * (via - from).perp_dot(to - from) / from.distance_squared(to);
            Segment { from, to, bulge }
        };
        let local = plane.local_point(point);
        rough.max(
            MARGIN
                * distance_from_section((0..3).map(segment), local.truncate()).max(local.z.abs()),
        )
    }
}

/// No more than a point's distance from a section. It is zero inside the polygon of the corners.
fn distance_from_section(sides: impl Iterator<Item = Segment>, point: Vec2) -> f64 {
    let mut least = f64::INFINITY;
    let mut inside = false;
    for Segment { from, to, bulge } in sides {
        let chord = to - from;
        let share = ((point - from).dot(chord) / chord.length_squared()).clamp(0.0, 1.0);
        let outward_bow = bulge.max(0.0) * chord.length() / 2.0;
        least = least.min(point.distance(from + chord * share) - outward_bow);
        let straddles = (from.y <= point.y) != (to.y <= point.y);
        inside ^= straddles && point.x < from.x + chord.x * (point.y - from.y) / chord.y;
    }
    if inside { 0.0 } else { least }
}
