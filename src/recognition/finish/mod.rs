//! From accepted candidates to ordinary features.

pub mod attach;
