//! Gathering the sides of cell faces into cells.
//!
//! Sides that look into one wedge belong to one closed shell. Such a shell is either the outer
//! boundary of a cell, or the boundary of a void: something that floats inside the cell. A hollow
//! ball has four shells: its outer face as a void of the outside and as the material's outer
//! boundary, and its inner face as a void of the material and as the hollow's outer boundary.

use std::cell::OnceCell;
use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use super::complex::{Cell, CellFace, Complex, oriented};
use super::error::CellError;
use super::faces::CellFaces;
use super::limits::{FACES_IN_BATCH, LARGEST_AREA, ODD_PARAMETERS, ODD_SHARE_OF_EDGE};
use super::stopping::until_stopped;
use crate::geometry::tolerance::LENGTH;
use crate::geometry::{Bounds, Bvh, Location, Locator, Shell, Vec3};
use crate::parallel::in_batches;

#[derive(Default)]
struct CellShell {
    /// The front of face `f` is side `2f`, its back `2f + 1`.
    sides: Vec<usize>,
    label: u32,
    /// The group of faces, joined by edges, to which it belongs.
    cluster: usize,
    bounds: Bounds,
    /// Negative for a void.
    volume: f64,
    /// Whether it goes round the outside of its cluster.
    is_void: bool,
    cell: usize,
    locator: OnceCell<Locator>,
}

/// A face's normal points into the cell at its front, so it counts against that cell's volume.
fn sign_of_side(side: usize) -> f64 {
    if side.is_multiple_of(2) { -1.0 } else { 1.0 }
}

/// A point of a face that is at no vertex.
fn point_of(shell: &Shell, face: usize) -> Vec3 {
    let face = &shell.faces[face];
    match face.coedges().next() {
        Some(coedge) => shell.edges[coedge.edge].point(ODD_SHARE_OF_EDGE),
        None => face.surface.point(ODD_PARAMETERS),
    }
}

/// The cells that some faces bound, with all the flaws that were met on the way.
pub fn gather_cells(mut faces: CellFaces, outside: u32) -> (Complex, Vec<CellError>) {
    let (mut shells, areas) = closed_shells(&mut faces);
    // Every step gives up when work is stopped, so what they left must not be taken for a result.
    if let Err(stopped) = crate::interrupt::check() {
        shells.clear();
        faces = CellFaces { flaws: vec![stopped.into()], ..CellFaces::default() };
    }
    let CellFaces { shell: all, labels, mut flaws, .. } = faces;
    let empty =
        |label: u32| Cell { label, bounds: Bounds::EMPTY, clipped: false, faces: Vec::new() };
    let open = |shell: &CellShell| CellError::OpenCell { at: point_of(&all, shell.sides[0] / 2) };

    // Each outer boundary makes a cell.
    let mut cells = vec![empty(outside)];
    for shell in &mut shells {
        if !has_right_sign(shell, &all, &areas) {
            flaws.push(open(shell));
        }
        if !shell.is_void {
            shell.cell = cells.len();
            cells.push(empty(shell.label));
        }
    }

    // Each void joins the cell round it.
    let boxes = shells.iter().map(|shell| if shell.is_void { Bounds::EMPTY } else { shell.bounds });
    let boxes = Bvh::new(boxes);
    for void in until_stopped(0..shells.len()) {
        if !shells[void].is_void {
            continue;
        }
        shells[void].cell = match enclosing(&shells, &boxes, &all, &shells[void], outside) {
            Some(outer) => shells[outer].cell,
            None if shells[void].label == outside => 0,
            None => {
                flaws.push(open(&shells[void]));
                cells.push(empty(shells[void].label));
                cells.len() - 1
            }
        };
    }

    flaws.extend(crate::interrupt::check().err().map(CellError::from));

    let mut volumes = vec![0.0; cells.len()];
    volumes[0] = f64::INFINITY;
    let mut cell_of_side = vec![0; 2 * labels.len()];
    for shell in &shells {
        shell.sides.iter().for_each(|&side| cell_of_side[side] = shell.cell);
        cells[shell.cell].bounds = cells[shell.cell].bounds.union(shell.bounds);
        volumes[shell.cell] += shell.volume;
    }
    let mut faces = Vec::with_capacity(labels.len());
    for (index, labels) in labels.into_iter().enumerate() {
        let front = cell_of_side[2 * index];
        let back = cell_of_side[2 * index + 1];
        for cell in [front, back] {
            cells[cell].faces.push(index);
            cells[cell].clipped |= labels.clips;
        }
        faces.push(CellFace { front, back, owners: labels.owners });
    }
    (Complex { shell: all, faces, cells, areas, volumes }, flaws)
}

/// The closed shells, and the area of each face.
fn closed_shells(faces: &mut CellFaces) -> (Vec<CellShell>, Vec<f64>) {
    let all = &faces.shell;
    let count = faces.labels.len();
    let mut sides = UnionFind::<usize>::new(2 * count);
    let mut clusters = UnionFind::<usize>::new(count);
    for &[a, b] in &faces.wedges {
        sides.union(a, b);
        clusters.union(a / 2, b / 2);
    }
    let mut shells = Vec::<CellShell>::new();
    let mut shell_of_side = vec![None; 2 * count];
    let mut areas = Vec::with_capacity(count);
    // All the faces of a cluster are measured from one point near it, which keeps rounding small.
    let mut origins = vec![None; count];
    let clusters = clusters.into_labeling();
    for (index, &cluster) in until_stopped(clusters.iter().enumerate()) {
        origins[cluster].get_or_insert_with(|| all.face_bounds(index).centre());
    }
    let measure = |index: usize| {
        let origin = origins[clusters[index]].unwrap_or_default();
        (all.face_bounds(index), all.faces[index].mass_about(&all.edges, origin))
    };
    let measures =
        in_batches(count, FACES_IN_BATCH, &|batch| until_stopped(batch).map(measure).collect());
    for (index, (face, (bounds, mass))) in until_stopped(all.faces.iter().zip(measures).enumerate())
    {
        let cluster = clusters[index];
        // A sliver's area may be negative by as much as its edges may stray.
        let size = bounds.diagonal();
        let starts = face.coedges().map(|coedge| all.vertices[all.edges[coedge.edge].ends[0]]);
        let doubt: f64 = starts.map(|vertex| vertex.tolerance * size).sum();
        if !(-doubt..=LARGEST_AREA * size * size + doubt).contains(&mass.area) {
            faces.flaws.push(CellError::OpenFace { at: point_of(all, index) });
        }
        areas.push(mass.area.max(0.0));
        for side in [2 * index, 2 * index + 1] {
            let number = *shell_of_side[sides.find_mut(side)].get_or_insert_with(|| {
                let label = faces.labels[index].labels[side % 2];
                shells.push(CellShell { label, cluster, ..CellShell::default() });
                shells.len() - 1
            });
            let shell = &mut shells[number];
            shell.sides.push(side);
            shell.bounds = shell.bounds.union(bounds);
            shell.volume += sign_of_side(side) * mass.volume;
        }
    }
    // Just one of a cluster's shells goes round its outside: the one with the least volume.
    let mut voids: Vec<Option<usize>> = vec![None; count];
    for (index, shell) in shells.iter().enumerate() {
        if voids[shell.cluster].is_none_or(|least| shell.volume < shells[least].volume) {
            voids[shell.cluster] = Some(index);
        }
    }
    for void in voids.into_iter().flatten() {
        shells[void].is_void = true;
    }
    (shells, areas)
}

/// Whether a shell's volume has the right sign. A sloppy one is first measured again from its own
/// middle, where the cracks between its faces count least.
fn has_right_sign(shell: &mut CellShell, all: &Shell, areas: &[f64]) -> bool {
    let coedges = shell.sides.iter().flat_map(|side| all.faces[side / 2].coedges());
    let starts = coedges.map(|coedge| all.vertices[all.edges[coedge.edge].ends[0]]);
    let loosest = starts.map(|vertex| vertex.tolerance).fold(LENGTH, f64::max);
    if loosest > 10.0 * LENGTH && !shell.is_void {
        let share = |&side: &usize| {
            let mass = all.faces[side / 2].mass_about(&all.edges, shell.bounds.centre());
            mass.volume * sign_of_side(side)
        };
        shell.volume = shell.sides.iter().map(share).sum();
    }
    let area: f64 = shell.sides.iter().map(|side| areas[side / 2]).sum();
    let doubt = loosest * (area + shell.bounds.diagonal().powi(2));
    (if shell.is_void { -shell.volume } else { shell.volume }) >= -doubt
}

/// The smallest shell round a void that has its label; none if the void floats in the outside.
fn enclosing(
    shells: &[CellShell],
    boxes: &Bvh,
    all: &Shell,
    void: &CellShell,
    outside: u32,
) -> Option<usize> {
    let point = point_of(all, void.sides[0] / 2);
    let could_hold = |&index: &usize| {
        let shell = &shells[index];
        shell.label == void.label && shell.cluster != void.cluster && shell.volume > -void.volume
    };
    let mut choices: Vec<usize> = boxes.near(&Bounds::of([point])).filter(could_hold).collect();
    choices.sort_by(|&a, &b| shells[a].volume.total_cmp(&shells[b].volume));
    // A void that cannot be in the outside must be in the last choice, which needs no test.
    let certain = choices.last().copied().filter(|_| void.label != outside);
    choices.into_iter().find(|&index| {
        let shell = &shells[index];
        let faces = shell.sides.iter().map(|side| (side / 2, side % 2 == 0));
        let locator = || shell.locator.get_or_init(|| Locator::new(Arc::new(oriented(all, faces))));
        Some(index) == certain || locator().side(point) == Location::Inside
    })
}
