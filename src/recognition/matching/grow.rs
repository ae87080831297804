//! From matched faces to a candidate: the largest instance that has them and trespasses nowhere.
//!
//! The real faces decide part of an instance. Each plane that they leave open is a *side*, which
//! starts where the real faces end and moves outwards from one station to the next.

use crate::cells::Nature;
use crate::feature::{Feature, Fit, Goal, Locus, LocusKind, Pose, Want};
use crate::geometry::FaceId;
use crate::geometry::{Bounds, Vec3, tolerance};
use crate::recognition::matching::candidate::{
    Candidate, Recipe, Rejection, cloud, extent, volume,
};
use crate::recognition::matching::open_faces::Mouths;
use crate::recognition::matching::orient::Bearing;
use crate::recognition::matching::pattern::{Duty, Pattern};
use crate::recognition::matching::surroundings::Site;

struct Side {
    face: usize,
    normal: Vec3,
    /// Where the first and the last of the real faces that reach it end.
    ends: [f64; 2],
}

/// An instance with its sides at some offsets, and the samples on it.
struct Stage {
    offsets: Vec<f64>,
    feature: Feature,
    samples: Vec<usize>,
}

pub struct Draft<'a> {
    site: Site<'a>,
    recipe: &'a Recipe,
    start: Pose,
    /// What the real faces ask.
    goals: Vec<Goal>,
    turns: bool,
    sides: Vec<Side>,
}

impl<'a> Draft<'a> {
    pub fn new(
        site: Site<'a>,
        recipe: &'a Recipe,
        loci: &[(usize, Locus)],
        bearing: Bearing,
    ) -> Self {
        let (pattern, start) = (&*recipe.pattern, bearing.pose);
        let mut goals = pattern.steady(&start);
        // Parallel axes leave a turn about them, which only their places can settle.
        let turns = loci.len() > 1
            && bearing
                .aims
                .iter()
                .all(|aim| aim.1.cross(bearing.aims[0].1).length() < tolerance::CREASE)
            && loci.iter().filter(|(_, locus)| !locus.is_plane()).count() > 1;
        goals.extend(
            bearing.aims.iter().filter(|_| turns).map(|&(face, way)| (face, Want::Along(way))),
        );
        goals.extend(loci.iter().map(|&(face, locus)| (face, Want::On(locus))));
        let unmatched = || pattern.present().filter(|&face| recipe.assignment[face].is_none());
        let curved = unmatched().filter(|&face| {
            pattern.faces[face].duty == Duty::Open && pattern.faces[face].kind != LocusKind::Plane
        });
        goals.extend(curved.filter_map(|face| {
            Some((face, Want::On(site.curved_seat(recipe, &pattern.locus(face, &start), loci)?)))
        }));
        let side = |face: usize| {
            let normal = pattern.locus(face, &start).direction;
            let reaches = |(own, _): &(usize, usize)| pattern.relation(face, *own).reaches;
            let any = recipe.matched().any(|pair| reaches(&pair));
            let ends = recipe
                .matched()
                .filter(|pair| !any || reaches(pair))
                .map(|(_, other)| site.target.extent(FaceId(other), normal)[1]);
            let ends = ends.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], end| {
                [low.min(end), high.max(end)]
            });
            let mitre = |(_, other): (usize, usize)| site.inner_end(other, normal);
            let is_end = pattern.faces[face].duty == Duty::End && recipe.partial;
            let first = recipe.matched().filter(|_| is_end).map(mitre).fold(ends[0], f64::min);
            Side { face, normal, ends: [first, ends[1]] }
        };
        let mut sides: Vec<Side> = unmatched()
            .filter(|&face| pattern.faces[face].kind == LocusKind::Plane)
            .map(side)
            .collect();
        sides.sort_by_key(|side| pattern.faces[side.face].duty != Duty::Open);
        Self { site, recipe, start, goals, turns, sides }
    }

    fn duty(&self, side: usize) -> Duty {
        self.recipe.pattern.faces[self.sides[side].face].duty
    }

    fn system<'b>(&'b self, goals: &'b [Goal]) -> Fit<'b, Pattern> {
        Fit { turns: self.turns, ..self.recipe.pattern.sliding(goals) }
    }

    fn goals_at(&self, offsets: &[f64]) -> Vec<Goal> {
        let pins = self
            .sides
            .iter()
            .zip(offsets)
            .map(|(side, &offset)| (side.face, Want::At(side.normal, offset)));
        self.goals.iter().copied().chain(pins).collect()
    }

    fn pose(&self, offsets: &[f64], from: &Pose) -> Result<Pose, Rejection> {
        let pose = self.system(&self.goals_at(offsets)).solve(from, self.site.target.tolerance);
        pose.filter(|pose| self.recipe.pattern.is_proper(&pose.values)).ok_or(Rejection::Shapeless)
    }

    fn stage(&self, offsets: Vec<f64>, pose: Pose) -> Result<Stage, Rejection> {
        let (target, pattern) = (self.site.target, &self.recipe.pattern);
        let feature = pattern.build(pose).ok_or(Rejection::Shapeless)?;
        self.site.look_at(feature.bounds().grown(target.nudge));
        let later = self.site.undoing(&feature, self.recipe.late);
        let samples = target.samples_on_feature(&feature, self.recipe.is_clean(), &later)?;
        if !self.recipe.partial && self.recipe.is_clean() {
            let closed = |&face: &usize| {
                samples.iter().any(|&sample| target.lies_on(sample, &feature, face))
            };
            pattern
                .with_duty(Duty::Open)
                .find(closed)
                .map_or(Ok(()), |face| Err(Rejection::Closed(face)))?;
        }
        let held = samples
            .get(samples.len() / 2)
            .map(|&sample| target.samples[sample].inside_for(pattern.nature, target.nudge));
        if let Some(from) = self.recipe.point.or(held).filter(|_| self.recipe.is_clean()) {
            target.sound(&feature, from, &later)?;
        }
        let proved = (self.site.exact && self.recipe.is_clean())
            .then(|| target.trespass(&feature.form.shape, feature.nature, &later));
        proved.flatten().map_or(Ok(Stage { offsets, feature, samples }), |point| {
            Err(Rejection::Trespass(point))
        })
    }

    /// The next stage, unless it is invalid or leaves limits that the last was within.
    fn advance(&self, from: &Stage, offsets: Vec<f64>) -> Option<Stage> {
        let (pattern, old) = (&self.recipe.pattern, &from.feature.pose);
        let pose = self.pose(&offsets, old).ok()?;
        let still =
            pose.values.iter().zip(&old.values).all(|(a, b)| (a - b).abs() < tolerance::LENGTH);
        let keeps = pattern.accepts(&pose.values) || !pattern.admits(old) || pattern.admits(&pose);
        (!still && keeps).then(|| self.stage(offsets, pose).ok())?
    }

    /// How far the model's material, or else the product's, extends along a side's normal.
    fn reach(&self, side: usize, near: Bounds) -> f64 {
        let Site { model, target, .. } = self.site;
        let normal = self.sides[side].normal;
        if self.recipe.pattern.nature == Nature::Additive {
            return target
                .material
                .rough_bounds()
                .corners()
                .iter()
                .map(|corner| corner.dot(normal))
                .fold(f64::MIN, f64::max);
        }
        let additive = model
            .near(self.site.look_at(near))
            .filter(|feature| feature.nature == Nature::Additive);
        additive.map(|feature| extent(&feature.form, normal)[1]).fold(f64::MIN, f64::max)
    }

    /// The offsets beyond `from`, rising, at which a side may stop.
    fn stations(&self, side: usize, from: f64, near: Bounds) -> Vec<f64> {
        let (target, Side { normal, ends, .. }) = (self.site.target, &self.sides[side]);
        let reach = self.reach(side, near);
        let mut stations = vec![ends[1]];
        if let Some(point) = self.recipe.point {
            stations.extend(
                target
                    .nearest(point)
                    .into_iter()
                    .flat_map(|face| target.extent(FaceId(face), *normal)),
            );
        } else if reach > from + target.nudge {
            let swept = Bounds {
                min: near.min + *normal * (reach - from),
                max: near.max + *normal * (reach - from),
            };
            let surface = |face: usize| target.brep.surface_class(face);
            let is_piece =
                |&face: &usize| self.recipe.matched().any(|pair| surface(pair.1) == surface(face));
            let pieces = target.faces_near(near.union(swept)).filter(is_piece);
            stations.extend(pieces.map(|face| target.extent(FaceId(face), *normal)[1]));
        }
        if self.duty(side) != Duty::Real && self.recipe.pattern.nature == Nature::Subtractive {
            stations.retain(|&station| station < reach - target.nudge);
            stations.push(reach);
        }
        stations.retain(|&station| station > from + target.nudge);
        stations.sort_by(f64::total_cmp);
        stations.dedup_by(|a, b| *a - *b <= target.nudge);
        stations
    }

    /// Where a side of an additive feature meets the model. A fillet may lie between.
    fn footing(&self, side: &Side) -> f64 {
        let Site { model, target, .. } = self.site;
        let near = self
            .recipe
            .matched()
            .fold(Bounds::EMPTY, |all, pair| all.union(target.brep.face_bounds(pair.1)));
        let way = side.normal * near.diagonal();
        let below = near.union(Bounds { min: near.min + way, max: near.max + way });
        let is_filled = |offset: f64| {
            let corners = self.recipe.matched().flat_map(|pair| target.corners(pair.1));
            let level = offset - target.nudge;
            offset <= side.ends[1] + target.nudge
                || corners
                    .map(|&c| c + side.normal * (level - c.dot(side.normal)))
                    .all(|point| target.material.contains(point) != Some(false))
        };
        let faces = model
            .near(self.site.look_at(below.surroundings()))
            .filter(|other| other.nature == Nature::Additive)
            .flat_map(|other| &other.form.faces);
        let facing = faces.filter(|face| {
            face.locus.is_plane()
                && face.locus.direction.distance(-side.normal) <= self.site.slack()
        });
        let offsets = facing
            .map(|face| face.locus.point.dot(side.normal))
            .filter(|&offset| offset >= side.ends[0] - target.nudge);
        offsets.min_by(f64::total_cmp).filter(|&offset| is_filled(offset)).unwrap_or(side.ends[1])
    }

    /// The smallest instance that is worth growing.
    fn first(&self) -> Result<Stage, Rejection> {
        let (pattern, nudge) = (&self.recipe.pattern, self.site.target.nudge);
        let at = |offsets: Vec<f64>| {
            let pose = self.pose(&offsets, &self.start)?;
            self.check_decided(&offsets, &pose)?;
            self.stage(offsets, pose)
        };
        if let Some(point) = self.recipe.point {
            let near = Bounds::of([point]).grown(nudge);
            let nearest = |(i, side): (usize, &Side)| {
                self.stations(i, point.dot(side.normal) - nudge, near).first().copied()
            };
            return at(self
                .sides
                .iter()
                .enumerate()
                .map(nearest)
                .collect::<Option<_>>()
                .ok_or(Rejection::Shapeless)?);
        }
        if !self.recipe.is_clean() {
            let stop = |(i, side): (usize, &Side)| {
                if self.duty(i) == Duty::Open { self.footing(side) } else { side.ends[0] }
            };
            return at(self.sides.iter().enumerate().map(stop).collect());
        }
        let ends = |end: usize| self.sides.iter().map(|side| side.ends[end]).collect();
        let uneven = self.sides.iter().any(|side| side.ends[1] - side.ends[0] > nudge);
        at(ends(1)).or_else(|miss| match miss {
            // A slanted wall that ends on a side leaves another face no room until that side moves out.
            Rejection::Shapeless
                if !pattern.steering.is_empty() && pattern.nature == Nature::Subtractive =>
            {
                let near = self.recipe.matched().fold(Bounds::EMPTY, |all, pair| {
                    all.union(self.site.target.brep.face_bounds(pair.1))
                });
                let out = |side: usize| {
                    let mut offsets: Vec<f64> = ends(1);
                    offsets[side] = Some(self.reach(side, near.grown(nudge)))
                        .filter(|&reach| reach > offsets[side] + nudge)?;
                    at(offsets).ok()
                };
                (0..self.sides.len())
                    .filter(|&side| self.duty(side) == Duty::Open)
                    .find_map(out)
                    .ok_or(miss)
            }
            _ if uneven && self.recipe.partial => at(ends(0)).or(Err(miss)),
            _ => Err(miss),
        })
    }

    /// Checks that the faces that nothing was matched to follow from the others, and that the
    /// matched ones are not beyond them.
    fn check_decided(&self, offsets: &[f64], pose: &Pose) -> Result<(), Rejection> {
        let (pattern, target) = (&self.recipe.pattern, self.site.target);
        for face in pattern.present().filter(|&face| self.recipe.assignment[face].is_none()) {
            let locus = pattern.locus(face, pose);
            if !locus.is_plane() {
                let goals = [self.goals_at(offsets), vec![(face, Want::On(locus))]].concat();
                if self.system(&goals).leaves_last_free(pose) {
                    return Err(Rejection::Undecided(face));
                }
            }
            let is_behind =
                |corner: &Vec3| (*corner - locus.point).dot(locus.direction) < -target.nudge;
            let beyond = |&(own, other): &(usize, usize)| {
                pattern.relation(face, own).behind && !target.corners(other).iter().any(is_behind)
            };
            self.recipe
                .matched()
                .find(beyond)
                .map_or(Ok(()), |(own, _)| Err(Rejection::Apart(own)))?;
        }
        Ok(())
    }

    /// Moves the sides out as far as they go: all at once if they can, and otherwise each in turn.
    fn widen(&self, mut stage: Stage) -> Stage {
        let stations = |stage: &Stage, side: usize| {
            self.stations(side, stage.offsets[side], stage.feature.bounds())
        };
        let all: Vec<Vec<f64>> = (0..self.sides.len()).map(|side| stations(&stage, side)).collect();
        if all.iter().filter(|stations| !stations.is_empty()).count() > 1 {
            let farthest = all
                .iter()
                .zip(&stage.offsets)
                .map(|(stations, now)| *stations.last().unwrap_or(now));
            if let Some(widest) = self.advance(&stage, farthest.collect()) {
                return widest;
            }
        }
        for (side, stations) in all.iter().enumerate() {
            let (mut low, mut high) = (0, stations.len());
            while low < high {
                let next = if high == stations.len() { high - 1 } else { low.midpoint(high) };
                let mut offsets = stage.offsets.clone();
                offsets[side] = stations[next];
                match self.advance(&stage, offsets) {
                    Some(wider) => (stage, low) = (wider, next + 1),
                    None => high = next,
                }
            }
        }
        stage
    }

    /// What an additive feature gains the model.
    fn gain(&self, feature: &Feature) -> Result<f64, Rejection> {
        let (points, each) = cloud(&feature.form, &feature.pose.frame, 96);
        let new = points
            .into_iter()
            .filter(|&point| self.site.model.layers().contains(point) != Some(true));
        let gain = new
            .map(|point| self.site.target.worth(point, &feature.pose.frame, &feature.form))
            .sum::<f64>()
            * each;
        if gain > 0.0 || self.recipe.is_clean() { Ok(gain) } else { Err(Rejection::Hollow) }
    }

    pub fn finish(&self) -> Result<Candidate, Rejection> {
        let (target, recipe, pattern) = (self.site.target, self.recipe, &self.recipe.pattern);
        let first = self.first()?;
        let tight = first.feature.clone();
        let Stage { feature, samples, .. } =
            if self.recipe.is_clean() { self.widen(first) } else { first };
        if let Some((own, _)) =
            recipe.matched().find(|&(own, _)| !target.shows(&feature, &samples, own))
        {
            return Err(Rejection::Apart(own));
        }
        let faces = target.faces_of(&samples);
        let Mouths { mouths, mut loose, jutting } =
            self.site.mouths(recipe, [&tight, &feature], &samples, &faces)?;
        if !pattern.admits(&feature.pose) {
            return Err(Rejection::Limits(feature.pose));
        }
        loose += self.site.run_ons(recipe, &feature, &faces);
        let absent = |&face: &usize| !target.shows(&feature, &samples, face);
        let missing = recipe.unmatched().filter(absent).count();
        let volume = if pattern.nature == Nature::Additive && !recipe.late {
            self.gain(&feature)?
        } else {
            volume(&feature)
        };
        Ok(Candidate {
            feature,
            samples,
            faces,
            missing,
            volume,
            loose,
            jutting,
            mouths,
            recipe: Some(recipe.clone()),
        })
    }
}
