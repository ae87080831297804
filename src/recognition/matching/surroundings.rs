//! The product and the model round a candidate, which decide what its own faces leave open.

use std::borrow::Cow;
use std::cell::Cell;

use super::candidate::FaceMatch;
use super::limits::MOST_COSINE_ERROR;
use super::pattern::MatchRole;
use crate::brep::Convexity;
use crate::cells::{Layers, Nature, Owner};
use crate::feature::{Feature, Locus, Model};
use crate::geometry::{Bounds, FaceId, Frame, Vec3, parallel};
use crate::recognition::target::{Target, bounds_along};

/// The product, and the model that is to become it.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub target: &'a Target,
    pub model: &'a Model,
    /// Additive features that will come after the model's.
    pub late: &'a Layers,
    /// Whether every step is proved, and not only sampled.
    pub exact: bool,
    /// Gathers the box in which the model has been looked at.
    pub seen: Option<&'a Cell<Bounds>>,
}

/// A face that an open face could lie on, facing out of the material.
pub(super) struct NearbyFace {
    pub locus: Locus,
    pub on_base: bool,
}

/// An open face of a feature of this nature as the face that it lies on would be, or the reverse.
/// A cut's open face points the same way as that face, and a boss's points into it.
pub(super) fn mating(locus: Locus, nature: Nature) -> Locus {
    if nature == Nature::Additive { locus.flipped() } else { locus }
}

impl<'a> Surroundings<'a> {
    /// Notes that what is found depends on the model in this box.
    pub(super) fn depend_on(&self, bounds: Bounds) {
        if let Some(seen) = self.seen {
            seen.set(seen.get().union(bounds));
        }
    }

    pub fn base(&self) -> Option<&'a Feature> {
        let first = self.model.features().next()?;
        (first.nature == Nature::Additive).then_some(first)
    }

    /// The loci of the base's faces.
    pub fn base_loci(&self) -> impl Iterator<Item = Locus> + use<'a> {
        self.base().into_iter().flat_map(|base| &base.form.faces).map(|face| face.locus)
    }

    /// The axes that choices follow, so that they do not depend on how the part lies.
    pub fn reference_axes(&self) -> Frame {
        self.base().map_or(Frame::WORLD, |base| base.pose.frame)
    }

    /// How far cosines may be off.
    pub fn slack(&self) -> f64 {
        self.target.tolerance.min(MOST_COSINE_ERROR)
    }

    /// The model's additive features that reach into a box.
    pub(super) fn additive_near(&self, bounds: Bounds) -> Vec<&'a Feature> {
        let near = self.model.near(bounds).map(|feature| &**feature);
        near.filter(|feature| feature.nature == Nature::Additive).collect()
    }

    /// The cuts that pass through a late feature: those that are narrower than it on two axes.
    pub fn piercing_cuts(&self, feature: &Feature) -> Layers {
        let own = bounds_along(&feature.form, &feature.pose.frame);
        let mut cuts = Layers::default();
        for cut in self.model.near(feature.bounds()) {
            if cut.nature != Nature::Subtractive {
                continue;
            }
            let other = bounds_along(&cut.form, &feature.pose.frame);
            let is_inside = |&i: &usize| own.min[i] < other.min[i] && other.max[i] < own.max[i];
            if own.overlaps(&other) && (0..3).filter(is_inside).count() >= 2 {
                cuts.insert(Owner { nature: Nature::Additive, ..cut.owner() });
            }
        }
        cuts
    }

    /// The shapes that will come after a feature and undo it. For a cut they are the late features,
    /// and for a `late` feature the cuts that pierce it.
    pub fn undoing(&self, feature: &Feature, late: bool) -> Cow<'a, Layers> {
        match feature.nature {
            Nature::Subtractive => Cow::Borrowed(self.late),
            Nature::Additive if late => Cow::Owned(self.piercing_cuts(feature)),
            Nature::Additive => Cow::Owned(Layers::default()),
        }
    }

    /// The base's faces, and then the faces next to the matched ones.
    pub(super) fn nearby_faces(&self, matched: &FaceMatch) -> impl Iterator<Item = NearbyFace> {
        let target = self.target;
        let base = self.base_loci().map(|locus| NearbyFace { locus, on_base: true });
        let next = (matched.faces())
            .flat_map(move |face| target.neighbours(face))
            .filter(move |&face| !matched.uses(face))
            .map(move |face| target.locus(face, Nature::Additive));
        base.chain(next.map(|locus| NearbyFace { locus, on_base: false }))
    }

    /// The normals, as its open faces would have them, of the planes that a blend runs into smoothly.
    fn tangent_planes(&self, matched: &FaceMatch) -> Vec<Vec3> {
        let brep = &self.target.brep;
        let mut normals = Vec::new();
        for face in matched.faces() {
            for coedge in brep.faces()[face].coedges() {
                if brep.convexity(coedge.edge) == Convexity::Smooth
                    && let Some(other) = brep.across(face.0, coedge).map(FaceId)
                {
                    let locus = self.target.locus(other, matched.pattern.nature);
                    normals.extend(locus.is_plane().then_some(-locus.direction));
                }
            }
        }
        normals
    }

    /// The directions that an open face is likely to have, the likeliest first.
    pub(super) fn likely_directions(&self, matched: &FaceMatch) -> Vec<Vec3> {
        // Only so many are tried, and a blend lies on the faces that it runs into.
        let is_blend = matched.pattern.has(MatchRole::End);
        let tangent = if is_blend { self.tangent_planes(matched) } else { Vec::new() };
        let others = (self.nearby_faces(matched))
            .filter(|face| face.locus.is_plane() || face.locus.kind.has_axis())
            .flat_map(|face| [face.locus.direction, -face.locus.direction]);
        let mut distinct: Vec<Vec3> = Vec::new();
        for direction in tangent.into_iter().chain(others) {
            if distinct.iter().all(|known| known.distance(direction) > self.slack()) {
                distinct.push(direction);
            }
        }
        distinct
    }

    /// The face that a curved open face lies on: one like it about the axis of the matched `loci`,
    /// and a neighbour of theirs sooner than a face of the base.
    pub(super) fn coaxial_face(
        &self,
        matched: &FaceMatch,
        open: &Locus,
        loci: &[(usize, Locus)],
    ) -> Option<Locus> {
        let as_open = |face: &NearbyFace| mating(face.locus, matched.pattern.nature);
        let fits = |face: &NearbyFace| {
            let locus = as_open(face);
            let off_axis = |point: Vec3| (point - locus.point).cross(locus.direction).length();
            open.can_meet(&locus)
                && parallel(open.direction, locus.direction, self.slack())
                && (loci.iter())
                    .all(|(_, real)| real.is_plane() || off_axis(real.point) <= self.target.nudge)
        };
        let best = self.nearby_faces(matched).filter(fits).min_by_key(|face| face.on_base)?;
        Some(as_open(&best))
    }

    /// The cylinder into which the matched faces are cut, if all the faces round them are that or curved.
    pub(super) fn surrounding_cylinder(&self, matched: &FaceMatch, open: &Locus) -> Option<Locus> {
        let target = self.target;
        let is_matched = |locus: &Locus| {
            matched
                .faces()
                .any(|own| target.locus(own, Nature::Additive).meets_within(locus, target.nudge))
        };
        let beside = matched
            .faces()
            .flat_map(|face| target.neighbours(face))
            .map(|face| target.locus(face, Nature::Additive));
        let beside: Vec<Locus> = beside.filter(|locus| !is_matched(locus)).collect();
        let mut round = beside.iter().map(|&locus| mating(locus, matched.pattern.nature));
        let found = round.find(|own| {
            open.can_meet(own) && parallel(open.direction, own.direction, self.slack())
        });
        found.filter(|_| !beside.iter().any(Locus::is_plane))
    }
}
