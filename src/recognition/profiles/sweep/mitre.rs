//! The slanted ends of a straight cut whose face runs into another, as blends do in a corner.

use crate::brep::Convexity;
use crate::geometry::{Vec2, Vec3, tolerance};
use crate::recognition::profiles::sweep::motion::{Span, Sweep};
use crate::recognition::profiles::sweep::workpiece::Site;

/// The steepest end, as a slope: about 87 degrees.
const STEEPEST: f64 = 19.0;

/// A plane across a sweep.
#[derive(Clone, Copy)]
pub struct Mitre {
    /// Its level at the section's origin.
    pub level: f64,
    pub slope: Vec2,
}

impl Mitre {
    /// The plane with a point and a normal, both in the sweep's frame.
    pub fn new(point: Vec3, normal: Vec3) -> Self {
        Self { level: point.dot(normal) / normal.z, slope: -normal.truncate() / normal.z }
    }

    pub fn is(&self, other: &Self, slack: f64) -> bool {
        (self.level - other.level).abs() <= slack
            && self.slope.distance(other.slope) < tolerance::FILE_ANGLE
    }

    pub fn at(&self, point: Vec2) -> f64 {
        self.level + self.slope.dot(point)
    }
}

impl Site {
    /// The plane in which a wall runs into another face at an edge: that face's, or the edge's own.
    fn mitre(&self, sweep: &Sweep, edge: usize, other: usize) -> Option<Mitre> {
        let (frame, locus, points) = (sweep.frame, self.locus(other), sweep.points(edge));
        let (first, last) = (*points.first()?, *points.last()?);
        let (point, normal) = if locus.is_plane() {
            (locus.point, locus.direction)
        } else {
            (first, (points[points.len() / 2] - first).cross(last - first).try_normalize()?)
        };
        let mitre = Mitre::new(frame.local_point(point), frame.local_vector(normal));
        let flat = points.iter().all(|&on| (on - point).dot(normal).abs() <= self.solid.nudge);
        (flat && mitre.slope.length() < STEEPEST).then_some(mitre)
    }

    /// The ends of a wall of which at least one is a mitre, and the span that is clear of both.
    pub fn mitres(&self, sweep: &Sweep, face: usize) -> Option<([Mitre; 2], Span)> {
        let (brep, span) = (&self.solid.brep, sweep.span(face));
        let (mut ends, mut core) = (span.map(|level| Mitre { level, slope: Vec2::ZERO }), span);
        for coedge in brep.faces()[face].coedges() {
            let Some(other) =
                brep.across(face, coedge).filter(|&other| sweep.wall(other).is_none())
            else {
                continue;
            };
            let edge = &brep.shell().edges[coedge.edge];
            let base = sweep.frame.origin.dot(sweep.frame.z);
            let levels = edge.curve.extent(edge.range, sweep.frame.z).map(|level| level - base);
            let end = (0..2).find(|&end| (levels[end] - span[end]).abs() <= sweep.slack());
            let runs_in = brep.convexity(coedge.edge) == Convexity::Concave;
            if let Some(end) = end.filter(|_| runs_in && levels[1] - levels[0] > sweep.slack())
                && let Some(mitre) = self.mitre(sweep, coedge.edge, other)
            {
                (ends[end], core[end]) = (mitre, levels[1 - end]);
            }
        }
        let slanted = ends.iter().any(|end| end.slope.length() > tolerance::CREASE);
        slanted.then_some((ends, core))
    }
}
