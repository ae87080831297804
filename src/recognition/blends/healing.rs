//! Solves for the vertices and the edges at which extended surfaces meet.

use glam::DMat3;

use super::limits::{ALONG_EDGE, DAMPING, SETTLED, SOLVING_STEPS};
use crate::geometry::intersect::{BranchEnd, DistanceField, Marcher, Section};
use crate::geometry::{Bounds, Curve, Edge, Face, Surface, Vec3, tolerance};

/// What a point must lie on.
#[derive(Default)]
pub struct CommonPoint<'a> {
    pub surfaces: Vec<&'a Surface>,
    /// The smooth edges there. Surfaces that touch do not fix the point across their edge.
    pub curves: Vec<&'a Curve>,
}

fn outer(direction: Vec3) -> DMat3 {
    DMat3::from_cols(direction * direction.x, direction * direction.y, direction * direction.z)
}

/// The distance from a surface, which for a B-spline ends at its sides.
fn gap(surface: &Surface, point: Vec3) -> f64 {
    match surface {
        Surface::Freeform(_) => surface.point(surface.parameters(point)).distance(point),
        _ => surface.distance(point).abs(),
    }
}

impl<'a> CommonPoint<'a> {
    pub fn of(surfaces: impl IntoIterator<Item = &'a Surface>) -> Self {
        Self { surfaces: surfaces.into_iter().collect(), curves: Vec::new() }
    }

    /// The common point nearest `start`, and how far it is from the furthest surface or curve.
    /// Nothing if that is more than `allowed`.
    pub fn solve(&self, start: Vec3, allowed: f64) -> Option<(Vec3, f64)> {
        let mut point = start;
        for _ in 0..SOLVING_STEPS {
            let mut matrix = DMat3::IDENTITY * DAMPING;
            let mut pull = Vec3::ZERO;
            for surface in &self.surfaces {
                let (distance, normal) = surface.distance_and_normal(point);
                matrix += outer(normal);
                pull += normal * distance;
            }
            for curve in &self.curves {
                let [foot, slope] = curve.derivatives(curve.parameter(point));
                matrix += DMat3::IDENTITY - outer(slope.normalize_or_zero());
                pull += point - foot;
            }
            let step = matrix.inverse() * pull;
            if !step.is_finite() {
                return None;
            }
            point -= step;
            if step.length() < SETTLED {
                break;
            }
        }
        let from_curve = |curve: &&Curve| curve.point(curve.parameter(point)).distance(point);
        let from_surfaces = self.surfaces.iter().map(|surface| gap(surface, point));
        let worst = from_surfaces.chain(self.curves.iter().map(from_curve)).fold(0.0, f64::max);
        (worst <= allowed).then_some((point, worst))
    }
}

/// An edge that is wanted between two faces.
pub struct WantedEdge<'a> {
    /// To its left and to its right.
    pub faces: [&'a Face; 2],
    pub ends: [Vec3; 2],
    pub closed: bool,
    /// Whether the faces meet at a convex angle. That says which way the edge runs.
    pub convex: bool,
    /// A box that holds it.
    pub within: Bounds,
    /// How far its ends may be from its curve.
    pub allowed: f64,
}

/// A range of a curve, and whether it rises in the direction of the edge that was wanted.
pub struct FoundEdge {
    pub curve: Curve,
    pub range: [f64; 2],
    pub forward: bool,
    /// How far it is from its faces' surfaces.
    pub error: f64,
}

impl WantedEdge<'_> {
    /// Whether a curve rises in the edge's direction, judged at one of its parameters.
    fn rises_along(&self, curve: &Curve, t: f64) -> bool {
        let [point, slope] = curve.derivatives(t);
        let [left, right] = self.faces.map(|face| face.normal(point));
        (left.cross(right).dot(slope) > 0.0) == self.convex
    }

    /// The range of a curve between the two ends, if it passes through both in that order.
    fn on_curve(&self, curve: &Curve, forward: bool) -> Option<FoundEdge> {
        let [first, last] = if forward { self.ends } else { [self.ends[1], self.ends[0]] };
        let from = curve.parameter(first);
        let mut to = curve.parameter(last);
        if curve.point(from).distance(first).max(curve.point(to).distance(last)) > self.allowed {
            return None;
        }
        match curve.period() {
            Some(period) if self.closed => to = from + period,
            Some(period) => to = from + (to - from).rem_euclid(period),
            None => {}
        }
        self.checked(curve.clone(), [from, to], forward)
    }

    fn checked(&self, curve: Curve, range: [f64; 2], forward: bool) -> Option<FoundEdge> {
        let points = ALONG_EDGE.map(|share| curve.point(range[0] + (range[1] - range[0]) * share));
        // An arc that has turned inside out goes all the way round, and so leaves the box.
        let is_proper = range[1] > range[0]
            && points[0].distance(points[2]) > self.allowed
            && points.iter().all(|&point| self.within.contains(point));
        let gaps = points.iter().flat_map(|&at| self.faces.map(|face| gap(&face.surface, at)));
        let error = gaps.fold(0.0, f64::max);
        (is_proper && error <= self.allowed).then_some(FoundEdge { curve, range, forward, error })
    }

    /// The edge on the curve of an old one between the same faces, which rises with it or not.
    pub fn along(&self, old: &Edge, forward: bool) -> Option<FoundEdge> {
        self.on_curve(&old.curve, forward)
    }

    /// The edge on the section of the two surfaces.
    pub fn intersected(&self) -> Option<FoundEdge> {
        let [left, right] = self.faces.map(|face| &face.surface);
        let section = Section::of(left, right, &self.within, self.allowed);
        let on_branch = |curve: &Curve| {
            let t = curve.parameter(self.ends[0]);
            self.on_curve(curve, self.rises_along(curve, t))
        };
        let exact = section.curves.iter().find_map(on_branch);
        exact.or_else(|| section.partial.then(|| self.marched()).flatten())
    }

    fn marched(&self) -> Option<FoundEdge> {
        let fields = self.faces.map(|face| DistanceField::new(&face.surface, None));
        let mut marcher = Marcher::new([&fields[0], &fields[1]], self.within, tolerance::LENGTH);
        let last = usize::from(!self.closed);
        for &end in &self.ends[..=last] {
            marcher.end_at(end, self.allowed);
        }
        for branch in marcher.run(&|_| true) {
            let range = branch.curve.basis.domain();
            let curve = Curve::Spline(branch.curve.into());
            let forward = self.rises_along(&curve, range[0].midpoint(range[1]));
            let ends = if forward { [0, last] } else { [last, 0] };
            if branch.ends == ends.map(BranchEnd::At) {
                return self.checked(curve, range, forward);
            }
        }
        None
    }
}
