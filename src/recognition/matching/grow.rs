//! Grows the largest instance that has some matched faces and trespasses nowhere.
//!
//! The real faces decide part of an instance. Each plane that they leave open is a *movable
//! plane*: it starts where the real faces end, and moves outwards from one *stop* to the next. A
//! slot that another slot crosses has each wall in two pieces. It is matched on the first pieces,
//! and its end moves on past the crossing to where the second pieces end.

use super::candidate::{FaceMatch, Rejection};
use super::orient::Orientation;
use super::patterns::{MatchRole, Pattern};
use super::slanted_ends::start_of_slant;
use super::solve;
use super::surroundings::Surroundings;
use super::symmetry::within_limits;
use crate::cells::Nature;
use crate::feature::{Feature, Fit, Goal, Locus, Pose, Want};
use crate::geometry::{Bounds, FaceId, Vec3, tolerance};
use crate::ordering::Orderable;
use crate::recognition::target::neighbourhood::faces_round;
use crate::recognition::target::{NO_EXTENT, SampleId, Target, extent, spanning};

pub struct Grown {
    /// The instance before it grew.
    pub smallest: Feature,
    pub feature: Feature,
    /// The product's sample points that lie on it.
    pub samples: Vec<SampleId>,
}

/// Grows an instance in one orientation. `loci` are those of the matched faces, and of the faces that
/// its curved open faces lie on.
pub fn grow(
    around: &Surroundings,
    matched: &FaceMatch,
    loci: &[(usize, Locus)],
    orientation: Orientation,
) -> Result<Grown, Rejection> {
    let grower = Grower::new(*around, matched, loci, orientation);
    let first = grower.smallest()?;
    let smallest = first.feature.clone();
    // One that may trespass has nothing to stop it, and so does not grow.
    let last = if matched.is_strict() { grower.widen(first) } else { first };
    Ok(Grown { smallest, feature: last.feature, samples: last.samples })
}

struct MovablePlane {
    face: usize,
    role: MatchRole,
    normal: Vec3,
    /// The offsets at which the first and the last of the real faces that reach it end.
    first_end: f64,
    last_end: f64,
}

impl MovablePlane {
    fn new(target: &Target, matched: &FaceMatch, face: usize, pose: &Pose) -> Self {
        let pattern = &matched.pattern;
        let role = pattern.faces[face].role;
        let normal = pattern.locus(face, pose).direction;
        // If no matched face reaches it in the class, they all count.
        let reaches =
            |own: usize| pattern.relation(face, own).reaches && !pattern.faces[own].is_shared;
        let any_reaches = matched.pairs().any(|(own, _)| reaches(own));
        let [mut first_end, last_end] = (matched.pairs())
            .filter(|&(own, _)| !any_reaches || reaches(own))
            .map(|(_, real)| [target.extent(real, normal)[1]; 2])
            .fold(NO_EXTENT, spanning);
        if role == MatchRole::End && matched.partial {
            for real in matched.faces() {
                first_end = first_end.min(start_of_slant(target, real, normal));
            }
        }
        Self { face, role, normal, first_end, last_end }
    }
}

/// A valid instance with its movable planes at some offsets, and the sample points on it.
struct GrowthStep {
    offsets: Vec<f64>,
    feature: Feature,
    samples: Vec<SampleId>,
}

struct Grower<'a> {
    around: Surroundings<'a>,
    matched: &'a FaceMatch,
    start: Pose,
    /// What the real faces ask.
    goals: Vec<Goal>,
    /// Whether solving may also turn the instance.
    turns: bool,
    /// The open ones first, since the solver meets offsets in this order while it can.
    planes: Vec<MovablePlane>,
}

/// The box that another sweeps out as it moves.
fn swept(bounds: Bounds, by: Vec3) -> Bounds {
    bounds.union(Bounds { min: bounds.min + by, max: bounds.max + by })
}

impl<'a> Grower<'a> {
    fn new(
        around: Surroundings<'a>,
        matched: &'a FaceMatch,
        loci: &[(usize, Locus)],
        orientation: Orientation,
    ) -> Self {
        let pattern = &*matched.pattern;
        let mut goals = orientation.goals(pattern);
        goals.extend(loci.iter().map(|&(face, locus)| (face, Want::On(locus))));
        let Orientation { pose: start, turns, .. } = orientation;
        let mut planes = Vec::new();
        for face in matched.unassigned().filter(|&face| pattern.is_plane(face)) {
            planes.push(MovablePlane::new(around.target, matched, face, &start));
        }
        planes.order_by_key(|plane| plane.role != MatchRole::Open);
        Self { around, matched, start, goals, turns, planes }
    }

    fn system<'b>(&'b self, goals: &'b [Goal]) -> Fit<'b, Pattern> {
        Fit { turns: self.turns, ..solve::for_position(&self.matched.pattern, goals) }
    }

    fn goals_at(&self, offsets: &[f64]) -> Vec<Goal> {
        let mut goals = self.goals.clone();
        for (plane, &offset) in self.planes.iter().zip(offsets) {
            goals.push((plane.face, Want::At(plane.normal, offset)));
        }
        goals
    }

    fn pose_at(&self, offsets: &[f64], from: &Pose) -> Option<Pose> {
        let goals = self.goals_at(offsets);
        let pose = solve::solution(&self.system(&goals), from, self.around.target.tolerance);
        pose.filter(|pose| self.matched.pattern.is_proper(&pose.values))
    }

    /// The box round the matched faces.
    fn matched_bounds(&self) -> Bounds {
        let boxes = self.matched.faces().map(|face| self.around.target.face_bounds(face));
        boxes.fold(Bounds::EMPTY, |all, one| all.union(one))
    }

    /// Builds the instance at a pose and tests it, the cheapest test first.
    fn tested(&self, offsets: Vec<f64>, pose: Pose) -> Result<GrowthStep, Rejection> {
        let Self { around, matched, .. } = self;
        let target = around.target;
        let feature = matched.pattern.build(pose).ok_or(Rejection::Shapeless)?;
        around.depend_on(feature.bounds().grown(target.nudge));
        let later = around.undoing(&feature, matched.late);
        let samples = target.samples_on_feature(&feature, matched.is_strict(), &later)?;
        if !matched.is_strict() {
            return Ok(GrowthStep { offsets, feature, samples });
        }
        let mut open = matched.pattern.with_role(MatchRole::Open);
        if !matched.partial
            && let Some(face) = open.find(|&face| target.any_lies_on(&samples, &feature, face))
        {
            return Err(Rejection::Closed(face));
        }
        let middle = samples.get(samples.len() / 2);
        let inside = middle.map(|&id| target.samples[id].inside_for(feature.nature, target.nudge));
        if let Some(from) = matched.point.or(inside) {
            target.cast_rays(&feature, from, &later)?;
        }
        if around.exact
            && let Some(point) = target.find_trespass(&feature.form.shape, feature.nature, &later)
        {
            return Err(Rejection::Trespass(point));
        }
        Ok(GrowthStep { offsets, feature, samples })
    }

    /// The next step, unless it changes nothing, is invalid, or leaves limits that the last kept.
    fn advance(&self, from: &GrowthStep, offsets: Vec<f64>) -> Option<GrowthStep> {
        let pattern = &self.matched.pattern;
        let old = &from.feature.pose;
        let new = self.pose_at(&offsets, old)?;
        let unchanged =
            new.values.iter().zip(&old.values).all(|(a, b)| (a - b).abs() < tolerance::LENGTH);
        let keeps_limits = pattern.accepts(&new.values)
            || !within_limits(pattern, old)
            || within_limits(pattern, &new);
        if unchanged || !keeps_limits {
            return None;
        }
        self.tested(offsets, new).ok()
    }

    /// How far a plane could usefully move: for a cut, to the end of the model's material near a
    /// box; for an additive feature, to the end of the product.
    fn farthest(&self, plane: &MovablePlane, near: Bounds) -> f64 {
        if self.matched.pattern.nature == Nature::Additive {
            let corners = self.around.target.material.rough_bounds().corners();
            return corners.iter().map(|corner| corner.dot(plane.normal)).fold(f64::MIN, f64::max);
        }
        self.around.depend_on(near);
        let mut additive = self.around.additive_near(near);
        // The bodies of a base are one piece of stock, so a cut may run out through any of them.
        if additive.iter().any(|one| one.class.base) && self.around.base_bodies().nth(1).is_some() {
            additive.extend(self.around.base_bodies());
        }
        additive.iter().map(|one| extent(&one.form, plane.normal)[1]).fold(f64::MIN, f64::max)
    }

    /// The offsets beyond `from`, rising, at which a plane of an instance in a box may stop.
    fn stops(&self, plane: &MovablePlane, from: f64, near: Bounds) -> Vec<f64> {
        let target = self.around.target;
        let farthest = self.farthest(plane, near);
        let mut stops = vec![plane.last_end];
        if let Some(point) = self.matched.point {
            // An instance round a point may stop at either end of any face nearby.
            for face in faces_round(target, point) {
                stops.extend(target.extent(face, plane.normal));
            }
        } else if farthest > from + target.nudge {
            // Any other stops where a further piece of a matched surface ends.
            let is_piece = |&face: &FaceId| {
                self.matched.faces().any(|real| target.surface_of(real) == target.surface_of(face))
            };
            let ahead = swept(near, plane.normal * (farthest - from));
            for piece in target.faces_near(ahead).filter(is_piece) {
                stops.push(target.extent(piece, plane.normal)[1]);
            }
        }
        // A cut may also run right out of the model, unless this is a real face that is missing.
        if plane.role != MatchRole::Real && self.matched.pattern.nature == Nature::Subtractive {
            stops.retain(|&stop| stop < farthest - target.nudge);
            stops.push(farthest);
        }
        stops.retain(|&stop| stop > from + target.nudge);
        stops.order_by(f64::total_cmp);
        stops.dedup_by(|a, b| *a - *b <= target.nudge);
        stops
    }

    /// The offset at which an open face of an additive feature meets the model. That may be beyond
    /// the end of its real faces, if a fillet lies between.
    fn offset_on_model(&self, plane: &MovablePlane) -> f64 {
        let target = self.around.target;
        let near = self.matched_bounds();
        let below = swept(near, plane.normal * near.diagonal()).surroundings();
        self.around.depend_on(below);
        let nearest = (self.around.additive_near(below).into_iter())
            .flat_map(|other| &other.form.faces)
            .map(|face| face.locus)
            .filter(|locus| {
                locus.is_plane() && locus.direction.distance(-plane.normal) <= self.around.slack()
            })
            .map(|locus| locus.point.dot(plane.normal))
            .filter(|&offset| offset >= plane.first_end - target.nudge)
            .min_by(f64::total_cmp);
        let has_material_down_to = |&offset: &f64| {
            let level = offset - target.nudge;
            offset <= plane.last_end + target.nudge
                || (self.matched.faces().flat_map(|face| target.hull(face)))
                    .map(|&point| point + plane.normal * (level - point.dot(plane.normal)))
                    .all(|point| target.material.contains(point) != Some(false))
        };
        nearest.filter(has_material_down_to).unwrap_or(plane.last_end)
    }

    /// Checks that the faces that nothing was matched to follow from the others, and that the
    /// matched ones are not beyond them.
    fn check_decided(&self, offsets: &[f64], pose: &Pose) -> Result<(), Rejection> {
        let pattern = &self.matched.pattern;
        for face in self.matched.unassigned() {
            let locus = pattern.locus(face, pose);
            if !locus.is_plane() {
                let mut goals = self.goals_at(offsets);
                goals.push((face, Want::On(locus)));
                if self.system(&goals).leaves_last_free(pose) {
                    return Err(Rejection::Undecided(face));
                }
            }
            for (own, real) in self.matched.pairs() {
                if pattern.relation(face, own).behind
                    && !self.around.target.reaches_behind(real, &locus)
                {
                    return Err(Rejection::Apart(own));
                }
            }
        }
        Ok(())
    }

    fn start_at(&self, offsets: Vec<f64>) -> Result<GrowthStep, Rejection> {
        let pose = self.pose_at(&offsets, &self.start).ok_or(Rejection::Shapeless)?;
        self.check_decided(&offsets, &pose)?;
        self.tested(offsets, pose)
    }

    fn offsets(&self, offset: impl Fn(&MovablePlane) -> f64) -> Vec<f64> {
        self.planes.iter().map(offset).collect()
    }

    /// The instance with each plane at its first stop beyond a point.
    fn start_round(&self, point: Vec3) -> Result<GrowthStep, Rejection> {
        let nudge = self.around.target.nudge;
        let near = Bounds::of([point]).grown(nudge);
        let mut offsets = Vec::new();
        for plane in &self.planes {
            let stops = self.stops(plane, point.dot(plane.normal) - nudge, near);
            offsets.push(*stops.first().ok_or(Rejection::Shapeless)?);
        }
        self.start_at(offsets)
    }

    /// The first valid instance with one open plane moved right out of the model.
    fn start_with_one_plane_out(&self) -> Option<GrowthStep> {
        let nudge = self.around.target.nudge;
        let near = self.matched_bounds().grown(nudge);
        let open = self.planes.iter().enumerate().filter(|(_, one)| one.role == MatchRole::Open);
        for (index, plane) in open {
            let mut offsets = self.offsets(|plane| plane.last_end);
            offsets[index] = self.farthest(plane, near);
            if offsets[index] > plane.last_end + nudge
                && let Ok(step) = self.start_at(offsets)
            {
                return Some(step);
            }
        }
        None
    }

    /// The instance with each plane at its first stop that has behind it all the faces that must be.
    /// The hole of a nut trap is matched on its piece above the nut, and ends with the piece below.
    fn start_beyond_faces(&self) -> Option<GrowthStep> {
        let Self { around: Surroundings { target, .. }, matched, .. } = self;
        let near = self.matched_bounds().grown(target.nudge);
        let mut offsets = self.offsets(|plane| plane.last_end);
        let mut has_moved = false;
        for (plane, offset) in self.planes.iter().zip(&mut offsets) {
            let behind = matched
                .pairs()
                .filter(|&(own, _)| matched.pattern.relation(plane.face, own).behind);
            let least = behind
                .map(|(_, real)| target.extent(real, plane.normal)[0])
                .fold(f64::MIN, f64::max);
            if least > *offset - target.nudge {
                *offset = *self.stops(plane, least, near).first()?;
                has_moved = true;
            }
        }
        has_moved.then(|| self.start_at(offsets).ok())?
    }

    /// The smallest instance that is worth growing.
    fn smallest(&self) -> Result<GrowthStep, Rejection> {
        let FaceMatch { pattern, point, partial, .. } = self.matched;
        if let Some(point) = *point {
            return self.start_round(point);
        }
        if !self.matched.is_strict() {
            return self.start_at(self.offsets(|plane| match plane.role {
                MatchRole::Open => self.offset_on_model(plane),
                _ => plane.first_end,
            }));
        }
        // The instance that takes all of every matched face, if there is one.
        let rejection = match self.start_at(self.offsets(|plane| plane.last_end)) {
            Ok(step) => return Ok(step),
            Err(rejection) => rejection,
        };
        if pattern.is_combined
            && let Some(step) = self.start_beyond_faces()
        {
            return Ok(step);
        }
        // A slanted wall that ends on a plane leaves another face no room until that plane moves out.
        let is_slanted_cut = !pattern.tilting.is_empty() && pattern.nature == Nature::Subtractive;
        if is_slanted_cut && matches!(rejection, Rejection::Shapeless) {
            return self.start_with_one_plane_out().ok_or(rejection);
        }
        // A partial one may stop where its shortest face does.
        let nudge = self.around.target.nudge;
        if *partial && self.planes.iter().any(|plane| plane.last_end - plane.first_end > nudge) {
            return self.start_at(self.offsets(|plane| plane.first_end)).or(Err(rejection));
        }
        Err(rejection)
    }

    /// Moves the planes out as far as they go: all at once if they can, and otherwise each in turn.
    fn widen(&self, mut step: GrowthStep) -> GrowthStep {
        let all_stops: Vec<Vec<f64>> = (self.planes.iter().zip(&step.offsets))
            .map(|(plane, &offset)| self.stops(plane, offset, step.feature.bounds()))
            .collect();
        if all_stops.iter().filter(|stops| !stops.is_empty()).count() > 1 {
            let last_stops = (all_stops.iter().zip(&step.offsets))
                .map(|(stops, offset)| *stops.last().unwrap_or(offset));
            if let Some(widest) = self.advance(&step, last_stops.collect()) {
                return widest;
            }
        }
        for (plane, stops) in all_stops.iter().enumerate() {
            // Bisection: the stops before `low` are valid, and those from `high` on are not. The
            // last is tried first, because most cuts run right out.
            let mut low = 0;
            let mut high = stops.len();
            while low < high {
                let next = if high == stops.len() { high - 1 } else { low.midpoint(high) };
                let mut offsets = step.offsets.clone();
                offsets[plane] = stops[next];
                match self.advance(&step, offsets) {
                    Some(wider) => {
                        step = wider;
                        low = next + 1;
                    }
                    None => high = next,
                }
            }
        }
        step
    }
}
