//! The product and the model round a candidate, which decide what its own faces leave open.

use std::borrow::Cow;
use std::cell::Cell;

use super::candidate::FaceMatch;
use super::limits::{DISTANCE_NUDGES, MOST_COSINE_ERROR, MOST_SUPPORTS};
use super::patterns::MatchRole;
use super::patterns::invariants::{Invariants, agrees};
use crate::brep::Convexity;
use crate::cells::{Layers, Nature, Owner};
use crate::feature::{Feature, Locus, Model};
use crate::geometry::{Bounds, FaceId, Frame, Vec3};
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

    /// The base, and any features of base classes straight after it, which are further bodies of it.
    pub fn base_bodies(&self) -> impl Iterator<Item = &'a Feature> + use<'a> {
        let further = self.model.features().skip(1).take_while(|feature| feature.class.base);
        self.base().into_iter().chain(further.map(|feature| &**feature))
    }

    /// The loci of the base's faces.
    pub fn base_loci(&self) -> impl Iterator<Item = Locus> + use<'a> {
        self.base_bodies().flat_map(|body| &body.form.faces).map(|face| face.locus)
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
        // A round base has no planes to follow, so a lenient match may follow its axes.
        let Frame { x, y, .. } = self.reference_axes();
        let across = [x, -x, y, -y].into_iter().filter(|_| matched.partial);
        let mut distinct: Vec<Vec3> = Vec::new();
        for direction in tangent.into_iter().chain(others).chain(across) {
            if distinct.iter().all(|known| known.distance(direction) > self.slack()) {
                distinct.push(direction);
            }
        }
        distinct
    }

    /// The surfaces that a curved open face could lie on, as it would have them: those next to the
    /// matched faces, and failing those, for a turned feature, the base's.
    fn supports_of(&self, matched: &FaceMatch, open: usize) -> Vec<Locus> {
        let pattern = &*matched.pattern;
        let target = self.target;
        let fits = |locus: &Locus| {
            pattern.example_locus(open).can_meet(locus)
                && matched.pairs().all(|(own, face)| {
                    let wanted = pattern.relation(open, own).fixed;
                    let found = Invariants::of(locus, &target.locus(face, pattern.nature));
                    agrees(wanted.cosine, found.cosine, self.slack())
                        && wanted.lengths_agree(&found, DISTANCE_NUDGES * target.nudge)
                })
        };
        let mut beside: Vec<Locus> = Vec::new();
        let mut on_base = Vec::new();
        for face in self.nearby_faces(matched) {
            let locus = mating(face.locus, pattern.nature);
            let list = if face.on_base { &mut on_base } else { &mut beside };
            if fits(&locus) && !list.iter().any(|known| known.meets_within(&locus, target.nudge)) {
                list.push(locus);
            }
        }
        if beside.is_empty() && pattern.is_turned_about(open) { on_base } else { beside }
    }

    /// The ways of laying the curved open faces on surfaces nearby, the likeliest first. The real
    /// faces of a keyway do not say where the shaft is. A face that has no such surface is left out.
    pub(super) fn curved_supports(&self, matched: &FaceMatch) -> Vec<Vec<(usize, Locus)>> {
        let pattern = &*matched.pattern;
        let mut choices = vec![Vec::new()];
        for open in pattern.with_role(MatchRole::Open).filter(|&face| !pattern.is_plane(face)) {
            let mut longer = Vec::new();
            for locus in self.supports_of(matched, open) {
                longer.extend(choices.iter().map(|known| [&known[..], &[(open, locus)]].concat()));
            }
            longer.truncate(MOST_SUPPORTS);
            if !longer.is_empty() {
                choices = longer;
            }
        }
        choices
    }
}
