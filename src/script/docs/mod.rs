//! Documentation made from the entries that registered the interface.
//!
//! The entry for `Product:open` is what `help(part.open)` prints, a LuaLS annotation in the editor
//! stubs, and a row of the reference. None of the three is written separately.

pub mod help;
mod stubs;
