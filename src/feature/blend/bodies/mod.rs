//! From pieces and their endings to the bodies of a blend's shape.
//!
//! Pieces that join are sewn into one shell, whose faces the kernel never has to intersect with each
//! other (`sewing`, `shells`). That needs them to be clear of each other (`clearance`). Where they
//! are not, each is a body of its own, and the kernel unites them. Every body is then cut back to
//! what the blend may take (`trimming`). `assembly` chooses among these.

mod assembly;
mod clearance;
mod sewing;
mod shells;
mod trimming;

pub use assembly::assemble;
pub use sewing::{FaceKind, FaceOrigin};
