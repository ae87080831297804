//! Every curve along which faces meet, and every vertex at which such a curve must be cut.

mod curves;
mod cuts;
mod marched;
mod pieces;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::operands::Operands;
use super::stopping::until_stopped;
use crate::geometry::tolerance::{LENGTH, WIDEST_SPREAD};
use crate::geometry::{Bounds, Bvh, Curve, Vec3, Vertex};
use cuts::Encounters;
pub use pieces::CurvePiece;

/// Where a curve comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CurveSource {
    Edge {
        member: usize,
        edge: usize,
    },
    /// The intersection of two sheets' surfaces, which counts only where it is in both faces.
    Section([usize; 2]),
}

pub struct NetworkCurve {
    pub curve: Curve,
    pub range: [f64; 2],
    /// Whether the range is one period, with no end of its own.
    pub cyclic: bool,
    pub bounds: Bounds,
    pub tolerance: f64,
    pub origin: CurveSource,
    /// The sheets that it is known to lie on.
    pub sheets: SmallVec<[usize; 2]>,
    /// The vertices on it, with their parameters.
    pub knots: SmallVec<[(f64, usize); 4]>,
}

pub struct NetworkVertex {
    pub point: Vec3,
    pub tolerance: f64,
    /// The last member that has a vertex of its own here.
    corner_of: Option<usize>,
    /// The sheets on whose edges it lies, each with how far it may be from the surface. A body's own
    /// topology says more than its sloppy geometry: the vertex is on no other face of that body.
    seats: SmallVec<[(usize, f64); 4]>,
}

pub struct Network<'a> {
    pub operands: &'a Operands<'a>,
    pub strands: Vec<NetworkCurve>,
    pub nodes: Vec<NetworkVertex>,
    /// Indices of the strands, each with the number of its first.
    indices: Vec<(Bvh, usize)>,
    /// The tolerances of those pairs of sheets that meet along a sloppy edge.
    loose: FxHashMap<[usize; 2], f64>,
}

/// The parameter of the point of a range that is nearest `point`.
fn nearest(curve: &Curve, [from, to]: [f64; 2], point: Vec3) -> f64 {
    let t = curve.parameter(point);
    if (from..=to).contains(&t) {
        return t;
    }
    let lap = |period: f64| ((from.midpoint(to) - t) / period).round() * period;
    (t + curve.period().map_or(0.0, lap)).max(from).min(to)
}

impl NetworkVertex {
    /// The furthest that it may be from a surface that it is on.
    fn slack(&self) -> f64 {
        self.seats.iter().map(|seat| seat.1).fold(self.tolerance, f64::max)
    }
}

impl NetworkCurve {
    pub fn nearest(&self, point: Vec3) -> f64 {
        nearest(&self.curve, self.range, point)
    }

    /// The member whose edge it is.
    fn member(&self) -> Option<usize> {
        if let CurveSource::Edge { member, .. } = self.origin { Some(member) } else { None }
    }
}

impl<'a> Network<'a> {
    pub fn new(operands: &'a Operands<'a>) -> Self {
        let (strands, nodes, indices, loose) = Default::default();
        let (mut network, mut found) =
            (Self { operands, strands, nodes, indices, loose }, Encounters::default());
        network.add_edges();
        let edges = network.strands.len();
        network.meet_from(0, &mut found);
        network.loosen(&found.along);
        let (points, partial) = network.add_sections();
        network.meet_from(edges, &mut found);
        network.index_from(0);
        network.add_corners(edges);
        for (point, tolerance) in points {
            network.node_near(point, tolerance);
        }
        network.cut_at(found);
        // Sections on the clip box come first: where they cross, other sections enter the box.
        let clips =
            |pair: &[usize; 2]| operands.members[operands.sheets[pair[1]].member].place.is_none();
        let rounds: (Vec<_>, Vec<_>) = partial.into_iter().partition(clips);
        for partial in [rounds.0, rounds.1].into_iter().filter(|pairs| !pairs.is_empty()) {
            let (traced, mut found) = (network.strands.len(), Encounters::default());
            network.add_traces(&partial);
            network.meet_from(traced, &mut found);
            network.cut_at(found);
        }
        network.close_rings();
        network
    }

    /// Two sheets meet as vaguely as any edge of one that lies along the other.
    fn loosen(&mut self, along: &[[usize; 2]]) {
        for &[strand, other] in along {
            let strand = &self.strands[strand];
            if strand.tolerance > self.operands.tolerance {
                for &own in &strand.sheets {
                    let loose = self.loose.entry([own.min(other), own.max(other)]).or_default();
                    *loose = strand.tolerance.max(*loose);
                }
            }
        }
    }

    fn index_from(&mut self, first: usize) {
        self.indices
            .push((Bvh::new(self.strands[first..].iter().map(|strand| strand.bounds)), first));
    }

    fn strands_near(&self, place: &Bounds) -> SmallVec<[usize; 16]> {
        let mut near = SmallVec::new();
        for (index, first) in &self.indices {
            near.extend(index.near(place).map(|i| i + first));
        }
        near
    }

    /// Adds the members' own vertices.
    fn add_corners(&mut self, edges: usize) {
        let mut ends = Vec::with_capacity(2 * edges);
        for (strand, origin) in self.strands[..edges].iter().map(|strand| strand.origin).enumerate()
        {
            if let CurveSource::Edge { member, edge } = origin {
                let vertices = self.operands.members[member].body.shell().edges[edge].ends;
                ends.extend([0, 1].map(|end| (member, vertices[end], strand, end)));
            }
        }
        ends.sort_unstable();
        self.nodes.reserve(edges * 2);
        for group in until_stopped(ends.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))) {
            let vertex = self.operands.members[group[0].0].body.shell().vertices[group[0].1];
            if self.operands.region.contains(vertex.point) {
                self.add_corner(
                    vertex,
                    &group.iter().map(|end| (end.2, end.3)).collect::<SmallVec<[_; 4]>>(),
                );
            }
        }
    }

    /// Adds a vertex at which strands start (0) or end (1).
    fn add_corner(&mut self, vertex: Vertex, ends: &[(usize, usize)]) {
        let strands = || ends.iter().map(|end| &self.strands[end.0]);
        let tolerance = strands()
            .map(|strand| strand.tolerance)
            .fold(vertex.tolerance * self.operands.trust, f64::max);
        let known =
            strands().flat_map(|strand| strand.knots.iter().map(move |knot| (strand, knot.1)));
        let known = known.filter_map(|(strand, index)| {
            let (node, gap) = (&self.nodes[index], self.nodes[index].point.distance(vertex.point));
            // A body's own vertices are distinct, however vague they are.
            let close = gap <= LENGTH
                || (gap <= 1.5 * (tolerance + node.tolerance) && node.corner_of != strand.member());
            close.then_some((gap, index))
        });
        let (gap, index) =
            known.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, self.nodes.len()));
        if index == self.nodes.len() {
            self.nodes.push(NetworkVertex {
                point: vertex.point,
                tolerance: 0.0,
                corner_of: None,
                seats: SmallVec::new(),
            });
        }
        for &(strand, end) in ends {
            let closed = ends.contains(&(strand, 1 - end));
            let NetworkCurve { knots, range, .. } = &mut self.strands[strand];
            knots.retain(|knot| knot.1 != index || (closed && knot.0 == range[1 - end]));
            knots.push((range[end], index));
            self.seat(index, strand, gap + vertex.tolerance);
        }
        let node = &mut self.nodes[index];
        node.corner_of = self.strands[ends[0].0].member();
        if gap + tolerance > 1.01 * node.tolerance || vertex.tolerance > LENGTH {
            node.tolerance = node.tolerance.max(gap + tolerance);
            self.attach(index);
        }
    }

    /// Notes that a vertex is on a strand, `gap` away from its curve.
    fn seat(&mut self, node: usize, strand: usize, gap: f64) {
        let strand = &self.strands[strand];
        let CurveSource::Edge { member, edge } = strand.origin else { return };
        let slack = gap
            + 2.0
                * self.operands.members[member].body.shell().edges[edge]
                    .tolerance
                    .max(strand.tolerance);
        let seats = &mut self.nodes[node].seats;
        for &sheet in &strand.sheets {
            match seats.iter_mut().find(|seat| seat.0 == sheet) {
                Some(seat) => seat.1 = seat.1.max(slack),
                None => seats.push((sheet, slack)),
            }
        }
    }

    /// If a vertex counts as on a sheet's surface, how far from it it may be.
    fn rests_on(&self, node: &NetworkVertex, index: usize, tolerance: f64) -> Option<f64> {
        let (sheets, sheet) = (&self.operands.sheets, &self.operands.sheets[index]);
        let slack = match node.seats.iter().find(|seat| seat.0 == index) {
            Some(seat) => seat.1.max(tolerance),
            None if node.seats.iter().any(|seat| sheets[seat.0].member == sheet.member) => {
                2.0 * sheet.misfit
            }
            None => node.tolerance + tolerance,
        };
        sheet.field.within(node.point, slack).then_some(slack)
    }

    /// The same for both of two sheets.
    fn admits(&self, node: &NetworkVertex, [a, b]: [usize; 2], tolerance: f64) -> Option<f64> {
        Some(self.rests_on(node, a, tolerance)?.max(self.rests_on(node, b, tolerance)?))
    }

    /// How far the section of two sheets may be from a point within `tolerance` of both.
    fn spread(&self, pair: [usize; 2], point: Vec3, tolerance: f64) -> f64 {
        let [a, b] = pair.map(|sheet| self.operands.sheets[sheet].field.at(point).1);
        tolerance * (2.0 / a.cross(b).length()).min(WIDEST_SPREAD)
    }

    /// Puts a vertex on every strand that passes it.
    fn attach(&mut self, index: usize) {
        let NetworkVertex { point, tolerance, .. } = self.nodes[index];
        let place = Bounds::of([point]);
        let mut near = self.strands_near(&place.grown(WIDEST_SPREAD * tolerance));
        let sheets = &self.operands.sheets;
        let own: SmallVec<[usize; 4]> =
            self.nodes[index].seats.iter().map(|seat| sheets[seat.0].member).collect();
        let is_new = |strand: &NetworkCurve| !strand.knots.iter().any(|knot| knot.1 == index);
        for &edge in &near {
            let strand = &self.strands[edge];
            let Some(member) = strand.member().filter(|_| is_new(strand)) else { continue };
            let t = strand.nearest(point);
            let gap = strand.curve.point(t).distance(point);
            if gap <= if own.contains(&member) { LENGTH } else { tolerance + strand.tolerance } {
                self.strands[edge].knots.push((t, index));
                self.seat(index, edge, gap);
            }
        }
        let loosest = self.nodes[index].slack();
        if loosest > 4.0 * tolerance {
            near = self.strands_near(&place.grown(WIDEST_SPREAD * loosest));
        }
        for section in near {
            let strand = &self.strands[section];
            let CurveSource::Section(pair) = strand.origin else { continue };
            let Some(reach) =
                self.admits(&self.nodes[index], pair, strand.tolerance).filter(|_| is_new(strand))
            else {
                continue;
            };
            let t = strand.nearest(point);
            let gap = strand.curve.point(t).distance(point);
            if gap <= reach || gap <= self.spread(pair, point, reach) {
                self.strands[section].knots.push((t, index));
            }
        }
    }

    /// Adds a vertex, which may be known to be on a strand at some parameter.
    fn add_node(&mut self, point: Vec3, tolerance: f64, on: Option<(usize, f64)>) -> usize {
        let index = self.nodes.len();
        self.nodes.push(NetworkVertex {
            point,
            tolerance,
            corner_of: None,
            seats: SmallVec::new(),
        });
        if let Some((strand, t)) = on {
            self.strands[strand].knots.push((t, index));
            self.seat(index, strand, 0.0);
        }
        self.attach(index);
        index
    }

    /// The vertex at a point, which is added unless a strand has one there.
    fn node_near(&mut self, point: Vec3, tolerance: f64) -> usize {
        let near = self.strands_near(&Bounds::of([point]).grown(tolerance));
        let mut known =
            near.iter().flat_map(|&strand| &self.strands[strand].knots).map(|knot| knot.1);
        let close = |&node: &usize| {
            self.nodes[node].point.distance(point) <= tolerance + self.nodes[node].tolerance
        };
        known.find(close).unwrap_or_else(|| self.add_node(point, tolerance, None))
    }

    /// Gives a vertex to each closed section that has none.
    fn close_rings(&mut self) {
        for index in until_stopped(0..self.strands.len()) {
            let strand = &self.strands[index];
            if let (true, true, CurveSource::Section(pair)) =
                (strand.cyclic, strand.knots.is_empty(), strand.origin)
            {
                let (t, tolerance) = (strand.range[0], strand.tolerance);
                let point = strand.curve.point(t);
                if strand.bounds.contains(point)
                    && pair.iter().all(|&sheet| self.operands.holds(sheet, point, 0.0))
                {
                    self.add_node(point, tolerance, Some((index, t)));
                }
            }
        }
    }
}
