//! Finds the axes of an instance from the directions of some of its faces.

use super::limits::{
    MOST_KNOWN_ORIENTATIONS, MOST_ORIENTATIONS, NEAR_AXIS, OPPOSED, RESTARTS, SINE_STEPS,
};
use super::patterns::invariants::is_directed;
use super::patterns::{MatchRole, Pattern, WHOLE_TURN};
use super::solve;
use crate::feature::{Fit, Goal, Locus, LocusKind, ParamKind, Pose, Want};
use crate::geometry::{Frame, Vec3, parallel, tolerance};
use crate::ordering::Orderable;

/// A face of the class, and the direction that it must have.
#[derive(Clone, Copy)]
pub struct FaceDirection {
    pub face: usize,
    pub direction: Vec3,
}

impl FaceDirection {
    pub fn goal(&self) -> Goal {
        (self.face, Want::Along(self.direction))
    }
}

/// A pose with the right axes, and the directions that decide them.
#[derive(Clone)]
pub struct Orientation {
    pub pose: Pose,
    pub directions: Vec<FaceDirection>,
    /// Whether an open face's direction had to be taken from the surroundings.
    pub guessed: bool,
    /// Whether the directions leave a turn that the places of its round faces must settle.
    pub turns: bool,
}

impl Orientation {
    /// Turns it so that parallel axes lie roughly where their loci do, if nothing else has fixed
    /// the turn about them. In the class, the two axes that are used keep their bearing best.
    pub fn turned_to_axes(mut self, pattern: &Pattern, loci: &[(usize, Locus)]) -> Self {
        let round = Vec::from_iter(loci.iter().filter(|(_, locus)| !locus.is_plane()));
        let Some(axis) = self.directions.first().map(|first| first.direction) else {
            return Self { turns: round.len() > 1, ..self };
        };
        if self.directions.iter().any(|one| differ(one.direction, axis)) {
            return self;
        }
        let local_axis = self.pose.frame.local_vector(axis);
        let bearing = |from: &Locus, to: &Locus, axis: Vec3| {
            let across = (to.point - from.point).reject_from_normalized(axis);
            (across.length() > tolerance::FILE_LENGTH).then(|| across.normalize())
        };
        let mut best: Option<(f64, Vec3, Vec3)> = None;
        for (index, (first, from)) in round.iter().enumerate() {
            for (second, to) in &round[index + 1..] {
                let mut own = (pattern.forms.iter()).map(|form| {
                    bearing(&form.faces[*first].locus, &form.faces[*second].locus, local_axis)
                });
                let Some((local, found)) = own.next().flatten().zip(bearing(from, to, axis)) else {
                    continue;
                };
                let swing = own.flatten().map(|other| other.distance(local)).fold(0.0, f64::max);
                if best.is_none_or(|best| swing < best.0 - tolerance::CREASE) {
                    best = Some((swing, local, found));
                }
            }
        }
        if let Some((_, local, found)) = best {
            self.pose.frame = Frame::new(self.pose.frame.origin, axis, found)
                .then(&Frame::new(Vec3::ZERO, local_axis, local).inverse());
            self.turns = true;
        }
        self
    }

    /// The same with other angles to start from, for a solver that fails from these. One that swings
    /// an axis round another, like the sweep of a curved slot, is found only from nearby.
    pub fn restarts(&self, pattern: &Pattern) -> Vec<Self> {
        let mut all = Vec::new();
        let angles =
            pattern.sizes.iter().filter(|&&index| pattern.params[index].kind == ParamKind::Angle);
        for &index in angles.filter(|_| self.turns && !pattern.is_linear) {
            for more in RESTARTS {
                let mut other = self.clone();
                other.pose.values[index] = (other.pose.values[index] + more) % WHOLE_TURN;
                all.push(other);
            }
        }
        all
    }

    /// The goals that hold its directions while its place and sizes are solved for.
    pub fn goals(&self, pattern: &Pattern) -> Vec<Goal> {
        let mut goals = solve::keep_directions(pattern, &self.pose);
        goals.extend(self.directions.iter().filter(|_| self.turns).map(FaceDirection::goal));
        goals
    }
}

fn differ(a: Vec3, b: Vec3) -> bool {
    !parallel(a, b, tolerance::CREASE)
}

fn with_one_more(known: &[FaceDirection], face: usize, direction: Vec3) -> Vec<FaceDirection> {
    [known, &[FaceDirection { face, direction }]].concat()
}

/// Orients the instances of one pattern.
pub struct Orienter<'a> {
    pub pattern: &'a Pattern,
    /// The origin to start from, and the axes to follow where the faces leave a choice.
    pub reference: Frame,
    /// How far cosines may be off.
    pub slack: f64,
}

impl Orienter<'_> {
    /// The pose that gives faces their directions.
    fn pose_for(&self, wanted: &[FaceDirection]) -> Option<Pose> {
        let Self { pattern, reference, slack } = *self;
        let local = |one: &FaceDirection| pattern.example_locus(one.face).direction;
        let tilts = |one: &FaceDirection| pattern.faces[one.face].tilts;
        let mut pose = Pose { frame: reference, values: pattern.example.clone() };

        // Two directions fix a rotation. The best two are at a fixed angle, and nearly square.
        let Some(first) = wanted.iter().min_by_key(|one| tilts(one)) else { return Some(pose) };
        let quality = |one: &&FaceDirection| {
            let fixed = pattern.relation(first.face, one.face).fixed.cosine.is_some();
            (fixed, (one.direction.cross(first.direction).length() * SINE_STEPS) as u8)
        };
        let second = (wanted.iter())
            .filter(|one| {
                differ(one.direction, first.direction) && differ(local(one), local(first))
            })
            .max_by_key(quality);
        // With no second, the instance's x follows the reference's.
        let across = |axis: Vec3, frame: &Frame| {
            if axis.dot(frame.x).abs() < NEAR_AXIS { frame.x } else { frame.y }
        };
        let local_x = second.map_or(across(local(first), &Frame::WORLD), local);
        let wanted_x = second.map_or(across(first.direction, &reference), |one| one.direction);
        pose.frame = Frame::new(reference.origin, first.direction, wanted_x)
            .then(&Frame::new(Vec3::ZERO, local(first), local_x).inverse());

        // The other directions are now right too, unless parameters must tilt them.
        if wanted.iter().all(|one| pose.frame.vector(local(one)).distance(one.direction) <= slack) {
            return Some(pose);
        }
        if !wanted.iter().any(tilts) {
            return None;
        }
        let goals: Vec<Goal> = wanted.iter().map(FaceDirection::goal).collect();
        // A part has few directions, so the same ones are asked for at face after face.
        let Frame { x, y, z, .. } = pose.frame;
        let numbers = [x, y, z].into_iter().chain(wanted.iter().map(|one| one.direction));
        let numbers = numbers.flat_map(|vector| vector.to_array()).chain([slack]).map(f64::to_bits);
        let question = numbers.chain(wanted.iter().map(|one| one.face as u64)).collect();
        let mut known = pattern.orientations.borrow_mut();
        if known.len() >= MOST_KNOWN_ORIENTATIONS {
            known.clear();
        }
        let solve = || solve::solution(&solve::for_orientation(pattern, &goals), &pose, slack);
        let found = known.entry(question).or_insert_with(solve).clone()?;
        Some(Pose { frame: found.frame.at(reference.origin), ..found })
    }

    /// The orientations that give faces the directions of their loci. An axis is tried both ways.
    fn along_loci(&self, loci: &[(usize, Locus)]) -> Vec<Orientation> {
        let local = |face: usize| self.pattern.example_locus(face).direction;
        let directed = (loci.iter().filter(|(_, locus)| is_directed(locus.kind)))
            .map(|&(face, Locus { direction, .. })| FaceDirection { face, direction });
        let mut choices: Vec<Vec<FaceDirection>> = vec![directed.collect()];
        for &(face, Locus { kind, direction: axis, .. }) in loci {
            if kind == LocusKind::Sphere || is_directed(kind) {
                continue;
            }
            let mut longer = Vec::new();
            for known in &choices {
                for way in [axis, -axis] {
                    let is_compatible = |one: &FaceDirection| {
                        local(one.face).dot(local(face)) * one.direction.dot(way) > OPPOSED
                    };
                    if known.iter().all(is_compatible) {
                        longer.push(with_one_more(known, face, way));
                    }
                }
            }
            longer.truncate(MOST_ORIENTATIONS);
            choices = longer;
        }
        let orientation = |directions: Vec<FaceDirection>| {
            Some(Orientation {
                pose: self.pose_for(&directions)?,
                directions,
                guessed: false,
                turns: false,
            })
        };
        choices.into_iter().filter_map(orientation).collect()
    }

    /// The planes that it orients. Slanted ends are settled afterwards.
    pub fn planes(&self) -> impl Iterator<Item = usize> + '_ {
        let pattern = self.pattern;
        pattern.present().filter(|&face| pattern.is_plane(face) && !pattern.is_slanted_end(face))
    }

    /// A plane whose direction is not yet decided: an open one if there is one.
    fn undecided_plane(&self, Orientation { pose, directions, .. }: &Orientation) -> Option<usize> {
        let pattern = self.pattern;
        let mut planes: Vec<usize> =
            self.planes().filter(|&face| directions.iter().all(|one| one.face != face)).collect();
        planes.order_by_key(|&face| pattern.faces[face].role != MatchRole::Open);
        let rigid = || directions.iter().filter(|one| !pattern.faces[one.face].tilts);
        let axes_fixed = rigid().any(|a| rigid().any(|b| differ(a.direction, b.direction)));
        planes.into_iter().find(|&face| {
            let direction = pattern.locus(face, pose).direction;
            let follows = axes_fixed || rigid().any(|one| !differ(one.direction, direction));
            if follows && !pattern.faces[face].tilts {
                return false;
            }
            if pattern.tilting.is_empty() {
                return true;
            }
            let all = with_one_more(directions, face, direction);
            let goals: Vec<Goal> = all.iter().map(FaceDirection::goal).collect();
            solve::for_orientation(pattern, &goals).leaves_last_free(pose)
        })
    }

    /// Whether a face could have a direction, given those that others have.
    fn may_point(&self, face: usize, direction: Vec3, known: &[FaceDirection]) -> bool {
        known.iter().all(|other| {
            let cosine = other.direction.dot(direction);
            let signed = is_directed(self.pattern.faces[other.face].kind);
            let cosine = if signed { cosine } else { cosine.abs() };
            let relation = self.pattern.relation(other.face, face);
            match relation.fixed.cosine {
                Some(wanted) => (cosine - wanted).abs() <= self.slack,
                None => relation.may_align || differ(other.direction, direction),
            }
        })
    }

    /// Gives each undecided plane in turn every direction of the hints that it could have.
    fn complete<'h>(
        &self,
        partial: Orientation,
        hints: &dyn Fn() -> &'h [Vec3],
        found: &mut Vec<Orientation>,
    ) {
        let Some(face) = self.undecided_plane(&partial) else { return found.push(partial) };
        let mut ways = hints().to_vec();
        ways.retain(|&way| self.may_point(face, way, &partial.directions));
        if ways.is_empty() && self.pattern.faces[face].role == MatchRole::Free {
            ways.push(self.pattern.locus(face, &partial.pose).direction);
        }
        for way in ways {
            let directions = with_one_more(&partial.directions, face, way);
            if found.len() < MOST_ORIENTATIONS
                && let Some(pose) = self.pose_for(&directions)
            {
                self.complete(
                    Orientation { pose, directions, guessed: true, turns: false },
                    hints,
                    found,
                );
            }
        }
    }

    /// The orientations in which faces can lie on their loci. `hints` gives the directions of
    /// faces nearby, and is called only if the loci leave something open.
    pub fn orientations<'h>(
        &self,
        loci: &[(usize, Locus)],
        hints: &dyn Fn() -> &'h [Vec3],
    ) -> Vec<Orientation> {
        let mut found = Vec::new();
        for partial in self.along_loci(loci) {
            self.complete(partial, hints, &mut found);
        }
        found.into_iter().map(|one| one.turned_to_axes(self.pattern, loci)).collect()
    }
}

/// The pose that puts every face on its locus. Sizes that swing axes start from `near`.
pub fn pose_on_loci(
    pattern: &Pattern,
    loci: &[Locus],
    near: &[f64],
    tolerance: f64,
) -> Option<Pose> {
    let loci: Vec<(usize, Locus)> = pattern.present().map(|face| (face, loci[face])).collect();
    let reference = Frame::WORLD.at(loci.first()?.1.point);
    let orienter = Orienter { pattern, reference, slack: tolerance };
    orienter.along_loci(&loci).into_iter().find_map(|orientation| {
        let mut orientation = orientation.turned_to_axes(pattern, &loci);
        if orientation.turns && pattern.tilting.is_empty() {
            orientation.pose.values = near.to_vec();
        }
        let mut goals = orientation.goals(pattern);
        goals.extend(loci.iter().map(|&(face, locus)| (face, Want::On(locus))));
        let system = Fit { turns: orientation.turns, ..solve::for_position(pattern, &goals) };
        solve::solution(&system, &orientation.pose, tolerance)
    })
}
