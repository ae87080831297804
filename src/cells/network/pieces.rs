//! Strands cut at their vertices, with the pieces that coincide made one.

use smallvec::{SmallVec, smallvec};

use super::{CurveSource, Network, nearest};
use crate::cells::stopping::until_stopped;
use crate::geometry::tolerance::{LENGTH, WIDEST_SPREAD};
use crate::geometry::{Curve, Vec3};

/// A stretch of curve with no vertex inside it, so that the same faces meet all along it.
pub struct CurvePiece {
    pub strand: usize,
    pub range: [f64; 2],
    pub ends: [usize; 2],
    /// A point inside it, and the unit tangent there.
    pub point: Vec3,
    pub tangent: Vec3,
    pub tolerance: f64,
    /// Every strand that runs along it, and whether in the same direction.
    pub strands: SmallVec<[(usize, bool); 4]>,
}

/// An odd share of the way along a segment, where symmetry puts nothing special.
const PROBE: f64 = 0.471_93;

impl Network<'_> {
    pub fn segments(&self) -> Vec<CurvePiece> {
        let mut pieces = Vec::with_capacity(2 * self.strands.len());
        for (index, strand) in until_stopped(self.strands.iter().enumerate()) {
            let mut knots = strand.knots.clone();
            knots.sort_by(|a, b| a.0.total_cmp(&b.0));
            if let (true, Some(&(t, node))) = (strand.cyclic, knots.first()) {
                knots.push((t + strand.range[1] - strand.range[0], node));
            }
            pieces.extend(knots.windows(2).filter_map(|pair| self.piece(index, pair[0], pair[1])));
        }
        // Among pieces with the same ends, a body's own edge comes first, and then the most exact.
        let key = |piece: &CurvePiece| {
            [piece.ends[0].min(piece.ends[1]), piece.ends[0].max(piece.ends[1])]
        };
        let mut order: Vec<_> = pieces
            .iter()
            .enumerate()
            .map(|(index, piece)| {
                let strand = &self.strands[piece.strand];
                let kind = (
                    matches!(strand.origin, CurveSource::Section(_)),
                    matches!(strand.curve, Curve::Spline(_)),
                );
                (key(piece), kind, strand.tolerance.to_bits(), index)
            })
            .collect();
        order.sort_unstable();
        let mut segments: Vec<CurvePiece> = Vec::with_capacity(pieces.len());
        for group in until_stopped(order.chunk_by(|a, b| a.0 == b.0)) {
            let first = segments.len();
            for piece in group.iter().map(|entry| &pieces[entry.3]) {
                match segments[first..]
                    .iter_mut()
                    .find_map(|known| Some((self.same_way(known, piece)?, known)))
                {
                    Some(((same, gap), known)) => {
                        known.strands.push((piece.strand, same));
                        known.tolerance = known.tolerance.max(piece.tolerance).max(2.0 * gap);
                    }
                    None if self.is_real(piece) => segments
                        .push(CurvePiece { strands: smallvec![(piece.strand, true)], ..*piece }),
                    None => {}
                }
            }
        }
        segments
    }

    fn piece(
        &self,
        index: usize,
        (from, first): (f64, usize),
        (to, last): (f64, usize),
    ) -> Option<CurvePiece> {
        let strand = &self.strands[index];
        let [point, velocity] = strand.curve.derivatives(from + (to - from) * PROBE);
        let collapsed = first == last
            && point.distance(self.nodes[first].point) <= 3.0 * self.nodes[first].tolerance;
        (!collapsed && strand.bounds.contains(point)).then(|| CurvePiece {
            strand: index,
            range: [from, to],
            ends: [first, last],
            point,
            tangent: velocity.normalize_or_zero(),
            tolerance: strand.tolerance,
            strands: SmallVec::new(),
        })
    }

    /// Whether a segment lies in a sheet's surface.
    pub fn lies_in(&self, segment: &CurvePiece, index: usize) -> bool {
        let (sheet, curve) = (&self.operands.sheets[index], &self.strands[segment.strand].curve);
        let reach = segment.tolerance.max(sheet.misfit);
        let rests = |end: usize| {
            sheet.field.gap(curve.point(segment.range[end]))
                <= reach + self.nodes[segment.ends[end]].tolerance
        };
        sheet.field.within(segment.point, reach) && rests(0) && rests(1)
    }

    /// Whether a piece is an edge, or a section inside both its faces.
    fn is_real(&self, piece: &CurvePiece) -> bool {
        match self.strands[piece.strand].origin {
            CurveSource::Edge { .. } => true,
            CurveSource::Section(pair) => {
                pair.iter().all(|&sheet| self.operands.holds(sheet, piece.point, 0.0))
            }
        }
    }

    /// If a piece runs along a segment with the same ends: whether it does so in the same
    /// direction, and how far from it.
    fn same_way(&self, known: &CurvePiece, piece: &CurvePiece) -> Option<(bool, f64)> {
        if known.strand == piece.strand {
            return None;
        }
        let [a, b] = [known, piece].map(|segment| &self.strands[segment.strand]);
        let [foot, tangent] = a.curve.derivatives(nearest(&a.curve, known.range, piece.point));
        let gap = foot.distance(piece.point);
        let [from, to] = known.ends.map(|end| &self.nodes[end]);
        let reach = (1.5 * (a.tolerance + b.tolerance)).max(from.tolerance.max(to.tolerance));
        let on = |sheet: usize| self.operands.sheets[sheet].field.gap(foot) <= reach;
        let close = match (&a.curve, &b.curve, b.origin) {
            (Curve::Line { .. }, Curve::Line { .. }, _) => true,
            _ if a.member().is_some() && a.member() == b.member() => gap <= self.operands.tolerance,
            (.., CurveSource::Section(pair)) if gap > reach => {
                gap <= WIDEST_SPREAD * reach
                    && pair.into_iter().all(on)
                    && gap <= self.spread(pair, foot, reach)
            }
            _ => gap <= reach,
        };
        // Pieces hardly longer than their ends are vague cannot be told apart.
        let stubby =
            |s: &CurvePiece| s.point.distance(from.point) <= 3.0 * (from.tolerance + to.tolerance);
        let closed = known.ends[0] == known.ends[1];
        let same = if closed { tangent.dot(piece.tangent) > 0.0 } else { known.ends == piece.ends };
        // A section strays from an edge along the surfaces, which does not move its faces.
        let across = || {
            b.sheets
                .iter()
                .map(|&sheet| self.operands.sheets[sheet].field.gap(foot))
                .fold(0.0, f64::max)
        };
        (close || (stubby(known) && stubby(piece)))
            .then(|| (same, if gap > LENGTH { across() } else { 0.0 }))
    }
}
