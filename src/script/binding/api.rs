//! Registers what Lua sees, together with its documentation.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use mlua::{Function, IntoLua, IntoLuaMulti, Lua, MultiValue, Table, UserDataFields, Value};

use super::arguments::{Arguments, Take};
use super::object::Object;
use crate::feature::suggest;
use crate::script::runtime::entry::{Access, ApiEntry, EntryKind, Getter, ObjectType};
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

/// What an object type does, without the type, so that the code that registers it is compiled once.
struct ObjectBehaviour {
    name: &'static str,
    members: fn(&Value) -> Option<Vec<String>>,
    member: fn(&Lua, &ObjectType, &Value, &Value) -> Result<Value>,
    show: fn(&Lua, &Value) -> Result<Option<String>>,
    same: fn(&Value, &Value) -> bool,
}

/// Bodies are boxed so that mlua's generic code is compiled once, not for every function.
type BoxedBody = Box<dyn Fn(&Lua, MultiValue) -> Result<MultiValue>>;

fn boxed<R: IntoLuaMulti>(body: impl Fn(&Lua, MultiValue) -> Result<R> + 'static) -> BoxedBody {
    Box::new(move |lua, args| results(lua, body(lua, args)))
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

/// Takes the object that a method was called on from its arguments.
#[inline(never)]
fn receiver<T: Object>(args: &mut MultiValue, entry: &ApiEntry) -> Result<T> {
    args.pop_front().as_ref().and_then(T::take).ok_or_else(|| not_a_method_call(entry))
}

#[inline(never)]
fn not_a_method_call(entry: &ApiEntry) -> Failure {
    let (name, owner) = (entry.name(), entry.owner);
    let advice = format!("call it with a colon: {}:{name}(...)", owner.to_lowercase());
    Failure::wrong(format!("{name} is a method of a {owner}"), advice)
}

/// One copy for each type of result, and not one in each function that gives it.
#[inline(never)]
fn results<R: IntoLuaMulti>(lua: &Lua, result: Result<R>) -> Result<MultiValue> {
    Ok(result?.into_lua_multi(lua)?)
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

    /// Documents a function and puts it in a table. The plain tables that it gives print their contents.
    #[inline(never)]
    fn offer(&self, table: &Table, entry: ApiEntry, body: BoxedBody) -> Result<()> {
        Ok(table.set(self.register(entry).name(), self.raising_boxed(body, true)?)?)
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
        let entry = ApiEntry { kind, owner: "mm", signature, about, access };
        self.offer(&self.mm, entry, boxed(move |lua, args| body(lua, A::take(args, &entry)?)))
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
        let behaviour = ObjectBehaviour {
            name: T::NAME,
            members: |value| T::take(value).map(|this| this.members()),
            member: member::<T>,
            show: |lua, value| T::take(value).map(|this| this.show(lua)).transpose(),
            same: |a, b| T::take(a).zip(T::take(b)).is_some_and(|(a, b)| a.same(&b)),
        };
        let fields = self.metatable_fields(behaviour, about, operators)?;
        self.lua.register_userdata_type::<T>(|registry| {
            for (name, field) in fields {
                registry.add_meta_field(name, field);
            }
        })?;
        self.on()
    }

    /// Registers an object type, and gives the fields of its metatable.
    fn metatable_fields(
        &self,
        ObjectBehaviour { name, members, member, show, same }: ObjectBehaviour,
        about: &'static str,
        operators: Vec<(&'static str, Function)>,
    ) -> Result<Vec<(&'static str, Value)>> {
        self.document(EntryKind::Type, "", name, about);
        let methods = self.lua.create_table()?;
        let known = Rc::new(ObjectType { methods, properties: RefCell::default(), members });
        let looked_up = known.clone();
        let lookup = guarded(
            self.lua,
            boxed(move |lua, args| {
                let [this, key] = [0, 1].map(|place| args.get(place).unwrap_or(&Value::Nil));
                member(lua, &looked_up, this, key)
            }),
        )?;
        let index: Function =
            self.shared.prelude.get::<Function>("index")?.call((&known.methods, lookup))?;
        let show = self.raising(move |lua, args| show(lua, args.front().unwrap_or(&Value::Nil)))?;
        let assign = self.raising(move |_, args| -> Result<()> {
            let key = args.get(1).map(Value::to_string).transpose()?.unwrap_or_default();
            Err(Failure::wrong(
                format!("a {name}'s {key} cannot be assigned to"),
                format!("features change with feature:set {{ {key} = ... }}"),
            ))
        })?;
        let same = self.lua.create_function(move |_, (a, b): (Value, Value)| Ok(same(&a, &b)))?;
        self.shared.types.borrow_mut().insert(name, known);
        let own =
            [("__index", index), ("__tostring", show), ("__newindex", assign), ("__eq", same)];
        let functions =
            own.into_iter().chain(operators).map(|(key, own)| (key, Value::Function(own)));
        Ok(functions.chain([("__name", name.into_lua(self.lua)?)]).collect())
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
        let entry = ApiEntry { kind, owner: T::NAME, signature, about, access };
        let body = boxed(move |lua, mut args| {
            let this = receiver::<T>(&mut args, &entry)?;
            body(lua, this, A::take(args, &entry)?)
        });
        self.api.offer(&self.known.methods, entry, body)
    }

    pub fn property<R: IntoLua>(
        &self,
        signature: &'static str,
        about: &'static str,
        body: impl Fn(&Lua, T) -> Result<R> + 'static,
    ) {
        let getter = move |lua: &Lua, value: &Value| {
            Ok(T::take(value).map(|this| body(lua, this)).transpose()?.into_lua(lua)?)
        };
        self.add_getter(signature, about, Rc::new(getter));
    }

    #[inline(never)]
    fn add_getter(&self, signature: &'static str, about: &'static str, getter: Getter) {
        let name = self.api.document(EntryKind::Property, T::NAME, signature, about).name();
        self.known.properties.borrow_mut().insert(name, getter);
    }
}
