//! Files in and out.
//!
//! Readers take what other programs really write, not only what the standards allow, and either
//! give exact geometry or say where and why they cannot. Writers never leave half a file behind.

mod atomic;
mod compression;
pub mod escape;
mod export;
pub mod labels;
pub mod limits;
mod manifold;
mod meshes;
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
