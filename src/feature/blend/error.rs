//! Why a blend cannot be made.

use crate::cells::{CellError, FaceOwner};
use crate::geometry::Vec3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    /// The section reaches past the first (0) or the second (1) face.
    NarrowFace(usize),
    /// It crosses the blend that comes from the far side of the first or the second face.
    Crossing(usize),
    /// The edge or one of its faces curves more tightly than the section allows.
    TightCurve,
    /// The edge is shorter than its corners need.
    ShortEdge,
    /// The faces round the blend do not cut it off.
    Untrimmed,
    /// An author's section can follow only lines and circles.
    FreeformEdge,
    /// An author's section has no mitre with the next edge, or runs into itself.
    Unjoined,
    /// The faces become tangent, where a bevel has no section.
    Fades,
    /// No B-spline follows the blend closely enough.
    Unfitted,
    Kernel(CellError),
}

#[derive(Clone, Debug, PartialEq)]
pub enum BlendError {
    NoEdges,
    /// The blend goes on beyond the part of the model that was looked at.
    Clipped,
    /// The model before the blend could not be evaluated.
    Model(CellError),
    At {
        obstacle: Obstacle,
        /// The faces that make the edge.
        faces: [FaceOwner; 2],
        point: Vec3,
    },
}
