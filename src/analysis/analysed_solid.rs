//! A solid with its tree of shape features, and the questions that the tree answers.
//!
//! The work is done on the *merged* solid, in which neighbouring faces on one surface are one face,
//! so it does not matter how a file splits a surface. Public functions take and give faces of the
//! solid that was given.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::limits::MAX_GROUP_FACES;
use super::morphology;
use super::shape_feature::{ShapeFeature, ShapeId, ShapeKind, sorted};
use super::topology::{self, Equivalence};
use crate::brep::Brep;
use crate::cells::Shape;
use crate::geometry::FaceId;

#[derive(Debug)]
pub struct Analysis {
    brep: Arc<Brep>,
    pub(super) merged: Brep,
    pub(super) tolerance: f64,
    /// For each face of `brep`, the merged face that holds it.
    merged_faces: Vec<FaceId>,
    shapes: Vec<ShapeFeature>,
    /// For each merged face, the shapes that hold it, outermost first.
    holders: Vec<Vec<ShapeId>>,
    /// For each merged edge, whether it lies in an inner loop.
    in_inner_loop: Vec<bool>,
    solid: OnceLock<Shape>,
}

impl Analysis {
    pub fn new(brep: Arc<Brep>) -> Self {
        let merged = brep.merged();
        let mut merged_faces = vec![FaceId(0); brep.faces().len()];
        for face in FaceId::all(merged.faces().len()) {
            for original in merged.originals(face.0) {
                merged_faces[original] = face;
            }
        }
        let shapes = morphology::classify(&merged);
        let mut holders = vec![Vec::new(); merged.faces().len()];
        for shape in ShapeId::all(shapes.len()) {
            for face in &shapes[shape].faces {
                holders[face.0].push(shape);
            }
        }
        Self {
            tolerance: merged.tolerance(),
            in_inner_loop: topology::inner_edges(&merged),
            brep,
            merged,
            merged_faces,
            shapes,
            holders,
            solid: OnceLock::new(),
        }
    }

    pub fn brep(&self) -> &Arc<Brep> {
        &self.brep
    }

    /// Every shape, parents before children.
    pub fn shapes(&self) -> impl Iterator<Item = ShapeId> + use<> {
        ShapeId::all(self.shapes.len())
    }

    pub fn shape(&self, shape: ShapeId) -> &ShapeFeature {
        &self.shapes[shape]
    }

    /// A shape's faces, sorted.
    pub fn faces(&self, shape: ShapeId) -> Vec<FaceId> {
        self.originals(&self.shapes[shape].faces)
    }

    /// The outermost shape that holds a face. Each face has exactly one.
    pub fn shape_of(&self, face: FaceId) -> ShapeId {
        self.holders(self.merged_face(face))[0]
    }

    /// The faces outside a shape at which it ends, sorted.
    pub fn connection_faces(&self, shape: ShapeId) -> Vec<FaceId> {
        self.originals(&topology::connection_faces(&self.merged, &self.shapes[shape].faces))
    }

    pub fn equivalence(&self, shape: ShapeId) -> Equivalence {
        let shape = &self.shapes[shape];
        Equivalence {
            kind: shape.kind,
            strong: shape.strong,
            boundaries: topology::boundaries(&self.merged, &shape.faces),
        }
    }

    /// The shapes of each equivalence class, in order of their first shapes.
    pub fn equivalence_classes(&self) -> Vec<Vec<ShapeId>> {
        let mut classes: Vec<Vec<ShapeId>> = Vec::new();
        let mut positions = FxHashMap::default();
        for shape in self.shapes() {
            let position = *positions.entry(self.equivalence(shape)).or_insert(classes.len());
            if position == classes.len() {
                classes.push(Vec::new());
            }
            classes[position].push(shape);
        }
        classes
    }

    /// The concavities and convexities with which a shape interacts; their number is its
    /// interaction degree. A shape that merely stands in the middle of another's face leaves no
    /// doubt about either, and does not count.
    pub fn interactions(&self, id: ShapeId) -> Vec<ShapeId> {
        let shape = &self.shapes[id];
        if shape.kind == ShapeKind::Main {
            return Vec::new();
        }
        // Those that share faces with it.
        let mut found = shape.children.clone();
        found.retain(|&child| self.shapes[child].within);
        found.extend(shape.parent.filter(|_| shape.within));

        // Those that cut into its edges, and are nested as deeply as it is.
        let holders = shape.faces.first().map_or(&[][..], |&face| self.holders(face));
        if let Some(depth) = holders.iter().position(|&holder| holder == id) {
            for border in topology::border_edges(&self.merged, &shape.faces) {
                if let Some(&other) = self.holders(border.beyond).get(depth)
                    && self.shapes[other].kind != ShapeKind::Main
                    && !self.in_inner_loop[border.edge.0]
                {
                    found.push(other);
                }
            }
        }
        sorted(found)
    }

    /// A shape and the shapes of its kind that interact with it, directly or through others. If
    /// those have too many faces to be interpreted together, it is the shape alone.
    pub(super) fn interacting_group(&self, shape: ShapeId) -> Vec<ShapeId> {
        let mut group = vec![shape];
        let mut visited = 0;
        let mut face_count = 0;
        while let Some(&member) = group.get(visited) {
            visited += 1;
            face_count += self.shapes[member].faces.len();
            if face_count > MAX_GROUP_FACES {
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

    /// A shape's merged faces, with those of all that stands on it.
    pub(super) fn compound_faces(&self, shape: ShapeId) -> Vec<FaceId> {
        let mut faces = Vec::new();
        let mut waiting = vec![shape];
        while let Some(next) = waiting.pop() {
            faces.extend(&self.shapes[next].faces);
            waiting.extend(&self.shapes[next].children);
        }
        sorted(faces)
    }

    /// The shapes that hold a merged face, outermost first.
    pub(super) fn holders(&self, merged: FaceId) -> &[ShapeId] {
        &self.holders[merged.0]
    }

    /// The merged face that holds a face of the given solid.
    pub(super) fn merged_face(&self, original: FaceId) -> FaceId {
        self.merged_faces[original.0]
    }

    /// The faces of the given solid that make up some merged faces, sorted.
    pub(super) fn originals(&self, merged: &[FaceId]) -> Vec<FaceId> {
        sorted(merged.iter().flat_map(|face| self.merged.originals(face.0)).map(FaceId))
    }

    /// The merged solid as a shape of the cellular model.
    pub(super) fn solid(&self) -> &Shape {
        self.solid.get_or_init(|| Shape::solid(self.merged.shell().clone()))
    }
}
