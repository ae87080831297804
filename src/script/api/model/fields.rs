//! Between Lua values and the fields of `add` and `set`.

use std::io::Write;
use std::sync::Arc;

use mlua::{IntoLua, Lua, Table, Value};
use serde_json::Value as Json;

use super::references::{FaceRef, FeatureRef, ProductRef};
use crate::feature::{Class, Feature, Field, Fields, Model, NamedProfile, ParamKind, number};
use crate::geometry::{Frame, Vec3};
use crate::script::binding::arguments::{Take, colour, colour_text, describe, named};
use crate::script::declare::sketch;
use crate::script::runtime::errors::{Failure, Result};

/// Tables may nest this deeply, which also stops one that contains itself.
const DEEPEST: usize = 16;

fn unfit(path: &str, value: &Value) -> Failure {
    Failure::wrong(
        format!("{path} cannot be {}", describe(value)),
        "give a number, a string, a face or a list of those",
    )
}

fn field(value: &Value, path: &str, depth: usize) -> Result<Field> {
    if let Some(face) = FaceRef::take(value) {
        return Ok(Field::Element(face.datum()?));
    }
    if let Some(feature) = FeatureRef::take(value) {
        return Ok(Field::Feature(feature.feature()?.id));
    }
    if let Some(ProductRef(product)) = ProductRef::take(value) {
        return Ok(Field::Solid(product.state().boundary()?.shell.clone()));
    }
    Ok(match value {
        Value::Boolean(flag) => Field::Flag(*flag),
        Value::String(text) => Field::Text(text.to_string_lossy()),
        Value::Table(table) if depth < 2 => {
            let list = table
                .sequence_values()
                .map(|item| field(&item?, path, depth + 1))
                .collect::<Result<Vec<_>>>()?;
            let entries = named(table)?
                .into_iter()
                .map(|(key, item)| Ok((key, field(&item, path, depth + 1)?)))
                .collect::<Result<Vec<_>>>()?;
            if list.len() + entries.len() < table.pairs::<Value, Value>().count() {
                return Err(Failure::wrong(
                    format!("{path} has a nil in its list"),
                    "check the names in it",
                ));
            }
            Field::Table(list, entries)
        }
        other => Field::Number(f64::take(other).ok_or_else(|| unfit(path, other))?),
    })
}

fn to_json(value: &Value, depth: usize) -> Result<Json> {
    Ok(match value {
        Value::Boolean(flag) => (*flag).into(),
        Value::Integer(whole) => (*whole).into(),
        Value::Number(real) if real.is_finite() => (*real).into(),
        Value::String(text) => text.to_string_lossy().into(),
        Value::Table(table) if depth < DEEPEST => {
            match Vec::<Value>::take(value).filter(|list| !list.is_empty()) {
                Some(list) => Json::Array(
                    list.iter().map(|item| to_json(item, depth + 1)).collect::<Result<_>>()?,
                ),
                None if named(table)?.len() < table.pairs::<Value, Value>().count() => {
                    return Err(Failure::wrong(
                        "data has a table that is neither a list nor named",
                        "use one or the other",
                    ));
                }
                None => Json::Object(
                    named(table)?
                        .iter()
                        .map(|(key, item)| Ok((key.clone(), to_json(item, depth + 1)?)))
                        .collect::<Result<_>>()?,
                ),
            }
        }
        Value::Table(_) => {
            return Err(Failure::wrong(
                format!("data has tables nested more than {DEEPEST} deep, which is the limit"),
                "flatten it, and check that no table contains itself",
            ));
        }
        other => {
            return Err(Failure::wrong(
                format!("data cannot hold {}", describe(other)),
                "it is saved with the product: use numbers, strings, booleans and tables of those",
            ));
        }
    })
}

pub fn from_json(lua: &Lua, json: &Json) -> Result<Value> {
    Ok(match json {
        Json::Null => Value::Nil,
        Json::Bool(flag) => Value::Boolean(*flag),
        Json::Number(n) => {
            n.as_i64().map_or(Value::Number(n.as_f64().unwrap_or_default()), Value::Integer)
        }
        Json::String(text) => text[..].into_lua(lua)?,
        Json::Array(list) => list
            .iter()
            .map(|item| from_json(lua, item))
            .collect::<Result<Vec<_>>>()?
            .into_lua(lua)?,
        Json::Object(map) => {
            let entries = map
                .iter()
                .map(|(key, item)| Ok((&key[..], from_json(lua, item)?)))
                .collect::<Result<Vec<_>>>()?;
            Value::Table(lua.create_table_from(entries)?)
        }
    })
}

/// Says which names of sides will not name faces. It is no error, since the shape is not in doubt
/// and each such side is still `side_N`.
fn warn_of_side_names(class: &Class, profile: &NamedProfile) -> Result<()> {
    for name in class.unusable_side_names(profile)? {
        // Nothing can be done about a closed standard error.
        _ = writeln!(
            std::io::stderr(),
            "warning: {name:?} cannot name a side in class {}, so that side goes by its number\n  \
             choose an identifier that no other face, parameter or method has",
            class.name
        );
    }
    Ok(())
}

/// The fields that a table gives for an instance of `class`.
pub fn fields(class: &Class, table: Option<&Table>) -> Result<Fields> {
    let Some(table) = table else { return Ok(Fields::new()) };
    if table.raw_len() > 0 {
        return Err(Failure::wrong(
            format!("the fields of a {} must have names", class.name),
            "write, for example, { width = 20 }",
        ));
    }
    let read = |(name, value): (String, Value)| {
        let (name, kind) = (
            if name == "color" { "colour".into() } else { name.clone() },
            class.param(&name).map(|i| &class.params[i].kind),
        );
        let painted =
            String::take(&value).and_then(|text| colour(&text)).filter(|_| name == "colour");
        let field = match (kind, painted, &value) {
            (Some(ParamKind::Profile), _, Value::Table(_)) => {
                let sketch = sketch(&value, &name)?;
                if !sketch.is_constant() {
                    return Ok((name, Field::Sketch(sketch.into())));
                }
                let profile = sketch.profile(&name)?;
                warn_of_side_names(class, &profile)?;
                Field::Profile(Arc::new(profile))
            }
            (_, Some(colour), _) => Field::Colour(colour),
            (_, _, Value::Table(_)) if name == "data" => match to_json(&value, 0)? {
                Json::Object(notes) => Field::Notes(notes),
                _ => {
                    return Err(Failure::wrong(
                        "data must have names",
                        "write, for example, data = { tool = \"drill\" }",
                    ));
                }
            },
            _ => field(&value, &name, 0)?,
        };
        Ok((name, field))
    };
    named(table)?.into_iter().map(read).collect()
}

/// A profile as a script would write it.
pub(super) fn profile_table(lua: &Lua, profile: &NamedProfile) -> Result<Table> {
    let mut loops = Vec::new();
    let mut names = profile.names.iter();
    for corners in &profile.loops {
        let outline = lua.create_table()?;
        for corner in corners {
            let table = lua.create_sequence_from(corner.point.to_array())?;
            table.set(3, names.next().and_then(Option::as_deref))?;
            table.set("bulge", Some(corner.bulge).filter(|bulge| *bulge != 0.0))?;
            outline.push(table)?;
        }
        loops.push(outline);
    }
    let outer = if loops.is_empty() { lua.create_table()? } else { loops.remove(0) };
    outer.set("islands", Some(loops).filter(|islands| !islands.is_empty()))?;
    Ok(outer)
}

fn braces(items: impl IntoIterator<Item = String>) -> String {
    format!("{{ {} }}", items.into_iter().collect::<Vec<_>>().join(", "))
}

fn field_text(model: &Model, field: &Field) -> String {
    match field {
        Field::Number(value) => number(*value),
        Field::Text(text) => format!("{text:?}"),
        Field::Flag(flag) => flag.to_string(),
        Field::Element(datum) => model.datum_name(datum),
        Field::Feature(id) => model.name_of(*id).into(),
        Field::Colour(colour) => format!("{:?}", colour_text(*colour)),
        Field::Profile(_) | Field::Sketch(_) | Field::Solid(_) | Field::Notes(_) => {
            "{ ... }".into()
        }
        Field::Table(list, named) => {
            let named =
                named.iter().map(|(name, field)| format!("{name} = {}", field_text(model, field)));
            braces(list.iter().map(|field| field_text(model, field)).chain(named))
        }
    }
}

/// Fields as a script would write them.
pub fn script_of(model: &Model, fields: &Fields) -> String {
    field_text(model, &Field::Table(Vec::new(), fields.clone()))
}

/// A feature's attachments, flush faces and, if it has nothing else, its origin and axis.
pub(super) fn placement_text(model: &Model, feature: &Feature) -> Vec<(String, String)> {
    let mut fields = feature.placement_fields();
    fields.retain(|(name, _)| feature.class.param(name).is_none());
    if !feature.placement.attached.is_empty() {
        fields.retain(|(name, _)| name != "origin" && name != "axes");
    }
    let Frame { origin, z, .. } = feature.pose.frame;
    let short = |vector: Vec3| braces(vector.to_array().map(|c| number((c * 1e4).round() / 1e4)));
    let texts = fields.iter().filter_map(|(name, field)| match &name[..] {
        "origin" => Some((name.clone(), short(origin))),
        "axes" => (z != Vec3::Z).then(|| ("axis".into(), short(z))),
        _ => Some((name.clone(), field_text(model, field))),
    });
    texts.collect()
}

/// A field as the Lua value that gives it.
pub(super) fn to_lua(lua: &Lua, this: &FeatureRef, model: &Model, field: &Field) -> Result<Value> {
    use crate::script::binding::Held;
    Ok(match field {
        Field::Number(value) => Value::Number(*value),
        Field::Text(text) => text[..].into_lua(lua)?,
        Field::Flag(flag) => Value::Boolean(*flag),
        Field::Element(datum) => Held(FaceRef::of(&this.home, model, datum)).into_lua(lua)?,
        Field::Table(list, named) => {
            let table = lua.create_table()?;
            list.iter().try_for_each(|item| {
                Ok::<_, Failure>(table.push(to_lua(lua, this, model, item)?)?)
            })?;
            named.iter().try_for_each(|(key, item)| {
                Ok::<_, Failure>(table.set(&key[..], to_lua(lua, this, model, item)?)?)
            })?;
            Value::Table(table)
        }
        Field::Feature(id) => Held(this.home.feature(model, *id)).into_lua(lua)?,
        Field::Profile(_)
        | Field::Sketch(_)
        | Field::Solid(_)
        | Field::Colour(_)
        | Field::Notes(_) => Value::Nil,
    })
}
