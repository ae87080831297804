//! Finds the face or the edge under the mouse.

use egui::{Pos2, Rect};

use crate::brep::Brep;
use crate::geometry::{Vec3, tolerance};
use crate::picture::{Scene, Set, Tag};
use crate::viewer::eye::Eye;
use crate::viewer::work::picks::SolidItem;

/// How near the mouse must be to an edge, in points.
const EDGE_REACH: f32 = 4.0;
/// So many of the edges near the mouse are tried, of which the nearest may be hidden.
const EDGES_TRIED: usize = 4;

/// How far along a line it passes through a triangle, if it does.
fn pierce([a, b, c]: [Vec3; 3], origin: Vec3, direction: Vec3) -> Option<f64> {
    let [a, b, c] = [a, b, c].map(|corner| corner - origin);
    let weights = Vec3::from_array([b.cross(c), c.cross(a), a.cross(b)].map(|n| n.dot(direction)));
    let shares = weights / weights.element_sum();
    (shares.is_finite() && shares.min_element() >= 0.0)
        .then(|| (a * shares.x + b * shares.y + c * shares.z).dot(direction))
}

fn is_solid(set: Set) -> bool {
    matches!(set, Set::Model | Set::OnBoundary)
}

/// A scene as one camera sees it.
pub struct Sight<'a> {
    pub scene: &'a Scene,
    pub eye: &'a Eye,
    pub rect: Rect,
}

impl Sight<'_> {
    /// The first face of the solid behind a place on the screen, and the point of it there.
    pub fn face(&self, at: Pos2) -> Option<(&Tag, Vec3)> {
        let (origin, direction) = self.eye.ray(self.rect, at);
        let faces = self.scene.patches.iter().filter(|patch| is_solid(patch.set));
        let hits = faces.flat_map(|patch| {
            let depths =
                patch.facets.iter().filter_map(move |it| pierce(it.points, origin, direction));
            depths.map(move |depth| (depth, &patch.tag))
        });
        let seen = hits.filter(|hit| self.eye.sees(origin + direction * hit.0));
        seen.min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(depth, tag)| (tag, origin + direction * depth))
    }

    /// A point of the nearest edge that is within reach and can be seen.
    fn edge(&self, pointer: Pos2) -> Option<Vec3> {
        let mut near = Vec::new();
        for wire in self.scene.wires.iter().filter(|wire| is_solid(wire.set) && !wire.tag.cap) {
            let feet = wire.points.windows(2).map(|ends| {
                let [from, to] = [ends[0], ends[1]].map(|end| self.eye.project(self.rect, end));
                let share =
                    (pointer - from).dot(to - from) / (to - from).length_sq().max(f32::EPSILON);
                let share = share.clamp(0.0, 1.0);
                (from.lerp(to, share).distance(pointer), ends[0].lerp(ends[1], share.into()))
            });
            near.extend(
                feet.filter(|foot| foot.0 <= EDGE_REACH).min_by(|a, b| a.0.total_cmp(&b.0)),
            );
        }
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        let slack = f64::from(EDGE_REACH) / self.eye.scale + self.reach();
        let is_seen = |point: &Vec3| {
            let hit = self.face(self.eye.project(self.rect, *point));
            let before = |hit: (_, Vec3)| (hit.1 - *point).dot(self.eye.axes()[2]);
            self.eye.sees(*point) && hit.is_none_or(|hit| before(hit) < slack)
        };
        near.into_iter().take(EDGES_TRIED).map(|foot| foot.1).find(is_seen)
    }

    /// How far the mesh may be from the solid.
    fn reach(&self) -> f64 {
        3.0 * self.scene.chord + tolerance::SEWING
    }

    /// The solid's edge at the mouse, or else its face. The cap of a section is neither.
    pub fn item(&self, solid: &Brep, pointer: Pos2) -> Option<(SolidItem, Vec3)> {
        let edge = self.edge(pointer).and_then(|it| SolidItem::edge_at(solid, it, self.reach()));
        edge.or_else(|| {
            let (_, point) = self.face(pointer).filter(|hit| !hit.0.cap)?;
            SolidItem::face_at(solid, point, self.reach())
        })
    }
}
