//! Resizes a part so that a feature fits it: a keyway that is drawn for a shaft of 64 gets one.
//!
//! The attachments decide a feature's derived parameters. So for those to come out as they were
//! drawn, the part's faces must have the radii of the feature's, and be as far apart.

use crate::cli::random_features::{ChosenFaces, Specimen};
use crate::feature::{Datum, Field, Locus, LocusKind, Model, ParamKind};
use crate::geometry::{parallel, tolerance};
use crate::product::Edit;

/// The share by which a size is changed, to see what it does.
const TRIAL_CHANGE: f64 = 0.01;

fn facing(model: &Model, datum: &Datum) -> Option<Locus> {
    model.get(datum.feature)?.facing(&datum.element).ok()
}

fn distance(a: &Locus, b: &Locus) -> f64 {
    (b.point - a.point).dot(a.direction)
}

/// The part with one of its lengths changed so that a measurement of it is as wanted.
fn with_measurement(
    part: &Specimen,
    wanted: f64,
    measure: &dyn Fn(&Model) -> Option<f64>,
) -> Option<Specimen> {
    let is_right = |model: &Model| {
        measure(model).is_some_and(|found| (found - wanted).abs() < tolerance::MATED)
    };
    if is_right(part.model()) {
        return Some(part.clone());
    }
    let present = measure(part.model())?;
    for feature in part.model().features().rev() {
        for param in
            feature.class.of_kind(ParamKind::Length).filter(|&param| !feature.is_derived(param))
        {
            let value = feature.pose.values[param];
            let set =
                |value: f64| vec![(feature.class.params[param].name.clone(), Field::Number(value))];
            let mut changed = part.model().clone();
            let moved = changed.set(feature.id, &set(value * (1.0 + TRIAL_CHANGE))).ok();
            let Some(gain) = moved.and_then(|_| measure(&changed)).map(|found| found - present)
            else {
                continue;
            };
            if gain.abs() > tolerance::MATED {
                let needed = value + (wanted - present) / gain * value * TRIAL_CHANGE;
                let resized = part.edited(Edit::Set(feature.id, set(needed))).ok();
                if let Some(resized) = resized.filter(|resized| is_right(resized.model())) {
                    return Some(resized);
                }
            }
        }
    }
    None
}

/// The part with the chosen faces as the feature's own are, if it can be made so.
pub fn fitted(part: &Specimen, faces: &ChosenFaces) -> Option<Specimen> {
    let mut part = part.clone();
    for (index, (datum, own)) in faces.pairs.iter().enumerate() {
        if own.kind == LocusKind::Cylinder {
            part = with_measurement(&part, own.sizes[0], &|model| {
                Some(facing(model, datum)?.sizes[0])
            })?;
        }
        let is_parallel = |(_, other): &&(Datum, Locus)| {
            own.is_plane()
                && other.is_plane()
                && parallel(own.direction, other.direction, tolerance::CREASE)
        };
        if let Some((earlier, other)) = faces.pairs[..index].iter().find(is_parallel) {
            let measure =
                |model: &Model| Some(distance(&facing(model, earlier)?, &facing(model, datum)?));
            part = with_measurement(&part, distance(other, own), &measure)?;
        }
    }
    Some(part)
}
