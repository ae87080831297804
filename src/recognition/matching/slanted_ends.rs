//! Ends that a class lets slant: each lies on a plane at which the feature's real faces stop.

use super::candidate::FaceMatch;
use super::limits::{GLANCING, MOST_END_PLANES};
use super::orient::Orientation;
use super::patterns::{MatchRole, Pattern};
use super::solve;
use super::surroundings::Surroundings;
use crate::feature::{Goal, Pose, Want};
use crate::geometry::{FaceId, Vec3};
use crate::ordering::Orderable;
use crate::recognition::target::Target;

/// The direction of the edge between the open faces, towards an end.
fn edge_towards(pattern: &Pattern, end: usize, pose: &Pose) -> Option<Vec3> {
    let normal = |face: usize| pattern.locus(face, pose).direction;
    let mut open = pattern.with_role(MatchRole::Open).map(normal);
    let edge = open.next()?.cross(open.next()?).try_normalize()?;
    Some(edge * edge.dot(normal(end)).signum())
}

/// The normals of the planes next to the matched faces that end them in a direction. With none,
/// the end is square.
fn end_planes(around: &Surroundings, matched: &FaceMatch, way: Vec3) -> Vec<Vec3> {
    let target = around.target;
    let mut normals: Vec<Vec3> = Vec::new();
    for face in matched.faces() {
        for other in target.neighbours(face) {
            let plane = target.locus(other, matched.pattern.nature);
            let crossing = plane.direction.dot(way);
            let normal = plane.direction * crossing.signum();
            if plane.is_plane()
                && crossing.abs() > GLANCING
                && target.extent(face, normal)[1] <= plane.point.dot(normal) + target.nudge
                && normals.iter().all(|known| known.distance(normal) > around.slack())
            {
                normals.push(normal);
            }
        }
    }
    // The squarest first, so that the order of faces decides nothing.
    normals.order_by(|a, b| b.dot(way).total_cmp(&a.dot(way)));
    normals.truncate(MOST_END_PLANES);
    if normals.is_empty() { vec![way] } else { normals }
}

/// An orientation with each choice of planes for its slanted ends.
pub fn with_slanted_ends(
    around: &Surroundings,
    matched: &FaceMatch,
    orientation: Orientation,
) -> Vec<Orientation> {
    let pattern = &*matched.pattern;
    let mut choices: Vec<Vec<Goal>> = vec![Vec::new()];
    for end in pattern.present().filter(|&face| pattern.is_slanted_end(face)) {
        let Some(way) = edge_towards(pattern, end, &orientation.pose) else { return Vec::new() };
        let planes = end_planes(around, matched, way);
        let mut longer = Vec::new();
        for goals in &choices {
            for &normal in &planes {
                longer.push([&goals[..], &[(end, Want::Along(normal))]].concat());
            }
        }
        choices = longer;
    }
    if choices[0].is_empty() {
        return vec![orientation];
    }
    let slanted = |goals: Vec<Goal>| {
        let pose = solve::for_tilt(pattern, &goals).solve(&orientation.pose, around.slack())?;
        Some(Orientation { pose, ..orientation.clone() })
    };
    choices.into_iter().filter_map(slanted).collect()
}

/// The offset along a direction at which a face that is cut off at a slant starts to end.
pub fn start_of_slant(target: &Target, face: FaceId, direction: Vec3) -> f64 {
    let shell = target.brep.shell();
    let [low, high] = target.extent(face, direction);
    let edges = shell.faces[face].coedges().map(|coedge| &shell.edges[coedge.edge]);
    let starts = edges.map(|edge| edge.curve.extent(edge.range, direction)[0]);
    starts.filter(|&start| start > low.midpoint(high)).fold(high, f64::min)
}
