//! Two surfaces whose intersection is being followed, and the points of it.

use crate::geometry::intersect::distance_field::DistanceField;
use crate::geometry::{Bounds, Vec3, tolerance};

/// The noise in a distance, as a share of the coordinates that went into it: some twenty roundings.
const NOISE: f64 = 4e-15;

/// A point of a span is settled to this share of the span's accuracy, so that it adds nothing to it.
const SETTLED: f64 = 1e-3;

/// Newton's method needs three or four steps where the surfaces cross, and more where they graze.
const MOST_NEWTON_STEPS: usize = 16;

/// Surfaces that meet at a greater sine than this always cross, however vague they are.
const STEEPEST_TOUCH: f64 = 0.03;

/// A point of the intersection.
#[derive(Clone, Copy)]
pub struct SectionPoint {
    pub point: Vec3,
    /// The cross product of the normals, whose length is the sine between the surfaces. It reverses
    /// across a singular point and between neighbouring branches, which keeps a step from straying.
    pub heading: Vec3,
}

/// A point at which branches end: a vertex that was given, or a point of tangency that was found.
#[derive(Clone, Copy)]
pub struct EndPoint {
    pub point: Vec3,
    pub tolerance: f64,
    /// Whether the surfaces touch here, so that any number of branches may leave.
    pub singular: bool,
}

pub struct MarchedPair<'a> {
    pub fields: [&'a DistanceField<'a>; 2],
    /// Branches are followed only as far as this.
    pub region: Bounds,
    pub tolerance: f64,
}

impl MarchedPair<'_> {
    /// How far a branch may be from the true curve.
    pub fn accuracy(&self) -> f64 {
        if self.fields.iter().any(|field| field.is_freeform()) {
            tolerance::TRACED_FREEFORM.max(self.tolerance / 100.0)
        } else {
            tolerance::TRACED
        }
    }

    /// The noise in a distance that is measured near `point`. It grows with every coordinate that
    /// takes part, and the apex of a slender cone is very far away.
    pub fn rounding(&self, point: Vec3) -> f64 {
        let origins = self.fields.iter().filter_map(|field| Some(field.surface.frame()?.origin));
        let largest = origins.fold(point.abs(), |all, origin| all.max(origin.abs() / 4.0));
        NOISE * (largest.max_element() + 1.0)
    }

    /// The smaller radius of curvature near a point. It is finite even between flat surfaces.
    pub fn radius(&self, point: Vec3) -> f64 {
        let [a, b] = self.fields.map(|field| field.radius(point));
        a.min(b).min(self.region.diagonal() * 100.0)
    }

    /// The sine below which the surfaces cannot be told from touching. A surface of radius r that
    /// dips t into a plane crosses it at a sine of √(2t / r).
    pub fn touching_sine(&self, point: Vec3, tolerance: f64) -> f64 {
        (0.5 * (tolerance / self.radius(point)).sqrt()).min(STEEPEST_TOUCH)
    }

    /// Whether the surfaces are too nearly tangent at a point for a branch to start there.
    pub fn is_tangent(&self, point: Vec3) -> bool {
        self.heading(point).length() <= 2.0 * self.touching_sine(point, self.tolerance)
    }

    pub fn heading(&self, point: Vec3) -> Vec3 {
        self.fields[0].at(point).1.cross(self.fields[1].at(point).1)
    }

    /// The distance of a point from the further of the two surfaces.
    pub fn gap(&self, point: Vec3) -> f64 {
        self.fields[0].at(point).0.abs().max(self.fields[1].at(point).0.abs())
    }

    /// The point of the intersection in the plane through `point` across `direction`. Each step of
    /// Newton's method goes to where that plane meets the two tangent planes.
    pub fn settle(&self, mut point: Vec3, direction: Vec3) -> Option<SectionPoint> {
        let noise = self.rounding(point).max(self.accuracy() * SETTLED);
        for _ in 0..MOST_NEWTON_STEPS {
            let [(p, a), (q, b)] = self.fields.map(|field| field.at(point));
            let heading = a.cross(b);
            if p.abs().max(q.abs()) <= noise {
                return Some(SectionPoint { point, heading });
            }
            let step = (b.cross(direction) * p + direction.cross(a) * q) / heading.dot(direction);
            if !step.is_finite() {
                return None;
            }
            point -= step;
        }
        None
    }

    /// The point of the intersection that is nearest a point close to it.
    pub fn nearest(&self, point: Vec3) -> Option<SectionPoint> {
        self.settle(point, self.heading(point).try_normalize()?)
    }
}
