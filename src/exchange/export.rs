//! Writing solids in the format that a file's extension names.

use std::path::Path;
use std::sync::Arc;

use super::step::{self, Node};
use super::{compression, meshes, write_atomically};
use crate::geometry::Shell;
use crate::geometry::shell::{MeshError, ShellError};
use crate::interrupt::{self, Interrupted};

/// A part to be written: one shell, which may hold several solids and their voids.
#[derive(Clone, Debug, Default)]
pub struct Body {
    pub shell: Arc<Shell>,
    /// One for each face, or none.
    pub styles: Vec<FaceStyle>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct FaceStyle {
    pub name: String,
    /// Red, green and blue, in sRGB.
    pub colour: Option<[u8; 3]>,
}

/// How closely a mesh follows curved faces.
#[derive(Clone, Copy, Debug)]
pub struct Fineness {
    /// The furthest that a triangle lies from its face, in millimetres.
    pub tolerance: f64,
    /// The most that the surface turns along a side of a triangle, in radians.
    pub angle: f64,
}

impl Default for Fineness {
    /// Finer than a printer or a mill resolves.
    fn default() -> Self {
        Self { tolerance: 0.01, angle: 15f64.to_radians() }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error("the name must end in .step, .stp, .step.gz, .stl, .3mf, .obj or .glb")]
    Format,
    #[error("there is no material to write")]
    Empty,
    #[error("the part is not a closed solid: {0}")]
    Shell(#[from] ShellError),
    #[error("the file would not read back as the part: {0}")]
    Unfaithful(String),
    #[error("{0}")]
    Mesh(#[from] MeshError),
    #[error("the mesh is not watertight at this tolerance; try a smaller one")]
    Leaks,
    #[error("the mesh is too large for the format; choose a larger tolerance")]
    TooLarge,
    #[error("{0}")]
    Io(#[from] std::io::Error),
    #[error("{0}")]
    Interrupted(#[from] Interrupted),
}

/// Writes the bodies as `root` arranges them; its [`Content::Solid`](step::Content)s index
/// `bodies`. Errors do not name the file.
pub fn export(
    path: &Path,
    bodies: &[Body],
    root: &Node,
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
    bodies: &[Body],
    root: &Node,
    fineness: Fineness,
) -> Result<Vec<u8>, ExportError> {
    let step = || step::write(bodies, root).map(String::into_bytes);
    let scene = || meshes::Scene::new(bodies, root, fineness);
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

/// Checks that every body that is placed bounds a solid, and that there is one.
pub(super) fn check(bodies: &[Body], root: &Node) -> Result<(), ExportError> {
    let mut placed: Vec<usize> = root.placed_solids().into_iter().map(|placed| placed.0).collect();
    placed.sort_unstable();
    placed.dedup();
    for &index in &placed {
        interrupt::check()?;
        let body = bodies.get(index).filter(|body| !body.shell.faces.is_empty());
        body.ok_or(ExportError::Empty)?.shell.check()?;
    }
    if placed.is_empty() { Err(ExportError::Empty) } else { Ok(()) }
}
