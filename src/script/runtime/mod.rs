//! One running interpreter: its state, the files that it runs, and its errors.
//!
//! A [`session::Session`] owns the Lua state. A Rust function that Lua calls is given only the
//! `Lua`, and finds the rest through `Shared::of(lua)`.
//!
//! Take `view:add("pocket", { depth = 45 })`. The [`registry`] does not know `pocket` yet, so it runs
//! the bundled `pocket.lua`. If the edit is then refused, [`errors`] turns the refusal into a Lua
//! error table that names the line of the user's script, which [`sources`] loaded.

pub mod entry;
pub mod errors;
pub mod file_faces;
pub mod interrupts;
pub mod registry;
mod sandbox;
pub mod session;
pub mod sources;
