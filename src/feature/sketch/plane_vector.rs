//! Vectors in the plane of a sketch, whose coordinates are expressions.

use crate::feature::formula::{Binary, Expr, Unary};

#[derive(Clone)]
pub struct PlaneVector(pub [Expr; 2]);

impl PlaneVector {
    pub fn between(from: &[Expr; 2], to: &[Expr; 2]) -> Self {
        Self([0, 1].map(|i| &to[i] - &from[i]))
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self([0, 1].map(|i| &self.0[i] + &other.0[i]))
    }

    pub fn times(&self, factor: &Expr) -> Self {
        Self([0, 1].map(|i| &self.0[i] * factor))
    }

    pub fn dot(&self, other: &Self) -> Expr {
        &self.0[0] * &other.0[0] + &self.0[1] * &other.0[1]
    }

    pub fn cross(&self, other: &Self) -> Expr {
        &self.0[0] * &other.0[1] - &self.0[1] * &other.0[0]
    }

    pub fn length(&self) -> Expr {
        self.dot(self).unary(Unary::Sqrt)
    }

    pub fn unit(&self) -> Self {
        let length = self.length();
        Self([0, 1].map(|i| &self.0[i] / &length))
    }

    /// Turned a quarter anticlockwise.
    pub fn left(&self) -> Self {
        Self([-&self.0[1], self.0[0].clone()])
    }

    /// The anticlockwise angle to another, in degrees.
    pub fn angle_to(&self, other: &Self) -> Expr {
        self.cross(other).binary(Binary::Atan2, &self.dot(other))
    }

    /// Of a chord, the direction in which its arc ends. The opposite bulge gives that at the start.
    pub fn end_direction(&self, bulge: &Expr) -> Self {
        let square = bulge * bulge;
        let cosine = (Expr::from(1.0) - square.clone()) / (square.clone() + 1.0);
        let sine = bulge.clone() * 2.0 / (square + 1.0);
        self.times(&cosine).plus(&self.left().times(&sine))
    }
}
