//! Moves a vertex to where its edges meet, if they agree on that much better than the file's point does.
//!
//! An edge ends where its vertex is. So a vertex that is a little off makes exact edges too long or too
//! short, and the part would seem to have ledges of that size.

use glam::DMat3;

use crate::exchange::step::reading::limits::{CORNER_DAMPING, CORNER_GAIN, CORNER_STEPS};
use crate::geometry::tolerance::{RECOVERY, SEWING};
use crate::geometry::{Curve, Edge, Shell, Vec3};

/// The point nearest `start` that is nearest to all the curves, and how far the furthest is from it.
fn meeting_point(curves: &[&Curve], start: Vec3) -> (Vec3, f64) {
    let mut point = start;
    for _ in 0..CORNER_STEPS {
        // Least squares on the tangents. The damping holds the point where they all run one way.
        let mut matrix = DMat3::IDENTITY * CORNER_DAMPING;
        let mut pull = Vec3::ZERO;
        for curve in curves {
            let derivatives = curve.derivatives(curve.parameter(point));
            let t = derivatives[1].normalize_or_zero();
            let across = DMat3::IDENTITY - DMat3::from_cols(t * t.x, t * t.y, t * t.z);
            matrix += across;
            pull += across * (derivatives[0] - point);
        }
        point += matrix.inverse() * pull;
    }
    let gaps = curves.iter().map(|curve| curve.point(curve.parameter(point)).distance(point));
    (point, gaps.fold(0.0, f64::max))
}

/// The change of parameter that takes one end of an edge to a point, if that is only a short way.
fn shift_to(edge: &Edge, end: usize, point: Vec3) -> Option<f64> {
    let shift = edge.curve.parameter(point) - edge.range[end];
    let shift = shift - edge.curve.period().map_or(0.0, |turn| (shift / turn).round() * turn);
    let speed = edge.curve.derivatives(edge.range[end])[1].length();
    (shift.abs() * speed < SEWING / 2.0).then_some(shift)
}

/// Says whether any vertex was moved. The tolerances must have been measured, and must be again.
pub fn mend(shell: &mut Shell) -> bool {
    let mut ends_at = vec![Vec::new(); shell.vertices.len()];
    for (index, edge) in shell.edges.iter().enumerate() {
        (0..2).for_each(|end| ends_at[edge.ends[end]].push((index, end)));
    }
    let mut any = false;
    for (vertex, ends) in ends_at.iter().enumerate() {
        let own = shell.vertices[vertex];
        let edges = || ends.iter().map(|&(edge, _)| &shell.edges[edge]);
        let is_short = edges().any(|edge| edge.point(0.0).distance(edge.point(0.5)) < SEWING);
        let loosest = edges().map(|edge| edge.tolerance).fold(0.0, f64::max);
        if own.tolerance < RECOVERY.max(CORNER_GAIN * loosest) || is_short {
            continue;
        }
        let curves = Vec::from_iter(edges().map(|edge| &edge.curve));
        let (point, gap) = meeting_point(&curves, own.point);
        let shifts = ends.iter().map(|&(edge, end)| shift_to(&shell.edges[edge], end, point));
        let is_better = CORNER_GAIN * gap < own.tolerance;
        let Some(shifts) = shifts.collect::<Option<Vec<f64>>>().filter(|_| is_better) else {
            continue;
        };
        shell.vertices[vertex].point = point;
        for (&(edge, end), shift) in ends.iter().zip(shifts) {
            shell.edges[edge].range[end] += shift;
        }
        any = true;
    }
    any
}
