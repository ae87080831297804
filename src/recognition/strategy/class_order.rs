//! The paper's strategy: classes in a given order, each until it fails, until nothing is left.

use std::rc::Rc;

use super::Strategy;
use super::class_groups::ClassGroups;
use super::limits::{MOST_FACES_FOR_FREE, MOST_FREE_FEATURES};
use super::rounds::{Resample, accept_all, could_finish, finish_leniently, repeat};
use super::with_profiles::run_with_profiles;
use crate::cells::Nature;
use crate::feature::{Class, Refusal};
use crate::recognition::base::{Fitting, start_from_base};
use crate::recognition::matching::Leniency;
use crate::recognition::search::{Search, is_consistent};

/// The names of classes. Base classes among them give the base: the largest that fits if an
/// additive class comes before the subtractive ones, and otherwise the tightest that encloses.
pub struct ClassOrder(pub Vec<String>);

impl Strategy for ClassOrder {
    fn run(&self, mut search: Search) -> Result<Search, Refusal> {
        let classes: Vec<_> =
            self.0.iter().map(|name| search.class(name)).collect::<Result<_, _>>()?;
        run_in_order(&mut search, &classes)?;
        Ok(search)
    }
}

/// Runs the strategy of a [`ClassOrder`].
pub fn run_in_order(search: &mut Search, classes: &[Rc<Class>]) -> Result<(), Refusal> {
    let groups = ClassGroups::of(classes);
    if !groups.bases.is_empty() {
        let mut early = groups.specific.iter().chain(&groups.swept);
        let can_add = early.any(|class| class.nature == Some(Nature::Additive));
        let fitting = if can_add { Fitting::Largest } else { Fitting::Enclosing };
        start_from_base(search, &groups.bases, fitting)?;
    }
    if groups.swept.is_empty() {
        finish_leniently(search, &groups)?;
    } else {
        run_with_profiles(search, &groups)?;
        if search.target.faces().count() > MOST_FACES_FOR_FREE {
            return Ok(());
        }
    }
    finish_with_free(search, &groups)
}

/// Classes with free faces wait until all others have failed, and their instances are kept only if
/// they make the model consistent.
fn finish_with_free(search: &mut Search, groups: &ClassGroups) -> Result<(), Refusal> {
    if groups.free.is_empty() || is_consistent(search) || !could_finish(search, &groups.free) {
        return Ok(());
    }
    let most = search.accepted.len() + MOST_FREE_FEATURES;
    let mut trial = search.clone();
    repeat(&mut trial, Resample::WhenStuck, |trial| {
        Ok(trial.accepted.len() < most && free_round(trial, groups)?)
    })?;
    if is_consistent(&mut trial) {
        *search = trial;
    }
    Ok(())
}

/// Accepts the instances of the first free class that has any, and the specific ones that start on
/// those. Says whether there were any.
fn free_round(search: &mut Search, groups: &ClassGroups) -> Result<bool, Refusal> {
    for class in &groups.free {
        if accept_all(search, std::slice::from_ref(class), Leniency::default())? {
            accept_all(search, &groups.specific, Leniency::default())?;
            return Ok(true);
        }
    }
    Ok(false)
}
