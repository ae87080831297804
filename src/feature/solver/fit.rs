//! Finds the frame and the parameters that put a class's elements where they are wanted.

use smallvec::{SmallVec, smallvec};

use super::goal::Goal;
use super::least_squares::{minimise, rank_of};
use super::limits::{
    CONVERGED, MOST_DEGREES, MOST_SHRINKAGE, MOST_STALLS, PRIORITY_NUDGE, PRIORITY_STEPS, STALLED,
};
use super::pose::Pose;
use super::priority::PriorityStep;
use super::system::{Differencing, System, UnknownValues};
use crate::feature::ParamKind;
use crate::feature::locus::{Gaps, Locus};
use crate::feature::rounding::tidy;
use crate::geometry::{Frame, Vec3, tolerance};

/// Says where the elements of a class are, for any values of its parameters.
pub trait ParametricShape<Element = usize> {
    /// The element in the class's own coordinates.
    fn local_locus(&self, element: Element, values: &[f64]) -> Locus;

    fn depends_on(&self, element: Element, param: usize) -> bool;

    /// Whether every element is known to move in proportion to the sizes.
    fn is_linear(&self) -> bool {
        false
    }

    /// The kind of a parameter, if it is known to turn a face.
    fn steering_kind(&self, _param: usize) -> Option<&ParamKind> {
        None
    }
}

/// Some goals, and what may change to meet them. The unknowns are the changes of `params`, then a
/// translation if it `slides`, then a rotation vector if it `turns`.
pub struct Fit<'a, Shape, Element = usize> {
    pub shape: &'a Shape,
    /// For a solution by priority, the required ones come first.
    pub goals: &'a [Goal<Element>],
    pub params: &'a [usize],
    pub slides: bool,
    pub turns: bool,
}

impl<Shape: ParametricShape<Element>, Element: Copy> Fit<'_, Shape, Element> {
    fn count(&self) -> usize {
        self.params.len() + 3 * (usize::from(self.slides) + usize::from(self.turns))
    }

    /// The translation and the rotation vector among the unknowns.
    fn motion(&self, unknowns: &[f64]) -> (Vec3, Vec3) {
        let motion = &unknowns[self.params.len()..];
        let shift = if self.slides { Vec3::from_slice(motion) } else { Vec3::ZERO };
        let turn =
            if self.turns { Vec3::from_slice(&motion[motion.len() - 3..]) } else { Vec3::ZERO };
        (shift, turn)
    }

    /// Moves a pose by a share of the unknowns.
    fn apply(&self, unknowns: &[f64], share: f64, pose: &mut Pose) {
        for (&param, change) in self.params.iter().zip(unknowns) {
            pose.values[param] += change * share;
        }
        pose.frame = self.moved_frame(pose.frame, unknowns, share);
    }

    fn moved_frame(&self, frame: Frame, unknowns: &[f64], share: f64) -> Frame {
        let (shift, turn) = self.motion(unknowns);
        let frame = if self.slides { frame.at(frame.origin + shift * share) } else { frame };
        if self.turns { frame.turned(turn * share) } else { frame }
    }

    /// The unknowns of least squares, which have the translation first, in the usual order. The order
    /// decides how its decomposition rounds, and so where an ill-conditioned fit ends.
    fn reordered(&self, unknowns: &[f64]) -> UnknownValues {
        let mut unknowns = UnknownValues::from_slice(unknowns);
        if self.slides {
            unknowns[..self.params.len() + 3].rotate_left(3);
        }
        unknowns
    }

    /// The system for least squares, whose unknowns are always the whole change from `start`.
    fn changes_from(&self, start: &Pose) -> impl System {
        let mut system = PoseSystem::new(self, start);
        move |unknowns: &[f64], gaps: &mut Gaps| {
            let unknowns = self.reordered(unknowns);
            let frame = self.moved_frame(system.pose.frame, &unknowns, 1.0);
            system.gaps_in(&frame, &unknowns, gaps);
        }
    }

    /// The pose nearest `start` that comes closest to all the goals, and whether it meets them.
    pub fn least_squares(&self, start: &Pose) -> (Pose, bool) {
        let mut unknowns: UnknownValues = smallvec![0.0; self.count()];
        let left = minimise(&mut self.changes_from(start), &mut unknowns);
        let mut pose = start.clone();
        self.apply(&self.reordered(&unknowns), 1.0, &mut pose);
        pose.frame.origin = pose.frame.origin.map(tidy);
        for &param in self.params {
            pose.values[param] = tidy(pose.values[param]);
        }
        (pose, left <= tolerance::SOLVED)
    }

    /// How many of the unknowns the goals leave open at a pose.
    pub fn freedom(&self, at: &Pose) -> usize {
        self.count() - rank_of(&mut self.changes_from(at), &mut vec![0.0; self.count()])
    }

    /// The pose nearest `start` that meets the required goals to within `tolerance`, and by priority
    /// those of the others that are still free.
    pub fn solve(&self, start: &Pose, tolerance: f64) -> Option<Pose> {
        let mut system = PoseSystem::new(self, start);
        let mut gaps = Gaps::new();
        let required = system.present_gaps(&mut gaps).required;
        let mut step = PriorityStep::new();
        let mut stalls = 0;
        for _ in 0..PRIORITY_STEPS {
            step.start(&mut system, self.count(), &gaps);
            step.close_first(required);
            for gap in required..gaps.len() {
                if step.is_free(gap) {
                    step.close(gap);
                }
            }
            let before = step.total(&gaps);
            system.advance(&step.change, self.safe_share(&system.pose, &step.change));
            system.present_gaps(&mut gaps);
            let after = step.total(&gaps);
            stalls += usize::from(after > STALLED * before);
            if after < CONVERGED || stalls > MOST_STALLS || !after.is_finite() {
                // The required gaps that were passed over may still contradict the closed ones.
                let agree = gaps[..required].iter().all(|gap| gap.abs() <= tolerance);
                return (after <= tolerance::SOLVED && agree).then_some(system.pose);
            }
        }
        None
    }

    /// Whether the goals other than the last, which hold at `pose`, leave the last free.
    pub fn leaves_last_free(&self, pose: &Pose) -> bool {
        let mut system = PoseSystem::new(self, pose);
        let mut gaps = Gaps::new();
        let earlier = system.present_gaps(&mut gaps).before_last;
        let mut step = PriorityStep::new();
        step.start(&mut system, self.count(), &gaps);
        step.close_first(earlier);
        (earlier..gaps.len()).any(|gap| step.is_free(gap))
    }

    /// How much of a step can be taken without flipping a face that a parameter turns.
    fn safe_share(&self, pose: &Pose, step: &[f64]) -> f64 {
        let mut share: f64 = 1.0;
        for (&param, &change) in self.params.iter().zip(step) {
            share = share.min(match self.shape.steering_kind(param) {
                Some(ParamKind::Length) if change < 0.0 => {
                    -MOST_SHRINKAGE * pose.values[param] / change
                }
                Some(ParamKind::Angle) => MOST_DEGREES / change.abs(),
                _ => 1.0,
            });
        }
        share
    }
}

/// The bit of an unknown parameter in a set of them. Those beyond the last bit share it.
fn bit(unknown: usize) -> u64 {
    1 << unknown.min(63)
}

/// The element of a goal, in the class's coordinates, at the parameters of the system's pose.
struct EvaluatedElement {
    locus: Locus,
    /// The unknown parameters that move it.
    moved_by: u64,
}

/// How many gaps some of the goals have.
struct GapCounts {
    required: usize,
    before_last: usize,
}

/// A fit's gaps as a function of the changes from one pose. Evaluating equations is most of the
/// solver's work, so an element is evaluated again only when one of its own parameters changes.
struct PoseSystem<'a, Shape, Element> {
    fit: &'a Fit<'a, Shape, Element>,
    pose: Pose,
    /// One for each goal.
    elements: SmallVec<[EvaluatedElement; 12]>,
    /// The pose's values with the changes that were last asked about.
    changed_values: SmallVec<[f64; 16]>,
}

impl<'a, Shape: ParametricShape<Element>, Element: Copy> PoseSystem<'a, Shape, Element> {
    fn new(fit: &'a Fit<'a, Shape, Element>, pose: &Pose) -> Self {
        let mut system = Self {
            fit,
            pose: pose.clone(),
            elements: SmallVec::with_capacity(fit.goals.len()),
            changed_values: SmallVec::from_slice(&pose.values),
        };
        for &(element, _) in fit.goals {
            let mut moved_by = 0;
            for (unknown, &param) in fit.params.iter().enumerate() {
                if fit.shape.depends_on(element, param) {
                    moved_by |= bit(unknown);
                }
            }
            let locus = fit.shape.local_locus(element, &pose.values);
            system.elements.push(EvaluatedElement { locus, moved_by });
        }
        system
    }

    /// Takes a share of a step. The unknowns are then changes from the new pose.
    fn advance(&mut self, step: &[f64], share: f64) {
        self.fit.apply(step, share, &mut self.pose);
        for (goal, element) in self.fit.goals.iter().zip(&mut self.elements) {
            if element.moved_by != 0 {
                element.locus = self.fit.shape.local_locus(goal.0, &self.pose.values);
            }
        }
    }

    /// Sets `gaps` to those at the pose itself.
    fn present_gaps(&self, gaps: &mut Gaps) -> GapCounts {
        let mut counts = GapCounts { required: 0, before_last: 0 };
        gaps.clear();
        for ((_, want), element) in self.fit.goals.iter().zip(&self.elements) {
            counts.before_last = gaps.len();
            want.gaps(&element.locus.moved(&self.pose.frame), gaps);
            if want.is_required() {
                counts.required = gaps.len();
            }
        }
        counts
    }

    /// Appends the gaps in a frame, with the parameters changed by the first of the unknowns.
    fn gaps_in(&mut self, frame: &Frame, unknowns: &[f64], gaps: &mut Gaps) {
        let values = &mut self.changed_values[..];
        let mut changed = 0;
        for (unknown, (&param, &change)) in self.fit.params.iter().zip(unknowns).enumerate() {
            values[param] = self.pose.values[param] + change;
            if change != 0.0 {
                changed |= bit(unknown);
            }
        }
        for ((element, want), known) in self.fit.goals.iter().zip(&self.elements) {
            let locus = match known.moved_by & changed {
                0 => known.locus,
                _ => self.fit.shape.local_locus(*element, values),
            };
            want.gaps(&locus.moved(frame), gaps);
        }
    }
}

/// The system for steps by priority, which asks only about one unknown at a time.
impl<Shape: ParametricShape<Element>, Element: Copy> System for PoseSystem<'_, Shape, Element> {
    fn gaps(&mut self, unknowns: &[f64], gaps: &mut Gaps) {
        let (shift, turn) = self.fit.motion(unknowns);
        let mut frame = self.pose.frame.at(self.pose.frame.origin + shift);
        if turn != Vec3::ZERO {
            frame = frame.turned(turn);
        }
        self.gaps_in(&frame, unknowns, gaps);
    }

    fn differencing(&self, unknown: usize) -> Differencing {
        let Fit { shape, params, slides, .. } = self.fit;
        // A fit that slides is solving for sizes. One that does not is solving for directions.
        let is_linear = match unknown.checked_sub(params.len()) {
            None => *slides && shape.is_linear(),
            Some(motion) => *slides && motion < 3,
        };
        if is_linear { Differencing::Linear } else { Differencing::Central(PRIORITY_NUDGE) }
    }
}
