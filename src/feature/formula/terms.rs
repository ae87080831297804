//! Formulas over features' parameters and the product's variables.

use std::rc::Rc;

use super::expr::Expr;
use crate::cells::FeatureId;

/// Something that a formula reads. Features are held by identity, so renaming one breaks nothing.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Param(FeatureId, Rc<str>),
    Variable(Rc<str>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    pub expr: Expr,
    pub terms: Vec<Term>,
}

impl From<f64> for Formula {
    fn from(value: f64) -> Self {
        Self { expr: value.into(), terms: Vec::new() }
    }
}

impl Formula {
    pub fn features(&self) -> impl Iterator<Item = FeatureId> + '_ {
        self.terms
            .iter()
            .filter_map(|term| if let Term::Param(id, _) = term { Some(*id) } else { None })
    }

    /// The formula with one feature read in the place of another.
    pub fn renamed(&self, from: FeatureId, to: FeatureId) -> Self {
        let mut renamed = self.clone();
        for term in &mut renamed.terms {
            match term {
                Term::Param(id, _) if *id == from => *id = to,
                _ => {}
            }
        }
        renamed
    }

    pub fn reads(&self, variable: &str) -> bool {
        self.terms.iter().any(|term| matches!(term, Term::Variable(name) if **name == *variable))
    }
}
