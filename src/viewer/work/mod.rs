//! What the window knows and does, apart from how that is drawn.
//!
//! A right click on a face, *Cut*, `through_hole` and Enter go through the files like this:
//!
//! | step | file |
//! | --- | --- |
//! | The point under the mouse becomes a face of the solid, with its name in the view. | `picks` |
//! | Datums are found that put a hole at that point. | `placing` |
//! | Its sizes are entered, with a preview. | `addition` |
//! | It becomes a line of Lua, which is run and printed. | `command`, `actions` |

mod actions;
pub mod addition;
pub mod assembly;
pub mod command;
mod current;
pub mod listing;
pub mod neighbours;
pub mod picks;
mod placing;
pub mod spreading;
#[cfg(test)]
mod tests;
pub mod verdict;

pub use current::{Selection, Work};
