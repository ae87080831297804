//! Applies an edit to the solid as it was given.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::fate::{EditShapes, NearShape, Remainder};
use super::filling::Filling;
use crate::cells::{Layers, Owner, Shape, edit_locally};
use crate::feature::{Change, Model, Refusal};
use crate::geometry::Bounds;
use crate::ordering::Orderable;

impl Remainder {
    /// The product when the view has become `model`.
    pub fn material(&self, model: &Model) -> Result<Layers, Refusal> {
        let mut changes = self.explained.changes(model);
        changes.retain(|change| match (&change.before, &change.after) {
            (Some(old), Some(new)) => !old.form.same_as(&new.form) || old.nature != new.nature,
            _ => true,
        });
        let solid = Layers::solid(self.solid.clone());
        let regions = Change::regions(&changes);
        let entries = self.entries(model, &changes, &regions);
        if !entries.iter().any(NearShape::is_changed) {
            return Ok(solid);
        }
        let owners = solid.near(None).into_iter().chain(entries.iter().map(|entry| entry.owner));
        let shapes = owners.map(|owner| &*owner.shape).collect();
        let edit = EditShapes { remainder: self, entries, shapes };
        let filling = Filling::new(&edit, &regions)?;
        let changed = edit.entries.iter().filter(|entry| entry.is_changed());
        let changed: Vec<&Shape> = changed.map(|entry| &*entry.owner.shape).collect();
        let shell = edit_locally(&filling.shapes(), &changed, &|list, point| {
            filling.is_material(list, point)
        })?;
        Ok(if shell.faces.is_empty() { Layers::default() } else { Layers::solid(Arc::new(shell)) })
    }

    fn entries<'a>(
        &'a self,
        model: &'a Model,
        changes: &[Change],
        regions: &[Bounds],
    ) -> Vec<NearShape<'a>> {
        let changed: FxHashSet<_> = changes.iter().map(|change| change.id).collect();
        let mut entries = Vec::new();
        let mut add = |owner: &'a Owner, when| {
            entries.push(NearShape { owner, when, added: self.explained.get(owner.id).is_none() })
        };
        for &region in regions {
            for owner in self.explained.layers().near(Some(region)) {
                add(owner, [true, !changed.contains(&owner.id)]);
            }
            let new = model.layers().near(Some(region)).into_iter();
            new.filter(|owner| changed.contains(&owner.id))
                .for_each(|owner| add(owner, [false, true]));
        }
        entries.order_by_key(|entry| (entry.owner.order, entry.owner.id, entry.when));
        entries.dedup_by_key(|entry| (entry.owner.id, entry.when));
        entries
    }
}
