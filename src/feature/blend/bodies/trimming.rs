//! Cuts a blend's body back to what the blend may take.
//!
//! The body is divided by the model, and only what lies in the wedge counts. That ends a round at
//! the face that it runs out through. But a round must not tunnel under a boss that stands on its
//! face, nor a fillet hang in the air beside a plate:
//!
//! ```text
//!   boss |`.                 The fillet's flank is *covered* beyond the plate's side: the air that
//!        |  `-.:__           it fills lies on both sides of it. So that side is extended (:) as a
//!   -----+-----:...`         fence, and the cell beyond the fence is dropped.
//!   plate      |
//! ```

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sewing::{BlendBody, FaceKind, FaceOrigin};
use crate::cells::{Body, Complex, Scope, Shape, partition};
use crate::feature::blend::error::Obstacle;
use crate::feature::blend::stock::{Stock, same_surface};
use crate::geometry::{Bounds, Surface, Vec3, tolerance};

/// The bits of a cell's label. The rest of it numbers the sides of the fences that the cell is on.
const IN_BODY: u32 = 1;
const IN_WEDGE: u32 = 2;
const TAKEN: u32 = IN_BODY | IN_WEDGE;

/// The cells of a body in the model.
struct Division<'a> {
    complex: Complex,
    body: &'a BlendBody,
}

impl<'a> Division<'a> {
    fn new(stock: &Stock, body: &'a BlendBody, fences: &[Surface]) -> Result<Self, Obstacle> {
        let within = body.body.bounds().surroundings();
        let near = stock
            .owners
            .iter()
            .filter(|owner| owner.shape.bounds().overlaps(&within.surroundings()));
        let owners: Vec<_> = near.collect();
        let own = Shape::from(body.body.clone());
        let beside = |fence: &Surface| Body::beside(fence, within.surroundings()).map(Shape::from);
        let fences: Vec<Shape> = fences.iter().filter_map(beside).collect();
        let mut shapes = vec![&own];
        shapes.extend(owners.iter().map(|owner| &*owner.shape).chain(&fences));
        let mut sides = FxHashMap::<Vec<u32>, u32>::default();
        let label = &mut |list: &[u32]| {
            let (model, fenced) =
                list.split_at(list.partition_point(|&i| i as usize <= owners.len()));
            let last =
                model.last().filter(|&&last| last > 0).map(|&last| owners[last as usize - 1]);
            let label = u32::from(model.first() == Some(&0))
                | (u32::from(stock.fills_wedge(last)) * IN_WEDGE);
            if label != TAKEN {
                return label;
            }
            let count = sides.len() as u32;
            TAKEN | *sides.entry(fenced.to_vec()).or_insert(count) << 2
        };
        let scope = Scope { within: Some(within), by_face: false };
        Ok(Self { complex: partition(&shapes, scope, label).map_err(Obstacle::Kernel)?, body })
    }

    fn label(&self, cell: usize) -> u32 {
        self.complex.cells[cell].label
    }

    fn taken_cells(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.complex.cells.len()).filter(|&cell| self.label(cell) & TAKEN == TAKEN)
    }

    fn beyond(&self, face: usize, cell: usize) -> usize {
        let face = &self.complex.faces[face];
        if face.front == cell { face.back } else { face.front }
    }

    fn origin(&self, face: usize) -> Option<FaceOrigin> {
        let own = self.complex.faces[face].owners.iter().find(|owner| owner.shape == 0)?;
        Some(self.body.origins[own.face as usize])
    }

    fn is_flank(&self, face: usize) -> bool {
        self.origin(face).is_some_and(|origin| matches!(origin.kind, FaceKind::Side(0 | 2)))
    }

    /// The faces of a cell at which it would leave a wall that is no part of the blend: covered
    /// flanks, and ends that went on too far.
    fn false_faces(&self, cell: usize) -> impl Iterator<Item = usize> + '_ {
        self.complex.cells[cell].faces.iter().copied().filter(move |&face| {
            let overruns = self.origin(face).is_some_and(|origin| origin.kind == FaceKind::Overrun);
            (overruns || self.is_flank(face))
                && self.label(self.beyond(face, cell)) == IN_WEDGE
                && self.complex.area(face) > tolerance::NUDGE * tolerance::NUDGE
        })
    }

    /// Whether a cell has an edge through one of the points.
    fn touches(&self, cell: usize, seeds: &[Vec3], slack: f64) -> bool {
        let shell = &self.complex.shell;
        let faces = self.complex.cells[cell].faces.iter();
        faces.flat_map(|&face| shell.faces[face].coedges()).any(|coedge| {
            let edge = &shell.edges[coedge.edge];
            let reach = slack + edge.tolerance;
            let bounds = edge.curve.bounds(edge.range).grown(reach);
            let passes = |&seed: &Vec3| {
                bounds.contains(seed)
                    && edge.curve.point(edge.nearest(seed)).distance(seed) <= reach
            };
            seeds.iter().any(passes)
        })
    }

    /// The surfaces of the model's faces that stand round the covered flanks of some cells.
    fn fences(&self, cells: &[usize]) -> Vec<Surface> {
        let faces = &self.complex.shell.faces;
        let mut fences = Vec::new();
        for covered in cells.iter().flat_map(|&cell| self.false_faces(cell)) {
            let rim: FxHashSet<usize> =
                faces[covered].coedges().map(|coedge| coedge.edge).collect();
            let place = self.complex.shell.face_bounds(covered);
            for (face, sides) in faces.iter().zip(&self.complex.faces) {
                let is_boundary =
                    (self.label(sides.front) ^ self.label(sides.back)) & IN_WEDGE != 0;
                if is_boundary
                    && !sides.owners.is_empty()
                    && face.coedges().any(|coedge| rim.contains(&coedge.edge))
                    && !same_surface(
                        &face.surface,
                        &faces[covered].surface,
                        place.centre(),
                        place.diagonal(),
                    )
                {
                    fences.push(face.surface.clone());
                }
            }
        }
        fences
    }

    /// The seed cells, and all that can be reached from them through cells with no false face.
    fn kept(&self, seeds: Vec<usize>) -> Result<Vec<bool>, Obstacle> {
        let is_false = |cell: usize| self.false_faces(cell).next().is_some();
        let mut kept = vec![false; self.complex.cells.len()];
        let mut waiting = seeds;
        while let Some(cell) = waiting.pop() {
            if std::mem::replace(&mut kept[cell], true) {
                continue;
            }
            let faces = &self.complex.cells[cell].faces;
            let neighbours = faces.iter().map(|&face| self.beyond(face, cell));
            let (dropped, sound): (Vec<_>, Vec<_>) = neighbours
                .filter(|&next| self.label(next) & TAKEN == TAKEN)
                .partition(|&c| is_false(c));
            // A cell with no flank could belong with either of its neighbours.
            if !dropped.is_empty() && !faces.iter().any(|&face| self.is_flank(face)) {
                return Err(Obstacle::Untrimmed);
            }
            waiting.extend(sound);
        }
        Ok(kept)
    }
}

/// What a body is trimmed with.
pub struct Trimming<'a> {
    /// Points of the edges that it blends. Only cells that hang together with one of them are kept.
    pub seeds: &'a [Vec3],
    /// The surfaces at the ends that go on too far.
    pub end_surfaces: Vec<Surface>,
    pub piece_near: &'a dyn Fn(Vec3) -> usize,
}

/// The error has the piece that is to blame.
pub fn trim(
    stock: &Stock,
    body: BlendBody,
    trimming: Trimming,
) -> Result<BlendBody, (usize, Obstacle)> {
    let first = body.origins[0].piece;
    let place: Bounds = body.body.bounds();
    let slack = stock.brep.tolerance().max(tolerance::NUDGE);
    let mut fences: Vec<Surface> = Vec::new();
    // Each round adds a fence, of which the model has only so many.
    let (division, kept) = loop {
        let division =
            Division::new(stock, &body, &fences).map_err(|obstacle| (first, obstacle))?;
        let seeds: Vec<usize> = division
            .taken_cells()
            .filter(|&cell| division.touches(cell, trimming.seeds, slack))
            .collect();
        let false_faces = || seeds.iter().flat_map(|&cell| division.false_faces(cell));
        if false_faces().next().is_none() && !seeds.is_empty() {
            let kept = division.kept(seeds).map_err(|obstacle| (first, obstacle))?;
            break (division, kept);
        }
        let mut wanted = division.fences(&seeds);
        if false_faces().any(|face| !division.is_flank(face)) {
            wanted.extend(trimming.end_surfaces.iter().cloned());
        }
        let count = fences.len();
        for fence in wanted {
            if !fences
                .iter()
                .any(|known| same_surface(known, &fence, place.centre(), place.diagonal()))
            {
                fences.push(fence);
            }
        }
        if fences.len() == count {
            let centre = |face: usize| division.complex.shell.face_bounds(face).centre();
            let blamed =
                false_faces().next().map_or(first, |face| (trimming.piece_near)(centre(face)));
            return Err((blamed, Obstacle::Untrimmed));
        }
    };
    if (0..kept.len()).all(|cell| kept[cell] == (division.label(cell) & IN_BODY != 0)) {
        return Ok(body);
    }
    let (shell, faces) = division.complex.boundary(|cell| kept[cell]);
    let trimmed = FaceOrigin { piece: first, kind: FaceKind::Trim };
    let origins = faces.iter().map(|&face| division.origin(face).unwrap_or(trimmed)).collect();
    Ok(BlendBody { body: Body::blend(Arc::new(shell)), origins })
}
