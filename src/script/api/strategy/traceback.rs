//! Calls a strategy, and adds to its errors the calls that led there.

use std::cell::RefCell;
use std::rc::Rc;

use mlua::{Function, IntoLua, Lua, Value};

use crate::script::runtime::errors::{BUNDLED_PREFIX, Failure, Result, call};
use crate::script::runtime::session::Shared;

/// A runaway recursion has thousands of calls; the innermost say enough.
const MOST_CALLS: usize = 20;

/// The running Lua functions, from the innermost out to `strategy`.
fn calls(lua: &Lua, strategy: &Function) -> Vec<String> {
    let mut lines = Vec::new();
    for level in 0..2 * MOST_CALLS {
        let frame = lua.inspect_stack(level, |frame| {
            let source =
                frame.source().source.map(|name| name.trim_start_matches(['@', '=']).to_owned());
            let is_glue = |name: &String| {
                name.strip_prefix(BUNDLED_PREFIX).is_some_and(|own| !own.contains('/'))
            };
            let is_last = frame.function() == *strategy;
            let name = frame.names().name.map(|name| format!(" in {name}"));
            let name = if is_last { " in the strategy".into() } else { name.unwrap_or_default() };
            let place = source.filter(|name| !is_glue(name)).zip(frame.current_line());
            (place.map(|(file, line)| format!("{file}:{line}:{name}")), is_last)
        });
        let Some((line, is_last)) = frame else { break };
        lines.extend(line);
        // A strategy that ends in a tail call has no frame, so the stack is cut at its caller too.
        let is_caller =
            lua.inspect_stack(level + 1, |frame| frame.function().info().what == "main");
        if is_last || is_caller == Some(true) {
            break;
        }
    }
    lines.truncate(MOST_CALLS);
    lines
}

pub(super) fn call_traced(lua: &Lua, strategy: &Function, context: impl IntoLua) -> Result<()> {
    let trace = Rc::new(RefCell::new(Vec::new()));
    let handler = {
        let trace = trace.clone();
        let strategy = strategy.clone();
        lua.create_function(move |lua, error: Value| {
            trace.replace(calls(lua, &strategy));
            Ok(error)
        })?
    };
    let xpcall: Function = Shared::of(lua)?.prelude.get("xpcall")?;
    let (succeeded, error): (bool, Value) = call(lua, &xpcall, (strategy, handler, context))?;
    if succeeded {
        return Ok(());
    }
    let failure = Failure::Raised(error);
    if trace.borrow().is_empty() || crate::interrupt::check().is_err() {
        return Err(failure);
    }
    Err(Failure::new(format!("{failure}\n  traceback:\n    {}", trace.borrow().join("\n    "))))
}
