//! Parting a solid where it touches itself, since file formats give each edge exactly two faces.

use std::f64::consts::TAU;
use std::sync::Arc;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::geometry::shell::{Location, Locator};
use crate::geometry::{Coedge, Frame, Shell, Vec3, tolerance};
use crate::ordering::Orderable;

/// How far a face is followed from an edge, as a share of half the edge: far enough for tangent
/// faces to part, and not so far as to leave the face.
const STEP_INTO_FACE: f64 = 1e-3;

/// A void lies wholly in one lump, so points on a few of its faces are enough to tell which.
const VOID_FACES_TESTED: usize = 4;

/// The faces of one connected piece of material.
pub struct Lump {
    pub outer: Vec<usize>,
    pub voids: Vec<Vec<usize>>,
}

/// A face, one of its loops, and a place in that loop.
type Use = [usize; 3];

/// Gives each wedge of material at an edge with four or more faces an edge of its own.
pub fn part_edges(shell: &mut Shell) {
    let mut uses: Vec<Vec<Use>> = vec![Vec::new(); shell.edges.len()];
    for (face, loops) in shell.faces.iter().map(|face| &face.loops).enumerate() {
        for (index, coedges) in loops.iter().enumerate() {
            for (place, coedge) in coedges.iter().enumerate() {
                uses[coedge.edge].push([face, index, place]);
            }
        }
    }
    for (edge, uses) in uses.into_iter().enumerate().filter(|(_, uses)| uses.len() > 2) {
        for wedge in wedges(shell, edge, uses).into_iter().skip(1) {
            for [face, index, place] in wedge {
                shell.faces[face].loops[index][place].edge = shell.edges.len();
            }
            shell.edges.push(shell.edges[edge].clone());
        }
    }
}

/// Pairs the faces round an edge. Turning anticlockwise about the edge's direction, material
/// begins at a face that runs against the edge and ends at the next, which runs with it.
fn wedges(shell: &Shell, edge: usize, uses: Vec<Use>) -> Vec<[Use; 2]> {
    let edge = &shell.edges[edge];
    let [point, slope] = edge.curve.derivatives(edge.range[0].midpoint(edge.range[1]));
    let around = Frame::along(point, slope);
    // Tangent faces leave in one direction, so each is followed a little way.
    let step = STEP_INTO_FACE * point.distance(edge.point(0.0)).max(tolerance::FILE_LENGTH);
    let forward = |[face, index, place]: Use| shell.faces[face].loops[index][place].forward;
    let angle = |at: Use| {
        let face = &shell.faces[at[0]];
        let inwards = face.normal(point).cross(around.z) * if forward(at) { step } else { -step };
        let onto = |point: Vec3| face.surface.point(face.surface.parameters(point));
        let local = around.local_vector(onto(point + inwards) - onto(point));
        local.y.atan2(local.x).rem_euclid(TAU)
    };
    let mut sorted: Vec<(f64, Use)> = uses.into_iter().map(|at| (angle(at), at)).collect();
    sorted.order_by(|a, b| a.0.total_cmp(&b.0));
    let mut left: Vec<Use> = sorted.into_iter().map(|(_, at)| at).collect();
    let mut wedges = Vec::new();
    while let Some(start) =
        (0..left.len()).find(|&i| !forward(left[i]) && forward(left[(i + 1) % left.len()]))
    {
        left.rotate_left(start);
        wedges.push([left.remove(0), left.remove(0)]);
    }
    wedges
}

/// Gives each fan of faces at a vertex a vertex of its own.
pub fn part_vertices(shell: &mut Shell) {
    let end = |coedge: Coedge, last: bool| 2 * coedge.edge + usize::from(coedge.forward == last);
    let mut fans = UnionFind::new(2 * shell.edges.len());
    for coedges in shell.faces.iter().flat_map(|face| &face.loops) {
        for (&before, &after) in coedges.iter().zip(coedges.iter().cycle().skip(1)) {
            fans.union(end(before, true), end(after, false));
        }
    }
    let mut vertices = Vec::new();
    let mut of_fan = FxHashMap::default();
    for (index, vertex) in shell.edges.iter_mut().flat_map(|edge| &mut edge.ends).enumerate() {
        *vertex = *of_fan.entry(fans.find_mut(index)).or_insert_with(|| {
            vertices.push(shell.vertices[*vertex]);
            vertices.len() - 1
        });
    }
    shell.vertices = vertices;
}

/// Sorts the faces of a shell whose edges have been parted into pieces, each with its voids.
pub fn lumps(shell: &Shell) -> Vec<Lump> {
    let mut boundaries = boundaries(shell, |_, _| 0);
    if boundaries.len() == 1 {
        return vec![Lump { outer: boundaries.remove(0), voids: Vec::new() }];
    }
    let volume =
        |faces: &[usize]| faces.iter().map(|&face| shell.face_mass(face).volume).sum::<f64>();
    let measured = boundaries.into_iter().map(|faces| (volume(&faces), faces));
    let (outers, voids): (Vec<_>, Vec<_>) = measured.partition(|(volume, _)| *volume > 0.0);
    let mut lumps: Vec<Lump> =
        outers.iter().map(|outer| Lump { outer: outer.1.clone(), voids: vec![] }).collect();
    let mut locators: Vec<Option<Locator>> = outers.iter().map(|_| None).collect();
    let mut by_size: Vec<usize> = (0..outers.len()).collect();
    by_size.order_by(|&a, &b| outers[a].0.total_cmp(&outers[b].0));
    for (_, void) in voids {
        let points: Vec<Vec3> =
            void.iter().take(VOID_FACES_TESTED).flat_map(|&face| shell.samples(face, 2)).collect();
        let holds = |outer: &usize| {
            let locator = locators[*outer].get_or_insert_with(|| {
                Locator::new(Arc::new(shell.subset(outers[*outer].1.iter().copied())))
            });
            points.iter().any(|&point| locator.locate(point, tolerance::LENGTH) == Location::Inside)
        };
        // What no smaller piece holds, the largest must.
        let Some((&largest, smaller)) = by_size.split_last() else { continue };
        lumps[smaller.iter().copied().find(holds).unwrap_or(largest)].voids.push(void);
    }
    lumps
}

/// The sets of faces that edges connect. An edge joins only those of its faces that are in the
/// same `group`, which is asked with the edge and the face.
pub fn boundaries(shell: &Shell, group: impl Fn(usize, usize) -> usize) -> Vec<Vec<usize>> {
    let mut joined = UnionFind::new(shell.faces.len());
    let mut first_user = FxHashMap::default();
    for (index, face) in shell.faces.iter().enumerate() {
        for coedge in face.coedges() {
            let key = (coedge.edge, group(coedge.edge, index));
            joined.union(index, *first_user.entry(key).or_insert(index));
        }
    }
    let mut boundaries = Vec::new();
    let mut places = FxHashMap::default();
    for face in 0..shell.faces.len() {
        let place = *places.entry(joined.find_mut(face)).or_insert_with(|| {
            boundaries.push(Vec::new());
            boundaries.len() - 1
        });
        boundaries[place].push(face);
    }
    boundaries
}
