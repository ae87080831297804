//! Adding vertices to a network. Every vertex splits every curve that passes it.

use smallvec::SmallVec;

use super::graph::{CurveSource, Network, NetworkCurve, NetworkVertex, Split};
use crate::cells::stopping::until_stopped;
use crate::geometry::tolerance::{LENGTH, WIDEST_SPREAD};
use crate::geometry::{Bounds, Vec3, Vertex};

/// A curve, and its start (0) or its end (1).
type CurveEnd = (usize, usize);

/// Adds the bodies' own vertices, at the ends of the first `edges` curves.
pub fn add_corners(network: &mut Network, edges: usize) {
    let operands = network.operands;
    let mut ends = Vec::with_capacity(2 * edges);
    for (index, curve) in network.curves[..edges].iter().enumerate() {
        if let CurveSource::Edge { body, edge } = curve.source {
            let vertices = operands.bodies[body].body.shell().edges[edge].ends;
            ends.extend([0, 1].map(|end| ((body, vertices[end]), (index, end))));
        }
    }
    ends.sort_unstable();
    network.vertices.reserve(edges * 2);
    for group in until_stopped(ends.chunk_by(|a, b| a.0 == b.0)) {
        let (body, vertex) = group[0].0;
        let corner = operands.bodies[body].body.shell().vertices[vertex];
        if operands.region.contains(corner.point) {
            let ends: SmallVec<[CurveEnd; 4]> = group.iter().map(|end| end.1).collect();
            add_corner(network, corner, &ends);
        }
    }
}

/// Adds a body's vertex, at which some of its edges end.
fn add_corner(network: &mut Network, corner: Vertex, ends: &[CurveEnd]) {
    let body = network.curves[ends[0].0].body();
    let mut tolerance = corner.tolerance * network.operands.trust;
    for &(curve, _) in ends {
        tolerance = tolerance.max(network.curves[curve].tolerance);
    }

    // Another body's corner at this place has already split these edges, and is used again.
    let mut nearest: Option<(f64, usize)> = None;
    for split in ends.iter().flat_map(|&(curve, _)| &network.curves[curve].splits) {
        let known = &network.vertices[split.vertex];
        let gap = known.point.distance(corner.point);
        // A body's own vertices are distinct, however vague they are.
        let is_close = gap <= LENGTH
            || (gap <= 1.5 * (tolerance + known.tolerance) && known.corner_of != body);
        if is_close && nearest.is_none_or(|(least, _)| gap < least) {
            nearest = Some((gap, split.vertex));
        }
    }
    let (gap, index) = nearest.unwrap_or_else(|| {
        network.vertices.push(NetworkVertex::new(corner.point, 0.0));
        (0.0, network.vertices.len() - 1)
    });

    // It stands exactly at the end of each edge. A closed edge has it at both.
    for &(curve, end) in ends {
        let is_closed = ends.contains(&(curve, 1 - end));
        let NetworkCurve { splits, range, .. } = &mut network.curves[curve];
        splits.retain(|split| split.vertex != index || (is_closed && split.t == range[1 - end]));
        splits.push(Split { t: range[end], vertex: index });
        note_faces(network, index, curve, gap + corner.tolerance);
    }

    // If it is new, or has become vaguer, it may reach curves that it did not.
    let vertex = &mut network.vertices[index];
    vertex.corner_of = body;
    if gap + tolerance > 1.01 * vertex.tolerance || corner.tolerance > LENGTH {
        vertex.tolerance = vertex.tolerance.max(gap + tolerance);
        split_curves_at(network, index);
    }
}

/// Notes that a vertex, `gap` away from a body's edge, is on the faces at that edge.
fn note_faces(network: &mut Network, vertex: usize, curve: usize, gap: f64) {
    let curve = &network.curves[curve];
    let CurveSource::Edge { body, edge } = curve.source else { return };
    let own = network.operands.bodies[body].body.shell().edges[edge].tolerance;
    let slack = gap + 2.0 * own.max(curve.tolerance);
    let on_faces = &mut network.vertices[vertex].on_faces;
    for &face in &curve.faces {
        match on_faces.iter_mut().find(|(known, _)| *known == face) {
            Some((_, known)) => *known = known.max(slack),
            None => on_faces.push((face, slack)),
        }
    }
}

/// Puts a vertex on every curve that passes it.
pub fn split_curves_at(network: &mut Network, vertex: usize) {
    let NetworkVertex { point, tolerance, .. } = network.vertices[vertex];
    let place = Bounds::of([point]);
    let mut near = network.curves_near(&place.grown(WIDEST_SPREAD * tolerance));
    let is_split = |curve: &NetworkCurve| curve.splits.iter().any(|split| split.vertex == vertex);

    // Edges first: they tell which faces the vertex is on. It is on a further edge of a body that it
    // already belongs to only if it is so exactly.
    let on_faces = network.vertices[vertex].on_faces.iter();
    let own: SmallVec<[usize; 4]> =
        on_faces.map(|&(face, _)| network.operands[face].body).collect();
    for &index in &near {
        let curve = &network.curves[index];
        let Some(body) = curve.body().filter(|_| !is_split(curve)) else { continue };
        let (t, gap) = curve.nearest(point);
        let reach = if own.contains(&body) { LENGTH } else { tolerance + curve.tolerance };
        if gap <= reach {
            network.curves[index].splits.push(Split { t, vertex });
            note_faces(network, vertex, index, gap);
        }
    }

    // Then the sections of faces that it is on, which may be as far off as those faces are sloppy.
    let on_faces = network.vertices[vertex].on_faces.iter();
    let loosest = on_faces.map(|&(_, slack)| slack).fold(tolerance, f64::max);
    if loosest > 4.0 * tolerance {
        near = network.curves_near(&place.grown(WIDEST_SPREAD * loosest));
    }
    for index in near {
        let curve = &network.curves[index];
        let CurveSource::Section(pair) = curve.source else { continue };
        let on_both = network.on_both(&network.vertices[vertex], pair, curve.tolerance);
        let Some(reach) = on_both.filter(|_| !is_split(curve)) else { continue };
        let (t, gap) = curve.nearest(point);
        if gap <= reach || gap <= network.spread(pair, point, reach) {
            network.curves[index].splits.push(Split { t, vertex });
        }
    }
}

/// Adds a vertex, which may be known to be on a curve at some parameter.
pub fn add(network: &mut Network, point: Vec3, tolerance: f64, on: Option<(usize, f64)>) -> usize {
    let vertex = network.vertices.len();
    network.vertices.push(NetworkVertex::new(point, tolerance));
    if let Some((curve, t)) = on {
        network.curves[curve].splits.push(Split { t, vertex });
        note_faces(network, vertex, curve, 0.0);
    }
    split_curves_at(network, vertex);
    vertex
}

/// The vertex at a point, which is added unless a curve has one there.
pub fn find_or_add(network: &mut Network, point: Vec3, tolerance: f64) -> usize {
    for curve in network.curves_near(&Bounds::of([point]).grown(tolerance)) {
        for split in &network.curves[curve].splits {
            let known = &network.vertices[split.vertex];
            if known.point.distance(point) <= tolerance + known.tolerance {
                return split.vertex;
            }
        }
    }
    add(network, point, tolerance, None)
}

/// Gives a vertex to each closed section that has none. Such a section meets no edge, so it lies
/// wholly inside both its faces if one of its points does.
pub fn add_to_closed_sections(network: &mut Network) {
    for index in until_stopped(0..network.curves.len()) {
        let curve = &network.curves[index];
        let CurveSource::Section(pair) = curve.source else { continue };
        if !curve.cyclic || !curve.splits.is_empty() {
            continue;
        }
        let t = curve.range[0];
        let point = curve.curve.point(t);
        let in_faces = || pair.iter().all(|&face| network.operands.holds(face, point, 0.0));
        if curve.bounds.contains(point) && in_faces() {
            add(network, point, curve.tolerance, Some((index, t)));
        }
    }
}
