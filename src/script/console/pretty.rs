//! Values as the REPL shows them: objects print themselves, and plain tables as Lua writes them.

use mlua::{Lua, Table, Value};

use crate::feature::check_name;
use crate::ordering::Orderable;
use crate::script::binding::Api;
use crate::script::docs::help;
use crate::script::runtime::errors::Result;
use crate::script::table::indented;

/// A table that is longer than this gets a line for each field.
const WIDTH: usize = 80;
const DEEPEST: usize = 4;
/// More entries than this would scroll the start away.
const MOST: usize = 100;

fn is_plain(table: &Table) -> bool {
    let has = |meta: &Table, key: &str| meta.contains_key(key).unwrap_or(false);
    table.metatable().is_none_or(|meta| !has(&meta, "__tostring") || has(&meta, "is_plain"))
}

/// `within` has the tables that hold this value.
fn inner(value: &Value, within: &[&Table]) -> Result<String> {
    Ok(match value {
        Value::String(text) => format!("{:?}", text.to_string_lossy()),
        Value::Function(_) => "function".into(),
        Value::Table(table) if is_plain(table) => entries(table, within)?,
        other => other.to_string()?.lines().next().unwrap_or_default().into(),
    })
}

fn entries(table: &Table, within: &[&Table]) -> Result<String> {
    if within.len() >= DEEPEST || within.contains(&table) {
        return Ok("{ ... }".into());
    }
    let within = [within, &[table]].concat();
    let list = table.sequence_values::<Value>().collect::<mlua::Result<Vec<_>>>()?;
    let mut pairs: Vec<(String, Value)> = Vec::new();
    for pair in table.pairs::<Value, Value>() {
        let (key, value) = pair?;
        let name = key.as_string().map(|name| name.to_string_lossy());
        match (name, key.as_usize()) {
            (Some(name), _) if check_name("key", &name).is_ok() => pairs.push((name, value)),
            (_, Some(index)) if (1..=list.len()).contains(&index) => {}
            _ => pairs.push((format!("[{}]", inner(&key, &within)?), value)),
        }
    }
    pairs.order_by(|a, b| a.0.cmp(&b.0));
    let named = pairs.iter().map(|(key, value)| Ok(format!("{key} = {}", inner(value, &within)?)));
    let all = list.iter().map(|value| inner(value, &within)).chain(named);
    let mut texts = all.take(MOST).collect::<Result<Vec<_>>>()?;
    let hidden = (list.len() + pairs.len()).saturating_sub(MOST);
    texts.extend((hidden > 0).then(|| format!("... {hidden} more")));
    let line = texts.join(", ");
    Ok(if texts.is_empty() {
        "{}".into()
    } else if line.chars().count() + 4 * within.len() <= WIDTH && !line.contains('\n') {
        format!("{{ {line} }}")
    } else {
        format!("{{\n{},\n}}", indented(&texts.join(",\n")))
    })
}

pub fn show(lua: &Lua, value: &Value) -> Result<String> {
    match value {
        Value::Table(table) if is_plain(table) => entries(table, &[]),
        Value::Function(function) => help::of_function(lua, function),
        other => Ok(other.to_string()?),
    }
}

/// Makes the plain tables that moonmill gives out print in this way everywhere.
pub(in crate::script) fn install(api: &Api) -> Result<()> {
    let show = api.raising(|lua, args| args.front().map(|table| show(lua, table)).transpose())?;
    Ok(api.shared.prelude.get::<Table>("plain")?.set("__tostring", show)?)
}
