//! Removal criteria: which features a reopen takes out of a view.

use std::rc::Rc;

use crate::feature::{FeatureId, Model, Refusal};

/// How an edit elsewhere has touched a feature.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Contact {
    /// It contains an inconsistent cell.
    pub contains: bool,
    /// It shares a cell face with one.
    pub adjacent: bool,
    /// It is attached to a feature that is being removed.
    pub attached: bool,
    /// It is the feature that the model starts from.
    pub base: bool,
}

/// Says whether a reopen takes a feature out.
pub type Criterion = Rc<dyn Fn(&Model, FeatureId, Contact) -> Result<bool, Refusal>>;

/// A feature goes if any criterion says so. A class's criteria replace its view's.
#[derive(Clone, Default)]
pub struct Criteria(pub Vec<Criterion>);
