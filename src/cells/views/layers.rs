//! One view's contribution to the cellular model: shapes in order, each adding or taking material.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::grid_index::GridIndex;
use crate::cells::audit;
use crate::cells::error::CellError;
use crate::cells::partition::partition_audited;
use crate::cells::shape::Shape;
use crate::geometry::{Bounds, Shell, Vec3};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Nature {
    Additive,
    Subtractive,
}

impl Nature {
    pub fn name(self) -> &'static str {
        if self == Self::Additive { "additive" } else { "subtractive" }
    }
}

/// A feature's identity. It is never used twice, not even after an undo, so a reference to a
/// removed feature cannot come to mean another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FeatureId(pub u64);

/// A shape in an owner list. The last owner of a cell decides whether it is material.
#[derive(Clone)]
pub struct Owner {
    pub id: FeatureId,
    pub order: u64,
    pub nature: Nature,
    pub shape: Arc<Shape>,
}

/// Cells are never stored: they are a function of the owners near the place that is asked about.
/// So adding a shape costs what it overlaps, removing one leaves no residue, and a clone is free.
#[derive(Clone, Default)]
pub struct Layers {
    owners: imbl::OrdMap<FeatureId, Owner>,
    index: GridIndex,
    hull: Bounds,
    /// The boundary, if the one owner is a given solid.
    solid: Option<Arc<Shell>>,
}

/// The surface of some material.
#[derive(Clone, Default)]
pub struct Boundary {
    pub shell: Arc<Shell>,
    /// For each face, the owners' faces that lie on it, in order, as identity and face number.
    pub owners: Vec<Vec<(FeatureId, u32)>>,
}

/// Whether the cell with these owners, given as ascending indices into `owners`, is material.
pub(super) fn is_material(owners: &[&Owner], list: &[u32]) -> bool {
    list.last().is_some_and(|&last| owners[last as usize].nature == Nature::Additive)
}

impl Layers {
    /// The identity of the owner that a given solid is. No feature has it.
    pub const SOLID: FeatureId = FeatureId(0);

    pub fn solid(shell: Arc<Shell>) -> Self {
        let mut layers = Self::default();
        let shape = Arc::new(Shape::solid(shell.clone()));
        layers.insert(Owner { id: Self::SOLID, order: 0, nature: Nature::Additive, shape });
        Self { solid: Some(shell), ..layers }
    }

    pub fn as_solid(&self) -> Option<&Arc<Shell>> {
        self.solid.as_ref()
    }

    /// Whether the two are copies of one value, which says that they are equal but not the reverse.
    pub fn is_copy_of(&self, other: &Layers) -> bool {
        self.owners.ptr_eq(&other.owners) || (self.owners.is_empty() && other.owners.is_empty())
    }

    pub fn insert(&mut self, owner: Owner) {
        self.remove(owner.id);
        let bounds = owner.shape.bounds();
        if !bounds.is_empty() {
            self.index.insert(owner.id.0, bounds);
            self.hull = self.hull.union(bounds);
            self.owners.insert(owner.id, owner);
        }
    }

    pub fn remove(&mut self, id: FeatureId) {
        self.solid = None;
        if let Some(owner) = self.owners.remove(&id) {
            self.index.remove(id.0, &owner.shape.bounds());
        }
    }

    /// A box round every shape that is or ever was here.
    pub fn rough_bounds(&self) -> Bounds {
        self.hull
    }

    /// The owners whose boxes overlap `within`, or all of them, in order.
    pub fn near(&self, within: Option<Bounds>) -> Vec<&Owner> {
        let mut owners: Vec<_> = match within {
            Some(bounds) => self
                .index
                .near(&bounds)
                .iter()
                .filter_map(|&id| self.owners.get(&FeatureId(id)))
                .collect(),
            None => self.owners.values().collect(),
        };
        owners.sort_unstable_by_key(|owner| (owner.order, owner.id));
        owners
    }

    /// Whether there is material at a point; `None` on a face of the owner that would decide.
    pub fn contains(&self, point: Vec3) -> Option<bool> {
        let near = self.index.near(&Bounds::of([point]));
        let mut owners: SmallVec<[&Owner; 8]> =
            near.iter().filter_map(|&id| self.owners.get(&FeatureId(id))).collect();
        owners.sort_unstable_by_key(|owner| (owner.order, owner.id));
        for owner in owners.iter().rev() {
            if owner.shape.contains(point)? {
                return Some(owner.nature == Nature::Additive);
            }
        }
        Some(false)
    }

    /// Checks a boundary of the material against the shapes themselves, face by face. A given solid
    /// has nothing else to be checked against.
    pub fn check_faces(&self, boundary: &Arc<Shell>) -> Result<(), CellError> {
        match self.solid {
            Some(_) => Ok(()),
            None => audit::check_faces(boundary, &|point| self.contains(point)),
        }
    }

    /// The boundary of the material, with one face for each connected region of a surface.
    pub fn boundary(&self) -> Result<Boundary, CellError> {
        if let Some(shell) = &self.solid {
            let owners = (0..shell.faces.len() as u32).map(|face| vec![(Self::SOLID, face)]);
            return Ok(Boundary { shell: shell.clone(), owners: owners.collect() });
        }
        let owners = self.near(None);
        let shapes: Vec<&Shape> = owners.iter().map(|owner| &*owner.shape).collect();
        let complex = partition_audited(&shapes, &mut |list| is_material(&owners, list).into())?;
        let (shell, faces) = complex.boundary(|cell| complex.cells[cell].label == 1);
        let of_face = |face: usize| {
            complex.faces[face]
                .owners
                .iter()
                .map(|o| (owners[o.shape as usize].id, o.face))
                .collect()
        };
        Ok(Boundary { shell: Arc::new(shell), owners: faces.into_iter().map(of_face).collect() })
    }
}
