//! Fits whose elements are given by their equations, as those of placement and links are.

use super::fit::{Fit, ParametricShape};
use super::goal::Goal;
use super::pose::Pose;
use crate::feature::Equation;
use crate::feature::locus::{Gaps, Locus, LocusKind};
use crate::geometry::{Vec3, tolerance};

/// What is asked of the element with an equation, or else of the feature's origin.
pub type Condition<'a> = Goal<Option<&'a Equation>>;

/// The shape of any such fit: each element says all that there is to know of it.
pub struct ByEquations;

impl ParametricShape<Option<&Equation>> for ByEquations {
    fn local_locus(&self, element: Option<&Equation>, values: &[f64]) -> Locus {
        match element {
            Some(equation) => equation.eval(values),
            None => Locus::new(LocusKind::Point, Vec3::ZERO, Vec3::ZERO),
        }
    }

    fn depends_on(&self, element: Option<&Equation>, param: usize) -> bool {
        element.is_some_and(|equation| equation.uses(param))
    }
}

/// A fit in the origin, some parameters and, if it `turns`, the axes.
pub fn fit_equations<'a>(
    conditions: &'a [Condition<'a>],
    params: &'a [usize],
    turns: bool,
) -> Fit<'a, ByEquations, Option<&'a Equation>> {
    Fit { shape: &ByEquations, goals: conditions, params, slides: true, turns }
}

/// Whether a condition holds at a pose.
pub fn is_met((element, want): &Condition, pose: &Pose) -> bool {
    let mut gaps = Gaps::new();
    want.gaps(&ByEquations.local_locus(*element, &pose.values).moved(&pose.frame), &mut gaps);
    gaps.iter().all(|gap| gap.abs() <= tolerance::SOLVED)
}
