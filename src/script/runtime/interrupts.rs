//! Makes Ctrl-C and time limits stop Lua code.

use mlua::{HookTriggers, VmState};

use super::errors::{Result, place};
use super::registry::load_bundled;
use crate::script::binding::Api;

/// Lua runs this many instructions in well under a millisecond, so a stop seems immediate, and the
/// checks cost next to nothing.
const INSTRUCTIONS_PER_CHECK: u32 = 20_000;

pub fn install(api: &Api) -> Result<()> {
    let check = api.raising(|_, _| Ok(crate::interrupt::check()?))?;
    load_bundled(api.lua, "interrupts.lua")?.call::<()>(check)?;
    Ok(api.lua.set_global_hook(
        HookTriggers::new().every_nth_instruction(INSTRUCTIONS_PER_CHECK),
        |lua, _| {
            crate::interrupt::check().map(|()| VmState::Continue).map_err(|reason| {
                let place = place(lua).map(|place| place + ": ").unwrap_or_default();
                mlua::Error::runtime(format!("{place}{reason}"))
            })
        },
    )?)
}
