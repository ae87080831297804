//! The gap between two nearly tangent surfaces, as one polynomial over a small patch.
//!
//! Bounds on each surface by itself cannot tell which of two tangent ones is on top until the patches
//! are microscopic. The distance between them is smooth and small, so a fit to it can.

use std::sync::LazyLock;

use nalgebra::{Matrix5, RowVector5};

use crate::geometry::Vec2;

const DEGREE: usize = 4;

/// The shares of a side at which the distance is measured: Chebyshev's, for an even error.
const NODES: [f64; DEGREE + 1] = [0.0, 0.146_446_609_4, 0.5, 0.853_553_390_6, 1.0];

/// The places at which the fit is checked, where its error is about the greatest.
const CHECKS: [[f64; 2]; 4] = [[0.31, 0.69], [0.69, 0.31], [0.06, 0.33], [0.67, 0.94]];

/// A patch is halved at most this often in each direction, to a 4,000th of its size.
const DEEPEST: u32 = 12;

fn bernstein(share: f64) -> RowVector5<f64> {
    let rest = 1.0 - share;
    let choose = [1.0, 4.0, 6.0, 4.0, 1.0];
    RowVector5::from_fn(|_, k| choose[k] * share.powi(k as i32) * rest.powi((DEGREE - k) as i32))
}

/// Turns values at the nodes into coefficients.
static FIT: LazyLock<Matrix5<f64>> = LazyLock::new(|| {
    Matrix5::from_rows(&NODES.map(bernstein)).try_inverse().unwrap_or_else(Matrix5::identity)
});

/// The coefficients of the two halves of a polynomial, along its first direction.
fn halves(mut coefficients: Matrix5<f64>) -> [Matrix5<f64>; 2] {
    let mut low = coefficients;
    for level in 1..=DEGREE {
        for row in 0..=DEGREE - level {
            let mean = (coefficients.row(row) + coefficients.row(row + 1)) / 2.0;
            coefficients.set_row(row, &mean);
        }
        low.set_row(level, &coefficients.row(0));
    }
    [low, coefficients]
}

/// Whether a polynomial rises throughout, or falls throughout, in one of its directions, by more
/// than `margin` from each coefficient to the next.
fn is_monotonic(coefficients: &Matrix5<f64>, margin: f64) -> bool {
    [*coefficients, coefficients.transpose()].iter().any(|matrix| {
        let steps = matrix.fixed_rows::<DEGREE>(1) - matrix.fixed_rows::<DEGREE>(0);
        steps.min() > margin || steps.max() < -margin
    })
}

/// A square of a patch in which the gap may have an extreme or a saddle.
#[derive(Clone, Copy, Debug)]
pub struct LevelSpot {
    /// In shares of the patch.
    pub centre: Vec2,
    pub size: f64,
    /// The side on which the patch is there, or none if the surfaces touch.
    pub above: Option<bool>,
}

/// A signed distance over the unit square, in Bernstein form: it lies between its coefficients.
pub struct GapPolynomial {
    coefficients: Matrix5<f64>,
    /// How far the true distance may be from it.
    pub error: f64,
}

impl GapPolynomial {
    pub fn fit(distance: impl Fn(Vec2) -> f64) -> Self {
        let values = Matrix5::from_fn(|i, j| distance(Vec2::new(NODES[i], NODES[j])));
        let coefficients = *FIT * values * FIT.transpose();
        let mut error: f64 = 0.0;
        for [u, v] in CHECKS {
            let fitted = (bernstein(u) * coefficients).dot(&bernstein(v));
            error = error.max(2.0 * (fitted - distance(Vec2::new(u, v))).abs());
        }
        Self { coefficients, error }
    }

    /// The most by which the patch may pass through the other surface. It is negative if they are apart.
    pub fn depth(&self) -> f64 {
        self.coefficients.max().min(-self.coefficients.min()) + self.error
    }

    /// Whether the gap has no extreme, so that no closed branch lies within the patch.
    pub fn is_monotonic(&self) -> bool {
        // An error in the values is some ten times as large in the steps between coefficients.
        is_monotonic(&self.coefficients, 10.0 * self.error)
    }

    /// One spot for each extreme and saddle, and for each ridge of them.
    pub fn level_spots(&self, tolerance: f64) -> Vec<LevelSpot> {
        let mut all: Vec<LevelSpot> = Vec::new();
        let mut chosen = Vec::new();
        let mut waiting = vec![(self.coefficients, Vec2::ZERO, 0)];
        while let Some((coefficients, corner, depth)) = waiting.pop() {
            if is_monotonic(&coefficients, 0.0) {
                continue;
            }
            let size = 0.5f64.powi(depth as i32);
            let [least, most] = [coefficients.min(), coefficients.max()];
            let above = (least > tolerance || most < -tolerance).then_some(least > 0.0);
            if above.is_none() && most - least > tolerance && depth < DEEPEST {
                for (half, u) in halves(coefficients).into_iter().zip([0.0, 0.5]) {
                    for (quarter, v) in halves(half.transpose()).into_iter().zip([0.0, 0.5]) {
                        let corner = corner + Vec2::new(u, v) * size;
                        waiting.push((quarter.transpose(), corner, depth + 1));
                    }
                }
                continue;
            }
            let spot = LevelSpot { centre: corner + size / 2.0, size, above };
            // Spots on one side that touch each other are inside the same branch.
            let adjoins = |other: &LevelSpot| {
                let apart = (other.centre - spot.centre).abs().max_element();
                other.above == spot.above && apart <= (other.size + spot.size) / 2.0
            };
            if !all.iter().rev().any(adjoins) {
                chosen.push(spot);
            }
            all.push(spot);
        }
        chosen
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_of_two_shallow_dents_get_a_spot() {
        let dents = [Vec2::new(0.23, 0.6), Vec2::new(0.71, 0.37)];
        let gap = GapPolynomial::fit(|at| {
            at.distance_squared(dents[0]) * at.distance_squared(dents[1]) - 1e-5
        });
        assert!(gap.error < 1e-12 && gap.depth() >= 1e-5 && !gap.is_monotonic());
        let spots = gap.level_spots(1e-7);
        for dent in dents {
            let inside = |spot: &LevelSpot| spot.centre.distance(dent) < 0.006;
            assert!(spots.iter().any(|spot| spot.above == Some(false) && inside(spot)));
        }
    }
}
