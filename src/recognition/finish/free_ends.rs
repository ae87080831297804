//! Trims and orders the features whose ends no pattern has dealt with.
//!
//! A profile is cut from its floor to the outside of the stock, though it may start on the floor of
//! another cut. A hole may end in the air that a later cut makes. Either has to come after that cut,
//! so that it can be attached to it.

use crate::cells::Nature;
use crate::feature::{Feature, Model};
use crate::geometry::Bounds;
use crate::ordering::Orderable;
use crate::recognition::matching::Candidate;
use crate::recognition::search::{Search, Supports, keeps_solid, planes_of_others};
use crate::recognition::target::SamplePoint;

/// The flat faces of a feature that are to lie on others.
fn open_planes(feature: &Feature) -> Vec<usize> {
    let faces = feature.form.present().filter(|&face| face < feature.trace.faces.len());
    let is_end = |&face: &usize| {
        let own = &feature.form.faces[face];
        own.role.is_open() && own.locus.is_plane()
    };
    faces.filter(is_end).collect()
}

/// Moves each open end of a feature that was not matched back to the last face that it could start on.
pub fn trim_unmatched(
    search: &Search,
    candidate: &Candidate,
    model: &mut Model,
    supports: &mut Supports,
) {
    let target = &search.target;
    let id = candidate.feature.id;
    for face in open_planes(&candidate.feature) {
        let Some(feature) = model.get(id).cloned() else { return };
        let open = feature.form.faces[face].locus;
        let ends = candidate.faces.iter().map(|&own| target.extent(own, open.direction)[1]);
        let walls_end = ends.fold(f64::MIN, f64::max).min(open.offset());
        let mut planes = planes_of_others(search, model, &feature, &open);
        planes.retain(|&(offset, owner)| {
            (walls_end - target.nudge..open.offset() + target.nudge).contains(&offset)
                && !supports.depends_on(owner, id)
        });
        planes.order_by(|a, b| a.0.total_cmp(&b.0));
        for (offset, owner) in planes {
            if offset < open.offset() - target.nudge {
                let shorter = feature.with_face_at(face, offset);
                let Some(mut shorter) =
                    shorter.filter(|own| keeps_solid(model, &feature, Some(own)))
                else {
                    continue;
                };
                shorter.detach();
                model.put(shorter);
            }
            supports.add(id, owner);
            break;
        }
    }
}

/// Notes, for each open end of a cut that lies on no flat face, the cuts whose air it ends in.
pub fn note_cuts_beyond(
    search: &Search,
    candidate: &Candidate,
    model: &Model,
    supports: &mut Supports,
) {
    let nudge = search.target.nudge;
    let id = candidate.feature.id;
    let Some(feature) = model.get(id).filter(|own| own.nature == Nature::Subtractive) else {
        return;
    };
    for face in open_planes(feature) {
        let open = feature.form.faces[face].locus;
        let planes = planes_of_others(search, model, feature, &open);
        if planes.iter().any(|(offset, _)| (offset - open.offset()).abs() <= nudge) {
            continue;
        }
        let samples = SamplePoint::of_form(&feature.form, face, nudge).into_iter();
        for point in samples.map(|sample| sample.raised(nudge)) {
            let mut cuts =
                model.near(Bounds::of([point])).filter(|own| own.nature == Nature::Subtractive);
            let cut =
                cuts.find(|own| own.form.shape.contains(point) == Some(true)).map(|own| own.id);
            if let Some(cut) = cut.filter(|&cut| !supports.depends_on(cut, id))
                && !supports.of(id).contains(&cut)
            {
                supports.add(id, cut);
            }
        }
    }
}
