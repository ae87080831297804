//! Whether a blend has room on the faces at its edges.
//!
//! A blend may overhang a face in places, and is then trimmed; it may also use a face up exactly. It
//! does not fit if one of its rims is nowhere on the face, or has everywhere passed the rim of a
//! blend that comes from the other side.

use petgraph::unionfind::UnionFind;

use super::error::{BlendError, Obstacle};
use super::limits::{FIT_SAMPLES, MATCHED};
use super::pieces::BlendPiece;
use super::stock::{Stock, same_surface};
use crate::geometry::{Bounds, Bvh, Vec3, tolerance};

/// Where a piece meets its first (0) or its second (1) face.
#[derive(Clone, Copy)]
struct BlendRim<'a> {
    piece: &'a BlendPiece,
    side: usize,
}

impl BlendRim<'_> {
    /// The apex and the contact at a parameter.
    fn at(&self, t: f64) -> [Vec3; 2] {
        [0, 1 + self.side].map(|rail| self.piece.track.rails[rail].point(t))
    }

    fn samples(&self) -> impl Iterator<Item = [Vec3; 2]> + '_ {
        let [from, to] = self.piece.track.range;
        (0..FIT_SAMPLES)
            .map(move |i| self.at(from + (to - from) * (i as f64 + 0.5) / FIT_SAMPLES as f64))
    }

    fn bounds(&self) -> Bounds {
        let track = &self.piece.track;
        track.spine.bounds(track.range).grown(track.reach)
    }

    fn shares_surface(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|rim| &rim.piece.run.flanks[rim.side].surface);
        same_surface(own, others, self.piece.run.middle, self.piece.track.reach)
    }

    fn is_on_its_face(&self, stock: &Stock) -> bool {
        let BlendPiece { run, track } = self.piece;
        let locator = stock.brep.locator();
        let slack = MATCHED.max(track.tolerance);
        self.samples().any(|[_, contact]| {
            locator.faces_near(&Bounds::of([contact]).grown(slack)).any(|face| {
                let surface = &stock.shell().faces[face].surface;
                same_surface(surface, &run.flanks[self.side].surface, contact, track.reach)
                    && locator.on_face(face, contact, slack)
            })
        })
    }

    /// Whether it has passed an edge at which the wedge opens out, as a fillet passes a plate's side.
    fn overhangs(&self, stock: &Stock) -> bool {
        let field = self.piece.run.flanks[self.side].field();
        let beside = |contact: Vec3| contact + field.at(contact).1 * tolerance::NUDGE;
        self.samples().all(|[_, contact]| stock.fills_wedge_at(beside(contact)))
    }

    /// Whether a section that comes from across the face has passed this rim.
    fn is_passed_by(&self, [apex, contact]: [Vec3; 2]) -> bool {
        let track = &self.piece.track;
        let [from, to] = track.range;
        let t = track.parameter(contact, from.midpoint(to));
        if !(from..=to).contains(&t) {
            return false;
        }
        let [own_apex, own_contact] = self.at(t);
        let way = (own_contact - own_apex).normalize_or_zero();
        let widths = own_apex.distance(own_contact) + apex.distance(contact);
        (contact - apex).normalize_or_zero().dot(way) < -tolerance::CREASE
            && (contact - own_contact).dot(way) < -MATCHED
            && (apex - own_apex).dot(way) > 0.0
            && contact.distance(own_contact) < widths
    }
}

/// For each piece, a number that it shares with all that it is joined to by a test of two ends.
fn groups(
    stock: &Stock,
    pieces: &[BlendPiece],
    joins: &dyn Fn(&BlendPiece, usize) -> bool,
) -> Vec<usize> {
    let mut joined = UnionFind::new(pieces.len());
    let mut first_at = vec![None; stock.shell().vertices.len()];
    for (index, piece) in pieces.iter().enumerate() {
        for end in (0..2).filter(|&end| joins(piece, end)) {
            joined.union(index, *first_at[piece.run.ends[end]].get_or_insert(index));
        }
    }
    joined.into_labeling()
}

pub fn check_room(stock: &Stock, pieces: &[BlendPiece]) -> Result<(), BlendError> {
    let rims: Vec<_> =
        pieces.iter().flat_map(|piece| [0, 1].map(|side| BlendRim { piece, side })).collect();
    let boxes = Bvh::new(rims.iter().map(BlendRim::bounds));
    let on_face: Vec<bool> = rims.iter().map(|rim| rim.is_on_its_face(stock)).collect();
    let is_smooth =
        |piece: &BlendPiece, end| stock.continuation(piece.run.edge_at(end), end).is_some();
    for (index, rim) in rims.iter().enumerate() {
        // One edge of a loop may be wholly off a face that the loop as a whole is on.
        let is_carried = |group: Vec<usize>| {
            let mut others = (0..rims.len()).filter(|&other| group[other / 2] == group[index / 2]);
            others.any(|other| on_face[other] && rim.shares_surface(&rims[other]))
        };
        if !(on_face[index]
            || is_carried(groups(stock, pieces, &is_smooth))
            || rim.overhangs(stock) && is_carried(groups(stock, pieces, &|_, _| true)))
        {
            return Err(rim.piece.run.fault(Obstacle::NarrowFace(rim.side)));
        }
        let near = boxes.near(&rim.bounds()).filter(|&other| other / 2 != index / 2);
        let facing: Vec<_> =
            near.map(|other| rims[other]).filter(|o| rim.shares_surface(o)).collect();
        if rim.samples().all(|section| facing.iter().any(|other| other.is_passed_by(section))) {
            return Err(rim.piece.run.fault(Obstacle::Crossing(rim.side)));
        }
    }
    Ok(())
}
