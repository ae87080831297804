//! Confines an interpreter, so that it can run someone else's library.

use mlua::{Function, Value};

use super::entry::Access;
use super::errors::{Failure, Result, ScriptError, call};
use super::registry::load_bundled;
use super::session::Session;
use crate::script::binding::Api;

fn confine(session: &Session) -> Result<()> {
    let lua = session.lua();
    let shared = session.shared()?;
    let api = Api { lua, shared: shared.clone(), mm: lua.globals().get("mm")? };
    // A function that can do without its path still may.
    let refusal = |name: String, harmless: Option<Function>| {
        api.raising(move |lua, args| match harmless.as_ref().filter(|_| args.is_empty()) {
            Some(function) => call::<Value>(lua, function, ()),
            None => Err(Failure::new(format!("{name} is not allowed in the sandbox"))),
        })
    };
    for entry in shared.entries().iter().filter(|entry| entry.access != Access::Nothing) {
        let methods = shared.types.borrow().get(entry.owner).map(|known| known.methods.clone());
        let home = methods.unwrap_or_else(|| api.mm.clone());
        let own: Function = home.get(entry.name())?;
        let harmless = (entry.access == Access::FilesIfGiven).then_some(own);
        home.set(entry.name(), refusal(entry.prefix() + entry.name(), harmless)?)?;
    }
    Ok(load_bundled(lua, "sandbox.lua")?.call(())?)
}

impl Session {
    /// Takes away files, processes and bytecode. `require` still finds Lua source beside the files
    /// that this interpreter is given to run.
    pub fn confine(&self) -> std::result::Result<(), ScriptError> {
        Ok(confine(self)?)
    }

    /// Makes Lua fail when it would hold more than this many bytes.
    pub fn limit_memory(&self, bytes: usize) -> std::result::Result<(), ScriptError> {
        Ok(self.lua().set_memory_limit(bytes).map(drop).map_err(Failure::from)?)
    }

    /// Sends what Lua prints to standard error.
    pub fn divert_output(&self) -> std::result::Result<(), ScriptError> {
        let divert = || {
            let lua = self.lua();
            let globals = self.lua().globals();
            let write = |separator: &'static str, end: &'static str| -> mlua::Result<Function> {
                lua.create_function(move |_, values: mlua::MultiValue| {
                    let texts = values.iter().map(Value::to_string);
                    let text = texts.collect::<mlua::Result<Vec<_>>>()?.join(separator) + end;
                    Ok(std::io::Write::write_all(&mut std::io::stderr(), text.as_bytes())?)
                })
            };
            globals.set("print", write("\t", "\n")?)?;
            globals.get::<mlua::Table>("io")?.set("write", write("", "")?)
        };
        Ok(divert().map_err(Failure::from)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flag_decides_and_not_the_name_of_a_parameter() {
        let session = Session::new().unwrap();
        let lua = session.lua();
        let api =
            Api { lua, shared: session.shared().unwrap(), mm: lua.globals().get("mm").unwrap() };
        let echo = |_: &mlua::Lua, (text,): (String,)| Ok(text);
        api.function("follow(toolpath: string): string", "", echo).unwrap();
        api.function_with(Access::Files, "dump(target: string): string", "", echo).unwrap();
        session.confine().unwrap();
        session.run("test", "assert(mm.follow('zigzag') == 'zigzag')").unwrap();
        let error = session.run("test", "mm.dump('notes')").unwrap_err();
        assert!(error.message.contains("mm.dump is not allowed in the sandbox"), "{error}");
    }

    /// Catches a new function whose author forgot the flag.
    #[test]
    fn every_function_with_a_parameter_called_path_is_flagged() {
        for entry in Session::new().unwrap().shared().unwrap().entries() {
            if ["(path:", "(path?:", " path:", " path?:"]
                .iter()
                .any(|p| entry.signature.contains(p))
            {
                assert_ne!(entry.access, Access::Nothing, "{}", entry.signature);
            }
        }
    }
}
