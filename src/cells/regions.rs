//! Gathering the sides of cell faces into cells.
//!
//! Sides that look into one wedge belong to one closed skin. A skin is either the outer limit of
//! a cell, or it is wrapped round something that floats inside a cell.

use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use super::complex::{Cell, CellFace, Complex, oriented};
use super::faces::CellFaces;
use super::partition::CellError;
use super::stopping::until_stopped;
use crate::geometry::tolerance::LENGTH;
use crate::geometry::{Bounds, Bvh, Location, Locator, Shell, Vec2, Vec3};

#[derive(Default)]
struct CellShell {
    sides: Vec<usize>,
    label: u32,
    /// The group of faces, joined by edges, to which it belongs.
    cluster: usize,
    bounds: Bounds,
    /// Negative if it is wrapped round its cluster.
    volume: f64,
    wraps: bool,
    cell: usize,
    locator: std::cell::OnceCell<Locator>,
}

/// A point of a face that is at no vertex.
fn point_of(shell: &Shell, face: usize) -> Vec3 {
    let face = &shell.faces[face];
    let on_edge = face.coedges().next().map(|coedge| shell.edges[coedge.edge].point(0.381_966));
    on_edge.unwrap_or_else(|| face.surface.point(Vec2::new(0.731, 0.419)))
}

/// The skins, and the area of each face.
fn skins(draft: &mut CellFaces) -> (Vec<CellShell>, Vec<f64>) {
    let (shell, count) = (&draft.shell, draft.face_labels.len());
    let (mut sides, mut clusters) =
        (UnionFind::<usize>::new(2 * count), UnionFind::<usize>::new(count));
    for &[a, b] in &draft.wedges {
        sides.union(a, b);
        clusters.union(a / 2, b / 2);
    }
    let (mut skins, mut numbers) = (Vec::<CellShell>::new(), vec![usize::MAX; 2 * count]);
    let mut areas = Vec::with_capacity(count);
    let mut origins = vec![None; count];
    for (index, face) in until_stopped(shell.faces.iter().enumerate()) {
        let (cluster, bounds) = (clusters.find_mut(index), shell.face_bounds(index));
        let mass = face.mass_about(&shell.edges, *origins[cluster].get_or_insert(bounds.centre()));
        let size = bounds.diagonal();
        let stray: f64 = face
            .coedges()
            .map(|c| shell.vertices[shell.edges[c.edge].ends[0]].tolerance * size)
            .sum();
        if !(-stray..=1e3 * size * size + stray).contains(&mass.area) {
            draft.flaws.push(CellError::OpenFace { at: point_of(shell, index) });
        }
        areas.push(mass.area.max(0.0));
        for (side, sign) in [(2 * index, -1.0), (2 * index + 1, 1.0)] {
            let number = &mut numbers[sides.find_mut(side)];
            if *number == usize::MAX {
                *number = skins.len();
                skins.push(CellShell {
                    label: draft.face_labels[index].labels[side % 2],
                    cluster,
                    ..CellShell::default()
                });
            }
            let skin = &mut skins[*number];
            skin.sides.push(side);
            (skin.bounds, skin.volume) =
                (skin.bounds.union(bounds), skin.volume + sign * mass.volume);
        }
    }
    let mut wrappers = vec![usize::MAX; count];
    for (index, skin) in skins.iter().enumerate() {
        let best = &mut wrappers[skin.cluster];
        if skins.get(*best).is_none_or(|best| skin.volume < best.volume) {
            *best = index;
        }
    }
    wrappers
        .into_iter()
        .filter(|&index| index != usize::MAX)
        .for_each(|index| skins[index].wraps = true);
    (skins, areas)
}

/// Measures a small skin again from its own middle, where cracks between sloppy faces count least,
/// and says whether its volume has the right sign.
fn is_sound(skin: &mut CellShell, shell: &Shell, areas: &[f64]) -> bool {
    let edges = skin.sides.iter().flat_map(|side| shell.faces[side / 2].coedges());
    let slop =
        edges.map(|c| shell.vertices[shell.edges[c.edge].ends[0]].tolerance).fold(LENGTH, f64::max);
    if slop > 10.0 * LENGTH && !skin.wraps {
        let share = |&side: &usize| {
            shell.faces[side / 2].mass_about(&shell.edges, skin.bounds.centre()).volume
                * if side % 2 == 0 { -1.0 } else { 1.0 }
        };
        skin.volume = skin.sides.iter().map(share).sum();
    }
    let doubt = slop
        * (skin.sides.iter().map(|side| areas[side / 2]).sum::<f64>()
            + skin.bounds.diagonal().powi(2));
    (if skin.wraps { -skin.volume } else { skin.volume }) >= -doubt
}

/// The smallest skin round a wrapping one that has its label; none if it floats in the outside.
fn host(
    skins: &[CellShell],
    index: &Bvh,
    shell: &Shell,
    guest: &CellShell,
    outside: u32,
) -> Option<usize> {
    let point = point_of(shell, guest.sides[0] / 2);
    let fits = |skin: &CellShell| {
        skin.label == guest.label && skin.cluster != guest.cluster && skin.volume > -guest.volume
    };
    let mut hosts: Vec<usize> =
        index.near(&Bounds::of([point])).filter(|&i| fits(&skins[i])).collect();
    hosts.sort_by(|&a, &b| skins[a].volume.total_cmp(&skins[b].volume));
    let last = hosts.last().copied().filter(|_| guest.label != outside);
    hosts.into_iter().find(|&i| {
        let sides = skins[i].sides.iter().map(|side| (side / 2, side % 2 == 0));
        let locator =
            || skins[i].locator.get_or_init(|| Locator::new(Arc::new(oriented(shell, sides))));
        Some(i) == last || locator().side(point) == Location::Inside
    })
}

pub fn complex(mut draft: CellFaces, outside: u32) -> (Complex, Vec<CellError>) {
    let (mut skins, areas) = skins(&mut draft);
    // Every step gives up when work is stopped, so what they left must not be taken for a result.
    if let Err(stopped) = crate::interrupt::check() {
        skins.clear();
        draft = CellFaces { flaws: vec![stopped.into()], ..CellFaces::default() };
    }
    let CellFaces { shell, face_labels, mut flaws, .. } = draft;
    let empty =
        |label: u32| Cell { label, bounds: Bounds::EMPTY, clipped: false, faces: Vec::new() };
    let (mut cells, mut volumes) = (vec![empty(outside)], vec![f64::INFINITY]);
    for skin in &mut skins {
        if !is_sound(skin, &shell, &areas) {
            flaws.push(CellError::OpenCell { at: point_of(&shell, skin.sides[0] / 2) });
        }
        if !skin.wraps {
            skin.cell = cells.len();
            cells.push(empty(skin.label));
            volumes.push(0.0);
        }
    }
    let index =
        Bvh::new(skins.iter().map(|skin| if skin.wraps { Bounds::EMPTY } else { skin.bounds }));
    for guest in 0..skins.len() {
        if !skins[guest].wraps {
            continue;
        }
        skins[guest].cell = match host(&skins, &index, &shell, &skins[guest], outside) {
            Some(host) => skins[host].cell,
            None if skins[guest].label == outside => 0,
            None => {
                flaws.push(CellError::OpenCell { at: point_of(&shell, skins[guest].sides[0] / 2) });
                cells.push(empty(skins[guest].label));
                volumes.push(0.0);
                cells.len() - 1
            }
        };
    }
    let mut homes = vec![0; 2 * face_labels.len()];
    for skin in &skins {
        skin.sides.iter().for_each(|&side| homes[side] = skin.cell);
        cells[skin.cell].bounds = cells[skin.cell].bounds.union(skin.bounds);
        volumes[skin.cell] += skin.volume;
    }
    let mut faces = Vec::with_capacity(face_labels.len());
    for (index, patch) in face_labels.into_iter().enumerate() {
        let [front, back] = [homes[2 * index], homes[2 * index + 1]];
        for cell in [front, back] {
            cells[cell].faces.push(index);
            cells[cell].clipped |= patch.clips;
        }
        faces.push(CellFace { front, back, owners: patch.owners });
    }
    (Complex { shell, faces, cells, areas, volumes }, flaws)
}
