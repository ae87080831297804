//! Attaches each new feature to earlier ones, without spoiling a consistent model.

use super::limits::UNMOVED;
use crate::feature::{Feature, Model, Refusal};
use crate::geometry::tolerance;
use crate::ordering::Orderable;
use crate::recognition::search::{Search, describes_product, keeps_solid};

/// The model with its new features attached.
///
/// Attaching may move a feature by the file's tolerance. If that spoils a `consistent` model, only
/// faces that meet exactly are attached; and if that spoils it too, none is.
pub fn attached_model(search: &Search, model: Model, consistent: bool) -> Result<Model, Refusal> {
    for within in [search.target.tolerance, tolerance::SOLVED] {
        let mut attached = model.clone();
        let moved = attach_new(search, &mut attached, within)?;
        if !consistent || !moved || describes_product(search, &attached) {
            return Ok(attached);
        }
    }
    Ok(model)
}

/// Attaches the accepted features to faces that they meet `within` a distance. Says whether any moved.
fn attach_new(search: &Search, model: &mut Model, within: f64) -> Result<bool, Refusal> {
    let mut new: Vec<_> =
        search.accepted.iter().filter_map(|accepted| model.get(accepted.id).cloned()).collect();
    new.order_by_key(|feature| feature.order);
    let mut moved = false;
    for feature in new {
        crate::interrupt::check()?;
        let attached = model.anchor(&feature, within, &|other| other.order < feature.order);
        moved |= !attached.form.is_like(&feature.form, UNMOVED);
        model.put(attached.clone());
        let is_harmless = |new: &Feature| {
            new.form.is_like(&attached.form, UNMOVED) || keeps_solid(model, &attached, Some(new))
        };
        let attached = model.with_curved_ends(attached.clone(), within, &is_harmless);
        model.put(attached);
    }
    Ok(moved)
}
