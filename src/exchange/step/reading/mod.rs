//! From bytes to solids.
//!
//! 1. `syntax` finds the entities, and decodes each on demand.
//! 2. `structure` walks the products down to their solids, along the `links` between them.
//! 3. `solid` builds each one's faces and `edges` on the curves and surfaces from `geometry`.
//! 4. `repair` closes gaps and corrects orientations.
//! 5. `omissions` warns of whatever else the file holds.

mod edges;
mod errors;
mod geometry;
mod limits;
mod links;
mod omissions;
mod repair;
mod solid;
mod structure;
mod syntax;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::Path;

use super::StepModel;
use crate::exchange::text;
use crate::interrupt;
pub use errors::ReadError;
use errors::Result;
use syntax::entity::File;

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
