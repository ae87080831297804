//! What every writer is given, and how it may fail.

use std::sync::Arc;

use super::step::StepNode;
use crate::geometry::Shell;
use crate::geometry::shell::{MeshError, ShellError};
use crate::interrupt::{self, Interrupted};

/// A part to be written: one shell, which may hold several solids and their voids.
#[derive(Clone, Debug, Default)]
pub struct StyledShell {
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

/// Checks that every body that is placed bounds a solid, and that there is one.
pub(super) fn check(bodies: &[StyledShell], root: &StepNode) -> Result<(), ExportError> {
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
