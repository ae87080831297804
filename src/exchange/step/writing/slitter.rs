//! Slitting one face: choosing the line, making vertices on it, and joining the loops.

use std::f64::consts::{PI, TAU};

use petgraph::unionfind::UnionFind;

use super::crossings::{Crossing, UvLoops};
use super::limits::{
    AMPLE_CLEARANCE, GOLDEN_ANGLE, GRAZING, LEAST_CLEARANCE, SAME_ANGLE, SEAMS_AT_VERTICES,
    SPREAD_SEAMS,
};
use super::revolved::{is_ring, iso_curve, poles};
use crate::geometry::tolerance::{LENGTH, SMALLEST_LENGTH};
use crate::geometry::{Coedge, Curve, Edge, Frame, Shell, Surface, Vec2, Vec3, Vertex};
use crate::ordering::Orderable;

/// One end of a seam.
#[derive(Clone, Copy)]
struct SeamEnd {
    along: f64,
    /// The coedge that leaves the vertex there; none at a pole, or where a seam meets itself.
    leaving: Option<Coedge>,
    vertex: usize,
}

pub struct Slitter<'a> {
    shell: &'a mut Shell,
    /// The faces at each edge.
    users: Vec<Vec<usize>>,
    /// How many ends of edges each of the first vertices has.
    valence: Vec<usize>,
}

impl<'a> Slitter<'a> {
    pub fn new(shell: &'a mut Shell) -> Self {
        let mut users = vec![Vec::new(); shell.edges.len()];
        for (index, face) in shell.faces.iter().enumerate() {
            face.coedges().for_each(|coedge| users[coedge.edge].push(index));
        }
        let mut valence = vec![0; shell.vertices.len()];
        shell.edges.iter().flat_map(|edge| edge.ends).for_each(|end| valence[end] += 1);
        Self { shell, users, valence }
    }

    /// Whether an edge is a ring whose vertex could be anywhere on it.
    fn is_free(&self, edge: usize) -> bool {
        let Edge { ends: [from, to], curve, .. } = &self.shell.edges[edge];
        from == to && self.valence[*from] == 2 && curve.conic().is_some()
    }

    /// Slits a face along a line of constant u (`axis` 0) or v (`axis` 1). The slit joins loops that
    /// were apart, and no others unless it is to go `right_round`.
    pub fn slit(&mut self, index: usize, axis: usize, right_round: bool) {
        let face = &self.shell.faces[index];
        let Some(outline) = UvLoops::of(face, &self.shell.edges) else { return };
        let angle = self.best_angle(&outline, axis);
        let spans =
            spans(&face.surface, outline.crossings(axis, angle), face.loops.len(), right_round);
        let surface = face.surface.clone();
        let mut cuts = Vec::new();
        for span in spans {
            let mut vertices = span.map(|(along, crossing)| match crossing {
                Some(crossing) => self.cut(crossing, &mut cuts),
                None => {
                    let uv =
                        if axis == 0 { Vec2::new(angle, along) } else { Vec2::new(along, angle) };
                    self.vertex(surface.point(uv), LENGTH)
                }
            });
            if is_ring(&surface) && span[0].1.is_none() {
                vertices[1] = vertices[0];
            }
            let ends = [0, 1].map(|end| {
                let (along, crossing) = span[end];
                let vertex = vertices[end];
                let leaving = crossing.and_then(|Crossing { coedge, .. }| {
                    let mut pieces =
                        pieces(coedge.edge, &cuts).map(|edge| Coedge { edge, ..coedge });
                    pieces.find(|piece| piece.ends(&self.shell.edges)[0] == vertex)
                });
                SeamEnd { along, leaving, vertex }
            });
            self.insert(index, iso_curve(&surface, axis, angle), ends);
        }
        if let (Some(frame), 0) = (surface.frame(), axis) {
            let turned = Frame::new(frame.origin, frame.z, frame.radial(angle));
            self.shell.faces[index].surface = surface.moved(&turned.then(&frame.inverse()));
        }
    }

    /// The line that is clear of corners and crosses the fewest edges; of those, one through a
    /// vertex that an earlier seam has fixed.
    fn best_angle(&self, outline: &UvLoops, axis: usize) -> f64 {
        let closed = |edge: &Edge| edge.ends[0] == edge.ends[1];
        let rings = outline.corners(axis).filter(|corner| closed(&self.shell.edges[corner.0.edge]));
        let mut rings: Vec<_> = rings.take(SEAMS_AT_VERTICES).collect();
        rings.order_by_key(|corner| self.is_free(corner.0.edge));
        let spread =
            (0..SPREAD_SEAMS).map(|step| (f64::from(step) * GOLDEN_ANGLE).rem_euclid(TAU) - PI);
        let rank = |&angle: &f64| {
            let (count, clearance) = outline.assess(axis, angle);
            let grazed = rings
                .iter()
                .any(|corner| (SAME_ANGLE..GRAZING).contains(&(corner.1 - angle).sin().abs()));
            (clearance < LEAST_CLEARANCE, clearance < AMPLE_CLEARANCE || grazed, count)
        };
        rings.iter().map(|corner| corner.1).chain(spread).min_by_key(rank).unwrap_or(0.0)
    }

    fn vertex(&mut self, point: Vec3, tolerance: f64) -> usize {
        self.shell.vertices.push(Vertex { point, tolerance });
        self.valence.push(0);
        self.shell.vertices.len() - 1
    }

    fn edge(&mut self, edge: Edge, users: Vec<usize>) -> usize {
        edge.ends.into_iter().for_each(|end| self.valence[end] += 1);
        self.shell.edges.push(edge);
        self.users.push(users);
        self.shell.edges.len() - 1
    }

    /// The vertex at a crossing, which is made if need be and noted in `cuts`.
    fn cut(&mut self, crossing: Crossing, cuts: &mut Vec<[usize; 2]>) -> usize {
        let edges = &self.shell.edges;
        let t = crossing.t;
        let holds = |&piece: &usize| (edges[piece].range[0]..=edges[piece].range[1]).contains(&t);
        let edge = pieces(crossing.coedge.edge, cuts).find(holds).unwrap_or(crossing.coedge.edge);
        let whole = edges[edge].clone();
        let point = whole.curve.point(t);
        let at_end =
            |end: usize| whole.curve.point(whole.range[end]).distance(point) < SMALLEST_LENGTH;
        let vertex = match (0..2).find(|&end| at_end(end)) {
            Some(end) => whole.ends[end],
            None if self.is_free(edge) => {
                self.shell.edges[edge].range = [t, t + TAU];
                self.shell.vertices[whole.ends[0]].point = point;
                whole.ends[0]
            }
            None => {
                cuts.push([crossing.coedge.edge, self.shell.edges.len()]);
                self.split(edge, t)
            }
        };
        // Fixed for good, even before its seam is in place.
        self.valence[vertex] += 1;
        vertex
    }

    /// Splits an edge in all its faces, and gives the new vertex.
    fn split(&mut self, edge: usize, t: f64) -> usize {
        let whole = self.shell.edges[edge].clone();
        let vertex = self.vertex(whole.curve.point(t), whole.tolerance);
        let rest = Edge { range: [t, whole.range[1]], ends: [vertex, whole.ends[1]], ..whole };
        let second = self.edge(rest, self.users[edge].clone());
        self.shell.edges[edge].range[1] = t;
        self.shell.edges[edge].ends[1] = vertex;
        let mut faces = self.users[edge].clone();
        faces.dedup();
        for face in faces {
            for coedges in &mut self.shell.faces[face].loops {
                for place in (0..coedges.len()).rev() {
                    let Coedge { edge: used, forward } = coedges[place];
                    if used == edge {
                        coedges
                            .insert(place + usize::from(forward), Coedge { edge: second, forward });
                    }
                }
            }
        }
        vertex
    }

    /// Adds a seam to a face, joining the loops at its ends or parting the one loop there.
    fn insert(&mut self, index: usize, curve: Curve, ends: [SeamEnd; 2]) {
        let range = ends.map(|end| end.along);
        let vertices = ends.map(|end| end.vertex);
        let gaps =
            ends.map(|end| self.shell.vertices[end.vertex].point.distance(curve.point(end.along)));
        let tolerance = gaps[0].max(gaps[1]).max(LENGTH);
        let edge = self.edge(Edge { curve, range, ends: vertices, tolerance }, vec![index]);
        let [there, back] = [true, false].map(|forward| vec![Coedge { edge, forward }]);
        let loops = &mut self.shell.faces[index].loops;
        let starts = |end: SeamEnd, coedge: &Coedge| end.leaving == Some(*coedge);
        let mut take = |end: SeamEnd| {
            let place = |coedges: &[Coedge]| coedges.iter().position(|coedge| starts(end, coedge));
            let mut coedges =
                loops.remove(loops.iter().position(|coedges| place(coedges).is_some())?);
            let place = place(&coedges)?;
            coedges.rotate_left(place);
            Some(coedges)
        };
        let mut first = take(ends[0]).unwrap_or_default();
        if let Some(place) = first.iter().position(|coedge| starts(ends[1], coedge)) {
            let second = first.split_off(place);
            loops.extend([[first, back].concat(), [second, there].concat()]);
        } else if first.is_empty() && vertices[0] == vertices[1] {
            loops.extend([there, back]);
        } else {
            let second = take(ends[1]).unwrap_or_default();
            loops.insert(0, [first, there, second, back].concat());
        }
    }
}

/// What an edge has been cut into. Each cut is the edge's first index and that of the new piece.
fn pieces(edge: usize, cuts: &[[usize; 2]]) -> impl Iterator<Item = usize> {
    cuts.iter().filter(move |cut| cut[0] == edge).map(|cut| cut[1]).chain([edge])
}

/// The stretches of a line that become seams, each from where it enters the face to where it
/// leaves. An end without a crossing is a pole.
fn spans(
    surface: &Surface,
    crossings: Vec<Crossing>,
    loops: usize,
    right_round: bool,
) -> Vec<[(f64, Option<Crossing>); 2]> {
    let [low, high] = poles(surface).unwrap_or([0.0, TAU]);
    let ring = is_ring(surface);
    let (entries, exits): (Vec<_>, Vec<_>) = crossings.iter().copied().partition(|c| c.enters);
    let from_pole =
        poles(surface).is_some() && crossings.first().is_some_and(|first| !first.enters);
    let from_pole = (from_pole || (crossings.is_empty() && right_round)).then_some((low, None));
    let mut joined = UnionFind::new(loops + 2);
    let mut spans = Vec::new();
    for start in
        from_pole.into_iter().chain(entries.into_iter().map(|entry| (entry.along, Some(entry))))
    {
        // On a ring, the next exit may be the other side of the edge just entered by.
        let ahead = |along: f64| {
            if ring {
                start.0 + SAME_ANGLE + (along - start.0 - SAME_ANGLE).rem_euclid(TAU)
            } else {
                along
            }
        };
        let exits = exits.iter().map(|&exit| (ahead(exit.along), Some(exit)));
        let exit = exits.filter(|exit| exit.0 > start.0).min_by(|a, b| a.0.total_cmp(&b.0));
        let to_pole = (high.is_finite() && !matches!(surface, Surface::Cylinder { .. }))
            .then_some((high, None));
        let Some(end) = exit.or(to_pole) else { continue };
        let node = |end: Option<Crossing>, pole: usize| {
            end.map_or(loops + pole, |crossing| crossing.circuit)
        };
        if joined.union(node(start.1, 0), node(end.1, 1)) || (right_round && ring) {
            spans.push([start, end]);
        }
    }
    spans
}
