//! What a change would do to the solid and to its faces (Higashi and others, section 4).

use std::collections::{BTreeMap, BTreeSet};

use crate::cells::{Comparison, Complex};
use crate::feature::{Change, Model, Refusal};

/// The influence region of a change, and the named faces whose topology it changes.
#[derive(Default)]
pub struct Influence {
    /// Cells labelled [`Comparison::FIRST`] are added, and [`Comparison::SECOND`] removed.
    pub regions: Vec<Complex>,
    pub deleted: Vec<String>,
    pub divided: Vec<String>,
    pub combined: Vec<String>,
    pub created: Vec<String>,
}

/// For each named face on the boundary, the number of its parts and the faces that it is one with.
fn faces(model: &Model) -> Result<BTreeMap<String, (usize, BTreeSet<String>)>, Refusal> {
    let mut faces: BTreeMap<String, (usize, BTreeSet<String>)> = BTreeMap::new();
    let boundary = model.layers().boundary()?;
    for face in 0..boundary.owners.len() {
        let names: BTreeSet<_> =
            model.makers(&boundary, face).map(|datum| model.datum_name(&datum)).collect();
        for name in &names {
            let entry = faces.entry(name.clone()).or_default();
            entry.0 += 1;
            entry.1.extend(names.iter().cloned());
        }
    }
    Ok(faces)
}

impl Influence {
    pub fn of(before: &Model, after: &Model) -> Result<Self, Refusal> {
        let mut influence = Self::default();
        for region in Change::regions(&before.changes(after)) {
            influence.regions.push(
                Comparison::new(after.layers(), before.layers(), Some(region)).differences()?,
            );
        }
        let old = faces(before)?;
        let new = faces(after)?;
        influence.deleted = old.keys().filter(|name| !new.contains_key(*name)).cloned().collect();
        for (name, (parts, fellows)) in new {
            match old.get(&name) {
                None => influence.created.push(name),
                Some((before, _)) if parts > *before => influence.divided.push(name),
                Some((before, known)) if parts < *before || !fellows.is_subset(known) => {
                    influence.combined.push(name)
                }
                Some(_) => {}
            }
        }
        Ok(influence)
    }

    /// The cells with a label, each in its complex.
    pub fn cells(&self, label: u32) -> impl Iterator<Item = (&Complex, usize)> {
        self.regions.iter().flat_map(move |complex| {
            (0..complex.cells.len())
                .filter(move |&cell| complex.cells[cell].label == label)
                .map(move |cell| (complex, cell))
        })
    }
}
