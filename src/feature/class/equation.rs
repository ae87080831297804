//! The face data table: each face's surface as expressions in the parameters.

use serde::{Deserialize, Serialize};

use super::axes::Axes;
use crate::feature::formula::{Expr, Triple};
use crate::feature::locus::{Locus, LocusKind};
use crate::geometry::Vec3;

/// A [`Locus`] in the class's own coordinates, whose numbers are expressions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Equation {
    pub kind: LocusKind,
    pub point: Triple,
    pub direction: Triple,
    #[serde(default = "no_sizes", skip_serializing_if = "has_no_sizes")]
    pub sizes: [Expr; 2],
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub hollow: bool,
}

fn no_sizes() -> [Expr; 2] {
    [0.0.into(), 0.0.into()]
}

fn has_no_sizes(sizes: &[Expr; 2]) -> bool {
    *sizes == no_sizes()
}

impl Equation {
    pub fn new(kind: LocusKind, point: Triple, direction: Triple) -> Self {
        Self { kind, point, direction, sizes: no_sizes(), hollow: false }
    }

    pub fn plane(point: Triple, normal: Triple) -> Self {
        Self::new(LocusKind::Plane, point, normal)
    }

    pub fn round(kind: LocusKind, point: Triple, size: Expr, hollow: bool) -> Self {
        Self { sizes: [size, 0.0.into()], hollow, ..Self::new(kind, point, Vec3::Z.into()) }
    }

    pub fn eval(&self, values: &[f64]) -> Locus {
        Locus {
            kind: self.kind,
            point: self.point.eval(values),
            direction: self.direction.eval(values),
            sizes: [self.sizes[0].eval(values), self.sizes[1].eval(values)],
            hollow: self.hollow,
        }
    }

    pub fn uses(&self, param: usize) -> bool {
        self.point.uses(param)
            || self.direction.uses(param)
            || self.sizes.iter().any(|size| size.uses(param))
    }

    /// Whether it has a `min`, a `max` or the like, so that some values say little about others.
    pub fn is_piecewise(&self) -> bool {
        self.point.0.iter().chain(&self.direction.0).chain(&self.sizes).any(Expr::is_piecewise)
    }

    pub fn terms(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.point.0.iter_mut().chain(&mut self.direction.0).chain(&mut self.sizes)
    }

    pub fn moved(self, to: &Axes) -> Self {
        Self { point: to.point(&self.point), direction: to.vector(&self.direction), ..self }
    }

    pub fn flipped(self) -> Self {
        match self.kind {
            LocusKind::Plane => Self { direction: self.direction.times(&(-1.0).into()), ..self },
            _ => Self { hollow: !self.hollow, ..self },
        }
    }
}
