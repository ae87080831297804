//! Tangent joints at which the border between two faces leaves the edge at a slant.
//!
//! Take a fillet round the foot of a drafted pad with rounded corners. The border between a flat side
//! and a corner leans with the draft, so the fillet's rim crosses it before the edge reaches the vertex:
//!
//! ```text
//!      side   /  corner
//!   ---------o----------  rim       The blend's surface changes at the crossing. The flanks change
//!            |\                     along the border itself, so the two pieces are joined in a
//!   ---------+-o--------  edge      step, which no flat cap could close.
//! ```
//!
//! The piece whose rim gets there first is the *host*. Beyond the crossing, a ball is on the other
//! piece's track. A bevel is measured from the edge, which is still the host's, so it needs a short
//! piece of its own.

use super::joints::{BlendLayout, EndCut, EndKind, Ending};
use super::limits::{CONVERGED, MATCHED, NEWTON_STEPS};
use super::pieces::{BlendPiece, PieceEnd};
use super::section::{BlendSection, Wedge};
use super::stock::{Stock, same_surface};
use super::tracks::transition_track;
use crate::geometry::{Curve, Edge};

/// The parameter at which a rail crosses an edge, sought from `t`.
fn crossing(rail: &Curve, mut t: f64, border: &Edge, slack: f64) -> Option<f64> {
    for _ in 0..NEWTON_STEPS {
        let [point, velocity] = rail.derivatives(t);
        let [foot, along] = border.curve.derivatives(border.nearest(point));
        let across = velocity.reject_from(along);
        let step = (foot - point).dot(across) / across.length_squared();
        t += step;
        if (velocity * step).length() <= 10.0 * CONVERGED {
            return (foot.distance(point) <= slack).then_some(t);
        }
    }
    None
}

impl BlendLayout {
    /// For each side, the edge between the two pieces' faces if those are on different surfaces.
    fn borders_at(&self, stock: &Stock, ends: [PieceEnd; 2]) -> Option<[Option<usize>; 2]> {
        let [point, _] = self.exit(ends[0]);
        let reach = self.track(ends[0]).reach;
        let vertex = self.pieces[ends[0].piece].run.ends[ends[0].end];
        let border = |side: usize| {
            let surfaces = ends.map(|at| &self.pieces[at.piece].run.flanks[side].surface);
            if same_surface(surfaces[0], surfaces[1], point, reach) {
                return Some(None);
            }
            let lies_on = |edge: usize, surface| {
                let mut faces = stock.brep.faces_of(edge).map(|face| &stock.shell().faces[face]);
                faces.any(|face| same_surface(&face.surface, surface, point, reach))
            };
            let mut edges = stock.edges_at(vertex).iter().copied();
            edges.find(|&edge| surfaces.iter().all(|surface| lies_on(edge, surface))).map(Some)
        };
        Some([border(0)?, border(1)?])
    }

    /// Where the rims of a piece cross the borders, if they do so together and before its end.
    fn crossing_before(
        &self,
        stock: &Stock,
        at: PieceEnd,
        borders: [Option<usize>; 2],
    ) -> Option<f64> {
        let track = self.track(at);
        let end = track.range[at.end];
        let mut found: Option<f64> = None;
        for (side, border) in borders.into_iter().enumerate() {
            let Some(border) = border.map(|edge| &stock.shell().edges[edge]) else { continue };
            let t =
                crossing(&track.rails[1 + side], end, border, MATCHED + 2.0 * border.tolerance)?;
            if (*found.get_or_insert(t) - t).abs() > track.span_of(MATCHED) {
                return None;
            }
        }
        found.filter(|t| (end - t) * at.sign() > 0.0)
    }

    /// Adds the piece of a bevel from the host's parameter `t` to the vertex, and joins it to the
    /// guest there. Gives its other end.
    fn add_transition(
        &mut self,
        section: &BlendSection,
        [host, guest]: [PieceEnd; 2],
        t: f64,
    ) -> Option<PieceEnd> {
        let BlendPiece { run, track } = &self.pieces[host.piece];
        let mut range = [t; 2];
        range[host.end] = track.range[host.end];
        let ends =
            range.map(|t| track.spine.derivatives(t)).map(|[p, slope]| (p, slope.normalize()));
        let mut own_run = self.pieces[guest.piece].run.clone();
        own_run.ends = [run.ends[host.end]; 2];
        let track = transition_track(&own_run.flanks, &run.flanks, section, ends).ok()?;
        let joined = |t: f64, other| Ending {
            cut: EndCut::Square(t),
            kind: EndKind::Joined(other),
            gap: 0.0,
        };
        let near = PieceEnd { piece: self.pieces.len(), end: host.end };
        self.endings[guest.piece][guest.end] = joined(self.track(guest).range[guest.end], near);
        self.endings.push(track.range.map(|t| joined(t, guest)));
        self.pieces.push(BlendPiece { run: own_run, track });
        Some(PieceEnd { end: guest.end, ..near })
    }

    /// Joins two ends where their rims cross the border between their faces.
    pub(super) fn join_at_border(
        &mut self,
        stock: &Stock,
        section: &BlendSection,
        a: PieceEnd,
        b: PieceEnd,
    ) -> Option<()> {
        let borders = self.borders_at(stock, [a, b]).filter(|_| a.end != b.end)?;
        let as_host = |[host, guest]: [PieceEnd; 2]| {
            Some((host, guest, self.crossing_before(stock, host, borders)?))
        };
        let (host, guest, t) = [[a, b], [b, a]].into_iter().find_map(as_host)?;
        let (next, next_t, next_apex) = match *section {
            BlendSection::Ball { radius } => {
                let contact = self.track(host).rails[1].point(t);
                let [normal, _] = Wedge::new(&self.pieces[host.piece].run.flanks).normals(contact);
                let next_t = self.parameter_of_ball(guest, contact - normal * radius, radius)?;
                (guest, next_t, self.track(guest).range[guest.end])
            }
            BlendSection::Outline(_) => return None,
            _ => {
                let next = self.add_transition(section, [host, guest], t)?;
                let range = self.track(next).range;
                (next, range[next.end], range[host.end])
            }
        };
        let apart = |rail: usize| {
            self.track(host).rails[rail]
                .point(t)
                .distance(self.track(next).rails[rail].point(next_t))
        };
        let gap = apart(1).max(apart(2));
        let borders = borders.map(|border| {
            self.borders.push(stock.shell().edges[border?].clone());
            Some(self.borders.len() - 1)
        });
        let apex = self.track(host).range[host.end];
        for (at, other, t, apex) in [(host, next, t, apex), (next, host, next_t, next_apex)] {
            let cut = EndCut::Stepped { rims: t, apex, borders };
            self.endings[at.piece][at.end] = Ending { cut, kind: EndKind::Joined(other), gap };
        }
        (gap <= crate::geometry::tolerance::NUDGE).then_some(())
    }
}
