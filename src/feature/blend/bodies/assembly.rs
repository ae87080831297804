//! Makes the bodies of a blend, in the simplest way that each group of joined pieces allows.

use std::f64::consts::PI;
use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use super::sewing::{BlendBody, FaceKind, FaceOrigin, Sewing};
use super::shells::Caps;
use super::trimming::{Trimming, trim};
use crate::cells::{Body, Scope, Shape, partition};
use crate::feature::blend::error::{BlendError, Obstacle};
use crate::feature::blend::joints::{BlendLayout, EndCut, EndKind, Ending};
use crate::feature::blend::limits::MATCHED;
use crate::feature::blend::pieces::PieceEnd;
use crate::feature::blend::stock::{Stock, same_surface};
use crate::geometry::{Curve, Vec3, tolerance};

struct BodyMaker<'a> {
    stock: &'a Stock<'a>,
    layout: &'a mut BlendLayout,
    /// Whether the section lies on the two faces, as all do but an author's own.
    is_trimmed: bool,
    bodies: Vec<BlendBody>,
}

fn ends_of(piece: usize) -> [PieceEnd; 2] {
    [0, 1].map(|end| PieceEnd { piece, end })
}

/// The pieces, in groups that joints hold together.
fn joined_groups(layout: &BlendLayout, holds: &dyn Fn(&Ending) -> bool) -> Vec<Vec<usize>> {
    let mut joined = UnionFind::new(layout.pieces.len());
    for (piece, endings) in layout.endings.iter().enumerate() {
        for ending in endings.iter().filter(|ending| holds(ending)) {
            match ending.kind {
                EndKind::Joined(other) => _ = joined.union(piece, other.piece),
                EndKind::Ball(ball) => _ = joined.union(piece, layout.balls[ball].ends[0].piece),
                EndKind::Stopped | EndKind::Overrun => {}
            }
        }
    }
    let mut groups = vec![Vec::new(); layout.pieces.len()];
    (0..layout.pieces.len()).for_each(|piece| groups[joined.find(piece)].push(piece));
    groups.retain(|group| !group.is_empty());
    groups
}

impl BodyMaker<'_> {
    fn fault(&self, piece: usize, obstacle: Obstacle) -> BlendError {
        self.layout.pieces[piece].run.fault(obstacle)
    }

    fn sewing(&self, pieces: &[usize]) -> Sewing {
        let gaps =
            pieces.iter().flat_map(|&piece| self.layout.endings[piece].map(|ending| ending.gap));
        let tolerances = pieces.iter().map(|&piece| self.layout.pieces[piece].track.tolerance);
        Sewing::new(2.0 * gaps.chain(tolerances).fold(MATCHED, f64::max))
    }

    fn balls_of(&self, pieces: &[usize]) -> Vec<usize> {
        let balls = &self.layout.balls;
        (0..balls.len()).filter(|&ball| pieces.contains(&balls[ball].ends[0].piece)).collect()
    }

    fn sewn(&self, group: &[usize], caps: Caps) -> Option<BlendBody> {
        let layout = &*self.layout;
        let mut sewing = layout.are_clear(group).then(|| self.sewing(group))?;
        for &piece in group {
            layout.add_piece(&mut sewing, piece, &layout.endings[piece], caps)?;
        }
        for ball in self.balls_of(group).into_iter().filter(|_| caps == Caps::AtOpenEnds) {
            layout.add_ball(&mut sewing, ball, caps)?;
        }
        sewing.finish()
    }

    fn alone(&self, piece: usize, endings: &[Ending; 2]) -> Option<BlendBody> {
        let mut sewing = self.sewing(&[piece]);
        self.layout.add_piece(&mut sewing, piece, endings, Caps::Everywhere)?;
        sewing.finish()
    }

    /// Points of the edges of some pieces, within what their endings leave.
    fn seeds(&self, pieces: &[usize]) -> Vec<Vec3> {
        let mut seeds = Vec::new();
        for &index in pieces {
            let piece = &self.layout.pieces[index];
            let edges = piece.run.edges.iter().map(|coedge| &self.stock.shell().edges[coedge.edge]);
            seeds.extend(edges.map(|edge| edge.point(0.5)));
            let [from, to] = [0, 1].map(|end| match self.layout.endings[index][end] {
                Ending { kind: EndKind::Ball(_), cut: EndCut::Square(t), .. } => t,
                _ => piece.track.range[end],
            });
            if piece.run.edges.len() == 1 {
                seeds.push(piece.track.spine.point(from.midpoint(to)));
            }
        }
        seeds
    }

    /// Trims a body of some pieces, and keeps it.
    fn keep(
        &mut self,
        body: BlendBody,
        pieces: &[usize],
        seeds: &[Vec3],
    ) -> Result<(), BlendError> {
        let mut end_surfaces = Vec::new();
        for at in pieces.iter().flat_map(|&piece| ends_of(piece)) {
            if self.layout.endings[at.piece][at.end].kind == EndKind::Overrun {
                let piece = &self.layout.pieces[at.piece];
                let surfaces = piece.run.end_surfaces(self.stock, at.end, piece.track.reach);
                end_surfaces.extend(surfaces.into_iter().cloned());
            }
        }
        let piece_near = &|point: Vec3| {
            let tracks = pieces.iter().map(|&piece| (piece, &self.layout.pieces[piece].track));
            let distances =
                tracks.map(|(piece, track)| (piece, track.clearance(point, track.range)));
            distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(pieces[0], |nearest| nearest.0)
        };
        let trimmed = trim(self.stock, body, Trimming { seeds, end_surfaces, piece_near });
        self.bodies.push(trimmed.map_err(|(piece, obstacle)| self.fault(piece, obstacle))?);
        Ok(())
    }

    /// Undoes a joint, or a cut by a plane, so that the ends there can be bodies of their own.
    fn open(&mut self, at: PieceEnd, ending: Ending) {
        if let EndKind::Joined(other) = self.layout.endings[at.piece][at.end].kind {
            self.layout.endings[other.piece][other.end] =
                self.layout.open_ending(self.stock, other);
        }
        self.layout.endings[at.piece][at.end] = ending;
    }

    /// Leaves only endings that a flat cap can close, and that do not cross those at the far end.
    fn loosen(&mut self, group: &[usize]) {
        for at in group.iter().flat_map(|&piece| ends_of(piece)) {
            if let EndCut::Mitre(_) = self.layout.endings[at.piece][at.end].cut {
                self.open(at, self.layout.open_ending(self.stock, at));
            }
        }
        // Opening one piece changes its neighbours, so all are looked at until none needs it.
        loop {
            let is_slanted = |at: &PieceEnd| {
                matches!(self.layout.endings[at.piece][at.end].cut, EndCut::Plane(_))
            };
            let crossed = group
                .iter()
                .filter(|&&p| self.layout.rail_ranges(p, &self.layout.endings[p]).is_none());
            let Some(at) = crossed.flat_map(|&piece| ends_of(piece)).find(is_slanted) else {
                break;
            };
            self.open(at, self.layout.overrun_ending(self.stock, at));
        }
    }

    fn separately(&mut self, group: &[usize]) -> Result<(), BlendError> {
        self.loosen(group);
        // A joint in a step has no cap, so its two pieces stay in one body.
        let is_stepped = |ending: &Ending| matches!(ending.cut, EndCut::Stepped { .. });
        let mut sets = joined_groups(self.layout, &is_stepped);
        sets.retain(|set| group.contains(&set[0]));
        for set in sets {
            let piece = set[0];
            let endings = self.layout.endings[piece];
            let ranges = self.layout.rail_ranges(piece, &endings);
            let ranges = ranges.ok_or_else(|| self.fault(piece, Obstacle::ShortEdge))?;
            // Two ball corners may use up the edge between them.
            let track = &self.layout.pieces[piece].track;
            if set.len() > 1 || ranges.iter().any(|[from, to]| to - from > track.span_of(MATCHED)) {
                let body = self.sewn(&set, Caps::Everywhere);
                let body = body.ok_or_else(|| self.fault(piece, Obstacle::Unfitted))?;
                self.keep(body, &set, &self.seeds(&set))?;
            }
        }
        for ball in self.balls_of(group) {
            let at = self.layout.balls[ball].ends[0];
            let mut sewing = self.sewing(group);
            let body = self
                .layout
                .add_ball(&mut sewing, ball, Caps::Everywhere)
                .and_then(|()| sewing.finish());
            let body = body.ok_or_else(|| self.fault(at.piece, Obstacle::Unfitted))?;
            self.keep(body, &[at.piece], &[self.layout.exit(at)[0]])?;
        }
        Ok(())
    }

    /// The part of a piece round one of its ends, from well before the vertex to well beyond.
    fn stub(&self, at: PieceEnd) -> Option<BlendBody> {
        let piece = &self.layout.pieces[at.piece];
        let [from, to] = piece.track.range;
        let mut span =
            piece.track.span_of(piece.run.overrun(self.stock, at.end, piece.track.reach));
        if let Curve::Circle { .. } = piece.track.spine {
            span = span.min(0.9 * PI);
        }
        let mut range = piece.track.range;
        range[at.end] = piece.overrun(self.stock, at.end);
        range[1 - at.end] = piece.track.range[at.end] - at.sign() * span.min(to - from);
        let ending = |t: f64| Ending { cut: EndCut::Square(t), kind: EndKind::Stopped, gap: 0.0 };
        self.alone(at.piece, &range.map(ending))
    }

    /// Fills a reflex corner that has no mitre, with what the two pieces have in common there.
    fn fill_corner(&mut self, ends: [PieceEnd; 2]) -> Result<(), BlendError> {
        let fault = |obstacle| self.fault(ends[0].piece, obstacle);
        let stubs =
            self.stub(ends[0]).zip(self.stub(ends[1])).ok_or_else(|| fault(Obstacle::Unfitted))?;
        let stubs = [stubs.0, stubs.1];
        let shapes = stubs.each_ref().map(|stub| Shape::from(stub.body.clone()));
        let complex =
            partition(&shapes.each_ref(), Scope::default(), &mut |list| (list.len() == 2).into());
        let complex = complex.map_err(|error| fault(Obstacle::Kernel(error)))?;
        let [vertex, _] = self.layout.exit(ends[0]);
        let is_at_vertex = |cell: usize| {
            let cell = &complex.cells[cell];
            cell.label == 1 && cell.bounds.grown(tolerance::NUDGE).contains(vertex)
        };
        let (shell, faces) = complex.boundary(is_at_vertex);
        if faces.is_empty() {
            return Ok(());
        }
        let mut origins = Vec::new();
        for (face, owners) in
            shell.faces.iter().zip(faces.iter().map(|&f| &complex.faces[f].owners))
        {
            let origin = stubs[owners[0].shape as usize].origins[owners[0].face as usize];
            // Only the face that the two share is a face of the model here.
            let is_shared = ends.iter().all(|at| {
                let piece = &self.layout.pieces[at.piece];
                let mut flanks = piece.run.flanks.iter();
                flanks.any(|flank| {
                    same_surface(&flank.surface, &face.surface, vertex, piece.track.reach)
                })
            });
            let is_inner = !is_shared && origin.kind != FaceKind::Side(1);
            origins.push(FaceOrigin {
                kind: if is_inner { FaceKind::Inner } else { origin.kind },
                ..origin
            });
        }
        let body = BlendBody { body: Body::blend(Arc::new(shell)), origins };
        self.keep(body, &ends.map(|at| at.piece), &[vertex])
    }

    fn fill_corners(&mut self) -> Result<(), BlendError> {
        for mut ends in self.layout.meetings.clone() {
            let kind = |at: &PieceEnd| self.layout.endings[at.piece][at.end].kind;
            ends.retain(|at| matches!(kind(at), EndKind::Stopped | EndKind::Overrun));
            for (index, &a) in ends.iter().enumerate() {
                for &b in &ends[..index] {
                    let edge_of = |at: PieceEnd| self.layout.pieces[at.piece].run.edge_at(at.end);
                    if self
                        .stock
                        .continuation(edge_of(a), a.end)
                        .is_some_and(|next| next.edge == edge_of(b).edge)
                    {
                        return Err(self.fault(a.piece, Obstacle::Unfitted));
                    } else if !self.is_trimmed {
                        return Err(self.fault(a.piece, Obstacle::Unjoined));
                    } else if self.layout.is_reflex(a, b) {
                        self.fill_corner([a, b])?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// The bodies whose union is the blend.
pub fn assemble(
    stock: &Stock,
    layout: &mut BlendLayout,
    is_trimmed: bool,
) -> Result<Vec<BlendBody>, BlendError> {
    let groups = joined_groups(layout, &|_| true);
    let mut maker = BodyMaker { stock, layout, is_trimmed, bodies: Vec::new() };
    for group in groups {
        let is_free = |&piece: &usize| maker.layout.is_unobstructed(stock, piece);
        match maker.sewn(&group, Caps::AtOpenEnds) {
            Some(body) if !is_trimmed || group.iter().all(is_free) => maker.bodies.push(body),
            Some(body) => maker.keep(body, &group, &maker.seeds(&group))?,
            None if is_trimmed => maker.separately(&group)?,
            None => return Err(maker.fault(group[0], Obstacle::Unjoined)),
        }
    }
    maker.fill_corners()?;
    Ok(maker.bodies)
}
