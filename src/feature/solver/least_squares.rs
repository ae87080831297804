//! Steps that treat all gaps alike: Gauss–Newton, with the pseudo-inverse of the Jacobian.

use nalgebra::{DMatrix, DVector, Dyn, SVD};

use super::limits::{
    BACKTRACKING, CONVERGED, LEAST_PROGRESS, LEAST_SQUARES_STEPS, SINGULAR_NOISE, SINGULAR_RANK,
    SVD_ROUNDS,
};
use super::system::{System, UnknownValues};
use crate::feature::locus::Gaps;

/// Sets `gaps` to those that the unknowns leave, and gives their Euclidean length.
fn measure(system: &mut impl System, unknowns: &[f64], gaps: &mut Gaps) -> f64 {
    gaps.clear();
    system.gaps(unknowns, gaps);
    let size = gaps.iter().map(|gap| gap * gap).sum::<f64>().sqrt();
    if size.is_nan() { f64::INFINITY } else { size }
}

/// The Jacobian's singular values, and on request its singular vectors, unless a slope is undefined.
fn decompose(gradients: &DMatrix<f64>, with_vectors: bool) -> Option<SVD<f64, Dyn, Dyn>> {
    if !gradients.iter().all(|slope| slope.is_finite()) {
        return None;
    }
    gradients.transpose().try_svd(with_vectors, with_vectors, f64::EPSILON, SVD_ROUNDS)
}

/// As [`solve`], for any system.
pub(super) fn minimise(system: &mut impl System, unknowns: &mut [f64]) -> f64 {
    let mut gaps = Gaps::new();
    let mut gradients = DMatrix::zeros(0, 0);
    let mut left = measure(system, unknowns, &mut gaps);
    'steps: for _ in 0..LEAST_SQUARES_STEPS {
        if left < CONVERGED || unknowns.is_empty() || !left.is_finite() {
            break;
        }
        system.differentiate(unknowns, &gaps, &mut gradients);
        let Some(svd) = decompose(&gradients, true) else { break };
        let Ok(step) = svd.solve(&DVector::from_column_slice(&gaps), SINGULAR_NOISE) else { break };
        // Far from a solution the whole step may overshoot. Only one that gains is taken, so the
        // unknowns are always the best so far.
        for share in BACKTRACKING {
            let next: UnknownValues =
                unknowns.iter().zip(&step).map(|(value, change)| value - change * share).collect();
            let size = measure(system, &next, &mut gaps);
            if size < left * (1.0 - LEAST_PROGRESS) {
                unknowns.copy_from_slice(&next);
                left = size;
                continue 'steps;
            }
        }
        break;
    }
    left
}

/// As [`rank`], for any system.
pub(super) fn rank_of(system: &mut impl System, unknowns: &mut [f64]) -> usize {
    let mut gaps = Gaps::new();
    measure(system, unknowns, &mut gaps);
    if gaps.is_empty() || unknowns.is_empty() {
        return 0;
    }
    let mut gradients = DMatrix::zeros(0, 0);
    system.differentiate(unknowns, &gaps, &mut gradients);
    decompose(&gradients, false).map_or(0, |svd| svd.rank(SINGULAR_RANK))
}

/// Closes the gaps as far as it can, moving the unknowns as little as it can. Gives what is left.
/// `gaps` appends to its second argument those that the unknowns in its first leave.
pub fn solve(unknowns: &mut [f64], mut gaps: &mut dyn FnMut(&[f64], &mut Gaps)) -> f64 {
    minimise(&mut gaps, unknowns)
}

/// How many independent gaps the unknowns can change.
pub fn rank(unknowns: &mut [f64], mut gaps: &mut dyn FnMut(&[f64], &mut Gaps)) -> usize {
    rank_of(&mut gaps, unknowns)
}
