//! Feature volumes and interpretations, as they are given out.

use std::sync::Arc;

use crate::analysis::limits::{SAME_CENTROID, SAME_VOLUME};
use crate::cells::{CellError, ShapeError};
use crate::geometry::{FaceId, Shell, Vec3};

#[derive(Debug, thiserror::Error)]
pub enum VolumeError {
    #[error("the main shape has no feature volume; ask a concavity or a convexity")]
    Main,
    #[error(transparent)]
    Region(#[from] ShapeError),
    #[error(transparent)]
    Cells(#[from] CellError),
}

/// What a feature removes or adds.
#[derive(Clone, Debug)]
pub struct FeatureVolume {
    /// Whether it adds material.
    pub positive: bool,
    pub shell: Arc<Shell>,
    pub volume: f64,
    pub centroid: Vec3,
    /// The faces of the interpreted shapes that bound it, sorted.
    pub faces: Vec<FaceId>,
    /// False if the half-spaces leave it open, so that it ends at the box round those faces.
    pub closed: bool,
}

/// Volumes that together account for a shape and those with which it interacts.
#[derive(Clone, Debug)]
pub struct Interpretation {
    /// In the order in which they apply.
    pub volumes: Vec<FeatureVolume>,
    /// How much is removed, or added, more than once.
    pub overlap: f64,
}

impl Interpretation {
    pub(super) fn disjoint(volumes: Vec<FeatureVolume>) -> Self {
        Self { volumes, overlap: 0.0 }
    }

    /// Whether two have the same volumes, in any order, on a solid with this tolerance.
    pub(super) fn is_like(&self, other: &Self, tolerance: f64) -> bool {
        let alike = |a: &FeatureVolume, b: &FeatureVolume| {
            a.positive == b.positive
                && (a.volume / b.volume - 1.0).abs() < SAME_VOLUME
                && a.centroid.distance(b.centroid) < SAME_CENTROID * tolerance
        };
        self.volumes.len() == other.volumes.len()
            && self.volumes.iter().all(|a| other.volumes.iter().any(|b| alike(a, b)))
    }
}
