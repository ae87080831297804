//! How the pieces meet at each vertex, and how each is cut off there.

use super::limits::{CONVERGED, MATCHED, NEWTON_STEPS};
use super::pieces::{BlendPiece, PieceEnd};
use super::section::{BlendSection, Wedge, newton};
use super::stock::{Stock, same_surface};
use super::tracks::{Track, TrackPath};
use crate::geometry::{Edge, Frame, Surface, Vec3, tolerance};

/// Where the sides of a piece end.
#[derive(Clone, Copy)]
pub enum EndCut {
    /// In the section's own plane at this parameter.
    Square(f64),
    /// In a plane whose z axis points out of the piece.
    Plane(Frame),
    /// Each point where it meets its like in the next piece. If both pieces start here, or both
    /// end, their sides are numbered in opposite orders.
    Mitre(PieceEnd),
    /// The rims end at one parameter and the edge at another. Each flank ends along one of the
    /// layout's borders, unless it goes on into the next piece.
    Stepped { rims: f64, apex: f64, borders: [Option<usize>; 2] },
}

#[derive(Clone, Copy, PartialEq)]
pub enum EndKind {
    /// It goes on into the same section of another piece.
    Joined(PieceEnd),
    /// It goes on into one of the ball corners.
    Ball(usize),
    /// It ends as it is cut.
    Stopped,
    /// It goes on too far, and has to be trimmed by the faces there.
    Overrun,
}

#[derive(Clone, Copy)]
pub struct Ending {
    pub cut: EndCut,
    pub kind: EndKind,
    /// How far the other piece's section is from this one's.
    pub gap: f64,
}

/// A ball that touches all the faces at a vertex.
pub struct BallCorner {
    pub centre: Vec3,
    pub radius: f64,
    pub ends: Vec<PieceEnd>,
}

/// The pieces of a blend, with the endings that they have where nothing else gets in the way.
pub struct BlendLayout {
    pub pieces: Vec<BlendPiece>,
    /// Those of a closed piece mean nothing.
    pub endings: Vec<[Ending; 2]>,
    pub balls: Vec<BallCorner>,
    pub borders: Vec<Edge>,
    /// The ends at each vertex that has any.
    pub meetings: Vec<Vec<PieceEnd>>,
}

/// The parameter at which a point of the section passes out through a plane.
fn through_plane(
    track: &Track,
    at: PieceEnd,
    side: usize,
    share: f64,
    plane: &Frame,
) -> Option<f64> {
    let mut t = track.range[at.end];
    for _ in 0..NEWTON_STEPS {
        let [point, velocity] = track.motion(side, share, t);
        let height = (point - plane.origin).dot(plane.z);
        let rate = velocity.dot(plane.z);
        if height.abs() <= CONVERGED {
            return Some(t);
        } else if rate * at.sign() <= 0.0 {
            return None;
        }
        t -= height / rate;
    }
    None
}

impl BlendLayout {
    pub fn new(stock: &Stock, pieces: Vec<BlendPiece>, section: &BlendSection) -> Self {
        let mut meetings = vec![Vec::new(); stock.shell().vertices.len()];
        let mut endings = Vec::new();
        for (index, piece) in pieces.iter().enumerate() {
            for end in (0..2).filter(|_| !piece.run.closed) {
                meetings[piece.run.ends[end]].push(PieceEnd { piece: index, end });
            }
            let cut = |t: f64| Ending { cut: EndCut::Square(t), kind: EndKind::Stopped, gap: 0.0 };
            endings.push(piece.track.range.map(cut));
        }
        meetings.retain(|ends| !ends.is_empty());
        let mut layout = Self {
            pieces,
            endings,
            balls: Vec::new(),
            borders: Vec::new(),
            meetings: meetings.clone(),
        };
        for ends in meetings {
            let is_joined = match (&ends[..], section) {
                (&[a, b], _) => layout.join(stock, section, a, b),
                ([_, _, _, ..], &BlendSection::Ball { radius }) => {
                    layout.ball_corner(stock, &ends, radius).is_some()
                }
                _ => false,
            };
            for at in ends.into_iter().filter(|_| !is_joined) {
                layout.endings[at.piece][at.end] = layout.open_ending(stock, at);
            }
        }
        layout
    }

    pub fn track(&self, at: PieceEnd) -> &Track {
        &self.pieces[at.piece].track
    }

    /// The point of the edge at an end, and the unit direction out of the piece.
    pub fn exit(&self, at: PieceEnd) -> [Vec3; 2] {
        let track = self.track(at);
        let [point, velocity] = track.spine.derivatives(track.range[at.end]);
        [point, velocity.normalize_or_zero() * at.sign()]
    }

    /// The side and the share in the other piece that match these in this one.
    pub fn counterpart(&self, [at, other]: [PieceEnd; 2], side: usize, share: f64) -> (usize, f64) {
        let last = self.track(at).sides.len() - 1;
        if at.end == other.end { (last - side, 1.0 - share) } else { (side, share) }
    }

    /// The parameter at which a cut ends one point of the section.
    pub fn parameter(&self, at: PieceEnd, cut: EndCut, side: usize, share: f64) -> Option<f64> {
        match cut {
            EndCut::Square(t) => Some(t),
            EndCut::Stepped { apex, .. } if (side, share) == (0, 0.0) => Some(apex),
            EndCut::Stepped { rims, .. } => Some(rims),
            EndCut::Plane(plane) => through_plane(self.track(at), at, side, share, &plane),
            EndCut::Mitre(other) => self.at_mitre([at, other], side, share),
        }
    }

    /// Where a point of the section meets its counterpart, if the paths of the two do meet.
    fn at_mitre(&self, ends: [PieceEnd; 2], side: usize, share: f64) -> Option<f64> {
        let (other_side, other_share) = self.counterpart(ends, side, share);
        let [mut t, mut u] = ends.map(|at| self.track(at).range[at.end]);
        let turn =
            self.exit(ends[0])[1].cross(self.exit(ends[1])[1]) * ends[0].sign() * ends[1].sign();
        for _ in 0..NEWTON_STEPS {
            let [own, a] = self.track(ends[0]).motion(side, share, t);
            let [other, b] = self.track(ends[1]).motion(other_side, other_share, u);
            let normal = a.cross(b);
            let gap = other - own;
            let step = gap.cross(b).dot(normal) / normal.length_squared();
            let other_step = gap.cross(a).dot(normal) / normal.length_squared();
            t += step;
            u += other_step;
            if (a * step).length() + (b * other_step).length() <= 10.0 * CONVERGED {
                // Two circles meet twice, and turn opposite ways there.
                return (gap.length() <= tolerance::LENGTH && normal.dot(turn) > 0.0).then_some(t);
            }
        }
        None
    }

    /// Whether a cut ends every side of the section.
    fn is_complete(&self, at: PieceEnd, cut: EndCut) -> bool {
        let mut sides = 0..self.track(at).sides.len();
        sides.all(|side| [0.0, 0.5].iter().all(|&s| self.parameter(at, cut, side, s).is_some()))
    }

    /// How far apart the square sections of two ends are.
    fn mismatch(&self, ends: [PieceEnd; 2]) -> f64 {
        let point = |at: PieceEnd, (side, share): (usize, f64)| {
            self.track(at).point(side, share, self.track(at).range[at.end])
        };
        let mut worst: f64 = 0.0;
        for side in 0..self.track(ends[0]).sides.len() {
            let other = point(ends[1], self.counterpart(ends, side, 0.0));
            worst = worst.max(point(ends[0], (side, 0.0)).distance(other));
        }
        worst
    }

    /// Joins two ends tangentially or in a mitre, if their sections match.
    fn join(&mut self, stock: &Stock, section: &BlendSection, a: PieceEnd, b: PieceEnd) -> bool {
        let edge_of = |at: PieceEnd| self.pieces[at.piece].run.edge_at(at.end);
        let is_smooth =
            stock.continuation(edge_of(a), a.end).is_some_and(|c| c.edge == edge_of(b).edge);
        let gap = self.mismatch([a, b]);
        if is_smooth && gap > MATCHED && self.join_at_border(stock, section, a, b).is_some() {
            return true;
        }
        let is_analytic = !self.track(a).is_freeform() && !self.track(b).is_freeform();
        let are_straight =
            [a, b].iter().all(|&at| matches!(self.track(at).path, TrackPath::Straight));
        let is_mitred =
            !(is_smooth && gap <= MATCHED) && is_analytic && self.is_complete(a, EndCut::Mitre(b));
        // A file's faces are tangent only as nearly as it is written, and the sections differ by that.
        let [point, _] = self.exit(a);
        let [own, other] =
            [a, b].map(|at| Wedge::new(&self.pieces[at.piece].run.flanks).normals(point));
        let kink = own[0].distance(other[0]).max(own[1].distance(other[1]));
        let explained =
            tolerance::NUDGE + stock.brep.tolerance() + 2.0 * kink * self.track(a).reach;
        if !(is_mitred || is_smooth && gap <= explained.min(tolerance::FILE_LENGTH)) {
            return false;
        }
        for [at, other] in [[a, b], [b, a]] {
            let [point, out] = self.exit(at);
            let cut = match is_mitred {
                true if are_straight => {
                    EndCut::Plane(Frame::along(point, out - self.exit(other)[1]))
                }
                true => EndCut::Mitre(other),
                false => EndCut::Square(self.track(at).range[at.end]),
            };
            let gap = if is_mitred { 0.0 } else { gap };
            self.endings[at.piece][at.end] = Ending { cut, kind: EndKind::Joined(other), gap };
        }
        true
    }

    /// The parameter, near an end, at which the rolling ball has this centre.
    pub fn parameter_of_ball(&self, at: PieceEnd, centre: Vec3, radius: f64) -> Option<f64> {
        let BlendPiece { run, track } = &self.pieces[at.piece];
        let wedge = Wedge::new(&run.flanks);
        let [first, second] = wedge.normals(centre);
        if track.is_freeform() {
            return Some(track.rails[1].parameter(centre + first * radius));
        }
        let near = centre + (first + second) * (radius / (1.0 + first.dot(second)));
        let apex = wedge.apex(near, wedge.tangent(centre).try_normalize()?)?;
        Some(track.parameter(apex, track.range[at.end]))
    }

    /// Ends the pieces on a ball, if they are all the sharp edges at their vertex and one ball
    /// touches all their faces.
    fn ball_corner(&mut self, stock: &Stock, ends: &[PieceEnd], radius: f64) -> Option<()> {
        let run = |at: &PieceEnd| &self.pieces[at.piece].run;
        let vertex = run(&ends[0]).ends[ends[0].end];
        let [point, _] = self.exit(ends[0]);
        let mut flanks = Vec::new();
        for flank in ends.iter().flat_map(|at| &run(at).flanks) {
            let is_known = |known: &&super::section::Flank| {
                same_surface(&known.surface, &flank.surface, point, radius)
            };
            if !flanks.iter().any(is_known) {
                flanks.push(flank);
            }
        }
        let sharp = stock.edges_at(vertex).iter().filter(|&&edge| stock.is_sharp(edge));
        if sharp.count() != ends.len() || flanks.len() != ends.len() {
            return None;
        }
        let fields: Vec<_> = flanks.iter().map(|flank| flank.field()).collect();
        let depth = |face: usize, centre: Vec3| {
            let (distance, normal) = fields[face].at(centre);
            (distance + radius, normal)
        };
        let centre = newton(point, |centre| [0, 1, 2].map(|face| depth(face, centre)))?;
        if (3..fields.len()).any(|face| depth(face, centre).0.abs() > tolerance::LENGTH) {
            return None;
        }
        let mut setbacks = Vec::new();
        for at in ends {
            let t = self.parameter_of_ball(*at, centre, radius)?;
            if (self.track(*at).range[at.end] - t) * at.sign() < -tolerance::LENGTH {
                return None;
            }
            setbacks.push(t);
        }
        drop(fields);
        for (at, t) in ends.iter().zip(setbacks) {
            let kind = EndKind::Ball(self.balls.len());
            self.endings[at.piece][at.end] = Ending { cut: EndCut::Square(t), kind, gap: 0.0 };
        }
        self.balls.push(BallCorner { centre, radius, ends: ends.to_vec() });
        Some(())
    }

    pub fn overrun_ending(&self, stock: &Stock, at: PieceEnd) -> Ending {
        let t = self.pieces[at.piece].overrun(stock, at.end);
        Ending { cut: EndCut::Square(t), kind: EndKind::Overrun, gap: 0.0 }
    }

    /// The ending of a piece that goes on into no other: on the plane of the face there, if that is
    /// all there is.
    pub fn open_ending(&self, stock: &Stock, at: PieceEnd) -> Ending {
        let BlendPiece { run, track } = &self.pieces[at.piece];
        let stopped = |cut: EndCut| Ending { cut, kind: EndKind::Stopped, gap: 0.0 };
        let t = track.range[at.end];
        let [point, out] = self.exit(at);
        let has_faded = track.rails.iter().all(|rail| rail.point(t).distance(point) <= MATCHED);
        if has_faded || stock.continuation(run.edge_at(at.end), at.end).is_some() {
            return stopped(EndCut::Square(t));
        }
        if let [Surface::Plane { frame }] = run.end_surfaces(stock, at.end, track.reach)[..] {
            let plane = Frame::along(frame.origin, frame.z * frame.z.dot(out).signum());
            let is_in_plane =
                |point: Vec3| plane.local_point(point).z.abs() <= tolerance::LENGTH / 2.0;
            if track.rails.iter().all(|rail| is_in_plane(rail.point(t))) {
                return stopped(EndCut::Square(t));
            } else if !track.is_freeform() && self.is_complete(at, EndCut::Plane(plane)) {
                return stopped(EndCut::Plane(plane));
            }
        }
        self.overrun_ending(stock, at)
    }

    /// Whether two ends at one vertex turn away from a face that they share, as at the corner of a
    /// pocket's rim. The blend then has to fill the corner beyond both.
    pub fn is_reflex(&self, a: PieceEnd, b: PieceEnd) -> bool {
        let [point, _] = self.exit(a);
        let [own, other] = [a, b].map(|at| &self.pieces[at.piece].run.flanks);
        let across = Wedge::new(own).across(point);
        let reach = self.track(a).reach;
        (0..2).any(|side| {
            other.iter().any(|flank| same_surface(&flank.surface, &own[side].surface, point, reach))
                && self.exit(b)[1].dot(across[side]) > tolerance::CREASE
        })
    }
}
