//! The feature that a model starts from.

pub mod fit;
