//! Whether pieces keep clear of each other, and of the model's other edges.

use crate::feature::blend::joints::{BlendLayout, EndKind};
use crate::feature::blend::limits::LEAST_CLEARANCE;
use crate::feature::blend::pieces::PieceEnd;
use crate::feature::blend::stock::{Stock, same_surface};
use crate::feature::blend::tracks::{Track, TrackPath};
use crate::geometry::{Bounds, Curve, Vec3};

/// A piece as it is cut.
struct CutPiece<'a> {
    index: usize,
    track: &'a Track,
    rails: Vec<[f64; 2]>,
    /// A range that holds all of its rails, and its share of any ball corner.
    range: [f64; 2],
    bounds: Bounds,
}

/// The centre and the radius of a ball within which two things are meant to touch.
type Junction = (Vec3, f64);

impl CutPiece<'_> {
    fn junction(&self, end: usize, other_reach: f64) -> Junction {
        let vertex = self.track.spine.point(self.track.range[end]);
        let corners =
            self.track.rails.iter().zip(&self.rails).map(|(rail, range)| rail.point(range[end]));
        let size = corners.map(|corner| corner.distance(vertex)).fold(0.0, f64::max);
        (vertex, size + 2.0 * self.track.reach.max(other_reach))
    }

    /// Walks along a curve, in steps no longer than the piece is away.
    fn is_clear_of(&self, curve: &Curve, [from, to]: [f64; 2], junctions: &[Junction]) -> bool {
        let is_straight =
            matches!((curve, &self.track.path), (Curve::Line { .. }, TrackPath::Straight));
        // Two straight things that meet once cannot meet again.
        if is_straight && !junctions.is_empty() {
            return true;
        }
        let least = LEAST_CLEARANCE * self.track.reach;
        // A B-spline's speed varies, so its steps are shorter to be safe.
        let caution =
            if matches!(curve, Curve::Line { .. } | Curve::Circle { .. }) { 1.0 } else { 0.5 };
        let mut t = from;
        loop {
            let [point, velocity] = curve.derivatives(t);
            let depths = junctions.iter().map(|(vertex, size)| size - vertex.distance(point));
            let depth = depths.fold(f64::MIN, f64::max);
            let room = if depth >= 0.0 { depth } else { self.track.clearance(point, self.range) };
            if depth < 0.0 && room < least {
                return false;
            } else if t >= to {
                return true;
            }
            t = to.min(t + caution * room.max(least) / velocity.length());
        }
    }
}

impl BlendLayout {
    fn cut_piece(&self, index: usize) -> Option<CutPiece<'_>> {
        let track = &self.pieces[index].track;
        let rails = self.rail_ranges(index, &self.endings[index])?;
        let hull = |all: [f64; 2], own: &[f64; 2]| [all[0].min(own[0]), all[1].max(own[1])];
        let range = rails.iter().fold(track.range, hull);
        let bounds = track.spine.bounds(range).grown(track.reach);
        Some(CutPiece { index, track, rails, range, bounds })
    }

    /// The vertex at which an end goes on into other pieces, if it does.
    fn joint_vertex(&self, PieceEnd { piece, end }: PieceEnd) -> Option<usize> {
        let goes_on =
            matches!(self.endings[piece][end].kind, EndKind::Joined(_) | EndKind::Ball(_));
        goes_on.then_some(self.pieces[piece].run.ends[end])
    }

    fn keeps_clear(&self, own: &CutPiece, other: &CutPiece) -> bool {
        let [mine, theirs] = [own, other]
            .map(|cut| [0, 1].map(|end| self.joint_vertex(PieceEnd { piece: cut.index, end })));
        let shared = (0..2).filter(|&end| mine[end].is_some() && theirs.contains(&mine[end]));
        let junctions: Vec<_> = shared.map(|end| own.junction(end, other.track.reach)).collect();
        own.track
            .rails
            .iter()
            .zip(&own.rails)
            .all(|(rail, &range)| other.is_clear_of(rail, range, &junctions))
    }

    /// Whether the pieces touch each other only at their joints.
    pub fn are_clear(&self, pieces: &[usize]) -> bool {
        let cut: Option<Vec<_>> = pieces.iter().map(|&piece| self.cut_piece(piece)).collect();
        let Some(cut) = cut else { return false };
        cut.iter().all(|own| {
            let mut near =
                cut.iter().filter(|o| o.index != own.index && o.bounds.overlaps(&own.bounds));
            near.all(|other| self.keeps_clear(own, other))
        })
    }

    /// Whether a piece surely needs no trimming: its ends are exact, and the only edges of the model
    /// that come near it are those at its ends, which run along its seams.
    pub fn is_unobstructed(&self, stock: &Stock, index: usize) -> bool {
        let run = &self.pieces[index].run;
        let is_exact = |end: usize| match self.endings[index][end].kind {
            EndKind::Joined(_) | EndKind::Ball(_) => true,
            EndKind::Stopped => {
                stock.edges_at(run.ends[end]).len() == 3
                    && stock.continuation(run.edge_at(end), end).is_none()
            }
            EndKind::Overrun => false,
        };
        let Some(cut) = self.cut_piece(index).filter(|_| run.closed || (0..2).all(is_exact)) else {
            return false;
        };
        let shell = stock.shell();
        stock.brep.locator().edges_near(&cut.bounds).all(|number| {
            let edge = &shell.edges[number];
            let is_seamless = |[left, right]: [usize; 2]| {
                let [left, right] = [left, right].map(|face| &shell.faces[face].surface);
                same_surface(left, right, edge.point(0.5), cut.track.reach)
            };
            let at_ends = (0..2).filter(|&end| !run.closed && edge.ends.contains(&run.ends[end]));
            let junctions: Vec<_> = at_ends.map(|end| cut.junction(end, 0.0)).collect();
            run.edges.iter().any(|own| own.edge == number)
                || stock.brep.sides(number).is_some_and(is_seamless)
                || cut.is_clear_of(&edge.curve, edge.range, &junctions)
        })
    }
}
