//! Why a shell cannot be meshed.

use crate::interrupt::Interrupted;

/// The most points that a mesh may have: several gigabytes of triangles.
pub(super) const MOST_POINTS: usize = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum MeshError {
    #[error("a mesh needs a positive chord tolerance and angle, not {chord} and {angle}")]
    Tolerance { chord: f64, angle: f64 },
    #[error("the mesh would have over {MOST_POINTS} points; choose a larger tolerance")]
    TooFine,
    #[error("face {0} cannot be meshed: it has no end, or its points are not finite")]
    Face(usize),
    #[error("{0}")]
    Interrupted(#[from] Interrupted),
}
