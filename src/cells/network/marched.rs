//! The sections that have no closed form.

use smallvec::SmallVec;

use super::{CurveSource, Network, NetworkCurve};
use crate::cells::stopping::until_stopped;
use crate::geometry::intersect::{self, BranchEnd, Marcher};
use crate::geometry::tolerance::WIDEST_SPREAD;
use crate::geometry::{Bounds, Bvh, Curve, Vec3};

impl Network<'_> {
    pub(super) fn add_traces(&mut self, pairs: &[[usize; 2]]) {
        let (operands, first) = (self.operands, self.strands.len());
        let known =
            Bvh::new(self.nodes.iter().map(|node| Bounds::of([node.point]).grown(node.tolerance)));
        let (count, mut ends) = (self.nodes.len(), Vec::new());
        for &pair in until_stopped(pairs) {
            let (overlap, tolerance) = self.overlap(pair);
            let fields = pair.map(|sheet| &operands.sheets[sheet].field);
            let reach =
                2.0 * operands.sheets[pair[0]].tolerance.max(operands.sheets[pair[1]].tolerance);
            let overlap = fields[0].meeting_place(fields[1], overlap, reach);
            let overlap = fields[1].meeting_place(fields[0], overlap, reach);
            if overlap.is_empty() {
                continue;
            }
            let mut marcher =
                Marcher::new(fields, overlap.grown(0.01 * overlap.diagonal()), tolerance);
            let mut stops = Vec::new();
            for index in known.near(&overlap).chain(count..self.nodes.len()) {
                let node = &self.nodes[index];
                let near = overlap.grown(WIDEST_SPREAD * node.tolerance).contains(node.point);
                if let Some(reach) = near.then(|| self.admits(node, pair, tolerance)).flatten() {
                    marcher.stop_at(node.point, reach);
                    stops.push(Some(index));
                }
            }
            let wanted = |point: Vec3| {
                operands.region.contains(point)
                    && pair.iter().all(|&sheet| operands.holds(sheet, point, 0.0))
                    && !self.follows_edge(pair, point)
            };
            for trace in marcher.run(&wanted) {
                let range = trace.curve.basis.domain();
                let curve = Curve::Spline(trace.curve.into());
                for (end, t) in trace.ends.into_iter().zip(range) {
                    let BranchEnd::At(stop) = end else { continue };
                    stops.resize(stops.len().max(stop + 1), None);
                    let node = *stops[stop]
                        .get_or_insert_with(|| self.node_near(marcher.stop(stop), tolerance));
                    ends.push((self.strands.len(), t, node));
                }
                let (bounds, cyclic) = (
                    curve.bounds(range).grown(2.0 * tolerance).intersection(overlap),
                    trace.ends[0] == BranchEnd::Closed,
                );
                self.strands.push(NetworkCurve {
                    curve,
                    range,
                    cyclic,
                    bounds,
                    tolerance: tolerance.max(trace.error),
                    origin: CurveSource::Section(pair),
                    sheets: pair.into(),
                    knots: SmallVec::new(),
                });
            }
        }
        ends.into_iter().for_each(|(strand, t, node)| self.strands[strand].knots.push((t, node)));
        self.index_from(first);
        (count..self.nodes.len()).for_each(|node| self.attach(node));
    }

    /// Whether a point of two sheets' intersection is on an edge of one that lies in the other.
    fn follows_edge(&self, pair: [usize; 2], point: Vec3) -> bool {
        let [a, b] = pair.map(|sheet| &self.operands.sheets[sheet]);
        let tolerance = self.overlap(pair).1;
        let reach =
            tolerance * (4.0 / a.field.at(point).1.cross(b.field.at(point).1).length()).min(100.0);
        self.strands_near(&Bounds::of([point]).grown(reach)).into_iter().any(|near| {
            let strand = &self.strands[near];
            let Some(own) = strand.sheets.iter().copied().find(|own| pair.contains(own)) else {
                return false;
            };
            let other = if own == pair[0] { b } else { a };
            intersect::lies_along(
                &strand.curve,
                strand.range,
                &other.field,
                tolerance.max(strand.tolerance),
            ) && (strand.member().is_some() || strand.origin == CurveSource::Section(pair))
                && strand.curve.point(strand.nearest(point)).distance(point) <= reach
        })
    }
}
