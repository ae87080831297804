//! The points from which branches of an intersection are traced, and the points where they meet.

use std::f64::consts::TAU;

use super::marching::{EndPoint, Marcher, SectionPoint};
use super::polynomial::solve;
use super::{generators, subdivision};
use crate::geometry::{Frame, Surface, Vec2, Vec3};

impl Marcher<'_> {
    fn section_point(&self, point: Vec3) -> Option<SectionPoint> {
        self.settle(point, self.heading(point).try_normalize()?)
    }

    /// A point on every branch. The singular points that are met on the way become stops.
    pub(super) fn seeds_on_branches(&mut self) -> Vec<SectionPoint> {
        let mut seeds = Vec::new();
        if self.fields[0].is_freeform() {
            let found = subdivision::search(self.fields, &self.region, self.tolerance);
            for (point, size) in found.contacts {
                let level = self.level_point(point, size);
                if let Some(point) = level.filter(|&point| self.gap(point) <= self.tolerance) {
                    self.touch(point);
                }
            }
            let crossing = found.points.into_iter().filter(|&point| !self.is_tangent(point));
            seeds.extend(crossing.filter_map(|point| self.section_point(point)));
            return seeds;
        }
        let known = self.stops.iter().map(|stop| stop.point);
        for point in generators::meeting_points(self.fields, &self.region, known, self.tolerance) {
            if self.is_tangent(point) {
                self.touch(point);
            } else {
                seeds.extend(self.section_point(point));
            }
        }
        seeds
    }

    /// The point of the first surface, within a few times `size` of `start`, at which the two are
    /// parallel. Newton's method works on offsets in the tangent plane at `start`.
    fn level_point(&self, start: Vec3, size: f64) -> Option<Vec3> {
        let frame = Frame::along(start, self.fields[0].at(start).1);
        let lean_at = |offset: Vec2| {
            let flat = frame.point((offset * size).extend(0.0));
            let (height, normal) = self.fields[0].at(flat);
            let point = flat - normal * height;
            let lean = self.fields[1].at(point).1.reject_from_normalized(normal);
            (point, frame.local_vector(lean).truncate())
        };
        let mut offset = Vec2::ZERO;
        for _ in 0..12 {
            let (_, lean) = lean_at(offset);
            let [a, b] = Vec2::AXES.map(|axis| (lean_at(offset + axis * 0.1).1 - lean) / 0.1);
            // Damped, so that along a ridge it settles on the nearest point.
            let damping = 1e-8 * (a.length_squared() + b.length_squared());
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
            if step.length() < 1e-4 {
                break;
            }
        }
        Some(lean_at(offset).0)
    }

    /// Makes a stop of a point where the surfaces touch, if branches leave it.
    fn touch(&mut self, point: Vec3) {
        let radius = self.radius(point);
        let same = |stop: &EndPoint| {
            let middle = stop.point.midpoint(point);
            let apart = self.fields[1]
                .at(middle - self.fields[0].at(middle).1 * self.fields[0].at(middle).0)
                .0;
            stop.singular
                && stop.point.distance(point) < 0.1 * radius
                && apart.abs() <= 2.0 * stop.tolerance
        };
        if self.region.contains(point) && !self.stops.iter().any(same) {
            // Along a curve of contact the distance is level too, but nothing crosses a small ring.
            let crossed = |share: &f64| !self.ring(point, share * radius).is_empty();
            let level = |seed: &SectionPoint| seed.heading.length() < 0.02;
            if [0.05, 0.01].iter().all(crossed)
                && self.ring(point, 0.002 * radius).iter().any(level)
            {
                self.stops.push(EndPoint { point, tolerance: self.tolerance, singular: true });
            }
        }
    }

    /// The points where branches cross a small ring on the first surface.
    fn ring(&self, centre: Vec3, size: f64) -> Vec<SectionPoint> {
        const STEPS: usize = 24;
        // A cone has no tangent plane at its apex, and is ringed by one of its parallels.
        let apex = self.fields.iter().enumerate().find_map(|(i, field)| match field.surface {
            Surface::Cone { frame, half_angle } if frame.origin.distance(centre) < size / 8.0 => {
                Some((
                    i,
                    frame.at(frame.origin + frame.z * size * half_angle.cos()),
                    size * half_angle.sin(),
                ))
            }
            _ => None,
        });
        let (on, frame, size) =
            apex.unwrap_or((0, Frame::along(centre, self.fields[0].at(centre).1), size));
        let at = |angle: f64| {
            let out = frame.radial(angle);
            let flat = frame.origin + out * size;
            let (height, normal) = self.fields[on].at(flat);
            let point = flat - normal * height;
            let (distance, other) = self.fields[1 - on].at(point);
            (point, distance, other.dot(frame.z.cross(out).reject_from_normalized(normal)))
        };
        let mut values = Vec::new();
        for i in 0..=STEPS {
            let [before, angle] = [i as f64 - 1.0, i as f64].map(|i| 0.1 + TAU * i / STEPS as f64);
            let earlier = at(before).2;
            let (_, distance, slope) = at(angle);
            if i > 0 && earlier * slope < 0.0 {
                let turn = solve(|angle| at(angle).2, (before, earlier), (angle, slope));
                values.push((turn, at(turn).1));
            }
            values.push((angle, distance));
        }
        let noise = 25.0 * self.rounding(centre);
        values.retain(|value| value.1.abs() > noise);
        let crossings = values.windows(2).filter(|pair| pair[0].1 * pair[1].1 < 0.0);
        crossings
            .filter_map(|pair| {
                self.section_point(at(solve(|angle| at(angle).1, pair[0], pair[1])).0)
            })
            .collect()
    }

    pub(super) fn seeds_at_stops(&self) -> Vec<SectionPoint> {
        let mut seeds = Vec::new();
        for stop in &self.stops {
            let others = self.stops.iter().map(|other| other.point.distance(stop.point));
            let room =
                others.filter(|&away| away > stop.tolerance).fold(self.region.diagonal(), f64::min);
            let radius = self.radius(stop.point);
            if stop.singular {
                seeds.extend(
                    self.ring(stop.point, (0.4 * room).min((0.15 * radius).max(0.01 * room))),
                );
                continue;
            }
            let Some(start) = self.section_point(stop.point) else { continue };
            for sense in [1.0, -1.0] {
                let tangent = start.heading.normalize_or_zero() * sense;
                let size = (0.4 * room).min(0.2 * radius);
                seeds.extend([size, size / 8.0, size / 64.0].into_iter().find_map(|size| {
                    let seed = self.settle(start.point + tangent * size, tangent)?;
                    (seed.heading.normalize_or_zero().dot(tangent) * sense > 0.9).then_some(seed)
                }));
            }
        }
        seeds
    }
}
