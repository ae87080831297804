//! Subtractive instances.

pub mod finder;
pub mod operation;
pub mod plans;
