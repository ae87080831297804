//! Fits the spacing and the direction of a pattern to where its copies have to be.

use super::pose::posed;
use crate::feature::class::ParamKind;
use crate::feature::locus::{Gaps, Locus, LocusKind};
use crate::feature::model::Feature;
use crate::feature::rounding::tidy;
use crate::feature::solver;
use crate::geometry::{Vec3, tolerance};

/// Where the faces of one copy have to be.
pub struct CopyGoal {
    /// Its place in the pattern's list of copies.
    pub copy: usize,
    /// Each face by its number in the original.
    pub faces: Vec<(usize, Locus)>,
}

impl CopyGoal {
    pub fn is_met(&self, pattern: &Feature) -> bool {
        let Some(copy) = pattern.form.copies.get(self.copy) else { return false };
        self.faces.iter().all(|(face, wanted)| {
            let own = pattern.form.faces[copy.faces.clone()].get(*face);
            wanted.kind == LocusKind::Freeform
                || own.is_some_and(|own| own.locus.meets_within(wanted, tolerance::LENGTH))
        })
    }
}

/// The pattern at the pose that meets all the goals, if there is one. With `slides` its origin may
/// move too, as the axis of a circle of holes may.
pub fn fit_layout(pattern: &Feature, goals: &[CopyGoal], slides: bool) -> Option<Feature> {
    let original = pattern.form.first_instance.as_ref()?;
    let params = &pattern.class.params;
    let sizes: Vec<_> = (0..params.len()).filter(|&param| params[param].is_symbolic()).collect();
    let turns = pattern.class.of_kind(ParamKind::Turn).next().is_some();
    // The unknowns are the changes of the sizes, a turn in degrees, and a translation.
    let pose_after = |steps: &[f64]| {
        let mut pose = pattern.pose.clone();
        for (&param, step) in sizes.iter().zip(steps) {
            pose.values[param] += step;
        }
        let motion = &steps[sizes.len()..];
        if turns && motion[0].abs() > tolerance::ROUNDING {
            pose.frame = pose.frame.turned(pose.frame.z * motion[0].to_radians());
        }
        if slides {
            pose.frame.origin += Vec3::from_slice(&motion[1..]);
        }
        pose
    };
    let mut steps = vec![0.0; sizes.len() + if slides { 4 } else { 1 }];
    let left = solver::solve(&mut steps, &mut |steps, gaps: &mut Gaps| {
        let pose = pose_after(steps);
        for goal in goals {
            let Some(copy) = pattern.form.copies.get(goal.copy) else { return gaps.push(f64::NAN) };
            let axes = pattern.trace.template.pieces[copy.piece()].axes.eval(&pose.values);
            let motion = pose.frame.then(&axes).then(&pose.frame.inverse());
            for (face, wanted) in goal.faces.iter().filter(|f| f.1.kind != LocusKind::Freeform) {
                match original.faces.get(*face) {
                    Some(own) => own.locus.moved(&motion).gaps(wanted, gaps),
                    None => gaps.push(f64::NAN),
                }
            }
        }
    });
    let mut pose = pose_after(&steps);
    pose.values.iter_mut().for_each(|value| *value = tidy(*value));
    pose.frame.origin = pose.frame.origin.map(tidy);
    (left <= tolerance::SOLVED).then(|| posed(pattern, pose))
}
