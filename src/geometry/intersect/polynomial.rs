//! Polynomials of low degree, and their real roots between −1 and 1.

use std::ops::{Add, Mul, Sub};

use smallvec::SmallVec;

use super::limits::RESOLUTION;

/// One more than the highest degree in use, which is that of an ellipse against a torus.
const TERMS: usize = 13;

pub type Values = SmallVec<[f64; TERMS]>;

#[derive(Clone, Copy, Debug)]
pub struct Polynomial {
    /// The constant term comes first.
    terms: [f64; TERMS],
    degree: usize,
}

impl Polynomial {
    /// The constant term comes first.
    pub fn new(given: &[f64]) -> Self {
        let mut terms = [0.0; TERMS];
        terms[..given.len()].copy_from_slice(given);
        Self { terms, degree: given.iter().rposition(|&term| term != 0.0).unwrap_or(0) }
    }

    pub fn at(&self, x: f64) -> f64 {
        self.terms[..=self.degree].iter().rev().fold(0.0, |sum, term| sum * x + term)
    }

    pub fn derivative(&self) -> Self {
        let mut terms = [0.0; TERMS];
        for power in 1..=self.degree {
            terms[power - 1] = self.terms[power] * power as f64;
        }
        Self { terms, degree: self.degree.saturating_sub(1) }
    }

    pub fn squared(self) -> Self {
        self * self
    }

    /// Every place between −1 and 1 at which the sign changes, rising. Between two neighbouring
    /// roots of the derivative there is at most one, so none can be missed.
    pub fn roots(&self) -> Values {
        let mut roots = Values::new();
        let variation: f64 = self.terms[1..=self.degree].iter().map(|term| term.abs()).sum();
        if variation <= self.terms[0].abs() {
            return roots;
        }
        let slope = self.derivative();
        let mut low = (-1.0, self.at(-1.0));
        for turn in slope.roots().into_iter().chain([1.0]) {
            let high = (turn, self.at(turn));
            if (low.1 < 0.0) != (high.1 < 0.0) {
                roots.push(solve(|x| self.at(x), low, high));
            }
            low = high;
        }
        roots
    }
}

impl Add for Polynomial {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let terms = std::array::from_fn(|power| self.terms[power] + other.terms[power]);
        Self { terms, degree: self.degree.max(other.degree) }
    }
}

impl Sub for Polynomial {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Polynomial {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { terms: self.terms.map(|term| term * factor), ..self }
    }
}

impl Mul for Polynomial {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let mut terms = [0.0; TERMS];
        for (i, a) in self.terms[..=self.degree].iter().enumerate() {
            for (j, b) in other.terms[..=other.degree].iter().enumerate() {
                terms[i + j] += a * b;
            }
        }
        Self { terms, degree: self.degree + other.degree }
    }
}

/// The zero of `f` between two arguments, each given with its value, at which its signs differ.
pub fn solve(f: impl Fn(f64) -> f64, mut a: (f64, f64), mut b: (f64, f64)) -> f64 {
    let resolution = RESOLUTION * (a.0.abs() + b.0.abs());
    for round in 0..100 {
        // False position, with the stale end's value scaled down (Anderson and Björck).
        let secant = b.0 - b.1 * (b.0 - a.0) / (b.1 - a.1);
        if (secant - b.0).abs() <= resolution && round > 0 {
            break;
        }
        let between = (secant - a.0) * (secant - b.0) < 0.0;
        let t = if between && (round < 8 || round % 2 == 1) { secant } else { (a.0 + b.0) / 2.0 };
        let value = f(t);
        if value == 0.0 || (b.0 - a.0).abs() <= resolution {
            return t;
        }
        if (value < 0.0) == (b.1 < 0.0) {
            let scale = 1.0 - value / b.1;
            a.1 *= if scale > 0.0 { scale } else { 0.5 };
        } else {
            a = b;
        }
        b = (t, value);
    }
    b.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_a_millionth_apart_are_both_found() {
        let expected = [-0.9, -0.2, 1e-6, 2e-6, 0.5];
        let mut product = Polynomial::new(&[3.0, 0.0, 1.0]) * Polynomial::new(&[-2.0, 1.0]);
        for root in expected {
            product = product * Polynomial::new(&[-root, 1.0]);
        }
        let found = product.roots();
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.into_iter().zip(expected) {
            assert!((found - expected).abs() < 1e-13, "{found} is not {expected}");
        }
    }
}
