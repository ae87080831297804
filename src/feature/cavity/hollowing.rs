//! Runs the steps of hollowing, and checks the result.

use std::sync::Arc;

use super::limits::PROBE;
use super::slabs::{OFFSET_FACE, slab};
use super::wall::WallRule;
use crate::cells::{Shape, partition_by_place};
use crate::geometry::{Shell, Vec3};

pub enum CavityError {
    /// The offset of a face is no plane, cylinder, cone, sphere or torus.
    NoOffset(usize),
    /// The offset faces do not close, near the point if that is known.
    Unclosed(Option<Vec3>),
    NothingLeft,
}

/// A face of a cavity, and the face of the solid that it comes from.
pub struct CavityFace {
    pub source: usize,
    /// Whether it is the end of that face's wall, and not its inner side.
    pub is_rim: bool,
}

/// The cavity in a solid, where `open` says which faces leave no wall.
pub fn hollow(
    solid: &Arc<Shell>,
    thickness: f64,
    open: Vec<bool>,
) -> Result<(Shell, Vec<CavityFace>), CavityError> {
    if let Some(face) = solid.faces.iter().position(|face| face.surface.frame().is_none()) {
        return Err(CavityError::NoOffset(face));
    }
    let rule = WallRule::new(solid.clone(), thickness, open);
    let mut slabs = Vec::new();
    for face in 0..solid.faces.len() {
        let part = slab(&rule, face).map_err(|_| CavityError::NoOffset(face))?;
        slabs.extend(part.map(|part| (face, Shape::new(vec![part]))));
    }
    let shapes: Vec<&Shape> = slabs.iter().map(|slab| &slab.1).collect();
    let complex = partition_by_place(&shapes, PROBE, &mut |owners, point| {
        let in_slab = |face: usize| owners.iter().any(|&owner| slabs[owner as usize].0 == face);
        rule.is_cavity(point, &in_slab).into()
    });
    let complex = complex.map_err(|error| CavityError::Unclosed(error.place()))?;
    let (cavity, cell_faces) = complex.boundary(|cell| complex.cells[cell].label == 1);
    if cavity.faces.is_empty() {
        return Err(CavityError::NothingLeft);
    }

    // Each face must be an offset. Any other is where the rule and the slabs disagree.
    let mut faces = Vec::new();
    for (index, cell_face) in cell_faces.into_iter().enumerate() {
        let point = cavity.samples(index, 1).first().copied();
        let owners = &complex.faces[cell_face].owners;
        let sources = |is_rim: bool| {
            let own = owners.iter().filter(move |owner| (owner.face != OFFSET_FACE) == is_rim);
            own.map(|owner| slabs[owner.shape as usize].0)
        };
        let lies_over = |&face: &usize| point.is_some_and(|point| rule.is_under(face, point));
        let ends_square = |&face: &usize| {
            !rule.open[face] && solid.faces[face].coedges().any(|used| rule.ends_square(used.edge))
        };
        let offset = sources(false).find(lies_over).or(sources(false).next());
        let source = offset.or(sources(true).find(ends_square));
        let source = source.ok_or(CavityError::Unclosed(point))?;
        faces.push(CavityFace { source, is_rim: offset.is_none() });
    }
    Ok((cavity, faces))
}
