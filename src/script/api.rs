//! Registers what Lua sees, together with its documentation.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use mlua::{
    Function, IntoLua, IntoLuaMulti, Lua, MultiValue, Table, UserDataFields, UserDataMethods, Value,
};
use rustc_hash::FxHashMap;

use super::arguments::{Arguments, Take};
use super::failure::{Failure, Result};
use super::session::Shared;
use super::table::columns;
use crate::feature::suggest;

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
    fn into_lua(self, lua: &Lua) -> mlua::Result<Value> {
        lua.create_any_userdata(self.0).map(Value::UserData)
    }
}

impl<T: Object> Take for T {
    fn wanted() -> String {
        format!("a {}", T::NAME)
    }

    fn take(value: &Value) -> Option<Self> {
        Some(value.as_userdata()?.borrow::<T>().ok()?.clone())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    /// `signature` is the name of a type: an object, or a plain table with fields.
    Type,
    Function,
    Method,
    Property,
}

/// What a function reaches outside the interpreter. The sandbox goes by this alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Nothing,
    /// It reads or writes files.
    Files,
    /// It reads or writes a file unless it is called with no arguments.
    FilesIfGiven,
    /// It opens a window.
    Screen,
}

/// The documentation of one name.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub kind: EntryKind,
    /// `mm`, a type's name, or nothing for a global.
    pub owner: &'static str,
    /// In LuaLS syntax: `open(name: string): View`, or `name: string`.
    pub signature: &'static str,
    pub about: &'static str,
    pub access: Access,
}

impl Entry {
    pub fn name(&self) -> &'static str {
        self.signature.split(['(', ':', '?']).next().unwrap_or_default()
    }
}

type Getter = Rc<dyn Fn(&Lua, &Value) -> Result<Value>>;

/// What is known of an object type while Lua runs.
pub struct Type {
    pub methods: Table,
    properties: RefCell<FxHashMap<&'static str, Getter>>,
    /// The members of a value, if it is of this type.
    pub members: fn(&Value) -> Option<Vec<String>>,
}

pub struct Api<'a> {
    pub lua: &'a Lua,
    pub shared: Rc<Shared>,
    pub mm: Table,
}

/// Adds to one object type.
pub struct Members<'a, T> {
    api: &'a Api<'a>,
    known: Rc<Type>,
    object: std::marker::PhantomData<T>,
}

/// Bodies are boxed so that mlua's generic code is compiled once, not for every function.
type Body = Box<dyn Fn(&Lua, MultiValue) -> Result<MultiValue>>;

fn boxed<R: IntoLuaMulti>(body: impl Fn(&Lua, MultiValue) -> Result<R> + 'static) -> Body {
    Box::new(move |lua, args| Ok(body(lua, args)?.into_lua_multi(lua)?))
}

/// A Lua function that gives `true` and the results, or `false` and what to raise.
fn guarded(lua: &Lua, body: Body) -> mlua::Result<Function> {
    lua.create_function(move |lua, args| {
        let result = catch_unwind(AssertUnwindSafe(|| body(lua, args)));
        match result.unwrap_or_else(|_| {
            Err(Failure::new("an internal error stopped this call; please report it"))
        }) {
            Ok(results) => (true, results).into_lua_multi(lua),
            Err(failure) => (false, failure.into_lua(lua)?).into_lua_multi(lua),
        }
    })
}

/// A C function that only calls `function`. A tail call to a Lua function drops the caller's frame,
/// and with it the line that an error should name; one to a C function keeps it.
fn in_c_frame(lua: &Lua, function: Function) -> mlua::Result<Function> {
    use mlua::ffi;
    unsafe extern "C-unwind" fn forward(state: *mut ffi::lua_State) -> std::ffi::c_int {
        // SAFETY: Lua leaves room for one more value, and an error has nothing to drop here.
        unsafe {
            let count = ffi::lua_gettop(state);
            ffi::lua_pushvalue(state, ffi::lua_upvalueindex(1));
            ffi::lua_insert(state, 1);
            ffi::lua_call(state, count, ffi::LUA_MULTRET);
            ffi::lua_gettop(state)
        }
    }
    // SAFETY: `function` is the one value on the stack, and becomes the closure's upvalue.
    unsafe { lua.exec_raw(function, |state| ffi::lua_pushcclosure(state, forward, 1)) }
}

fn member<T: Object>(lua: &Lua, known: &Type, value: &Value, key: &Value) -> Result<Value> {
    let name = key.as_string().map(|name| name.to_string_lossy());
    let getter = name.as_ref().and_then(|name| known.properties.borrow().get(&name[..]).cloned());
    if let Some(getter) = getter {
        return getter(lua, value);
    }
    let Some(this) = T::take(value) else { return Ok(Value::Nil) };
    match (this.member(lua, key)?, name) {
        (Some(found), _) => Ok(found),
        (None, None) => Ok(Value::Nil),
        (None, Some(name)) => {
            let shown = this
                .row(lua)?
                .into_iter()
                .next()
                .filter(|first| first.len() < 40 && !T::HEADER.is_empty());
            let entries = Shared::of(lua)?.entries();
            let fixed = entries
                .iter()
                .filter(|entry| entry.owner == T::NAME)
                .map(|entry| entry.name().to_owned());
            let subject = format!("{} {}", T::NAME.to_lowercase(), shown.unwrap_or_default());
            Err(Failure::unknown(
                format!("{} has no '{name}'", subject.trim()),
                suggest(&name, this.members().into_iter().chain(fixed)),
            ))
        }
    }
}

impl Api<'_> {
    fn document(
        &self,
        kind: EntryKind,
        owner: &'static str,
        signature: &'static str,
        about: &'static str,
    ) -> Entry {
        self.register(Entry { kind, owner, signature, about, access: Access::Nothing })
    }

    fn register(&self, entry: Entry) -> Entry {
        self.shared.entries.borrow_mut().push(entry);
        entry
    }

    /// A Lua function that raises what `body` fails with.
    pub fn raising<R: IntoLuaMulti>(
        &self,
        body: impl Fn(&Lua, MultiValue) -> Result<R> + 'static,
    ) -> mlua::Result<Function> {
        self.raising_boxed(boxed(body))
    }

    fn raising_boxed(&self, body: Body) -> mlua::Result<Function> {
        in_c_frame(
            self.lua,
            self.shared.prelude.get::<Function>("raising")?.call(guarded(self.lua, body)?)?,
        )
    }

    /// Adds a function to `mm` that stays inside the interpreter.
    pub fn function<A: Arguments, R: IntoLuaMulti>(
        &self,
        signature: &'static str,
        about: &'static str,
        body: impl Fn(&Lua, A) -> Result<R> + 'static,
    ) -> Result<()> {
        self.function_with(Access::Nothing, signature, about, body)
    }

    /// Adds a function to `mm` that may reach outside the interpreter.
    pub fn function_with<A: Arguments, R: IntoLuaMulti>(
        &self,
        access: Access,
        signature: &'static str,
        about: &'static str,
        body: impl Fn(&Lua, A) -> Result<R> + 'static,
    ) -> Result<()> {
        let kind = EntryKind::Function;
        let entry = self.register(Entry { kind, owner: "mm", signature, about, access });
        Ok(self
            .mm
            .set(entry.name(), self.raising(move |lua, args| body(lua, A::take(args, &entry)?))?)?)
    }

    /// Adds a value to `mm`.
    pub fn value(
        &self,
        signature: &'static str,
        about: &'static str,
        value: impl IntoLua,
    ) -> Result<()> {
        Ok(self.mm.set(self.document(EntryKind::Property, "mm", signature, about).name(), value)?)
    }

    /// Documents a plain table that functions take or give: its fields' signatures and meanings.
    pub fn record(
        &self,
        name: &'static str,
        about: &'static str,
        fields: &[(&'static str, &'static str)],
    ) {
        self.document(EntryKind::Type, "", name, about);
        for (signature, about) in fields {
            self.document(EntryKind::Property, name, signature, about);
        }
    }

    /// Introduces an object type. `operators` are further metamethods.
    pub fn object<T: Object>(
        &self,
        about: &'static str,
        operators: Vec<(&'static str, Function)>,
    ) -> Result<Members<'_, T>> {
        self.document(EntryKind::Type, "", T::NAME, about);
        let members = |value: &Value| T::take(value).map(|this| this.members());
        let known = Rc::new(Type {
            methods: self.lua.create_table()?,
            properties: RefCell::default(),
            members,
        });
        let looked_up = known.clone();
        let lookup = guarded(
            self.lua,
            boxed(move |lua, args| {
                member::<T>(
                    lua,
                    &looked_up,
                    args.front().unwrap_or(&Value::Nil),
                    args.get(1).unwrap_or(&Value::Nil),
                )
            }),
        )?;
        let index: Function =
            self.shared.prelude.get::<Function>("index")?.call((&known.methods, lookup))?;
        let show = self.raising(|lua, args| {
            args.front().and_then(T::take).map(|this| this.show(lua)).transpose()
        })?;
        let assign = self.raising(|_, args| -> Result<()> {
            let key = args.get(1).map(Value::to_string).transpose()?.unwrap_or_default();
            Err(Failure::wrong(
                format!("a {}'s {key} cannot be assigned to", T::NAME),
                format!("features change with feature:set {{ {key} = ... }}"),
            ))
        })?;
        self.lua.register_userdata_type::<T>(|registry| {
            registry.add_meta_field("__name", T::NAME);
            for (name, function) in
                [("__index", index), ("__tostring", show), ("__newindex", assign)]
                    .into_iter()
                    .chain(operators)
            {
                registry.add_meta_field(name, function);
            }
            registry.add_meta_method("__eq", |_, this, other: Value| {
                Ok(T::take(&other).is_some_and(|other| this.same(&other)))
            });
        })?;
        self.shared.types.borrow_mut().insert(T::NAME, known);
        self.on()
    }

    /// Adds to an object type that has been introduced.
    pub fn on<T: Object>(&self) -> Result<Members<'_, T>> {
        let known = self.shared.types.borrow().get(T::NAME).cloned();
        let known =
            known.ok_or_else(|| Failure::new(format!("type {} is not registered", T::NAME)))?;
        Ok(Members { api: self, known, object: std::marker::PhantomData })
    }
}

impl<T: Object> Members<'_, T> {
    /// Adds a method that stays inside the interpreter.
    pub fn method<A: Arguments, R: IntoLuaMulti>(
        &self,
        signature: &'static str,
        about: &'static str,
        body: impl Fn(&Lua, T, A) -> Result<R> + 'static,
    ) -> Result<()> {
        self.method_with(Access::Nothing, signature, about, body)
    }

    /// Adds a method that may reach outside the interpreter.
    pub fn method_with<A: Arguments, R: IntoLuaMulti>(
        &self,
        access: Access,
        signature: &'static str,
        about: &'static str,
        body: impl Fn(&Lua, T, A) -> Result<R> + 'static,
    ) -> Result<()> {
        let kind = EntryKind::Method;
        let entry = self.api.register(Entry { kind, owner: T::NAME, signature, about, access });
        let function = self.api.raising(move |lua, mut args| {
            let Some(this) = args.pop_front().as_ref().and_then(T::take) else {
                let call = format!(
                    "call it with a colon: {}:{}(...)",
                    T::NAME.to_lowercase(),
                    entry.name()
                );
                return Err(Failure::wrong(
                    format!("{} is a method of a {}", entry.name(), T::NAME),
                    call,
                ));
            };
            body(lua, this, A::take(args, &entry)?)
        })?;
        Ok(self.known.methods.set(entry.name(), function)?)
    }

    pub fn property<R: IntoLua>(
        &self,
        signature: &'static str,
        about: &'static str,
        body: impl Fn(&Lua, T) -> Result<R> + 'static,
    ) {
        let name = self.api.document(EntryKind::Property, T::NAME, signature, about).name();
        let getter = move |lua: &Lua, value: &Value| {
            Ok(T::take(value).map(|this| body(lua, this)).transpose()?.into_lua(lua)?)
        };
        self.known.properties.borrow_mut().insert(name, Rc::new(getter));
    }
}

/// Objects as the lines of a table.
pub fn rows<T: Object>(lua: &Lua, items: impl IntoIterator<Item = T>) -> Result<String> {
    let rows: Result<Vec<_>> = items.into_iter().map(|item| item.row(lua)).collect();
    Ok(columns(T::HEADER, &rows?))
}

/// A plain Lua list of objects, which prints as a table.
pub fn list<T: Object>(lua: &Lua, items: impl IntoIterator<Item = T>) -> Result<Table> {
    let list = lua.create_sequence_from(items.into_iter().map(Held))?;
    let show = lua.create_function(|lua, list: Table| {
        let items = list.sequence_values::<Value>().filter_map(|value| T::take(&value.ok()?));
        rows(lua, items).map_err(mlua::Error::runtime)
    })?;
    list.set_metatable(Some(lua.create_table_from([("__tostring", show)])?))?;
    Ok(list)
}

/// Makes a plain table print as `text`.
pub fn shown_as(lua: &Lua, table: Table, text: String) -> Result<Table> {
    let show = lua.create_function(move |_, ()| Ok(text.clone()))?;
    table.set_metatable(Some(lua.create_table_from([("__tostring", show)])?))?;
    Ok(table)
}
