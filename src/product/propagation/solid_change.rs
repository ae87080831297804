//! The product's solid before and after an edit, and what a view's model leaves unexplained of it.

use std::collections::BTreeSet;

use crate::cells::{Comparison, Layers, Nature, Shape, witness};
use crate::feature::{Change, Model, number};
use crate::geometry::{Bounds, Vec3, tolerance};
use crate::product::views::View;

/// So many faces are probed, at so many points each, before the cells are asked.
const MOST_PROBED_FACES: usize = 8;
const PROBES_ON_FACE: usize = 3;

/// The question whose answer is a point where a model differs from this material.
struct FlawAgainst(Layers);

impl PartialEq for FlawAgainst {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_copy_of(&other.0)
    }
}

pub struct SolidChange<'a> {
    pub before: &'a Layers,
    pub after: &'a Layers,
    /// Boxes that hold all that differs.
    pub regions: Vec<Bounds>,
}

/// A point of a region that passes a test, which is told whether each of up to four solids is there.
pub fn point_where(
    solids: &[&Layers],
    region: Bounds,
    test: &dyn Fn([bool; 4]) -> bool,
) -> Option<Vec3> {
    let mut owners = Vec::new();
    for (index, layers) in solids.iter().enumerate() {
        owners.extend(layers.near(Some(region)).into_iter().map(|owner| (index, owner)));
    }
    let shapes: Vec<&Shape> = owners.iter().map(|(_, owner)| &*owner.shape).collect();
    witness(&shapes, Some(region), &mut |list| {
        let mut material = [false; 4];
        for &shape in list {
            let (index, owner) = owners[shape as usize];
            material[index] = owner.nature == Nature::Additive;
        }
        test(material)
    })
}

impl SolidChange<'_> {
    /// Where either the product or the view has changed.
    pub fn reach(&self, view: &View, model: &Model) -> Vec<Bounds> {
        let own = Change::regions(&view.model.changes(model));
        Bounds::merged(self.regions.iter().copied().chain(own))
    }

    /// A point at which `model` fails to explain what `view` did explain.
    pub fn newly_unexplained(&self, view: &View, model: &Model) -> Option<Vec3> {
        self.find(view, model, |explained, product| explained != product)
    }

    /// Whether a view no longer describes the solid after some changes. A point beside a face that has
    /// moved nearly always shows that, and spares the cells.
    pub fn outdates(&self, view: &View, changes: &[Change]) -> bool {
        let is_newly_wrong = |point: Vec3| {
            let [before, after, own] =
                [self.before, self.after, view.model.layers()].map(|solid| solid.contains(point));
            before.is_some() && after.is_some() && before != after && before == own
        };
        let shows_it = |change: &Change| {
            change.both().zip(change.both().rev()).any(|(own, other)| {
                let stays = |face: usize| {
                    let face = &own.form.faces[face];
                    change.both().count() == 2
                        && other.locus(&face.name).is_ok_and(|there| there.meets(&face.locus))
                };
                let moved = own.form.present().filter(|&face| !stays(face));
                moved.flat_map(|face| own.form.patches(face)).take(MOST_PROBED_FACES).any(
                    |(shell, patch)| {
                        shell.samples(patch, PROBES_ON_FACE).into_iter().any(|point| {
                            let step = shell.faces[patch].normal(point) * tolerance::FILE_LENGTH;
                            is_newly_wrong(point + step) || is_newly_wrong(point - step)
                        })
                    },
                )
            })
        };
        changes.iter().take(MOST_PROBED_FACES).any(shows_it)
            || self.newly_unexplained(view, &view.model).is_some()
    }

    /// A point at which `model` newly lacks material of the product, so that no later cut could mend it.
    pub fn newly_missing(&self, view: &View, model: &Model) -> Option<Vec3> {
        self.find(view, model, |explained, product| product && !explained)
    }

    /// Whether `model` describes the whole solid, which `view` did not. A place where the view was wrong
    /// is kept from edit to edit: while no edit reaches it, the rest of the part need not be looked at.
    pub fn explains_all(&self, view: &View, model: &Model) -> bool {
        let known: Option<Option<Vec3>> =
            view.model.findings().known(&FlawAgainst(self.before.clone()));
        let reach = self.reach(view, model);
        let is_untouched = |point: &Vec3| !reach.iter().any(|region| region.contains(*point));
        let compare = || Comparison::new(self.after, model.layers(), None).disagreement();
        let flaw = known.flatten().filter(is_untouched).or_else(compare);
        // The edit may be undone, or be one step of a drag.
        if flaw.as_ref().is_some_and(is_untouched) {
            view.model.findings().answer(FlawAgainst(self.before.clone()), || flaw);
        }
        model.findings().answer(FlawAgainst(self.after.clone()), || flaw).is_none()
    }

    fn find(&self, view: &View, model: &Model, is_wrong: fn(bool, bool) -> bool) -> Option<Vec3> {
        let all = [model.layers(), self.after, view.model.layers(), self.before];
        let layers = &all[..if view.consistent { 2 } else { 4 }];
        let is_new = |[own, product, was, given]: [bool; 4]| is_wrong(own, product) && was == given;
        self.reach(view, model).into_iter().find_map(|region| point_where(layers, region, &is_new))
    }

    /// Whether faces have come or gone, or have other neighbours. A no may be wrong, a yes is not.
    pub fn changes_topology(&self) -> bool {
        let nothing = Layers::default();
        let census = |layers: &Layers, region: Bounds| {
            let complex = Comparison::new(layers, &nothing, Some(region)).differences().ok()?;
            let mut faces_at = vec![BTreeSet::new(); complex.shell.edges.len()];
            let own = |(face, _): &(usize, _)| !complex.faces[*face].owners.is_empty();
            let faces: Vec<_> = complex.shell.faces.iter().enumerate().filter(own).collect();
            for (index, face) in &faces {
                face.coedges().for_each(|coedge| _ = faces_at[coedge.edge].insert(*index));
            }
            let neighbours: BTreeSet<_> = faces_at.into_iter().filter(|at| at.len() > 1).collect();
            Some((faces.len(), neighbours.len()))
        };
        self.regions.iter().any(|&region| {
            let both = census(self.before, region).zip(census(self.after, region));
            both.is_some_and(|(before, after)| before != after)
        })
    }

    /// The size and place of what `model` leaves unexplained at `point`, in words.
    pub fn describe(&self, view: &View, model: &Model, point: Vec3) -> String {
        let rounded = |value: f64| number((value * 1e3).round() / 1e3);
        let corner = |point: Vec3| format!("{{ {} }}", point.to_array().map(rounded).join(", "));
        let region = self.reach(view, model).into_iter().find(|region| region.contains(point));
        if let Ok(complex) = Comparison::new(self.after, model.layers(), region).differences() {
            for (index, cell) in complex.cells.iter().enumerate() {
                if cell.label != 0 && cell.bounds.surroundings().contains(point) {
                    let what =
                        if cell.label == Comparison::FIRST { "material" } else { "empty space" };
                    let volume = rounded(complex.volume(index));
                    let [from, to] = [cell.bounds.min, cell.bounds.max].map(corner);
                    return format!("{volume} mm³ of {what} between {from} and {to}");
                }
            }
        }
        format!("the region at {}", corner(point))
    }
}
