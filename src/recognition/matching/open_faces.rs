//! Judges a candidate's open faces: whether they are open, and whether they lie on anything.

use crate::geometry::FaceId;
use std::rc::Rc;

use crate::cells::Nature;
use crate::feature::Feature;
use crate::geometry::Vec3;
use crate::recognition::matching::candidate::{Recipe, Rejection};
use crate::recognition::matching::pattern::Duty;
use crate::recognition::matching::surroundings::Site;
use crate::recognition::target::sample_points::SamplePoint;

/// An open face, and points just beyond it.
pub type Mouth = (usize, Vec<Vec3>);

#[derive(Default)]
pub struct Mouths {
    pub mouths: Vec<Mouth>,
    pub loose: usize,
    /// The loose ones that were snug before the feature grew.
    pub jutting: usize,
}

impl Site<'_> {
    /// Whether an open face, with samples `rim`, lies on the base or next to one of the feature's
    /// `faces`, and all within the model's additive features.
    fn is_snug(
        &self,
        feature: &Feature,
        face: usize,
        faces: &[usize],
        rim: &[SamplePoint],
    ) -> bool {
        let (target, own) = (self.target, feature.form.faces[face].locus);
        let own = if feature.nature == Nature::Additive { own.flipped() } else { own };
        let base = self.base().into_iter().flat_map(|base| &base.form.faces).map(|face| face.locus);
        let next = faces
            .iter()
            .flat_map(|&face| target.neighbours(face))
            .map(|&face| target.locus(FaceId(face), Nature::Additive));
        let additive: Vec<_> = self
            .model
            .near(feature.bounds())
            .filter(|other| other.nature == Nature::Additive)
            .collect();
        // A cut lies within them, and added material stands on them.
        let step = if feature.nature == Nature::Additive { target.nudge } else { -target.nudge };
        let within = |sample: &SamplePoint| {
            let point = sample.point + sample.normal * step;
            additive.iter().any(|other| other.form.shape.contains(point) != Some(false))
        };
        base.chain(next).any(|locus| own.meets_within(&locus, target.nudge))
            && rim.iter().all(within)
    }

    /// The mouths of a feature with these samples and faces, which was `tight` before it grew.
    pub fn mouths(
        &self,
        recipe: &Recipe,
        [tight, grown]: [&Feature; 2],
        samples: &[usize],
        faces: &[usize],
    ) -> Result<Mouths, Rejection> {
        let (target, pattern) = (self.target, &recipe.pattern);
        let (mut all, mut may_cover) = (Mouths::default(), recipe.covered);
        for face in pattern.with_duty(Duty::Open) {
            if recipe.covered && samples.iter().any(|&sample| target.lies_on(sample, grown, face)) {
                if !std::mem::take(&mut may_cover) {
                    return Err(Rejection::Closed(face));
                }
                all.mouths.push((face, Vec::new()));
                continue;
            }
            let rim = SamplePoint::of_form(&grown.form, face, target.nudge);
            let beyond: Vec<Vec3> =
                rim.iter().map(|sample| sample.point + sample.normal * target.nudge).collect();
            if !beyond.is_empty()
                && !beyond.iter().any(|&point| target.allows(pattern.nature, point))
            {
                return Err(Rejection::Closed(face));
            }
            if recipe.is_clean() && !self.is_snug(grown, face, faces, &rim) {
                let rim = || SamplePoint::of_form(&tight.form, face, target.nudge);
                let grew = !Rc::ptr_eq(&tight.form, &grown.form);
                all.loose += 1;
                all.jutting += usize::from(grew && self.is_snug(tight, face, faces, &rim()));
            }
            all.mouths.push((face, beyond));
        }
        Ok(all)
    }
}
