//! The strategy for a library with profile classes: what is intact goes to the specific classes,
//! and the rest to the profile classes.
//!
//! With nothing else to turn to, a lenient round reads the corner of a profile as a hole, and two
//! of its sides as a slot. So here its findings count only if they explain everything.

use std::f64::consts::TAU;
use std::rc::Rc;

use super::Strategy;
use super::class_groups::ClassGroups;
use super::limits::{
    MAX_COMPARED_FACES, MAX_COMPARISONS, MAX_LENIENT_FACES, MAX_STACKED_BOSSES, WIDEST_GAP,
};
use super::rounds::{accept_all, could_finish, finish_leniently};
use crate::cells::Nature;
use crate::feature::{Class, LocusKind, Refusal};
use crate::geometry::Frame;
use crate::recognition::matching::{Candidate, Leniency};
use crate::recognition::profiles::{CutOperation, boss_candidates, is_round, offer_cuts};
use crate::recognition::search::{
    Search, accept, is_consistent, pattern_candidates, sample_differences,
};
use crate::recognition::target::Target;

/// A view's strategy, with the order in which the view wants cuts of profile classes to be sought.
pub struct WithCutOrder {
    pub order: Rc<[CutOperation]>,
    pub strategy: Rc<dyn Strategy>,
}

impl Strategy for WithCutOrder {
    fn run(&self, mut search: Search) -> Result<Search, Refusal> {
        search.cut_order = self.order.clone();
        self.strategy.run(search)
    }
}

/// Explains what it can of the product, once the model has its base.
pub fn run_with_profiles(search: &mut Search, classes: &ClassGroups) -> Result<(), Refusal> {
    // The specific classes may be enough, at once or when the bosses are in place.
    if finish_with_specific(search, classes)? {
        return Ok(());
    }
    if accept_bosses(search, &classes.swept)? && finish_with_specific(search, classes)? {
        return Ok(());
    }

    // Holes may start on faces that a profile cut has yet to make. They and the fillets are taken
    // first, or they would become profiles too.
    let mut round = classes.specific.clone();
    round.retain(is_round);
    accept_intact(search, &round, Leniency { loose: true, ..Leniency::default() })?;
    accept_all(search, &classes.late, Leniency { late: true, ..Leniency::default() })?;

    // When the cuts hold every sample point, an exact comparison may still find excess material
    // that lies against no face. Its points are then cut in turn.
    for comparisons in 0..=MAX_COMPARISONS {
        let idle = !accept_cuts(search, &classes.swept)? && comparisons > 0;
        let hopeless =
            idle || search.has_wrong_points() || search.target.faces().count() > MAX_COMPARED_FACES;
        if hopeless || comparisons == MAX_COMPARISONS || is_consistent(search) {
            break;
        }
        sample_differences(search);
    }
    Ok(())
}

/// Accepts what is intact, and the rest too if the specific classes can explain all of it. Says
/// whether they could.
fn finish_with_specific(search: &mut Search, classes: &ClassGroups) -> Result<bool, Refusal> {
    accept_intact(search, &classes.specific, Leniency::default())?;
    if search.unexplained_faces().count() > MAX_LENIENT_FACES
        || !could_finish(search, &classes.specific)
    {
        return Ok(false);
    }
    let mut trial = search.clone();
    finish_leniently(&mut trial, classes)?;
    let finished = is_consistent(&mut trial);
    if finished {
        *search = trial;
    }
    Ok(finished)
}

/// Accepts instances of specific classes until there are no more. A round one must be surrounded
/// by the product, or it is only the corner of a profile.
fn accept_intact(
    search: &mut Search,
    classes: &[Rc<Class>],
    leniency: Leniency,
) -> Result<(), Refusal> {
    loop {
        let mut accepted = false;
        for class in classes {
            let round = is_round(class);
            for candidate in pattern_candidates(search, class, leniency)? {
                if !round || is_surrounded(&search.target, &candidate) {
                    accepted |= accept(search, &candidate)?.is_some();
                }
            }
        }
        if !accepted || !search.has_wrong_points() {
            return Ok(());
        }
    }
}

/// Whether the product's faces go most of the way round each cylinder of a candidate.
fn is_surrounded(target: &Target, Candidate { feature, samples, .. }: &Candidate) -> bool {
    for (index, face) in feature.form.faces.iter().enumerate() {
        if face.locus.kind != LocusKind::Cylinder || !face.role.is_real() {
            continue;
        }
        let frame = Frame::along(face.locus.point, face.locus.direction);
        let mut angles = Vec::new();
        for &sample in samples.iter().filter(|&&sample| target.lies_on(sample, feature, index)) {
            angles.push(frame.local_point(target.samples[sample].point).truncate().to_angle());
        }
        angles.sort_by(f64::total_cmp);
        let Some(&first) = angles.first() else { return false };
        angles.push(first + TAU);
        if !angles.windows(2).all(|pair| pair[1] - pair[0] < WIDEST_GAP) {
            return false;
        }
    }
    true
}

/// Accepts additive instances, and then those that stand on them. Says whether there were any.
fn accept_bosses(search: &mut Search, classes: &[Rc<Class>]) -> Result<bool, Refusal> {
    let mut any = false;
    for _ in 0..MAX_STACKED_BOSSES {
        let mut accepted = false;
        for candidate in boss_candidates(search, classes)? {
            let gains = search.gains(&candidate);
            if gains.into_iter().any(|face| search.mostly_needs(face, Nature::Additive)) {
                accepted |= accept(search, &candidate)?.is_some();
            }
        }
        if !accepted {
            break;
        }
        any = true;
    }
    Ok(any)
}

/// Accepts subtractive instances, each where it suits best. Says whether there were any.
fn accept_cuts(search: &mut Search, classes: &[Rc<Class>]) -> Result<bool, Refusal> {
    let mut any = false;
    offer_cuts(&search.clone(), classes, &mut |candidate| {
        let accepted = accept(search, candidate)?.is_some();
        any |= accepted;
        Ok(accepted)
    })?;
    Ok(any)
}
