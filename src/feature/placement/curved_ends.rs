//! Attaches the flat ends of a feature that lie on no flat face: to the cylinder that it enters
//! squarely, or to whatever it meets next.

use super::place::place;
use crate::feature::locus::LocusKind;
use crate::feature::model::{Attached, Feature, Model};
use crate::geometry::{perpendicular, tolerance};
use crate::ordering::Orderable;

impl Model {
    /// The ways in which a free attachment of a feature might hold it.
    fn end_attachments(&self, feature: &Feature, slot: usize, within: f64) -> Vec<Attached> {
        let attachment = &feature.class.attachments[slot];
        let end = feature.form.face(&attachment.elements[0]).map(|face| &feature.form.faces[face]);
        let is_flat_end = end.is_some_and(|own| own.locus.is_plane() && own.role.is_open());
        let Some(end) = end.filter(|_| is_flat_end && attachment.elements.len() == 1) else {
            return Vec::new();
        };
        if slot > 0 {
            let is_to = attachment.name == "to";
            return Vec::from_iter(is_to.then(|| Attached {
                slot,
                datums: Vec::new(),
                next: true,
            }));
        }

        let mut found = Vec::new();
        let near = self.near(feature.bounds().grown(within));
        for other in
            near.filter(|other| other.order < feature.order && feature.class.takes_an_angle())
        {
            for face in other.form.faces.iter().filter(|face| !face.role.is_open()) {
                let round = face.locus;
                let height = (end.locus.point - round.point).dot(end.locus.direction).abs();
                if round.kind == LocusKind::Cylinder
                    && perpendicular(round.direction, end.locus.direction, tolerance::FILE_ANGLE)
                    && (height - round.sizes[0]).abs() <= within
                {
                    found.push(Attached {
                        slot,
                        datums: vec![other.datum(&face.name)],
                        next: false,
                    });
                }
            }
        }
        found
    }

    /// The feature with such ends attached, where that leaves its faces `within` a distance of where
    /// they are. An attached end may be trimmed, so `is_harmless` is asked about each new shape.
    pub fn with_curved_ends(
        &self,
        mut feature: Feature,
        within: f64,
        is_harmless: &dyn Fn(&Feature) -> bool,
    ) -> Feature {
        for slot in 0..feature.class.attachments.len() {
            if feature.placement.attached.iter().any(|own| own.slot == slot) {
                continue;
            }
            let placed = self.end_attachments(&feature, slot, within).into_iter().find_map(|new| {
                let mut attempt = feature.clone();
                attempt.placement.attached.push(new);
                attempt.placement.attached.order_by_key(|own| own.slot);
                self.measure_angle(&mut attempt);
                let placed = place(self, &attempt).ok()?;
                let mut faces = placed.form.faces.iter().zip(&feature.form.faces);
                let has_stayed = faces.all(|(new, old)| new.locus.meets_within(&old.locus, within));
                (has_stayed && is_harmless(&placed)).then_some(placed)
            });
            feature = placed.unwrap_or(feature);
        }
        feature
    }
}
