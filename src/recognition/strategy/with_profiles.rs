//! The strategy for a library with profile classes: what is intact goes to the specific classes,
//! and the rest to the profile classes.
//!
//! With nothing else to turn to, a lenient round reads the corner of a profile as a hole, and two
//! of its sides as a slot. So here its findings count only if they explain everything, and more
//! simply than profiles would.

use std::rc::Rc;

use super::Strategy;
use super::class_groups::ClassGroups;
use super::limits::{
    DAMAGED_COST, MAX_COMPARED_FACES, MAX_COMPARISONS, MAX_LENIENT_FACES, MAX_STACKED_BOSSES,
    PROFILE_COST,
};
use super::rounds::{accept_all, borrows_a_face, could_finish, finish_leniently, is_surrounded};
use crate::cells::Nature;
use crate::feature::{Class, Refusal};
use crate::recognition::matching::Leniency;
use crate::recognition::profiles::{
    CutOperation, boss_candidates, draft_candidates, is_round, offer_cuts,
};
use crate::recognition::search::{
    Accepted, Search, accept, is_consistent, pattern_candidates, sample_differences,
};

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
    let mut specific = by_specific(search, classes)?;
    if specific.is_none() && accept_bosses(search, &classes.swept)? {
        specific = by_specific(search, classes)?;
    }
    let Some(specific) = specific else { return by_profiles(search, classes) };

    // Several damaged instances are often one profile. A reopen sees too little of the part to say.
    let count = search.accepted.len();
    if search.afresh && cost_since(&specific, count) > PROFILE_COST {
        by_profiles(search, classes)?;
        if cost_since(search, count) < cost_since(&specific, count) && is_consistent(search) {
            return Ok(());
        }
    }
    *search = specific;
    Ok(())
}

/// What the features cost that a search has accepted after its first `count`.
fn cost_since(search: &Search, count: usize) -> usize {
    let cost = |Accepted { candidate, .. }: &Accepted| match candidate.matched {
        None => PROFILE_COST,
        Some(_) if candidate.missing + candidate.loose > 0 => DAMAGED_COST,
        Some(_) => 1,
    };
    search.accepted.iter().skip(count).map(cost).sum()
}

/// Gives all that is left to the profile classes.
fn by_profiles(search: &mut Search, classes: &ClassGroups) -> Result<(), Refusal> {
    // Holes may start on faces that a profile cut has yet to make. They and the fillets are taken
    // first, or they would become profiles too.
    let mut round = classes.specific.clone();
    round.retain(is_round);
    accept_intact(search, &round, Leniency { loose: true, ..Leniency::default() })?;
    accept_all(search, &classes.late, Leniency { late: true, ..Leniency::default() })?;
    if accept_drafted(search, &classes.swept, Nature::Subtractive)? {
        accept_intact(search, &classes.specific, Leniency::default())?;
    }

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

/// Accepts what is intact. Gives the search in which the specific classes explain all the rest too, if
/// they can.
fn by_specific(search: &mut Search, classes: &ClassGroups) -> Result<Option<Search>, Refusal> {
    accept_intact(search, &classes.specific, Leniency::default())?;
    if search.unexplained_faces().count() > MAX_LENIENT_FACES
        || !could_finish(search, &classes.specific)
    {
        return Ok(None);
    }
    let mut trial = search.clone();
    finish_leniently(&mut trial, classes)?;
    Ok(is_consistent(&mut trial).then_some(trial))
}

/// Accepts the instances with draft of one nature. Says whether there were any.
fn accept_drafted(
    search: &mut Search,
    classes: &[Rc<Class>],
    nature: Nature,
) -> Result<bool, Refusal> {
    let mut any = false;
    for candidate in draft_candidates(search, classes, nature)? {
        if search.gains(&candidate).into_iter().any(|face| search.mostly_needs(face, nature)) {
            any |= accept(search, &candidate)?.is_some();
        }
    }
    Ok(any)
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
                let is_whole = !round || is_surrounded(&search.target, &candidate);
                if is_whole && !borrows_a_face(search, &candidate) {
                    accepted |= accept(search, &candidate)?.is_some();
                }
            }
        }
        if !accepted || !search.has_wrong_points() {
            return Ok(());
        }
    }
}

/// Accepts additive instances, and then those that stand on them. Says whether there were any.
fn accept_bosses(search: &mut Search, classes: &[Rc<Class>]) -> Result<bool, Refusal> {
    let mut any = accept_drafted(search, classes, Nature::Additive)?;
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
