//! From a document to a product's state. Nothing in the document is trusted.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::Arc;

use serde_json::Value;

use super::Definitions;
use super::format::{self, Document, Material};
use crate::cells::Layers;

use crate::feature::{
    Attached, Class, Constraint, Data, Datum, Declaration, EdgeNumber, Element, Feature, FeatureId,
    Field, FieldFormula, Fields, Formula, Hooks, Model, NamedProfile, ParamKind, Placement,
    Position, Refusal, Source, Template, check_name,
};
use crate::geometry::{Curve, Frame, Profile, Shell, Surface, tolerance};
use crate::product::{Edit, Remainder, Request, State, View};

/// What is wrong with the document.
struct Fault(String);

impl From<Refusal> for Fault {
    fn from(refusal: Refusal) -> Self {
        Self(refusal.first().message.clone())
    }
}

type Result<T> = std::result::Result<T, Fault>;

fn require<T>(found: Option<T>, fault: impl FnOnce() -> String) -> Result<T> {
    found.ok_or_else(|| Fault(fault()))
}

/// Whether a class that is defined here means by every saved value what the saved one did.
fn is_same(live: &Class, saved: &format::SavedClass) -> bool {
    let params = |class: &Declaration| {
        // A class may have gained optional parameters, which its saved instances do without.
        let kept = class
            .params
            .iter()
            .filter(|p| !p.optional || saved.declaration.param(&p.name).is_some());
        kept.map(|p| (p.name.clone(), p.kind.clone(), p.derived)).collect::<Vec<_>>()
    };
    let shaped_alike = |trace: &format::SavedTrace| {
        let traced = live
            .open_trace(&live.values_for(&trace.key))
            .ok()
            .and_then(|own| serde_json::to_value(&own.template).ok());
        traced.is_some_and(|own| {
            ["pieces", "references"].iter().all(|part| own.get(part) == trace.template.get(part))
                && trace
                    .template
                    .get("section")
                    .is_none_or(|section| own.get("section") == Some(section))
        })
    };
    let known = &saved.declaration;
    (live.nature, &live.attachments, params(live))
        == (known.nature, &known.attachments, params(known))
        && saved.traces.iter().all(shaped_alike)
}

fn class(saved: format::SavedClass, definitions: &dyn Definitions) -> Result<Rc<Class>> {
    if let Some(live) =
        definitions.class(&saved.declaration.name).filter(|live| is_same(live, &saved))
    {
        return Ok(live);
    }
    let class = Class::new(saved.declaration, Hooks::default());
    let fault = |cause: String| Fault(format!("class {}: {cause}", class.name));
    if class.attachments.iter().any(|slot| !(1..=2).contains(&slot.elements.len())) {
        return Err(fault("an attachment must name one face or two".into()));
    }
    for trace in saved.traces {
        let mut template: Template =
            serde_json::from_value(trace.template).map_err(|error| fault(error.to_string()))?;
        template.bind(&class.params).map_err(fault)?;
        class.learn(trace.key, template)?;
    }
    Ok(Rc::new(class))
}

/// Whether a shell's indices and splines can be followed at all.
fn is_sound(shell: &Shell) -> bool {
    let basis = |basis: &crate::geometry::Basis| {
        basis.degree > 0
            && basis.degree < basis.knots.len() / 2
            && basis.knots.is_sorted()
            && basis.domain()[0] < basis.domain()[1]
    };
    let net = |count: usize, points: usize, weights: usize| {
        count == points && [0, points].contains(&weights)
    };
    let edges = shell.edges.iter().all(|edge| {
        let spline = if let Curve::Spline(c) = &edge.curve {
            basis(&c.basis) && net(c.basis.count(), c.points.len(), c.weights.len())
        } else {
            true
        };
        spline
            && edge.range[0] < edge.range[1]
            && edge.ends.iter().all(|&end| end < shell.vertices.len())
    });
    edges
        && shell.faces.iter().all(|face| {
            let spline = if let Surface::Freeform(s) = &face.surface {
                basis(&s.u)
                    && basis(&s.v)
                    && net(s.u.count() * s.v.count(), s.points.len(), s.weights.len())
            } else {
                true
            };
            spline
                && face.loops.iter().all(|coedges| !coedges.is_empty())
                && face.coedges().all(|coedge| coedge.edge < shell.edges.len())
        })
}

fn is_frame(frame: &Frame) -> bool {
    let square = Frame::new(frame.origin, frame.z, frame.x);
    [(frame.x, square.x), (frame.y, square.y), (frame.z, square.z)]
        .iter()
        .all(|(a, b)| a.distance(*b) < tolerance::FILE_ANGLE)
}

fn named_profile(saved: &format::SavedProfile) -> Result<NamedProfile> {
    let profile = Profile { loops: saved.loops.clone() };
    let Some(format::SavedSides { numbers, names, last_number }) = &saved.sides else {
        return Ok(profile.into());
    };
    let count = profile.segments().count();
    let distinct: BTreeSet<_> = numbers.iter().filter(|n| (1..=*last_number).contains(n)).collect();
    let fits =
        [numbers.len(), names.len(), distinct.len()] == [count; 3] && *last_number < u32::MAX / 2;
    require(fits.then_some(()), || "the sides of its profile are misnumbered".into())?;
    Ok(NamedProfile {
        profile,
        numbers: numbers.clone(),
        names: names.clone(),
        last_number: *last_number,
    })
}

/// Gives a model that was saved in format 1 the meaning that it had then.
fn migrate(model: &mut Model) {
    for saved in Vec::from_iter(model.features().cloned()) {
        let mut feature = Feature::clone(&saved);
        let original = saved.original().and_then(|id| model.get(id));
        feature.omits_original = original.is_some_and(|original| original.is_pattern());
        // A recognised base may be held at other axes than it has, which an edit would turn it to.
        // Only a feature that its frame alone places can be told from that frame.
        let unturned = saved.unturned_frame();
        let is_stale = |held: &mut Frame| {
            held.x.distance(unturned.x)
                + held.z.distance(unturned.z)
                + held.origin.distance(unturned.origin)
                > tolerance::LENGTH
        };
        if saved.placement.datums().next().is_none()
            && feature.placement.frame.take_if(is_stale).is_some()
        {
            feature.placement.frame = Some(unturned);
        }
        model.put(feature);
    }
}

struct Loader {
    format: u64,
    classes: BTreeMap<String, Rc<Class>>,
    solids: Vec<Arc<Shell>>,
    empty: Model,
}

fn datum(model: &Model, text: &str) -> Result<Datum> {
    let (feature, element) =
        require(text.split_once('.'), || format!("{text:?} is not a feature's face"))?;
    Ok(model.named(feature)?.datum(element))
}

fn datums(model: &Model, texts: &[String]) -> Result<Vec<Datum>> {
    texts.iter().map(|text| datum(model, text)).collect()
}

impl Loader {
    fn class(&self, name: &str) -> Result<&Rc<Class>> {
        require(self.classes.get(name), || format!("class {name} is missing"))
    }

    fn solid(&self, index: usize) -> Result<Arc<Shell>> {
        require(self.solids.get(index).cloned(), || format!("solid {index} is missing"))
    }

    fn field(&self, model: &Model, field: &format::SavedField) -> Result<Field> {
        Ok(match field {
            format::SavedField::Number(value) => Field::Number(*value),
            format::SavedField::Text(text) => Field::Text(text.clone()),
            format::SavedField::Flag(flag) => Field::Flag(*flag),
            format::SavedField::Face(text) => Field::Element(datum(model, text)?),
            format::SavedField::Feature(name) => Field::Feature(model.named(name)?.id),
            format::SavedField::Profile(profile) => {
                Field::Profile(Arc::new(named_profile(profile)?))
            }
            format::SavedField::Sketch(sketch) => Field::Sketch(Rc::new(sketch.clone())),
            format::SavedField::Solid(index) => Field::Solid(self.solid(*index)?),
            format::SavedField::Colour(colour) => Field::Colour(*colour),
            format::SavedField::Data(notes) => Field::Notes(notes.clone()),
            format::SavedField::Table(list, named) => Field::Table(
                list.iter().map(|item| self.field(model, item)).collect::<Result<_>>()?,
                self.fields(model, named)?,
            ),
        })
    }

    fn fields(
        &self,
        model: &Model,
        fields: &BTreeMap<String, format::SavedField>,
    ) -> Result<Fields> {
        fields.iter().map(|(name, field)| Ok((name.clone(), self.field(model, field)?))).collect()
    }

    fn placement(model: &Model, class: &Class, saved: &format::SavedFeature) -> Result<Placement> {
        let mut placement =
            Placement { frame: saved.held_at, pinned: saved.pinned, ..Placement::default() };
        placement.angle = saved.angle;
        placement.leader =
            saved.follows.as_ref().map(|name| model.named(name)).transpose()?.map(|own| own.id);
        for (slot, attachment) in class.attachments.iter().enumerate() {
            let Some(faces) = saved.attached.get(&attachment.name) else { continue };
            let next = saved.next.contains(&attachment.name);
            require((next || faces.len() == attachment.elements.len()).then_some(()), || {
                format!("{} has the wrong number of faces", attachment.name)
            })?;
            placement.attached.push(Attached { slot, datums: datums(model, faces)?, next });
        }
        for param in class.of_kind(ParamKind::Position) {
            let name = &class.params[param].name;
            let Some(from) = saved.measured_from.get(name) else { continue };
            placement.positions.push(Position {
                param,
                datum: datum(model, from)?,
                side: saved.measured_to.get(name).map(|side| side[..].into()),
            });
        }
        placement.flush = saved
            .flush
            .iter()
            .map(|(side, face)| Ok((side[..].into(), datum(model, face)?)))
            .collect::<Result<_>>()?;
        if let Some(format::SavedEdges { items, numbers, last_number }) = &saved.edges {
            let is_sound = items.iter().all(|item| (1..=2).contains(&item.len()))
                && numbers.iter().all(|edge| (1..=*last_number).contains(&edge.2))
                && *last_number < u32::MAX / 2;
            require(is_sound.then_some(()), || "its edges are misnumbered".into())?;
            placement.edges.last_number = *last_number;
            placement.edges.items =
                items.iter().map(|item| datums(model, item)).collect::<Result<_>>()?;
            for (first, second, number) in numbers {
                let faces = [datum(model, first)?, datum(model, second)?];
                placement.edges.numbers.push(EdgeNumber { faces, number: *number });
            }
        }
        Ok(placement)
    }

    /// Fills in a blank feature. Its form comes later.
    fn feature(&self, model: &Model, saved: &format::SavedFeature) -> Result<Feature> {
        let mut feature = Feature::clone(model.named(&saved.name)?);
        let class = feature.class.clone();
        for (i, param) in class.params.iter().enumerate() {
            let name = &param.name;
            let value = saved.params.get(&param.name);
            let missing = || format!("it has no proper value for {name}");
            match (
                &param.kind,
                saved.values.get(name).map(|value| self.field(model, value)).transpose()?,
            ) {
                (ParamKind::Profile, Some(Field::Profile(profile))) => {
                    feature.data.push((i, Data::Profile(profile)))
                }
                (ParamKind::Solid, Some(Field::Solid(shell))) => {
                    feature.data.push((i, Data::Solid(shell)))
                }
                (ParamKind::Feature, Some(Field::Feature(id))) => {
                    feature.data.push((i, Data::Feature(id)))
                }
                _ if param.optional && value.is_none() => continue,
                (ParamKind::Choice(words), _) => {
                    feature.pose.values[i] = require(
                        words.iter().position(|word| value.and_then(Value::as_str) == Some(word)),
                        missing,
                    )? as f64
                }
                _ => {
                    feature.pose.values[i] = require(
                        value.and_then(Value::as_f64).filter(|&v| {
                            !param.is_data()
                                && (!matches!(param.kind, ParamKind::Count | ParamKind::Boolean)
                                    || param.accepts(v))
                        }),
                        missing,
                    )?
                }
            }
            feature.sources[i] = match saved.formulas.get(name) {
                Some(text) => Source::Formula(Formula::parse(text, model, None)?),
                None if saved.open.contains(name) => Source::Default,
                None => Source::Given,
            };
        }
        require(saved.held_at.iter().chain([&saved.frame]).all(is_frame).then_some(()), || {
            "its axes are not square".into()
        })?;
        for (field, value) in &saved.field_formulas {
            feature.field_formulas.push(Rc::new(FieldFormula::bind(
                field,
                value.clone(),
                model,
                None,
            )?));
        }
        feature.pose.frame = saved.frame;
        feature.trace = class.trace(&feature.pose.values, &feature.data)?;
        let placement = Self::placement(model, &class, saved)?;
        Ok(Feature {
            placement,
            omits_original: saved.omits_original,
            omitted: saved.omitted.clone(),
            suppressed: saved.suppressed,
            colour: saved.colour,
            notes: Rc::new(saved.data.clone()),
            ..feature
        })
    }

    /// A model. `identity` gives the identity that a feature shares with one in another model.
    fn model(
        &self,
        features: &[format::SavedFeature],
        identity: &dyn Fn(&str) -> Option<FeatureId>,
    ) -> Result<Model> {
        let mut model = self.empty.clone();
        for saved in features {
            check_name("feature", &saved.name)?;
            let blank = Feature::blank(self.class(&saved.class)?, &saved.name)?;
            let id = identity(&saved.name).unwrap_or(blank.id);
            let apart = model.find(&saved.name).is_none()
                && model.get(id).is_none()
                && saved.order < u64::MAX / 2;
            require(apart.then_some(()), || {
                format!("{} is there twice, or out of order", saved.name)
            })?;
            model.put(Feature { id, order: saved.order, ..blank });
        }
        let mut trimmed = Vec::new();
        for saved in features {
            let feature = self
                .feature(&model, saved)
                .map_err(|Fault(cause)| Fault(format!("{}: {cause}", saved.name)))?;
            trimmed.extend((saved.trimmed || feature.has_edges()).then_some(feature.id));
            model.put(feature);
        }
        if self.format == 1 {
            migrate(&mut model);
        }
        model.rebuild(&trimmed)?;
        Ok(model)
    }

    fn view(&self, saved: format::SavedView, definitions: &dyn Definitions) -> Result<View> {
        let mut model = self
            .model(&saved.features, &|_| None)
            .map_err(|Fault(cause)| Fault(format!("view {}: {cause}", saved.spec.name)))?;
        for feature in Vec::from_iter(model.features().cloned()) {
            if saved.recognised != saved.except.iter().any(|name| **name == *feature.name) {
                model.put(Feature { recognised: true, ..Feature::clone(&feature) });
            }
        }
        for format::SavedConstraint { name, relation, elements, value, limits, side } in
            saved.constraints
        {
            let elements = elements
                .iter()
                .map(|faces| datums(&model, faces).map(Element))
                .collect::<Result<_>>()?;
            let value = value.map(|text| Formula::parse(&text, &model, None)).transpose()?;
            model.constraints.push(Rc::new(Constraint {
                name,
                relation,
                elements,
                value,
                limits,
                side,
            }));
        }
        let spec = definitions.view(&saved.spec.name).unwrap_or_else(|| Rc::new(saved.spec));
        Ok(View {
            spec,
            model,
            consistent: saved.consistent,
            recognised: saved.recognised,
            opened: 0,
        })
    }

    fn request(&self, state: &State, saved: format::SavedRequest) -> Result<Request> {
        let format::SavedRequest { view, summary, reason, verdict, edit, answer } = saved;
        let model = || state.view(&view).map(|view| &view.model);
        let edit = match edit {
            Some(format::SavedEdit::Add(class, fields)) => {
                Some(Edit::Add(self.class(&class)?.clone(), self.fields(model()?, &fields)?))
            }
            Some(format::SavedEdit::Set(name, fields)) => {
                Some(Edit::Set(model()?.named(&name)?.id, self.fields(model()?, &fields)?))
            }
            Some(format::SavedEdit::Remove(name)) => Some(Edit::Remove(model()?.named(&name)?.id)),
            None => None,
        };
        Ok(Request { view, edit, summary, reason, verdict, answer })
    }
}

fn state(document: Document, definitions: &dyn Definitions) -> Result<State> {
    require((document.kind == "product").then_some(()), || {
        format!("it holds a {}, not a product", document.kind)
    })?;
    require(document.solids.iter().all(|shell| is_sound(shell)).then_some(()), || {
        "one of its solids is damaged".into()
    })?;
    let mut state = State::default();
    state.variables = document
        .variables
        .into_iter()
        .map(|(name, value)| (Rc::<str>::from(name), value))
        .collect();
    let classes = document
        .classes
        .into_iter()
        .map(|(name, saved)| Ok((name, class(saved, definitions)?)))
        .collect::<Result<_>>()?;
    let mut loader = Loader {
        format: document.format,
        classes,
        solids: document.solids,
        empty: Model::default(),
    };
    loader.empty.variables = state.variables.clone();
    state.views = document
        .views
        .into_iter()
        .map(|view| loader.view(view, definitions))
        .collect::<Result<_>>()?;
    state.set_material(match document.material {
        Material::Empty => Layers::default(),
        Material::View(name) => state.view(&name)?.model.layers().clone(),
        Material::Solid(index) => Layers::solid(loader.solid(index)?),
    });
    state.face_ids = document
        .face_ids
        .filter(|ids| {
            state.material().as_solid().is_some_and(|shell| shell.faces.len() == ids.len())
        })
        .map(Into::into);
    for request in document.requests {
        state.requests.push(Rc::new(loader.request(&state, request)?));
    }
    if let Some(format::SavedRemainder { view, solid, explained, now }) = document.remainder {
        let model = &state.view(&view)?.model;
        let explained = loader.model(&explained, &|name| Some(model.find(now.get(name)?)?.id))?;
        state.remainder = Some(Rc::new(Remainder { view, solid: loader.solid(solid)?, explained }));
    }
    Ok(state)
}

/// A product's name and state; the error says what is wrong with the document.
pub fn from_json(
    document: &Value,
    definitions: &dyn Definitions,
) -> std::result::Result<(String, State), String> {
    let document: Document = serde::Deserialize::deserialize(document)
        .map_err(|error| format!("the file is damaged: {error}"))?;
    let name = document.name.clone();
    state(document, definitions)
        .map(|state| (name, state))
        .map_err(|Fault(cause)| format!("the file is damaged: {cause}"))
}
