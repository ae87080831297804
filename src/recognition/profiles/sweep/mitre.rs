//! The slanted ends of a straight cut whose face runs into another, as blends do in a corner.

use super::motion::{Span, Sweep};
use crate::brep::Convexity;
use crate::cells::Nature;
use crate::geometry::{EdgeId, FaceId, Vec2, Vec3, tolerance};
use crate::recognition::profiles::limits::STEEPEST_MITRE;

/// A plane across an extrusion.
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

    pub fn coincides(&self, other: &Self, level_tolerance: f64) -> bool {
        (self.level - other.level).abs() <= level_tolerance
            && self.slope.distance(other.slope) < tolerance::FILE_ANGLE
    }

    pub fn level_at(&self, point: Vec2) -> f64 {
        self.level + self.slope.dot(point)
    }
}

/// The two ends of a wall, of which at least one is slanted.
pub struct MitredEnds {
    pub planes: [Mitre; 2],
    /// The span in which the wall has its whole section, between the two.
    pub between: Span,
}

impl MitredEnds {
    pub fn of(sweep: &Sweep, wall: FaceId) -> Option<Self> {
        let brep = &sweep.target.brep;
        let span = sweep.span(wall);
        let margin = sweep.level_tolerance();
        let origin_level = sweep.frame.origin.dot(sweep.frame.z);
        let mut planes = span.map(|level| Mitre { level, slope: Vec2::ZERO });
        let mut between = span;
        // A mitre is a concave edge that slopes away from one end of the span.
        for coedge in brep.faces()[wall].coedges() {
            let other = brep.across(wall.0, coedge).map(FaceId);
            let Some(other) = other.filter(|&other| !sweep.is_wall(other)) else { continue };
            let edge = &brep.shell().edges[coedge.edge];
            let levels = edge.curve.extent(edge.range, sweep.frame.z).map(|z| z - origin_level);
            if let Some(end) = (0..2).find(|&end| (levels[end] - span[end]).abs() <= margin)
                && brep.convexity(coedge.edge) == Convexity::Concave
                && levels[1] - levels[0] > margin
                && let Some(plane) = plane_of(sweep, EdgeId(coedge.edge), other)
            {
                planes[end] = plane;
                between[end] = levels[1 - end];
            }
        }
        let is_slanted = planes.iter().any(|plane| plane.slope.length() > tolerance::CREASE);
        is_slanted.then_some(Self { planes, between })
    }
}

/// The plane in which a wall runs into another face at an edge: that face's, or the edge's own.
fn plane_of(sweep: &Sweep, edge: EdgeId, other: FaceId) -> Option<Mitre> {
    let locus = sweep.target.locus(other, Nature::Additive);
    let points = sweep.edge_points(edge);
    let (point, normal) = if locus.is_plane() {
        (locus.point, locus.direction)
    } else {
        let first = *points.first()?;
        let middle = points[points.len() / 2];
        (first, (middle - first).cross(*points.last()? - first).try_normalize()?)
    };
    let mitre = Mitre::new(sweep.frame.local_point(point), sweep.frame.local_vector(normal));
    let is_flat = points.iter().all(|&on| (on - point).dot(normal).abs() <= sweep.target.nudge);
    (is_flat && mitre.slope.length() < STEEPEST_MITRE).then_some(mitre)
}
