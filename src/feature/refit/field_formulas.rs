//! Keeps the formulas of a profile or an origin that a refit has not contradicted.

use std::rc::Rc;

use super::hold::Wanted;
use crate::feature::class::{Data, TracedProfile};
use crate::feature::editing::is_same_profile;
use crate::feature::formula::Expr;
use crate::feature::locus::Gaps;
use crate::feature::model::{Feature, FieldFormula, Model, WrittenValue};
use crate::feature::placement::place;
use crate::feature::rounding::tidy;
use crate::feature::solver;
use crate::geometry::tolerance;

/// Appends lengths that are all zero when a plain value is that of the feature's field.
fn gaps(value: &WrittenValue, field: &str, feature: &Feature, gaps: &mut Gaps) {
    let data = feature.class.param(field).and_then(|param| feature.data_of(param));
    match (value, data) {
        (WrittenValue::Vector(origin), _) if field == "origin" => {
            gaps.extend((origin.eval(&[]) - feature.pose.frame.origin).to_array());
        }
        (WrittenValue::Sketch(sketch), Some(Data::Profile(wanted))) => {
            let own = TracedProfile::Loops(sketch.loops(field, true).unwrap_or_default()).eval(&[]);
            if own.segments().count() != wanted.segments().count() {
                return gaps.push(f64::NAN);
            }
            for (own, wanted) in own.segments().zip(wanted.segments()) {
                gaps.extend((own.from - wanted.from).to_array());
                gaps.push((own.bulge - wanted.bulge) * wanted.from.distance(wanted.to));
            }
        }
        _ => gaps.push(f64::NAN),
    }
}

/// The numbers that give the feature's field, changing only those that are `free`.
fn fitted(
    start: &WrittenValue,
    free: &[usize],
    field: &str,
    feature: &Feature,
) -> Option<WrittenValue> {
    let stepped = |steps: &[f64]| {
        let mut value = start.clone();
        let mut numbers = value.numbers();
        for (&index, step) in free.iter().zip(steps) {
            *numbers[index] = (numbers[index].eval(&[]) + step).into();
        }
        value
    };
    let mut steps = vec![0.0; free.len()];
    let left =
        solver::solve(&mut steps, &mut |steps, all| gaps(&stepped(steps), field, feature, all));
    (left <= tolerance::SOLVED).then(|| stepped(&steps))
}

impl Model {
    /// The formula with plain numbers in the places that the feature contradicts, if any other is left.
    fn loosened(&self, feature: &Feature, formula: &FieldFormula) -> Option<FieldFormula> {
        let mut start = formula.evaluated(self, feature).ok()?;
        let mut value = formula.value.clone();
        let mut numbers = value.numbers();
        if numbers.len() != start.numbers().len() {
            return None;
        }
        let mut free: Vec<usize> = (0..numbers.len()).collect();
        let mut best = fitted(&start, &free, &formula.field, feature)?;
        for held in (0..numbers.len()).filter(|&index| numbers[index].constant().is_none()) {
            let fewer: Vec<_> = free.iter().copied().filter(|&index| index != held).collect();
            if let Some(found) = fitted(&start, &fewer, &formula.field, feature) {
                best = found;
                free = fewer;
            }
        }
        let found = best.numbers();
        for index in free {
            *numbers[index] = Expr::from(tidy(found.get(index)?.eval(&[])));
        }
        // Binding it again forgets the terms that it no longer reads.
        let named = FieldFormula { value, ..formula.clone() }.named(self);
        let loosened = FieldFormula::bind(&formula.field, named, self, None).ok()?;
        loosened.value.has_formulas().then_some(loosened)
    }

    /// Makes each field formula of a feature hold, as [`Model::reconciled`] does those of parameters.
    pub(super) fn with_field_formulas_kept(
        &self,
        feature: &Feature,
        wanted: &dyn Fn() -> Wanted,
        is_pending: &dyn Fn(&str) -> bool,
    ) -> Option<Feature> {
        let mut changed: Option<Feature> = None;
        for formula in &feature.field_formulas {
            if self.variables.keys().any(|name| formula.reads(name) && is_pending(name)) {
                continue;
            }
            let current = changed.as_ref().unwrap_or(feature);
            let obeying = self.clone().obeying(current, formula).ok();
            let is_same = |(a, b): (&(usize, Data), &(usize, Data))| match (&a.1, &b.1) {
                (Data::Profile(a), Data::Profile(b)) => is_same_profile(a, b),
                _ => true,
            };
            let is_redrawn = |own: &Feature| !own.data.iter().zip(&current.data).all(is_same);
            if obeying
                .as_ref()
                .is_some_and(|own| own.placement == current.placement && !is_redrawn(own))
            {
                continue;
            }
            let placed = obeying.and_then(|own| place(self, &own).ok());
            let obeyed = placed
                .filter(|own| own.trace.aliases == current.trace.aliases && wanted().is_met(own));
            changed = Some(obeyed.unwrap_or_else(|| {
                let mut kept = current.clone();
                kept.field_formulas.retain(|own| own.field != formula.field);
                kept.field_formulas.extend(self.loosened(current, formula).map(Rc::new));
                kept
            }));
        }
        changed
    }
}
