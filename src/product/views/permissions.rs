//! What a view's users may do to the instances of each class.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::feature::Class;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Permission {
    pub add: bool,
    pub remove: bool,
    /// The fields that may be set; `None` allows all.
    pub set: Option<Vec<String>>,
}

impl Default for Permission {
    fn default() -> Self {
        Self { add: true, remove: true, set: None }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Permissions {
    pub default: Permission,
    pub classes: BTreeMap<String, Permission>,
}

impl Permissions {
    /// A class without an entry takes that of the nearest class that it extends.
    pub fn of(&self, class: &Class) -> &Permission {
        let mut lineage = [&class.name].into_iter().chain(&class.ancestors);
        lineage.find_map(|name| self.classes.get(name)).unwrap_or(&self.default)
    }
}
