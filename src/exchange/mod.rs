//! Files in and out.
//!
//! Readers take what other programs really write, not only what the standards allow, and either
//! give exact geometry or say where and why they cannot. Writers never leave half a file behind.
//!
//! | where | format | direction |
//! | --- | --- | --- |
//! | `step` | exact solids and assemblies | in and out |
//! | `meshes` | STL, 3MF, OBJ and GLB | out |
//! | `saved` | products with their views and features, as JSON | in and out |
//! | `labels` | the true class of each face, for scoring; another program's hints at it | in and out |
//! | `graphs` | face adjacency graphs, for training neural networks | out |
//! | `patterns` | the patterns among a view's features, as JSON and in words | out |
//! | `table` | a view's features as JSON or CSV | out |
//!
//! For `part:export("a.3mf")`, the caller makes a [`StyledShell`] of the product's boundary, with a
//! name and a colour for each face. [`export`] chooses the writer by the extension, the writer makes
//! all the bytes in memory, and [`write_atomically`] then replaces the file in one step.

mod atomic;
pub mod callout;
mod compression;
pub mod escape;
mod export;
pub mod graphs;
pub mod labels;
pub mod limits;
mod manifold;
mod meshes;
pub mod patterns;
#[cfg(test)]
mod samples;
pub mod saved;
pub mod step;
mod styled_shell;
pub mod table;
pub mod text;

pub use atomic::write_atomically;
pub use export::export;
pub use styled_shell::{ExportError, FaceStyle, Fineness, StyledShell};
