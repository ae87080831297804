//! Shape analysis that knows no classes: the flexible recogniser of De Martino and Giannini.
//!
//! It works on any solid, whatever its surfaces, in steps that each build on the last:
//!
//! 1. [`morphology`] parts the faces into a main shape, concavities and convexities.
//! 2. [`topology`] says how each of these is joined to the rest.
//! 3. [`relations`] finds how its faces lie to each other, and keeps a minimal set of relations.
//! 4. [`library`] compares it with examples taught on other parts, and reads off their parameters.
//! 5. [`volumes`] turns it into volumes, in every way that interacting features allow.
//!
//! The work is done on the merged solid, so it does not matter how a file splits a surface. Face
//! numbers going in and out are those of the solid that was given.

mod correspondence;
mod description;
mod library;
mod morphology;
mod relations;
#[cfg(test)]
mod tests;
mod topology;
mod volumes;

use std::sync::{Arc, OnceLock};

pub use self::description::Description;
pub use self::library::{Dimension, Library, Match};
pub use self::morphology::Kind;
pub use self::relations::{Relation, RelationKind, Scope};
pub use self::topology::Equivalence;
pub use self::volumes::Volume;
use crate::brep::Brep;
use crate::cells;

/// The shapes of one solid. A shape is known by its position; parents come before their children.
#[derive(Debug)]
pub struct Analysis {
    brep: Arc<Brep>,
    merged: Brep,
    tolerance: f64,
    /// For each face of `brep`, the merged face that holds it.
    merged_face: Vec<usize>,
    shapes: Vec<Shape>,
    /// For each merged face, the shapes that hold it, outermost first.
    holders: Vec<Vec<usize>>,
    in_inner_loop: Vec<bool>,
    solid: OnceLock<cells::Shape>,
}

/// A main shape, a concavity or a convexity.
#[derive(Clone, Debug)]
pub struct Shape {
    pub kind: Kind,
    /// Whether nothing inside it bends the other way.
    pub strong: bool,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// Whether it was found among its parent's own faces, rather than standing on them.
    pub within: bool,
    /// Merged faces, rising.
    faces: Vec<usize>,
}

impl Analysis {
    pub fn new(brep: Arc<Brep>) -> Self {
        let merged = brep.merged();
        let mut merged_face = vec![0; brep.faces().len()];
        for face in 0..merged.faces().len() {
            merged.originals(face).into_iter().for_each(|original| merged_face[original] = face);
        }
        let shapes = morphology::classify(&merged);
        let mut holders = vec![Vec::new(); merged.faces().len()];
        for (index, shape) in shapes.iter().enumerate() {
            shape.faces.iter().for_each(|&face| holders[face].push(index));
        }
        Self {
            tolerance: merged.tolerance(),
            in_inner_loop: topology::inner_edges(&merged),
            brep,
            merged,
            merged_face,
            shapes,
            holders,
            solid: OnceLock::new(),
        }
    }

    pub fn brep(&self) -> &Arc<Brep> {
        &self.brep
    }

    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// A shape's faces, rising.
    pub fn faces(&self, shape: usize) -> Vec<usize> {
        self.given(&self.shapes[shape].faces)
    }

    /// The outermost shape that holds a face. These shapes part the faces among them.
    pub fn shape_of(&self, face: usize) -> usize {
        self.holders[self.merged_face[face]][0]
    }

    /// The faces of the given solid that make up some merged faces.
    fn given(&self, merged: &[usize]) -> Vec<usize> {
        let mut faces: Vec<_> =
            merged.iter().flat_map(|&face| self.merged.originals(face)).collect();
        faces.sort_unstable();
        faces
    }

    /// A shape's merged faces, with those of all that stands on it.
    fn compound(&self, shape: usize) -> Vec<usize> {
        let (mut faces, mut waiting) = (Vec::new(), vec![shape]);
        while let Some(next) = waiting.pop() {
            faces.extend(&self.shapes[next].faces);
            waiting.extend(&self.shapes[next].children);
        }
        sorted(faces)
    }
}

/// Each number once, rising.
fn sorted(numbers: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut numbers: Vec<_> = numbers.into_iter().collect();
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}
