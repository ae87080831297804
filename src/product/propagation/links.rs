//! Links: faces of two views that lie on the same part of the product's boundary.
//!
//! When the edit view moves a face, the faces linked to it must move alike. That gives the
//! targets to which the other view is refitted.

use std::collections::BTreeSet;

use crate::cells::{Layers, Nature, Overlay};
use crate::feature::{Change, FeatureId, LocusKind, Model, Refusal, Targets};
use crate::geometry::Bounds;

/// Two faces, each a feature and its face's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    pub from: (FeatureId, usize),
    pub to: (FeatureId, usize),
    /// Whether the two face opposite ways, as those of features of different natures do.
    pub opposed: bool,
}

/// The links from one view's model to another's, inside a box.
pub fn links(from: &Model, to: &Model, within: Option<Bounds>) -> Result<Vec<Link>, Refusal> {
    let overlay = Overlay::new(&[from.layers(), to.layers()], within)?;
    let mut links = Vec::new();
    for (face, sides) in
        overlay.complex.faces.iter().enumerate().filter(|(face, _)| overlay.on_boundary(*face, 0))
    {
        let solid_behind = overlay.material(sides.back, 0);
        // An open face that merely lies here, like the mouth of a filled hole, bounds nothing.
        let bounding = |view| {
            overlay.face_owners(face, view).filter(|(owner, side)| {
                (side.inside_back == solid_behind) == (owner.nature == Nature::Additive)
            })
        };
        let Some((driver, driving)) = bounding(0).next_back() else { continue };
        links.extend(bounding(1).map(|(owner, side)| Link {
            from: (driver.id, driving.face as usize),
            to: (owner.id, side.face as usize),
            opposed: driving.inside_back != side.inside_back,
        }));
    }
    links.sort_unstable();
    links.dedup();
    Ok(links)
}

/// A box is rounded outwards to about this share of its size.
const REGION_GRID: f64 = 1.0 / 32.0;

struct LinksTo(Layers, Bounds);

impl PartialEq for LinksTo {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_copy_of(&other.0) && self.1 == other.1
    }
}

/// The links in a box and a little beyond. The steps of a drag then mostly ask for the same ones.
fn links_round(from: &Model, to: &Model, region: Bounds) -> Result<Vec<Link>, Refusal> {
    let step = (region.diagonal() * REGION_GRID).log2().floor().exp2();
    let within =
        Bounds { min: (region.min / step).floor() * step, max: (region.max / step).ceil() * step };
    from.findings().answer(LinksTo(to.layers().clone(), within), || links(from, to, Some(within)))
}

/// Where the linked faces of `other` have to be after the `changes` that lead from `before` to
/// `after`, and a face that would have to be in two places, if there is one. Such a face stays.
pub fn linked_targets(
    [before, after]: [&Model; 2],
    changes: &[Change],
    other: &Model,
) -> Result<(Targets, Option<String>), Refusal> {
    let mut targets = Targets::default();
    let mut divided = BTreeSet::new();
    for region in Change::regions(changes) {
        for link in links_round(before, other, region)? {
            let old = &before.require(link.from.0)?.form.faces[link.from.1];
            let own = other.require(link.to.0)?.form.faces[link.to.1].locus;
            // A face that has gone says nothing of where its links belong.
            let Some(Ok(new)) = after.get(link.from.0).map(|new| new.locus(&old.name)) else {
                continue;
            };
            let target = match link.opposed {
                _ if new.meets(&old.locus) || new.kind == LocusKind::Freeform => own,
                true => new.flipped(),
                false => new,
            };
            let known =
                targets.faces.entry(link.to.0).or_default().entry(link.to.1).or_insert(target);
            if *known != target && !known.meets(&target) {
                divided.insert(link.to);
            }
        }
    }
    let mut first = None;
    for (id, face) in divided {
        let feature = other.require(id)?;
        let own = &feature.form.faces[face];
        targets.faces.entry(id).or_default().insert(face, own.locus);
        first.get_or_insert_with(|| format!("{}.{}", feature.name, own.name));
    }
    Ok((targets, first))
}
