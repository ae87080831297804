//! A shape feature: a set of faces that is a solid's main shape, a concavity or a convexity.

use serde::{Deserialize, Serialize};

use crate::brep::{Bend, Convexity};
use crate::geometry::{FaceId, typed_index};

typed_index! {
    /// A shape feature of an analysis. Parents come before their children.
    ShapeId for ShapeFeature
}

#[derive(Clone, Debug)]
pub struct ShapeFeature {
    pub kind: ShapeKind,
    /// Whether nothing inside it bends the other way.
    pub strong: bool,
    pub parent: Option<ShapeId>,
    pub children: Vec<ShapeId>,
    /// Whether it was found among its parent's own faces, rather than standing on them.
    pub within: bool,
    /// Faces of the merged solid, sorted.
    pub(super) faces: Vec<FaceId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ShapeKind {
    Main,
    Concavity,
    Convexity,
}

impl ShapeKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Main => "main",
            Self::Concavity => "concavity",
            Self::Convexity => "convexity",
        }
    }

    /// The kind that is sought inside this one.
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Concavity => Self::Convexity,
            Self::Main | Self::Convexity => Self::Concavity,
        }
    }

    /// The sense of the edges that join the faces of a shape of this kind.
    pub(super) fn edge_sense(self) -> Convexity {
        if self == Self::Concavity { Convexity::Concave } else { Convexity::Convex }
    }

    /// How the curved faces of a shape of this kind bend.
    pub(super) fn face_bend(self) -> Bend {
        if self == Self::Concavity { Bend::Hollow } else { Bend::Bulging }
    }
}

/// Each item once, in order. Sets of faces and of shapes are kept so, for binary search.
pub(super) fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}
