//! Finds bores: hollow cylinders and cones that follow each other along one axis.
//!
//! ```text
//!   ___               ___
//!      \             /        a cone
//!       |           |         a cylinder, which ends on a flat seat
//!       |___     ___|
//!           |   |             the narrowest cylinder, from which the search starts
//!   ________|   |________
//! ```
//!
//! From its narrowest cylinder a bore is followed both ways, for as long as it widens, or until it
//! closes. What each piece is called is for a strategy to say.

use std::f64::consts::TAU;

use super::faces::Target;
use super::limits::WIDEST_GAP;
use crate::brep::Bend;
use crate::geometry::{Bounds, FaceId, Frame, Surface, Vec2, Vec3, parallel, tolerance};
use crate::ordering::Orderable;

/// The pieces of one cylinder or cone that a bore has.
#[derive(Clone)]
pub struct BoreWall {
    /// Its two ends, each as a radius and a height along the bore's axis. The lower comes first.
    pub ends: [Vec2; 2],
    pub faces: Vec<FaceId>,
}

pub struct Bore {
    pub axis: Frame,
    /// From the lowest to the highest. Between two that differ in radius there is a flat seat.
    pub walls: Vec<BoreWall>,
    /// Whether a floor or a point closes its lower end. The upper end is always open.
    pub blind: bool,
}

impl Target {
    /// Whether some points go most of the way round an axis, as those of a drilled wall do.
    pub fn surround(axis: &Frame, points: impl Iterator<Item = Vec3>) -> bool {
        let mut angles: Vec<f64> =
            points.map(|point| axis.local_point(point).truncate().to_angle()).collect();
        angles.order_by(f64::total_cmp);
        let Some(&first) = angles.first() else { return false };
        angles.push(first + TAU);
        angles.windows(2).all(|pair| pair[1] - pair[0] < WIDEST_GAP)
    }
}

/// The hollow faces round one axis.
struct Coaxial<'a> {
    target: &'a Target,
    axis: Frame,
    walls: Vec<BoreWall>,
}

impl<'a> Coaxial<'a> {
    fn new(target: &'a Target, axis: Frame, faces: &[FaceId]) -> Self {
        let wall = |&face: &FaceId| {
            let heights = target.extent(face, axis.z).map(|level| level - axis.origin.dot(axis.z));
            let radius_at = |height: f64| match target.brep.faces()[face].surface {
                Surface::Cone { frame, half_angle } => {
                    (height - axis.local_point(frame.origin).z).abs() * half_angle.tan()
                }
                Surface::Cylinder { radius, .. } => radius,
                _ => 0.0,
            };
            BoreWall { ends: heights.map(|own| Vec2::new(radius_at(own), own)), faces: vec![face] }
        };
        let mut pieces: Vec<BoreWall> = faces.iter().map(wall).collect();
        pieces.order_by(|a, b| a.ends[0].y.total_cmp(&b.ends[0].y));

        let mut coaxial = Self { target, axis, walls: Vec::new() };
        for piece in pieces {
            let continued =
                coaxial.walls.iter().rposition(|known| coaxial.continues(known, &piece));
            let Some(known) = continued.map(|index| &mut coaxial.walls[index]) else {
                coaxial.walls.push(piece);
                continue;
            };
            if piece.ends[1].y > known.ends[1].y {
                known.ends[1] = piece.ends[1];
            }
            known.faces.extend(piece.faces);
        }
        coaxial.walls.retain(|wall| {
            let samples = wall.faces.iter().flat_map(|&face| target.samples_on(face));
            Target::surround(&axis, samples.map(|sample| sample.point))
        });
        coaxial
    }

    /// Whether a piece is more of a wall: on its surface, with nothing narrower between them.
    fn continues(&self, wall: &BoreWall, piece: &BoreWall) -> bool {
        let target = self.target;
        let [radius, top] = wall.ends[1].to_array();
        let gap = piece.ends[0].y - top;
        let is_clear = || {
            let from =
                self.axis.point(Vec3::new(radius - 2.0 * target.nudge, 0.0, top - target.nudge));
            target.brep.locator().ray(from, self.axis.z).is_none_or(|(distance, _)| distance > gap)
        };
        target.surface_of(wall.faces[0]) == target.surface_of(piece.faces[0])
            && (gap <= target.nudge || is_clear())
    }

    /// The flat face at one end of a wall that looks along the axis, up or down.
    fn flat_at(&self, wall: &BoreWall, end: usize, looks_up: bool) -> Option<FaceId> {
        let target = self.target;
        let mut neighbours = wall.faces.iter().flat_map(|&face| target.all_neighbours(face));
        neighbours.find(|&face| {
            let Surface::Plane { frame } = target.brep.faces()[face].surface else { return false };
            let normal = target.brep.faces()[face].normal(frame.origin);
            let end_point = self.axis.point(Vec3::Z * wall.ends[end].y);
            parallel(normal, self.axis.z, tolerance::FILE_ANGLE)
                && (normal.dot(self.axis.z) > 0.0) == looks_up
                && (end_point - frame.origin).dot(normal).abs() <= target.nudge
        })
    }

    /// The wall that follows another at one of its ends, and is not narrower than that end.
    fn next(&self, wall: &BoreWall, end: usize, used: &[bool]) -> Option<usize> {
        let target = self.target;
        let here = wall.ends[end];
        (0..self.walls.len()).filter(|&index| !used[index]).find(|&index| {
            let next = &self.walls[index];
            let start = next.ends[1 - end];
            let touches = |seat: FaceId| {
                next.faces.iter().any(|face| target.brep.neighbours(face.0).contains(&seat.0))
            };
            let is_on_seat =
                || start.x > here.x && self.flat_at(wall, end, end == 1).is_some_and(touches);
            (start.y - here.y).abs() <= target.nudge
                && ((start.x - here.x).abs() <= target.nudge || is_on_seat())
        })
    }

    /// The walls beyond one end of a wall, outwards, and whether the bore is closed there.
    fn beyond(&self, first: usize, end: usize, used: &mut [bool]) -> (Vec<usize>, bool) {
        let mut walls = Vec::new();
        let mut last = first;
        loop {
            let wall = &self.walls[last];
            let floor = self.flat_at(wall, end, end == 0);
            if floor.is_some() || wall.ends[end].x <= self.target.nudge {
                // A flat end that is wider than the narrowest wall is the roof of an undercut.
                let is_narrowest =
                    wall.ends[end].x <= self.walls[first].ends[end].x + self.target.nudge;
                if !is_narrowest {
                    walls.drain(..).for_each(|index: usize| used[index] = false);
                }
                return (walls, is_narrowest);
            }
            let Some(next) = self.next(wall, end, used) else { return (walls, false) };
            used[next] = true;
            walls.push(next);
            last = next;
        }
    }

    fn bores(&self) -> Vec<Bore> {
        let is_cylinder =
            |&index: &usize| self.walls[index].ends[0].x == self.walls[index].ends[1].x;
        let mut cylinders: Vec<usize> = (0..self.walls.len()).filter(is_cylinder).collect();
        cylinders.order_by(|&a, &b| self.walls[a].ends[0].x.total_cmp(&self.walls[b].ends[0].x));
        let mut used = vec![false; self.walls.len()];
        let mut bores = Vec::new();
        for first in cylinders {
            if std::mem::replace(&mut used[first], true) {
                continue;
            }
            let (below, has_floor) = self.beyond(first, 0, &mut used);
            let (above, has_roof) = self.beyond(first, 1, &mut used);
            let order = below.into_iter().rev().chain([first]).chain(above);
            let walls = order.map(|index| self.walls[index].clone()).collect();
            let bore = Bore { axis: self.axis, walls, blind: has_floor || has_roof };
            match (has_floor, has_roof) {
                (true, true) => {}
                (_, true) => bores.push(bore.turned_over()),
                _ => bores.push(bore),
            }
        }
        bores
    }
}

impl Bore {
    fn turned_over(mut self) -> Self {
        self.axis = Frame::new(self.axis.origin, -self.axis.z, self.axis.x);
        self.walls.reverse();
        for wall in &mut self.walls {
            wall.ends.reverse();
            wall.ends.iter_mut().for_each(|end| end.y = -end.y);
        }
        self
    }

    pub fn faces(&self) -> impl Iterator<Item = FaceId> + '_ {
        self.walls.iter().flat_map(|wall| wall.faces.iter().copied())
    }
}

/// The bores that have one of some faces. Their axes follow the `reference` axes where they can.
pub fn bores_at(target: &Target, seeds: &[FaceId], reference: &Frame) -> Vec<Bore> {
    let axis_of = |face: FaceId| match target.brep.faces()[face].surface {
        Surface::Cylinder { frame, .. } | Surface::Cone { frame, .. }
            if target.brep.bend(face.0) == Bend::Hollow =>
        {
            let near = target.samples_on(face).first()?.point;
            Some(frame.at(frame.origin + frame.z * (near - frame.origin).dot(frame.z)))
        }
        _ => None,
    };
    let mut is_gathered = vec![false; target.brep.faces().len()];
    let mut bores = Vec::new();
    let length = target.brep.bounds().diagonal();
    for &seed in seeds {
        let is_cylinder = matches!(target.brep.faces()[seed].surface, Surface::Cylinder { .. });
        let Some(own) = axis_of(seed).filter(|_| is_cylinder && !is_gathered[seed.0]) else {
            continue;
        };
        let is_coaxial = |&face: &FaceId| {
            axis_of(face).is_some_and(|other| {
                parallel(other.z, own.z, tolerance::FILE_ANGLE)
                    && own.local_point(other.origin).truncate().length() <= target.tolerance
            })
        };
        let line = Bounds::of([-length, length].map(|way| own.origin + own.z * way));
        let mut faces: Vec<FaceId> = target.faces_near(line).filter(is_coaxial).collect();
        faces.sort_unstable();
        faces.iter().for_each(|face| is_gathered[face.0] = true);

        // Up is the reference axis that is nearest, and a tie goes to z.
        let leanings = [reference.x, reference.y, reference.z].map(|axis| axis.dot(own.z));
        let leaning =
            leanings.into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(1.0);
        let up = own.z * leaning.signum();
        let across =
            if parallel(up, reference.x, tolerance::CREASE) { reference.y } else { reference.x };
        bores.extend(Coaxial::new(target, Frame::new(own.origin, up, across), &faces).bores());
    }
    bores.retain(|bore| bore.faces().any(|face| seeds.binary_search(&face).is_ok()));
    bores
}
