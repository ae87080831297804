//! Strategies written in Lua.
//!
//! Such a strategy is a function. It is lent the search as a [`Context`], whose `methods` list
//! `candidates` and accept them, and whose `trace` says why others lost:
//!
//! ```lua
//! function(context)
//!   context:start("block")
//!   for _, hole in ipairs(context:candidates("through_hole")) do context:accept(hole) end
//! end
//! ```

mod bores;
mod candidates;
mod chains;
mod context;
mod hints;
mod methods;
mod proposals;
mod trace;
mod traceback;

use std::rc::Rc;

use mlua::{Function, Lua, Value, WeakLua};

use self::context::Context;
use crate::feature::Refusal;
use crate::recognition::{ClassOrder, Search, Strategy};
use crate::script::binding::arguments::{Take, expect};
use crate::script::binding::{Api, Held};
use crate::script::runtime::errors::Result;
use crate::script::runtime::registry::revive;

struct LuaStrategy {
    lua: WeakLua,
    function: Function,
}

impl Strategy for LuaStrategy {
    fn run(&self, search: Search) -> std::result::Result<Search, Refusal> {
        let context = Context::new(search);
        let result =
            traceback::call_traced(&revive(&self.lua)?, &self.function, Held(context.clone()));
        // The search is taken back even after an error, since Lua may have kept the context.
        let search = context.take_search();
        result?;
        Ok(search?)
    }
}

pub(in crate::script) fn from_lua(lua: &Lua, value: Value) -> Result<Rc<dyn Strategy>> {
    Ok(match Function::take(&value) {
        Some(function) => Rc::new(LuaStrategy { lua: lua.weak(), function }),
        None => Rc::new(ClassOrder(expect(&value, "strategy")?)),
    })
}

pub(in crate::script) fn install(api: &Api) -> Result<()> {
    methods::install(api)?;
    candidates::install(api)?;
    hints::install(api)?;
    bores::install(api)?;
    chains::install(api)?;
    proposals::install(api)?;
    trace::install(api)
}
