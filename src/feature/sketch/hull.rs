//! The convex hull of points and arcs.
//!
//! Turn a straight edge once round them all. The point or the arc that it rests on can change only
//! in a direction in which it touches two, so one look between each two such directions is enough.

use std::f64::consts::{PI, TAU};

use crate::geometry::tolerance::{ANGLE, LENGTH};
use crate::geometry::{Corner, Profile, Vec2};
use crate::ordering::Orderable;

/// An arc, by the directions from its centre that it covers. A point has no radius, and covers all.
#[derive(Clone, Copy)]
struct HullArc {
    centre: Vec2,
    radius: f64,
    start: f64,
    sweep: f64,
}

impl HullArc {
    fn point(&self, angle: f64) -> Vec2 {
        self.centre + Vec2::from_angle(angle) * self.radius
    }

    fn is_on_circle_of(&self, other: &Self) -> bool {
        self.centre.distance(other.centre) + (self.radius - other.radius).abs() < LENGTH
    }
}

fn arcs_of(loops: &[Vec<Corner>]) -> Vec<HullArc> {
    let mut arcs = Vec::new();
    for side in loops.iter().flat_map(|corners| Profile::sides(corners)) {
        arcs.push(HullArc { centre: side.from, radius: 0.0, start: 0.0, sweep: TAU });
        if let Some((centre, radius)) = side.circle() {
            let first = if side.bulge > 0.0 { side.from } else { side.to };
            let start = (first - centre).to_angle();
            arcs.push(HullArc { centre, radius, start, sweep: side.sweep().abs() });
        }
    }
    arcs
}

/// The hull of some loops, of which each may be a single point.
pub fn hull(loops: &[Vec<Corner>]) -> Vec<Corner> {
    let arcs = arcs_of(loops);
    let mut angles = vec![0.0, PI];
    for (index, a) in arcs.iter().enumerate() {
        angles.extend([a.start, a.start + a.sweep]);
        for b in &arcs[..index] {
            let apart = a.centre - b.centre;
            let spread = ((b.radius - a.radius) / apart.length()).acos();
            let touching = [apart.to_angle() + spread, apart.to_angle() - spread];
            angles.extend(touching.into_iter().filter(|angle| angle.is_finite()));
        }
    }
    angles.iter_mut().for_each(|angle| *angle = angle.rem_euclid(TAU));
    angles.push(TAU);
    angles.order_by(f64::total_cmp);

    // What the edge rests on, and between which directions.
    let mut rests: Vec<(HullArc, [f64; 2])> = Vec::new();
    for pair in angles.windows(2).filter(|pair| pair[1] - pair[0] > ANGLE) {
        let middle = pair[0].midpoint(pair[1]);
        // An arc wins a tie with its own end.
        let reach = |arc: &&HullArc| {
            arc.point(middle).dot(Vec2::from_angle(middle)) + arc.radius.min(ANGLE * LENGTH.sqrt())
        };
        let covering = arcs.iter().filter(|arc| (middle - arc.start).rem_euclid(TAU) <= arc.sweep);
        let Some(arc) = covering.max_by(|a, b| reach(a).total_cmp(&reach(b))) else { continue };
        match rests.last_mut() {
            Some((last, span)) if last.is_on_circle_of(arc) => span[1] = pair[1],
            _ => rests.push((*arc, [pair[0], pair[1]])),
        }
    }
    if let [first, .., last] = &mut rests[..]
        && first.0.is_on_circle_of(&last.0)
    {
        first.1[0] = last.1[0] - TAU;
        rests.pop();
    }
    if let [(only, _)] = rests[..] {
        return Profile::circle(only.centre, only.radius).loops.concat();
    }

    let mut corners = Vec::new();
    for (arc, [from, to]) in rests {
        corners.push(Corner { point: arc.point(from), bulge: ((to - from) / 4.0).tan() });
        corners.push(Corner { point: arc.point(to), bulge: 0.0 });
    }
    let sides = Profile::sides(&corners).filter(|side| side.from.distance(side.to) > LENGTH);
    sides.map(|side| Corner { point: side.from, bulge: side.bulge }).collect()
}
