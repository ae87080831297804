//! The view round a segment: faces leave it like fins, and between them lie wedges of space.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::FaceOwner;
use super::network::CurvePiece;
use super::network::{CurveSource, Network};
use super::operands::Operands;
use crate::geometry::{Bounds, Vec3};

/// One face's way out from the segment.
#[derive(Clone, Copy)]
struct FaceUse {
    sheet: usize,
    /// Whether the face's outside is anticlockwise from it.
    leaves: bool,
    fin: usize,
}

/// Blades that coincide.
#[derive(Clone, Copy)]
pub struct Fin {
    pub carrier: usize,
    /// Whether the carrier's natural side is anticlockwise from it. Seen from that side, the fin
    /// then lies to the left of the segment.
    pub forward: bool,
    direction: Vec3,
    angle: f64,
    id: usize,
}

/// A reusable workspace, which holds the fins round the last point that it looked at.
#[derive(Default)]
pub struct RadialOrder {
    /// Anticlockwise about the tangent. Wedge `i` follows fin `i`.
    pub fins: Vec<Fin>,
    uses: Vec<FaceUse>,
    /// The members near the point in order, each with a bit for every wedge that it contains.
    members: Vec<(usize, u128)>,
    owners: Vec<u32>,
    parts: Vec<usize>,
}

impl RadialOrder {
    /// Looks round a segment. Fails if some member's faces contradict each other there.
    pub fn look(&mut self, network: &Network, segment: &CurvePiece) -> Option<()> {
        let (operands, point, tangent) = (network.operands, segment.point, segment.tangent);
        self.fins.clear();
        self.uses.clear();
        let mut sections = SmallVec::<[usize; 8]>::new();
        let mut edges = SmallVec::<[(usize, usize, bool); 8]>::new();
        for &(strand, same) in &segment.strands {
            match network.strands[strand].origin {
                CurveSource::Section(pair) => sections.extend(pair),
                CurveSource::Edge { member, edge } => {
                    for used in operands.members[member].body.uses(edge) {
                        let (sheet, leaves) =
                            (operands.sheet(member, used.face as usize)?, used.forward == same);
                        // Where two edges of one face fall together, the sliver between them is gone.
                        let twin =
                            |e: &(usize, usize, bool)| e.0 == sheet && e.1 != edge && e.2 != leaves;
                        match edges.iter().position(twin) {
                            Some(twin) => drop(edges.remove(twin)),
                            None => edges.push((sheet, edge, leaves)),
                        }
                    }
                }
            }
        }
        edges
            .iter()
            .for_each(|&(sheet, _, leaves)| self.add(operands, sheet, leaves, point, tangent));
        let reach = 2.0 * segment.tolerance;
        for near in operands.sheet_index.near(&Bounds::of([point]).grown(reach)) {
            let sheet = &operands.sheets[near];
            if edges.iter().any(|edge| operands.sheets[edge.0].member == sheet.member) {
                continue;
            }
            let known = sections.contains(&near)
                || self.fins.iter().any(|fin| fin.carrier == sheet.carrier);
            if (known || network.lies_in(segment, near)) && operands.covers(near, point, 0.0, reach)
            {
                [true, false]
                    .into_iter()
                    .for_each(|leaves| self.add(operands, near, leaves, point, tangent));
            }
        }
        self.sort(operands, point, tangent, segment.tolerance);
        self.fill(operands, point)
    }

    /// Looks at both sides of a point inside a sheet.
    pub fn look_across(&mut self, operands: &Operands, sheet: usize, point: Vec3) -> Option<()> {
        let tangent = operands.sheets[sheet].field.at(point).1.any_orthonormal_vector();
        self.fins.clear();
        self.uses.clear();
        for near in operands.sheet_index.near(&Bounds::of([point])) {
            if near == sheet
                || (operands.sheets[near].carrier == operands.sheets[sheet].carrier
                    && operands.holds(near, point, 0.0))
            {
                [true, false]
                    .into_iter()
                    .for_each(|leaves| self.add(operands, near, leaves, point, tangent));
            }
        }
        self.fill(operands, point)
    }

    fn add(&mut self, operands: &Operands, index: usize, leaves: bool, point: Vec3, tangent: Vec3) {
        let sheet = &operands.sheets[index];
        let natural = operands.sheets[sheet.carrier].field.at(point).1;
        let agrees = sheet.carrier == index || sheet.field.at(point).1.dot(natural) > 0.0;
        let forward = leaves == (agrees != sheet.face.reversed);
        let known =
            self.fins.iter().position(|fin| (fin.carrier, fin.forward) == (sheet.carrier, forward));
        let id = known.unwrap_or(self.fins.len());
        if known.is_none() {
            let direction = natural.cross(tangent) * if forward { 1.0 } else { -1.0 };
            self.fins.push(Fin { carrier: sheet.carrier, forward, direction, angle: 0.0, id });
        }

        self.uses.push(FaceUse { sheet: index, leaves, fin: id });
    }

    fn sort(&mut self, operands: &Operands, point: Vec3, tangent: Vec3, tolerance: f64) {
        let count = self.fins.len();
        if count <= 2 {
            return;
        }
        let (x, y) = (self.fins[0].direction, tangent.cross(self.fins[0].direction));
        for fin in &mut self.fins[1..] {
            fin.angle = fin.direction.dot(y).atan2(fin.direction.dot(x));
        }
        self.fins.sort_unstable_by(|a, b| a.angle.total_cmp(&b.angle));
        // Start after the widest wedge, so that tangent fins are neighbours in the list.
        let before = |i: usize| {
            (self.fins[i].angle - self.fins[(i + count - 1) % count].angle).rem_euclid(TAU)
        };
        let widest = (0..count).max_by(|&a, &b| before(a).total_cmp(&before(b))).unwrap_or(0);
        self.fins[..widest].iter_mut().for_each(|fin| fin.angle += TAU);
        self.fins.rotate_left(widest);
        let bend = |fin: &Fin| {
            let bend =
                operands.sheets[fin.carrier].field.bend(point, fin.direction.normalize_or_zero());
            if fin.forward { bend } else { -bend }
        };
        let offset = |fin: &Fin| {
            operands.sheets[fin.carrier].field.at(point).0 * if fin.forward { -1.0 } else { 1.0 }
        };
        // Fins are in the order that they have where they first come a tolerance apart. If they
        // never do, they are thinly layered, and in the order of their surfaces.
        let swapped = |a: &Fin, b: &Fin| {
            let angle = (b.angle - a.angle).abs();
            if angle > 0.1 {
                return false;
            }
            let closing = bend(a) - bend(b);
            let [p, q] = [a, b].map(|fin| operands.sheets[fin.carrier].bounds.diagonal());
            let (length, step) = (p.min(q), offset(a) - offset(b));
            if (angle + closing.abs() * length / 2.0) * length < tolerance.min(step.abs()) {
                step > 0.0
            } else if angle * angle < 2.0 * tolerance * closing.abs() {
                closing > 0.0
            } else {
                a.angle > b.angle
            }
        };
        for i in 1..count {
            for j in (1..=i).rev() {
                if !swapped(&self.fins[j - 1], &self.fins[j]) {
                    break;
                }
                self.fins.swap(j - 1, j);
            }
        }
    }

    /// Finds the wedges that each nearby member contains, by walking round through its uses.
    fn fill(&mut self, operands: &Operands, point: Vec3) -> Option<()> {
        let count = Some(self.fins.len()).filter(|&count| count <= 128)?;
        self.members.clear();
        let with_blades = self.uses.iter().map(|blade| operands.sheets[blade.sheet].member);
        self.members.extend(
            operands
                .member_index
                .near(&Bounds::of([point]))
                .chain(with_blades)
                .map(|member| (member, 0)),
        );
        self.members.sort_unstable();
        self.members.dedup();
        for (member, wedges) in &mut self.members {
            let own: SmallVec<[&FaceUse; 4]> =
                self.uses.iter().filter(|b| operands.sheets[b.sheet].member == *member).collect();
            if own.is_empty() {
                *wedges =
                    if operands.members[*member].body.encloses(point) { u128::MAX } else { 0 };
                continue;
            }
            let (mut depth, mut depths) = (0, SmallVec::<[i32; 8]>::new());
            for fin in &self.fins {
                depth += own
                    .iter()
                    .filter(|b| b.fin == fin.id)
                    .map(|b| if b.leaves { -1 } else { 1 })
                    .sum::<i32>();
                depths.push(depth);
            }
            let least = depths.iter().copied().min()?;
            if depth != 0 || depths.iter().any(|&depth| depth > least + 1) {
                return None;
            }
            *wedges = (0..count).filter(|&i| depths[i] > least).map(|i| 1 << i).sum();
        }
        self.members.retain(|member| member.1 != 0);
        Some(())
    }

    /// The shapes that own a wedge, unless it is beyond the clip box.
    pub fn owners(&mut self, operands: &Operands, wedge: usize) -> Option<&[u32]> {
        let place = |&(member, _): &(usize, u128)| operands.members[member].place;
        let inside = |member: &&(usize, u128)| member.1 >> wedge & 1 == 1;
        if operands.clipped
            && self.members.last().filter(inside).is_none_or(|last| place(last).is_some())
        {
            return None;
        }
        self.owners.clear();
        let mut parts = self.members.iter().filter(inside).filter_map(place).peekable();
        while let Some((shape, part)) = parts.next() {
            self.parts.push(part);
            if parts.peek().is_none_or(|next| next.0 != shape) {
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
        let (fin, before) = (&self.fins[index], (index + self.fins.len() - 1) % self.fins.len());
        let (mut faces, mut clips) = (SmallVec::<[FaceOwner; 2]>::new(), false);
        for sheet in self
            .uses
            .iter()
            .filter(|blade| blade.fin == fin.id)
            .map(|blade| &operands.sheets[blade.sheet])
        {
            let Some((number, part)) = operands.members[sheet.member].place else {
                clips = true;
                continue;
            };
            let shape = operands.shapes[number as usize];
            let [back, front] =
                if fin.forward { [before, index] } else { [index, before] }.map(|wedge| {
                    let inside = self.members.iter().filter(|member| member.1 >> wedge & 1 == 1);
                    let places = inside
                        .filter_map(|member| operands.members[member.0].place)
                        .filter(|place| place.0 == number);
                    shape.decide(&places.map(|place| place.1).collect::<SmallVec<[usize; 8]>>())
                });
            // Of a shape's parts that have a face here, the last to make a difference names it.
            if back.0 != front.0
                && back.1.max(front.1) == Some(part)
                && !faces.iter().any(|face| face.shape == number)
            {
                faces.push(FaceOwner {
                    shape: number,
                    face: shape.parts()[part].face(sheet.index),
                    inside_back: back.0,
                });
            }
        }
        faces.sort_unstable();
        (faces, clips)
    }
}
