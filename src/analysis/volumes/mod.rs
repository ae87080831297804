//! Feature volumes, and the interpretations that interacting features allow.
//!
//! A through slot's volume is what these [half-spaces](half_space) have in common: the air side of
//! its two walls and its floor (*internal*), and the material side of the top and the two ends at
//! which it opens (*external*). Of that region, the cellular model keeps the air that touches the
//! slot. So the solid itself supplies the blends and freeform faces that have no half-space, and a
//! negative volume never holds any material.
//!
//! Two slots that cross are one concavity, with several interpretations:
//!
//! ```text
//!    _          _          _
//!  _| |_      _|_|_      _| |_       one cross,
//! |_   _|    |_____|    |_| |_|      or a whole slot and two halves, either way round,
//!   |_|        |_|        |_|        or two whole slots that overlap
//! ```
//!
//! [`covers`] finds the whole slots, and [`face_group`] cuts each interpretation out of the solid.

mod covers;
mod face_group;
mod half_space;
mod interpretation;
#[cfg(test)]
mod tests;

use self::face_group::{FaceGroup, surrounding_concavity};
pub use self::interpretation::{FeatureVolume, Interpretation, VolumeError};
use super::analysed_solid::Analysis;
use super::shape_feature::{ShapeId, ShapeKind, sorted};
use super::topology::boundaries;
use crate::ordering::Orderable;

/// The ways to read a shape, and those of its kind that interact with it, as volumes. Those with
/// the fewest volumes come first. Unless `positive`, all volumes remove material, and a convexity
/// is what they leave standing.
pub fn interpretations(
    analysis: &Analysis,
    shape: ShapeId,
    positive: bool,
) -> Result<Vec<Interpretation>, VolumeError> {
    let brep = &analysis.merged;
    let kind = analysis.shape(shape).kind;
    let group = analysis.interacting_group(shape).into_iter();
    let faces = sorted(group.flat_map(|member| analysis.shape(member).faces.iter().copied()));
    let group = match kind {
        ShapeKind::Main => return Err(VolumeError::Main),
        ShapeKind::Concavity => FaceGroup::new(analysis, faces.clone(), false),
        ShapeKind::Convexity if positive => FaceGroup::new(analysis, faces.clone(), true),
        ShapeKind::Convexity => {
            FaceGroup::new(analysis, surrounding_concavity(brep, &faces, analysis.tolerance), false)
        }
    };
    let mut found = group.interpretations(positive)?;

    // A concavity that opens to several sides may be the gap between things that were added.
    let is_open = boundaries(brep, &faces).iter().any(|&[connections, _]| connections > 1);
    if positive && kind == ShapeKind::Concavity && is_open {
        found.extend(group.material_on_floor()?);
    }

    found.retain(|interpretation| !interpretation.volumes.is_empty());
    found.order_by(|a, b| {
        a.volumes.len().cmp(&b.volumes.len()).then(a.overlap.total_cmp(&b.overlap))
    });
    let mut distinct: Vec<Interpretation> = Vec::new();
    for interpretation in found {
        if !distinct.iter().any(|other| other.is_like(&interpretation, analysis.tolerance)) {
            distinct.push(interpretation);
        }
    }
    Ok(distinct)
}
