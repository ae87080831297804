//! Rust values that Lua holds, and how they and lists of them print.

use mlua::{IntoLua, Lua, Table, Value};

use super::arguments::Take;
use crate::script::runtime::errors::Result;
use crate::script::table::columns;

/// A Rust value that Lua holds.
pub trait Object: Clone + 'static {
    /// Its type in messages and annotations.
    const NAME: &'static str;
    /// The columns in which a list of them prints.
    const HEADER: &'static [&'static str] = &[];

    /// What `print` shows.
    fn show(&self, lua: &Lua) -> Result<String>;

    /// Its line in a list.
    fn row(&self, lua: &Lua) -> Result<Vec<String>> {
        Ok(vec![self.show(lua)?])
    }

    /// A member that differs from one instance to the next, such as a feature's parameter.
    fn member(&self, _lua: &Lua, _key: &Value) -> Result<Option<Value>> {
        Ok(None)
    }

    /// The names of those members.
    fn members(&self) -> Vec<String> {
        Vec::new()
    }

    /// What `==` says.
    fn same(&self, _other: &Self) -> bool {
        false
    }
}

/// An [`Object`] on its way to Lua.
pub struct Held<T>(pub T);

impl<T: Object> IntoLua for Held<T> {
    #[inline(never)]
    fn into_lua(self, lua: &Lua) -> mlua::Result<Value> {
        lua.create_any_userdata(self.0).map(Value::UserData)
    }
}

impl<T: Object> Take for T {
    fn wanted() -> String {
        format!("a {}", T::NAME)
    }

    #[inline(never)]
    fn take(value: &Value) -> Option<Self> {
        Some(value.as_userdata()?.borrow::<T>().ok()?.clone())
    }
}

/// Objects as the lines of a table.
pub fn rows<T: Object>(lua: &Lua, items: impl IntoIterator<Item = T>) -> Result<String> {
    let rows: Result<Vec<_>> = items.into_iter().map(|item| item.row(lua)).collect();
    Ok(columns(T::HEADER, &rows?))
}

/// A plain Lua list of objects, which prints as a table.
pub fn list<T: Object>(lua: &Lua, items: impl IntoIterator<Item = T>) -> Result<Table> {
    let values = items.into_iter().map(|item| Held(item).into_lua(lua));
    let show = |lua: &Lua, list: Table| {
        rows(lua, list.sequence_values::<Value>().filter_map(|value| T::take(&value.ok()?)))
    };
    printing_list(lua, &mut { values }, show)
}

fn printing_list(
    lua: &Lua,
    values: &mut dyn Iterator<Item = mlua::Result<Value>>,
    show: fn(&Lua, Table) -> Result<String>,
) -> Result<Table> {
    let list = lua.create_sequence_from(values.collect::<mlua::Result<Vec<_>>>()?)?;
    let show =
        lua.create_function(move |lua, list| show(lua, list).map_err(mlua::Error::runtime))?;
    list.set_metatable(Some(lua.create_table_from([("__tostring", show)])?))?;
    Ok(list)
}

/// Makes a plain table print as `text`.
pub fn shown_as(lua: &Lua, table: Table, text: String) -> Result<Table> {
    let show = lua.create_function(move |_, ()| Ok(text.clone()))?;
    table.set_metatable(Some(lua.create_table_from([("__tostring", show)])?))?;
    Ok(table)
}
