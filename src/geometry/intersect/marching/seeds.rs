//! The points from which branches are followed, and the points of tangency at which they meet.

use std::f64::consts::TAU;

use super::pair::{EndPoint, MarchedPair, SectionPoint};
use crate::geometry::intersect::first_points::{generators, subdivision};
use crate::geometry::intersect::polynomial::solve;
use crate::geometry::{Frame, Surface, Vec2, Vec3};

/// A small circle is sampled at this many points. At most a few branches leave a singular point,
/// and two that leave it side by side show as an extreme between two samples.
const CIRCLE_STEPS: usize = 24;

/// Newton's method for a point of tangency has converged at this share of the place's size.
const CONVERGED: f64 = 1e-4;

/// The share of its stiffness by which that method is damped, so that along a ridge of such points
/// it settles on the nearest.
const DAMPING: f64 = 1e-8;

/// A point on every branch. The singular points that are met on the way are added to `ends`.
pub fn on_branches(pair: &MarchedPair, ends: &mut Vec<EndPoint>) -> Vec<SectionPoint> {
    let mut seeds = Vec::new();
    if pair.fields[0].is_freeform() {
        let found = subdivision::search(pair.fields, &pair.region, pair.tolerance);
        for (point, size) in found.contacts {
            let level = parallel_point(pair, point, size);
            if let Some(point) = level.filter(|&point| pair.gap(point) <= pair.tolerance) {
                add_if_singular(pair, ends, point);
            }
        }
        let crossing = found.points.into_iter().filter(|&point| !pair.is_tangent(point));
        seeds.extend(crossing.filter_map(|point| pair.nearest(point)));
        return seeds;
    }
    let known = ends.iter().map(|end| end.point);
    for point in generators::meeting_points(pair.fields, &pair.region, known, pair.tolerance) {
        if pair.is_tangent(point) {
            add_if_singular(pair, ends, point);
        } else {
            seeds.extend(pair.nearest(point));
        }
    }
    seeds
}

/// A point a little way along each branch that leaves an end point.
pub fn beside_ends(pair: &MarchedPair, ends: &[EndPoint]) -> Vec<SectionPoint> {
    let mut seeds = Vec::new();
    for end in ends {
        // The seed must come before the next end point, and before the branch has turned far.
        let others = ends.iter().map(|other| other.point.distance(end.point));
        let room =
            others.filter(|&away| away > end.tolerance).fold(pair.region.diagonal(), f64::min);
        let radius = pair.radius(end.point);
        if end.singular {
            let size = (0.4 * room).min((0.15 * radius).max(0.01 * room));
            seeds.extend(round_point(pair, end.point, size));
            continue;
        }
        let Some(start) = pair.nearest(end.point) else { continue };
        let size = (0.4 * room).min(0.2 * radius);
        for sense in [1.0, -1.0] {
            let tangent = start.heading.normalize_or_zero() * sense;
            seeds.extend([size, size / 8.0, size / 64.0].into_iter().find_map(|size| {
                let seed = pair.settle(start.point + tangent * size, tangent)?;
                (seed.heading.normalize_or_zero().dot(tangent) * sense > 0.9).then_some(seed)
            }));
        }
    }
    seeds
}

/// The point of the first surface, within a few times `size` of `start`, at which the two are
/// parallel. Newton's method works on offsets in the tangent plane at `start`.
fn parallel_point(pair: &MarchedPair, start: Vec3, size: f64) -> Option<Vec3> {
    let [first, second] = pair.fields;
    let frame = Frame::along(start, first.at(start).1);
    let lean_at = |offset: Vec2| {
        let flat = frame.point((offset * size).extend(0.0));
        let (height, normal) = first.at(flat);
        let point = flat - normal * height;
        let lean = second.at(point).1.reject_from_normalized(normal);
        (point, frame.local_vector(lean).truncate())
    };
    let mut offset = Vec2::ZERO;
    for _ in 0..12 {
        let (_, lean) = lean_at(offset);
        let [a, b] = Vec2::AXES.map(|axis| (lean_at(offset + axis * 0.1).1 - lean) / 0.1);
        let damping = DAMPING * (a.length_squared() + b.length_squared());
        let stiffness = Vec2::new(a.dot(a), b.dot(b)) + damping;
        let pull = Vec2::new(a.dot(lean), b.dot(lean));
        let coupling = a.dot(b);
        let step = Vec2::new(
            stiffness.y * pull.x - coupling * pull.y,
            stiffness.x * pull.y - coupling * pull.x,
        ) / (stiffness.element_product() - coupling * coupling);
        offset -= step;
        if !offset.is_finite() || offset.length() > 4.0 {
            return None;
        }
        if step.length() < CONVERGED {
            break;
        }
    }
    Some(lean_at(offset).0)
}

/// Makes an end point of a point where the surfaces touch, if branches leave it.
fn add_if_singular(pair: &MarchedPair, ends: &mut Vec<EndPoint>, point: Vec3) {
    let radius = pair.radius(point);
    // Two such points are one if the surfaces still touch halfway between them.
    let is_same = |end: &EndPoint| {
        let middle = end.point.midpoint(point);
        let (height, normal) = pair.fields[0].at(middle);
        let apart = pair.fields[1].at(middle - normal * height).0;
        end.singular
            && end.point.distance(point) < 0.1 * radius
            && apart.abs() <= 2.0 * end.tolerance
    };
    if !pair.region.contains(point) || ends.iter().any(is_same) {
        return;
    }
    // Along a curve of contact the surfaces touch too, but no branch crosses a small circle. Those of
    // a singular point cross circles of any size, ever more tangent as they come closer.
    let is_crossed = |share: f64| !round_point(pair, point, share * radius).is_empty();
    let is_grazing = |seed: &SectionPoint| seed.heading.length() < 0.02;
    if is_crossed(0.05)
        && is_crossed(0.01)
        && round_point(pair, point, 0.002 * radius).iter().any(is_grazing)
    {
        ends.push(EndPoint { point, tolerance: pair.tolerance, singular: true });
    }
}

/// The points where branches cross a small circle round `centre`.
fn round_point(pair: &MarchedPair, centre: Vec3, size: f64) -> Vec<SectionPoint> {
    // The circle is drawn on the first surface. But a cone has no tangent plane at its apex, and one
    // of its parallels is taken instead.
    let mut on = 0;
    let mut frame = Frame::along(centre, pair.fields[0].at(centre).1);
    let mut radius = size;
    for (index, field) in pair.fields.iter().enumerate() {
        if let Surface::Cone { frame: cone, half_angle } = field.surface
            && cone.origin.distance(centre) < size / 8.0
        {
            on = index;
            frame = cone.at(cone.origin + cone.z * size * half_angle.cos());
            radius = size * half_angle.sin();
            break;
        }
    }
    // A point of the circle, its distance from the other surface, and how fast that changes.
    let at = |angle: f64| {
        let out = frame.radial(angle);
        let flat = frame.origin + out * radius;
        let (height, normal) = pair.fields[on].at(flat);
        let point = flat - normal * height;
        let (distance, other) = pair.fields[1 - on].at(point);
        (point, distance, other.dot(frame.z.cross(out).reject_from_normalized(normal)))
    };
    // The samples, with every extreme between them, so that each branch shows as a change of sign.
    let mut values = Vec::new();
    let mut before: Option<(f64, f64)> = None;
    for step in 0..=CIRCLE_STEPS {
        let angle = 0.1 + TAU * step as f64 / CIRCLE_STEPS as f64;
        let (_, distance, slope) = at(angle);
        if let Some(before) = before.filter(|&(_, earlier)| earlier * slope < 0.0) {
            let turn = solve(|angle| at(angle).2, before, (angle, slope));
            values.push((turn, at(turn).1));
        }
        values.push((angle, distance));
        before = Some((angle, slope));
    }
    let noise = 25.0 * pair.rounding(centre);
    values.retain(|&(_, distance)| distance.abs() > noise);
    let mut points = Vec::new();
    for ends in values.windows(2).filter(|ends| ends[0].1 * ends[1].1 < 0.0) {
        let angle = solve(|angle| at(angle).1, ends[0], ends[1]);
        points.extend(pair.nearest(at(angle).0));
    }
    points
}
