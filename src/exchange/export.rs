//! Writing solids in the format that a file's extension names.

use std::path::Path;

use super::step::{self, StepNode};
use super::styled_shell::{ExportError, Fineness, StyledShell};
use super::{compression, meshes, write_atomically};
use crate::interrupt;

/// Writes the bodies as `root` arranges them; its [`StepContent::Solid`](step::Content)s index
/// `bodies`. Errors do not name the file.
pub fn export(
    path: &Path,
    bodies: &[StyledShell],
    root: &StepNode,
    fineness: Fineness,
) -> Result<(), ExportError> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let bodies = bodies.to_vec();
    let root = root.clone();
    let bytes = interrupt::stoppable(move || contents(&name, &bodies, &root, fineness))?;
    Ok(write_atomically(path, &bytes)?)
}

/// The bytes of a file, whose `name` is in lower case.
fn contents(
    name: &str,
    bodies: &[StyledShell],
    root: &StepNode,
    fineness: Fineness,
) -> Result<Vec<u8>, ExportError> {
    let step = || step::write(bodies, root).map(String::into_bytes);
    let scene = || meshes::MeshedBodies::new(bodies, root, fineness);
    Ok(match name.rsplit('.').collect::<Vec<_>>()[..] {
        ["step" | "stp" | "p21", _, ..] => step()?,
        ["gz", "step" | "stp", _, ..] | ["stpz", _, ..] => compression::gzip(&step()?)?,
        ["stl", _, ..] => meshes::stl(&scene()?)?,
        ["3mf", _, ..] => meshes::three_mf(&scene()?)?,
        ["obj", _, ..] => meshes::obj(&scene()?)?,
        ["glb", _, ..] => meshes::glb(&scene()?)?,
        _ => return Err(ExportError::Format),
    })
}
