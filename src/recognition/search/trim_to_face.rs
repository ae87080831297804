//! Trims a feature to the face that it starts on.
//!
//! A candidate is as large as it can be, so a hole in a pocket's floor runs up through the pocket.
//! Each open face is moved back to the nearest *start plane* beyond the feature's real faces:
//!
//! ```text
//!   ___      :   :      ___   the hole's top, as it was grown
//!      |     :   :     |
//!      |_____:   :_____|      the pocket's floor, which is its start plane
//!            |___|
//! ```

use super::preferred_pose::in_preferred_pose;
use super::rules::{complaint, has_rules};
use super::state::Search;
use super::supports::Supports;
use crate::cells::{Nature, Shape, witness};
use crate::feature::{Feature, FeatureId, Locus, Model, Refusal};
use crate::geometry::{FaceId, tolerance};
use crate::ordering::Orderable;
use crate::recognition::matching::solve::with_face_on;
use crate::recognition::matching::symmetry::within_limits;
use crate::recognition::matching::{Candidate, MatchRole, Pattern};
use crate::recognition::target::{SampleId, bounds_along};

/// When a trim must be proved to leave the model's solid as it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TrimCheck {
    Always,
    /// Not where the feature starts on something unexplained: what it gives up is not its own.
    WhereExplained,
}

/// A plane that an open face may go back to.
struct StartPlane {
    /// Along the open face's normal.
    offset: f64,
    /// The feature whose face it is. With none, it is where the real faces end.
    owner: Option<FeatureId>,
    /// Whether what lies beyond it belongs to something that nothing explains.
    unexplained: bool,
}

/// Proves that a model's solid stays as it is if `old` is taken out, or replaced by a `smaller` one.
pub fn keeps_solid(model: &Model, old: &Feature, smaller: Option<&Feature>) -> bool {
    let within = old.bounds().surroundings();
    let owners = model.layers().near(Some(within));
    let mut shapes: Vec<&Shape> = owners.iter().map(|owner| &*owner.shape).collect();
    shapes.extend(smaller.map(|smaller| &*smaller.form.shape));
    // A cell changes if `old` is last in its owner list, and the owner before has the other nature.
    // The smaller shape is numbered last and is no owner, so the cells in it never change.
    let changes = &mut |list: &[u32]| {
        let mut latest_first = list.iter().rev().map(|&index| owners.get(index as usize));
        let last = latest_first.next().flatten();
        let before = latest_first.next().flatten();
        last.is_some_and(|last| last.id == old.id)
            && before.map_or(Nature::Subtractive, |before| before.nature) != old.nature
    };
    witness(&shapes, Some(within), changes).is_none()
}

/// Moves each open face of a candidate's feature in `model` back to its nearest start plane that
/// keeps the class's rules, and notes in `supports` whose face that is.
pub fn trim_to_faces(
    search: &Search,
    candidate: &Candidate,
    check: TrimCheck,
    model: &mut Model,
    supports: &mut Supports,
) -> Result<(), Refusal> {
    let id = candidate.feature.id;
    let Some(pattern) = candidate.pattern() else { return Ok(()) };
    let Some(mut feature) = model.get(id).map(|own| Feature::clone(own)) else { return Ok(()) };
    let trimmer = Trimmer { search, candidate, pattern, check };
    let mut trimmed = false;
    let ends = pattern.with_role(MatchRole::Open).chain(pattern.with_role(MatchRole::End));
    for face in ends.filter(|&face| pattern.is_plane(face)) {
        if let Some((plane, shorter)) = trimmer.best_trim(model, supports, &feature, face)? {
            if let Some(owner) = plane.owner {
                supports.add(id, owner);
            }
            model.put(shorter.clone());
            feature = shorter;
            trimmed = true;
        }
    }
    // What was its length may now be its width.
    if trimmed && let Some(turned) = in_preferred_pose(&search.surroundings(), pattern, &feature) {
        model.put(turned);
    }
    Ok(())
}

/// The planar faces of the features that touch one, on which its open face could lie: each as an
/// offset along that face's normal, and its owner.
pub fn planes_of_others(
    search: &Search,
    model: &Model,
    feature: &Feature,
    open: &Locus,
) -> Vec<(f64, FeatureId)> {
    let nudge = search.target.nudge;
    let slack = search.surroundings().slack();
    // The way that the material's surface faces where the feature starts on it.
    let cuts = feature.nature == Nature::Subtractive;
    let outward = if cuts { open.direction } else { -open.direction };
    let box_of = |one: &Feature| bounds_along(&one.form, &feature.pose.frame).grown(nudge);
    let own_box = box_of(feature);

    let mut planes = Vec::new();
    for other in model.near(feature.bounds().grown(nudge)).filter(|one| one.id != feature.id) {
        for face in other.form.faces.iter().filter(|face| !face.role.is_open()) {
            let locus =
                if other.nature == Nature::Additive { face.locus } else { face.locus.flipped() };
            if locus.is_plane()
                && locus.direction.distance(outward) < slack
                && box_of(other).overlaps(&own_box)
            {
                let offset = locus.point.dot(open.direction);
                planes.push((offset, other.id));
            }
        }
    }
    planes
}

struct Trimmer<'a> {
    search: &'a Search,
    candidate: &'a Candidate,
    pattern: &'a Pattern,
    check: TrimCheck,
}

impl Trimmer<'_> {
    /// The start plane for one open face, and the feature trimmed to it.
    fn best_trim(
        &self,
        model: &Model,
        supports: &Supports,
        feature: &Feature,
        face: usize,
    ) -> Result<Option<(StartPlane, Feature)>, Refusal> {
        let mut fallback = None;
        for plane in self.start_planes(model, feature, face) {
            if plane.owner.is_some_and(|owner| supports.depends_on(owner, feature.id)) {
                continue;
            }
            let Some(shorter) = self.with_face_at(feature, face, plane.offset) else { continue };
            let needs_proof = self.check == TrimCheck::Always || !plane.unexplained;
            if needs_proof && !keeps_solid(model, feature, Some(&shorter)) {
                continue;
            }
            if self.keeps_rules(model, &shorter)? {
                return Ok(Some((plane, shorter)));
            }
            // A rule that is broken already may be mended only once another face moves too.
            if fallback.is_none() && !self.keeps_rules(model, feature)? {
                fallback = Some((plane, shorter));
            }
        }
        Ok(fallback)
    }

    /// The planes between the end of a feature's real faces and one of its open faces, the nearest
    /// to the real faces first.
    fn start_planes(&self, model: &Model, feature: &Feature, face: usize) -> Vec<StartPlane> {
        let target = &self.search.target;
        let open = feature.form.faces[face].locus;
        let walls = self.walls_reaching(feature, face);
        let ends = walls.iter().map(|&wall| target.extent(wall, open.direction)[1]);
        let Some(walls_end) = ends.max_by(f64::total_cmp) else { return Vec::new() };

        // Where the walls end is a start plane too, if the open face lies on no feature's face now,
        // or if something unexplained goes on from there.
        let owned = |(offset, owner)| StartPlane { offset, owner: Some(owner), unexplained: false };
        let mut planes: Vec<StartPlane> =
            planes_of_others(self.search, model, feature, &open).into_iter().map(owned).collect();
        let lies_on_one =
            planes.iter().any(|one| (one.offset - open.offset()).abs() <= target.nudge);
        let goes_on_unexplained = |other: FaceId| {
            !self.candidate.faces.contains(&other)
                && target.extent(other, open.direction)[1] > walls_end - target.nudge
                && !self.search.is_explained(other)
        };
        let unexplained = self.search.consistent != Some(true)
            && walls.iter().flat_map(|&wall| target.all_neighbours(wall)).any(goes_on_unexplained);
        if unexplained || !lies_on_one {
            planes.push(StartPlane { offset: walls_end, owner: None, unexplained });
        }

        planes.retain(|one| {
            walls_end - target.nudge < one.offset && one.offset < open.offset() - target.nudge
        });
        // At one offset, a feature's face comes first, since it can be attached to.
        let rank = |one: &StartPlane| one.offset + one.owner.map_or(target.nudge, |_| 0.0);
        planes.order_by(|a, b| rank(a).total_cmp(&rank(b)));
        planes
    }

    /// The product's faces that lie on those real faces of a feature that extend to an open one.
    fn walls_reaching(&self, feature: &Feature, open: usize) -> Vec<FaceId> {
        let target = &self.search.target;
        let mut walls: Vec<usize> = self.pattern.with_role(MatchRole::Real).collect();
        walls.retain(|&own| {
            self.pattern.relation(open, own).reaches && !self.pattern.faces[own].is_shared
        });
        let is_on_wall =
            |&&sample: &&SampleId| walls.iter().any(|&own| target.lies_on(sample, feature, own));
        target.faces_of(self.candidate.samples.iter().filter(is_on_wall))
    }

    /// The feature with one plane moved along its normal, if that is within its class's limits.
    fn with_face_at(&self, feature: &Feature, face: usize, offset: f64) -> Option<Feature> {
        let old = feature.form.faces[face].locus;
        let new = Locus { point: old.direction * offset, ..old };
        let pose = with_face_on(self.pattern, feature, face, new, tolerance::SOLVED)?;
        if !within_limits(self.pattern, &pose) {
            return None;
        }
        self.pattern.rebuild(feature, pose)
    }

    fn keeps_rules(&self, model: &Model, feature: &Feature) -> Result<bool, Refusal> {
        if !has_rules(feature) {
            return Ok(true);
        }
        let turned = in_preferred_pose(&self.search.surroundings(), self.pattern, feature);
        Ok(complaint(&self.search.target, model, turned.as_ref().unwrap_or(feature))?.is_none())
    }
}
