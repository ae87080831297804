//! A reference to a part of another feature.

use std::rc::Rc;

use crate::cells::FeatureId;

/// A face or a reference element of a feature, by its persistent name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Datum {
    pub feature: FeatureId,
    pub element: Rc<str>,
}

impl Datum {
    /// The element that stands for all of a feature's faces, in a selection of edges.
    pub const WHOLE: &str = "*";

    pub fn is_whole(&self) -> bool {
        *self.element == *Self::WHOLE
    }
}
