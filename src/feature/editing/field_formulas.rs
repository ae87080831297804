//! Reads the formulas in a profile, an origin or an axis, and makes a feature follow them.

use std::convert::Infallible;
use std::rc::Rc;
use std::sync::Arc;

use super::field::{Field, Fields};
use crate::feature::class::{Data, NamedProfile};
use crate::feature::formula::{Expr, Term, Triple, parse};
use crate::feature::model::{Feature, FieldFormula, Model, Source, WrittenValue};
use crate::feature::rounding::tidy;
use crate::feature::violation::{Kind, Refusal, Violation};
use crate::geometry::{Profile, tolerance};

/// Whether two profiles have the same corners and bulges.
pub fn is_same_profile(a: &Profile, b: &Profile) -> bool {
    a.segments().count() == b.segments().count()
        && a.segments().zip(b.segments()).all(|(a, b)| {
            let chord = a.from.distance(a.to);
            a.from.distance(b.from) + (a.bulge - b.bulge).abs() * chord <= tolerance::LENGTH
        })
}

/// A field as expressions, if it is one that may have formulas within it and has a string.
fn written(feature: &Feature, name: &str, field: &Field) -> Result<Option<WrittenValue>, Refusal> {
    let number = |field: &Field| match field {
        Field::Number(value) => Some(Ok(Expr::from(*value))),
        Field::Text(text) => Some(parse(text).map_err(|error| {
            let message =
                format!("{}.{name}: cannot read the formula {text:?}: {error}", feature.name);
            Refusal::from(Violation::new(Kind::Parameter, message).parameter(name))
        })),
        _ => None,
    };
    let vector = |field: &Field| {
        let Field::Table(list, named) = field else { return None };
        let numbers = list.iter().map(number).collect::<Option<Result<Vec<_>, _>>>()?;
        numbers.map(|own| own.try_into().ok().filter(|_| named.is_empty()).map(Triple)).transpose()
    };
    match (name, field) {
        (_, Field::Sketch(sketch)) => {
            Ok(Some(WrittenValue::Sketch(Rc::unwrap_or_clone(sketch.clone()))))
        }
        _ if !field.has_text() || feature.class.param(name).is_some() => Ok(None),
        ("angle", _) if feature.class.takes_an_angle() => {
            Ok(number(field).transpose()?.map(WrittenValue::Number))
        }
        ("origin" | "axis", _) => Ok(vector(field).transpose()?.map(WrittenValue::Vector)),
        ("axes", Field::Table(list, named)) => {
            let mut axes = [None, None, None];
            for (index, key) in ["x", "y", "z"].into_iter().enumerate() {
                let given = named.iter().find(|own| own.0 == key).map(|own| &own.1);
                if let Some(given) = given.or(list.get(index)) {
                    let Some(axis) = vector(given) else { return Ok(None) };
                    axes[index] = Some(axis?);
                }
            }
            Ok(Some(WrittenValue::Axes(axes)))
        }
        _ => Ok(None),
    }
}

impl FieldFormula {
    /// Ties the names in a value to a model. A bare name is a parameter of `own`, or a variable.
    pub fn bind(
        field: &str,
        mut value: WrittenValue,
        model: &Model,
        own: Option<&Feature>,
    ) -> Result<Self, Refusal> {
        let mut terms = Vec::new();
        for number in value.numbers() {
            *number = number.substitute(&mut |name, _| {
                let term = Term::find(name, model, own)?;
                let index = terms.iter().position(|known| *known == term).unwrap_or(terms.len());
                terms.extend((index == terms.len()).then_some(term));
                Ok::<_, Refusal>(Expr::variable(name, index))
            })?;
        }
        Ok(Self { field: field.into(), value, terms })
    }

    /// Its value, with the names that its terms have now.
    pub fn named(&self, model: &Model) -> WrittenValue {
        let name = &mut |term: &Term| Ok::<_, Infallible>(Expr::variable(&term.text(model), 0));
        let Ok(value) = self.substituted(name);
        value
    }

    /// Its distinct formulas, as they would be written.
    pub fn texts(&self, model: &Model) -> Vec<String> {
        let mut texts: Vec<String> = Vec::new();
        for text in self.formulas().iter().map(|formula| formula.text(model)) {
            texts.extend((!texts.contains(&text)).then_some(text));
        }
        texts
    }

    /// Its value in plain numbers. `own` need not be in the model yet.
    pub fn evaluated(&self, model: &Model, own: &Feature) -> Result<WrittenValue, Refusal> {
        let mut value = self.substituted(&mut |term| {
            let param = match term {
                Term::Param(id, name) if *id == own.id => own.class.param(name),
                _ => None,
            };
            let Some(param) = param else { return term.value(model).map(Expr::from) };
            let value = match &own.sources[param] {
                Source::Formula(formula) => formula.eval(model).ok(),
                _ => None,
            };
            Ok(value.unwrap_or(own.pose.values[param]).into())
        })?;
        value.numbers().into_iter().for_each(|number| *number = tidy(number.eval(&[])).into());
        Ok(value)
    }

    /// The field that a script would give for its present value.
    pub fn plain(&self, model: &Model, own: &Feature) -> Result<Field, Refusal> {
        let vector = |own: &Triple| {
            Field::Table(own.eval(&[]).to_array().map(Field::Number).into(), Vec::new())
        };
        Ok(match self.evaluated(model, own)? {
            WrittenValue::Number(number) => Field::Number(number.eval(&[])),
            WrittenValue::Vector(own) => vector(&own),
            WrittenValue::Axes(axes) => {
                let given = ["x", "y", "z"].into_iter().zip(&axes);
                let named =
                    given.filter_map(|(key, axis)| Some((key.into(), vector(axis.as_ref()?))));
                Field::Table(Vec::new(), named.collect())
            }
            WrittenValue::Sketch(sketch) => {
                Field::Profile(Arc::new(sketch.profile(&format!("{}.{}", own.name, self.field))?))
            }
        })
    }
}

impl Model {
    /// The fields with plain numbers in place of the formulas within them, and those formulas.
    pub(super) fn without_formulas(
        &self,
        feature: &Feature,
        fields: &Fields,
    ) -> Result<(Fields, Vec<Rc<FieldFormula>>), Refusal> {
        let mut plain = Fields::new();
        let mut found = Vec::new();
        for (name, field) in fields {
            match written(feature, name, field)? {
                Some(value) => found.push((name, value)),
                None => plain.push((name.clone(), field.clone())),
            }
        }
        // An `axis` takes the place of `axes`, and the other way round.
        let is_given = |own: &str| {
            fields.iter().any(|(name, _)| {
                name == own || [&name[..], own].map(|n| n == "axis" || n == "axes") == [true; 2]
            })
        };
        let mut formulas = feature.field_formulas.clone();
        formulas.retain(|formula| !is_given(&formula.field));
        if found.is_empty() {
            return Ok((plain, formulas));
        }
        // They may read the parameters that are given with them.
        let is_number = |name: &str| {
            feature.class.param(name).is_some_and(|own| feature.class.params[own].is_symbolic())
        };
        let numbers = plain.iter().filter(|(name, _)| name == "name" || is_number(name)).cloned();
        let own = self.filled(feature.clone(), &numbers.collect())?;
        for (name, value) in found {
            let formula = FieldFormula::bind(name, value, self, Some(&own)).map_err(|error| {
                let first = error.first().clone().parameter(name).of(&own.name);
                Violation { message: format!("{}.{name}: {}", own.name, first.message), ..first }
            })?;
            plain.push((name.clone(), formula.plain(self, &own).map_err(|e| e.of(&own.name))?));
            formulas.extend(formula.value.has_formulas().then(|| Rc::new(formula)));
        }
        Ok((plain, formulas))
    }

    /// The feature with the present value of one of its field formulas. It is not yet placed.
    pub fn obeying(
        &mut self,
        feature: &Feature,
        formula: &FieldFormula,
    ) -> Result<Feature, Refusal> {
        let field = formula.plain(self, feature)?;
        let param = feature.class.param(&formula.field);
        let old = param.and_then(|param| Some((param, feature.data_of(param)?)));
        let (Some((param, Data::Profile(old))), Field::Profile(new)) = (old, &field) else {
            return self.filled(feature.clone(), &vec![(formula.field.to_string(), field)]);
        };
        let mut result = feature.clone();
        if is_same_profile(old, new) {
            return Ok(result);
        }
        // One sketch has the same sides at any size, so they need not be recognised by their places.
        let kinds =
            |own: &NamedProfile| Vec::from_iter(own.segments().map(|side| side.bulge == 0.0));
        let is_fixed = matches!(&formula.value, WrittenValue::Sketch(own) if own.has_fixed_sides());
        if !is_fixed || kinds(old) != kinds(new) {
            return self.with_profile(feature, param, new);
        }
        let profile = NamedProfile { profile: new.profile.clone(), ..NamedProfile::clone(old) };
        result.set_data(param, Data::Profile(Arc::new(profile)));
        Ok(result)
    }
}
