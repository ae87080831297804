//! The result of a partition: cells, and the faces between them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::simplify::simplify;
use crate::geometry::{Bounds, Coedge, Edge, Face, Shell};

/// A face of a shape that lies in a cell face.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FaceOwner {
    pub shape: u32,
    pub face: u32,
    /// Whether the shape lies behind the cell face.
    pub inside_back: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CellFace {
    pub front: usize,
    pub back: usize,
    /// Ascending by shape; empty on the clip box.
    pub owners: SmallVec<[FaceOwner; 2]>,
}

/// A region with one label, connected through more than edges and points.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub label: u32,
    /// A box round its faces that is never too small.
    pub bounds: Bounds,
    /// Whether it has a face on the clip box.
    pub clipped: bool,
    pub faces: Vec<usize>,
}

/// Cell 0 is the unbounded outside. All that is beyond a clip box belongs to it, and so does a
/// region with the outside's label that reaches the box.
#[derive(Clone, Debug)]
pub struct Complex {
    pub shell: Shell,
    /// Parallel to `shell.faces`.
    pub faces: Vec<CellFace>,
    pub cells: Vec<Cell>,
    pub(super) areas: Vec<f64>,
    pub(super) volumes: Vec<f64>,
}

impl Complex {
    /// The volume of a cell; infinite for cell 0.
    pub fn volume(&self, cell: usize) -> f64 {
        // That of a sliver may come out just below zero.
        self.volumes[cell].max(0.0)
    }

    pub fn area(&self, face: usize) -> f64 {
        self.areas[face]
    }

    /// The outward boundary of some cells, and the cell face that each of its faces is.
    pub fn boundary(&self, inside: impl Fn(usize) -> bool) -> (Shell, Vec<usize>) {
        let inside: Vec<bool> = (0..self.cells.len()).map(inside).collect();
        let between =
            |&face: &usize| inside[self.faces[face].front] != inside[self.faces[face].back];
        let faces: Vec<usize> = (0..self.faces.len()).filter(between).collect();
        let mut shell =
            oriented(&self.shell, faces.iter().map(|&face| (face, inside[self.faces[face].front])));
        if faces.len() < self.faces.len() {
            simplify(&mut shell);
        }
        (shell, faces)
    }
}

/// A shell of some faces, each turned over if its flag says so, with only the edges they use.
pub(super) fn oriented(from: &Shell, faces: impl Iterator<Item = (usize, bool)>) -> Shell {
    let mut shell = Shell::default();
    let mut edges = FxHashMap::default();
    let mut vertices = FxHashMap::default();
    for (face, turn) in faces.map(|(face, turn)| (&from.faces[face], turn)) {
        let mut copy = |coedge: &Coedge| {
            let edge = *edges.entry(coedge.edge).or_insert_with(|| {
                let edge = &from.edges[coedge.edge];
                let ends = edge.ends.map(|end| {
                    *vertices.entry(end).or_insert_with(|| {
                        shell.vertices.push(from.vertices[end]);
                        shell.vertices.len() - 1
                    })
                });
                shell.edges.push(Edge { ends, ..edge.clone() });
                shell.edges.len() - 1
            });
            Coedge { edge, forward: coedge.forward != turn }
        };
        let mut loops: Vec<Vec<_>> =
            face.loops.iter().map(|coedges| coedges.iter().map(&mut copy).collect()).collect();
        if turn {
            loops.iter_mut().for_each(|coedges| coedges.reverse());
        }
        shell.faces.push(Face {
            surface: face.surface.clone(),
            reversed: face.reversed != turn,
            loops,
        });
    }
    shell
}
