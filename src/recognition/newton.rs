//! Solves for a pose, given where some of a class's faces must be.
//!
//! Most classes are linear once their axes are known, and then one step of Newton's method is
//! exact. Each step is the shortest that closes the gaps, so what nothing decides stays put.

use smallvec::{SmallVec, smallvec};

use crate::feature::{Locus, LocusKind, ParamKind, Pose};
use crate::geometry::{Vec3, tolerance};

use crate::recognition::matching::pattern::Pattern;

/// What is asked of one face.
#[derive(Clone, Copy)]
pub enum Want {
    /// That it has this direction.
    Along(Vec3),
    /// That it lies on this locus, given that its direction is right.
    On(Locus),
    /// That this plane is at an offset along its normal, if the goals before leave it free.
    At(Vec3, f64),
}

pub type Goal = (usize, Want);

type Row = SmallVec<[f64; 14]>;
type Gaps = SmallVec<[f64; 32]>;

/// A gap that a unit step changes by less than this cannot be closed: it is noise from differencing.
const NOISE: f64 = 1e-5;

impl Want {
    fn gaps(&self, locus: &Locus, gaps: &mut Gaps) {
        let mut across = |vector: Vec3, axis: Vec3, scale: f64| {
            let (u, v) = axis.any_orthonormal_pair();
            gaps.extend([vector.dot(u) * scale, vector.dot(v) * scale]);
        };
        match *self {
            // The stereographic projection is zero for the right direction and no other.
            Self::Along(wanted) => {
                across(locus.direction, wanted, 2.0 / (1.0 + locus.direction.dot(wanted)));
            }
            Self::At(normal, offset) => gaps.push(locus.point.dot(normal) - offset),
            Self::On(wanted) => {
                let apart = locus.point - wanted.point;
                match locus.kind {
                    LocusKind::Plane => return gaps.push(apart.dot(locus.direction)),
                    LocusKind::Cylinder => {
                        across(
                            apart.reject_from_normalized(locus.direction),
                            wanted.direction,
                            1.0,
                        );
                    }
                    _ => gaps.extend(apart.to_array()),
                }
                gaps.push(locus.sizes[0] - wanted.sizes[0]);
                gaps.extend(
                    Some(locus.sizes[1] - wanted.sizes[1])
                        .filter(|_| locus.kind == LocusKind::Torus),
                );
            }
        }
    }

    fn is_firm(&self) -> bool {
        !matches!(self, Self::At(..))
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The equations `rows · step = −gaps`, orthogonalised one at a time.
struct Linear {
    rows: Vec<Row>,
    gaps: Gaps,
    step: Row,
    used: SmallVec<[bool; 32]>,
}

impl Linear {
    fn slack(&self, row: usize) -> f64 {
        dot(&self.rows[row], &self.rows[row]).sqrt()
    }

    fn close(&mut self, row: usize) {
        let size = self.slack(row);
        let (unit, gap): (Row, f64) =
            (self.rows[row].iter().map(|x| x / size).collect(), self.gaps[row] / size);
        self.step.iter_mut().zip(&unit).for_each(|(step, unit)| *step -= unit * gap);
        for (other, rest) in self.rows.iter_mut().zip(&mut self.gaps) {
            let share = dot(other, &unit);
            other.iter_mut().zip(&unit).for_each(|(x, unit)| *x -= share * unit);
            *rest -= share * gap;
        }
        self.used[row] = true;
    }

    /// Closes the first `count` gaps, the best conditioned first.
    fn close_firm(&mut self, count: usize) {
        let best = |this: &Self| {
            (0..count).map(|row| (this.slack(row), row)).max_by(|a, b| a.0.total_cmp(&b.0))
        };
        while let Some((_, row)) = best(self).filter(|best| best.0 > NOISE) {
            self.close(row);
        }
    }
}

/// Goals, the firm ones first, and what may change to meet them.
pub struct System<'a> {
    pub pattern: &'a Pattern,
    pub goals: &'a [Goal],
    pub params: &'a [usize],
    pub slides: bool,
    pub turns: bool,
}

impl System<'_> {
    fn unknowns(&self) -> usize {
        self.params.len() + 3 * (usize::from(self.slides) + usize::from(self.turns))
    }

    fn moved(&self, from: &Pose, step: &[f64], share: f64) -> Pose {
        let (mut pose, (changes, motion)) = (from.clone(), step.split_at(self.params.len()));
        self.params
            .iter()
            .zip(changes)
            .for_each(|(&param, change)| pose.values[param] += change * share);
        if self.slides {
            pose.frame.origin += Vec3::from_slice(motion) * share;
        }
        if self.turns {
            pose.frame = pose.frame.turned(Vec3::from_slice(&motion[motion.len() - 3..]) * share);
        }
        pose
    }

    /// The gaps, and how many of them are firm.
    fn gaps(&self, pose: &Pose) -> (Gaps, usize) {
        let (mut gaps, mut firm) = (Gaps::new(), 0);
        for (face, want) in self.goals {
            want.gaps(&self.pattern.locus(*face, pose), &mut gaps);
            firm = if want.is_firm() { gaps.len() } else { firm };
        }
        (gaps, firm)
    }

    fn linearised(&self, pose: &Pose, gaps: Gaps) -> Linear {
        // A power of two, so that linear gaps are differenced with little rounding.
        const STEP: f64 = 1.0 / 16384.0;
        let count = self.unknowns();
        let mut rows: Vec<Row> = vec![smallvec![0.0; count]; gaps.len()];
        let local = |face: usize, values: &[f64]| self.pattern.faces[face].equation.eval(values);
        let loci: SmallVec<[Locus; 12]> =
            self.goals.iter().map(|goal| local(goal.0, &pose.values)).collect();
        let mut values = pose.values.clone();
        for column in 0..count {
            let param = self.params.get(column).copied();
            let motion = column.saturating_sub(self.params.len());
            let slides = param.is_none() && self.slides && motion < 3;
            let mut nudged = |step: f64| {
                let (mut frame, mut found) = (pose.frame, Gaps::new());
                match param {
                    Some(param) => values[param] = pose.values[param] + step,
                    None if slides => frame.origin[motion] += step,
                    None => frame = frame.turned(Vec3::AXES[motion % 3] * step),
                }
                for ((face, want), locus) in self.goals.iter().zip(&loci) {
                    let moves = param
                        .is_some_and(|param| self.pattern.faces[*face].params.contains(&param));
                    let locus = if moves { local(*face, &values) } else { *locus };
                    want.gaps(&locus.moved(&frame), &mut found);
                }
                param.inspect(|&param| values[param] = pose.values[param]);
                found
            };
            let linear = slides || (param.is_some() && self.slides && self.pattern.is_linear);
            let (above, below, span) = if linear {
                (nudged(1.0), gaps.clone(), 1.0)
            } else {
                (nudged(STEP), nudged(-STEP), 2.0 * STEP)
            };
            for (row, (above, below)) in rows.iter_mut().zip(above.iter().zip(&below)) {
                row[column] = (above - below) / span;
            }
        }
        Linear { used: smallvec![false; gaps.len()], rows, gaps, step: smallvec![0.0; count] }
    }

    /// Whether the goals other than the last, which hold at `pose`, leave the last free.
    pub fn leaves_last_free(&self, pose: &Pose) -> bool {
        let (gaps, _) = self.gaps(pose);
        let before =
            System { goals: &self.goals[..self.goals.len() - 1], ..*self }.gaps(pose).0.len();
        let mut linear = self.linearised(pose, gaps);
        linear.close_firm(before);
        (before..linear.rows.len()).any(|row| linear.slack(row) > NOISE)
    }

    /// How much of a step can be taken before a length that sets a direction changes its sign.
    fn safe_share(&self, pose: &Pose, step: &[f64]) -> f64 {
        let limit = |(&param, change): (&usize, &f64)| match self.pattern.params[param].kind {
            _ if !self.pattern.steering.contains(&param) => 1.0,
            ParamKind::Length if *change < 0.0 => -0.98 * pose.values[param] / change,
            ParamKind::Angle => 40.0 / change.abs(),
            _ => 1.0,
        };
        self.params.iter().zip(step).map(limit).fold(1.0, f64::min)
    }

    /// The pose nearest `start` that meets the firm goals to within `tolerance`, and the others as
    /// far as it can.
    pub fn solve(&self, start: &Pose, tolerance: f64) -> Option<Pose> {
        let (mut pose, (mut gaps, firm)) = (start.clone(), self.gaps(start));
        let mut stalls = 0;
        for _ in 0..24 {
            let mut linear = self.linearised(&pose, gaps.clone());
            linear.close_firm(firm);
            for row in firm..gaps.len() {
                if linear.slack(row) > NOISE {
                    linear.close(row);
                }
            }
            let left = |gaps: &Gaps| {
                gaps.iter()
                    .zip(&linear.used)
                    .filter(|pair| *pair.1)
                    .map(|pair| pair.0.abs())
                    .sum::<f64>()
            };
            let (before, share) = (left(&gaps), self.safe_share(&pose, &linear.step));
            pose = self.moved(&pose, &linear.step, share);
            gaps = self.gaps(&pose).0;
            let after = left(&gaps);
            stalls += usize::from(after > 0.9 * before);
            if after < tolerance::ROUNDING / 10.0 {
                return gaps[..firm].iter().all(|gap| gap.abs() <= tolerance).then_some(pose);
            }
            if stalls > 3 || !after.is_finite() {
                let met = after <= tolerance::SOLVED
                    && gaps[..firm].iter().all(|gap| gap.abs() <= tolerance);
                return met.then_some(pose);
            }
        }
        None
    }
}
