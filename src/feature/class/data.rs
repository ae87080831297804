//! The values of parameters that are not numbers.

use std::sync::Arc;

use super::named_profile::NamedProfile;
use crate::cells::FeatureId;
use crate::geometry::Shell;

/// The value of a parameter that is not a number.
#[derive(Clone, Debug, PartialEq)]
pub enum Data {
    Profile(Arc<NamedProfile>),
    Solid(Arc<Shell>),
    Feature(FeatureId),
}
