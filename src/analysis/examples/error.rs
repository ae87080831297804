//! Why an example cannot be taught, or a library cannot be read.

use crate::analysis::limits::MAX_EXAMPLE_FACES;

/// The version of the JSON in which libraries are saved.
pub(super) const FORMAT: u32 = 1;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum TeachingError {
    #[error(
        "an example needs between 1 and {MAX_EXAMPLE_FACES} faces with its connection faces, not {0}"
    )]
    Size(usize),
    #[error("{name}: the example has no dimension of {value}; it has {known}")]
    NoSuchValue { name: String, value: f64, known: String },
    #[error("{0}: that face is neither in the example nor one of its connection faces")]
    ForeignFace(String),
    #[error(
        "{0}: give one round face, or two faces that are parallel or at an angle other than 90°"
    )]
    NoDimension(String),
    #[error("not a library of examples: {0}")]
    Unreadable(String),
    #[error("the library has format {0}, and this version reads up to format {FORMAT}")]
    Format(u64),
}
