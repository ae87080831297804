//! A system of equations as the solver sees it, and its derivatives by finite differences.

use nalgebra::DMatrix;
use smallvec::SmallVec;

use super::limits::LEAST_SQUARES_NUDGE;
use crate::feature::locus::Gaps;

/// One number for each unknown. Those of a usual class fit without an allocation.
pub type UnknownValues = SmallVec<[f64; 14]>;

/// How the slope of the gaps against one unknown is measured.
#[derive(Clone, Copy)]
pub enum Differencing {
    /// The gaps are linear in it, so one unit step gives the exact slope.
    Linear,
    /// From a nudge of this size to either side.
    Central(f64),
}

pub trait System {
    /// Appends the gaps that some values of the unknowns leave.
    fn gaps(&mut self, unknowns: &[f64], gaps: &mut Gaps);

    fn differencing(&self, _unknown: usize) -> Differencing {
        Differencing::Central(LEAST_SQUARES_NUDGE)
    }

    /// Makes `gradients` the transposed Jacobian at `unknowns`: a column for each of `gaps`, which
    /// are those that the unknowns leave. The matrix is reused if it has the right size.
    fn differentiate(&mut self, unknowns: &mut [f64], gaps: &[f64], gradients: &mut DMatrix<f64>) {
        if gradients.shape() == (unknowns.len(), gaps.len()) {
            gradients.as_mut_slice().fill(0.0);
        } else {
            *gradients = DMatrix::zeros(unknowns.len(), gaps.len());
        }
        let mut above = Gaps::new();
        let mut below = Gaps::new();
        for unknown in 0..unknowns.len() {
            let value = unknowns[unknown];
            let differencing = self.differencing(unknown);
            let mut nudge = |by: f64, found: &mut Gaps| {
                unknowns[unknown] = value + by;
                found.clear();
                self.gaps(unknowns, found);
            };
            let (from, span) = match differencing {
                Differencing::Linear => {
                    nudge(1.0, &mut above);
                    (gaps, 1.0)
                }
                Differencing::Central(by) => {
                    nudge(by, &mut above);
                    nudge(-by, &mut below);
                    (&below[..], 2.0 * by)
                }
            };
            unknowns[unknown] = value;
            for (gap, (to, from)) in above.iter().zip(from).take(gaps.len()).enumerate() {
                gradients[(unknown, gap)] = (to - from) / span;
            }
        }
    }
}

impl<F: FnMut(&[f64], &mut Gaps)> System for F {
    fn gaps(&mut self, unknowns: &[f64], gaps: &mut Gaps) {
        self(unknowns, gaps)
    }
}
