//! The least distance between trimmed faces, edges and references.
//!
//! Of the two nearest points, either one lies on an edge, or both lie inside faces. So there are two
//! searches: along every edge of each side, and across the faces of each. Both ask only for the other
//! side's nearest point, so every candidate is a true pair of points, and the least is kept.

use std::f64::consts::FRAC_PI_4;

use super::subject::Measurable;
use crate::brep::limits::{MEASURING_STEPS, REFINED_STARTS, STARTS_IN_FACE, STEPS_ALONG_EDGE};
use crate::brep::solid::Brep;
use crate::geometry::{Bounds, Curve, Edge, Frame, Vec3, tolerance};

/// Where between two shares a function with one minimum there is least, by golden section.
fn lowest([mut low, mut high]: [f64; 2], value: &dyn Fn(f64) -> f64) -> f64 {
    let ratio = (5_f64.sqrt() - 1.0) / 2.0;
    let mut inner = low + ratio * (high - low);
    let mut least = value(inner);
    // `inner` is the best so far, and is nearer to `high`, which may be the lesser of the ends.
    while (high - low).abs() > tolerance::PARAMETER {
        let probe = low + ratio * (inner - low);
        let found = value(probe);
        if found < least {
            high = inner;
            inner = probe;
            least = found;
        } else {
            low = high;
            high = probe;
        }
    }
    inner
}

/// The stretches of an edge, as shares, in which a function has a local minimum, with its value there.
fn dips(value: &dyn Fn(f64) -> f64) -> Vec<(f64, [f64; 2])> {
    let share = |step: usize| step as f64 / STEPS_ALONG_EDGE as f64;
    let values: Vec<f64> = (0..=STEPS_ALONG_EDGE).map(|step| value(share(step))).collect();
    let mut found = Vec::new();
    for step in 0..=STEPS_ALONG_EDGE {
        let before = step.saturating_sub(1);
        let after = (step + 1).min(STEPS_ALONG_EDGE);
        // A level stretch counts once, at its start.
        let falls = step == 0 || values[step] < values[before] - tolerance::ROUNDING;
        if falls && values[step] <= values[after] + tolerance::ROUNDING {
            found.push((values[step], [share(before), share(after)]));
        }
    }
    found
}

fn closest(points: impl IntoIterator<Item = Vec3>, to: Vec3) -> Vec3 {
    points.into_iter().min_by(|a, b| a.distance(to).total_cmp(&b.distance(to))).unwrap_or(Vec3::MAX)
}

fn nearest_on_edge(edge: &Edge, point: Vec3) -> Vec3 {
    if matches!(edge.curve, Curve::Line { .. } | Curve::Circle { .. }) {
        let foot = edge.curve.point(edge.nearest(point));
        return closest([foot, edge.point(0.0), edge.point(1.0)], point);
    }
    // A far point may have several feet on other curves.
    let distance = |share| edge.point(share).distance(point);
    closest(dips(&distance).into_iter().map(|dip| edge.point(lowest(dip.1, &distance))), point)
}

/// The foot of a point on a face's surface, if that lies in the face.
fn foot_in_face(brep: &Brep, face: usize, point: Vec3) -> Option<Vec3> {
    let surface = &brep.faces()[face].surface;
    let uv = surface.parameters(point);
    brep.locator().contains(face, uv).then(|| surface.point(uv))
}

/// One of the two things, with its edges gathered.
struct Measured<'a> {
    subject: &'a Measurable,
    edges: Vec<(&'a Edge, Bounds)>,
}

impl<'a> Measured<'a> {
    fn new(subject: &'a Measurable) -> Self {
        let edges: Vec<&Edge> = match subject {
            Measurable::Faces(brep, faces) => {
                let coedges = faces.iter().flat_map(|&face| brep.faces()[face].coedges());
                coedges.map(|coedge| &brep.shell().edges[coedge.edge]).collect()
            }
            Measurable::Edges(brep, edges) => {
                edges.iter().map(|&edge| &brep.shell().edges[edge]).collect()
            }
            Measurable::Reference(_) => Vec::new(),
        };
        let boxed = edges.into_iter().map(|edge| (edge, edge.curve.bounds(edge.range)));
        Self { subject, edges: boxed.collect() }
    }

    fn nearest(&self, point: Vec3) -> Vec3 {
        let mut best = match self.subject {
            Measurable::Reference(guide) => return guide.nearest(point),
            Measurable::Faces(brep, faces) => {
                closest(faces.iter().filter_map(|&face| foot_in_face(brep, face, point)), point)
            }
            Measurable::Edges(..) => Vec3::MAX,
        };
        for (edge, bounds) in &self.edges {
            if point.clamp(bounds.min, bounds.max).distance(point) < best.distance(point) {
                best = closest([best, nearest_on_edge(edge, point)], point);
            }
        }
        best
    }

    /// Points of its edges where `distance` is locally least.
    fn search_edges(&self, distance: &dyn Fn(Vec3) -> f64) -> Vec<Vec3> {
        let mut starts = Vec::new();
        for (edge, bounds) in &self.edges {
            // Between two steps, the distance may fall by as much as the step is long.
            let step = 2.0 * bounds.diagonal() / STEPS_ALONG_EDGE as f64;
            let found = dips(&|share| distance(edge.point(share)));
            starts.extend(found.into_iter().map(|(value, range)| (value, step, *edge, range)));
        }
        starts.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut least = f64::INFINITY;
        let mut points = Vec::new();
        for (value, step, edge, range) in starts {
            if value - step < least {
                let point = edge.point(lowest(range, &|share| distance(edge.point(share))));
                least = least.min(distance(point));
                points.push(point);
            }
        }
        points
    }

    /// Points inside its faces where `distance` is locally least.
    fn search_faces(&self, distance: &dyn Fn(Vec3) -> f64) -> Vec<Vec3> {
        let Measurable::Faces(brep, faces) = self.subject else { return Vec::new() };
        let mut points = Vec::new();
        for &face in faces {
            let samples = brep.shell().samples(face, STARTS_IN_FACE).into_iter();
            let mut starts: Vec<_> = samples.map(|point| (distance(point), point)).collect();
            starts.sort_by(|a, b| a.0.total_cmp(&b.0));
            let best = starts.into_iter().take(REFINED_STARTS);
            points.extend(best.map(|start| descend(brep, face, start.1, distance)));
        }
        points
    }
}

/// Walks downhill in a face, by steps that halve when no direction is better. Two of the directions
/// follow the surface's parameters, as the valleys on a cylinder or a cone do.
fn descend(brep: &Brep, face: usize, mut point: Vec3, distance: &dyn Fn(Vec3) -> f64) -> Vec3 {
    let surface = &brep.faces()[face].surface;
    let mut step = brep.face_bounds(face).diagonal() / 4.0;
    let mut least = distance(point);
    for _ in 0..MEASURING_STEPS {
        let along = surface.derivatives(surface.parameters(point))[1];
        let frame = Frame::new(point, surface.normal(point), along);
        let around = (0..8).map(|turn| point + frame.radial(f64::from(turn) * FRAC_PI_4) * step);
        let feet = around.filter_map(|aside| foot_in_face(brep, face, aside));
        match feet.map(|foot| (distance(foot), foot)).min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some(better) if better.0 < least - tolerance::PARAMETER => (least, point) = better,
            _ if step < tolerance::ROUNDING => break,
            _ => step /= 2.0,
        }
    }
    point
}

/// A point of each, as near to each other as any are.
pub fn nearest_points(first: &Measurable, second: &Measurable) -> [Vec3; 2] {
    if let (Measurable::Reference(a), Measurable::Reference(b)) = (first, second) {
        return a.nearest_points(b, a.origin());
    }
    let sides = [first, second].map(Measured::new);
    let mut pairs = Vec::new();
    for own in 0..2 {
        let other = &sides[1 - own];
        let distance = |point| other.nearest(point).distance(point);
        let mut points = sides[own].search_faces(&distance);
        points.extend(sides[own].search_edges(&distance));
        for point in points {
            let mut pair = [other.nearest(point); 2];
            pair[own] = point;
            pairs.push(pair);
        }
    }
    let length = |pair: &[Vec3; 2]| pair[0].distance(pair[1]);
    pairs.into_iter().min_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or_default()
}
