//! From a product's state to its document.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use serde_json::Value;

use super::format::{self, Document, Material};
use crate::cells::Layers;

use crate::feature::{
    Class, Constraint, Data, Datum, EdgeNumber, Feature, Field, Fields, Model, NamedProfile, Param,
    ParamKind, Refusal, Sketch, Source,
};
use crate::geometry::Shell;
use crate::product::{Edit, Request, State, View};

#[derive(Default)]
struct Saver {
    known: Vec<(Rc<Class>, String)>,
    classes: BTreeMap<String, format::SavedClass>,
    solids: Vec<Arc<Shell>>,
    /// Whether anything was written that a reader of format 1 would take for something else.
    needs_format_2: bool,
}

fn saved_edges(model: &Model, feature: &Feature) -> format::SavedEdges {
    let edges = &feature.placement.edges;
    let names = |item: &Vec<Datum>| item.iter().map(|datum| model.datum_name(datum)).collect();
    let mut numbers = Vec::new();
    for EdgeNumber { faces, number } in &edges.numbers {
        if faces.iter().all(|face| model.get(face.feature).is_some()) {
            numbers.push((model.datum_name(&faces[0]), model.datum_name(&faces[1]), *number));
        }
    }
    let items = edges.items.iter().map(names).collect();
    format::SavedEdges { items, numbers, last_number: edges.last_number }
}

impl Saver {
    fn solid(&mut self, shell: &Arc<Shell>) -> usize {
        self.solids.iter().position(|known| Arc::ptr_eq(known, shell)).unwrap_or_else(|| {
            self.solids.push(shell.clone());
            self.solids.len() - 1
        })
    }

    /// Saves a class with the traces that an instance with `values` needs, and gives its name.
    fn class(&mut self, class: &Rc<Class>, values: &[f64]) -> Result<String, Refusal> {
        let known = self
            .known
            .iter()
            .find(|known| Rc::ptr_eq(&known.0, class))
            .map(|known| known.1.clone());
        let name = known.unwrap_or_else(|| {
            let namesakes = self.known.iter().filter(|known| known.0.name == class.name).count();
            let name = if namesakes == 0 {
                class.name.clone()
            } else {
                format!("{} {}", class.name, namesakes + 1)
            };
            self.known.push((class.clone(), name.clone()));
            name
        });
        let mut needed = vec![class.defaults(), values.to_vec()];
        for (i, param) in class.params.iter().enumerate() {
            if let (ParamKind::Choice(words), true) = (&param.kind, param.derived) {
                needed.extend(
                    (0..words.len())
                        .map(|word| [&values[..i], &[word as f64], &values[i + 1..]].concat()),
                );
            }
        }
        let fresh = || format::SavedClass {
            declaration: crate::feature::Declaration::clone(class),
            traces: Vec::new(),
        };
        let traces = &mut self.classes.entry(name.clone()).or_insert_with(fresh).traces;
        let is_new = |own: &Param| own.reaches || own.optional || own.kind == ParamKind::Boolean;
        self.needs_format_2 |= class.params.iter().any(is_new)
            || class.attachments.iter().any(|slot| slot.decides.is_some());
        for values in needed {
            let own = &class.open_trace(&values)?.template;
            self.needs_format_2 |= own.has_draft()
                || own.pieces.iter().any(|piece| piece.axes.eval(&values).is_mirrored());
            if let Err(place) =
                traces.binary_search_by_key(&&class.key(&values), |trace| &trace.key)
            {
                let template =
                    serde_json::to_value(&class.open_trace(&values)?.template).unwrap_or_default();
                traces.insert(place, format::SavedTrace { key: class.key(&values), template });
            }
        }
        Ok(name)
    }

    fn profile(&mut self, profile: &NamedProfile) -> format::SavedProfile {
        let sides = (!profile.is_plain()).then(|| format::SavedSides {
            numbers: profile.numbers.clone(),
            names: profile.names.clone(),
            last_number: profile.last_number,
        });
        self.needs_format_2 |= sides.is_some();
        format::SavedProfile { loops: profile.loops.clone(), sides }
    }

    /// A field, unless it names a feature that is gone.
    fn field(&mut self, model: &Model, field: &Field) -> Option<format::SavedField> {
        Some(match field {
            Field::Number(value) => format::SavedField::Number(*value),
            Field::Text(text) => format::SavedField::Text(text.clone()),
            Field::Flag(flag) => format::SavedField::Flag(*flag),
            Field::Element(datum) => {
                format::SavedField::Face(model.get(datum.feature).map(|_| model.datum_name(datum))?)
            }
            Field::Feature(id) => format::SavedField::Feature(model.get(*id)?.name.to_string()),
            Field::Profile(profile) => format::SavedField::Profile(self.profile(profile)),
            Field::Sketch(sketch) => {
                self.needs_format_2 = true;
                format::SavedField::Sketch(Sketch::clone(sketch))
            }
            Field::Solid(shell) => format::SavedField::Solid(self.solid(shell)),
            Field::Colour(colour) => format::SavedField::Colour(*colour),
            Field::Notes(notes) => format::SavedField::Data(notes.clone()),
            Field::Table(list, named) => format::SavedField::Table(
                list.iter().map(|item| self.field(model, item)).collect::<Option<_>>()?,
                self.fields(model, named)?,
            ),
        })
    }

    fn fields(
        &mut self,
        model: &Model,
        fields: &Fields,
    ) -> Option<BTreeMap<String, format::SavedField>> {
        fields.iter().map(|(name, field)| Some((name.clone(), self.field(model, field)?))).collect()
    }

    fn feature(
        &mut self,
        model: &Model,
        feature: &Feature,
    ) -> Result<format::SavedFeature, Refusal> {
        let Feature { class, placement, pose, .. } = feature;
        let original = feature.original().and_then(|id| model.get(id));
        let nested = original.is_some_and(|original| original.is_pattern());
        self.needs_format_2 |= nested || feature.is_swept();
        self.needs_format_2 |= feature.suppressed || !feature.omitted.is_empty();
        let runs_up_to_a_face =
            model.runs_up(feature).is_some_and(|index| !placement.attached[index].next);
        self.needs_format_2 |= runs_up_to_a_face
            || model.round_support(feature).is_some()
            || !feature.field_formulas.is_empty()
            || placement.leader.is_some();
        let formulas = feature.field_formulas.iter();
        let mut saved = format::SavedFeature {
            field_formulas: formulas.map(|own| (own.field.to_string(), own.named(model))).collect(),
            angle: placement.angle,
            follows: placement.leader.map(|leader| model.name_of(leader).into()),
            omits_original: nested && feature.omits_original,
            omitted: feature.omitted.clone(),
            suppressed: feature.suppressed,
            name: feature.name.to_string(),
            class: self.class(class, &pose.values)?,
            order: feature.order,
            flush: placement
                .flush
                .iter()
                .map(|(side, datum)| (side.to_string(), model.datum_name(datum)))
                .collect(),
            edges: feature.has_edges().then(|| saved_edges(model, feature)),
            held_at: placement.frame,
            pinned: placement.pinned,
            frame: pose.frame,
            trimmed: feature.is_trimmed() || runs_up_to_a_face,
            colour: feature.colour,
            data: serde_json::Map::clone(&feature.notes),
            ..format::SavedFeature::default()
        };
        for param in 0..class.params.len() {
            self.parameter(model, feature, param, &mut saved);
        }
        for attached in &placement.attached {
            let name = class.attachments[attached.slot].name.clone();
            if attached.next {
                saved.next.push(name.clone());
            }
            let present = attached.datums.iter().filter(|datum| model.get(datum.feature).is_some());
            saved.attached.insert(name, present.map(|datum| model.datum_name(datum)).collect());
        }
        Ok(saved)
    }

    /// Records one parameter: its value, where that came from, and what it is measured from.
    fn parameter(
        &mut self,
        model: &Model,
        feature: &Feature,
        index: usize,
        saved: &mut format::SavedFeature,
    ) {
        let param = &feature.class.params[index];
        let name = || param.name.clone();
        let value = feature.pose.values[index];
        let data = feature.data_of(index).map(|data| match data {
            Data::Profile(profile) => Field::Profile(profile.clone()),
            Data::Solid(shell) => Field::Solid(shell.clone()),
            Data::Feature(id) => Field::Feature(*id),
        });
        if let Some(data) = data.and_then(|data| self.field(model, &data)) {
            saved.values.insert(name(), data);
        }
        if matches!(param.kind, ParamKind::Choice(_)) {
            saved.params.insert(name(), feature.class.shown(index, value).into());
        } else if !param.is_data() {
            saved.params.insert(name(), value.into());
        }
        match &feature.sources[index] {
            Source::Default => saved.open.push(name()),
            Source::Formula(formula) => _ = saved.formulas.insert(name(), formula.text(model)),
            Source::Given => {}
        }
        if let Some(position) = feature.placement.position(index) {
            saved.measured_from.insert(name(), model.datum_name(&position.datum));
            if let Some(side) = &position.side {
                saved.measured_to.insert(name(), side.to_string());
            }
        }
    }

    fn features(&mut self, model: &Model) -> Result<Vec<format::SavedFeature>, Refusal> {
        model.features().map(|feature| self.feature(model, feature)).collect()
    }

    fn view(
        &mut self,
        View { spec, model, consistent, recognised, .. }: &View,
    ) -> Result<format::SavedView, Refusal> {
        let constraint = |constraint: &Rc<Constraint>| format::SavedConstraint {
            name: constraint.name.clone(),
            relation: constraint.relation,
            elements: constraint
                .elements
                .iter()
                .map(|element| element.0.iter().map(|datum| model.datum_name(datum)).collect())
                .collect(),
            value: constraint.value.as_ref().map(|value| value.text(model)),
            limits: constraint.limits,
            side: constraint.side,
        };
        let features = self.features(model)?;
        let constraints = model.constraints.iter().map(constraint).collect();
        Ok(format::SavedView {
            spec: crate::product::ViewSpec::clone(spec),
            consistent: *consistent,
            recognised: *recognised,
            except: model
                .features()
                .filter(|feature| feature.recognised != *recognised)
                .map(|feature| feature.name.to_string())
                .collect(),
            features,
            constraints,
        })
    }

    fn request(&mut self, state: &State, request: &Request) -> format::SavedRequest {
        let Request { view, summary, reason, verdict, answer, edit, .. } = request.clone();
        let edit =
            edit.zip(state.view(&view).ok()).and_then(|(edit, View { model, .. })| match edit {
                Edit::Add(class, fields) => Some(format::SavedEdit::Add(
                    self.class(&class, &class.defaults()).ok()?,
                    self.fields(model, &fields)?,
                )),
                Edit::Set(id, fields) => Some(format::SavedEdit::Set(
                    model.get(id)?.name.to_string(),
                    self.fields(model, &fields)?,
                )),
                Edit::Remove(id) => {
                    Some(format::SavedEdit::Remove(model.get(id)?.name.to_string()))
                }
                _ => None,
            });
        format::SavedRequest { view, summary, reason, verdict, edit, answer }
    }

    fn material(&mut self, state: &State) -> Result<Material, Refusal> {
        let material = state.material();
        let describes = |view: &&View| view.model.layers().is_copy_of(material);
        let view = state
            .views
            .iter()
            .find(describes)
            .or_else(|| state.views.iter().find(|view| view.consistent));
        Ok(match view.filter(|_| material.as_solid().is_none()) {
            Some(view) => Material::View(view.spec.name.clone()),
            None if material.is_copy_of(&Layers::default()) => Material::Empty,
            None => Material::Solid(self.solid(&state.boundary()?.shell)),
        })
    }
}

/// The document of a product.
pub fn to_json(name: &str, state: &State) -> Result<Value, Refusal> {
    let mut saver = Saver::default();
    let views = state.views.iter().map(|view| saver.view(view)).collect::<Result<_, _>>()?;
    let mut remainder = None;
    if let Some(kept) = &state.remainder {
        let model = &state.view(&kept.view)?.model;
        let now = kept
            .explained
            .features()
            .filter_map(|old| Some((old.name.to_string(), model.get(old.id)?.name.to_string())))
            .collect();
        remainder = Some(format::SavedRemainder {
            view: kept.view.clone(),
            solid: saver.solid(&kept.solid),
            explained: saver.features(&kept.explained)?,
            now,
        });
    }
    let requests = state.requests.iter().map(|request| saver.request(state, request)).collect();
    let document = Document {
        format: if saver.needs_format_2 { 2 } else { 1 },
        kind: "product".into(),
        name: name.into(),
        variables: state.variables.iter().map(|(name, value)| (name.to_string(), *value)).collect(),
        material: saver.material(state)?,
        views,
        requests,
        remainder,
        face_ids: state.face_ids.as_deref().map(<[u64]>::to_vec),
        classes: saver.classes,
        solids: saver.solids,
    };
    serde_json::to_value(document)
        .map_err(|error| Refusal::new(crate::feature::Kind::Script, error.to_string()))
}

/// One `view` as a product's document has it, with the declarations of its `classes`.
pub fn view_to_json(view: &View) -> Result<Value, Refusal> {
    let mut saver = Saver::default();
    let saved = saver.view(view)?;
    saver.classes.values_mut().for_each(|class| class.traces.clear());
    Ok(serde_json::json!({"view": saved, "classes": saver.classes}))
}
