//! `help`, which reads the entries that registered the interface.

use mlua::{Function, Lua, MultiValue, Table, Value};

use crate::feature::{RESERVED, suggest};
use crate::script::api::assemblies::ConnectionClassRef;
use crate::script::api::model::FeatureRef;
use crate::script::binding::arguments::{Take, describe, named};
use crate::script::binding::{Api, Object};
use crate::script::declare::{ClassRef, ViewDefinition};
use crate::script::runtime::entry::{ApiEntry, EntryKind};
use crate::script::runtime::errors::{BUNDLED_PREFIX, Failure, Result, call};
use crate::script::runtime::registry::{self, Registry};
use crate::script::runtime::session::Shared;
use crate::script::table::indented;

/// Help is wrapped at this many characters.
const WIDTH: usize = 96;

const OVERVIEW: &str = r#"A product is one solid. Each view that is open on it describes it as features.

  part = mm.product("plate")
  design = part:open("design")
  base = design:add("block", { length = 100, width = 60, height = 10 })
  hole = design:add("through_hole", { diameter = 8, on = base.top, to = base.bottom, x = 20, y = 30 })
  part:open("manufacturing")
  hole:set { diameter = 10 }

help(mm)          every function          help("classes")   every class
help(hole)        an object's members     help("pocket")    a class
help(design.add)  a function              help("views")     every view
help("Report")    a type                  help("reserved")  names that a class cannot use"#;

/// Splits at the commas that no bracket holds.
fn split(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let at_comma = |c: char| {
        depth += i32::from("(<{[".contains(c)) - i32::from(")>}]".contains(c));
        c == ',' && depth == 0
    };
    text.split(at_comma).map(str::trim).filter(|part| !part.is_empty()).collect()
}

impl ApiEntry {
    /// What is inside a function's parentheses, and what follows them.
    fn halves(&self) -> (&'static str, &'static str) {
        let Some(rest) = self.signature[self.name().len()..].strip_prefix('(') else {
            return ("", "");
        };
        let mut depth = 1;
        let closes = |c: char| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        };
        rest.split_once(closes).unwrap_or((rest, ""))
    }

    /// A function's parameters: each one's name, with `?` if it is optional, and its type.
    pub fn parameters(&self) -> Vec<(&'static str, &'static str)> {
        let parts = split(self.halves().0).into_iter();
        parts.map(|part| part.split_once(": ").unwrap_or((part, "any"))).collect()
    }

    /// The types of a function's results.
    pub fn results(&self) -> Vec<&'static str> {
        split(self.halves().1.trim_start_matches(':'))
    }

    /// What stands before its name: `mm.`, `View:` or `Feature.`.
    pub fn prefix(&self) -> String {
        match (self.owner, self.kind) {
            ("", _) => String::new(),
            (owner, EntryKind::Method) => format!("{owner}:"),
            (owner, _) => format!("{owner}."),
        }
    }
}

fn wrapped(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut().filter(|line| line.len() + word.len() < WIDTH) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    indented(&lines.join("\n"))
}

fn of_entry(entry: &ApiEntry) -> String {
    format!("{}{}\n{}", entry.prefix(), entry.signature, wrapped(entry.about))
}

/// A type or `mm`, with all its members.
fn of_owner(entries: &[ApiEntry], owner: &str) -> String {
    let heads =
        entries.iter().filter(|entry| entry.kind == EntryKind::Type && entry.name() == owner);
    let members = entries.iter().filter(|entry| entry.owner == owner);
    let lines = heads.map(|head| format!("{owner}: {}\n", head.about)).chain(members.map(of_entry));
    lines.collect::<Vec<_>>().join("\n")
}

/// The name of an object's type, and the members that this one object has.
pub(in crate::script) fn type_of(
    shared: &Shared,
    value: &Value,
) -> Option<(&'static str, Vec<String>)> {
    shared.types.borrow().iter().find_map(|(name, known)| Some((*name, (known.members)(value)?)))
}

fn module(lua: &Lua) -> Result<Table> {
    Ok(Shared::of(lua)?.package.get::<Table>("loaded")?.get("moonmill")?)
}

pub(in crate::script) fn of_function(lua: &Lua, function: &Function) -> Result<String> {
    let shared = Shared::of(lua)?;
    let mm = module(lua)?;
    let is_it = |entry: &ApiEntry| {
        let methods = shared.types.borrow().get(entry.owner).map(|known| known.methods.clone());
        let home = methods.or((entry.owner == "mm").then(|| mm.clone()));
        home.is_some_and(|home| home.get::<Function>(entry.name()).is_ok_and(|f| f == *function))
    };
    let info = function.info();
    Ok(match (shared.entries().into_iter().find(is_it), info.short_src.zip(info.line_defined)) {
        (Some(entry), _) => of_entry(&entry),
        (_, Some((file, line))) if !file.starts_with(BUNDLED_PREFIX) => {
            format!("a function, defined at {file}:{line}")
        }
        _ => "a function of Lua's own; the Lua 5.4 manual describes it".into(),
    })
}

/// Every string that `help` knows.
pub(in crate::script) fn topics(shared: &Shared) -> Vec<String> {
    let entries = shared.entries().into_iter();
    let entries = entries.flat_map(|entry| [entry.prefix() + entry.name(), entry.name().into()]);
    let Registry { classes, views, connections } = &*shared.registry;
    let names = [classes.names(), views.names(), connections.names()].into_iter().flatten();
    ["mm", "reserved"].map(String::from).into_iter().chain(entries).chain(names).collect()
}

fn of_topic(lua: &Lua, topic: &str) -> Result<String> {
    let shared = Shared::of(lua)?;
    let entries = shared.entries();
    let Registry { classes, views, connections } = &*shared.registry;
    let class = |name: &str| registry::class(lua, name).map(ClassRef);
    let view = |name: &str| ViewDefinition(registry::view(lua, name)?).show(lua);
    let connection = |name: &str| ConnectionClassRef(connections.get(lua, name)?).show(lua);
    let mut texts = Vec::new();
    match topic {
        "mm" | "moonmill" => return Ok(of_owner(&entries, "mm")),
        "reserved" => {
            let about = "No parameter, face or reference element may have one of these names:";
            return Ok(format!("{about}\n{}", wrapped(&RESERVED.join(", "))));
        }
        "classes" => {
            let all = classes.names().iter().map(|name| class(name)).collect::<Result<Vec<_>>>()?;
            return crate::script::binding::rows(lua, all);
        }
        "views" => texts = views.names().iter().map(|name| view(name)).collect::<Result<_>>()?,
        "connections" => {
            texts =
                connections.names().iter().map(|name| connection(name)).collect::<Result<_>>()?
        }
        _ => {}
    }
    texts.extend(classes.has(topic).then(|| class(topic)?.show(lua)).transpose()?);
    texts.extend(views.has(topic).then(|| view(topic)).transpose()?);
    texts.extend(connections.has(topic).then(|| connection(topic)).transpose()?);
    let plain = |text: &str| text.to_lowercase().replace(':', ".");
    for entry in &entries {
        if entry.name() == topic || plain(&(entry.prefix() + entry.name())) == plain(topic) {
            let is_type = entry.kind == EntryKind::Type;
            texts.push(if is_type { of_owner(&entries, entry.name()) } else { of_entry(entry) });
        }
    }
    if texts.is_empty() {
        let message = format!("there is no help on '{topic}'");
        return Err(Failure::unknown(message, suggest(topic, topics(&shared))));
    }
    Ok(texts.join("\n\n"))
}

fn of_value(lua: &Lua, value: &Value) -> Result<String> {
    let shared = Shared::of(lua)?;
    if let Some((name, own)) = type_of(&shared, value) {
        let mut texts = vec![of_owner(&shared.entries(), name)];
        if let Some(feature) = FeatureRef::take(value) {
            texts.push(ClassRef(feature.feature()?.class.clone()).show(lua)?);
        } else if ClassRef::take(value).is_some() || ViewDefinition::take(value).is_some() {
            texts.push(value.to_string()?);
        } else if !own.is_empty() {
            texts.push(format!("This one also has:\n{}", wrapped(&own.join(", "))));
        }
        return Ok(texts.join("\n\n"));
    }
    Ok(match value {
        Value::String(topic) => of_topic(lua, &topic.to_string_lossy())?,
        Value::Function(function) => of_function(lua, function)?,
        Value::Table(table) if *table == module(lua)? => of_topic(lua, "mm")?,
        Value::Table(table) => {
            let names: Vec<_> = named(table)?.into_iter().map(|entry| entry.0).collect();
            let fields = if names.is_empty() { "none".into() } else { names.join(", ") };
            format!(
                "a table with {} in its list, and fields:\n{}",
                table.raw_len(),
                wrapped(&fields)
            )
        }
        Value::Nil => {
            "nil: nothing has that name. A class or a view needs quotes: help(\"pocket\")".into()
        }
        other => describe(other),
    })
}

pub(in crate::script) fn install(api: &Api) -> Result<()> {
    api.function(
        "help(subject?: any)",
        "Prints what a function, an object, or the name of a class, a view or a type is. It is also the global `help`.",
        |lua, subject: MultiValue| {
            let text = subject.front().map_or(Ok(OVERVIEW.into()), |value| of_value(lua, value))?;
            call::<()>(lua, &lua.globals().get("print")?, text)
        },
    )?;
    Ok(api.lua.globals().set("help", api.mm.get::<Function>("help")?)?)
}
