//! Transmutation: a feature leaves another class's imprint on the features before it.

use rustc_hash::FxHashMap;

use super::imprint::basic_type;
use super::survey::{Patch, Subject, Survey};
use crate::cells::Nature;
use crate::feature::{Feature, Kind, Model, ParamKind, Violation, number};
use crate::geometry::tolerance;

/// The face of an earlier feature that the subject has gone through to lose `face`.
fn breached(subject: &Subject, face: usize) -> Option<String> {
    let lost = subject.feature.form.faces[face].locus;
    let complex = &subject.overlay.complex;
    let candidates = subject.cells.iter().flat_map(|&cell| &complex.cells[cell].faces);
    let owners = candidates.flat_map(|&cell_face| subject.overlay.face_owners(cell_face, 0));
    owners.filter(|(owner, _)| owner.order < subject.feature.order).find_map(|(owner, side)| {
        let other = subject.model.get(owner.id)?;
        let face = &other.form.faces[side.face as usize];
        let normal = if other.nature == subject.feature.nature {
            -face.locus.direction
        } else {
            face.locus.direction
        };
        (face.locus.is_plane() && lost.is_plane() && normal.dot(lost.direction) > 0.5)
            .then(|| format!("{}.{}", other.name, face.name))
    })
}

/// Advice on the value of `param` at which `face` would come back.
fn limit(subject: &Subject, face: usize, param: usize) -> Option<String> {
    let feature = subject.feature;
    let lost = feature.form.faces[face].locus;
    let mut values = feature.pose.values.clone();
    values[param] += 1.0;
    let rate = feature.trace.faces[face].equation.eval(&values).moved(&feature.pose.frame).offset()
        - lost.offset();
    let reached = subject
        .reach(subject.patches.iter().filter(|patch| subject.imprints(patch)), lost.direction);
    (lost.is_plane() && rate > tolerance::LENGTH && reached > f64::MIN).then(|| {
        let value = feature.pose.values[param] - (lost.offset() - reached) / rate;
        format!("keep {} below {}, or ", feature.class.params[param].name, number(value))
    })
}

fn has_a_profile(feature: &Feature) -> bool {
    feature.class.of_kind(ParamKind::Profile).next().is_some()
}

/// Whether a feature is of a kind that it could stop being. Material of any outline is not.
pub fn has_a_meaning(feature: &Feature) -> bool {
    feature.class.forbids.contains(&Kind::Transmutation)
        && !(has_a_profile(feature) && feature.nature == Nature::Additive)
}

/// Whether losing a face, or closing an open one, contradicts the feature's class. Added material may
/// run into whatever stands beside it, and a general outline claims nothing.
pub fn is_essential(model: &Model, feature: &Feature, face: usize) -> bool {
    let original = model.first_original(feature);
    let own = &feature.form.faces[face];
    let is_on_an_edge = original.class.sweeps || original.is_on_an_edge();
    let is_top = own.locus.is_plane()
        && own.locus.direction.dot(feature.pose.frame.z) > 1.0 - tolerance::ANGLE;
    is_on_an_edge
        || !has_a_profile(original)
            && (feature.nature == Nature::Subtractive || own.role.is_open() || is_top)
}

/// Whether a real face showed before an edit and does not after it, or an open one has closed.
pub fn has_lost_a_face(models: [&Model; 2], features: [&Feature; 2]) -> bool {
    let [before, after] = [0, 1].map(|i| {
        let survey = Survey::wider(models[i], features[i].bounds().surroundings());
        let subject = survey.subject(features[i]);
        let faces = subject.faces().into_iter().map(|(face, patches)| {
            let own = &features[i].form.faces[face];
            let mut shown = patches.iter().map(|patch| subject.imprints(patch));
            let is_sound = if own.role.is_open() {
                !shown.all(|is| is)
            } else {
                !own.role.is_real() || shown.any(|is| is)
            };
            (own.name.clone(), is_sound)
        });
        faces.collect::<FxHashMap<_, _>>()
    });
    after.iter().any(|(name, is_sound)| !is_sound && before.get(name) == Some(&true))
}

pub fn check(subject: &Subject) -> Option<Violation> {
    let feature = subject.feature;
    let faces = subject.faces();
    let role = |face: usize| feature.form.faces[face].role;
    // An edge may end at a wall, so the ends of a feature along it need not be open.
    let ends = || feature.class.attachments.iter().flat_map(|slot| &slot.ends);
    let is_end = |face: usize| ends().any(|end| **end == *feature.form.faces[face].name);
    let lost = |face: usize, patches: &[Patch]| {
        role(face).is_real() && !patches.iter().any(|p| subject.imprints(p))
    };
    let shut = |face: usize, patches: &[Patch]| {
        role(face).is_open() && !is_end(face) && patches.iter().all(|p| subject.imprints(p))
    };
    let wrong = faces.iter().filter(|(face, patches)| lost(*face, patches) || shut(*face, patches));
    let face =
        wrong.map(|own| own.0).min_by_key(|&face| !is_essential(subject.model, feature, face))?;
    let name = &feature.form.faces[face].name;
    let verb = if feature.nature == Nature::Subtractive { "breaks through" } else { "runs into" };
    let obstacle = breached(subject, face);
    let deed = match &obstacle {
        _ if role(face).is_open() => format!("is no longer open at its {name}"),
        Some(other) => format!("{verb} {other}"),
        None => format!("loses its {name}"),
    };
    let param = subject.dimension(face).filter(|_| role(face).is_real());
    let who = param.map_or(feature.name.to_string(), |param| feature.setting(param));
    let was = basic_type(feature, faces.iter().map(|f| f.0).filter(|&face| role(face).is_open()));
    let gone = faces
        .iter()
        .filter(|(f, patches)| lost(*f, patches) || role(*f).is_open() && !shut(*f, patches));
    let now = basic_type(feature, gone.map(|f| f.0));
    let limit = param.and_then(|param| limit(subject, face, param)).unwrap_or_default();
    Some(Violation {
        parameter: param.map(|param| feature.class.params[param].name.clone()),
        obstacle,
        detail: (was != now).then(|| format!("{was} to {now}").replace('_', " ")),
        advice: Some(format!("{limit}pass {{ retype = true }}")),
        ..Violation::new(Kind::Transmutation, format!("{who} {deed}")).of(&feature.name).face(name)
    })
}
