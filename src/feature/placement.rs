//! Places a feature: from its attachments and positions to a frame, derived values and a form.
//!
//! The axes come first, from directions alone, by the conventions of the manual. The origin and
//! the derived parameters then follow by least squares, which is linear for most classes.

use std::rc::Rc;

use super::equation::Equation;
use super::form::Form;
use super::instance::{Datum, Feature, Position, Source};
use super::locus::{Locus, LocusKind};
use super::model::Model;
use super::param::{Param, ParamKind};
use super::reach;
use super::solver::{Condition, Pose, Want, fit_equations, is_met};
use super::template::TracedSolid;
use super::violation::{Kind, Refusal, Violation, suggest};
use crate::cells::Nature;
use crate::geometry::{Frame, Vec3, tolerance};

/// An element of the feature, and where it is attached.
#[derive(Clone, Copy)]
pub(super) struct Tie<'a> {
    pub field: &'a str,
    pub element: &'a str,
    pub equation: &'a Equation,
    pub datum: &'a Datum,
    /// Where the element must lie, facing as the element must.
    pub target: Locus,
}

/// A feature with the model that its datums are in.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub model: &'a Model,
    pub feature: &'a Feature,
}

/// What a feature's placement asks for, each condition with its field as a script writes it.
#[derive(Default)]
pub(super) struct Demands<'a> {
    pub conditions: Vec<Condition<'a>>,
    labels: Vec<(&'a str, &'a Datum)>,
}

impl<'a> Demands<'a> {
    pub fn push(&mut self, field: &'a str, datum: &'a Datum, condition: Condition<'a>) {
        self.conditions.push(condition);
        self.labels.push((field, datum));
    }
}

fn across(a: Vec3, b: Vec3) -> bool {
    a.cross(b).length() > 1e-3
}

impl<'a> Site<'a> {
    pub fn fault(&self, field: &str, datum: &Datum, fault: &str) -> Violation {
        let (name, datum) = (&self.feature.name, self.model.datum_name(datum));
        Violation::new(Kind::Constraint, format!("{name}: {field} = {datum} {fault}"))
            .parameter(field)
    }

    fn element(&self, name: &str) -> Result<&'a Equation, Refusal> {
        self.feature.trace.element(name).ok_or_else(|| {
            let faces = self.feature.trace.faces.iter().map(|face| &*face.name);
            let message = format!("{} has no face '{name}'", self.feature.name);
            Violation::new(Kind::Reference, message).advise(suggest(name, faces)).into()
        })
    }

    /// The attachments. Bit `i` of `swaps` exchanges the two datums of attachment `i`.
    pub fn ties(&self, swaps: usize) -> Result<Vec<Tie<'a>>, Refusal> {
        let mut ties = Vec::new();
        for (i, attached) in
            self.feature.placement.attached.iter().enumerate().filter(|(_, a)| !a.next)
        {
            let slot = &self.feature.class.attachments[attached.slot];
            for (k, element) in slot.elements.iter().enumerate() {
                let datum = &attached.datums[(k + (swaps >> i & 1)) % attached.datums.len()];
                let facing = self.model.require(datum.feature)?.facing(&datum.element)?;
                let target =
                    if self.feature.nature == Nature::Additive { facing.flipped() } else { facing };
                let equation = self.element(element)?;
                if !equation.eval(&self.feature.pose.values).can_meet(&target) {
                    let fault =
                        format!("is a {}, which does not suit its {element}", target.kind.name());
                    let advice = "attach it to another face, or place it with origin and axis";
                    return Err(self.fault(&slot.name, datum, &fault).advise(advice).into());
                }
                ties.push(Tie { field: &slot.name, element, equation, datum, target });
            }
        }
        Ok(ties)
    }

    /// The direction in which a position is measured, and the offset along it of its datum.
    pub fn ruler(&self, position: &Position) -> Result<(Vec3, f64), Refusal> {
        let owner = self.model.require(position.datum.feature)?;
        let locus = owner.locus(&position.datum.element)?;
        let first = self.feature.class.of_kind(ParamKind::Position).next() == Some(position.param);
        let direction = match locus.kind {
            LocusKind::Plane if owner.form.face(&position.datum.element).is_some() => {
                -locus.direction
            }
            LocusKind::Plane => locus.direction,
            _ if first => owner.pose.frame.x,
            _ => owner.pose.frame.y,
        };
        let slanted =
            locus.kind.has_axis() && locus.direction.dot(direction).abs() > tolerance::SOLVED;
        if slanted || locus.kind == LocusKind::Freeform {
            let field = &self.feature.class.params[position.param].name;
            return Err(self
                .fault(field, &position.datum, "gives no direction to measure in")
                .into());
        }
        Ok((direction, locus.point.dot(direction)))
    }

    /// The frame that settles what the placement leaves open.
    fn fallback(&self, ties: &[Tie]) -> Result<Frame, Refusal> {
        let placement = &self.feature.placement;
        let original = self.feature.original().map(|id| self.model.require(id)).transpose()?;
        if let Some(frame) = placement.frame.or(original.map(|original| original.pose.frame)) {
            return Ok(frame);
        }
        let Some(tie) = ties.first() else { return Ok(Frame::WORLD) };
        let owner = self.model.require(tie.datum.feature)?;
        let face = owner.form.face(&tie.datum.element).map(|face| owner.form.face_bounds(face));
        Ok(owner
            .pose
            .frame
            .at(face.filter(|b| !b.is_empty()).map_or(tie.target.point, |b| b.centre())))
    }

    /// A first pose: the right axes, and an origin near the right one.
    pub fn orient(&self, ties: &[Tie]) -> Result<Pose, Refusal> {
        let Feature { class, placement, pose: Pose { values, .. }, .. } = self.feature;
        let (fallback, turn) = (self.fallback(ties)?, class.of_kind(ParamKind::Turn).next());
        let mut pairs: Vec<(Vec3, Vec3)> = Vec::with_capacity(8);
        for tie in ties.iter().filter(|tie| tie.target.is_plane()) {
            pairs.push((tie.equation.direction.eval(values), tie.target.direction));
        }
        for tie in ties.iter().filter(|tie| tie.target.kind.has_axis()) {
            let (local, axis) = (tie.equation.direction.eval(values), tie.target.direction);
            pairs.push((local, axis * fallback.vector(local).dot(axis).signum()));
        }
        let attached = pairs.len();
        if attached == 0 {
            pairs.push((Vec3::Z, fallback.z));
        }
        if placement.frame.is_none() || turn.is_some() {
            for (param, local) in class.of_kind(ParamKind::Position).zip([Vec3::X, Vec3::Y]) {
                pairs.extend(
                    placement
                        .position(param)
                        .map(|p| self.ruler(p))
                        .transpose()?
                        .map(|r| (local, r.0)),
                );
            }
        }
        pairs.extend([
            (Vec3::X, fallback.x),
            (Vec3::Y, fallback.y),
            (Vec3::X, fallback.y),
            (Vec3::Y, fallback.x),
        ]);
        let first = pairs[0];
        let second =
            pairs.iter().position(|pair| across(pair.0, first.0) && across(pair.1, first.1));
        let (local, world) = pairs[second.unwrap_or(0)];
        let mut frame = Frame::new(fallback.origin, first.1, world)
            .then(&Frame::new(Vec3::ZERO, first.0, local).inverse());
        if let Some(turn) = turn.filter(|&turn| values[turn] != 0.0 && second >= Some(attached)) {
            let [cos, sin] = [super::Unary::Cos, super::Unary::Sin].map(|f| f.apply(values[turn]));
            frame = Frame::new(frame.origin, frame.z, frame.x * cos + frame.y * sin);
        }
        Ok(Pose { frame, values: values.clone() })
    }

    /// Adds the positions and the flush faces to the demands.
    fn locate(&self, start: &Pose, demands: &mut Demands<'a>) -> Result<(), Refusal> {
        let Feature { class, placement, .. } = self.feature;
        let side = |name: &str, direction: Vec3, field: &str, datum: &Datum| {
            let equation = self.element(name)?;
            let locus = equation.eval(&start.values).moved(&start.frame);
            if locus.is_plane() && locus.direction.cross(direction).length() < tolerance::SOLVED {
                return Ok(equation);
            }
            Err(Refusal::from(self.fault(field, datum, &format!("is not parallel to its {name}"))))
        };
        for position @ Position { param, datum, side: own } in &placement.positions {
            let (field, (direction, zero)) = (&class.params[*param].name, self.ruler(position)?);
            let own = own.as_ref().map(|own| side(own, direction, field, datum)).transpose()?;
            if self.feature.sources[*param] != Source::Default {
                demands.push(field, datum, (own, Want::At(direction, zero + start.values[*param])));
            }
        }
        for (own, datum) in &placement.flush {
            let plane = self.model.require(datum.feature)?.locus(&datum.element)?;
            let own = side(
                own,
                if plane.is_plane() { plane.direction } else { Vec3::NAN },
                "flush",
                datum,
            )?;
            demands.push("flush", datum, (Some(own), Want::At(plane.direction, plane.offset())));
        }
        Ok(())
    }

    /// The parameters that placement may change: the derived ones, or also those not yet given.
    pub fn unknowns(&self, loose: bool) -> Vec<usize> {
        let Feature { class, sources, .. } = self.feature;
        let open = |&i: &usize| sources[i] == Source::Default && (loose || class.params[i].derived);
        (0..sources.len()).filter(|&i| class.params[i].is_symbolic()).filter(open).collect()
    }

    /// The pose nearest `start` that meets the demands, changing as few kinds of thing as it can.
    pub fn solve(&self, start: &Pose, demands: &Demands) -> Result<Pose, Refusal> {
        let (conditions, mut nearest) = (&demands.conditions[..], None);
        for (loose, turns) in [(false, false), (false, true), (true, false)] {
            let (pose, met) =
                fit_equations(conditions, &self.unknowns(loose), turns).least_squares(start);
            if met {
                return Ok(pose);
            }
            nearest.get_or_insert(pose);
        }
        let unmet = conditions.iter().zip(&demands.labels);
        let unmet =
            unmet.filter(|(condition, _)| !is_met(condition, nearest.as_ref().unwrap_or(start)));
        let unmet: Vec<_> = unmet
            .map(|(_, (field, datum))| format!("{field} = {}", self.model.datum_name(datum)))
            .collect();
        let message = format!(
            "{} is over-constrained: {} cannot hold with the rest",
            self.feature.name,
            unmet.join(" and ")
        );
        Err(Violation::new(Kind::Constraint, message)
            .advise("drop one of them, or choose another face")
            .into())
    }

    /// Everything that the placement asks for; faces that stop at a slant come apart.
    pub fn demands(
        &self,
        ties: &[Tie<'a>],
        start: &Pose,
    ) -> Result<(Demands<'a>, Vec<Tie<'a>>), Refusal> {
        let (mut demands, mut slanted) = (Demands::default(), Vec::new());
        for (i, tie) in ties.iter().enumerate() {
            if i > 0 && self.is_slanted(tie, start) {
                demands.push(
                    tie.field,
                    tie.datum,
                    (Some(tie.equation), Want::At(tie.target.direction, tie.target.offset())),
                );
                slanted.push(*tie);
            } else {
                demands.push(
                    tie.field,
                    tie.datum,
                    (Some(tie.equation), Want::Coincident(tie.target)),
                );
            }
        }
        self.locate(start, &mut demands)?;
        self.stop_at_ends(ties, start, &mut demands)?;
        Ok((demands, slanted))
    }

    fn attempt(&self, swaps: usize) -> Result<Feature, Refusal> {
        let ties = self.ties(swaps)?;
        let start = self.orient(&ties)?;
        let (demands, slanted) = self.demands(&ties, &start)?;
        let mut placed = self.feature.clone();
        placed.pose = self.solve(&start, &demands)?;
        for position in &self.feature.placement.positions {
            if placed.sources[position.param] == Source::Default {
                placed.pose.values[position.param] =
                    Site { feature: &placed, ..*self }.measure(position)?;
            }
        }
        let original = placed.original().map(|id| self.model.require(id)).transpose()?;
        if placed.placement.attached.iter().any(|attached| attached.next) {
            reach::run_up(self.model, &mut placed)?;
        } else {
            placed.check_values()?;
            placed.form = Rc::new(Form::build(&placed, original.map(|original| &**original))?);
        }
        reach::trim(&mut placed, &slanted)?;
        let bounds = placed.bounds();
        let reach = bounds.min.abs().max(bounds.max.abs()).max_element();
        if !bounds.is_empty() && reach > tolerance::LARGEST_LENGTH + tolerance::FILE_LENGTH {
            return Err(placed.out_of_range());
        }
        Site { feature: &placed, ..*self }.check_ends(&ties)?;
        Ok(placed)
    }

    /// What a position parameter is at the feature's present pose.
    pub fn measure(&self, position: &Position) -> Result<f64, Refusal> {
        let (Pose { frame, values }, (direction, zero)) =
            (&self.feature.pose, self.ruler(position)?);
        let own = position.side.as_ref().map(|side| self.element(side)).transpose()?;
        let point = frame.point(own.map_or(Vec3::ZERO, |own| own.point.eval(values)));
        Ok(super::tidy(point.dot(direction) - zero))
    }

    /// The two faces of a pair may be given in either order.
    pub fn swaps(&self) -> impl Iterator<Item = usize> + use<> {
        let attached = self.feature.placement.attached.iter().enumerate();
        let pairs: usize =
            attached.filter(|(i, a)| a.datums.len() == 2 && *i < 8).map(|(i, _)| 1 << i).sum();
        (0..=pairs).filter(move |swaps| swaps & !pairs == 0)
    }
}

impl Feature {
    /// Checks the values against the class's ranges and constraints.
    pub(super) fn check_values(&self) -> Result<(), Refusal> {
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

/// The feature, solved against its datums in `model`. Its form is kept if nothing moved.
pub(super) fn place(model: &Model, feature: &Feature) -> Result<Feature, Refusal> {
    let (class, mut draft) = (&feature.class, feature.clone());
    for (i, param) in class.params.iter().enumerate() {
        if param.is_data() && feature.data_of(i).is_none() {
            let message = format!("{} needs the field '{}'", feature.name, param.name);
            return Err(Violation::new(Kind::Parameter, message).parameter(&param.name).into());
        } else if !param.derived {
            param.check(&feature.name, feature.pose.values[i]).map_err(|violation| *violation)?;
        }
    }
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
        check_instances(model, &draft)?;
        let site = Site { model, feature: &draft };
        for swaps in site.swaps() {
            match site.attempt(swaps) {
                Ok(placed) if placed.form.same_as(&feature.form) => {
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
