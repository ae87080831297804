//! From a feature's attachments and positions to its pose.
//!
//! The axes come first, from directions alone, by the conventions of the manual. The origin and
//! the derived parameters then follow by least squares, which is linear for most classes.

use super::limits::DISTINCT_DIRECTIONS;
use super::radial::RoundSupport;
use crate::feature::class::{Equation, ParamKind};
use crate::feature::formula::Unary;
use crate::feature::locus::{Locus, LocusKind};
use crate::feature::model::{Datum, Feature, Model, Position, Source};
use crate::feature::rounding::tidy;
use crate::feature::solver::{Condition, Pose, Want, fit_equations, is_met};
use crate::feature::violation::{Kind, Refusal, Violation, suggest};
use crate::geometry::{Frame, Vec3, tolerance};

/// An element of the feature, and where it is attached.
#[derive(Clone, Copy)]
pub struct Mating<'a> {
    pub field: &'a str,
    pub element: &'a str,
    pub equation: &'a Equation,
    pub datum: &'a Datum,
    /// Where the element must lie, facing as the element must.
    pub target: Locus,
}

/// A feature with the model that its datums are in.
#[derive(Clone, Copy)]
pub struct Placer<'a> {
    pub model: &'a Model,
    pub feature: &'a Feature,
}

/// What a feature's placement asks for, each condition with its field as a script writes it.
#[derive(Default)]
pub struct Demands<'a> {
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
    a.cross(b).length() > DISTINCT_DIRECTIONS
}

impl<'a> Placer<'a> {
    pub fn fault(&self, field: &str, datum: &Datum, fault: &str) -> Violation {
        let name = &self.feature.name;
        let datum = self.model.datum_name(datum);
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
    pub fn matings(&self, swaps: usize) -> Result<Vec<Mating<'a>>, Refusal> {
        let mut matings = Vec::new();
        let running = self.model.runs_up(self.feature);
        let support = self.model.round_support(self.feature);
        for (i, attached) in self
            .feature
            .placement
            .attached
            .iter()
            .enumerate()
            .filter(|(i, a)| !a.next && Some(*i) != running)
        {
            let slot = &self.feature.class.attachments[attached.slot];
            for (k, element) in slot.elements.iter().enumerate() {
                let datum = &attached.datums[(k + (swaps >> i & 1)) % attached.datums.len()];
                let facing = match support.filter(|_| i == 0) {
                    Some(support) => support.plane(),
                    None => self.model.require(datum.feature)?.facing(&datum.element)?,
                };
                let against =
                    self.feature.class.faces_against_support(self.feature.nature, element);
                let mut target = if against { facing.flipped() } else { facing };
                let equation = self.element(element)?;
                // An end that stands in for a length goes up to a plane, whichever way that faces.
                if slot.decides.is_some() && target.is_plane() {
                    let frame = self.orient(&matings)?.frame;
                    if frame
                        .vector(equation.direction.eval(&self.feature.pose.values))
                        .dot(target.direction)
                        < 0.0
                    {
                        target = target.flipped();
                    }
                }
                if !equation.eval(&self.feature.pose.values).can_meet(&target) {
                    let fault =
                        format!("is a {}, which does not suit its {element}", target.kind.name());
                    let advice = "attach it to another face, or place it with origin and axis";
                    return Err(self.fault(&slot.name, datum, &fault).advise(advice).into());
                }
                matings.push(Mating { field: &slot.name, element, equation, datum, target });
            }
        }
        Ok(matings)
    }

    /// Whether a mating stands in for a length, and so does not turn the feature.
    pub fn is_end(&self, mating: &Mating) -> bool {
        self.feature
            .class
            .attachments
            .iter()
            .any(|slot| slot.name == mating.field && slot.decides.is_some())
    }

    /// The direction in which a position is measured, and the offset along it of its datum.
    pub fn measuring_direction(&self, position: &Position) -> Result<(Vec3, f64), Refusal> {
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
    fn fallback(&self, matings: &[Mating]) -> Result<Frame, Refusal> {
        let placement = &self.feature.placement;
        let original = self.feature.original().map(|id| self.model.require(id)).transpose()?;
        if let Some(frame) = placement.frame.or(original.map(|original| original.pose.frame)) {
            return Ok(frame);
        }
        let Some(mating) = matings.first() else { return Ok(Frame::WORLD) };
        let owner = self.model.require(mating.datum.feature)?;
        let face = owner.form.face(&mating.datum.element).map(|face| owner.form.face_bounds(face));
        Ok(owner
            .pose
            .frame
            .at(face.filter(|b| !b.is_empty()).map_or(mating.target.point, |b| b.centre())))
    }

    /// A first pose: the right axes, and an origin near the right one.
    pub fn orient(&self, matings: &[Mating]) -> Result<Pose, Refusal> {
        let Feature { class, placement, pose: Pose { values, .. }, .. } = self.feature;
        let matings =
            &Vec::from_iter(matings.iter().copied().filter(|mating| !self.is_end(mating)));
        let fallback = self.fallback(matings)?;
        let support = self.model.round_support(self.feature);
        let turn = class.of_kind(ParamKind::Turn).next().filter(|_| support.is_none());
        let mut pairs: Vec<(Vec3, Vec3)> = Vec::with_capacity(8);
        for mating in matings.iter().filter(|mating| mating.target.is_plane()) {
            pairs.push((mating.equation.direction.eval(values), mating.target.direction));
        }
        for mating in matings.iter().filter(|mating| mating.target.kind.has_axis()) {
            let local = mating.equation.direction.eval(values);
            let axis = mating.target.direction;
            pairs.push((local, axis * fallback.vector(local).dot(axis).signum()));
        }
        let attached = pairs.len();
        if attached == 0 {
            pairs.push((Vec3::Z, fallback.z));
        }
        if placement.frame.is_none() || turn.is_some() || support.is_some() {
            for (param, local) in class.of_kind(ParamKind::Position).zip([Vec3::X, Vec3::Y]) {
                pairs.extend(
                    placement
                        .position(param)
                        .map(|p| self.measuring_direction(p))
                        .transpose()?
                        .map(|r| (local, r.0)),
                );
            }
        }
        pairs.extend(support.map(|support| (Vec3::X, support.frame.z)));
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
            let [cos, sin] = [Unary::Cos, Unary::Sin].map(|f| f.apply(values[turn]));
            frame = Frame::new(frame.origin, frame.z, frame.x * cos + frame.y * sin);
        }
        Ok(Pose { frame, values: values.clone() })
    }

    /// Adds the positions and the flush faces to the demands.
    fn locate(&self, start: &Pose, demands: &mut Demands<'a>) -> Result<(), Refusal> {
        let Feature { class, placement, .. } = self.feature;
        let support = self.model.round_support(self.feature);
        if let Some(RoundSupport { datum, frame, radial, .. }) = support {
            let sideways = frame.z.cross(radial);
            demands.push("on", datum, (None, Want::At(sideways, frame.origin.dot(sideways))));
        }
        let side = |name: &str, direction: Vec3, field: &str, datum: &Datum| {
            let equation = self.element(name)?;
            let locus = equation.eval(&start.values).moved(&start.frame);
            if locus.is_plane() && locus.direction.cross(direction).length() < tolerance::SOLVED {
                return Ok(equation);
            }
            Err(Refusal::from(self.fault(field, datum, &format!("is not parallel to its {name}"))))
        };
        for position @ Position { param, datum, side: own } in &placement.positions {
            let field = &class.params[*param].name;
            let (direction, zero) = self.measuring_direction(position)?;
            if let Some(support) = support
                && (Some(*param) != class.of_kind(ParamKind::Position).next()
                    || across(direction, support.frame.z))
            {
                let violation = self.fault(field, datum, "cannot place a feature on a cylinder");
                return Err(violation
                    .advise(
                        "measure x from a face across the axis, and turn the feature with angle",
                    )
                    .into());
            }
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
        let open =
            |&i: &usize| sources[i] == Source::Default && (loose || self.feature.is_derived(i));
        (0..sources.len()).filter(|&i| class.params[i].is_symbolic()).filter(open).collect()
    }

    /// The pose nearest `start` that meets the demands, changing as few kinds of thing as it can.
    pub fn solve(&self, start: &Pose, demands: &Demands) -> Result<Pose, Refusal> {
        let conditions = &demands.conditions[..];
        let mut nearest = None;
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
        matings: &[Mating<'a>],
        start: &Pose,
    ) -> Result<(Demands<'a>, Vec<Mating<'a>>), Refusal> {
        let mut demands = Demands::default();
        let mut slanted = Vec::new();
        for (i, mating) in matings.iter().enumerate() {
            // With nothing to stand on, the feature stays where it was put and only its end moves.
            if i == 0 && self.is_end(mating) {
                for axis in Vec3::AXES {
                    demands.push(
                        mating.field,
                        mating.datum,
                        (None, Want::At(axis, start.frame.origin.dot(axis))),
                    );
                }
            }
            if (i > 0 || self.is_end(mating)) && self.is_slanted(mating, start) {
                demands.push(
                    mating.field,
                    mating.datum,
                    (
                        Some(mating.equation),
                        Want::At(mating.target.direction, mating.target.offset()),
                    ),
                );
                slanted.push(*mating);
            } else {
                demands.push(
                    mating.field,
                    mating.datum,
                    (Some(mating.equation), Want::Coincident(mating.target)),
                );
            }
        }
        self.locate(start, &mut demands)?;
        self.stop_at_ends(matings, start, &mut demands)?;
        Ok((demands, slanted))
    }

    /// What a position parameter is at the feature's present pose.
    pub fn measure(&self, position: &Position) -> Result<f64, Refusal> {
        let Pose { frame, values } = &self.feature.pose;
        let (direction, zero) = self.measuring_direction(position)?;
        let own = position.side.as_ref().map(|side| self.element(side)).transpose()?;
        let point = frame.point(own.map_or(Vec3::ZERO, |own| own.point.eval(values)));
        Ok(tidy(point.dot(direction) - zero))
    }

    /// The two faces of a pair may be given in either order.
    pub fn swaps(&self) -> impl Iterator<Item = usize> + use<> {
        let attached = self.feature.placement.attached.iter().enumerate();
        let pairs: usize =
            attached.filter(|(i, a)| a.datums.len() == 2 && *i < 8).map(|(i, _)| 1 << i).sum();
        (0..=pairs).filter(move |swaps| swaps & !pairs == 0)
    }
}
