//! How Lua declares classes and views.
//!
//! A class's shape function is not run for each feature. It is traced: called with symbols in place
//! of numbers.
//!
//! ```lua
//! shape = function(p) return mm.cylinder { diameter = p.diameter, z = { -p.depth, 0 } } end
//! ```
//!
//! Here `tracing` passes a symbol as `p.depth`, `symbolic` records `-p.depth` as an expression, and
//! `shapes` makes a cylinder whose faces are given by such expressions. The engine evaluates them
//! from then on without Lua.

mod classes;
mod elements;
mod params;
mod sections;
mod shapes;
mod sketches;
mod summary;
mod symbolic;
mod tracing;
mod views;

pub(super) use sketches::sketch;
pub use summary::ClassRef;
pub use views::{Annotate, Connections, ViewDefinition};

use super::binding::Api;
use super::runtime::errors::Result;

pub(super) fn install(api: &Api) -> Result<()> {
    [
        classes::install,
        params::install,
        shapes::install,
        sketches::install,
        sections::install,
        elements::install,
        symbolic::install,
        views::install,
    ]
    .into_iter()
    .try_for_each(|install| install(api))
}

/// Numbers things as they are made. Lua's tables forget the order in which they were written.
fn serial() -> u64 {
    static NEXT: std::sync::atomic::AtomicU64 = std::sync::atomic::AtomicU64::new(0);
    NEXT.fetch_add(1, std::sync::atomic::Ordering::Relaxed)
}
