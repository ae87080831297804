//! Which classes are sought when.

pub mod start;
