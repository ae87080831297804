//! Products, views, features and their parts, as Lua holds them.
//!
//! None of these copies anything: each names its subject and looks it up when asked, so it stays
//! right through edits, undo and reopening, and says so plainly once its subject is gone.
//! After `slot:set { width = 4 }` and `part:undo()`, the same `slot` gives its old width again.

mod cells;
mod constraints;
mod edits;
mod faces;
mod features;
mod fields;
mod parametrics;
mod patterns;
mod products;
mod references;
mod requests;
mod views;

pub use edits::{options, questions, report, with_answers};
pub use fields::{fields, from_json};
pub use patterns::pattern_list;
pub use references::{FaceRef, FeatureRef, Home, ProductRef, ViewRef};

use crate::script::binding::Api;
use crate::script::runtime::errors::Result;

pub(in crate::script) fn install(api: &Api) -> Result<()> {
    let types =
        [products::install, views::install, features::install, faces::install, cells::install];
    let methods = [
        edits::install,
        constraints::install,
        requests::install,
        parametrics::install,
        patterns::install,
    ];
    types.into_iter().chain(methods).try_for_each(|install| install(api))
}
