//! Formulas in the fields that are not single parameters, such as a profile or an origin.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::cells::FeatureId;
use crate::feature::formula::{Expr, Formula, Term, Triple};
use crate::feature::sketch::Sketch;

/// The value of a field, with an expression for each number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum WrittenValue {
    Number(Expr),
    Vector(Triple),
    /// Those of x, y and z that were given.
    Axes([Option<Triple>; 3]),
    Sketch(Sketch),
}

#[derive(Clone, Debug, PartialEq)]
pub struct FieldFormula {
    pub field: Rc<str>,
    pub value: WrittenValue,
    /// What the variables of all its expressions stand for.
    pub terms: Vec<Term>,
}

impl WrittenValue {
    pub fn numbers(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Number(number) => vec![number],
            Self::Vector(vector) => vector.0.iter_mut().collect(),
            Self::Axes(axes) => axes.iter_mut().flatten().flat_map(|axis| &mut axis.0).collect(),
            Self::Sketch(sketch) => sketch.numbers(),
        }
    }

    pub fn has_formulas(&self) -> bool {
        self.clone().numbers().iter().any(|number| number.constant().is_none())
    }
}

impl FieldFormula {
    pub fn features(&self) -> impl Iterator<Item = FeatureId> + '_ {
        self.terms.iter().filter_map(|term| match term {
            Term::Param(id, _) => Some(*id),
            Term::Variable(_) => None,
        })
    }

    pub fn reads(&self, variable: &str) -> bool {
        self.terms.iter().any(|term| matches!(term, Term::Variable(name) if **name == *variable))
    }

    /// Each of its numbers that is a formula.
    pub fn formulas(&self) -> Vec<Formula> {
        let mut value = self.value.clone();
        let written = value.numbers().into_iter().filter(|number| number.constant().is_none());
        written.map(|expr| Formula { expr: expr.clone(), terms: self.terms.clone() }).collect()
    }

    /// Its value with each variable replaced.
    pub fn substituted<E>(
        &self,
        with: &mut impl FnMut(&Term) -> Result<Expr, E>,
    ) -> Result<WrittenValue, E> {
        let mut value = self.value.clone();
        for number in value.numbers() {
            *number = number.substitute(&mut |_, index| with(&self.terms[index]))?;
        }
        Ok(value)
    }
}
