//! Connection features.

use std::rc::Rc;

use mlua::{IntoLua, Lua, Table, Value};
use serde_json::Value as Json;

use super::AssemblyRef;
use super::classes::{ConnectionClassRef, class, to_lua};
use super::components::ComponentRef;
use super::ends::end;
use crate::feature::{Violation, check_name, suggest};
use crate::product::assembly::{Assembly, Connection, ConnectionClass, Params};
use crate::script::api::model::{FaceRef, ProductRef};
use crate::script::binding::arguments::{Settings, Take, choose, expect};
use crate::script::binding::{Api, Held, Object};
use crate::script::declare::Connections;
use crate::script::runtime::errors::{Failure, Result, violations};
use crate::script::runtime::registry;

#[derive(Clone)]
pub struct ConnectionRef {
    pub assembly: Rc<Assembly>,
    pub name: String,
}

impl ConnectionRef {
    fn get(&self) -> Result<Rc<Connection>> {
        let contents = self.assembly.contents();
        Ok(contents.connections[contents.connection(&self.name)?].clone())
    }

    fn violation(&self) -> Result<Option<Violation>> {
        let index = self.assembly.contents().connection(&self.name)?;
        Ok(self.assembly.arrangement()?.joints[index].violation.clone())
    }

    /// The feature or the face at one end; nil if it is gone.
    fn joined(&self, lua: &Lua, side: usize) -> Result<Value> {
        let index = self.assembly.contents().connection(&self.name)?;
        let now = self.assembly.arrangement()?;
        let end = &now.joints[index].connection.ends[side];
        let joined = &now.joints[index].joined[side];
        let Some((part, joined)) = self.assembly.part_at(&end.path).zip(joined.as_ref()) else {
            return Ok(Value::Nil);
        };
        let feature = ProductRef(part).view(&end.view).feature(&joined.feature);
        Ok(match end.face.clone() {
            Some(element) => Held(FaceRef { feature, element, part: None }).into_lua(lua)?,
            None => Held(feature).into_lua(lua)?,
        })
    }
}

impl Object for ConnectionRef {
    const NAME: &'static str = "Connection";
    const HEADER: &'static [&'static str] = &["connection", "class", "joins", "freedom"];

    fn show(&self, lua: &Lua) -> Result<String> {
        let (row, Ok(connection)) = (self.row(lua)?, self.get()) else {
            return Ok(format!("{} (no longer exists)", self.name));
        };
        let mut lines = vec![format!("{}: {}", row[0], row[1]), row[2].clone()];
        lines.extend(connection.settings());
        lines.push(format!("freedom: {}", row[3]));
        lines.extend(self.violation()?.map(|violation| format!("invalid: {violation}")));
        Ok(lines.join("\n  "))
    }

    fn row(&self, _: &Lua) -> Result<Vec<String>> {
        let Ok(connection) = self.get() else {
            return Ok(vec![self.name.clone(), "(removed)".into()]);
        };
        let class = &connection.class;
        let ends =
            [0, 1].map(|i| format!("{} = {}", class.roles[i].name, connection.ends[i].text()));
        Ok(vec![self.name.clone(), class.name.clone(), ends.join(", "), class.freedom.to_string()])
    }

    fn member(&self, lua: &Lua, key: &Value) -> Result<Option<Value>> {
        let (Some(name), connection) = (String::take(key), self.get()?) else { return Ok(None) };
        match connection.class.roles.iter().position(|role| role.name == name) {
            Some(side) => self.joined(lua, side).map(Some),
            None => connection.params.get(&name).map(|value| to_lua(lua, value)).transpose(),
        }
    }

    fn members(&self) -> Vec<String> {
        self.get().map(|connection| fields(&connection.class)).unwrap_or_default()
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.assembly, &other.assembly) && self.name == other.name
    }
}

fn fields(class: &ConnectionClass) -> Vec<String> {
    class.roles.iter().map(|role| &role.name).chain(class.params.keys()).cloned().collect()
}

fn settings(class: &ConnectionClass, table: Table, more: &[&str]) -> Result<Settings> {
    let own = fields(class);
    let known: Vec<_> = own.iter().map(String::as_str).chain(more.iter().copied()).collect();
    Settings::new(table, &class.name, &known)
}

/// Changes the parameters that the settings give, each to a value like its default.
fn set_params(class: &ConnectionClass, settings: &Settings, params: &mut Params) -> Result<()> {
    for (name, default) in &class.params {
        let Some(given) = settings.get::<Value>(name)? else { continue };
        let path = format!("{}.{name}", settings.path);
        let value = match default {
            Json::Bool(_) => expect::<bool>(&given, path)?.into(),
            Json::Array(words) => {
                let words: Vec<_> = words.iter().filter_map(Json::as_str).map(|w| (w, w)).collect();
                choose(&expect::<String>(&given, &path)?, &path, &words)?.into()
            }
            _ => serde_json::Number::from_f64(expect(&given, &path)?)
                .ok_or_else(|| Failure::wrong(format!("{path} is not finite"), "give a number"))?
                .into(),
        };
        params.insert(name.clone(), value);
    }
    Ok(())
}

/// Checks that an assembly's view has a class in its library.
fn permit(lua: &Lua, assembly: &Assembly, class: &str) -> Result<()> {
    let view = registry::view(lua, &assembly.view)?;
    let listed = view.code()?.extras.iter().find_map(|extra| extra.downcast_ref::<Connections>());
    let listed = listed.map_or(&[][..], |listed| &listed.0);
    if view.any_class || listed.iter().any(|name| name == class) {
        return Ok(());
    }
    let message = format!("view {} has no connection {class}", view.name);
    Err(Violation::new(crate::feature::Kind::Permission, message)
        .advise(suggest(class, listed))
        .into())
}

fn connect(lua: &Lua, assembly: Rc<Assembly>, given: Value, table: Table) -> Result<ConnectionRef> {
    let class = match ConnectionClassRef::take(&given) {
        Some(ConnectionClassRef(class)) => class,
        None => class(lua, &expect::<String>(&given, "the class of a connection")?)?,
    };
    permit(lua, &assembly, &class.name)?;
    let settings = settings(&class, table, &["name"])?;
    let mut params = class.defaults();
    set_params(&class, &settings, &mut params)?;
    let name = settings.get("name")?;
    let name: String = name.unwrap_or_else(|| assembly.contents().fresh_name(&class.name, 1));
    check_name("connection", &name)?;
    let [first, second] = class.roles.each_ref().map(|role| {
        end(lua, &assembly, &settings.get(&role.name)?.unwrap_or(Value::Nil), &role.name)
    });
    assembly.connect(Connection { name: name.clone(), ends: [first?, second?], class, params })?;
    Ok(ConnectionRef { assembly, name })
}

fn set(lua: &Lua, this: ConnectionRef, table: Table) -> Result<()> {
    let mut connection = Connection::clone(&*this.get()?);
    let settings = settings(&connection.class, table, &[])?;
    set_params(&connection.class, &settings, &mut connection.params)?;
    for (role, own) in connection.class.roles.iter().zip(&mut connection.ends) {
        if let Some(given) = settings.get(&role.name)? {
            *own = end(lua, &this.assembly, &given, &role.name)?;
        }
    }
    Ok(this.assembly.reconnect(connection)?)
}

pub(super) fn install(api: &Api) -> Result<()> {
    let about = "A connection feature. `connection.NAME` is a parameter's value, or the feature or face in a role.";
    let connection = api.object::<ConnectionRef>(about, Vec::new())?;
    connection.property("name: string", "Its name.", |_, this| Ok(this.name));
    connection.property("class: string", "The name of its class.", |_, this| {
        Ok(this.get()?.class.name.clone())
    });
    connection.property(
        "freedom: string[]",
        "A `slide` or a `turn` for each way in which it lets its components move.",
        |_, this| Ok(this.get()?.class.freedom.words()),
    );
    connection.property(
        "components: table<string, Component>",
        "The single component in each role.",
        |lua, this| {
            let connection = this.get()?;
            let entry = |side: usize| {
                let root = this.assembly.clone();
                let path = connection.ends[side].path.clone();
                (connection.class.roles[side].name.clone(), Held(ComponentRef { root, path }))
            };
            Ok(lua.create_table_from([0, 1].map(entry))?)
        },
    );
    connection.method(
        "valid(): boolean",
        "Whether it holds as its parts are now.",
        |_, this, ()| Ok(this.violation()?.is_none()),
    )?;
    connection.method("violations(): Violation[]", "Why it does not.", |lua, this, ()| {
        Ok(violations(lua, this.violation()?.as_slice())?)
    })?;
    connection.method(
        "set(fields: table)",
        "Changes its parameters or what it joins, unless it would not hold.",
        |lua, this, (table,)| set(lua, this, table),
    )?;
    connection.method(
        "remove()",
        "Removes it; the components stay where they are.",
        |_, this, ()| Ok(this.assembly.disconnect(&this.name)?),
    )?;
    let assembly = api.on::<AssemblyRef>()?;
    assembly.method(
        "connect(class: string|ConnectionClass, fields: table): Connection",
        "Joins two components. The fields are a `name`, the class's parameters, and for each role a feature or face; where its part occurs more than once, `{ component, feature }`.",
        |lua, this, (class, fields)| connect(lua, this.0, class, fields).map(Held),
    )?;
    assembly.method(
        "connection(name: string): Connection",
        "One connection; an unknown name is an error.",
        |_, this, (name,): (String,)| {
            let found = ConnectionRef { assembly: this.0, name };
            found.get().map(|_| Held(found))
        },
    )
}
