//! Cell faces under construction: their edges, their coedges, and who owns them.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::cells::complex::FaceOwner;
use crate::cells::error::CellError;
use crate::cells::limits::{GAP_ALLOWANCE, GAP_SAMPLES, VERTEX_ALLOWANCE};
use crate::cells::network::{CurvePiece, CurveSource, Network};
use crate::cells::operands::{OperandFace, OperandFaceId, Operands};
use crate::cells::radial::RadialOrder;
use crate::geometry::tolerance::LENGTH;
use crate::geometry::{Bounds, Coedge, Curve, Edge, Face, Locator, Shell, Vec3, Vertex};

pub type FaceOwners = SmallVec<[FaceOwner; 2]>;

/// Gives the label of a wedge, from its owners and a point of its edge.
pub type Labeller<'a> = &'a mut dyn FnMut(&[u32], Vec3) -> u32;

/// What the whole of one cell face has in common. Only coedges with one key can be in one loop.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct FaceKey {
    pub carrier: OperandFaceId,
    /// In front and behind.
    pub labels: [u32; 2],
    /// Empty unless faces are split by their owners.
    pub owners: FaceOwners,
}

/// A fin that bounds a cell face.
pub struct FaceCoedge {
    pub coedge: Coedge,
    /// The number of its [`FaceKey`].
    pub key: usize,
    pub owners: FaceOwners,
    /// Known once its loop has been closed.
    pub face: Option<usize>,
}

/// A fin with different labels on its two sides.
struct DividingFin {
    forward: bool,
    key: usize,
    owners: FaceOwners,
}

/// Owners that were seen inside a face with some key, where one flush face gives way to another.
struct InnerOwners {
    key: usize,
    point: Vec3,
    owners: FaceOwners,
}

pub struct FaceLabels {
    /// In front and behind.
    pub labels: [u32; 2],
    pub owners: FaceOwners,
    /// Whether the face is on the clip box.
    pub clips: bool,
}

/// Cell faces whose sides do not yet know their cells.
#[derive(Default)]
pub struct CellFaces {
    pub shell: Shell,
    /// Parallel to `shell.faces`.
    pub labels: Vec<FaceLabels>,
    /// Sides that look into the same wedge. The front of face `f` is side `2f`, its back `2f + 1`.
    pub wedges: Vec<[usize; 2]>,
    pub flaws: Vec<CellError>,
}

pub struct FaceBuilder<'a> {
    pub network: &'a Network<'a>,
    pub operands: &'a Operands<'a>,
    pub label: Labeller<'a>,
    /// How far into a wedge the point lies that the labeller is given.
    pub probe: f64,
    outside: u32,
    by_face: bool,
    key_numbers: FxHashMap<FaceKey, usize>,
    /// Each with whether it is on the clip box.
    pub keys: Vec<(FaceKey, bool)>,
    /// Those of one edge stand together, anticlockwise.
    pub coedges: Vec<FaceCoedge>,
    inner_owners: Vec<InnerOwners>,
    /// Its first vertices are the network's, with the same numbers.
    pub faces: CellFaces,
}

impl<'a> FaceBuilder<'a> {
    pub fn new(network: &'a Network<'a>, by_face: bool, outside: u32, label: Labeller<'a>) -> Self {
        let mut faces = CellFaces::default();
        let points = network.vertices.iter().map(|vertex| vertex.point);
        faces.shell.vertices = points.map(|point| Vertex { point, tolerance: LENGTH }).collect();
        Self {
            network,
            operands: network.operands,
            label,
            probe: 0.0,
            outside,
            by_face,
            key_numbers: FxHashMap::default(),
            keys: Vec::new(),
            coedges: Vec::new(),
            inner_owners: Vec::new(),
            faces,
        }
    }

    pub fn key_number(&mut self, key: FaceKey, clips: bool) -> usize {
        *self.key_numbers.entry(key).or_insert_with_key(|key| {
            self.keys.push((key.clone(), clips));
            self.keys.len() - 1
        })
    }

    /// The face whose surface the cell faces with this key lie on.
    pub fn carrier(&self, key: usize) -> &'a OperandFace<'a> {
        &self.operands[self.keys[key].0.carrier]
    }

    fn dividing_fins(&mut self, radial: &mut RadialOrder, at: Vec3) -> SmallVec<[DividingFin; 4]> {
        let count = radial.fins.len();
        let mut labels = SmallVec::<[u32; 8]>::new();
        for wedge in 0..count {
            let at = if self.probe > 0.0 { at + radial.bisector(wedge) * self.probe } else { at };
            let owners = radial.owners(self.operands, wedge);
            labels.push(owners.map_or(self.outside, |owners| (self.label)(owners, at)));
        }
        let mut found = SmallVec::new();
        for (index, fin) in radial.fins.iter().enumerate() {
            let after = labels[index];
            let before = labels[(index + count - 1) % count];
            if after == before {
                continue;
            }
            let (owners, clips) = radial.faces(self.operands, index);
            let key = FaceKey {
                carrier: fin.carrier,
                labels: if fin.forward { [after, before] } else { [before, after] },
                owners: if self.by_face { owners.clone() } else { FaceOwners::new() },
            };
            found.push(DividingFin {
                forward: fin.forward,
                key: self.key_number(key, clips),
                owners,
            });
        }
        found
    }

    /// Makes a piece an edge, with a coedge for each dividing fin, unless no face ends there.
    pub fn add_edge(&mut self, piece: &CurvePiece, radial: &mut RadialOrder) {
        let fins = self.dividing_fins(radial, piece.point);
        match &fins[..] {
            [] => return,
            // One face runs straight through.
            [a, b] if a.key == b.key => {
                if a.owners != b.owners {
                    let owners = a.owners.iter().chain(&b.owners).copied().collect();
                    self.inner_owners.push(InnerOwners { key: a.key, point: piece.point, owners });
                }
                return;
            }
            _ => {}
        }
        let curve = self.network.curves[piece.curve].curve.clone();
        let mut edge = Edge { curve, range: piece.range, ends: piece.ends, tolerance: LENGTH };
        if piece.tolerance > LENGTH {
            edge.tolerance = self.measured_tolerance(&edge, piece, &fins);
        }
        let shell = &mut self.faces.shell;
        for (end, t) in edge.ends.into_iter().zip(edge.range) {
            let vertex = &mut shell.vertices[end];
            let gap = edge.curve.point(t).distance(vertex.point);
            vertex.tolerance = vertex.tolerance.max(edge.tolerance).max(VERTEX_ALLOWANCE * gap);
        }
        for DividingFin { forward, key, owners } in fins {
            let coedge = Coedge { edge: shell.edges.len(), forward };
            self.coedges.push(FaceCoedge { coedge, key, owners, face: None });
        }
        shell.edges.push(edge);
    }

    /// How far an edge really is from its faces, which is often much less than was allowed for.
    fn measured_tolerance(&self, edge: &Edge, piece: &CurvePiece, fins: &[DividingFin]) -> f64 {
        let curve = &self.network.curves[piece.curve];
        let mut tolerance = match (curve.source, &curve.curve) {
            (CurveSource::Edge { body, edge }, _) => {
                self.operands.bodies[body].body.shell().edges[edge].tolerance
            }
            (_, Curve::Spline(_)) => curve.tolerance,
            _ => LENGTH,
        };
        for fin in fins {
            for share in GAP_SAMPLES {
                let gap = self.carrier(fin.key).field.gap(edge.point(share));
                tolerance = tolerance.max(GAP_ALLOWANCE * gap);
            }
        }
        tolerance
    }

    pub fn add_face(&mut self, key: usize, loops: Vec<Vec<Coedge>>, owners: FaceOwners) {
        let (FaceKey { labels, .. }, clips) = self.keys[key];
        let surface = self.carrier(key).trimmed.surface.clone();
        self.faces.shell.faces.push(Face { surface, reversed: false, loops });
        self.faces.labels.push(FaceLabels { labels, owners, clips });
    }

    /// Adds the whole spheres and tori that divide labels, on all carriers but those `passed` over.
    pub fn add_faces_without_edges(
        &mut self,
        radial: &mut RadialOrder,
        passed: impl IntoIterator<Item = OperandFaceId>,
    ) {
        let operands = self.operands;
        let mut done = vec![false; operands.faces().len()];
        let with_edges = self.coedges.iter().map(|coedge| self.keys[coedge.key].0.carrier);
        for carrier in passed.into_iter().chain(with_edges) {
            done[carrier.0] = true;
        }
        for face in OperandFaceId::all(done.len()) {
            let carrier = operands[face].carrier;
            if !done[carrier.0]
                && let Some(point) = operands.point_on_closed_surface(face)
                && radial.look_across(operands, face, point).is_some()
            {
                done[carrier.0] = true;
                let Some(mut fin) = self.dividing_fins(radial, point).pop() else { continue };
                for inner in self.inner_owners.iter().filter(|inner| inner.key == fin.key) {
                    fin.owners.extend_from_slice(&inner.owners);
                }
                self.add_face(fin.key, Vec::new(), fin.owners);
            }
        }
    }

    /// Gives faces the owners that lie wholly inside them, which their edges do not show.
    pub fn add_inner_owners(&mut self, faces_by_key: &[Range<usize>]) {
        let faces_with = |key: usize| faces_by_key.get(key).cloned().unwrap_or_default();
        let is_ambiguous = self.inner_owners.iter().any(|inner| faces_with(inner.key).len() > 1);
        // A locator needs the shell to be shared, for as long as it lives.
        let shell = Arc::new(std::mem::take(&mut self.faces.shell));
        let locator = is_ambiguous.then(|| Locator::new(shell.clone()));
        for &InnerOwners { key, point, ref owners } in &self.inner_owners {
            let mut choices = faces_with(key);
            let face = match &locator {
                Some(locator) if choices.len() > 1 => {
                    let place = Bounds::of([point]).grown(self.carrier(key).tolerance);
                    let mut near = locator.faces_near(&place).filter(|face| choices.contains(face));
                    near.find(|&face| {
                        locator.contains(face, shell.faces[face].surface.parameters(point))
                    })
                }
                _ => choices.next(),
            };
            if let Some(face) = face {
                self.faces.labels[face].owners.extend_from_slice(owners);
            }
        }
        drop(locator);
        self.faces.shell = Arc::unwrap_or_clone(shell);
    }

    /// Pairs the sides of neighbouring faces round each edge: they look into the same cell.
    pub fn finish(mut self) -> CellFaces {
        for labels in &mut self.faces.labels {
            labels.owners.sort_unstable();
            labels.owners.dedup();
        }
        for round_edge in self.coedges.chunk_by(|a, b| a.coedge.edge == b.coedge.edge) {
            for (a, b) in round_edge.iter().zip(round_edge.iter().cycle().skip(1)) {
                if let (Some(first), Some(second)) = (a.face, b.face) {
                    self.faces.wedges.push([
                        2 * first + usize::from(!a.coedge.forward),
                        2 * second + usize::from(b.coedge.forward),
                    ]);
                }
            }
        }
        self.faces
    }
}
