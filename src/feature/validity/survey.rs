//! The cells of a region, sorted by the features that own them.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::cells::{Nature, Overlay};
use crate::feature::{Feature, FeatureId, Kind, Model, Refusal, Violation};
use crate::geometry::{Bounds, Vec3};
use crate::ordering::Orderable;

/// A cell face as part of one feature's face.
#[derive(Clone, Copy)]
pub struct Patch {
    pub cell_face: usize,
    /// The number of the feature's face.
    pub face: usize,
    /// The cell within the feature.
    pub inside: usize,
    pub outside: usize,
}

pub struct Survey<'a> {
    pub model: &'a Model,
    pub overlay: Overlay,
    owned: FxHashMap<FeatureId, (Vec<Patch>, Vec<usize>)>,
}

/// One feature in a survey.
pub struct Subject<'a> {
    pub model: &'a Model,
    pub overlay: &'a Overlay,
    pub feature: &'a Feature,
    pub patches: &'a [Patch],
    pub cells: &'a [usize],
}

impl<'a> Survey<'a> {
    pub fn new(model: &'a Model, within: Option<Bounds>) -> Result<Self, Refusal> {
        Ok(Self::of(model, Overlay::new(&[model.layers()], within)?))
    }

    /// For a look beyond the edit, where a flaw in the cells is no reason to refuse it.
    pub fn wider(model: &'a Model, within: Bounds) -> Self {
        Self::of(model, Overlay::lenient(&[model.layers()], Some(within)).0)
    }

    fn of(model: &'a Model, overlay: Overlay) -> Self {
        let mut owned: FxHashMap<FeatureId, (Vec<Patch>, Vec<usize>)> = FxHashMap::default();
        for (cell_face, sides) in overlay.complex.faces.iter().enumerate() {
            for (owner, side) in overlay.face_owners(cell_face, 0) {
                let (inside, outside) = if side.inside_back {
                    (sides.back, sides.front)
                } else {
                    (sides.front, sides.back)
                };
                owned.entry(owner.id).or_default().0.push(Patch {
                    cell_face,
                    face: side.face as usize,
                    inside,
                    outside,
                });
            }
        }
        for cell in 0..overlay.complex.cells.len() {
            overlay
                .owners(cell, 0)
                .for_each(|owner| owned.entry(owner.id).or_default().1.push(cell));
        }
        Self { model, overlay, owned }
    }

    pub fn subject<'b>(&'b self, feature: &'b Feature) -> Subject<'b> {
        let (patches, cells) =
            self.owned.get(&feature.id).map_or((&[][..], &[][..]), |(p, c)| (p, c));
        Subject { model: self.model, overlay: &self.overlay, feature, patches, cells }
    }
}

impl Subject<'_> {
    /// The patches of each of the feature's faces that has any here.
    pub fn faces(&self) -> Vec<(usize, Vec<Patch>)> {
        let mut patches = self.patches.to_vec();
        patches.order_by_key(|patch| patch.face);
        patches.chunk_by(|a, b| a.face == b.face).map(|run| (run[0].face, run.to_vec())).collect()
    }

    /// The ways in which each face is here: whether on the boundary, and whether in the imprint.
    pub fn exposure(&self) -> BTreeSet<(usize, bool, bool)> {
        let of_patch = |patch: &Patch| (patch.face, self.shows(patch), self.imprints(patch));
        self.patches.iter().map(of_patch).collect()
    }

    fn shows_up_to(&self, patch: &Patch, order: u64) -> bool {
        let material = |cell| self.overlay.material_among(cell, 0, |owner| owner.order <= order);
        let additive = self.feature.nature == Nature::Additive;
        material(patch.inside) == additive && material(patch.outside) != additive
    }

    /// Whether a patch is on the product's boundary.
    pub fn shows(&self, patch: &Patch) -> bool {
        self.shows_up_to(patch, u64::MAX)
    }

    /// Whether it would be, if no feature came after this one.
    pub fn imprints(&self, patch: &Patch) -> bool {
        self.shows_up_to(patch, self.feature.order)
    }

    /// The greatest offset of some patches along a direction.
    pub fn reach<'p>(&self, patches: impl Iterator<Item = &'p Patch>, direction: Vec3) -> f64 {
        patches
            .map(|patch| self.overlay.complex.shell.extent(patch.cell_face, direction)[1])
            .fold(f64::MIN, f64::max)
    }

    /// The name of the last feature, other than this one, that owns one of some cells.
    pub fn intruder(&self, cells: impl Iterator<Item = usize>) -> Option<String> {
        let others = cells
            .flat_map(|cell| self.overlay.owners(cell, 0))
            .filter(|owner| owner.id != self.feature.id);
        others.max_by_key(|owner| owner.order).map(|owner| self.model.name_of(owner.id).to_owned())
    }

    /// The dimension that moves a face, if one does.
    pub fn dimension(&self, face: usize) -> Option<usize> {
        let params = &self.feature.class.params;
        let equation = &self.feature.trace.faces.get(face)?.equation;
        (0..params.len()).find(|&param| !params[param].derived && equation.uses(param))
    }

    pub fn violation(&self, kind: Kind, complaint: &str) -> Violation {
        Violation::new(kind, format!("{} {complaint}", self.feature.name)).of(&self.feature.name)
    }

    pub fn face_violation(&self, kind: Kind, face: usize, complaint: &str) -> Violation {
        let feature = &self.feature.name;
        let face = &self.feature.form.faces[face].name;
        Violation::new(kind, format!("{feature}.{face} {complaint}")).of(feature).face(face)
    }
}
