//! Whether one feature is another in a different place.

use crate::cells::Operation;
use crate::feature::{Feature, Locus, LocusKind};
use crate::geometry::{Frame, Vec3};

/// What a feature's shape is compared by. None of it depends on the feature's frame or on the names
/// of its faces, which two equal features need not share.
pub struct Fingerprint {
    pub centroid: Vec3,
    volume: f64,
    area: f64,
    surfaces: Vec<Locus>,
}

fn surfaces(feature: &Feature) -> Vec<Locus> {
    let present = feature.form.present().map(|face| feature.form.faces[face].locus);
    present.filter(|locus| locus.kind != LocusKind::Freeform).collect()
}

/// Whether each surface of either list is in the other.
fn are_same_surfaces(first: &[Locus], second: &[Locus], tolerance: f64) -> bool {
    let covers = |own: &[Locus], other: &[Locus]| {
        // Mostly the faces are in the same order, which spares a large pattern the search.
        other.iter().enumerate().all(|(index, locus)| {
            own.get(index).into_iter().chain(own).any(|own| own.meets_within(locus, tolerance))
        })
    };
    covers(first, second) && covers(second, first)
}

impl Fingerprint {
    /// `None` for a feature that has no volume, or whose boundary cannot be evaluated.
    pub fn of(feature: &Feature) -> Option<Self> {
        let mass = match feature.form.shape.parts() {
            [only] if only.operation == Operation::Add => only.body.shell().mass(),
            _ => feature.form.solid().ok()?.mass(),
        };
        (mass.volume > 0.0).then(|| Self {
            centroid: mass.centroid(),
            volume: mass.volume,
            area: mass.area,
            surfaces: surfaces(feature),
        })
    }

    /// Whether moving faces by `tolerance` could account for the difference in volume.
    pub fn has_size_of(&self, other: &Self, tolerance: f64) -> bool {
        (self.volume - other.volume).abs() <= tolerance * self.area
    }

    /// Whether a motion, which may be a reflection, takes this shape to the other.
    pub fn maps_to(&self, motion: &Frame, other: &Self, tolerance: f64) -> bool {
        motion.point(self.centroid).distance(other.centroid) <= tolerance
            && self.has_size_of(other, tolerance)
            && {
                let moved = Vec::from_iter(self.surfaces.iter().map(|own| own.moved(motion)));
                are_same_surfaces(&moved, &other.surfaces, tolerance)
            }
    }
}

/// Whether two features have the same surfaces and the same box. This is quick, and is no proof.
pub fn is_in_place_of(first: &Feature, second: &Feature, tolerance: f64) -> bool {
    let [a, b] = [first, second].map(Feature::bounds);
    let apart = (a.min - b.min).abs().max((a.max - b.max).abs()).max_element();
    first.nature == second.nature
        && (apart <= tolerance || a.is_empty() && b.is_empty())
        && are_same_surfaces(&surfaces(first), &surfaces(second), tolerance)
}
