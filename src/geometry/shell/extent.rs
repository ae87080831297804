//! How far faces reach.

use std::cell::LazyCell;

use smallvec::{SmallVec, smallvec};

use super::limits::SUMMIT_PRECISION;
use super::trim::Trim;
use super::{Edge, Face, Shell};
use crate::geometry::{Bounds, Surface, Vec2, Vec3};

const NOTHING: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

fn widened([low, high]: [f64; 2], [from, to]: [f64; 2]) -> [f64; 2] {
    [low.min(from), high.max(to)]
}

impl Shell {
    /// A box round a face that is cheap and never too small.
    pub fn face_bounds(&self, face: usize) -> Bounds {
        self.faces[face].bounds(&self.edges)
    }

    /// The exact range of `point · direction` over a face.
    pub fn extent(&self, face: usize, direction: Vec3) -> [f64; 2] {
        let face = &self.faces[face];
        let edges = face.coedges().map(|coedge| &self.edges[coedge.edge]);
        let summits = face.summits(&self.edges, &[direction]).into_iter();
        edges
            .map(|edge| edge.curve.extent(edge.range, direction))
            .chain(summits.map(|point| [point.dot(direction); 2]))
            .fold(NOTHING, widened)
    }

    /// The smallest box round all faces.
    pub fn bounds(&self) -> Bounds {
        let mut used = vec![false; self.edges.len()];
        self.faces.iter().flat_map(Face::coedges).for_each(|coedge| used[coedge.edge] = true);
        let mut bounds = Bounds::EMPTY;
        for (edge, _) in self.edges.iter().zip(used).filter(|(_, used)| *used) {
            if !bounds.encloses(&edge.curve.bounds(edge.range)) {
                let [x, y, z] = Vec3::AXES.map(|axis| edge.curve.extent(edge.range, axis));
                bounds = bounds.with(Vec3::new(x[0], y[0], z[0])).with(Vec3::new(x[1], y[1], z[1]));
            }
        }
        for face in &self.faces {
            if !face.hull().is_some_and(|hull| bounds.encloses(&hull)) {
                bounds =
                    face.summits(&self.edges, &Vec3::AXES).into_iter().fold(bounds, Bounds::with);
            }
        }
        bounds
    }
}

impl Face {
    /// A box round the face that is cheap and never too small.
    pub fn bounds(&self, edges: &[Edge]) -> Bounds {
        let inner = self.hull().unwrap_or_else(|| Bounds::of(self.summits(edges, &Vec3::AXES)));
        let edges = self.coedges().map(|coedge| &edges[coedge.edge]);
        edges
            .fold(inner, |all, edge| all.union(edge.curve.bounds(edge.range).grown(edge.tolerance)))
    }

    /// The box of a freeform surface's control points.
    fn hull(&self) -> Option<Bounds> {
        let Surface::Freeform(nurbs) = &self.surface else { return None };
        Some(Bounds::of(nurbs.points.iter().copied()))
    }

    /// Points inside the face that may lie further along or against a direction than its edges.
    fn summits(&self, edges: &[Edge], directions: &[Vec3]) -> SmallVec<[Vec3; 4]> {
        let trim = LazyCell::new(|| Trim::of(self, edges));
        let mut places: SmallVec<[Vec2; 12]> = match &self.surface {
            Surface::Plane { .. } | Surface::Cylinder { .. } => return SmallVec::new(),
            Surface::Cone { .. } => smallvec![Vec2::ZERO],
            Surface::Torus { .. } if trim.chart.periods[1].is_none() => {
                smallvec![trim.chart.low, trim.chart.high]
            }
            _ => SmallVec::new(),
        };
        for &direction in directions {
            match &self.surface {
                Surface::Sphere { frame, .. } | Surface::Torus { frame, .. } => {
                    for local in [direction, -direction].map(|d| frame.local_vector(d)) {
                        let u = local.y.atan2(local.x);
                        let across = local.truncate().length();
                        places.push(Vec2::new(u, local.z.atan2(across)));
                        places.push(Vec2::new((-local.y).atan2(-local.x), local.z.atan2(-across)));
                    }
                }
                Surface::Freeform(_) => places.extend(freeform_summits(&trim, edges, direction)),
                _ => {}
            }
        }
        let low = trim.chart.low.y;
        let high = trim.chart.high.y;
        places.retain(|uv| (low..=high).contains(&uv.y) || trim.chart.periods[1].is_some());
        places.retain(|uv| trim.contains(edges, *uv));
        places.into_iter().map(|uv| trim.chart.point(uv)).collect()
    }
}

/// Climbs from each peak of a grid, along and against `direction`.
fn freeform_summits(trim: &Trim, edges: &[Edge], direction: Vec3) -> Vec<Vec2> {
    let [low, high] = trim.bounds(edges);
    let counts = (2.0 * (high - low) / trim.chart.stride()).ceil().max(Vec2::splat(4.0));
    let cell = (high - low) / counts;
    let columns = counts.x as usize + 1;
    let rows = counts.y as usize + 1;
    let place = |i: usize| low + cell * Vec2::new((i / rows) as f64, (i % rows) as f64);
    let height = |uv: Vec2| trim.chart.point(uv).dot(direction);
    let heights: Vec<_> = (0..columns * rows).map(|i| height(place(i))).collect();
    let mut summits = Vec::new();
    for sign in [1.0, -1.0] {
        let beats = |i: usize, j: usize| (sign * heights[i], i) >= (sign * heights[j], j);
        let around = |at: usize, count: usize| at.saturating_sub(1)..(at + 2).min(count);
        let is_peak = |&i: &usize| {
            around(i / rows, columns)
                .all(|c| around(i % rows, rows).all(|r| beats(i, c * rows + r)))
        };
        for peak in (0..heights.len()).filter(is_peak) {
            let mut uv = place(peak);
            let mut best = sign * heights[peak];
            let mut step = cell / 2.0;
            for _ in 0..80 {
                let moves = [Vec2::X, Vec2::Y, -Vec2::X, -Vec2::Y].into_iter();
                let tries = moves.map(|way| (uv + way * step).max(low).min(high));
                match tries.map(|to| (to, sign * height(to))).find(|to| to.1 > best) {
                    Some(better) => (uv, best) = better,
                    None if step.x < cell.x * SUMMIT_PRECISION => break,
                    None => step /= 2.0,
                }
            }
            summits.push(uv);
        }
    }
    summits
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::super::fixtures;
    use super::*;
    use crate::geometry::Frame;

    fn assert_box(shell: &Shell, min: [f64; 3], max: [f64; 3]) {
        let bounds = shell.bounds();
        assert!(
            bounds.min.distance(min.into()) + bounds.max.distance(max.into()) < 1e-9,
            "{bounds:?}"
        );
    }

    #[test]
    fn bounds_reach_summits_only_where_the_face_has_them() {
        for axis in [Vec3::Z, Vec3::X, Vec3::ONE] {
            assert_box(&fixtures::dome(Frame::along(Vec3::ZERO, axis)), [-2., -2., 0.], [2.; 3]);
        }
        assert_box(&fixtures::spike(), [-3.0, -3.0, 0.0], [3.0, 3.0, 4.0]);
        assert_box(&fixtures::bend(PI), [-6.0, 0.0, -1.0], [6.0, 6.0, 1.0]);
        assert_box(&fixtures::cushion(), [0.0, 0.0, 0.0], [2.0, 2.0, 1.0]);
        let [low, high] = fixtures::bend(PI).extent(0, Vec3::new(0.0, 0.6, 0.8));
        assert!((low + 0.8).abs() < 1e-12 && (high - 4.0).abs() < 1e-12);
    }
}
