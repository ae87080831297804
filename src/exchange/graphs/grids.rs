//! The graph of a solid's faces, and regular samples of them and of their edges.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::sync::Arc;

use crate::brep::Brep;
use crate::geometry::{Coedge, Shell, Vec2, Vec3, tolerance};

pub struct FaceGraph {
    pub brep: Brep,
    /// By source face and target face, the edge as the source uses it.
    pub arcs: BTreeMap<[usize; 2], Coedge>,
}

/// A point of a face's surface.
pub struct GridPoint {
    pub point: Vec3,
    pub normal: Vec3,
    /// Whether it is in the face, and clear of its boundary.
    pub is_inside: bool,
    pub is_on_boundary: bool,
}

impl FaceGraph {
    pub fn new(shell: Arc<Shell>) -> Self {
        let brep = Brep::new(shell);
        let lengths = Vec::from_iter(brep.shell().edges.iter().map(|edge| edge.length()));
        let mut arcs = BTreeMap::<_, Coedge>::new();
        for (source, face) in brep.faces().iter().enumerate() {
            for coedge in face.coedges() {
                let Some(target) = brep.across(source, coedge).filter(|&other| other != source)
                else {
                    continue;
                };
                // Ties go by the edge's number, so that both directions take the same edge.
                let known = arcs.entry([source, target]).or_insert(coedge);
                if (lengths[coedge.edge], coedge.edge) > (lengths[known.edge], known.edge) {
                    *known = coedge;
                }
            }
        }
        Self { brep, arcs }
    }

    /// `count` × `count` points that span a face's parameters, with v running fastest. u runs backwards
    /// on a reversed face, so that u × v always points out of the solid.
    pub fn face_grid(&self, index: usize, count: usize) -> Vec<GridPoint> {
        let face = &self.brep.faces()[index];
        let locator = self.brep.locator();
        let [mut low, mut high] = locator.uv_bounds(index);
        // A whole turn has no seam here, and in other kernels has it where the angle is zero.
        for axis in (0..2).filter(|_| face.surface.frame().is_some()) {
            let is_angle = face.surface.periods()[axis].is_some();
            if is_angle && high[axis] - low[axis] >= TAU - tolerance::ANGLE {
                (low[axis], high[axis]) = (0.0, TAU);
            }
        }
        let reach = self.brep.tolerance();
        let last = count - 1;
        let mut grid = Vec::with_capacity(count * count);
        for row in 0..count {
            for column in 0..count {
                let steps =
                    Vec2::new(if face.reversed { last - row } else { row } as f64, column as f64);
                let uv = low + (high - low) * steps / last as f64;
                let point = face.surface.point(uv);
                let at_edge =
                    face.coedges().any(|coedge| locator.near_edge(coedge.edge, point, reach));
                let is_on_face = at_edge || locator.on_face(index, point, reach);
                let at_border = row % last == 0 || column % last == 0;
                grid.push(GridPoint {
                    point,
                    normal: face.normal(point),
                    is_inside: is_on_face && !at_edge && !at_border,
                    is_on_boundary: is_on_face && (at_edge || at_border),
                });
            }
        }
        grid
    }

    /// `count` points and unit tangents, at equal steps of an edge's parameter in the direction of its use.
    pub fn edge_grid(&self, coedge: Coedge, count: usize) -> Vec<[Vec3; 2]> {
        let edge = &self.brep.shell().edges[coedge.edge];
        let [from, to] = coedge.range(&self.brep.shell().edges);
        let sample = |step: usize| {
            let [point, tangent] =
                edge.curve.derivatives(from + (to - from) * step as f64 / (count - 1) as f64);
            [point, tangent.normalize_or_zero() * if coedge.forward { 1.0 } else { -1.0 }]
        };
        (0..count).map(sample).collect()
    }
}
