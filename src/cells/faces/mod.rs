//! Joining the fins between unlike wedges into loops, and the loops into cell faces.

mod local_edit;
mod turns;
mod welds;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::FaceOwner;
use super::network::CurvePiece;
use super::network::{CurveSource, Network, NetworkVertex};
use super::operands::Operands;
use super::partition::CellError;
use super::radial::RadialOrder;
use super::stopping::until_stopped;
use crate::geometry::intersect::DistanceField;
use crate::geometry::tolerance::LENGTH;
use crate::geometry::{
    Bounds, Coedge, Curve, Edge, Face, Locator, Shell, Surface, Vec2, Vec3, Vertex, nest,
};

pub use local_edit::edit_locally;

type Owners = SmallVec<[FaceOwner; 2]>;

/// What the whole of one cell face has in common.
#[derive(Clone, PartialEq, Eq, Hash)]
struct FaceKey {
    carrier: usize,
    /// In front and behind.
    labels: [u32; 2],
    /// Empty unless faces are split by their owners.
    owners: Owners,
}

/// A fin that bounds a cell face.
struct FaceCoedge {
    coedge: Coedge,
    kind: usize,
    owners: Owners,
    face: Option<usize>,
}

pub struct FaceLabels {
    pub labels: [u32; 2],
    pub owners: Owners,
    pub clips: bool,
}

/// Cell faces whose sides do not yet know their cells.
#[derive(Default)]
pub struct CellFaces {
    pub shell: Shell,
    pub face_labels: Vec<FaceLabels>,
    /// Sides that look into the same wedge. The front of face `f` is side `2f`, its back `2f + 1`.
    pub wedges: Vec<[usize; 2]>,
    pub flaws: Vec<CellError>,
}

struct FaceBuilder<'a> {
    operands: &'a Operands<'a>,
    /// Given a wedge's owners and a point of its edge.
    label: &'a mut dyn FnMut(&[u32], Vec3) -> u32,
    outside: u32,
    by_face: bool,
    numbers: FxHashMap<FaceKey, usize>,
    kinds: Vec<(FaceKey, bool)>,
    /// Those of one edge stand together, anticlockwise.
    halves: Vec<FaceCoedge>,
    /// Owners that were seen inside a face of some kind, and where.
    sightings: Vec<(usize, Vec3, Owners)>,
    draft: CellFaces,
}

pub fn draft<'a>(
    network: &'a Network<'a>,
    by_face: bool,
    outside: u32,
    label: &'a mut dyn FnMut(&[u32], Vec3) -> u32,
) -> CellFaces {
    let mut builder = FaceBuilder::new(network, by_face, outside, label);
    let (mut fan, mut stubs) = (RadialOrder::default(), Vec::new());
    for segment in until_stopped(network.segments()) {
        match fan.look(network, &segment) {
            Some(()) => builder.add_edge(network, &segment, &mut fan),
            None if builder.is_stub(network, &segment) => stubs.push(segment.ends),
            None => builder.draft.flaws.push(CellError::Tangled { at: segment.point }),
        }
    }
    if crate::interrupt::check().is_err() {
        return CellFaces::default();
    }
    builder.weld(stubs);
    let fanned = builder.halves.len();
    builder.bridge();
    let faces = builder.add_faces();
    builder.add_closed_faces(&mut fan, []);
    builder.add_sightings(&faces);
    builder.halves.truncate(fanned);
    builder.finish()
}

/// A point inside a sheet, if its surface is closed and so may carry a face with no edge.
pub fn point_on_closed(operands: &Operands, sheet: usize) -> Option<Vec3> {
    let sheet = &operands.sheets[sheet];
    let point = match &sheet.face.surface {
        surface if sheet.face.loops.is_empty() => surface.point(Vec2::new(0.731, 0.419)),
        Surface::Sphere { .. } | Surface::Torus { .. } => {
            *operands.members[sheet.member].body.shell().samples(sheet.index, 3).first()?
        }
        _ => return None,
    };
    operands.region.contains(point).then_some(point)
}

impl<'a> FaceBuilder<'a> {
    fn new(
        network: &'a Network<'a>,
        by_face: bool,
        outside: u32,
        label: &'a mut dyn FnMut(&[u32], Vec3) -> u32,
    ) -> Self {
        let (operands, mut draft) = (network.operands, CellFaces::default());
        let vertex = |node: &NetworkVertex| Vertex { point: node.point, tolerance: LENGTH };
        draft.shell.vertices = network.nodes.iter().map(vertex).collect();
        let (numbers, kinds, halves, sightings) = Default::default();
        Self { operands, label, outside, by_face, numbers, kinds, halves, sightings, draft }
    }

    fn number(&mut self, kind: FaceKey, clips: bool) -> usize {
        *self.numbers.entry(kind).or_insert_with_key(|kind| {
            self.kinds.push((kind.clone(), clips));
            self.kinds.len() - 1
        })
    }

    /// The fins between wedges with different labels: direction, kind and owners.
    fn boundaries(
        &mut self,
        fan: &mut RadialOrder,
        point: Vec3,
    ) -> SmallVec<[(bool, usize, Owners); 4]> {
        let count = fan.fins.len();
        let mut label = |wedge| {
            fan.owners(self.operands, wedge)
                .map_or(self.outside, |owners| (self.label)(owners, point))
        };
        let labels: SmallVec<[u32; 8]> = (0..count).map(&mut label).collect();
        let mut found = SmallVec::new();
        for (index, fin) in fan.fins.iter().enumerate() {
            let (after, before) = (labels[index], labels[(index + count - 1) % count]);
            if after == before {
                continue;
            }
            let (owners, clips) = fan.faces(self.operands, index);
            let labels = if fin.forward { [after, before] } else { [before, after] };
            let kind = FaceKey {
                carrier: fin.carrier,
                labels,
                owners: if self.by_face { owners.clone() } else { Owners::new() },
            };
            found.push((fin.forward, self.number(kind, clips), owners));
        }
        found
    }

    fn add_edge(&mut self, network: &Network, segment: &CurvePiece, fan: &mut RadialOrder) {
        let fins = self.boundaries(fan, segment.point);
        match &fins[..] {
            [] => return,
            [a, b] if a.1 == b.1 => {
                if a.2 != b.2 {
                    self.sightings.push((
                        a.1,
                        segment.point,
                        a.2.iter().chain(&b.2).copied().collect(),
                    ));
                }
                return;
            }
            _ => {}
        }
        let (shell, strand) = (&mut self.draft.shell, &network.strands[segment.strand]);
        let mut edge = Edge {
            curve: strand.curve.clone(),
            range: segment.range,
            ends: segment.ends,
            tolerance: LENGTH,
        };
        if segment.tolerance > LENGTH {
            let carriers =
                fins.iter().map(|fin| &self.operands.sheets[self.kinds[fin.1].0.carrier].field);
            let gaps = carriers
                .flat_map(|field| [0.0, 0.3, 0.6, 1.0].map(|share| field.gap(edge.point(share))));
            let own = match (strand.origin, &strand.curve) {
                (CurveSource::Edge { member, edge }, _) => {
                    self.operands.members[member].body.shell().edges[edge].tolerance
                }
                (_, Curve::Spline(_)) => strand.tolerance,
                _ => LENGTH,
            };
            edge.tolerance = gaps.map(|gap| 1.2 * gap).fold(own, f64::max);
        }
        for (end, t) in edge.ends.into_iter().zip(edge.range) {
            let vertex = &mut shell.vertices[end];
            vertex.tolerance = vertex
                .tolerance
                .max(edge.tolerance)
                .max(1.001 * edge.curve.point(t).distance(vertex.point));
        }
        for (forward, kind, owners) in fins {
            self.halves.push(FaceCoedge {
                coedge: Coedge { edge: shell.edges.len(), forward },
                kind,
                owners,
                face: None,
            });
        }
        shell.edges.push(edge);
    }

    /// Makes the faces that have loops, and returns the range of those of each kind.
    fn add_faces(&mut self) -> Vec<std::ops::Range<usize>> {
        let start = |half: &FaceCoedge| half.coedge.ends(&self.draft.shell.edges)[0];
        let mut order: Vec<_> =
            self.halves.iter().enumerate().map(|(i, half)| (half.kind, start(half), i)).collect();
        order.sort_unstable();
        let mut firsts = vec![0; self.draft.shell.edges.len()];
        self.halves.iter().enumerate().rev().for_each(|(i, half)| firsts[half.coedge.edge] = i);
        let (mut used, mut ranges) = (vec![false; order.len()], vec![0..0; self.kinds.len()]);
        for group in until_stopped(order.chunk_by(|a, b| a.0 == b.0)) {
            let (number, first) = (group[0].0, self.draft.face_labels.len());
            let field = &self.operands.sheets[self.kinds[number].0.carrier].field;
            let loops: Vec<_> = group
                .iter()
                .filter_map(|entry| self.chain(entry.2, group, field, &mut used))
                .collect();
            let at = self.draft.shell.vertices[group[0].1].point;
            let faces =
                nest(field.surface, false, &self.draft.shell.edges, loops).unwrap_or_else(|_| {
                    self.draft.flaws.push(CellError::OpenFace { at });
                    Vec::new()
                });
            for loops in faces {
                let mut owners = Owners::new();
                for &coedge in loops.iter().flatten() {
                    let mut halves = self.halves[firsts[coedge.edge]..].iter_mut();
                    if let Some(half) =
                        halves.find(|half| half.coedge == coedge && half.kind == number)
                    {
                        half.face = Some(self.draft.face_labels.len());
                        if half.owners != owners {
                            owners.extend_from_slice(&half.owners);
                        }
                    }
                }
                self.add_face(number, loops, owners);
            }
            ranges[number] = first..self.draft.face_labels.len();
        }
        ranges
    }

    fn add_face(&mut self, kind: usize, loops: Vec<Vec<Coedge>>, owners: Owners) {
        let (FaceKey { carrier, labels, .. }, clips) = self.kinds[kind];
        let surface = self.operands.sheets[carrier].face.surface.clone();
        self.draft.shell.faces.push(Face { surface, reversed: false, loops });
        self.draft.face_labels.push(FaceLabels { labels, owners, clips });
    }

    /// The loop through a half that is not yet in one. `group` lists the halves of its kind by
    /// the vertices at which they start.
    fn chain(
        &mut self,
        first: usize,
        group: &[(usize, usize, usize)],
        field: &DistanceField,
        used: &mut [bool],
    ) -> Option<Vec<Coedge>> {
        if used[first] {
            return None;
        }
        let (shell, mut coedges, mut current) = (&self.draft.shell, Vec::with_capacity(4), first);
        loop {
            used[current] = true;
            let coedge = self.halves[current].coedge;
            coedges.push(coedge);
            let vertex = coedge.ends(&shell.edges)[1];
            let rest = &group[group.partition_point(|entry| entry.1 < vertex)..];
            let leaving: SmallVec<[usize; 4]> =
                rest.iter().take_while(|entry| entry.1 == vertex).map(|entry| entry.2).collect();
            let next = match leaving[..] {
                [] => None,
                [only] => Some(only),
                _ => {
                    let choices: SmallVec<[Coedge; 4]> =
                        leaving.iter().map(|&half| self.halves[half].coedge).collect();
                    Some(leaving[turns::leftmost(shell, field, coedge, &choices)])
                }
            };
            match next {
                Some(next) if next == first => return Some(coedges),
                Some(next) if !used[next] => current = next,
                _ => {
                    self.draft.flaws.push(CellError::OpenFace { at: shell.vertices[vertex].point });
                    return None;
                }
            }
        }
    }

    /// Makes the faces that have no edge, on all carriers but those `passed` over.
    fn add_closed_faces(&mut self, fan: &mut RadialOrder, passed: impl IntoIterator<Item = usize>) {
        let mut done = vec![false; self.operands.sheets.len()];
        passed.into_iter().for_each(|carrier| done[carrier] = true);
        self.halves.iter().for_each(|half| done[self.kinds[half.kind].0.carrier] = true);
        for sheet in 0..self.operands.sheets.len() {
            let carrier = self.operands.sheets[sheet].carrier;
            let point = (!done[carrier]).then(|| point_on_closed(self.operands, sheet)).flatten();
            let Some(point) =
                point.filter(|&point| fan.look_across(self.operands, sheet, point).is_some())
            else {
                continue;
            };
            done[carrier] = true;
            if let Some((_, kind, mut owners)) = self.boundaries(fan, point).pop() {
                owners.extend(
                    self.sightings
                        .iter()
                        .filter(|seen| seen.0 == kind)
                        .flat_map(|seen| seen.2.clone()),
                );
                self.add_face(kind, Vec::new(), owners);
            }
        }
    }

    fn add_sightings(&mut self, faces: &[std::ops::Range<usize>]) {
        let choice = |kind: usize| faces.get(kind).cloned().unwrap_or_default();
        let ambiguous = self.sightings.iter().any(|seen| choice(seen.0).len() > 1);
        let shell = Arc::new(std::mem::take(&mut self.draft.shell));
        let locator = ambiguous.then(|| Locator::new(shell.clone()));
        for (kind, point, owners) in &self.sightings {
            let mut choices = choice(*kind);
            let face = match &locator {
                Some(locator) if choices.len() > 1 => {
                    let place = Bounds::of([*point])
                        .grown(self.operands.sheets[self.kinds[*kind].0.carrier].tolerance);
                    let mut near = locator.faces_near(&place).filter(|face| choices.contains(face));
                    near.find(|&face| {
                        locator.contains(face, shell.faces[face].surface.parameters(*point))
                    })
                }
                _ => choices.next(),
            };
            if let Some(face) = face {
                self.draft.face_labels[face].owners.extend_from_slice(owners);
            }
        }
        drop(locator);
        self.draft.shell = Arc::unwrap_or_clone(shell);
    }

    fn finish(mut self) -> CellFaces {
        for patch in &mut self.draft.face_labels {
            patch.owners.sort_unstable();
            patch.owners.dedup();
        }
        for fan in self.halves.chunk_by(|a, b| a.coedge.edge == b.coedge.edge) {
            for (a, b) in fan.iter().zip(fan.iter().cycle().skip(1)) {
                if let (Some(first), Some(second)) = (a.face, b.face) {
                    self.draft.wedges.push([
                        2 * first + usize::from(!a.coedge.forward),
                        2 * second + usize::from(b.coedge.forward),
                    ]);
                }
            }
        }
        self.draft
    }
}
