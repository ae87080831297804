//! Triangles in the picture, and what they hide.

use super::polygon::{HalfPlane, Polygon, is_speck, span, within};
use super::projection::Projection;
use crate::geometry::{Bounds, Bvh, Vec2, Vec3};
use crate::interrupt::{self, Interrupted};
use crate::picture::scene::{Facet, Scene, Set};

/// A triangle hides what is this many pixels behind it, and so not its own edges.
const CLEARANCE: f64 = 0.02;

/// Triangles overlap by this many pixels, so that no line shows through where two meet.
const OVERLAP: f64 = 1e-7;

/// A triangle that is narrower than this many pixels is seen edge on.
const EDGE_ON: f64 = 1e-5;

/// The sides from which the faces of a set are taken into account.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TriangleSides {
    Neither,
    Front,
    Both,
}

pub(super) struct ProjectedTriangle {
    pub patch: usize,
    pub corners: [Vec2; 3],
    /// On the side that faces the eye.
    pub normals: [Vec3; 3],
    pub bounds: Bounds,
    area: f64,
    sides: [HalfPlane; 3],
    nearness: HalfPlane,
}

impl ProjectedTriangle {
    fn new(patch: usize, facet: Facet, sides: TriangleSides) -> Option<Self> {
        let Facet { mut points, mut normals } = facet;
        let [a, b, c] = points.map(Vec3::truncate);
        let area = (b - a).perp_dot(c - a);
        // With y downwards, a triangle that faces the eye runs clockwise.
        if area < 0.0 {
            points.reverse();
            normals.reverse();
        } else if sides == TriangleSides::Both {
            normals = normals.map(|normal| -normal);
        } else {
            return None;
        }
        let corners = points.map(Vec3::truncate);
        let side = |i: usize| {
            let along = (corners[(i + 1) % 3] - corners[i]).normalize();
            HalfPlane::new(along.perp(), corners[i])
        };
        (area.abs() > EDGE_ON * a.distance(b).max(a.distance(c))).then(|| Self {
            patch,
            corners,
            normals,
            bounds: Bounds::of(points),
            area: area.abs(),
            sides: [0, 1, 2].map(side),
            nearness: HalfPlane::through(corners, points.map(|point| point.z)),
        })
    }
}

pub(super) struct Occluders {
    pub triangles: Vec<ProjectedTriangle>,
    index: Bvh,
}

impl Occluders {
    /// Projects some sets of a scene, with each face moved `inset` into its material.
    pub fn new(
        scene: &Scene,
        projection: &Projection,
        sides: &dyn Fn(Set) -> TriangleSides,
        inset: f64,
    ) -> Result<Self, Interrupted> {
        let mut triangles = Vec::new();
        for (number, patch) in scene.patches.iter().enumerate() {
            let sides = sides(patch.set);
            for &Facet { points, normals } in
                patch.facets.iter().filter(|_| sides != TriangleSides::Neither)
            {
                interrupt::check()?;
                let points = [0, 1, 2].map(|i| projection.point(points[i] - normals[i] * inset));
                triangles.extend(ProjectedTriangle::new(number, Facet { points, normals }, sides));
            }
        }
        // The large ones hide most, and leave few pieces for the small ones to cut.
        triangles.sort_by(|a, b| b.area.total_cmp(&a.area));
        let index = Bvh::new(triangles.iter().map(|triangle| triangle.bounds));
        Ok(Self { triangles, index })
    }

    /// The numbers of the triangles that may hide something in a box.
    fn before(&self, bounds: Bounds) -> impl Iterator<Item = usize> + use<'_> {
        let mut column = bounds.grown(OVERLAP);
        column.min.z += CLEARANCE;
        column.max.z = f64::INFINITY;
        self.index.near(&column)
    }

    /// The pieces of one of the triangles that the others leave visible in a window.
    pub fn visible(&self, triangle: &ProjectedTriangle, window: &[HalfPlane]) -> Vec<Polygon> {
        let mut pieces = Vec::from_iter(within(&triangle.corners, window));
        let mut others: Vec<_> = self.before(triangle.bounds).collect();
        others.sort_unstable();
        for other in others.into_iter().map(|other| &self.triangles[other]) {
            let in_front = HalfPlane(other.nearness.0 - triangle.nearness.0).raised(-CLEARANCE);
            let shadow = [other.sides[0], other.sides[1], other.sides[2], in_front];
            if within(&triangle.corners, &shadow).is_none() {
                continue;
            }
            for mut piece in std::mem::take(&mut pieces) {
                if within(&piece, &shadow).is_none() {
                    pieces.push(piece);
                    continue;
                }
                for half in &shadow {
                    let [inside, outside] = half.split(&piece);
                    pieces.extend(Some(outside).filter(|outside| !is_speck(outside)));
                    piece = inside;
                }
            }
            if pieces.is_empty() {
                break;
            }
        }
        pieces
    }

    /// The ranges of shares in which a segment is hidden: apart, and in order.
    pub fn hidden(&self, ends: [Vec3; 2]) -> Vec<[f64; 2]> {
        let behind = |number: usize| {
            let ProjectedTriangle { sides, nearness, .. } = &self.triangles[number];
            let inside = sides.iter().map(|side| ends.map(|end| side.at(end.truncate()) + OVERLAP));
            span(inside.chain([ends.map(|end| nearness.at(end.truncate()) - end.z - CLEARANCE)]))
        };
        let mut ranges: Vec<_> = self.before(Bounds::of(ends)).filter_map(behind).collect();
        ranges.sort_by(|a, b| a[0].total_cmp(&b[0]));
        ranges.dedup_by(|next, last| {
            let joins = next[0] <= last[1];
            if joins {
                last[1] = last[1].max(next[1]);
            }
            joins
        });
        ranges
    }
}
