//! A feature's imprint: which of its faces coincide with others or vanish, and the basic type that
//! follows from that and its nature (Higashi and others, table 1).

use super::survey::{Patch, Subject, Survey};
use crate::cells::Nature;
use crate::feature::{Datum, Feature, Model, Refusal};

/// One of a feature's faces that is not simply a new face of the product.
pub struct Coincidence {
    pub face: usize,
    /// The earlier feature's face that it lies on.
    pub with: Option<Datum>,
    /// 1 if the two show as one face, −1 if they cancel, 0 if it vanished inside another feature.
    pub direction: i8,
}

pub struct Imprint {
    pub coincident: Vec<Coincidence>,
    pub basic_type: &'static str,
}

/// The basic type of a feature that lacks some faces.
pub(super) fn basic_type(feature: &Feature, lacking: impl Iterator<Item = usize>) -> &'static str {
    let faces = lacking.filter_map(|face| feature.form.faces.get(face));
    let mut normals: Vec<crate::geometry::Vec3> = Vec::new();
    for normal in faces.map(|face| {
        if face.locus.is_plane() { face.locus.direction } else { crate::geometry::Vec3::ZERO }
    }) {
        // Faces that look one way, as the copies in a pattern do, open the feature in one way.
        if normals.iter().all(|known| known.distance(normal) > 0.1) {
            normals.push(normal);
        }
    }
    let opposed = |i: usize| normals[..i].iter().any(|other| other.dot(normals[i]) < -0.9);
    match (feature.nature, normals.len(), (0..normals.len()).filter(|&i| opposed(i)).count()) {
        (Nature::Additive, 0, _) => "base",
        (Nature::Additive, 1, _) => "boss",
        (Nature::Additive, _, 0) => "rib",
        (Nature::Additive, _, _) => "bridge",
        (Nature::Subtractive, 0, _) => "void",
        (Nature::Subtractive, 1, _) => "pocket",
        (Nature::Subtractive, 2, 0) => "closed_slot",
        (Nature::Subtractive, 2, _) => "passage",
        (Nature::Subtractive, 3, 0) => "closed_step",
        (Nature::Subtractive, 3, _) => "open_slot",
        (Nature::Subtractive, 4, 0 | 1) => "open_step",
        (Nature::Subtractive, _, _) => "cut",
    }
}

/// An earlier feature's face that shows beside `face`, on the same surface.
fn flush_with(subject: &Subject, face: usize, patches: &[Patch]) -> Option<Datum> {
    let Subject { feature, model, overlay, .. } = subject;
    let faces = &overlay.complex.shell.faces;
    let own = feature.facing(&feature.form.faces[face].name).ok()?;
    let shown = patches.iter().filter(|patch| subject.imprints(patch));
    let edges: Vec<_> =
        shown.flat_map(|patch| faces[patch.cell_face].coedges()).map(|c| c.edge).collect();
    let beside =
        (0..faces.len()).filter(|&other| faces[other].coedges().any(|c| edges.contains(&c.edge)));
    let mut owners = beside.flat_map(|other| overlay.face_owners(other, 0));
    owners.find_map(|(owner, side)| {
        let other = model.get(owner.id).filter(|other| other.order < feature.order)?;
        let face = other.form.faces.get(side.face as usize).filter(|face| !face.role.is_open())?;
        other.facing(&face.name).ok()?.meets(&own).then(|| other.datum(&face.name))
    })
}

impl Imprint {
    pub fn of(model: &Model, feature: &Feature) -> Result<Self, Refusal> {
        let survey = Survey::new(model, Some(feature.bounds().surroundings()))?;
        let subject = survey.subject(feature);
        let mut coincident = Vec::new();
        for (face, patches) in subject.faces() {
            let owners =
                patches.iter().flat_map(|patch| survey.overlay.face_owners(patch.cell_face, 0));
            let with = owners.filter(|(owner, _)| owner.order < feature.order).find_map(
                |(owner, side)| {
                    let other = model.get(owner.id)?;
                    Some(other.datum(&other.form.faces[side.face as usize].name))
                },
            );
            let with = with.or_else(|| flush_with(&subject, face, &patches));
            let shown = patches.iter().filter(|patch| subject.imprints(patch)).count();
            let attached = feature.form.faces[face].role.is_open() && shown < patches.len();
            let direction = match (shown == 0 || attached, &with) {
                (true, Some(_)) => -1,
                (true, None) => 0,
                (false, Some(_)) => 1,
                (false, None) => continue,
            };
            coincident.push(Coincidence { face, with, direction });
        }
        let lacking = coincident.iter().filter(|c| c.direction != 1).map(|c| c.face);
        Ok(Self { basic_type: basic_type(feature, lacking), coincident })
    }
}
