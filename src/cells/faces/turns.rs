//! Choosing the way on at a vertex where a face touches itself.

use std::f64::consts::TAU;

use crate::cells::limits::ON_AXIS;
use crate::geometry::intersect::DistanceField;
use crate::geometry::{Coedge, Shell, Surface};

/// Which of the coedges that leave the end of `arriving` keeps the same face on its left.
///
/// Edges do not cross, so their order round a small circle is their order at the vertex. That holds
/// for tangent edges too, and needs no tolerance.
pub fn leftmost(
    shell: &Shell,
    field: &DistanceField,
    arriving: Coedge,
    choices: &[Coedge],
) -> usize {
    let back = Coedge { forward: !arriving.forward, ..arriving };
    let centre = shell.vertices[back.ends(&shell.edges)[0]].point;
    let offset = |coedge: Coedge, share: f64| {
        let [from, to] = coedge.range(&shell.edges);
        shell.edges[coedge.edge].curve.point(from + (to - from) * share) - centre
    };
    let all = || choices.iter().copied().chain([back]);
    // The circle is small against every edge, and against the curvature of the surface.
    let radius = all().map(|coedge| offset(coedge, 0.12).length()).fold(f64::INFINITY, f64::min);
    let radius = radius.min(0.3 * field.radius(centre).max(radius * 0.1));
    // From the vertex to where a coedge crosses the circle.
    let way = |coedge: Coedge| {
        let share = (0..6)
            .fold(0.12, |share: f64, _| (share * radius / offset(coedge, share).length()).min(0.5));
        offset(coedge, share)
    };
    let normal = match field.surface {
        // At a point on the axis the surface has no normal, and is seen along the axis.
        Surface::Cone { frame, .. } | Surface::Torus { frame, .. }
            if (centre - frame.origin).cross(frame.z).length() < ON_AXIS * radius =>
        {
            frame.z * field.at(centre + way(back)).1.dot(frame.z).signum()
        }
        _ => field.at(centre).1,
    };
    let x = way(back).reject_from_normalized(normal);
    let clockwise = |coedge: Coedge| match way(coedge) {
        _ if coedge == back => TAU,
        way => way.dot(x.cross(normal)).atan2(way.dot(x)).rem_euclid(TAU),
    };
    let angles = choices.iter().map(|&coedge| clockwise(coedge)).enumerate();
    angles.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0)
}
