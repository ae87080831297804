//! The strategy for a library with swept classes: what is intact goes to the specific classes, and
//! the rest to the swept ones.
//!
//! With nothing else to turn to, a lenient round reads the corner of an outline as a hole, and two
//! of its sides as a slot. So here its findings count only if they explain everything.

use std::f64::consts::TAU;
use std::rc::Rc;

use crate::feature::{Class, LocusKind, Refusal, TracedSolid};
use crate::geometry::Frame;
use crate::recognition::matching::{Candidate, Leniency};
use crate::recognition::search::{
    ClassGroups, Search, accept, accept_all, could_finish, finish_leniently, is_consistent,
    pattern_candidates, sample_differences,
};

/// With more faces than this unexplained, lenient rounds are slow and seldom finish.
const FEW_FACES: usize = 24;

/// How often the exact comparison is asked for waste that lies against no face, and the most faces
/// for which that is quick.
const LOOKS: usize = 4;
const LOOK_FACES: usize = 200;

/// The widest gap in the wall of a hole, in radians: just under half a turn.
const WIDEST_GAP: f64 = 3.0;

/// Whether a class's shape is round about one axis.
pub fn is_round(class: &Rc<Class>) -> bool {
    class.open_trace(&class.defaults()).is_ok_and(|trace| {
        trace.template.pieces.iter().all(|piece| match &piece.solid {
            TracedSolid::Revolution { sweep, .. } => sweep.is_none(),
            TracedSolid::Prism { outline, .. } => {
                outline.loops().iter().flatten().all(|side| side.bulge.constant() == Some(1.0))
            }
            _ => false,
        })
    })
}

impl Search {
    /// Whether the product's faces go most of the way round a round candidate.
    fn surrounds(&self, Candidate { feature, samples, .. }: &Candidate) -> bool {
        let faces = feature.form.faces.iter().enumerate();
        let mut walls =
            faces.filter(|(_, face)| face.locus.kind == LocusKind::Cylinder && face.role.is_real());
        walls.all(|(face, wall)| {
            let frame = Frame::along(wall.locus.point, wall.locus.direction);
            let own = samples.iter().filter(|&&sample| self.target.lies_on(sample, feature, face));
            let angle = |&sample: &usize| {
                frame.local_point(self.target.samples[sample].point).truncate().to_angle()
            };
            let mut angles: Vec<f64> = own.map(angle).collect();
            angles.sort_by(f64::total_cmp);
            angles.extend(angles.first().map(|first| first + TAU));
            !angles.is_empty() && angles.windows(2).all(|pair| pair[1] - pair[0] < WIDEST_GAP)
        })
    }

    /// Accepts the intact instances of each class, and then round ones that start anywhere.
    fn take_intact(&mut self, classes: &[Rc<Class>], loose: bool) -> Result<(), Refusal> {
        loop {
            let before = self.found.len();
            for class in classes.iter().filter(|class| !loose || is_round(class)) {
                let round = is_round(class);
                for candidate in
                    pattern_candidates(self, class, Leniency { loose, ..Leniency::default() })?
                {
                    if !round || self.surrounds(&candidate) {
                        accept(self, &candidate)?;
                    }
                }
            }
            if self.found.len() == before || !self.has_wrong_points() {
                return Ok(());
            }
        }
    }

    /// Takes what is intact, and the rest too if the specific classes can. Says whether they could.
    fn finish_with_specific(&mut self, plan: &ClassGroups) -> Result<bool, Refusal> {
        self.take_intact(&plan.specific, false)?;
        let left = self.unexplained_faces().count();
        if left > FEW_FACES || !could_finish(self, &plan.specific) {
            return Ok(false);
        }
        let mut trial = self.clone();
        finish_leniently(&mut trial, plan)?;
        let finished = is_consistent(&mut trial);
        if finished {
            *self = trial;
        }
        Ok(finished)
    }

    pub(in super::super) fn follow_with_sweeps(
        &mut self,
        plan: &ClassGroups,
    ) -> Result<(), Refusal> {
        if self.finish_with_specific(plan)?
            || (self.build(&plan.swept)? && self.finish_with_specific(plan)?)
        {
            return Ok(());
        }
        self.take_intact(&plan.specific, true)?;
        accept_all(self, &plan.late, Leniency { late: true, ..Leniency::default() })?;
        for look in 0..=LOOKS {
            let idle = !self.sweep(&plan.swept)? && look > 0;
            let hopeless = idle || self.has_wrong_points() || self.faces().count() > LOOK_FACES;
            if hopeless || look == LOOKS || is_consistent(self) {
                break;
            }
            sample_differences(self);
        }
        Ok(())
    }
}
