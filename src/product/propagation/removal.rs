//! Which features a reopen takes out of a view.

use std::collections::{BTreeMap, BTreeSet};

use crate::cells::{Layers, Nature, Overlay};
use crate::feature::{Feature, FeatureId, Model, Refusal};
use crate::geometry::Bounds;
use crate::product::views::{Contact, Criteria, View};

/// How a model differs from the product's solid.
pub struct Disturbance {
    /// The features near the edit, and how each touches the inconsistent cells.
    contacts: BTreeMap<FeatureId, Contact>,
    /// The boxes of those cells.
    cells: Vec<Bounds>,
    /// The features near the edit that have no face left on the solid.
    pub vanished: BTreeSet<FeatureId>,
    /// The cuts that remove material which the solid has.
    pub overcutting: BTreeSet<FeatureId>,
}

pub fn base_of(model: &Model) -> Option<FeatureId> {
    model.features().next().filter(|first| first.nature == Nature::Additive).map(|first| first.id)
}

impl Disturbance {
    pub fn of(model: &Model, solid: &Layers, regions: &[Bounds]) -> Result<Self, Refusal> {
        let mut contacts: BTreeMap<FeatureId, Contact> = BTreeMap::new();
        let mut cells = Vec::new();
        let mut vanished = BTreeSet::new();
        let mut overcutting = BTreeSet::new();
        for &region in regions {
            for feature in model.near(region) {
                contacts.entry(feature.id).or_default();
                vanished.extend(region.encloses(&feature.bounds()).then_some(feature.id));
            }
            let overlay = Overlay::new(&[model.layers(), solid], Some(region))?;
            for (index, cell) in overlay.complex.cells.iter().enumerate() {
                if overlay.material(index, 0) == overlay.material(index, 1) {
                    continue;
                }
                cells.push(cell.bounds);
                for owner in overlay.owners(index, 0) {
                    contacts.entry(owner.id).or_default().contains = true;
                    let is_cut = owner.nature == Nature::Subtractive;
                    overcutting.extend((is_cut && overlay.material(index, 1)).then_some(owner.id));
                }
                for (owner, _) in cell.faces.iter().flat_map(|&face| overlay.face_owners(face, 0)) {
                    contacts.entry(owner.id).or_default().adjacent = true;
                }
            }
            for (index, face) in overlay.complex.faces.iter().enumerate() {
                let solid_behind = overlay.material(face.back, 1);
                for (owner, side) in overlay.face_owners(index, 0) {
                    let agrees =
                        (side.inside_back == solid_behind) == (owner.nature == Nature::Additive);
                    if agrees && overlay.on_boundary(index, 1) {
                        vanished.remove(&owner.id);
                    }
                }
            }
        }
        Ok(Self { contacts, cells, vanished, overcutting })
    }

    /// The features that the view's removal criteria take out of `model`.
    pub fn removed(&self, view: &View, model: &Model) -> Result<BTreeSet<FeatureId>, Refusal> {
        let base = base_of(model);
        let mut waiting = Vec::from_iter(self.contacts.clone());
        let mut gone = BTreeSet::new();
        while let Some((id, contact)) = waiting.pop() {
            let mut extras = model.require(id)?.class.hooks.extras.iter();
            let own = extras.find_map(|extra| extra.downcast_ref::<Criteria>());
            for criterion in &own.unwrap_or(&view.spec.code()?.removal).0 {
                let contact = Contact { base: base == Some(id), ..contact };
                if gone.contains(&id) || !criterion(model, id, contact)? {
                    continue;
                }
                gone.insert(id);
                for other in model.dependants(id).filter_map(|other| model.get(other)) {
                    let mut datums = other.placement.attached.iter().flat_map(|a| &a.datums);
                    if datums.any(|datum| datum.feature == id) && !other.suppressed {
                        let known = self.contacts.get(&other.id).copied().unwrap_or_default();
                        waiting.push((other.id, Contact { attached: true, ..known }));
                    }
                }
            }
        }
        Ok(gone)
    }

    /// The instances that must leave a pattern before the features in `gone` can be taken out.
    /// The pattern itself always stays.
    pub fn leaving(
        &self,
        model: &Model,
        pattern: &Feature,
        gone: &BTreeSet<FeatureId>,
    ) -> Vec<usize> {
        let original = pattern.original().and_then(|id| model.get(id));
        let Some(original) = original.filter(|_| model.can_take_from(pattern)) else {
            return Vec::new();
        };
        let mut numbers = Vec::new();
        numbers.extend((gone.contains(&original.id) && !original.is_pattern()).then_some(1));
        let Some(first) =
            pattern.form.first_instance.as_ref().filter(|_| gone.contains(&pattern.id))
        else {
            return numbers;
        };
        for copy in
            pattern.form.copies.iter().filter(|copy| !pattern.omitted.contains(&copy.number))
        {
            let bounds = first.shape.bounds().moved(&copy.motion).surroundings();
            numbers.extend(
                self.cells.iter().any(|cell| cell.overlaps(&bounds)).then_some(copy.number),
            );
        }
        numbers
    }
}
