//! Finds which way edges, loops and faces bend.

use super::bending::{Bend, Convexity, Joint};
use super::limits::{ALONG_EDGE, WIDTH_EDGES};
use super::solid::Brep;
use crate::geometry::{Coedge, Surface, SurfaceKind, tolerance};

impl Brep {
    pub fn convexity(&self, edge: usize) -> Convexity {
        self.joint(edge).convexity
    }

    /// How the faces of [`Brep::sides`] meet; smooth where the shell is open.
    pub fn joint(&self, edge: usize) -> Joint {
        *self.joints[edge].get_or_init(|| self.measure_joint(edge))
    }

    fn measure_joint(&self, edge: usize) -> Joint {
        let Some(sides @ [left, right]) = self.sides(edge) else {
            return Joint { convexity: Convexity::Smooth, sense: Convexity::Smooth, turn: 0.0 };
        };
        let kinds = sides.map(|face| self.faces()[face].surface.kind());

        // The sharpest of a few places decides.
        let shares = if kinds == [SurfaceKind::Plane; 2] { &ALONG_EDGE[..1] } else { &ALONG_EDGE };
        let coedge = Coedge { edge, forward: true };
        let turns = shares.iter().map(|&share| self.turn(left, coedge, right, share));
        let turn = turns.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
        let freeform = kinds.contains(&SurfaceKind::Freeform);
        let crease = if freeform { tolerance::FREEFORM_CREASE } else { tolerance::CREASE };
        let convexity = Convexity::of(turn, crease);

        let sense = match convexity {
            Convexity::Smooth => {
                let [a, b] = sides.map(|face| self.curving_from(edge, face));
                a.with(b).unwrap_or(Convexity::Smooth)
            }
            sharp => sharp,
        };
        Joint { convexity, sense, turn }
    }

    /// The sense that all edges of a loop share, or none if some are convex and others concave.
    pub fn loop_convexity(&self, face: usize, index: usize) -> Option<Convexity> {
        let mut senses = self.faces()[face].loops[index].iter().map(|c| self.joint(c.edge).sense);
        senses.try_fold(Convexity::Smooth, Convexity::with)
    }

    pub fn bend(&self, index: usize) -> Bend {
        let face = &self.faces()[index];
        match &face.surface {
            Surface::Plane { .. } => Bend::Flat,
            Surface::Freeform(_) => *self.bends[index].get_or_init(|| self.freeform_bend(index)),
            // The natural normal of a round surface points away from its axis or centre.
            _ if face.reversed => Bend::Hollow,
            _ => Bend::Bulging,
        }
    }

    /// A freeform face goes by its mean curvature, unless that hardly turns the normal across it.
    fn freeform_bend(&self, face: usize) -> Bend {
        let samples = self.samples(face);
        let mut curvature = 0.0;
        for &point in samples {
            let (u, v) = self.faces()[face].normal(point).any_orthonormal_pair();
            curvature += self.curvature(face, point, u);
            curvature += self.curvature(face, point, v);
        }
        let crease = tolerance::CREASE * samples.len() as f64;
        match Convexity::of(curvature * self.width(face), crease) {
            Convexity::Convex => Bend::Bulging,
            Convexity::Concave => Bend::Hollow,
            Convexity::Smooth => Bend::Flat,
        }
    }

    /// About how wide a face is. Unlike its box, this does not change as the solid turns.
    fn width(&self, face: usize) -> f64 {
        let edges = self.faces()[face]
            .coedges()
            .take(WIDTH_EDGES)
            .map(|coedge| &self.shell.edges[coedge.edge]);
        let mut points = edges.flat_map(|edge| [0.0, 0.5].map(|share| edge.point(share)));
        let Some(first) = points.next() else { return self.face_bounds(face).diagonal() };
        points.map(|point| point.distance(first)).fold(0.0, f64::max)
    }

    /// Which way a face curves as it leaves an edge.
    fn curving_from(&self, edge: usize, face: usize) -> Convexity {
        if self.faces()[face].surface.kind() == SurfaceKind::Plane {
            return Convexity::Smooth;
        }
        let edge = &self.shell.edges[edge];
        let [point, tangent] = edge.curve.derivatives(edge.range[0].midpoint(edge.range[1]));
        let across = self.faces()[face].normal(point).cross(tangent).normalize_or_zero();
        let turn = self.curvature(face, point, across) * self.width(face);
        Convexity::of(turn, tolerance::FREEFORM_CREASE)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;
    use std::sync::Arc;

    use super::Convexity::*;
    use super::*;
    use crate::geometry::shell::fixtures::{self, ASKEW};

    fn between(brep: &Brep, a: usize, b: usize) -> Joint {
        brep.joint(brep.edges_between(a, b).next().unwrap())
    }

    #[test]
    fn a_step_has_one_concave_edge() {
        let outline = [[0., 0.], [4., 0.], [4., 1.], [2., 1.], [2., 3.], [0., 3.]];
        let brep = Brep::new(Arc::new(fixtures::prism(&outline, 2.0).moved(&ASKEW)));
        assert_eq!((0..18).filter(|&edge| brep.convexity(edge) == Convex).count(), 17);
        assert!((between(&brep, 4, 5).turn + FRAC_PI_2).abs() < 1e-12);
        assert_eq!([1, 4].map(|face| brep.loop_convexity(face, 0)), [Some(Convex), None]);
    }

    #[test]
    fn smooth_edges_take_the_sense_of_their_curved_face() {
        // A step whose outer corner is rounded and whose inner corner is filleted.
        let quarter = (FRAC_PI_2 / 4.0).tan();
        let outline = [
            ([0., 0.], 0.),
            ([5., 0.], quarter),
            ([6., 1.], 0.),
            ([6., 2.], 0.),
            ([3., 2.], -quarter),
            ([2., 3.], 0.),
            ([2., 5.], 0.),
            ([0., 5.], 0.),
        ];
        let brep = Brep::new(Arc::new(fixtures::extrusion(&outline, 2.0).moved(&ASKEW)));
        let senses = [(2, 3), (3, 4), (5, 6), (6, 7)].map(|(a, b)| between(&brep, a, b));
        assert!(senses.iter().all(|joint| joint.convexity == Smooth));
        assert_eq!(senses.map(|joint| joint.sense), [Convex, Convex, Concave, Concave]);
        assert_eq!(
            [2, 3, 6].map(|face| brep.bend(face)),
            [Bend::Flat, Bend::Bulging, Bend::Hollow]
        );
        assert_eq!(Brep::new(Arc::new(fixtures::cushion())).bend(0), Bend::Bulging);
    }
}
