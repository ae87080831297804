//! Changing a given solid in one place, and carrying the rest of it over as it is.
//!
//! A segment matters only if one of its wedges gains or loses material. Such segments replace the
//! pieces of the solid's edges that they run along, and only the faces that meet at them are made
//! again. Nothing else is ever classified, so nothing else can fail or move.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::{FaceBuilder, FaceCoedge, FaceKey};
use crate::cells::complex::oriented;
use crate::cells::network::{CurvePiece, CurveSource, Network};
use crate::cells::radial::RadialOrder;
use crate::cells::simplify::simplify_at;
use crate::cells::stopping::until_stopped;
use crate::cells::{CellError, FaceOwner};
use crate::geometry::tolerance::LENGTH;
use crate::geometry::{Bounds, Coedge, Edge, Face, Shell, Vec3};

/// What the segments that matter do to the solid, which is member 0 and shape 0.
#[derive(Default)]
struct ChangedParts {
    /// The pieces of its edges that go, each as the edge and the nodes that it runs from and to.
    replaced: FxHashSet<(usize, [usize; 2])>,
    /// The nodes at which those segments end.
    nodes: FxHashSet<usize>,
    /// The carriers whose faces are made again.
    carriers: FxHashSet<usize>,
    /// Vertices that are to be one.
    stubs: Vec<[usize; 2]>,
}

/// The solid with `material` in the place of its own. The two differ only where a point
/// `may_change`, given how vague the point is.
pub fn edit_locally<'a>(
    network: &'a Network<'a>,
    may_change: &dyn Fn(Vec3, f64) -> bool,
    material: &'a mut dyn FnMut(&[u32], Vec3) -> u32,
) -> Result<Shell, CellError> {
    let (mut builder, mut fan) =
        (FaceBuilder::new(network, false, 0, material), RadialOrder::default());
    let mut changed = ChangedParts::default();
    for segment in until_stopped(network.segments()) {
        match fan.look(network, &segment) {
            Some(()) => builder.add_change(network, &segment, &mut fan, &mut changed),
            // If a stub is missed, its ends are loose and get welded.
            None if builder.is_stub(network, &segment) => {}
            None if may_change(segment.point, segment.tolerance) => {
                return Err(CellError::Tangled { at: segment.point });
            }
            None => {}
        }
    }
    crate::interrupt::check()?;
    let (operands, solid) = (network.operands, network.operands.members[0].body);
    let closed = operands
        .sheets
        .iter()
        .filter(|sheet| sheet.member == 0)
        .filter(|sheet| sheet.face.loops.is_empty() && operands.region.encloses(&sheet.bounds));
    changed.carriers.extend(closed.map(|sheet| sheet.carrier));
    let mut pieces = builder.keep_edges(network, &mut changed);
    let remade = builder.keep_halves(&pieces, &changed);
    let swallowed = builder.weld(changed.stubs);
    pieces
        .iter_mut()
        .for_each(|pieces| pieces.retain(|piece| swallowed.get(*piece) != Some(&true)));
    builder.bridge();
    builder.add_faces();
    crate::interrupt::check()?;
    let kept = operands.sheets.iter().filter(|sheet| sheet.member == 0 && !remade[sheet.index]);
    builder.add_closed_faces(&mut fan, kept.map(|sheet| sheet.carrier));
    if let Some(&flaw) = builder.draft.flaws.first() {
        return Err(flaw);
    }
    let mut order = builder.adopt_surfaces();
    let (mut shell, fresh) = (builder.draft.shell, order.len());
    for (index, face) in solid.shell().faces.iter().enumerate().filter(|face| !remade[face.0]) {
        order.push((index, shell.faces.len(), false));
        shell.faces.push(carried(face, &pieces));
    }
    simplify_at(&mut shell, |vertex| vertex < network.nodes.len());
    let made = oriented(&shell, order[..fresh].iter().map(|&(_, face, turn)| (face, turn)));
    let all =
        operands.members.iter().fold(Bounds::EMPTY, |all, member| all.union(member.body.bounds()));
    let region = operands.region.intersection(all);
    check(&made, solid.shell(), &remade, region)?;
    order.sort_unstable();
    let shell = oriented(&shell, order.into_iter().map(|(_, face, turn)| (face, turn)));
    match shell.check_closed() {
        Err(fault) if !shell.faces.is_empty() => {
            Err(CellError::OpenFace { at: fault.place().unwrap_or(region.centre()) })
        }
        _ => Ok(shell),
    }
}

/// A face of the solid, along the pieces that its edges have become.
fn carried(face: &Face, pieces: &[SmallVec<[usize; 1]>]) -> Face {
    let along = |&Coedge { edge, forward }: &Coedge| {
        let mut coedges: Vec<_> =
            pieces[edge].iter().map(|&edge| Coedge { edge, forward }).collect();
        if !forward {
            coedges.reverse();
        }
        coedges
    };
    let loops = face.loops.iter().map(|coedges| coedges.iter().flat_map(along).collect::<Vec<_>>());
    let loops = loops.filter(|coedges| !coedges.is_empty()).collect();
    Face { surface: face.surface.clone(), reversed: face.reversed, loops }
}

/// Checks that the faces that were made are bounded, and that with those that they replace they
/// enclose no more than the region.
fn check(made: &Shell, solid: &Shell, remade: &[bool], region: Bounds) -> Result<(), CellError> {
    let (at, mut gain) = (region.centre(), 0.0);
    for (index, face) in made.faces.iter().enumerate() {
        let mass = face.mass_about(&made.edges, at);
        if !made.is_bounded(index, mass.area) {
            return Err(CellError::OpenFace { at: made.face_bounds(index).centre() });
        }
        gain += mass.volume;
    }
    let gone = solid.faces.iter().zip(remade).filter(|face| *face.1);
    gain -= gone.map(|(face, _)| face.mass_about(&solid.edges, at).volume).sum::<f64>();
    if gain.abs() <= region.size().element_product() {
        Ok(())
    } else {
        Err(CellError::OpenCell { at })
    }
}

impl FaceBuilder<'_> {
    /// Adds a segment if it matters.
    fn add_change(
        &mut self,
        network: &Network,
        segment: &CurvePiece,
        fan: &mut RadialOrder,
        changed: &mut ChangedParts,
    ) {
        let (operands, count) = (self.operands, fan.fins.len());
        let mut states = SmallVec::<[[bool; 2]; 8]>::new();
        for wedge in 0..count {
            let Some(owners) = fan.owners(operands, wedge) else { return };
            states.push([owners.first() == Some(&0), (self.label)(owners, segment.point) == 1]);
        }
        let bounds_change = |fin: usize| {
            let [before, after] = [states[(fin + count - 1) % count], states[fin]];
            before != after && (before[0] != before[1] || after[0] != after[1])
        };
        if states.iter().all(|[was, is]| was == is) {
            return;
        }
        changed
            .carriers
            .extend((0..count).filter(|&fin| bounds_change(fin)).map(|fin| fan.fins[fin].carrier));
        let (halves, mut replaces) = (self.halves.len(), false);
        self.add_edge(network, segment, fan);
        changed
            .carriers
            .extend(self.halves[halves..].iter().map(|half| self.kinds[half.kind].0.carrier));
        for &(strand, same) in &segment.strands {
            let (strand, [from, to]) = (&network.strands[strand], segment.ends);
            if let CurveSource::Edge { member: 0, edge } = strand.origin {
                changed.replaced.insert((edge, if same { [from, to] } else { [to, from] }));
                changed
                    .carriers
                    .extend(strand.sheets.iter().map(|&sheet| operands.sheets[sheet].carrier));
                replaces = true;
            }
        }
        if replaces || self.halves.len() > halves {
            changed.nodes.extend(segment.ends);
        }
    }

    /// Adds what stays of the solid's edges, and gives the pieces of each in order.
    fn keep_edges(
        &mut self,
        network: &Network,
        changed: &mut ChangedParts,
    ) -> Vec<SmallVec<[usize; 1]>> {
        let (solid, shell) = (self.operands.members[0].body.shell(), &mut self.draft.shell);
        let mut corners: Vec<usize> = (shell.vertices.len()..).take(solid.vertices.len()).collect();
        shell.vertices.extend(&solid.vertices);
        let mut cuts = FxHashMap::default();
        for strand in &network.strands {
            let CurveSource::Edge { member: 0, edge } = strand.origin else { continue };
            let mut knots = strand.knots.clone();
            knots.retain(|knot| changed.nodes.contains(&knot.1));
            knots.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (t, corner) in strand.range.into_iter().zip(solid.edges[edge].ends) {
                if let Some(knot) = knots.iter().find(|knot| knot.0 == t) {
                    corners[corner] = knot.1;
                }
            }
            cuts.insert(edge, knots);
        }
        let keep = |(index, edge): (usize, &Edge)| {
            let [first, last] = [0, 1].map(|end| (edge.range[end], corners[edge.ends[end]]));
            let inner = cuts.get(&index).into_iter().flatten().copied();
            let stops: SmallVec<[_; 4]> = [first].into_iter().chain(inner).chain([last]).collect();
            let mut pieces = SmallVec::new();
            for pair in stops.windows(2) {
                let (range, ends) = ([pair[0].0, pair[1].0], [pair[0].1, pair[1].1]);
                let piece = Edge { range, ends, ..edge.clone() };
                let collapsed = || {
                    let node = network.nodes.get(ends[0]).filter(|_| ends[0] == ends[1]);
                    node.is_some_and(|node| {
                        piece.point(0.47).distance(node.point) <= 3.0 * node.tolerance
                    })
                };
                if range[1] <= range[0] {
                    changed.stubs.extend((ends[0] != ends[1]).then_some(ends));
                } else if !collapsed() && !changed.replaced.contains(&(index, ends)) {
                    for end in (0..2).filter(|&end| ends[end] < network.nodes.len()) {
                        let vertex = &mut shell.vertices[ends[end]];
                        let gap = piece.curve.point(range[end]).distance(vertex.point);
                        vertex.tolerance = vertex.tolerance.max(edge.tolerance).max(1.001 * gap);
                    }
                    pieces.push(shell.edges.len());
                    shell.edges.push(piece);
                }
            }
            pieces
        };
        solid.edges.iter().enumerate().map(keep).collect()
    }

    /// Adds the halves that stay of the faces that are made again, and says which those are.
    fn keep_halves(
        &mut self,
        pieces: &[SmallVec<[usize; 1]>],
        changed: &ChangedParts,
    ) -> Vec<bool> {
        let (operands, solid) = (self.operands, self.operands.members[0].body);
        let mut kinds = vec![None; solid.shell().faces.len()];
        for sheet in operands.sheets.iter().filter(|sheet| sheet.member == 0) {
            if changed.carriers.contains(&sheet.carrier) {
                let turned = sheet.face.reversed == self.agrees(sheet.index, sheet.carrier);
                let labels = if turned { [1, 0] } else { [0, 1] };
                let kind = FaceKey { carrier: sheet.carrier, labels, owners: SmallVec::new() };
                kinds[sheet.index] = Some((self.number(kind, false), turned));
            }
        }
        for (edge, pieces) in pieces.iter().enumerate() {
            let uses = solid.uses(edge);
            if matches!(uses, [a, b] if kinds[a.face as usize] == kinds[b.face as usize]) {
                continue;
            }
            for (&edge, used) in
                pieces.iter().flat_map(|piece| uses.iter().map(move |used| (piece, used)))
            {
                let Some((kind, turned)) = kinds[used.face as usize] else { continue };
                let owners =
                    smallvec![FaceOwner { shape: 0, face: used.face, inside_back: !turned }];
                let coedge = Coedge { edge, forward: used.forward != turned };
                self.halves.push(FaceCoedge { coedge, kind, owners, face: None });
            }
        }
        kinds.iter().map(Option::is_some).collect()
    }

    /// Whether the surface of a face of the solid has the same natural side as a carrier.
    fn agrees(&self, face: usize, carrier: usize) -> bool {
        let (solid, carrier) = (self.operands.members[0].body, &self.operands.sheets[carrier]);
        let Some(point) = solid.shell().faces[face].coedges().next() else { return true };
        let point = solid.shell().edges[point.edge].point(0.381_966);
        (carrier.member, carrier.index) == (0, face)
            || solid.field(face).at(point).1.dot(carrier.field.at(point).1) > 0.0
    }

    /// Puts each face that was made on the surface of the largest of the solid's faces that it
    /// takes over from. Gives that face's number, its own, and whether it must be turned over.
    fn adopt_surfaces(&mut self) -> Vec<(usize, usize, bool)> {
        let (solid, shell) = (self.operands.members[0].body, &mut self.draft.shell);
        let mut order = Vec::new();
        for (index, (face, patch)) in
            shell.faces.iter_mut().zip(&self.draft.face_labels).enumerate()
        {
            let own = patch
                .owners
                .iter()
                .filter(|owner| owner.shape == 0)
                .map(|owner| owner.face as usize);
            let size = |face: usize| solid.face_bounds(face).diagonal();
            let source = own.clone().max_by(|&a, &b| size(a).total_cmp(&size(b)));
            order.push((source.unwrap_or(usize::MAX), index, patch.labels[0] == 1));
            let Some(surface) = source.map(|source| &solid.shell().faces[source].surface) else {
                continue;
            };
            if own.clone().all(|own| solid.shell().faces[own].surface == face.surface) {
                continue;
            }
            if let (Some(_), Some(first)) = (surface.frame(), face.loops.iter().flatten().next()) {
                let point = shell.edges[first.edge].point(0.381_966);
                face.reversed = surface.normal(point).dot(face.surface.normal(point)) < 0.0;
                face.surface = surface.clone();
            }
            for coedge in face.coedges() {
                let edge = &mut shell.edges[coedge.edge];
                let gaps = [0.0, 0.3, 0.6, 1.0]
                    .map(|share| face.surface.distance(edge.point(share)).abs());
                let gap = gaps.into_iter().fold(LENGTH, f64::max);
                if gap > edge.tolerance {
                    edge.tolerance = 1.2 * gap;
                }
            }
        }
        order
    }
}
