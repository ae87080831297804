//! Reads, evaluates and writes formulas, whose names are those of a model.

use super::features::Model;
use super::instance::Feature;
use crate::feature::formula::{Expr, Formula, Term, parse};
use crate::feature::violation::{Kind, Refusal, Violation, suggest};

fn unknown(message: String, advice: String) -> Refusal {
    Violation::new(Kind::Reference, message).advise(advice).into()
}

impl Term {
    /// Resolves `feature.param`, a parameter of `own`, or a variable.
    pub fn find(name: &str, model: &Model, own: Option<&Feature>) -> Result<Self, Refusal> {
        let numeric = |feature: &Feature| -> Vec<String> {
            let params = feature.class.params.iter().filter(|param| !param.is_data());
            params.map(|param| param.name.clone()).collect()
        };
        if let Some((owner, param)) = name.split_once('.') {
            let feature = match own.filter(|own| *own.name == *owner) {
                Some(own) => own,
                None => model.named(owner)?,
            };
            if numeric(feature).iter().any(|known| known == param) {
                return Ok(Self::Param(feature.id, param.into()));
            }
            return Err(unknown(
                format!("{owner} has no parameter '{param}'"),
                suggest(param, numeric(feature)),
            ));
        }
        let own_params = own.map(numeric).unwrap_or_default();
        match own {
            Some(own) if own_params.iter().any(|known| known == name) => {
                Ok(Self::Param(own.id, name.into()))
            }
            _ if model.variables.contains_key(name) => Ok(Self::Variable(name.into())),
            _ => {
                let known = model.variables.keys().map(|name| name.to_string()).chain(own_params);
                Err(unknown(format!("there is no variable '{name}'"), suggest(name, known)))
            }
        }
    }

    pub fn text(&self, model: &Model) -> String {
        match self {
            Self::Param(id, param) => format!("{}.{param}", model.name_of(*id)),
            Self::Variable(name) => name.to_string(),
        }
    }

    pub fn value(&self, model: &Model) -> Result<f64, Refusal> {
        let value = match self {
            Self::Param(id, name) => model.get(*id).and_then(|feature| {
                let param = feature.class.param(name).filter(|&param| feature.has_value(param))?;
                Some(feature.pose.values[param])
            }),
            Self::Variable(name) => model.variables.get(name).copied(),
        };
        let advice = "give it one, or change the formula that reads it";
        value.ok_or_else(|| unknown(format!("{} has no value", self.text(model)), advice.into()))
    }
}

impl Formula {
    /// Reads a formula. A bare name is a parameter of `own` or else a variable.
    pub fn parse(text: &str, model: &Model, own: Option<&Feature>) -> Result<Self, Refusal> {
        let expr = parse(text).map_err(|error| {
            Violation::new(Kind::Parameter, format!("cannot read the formula {text:?}: {error}"))
                .advise("write a number, or a formula such as \"base.length / 5\"")
        })?;
        let mut terms = Vec::new();
        let expr = expr.substitute(&mut |name, _| {
            terms.push(Term::find(name, model, own)?);
            Ok::<_, Refusal>(Expr::variable(name, terms.len() - 1))
        })?;
        Ok(Self { expr, terms })
    }

    pub fn eval(&self, model: &Model) -> Result<f64, Refusal> {
        let values: Result<Vec<_>, _> = self.terms.iter().map(|term| term.value(model)).collect();
        Ok(self.expr.eval(&values?))
    }

    pub fn text(&self, model: &Model) -> String {
        let named = self.expr.substitute(&mut |_, index| {
            Ok::<_, std::convert::Infallible>(Expr::variable(&self.terms[index].text(model), index))
        });
        let Ok(named) = named;
        named.to_string()
    }
}
