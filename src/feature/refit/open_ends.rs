//! Keeps the open end of a recognised feature just beyond the last that it has to cut.
//!
//! ```text
//!    ----------.   .--.
//!       hole   |  /    \      The hole's end lies in the gallery, on no face at all. It is as deep as
//!    ----------'  \    /      it has to be, so a wider hole, or a narrower gallery, needs it deeper.
//!                  '--' gallery
//! ```

use std::rc::Rc;

use super::hidden::Before;
use super::hold::Wanted;
use super::pose::{conditions, fit_all};
use super::sides::DrawnProfile;
use crate::cells::{FeatureId, Nature, Scope, Shape, partition};
use crate::feature::locus::Locus;
use crate::feature::model::{Feature, Model, Source};
use crate::geometry::tolerance;

impl Feature {
    /// The feature with one planar face at an offset along its normal, and the others where they are.
    pub fn with_face_at(&self, face: usize, offset: f64) -> Option<Feature> {
        let own = &self.form.faces[face];
        let mut wanted = Wanted::all_of(self);
        for (_, locus) in wanted.0.iter_mut().filter(|wanted| wanted.0 == own.name) {
            *locus = Locus {
                point: locus.point + locus.direction * (offset - locus.offset()),
                ..*locus
            };
        }
        let pose = fit_all(self, &conditions(self, &wanted)?)?;
        self.rebuilt(pose, &self.data).ok()
    }
}

#[derive(PartialEq)]
struct NeededOffsetOf(FeatureId, usize);

/// How far along its normal a face has to be, for the feature to finish what it has begun to cut or
/// to fill. There is no answer if that never ends.
fn needed_offset(model: &Model, feature: &Feature, face: usize) -> Option<f64> {
    let end = feature.form.faces[face].locus;
    let corners = model.layers().rough_bounds().surroundings().corners();
    let beyond =
        corners.map(|corner| corner.dot(end.direction)).into_iter().fold(f64::MIN, f64::max);
    let probe = feature.with_face_at(face, beyond)?;
    let mut others = model.layers().near(Some(probe.bounds()));
    others.retain(|owner| owner.id != feature.id);
    // What is cut from added material afterwards says nothing of where that has to end.
    others.retain(|owner| feature.nature == Nature::Subtractive || owner.order < feature.order);
    let mut shapes: Vec<&Shape> = vec![&probe.form.shape];
    shapes.extend(others.iter().map(|owner| &*owner.shape));
    let scope = Scope { within: Some(probe.bounds().surroundings()), by_face: false };
    let complex = partition(&shapes, scope, &mut |owners| {
        let decider = owners.last().and_then(|&last| others.get((last as usize).checked_sub(1)?));
        let nature = decider.map_or(Nature::Subtractive, |owner| owner.nature);
        u32::from(owners.first() == Some(&0) && nature != feature.nature)
    })
    .ok()?;
    let mut needed: Option<f64> = None;
    for cell in complex.cells.iter().filter(|cell| cell.label == 1) {
        let extents = || cell.faces.iter().map(|&face| complex.shell.extent(face, end.direction));
        if extents().any(|[from, _]| from < end.offset() - tolerance::FILE_LENGTH) {
            needed = extents().map(|[_, to]| to).chain(needed).reduce(f64::max);
        }
    }
    needed.filter(|&needed| needed < beyond - tolerance::FILE_LENGTH)
}

/// `start`, which is `was` after an edit, with each open end as far beyond its need as it was.
pub fn with_ends_kept_open(
    before: &Before,
    now: &Model,
    was: &Feature,
    start: &Feature,
) -> Option<Feature> {
    if was.is_swept() || start.is_swept() {
        return None;
    }
    let attached = start.placement.attached.iter().map(|own| &start.class.attachments[own.slot]);
    // An attachment also holds the ends that stop with its faces, unless their length was given.
    let is_given =
        |param: usize| start.is_derived(param) && start.sources[param] != Source::Default;
    let has_own_length = (0..start.sources.len()).any(is_given);
    let held = attached
        .flat_map(|slot| slot.elements.iter().chain(slot.ends.iter().filter(|_| !has_own_length)));
    let attached: Vec<_> = held.collect();
    let sides: Vec<_> =
        DrawnProfile::all(was).iter().flat_map(|own| own.faces(was)).flatten().collect();
    // A real face is seldom hidden, so a point on it spares the cells where it can.
    let is_hidden = |face: usize| {
        let normal = was.form.faces[face].locus.direction * tolerance::NUDGE;
        let mut points = was.form.patches(face).flat_map(|(shell, patch)| shell.samples(patch, 1));
        let has_material = |point| before.model.layers().contains(point);
        !points.any(|point| has_material(point + normal) != has_material(point - normal))
            && !before.shows(was, face)
    };
    let mut moved: Option<Feature> = None;
    for face in
        was.form.present().filter(|face| *face < was.trace.faces.len() && !sides.contains(face))
    {
        let own = &was.form.faces[face];
        // The tests that take cells come last.
        let is_disturbed = || {
            let mut near = before.model.near(was.form.face_bounds(face).surroundings());
            near.any(|old| now.get(old.id).is_none_or(|new| !Rc::ptr_eq(&old.form, &new.form)))
        };
        let is_free_end = own.locus.is_plane()
            && attached.iter().all(|name| ***name != *own.name)
            && is_disturbed()
            && (own.role.is_open() || is_hidden(face))
            && before.carried(now, was, face).is_none();
        if !is_free_end {
            continue;
        }
        let feature = moved.as_ref().unwrap_or(start);
        let offset = || {
            let find = || needed_offset(before.model, was, face);
            let needed = before.model.findings().answer(NeededOffsetOf(was.id, face), find)?;
            let spare = own.locus.offset() - needed;
            let face = feature.form.face(&own.name).filter(|_| spare > -tolerance::FILE_LENGTH)?;
            let offset = needed_offset(now, feature, face)? + spare;
            // The extents of marched curves are less exact than the solver.
            let change = offset - feature.form.faces[face].locus.offset();
            feature.with_face_at(face, offset).filter(|_| change.abs() > tolerance::RECOVERY)
        };
        moved = offset().or(moved);
    }
    let moved = moved?;
    now.held(&moved, &Wanted::all_of(&moved)).ok()
}
