//! Closing the cracks that vague edges leave.
//!
//! The edges of an imported face may cross each other within their tolerance, and then no
//! triangulation follows them all. What the triangles' outline lacks is always a set of closed
//! loops, and filling those makes the outline exactly the face's chords.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Triangle;
use super::flat_face::{FlatFace, INNER};

pub(super) fn seal(flat_face: &FlatFace, triangles: &mut Vec<Triangle>) {
    let mut lacking = lacking(flat_face, triangles);
    if lacking.is_empty() {
        return;
    }
    let mut normals = FxHashMap::default();
    normals.extend(
        flat_face
            .sides
            .iter()
            .flat_map(|s| s.ends)
            .map(|end| (end.point, flat_face.grid.normal(end.home))),
    );
    normals.extend(triangles.iter().flat_map(|t| t.corners.into_iter().zip(t.normals)));
    let point = |id: u32| {
        id.checked_sub(INNER)
            .map_or_else(|| flat_face.points[id as usize], |i| flat_face.inner[i as usize])
    };
    let mut fill = |mut crack: Vec<u32>| {
        while crack.len() >= 3 {
            let ear = |i: usize| [i + crack.len() - 1, i, i + 1].map(|i| crack[i % crack.len()]);
            let width = |&i: &usize| point(ear(i)[0]).distance_squared(point(ear(i)[2]));
            let tip =
                (0..crack.len().min(256)).min_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
            let corners = ear(tip);
            let normals = corners.map(|id| normals.get(&id).copied().unwrap_or_default());
            triangles.push(Triangle { corners, normals, face: flat_face.grid.face });
            crack.remove(tip);
        }
    };
    while let Some(&start) = lacking.keys().next() {
        let mut path = vec![start];
        while let Some(next) = path.last().and_then(|from| lacking.get_mut(from)?.pop()) {
            if let Some(again) = path.iter().position(|&id| id == next) {
                fill(path.split_off(again));
            }
            path.push(next);
        }
        lacking.remove(&start);
    }
}

/// For each point, the points to which a side is missing.
fn lacking(flat_face: &FlatFace, triangles: &[Triangle]) -> BTreeMap<u32, Vec<u32>> {
    let mut balance =
        FxHashMap::<_, i32>::with_capacity_and_hasher(3 * triangles.len(), Default::default());
    let chords = flat_face.sides.iter().map(|side| (side.ends[0].point, side.ends[1].point));
    let sides =
        triangles.iter().flat_map(|&Triangle { corners: [a, b, c], .. }| [(b, a), (c, b), (a, c)]);
    for (from, to) in chords.chain(sides).filter(|(from, to)| from != to) {
        *balance.entry((from.min(to), from.max(to))).or_default() += if from < to { 1 } else { -1 };
    }
    let mut lacking = BTreeMap::<_, Vec<_>>::new();
    for ((low, high), count) in balance.into_iter().filter(|(_, count)| *count != 0) {
        let (from, to) = if count > 0 { (low, high) } else { (high, low) };
        lacking.entry(from).or_default().extend((0..count.abs()).map(|_| to));
    }
    lacking
}
