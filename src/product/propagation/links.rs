//! Links: faces of two views that lie on the same part of the product's boundary.
//!
//! When the edit view moves a face, the faces linked to it must move alike. Each feature of the
//! other view is fitted to where its faces now have to be, which gives its parameters.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cells::{Nature, Overlay};
use crate::feature::{
    Change, Feature, FeatureId, Kind, Locus, Model, Refusal, Source, Want, fit_equations,
};
use crate::geometry::{Bounds, tolerance};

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

/// Where the linked faces of each feature have to go.
type Targets = FxHashMap<FeatureId, FxHashMap<usize, Locus>>;

fn targets(
    before: &Model,
    after: &Model,
    changes: &[Change],
    other: &Model,
) -> Result<Targets, Refusal> {
    let mut targets = Targets::default();
    let mut fixed = FxHashSet::default();
    let split = |(id, face): (FeatureId, usize)| {
        let name = other
            .get(id)
            .map_or(String::new(), |f| format!("{}.{}", f.name, f.form.faces[face].name));
        Refusal::new(Kind::Conflict, format!("{name} would have to be in two places"))
    };
    for region in Change::regions(changes) {
        for link in links(before, other, Some(region))? {
            let old = &before.require(link.from.0)?.form.faces[link.from.1];
            let new = after.require(link.from.0)?.locus(&old.name)?;
            if new.meets(&old.locus) || new.kind == crate::feature::LocusKind::Freeform {
                fixed.insert(link.to);
                continue;
            }
            let target = if link.opposed { new.flipped() } else { new };
            if !targets
                .entry(link.to.0)
                .or_default()
                .entry(link.to.1)
                .or_insert(target)
                .meets(&target)
            {
                return Err(split(link.to));
            }
        }
    }
    match fixed
        .into_iter()
        .filter(|(id, face)| targets.get(id).is_some_and(|faces| faces.contains_key(face)))
        .min()
    {
        Some(face) => Err(split(face)),
        None => Ok(targets),
    }
}

/// The feature with its linked faces moved, its attached faces on their datums and, if that can
/// be, its other faces where they were.
fn refit(
    model: &Model,
    feature: &Feature,
    moved: Option<&FxHashMap<usize, Locus>>,
) -> Result<Feature, Refusal> {
    let mut wanted: FxHashMap<usize, Locus> = moved.cloned().unwrap_or_default();
    let mut attached = FxHashSet::default();
    for tie in &feature.placement.attached {
        let slot = &feature.class.attachments[tie.slot];
        for face in slot.elements.iter().filter_map(|name| feature.trace.face(name)) {
            let own = feature.form.faces[face].locus;
            let facing = tie
                .datums
                .iter()
                .filter_map(|datum| model.get(datum.feature)?.facing(&datum.element).ok());
            let mut facing = facing.map(|locus| {
                if feature.nature == Nature::Additive { locus.flipped() } else { locus }
            });
            let parallel = |locus: &Locus| {
                own.can_meet(locus) && (!own.is_plane() || own.direction.dot(locus.direction) > 0.7)
            };
            wanted.extend(facing.find(parallel).map(|locus| (face, locus)));
            attached.insert(face);
        }
        attached.extend(slot.ends.iter().filter_map(|name| feature.trace.face(name)));
    }
    let faces = &feature.trace.faces;
    // A length that has vanished has no face by which a link could bring it back.
    let present =
        |&i: &usize| !feature.class.params[i].may_vanish() || feature.pose.values[i] != 0.0;
    let params: Vec<_> = (0..feature.sources.len())
        .filter(present)
        .filter(|&i| {
            feature.class.params[i].is_symbolic()
                && !matches!(feature.sources[i], Source::Formula(_))
        })
        .collect();
    let mut conditions: Vec<_> = (0..faces.len())
        .filter_map(|f| Some((Some(&faces[f].equation), Want::Coincident(*wanted.get(&f)?))))
        .collect();
    let needed = conditions.len();
    let held = (0..faces.len()).filter(|f| {
        !wanted.contains_key(f)
            && !attached.contains(f)
            && feature.form.patches(*f).next().is_some()
    });
    conditions.extend(held.map(|face| {
        (Some(&faces[face].equation), Want::Coincident(feature.form.faces[face].locus))
    }));
    let attempts = [(conditions.len(), false), (needed, false), (needed, true)].into_iter();
    let mut fits = attempts.map(|(count, turns)| {
        fit_equations(&conditions[..count], &params, turns).least_squares(&feature.pose)
    });
    let Some((pose, _)) = fits.find(|fit| fit.1) else {
        let formula = feature.formulas().next().map(|(param, _)| {
            format!(" without overwriting the formula of its {}", feature.class.params[param].name)
        });
        return Err(Refusal::new(
            Kind::Conflict,
            format!("{} cannot take the new shape{}", feature.name, formula.unwrap_or_default()),
        ));
    };
    let mut refitted = model.reposed(feature, pose)?;
    for (param, source) in refitted.sources.iter_mut().enumerate() {
        let changed =
            (refitted.pose.values[param] - feature.pose.values[param]).abs() > tolerance::ROUNDING;
        if changed && *source == Source::Default && !feature.class.params[param].derived {
            *source = Source::Given;
        }
    }
    Ok(refitted)
}

/// The other view's model after the `changes` of parameters that lead from `before` to `after`.
/// An error says what stands in the way. The result has yet to be compared with the product.
pub fn propagate(
    before: &Model,
    after: &Model,
    changes: &[Change],
    other: &Model,
) -> Result<Model, Refusal> {
    let targets = targets(before, after, changes, other)?;
    let mut model = other.clone();
    let mut seeds: Vec<_> = targets.keys().copied().collect();
    seeds.sort_unstable();
    let affected = other.downstream(seeds);
    let mut waiting: FxHashSet<_> = affected.iter().copied().collect();
    // Datums come first, so that each feature is fitted against its neighbours' new faces.
    let mut stack: Vec<_> = affected.iter().rev().copied().collect();
    while let Some(&id) = stack.last() {
        let feature = other.require(id)?;
        if let Some(first) = feature.supports().find(|support| waiting.contains(support)) {
            stack.push(first);
            continue;
        }
        stack.pop();
        if waiting.remove(&id) {
            let refitted = if feature.original().is_some() {
                Feature::clone(feature)
            } else {
                refit(&model, feature, targets.get(&id))?
            };
            model.replace(&refitted)?;
        }
    }
    let formulas = affected
        .into_iter()
        .filter(|&id| model.get(id).is_some_and(|f| f.formulas().next().is_some()));
    let formulas: Vec<_> = formulas.collect();
    let moved: Vec<_> = Change::regions(&other.changes(&model));
    model.settle(&formulas, &moved)?;
    Ok(model)
}
