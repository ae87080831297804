//! The faces of pieces and of ball corners.

use super::sewing::{FaceKind, FaceOrigin, Sewing, reversed};
use crate::feature::blend::joints::{BlendLayout, EndCut, EndKind, Ending};
use crate::feature::blend::limits::MATCHED;
use crate::feature::blend::pieces::PieceEnd;
use crate::feature::blend::section::Flank;
use crate::feature::blend::stock::same_surface;
use crate::feature::blend::tracks::{curve_through, sphere_facing};
use crate::geometry::{Coedge, Curve, Surface, Vec3, tolerance};

/// Whether the ends at which a piece goes on into another are left open, to be sewn to that one.
#[derive(Clone, Copy, PartialEq)]
pub enum Caps {
    AtOpenEnds,
    Everywhere,
}

/// For each side, its edge across an end. A side that has shrunk to a point has none.
type Seam = Vec<Option<Coedge>>;

fn chord(from: Vec3, to: Vec3) -> (Curve, [f64; 2]) {
    (Curve::Line { origin: from, direction: (to - from).normalize() }, [0.0, from.distance(to)])
}

impl BlendLayout {
    /// The range of each rail between two endings. Nothing if the cuts cross.
    pub fn rail_ranges(&self, piece: usize, endings: &[Ending; 2]) -> Option<Vec<[f64; 2]>> {
        let track = &self.pieces[piece].track;
        let range_at = |side: usize, share: f64| {
            let end =
                |end: usize| self.parameter(PieceEnd { piece, end }, endings[end].cut, side, share);
            let [from, to] = [end(0)?, end(1)?];
            let is_lapped =
                track.spine.conic().is_some() && to - from > std::f64::consts::TAU + MATCHED;
            (to - from >= -track.span_of(tolerance::LENGTH) && !is_lapped).then_some([from, to])
        };
        (0..track.sides.len()).map(|side| range_at(side, 0.5).and(range_at(side, 0.0))).collect()
    }

    fn cap_plane(&self, at: PieceEnd, cut: EndCut) -> Option<Surface> {
        let track = self.track(at);
        match cut {
            EndCut::Square(t) => {
                let plane =
                    Surface::plane(track.spine.point(t), track.section_normal(t) * at.sign());
                // A ball that was followed along its own path is in one plane with the edge only at the ends.
                let is_flat =
                    !track.is_freeform() || plane.distance(track.point(1, 0.5, t)).abs() <= MATCHED;
                is_flat.then_some(plane)
            }
            EndCut::Plane(frame) => Some(Surface::Plane { frame }),
            EndCut::Mitre(_) | EndCut::Stepped { .. } => None,
        }
    }

    fn seam(&self, sewing: &mut Sewing, at: PieceEnd, ending: &Ending) -> Option<Seam> {
        let track = self.track(at);
        let plane = self.cap_plane(at, ending.cut);
        let mut seam = Seam::new();
        for (index, side) in track.sides.iter().enumerate() {
            let sample = |share: f64| {
                Some(track.point(index, share, self.parameter(at, ending.cut, index, share)?))
            };
            let next = (index + 1) % track.sides.len();
            let from = sample(0.0)?;
            let to = track.point(next, 0.0, self.parameter(at, ending.cut, next, 0.0)?);
            let is_step = matches!(ending.cut, EndCut::Stepped { .. }) && index != 1;
            let points = [from, if is_step { from.midpoint(to) } else { sample(0.5)? }, to];
            if from.distance(to) <= MATCHED {
                seam.push(None);
                continue;
            } else if let Some(known) = sewing.known_seam(points) {
                seam.push(Some(known));
                continue;
            }
            let surface = &side.flank.surface;
            let goes_on = |other: PieceEnd| {
                let (next, _) = self.counterpart([at, other], index, 0.0);
                same_surface(
                    surface,
                    &self.track(other).sides[next].flank.surface,
                    from,
                    track.reach,
                )
            };
            let mut tolerance = track.tolerance.max(2.0 * ending.gap);
            let (curve, range) = match ending.cut {
                // The two faces will be made one, and the seam between them will go.
                EndCut::Mitre(other) if goes_on(other) => chord(from, to),
                EndCut::Stepped { borders, .. } if is_step => match borders[index / 2] {
                    Some(border) => {
                        let border = &self.borders[border];
                        tolerance = tolerance.max(border.tolerance);
                        (border.curve.clone(), [from, to].map(|point| border.nearest(point)))
                    }
                    None => chord(from, to),
                },
                _ => curve_through(&sample, plane.as_ref().map(|p| [p, surface]), track.tolerance)?,
            };
            seam.push(sewing.add_seam(&curve, range, tolerance));
        }
        Some(seam)
    }

    /// The seam as a cap at that end uses it.
    fn facing_out(at: PieceEnd, seam: &[Option<Coedge>]) -> Vec<Coedge> {
        seam.iter().flatten().map(|&edge| if at.end == 1 { edge } else { reversed(edge) }).collect()
    }

    /// Adds the faces of a piece between two endings.
    pub fn add_piece(
        &self,
        sewing: &mut Sewing,
        piece: usize,
        endings: &[Ending; 2],
        caps: Caps,
    ) -> Option<()> {
        let track = &self.pieces[piece].track;
        let count = track.sides.len();
        let mut rails = Vec::new();
        for (rail, range) in track.rails.iter().zip(self.rail_ranges(piece, endings)?) {
            rails.push(sewing.edge(rail, range, track.tolerance));
        }
        let is_ring = self.pieces[piece].run.closed;
        let mut seams = [vec![None; count], vec![None; count]];
        for end in (0..2).filter(|_| !is_ring) {
            let at = PieceEnd { piece, end };
            let ending = &endings[end];
            seams[end] = self.seam(sewing, at, ending)?;
            let kind = match ending.kind {
                _ if matches!(ending.cut, EndCut::Stepped { .. }) => continue,
                EndKind::Joined(_) | EndKind::Ball(_) if caps == Caps::AtOpenEnds => continue,
                EndKind::Overrun => FaceKind::Overrun,
                _ => FaceKind::Cap(end),
            };
            let cap = Flank { surface: self.cap_plane(at, ending.cut)?, reversed: false };
            sewing.face(&cap, Self::facing_out(at, &seams[end]), FaceOrigin { piece, kind });
        }
        for (index, side) in track.sides.iter().enumerate() {
            let next = (index + 1) % count;
            let rim = [
                seams[0][index],
                rails[next],
                seams[1][index].map(reversed),
                rails[index].map(reversed),
            ];
            let origin = FaceOrigin { piece, kind: FaceKind::Side(side.number) };
            sewing.face(&side.flank, rim.into_iter().flatten().collect(), origin);
        }
        Some(())
    }

    /// Adds the faces of a ball corner: the sphere, and what lies between it and the vertex.
    pub fn add_ball(&self, sewing: &mut Sewing, index: usize, caps: Caps) -> Option<()> {
        let ball = &self.balls[index];
        let mut arcs = Vec::new();
        for &at in &ball.ends {
            let ending = &self.endings[at.piece][at.end];
            let track = self.track(at);
            let t = self.parameter(at, ending.cut, 0, 0.0)?;
            let seam = Self::facing_out(at, &self.seam(sewing, at, ending)?);
            let [first, arc, second] = seam[..] else { return None };
            let origin = |kind: FaceKind| FaceOrigin { piece: at.piece, kind };
            arcs.push(arc);
            if caps == Caps::Everywhere {
                let cap = Flank { surface: self.cap_plane(at, ending.cut)?, reversed: true };
                sewing.face(
                    &cap,
                    seam.iter().copied().map(reversed).collect(),
                    origin(FaceKind::Cap(at.end)),
                );
            }
            // Each face of the model gets two triangles, one from each of its edges. The line
            // between them, from the vertex to the ball, goes when they are made one.
            let stub = sewing.edge(&track.spine, [track.range[at.end], t], track.tolerance)?;
            let vertex = track.spine.point(track.range[at.end]);
            for (side, edge) in [(0, first), (2, second)] {
                let contact = track.rails[1 + side / 2].point(t);
                let (line, range) = chord(vertex, contact);
                let spoke = sewing
                    .known_seam([vertex, vertex.midpoint(contact), contact])
                    .or_else(|| sewing.add_seam(&line, range, tolerance::LENGTH))?;
                let rim = match sewing.ends(edge)[0] == sewing.ends(stub)[1] {
                    true => vec![stub, edge, reversed(spoke)],
                    false => vec![spoke, edge, reversed(stub)],
                };
                sewing.face(&track.sides[side].flank, rim, origin(FaceKind::Side(side)));
            }
        }
        let surface = sphere_facing(ball.centre, ball.radius, self.exit(ball.ends[0])[0]);
        let sphere = Flank { surface, reversed: true };
        sewing.face(
            &sphere,
            arcs,
            FaceOrigin { piece: ball.ends[0].piece, kind: FaceKind::Ball(index) },
        );
        Some(())
    }
}
