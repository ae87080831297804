//! Why shapes could not be divided into cells.

use crate::geometry::Vec3;
use crate::interrupt::Interrupted;

/// A place at which the faces could not be made to fit together.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum CellError {
    #[error("the faces that meet near ({:.4}, {:.4}, {:.4}) are too nearly tangent to be told apart", at.x, at.y, at.z)]
    Tangled { at: Vec3 },
    #[error("the edges of a face do not close near ({:.4}, {:.4}, {:.4}), where faces almost touch", at.x, at.y, at.z)]
    OpenFace { at: Vec3 },
    #[error("the faces near ({:.4}, {:.4}, {:.4}) do not enclose a cell", at.x, at.y, at.z)]
    OpenCell { at: Vec3 },
    #[error("two faces cross at ({:.4}, {:.4}, {:.4}), but their edge could not be followed", at.x, at.y, at.z)]
    Missed { at: Vec3 },
    #[error("the face at ({:.4}, {:.4}, {:.4}) does not lie between material and air", at.x, at.y, at.z)]
    Misplaced { at: Vec3 },
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
}

impl CellError {
    pub fn place(&self) -> Option<Vec3> {
        match *self {
            Self::Tangled { at }
            | Self::OpenFace { at }
            | Self::OpenCell { at }
            | Self::Missed { at }
            | Self::Misplaced { at } => Some(at),
            Self::Interrupted(_) => None,
        }
    }
}
