//! The cellular model of several views at once, and where two views disagree.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::film::is_film;
use super::layers::{Layers, Nature, Owner, is_material};
use crate::cells::complex::{Complex, FaceOwner};
use crate::cells::error::CellError;
use crate::cells::partition::{Scope, partition, partition_leniently};
use crate::cells::shape::Shape;
use crate::cells::witness::witness_audited;
use crate::geometry::{Bounds, Vec3};

/// The cells of some views inside a box, with an owner list for each view.
pub struct Overlay {
    pub complex: Complex,
    /// Each shape's view and owner.
    owners: Vec<(usize, Owner)>,
    /// The shapes of each label.
    lists: Vec<Vec<u32>>,
}

impl Overlay {
    pub fn new(views: &[&Layers], within: Option<Bounds>) -> Result<Self, CellError> {
        let (overlay, flaws) = Self::lenient(views, within);
        flaws.first().map_or(Ok(overlay), |&flaw| Err(flaw))
    }

    /// Whatever could be assembled, with the flaws, at which the cells are only rough.
    pub fn lenient(views: &[&Layers], within: Option<Bounds>) -> (Self, Vec<CellError>) {
        let near = |(view, layers): (usize, &&Layers)| -> Vec<_> {
            layers.near(within).into_iter().map(|owner| (view, owner.clone())).collect()
        };
        let owners: Vec<_> = views.iter().enumerate().flat_map(near).collect();
        let shapes: Vec<&Shape> = owners.iter().map(|(_, owner)| &*owner.shape).collect();
        let mut lists = Vec::new();
        let mut labels = FxHashMap::<Vec<u32>, u32>::default();
        let (complex, flaws) =
            partition_leniently(&shapes, Scope { within, by_face: true }, &mut |list| {
                labels.get(list).copied().unwrap_or_else(|| {
                    labels.insert(list.to_vec(), lists.len() as u32);
                    lists.push(list.to_vec());
                    lists.len() as u32 - 1
                })
            });
        (Self { complex, owners, lists }, flaws)
    }

    /// A cell's owner list for one view, in order.
    pub fn owners(&self, cell: usize, view: usize) -> impl DoubleEndedIterator<Item = &Owner> {
        let list = self.lists.get(self.complex.cells[cell].label as usize).into_iter().flatten();
        list.map(|&shape| &self.owners[shape as usize])
            .filter(move |(v, _)| *v == view)
            .map(|(_, owner)| owner)
    }

    /// A cell face's owner list for one view, in order.
    pub fn face_owners(
        &self,
        face: usize,
        view: usize,
    ) -> impl DoubleEndedIterator<Item = (&Owner, &FaceOwner)> {
        self.complex.faces[face].owners.iter().filter_map(move |side| {
            let (own, owner) = &self.owners[side.shape as usize];
            (*own == view).then_some((owner, side))
        })
    }

    /// Whether a cell is material in a view, counting only the owners that pass a test.
    pub fn material_among(
        &self,
        cell: usize,
        view: usize,
        counts: impl Fn(&Owner) -> bool,
    ) -> bool {
        self.owners(cell, view)
            .rev()
            .find(|owner| counts(owner))
            .is_some_and(|o| o.nature == Nature::Additive)
    }

    pub fn material(&self, cell: usize, view: usize) -> bool {
        self.material_among(cell, view, |_| true)
    }

    /// Whether a cell face has material on one side only.
    pub fn on_boundary(&self, face: usize, view: usize) -> bool {
        let face = &self.complex.faces[face];
        !face.owners.is_empty() && self.material(face.front, view) != self.material(face.back, view)
    }

    /// The cells that pass a test, in groups that hang together through faces.
    pub fn groups(&self, test: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        let passes: Vec<bool> = (0..self.complex.cells.len()).map(test).collect();
        let mut joined = UnionFind::<usize>::new(passes.len());
        for face in self
            .complex
            .faces
            .iter()
            .filter(|f| !f.owners.is_empty() && passes[f.front] && passes[f.back])
        {
            joined.union(face.front, face.back);
        }
        let mut cells: Vec<_> =
            (0..passes.len()).filter(|&cell| passes[cell]).map(|c| (joined.find(c), c)).collect();
        cells.sort_unstable();
        cells
            .chunk_by(|a, b| a.0 == b.0)
            .map(|group| group.iter().map(|pair| pair.1).collect())
            .collect()
    }
}

/// Two views' owners near a place, ready to be compared.
pub struct Comparison<'a> {
    /// The first view's, then the second's.
    pub owners: Vec<&'a Owner>,
    /// How many are the first view's.
    pub split: usize,
    within: Option<Bounds>,
    views: [&'a Layers; 2],
}

impl<'a> Comparison<'a> {
    /// The label of cells that are material in the first view only.
    pub const FIRST: u32 = 1;
    pub const SECOND: u32 = 2;

    pub fn new(first: &'a Layers, second: &'a Layers, within: Option<Bounds>) -> Self {
        let mut owners = first.near(within);
        let split = owners.len();
        owners.extend(second.near(within));
        Self { owners, split, within, views: [first, second] }
    }

    pub fn shapes(&self) -> Vec<&'a Shape> {
        self.owners.iter().map(|owner| &*owner.shape).collect()
    }

    /// [`Self::FIRST`], [`Self::SECOND`], or 0 where the views agree.
    pub fn label(&self, list: &[u32]) -> u32 {
        let (first, second) =
            list.split_at(list.partition_point(|&shape| (shape as usize) < self.split));
        match (is_material(&self.owners, first), is_material(&self.owners, second)) {
            (true, false) => Self::FIRST,
            (false, true) => Self::SECOND,
            _ => 0,
        }
    }

    /// A point at an inconsistent cell, if there is one. A film on a face of a given solid is none.
    pub fn disagreement(&self) -> Option<Vec3> {
        let [first, second] = self.views;
        let differs =
            |point| first.contains(point).zip(second.contains(point)).is_some_and(|(a, b)| a != b);
        let given = self
            .views
            .into_iter()
            .filter(|view| view.as_solid().is_some())
            .find_map(|view| Some(&view.near(None).pop()?.shape.parts().first()?.body));
        let counts = |point| given.is_none_or(|solid| !is_film(solid, point, &differs));
        witness_audited(&self.shapes(), self.within, &mut |list| self.label(list) != 0, &counts)
    }

    /// The inconsistent regions, as cells with a label other than 0.
    pub fn differences(&self) -> Result<Complex, CellError> {
        partition(&self.shapes(), Scope { within: self.within, by_face: false }, &mut |list| {
            self.label(list)
        })
    }
}
