//! The fields of `add` and `set`, checked and applied to a feature.

use std::rc::Rc;
use std::sync::Arc;

use super::field::{Field, Fields};
use crate::cells::FeatureId;
use crate::feature::class::{Attachment, Class, Data, ParamKind, check_name};
use crate::feature::formula::Formula;
use crate::feature::model::{Attached, Datum, Feature, Model, Placement, Position, Source};
use crate::feature::placement::{Placer, TYPED_DIRECTION, inner_name};
use crate::feature::violation::{Kind, Refusal, Violation, length_limit, suggest};
use crate::geometry::{Frame, Vec3, tolerance};
use crate::ordering::Orderable;

/// The fields that every class takes.
const COMMON: [&str; 7] = ["name", "origin", "axis", "axes", "flush", "colour", "data"];

impl Class {
    /// The names of the fields that its instances take.
    pub fn field_names(&self) -> impl Iterator<Item = &str> {
        let attachments = self.attachments.iter().map(|attachment| &attachment.name[..]);
        let is_cavity =
            self.open_trace(&self.defaults()).is_ok_and(|own| own.template.wall().is_some());
        let placing = attachments
            .chain(self.sweeps.then_some("edges"))
            .chain(is_cavity.then_some("open"))
            .chain(self.takes_an_angle().then_some("angle"));
        self.params.iter().map(|param| &param.name[..]).chain(placing).chain(COMMON)
    }
}

impl Feature {
    /// Whether a field leaves part of the placement to the frame that holds the feature. That must
    /// then be where the feature is now, and not where it was when the frame was last given.
    fn falls_back_on_its_frame(&self, name: &str, field: &Field) -> bool {
        let taken_away = *field == Field::Flag(false);
        if let Some(param) = self.class.param(name) {
            // With a length of its own, a feature no longer stops at the ends of its edge.
            return self.is_on_an_edge() && self.class.params[param].derived && !taken_away;
        }
        let is_attachment = self.class.attachments.iter().any(|slot| slot.name == name);
        if is_attachment { taken_away } else { ["origin", "axis", "axes"].contains(&name) }
    }
}

/// One field on its way into a feature.
struct FieldEntry<'a> {
    model: &'a Model,
    feature: &'a mut Feature,
    name: &'a str,
}

impl FieldEntry<'_> {
    fn wrong(&self, wanted: &str, found: &Field) -> Refusal {
        let message = format!("{}.{} cannot be {}", self.feature.name, self.name, found.describe());
        Violation::new(Kind::Parameter, message)
            .parameter(self.name)
            .advise(format!("give {wanted}"))
            .into()
    }

    fn datum(&self, field: &Field, wanted: &str) -> Result<Datum, Refusal> {
        let Field::Element(datum) = field else { return Err(self.wrong(wanted, field)) };
        if self.model.get(datum.feature).is_none() {
            let message = format!(
                "{}.{} is a face of a feature that is not in this view",
                self.feature.name, self.name
            );
            let violation = Violation::new(Kind::Reference, message).parameter(self.name);
            return Err(violation.advise("use a face of one of this view's features").into());
        }
        Ok(datum.clone())
    }

    fn value(&mut self, param: usize, field: &Field) -> Result<(), Refusal> {
        self.feature.sources[param] = match field {
            Field::Number(value) => {
                self.feature.pose.values[param] = *value + 0.0;
                Source::Given
            }
            Field::Text(text) => {
                let formula =
                    Formula::parse(text, self.model, Some(self.feature)).map_err(|error| {
                        let first = error.first().clone().parameter(self.name);
                        Violation {
                            message: format!(
                                "{}.{}: {}",
                                self.feature.name, self.name, first.message
                            ),
                            ..first
                        }
                    })?;
                if formula.terms.is_empty() {
                    return self.value(param, &Field::Number(formula.eval(self.model)?));
                }
                Source::Formula(formula)
            }
            Field::Flag(false) => {
                if self.feature.class.params[param].optional {
                    self.feature.pose.values[param] = 0.0;
                }
                Source::Default
            }
            _ => {
                return Err(self.wrong("a number, or a formula such as \"base.length / 5\"", field));
            }
        };
        Ok(())
    }

    /// For a first position on a cylinder, the face at which that starts.
    fn end_of_cylinder(&self) -> Option<Datum> {
        let class = &self.feature.class;
        let on = self
            .feature
            .placement
            .attached
            .first()
            .filter(|own| class.attachments[own.slot].name == "on")?
            .datums
            .first()?;
        let owner = self.model.get(on.feature)?;
        let side = owner.locus(&on.element).ok().filter(|own| {
            own.kind.has_axis()
                && class.of_kind(ParamKind::Position).next() == class.param(self.name)
        })?;
        let frame = owner.frame_about(&side);
        let ends = Model::datum_planes(owner, &[frame.x, frame.y])
            .into_iter()
            .filter(|end| end.1.dot(frame.z) > 0.0);
        let height = |datum: &Datum| {
            owner.locus(&datum.element).map_or(f64::MAX, |own| own.point.dot(frame.z))
        };
        ends.map(|end| end.0).min_by(|a, b| height(a).total_cmp(&height(b)))
    }

    /// The face that a bare `x = 25` is measured from: a side of the feature that it stands on.
    fn usual_datum(&self) -> Result<Datum, Refusal> {
        let model = self.model;
        let placement = &self.feature.placement;
        let placer = Placer { model, feature: self.feature };
        if let Some(datum) = self.end_of_cylinder() {
            return Ok(datum);
        }
        let attached = placement.attached.iter().flat_map(|attached| &attached.datums);
        let loci =
            attached.filter_map(|datum| model.get(datum.feature)?.locus(&datum.element).ok());
        let mut taken: Vec<_> = loci.map(|locus| locus.direction).collect();
        // A slanted end takes no direction away.
        let up = taken.first().copied().unwrap_or_default();
        taken.retain(|direction| *direction == up || direction.dot(up).abs() < tolerance::SOLVED);
        taken.extend(
            placement
                .positions
                .iter()
                .filter_map(|p| placer.measuring_direction(p).ok())
                .map(|datum| datum.0),
        );
        let owner = placement.datums().next().and_then(|datum| model.get(datum.feature));
        let datum_planes =
            owner.map(|owner| Model::datum_planes(owner, &taken)).unwrap_or_default();
        let first = self.feature.class.of_kind(ParamKind::Position).next()
            == self.feature.class.param(self.name);
        let skipped = datum_planes
            .first()
            .filter(|_| !first && placement.positions.is_empty())
            .map(|datum| datum.1);
        let usable = |datum: &(Datum, Vec3)| {
            skipped.is_none_or(|x| x.dot(datum.1).abs() < tolerance::SOLVED)
        };
        datum_planes.into_iter().find(usable).map(|datum| datum.0).ok_or_else(|| {
            let message =
                format!("{}.{} has no face to be measured from", self.feature.name, self.name);
            let advice = format!("write {} = {{ face, distance }}", self.name);
            Violation::new(Kind::Reference, message).parameter(self.name).advise(advice).into()
        })
    }

    fn position(&mut self, param: usize, field: &Field) -> Result<(), Refusal> {
        const WANTED: &str = "{ face, distance }, or a distance from the face that it has";
        let known = self.feature.placement.position(param).cloned();
        let (position, value) = match field {
            Field::Table(list, named) if (1..=2).contains(&list.len()) => {
                let side = match &named[..] {
                    [] => None,
                    [(key, Field::Text(side))] if key == "side" => Some(side[..].into()),
                    _ => {
                        return Err(self
                            .wrong("{ face, distance }, with side = \"NAME\" if you like", field));
                    }
                };
                (Position { param, datum: self.datum(&list[0], WANTED)?, side }, list.get(1))
            }
            Field::Flag(false) if known.is_none() => return Ok(()),
            Field::Number(_) | Field::Text(_) | Field::Flag(false) => match known {
                Some(known) => (known, Some(field)),
                None => (Position { param, datum: self.usual_datum()?, side: None }, Some(field)),
            },
            _ => return Err(self.wrong(WANTED, field)),
        };
        match value {
            Some(value) => self.value(param, value)?,
            // A new datum alone keeps a placed feature where it is.
            None if !self.feature.form.faces.is_empty() => {
                let distance =
                    Placer { model: self.model, feature: self.feature }.measure(&position)?;
                self.value(param, &Field::Number(distance))?;
            }
            None => self.feature.sources[param] = Source::Default,
        }
        let positions = &mut self.feature.placement.positions;
        positions.retain(|other| other.param != param);
        positions.push(position);
        positions.order_by_key(|position| position.param);
        Ok(())
    }

    fn param(&mut self, param: usize, field: &Field) -> Result<(), Refusal> {
        let class = self.feature.class.clone();
        let data = match (&class.params[param].kind, field) {
            (ParamKind::Position, _) => return self.position(param, field),
            (ParamKind::Boolean, Field::Flag(flag)) => {
                return self.value(param, &Field::Number(f64::from(*flag)));
            }
            (ParamKind::Boolean, _) => return Err(self.wrong("true or false", field)),
            _ if class.params[param].reaches => {
                return Err(self.wrong("no value, as the model decides it", field));
            }
            (ParamKind::Choice(words), _) => {
                let text = if let Field::Text(text) = field { &text[..] } else { "" };
                let index = words.iter().position(|word| word == text);
                let index = index
                    .ok_or_else(|| self.wrong(&format!("one of {}", words.join(", ")), field))?;
                return self.value(param, &Field::Number(index as f64));
            }
            (ParamKind::Profile, Field::Profile(profile)) => {
                Data::Profile(Arc::new(profile.replacing(None)))
            }
            (ParamKind::Solid, Field::Solid(solid)) => Data::Solid(solid.clone()),
            (ParamKind::Feature, Field::Feature(id)) if self.model.get(*id).is_some() => {
                self.feature.omits_original = false;
                if self.feature.original() != Some(*id) {
                    self.feature.omitted.clear();
                }
                Data::Feature(*id)
            }
            (ParamKind::Profile, _) => {
                return Err(self
                    .wrong("a list of corners, such as { { 0, 0 }, { 9, 0 }, { 0, 9 } }", field));
            }
            (ParamKind::Solid, _) => return Err(self.wrong("a product", field)),
            (ParamKind::Feature, _) => return Err(self.wrong("a feature of this view", field)),
            _ => return self.value(param, field),
        };
        self.feature.set_data(param, data);
        self.feature.sources[param] = Source::Given;
        Ok(())
    }

    fn attach(&mut self, slot: usize, field: &Field) -> Result<(), Refusal> {
        let pair = self.feature.class.attachments[slot].elements.len() == 2;
        let wanted = if pair {
            "two faces, such as { base.front, base.back }"
        } else {
            "a face, such as base.top"
        };
        let datums = match field {
            Field::Flag(false) => None,
            Field::Text(text) if text == "next" && !pair && slot > 0 => Some(Vec::new()),
            Field::Table(list, _) if pair && list.len() == 2 => {
                Some(vec![self.datum(&list[0], wanted)?, self.datum(&list[1], wanted)?])
            }
            _ if pair => return Err(self.wrong(wanted, field)),
            _ => Some(vec![self.datum(field, wanted)?]),
        };
        let frame = self.feature.pose.frame;
        let placement = &mut self.feature.placement;
        placement.attached.retain(|attached| attached.slot != slot);
        match datums {
            Some(datums) => {
                placement.edges.items.clear();
                placement.attached.push(Attached { slot, next: datums.is_empty(), datums })
            }
            None => (placement.frame, placement.pinned) = (placement.frame.or(Some(frame)), true),
        }
        placement.attached.order_by_key(|attached| attached.slot);
        Ok(())
    }

    fn open_faces(&mut self, field: &Field) -> Result<(), Refusal> {
        let faces = match field {
            Field::Flag(false) => &[],
            Field::Table(list, named) if named.is_empty() => &list[..],
            other => std::slice::from_ref(other),
        };
        let item = |face| Ok(vec![self.datum(face, "a list of faces, such as { base.top }")?]);
        self.feature.placement.edges.items =
            faces.iter().map(item).collect::<Result<_, Refusal>>()?;
        Ok(())
    }

    fn edges(&mut self, field: &Field) -> Result<(), Refusal> {
        const WANTED: &str =
            "a list of faces, features and pairs of those, such as { base.top, { pad, base.top } }";
        let side = |field: &Field| match field {
            &Field::Feature(feature) => {
                self.datum(&Field::Element(Datum { feature, element: Datum::WHOLE.into() }), WANTED)
            }
            other => self.datum(other, WANTED),
        };
        let item = |field: &Field| match field {
            Field::Table(pair, named) if pair.len() == 2 && named.is_empty() => {
                pair.iter().map(side).collect()
            }
            other => Ok(vec![side(other)?]),
        };
        let items = match field {
            Field::Table(list, named) if !list.is_empty() && named.is_empty() => {
                list.iter().map(item).collect::<Result<_, Refusal>>()?
            }
            other => vec![vec![side(other)?]],
        };
        let edges = std::mem::take(&mut self.feature.placement.edges);
        self.feature.placement = Placement { edges, ..Placement::default() };
        self.feature.placement.edges.items = items;
        Ok(())
    }

    /// The point that a field gives, if it gives one. One beyond the limit is an error.
    fn point(&self, field: &Field) -> Result<Option<Vec3>, Refusal> {
        let point = field.vector().filter(|point| !point.is_nan());
        if point.is_none_or(|point| point.abs().max_element() <= tolerance::LARGEST_LENGTH) {
            return Ok(point);
        }
        let feature = &self.feature.name;
        let value = field.describe();
        let message = format!("{feature}.{} = {value} is beyond {}", self.name, length_limit());
        let violation = Violation::new(Kind::Parameter, message).parameter(self.name);
        Err(violation.advise("keep each coordinate within that limit").into())
    }

    /// The frame with another axis. A placed feature that has an x direction of its own, and not
    /// just the one that its axis implies, keeps that as far as it can.
    fn redirected(&self, frame: Frame, z: Vec3) -> Frame {
        let implied = Frame::along(frame.origin, frame.z).x.distance(frame.x) < tolerance::ANGLE;
        if implied || self.feature.form.faces.is_empty() {
            return Frame::along(frame.origin, z);
        }
        Frame::new(frame.origin, z, frame.x)
    }

    fn frame(&mut self, field: &Field) -> Result<(), Refusal> {
        let frame = self.feature.placement.frame.unwrap_or(self.feature.pose.frame);
        let (frame, wanted) = match (self.name, field) {
            ("origin", _) => (self.point(field)?.map(|origin| frame.at(origin)), "{ x, y, z }"),
            ("axis", _) => (
                field.direction().map(|z| self.redirected(frame, z)),
                "a direction { x, y, z } that is not zero",
            ),
            (_, field) => (
                axes(field).map(|axes| axes.at(frame.origin)),
                "two or three right-handed, square directions: { x = { 1, 0, 0 }, z = { 0, 0, 1 } }",
            ),
        };
        self.feature.placement.frame = Some(frame.ok_or_else(|| self.wrong(wanted, field))?);
        self.feature.placement.pinned |= self.name == "origin";
        Ok(())
    }

    fn apply(&mut self, field: &Field) -> Result<(), Refusal> {
        let class = self.feature.class.clone();
        if let Some(param) = class.param(self.name) {
            return self.param(param, field);
        }
        if let Some(slot) = class.attachments.iter().position(|slot| slot.name == self.name) {
            return self.attach(slot, field);
        }
        match (self.name, field) {
            ("open", _) if self.feature.is_cavity() => self.open_faces(field)?,
            ("origin" | "axis" | "axes" | "flush", _) if self.feature.is_cavity() => {
                return Err(self.wrong("no place to a feature that hollows the whole model", field));
            }
            ("angle", _) if class.takes_an_angle() => {
                self.feature.placement.angle = match field {
                    Field::Number(angle) if angle.abs() <= tolerance::LARGEST_LENGTH => {
                        *angle + 0.0
                    }
                    Field::Flag(false) => 0.0,
                    _ => return Err(self.wrong("an angle in degrees", field)),
                }
            }
            ("edges", _) if class.sweeps => self.edges(field)?,
            ("origin" | "axis" | "axes" | "flush", _) if self.feature.has_edges() => {
                let message = format!(
                    "{} is placed by its edges, and takes no {}",
                    self.feature.name, self.name
                );
                return Err(Violation::new(Kind::Parameter, message).parameter(self.name).into());
            }
            ("origin" | "axis" | "axes", _) => self.frame(field)?,
            ("name", Field::Text(name)) => {
                check_name("feature", name)?;
                if self.model.find(name).is_some_and(|other| other.id != self.feature.id) {
                    let violation = Violation::new(
                        Kind::Parameter,
                        format!("there is already a feature named {name}"),
                    );
                    return Err(violation.parameter("name").advise("choose another name").into());
                }
                self.feature.name = name[..].into();
            }
            ("flush", Field::Table(list, sides)) if list.is_empty() => {
                for (side, face) in sides {
                    self.feature.placement.flush.retain(|(known, _)| **known != **side);
                    if *face != Field::Flag(false) {
                        let datum = self.datum(face, "a face for each side")?;
                        self.feature.placement.flush.push((side[..].into(), datum));
                    }
                }
            }
            ("colour", Field::Colour(colour)) => self.feature.colour = Some(*colour),
            ("colour", Field::Flag(false)) => self.feature.colour = None,
            ("data", Field::Notes(notes)) => {
                Rc::make_mut(&mut self.feature.notes).extend(notes.clone())
            }
            ("name", _) => return Err(self.wrong("a string", field)),
            ("flush", _) => {
                return Err(self.wrong("a face for each side, such as { left = base.left }", field));
            }
            ("colour", _) => return Err(self.wrong("a string such as \"#d08030\"", field)),
            ("data", _) => return Err(self.wrong("a table", field)),
            (name, _) => {
                let violation = Violation::new(
                    Kind::Parameter,
                    format!("{} has no field '{name}'", class.name),
                );
                return Err(violation
                    .parameter(name)
                    .advise(suggest(name, class.field_names()))
                    .into());
            }
        }
        Ok(())
    }
}

fn axes(field: &Field) -> Option<Frame> {
    let Field::Table(list, named) = field else { return None };
    let given = |i: usize| {
        named.iter().find(|(key, _)| key == ["x", "y", "z"][i]).map(|f| &f.1).or(list.get(i))
    };
    let mut axes = [None; 3];
    for (i, axis) in axes.iter_mut().enumerate() {
        *axis = given(i).map_or(Some(None), |field| field.direction().map(Some))?;
    }
    let axis = |i: usize| axes[i].or_else(|| Some(axes[(i + 1) % 3]?.cross(axes[(i + 2) % 3]?)));
    let x = axis(0)?;
    let y = axis(1)?;
    let z = axis(2)?;
    (x.cross(y).distance(z) < TYPED_DIRECTION
        && x.dot(y).abs() < TYPED_DIRECTION
        && x.dot(z).abs() + y.dot(z).abs() < TYPED_DIRECTION)
        .then(|| Frame::new(Vec3::ZERO, z, x))
}

impl Model {
    pub fn filled(&self, mut feature: Feature, fields: &Fields) -> Result<Feature, Refusal> {
        // A name comes first for messages to use, and positions last, as they read the attachments.
        let class = feature.class.clone();
        let mut fields: Vec<_> = fields.iter().collect();
        fields.order_by_key(|(name, _)| (name != "name", name != "edges", class.param(name)));
        let is_given = Vec::from_iter(
            fields.iter().filter(|own| own.1 != Field::Flag(false)).map(|own| &own.0),
        );
        let given = |name: &str| is_given.iter().any(|own| *own == name);
        if let Some(slot) = class.attachments.iter().find(|slot| {
            class.sweeps && slot.name != "edges" && given(&slot.name) && given("edges")
        }) {
            let message = format!("{} cannot have both edges and {}", feature.name, slot.name);
            let violation = Violation::new(Kind::Parameter, message).parameter("edges");
            return Err(violation.of(&feature.name).advise("give one of them").into());
        }
        for (name, field) in fields {
            let applied = FieldEntry { model: self, feature: &mut feature, name }.apply(field);
            applied.map_err(|error| error.of(&feature.name))?;
        }
        // A length and the face that could end it replace each other.
        for (index, slot) in class.attachments.iter().enumerate() {
            let Some(param) = slot.decides.as_ref().and_then(|name| class.param(name)) else {
                continue;
            };
            match [&slot.name, &class.params[param].name].map(|name| is_given.contains(&name)) {
                [true, true] => {
                    let message = format!(
                        "{} cannot have both {} and {}",
                        feature.name, class.params[param].name, slot.name
                    );
                    return Err(Violation::new(Kind::Parameter, message)
                        .of(&feature.name)
                        .advise("give one of them")
                        .into());
                }
                [true, false] => feature.sources[param] = Source::Default,
                [false, true] => {
                    feature.placement.attached.retain(|attached| attached.slot != index)
                }
                [false, false] => {}
            }
        }
        if class.takes_an_angle() && self.round_support(&feature).is_none() {
            if is_given.iter().any(|name| *name == "angle") {
                let message =
                    format!("{} has no field 'angle' unless it is on a cylinder", class.name);
                return Err(Violation::new(Kind::Parameter, message)
                    .of(&feature.name)
                    .parameter("angle")
                    .into());
            }
            feature.placement.angle = 0.0;
            feature.field_formulas.retain(|formula| &*formula.field != "angle");
        }
        Ok(feature)
    }

    /// Adds an instance after all others and solves it. Validity is the caller's to check.
    pub fn add(&mut self, class: &Rc<Class>, fields: &Fields) -> Result<FeatureId, Refusal> {
        let named =
            fields.iter().any(|(name, field)| name == "name" && matches!(field, Field::Text(_)));
        let name = if named { class.name[..].into() } else { self.fresh_name(&class.name) };
        let blank = Feature::blank(class, &name)?;
        let (mut fields, field_formulas) = self.without_formulas(&blank, fields)?;
        let members = self.take_list(class, &mut fields)?;
        let mut feature = self.filled(Feature { field_formulas, ..blank }, &fields)?;
        feature.placement.pinned |= self.is_empty();
        let faces = |slot: &&Attachment| {
            slot.required
                || slot.decides.is_none() && feature.trace.face(&slot.elements[0]).is_some()
        };
        for (index, slot) in class.attachments.iter().enumerate().filter(|(_, slot)| faces(slot)) {
            let placement = &mut feature.placement;
            if placement.frame.is_some()
                || !placement.edges.items.is_empty()
                || placement.attached.iter().any(|attached| attached.slot == index)
            {
                continue;
            }
            let stretches = |i: usize| {
                class.params[i].derived
                    && feature.trace.element(&slot.elements[0]).is_some_and(|e| e.uses(i))
            };
            if index == 0 || slot.elements.len() > 1 || !(0..class.params.len()).any(stretches) {
                let message = format!(
                    "{} is under-constrained: it needs the field '{}'",
                    feature.name, slot.name
                );
                let violation = Violation::new(Kind::Constraint, message)
                    .of(&feature.name)
                    .parameter(&slot.name);
                let advice = match class.sweeps {
                    true => "give edges, such as edges = { base.top }",
                    false => "attach it to a face, or place it with origin and axes",
                };
                return Err(violation.advise(advice).into());
            }
            placement.attached.push(Attached { slot: index, datums: Vec::new(), next: true });
        }
        let id = self.push(feature);
        self.follow_list(id, &members.unwrap_or_default())?;
        self.settle(&[id], &[]).map(|()| id)
    }

    /// Changes a feature's fields and solves what depends on it.
    pub fn set(&mut self, id: FeatureId, fields: &Fields) -> Result<(), Refusal> {
        let old = self.require(id)?.clone();
        let mut feature = Feature::clone(&old);
        let is_label = |name: &str| ["name", "colour", "data"].contains(&name);
        if let Some(leader) = old.placement.leader
            && let Some((name, _)) = fields.iter().find(|own| !is_label(&own.0))
        {
            let leader = self.name_of(leader);
            let message = format!("{} follows {leader}, and has no {name} of its own", old.name);
            return Err(Violation::new(Kind::Parameter, message)
                .of(&old.name)
                .advise(format!("set that of {leader}"))
                .into());
        }
        let (mut fields, field_formulas) = self.without_formulas(&old, fields)?;
        feature.field_formulas = field_formulas;
        let members = self.take_list(&old.class, &mut fields)?;
        let mut others = Fields::new();
        for (name, field) in &fields {
            let param = old.class.param(name);
            match (param.filter(|&i| old.class.params[i].kind == ParamKind::Profile), field) {
                (Some(param), Field::Profile(profile)) => {
                    feature = self.with_profile(&feature, param, profile)?
                }
                _ => others.push((name.clone(), field.clone())),
            }
        }
        if others.iter().any(|(name, field)| old.falls_back_on_its_frame(name, field)) {
            feature.placement.frame = Some(old.unturned_frame());
        }
        let feature = self.filled(feature, &others)?;
        // A name, a colour, data or a value that it already has leaves nothing to solve. Solving
        // all the same could move a recognised feature within the tolerance of its file.
        let is_settled = feature.pose.values == old.pose.values
            && feature.sources == old.sources
            && feature.data == old.data
            && feature.omits_original == old.omits_original
            && feature.placement == old.placement
            && feature.field_formulas == old.field_formulas;
        let mut seeds = Vec::from_iter((!is_settled).then_some(id));
        if feature.name != old.name {
            self.rename_inner_faces(&old, &feature.name);
        }
        self.put(feature);
        if let Some(members) = members {
            seeds.extend(self.follow_list(id, &members)?);
        }
        if seeds.is_empty() { Ok(()) } else { self.settle(&seeds, &[]) }
    }

    /// The faces of a cavity are named after the features that they lie under, and so change with them.
    fn rename_inner_faces(&mut self, old: &Feature, name: &str) {
        let renamed = |inner: &str| {
            let rest = inner.strip_prefix(&inner_name(&old.name, ""))?;
            old.form
                .faces
                .iter()
                .any(|face| rest.starts_with(&*face.name))
                .then(|| inner_name(name, rest))
        };
        for cavity in Vec::from_iter(self.resting_on_model().filter(|own| own.is_cavity()).cloned())
        {
            self.redirect(cavity.id, &|inner| Some(cavity.datum(&renamed(inner)?)));
            let mut cavity = Feature::clone(&cavity);
            for face in &mut Rc::make_mut(&mut cavity.form).faces {
                face.name = renamed(&face.name).map_or(face.name.clone(), Into::into);
            }
            self.put(cavity);
        }
    }
}
