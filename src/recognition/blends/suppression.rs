//! Takes chains out of a shell, one at a time, and closes it again.

use rustc_hash::{FxHashMap, FxHashSet};

use super::chains::BlendChain;
use super::faces::ChainSection;
use super::healing::{CommonPoint, FoundEdge, WantedEdge};
use super::limits::{ALONG_EDGE, FACE_POINTS, LOOSE_EDGES_PER_TOLERANCE, MOST_CHECKED_EDGES};
use super::rewiring::{DraftEdge, OpenShell, Rewiring};
use crate::brep::{Brep, Convexity};
use crate::feature::EdgeSite;
use crate::geometry::{
    Bounds, Coedge, Edge, Face, FaceId, Shell, Surface, Vertex, nest, tolerance,
};
use crate::ordering::Orderable;
use crate::recognition::target::{SamplePoint, Target};

/// What is needed to put a chain back.
#[derive(Clone)]
pub struct SuppressedChain {
    pub convex: bool,
    pub section: ChainSection,
    /// One on each of its sharp edges.
    pub sites: Vec<EdgeSite>,
    /// Points of its faces, each with how far it may be from the true blend. Corners have none, since
    /// programs make them in different ways.
    pub points: Vec<(SamplePoint, f64)>,
    pub bounds: Bounds,
    /// The surfaces of its own faces, and those of the faces that it lies on or ends on.
    surfaces: Vec<Surface>,
    neighbours: Vec<Surface>,
}

impl SuppressedChain {
    /// Whether it needs a chain that was suppressed after it to be in place.
    pub fn rests_on(&self, other: &Self, within: f64) -> bool {
        let near = self.bounds.grown(within).intersection(other.bounds.grown(within));
        let is_its = |own: &Surface| {
            other.surfaces.iter().any(|theirs| own.coincides(theirs, &near, within).is_some())
        };
        !near.is_empty() && self.neighbours.iter().any(is_its)
    }
}

/// A chain's new vertices and edges.
struct ShellPatch {
    vertices: FxHashMap<usize, Vertex>,
    edges: Vec<(DraftEdge, FoundEdge)>,
    dead_edges: Vec<usize>,
    vertex_count: usize,
}

fn solved_vertices(open: &OpenShell, rewiring: &Rewiring) -> Option<FxHashMap<usize, Vertex>> {
    let mut meetings: FxHashMap<usize, CommonPoint> = FxHashMap::default();
    for edge in &rewiring.edges {
        for end in edge.ends.into_iter().filter(|end| rewiring.starts.contains_key(end)) {
            let meeting = meetings.entry(end).or_default();
            meeting.surfaces.extend(edge.faces.map(|face| &open.shell.faces[face].surface));
            meeting.curves.extend(edge.old.and_then(|old| open.smooth_curve(old.edge)));
        }
    }
    let solve = |(vertex, meeting): (usize, CommonPoint)| {
        let start = rewiring.starts[&vertex];
        let (point, error) = meeting.solve(start, rewiring.allowed)?;
        let solved = Vertex { point, tolerance: error.max(tolerance::LENGTH) };
        (point.distance(start) <= rewiring.reach()).then_some((vertex, solved))
    };
    meetings.into_iter().map(solve).collect()
}

fn patch(open: &OpenShell, chain: &BlendChain) -> Option<ShellPatch> {
    let rewiring = Rewiring::of(open, chain)?;
    let mut vertices = solved_vertices(open, &rewiring)?;
    let mut edges = Vec::new();
    for draft in &rewiring.edges {
        let vertex = |end: usize| vertices.get(&end).unwrap_or_else(|| &open.shell.vertices[end]);
        let ends = draft.ends.map(|end| vertex(end).point);
        let vaguest = draft.ends.map(|end| vertex(end).tolerance).into_iter().fold(0.0, f64::max);
        let wanted = WantedEdge {
            faces: draft.faces.map(|face| &open.shell.faces[face]),
            ends,
            closed: draft.ends[0] == draft.ends[1],
            convex: draft.convexity == Convexity::Convex,
            within: draft.near.union(Bounds::of(ends)).grown(2.0 * chain.width()),
            allowed: rewiring.allowed.max(2.0 * vaguest),
        };
        let kept = draft.old.and_then(|old| wanted.along(&open.shell.edges[old.edge], old.forward));
        let is_sharp = draft.convexity != Convexity::Smooth;
        let found = kept.or_else(|| is_sharp.then(|| wanted.intersected()).flatten())?;
        for (end, point) in draft.ends.into_iter().zip(ends) {
            let gaps = found.range.map(|t| found.curve.point(t).distance(point));
            let vertex = vertices.entry(end).or_insert_with(|| open.shell.vertices[end]);
            vertex.tolerance = vertex.tolerance.max(gaps[0].min(gaps[1]));
        }
        edges.push((draft.clone(), found));
    }
    let dead_edges = rewiring.dead_edges.iter().copied().collect();
    Some(ShellPatch { vertices, edges, dead_edges, vertex_count: rewiring.next_vertex })
}

/// Chains coedges into loops. Nothing if they do not close, or if the face would touch itself.
fn chained(edges: &[Edge], coedges: Vec<Coedge>) -> Option<Vec<Vec<Coedge>>> {
    let mut leaving = FxHashMap::default();
    for &coedge in &coedges {
        if leaving.insert(coedge.ends(edges)[0], coedge).is_some() {
            return None;
        }
    }
    let mut loops = Vec::new();
    for first in coedges.into_iter().map(|coedge| coedge.ends(edges)[0]) {
        let mut own = Vec::new();
        let mut vertex = first;
        while let Some(next) = leaving.remove(&vertex) {
            own.push(next);
            vertex = next.ends(edges)[1];
        }
        if vertex != first {
            return None;
        }
        loops.extend((!own.is_empty()).then_some(own));
    }
    Some(loops)
}

/// A face with some edges gone and others added. It must still be one face.
fn rebuilt(shell: &Shell, face: usize, dead: &[usize], mut added: Vec<Coedge>) -> Option<Face> {
    let Face { surface, reversed, mut loops } = shell.faces[face].clone();
    let is_dead = |coedge: &Coedge| dead.binary_search(&coedge.edge).is_ok();
    let broken: Vec<usize> = (0..loops.len()).filter(|&i| loops[i].iter().any(is_dead)).collect();
    for &index in &broken {
        added.extend(std::mem::take(&mut loops[index]).into_iter().filter(|own| !is_dead(own)));
    }
    let mut mended = chained(&shell.edges, added)?;
    if let ([index], [_]) = (&broken[..], &mended[..]) {
        loops[*index] = mended.pop()?;
    } else {
        loops.extend(mended);
        let [only] = nest(&surface, reversed, &shell.edges, loops).ok()?.try_into().ok()?;
        loops = only;
    }
    Some(Face { surface, reversed, loops })
}

/// Puts a patch into the shell, and gives the faces that it changes. Nothing, and no change, if one of
/// those would not be a proper face.
fn apply(open: &mut OpenShell, mut patch: ShellPatch) -> Option<Vec<usize>> {
    let shell = &mut open.shell;
    let first_edge = shell.edges.len();
    let first_vertex = shell.vertices.len();
    let mut added: FxHashMap<usize, Vec<Coedge>> = FxHashMap::default();
    let mut sides = Vec::new();
    // The surfaces are no better than they were, though the new edges fit them well.
    let loosest =
        patch.dead_edges.iter().map(|&dead| shell.edges[dead].tolerance).fold(0.0, f64::max);
    let loosest = loosest.min(open.tolerance / LOOSE_EDGES_PER_TOLERANCE).max(tolerance::LENGTH);
    for (draft, FoundEdge { curve, range, forward, error }) in &patch.edges {
        let edge = shell.edges.len();
        let ordered = |[a, b]: [usize; 2]| if *forward { [a, b] } else { [b, a] };
        let inherited = draft.old.map_or(loosest, |old| shell.edges[old.edge].tolerance);
        let (ends, tolerance) = (ordered(draft.ends), error.max(inherited));
        shell.edges.push(Edge { curve: curve.clone(), range: *range, ends, tolerance });
        sides.push(ordered(draft.faces));
        for (face, forward) in ordered(draft.faces).into_iter().zip([true, false]) {
            added.entry(face).or_default().push(Coedge { edge, forward });
        }
    }
    let unused = shell.vertices[0];
    shell.vertices.resize(patch.vertex_count, unused);
    let swap_vertices = |shell: &mut Shell, patch: &mut ShellPatch| {
        for (&index, vertex) in &mut patch.vertices {
            std::mem::swap(&mut shell.vertices[index], vertex);
        }
    };
    swap_vertices(shell, &mut patch);

    patch.dead_edges.sort_unstable();
    let mut replaced = Vec::new();
    let is_proper = added.into_iter().all(|(face, coedges)| {
        let Some(new) = rebuilt(shell, face, &patch.dead_edges, coedges) else { return false };
        let is_large = new.coedges().count() > MOST_CHECKED_EDGES;
        replaced.push((face, std::mem::replace(&mut shell.faces[face], new)));
        is_large || shell.is_bounded(face, shell.face_mass(face).area)
    });
    if !is_proper {
        replaced.into_iter().for_each(|(face, old)| shell.faces[face] = old);
        swap_vertices(shell, &mut patch);
        shell.vertices.truncate(first_vertex);
        shell.edges.truncate(first_edge);
        return None;
    }

    open.edges_at.resize(shell.vertices.len(), Vec::new());
    for &dead in &patch.dead_edges {
        shell.edges[dead].ends.iter().for_each(|&end| open.edges_at[end].retain(|&e| e != dead));
    }
    for edge in first_edge..shell.edges.len() {
        shell.edges[edge].ends.iter().for_each(|&end| open.edges_at[end].push(edge));
    }
    open.sides.extend(sides.into_iter().map(Some));
    open.convexity.extend(patch.edges.iter().map(|(draft, _)| draft.convexity));
    Some(replaced.into_iter().map(|(face, _)| face).collect())
}

fn opened(brep: &Brep) -> OpenShell {
    let shell = Shell::clone(brep.shell());
    let edges = 0..shell.edges.len();
    let mut edges_at = vec![Vec::new(); shell.vertices.len()];
    for (index, edge) in shell.edges.iter().enumerate() {
        edge.ends.iter().for_each(|&end| edges_at[end].push(index));
    }
    let sides = |edge: usize| brep.sides(edge).filter(|_| brep.faces_of(edge).count() == 2);
    OpenShell {
        sides: edges.clone().map(sides).collect(),
        convexity: edges.map(|edge| brep.convexity(edge)).collect(),
        edges_at,
        tolerance: brep.tolerance(),
        shell,
    }
}

fn record(target: &Target, chain: &BlendChain, patch: &ShellPatch) -> SuppressedChain {
    let brep = &target.brep;
    let mut sites = Vec::new();
    let mut bounds = chain.bounds;
    for (draft, FoundEdge { curve, range, .. }) in &patch.edges {
        let Some(member) = draft.member.map(|index| &chain.members[index]) else { continue };
        let point = curve.point(range[0] + (range[1] - range[0]) * ALONG_EDGE[1]);
        let first_normal = brep.faces()[member.supports[member.wider_side]].normal(point);
        sites.push(EdgeSite { point, first_normal });
        bounds = bounds.union(curve.bounds(*range));
    }
    let points = chain.members.iter().flat_map(|member| {
        let face = FaceId(member.face);
        SamplePoint::spread(brep.shell(), face, FACE_POINTS)
            .map(move |own| (own, target.clearance(face)))
    });
    let BlendChain { convex, section, .. } = *chain;
    let surface = |face: usize| brep.faces()[face].surface.clone();
    let mut neighbours: Vec<usize> =
        patch.edges.iter().flat_map(|(draft, _)| draft.faces).collect();
    neighbours.sort_unstable();
    neighbours.dedup();
    SuppressedChain {
        convex,
        section,
        sites,
        points: points.collect(),
        bounds,
        surfaces: chain.faces().map(surface).collect(),
        neighbours: neighbours.into_iter().map(surface).collect(),
    }
}

/// The shell without those of some chains that can be suppressed, and each of those by its place in
/// the list. A chain that another has changed has to be found again first, so it stays.
pub fn suppress(target: &Target, chains: &[&BlendChain]) -> (Shell, Vec<(usize, SuppressedChain)>) {
    let brep = &target.brep;
    let mut open = opened(brep);
    let mut is_changed = vec![false; brep.faces().len()];
    let mut is_gone = is_changed.clone();
    let mut suppressed = Vec::new();
    // A chain that another lies on has to wait for that one, even if it could go by itself.
    let supports: FxHashSet<usize> =
        chains.iter().flat_map(|chain| &chain.members).flat_map(|member| member.supports).collect();
    let mut in_order: Vec<_> = chains.iter().enumerate().collect();
    in_order.order_by_key(|(_, chain)| chain.faces().any(|face| supports.contains(&face)));
    for (index, chain) in in_order {
        let mut supports = chain.members.iter().flat_map(|member| member.supports);
        if crate::interrupt::check().is_err()
            || chain.faces().any(|face| is_changed[face] || is_gone[face])
            || supports.any(|face| is_gone[face])
        {
            continue;
        }
        let Some(patch) = patch(&open, chain) else { continue };
        let recorded = record(target, chain, &patch);
        if let Some(changed) = apply(&mut open, patch) {
            changed.into_iter().for_each(|face| is_changed[face] = true);
            chain.faces().for_each(|face| is_gone[face] = true);
            suppressed.push((index, recorded));
        }
    }
    (open.shell.subset((0..is_gone.len()).filter(|&face| !is_gone[face])), suppressed)
}
