//! Edits in a view that does not explain the whole product.
//!
//! What the view's features leave unexplained stays part of the product. The edit is grafted on to
//! the solid as it was given: a cut takes all that it newly covers, and where it draws back, the
//! walls that it really had in the product follow it.

mod filling;
mod rims;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::cells::{Layers, Nature, Owner, Shape, edit_locally};
use crate::feature::{Change, Model, Refusal};
use crate::geometry::{Bounds, Shell};
use filling::Filling;

/// The product and the view as they were before the first such edit. Every later edit is applied
/// to these afresh, so that moving a hole away and back gives the solid back.
pub struct Remainder {
    pub view: String,
    pub solid: Arc<Shell>,
    pub explained: Model,
}

/// What becomes of a region.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fate {
    Settled {
        material: bool,
    },
    /// A recognised cut has drawn back from it, and the view now has material there or not.
    Vacated {
        material: bool,
    },
}

/// A feature's shape near the edit.
struct Entry<'a> {
    owner: &'a Owner,
    /// Whether it was there before, and whether it is there now.
    when: [bool; 2],
    /// Whether its feature was added after the view was recognised.
    added: bool,
}

impl Entry<'_> {
    fn is_changed(&self) -> bool {
        self.when != [true; 2]
    }
}

/// The shapes that an edit is made of: the solid, and then the entries in order.
struct Site<'a> {
    remainder: &'a Remainder,
    entries: Vec<Entry<'a>>,
    shapes: Vec<&'a Shape>,
}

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
        if !entries.iter().any(Entry::is_changed) {
            return Ok(solid);
        }
        let owners = solid.near(None).into_iter().chain(entries.iter().map(|entry| entry.owner));
        let shapes = owners.map(|owner| &*owner.shape).collect();
        let site = Site { remainder: self, entries, shapes };
        let filling = Filling::new(&site, &regions)?;
        let changed = site.entries.iter().filter(|entry| entry.is_changed());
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
    ) -> Vec<Entry<'a>> {
        let changed: FxHashSet<_> = changes.iter().map(|change| change.id).collect();
        let mut entries = Vec::new();
        let mut add = |owner: &'a Owner, when| {
            entries.push(Entry { owner, when, added: self.explained.get(owner.id).is_none() })
        };
        for &region in regions {
            for owner in self.explained.layers().near(Some(region)) {
                add(owner, [true, !changed.contains(&owner.id)]);
            }
            let new = model.layers().near(Some(region)).into_iter();
            new.filter(|owner| changed.contains(&owner.id))
                .for_each(|owner| add(owner, [false, true]));
        }
        entries.sort_by_key(|entry| (entry.owner.order, entry.owner.id, entry.when));
        entries.dedup_by_key(|entry| (entry.owner.id, entry.when));
        entries
    }
}

impl Site<'_> {
    fn entry(&self, shape: u32) -> Option<&Entry<'_>> {
        self.entries.get((shape as usize).checked_sub(1)?)
    }

    /// The fate of the region that lies in just these shapes.
    fn fate(&self, list: &[u32]) -> Fate {
        let given = list.first() == Some(&0);
        let entries = || list.iter().filter_map(|&shape| self.entry(shape));
        let [old, new] = [0, 1].map(|time| entries().rfind(|entry| entry.when[time]));
        let adds = |entry: &Entry| entry.owner.nature == Nature::Additive;
        let [was, is] = [old, new].map(|entry| entry.is_some_and(adds));
        // Whether a cut is here at one time and not at the other.
        let cut_only = |time: usize| {
            let cuts = entries().filter(|entry| entry.is_changed() && !adds(entry));
            cuts.filter(|cut| cut.when[time])
                .any(|cut| entries().filter(|entry| entry.owner.id == cut.owner.id).count() == 1)
        };
        let still_cut = || entries().any(|entry| entry.when == [false, true] && !adds(entry));
        let material = if new.is_some_and(|entry| entry.added) {
            is
        } else if !given && !was && cut_only(0) && (is || !still_cut()) {
            return Fate::Vacated { material: is };
        } else if was == given || (!is && cut_only(1)) {
            is
        } else {
            given
        };
        Fate::Settled { material }
    }
}
