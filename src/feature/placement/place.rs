//! Places a feature: solves its pose, builds its form and checks its values.

use std::rc::Rc;

use super::on_edges::{place_on_edges, place_on_one_edge};
use super::placer::Placer;
use super::reach::{run_up, trim};
use crate::feature::class::{Param, ParamKind, TracedSolid};
use crate::feature::model::{Feature, Form, Model, Source};
use crate::feature::violation::{Kind, Refusal, Violation};
use crate::geometry::{Frame, tolerance};

impl Feature {
    /// Checks the values against the class's ranges and constraints.
    pub fn check_values(&self) -> Result<(), Refusal> {
        let values = &self.pose.values;
        for (param, &value) in self.class.params.iter().zip(values) {
            param.check(&self.name, value).map_err(|violation| match param.derived {
                true => Violation { kind: Kind::Dimension, ..*violation }
                    .advise("it follows from the faces that the feature is attached to"),
                false => *violation,
            })?;
        }
        let broken = self.trace.template.constraints.iter().filter(|rule| !rule.holds(values));
        Refusal::check(
            broken
                .map(|rule| {
                    let used: Vec<_> =
                        (0..values.len()).filter(|&param| rule.uses(param)).collect();
                    let settings: Vec<_> = used.iter().map(|&param| self.setting(param)).collect();
                    let violation = Violation::new(
                        Kind::Dimension,
                        format!("with {}, {rule} does not hold", settings.join(" and ")),
                    );
                    let blamed = used.iter().find(|&&param| rule.left.uses(param)).or(used.first());
                    Violation {
                        parameter: blamed.map(|&param| self.class.params[param].name.clone()),
                        ..violation.of(&self.name)
                    }
                })
                .collect(),
        )
    }
}

/// Checks the limit on a pattern of patterns, whose counts multiply, before anything is built.
fn check_instances(model: &Model, feature: &Feature) -> Result<(), Refusal> {
    let mut counts = Vec::new();
    let mut level = feature;
    while let Some(original) = level.original() {
        let pieces = level.trace.template.pieces.iter();
        counts
            .push(1 + pieces.filter(|piece| matches!(piece.solid, TracedSolid::Param(_))).count());
        level = model.require(original)?;
        if !level.is_pattern() {
            break;
        }
    }
    let instances: f64 = counts.iter().map(|&count| count as f64).product();
    if counts.len() < 2 || instances <= Param::LARGEST_COUNT {
        return Ok(());
    }
    let factors: Vec<_> = counts.iter().map(usize::to_string).collect();
    let message = format!(
        "{} would have {} = {instances} instances, beyond the limit of {}",
        feature.name,
        factors.join(" × "),
        Param::LARGEST_COUNT
    );
    let advice = "lower its count, or that of the pattern that it copies";
    Err(Violation::new(Kind::Parameter, message).advise(advice).into())
}

/// The copies that a pattern omits once its counts have changed: those in the same places as before.
fn omitted_copies(old: &Feature, new: &Feature) -> Vec<usize> {
    let motion = |pattern: &Feature, piece: usize| {
        Some(pattern.trace.template.pieces.get(piece)?.axes.eval(&new.pose.values))
    };
    let is_same = |a: Frame, b: Frame| {
        a.origin.distance(b.origin) + a.x.distance(b.x) + a.z.distance(b.z) < tolerance::LENGTH
    };
    if Rc::ptr_eq(&old.trace, &new.trace) {
        return old.omitted.clone();
    }
    let mut omitted = Vec::new();
    for was in old.omitted.iter().filter_map(|number| motion(old, number.checked_sub(2)?)) {
        let mut pieces = 0..new.trace.template.pieces.len();
        let piece = pieces.find(|&piece| motion(new, piece).is_some_and(|own| is_same(own, was)));
        omitted.extend(piece.map(|piece| piece + 2));
    }
    omitted
}

/// The feature, solved against its datums in `model`. Its form is kept if nothing moved.
pub fn place(model: &Model, feature: &Feature) -> Result<Feature, Refusal> {
    let class = &feature.class;
    for (i, param) in class.params.iter().enumerate() {
        if param.is_data() && feature.data_of(i).is_none() {
            let message = format!("{} needs the field '{}'", feature.name, param.name);
            return Err(Violation::new(Kind::Parameter, message).parameter(&param.name).into());
        } else if !param.derived {
            param.check(&feature.name, feature.pose.values[i]).map_err(|violation| *violation)?;
        }
    }
    if feature.has_edges() {
        return place_on_edges(model, feature);
    }
    place_on_one_edge(model, feature, place_shape(model, feature))
}

/// The feature with the shape that its class's shape function gives.
fn place_shape(model: &Model, feature: &Feature) -> Result<Feature, Refusal> {
    let class = &feature.class;
    let mut draft = feature.clone();
    if let (None, Some(original)) = (class.nature, feature.original()) {
        draft.nature = model.require(original)?.nature;
    }
    // A derived choice, such as straight or circular, is whichever suits the faces attached to.
    let choice = class.params.iter().enumerate().find_map(|(i, param)| match &param.kind {
        ParamKind::Choice(words) if param.derived && !feature.placement.attached.is_empty() => {
            Some((i, words.len()))
        }
        _ => None,
    });
    let mut best: Option<Refusal> = None;
    for word in 0..choice.map_or(1, |choice| choice.1) {
        if let Some((param, _)) = choice {
            draft.pose.values[param] = word as f64;
        }
        draft.trace = class.trace(&draft.pose.values, &draft.data)?;
        draft.omitted = omitted_copies(feature, &draft);
        check_instances(model, &draft)?;
        let placer = Placer { model, feature: &draft };
        for swaps in placer.swaps() {
            match placer.attempt(swaps) {
                Ok(placed) if !feature.is_swept() && placed.form.same_as(&feature.form) => {
                    return Ok(Feature { form: feature.form.clone(), ..placed });
                }
                Ok(placed) => return Ok(placed),
                // An attempt that got as far as a shape says more than one whose faces did not suit.
                Err(error)
                    if best.as_ref().is_none_or(|b| {
                        b.first().kind == Kind::Constraint && error.first().kind != Kind::Constraint
                    }) =>
                {
                    best = Some(error)
                }
                Err(_) => {}
            }
        }
    }
    Err(best.unwrap_or_else(|| {
        Refusal::new(Kind::Constraint, format!("{} cannot be placed", feature.name))
    }))
}

impl Placer<'_> {
    fn attempt(&self, swaps: usize) -> Result<Feature, Refusal> {
        let matings = self.matings(swaps)?;
        let start = self.orient(&matings)?;
        let (demands, slanted) = self.demands(&matings, &start)?;
        let mut placed = self.feature.clone();
        placed.pose = self.solve(&start, &demands)?;
        for position in &self.feature.placement.positions {
            if placed.sources[position.param] == Source::Default {
                placed.pose.values[position.param] =
                    Placer { feature: &placed, ..*self }.measure(position)?;
            }
        }
        let original = placed.original().map(|id| self.model.require(id)).transpose()?;
        if placed.placement.attached.iter().any(|attached| attached.next) {
            run_up(self.model, &mut placed)?;
        } else {
            placed.check_values()?;
            placed.form = Rc::new(Form::build(&placed, original.map(|original| &**original))?);
        }
        trim(&mut placed, &slanted)?;
        let bounds = placed.bounds();
        let reach = bounds.min.abs().max(bounds.max.abs()).max_element();
        if !bounds.is_empty() && reach > tolerance::LARGEST_LENGTH + tolerance::FILE_LENGTH {
            return Err(placed.out_of_range());
        }
        Placer { feature: &placed, ..*self }.check_ends(&matings)?;
        Ok(placed)
    }
}
