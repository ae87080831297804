//! The Lua interface. All of mlua is here.
//!
//! | folder | what it holds |
//! | --- | --- |
//! | `runtime` | one interpreter: its state, its files, its sandbox and its errors |
//! | `binding` | how a Rust function or value is offered to Lua |
//! | `declare` | `mm.class` and `mm.view`, which turn Lua declarations into the engine's |
//! | `api` | everything else that scripts call |
//! | `docs`, `console` | `help`, the stubs and the reference; what the REPL needs |
//!
//! Every function, method and property is registered through [`binding::Api`] together with its
//! signature and a sentence about it. To add some, write an `install(api)` and list it in
//! [`Session::new`]; `api/model/products.rs` is the example to copy.

pub mod api;
mod binding;
#[cfg(test)]
mod bundled_views_tests;
pub mod console;
mod declare;
mod docs;
pub mod runtime;
pub mod table;

use binding::Api;
pub use runtime::errors::{Failure, ScriptError};
pub use runtime::session::Session;

impl Session {
    /// An interpreter with the whole interface in it.
    pub fn new() -> Result<Self, ScriptError> {
        let session = Self::empty()?;
        let api = Api::new(session.lua())?;
        // The reference lists names in this order, and a type must come before its later methods.
        for install in [
            api::model::install,
            declare::install,
            api::analysis::install,
            api::measuring::install,
            api::strategy::install,
            api::files::install,
            api::drags::install,
            api::assemblies::install,
            api::pictures::install,
            api::window::install,
            docs::help::install,
            runtime::sources::install,
            runtime::interrupts::install,
            api::saving::install,
            api::json::install,
            console::pretty::install,
        ] {
            install(&api)?;
        }
        Ok(session)
    }
}
