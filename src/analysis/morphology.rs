//! Morphological classification: the main shape, and weak and strong concavities and convexities.
//!
//! Loops speak first. What hangs in a convex inner loop is a concavity, and what stands in a
//! concave one is a convexity. Edges speak next: among the remaining faces, those joined by concave
//! edges are concavities, and the rest is the main shape. Then, inside each shape that is only
//! weak, shapes of the other kind are sought in turn. A smooth edge counts by its sense, and a
//! curved face as if it had an edge down its middle.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::Shape;
use crate::brep::{Bend, Brep, Convexity};
use crate::geometry::Bounds;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Main,
    Concavity,
    Convexity,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Main => "main",
            Self::Concavity => "concavity",
            Self::Convexity => "convexity",
        }
    }

    /// The kind that is sought inside this one, with the sense of its edges and faces.
    pub(super) fn other(self) -> (Self, Convexity, Bend) {
        match self {
            Self::Concavity => (Self::Convexity, Convexity::Convex, Bend::Bulging),
            _ => (Self::Concavity, Convexity::Concave, Bend::Hollow),
        }
    }
}

/// Faces that only inner loops part from the rest, and the faces in whose loops they hang.
#[derive(Default)]
struct Island {
    faces: Vec<usize>,
    hosts: Vec<(usize, Convexity)>,
}

pub(super) fn classify(brep: &Brep) -> Vec<Shape> {
    let (islands, island_of) = islands(brep);
    let mut tree = Tree {
        brep,
        shapes: Vec::new(),
        depths: Vec::new(),
        owners: vec![None; brep.faces().len()],
    };
    let rank = |island: &Island| {
        let boxes = island.faces.iter().map(|&face| brep.face_bounds(face));
        (island.hosts.is_empty(), boxes.fold(Bounds::EMPTY, Bounds::union).diagonal())
    };
    let ranks = islands.iter().map(rank).zip(0..);
    let root =
        ranks.max_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|best| best.1);
    // The largest free island goes first. Each other one waits for its hosts, in the order of faces.
    let mut waiting: Vec<_> = (0..islands.len()).rev().chain(root).collect();
    let mut met: Vec<_> = (0..islands.len()).map(|island| Some(island) == root).collect();
    let mut done = vec![false; islands.len()];
    while let Some(next) = waiting.pop() {
        if !std::mem::replace(&mut met[next], true) {
            waiting.push(next);
            waiting.extend(
                islands[next].hosts.iter().map(|host| island_of[host.0]).filter(|&host| !met[host]),
            );
        } else if !std::mem::replace(&mut done[next], true) {
            tree.plant(&islands[next]);
        }
    }
    tree.shapes
}

/// The islands, and each face's island.
fn islands(brep: &Brep) -> (Vec<Island>, Vec<usize>) {
    let (mut cut, mut hung) = (vec![false; brep.shell().edges.len()], Vec::new());
    for (host, face) in brep.faces().iter().enumerate() {
        for (index, coedges) in
            face.loops.iter().enumerate().filter(|(index, _)| brep.is_inner(host, *index))
        {
            if let Some(sense @ (Convexity::Convex | Convexity::Concave)) =
                brep.loop_convexity(host, index)
            {
                coedges.iter().for_each(|coedge| cut[coedge.edge] = true);
                hung.push((host, sense, coedges));
            }
        }
    }
    let mut sets = UnionFind::new(brep.faces().len());
    for [a, b] in (0..cut.len()).filter(|&edge| !cut[edge]).filter_map(|edge| brep.sides(edge)) {
        sets.union(a, b);
    }
    let (mut islands, mut numbers) = (Vec::<Island>::new(), vec![None; brep.faces().len()]);
    let number = |face: usize| {
        let number = *numbers[sets.find_mut(face)].get_or_insert(islands.len());
        islands.resize_with(islands.len().max(number + 1), Island::default);
        islands[number].faces.push(face);
        number
    };
    let island_of: Vec<_> = (0..brep.faces().len()).map(number).collect();
    for (host, sense, coedges) in hung {
        let guest = brep.across(host, coedges[0]).map(|face| island_of[face]);
        if let Some(guest) = guest.filter(|&guest| guest != island_of[host]) {
            islands[guest].hosts.push((host, sense));
        }
    }
    (islands, island_of)
}

struct Tree<'a> {
    brep: &'a Brep,
    shapes: Vec<Shape>,
    depths: Vec<usize>,
    /// For each face placed so far, its outermost shape.
    owners: Vec<Option<usize>>,
}

impl Tree<'_> {
    fn plant(&mut self, island: &Island) {
        let placed =
            island.hosts.iter().filter_map(|&(host, sense)| Some((self.owners[host]?, sense)));
        let is_void =
            || island.faces.iter().map(|&f| self.brep.face_mass(f).volume).sum::<f64>() < 0.0;
        let (kind, parent) = match placed.max_by_key(|&(owner, _)| self.depths[owner]) {
            Some((owner, Convexity::Convex)) => (Kind::Concavity, Some(owner)),
            Some((owner, _)) => (Kind::Convexity, Some(owner)),
            None if !self.shapes.is_empty() && self.is_closed(&island.faces) && is_void() => {
                (Kind::Concavity, Some(0))
            }
            None => (Kind::Main, None),
        };
        if kind != Kind::Main {
            self.grow(kind, island.faces.clone(), parent, false);
            return;
        }
        let concavities = self.contraries(Kind::Main, &island.faces);
        let taken: FxHashSet<_> = concavities.iter().flatten().collect();
        let rest = island.faces.iter().copied().filter(|face| !taken.contains(face)).collect();
        let main = self.grow(Kind::Main, rest, None, false);
        for faces in concavities {
            self.grow(Kind::Concavity, faces, Some(main), false);
        }
    }

    /// Whether faces meet no others, apart from those that hang in their inner loops.
    fn is_closed(&self, faces: &[usize]) -> bool {
        faces
            .iter()
            .flat_map(|&face| self.brep.neighbours(face))
            .all(|&other| self.owners[other].is_none())
    }

    /// Adds a shape and, in turn, those inside it.
    fn grow(
        &mut self,
        kind: Kind,
        faces: Vec<usize>,
        parent: Option<usize>,
        within: bool,
    ) -> usize {
        let (index, inside) = (self.shapes.len(), self.contraries(kind, &faces));
        for &face in &faces {
            self.owners[face].get_or_insert(index);
        }
        if let Some(parent) = parent {
            self.shapes[parent].children.push(index);
        }
        let count = faces.len();
        self.depths.push(parent.map_or(0, |parent| self.depths[parent] + 1));
        self.shapes.push(Shape {
            kind,
            strong: inside.is_empty(),
            parent,
            children: Vec::new(),
            within,
            faces,
        });
        for faces in inside.into_iter().filter(|faces| faces.len() < count) {
            self.grow(kind.other().0, faces, Some(index), true);
        }
        index
    }

    /// The connected sets, among the faces of a shape, that bend against its kind.
    fn contraries(&self, kind: Kind, faces: &[usize]) -> Vec<Vec<usize>> {
        let (brep, (_, sense, bend)) = (self.brep, kind.other());
        let mut sets = UnionFind::new(faces.len());
        let mut bent: Vec<_> = faces.iter().map(|&face| brep.bend(face) == bend).collect();
        for (index, &face) in faces.iter().enumerate() {
            for coedge in brep.faces()[face].coedges() {
                let other =
                    brep.across(face, coedge).and_then(|other| faces.binary_search(&other).ok());
                if let Some(other) = other.filter(|_| brep.joint(coedge.edge).sense == sense) {
                    sets.union(index, other);
                    bent[index] = true;
                }
            }
        }
        let mut members: Vec<_> =
            (0..faces.len()).filter(|&i| bent[i]).map(|i| (sets.find_mut(i), faces[i])).collect();
        members.sort_unstable();
        let mut sets: Vec<Vec<_>> = members
            .chunk_by(|a, b| a.0 == b.0)
            .map(|set| set.iter().map(|m| m.1).collect())
            .collect();
        sets.sort();
        sets
    }
}
