//! JSON, by which scripts and strategies exchange data with other programs.

use std::path::PathBuf;

use mlua::{Lua, Table, Value};
use serde_json::Value as Json;

use super::model::from_json;
use crate::exchange::{text, write_atomically};
use crate::ordering::Orderable;
use crate::script::binding::Api;
use crate::script::binding::arguments::describe;
use crate::script::runtime::entry::Access;
use crate::script::runtime::errors::{Failure, Result};

/// Tables may nest this deeply, which also stops one that contains itself.
const DEEPEST: usize = 64;

/// A table whose keys are 1 to n is a list, as is an empty one. Any other is an object.
fn of_table(table: &Table, path: &str, depth: usize) -> Result<Json> {
    let pairs = table.pairs::<Value, Value>().collect::<mlua::Result<Vec<_>>>()?;
    let items = table.sequence_values::<Value>().collect::<mlua::Result<Vec<_>>>()?;
    if items.len() == pairs.len() {
        let item =
            |(item, number): (&Value, usize)| of_value(item, &format!("{path}[{number}]"), depth);
        return items.iter().zip(1..).map(item).collect();
    }
    let mut members = Vec::new();
    for (key, item) in &pairs {
        let name = match key {
            Value::String(name) => name.to_string_lossy(),
            Value::Integer(number) => number.to_string(),
            other => {
                let message = format!("{path} has {} as a key, which JSON cannot", describe(other));
                return Err(Failure::wrong(
                    message,
                    "use strings or whole numbers, such as face.id",
                ));
            }
        };
        let json = of_value(item, &format!("{path}.{name}"), depth)?;
        members.push((key.as_integer(), name, json));
    }
    // Lua's own order changes from run to run.
    members.order_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
    Ok(members.into_iter().map(|(_, name, json)| (name, json)).collect())
}

fn of_value(value: &Value, path: &str, depth: usize) -> Result<Json> {
    Ok(match value {
        Value::Nil => Json::Null,
        Value::Boolean(flag) => (*flag).into(),
        Value::Integer(whole) => (*whole).into(),
        Value::Number(real) if real.is_finite() => (*real).into(),
        Value::String(text) => text.to_string_lossy().into(),
        Value::Table(table) if depth < DEEPEST => of_table(table, path, depth + 1)?,
        Value::Table(_) => {
            let message = format!("the value has tables nested more than {DEEPEST} deep");
            return Err(Failure::wrong(message, "check that no table contains itself"));
        }
        other => {
            let message = format!("{path} is {}, which JSON cannot hold", describe(other));
            return Err(Failure::wrong(
                message,
                "use finite numbers, strings, booleans and tables",
            ));
        }
    })
}

fn parse(lua: &Lua, text: &str, name: &str) -> Result<Value> {
    let json = serde_json::from_str(text);
    from_json(lua, &json.map_err(|error| Failure::new(format!("{name} is not JSON: {error}")))?)
}

pub(in crate::script) fn install(api: &Api) -> Result<()> {
    api.function(
        "from_json(text: string): any",
        "The value that JSON text gives. `null` is nil.",
        |lua, (text,): (String,)| parse(lua, &text, "the text"),
    )?;
    api.function(
        "to_json(value: any): string",
        "A value as one line of JSON. A table with the keys 1 to n is a list, and any other an object.",
        |_, (value,): (Value,)| Ok(of_value(&value, "value", 0)?.to_string()),
    )?;
    api.function_with(
        Access::Files,
        "read_json(path: string): any",
        "The value in a JSON file.",
        |lua, (path,): (PathBuf,)| {
            let name = path.display().to_string();
            let text = text::read(&path)
                .map_err(|error| Failure::new(format!("cannot read {name}: {error}")))?;
            parse(lua, &text, &name)
        },
    )?;
    api.function_with(
        Access::Files,
        "write_json(path: string, value: any)",
        "Writes a value as JSON. The old file stays until the new one is whole.",
        |_, (path, value): (PathBuf, Value)| {
            let text = format!("{}\n", of_value(&value, "value", 0)?);
            write_atomically(&path, text.as_bytes())
                .map_err(|error| Failure::new(format!("cannot write {}: {error}", path.display())))
        },
    )
}
