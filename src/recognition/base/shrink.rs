//! Moves the faces of a base in, on to faces of the part, for as long as that makes it worth more.
//!
//! A base is worth the material in it, less a penalty for the space in it that is outside the part.

use super::limits::{CONTACT_POINTS, LEAST_GAIN, MOST_SURFACES, WORTH_POINTS};
use super::part::MeasuredPart;
use crate::feature::{Feature, Locus};
use crate::geometry::{Vec3, parallel, tolerance};
use crate::recognition::matching::Pattern;
use crate::recognition::matching::solve::with_face_on;
use crate::recognition::target::points_in_shape;

/// An instance of a base class, and how good it is.
#[derive(Clone)]
pub struct RatedBase {
    pub feature: Feature,
    pub rating: f64,
}

/// The best base that comes of moving some faces of another, rated by its worth.
pub fn shrink(
    part: &MeasuredPart,
    pattern: &Pattern,
    base: Feature,
    movable: &[usize],
) -> RatedBase {
    let (points, point_volume) = points_in_shape(&base.form, &base.pose.frame, WORTH_POINTS);
    let with_worth = |point: Vec3| (point, part.target.worth(point, &base) * point_volume);
    let points = points.into_iter().map(with_worth).collect();
    let shrinker = Shrinker { part, pattern, points, point_volume };
    let start = shrinker.rated(base);

    // The best first move may cut off much that two lesser ones keep. So each face that could move
    // is once held back until the others have settled, and then none is.
    let can_move = |&face: &usize| shrinker.best_move(&start, &[face]).is_some();
    let held_back = movable.iter().copied().filter(can_move).map(Some).chain([None]);
    let results = held_back.map(|held| {
        let others: Vec<usize> =
            movable.iter().copied().filter(|&face| Some(face) != held).collect();
        shrinker.settled(shrinker.settled(start.clone(), &others), movable)
    });
    let best = results.reduce(|best, next| if shrinker.gains(&best, &next) { next } else { best });
    best.unwrap_or(start)
}

struct Shrinker<'a> {
    part: &'a MeasuredPart<'a>,
    pattern: &'a Pattern,
    /// Points spread through the base that it starts from, each with its worth.
    points: Vec<(Vec3, f64)>,
    /// The volume that each stands for.
    point_volume: f64,
}

impl Shrinker<'_> {
    fn rated(&self, feature: Feature) -> RatedBase {
        let form = &feature.form;
        let inside =
            self.points.iter().filter(|(point, _)| form.shape.contains(*point) == Some(true));
        let worth: f64 = inside.map(|(_, worth)| worth).sum();
        let lies_on_part = |&face: &usize| {
            let own = form.faces[face].locus;
            self.part.loci().any(|locus| own.meets_within(&locus, self.part.target.nudge))
        };
        let contacts = self.pattern.present().filter(lies_on_part).count();
        RatedBase { feature, rating: worth + contacts as f64 * self.point_volume * CONTACT_POINTS }
    }

    fn gains(&self, from: &RatedBase, to: &RatedBase) -> bool {
        to.rating > from.rating + self.point_volume * LEAST_GAIN
    }

    /// The best base that has one of some faces moved on to a surface of the part, if any gains.
    fn best_move(&self, from: &RatedBase, faces: &[usize]) -> Option<RatedBase> {
        let mut best = None;
        for &face in faces {
            let own = from.feature.form.faces[face].locus;
            let is_alike = |locus: &Locus| {
                own.can_meet(locus)
                    && parallel(own.direction, locus.direction, tolerance::CREASE)
                    && (!own.is_plane() || own.direction.dot(locus.direction) > 0.0)
            };
            for locus in self.part.loci().filter(is_alike).take(MOST_SURFACES) {
                let within = self.part.target.tolerance;
                let pose = with_face_on(self.pattern, &from.feature, face, locus, within);
                let Some(moved) = pose.and_then(|pose| self.pattern.build(pose)) else { continue };
                let moved = self.rated(moved);
                if self.gains(best.as_ref().unwrap_or(from), &moved) {
                    best = Some(moved);
                }
            }
        }
        best
    }

    /// Makes the best move of some faces again and again, until none gains.
    fn settled(&self, mut base: RatedBase, faces: &[usize]) -> RatedBase {
        while let Some(better) = self.best_move(&base, faces) {
            base = better;
        }
        base
    }
}
