//! Making each side of a closed mesh belong to exactly two triangles, as slicers demand.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;

use crate::geometry::Frame;
use crate::geometry::shell::{Mesh, Triangle};
use crate::interrupt::{self, Interrupted};

pub fn remove(mesh: &mut Mesh) -> Result<(), Interrupted> {
    interrupt::check()?;
    cancel_fins(mesh);
    loop {
        interrupt::check()?;
        if !part_sides(mesh) {
            return Ok(());
        }
    }
}

/// Drops triangles with a repeated corner, and pairs that lie back to back, as they do where the
/// chords of two tangent edges meet.
fn cancel_fins(mesh: &mut Mesh) {
    let mut unmatched: FxHashMap<[u32; 3], usize> = FxHashMap::default();
    let mut kept = vec![true; mesh.triangles.len()];
    for (index, triangle) in mesh.triangles.iter().enumerate() {
        let [a, b, c] = triangle.corners;
        let [a, b, c] = [a, b, c].min([b, c, a]).min([c, a, b]);
        if a == b || b == c {
            kept[index] = false;
        } else if let Some(back) = unmatched.remove(&[a, c, b]) {
            kept[index] = false;
            kept[back] = false;
        } else {
            unmatched.insert([a, b, c], index);
        }
    }
    let mut kept = kept.into_iter();
    mesh.triangles.retain(|_| kept.next().unwrap_or(true));
}

/// Where four or more triangles share a side, divides that of one wedge of material with a new
/// point. Says whether it did so anywhere.
fn part_sides(mesh: &mut Mesh) -> bool {
    let mut sides: Vec<([u32; 2], usize, usize)> = Vec::with_capacity(3 * mesh.triangles.len());
    for (index, Triangle { corners, .. }) in mesh.triangles.iter().enumerate() {
        sides.extend((0..3).map(|side| {
            let from = corners[side];
            let to = corners[(side + 1) % 3];
            ([from.min(to), from.max(to)], index, side)
        }));
    }
    sides.sort_unstable();
    let mut divided = vec![false; mesh.triangles.len()];
    for users in sides.chunk_by(|a, b| a.0 == b.0).filter(|users| users.len() > 2) {
        if users.iter().any(|user| divided[user.1]) {
            continue;
        }
        let [from, to] = users[0].0.map(|corner| mesh.points[corner as usize]);
        let around = Frame::along(from, to - from);
        let angle = |&(_, index, side): &(_, usize, usize)| {
            around
                .local_point(mesh.corners(&mesh.triangles[index])[(side + 2) % 3])
                .truncate()
                .to_angle()
        };
        let (with, against): (Vec<_>, Vec<_>) = users
            .iter()
            .partition(|&&(ends, index, side)| mesh.triangles[index].corners[side] == ends[0]);
        let Some(first) = against.first() else { continue };
        let opening = |user: &&_| (angle(user) - angle(first)).rem_euclid(TAU);
        let Some(second) = with.iter().min_by(|a, b| opening(a).total_cmp(&opening(b))) else {
            continue;
        };
        // Each wedge is divided at another place, for formats that know points only by position.
        mesh.points.push(from.lerp(to, 1.83 / users.len() as f64));
        for &(_, index, side) in [first, second] {
            let mut half = mesh.triangles[index];
            half.corners[side] = mesh.points.len() as u32 - 1;
            mesh.triangles[index].corners[(side + 1) % 3] = half.corners[side];
            mesh.triangles.push(half);
            divided[index] = true;
        }
    }
    divided.contains(&true)
}
