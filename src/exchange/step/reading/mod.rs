//! From bytes to solids, in layers: `scan` finds the entities and `entity` decodes one on demand;
//! `structure` walks the products down to the solids; `solid` builds each one from `curves` and
//! `surfaces`; `sewing`, `arcs`, `orientation` and `lumps` bring it into the conventions of a shell;
//! and `omissions` tells of what the file holds besides.

mod analytic;
mod archive;
mod arcs;
mod curves;
mod edges;
mod entity;
mod links;
mod lumps;
mod omissions;
mod orientation;
mod scan;
mod sewing;
mod solid;
mod space;
mod splines;
mod structure;
mod surfaces;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::Path;

use super::StepModel;
use crate::exchange::text;
use crate::interrupt::{self, Interrupted};
use scan::File;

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

type Result<T> = std::result::Result<T, ReadError>;

/// Reads a STEP file, which may be gzipped or in a ZIP archive.
pub fn read(path: &Path) -> Result<StepModel> {
    let path = path.to_owned();
    interrupt::stoppable(move || read_bytes(&text::read_bytes(&path)?))
}

pub fn read_bytes(bytes: &[u8]) -> Result<StepModel> {
    let model = structure::model(&File::scan(bytes)?);
    // A solid whose reading was interrupted must not pass for one that was left out.
    interrupt::check()?;
    model
}

/// The name of each face, by entity number. Names often give away a data set's labels, so they
/// are no part of a [`StepModel`].
pub fn face_names(path: &Path) -> Result<BTreeMap<u64, String>> {
    let file = File::scan(&text::read_bytes(path)?)?;
    let faces = file.all(&["ADVANCED_FACE", "FACE_SURFACE", "FACE"]);
    Ok(faces.map(|face| (face.id, face.text(0))).collect())
}
