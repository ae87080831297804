//! Triangles for pictures and for mesh files.
//!
//! Each edge is sampled once, and every face is triangulated between the samples of its edges, so
//! the mesh is as closed as the shell. A face is laid flat in its parameter plane ([`flat_face`]) and
//! given a constrained Delaunay triangulation ([`delaunay`]). Where the chords of two edges cross,
//! the edges are sampled more finely and their faces are done again.

mod delaunay;
mod error;
mod flat_face;
mod grid;
mod polyline;
mod seal;
mod spacing;
mod triangle;

use std::f64::consts::FRAC_PI_2;

use rustc_hash::FxHashMap;

use self::delaunay::{FaceMesh, triangulate};
use self::error::MOST_POINTS;
pub use self::error::MeshError;
use self::flat_face::FlatFace;
use self::grid::ParameterGrid;
use self::polyline::Polylines;
use self::spacing::MeshSpacing;
pub use self::triangle::Triangle;
use super::Shell;
use crate::geometry::{Vec3, tolerance};
use crate::interrupt;

/// How often edges are sampled more finely before their faces make do.
const ROUNDS: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Mesh {
    pub points: Vec<Vec3>,
    /// Those of one face stand together.
    pub triangles: Vec<Triangle>,
    /// For each edge of the shell, its points from start to end; none if no meshed face uses it.
    pub edges: Vec<Vec<u32>>,
}

impl Shell {
    /// Triangles within `chord` of the faces, along whose edges the surface turns by about `angle`
    /// (radians) at most.
    pub fn tessellate(&self, chord: f64, angle: f64) -> Result<Mesh, MeshError> {
        self.tessellate_faces(0..self.faces.len(), chord, angle)
    }

    /// The same for some of the faces.
    pub fn tessellate_faces(
        &self,
        faces: impl IntoIterator<Item = usize>,
        chord: f64,
        angle: f64,
    ) -> Result<Mesh, MeshError> {
        if !(chord > 0.0 && angle > 0.0) {
            return Err(MeshError::Tolerance { chord, angle });
        }
        let spacing =
            MeshSpacing { chord: chord.max(tolerance::LENGTH), angle: angle.min(FRAC_PI_2) };
        let faces: Vec<_> = faces.into_iter().collect();
        let mut lines = Polylines::new(self, &faces, spacing)?;
        let grids = faces.iter().map(|&face| ParameterGrid::new(self, face, spacing));
        let grids = grids.collect::<Result<Vec<_>, _>>()?;
        if grids.iter().map(ParameterGrid::size).sum::<usize>() > MOST_POINTS {
            return Err(MeshError::TooFine);
        }
        for grid in grids.iter().filter(|grid| !grid.is_flat()) {
            for _ in 0..ROUNDS {
                interrupt::check()?;
                if lines.split(FlatFace::new(grid, &lines).coarse_chords()).is_empty() {
                    break;
                }
            }
        }
        let mut patches: Vec<Option<FaceMesh>> = grids.iter().map(|_| None).collect();
        for round in 0..=ROUNDS {
            let mut crossed = Vec::new();
            for (grid, patch) in grids.iter().zip(&mut patches).filter(|(_, patch)| patch.is_none())
            {
                crossed
                    .append(&mut patch.insert(triangulate(FlatFace::new(grid, &lines))?).crossed);
            }
            let changed = if round < ROUNDS { lines.split(crossed) } else { Default::default() };
            if changed.is_empty() {
                break;
            }
            for (&face, patch) in faces.iter().zip(&mut patches) {
                patch.take_if(|_| self.faces[face].coedges().any(|c| changed.contains(&c.edge)));
            }
        }
        Ok(Mesh::assemble(lines, patches.into_iter().flatten()))
    }
}

impl Mesh {
    fn assemble(lines: Polylines, patches: impl Iterator<Item = FaceMesh>) -> Self {
        let edges = lines.samples.iter().map(|line| line.iter().map(|s| s.1).collect()).collect();
        let mut mesh = Self { points: lines.points, triangles: Vec::new(), edges };
        for mut patch in patches {
            let mut placed = vec![None; patch.inner.len()];
            for corner in patch.triangles.iter_mut().flat_map(|triangle| &mut triangle.corners) {
                if let Some(inner) = corner.checked_sub(flat_face::INNER) {
                    *corner = *placed[inner as usize].get_or_insert_with(|| {
                        mesh.points.push(patch.inner[inner as usize]);
                        mesh.points.len() as u32 - 1
                    });
                }
            }
            mesh.triangles.append(&mut patch.triangles);
        }
        mesh
    }

    pub fn corners(&self, triangle: &Triangle) -> [Vec3; 3] {
        triangle.corners.map(|corner| self.points[corner as usize])
    }

    /// Whether each side of a triangle is run as often in one direction as in the other.
    pub fn is_closed(&self) -> bool {
        let mut balance = FxHashMap::<_, i32>::default();
        for &Triangle { corners: [a, b, c], .. } in &self.triangles {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                *balance.entry((from.min(to), from.max(to))).or_default() +=
                    if from < to { 1 } else { -1 };
            }
        }
        balance.values().all(|&count| count == 0)
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixtures::{self, ASKEW};
    use super::*;

    /// Checks that a mesh is closed, near its faces, and unfolded.
    fn assert_sound(name: &str, shell: &Shell, chord: f64) {
        let mesh = shell.tessellate(chord, 0.6).unwrap();
        assert!(mesh.is_closed(), "{name}");
        let mut area = 0.0;
        let mut volume = 0.0;
        for triangle in &mesh.triangles {
            let [a, b, c] = mesh.corners(triangle);
            let face = &shell.faces[triangle.face];
            let middle = (a + b + c) / 3.0;
            let normal = (b - a).cross(c - a);
            assert!(
                face.surface.distance(middle).abs() <= chord * 1.01,
                "{name} strays at {middle}"
            );
            assert!(normal.dot(face.normal(middle)) > 0.0, "{name} folds at {middle}");
            assert!(triangle.normals.iter().all(|n| n.dot(face.normal(middle)) > 0.7), "{name}");
            area += normal.length() / 2.0;
            volume += a.dot(normal) / 6.0;
        }
        assert!((volume - shell.mass().volume).abs() <= area * chord, "{name}");
    }

    #[test]
    fn every_kind_of_face_is_meshed_within_the_chord() {
        for solid in fixtures::solids() {
            assert_sound(solid.name, &solid.shell, 0.1);
            assert_sound(solid.name, &solid.shell.moved(&ASKEW), 0.01);
        }
    }

    #[test]
    fn a_hole_closer_to_the_rim_than_the_chord_stays_inside_it() {
        let mut shell = fixtures::rod(10.0, 2.0);
        for (angle, radius) in [(0.3f64, 3.0), (2.0, 0.02), (4.0, 0.5)] {
            let reach = 10.0 - radius - 0.002;
            fixtures::drill(&mut shell, [reach * angle.cos(), reach * angle.sin()], radius, 2.0);
        }
        assert_sound("rod", &shell, 0.3);
    }

    #[test]
    fn a_tolerance_that_is_absurd_is_refused() {
        let ring = &fixtures::bend(3.0);
        assert!(matches!(ring.tessellate(f64::NAN, 0.5), Err(MeshError::Tolerance { .. })));
        assert!(matches!(ring.tessellate(1e-7, 0.5), Err(MeshError::TooFine)));
    }
}
