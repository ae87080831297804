//! How Rust functions and values are offered to Lua.
//!
//! One call gives a function its binding, its signature and a sentence about it:
//!
//! ```text
//! api.on::<ProductRef>()?.method("volume(): number", "Its volume.", |_, this, ()| ...)?;
//! ```
//!
//! The signature's parameter names appear in the messages about wrong arguments. `help`,
//! completion, the editor stubs and the reference are all made from the same entry.

mod api;
pub mod arguments;
mod object;

pub use api::Api;
pub use object::{Held, Object, list, rows, shown_as};
