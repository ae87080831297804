//! The model before a blend: its shapes, and its boundary near the edges.

use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;

use super::error::BlendError;
use super::section::Flank;
use crate::brep::{Brep, Convexity};
use crate::cells::{FaceOwner, Nature, Owner, Scope, Shape, partition};
use crate::geometry::{Bounds, Shell, Surface, Vec3, tolerance};

pub struct Stock<'a> {
    pub owners: &'a [Owner],
    /// Whether the edges that count are the concave ones.
    pub concave: bool,
    boundary: Rc<StockBoundary>,
}

/// Its faces are divided wherever their owners change, so an edge has the same two all along.
pub struct StockBoundary {
    pub brep: Brep,
    /// For each face, the owners' faces that make it, in order. There are none on the clip box.
    makers: Vec<SmallVec<[FaceOwner; 2]>>,
    edges_at: Vec<SmallVec<[usize; 4]>>,
}

/// Whether two surfaces are one, within the reach of a blend round a point.
pub fn same_surface(a: &Surface, b: &Surface, point: Vec3, reach: f64) -> bool {
    a.coincides(b, &Bounds::of([point]).grown(reach), tolerance::LENGTH).is_some()
}

impl std::ops::Deref for Stock<'_> {
    type Target = StockBoundary;

    fn deref(&self) -> &StockBoundary {
        &self.boundary
    }
}

impl StockBoundary {
    pub fn new(owners: &[Owner], within: Option<Bounds>) -> Result<Rc<Self>, BlendError> {
        let shapes: Vec<&Shape> = owners.iter().map(|owner| &*owner.shape).collect();
        let adds = |shape: u32| owners[shape as usize].nature == Nature::Additive;
        let label = &mut |list: &[u32]| list.last().is_some_and(|&last| adds(last)).into();
        let complex = partition(&shapes, Scope { within, by_face: true }, label)
            .map_err(BlendError::Model)?;
        let is_material = |cell: usize| complex.cells[cell].label == 1;
        let (shell, faces) = complex.boundary(is_material);
        let mut makers = Vec::with_capacity(faces.len());
        for face in faces.into_iter().map(|face| &complex.faces[face]) {
            // A face that only lies here, like the mouth of a hole that was filled, makes nothing.
            let mut owners = face.owners.clone();
            owners.retain(|own| (own.inside_back == is_material(face.back)) == adds(own.shape));
            makers.push(owners);
        }
        let mut edges_at = vec![SmallVec::new(); shell.vertices.len()];
        for (index, edge) in shell.edges.iter().enumerate() {
            edge.ends.into_iter().for_each(|end| edges_at[end].push(index));
        }
        Ok(Rc::new(Self { brep: Brep::new(Arc::new(shell)), makers, edges_at }))
    }
}

impl<'a> Stock<'a> {
    pub fn new(
        owners: &'a [Owner],
        within: Option<Bounds>,
        concave: bool,
    ) -> Result<Self, BlendError> {
        Ok(Self::with_boundary(owners, StockBoundary::new(owners, within)?, concave))
    }

    pub fn with_boundary(owners: &'a [Owner], boundary: Rc<StockBoundary>, concave: bool) -> Self {
        Self { owners, concave, boundary }
    }

    pub fn shell(&self) -> &Shell {
        self.brep.shell()
    }

    pub fn makers(&self, face: usize) -> &[FaceOwner] {
        &self.makers[face]
    }

    /// The edges that end at a vertex. A closed one is there twice.
    pub fn edges_at(&self, vertex: usize) -> &[usize] {
        &self.edges_at[vertex]
    }

    pub fn faces_at(&self, vertex: usize) -> impl Iterator<Item = usize> + '_ {
        self.edges_at[vertex].iter().flat_map(|&edge| self.brep.faces_of(edge))
    }

    /// Whether a vertex is where the clip box cuts the model off.
    pub fn is_clipped(&self, vertex: usize) -> bool {
        self.faces_at(vertex).any(|face| self.makers[face].is_empty())
    }

    pub fn is_sharp(&self, edge: usize) -> bool {
        self.brep.convexity(edge) != Convexity::Smooth
    }

    /// Whether an edge of the model bends the way that the blend needs.
    pub fn suits(&self, edge: usize) -> bool {
        let wanted = if self.concave { Convexity::Concave } else { Convexity::Convex };
        self.brep.faces_of(edge).all(|face| !self.makers[face].is_empty())
            && self.brep.convexity(edge) == wanted
    }

    pub fn flank(&self, face: usize) -> Flank {
        let face = &self.shell().faces[face];
        Flank { surface: face.surface.clone(), reversed: face.reversed != self.concave }
    }

    /// Whether the region that lies in just these owners is of the kind that the wedges are.
    pub fn fills_wedge(&self, last_owner: Option<&Owner>) -> bool {
        last_owner.is_some_and(|owner| owner.nature == Nature::Additive) != self.concave
    }

    /// The same at a point, by the shapes' own point membership.
    pub fn fills_wedge_at(&self, point: Vec3) -> bool {
        let holds = |owner: &&Owner| owner.shape.contains(point) == Some(true);
        self.fills_wedge(self.owners.iter().rev().find(holds))
    }
}
