//! The solid that a file gave, kept for when edits lead back to it.
//!
//! A view's model is exact, and a file's solid is only as good as its tolerances. So the first edit
//! changes the product by a hair all over, and an edit that undoes it would not bring the file's solid
//! back. Nor need it be allowed: validity judges an edit by what it changes, and a recognised feature may
//! have lacked a face from the start.

use std::rc::Rc;

use crate::cells::Layers;
use crate::feature::{Change, Feature, Model};
use crate::geometry::tolerance;

pub struct GivenSolid {
    pub material: Layers,
    pub face_ids: Option<Rc<[u64]>>,
    /// A model that was proved to describe it.
    pub model: Model,
}

fn is_as_it_was(old: &Feature, new: &Feature) -> bool {
    // A sweep follows from its values, its edges and the features before it.
    let is_same_sweep = || {
        let mut values = old.pose.values.iter().zip(&new.pose.values);
        old.has_edges()
            && old.placement.edges.items == new.placement.edges.items
            && values.all(|(a, b)| (a - b).abs() <= tolerance::ROUNDING)
    };
    Rc::ptr_eq(&old.class, &new.class)
        && (old.order, old.nature, old.suppressed) == (new.order, new.nature, new.suppressed)
        && (old.form.is_like(&new.form, tolerance::LENGTH) || is_same_sweep())
}

impl GivenSolid {
    /// Whether a model has the features that described it, all as they were.
    pub fn is_described_by(&self, model: &Model) -> bool {
        let is_undone = |Change { before, after, .. }: &Change| {
            before.as_ref().zip(after.as_ref()).is_some_and(|(old, new)| is_as_it_was(old, new))
        };
        self.model.len() == model.len() && self.model.changes(model).iter().all(is_undone)
    }
}
