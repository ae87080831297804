//! Registers what Lua sees, together with its documentation.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use mlua::{
    Function, IntoLua, IntoLuaMulti, Lua, MultiValue, Table, UserDataFields, UserDataMethods, Value,
};

use super::arguments::{Arguments, Take};
use super::object::Object;
use crate::feature::suggest;
use crate::script::runtime::entry::{Access, ApiEntry, EntryKind, ObjectType};
use crate::script::runtime::errors::{Failure, Result};
use crate::script::runtime::session::Shared;

/// An object's first column names it in a message only if it is shorter than this.
const LONGEST_NAME: usize = 40;

/// Adds functions, values and object types to an interpreter.
pub struct Api<'a> {
    pub lua: &'a Lua,
    pub shared: Rc<Shared>,
    pub mm: Table,
}

/// Adds to one object type.
pub struct Members<'a, T> {
    api: &'a Api<'a>,
    known: Rc<ObjectType>,
    object: std::marker::PhantomData<T>,
}

/// Bodies are boxed so that mlua's generic code is compiled once, not for every function.
type BoxedBody = Box<dyn Fn(&Lua, MultiValue) -> Result<MultiValue>>;

fn boxed<R: IntoLuaMulti>(body: impl Fn(&Lua, MultiValue) -> Result<R> + 'static) -> BoxedBody {
    Box::new(move |lua, args| Ok(body(lua, args)?.into_lua_multi(lua)?))
}

/// A Lua function that gives `true` and the results, or `false` and what to raise.
fn guarded(lua: &Lua, body: BoxedBody) -> mlua::Result<Function> {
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

fn member<T: Object>(lua: &Lua, known: &ObjectType, value: &Value, key: &Value) -> Result<Value> {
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
                .filter(|first| first.len() < LONGEST_NAME && !T::HEADER.is_empty());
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

impl<'a> Api<'a> {
    /// Makes the global `mm`, as yet empty.
    pub fn new(lua: &'a Lua) -> Result<Self> {
        let mm = lua.create_table()?;
        lua.globals().set("mm", &mm)?;
        Ok(Self { lua, shared: Shared::of(lua)?, mm })
    }

    fn document(
        &self,
        kind: EntryKind,
        owner: &'static str,
        signature: &'static str,
        about: &'static str,
    ) -> ApiEntry {
        self.register(ApiEntry { kind, owner, signature, about, access: Access::Nothing })
    }

    fn register(&self, entry: ApiEntry) -> ApiEntry {
        self.shared.entries.borrow_mut().push(entry);
        entry
    }

    /// A Lua function that raises what `body` fails with.
    pub fn raising<R: IntoLuaMulti>(
        &self,
        body: impl Fn(&Lua, MultiValue) -> Result<R> + 'static,
    ) -> mlua::Result<Function> {
        self.raising_boxed(boxed(body), false)
    }

    /// The same, where the plain tables that it gives are to print their contents.
    fn offered<R: IntoLuaMulti>(
        &self,
        body: impl Fn(&Lua, MultiValue) -> Result<R> + 'static,
    ) -> mlua::Result<Function> {
        self.raising_boxed(boxed(body), true)
    }

    fn raising_boxed(&self, body: BoxedBody, is_own: bool) -> mlua::Result<Function> {
        in_c_frame(
            self.lua,
            self.shared
                .prelude
                .get::<Function>("raising")?
                .call((guarded(self.lua, body)?, is_own))?,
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
        let entry = self.register(ApiEntry { kind, owner: "mm", signature, about, access });
        Ok(self
            .mm
            .set(entry.name(), self.offered(move |lua, args| body(lua, A::take(args, &entry)?))?)?)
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
        let known = Rc::new(ObjectType {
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
        let entry = self.api.register(ApiEntry { kind, owner: T::NAME, signature, about, access });
        let function = self.api.offered(move |lua, mut args| {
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
