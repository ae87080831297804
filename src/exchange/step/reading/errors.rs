//! Why reading fails, and the wording of its warnings.

use crate::interrupt::Interrupted;

/// Why a file gave no solids. The text does not name the file.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("{0}")]
    Io(#[from] std::io::Error),
    #[error("the file is empty")]
    Empty,
    #[error("not a STEP file: {0}")]
    NotStep(&'static str),
    #[error("the file is truncated: it ends at line {line}, in the middle of its data")]
    Truncated { line: usize },
    #[error("line {line}: {cause}")]
    Malformed { line: usize, cause: String },
    #[error("the file holds no solid: {0}")]
    NoSolid(&'static str),
    #[error("the ZIP archive {0}")]
    Archive(String),
    #[error("{0}")]
    Interrupted(#[from] Interrupted),
}

pub type Result<T> = std::result::Result<T, ReadError>;

/// How many things a warning names.
const LISTED: usize = 5;

/// A warning that names the first few of some things; none if there are none.
pub fn listing(what: &str, mut things: impl Iterator<Item = String>) -> Option<String> {
    let listed: Vec<String> = things.by_ref().take(LISTED).collect();
    let more = match things.count() {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    (!listed.is_empty()).then(|| format!("{what}: {}{more}", listed.join(", ")))
}
