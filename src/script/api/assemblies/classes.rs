//! `mm.connection`: reads the declaration of a connection class.

use std::rc::Rc;

use mlua::{Function, IntoLua, Lua, Table, Value};
use serde_json::Value as Json;

use crate::feature::{RESERVED, check_name, length_limit};
use crate::geometry::tolerance;
use crate::product::assembly::{
    ConnectionClass, ConnectionFit, ConnectionRole, DegreesOfFreedom, Joined, Mate, MateKind,
    Params,
};
use crate::script::api::model::{FaceRef, Home};
use crate::script::api::pictures::colour;
use crate::script::binding::arguments::{Settings, Take, choose, describe, expect, named};
use crate::script::binding::{Api, Held, Object};
use crate::script::runtime::errors::{Failure, Result, call};
use crate::script::runtime::registry::revive;
use crate::script::runtime::session::Shared;

const FIELDS: &[(&str, &str)] = &[
    ("name: string", "A Lua identifier."),
    ("about?: string", "A sentence that says what it is."),
    (
        "joins: table<string, string[]|string>",
        "Its two roles, each with the classes of form feature that can fill it, or `\"face\"` for a face of any feature. A list may have both.",
    ),
    (
        "params?: table<string, number|boolean|string[]>",
        "Each parameter's default, or the words to choose from, of which the first is the default.",
    ),
    (
        "mates: fun(c: table): table[]",
        "Receives the roles and parameters, and returns a list of `{ KIND, a, b }`, where a and b \
         are faces or reference elements of the two roles. Kinds: `against` and `flush`, which \
         take a `gap`; `coplanar`, `coaxial`, `concentric` and `parallel`.",
    ),
    ("freedom: string[]", "A `slide` or a `turn` for each way to move that the mates leave."),
    ("fit?: fun(c: table): string?", "Says why the two features do not fit, or nothing."),
    ("colour?: string", "As `#rrggbb`."),
    ("icon?: string", "SVG path data in a square of 24 units."),
];

#[derive(Clone)]
pub struct ConnectionClassRef(pub Rc<ConnectionClass>);

impl Object for ConnectionClassRef {
    const NAME: &'static str = "ConnectionClass";

    fn show(&self, _: &Lua) -> Result<String> {
        let ConnectionClass { name, about, roles, params, freedom, .. } = &*self.0;
        let role = |ConnectionRole { name, classes }: &ConnectionRole| {
            format!("{name}: {}", classes.as_ref().map_or("a face".into(), |all| all.join(", ")))
        };
        let mut lines = vec![format!("connection {name}: {about}")];
        lines.extend(roles.iter().map(role));
        lines.extend(params.iter().map(|(name, default)| format!("{name} = {default}")));
        lines.push(format!("freedom: {freedom}"));
        Ok(lines.join("\n  "))
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

pub(super) fn class(lua: &Lua, name: &str) -> Result<Rc<ConnectionClass>> {
    Shared::of(lua)?.registry.connections.get(lua, name)
}

/// A parameter's value. Whole ones are integers, so that they print as they were written.
pub(super) fn to_lua(lua: &Lua, value: &Json) -> Result<Value> {
    Ok(match (value.as_f64(), value.as_str()) {
        (Some(number), _) if number as i64 as f64 == number => Value::Integer(number as i64),
        (Some(number), _) => Value::Number(number),
        (_, Some(word)) => word.into_lua(lua)?,
        _ => Value::Boolean(value.as_bool().unwrap_or(false)),
    })
}

fn mate(table: Table, homes: &[Home; 2], path: &str) -> Result<Mate> {
    let settings = Settings::new(table, path, &["gap"])?;
    let wrong = |what: String| {
        Failure::wrong(
            format!("{path}: {what}"),
            "write { KIND, a, b }, with an element of each role",
        )
    };
    let [word, a, b] = &settings.list()?[..] else {
        return Err(wrong("three entries are needed".into()));
    };
    let word: String = expect(word, path)?;
    let kind = choose(&word, path, &MateKind::NAMED)?;
    let element = |value: &Value| {
        let face: FaceRef = expect(value, path)?;
        // Both roles may be one feature of two occurrences, so only its home tells them apart.
        let side = homes.iter().position(|home| {
            matches!((home, &face.feature.home), (Home::Frozen(a), Home::Frozen(b)) if Rc::ptr_eq(a, b))
        });
        let feature = face.feature.feature()?;
        let locus = feature.facing(&face.element)?;
        let name = format!("{}.{}", feature.name, face.element);
        if !kind.takes(locus.kind) {
            let message =
                format!("{name} is a {}, which cannot be mated '{word}'", locus.kind.name());
            return Err(Failure::unknown(message, "choose another face"));
        }
        Ok((side.ok_or_else(|| wrong(format!("{name} is of neither role")))?, locus))
    };
    let (first, a) = element(a)?;
    let (second, b) = element(b)?;
    let gap = settings.get::<f64>("gap")?;
    if first == second {
        return Err(wrong("both elements are of one role".into()));
    }
    if gap.is_some_and(|gap| !(kind.has_gap() && gap.is_finite())) {
        return Err(wrong("only against and flush take a gap, which must be finite".into()));
    }
    if gap.is_some_and(|gap| gap.abs() > tolerance::LARGEST_LENGTH) {
        let message = format!("{path}: the gap is beyond {}", length_limit());
        return Err(Failure::wrong(message, "give a smaller gap"));
    }
    Ok(Mate { kind, loci: [a, b], first, gap: gap.unwrap_or(0.0) })
}

/// The functions of a class.
struct ConnectionFunctions {
    path: String,
    roles: [String; 2],
    mates: Function,
    fit: Option<Function>,
}

impl ConnectionFunctions {
    fn demands(&self, lua: &Lua, joined: &[Joined; 2], params: &Params) -> Result<ConnectionFit> {
        let homes = joined.each_ref().map(|end| Home::Frozen(Rc::new(end.model.clone())));
        let given = lua.create_table()?;
        for (name, value) in params {
            given.set(&name[..], to_lua(lua, value)?)?;
        }
        for ((role, home), end) in self.roles.iter().zip(&homes).zip(joined) {
            let feature = home.feature(&end.model, end.feature.id);
            match end.face.clone() {
                Some(element) => {
                    given.set(&role[..], Held(FaceRef { feature, element, part: None }))?
                }
                None => given.set(&role[..], Held(feature))?,
            }
        }
        let path = format!("{}.mates", self.path);
        let mates: Vec<Table> =
            expect(&call(lua, &self.mates, &given)?, format!("the result of {path}"))?;
        let mates =
            mates.into_iter().map(|table| mate(table, &homes, &path)).collect::<Result<_>>()?;
        let complaint = match self.fit.as_ref().map(|fit| call(lua, fit, &given)).transpose()? {
            None | Some(Value::Nil | Value::Boolean(false)) => None,
            Some(text) => Some(expect(&text, format!("the result of {}.fit", self.path))?),
        };
        Ok(ConnectionFit { mates, complaint })
    }
}

fn roles(lua: &Lua, settings: &Settings) -> Result<[ConnectionRole; 2]> {
    let path = format!("{}.joins", settings.path);
    let shared = Shared::of(lua)?;
    let mut roles = Vec::new();
    for (name, value) in named(&settings.require("joins")?)? {
        let classes = match String::take(&value) {
            Some(word) if word == "face" => None,
            Some(class) => Some(vec![class]),
            None => Some(expect::<Vec<String>>(&value, format!("{path}.{name}"))?),
        };
        if let Some(class) =
            classes.iter().flatten().find(|c| *c != "face" && !shared.registry.classes.has(c))
        {
            return Err(shared.registry.classes.unknown(class));
        }
        roles.push(ConnectionRole { name, classes });
    }
    roles.try_into().map_err(|_| {
        Failure::wrong(
            format!("{path} must name two roles"),
            "write { pin = { \"boss\" }, on = \"face\" }",
        )
    })
}

fn params(settings: &Settings) -> Result<Params> {
    let entries = settings.get::<Table>("params")?.as_ref().map(named).transpose()?;
    let param = |(name, value): (String, Value)| {
        let number = f64::take(&value).filter(|number| number.is_finite()).map(Json::from);
        let words = Vec::<String>::take(&value).filter(|words| !words.is_empty()).map(Json::from);
        let message = format!("{}.params.{name} cannot be {}", settings.path, describe(&value));
        let default = number.or(words).or(value.as_boolean().map(Json::from));
        Ok((
            name,
            default.ok_or_else(|| {
                Failure::wrong(message, "give a number, a flag or a list of words")
            })?,
        ))
    };
    entries.unwrap_or_default().into_iter().map(param).collect()
}

fn freedom(settings: &Settings) -> Result<DegreesOfFreedom> {
    let path = format!("{}.freedom", settings.path);
    let mut freedom = DegreesOfFreedom::default();
    for word in settings.require::<Vec<String>>("freedom")? {
        let turns = choose(&word, &path, &[("slide", false), ("turn", true)])?;
        *(if turns { &mut freedom.turns } else { &mut freedom.slides }) += 1;
    }
    Ok(freedom)
}

fn define(lua: &Lua, table: Table) -> Result<Rc<ConnectionClass>> {
    let name: String = expect(&table.get("name")?, "the name of a connection class")?;
    check_name("connection class", &name)?;
    let settings = Settings::of(table, format!("connection {name}"), FIELDS)?;
    let roles = roles(lua, &settings)?;
    let params = params(&settings)?;
    let names = roles.each_ref().map(|role| role.name.clone());
    for (number, field) in names.iter().chain(params.keys()).enumerate() {
        check_name("role or parameter", field)?;
        let reserved = RESERVED.iter().chain(&["components", "valid"]).any(|word| word == field);
        if reserved || (number >= names.len() && names.contains(field)) {
            let message = format!("{}: the name '{field}' is taken", settings.path);
            return Err(Failure::wrong(message, "choose another"));
        }
    }
    let blank = ConnectionClass::absent(&name, names.clone());
    let mates = settings.require("mates")?;
    let fit = settings.get("fit")?;
    let code = ConnectionFunctions { path: settings.path.clone(), roles: names, mates, fit };
    let weak = lua.weak();
    let class = Rc::new(ConnectionClass {
        about: settings.get("about")?.unwrap_or_default(),
        freedom: freedom(&settings)?,
        colour: colour(&settings, "colour")?.unwrap_or(blank.colour),
        icon: settings.get("icon")?.unwrap_or_default(),
        code: Some(Rc::new(move |joined, params| {
            Ok(code.demands(&revive(&weak)?, joined, params)?)
        })),
        name,
        roles,
        params,
    });
    Shared::of(lua)?.registry.connections.define(&class.name, class.clone());
    Ok(class)
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.record("ConnectionDeclaration", "What `mm.connection` takes.", FIELDS);
    api.function(
        "connection(declaration: ConnectionDeclaration|string): ConnectionClass",
        "Defines a class of connection features; with a name alone, gives the class of that name.",
        |lua, (value,): (Value,)| {
            let class = match String::take(&value) {
                Some(name) => class(lua, &name)?,
                None => define(lua, expect(&value, "a connection's declaration")?)?,
            };
            Ok(Held(ConnectionClassRef(class)))
        },
    )?;
    api.function("connections(): string[]", "The names of all connection classes.", |lua, ()| {
        Ok(Vec::from_iter(Shared::of(lua)?.registry.connections.names()))
    })?;
    let about = "A class of connection features, which `assembly:connect` takes as it does a name.";
    let class = api.object::<ConnectionClassRef>(about, Vec::new())?;
    class.property("name: string", "Its name.", |_, this| Ok(this.0.name.clone()));
    Ok(())
}
