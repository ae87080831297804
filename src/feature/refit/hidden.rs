//! Faces that do not show on the product, and the faces that they go with.
//!
//! Recognition ends a cut's side that runs through air on the face beyond it: the outline of a
//! facing cut lies on the sides of the stock. Were that side to stay when the stock grows, it would
//! leave a thin wall that nobody asked for. So it moves with the face that it lay on. Nothing records
//! this, since it can be read off the model before the edit.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::limits::COINCIDENT;
use crate::cells::FeatureId;
use crate::feature::locus::Locus;
use crate::feature::model::{Feature, Model};
use crate::feature::validity;
use crate::geometry::tolerance;

/// A model as it was before an edit.
pub struct Before<'a> {
    pub model: &'a Model,
}

/// A face of another feature, before the edit and now.
pub struct NearFace<'a> {
    pub feature: &'a Rc<Feature>,
    pub face: usize,
    pub was: Locus,
    pub is: Locus,
}

impl<'a> Before<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model }
    }

    /// Whether any of a face was on the product's boundary.
    pub fn shows(&self, feature: &Feature, face: usize) -> bool {
        #[derive(PartialEq)]
        struct ShownFacesOf(FeatureId);
        let find = || Rc::new(validity::shown_faces(self.model, feature));
        let shown: Rc<FxHashSet<usize>> =
            self.model.findings().answer(ShownFacesOf(feature.id), find);
        shown.contains(&face)
    }

    /// The other features' faces that touched one of `was`, are still in `now`, and pass a test.
    pub fn near_faces(
        &self,
        now: &Model,
        (was, face): (&Feature, usize),
        test: &dyn Fn(&Locus) -> bool,
    ) -> Vec<NearFace<'a>> {
        let reach = was.form.face_bounds(face).grown(COINCIDENT);
        let mut found = Vec::new();
        for feature in self.model.near(reach).filter(|other| other.id != was.id) {
            let Some(present) = now.get(feature.id) else { continue };
            for (face, own) in feature.form.faces.iter().enumerate() {
                if test(&own.locus)
                    && feature.form.face_bounds(face).overlaps(&reach)
                    && let Ok(is) = present.locus(&own.name)
                {
                    found.push(NearFace { feature, face, was: own.locus, is });
                }
            }
        }
        found
    }

    /// Where a hidden face of a recognised feature goes, if a face that it lay on has moved.
    pub fn carried(&self, now: &Model, was: &Feature, face: usize) -> Option<Locus> {
        if !was.recognised {
            return None;
        }
        let own = was.form.faces[face].locus;
        let agrees = |other: &Locus| own.meets_within(other, COINCIDENT);
        let lies_on = |other: &Locus| agrees(other) || agrees(&other.flipped());
        let mut places = Vec::new();
        let mut has_fixed_wall = false;
        for other in self.near_faces(now, (was, face), &lies_on) {
            if other.is.meets(&other.was) {
                has_fixed_wall |= other.feature.form.faces[other.face].role.is_real();
            } else {
                places.push(if agrees(&other.was) { other.is } else { other.is.flipped() });
            }
        }
        // Where the faces part, it goes with the outermost, which keeps it hidden by all of them.
        let growth = |place: &Locus| match (own.is_plane(), own.hollow) {
            (true, _) => (place.point - own.point).dot(own.direction),
            (false, false) => place.sizes[0] - own.sizes[0],
            (false, true) => own.sizes[0] - place.sizes[0],
        };
        let outermost = places.into_iter().max_by(|a, b| growth(a).total_cmp(&growth(b)))?;
        let is_held = has_fixed_wall && growth(&outermost) < tolerance::SOLVED;
        let is_hidden = || was.form.faces[face].role.is_open() || !self.shows(was, face);
        (!is_held && is_hidden()).then_some(outermost)
    }
}
