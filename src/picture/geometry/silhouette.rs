//! The lines along which curved faces turn away from the eye.

use rustc_hash::FxHashMap;

use super::projection::Projection;
use crate::geometry::{Vec3, tolerance};
use crate::picture::chains::chains;
use crate::picture::scene::{Facet, SceneFace};

/// The silhouettes of a face, found from its exact normals. They stand off the mesh by a little
/// more than its `chord` error, on the side to which the face bulges, so that it cannot hide them.
pub(super) fn silhouettes(
    patch: &SceneFace,
    projection: &Projection,
    chord: f64,
) -> Vec<Vec<Vec3>> {
    let mut segments = Vec::new();
    let mut places = FxHashMap::default();
    for Facet { points, normals } in patch.facets.iter().filter(|_| patch.curved) {
        // A cylinder that is seen along its axis has none.
        let facing =
            [0, 1, 2].map(|i| normals[i].dot(projection.to_eye(points[i])) - tolerance::FILE_ANGLE);
        let crossed = |rising: bool| {
            (0..3).find(|&i| (facing[i] < 0.0) == rising && (facing[(i + 1) % 3] < 0.0) != rising)
        };
        let (Some(entry), Some(exit)) = (crossed(true), crossed(false)) else { continue };
        let across = (points[1] - points[0]).cross(points[2] - points[0]);
        let slope = |i: usize| across.cross(points[(i + 2) % 3] - points[(i + 1) % 3]) * facing[i];
        let bulge = (slope(0) + slope(1) + slope(2)).dot(projection.to_eye(points[0])).signum();
        let mut crossing = |i: usize| {
            let j = (i + 1) % 3;
            let share = facing[i] / (facing[i] - facing[j]);
            let lift = normals[i].lerp(normals[j], share) * (bulge * 1.5 * chord);
            // The triangles on both sides of a mesh edge know it by its ends.
            let [a, b] = [i, j].map(|end| points[end].to_array().map(f64::to_bits));
            // At a cone's tip an edge has no length, and each flank needs an end of its own.
            let normal = normals[i].to_array().map(f64::to_bits);
            let key = if a == b { [a, normal] } else { [a.min(b), a.max(b)] };
            places.entry(key).or_insert((points[i].lerp(points[j], share), lift));
            key
        };
        let ends = [crossing(entry), crossing(exit)];
        // A triangle of no area has no bulge. It is lifted as the one beside it was, which came earlier.
        let is_tip = |edge: usize| points[edge] == points[(edge + 1) % 3];
        if let Some(tip) = [entry, exit].into_iter().position(is_tip) {
            let lift = places[&ends[1 - tip]].1;
            places.entry(ends[tip]).and_modify(|place| place.1 = lift);
        }
        segments.push((ends[0], ends[1]));
    }
    let placed = |chain: Vec<_>| chain.iter().map(|key| places[key].0 + places[key].1).collect();
    chains(segments).into_iter().map(placed).collect()
}
