//! The radial order of the faces round a piece of curve, and the owners of the wedges between them.
//!
//! Look along the top edge of a block that has a second block flush beside it:
//!
//! ```text
//!         wedge 0: nobody
//!    ----------o----------   three fins leave the edge `o`: the two tops, and the common side,
//!      wedge 1 | wedge 2     which is one fin although two faces lie in it
//!      first   | second
//! ```
//!
//! Each face says on which side of it its body lies. Walking round the edge, one therefore enters
//! and leaves each body at known fins, and no point has to be tested close to a face.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::complex::FaceOwner;
use super::limits::{MOST_FINS, NEARLY_TANGENT};
use super::network::{CurvePiece, CurveSource, Network};
use super::operands::{OperandFaceId, Operands};
use crate::geometry::{Bounds, Vec3};

/// One way in which a face leaves the curve. A face that the curve runs across has two.
#[derive(Clone, Copy)]
struct FaceUse {
    face: OperandFaceId,
    /// Whether the face's outside is anticlockwise from it, so that the walk leaves its body here.
    leaves: bool,
    /// The identity of the fin that it lies in.
    fin: usize,
}

/// One way in which a surface leaves the curve, with all the faces that lie in it.
#[derive(Clone, Copy)]
pub struct Fin {
    pub carrier: OperandFaceId,
    /// Whether the carrier's natural side is anticlockwise from it. Seen from that side, the fin
    /// then lies to the left of the curve.
    pub forward: bool,
    direction: Vec3,
    angle: f64,
    /// Unlike its position, this does not change when the fins are sorted.
    id: usize,
}

/// A body near the curve, with a bit for every wedge that it contains.
#[derive(Clone, Copy)]
struct Occupant {
    body: usize,
    wedges: u128,
}

impl Occupant {
    fn contains(&self, wedge: usize) -> bool {
        self.wedges >> wedge & 1 == 1
    }
}

/// A reusable workspace, which holds the fins round the last point that it looked at.
#[derive(Default)]
pub struct RadialOrder {
    /// Anticlockwise about the tangent. Wedge `i` follows fin `i`.
    pub fins: Vec<Fin>,
    tangent: Vec3,
    uses: Vec<FaceUse>,
    /// In the order of the bodies, so the clip box is the last.
    occupants: Vec<Occupant>,
    owners: Vec<u32>,
    parts: Vec<usize>,
}

impl RadialOrder {
    /// Looks round a piece. Fails if some body's faces contradict each other there.
    pub fn look(&mut self, network: &Network, piece: &CurvePiece) -> Option<()> {
        let operands = network.operands;
        let CurvePiece { point, tangent, .. } = *piece;
        self.tangent = tangent;
        self.fins.clear();
        self.uses.clear();

        // The faces that end here are known from their bodies' edges: face, edge and sense.
        let mut ending = SmallVec::<[(OperandFaceId, usize, bool); 8]>::new();
        let mut in_sections = SmallVec::<[OperandFaceId; 8]>::new();
        for &(curve, same_direction) in &piece.curves {
            let (body, edge) = match network.curves[curve].source {
                CurveSource::Edge { body, edge } => (body, edge),
                CurveSource::Section(pair) => {
                    in_sections.extend(pair);
                    continue;
                }
            };
            for used in operands.bodies[body].body.uses(edge) {
                let face = operands.face_of(body, used.face as usize)?;
                let leaves = used.forward == same_direction;
                // Where two edges of one face fall together, the sliver between them is gone.
                match ending.iter().position(|&(f, e, l)| f == face && e != edge && l != leaves) {
                    Some(twin) => drop(ending.remove(twin)),
                    None => ending.push((face, edge, leaves)),
                }
            }
        }
        for &(face, _, leaves) in &ending {
            self.add(operands, face, leaves, point, tangent);
        }

        // The faces of other bodies run through, and leave on both sides.
        let reach = 2.0 * piece.tolerance;
        for near in operands.faces_near(&Bounds::of([point]).grown(reach)) {
            let face = &operands[near];
            if ending.iter().any(|&(other, ..)| operands[other].body == face.body) {
                continue;
            }
            let is_known = in_sections.contains(&near)
                || self.fins.iter().any(|fin| fin.carrier == face.carrier);
            if (is_known || piece.lies_in(network, near))
                && operands.covers(near, point, 0.0, reach)
            {
                self.add(operands, near, true, point, tangent);
                self.add(operands, near, false, point, tangent);
            }
        }
        self.sort(operands, point, tangent, piece.tolerance);
        self.find_occupants(operands, point)
    }

    /// Looks at both sides of a point inside a face.
    pub fn look_across(
        &mut self,
        operands: &Operands,
        face: OperandFaceId,
        point: Vec3,
    ) -> Option<()> {
        let tangent = operands[face].field.at(point).1.any_orthonormal_vector();
        self.tangent = tangent;
        self.fins.clear();
        self.uses.clear();
        for near in operands.faces_near(&Bounds::of([point])) {
            let coincides = operands[near].carrier == operands[face].carrier;
            if near == face || (coincides && operands.holds(near, point, 0.0)) {
                self.add(operands, near, true, point, tangent);
                self.add(operands, near, false, point, tangent);
            }
        }
        self.find_occupants(operands, point)
    }

    /// Adds a use of a face, and its fin unless a coincident face has done so.
    fn add(
        &mut self,
        operands: &Operands,
        id: OperandFaceId,
        leaves: bool,
        point: Vec3,
        tangent: Vec3,
    ) {
        let face = &operands[id];
        let carrier = face.carrier;
        let natural = operands[carrier].field.at(point).1;
        let agrees = carrier == id || face.field.at(point).1.dot(natural) > 0.0;
        let forward = leaves == (agrees != face.trimmed.reversed);
        let known =
            self.fins.iter().position(|fin| fin.carrier == carrier && fin.forward == forward);
        let fin = known.unwrap_or(self.fins.len());
        if known.is_none() {
            let direction = natural.cross(tangent) * if forward { 1.0 } else { -1.0 };
            self.fins.push(Fin { carrier, forward, direction, angle: 0.0, id: fin });
        }
        self.uses.push(FaceUse { face: id, leaves, fin });
    }

    /// Puts the fins in anticlockwise order: by angle, and tangent ones by how they curve away.
    fn sort(&mut self, operands: &Operands, point: Vec3, tangent: Vec3, tolerance: f64) {
        let count = self.fins.len();
        if count <= 2 {
            return;
        }
        let x = self.fins[0].direction;
        let y = tangent.cross(x);
        for fin in &mut self.fins[1..] {
            fin.angle = fin.direction.dot(y).atan2(fin.direction.dot(x));
        }
        self.fins.sort_unstable_by(|a, b| a.angle.total_cmp(&b.angle));

        // Start after the widest wedge, so that tangent fins are neighbours in the list.
        let wedge_before = |i: usize| {
            (self.fins[i].angle - self.fins[(i + count - 1) % count].angle).rem_euclid(TAU)
        };
        let widest = (0..count).max_by(|&a, &b| wedge_before(a).total_cmp(&wedge_before(b)));
        let widest = widest.unwrap_or(0);
        self.fins[..widest].iter_mut().for_each(|fin| fin.angle += TAU);
        self.fins.rotate_left(widest);

        // An insertion sort, since the comparison within tolerance is not a total order.
        for i in 1..count {
            for j in (1..=i).rev() {
                if !comes_after(operands, &self.fins[j - 1], &self.fins[j], point, tolerance) {
                    break;
                }
                self.fins.swap(j - 1, j);
            }
        }
    }

    /// Finds the wedges that each nearby body contains.
    fn find_occupants(&mut self, operands: &Operands, point: Vec3) -> Option<()> {
        if self.fins.len() > MOST_FINS {
            return None;
        }
        let with_faces = self.uses.iter().map(|used| operands[used.face].body);
        let near = operands.body_boxes.near(&Bounds::of([point])).chain(with_faces);
        self.occupants.clear();
        self.occupants.extend(near.map(|body| Occupant { body, wedges: 0 }));
        self.occupants.sort_unstable_by_key(|occupant| occupant.body);
        self.occupants.dedup_by_key(|occupant| occupant.body);
        for Occupant { body, wedges } in &mut self.occupants {
            let own: SmallVec<[&FaceUse; 4]> =
                self.uses.iter().filter(|used| operands[used.face].body == *body).collect();
            // A body with no face here contains all the wedges or none, and the point is clear of it.
            if own.is_empty() {
                *wedges = if operands.bodies[*body].body.encloses(point) { u128::MAX } else { 0 };
                continue;
            }
            // Count how deep in the body each wedge is. The walk must end as deep as it began, and
            // never enter twice without leaving.
            let mut depth = 0;
            let mut depths = SmallVec::<[i32; 8]>::new();
            for fin in &self.fins {
                for used in own.iter().filter(|used| used.fin == fin.id) {
                    depth += if used.leaves { -1 } else { 1 };
                }
                depths.push(depth);
            }
            let outside = depths.iter().copied().min()?;
            if depth != 0 || depths.iter().any(|&depth| depth > outside + 1) {
                return None;
            }
            *wedges = (0..depths.len()).filter(|&i| depths[i] > outside).map(|i| 1 << i).sum();
        }
        self.occupants.retain(|occupant| occupant.wedges != 0);
        Some(())
    }

    /// The unit direction from the curve into the middle of a wedge.
    pub fn bisector(&self, wedge: usize) -> Vec3 {
        let count = self.fins.len();
        let [from, to] = [wedge, (wedge + 1) % count].map(|index| &self.fins[index]);
        let x = from.direction.normalize_or_zero();
        let y = self.tangent.cross(x);
        // Only fins that have been sorted tell a wedge of no angle from one that goes all round.
        let angle = match count {
            ..=2 => to.direction.dot(y).atan2(to.direction.dot(x)).rem_euclid(TAU),
            _ if wedge + 1 == count => to.angle - from.angle + TAU,
            _ => to.angle - from.angle,
        };
        x * (angle / 2.0).cos() + y * (angle / 2.0).sin()
    }

    /// The shapes that own a wedge, ascending, unless it is beyond the clip box.
    pub fn owners(&mut self, operands: &Operands, wedge: usize) -> Option<&[u32]> {
        let place = |occupant: &Occupant| operands.bodies[occupant.body].place;
        let is_clip_box = |last: &Occupant| last.contains(wedge) && place(last).is_none();
        if operands.clipped && !self.occupants.last().is_some_and(is_clip_box) {
            return None;
        }
        // The parts of one shape stand together, and the shape decides by which of them are here.
        self.owners.clear();
        let inside = self.occupants.iter().filter(|occupant| occupant.contains(wedge));
        let mut parts = inside.filter_map(place).peekable();
        while let Some((shape, part)) = parts.next() {
            self.parts.push(part);
            if parts.peek().is_none_or(|&(next, _)| next != shape) {
                if operands.shapes[shape as usize].decide(&self.parts).0 {
                    self.owners.push(shape);
                }
                self.parts.clear();
            }
        }
        Some(&self.owners)
    }

    /// The shapes' faces that lie in a fin, and whether the clip box does.
    pub fn faces(&self, operands: &Operands, index: usize) -> (SmallVec<[FaceOwner; 2]>, bool) {
        let fin = &self.fins[index];
        let before = (index + self.fins.len() - 1) % self.fins.len();
        let wedges = if fin.forward { [before, index] } else { [index, before] };
        let mut faces = SmallVec::<[FaceOwner; 2]>::new();
        let mut clips = false;
        for used in self.uses.iter().filter(|used| used.fin == fin.id) {
            let Some((number, part)) = operands.body_of(used.face).place else {
                clips = true;
                continue;
            };
            let shape = operands.shapes[number as usize];
            let [(inside_back, decides_back), (inside_front, decides_front)] =
                wedges.map(|wedge| shape.decide(&self.parts_in(operands, number, wedge)));
            // Of a shape's parts that have a face here, the last to make a difference names it.
            if inside_back != inside_front
                && decides_back.max(decides_front) == Some(part)
                && !faces.iter().any(|face| face.shape == number)
            {
                let face = shape.parts()[part].face(operands[used.face].index);
                faces.push(FaceOwner { shape: number, face, inside_back });
            }
        }
        faces.sort_unstable();
        (faces, clips)
    }

    /// The parts of a shape that contain a wedge.
    fn parts_in(&self, operands: &Operands, shape: u32, wedge: usize) -> SmallVec<[usize; 8]> {
        let inside = self.occupants.iter().filter(|occupant| occupant.contains(wedge));
        let places = inside.filter_map(|occupant| operands.bodies[occupant.body].place);
        places.filter(|&(own, _)| own == shape).map(|(_, part)| part).collect()
    }
}

/// Whether fin `a` is anticlockwise from fin `b`, where they first come a tolerance apart.
fn comes_after(operands: &Operands, a: &Fin, b: &Fin, point: Vec3, tolerance: f64) -> bool {
    let angle = (b.angle - a.angle).abs();
    if angle > NEARLY_TANGENT {
        return false;
    }
    // Each fin's curvature and its offset from the point, both counted anticlockwise.
    let [(bend_a, offset_a), (bend_b, offset_b)] = [a, b].map(|fin| {
        let field = &operands[fin.carrier].field;
        let sense = if fin.forward { 1.0 } else { -1.0 };
        (field.bend(point, fin.direction.normalize_or_zero()) * sense, -field.at(point).0 * sense)
    });
    let bend = bend_a - bend_b;
    let offset = offset_a - offset_b;
    let length = operands[a.carrier].bounds.diagonal().min(operands[b.carrier].bounds.diagonal());
    if (angle + bend.abs() * length / 2.0) * length < tolerance.min(offset.abs()) {
        // They never come apart: they are thin layers, in the order of their surfaces.
        offset > 0.0
    } else if angle * angle < 2.0 * tolerance * bend.abs() {
        // Curvature parts them before the angle does.
        bend > 0.0
    } else {
        a.angle > b.angle
    }
}
