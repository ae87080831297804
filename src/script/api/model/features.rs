//! Features.

use std::rc::Rc;

use mlua::{IntoLua, Lua, Table, Value};

use super::fields::{from_json, placement_text};
use super::references::{FaceRef, FeatureRef, Home};
use crate::feature::{Data, Feature, Model, ParamKind, Source, number, validity};
use crate::script::binding::arguments::{Take, bounds, colour_text, frame, named};
use crate::script::binding::{Api, Held, Object, list};
use crate::script::declare::Annotate;
use crate::script::runtime::errors::{Result, call, violations};
use crate::script::table::{columns, indented};

/// A pattern may have thousands of faces; only this many are named when a feature is printed.
const FACES_SHOWN: usize = 40;

impl FeatureRef {
    fn face(&self, element: &str) -> Held<FaceRef> {
        Held(FaceRef { feature: self.clone(), element: element.into(), part: None })
    }

    fn value(&self, lua: &Lua, model: &Model, feature: &Feature, param: usize) -> Result<Value> {
        let value = feature.pose.values[param];
        Ok(match (&feature.class.params[param].kind, feature.data_of(param)) {
            (_, Some(Data::Feature(id))) if !model.followers(feature.id).is_empty() => {
                let others =
                    model.followers(feature.id).into_iter().filter_map(|own| own.original());
                Value::Table(list(
                    lua,
                    [*id].into_iter().chain(others).map(|id| self.home.feature(model, id)),
                )?)
            }
            (ParamKind::Boolean, _) => Value::Boolean(value != 0.0),
            (_, Some(Data::Feature(id))) => Held(self.home.feature(model, *id)).into_lua(lua)?,
            (_, Some(Data::Profile(profile))) => {
                super::fields::profile_table(lua, profile)?.into_lua(lua)?
            }
            (ParamKind::Choice(_), _) => feature.class.shown(param, value).into_lua(lua)?,
            (ParamKind::Solid, _) => Value::Nil,
            _ if !feature.has_value(param) => Value::Nil,
            // Whole values are integers, so that they print as they were written.
            _ if value.fract() == 0.0 => Value::Integer(value as i64),
            _ => Value::Number(value),
        })
    }

    fn data(&self, lua: &Lua) -> Result<Table> {
        let feature = self.feature()?;
        let data = lua.create_table()?;
        let spec = if let Home::Open(view) = &self.home { Some(view.get()?.spec) } else { None };
        let of_view = spec.iter().flat_map(|spec| &spec.code).map(|code| &code.extras);
        let all = [&feature.class.hooks.extras].into_iter().chain(of_view);
        let all = all.filter(|_| spec.is_some());
        for Annotate(function) in Vec::from_iter(
            all.filter_map(|extras| extras.iter().find_map(|extra| extra.downcast_ref())),
        ) {
            // The function gets a frozen feature, whose data is the stored part alone.
            let own: Option<Table> =
                call(lua, function, Held(Self::frozen(&self.home.model()?, self.id)))?;
            own.as_ref()
                .map(named)
                .transpose()?
                .into_iter()
                .flatten()
                .try_for_each(|(key, value)| data.set(key, value))?;
        }
        for (key, value) in feature.notes.iter() {
            data.set(&key[..], from_json(lua, value)?)?;
        }
        Ok(data)
    }
}

/// A parameter's value in words, with its formula if it has one.
fn value_text(model: &Model, feature: &Feature, param: usize) -> String {
    let value = feature.pose.values[param];
    match (feature.data_of(param), &feature.sources[param]) {
        (Some(Data::Feature(id)), _) => model.name_of(*id).into(),
        (Some(Data::Profile(profile)), _) => format!("{} sides", profile.segments().count()),
        (Some(Data::Solid(shell)), _) => format!("{} faces", shell.faces.len()),
        (None, Source::Formula(formula)) => format!("{} ({})", number(value), formula.text(model)),
        (None, _) => feature.class.shown(param, (value * 1e4).round() / 1e4),
    }
}

impl Object for FeatureRef {
    const NAME: &'static str = "Feature";
    const HEADER: &'static [&'static str] = &["name", "class", "parameters", "placed by"];

    fn show(&self, _: &Lua) -> Result<String> {
        let Ok((model, feature)) = self.get() else {
            return Ok(format!("{} (no longer exists)", self.name));
        };
        let param = |i: usize| {
            let param = &feature.class.params[i];
            let unset = feature.sources[i] == Source::Default;
            let note = match feature.placement.position(i) {
                Some(position) => format!("from {}", model.datum_name(&position.datum)),
                None if unset => if param.derived { "derived" } else { "default" }.into(),
                None => String::new(),
            };
            vec![param.name.clone(), value_text(&model, &feature, i), note]
        };
        let mut rows: Vec<_> =
            (0..feature.sources.len()).filter(|&i| feature.has_value(i)).map(param).collect();
        rows.extend(
            placement_text(&model, &feature).into_iter().map(|(field, text)| vec![field, text]),
        );
        let faces: Vec<_> = feature
            .form
            .present()
            .map(|face| &*feature.form.faces[face].name)
            .take(FACES_SHOWN)
            .collect();
        let table = indented(&columns(&[], &rows));
        Ok(format!(
            "{}: {} ({})\n{table}\n  faces: {}",
            feature.name,
            feature.class.name,
            feature.nature.name(),
            faces.join(", ")
        ))
    }

    fn row(&self, _: &Lua) -> Result<Vec<String>> {
        let Ok((model, feature)) = self.get() else {
            return Ok(vec![self.name.to_string(), "(removed)".into()]);
        };
        let telling = |&i: &usize| {
            let param = &feature.class.params[i];
            let idle = feature.pose.values[i] == 0.0
                && (param.may_vanish() || param.kind == ParamKind::Turn);
            feature.has_value(i) && !idle && (!param.derived || param.kind == ParamKind::Length)
        };
        let params = (0..feature.sources.len()).filter(telling).map(|i| {
            format!("{} = {}", feature.class.params[i].name, value_text(&model, &feature, i))
        });
        let placed = placement_text(&model, &feature)
            .into_iter()
            .map(|(field, text)| format!("{field} = {text}"));
        let omitted = Vec::from_iter(feature.omitted.iter().map(usize::to_string)).join(" and ");
        let params = params
            .chain((!omitted.is_empty()).then(|| format!("without {omitted}")))
            .chain(feature.suppressed.then(|| "only copied".into()));
        Ok(vec![
            feature.name.to_string(),
            feature.class.name.clone(),
            params.collect::<Vec<_>>().join(", "),
            placed.collect::<Vec<_>>().join(", "),
        ])
    }

    fn member(&self, lua: &Lua, key: &Value) -> Result<Option<Value>> {
        let (Some(name), (model, feature)) = (String::take(key), self.get()?) else {
            return Ok(None);
        };
        if let Some(param) = feature.class.param(&name) {
            return self.value(lua, &model, &feature, param).map(Some);
        }
        if name == "angle"
            && feature.class.takes_an_angle()
            && feature.locus("angle").is_err()
            && model.round_support(&feature).is_some()
        {
            return Ok(Some(Value::Number(feature.placement.angle)));
        }
        let face = feature.form.face(&name).map(|face| &*feature.form.faces[face].name);
        let element = face.or_else(|| feature.elements().find(|element| *element == name));
        Ok(element.map(|element| self.face(element).into_lua(lua)).transpose()?)
    }

    fn members(&self) -> Vec<String> {
        let names = |f: Rc<Feature>| {
            f.class
                .params
                .iter()
                .map(|p| &p.name[..])
                .chain(f.elements())
                .map(String::from)
                .collect()
        };
        self.feature().map(names).unwrap_or_default()
    }

    fn same(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

pub(super) fn install(api: &Api) -> Result<()> {
    let feature = api.object::<FeatureRef>(
        "A feature. `feature.NAME` is a parameter's value, a face or a reference element.",
        Vec::new(),
    )?;
    feature.property("name: string", "Its name.", |_, this| {
        Ok(this.feature().map_or(this.name, |f| f.name.clone()).to_string())
    });
    feature.property("class: string", "The name of its class.", |_, this| {
        Ok(this.feature()?.class.name.clone())
    });
    feature.property("label: string", "What its view calls its class.", |_, this| {
        let class = this.feature()?.class.name.clone();
        Ok(if let Home::Open(view) = &this.home {
            view.get()?.spec.label(&class).into()
        } else {
            class
        })
    });
    feature.property("nature: string", "`additive` or `subtractive`.", |_, this| {
        Ok(this.feature()?.nature.name())
    });
    feature.property("exists: boolean", "False once it has been removed.", |_, this| {
        Ok(this.get().is_ok())
    });
    feature.property("view: View", "Its view.", |_, this| Ok(Held(this.view()?.clone())));
    feature.property(
        "colour: string",
        "Its own colour, or its class's, as `#rrggbb`.",
        |_, this| Ok(colour_text(this.feature()?.colour())),
    );
    feature.property(
        "data: table",
        "A copy of its data: the results of its class's and its view's `data` functions, and what `set { data = ... \
         }` stored.",
        |lua, this| this.data(lua),
    );
    api.record(
        "Frame",
        "A place and three axes at right angles.",
        &[
            ("origin: number[]", "The place."),
            ("x: number[]", "The first axis."),
            ("y: number[]", "The second."),
            ("z: number[]", "The third."),
        ],
    );
    feature.property(
        "frame: Frame",
        "Where it is: `origin` and the axes `x`, `y` and `z`.",
        |lua, this| frame(lua, this.feature()?.pose.frame),
    );
    feature.property(
        "params: table<string, any>",
        "A copy of its parameters' values.",
        |lua, this| {
            let (model, feature) = this.get()?;
            let params = lua.create_table()?;
            for (i, param) in feature.class.params.iter().enumerate() {
                params.set(&param.name[..], this.value(lua, &model, &feature, i)?)?;
            }
            Ok(params)
        },
    );
    feature.property(
        "formulas: table<string, string>",
        "The formulas of those fields that have one. The several of a profile or an origin have `; ` between them.",
        |lua, this| {
            let (model, feature) = this.get()?;
            let of_params = feature.formulas().map(|(i, formula)| (feature.class.params[i].name.clone(), formula.text(&model)));
let of_fields = feature.field_formulas.iter().map(|own| (own.field.to_string(), own.texts(&model).join("; ")));
Ok(lua.create_table_from(of_params.chain(of_fields))?)
        },
    );
    feature.property("faces: table<string, Face>", "Its faces by name.", |lua, this| {
        let form = this.feature()?.form.clone();
        let entry = |face: usize| this.face(&form.faces[face].name);
        let faces = form.present().map(|face| (&*form.faces[face].name, entry(face)));
        let faces = lua.create_table_from(faces)?;
        // A named side is listed once, and is found by its number too.
        if !form.aliases.is_empty() {
            let numbered = form.aliases.iter().map(|(alias, face)| (&**alias, entry(*face)));
            let numbered = lua.create_table_from(numbered)?;
            faces.set_metatable(Some(lua.create_table_from([("__index", numbered)])?))?;
        }
        Ok(faces)
    });
    feature.property(
        "references: table<string, Face>",
        "Its reference elements by name.",
        |lua, this| {
            Ok(lua.create_table_from(
                this.feature()?
                    .trace
                    .template
                    .references
                    .iter()
                    .map(|(name, _)| (&name[..], this.face(name))),
            )?)
        },
    );
    feature.method(
        "is(class: string): boolean",
        "Whether its class is, or extends, the named one.",
        |_, this, (class,): (String,)| Ok(this.feature()?.class.is(&class)),
    )?;
    feature.method(
        "volume(): number",
        "The volume of its own shape, whatever overlaps it.",
        |_, this, ()| Ok(this.feature()?.form.solid()?.mass().volume),
    )?;
    feature.method("bounds(): Bounds", "The box round its own shape.", |lua, this, ()| {
        bounds(lua, this.feature()?.form.solid()?.bounds())
    })?;
    feature.method(
        "neighbours(): Feature[]",
        "The other features of its view whose boxes meet its own, in order.",
        |lua, this, ()| {
            let (model, feature) = this.get()?;
            let near = model.near(feature.bounds().grown(crate::geometry::tolerance::LENGTH));
            list(
                lua,
                near.filter(|other| other.id != this.id)
                    .map(|other| this.home.feature(&model, other.id)),
            )
        },
    )?;
    feature.method(
        "dependants(): Feature[]",
        "The features that are placed by it, copy it or have formulas over it.",
        |lua, this, ()| {
            let (model, _) = this.get()?;
            list(lua, model.dependants(this.id).map(|id| this.home.feature(&model, id)))
        },
    )?;
    feature.method(
        "violations(): Violation[]",
        "Its present violations. An edit never adds one, but a recognised feature may start with \
         some.",
        |lua, this, ()| {
            let (model, feature) = this.get()?;
            let mut all = validity::violations(&model, &feature)?;
            all.retain(|violation| !validity::is_tolerable(&model, violation));
            Ok(violations(lua, &all)?)
        },
    )
}
