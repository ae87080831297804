//! Pulls a feature back to the face that it starts on.
//!
//! A candidate is as large as it can be, so a hole in a pocket's floor runs up through the pocket.

use crate::cells::{Nature, Shape, witness};
use crate::feature::{Feature, FeatureId, Locus, Model, Refusal, Want};
use crate::geometry::FaceId;
use crate::geometry::{Vec3, tolerance};
use crate::recognition::matching::candidate::{Candidate, bounds_along};
use crate::recognition::matching::pattern::{Duty, Pattern};
use crate::recognition::search::rules::has_rules;
use crate::recognition::search::state::Search;

/// A plane that an open face may go back to.
struct Seat {
    offset: f64,
    /// The feature whose face it is.
    owner: Option<FeatureId>,
    /// Whether what lies beyond it belongs to something that nothing explains.
    unexplained: bool,
}

/// For each feature, the new ones that it starts on.
pub type Supports = imbl::OrdMap<FeatureId, Vec<FeatureId>>;

fn rests_on(supports: &Supports, feature: FeatureId, other: FeatureId) -> bool {
    feature == other
        || supports
            .get(&feature)
            .is_some_and(|direct| direct.iter().any(|&next| rests_on(supports, next, other)))
}

/// Proves that putting `new` in the place of `old`, which holds it, leaves the model's solid as it is.
pub fn is_spare(model: &Model, old: &Feature, new: Option<&Feature>) -> bool {
    let within = old.bounds().surroundings();
    let owners = model.layers().near(Some(within));
    let shapes: Vec<&Shape> =
        owners.iter().map(|owner| &*owner.shape).chain(new.map(|new| &*new.form.shape)).collect();
    let differs = &mut |list: &[u32]| {
        let mut deciders = list.iter().rev().map(|&index| owners.get(index as usize));
        let lost = deciders.next().flatten().is_some_and(|last| last.id == old.id);
        lost && deciders.next().flatten().map_or(Nature::Subtractive, |next| next.nature)
            != old.nature
    };
    witness(&shapes, Some(within), differs).is_none()
}

impl Search {
    /// The planes between the end of a feature's real faces and one of its open faces, the nearest
    /// to the real faces first.
    fn seats(
        &self,
        model: &Model,
        feature: &Feature,
        candidate: &Candidate,
        pattern: &Pattern,
        face: usize,
    ) -> Vec<Seat> {
        let (target, Locus { direction: normal, point, .. }) =
            (&self.target, feature.form.faces[face].locus);
        let reaching = |&&sample: &&usize| {
            let mut real =
                pattern.with_duty(Duty::Real).filter(|&own| pattern.relation(face, own).reaches);
            real.any(|own| target.lies_on(sample, feature, own))
        };
        let faces = target.faces_of(candidate.samples.iter().filter(reaching));
        let Some(tight) =
            faces.iter().map(|&face| target.extent(FaceId(face), normal)[1]).max_by(f64::total_cmp)
        else {
            return Vec::new();
        };
        // The way that the material's surface faces where the feature starts on it.
        let facing = if feature.nature == Nature::Subtractive { normal } else { -normal };
        let is_level = |locus: &Locus| {
            locus.is_plane() && locus.direction.distance(facing) < self.site().slack()
        };
        let (mut seats, mut seated) = (Vec::new(), false);
        let place = |of: &Feature| bounds_along(&of.form, &feature.pose.frame).grown(target.nudge);
        let own = place(feature);
        for other in
            model.near(feature.bounds().grown(target.nudge)).filter(|other| other.id != feature.id)
        {
            let real = other.form.faces.iter().filter(|face| !face.role.is_open());
            let loci = real.map(|face| {
                if other.nature == Nature::Subtractive { face.locus.flipped() } else { face.locus }
            });
            let level = loci.filter(is_level).filter(|_| place(other).overlaps(&own));
            for offset in level.map(|locus| locus.point.dot(normal)) {
                seated |= (offset - point.dot(normal)).abs() <= target.nudge;
                seats.push(Seat { offset, owner: Some(other.id), unexplained: false });
            }
        }
        let mut next = faces.iter().flat_map(|&face| target.brep.neighbours(face)).copied();
        let unexplained = self.verdict != Some(true)
            && next.any(|other| {
                !candidate.faces.contains(&other)
                    && target.extent(FaceId(other), normal)[1] > tight - target.nudge
                    && !self.is_explained(other)
            });
        seats.extend((unexplained || !seated).then_some(Seat {
            offset: tight,
            owner: None,
            unexplained,
        }));
        seats.retain(|seat| {
            seat.offset > tight - target.nudge && seat.offset < point.dot(normal) - target.nudge
        });
        let rank =
            |seat: &Seat| seat.offset + if seat.owner.is_none() { target.nudge } else { 0.0 };
        seats.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        seats
    }

    /// The feature with one plane moved along its normal, and the others where they are.
    fn moved(
        &self,
        pattern: &Pattern,
        feature: &Feature,
        face: usize,
        offset: f64,
    ) -> Option<Feature> {
        let normal: Vec3 = feature.form.faces[face].locus.direction;
        let mut goals = pattern.steady(&feature.pose);
        goals.extend(pattern.present().map(|own| {
            let locus = feature.form.faces[own].locus;
            (
                own,
                Want::On(if own == face {
                    Locus { point: normal * offset, ..locus }
                } else {
                    locus
                }),
            )
        }));
        let pose = pattern
            .sliding(&goals)
            .solve(&feature.pose, tolerance::SOLVED)
            .filter(|pose| pattern.admits(pose))?;
        Some(Feature {
            id: feature.id,
            order: feature.order,
            name: feature.name.clone(),
            ..pattern.build(pose)?
        })
    }

    /// Moves each open face of a candidate's feature to its nearest seat that keeps the class's
    /// rules. With `proved`, only seats that leave the model's solid as it is will do.
    pub fn pull_back(
        &self,
        model: &mut Model,
        candidate: &Candidate,
        supports: &mut Supports,
        proved: bool,
    ) -> Result<(), Refusal> {
        let id = candidate.feature.id;
        let Some((mut feature, recipe)) =
            model.get(id).map(|f| Feature::clone(f)).zip(candidate.recipe.as_ref())
        else {
            return Ok(());
        };
        let (pattern, mut changed) = (&*recipe.pattern, false);
        let keeps_rules = |model: &Model, feature: &Feature| -> Result<bool, Refusal> {
            if !has_rules(feature) {
                return Ok(true);
            }
            let named = self.renamed(pattern, feature).unwrap_or_else(|| feature.clone());
            Ok(self.complaint(model, &named)?.is_none())
        };
        for face in pattern
            .with_duty(Duty::Open)
            .chain(pattern.with_duty(Duty::End))
            .filter(|&face| pattern.sample_locus(face).is_plane())
        {
            let mut chosen = None;
            for seat in self.seats(model, &feature, candidate, pattern, face) {
                if seat.owner.is_some_and(|owner| rests_on(supports, owner, id)) {
                    continue;
                }
                let Some(shorter) = self.moved(pattern, &feature, face, seat.offset) else {
                    continue;
                };
                if !((seat.unexplained && !proved) || is_spare(model, &feature, Some(&shorter))) {
                    continue;
                }
                if keeps_rules(model, &shorter)? {
                    chosen = Some((seat, shorter));
                    break;
                }
                // A rule that is broken already may be mended only once another face moves too.
                if chosen.is_none() && !keeps_rules(model, &feature)? {
                    chosen = Some((seat, shorter));
                }
            }
            if let Some((seat, shorter)) = chosen {
                supports.entry(id).or_default().extend(seat.owner);
                (feature, changed) = (shorter, true);
                model.put(feature.clone());
            }
        }
        if let Some(renamed) = changed.then(|| self.renamed(pattern, &feature)).flatten() {
            model.put(renamed);
        }
        Ok(())
    }
}
