//! moonmill: a multiple-view feature modeller, scripted in Lua.
//!
//! Modelling is done in Lua; this library runs it inside a Rust program and reads the results.
//!
//! ```
//! let lua = moonmill::Interpreter::new()?;
//! lua.run("cube", "mm.product():open('design'):add('block', { length = 2, width = 2, height = 2 })")?;
//! let cube = lua.product().expect("the script made one");
//! assert!((cube.volume()? - 8.0).abs() < 1e-9);
//! assert_eq!(cube.features("design")?[0].params["width"], 2.0);
//! # Ok::<(), moonmill::ScriptError>(())
//! ```

// Some of what the modules offer is used by the window alone. Lints run with it.
#![cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]

mod analysis;
mod brep;
mod cells;
mod cli;
mod embed;
mod exchange;
mod feature;
mod geometry;
mod interrupt;
mod ordering;
mod parallel;
mod picture;
mod product;
mod recognition;
mod repl;
mod script;
#[cfg(any(test, feature = "viewer"))]
mod viewer;

pub use embed::{Feature, Interpreter, Product};
pub use script::ScriptError;

/// The `moonmill` command, for this crate's own binary.
#[doc(hidden)]
pub use cli::main as command;
