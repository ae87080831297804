//! Places a feature: solves its pose, builds its form and checks its values.

use std::rc::Rc;

use super::hollow::place_cavity;
use super::limits::REACH_BEYOND;
use super::on_edges::{place_on_edges, place_on_one_edge};
use super::placer::{Mating, Placer};
use super::radial::RoundSupport;
use super::reach::{run_up, trim};
use crate::cells::Nature;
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
    if feature.is_cavity() {
        return place_cavity(model, feature);
    }
    if let Some(leader) = feature.placement.leader {
        return place_follower(model, feature, model.require(leader)?);
    }
    if feature.has_edges() {
        return place_on_edges(model, feature);
    }
    place_on_one_edge(model, feature, place_shape(model, feature))
}

/// A pattern of one member of a list, laid out as the pattern of the first member is.
fn place_follower(model: &Model, feature: &Feature, leader: &Feature) -> Result<Feature, Refusal> {
    let original = model.require(feature.original().unwrap_or(feature.id))?;
    let mut placed = Feature {
        class: leader.class.clone(),
        pose: leader.pose.clone(),
        trace: leader.trace.clone(),
        nature: original.nature,
        ..feature.clone()
    };
    placed.omitted = omitted_copies(feature, &placed);
    check_instances(model, &placed)?;
    let form = Form::build(&placed, Some(original))?;
    if !form.same_as(&feature.form) {
        placed.form = Rc::new(form);
    }
    Ok(placed)
}

/// A length that reaches from a feature's origin past all the material before it.
fn reach(model: &Model, feature: &Feature) -> f64 {
    let earlier = model
        .layers()
        .near(None)
        .into_iter()
        .filter(|own| own.order < feature.order && own.nature == Nature::Additive);
    let corners = earlier.flat_map(|own| own.shape.bounds().corners());
    corners.map(|corner| corner.distance(feature.pose.frame.origin)).fold(1.0, f64::max).ceil()
        * REACH_BEYOND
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
    // Without its first attachment, a feature keeps its word if that suits the others.
    let is_standing = feature.placement.attached.first().is_some_and(|attached| attached.slot == 0);
    for word in 0..choice.map_or(1, |choice| choice.1) {
        if let Some((param, count)) = choice {
            let first = if is_standing { 0 } else { feature.pose.values[param] as usize };
            draft.pose.values[param] = ((first + word) % count) as f64;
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
    /// Gives a solved feature its form, with its ends where they are attached.
    fn build(&self, placed: &mut Feature, slanted: &[Mating]) -> Result<(), Refusal> {
        let original = placed.original().map(|id| self.model.require(id)).transpose()?;
        if self.model.runs_up(placed).is_some() {
            run_up(self.model, placed)?;
        } else {
            placed.check_values()?;
            placed.form = Rc::new(Form::build(placed, original.map(|original| &**original))?);
        }
        trim(placed, slanted)
    }

    /// The same for a feature on a cylinder, which curves away from its foot.
    fn build_on(
        &self,
        support: &RoundSupport,
        placed: &mut Feature,
        slanted: &[Mating],
    ) -> Result<(), Refusal> {
        let Some(foot) = support.foot(placed) else { return self.build(placed, slanted) };
        if !support.is_outside(placed) {
            self.build(placed, slanted)?;
            return support.end(placed, foot);
        }
        let sizes = Vec::from_iter(0..placed.sources.len());
        let mut longer = placed.clone();
        longer.form = Rc::new(Form::build(placed, None)?);
        let level = longer.form.faces[foot].locus.offset();
        longer.move_face(foot, level + support.sag(&longer, foot), &sizes).map_err(|_| {
            let fault = format!(
                "is round, and its {} cannot be extended to it",
                placed.trace.faces[foot].name
            );
            self.fault("on", support.datum, &fault)
                .advise("place it inside the cylinder, with origin and axis")
        })?;
        if self.model.runs_up(placed).is_some() || !slanted.is_empty() {
            // Where its other end comes to lie is found with the longer shape.
            self.build(&mut longer, slanted)?;
            let mut own = longer.clone();
            own.move_face(foot, level, &sizes)?;
            for param in sizes.into_iter().filter(|&param| own.is_derived(param)) {
                placed.pose.values[param] = own.pose.values[param];
            }
            placed.placement = own.placement;
        }
        placed.check_values()?;
        placed.form = longer.form;
        Rc::make_mut(&mut placed.form).faces[foot].locus =
            placed.trace.faces[foot].equation.eval(&placed.pose.values).moved(&placed.pose.frame);
        support.end(placed, foot)
    }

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
        for param in
            (0..placed.sources.len()).filter(|&param| self.feature.class.params[param].reaches)
        {
            placed.pose.values[param] = reach(self.model, &placed);
        }
        if placed.trace.template.has_draft() && placed.pose.values != start.values {
            placed.trace = placed.class.trace(&placed.pose.values, &placed.data)?;
        }
        match self.model.round_support(self.feature) {
            Some(support) => self.build_on(&support, &mut placed, &slanted)?,
            None => self.build(&mut placed, &slanted)?,
        }
        let bounds = placed.bounds();
        let reach = bounds.min.abs().max(bounds.max.abs()).max_element();
        if !bounds.is_empty() && reach > tolerance::LARGEST_LENGTH + tolerance::FILE_LENGTH {
            return Err(placed.out_of_range());
        }
        Placer { feature: &placed, ..*self }.check_ends(&matings)?;
        Ok(placed)
    }
}
