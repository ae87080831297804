//! Morphological classification: the main shape, and weak and strong concavities and convexities.
//!
//! 1. Inner loops decide first. The faces in a convex inner loop are a concavity, such as a pocket,
//!    and those in a concave one are a convexity, such as a boss.
//! 2. Among the remaining faces, those joined by concave edges are concavities, such as a slot. The
//!    rest is the main shape.
//! 3. Inside each shape, shapes of the opposite kind are sought in turn: the inner corner of an
//!    L-shaped pocket is a convexity. A shape that holds none is *strong*.
//!
//! A smooth edge counts by its sense, and a curved face as if it had an edge down its middle.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::shape_feature::{ShapeFeature, ShapeId, ShapeKind};
use crate::brep::{Brep, Convexity};
use crate::geometry::{Bounds, EdgeId, FaceId};

/// Faces that stay connected when the solid is cut along its inner loops.
#[derive(Default)]
struct FacePatch {
    faces: Vec<FaceId>,
    /// The faces in whose inner loops it lies, each with the sense of that loop.
    hosts: Vec<(FaceId, Convexity)>,
}

/// The shape features of a solid, parents before children.
pub(super) fn classify(brep: &Brep) -> Vec<ShapeFeature> {
    let (patches, patch_of_face) = patches(brep);
    let mut tree = ShapeTree {
        brep,
        shapes: Vec::new(),
        depths: Vec::new(),
        outermost: vec![None; brep.faces().len()],
    };
    // The main patch goes first, and then the others in the order of their faces. A patch needs its
    // parent, so on its first visit it goes back on the stack, under its hosts.
    let main = main_patch(brep, &patches);
    let mut stack: Vec<usize> = (0..patches.len()).rev().chain(main).collect();
    let mut visited: Vec<bool> = (0..patches.len()).map(|patch| Some(patch) == main).collect();
    let mut added = vec![false; patches.len()];
    while let Some(patch) = stack.pop() {
        if !visited[patch] {
            visited[patch] = true;
            stack.push(patch);
            let hosts = patches[patch].hosts.iter().map(|(host, _)| patch_of_face[host.0]);
            stack.extend(hosts.filter(|&host| !visited[host]));
        } else if !added[patch] {
            added[patch] = true;
            tree.add_patch(&patches[patch]);
        }
    }
    tree.shapes
}

/// The largest patch that lies in no inner loop, or else the largest of all.
fn main_patch(brep: &Brep, patches: &[FacePatch]) -> Option<usize> {
    let size = |patch: &FacePatch| {
        let boxes = patch.faces.iter().map(|face| brep.face_bounds(face.0));
        boxes.fold(Bounds::EMPTY, Bounds::union).diagonal()
    };
    let sizes: Vec<f64> = patches.iter().map(size).collect();
    let is_free = |patch: usize| patches[patch].hosts.is_empty();
    (0..patches.len())
        .max_by(|&a, &b| is_free(a).cmp(&is_free(b)).then(sizes[a].total_cmp(&sizes[b])))
}

/// The patches in the order of their first faces, and each face's patch.
fn patches(brep: &Brep) -> (Vec<FacePatch>, Vec<usize>) {
    // Cut along each inner loop that is convex or concave all round.
    let mut is_cut = vec![false; brep.shell().edges.len()];
    let mut cut_loops = Vec::new();
    for host in FaceId::all(brep.faces().len()) {
        for (index, coedges) in brep.faces()[host].loops.iter().enumerate() {
            if brep.is_inner(host.0, index)
                && let Some(sense) = brep.loop_convexity(host.0, index)
                && sense != Convexity::Smooth
            {
                coedges.iter().for_each(|coedge| is_cut[coedge.edge] = true);
                cut_loops.push((host, sense, coedges[0]));
            }
        }
    }

    // Gather the faces that the other edges hold together.
    let mut connected = UnionFind::new(brep.faces().len());
    for edge in EdgeId::all(is_cut.len()).filter(|edge| !is_cut[edge.0]) {
        if let Some([left, right]) = brep.sides(edge.0) {
            connected.union(left, right);
        }
    }
    let mut patches: Vec<FacePatch> = Vec::new();
    let mut patch_of_root = vec![None; brep.faces().len()];
    let mut patch_of_face = Vec::new();
    for face in FaceId::all(brep.faces().len()) {
        let patch = *patch_of_root[connected.find_mut(face.0)].get_or_insert(patches.len());
        if patch == patches.len() {
            patches.push(FacePatch::default());
        }
        patches[patch].faces.push(face);
        patch_of_face.push(patch);
    }

    // A cut loop's face is a host of the patch inside the loop, unless they are still connected.
    for (host, sense, coedge) in cut_loops {
        if let Some(inside) = brep.across(host.0, coedge)
            && patch_of_face[inside] != patch_of_face[host.0]
        {
            patches[patch_of_face[inside]].hosts.push((host, sense));
        }
    }
    (patches, patch_of_face)
}

/// The shapes found so far.
struct ShapeTree<'a> {
    brep: &'a Brep,
    shapes: Vec<ShapeFeature>,
    /// For each shape, how many ancestors it has.
    depths: Vec<usize>,
    /// For each face that has been added, its outermost shape.
    outermost: Vec<Option<ShapeId>>,
}

impl ShapeTree<'_> {
    fn add_patch(&mut self, patch: &FacePatch) {
        // Of several hosts, the deepest is the parent: a hole through a pocket's floor is its child.
        let hosts = patch.hosts.iter();
        let hosts = hosts.filter_map(|&(host, sense)| Some((self.outermost[host.0]?, sense)));
        let (kind, parent) = match hosts.max_by_key(|(shape, _)| self.depths[shape.0]) {
            Some((parent, Convexity::Convex)) => (ShapeKind::Concavity, parent),
            Some((parent, _)) => (ShapeKind::Convexity, parent),
            None if self.is_void(&patch.faces) => (ShapeKind::Concavity, ShapeId(0)),
            None => return self.add_main_shape(&patch.faces),
        };
        self.add_shape(kind, patch.faces.clone(), Some(parent), false);
    }

    /// Adds the concavities among some faces, and the rest as their parent.
    fn add_main_shape(&mut self, faces: &[FaceId]) {
        let concavities = shapes_among(self.brep, faces, ShapeKind::Concavity);
        let taken: FxHashSet<&FaceId> = concavities.iter().flatten().collect();
        let rest = faces.iter().copied().filter(|face| !taken.contains(face)).collect();
        let main = self.add_shape(ShapeKind::Main, rest, None, false);
        for faces in concavities {
            self.add_shape(ShapeKind::Concavity, faces, Some(main), false);
        }
    }

    /// Whether some faces enclose air, and touch none of the shapes so far.
    fn is_void(&self, faces: &[FaceId]) -> bool {
        let mut neighbours = faces.iter().flat_map(|face| self.brep.neighbours(face.0));
        !self.shapes.is_empty()
            && neighbours.all(|&other| self.outermost[other].is_none())
            && faces.iter().map(|face| self.brep.face_mass(face.0).volume).sum::<f64>() < 0.0
    }

    /// Adds a shape and, in turn, those inside it.
    fn add_shape(
        &mut self,
        kind: ShapeKind,
        faces: Vec<FaceId>,
        parent: Option<ShapeId>,
        within: bool,
    ) -> ShapeId {
        let id = ShapeId(self.shapes.len());
        let inside = shapes_among(self.brep, &faces, kind.opposite());
        let face_count = faces.len();
        for face in &faces {
            self.outermost[face.0].get_or_insert(id);
        }
        if let Some(parent) = parent {
            self.shapes[parent].children.push(id);
        }
        self.depths.push(parent.map_or(0, |parent| self.depths[parent.0] + 1));
        let strong = inside.is_empty();
        self.shapes.push(ShapeFeature { kind, strong, parent, children: vec![], within, faces });
        // Each child has fewer faces than its parent, so this ends.
        for faces in inside.into_iter().filter(|faces| faces.len() < face_count) {
            self.add_shape(kind.opposite(), faces, Some(id), true);
        }
        id
    }
}

/// The connected sets, among some sorted faces, that bend as a shape of some kind does.
fn shapes_among(brep: &Brep, faces: &[FaceId], kind: ShapeKind) -> Vec<Vec<FaceId>> {
    let mut connected = UnionFind::new(faces.len());
    let mut bends: Vec<bool> =
        faces.iter().map(|face| brep.bend(face.0) == kind.face_bend()).collect();
    for (index, &face) in faces.iter().enumerate() {
        for coedge in brep.faces()[face].coedges() {
            if let Some(neighbour) = brep.across(face.0, coedge)
                && let Ok(other) = faces.binary_search(&FaceId(neighbour))
                && brep.joint(coedge.edge).sense == kind.edge_sense()
            {
                connected.union(index, other);
                bends[index] = true;
            }
        }
    }
    let mut by_root: BTreeMap<usize, Vec<FaceId>> = BTreeMap::new();
    for index in (0..faces.len()).filter(|&index| bends[index]) {
        by_root.entry(connected.find_mut(index)).or_default().push(faces[index]);
    }
    let mut sets: Vec<Vec<FaceId>> = by_root.into_values().collect();
    sets.sort();
    sets
}
