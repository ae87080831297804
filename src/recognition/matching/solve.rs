//! The questions that matching puts to the pose solver.

use super::limits::FURTHER_STARTS;
use super::patterns::Pattern;
use crate::feature::{Feature, Fit, Goal, Locus, ParamKind, ParametricShape, Pose, Want};

impl ParametricShape for Pattern {
    fn local_locus(&self, face: usize, values: &[f64]) -> Locus {
        self.faces[face].equation.eval(values)
    }

    fn depends_on(&self, face: usize, param: usize) -> bool {
        self.faces[face].params.contains(&param)
    }

    fn is_linear(&self) -> bool {
        self.is_linear
    }

    fn steering_kind(&self, param: usize) -> Option<&ParamKind> {
        self.tilting.contains(&param).then(|| &self.params[param].kind)
    }
}

/// A system in the origin and the sizes, with the axes held.
pub fn for_position<'a>(pattern: &'a Pattern, goals: &'a [Goal]) -> Fit<'a, Pattern> {
    Fit { shape: pattern, goals, params: &pattern.sizes, slides: true, turns: false }
}

/// A system in the axes and the parameters that tilt faces.
pub fn for_orientation<'a>(pattern: &'a Pattern, goals: &'a [Goal]) -> Fit<'a, Pattern> {
    Fit { shape: pattern, goals, params: &pattern.tilting, slides: false, turns: true }
}

/// A system in the parameters that tilt faces, with the frame held.
pub fn for_tilt<'a>(pattern: &'a Pattern, goals: &'a [Goal]) -> Fit<'a, Pattern> {
    Fit { turns: false, ..for_orientation(pattern, goals) }
}

/// Goals that keep the faces that a size could tilt in the directions that they have at `pose`.
pub fn keep_directions(pattern: &Pattern, pose: &Pose) -> Vec<Goal> {
    let sizes_may_tilt = pattern.sizes.len() == pattern.unknowns.len();
    let faces = pattern.present().filter(|&face| sizes_may_tilt && pattern.faces[face].tilts);
    faces.map(|face| (face, Want::Along(pattern.locus(face, pose).direction))).collect()
}

/// The pose of a feature with one face moved on to a locus, and the others where they are.
pub fn with_face_on(
    pattern: &Pattern,
    feature: &Feature,
    face: usize,
    locus: Locus,
    tolerance: f64,
) -> Option<Pose> {
    let mut goals = keep_directions(pattern, &feature.pose);
    for own in pattern.present() {
        let wanted = if own == face { locus } else { feature.form.faces[own].locus };
        goals.push((own, Want::On(wanted)));
    }
    for_position(pattern, &goals).solve(&feature.pose, tolerance)
}

/// The pose that meets a system's goals by priority, with its angles in their ranges.
pub fn solution(system: &Fit<Pattern>, start: &Pose, tolerance: f64) -> Option<Pose> {
    let pattern = system.shape;
    let mut found = system.solve(start, tolerance);
    if pattern.is_hard && found.as_ref().is_none_or(|pose| !pattern.is_proper(&pose.values)) {
        found = patient_solution(system, start, tolerance);
    }
    let mut pose = found?;
    pattern.wrap_angles(&mut pose.values);
    Some(pose)
}

/// Further tries for a hard pattern, whose steps by priority can overshoot from a far start. Least
/// squares, which shortens its steps, is tried on all the goals; and then on the required ones
/// alone, from other examples too, to give the steps by priority a nearer start.
fn patient_solution(system: &Fit<Pattern>, start: &Pose, tolerance: f64) -> Option<Pose> {
    let pattern = system.shape;
    let (pose, is_met) = system.least_squares(start);
    if is_met && pattern.is_proper(&pose.values) {
        return Some(pose);
    }
    let mut required = system.goals.to_vec();
    required.retain(|(_, want)| !matches!(want, Want::At(..)));
    let others = pattern.other_examples.iter().take(FURTHER_STARTS);
    [&start.values].into_iter().chain(others).find_map(|example| {
        let mut from = start.clone();
        system.params.iter().for_each(|&param| from.values[param] = example[param]);
        let (nearer, _) = Fit { goals: &required, ..*system }.least_squares(&from);
        system.solve(&nearer, tolerance).filter(|pose| pattern.is_proper(&pose.values))
    })
}
