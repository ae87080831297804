//! Gives a search's model its base.

use std::rc::Rc;

use super::fit::{Fitting, best_fit};
use super::part::MeasuredPart;
use super::refit::refit;
use crate::feature::{Class, Feature, Refusal};
use crate::geometry::tolerance;
use crate::recognition::profiles::{is_profile_class, profile_base};
use crate::recognition::search::{Search, complaint_alone};
use crate::recognition::target::Target;

/// Gives the model a base of one of the classes, or refits the one that it has.
pub fn start_from_base(
    search: &mut Search,
    classes: &[Rc<Class>],
    fitting: Fitting,
) -> Result<(), Refusal> {
    if let Some(kept) = search.surroundings().base().cloned() {
        return refit(search, &kept, fitting);
    }
    let whole = search.whole_target()?;
    if whole.faces().next().is_none() {
        return Ok(());
    }
    let Some(base) = best_within_rules(search, &whole, classes, fitting)? else { return Ok(()) };

    // It goes before any features that a reopen has kept.
    let mut model = search.model.clone();
    let first_order = model.features().next().map(|first| first.order);
    let id = model.push(base);
    if let Some((first_order, base)) = first_order.zip(model.get(id)) {
        model.put(Feature { order: first_order / 2, ..Feature::clone(base) });
    }
    *search = search.restarted(whole, model);
    Ok(())
}

/// The best base that keeps the rules of its class. A class whose best breaks one drops out.
fn best_within_rules(
    search: &Search,
    whole: &Rc<Target>,
    classes: &[Rc<Class>],
    fitting: Fitting,
) -> Result<Option<Feature>, Refusal> {
    let part = MeasuredPart::new(whole);
    let mut classes = classes.to_vec();
    while let Some(base) = best_base(whole, &part, &classes, &search.library, fitting)? {
        if complaint_alone(&search.target, &base)?.is_none() {
            return Ok(Some(base));
        }
        classes.retain(|class| class.name != base.class.name);
    }
    Ok(None)
}

/// The best instance of some base classes. One of a profile class must have more of the product's
/// surface than a specific one has.
fn best_base(
    whole: &Rc<Target>,
    part: &MeasuredPart,
    classes: &[Rc<Class>],
    library: &[Rc<Class>],
    fitting: Fitting,
) -> Result<Option<Feature>, Refusal> {
    let specific =
        best_fit(part, classes, fitting).and_then(|base| base.in_preferred_pose(part, None));
    if !classes.iter().any(is_profile_class) {
        return Ok(specific);
    }
    let axes = match &specific {
        Some(base) => base.pose.frame,
        None => part.frames().first().copied().unwrap_or_default(),
    };
    let to_beat = specific.as_ref().map_or(0.0, |base| part.contact_area(base));
    let is_better = |base: &Feature| {
        part.contact_area(base) > to_beat * (1.0 + tolerance::TIE)
            && (fitting == Fitting::Largest || part.is_within(base))
    };
    Ok(profile_base(whole, classes, library, axes)?.filter(is_better).or(specific))
}
