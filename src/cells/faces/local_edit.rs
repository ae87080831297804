//! Changing a given solid in one place, and carrying the rest of it over as it is.
//!
//! A piece of curve matters only if one of its wedges gains or loses material. Such pieces replace
//! the parts of the solid's edges that they run along, and only the faces that meet at them are made
//! again. Nothing else is ever classified, so nothing else can fail or move.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::builder::{FaceBuilder, FaceCoedge, FaceKey, Labeller};
use super::{loops, welds};
use crate::cells::body::Body;
use crate::cells::complex::{FaceOwner, oriented};
use crate::cells::error::CellError;
use crate::cells::limits::{
    COLLAPSED_PIECE, GAP_ALLOWANCE, GAP_SAMPLES, ODD_SHARE_OF_EDGE, VERTEX_ALLOWANCE,
};
use crate::cells::network::{CurvePiece, CurveSource, Network};
use crate::cells::operands::{OperandFace, OperandFaceId};
use crate::cells::radial::RadialOrder;
use crate::cells::simplify::simplify_at;
use crate::cells::stopping::until_stopped;
use crate::geometry::tolerance::LENGTH;
use crate::geometry::{Bounds, Coedge, Edge, Face, Shell, Vec3};

/// The given solid is the first shape, and its one body the first of the operands'.
const SOLID: usize = 0;

/// The new edges that an edge of the solid has become, in order.
type EdgeParts = SmallVec<[usize; 1]>;

/// What the pieces that matter do to the solid.
#[derive(Default)]
struct ChangedParts {
    /// The parts of its edges that go, each as the edge and the vertices that it runs from and to.
    replaced: FxHashSet<(usize, [usize; 2])>,
    /// The vertices at which those pieces end.
    vertices: FxHashSet<usize>,
    /// The carriers whose faces are made again.
    carriers: FxHashSet<OperandFaceId>,
    /// Vertices that are to be one.
    to_weld: Vec<[usize; 2]>,
}

/// A face of the result. Sorted, they keep the order of the solid's, and new ones come last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ResultFace {
    /// The face of the solid that it takes over from.
    source: usize,
    face: usize,
    /// Whether its front is the material's side, so that it must be turned over.
    is_inverted: bool,
}

fn outward_shell(shell: &Shell, faces: &[ResultFace]) -> Shell {
    oriented(shell, faces.iter().map(|result| (result.face, result.is_inverted)))
}

/// The solid with `material` in the place of its own. The two differ only where a point
/// `may_change`, given how vague the point is.
pub fn edit_locally<'a>(
    network: &'a Network<'a>,
    may_change: &dyn Fn(Vec3, f64) -> bool,
    material: Labeller<'a>,
) -> Result<Shell, CellError> {
    let operands = network.operands;
    let solid = operands.bodies[SOLID].body.shell();
    let own_faces = || operands.faces().iter().filter(|face| face.body == SOLID);
    let mut builder = FaceBuilder::new(network, false, 0, material);
    let mut radial = RadialOrder::default();

    // 1. The new edges, and with them the faces that have to be made again.
    let mut changed = ChangedParts::default();
    for piece in until_stopped(CurvePiece::all(network)) {
        match radial.look(network, &piece) {
            Some(()) => add_if_changed(&mut builder, &piece, &mut radial, &mut changed),
            // If a short piece is left out, its ends are loose and get welded.
            None if welds::is_short(network, &piece) => {}
            None if may_change(piece.point, piece.tolerance) => {
                return Err(CellError::Tangled { at: piece.point });
            }
            None => {}
        }
    }
    crate::interrupt::check()?;
    for face in own_faces() {
        if face.trimmed.loops.is_empty() && operands.region.encloses(&face.bounds) {
            changed.carriers.insert(face.carrier);
        }
    }

    // 2. Those faces, from the new edges and what stays of their old ones.
    let mut parts = keep_edges(&mut builder, &mut changed);
    let is_remade = keep_coedges(&mut builder, &parts, &changed);
    let is_gone = welds::weld(&mut builder, changed.to_weld);
    for parts in &mut parts {
        parts.retain(|part| is_gone.get(*part) != Some(&true));
    }
    welds::bridge(&mut builder);
    loops::add_faces(&mut builder);
    crate::interrupt::check()?;
    let kept = own_faces().filter(|face| !is_remade[face.index]);
    builder.add_faces_without_edges(&mut radial, kept.map(|face| face.carrier));
    if let Some(&flaw) = builder.faces.flaws.first() {
        return Err(flaw);
    }
    let mut faces = adopt_surfaces(&mut builder);
    let made = faces.len();

    // 3. Every other face as it was.
    let mut shell = builder.faces.shell;
    for (source, face) in solid.faces.iter().enumerate().filter(|&(i, _)| !is_remade[i]) {
        faces.push(ResultFace { source, face: shell.faces.len(), is_inverted: false });
        shell.faces.push(carried_over(face, &parts));
    }
    simplify_at(&mut shell, |vertex| vertex < network.vertices.len());

    // 4. The result must be closed, and differ from the solid by no more than the region holds.
    let boxes = operands.bodies.iter().map(|operand| operand.body.bounds());
    let region = operands.region.intersection(boxes.fold(Bounds::EMPTY, Bounds::union));
    check_volume(&outward_shell(&shell, &faces[..made]), solid, &is_remade, region)?;
    faces.sort_unstable();
    let shell = outward_shell(&shell, &faces);
    match shell.check_closed() {
        Err(fault) if !shell.faces.is_empty() => {
            Err(CellError::OpenFace { at: fault.place().unwrap_or(region.centre()) })
        }
        _ => Ok(shell),
    }
}

/// Adds a piece as an edge, if a wedge beside it gains or loses material.
fn add_if_changed(
    builder: &mut FaceBuilder,
    piece: &CurvePiece,
    radial: &mut RadialOrder,
    changed: &mut ChangedParts,
) {
    let operands = builder.operands;
    let count = radial.fins.len();
    // Whether each wedge was material, and whether it is.
    let mut states = SmallVec::<[[bool; 2]; 8]>::new();
    for wedge in 0..count {
        let Some(owners) = radial.owners(operands, wedge) else { return };
        states.push([owners.first() == Some(&0), (builder.label)(owners, piece.point) == 1]);
    }
    let changes = |[was, is]: [bool; 2]| was != is;
    if !states.iter().copied().any(changes) {
        return;
    }
    for (index, fin) in radial.fins.iter().enumerate() {
        let before = states[(index + count - 1) % count];
        let after = states[index];
        if before != after && (changes(before) || changes(after)) {
            changed.carriers.insert(fin.carrier);
        }
    }
    let first = builder.coedges.len();
    builder.add_edge(piece, radial);
    let added = &builder.coedges[first..];
    changed.carriers.extend(added.iter().map(|used| builder.keys[used.key].0.carrier));
    let mut replaces = false;
    for &(curve, same_direction) in &piece.curves {
        let curve = &builder.network.curves[curve];
        if let CurveSource::Edge { body: SOLID, edge } = curve.source {
            let [from, to] = piece.ends;
            changed.replaced.insert((edge, if same_direction { [from, to] } else { [to, from] }));
            changed.carriers.extend(curve.faces.iter().map(|&face| operands[face].carrier));
            replaces = true;
        }
    }
    if replaces || !added.is_empty() {
        changed.vertices.extend(piece.ends);
    }
}

/// Adds what stays of each of the solid's edges.
fn keep_edges(builder: &mut FaceBuilder, changed: &mut ChangedParts) -> Vec<EdgeParts> {
    let network = builder.network;
    let solid = builder.operands.bodies[SOLID].body.shell();
    let shell = &mut builder.faces.shell;

    // The solid's vertices are copied, except where a changed vertex stands at the end of an edge.
    let mut corners: Vec<usize> = (shell.vertices.len()..).take(solid.vertices.len()).collect();
    shell.vertices.extend(&solid.vertices);
    let mut splits_by_edge = FxHashMap::default();
    for curve in &network.curves {
        let CurveSource::Edge { body: SOLID, edge } = curve.source else { continue };
        let mut splits = curve.splits.clone();
        splits.retain(|split| changed.vertices.contains(&split.vertex));
        splits.sort_by(|a, b| a.t.total_cmp(&b.t));
        for (t, corner) in curve.range.into_iter().zip(solid.edges[edge].ends) {
            if let Some(split) = splits.iter().find(|split| split.t == t) {
                corners[corner] = split.vertex;
            }
        }
        splits_by_edge.insert(edge, splits);
    }

    let mut all = Vec::with_capacity(solid.edges.len());
    for (index, edge) in solid.edges.iter().enumerate() {
        let [first, last] = [0, 1].map(|end| (edge.range[end], corners[edge.ends[end]]));
        let splits = splits_by_edge.get(&index).into_iter().flatten();
        let inner = splits.map(|split| (split.t, split.vertex));
        let breaks: SmallVec<[_; 4]> = [first].into_iter().chain(inner).chain([last]).collect();
        let mut parts = EdgeParts::new();
        for pair in breaks.windows(2) {
            let range = [pair[0].0, pair[1].0];
            let ends = [pair[0].1, pair[1].1];
            if range[1] <= range[0] {
                changed.to_weld.extend((ends[0] != ends[1]).then_some(ends));
                continue;
            }
            let part = Edge { range, ends, ..edge.clone() };
            let only_vertex = network.vertices.get(ends[0]).filter(|_| ends[0] == ends[1]);
            let is_collapsed = only_vertex.is_some_and(|vertex| {
                part.point(0.47).distance(vertex.point) <= COLLAPSED_PIECE * vertex.tolerance
            });
            if is_collapsed || changed.replaced.contains(&(index, ends)) {
                continue;
            }
            for end in (0..2).filter(|&end| ends[end] < network.vertices.len()) {
                let vertex = &mut shell.vertices[ends[end]];
                let gap = part.curve.point(range[end]).distance(vertex.point);
                vertex.tolerance = vertex.tolerance.max(edge.tolerance).max(VERTEX_ALLOWANCE * gap);
            }
            parts.push(shell.edges.len());
            shell.edges.push(part);
        }
        all.push(parts);
    }
    all
}

/// Adds the coedges that stay of the faces that are made again, and says which faces those are.
fn keep_coedges(
    builder: &mut FaceBuilder,
    parts: &[EdgeParts],
    changed: &ChangedParts,
) -> Vec<bool> {
    let operands = builder.operands;
    let solid = operands.bodies[SOLID].body;
    // For each such face, its key and whether its front is opposite to its carrier's.
    let mut keys = vec![None; solid.shell().faces.len()];
    for face in operands.faces().iter().filter(|face| face.body == SOLID) {
        if changed.carriers.contains(&face.carrier) {
            let is_opposite =
                face.trimmed.reversed == same_side(solid, face.index, &operands[face.carrier]);
            let labels = if is_opposite { [1, 0] } else { [0, 1] };
            let key = FaceKey { carrier: face.carrier, labels, owners: SmallVec::new() };
            keys[face.index] = Some((builder.key_number(key, false), is_opposite));
        }
    }
    for (edge, parts) in parts.iter().enumerate() {
        let uses = solid.uses(edge);
        // An edge between two faces that become one is dropped.
        if matches!(uses, [a, b] if keys[a.face as usize] == keys[b.face as usize]) {
            continue;
        }
        for &part in parts {
            for used in uses {
                let Some((key, is_opposite)) = keys[used.face as usize] else { continue };
                let owners =
                    smallvec![FaceOwner { shape: 0, face: used.face, inside_back: !is_opposite }];
                let coedge = Coedge { edge: part, forward: used.forward != is_opposite };
                builder.coedges.push(FaceCoedge { coedge, key, owners, face: None });
            }
        }
    }
    keys.iter().map(Option::is_some).collect()
}

/// Whether the surface of a face of the solid has the same natural side as a carrier.
fn same_side(solid: &Body, face: usize, carrier: &OperandFace) -> bool {
    let Some(first) = solid.shell().faces[face].coedges().next() else { return true };
    let point = solid.shell().edges[first.edge].point(ODD_SHARE_OF_EDGE);
    (carrier.body == SOLID && carrier.index == face)
        || solid.field(face).at(point).1.dot(carrier.field.at(point).1) > 0.0
}

/// Puts each face that was made on the surface of the largest of the solid's faces that it takes
/// over from, so that the solid keeps its own surfaces and not a tool's.
fn adopt_surfaces(builder: &mut FaceBuilder) -> Vec<ResultFace> {
    let solid = builder.operands.bodies[SOLID].body;
    let shell = &mut builder.faces.shell;
    let mut faces = Vec::new();
    for (index, (face, labels)) in shell.faces.iter_mut().zip(&builder.faces.labels).enumerate() {
        let own = labels.owners.iter().filter(|owner| owner.shape == 0);
        let mut own = own.map(|owner| owner.face as usize);
        let size = |face: usize| solid.face_bounds(face).diagonal();
        let source = own.clone().max_by(|&a, &b| size(a).total_cmp(&size(b)));
        faces.push(ResultFace {
            source: source.unwrap_or(usize::MAX),
            face: index,
            is_inverted: labels.labels[0] == 1,
        });
        let Some(source) = source else { continue };
        if own.all(|own| solid.shell().faces[own].surface == face.surface) {
            continue;
        }
        let surface = &solid.shell().faces[source].surface;
        if let (Some(_), Some(first)) = (surface.frame(), face.loops.iter().flatten().next()) {
            let point = shell.edges[first.edge].point(ODD_SHARE_OF_EDGE);
            face.reversed = surface.normal(point).dot(face.surface.normal(point)) < 0.0;
            face.surface = surface.clone();
        }
        for coedge in face.coedges() {
            let edge = &mut shell.edges[coedge.edge];
            let gaps = GAP_SAMPLES.map(|share| face.surface.distance(edge.point(share)).abs());
            let gap = gaps.into_iter().fold(LENGTH, f64::max);
            if gap > edge.tolerance {
                edge.tolerance = GAP_ALLOWANCE * gap;
            }
        }
    }
    faces
}

/// A face of the solid, along the parts that its edges have become.
fn carried_over(face: &Face, parts: &[EdgeParts]) -> Face {
    let mut loops = Vec::with_capacity(face.loops.len());
    for old in &face.loops {
        let mut coedges = Vec::with_capacity(old.len());
        for &Coedge { edge, forward } in old {
            let first = coedges.len();
            coedges.extend(parts[edge].iter().map(|&edge| Coedge { edge, forward }));
            if !forward {
                coedges[first..].reverse();
            }
        }
        if !coedges.is_empty() {
            loops.push(coedges);
        }
    }
    Face { surface: face.surface.clone(), reversed: face.reversed, loops }
}

/// Checks that the faces that were made are bounded, and that with those that they replace they
/// enclose no more than the region.
fn check_volume(
    made: &Shell,
    solid: &Shell,
    is_remade: &[bool],
    region: Bounds,
) -> Result<(), CellError> {
    let at = region.centre();
    let mut gain = 0.0;
    for (index, face) in made.faces.iter().enumerate() {
        let mass = face.mass_about(&made.edges, at);
        if !made.is_bounded(index, mass.area) {
            return Err(CellError::OpenFace { at: made.face_bounds(index).centre() });
        }
        gain += mass.volume;
    }
    let gone = solid.faces.iter().zip(is_remade).filter(|&(_, &is_remade)| is_remade);
    gain -= gone.map(|(face, _)| face.mass_about(&solid.edges, at).volume).sum::<f64>();
    if gain.abs() <= region.size().element_product() {
        Ok(())
    } else {
        Err(CellError::OpenCell { at })
    }
}
