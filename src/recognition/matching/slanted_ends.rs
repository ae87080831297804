//! Ends that a class lets slant: each lies on a plane at which the feature's real faces stop.

use crate::feature::{Fit, Goal, Pose, Want};
use crate::geometry::FaceId;
use crate::geometry::Vec3;
use crate::recognition::matching::candidate::Recipe;
use crate::recognition::matching::orient::Bearing;
use crate::recognition::matching::pattern::{Duty, Pattern};
use crate::recognition::matching::surroundings::Site;

/// The most planes that are tried for one end.
const MOST: usize = 3;

/// A plane that crosses an edge at a smaller sine than this runs along it.
const GLANCING: f64 = 0.02;

impl Pattern {
    /// Whether a face is an end that parameters can slant.
    pub fn is_mitre(&self, face: usize) -> bool {
        self.faces[face].duty == Duty::End && self.faces[face].swivels
    }

    /// The direction of the edge between the open faces, towards an end.
    fn towards(&self, end: usize, pose: &Pose) -> Option<Vec3> {
        let mut open = self.with_duty(Duty::Open).map(|face| self.locus(face, pose).direction);
        let edge = open.next()?.cross(open.next()?).try_normalize()?;
        Some(edge * edge.dot(self.locus(end, pose).direction).signum())
    }
}

impl Site<'_> {
    /// The normals of the planes next to the matched faces that end them in a direction. With none,
    /// the end is square.
    fn end_planes(&self, recipe: &Recipe, way: Vec3) -> Vec<Vec3> {
        let (target, mut normals) = (self.target, Vec::<Vec3>::new());
        for (_, face) in recipe.matched() {
            for &other in target.neighbours(face) {
                let plane = target.locus(FaceId(other), recipe.pattern.nature);
                let crossing = plane.direction.dot(way);
                let normal = plane.direction * crossing.signum();
                if plane.is_plane()
                    && crossing.abs() > GLANCING
                    && target.extent(FaceId(face), normal)[1]
                        <= plane.point.dot(normal) + target.nudge
                    && normals.iter().all(|known| known.distance(normal) > self.slack())
                {
                    normals.push(normal);
                }
            }
        }
        // The squarest first, so that the order of faces decides nothing.
        normals.sort_by(|a, b| b.dot(way).total_cmp(&a.dot(way)));
        normals.truncate(MOST);
        if normals.is_empty() { vec![way] } else { normals }
    }

    /// A bearing with each choice of planes for its slanting ends.
    pub fn mitred(&self, recipe: &Recipe, bearing: Bearing) -> Vec<Bearing> {
        let pattern = &*recipe.pattern;
        let mut choices: Vec<Vec<Goal>> = vec![Vec::new()];
        for end in pattern.present().filter(|&face| pattern.is_mitre(face)) {
            let Some(way) = pattern.towards(end, &bearing.pose) else { return Vec::new() };
            let planes = self.end_planes(recipe, way);
            let extended = choices.iter().flat_map(|goals| {
                planes.iter().map(|&normal| [&goals[..], &[(end, Want::Along(normal))]].concat())
            });
            choices = extended.collect();
        }
        if choices[0].is_empty() {
            return vec![bearing];
        }
        let slanted = |goals: Vec<Goal>| {
            let params = &pattern.steering;
            let system = Fit { shape: pattern, goals: &goals, params, slides: false, turns: false };
            Some(Bearing { pose: system.solve(&bearing.pose, self.slack())?, ..bearing.clone() })
        };
        choices.into_iter().filter_map(slanted).collect()
    }
}
