//! Steps that close the gaps one at a time, each without opening those before it.
//!
//! This is Gram–Schmidt orthogonalisation of the gaps' gradients. To close a gap, move along its
//! gradient, and then take that direction out of every other gradient. A gap that has no gradient
//! left is decided by the ones before it, and is passed over whether it agrees with them or not.

use nalgebra::{DMatrix, DVectorView};
use smallvec::SmallVec;

use super::limits::GRADIENT_NOISE;
use super::system::{System, UnknownValues};
use crate::feature::locus::Gaps;

/// One step, as it is being built up. It keeps its storage from step to step.
pub struct PriorityStep {
    /// A column for each gap: the part of its gradient that disturbs no closed gap.
    gradients: DMatrix<f64>,
    /// What each gap will be after the step so far, to first order.
    remaining: Gaps,
    closed: SmallVec<[bool; 32]>,
    /// What to add to the unknowns.
    pub change: UnknownValues,
}

/// Adds the terms in order. The choice between equally steep gaps turns on the last bit, and
/// nalgebra's own product changes its order of summation with the number of terms.
fn dot(a: &DVectorView<f64>, b: &DVectorView<f64>) -> f64 {
    a.as_slice().iter().zip(b.as_slice()).map(|(a, b)| a * b).sum()
}

impl PriorityStep {
    pub fn new() -> Self {
        Self {
            gradients: DMatrix::zeros(0, 0),
            remaining: Gaps::new(),
            closed: SmallVec::new(),
            change: UnknownValues::new(),
        }
    }

    /// Starts a step from where all `count` unknowns are zero and leave `gaps`.
    pub fn start(&mut self, system: &mut impl System, count: usize, gaps: &[f64]) {
        self.change.clear();
        self.change.resize(count, 0.0);
        system.differentiate(&mut self.change, gaps, &mut self.gradients);
        self.remaining.clear();
        self.remaining.extend_from_slice(gaps);
        self.closed.clear();
        self.closed.resize(gaps.len(), false);
    }

    /// How fast a gap can still be changed.
    fn slope(&self, gap: usize) -> f64 {
        let gradient = self.gradients.column(gap);
        dot(&gradient, &gradient).sqrt()
    }

    /// Whether the gaps that are closed so far leave this one free to change.
    pub fn is_free(&self, gap: usize) -> bool {
        self.slope(gap) > GRADIENT_NOISE
    }

    /// Closes a gap that is free.
    pub fn close(&mut self, gap: usize) {
        let slope = self.slope(gap);
        let distance = self.remaining[gap] / slope;
        let mut unit = UnknownValues::from_slice(self.gradients.column(gap).as_slice());
        for (part, change) in unit.iter_mut().zip(&mut self.change) {
            *part /= slope;
            *change -= *part * distance;
        }
        let unit = DVectorView::from_slice(&unit, unit.len());
        for (other, remaining) in self.remaining.iter_mut().enumerate() {
            let along = dot(&self.gradients.column(other), &unit);
            // Most gaps share no unknown with this one.
            if along != 0.0 {
                self.gradients.column_mut(other).axpy(-along, &unit, 1.0);
                *remaining -= along * distance;
            }
        }
        self.closed[gap] = true;
    }

    /// Closes the first `count` gaps, which rank alike. The steepest goes first, because it
    /// magnifies the errors of a file least.
    pub fn close_first(&mut self, count: usize) {
        loop {
            let slopes = (0..count).map(|gap| (self.slope(gap), gap));
            match slopes.max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((slope, gap)) if slope > GRADIENT_NOISE => self.close(gap),
                _ => return,
            }
        }
    }

    /// The sum of those of `gaps` that this step sets out to close.
    pub fn total(&self, gaps: &[f64]) -> f64 {
        let closed = gaps.iter().zip(&self.closed).filter(|(_, closed)| **closed);
        closed.map(|(gap, _)| gap.abs()).sum()
    }
}
