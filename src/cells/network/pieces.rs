//! Curves cut at their vertices, with the pieces that coincide made one.

use smallvec::{SmallVec, smallvec};

use super::graph::{CurveSource, Network, Split};
use crate::cells::limits::{COLLAPSED_PIECE, ODD_SHARE_OF_PIECE};
use crate::cells::operands::OperandFaceId;
use crate::cells::stopping::until_stopped;
use crate::geometry::tolerance::{LENGTH, WIDEST_SPREAD};
use crate::geometry::{Curve, Vec3};

/// A stretch of curve with no vertex inside it, so that the same faces meet all along it.
pub struct CurvePiece {
    /// The most exact of the curves that run along it.
    pub curve: usize,
    pub range: [f64; 2],
    pub ends: [usize; 2],
    /// A point inside it, and the unit tangent there.
    pub point: Vec3,
    pub tangent: Vec3,
    pub tolerance: f64,
    /// Every curve that runs along it, and whether in the same direction.
    pub curves: SmallVec<[(usize, bool); 4]>,
}

/// How a piece runs along another.
struct PieceOverlap {
    same_direction: bool,
    /// How far the other is from this one's faces.
    gap: f64,
}

impl CurvePiece {
    /// All the pieces of a network that lie on its faces, each once.
    pub fn all(network: &Network) -> Vec<Self> {
        let mut pieces = Vec::with_capacity(2 * network.curves.len());
        for (index, curve) in until_stopped(network.curves.iter().enumerate()) {
            let mut splits = curve.splits.clone();
            splits.sort_by(|a, b| a.t.total_cmp(&b.t));
            if let Some(&first) = splits.first().filter(|_| curve.cyclic) {
                splits.push(Split { t: first.t + curve.range[1] - curve.range[0], ..first });
            }
            for pair in splits.windows(2) {
                pieces.extend(Self::between(network, index, pair[0], pair[1]));
            }
        }

        // Only pieces with the same ends can coincide. Among those, a body's own edge comes first,
        // then a closed form, then the tightest tolerance: the first stands for the others.
        let mut order = Vec::with_capacity(pieces.len());
        for (index, piece) in pieces.iter().enumerate() {
            let [from, to] = piece.ends;
            let curve = &network.curves[piece.curve];
            let kind = (curve.body().is_none(), matches!(curve.curve, Curve::Spline(_)));
            order.push(([from.min(to), from.max(to)], kind, curve.tolerance.to_bits(), index));
        }
        order.sort_unstable();

        let mut distinct: Vec<Self> = Vec::with_capacity(pieces.len());
        for group in until_stopped(order.chunk_by(|a, b| a.0 == b.0)) {
            let first = distinct.len();
            'pieces: for piece in group.iter().map(|&(.., index)| &pieces[index]) {
                for known in &mut distinct[first..] {
                    if let Some(found) = piece.runs_along(network, known) {
                        known.curves.push((piece.curve, found.same_direction));
                        known.tolerance = known.tolerance.max(piece.tolerance).max(2.0 * found.gap);
                        continue 'pieces;
                    }
                }
                if piece.is_on_its_faces(network) {
                    distinct.push(Self { curves: smallvec![(piece.curve, true)], ..*piece });
                }
            }
        }
        distinct
    }

    /// Nothing, if the piece is outside the region or no more than its vertex.
    fn between(network: &Network, index: usize, from: Split, to: Split) -> Option<Self> {
        let curve = &network.curves[index];
        let [point, velocity] =
            curve.curve.derivatives(from.t + (to.t - from.t) * ODD_SHARE_OF_PIECE);
        let start = &network.vertices[from.vertex];
        let is_collapsed = from.vertex == to.vertex
            && point.distance(start.point) <= COLLAPSED_PIECE * start.tolerance;
        (!is_collapsed && curve.bounds.contains(point)).then(|| Self {
            curve: index,
            range: [from.t, to.t],
            ends: [from.vertex, to.vertex],
            point,
            tangent: velocity.normalize_or_zero(),
            tolerance: curve.tolerance,
            curves: SmallVec::new(),
        })
    }

    /// Whether it lies in a face's surface.
    pub fn lies_in(&self, network: &Network, face: OperandFaceId) -> bool {
        let face = &network.operands[face];
        let curve = &network.curves[self.curve].curve;
        let reach = self.tolerance.max(face.misfit);
        let ends_on_it = |end: usize| {
            let vertex = &network.vertices[self.ends[end]];
            face.field.gap(curve.point(self.range[end])) <= reach + vertex.tolerance
        };
        face.field.within(self.point, reach) && ends_on_it(0) && ends_on_it(1)
    }

    /// Whether it is an edge, or a section inside both its faces.
    fn is_on_its_faces(&self, network: &Network) -> bool {
        match network.curves[self.curve].source {
            CurveSource::Edge { .. } => true,
            CurveSource::Section(pair) => {
                pair.iter().all(|&face| network.operands.holds(face, self.point, 0.0))
            }
        }
    }

    /// Whether it coincides with a `known` piece that has the same ends.
    fn runs_along(&self, network: &Network, known: &Self) -> Option<PieceOverlap> {
        if known.curve == self.curve {
            return None;
        }
        let own = &network.curves[self.curve];
        let other = &network.curves[known.curve];
        let [foot, tangent] = other.curve.derivatives(other.curve.nearest(known.range, self.point));
        let gap = foot.distance(self.point);
        let [from, to] = known.ends.map(|end| &network.vertices[end]);
        let reach = (1.5 * (other.tolerance + own.tolerance)).max(from.tolerance.max(to.tolerance));
        let off_face = |&face: &OperandFaceId| network.operands[face].field.gap(foot);
        let is_close = match (&other.curve, &own.curve, own.source) {
            (Curve::Line { .. }, Curve::Line { .. }, _) => true,
            // A body's own edges are distinct, however vague they are.
            _ if own.body().is_some() && own.body() == other.body() => {
                gap <= network.operands.tolerance
            }
            // At a shallow angle, a section may be well to the side of a curve that is on both faces.
            (.., CurveSource::Section(pair)) if gap > reach => {
                gap <= WIDEST_SPREAD * reach
                    && pair.iter().all(|face| off_face(face) <= reach)
                    && gap <= network.spread(pair, foot, reach)
            }
            _ => gap <= reach,
        };
        // Pieces hardly longer than their ends are vague cannot be told apart.
        let is_tiny = |piece: &Self| {
            piece.point.distance(from.point) <= COLLAPSED_PIECE * (from.tolerance + to.tolerance)
        };
        if !(is_close || is_tiny(known) && is_tiny(self)) {
            return None;
        }
        let is_closed = known.ends[0] == known.ends[1];
        let same_direction =
            if is_closed { tangent.dot(self.tangent) > 0.0 } else { known.ends == self.ends };
        // A section strays from an edge along the surfaces, which does not move its faces.
        let gap =
            if gap > LENGTH { own.faces.iter().map(off_face).fold(0.0, f64::max) } else { 0.0 };
        Some(PieceOverlap { same_direction, gap })
    }
}
