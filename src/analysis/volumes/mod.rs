//! Feature volumes, and the interpretations that interacting features allow.
//!
//! A volume is the intersection of an internal volume, from the half-spaces of a shape's own faces,
//! and an external one, from those of its connection faces. Of that, the cellular model keeps the
//! air (or the material) that touches the shape. So the solid itself supplies the blends and
//! freeform faces that have no half-space, and a negative volume never holds any material.

mod half_space;
mod maximal;
mod site;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::site::{Site, surroundings};
use super::topology::boundaries;
use super::{Analysis, Kind, sorted};
use crate::cells::{CellError, ShapeError};
use crate::geometry::{Shell, Vec3};

/// The most faces that interacting shapes may have and still be interpreted together.
const MOST_FACES: usize = 120;

#[derive(Debug, thiserror::Error)]
pub enum VolumeError {
    #[error("the main shape has no feature volume; ask a concavity or a convexity")]
    Main,
    #[error(transparent)]
    Region(#[from] ShapeError),
    #[error(transparent)]
    Cells(#[from] CellError),
}

#[derive(Clone, Debug)]
pub struct Volume {
    /// Whether it adds material.
    pub positive: bool,
    pub shell: Arc<Shell>,
    pub volume: f64,
    pub centroid: Vec3,
    /// The faces of the interpreted shapes that bound it, rising.
    pub faces: Vec<usize>,
    /// False if the half-spaces leave it open, so that it ends at the box round those faces.
    pub closed: bool,
}

/// Volumes that together account for a shape and those with which it interacts.
#[derive(Clone, Debug)]
pub struct Interpretation {
    /// In the order in which they apply.
    pub volumes: Vec<Volume>,
    /// How much is removed, or added, more than once.
    pub overlap: f64,
}

impl Analysis {
    /// A shape and the shapes of its kind that interact with it, directly or through others.
    pub fn group(&self, shape: usize) -> Vec<usize> {
        let (mut group, mut next, mut faces) = (vec![shape], 0, 0);
        while let Some(&member) = group.get(next) {
            (next, faces) = (next + 1, faces + self.shapes[member].faces.len());
            if faces > MOST_FACES {
                return vec![shape];
            }
            for other in self.interactions(member) {
                if self.shapes[other].kind == self.shapes[shape].kind && !group.contains(&other) {
                    group.push(other);
                }
            }
        }
        sorted(group)
    }

    /// The ways to read a shape's [`Analysis::group`] as volumes, those with the fewest first.
    /// Unless `positive`, all volumes remove material, and a convexity is what they leave standing.
    pub fn interpretations(
        &self,
        shape: usize,
        positive: bool,
    ) -> Result<Vec<Interpretation>, VolumeError> {
        let (brep, kind) = (&self.merged, self.shapes[shape].kind);
        let faces = sorted(
            self.group(shape).into_iter().flat_map(|s| self.shapes[s].faces.iter().copied()),
        );
        let mut found = match kind {
            Kind::Main => return Err(VolumeError::Main),
            Kind::Convexity if !positive => {
                Site::new(self, surroundings(brep, &faces, self.tolerance), false)
                    .readings(false)?
            }
            _ => Site::new(self, faces.clone(), kind == Kind::Convexity).readings(positive)?,
        };
        let is_open = boundaries(brep, &faces).iter().any(|boundary| boundary[0] > 1);
        if positive && kind == Kind::Concavity && is_open {
            found.extend(Site::new(self, faces, false).raised()?);
        }
        found.retain(|reading| !reading.volumes.is_empty());
        found.sort_by(|a, b| {
            a.volumes.len().cmp(&b.volumes.len()).then(a.overlap.total_cmp(&b.overlap))
        });
        let mut distinct = Vec::<Interpretation>::new();
        for reading in found {
            if !distinct.iter().any(|other| other.is_like(&reading, 100.0 * self.tolerance)) {
                distinct.push(reading);
            }
        }
        Ok(distinct)
    }
}

impl Interpretation {
    fn is_like(&self, other: &Self, tolerance: f64) -> bool {
        let alike = |a: &Volume, b: &Volume| {
            a.positive == b.positive
                && (a.volume / b.volume - 1.0).abs() < 1e-6
                && a.centroid.distance(b.centroid) < tolerance
        };
        self.volumes.len() == other.volumes.len()
            && self.volumes.iter().all(|a| other.volumes.iter().any(|b| alike(a, b)))
    }
}
