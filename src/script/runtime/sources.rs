//! Runs the user's Lua files, and notes each so that `--watch` can follow it.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use mlua::{Function, IntoLuaMulti, Lua, MultiValue, Table, Value};

use super::errors::{Failure, Result, ScriptError, call};
use super::registry::preload_modules;
use super::session::{Session, Shared};
use crate::exchange::text;
use crate::feature::Refusal;
use crate::product::ViewSpec;
use crate::script::binding::Api;
use crate::script::binding::arguments::{Take, describe, expect};
use crate::script::console::locals::without_locals;
use crate::script::declare::ViewDefinition;

/// Goes before a chunk. With a variable to close, its `return f()` is no tail call, and so an error
/// in `f` can still name the line.
pub(in crate::script) const NO_TAIL_CALL: &str = "local _chunk <close> = nil; ";

/// A file's source, whatever encoding its editor saved it in.
fn read(lua: &Lua, path: &Path) -> Result<String> {
    Shared::of(lua)?.note_source(path);
    let source = text::read(path)
        .map_err(|error| Failure::new(format!("cannot read {}: {error}", path.display())))?;
    // A shebang line becomes a comment, which keeps the lines' numbers.
    Ok(if source.starts_with('#') { format!("--{source}") } else { source })
}

fn chunk(lua: &Lua, path: &Path, source: &str) -> Result<Function> {
    let chunk =
        lua.load(format!("{NO_TAIL_CALL}{source}")).set_name(format!("@{}", path.display()));
    Ok(chunk.set_mode(mlua::chunk::ChunkMode::Text).into_function()?)
}

pub(in crate::script) fn compile(lua: &Lua, path: &Path) -> Result<Function> {
    chunk(lua, path, &read(lua, path)?)
}

fn search(lua: &Lua, name: MultiValue) -> Result<(Value, Option<String>)> {
    let shared = Shared::of(lua)?;
    let relative = name.front().and_then(String::take).unwrap_or_default().replace('.', "/");
    for folder in shared.awkward_folders.borrow().clone() {
        // Joined as text, since `join` would let a name that starts with a slash leave the folder.
        for path in
            [".lua", "/init.lua"].map(|ending| format!("{}/{relative}{ending}", folder.display()))
        {
            shared.note_source(Path::new(&path));
            if Path::new(&path).is_file() {
                return Ok((Value::Function(compile(lua, Path::new(&path))?), Some(path)));
            }
        }
    }
    let (searchpath, templates): (Function, Value) =
        (shared.package.get("searchpath")?, shared.package.get("path")?);
    let (found, tried): (Option<String>, Value) = searchpath.call((name.front(), templates))?;
    let Some(path) = found else {
        let list = String::take(&tried).unwrap_or_default();
        let paths = list.lines().filter_map(|line| line.split_once('\'')?.1.strip_suffix('\''));
        paths.for_each(|path| shared.note_source(Path::new(path)));
        return Ok((tried, None));
    };
    Ok((Value::Function(compile(lua, Path::new(&path))?), Some(path)))
}

/// `loadfile`, given Lua's own and `load`. Bytecode and standard input have no encoding to find.
fn load_file(lua: &Lua, [own, load]: &[Function; 2], mut args: MultiValue) -> Result<MultiValue> {
    let is_bytecode = |path: &Path| std::fs::read(path).is_ok_and(|b| b.starts_with(b"\x1bLua"));
    let Some(path) = args.front().and_then(PathBuf::take).filter(|path| !is_bytecode(path)) else {
        return call(lua, own, args);
    };
    args.pop_front();
    match read(lua, &path) {
        Ok(source) => call(lua, load, (source, format!("@{}", path.display()), args)),
        Err(failure) => Ok((Value::Nil, Refusal::from(failure).to_string()).into_lua_multi(lua)?),
    }
}

/// Makes `require`, `dofile` and `loadfile` read files as `compile` does.
pub(in crate::script) fn install(api: &Api) -> Result<()> {
    let globals = api.lua.globals();
    let package = &api.shared.package;
    package.get::<Table>("searchers")?.set(2, api.raising(search)?)?;
    package.get::<Table>("loaded")?.set("moonmill", &api.mm)?;
    preload_modules(api.lua, package)?;
    let dofile = api.raising(|lua, args| -> Result<MultiValue> {
        let path: PathBuf = expect(args.front().unwrap_or(&Value::Nil), "the file to run")?;
        call(lua, &compile(lua, &path)?, ())
    })?;
    let own = [globals.get("loadfile")?, globals.get("load")?];
    let loadfile = api.raising(move |lua, args| load_file(lua, &own, args))?;
    globals.set("dofile", dofile)?;
    Ok(globals.set("loadfile", loadfile)?)
}

impl Session {
    /// Lets `require` find the files beside this one, before any others.
    fn search_beside(&self, path: &Path) -> Result<()> {
        let package = &self.shared()?.package;
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        // In `package.path` a semicolon ends a folder, and a question mark stands for the name.
        if folder.to_string_lossy().contains([';', '?']) {
            let shared = self.shared()?;
            let mut folders = shared.awkward_folders.borrow_mut();
            folders.retain(|known| known != folder);
            folders.insert(0, folder.into());
            return Ok(());
        }
        let folder = folder.display();
        let beside = format!("{folder}/?.lua;{folder}/?/init.lua");
        let known = package.get::<String>("path")?;
        let others = known.split(';').filter(|&old| beside.split(';').all(|new| new != old));
        let all: Vec<_> =
            [&beside[..]].into_iter().chain(others.filter(|t| !t.is_empty())).collect();
        Ok(package.set("path", all.join(";"))?)
    }

    fn call_chunk(&self, path: &Path, chunk: &Function, args: &[String]) -> Result<MultiValue> {
        self.search_beside(path)?;
        call(self.lua(), chunk, mlua::Variadic::from_iter(args.iter().map(String::as_str)))
    }

    /// Runs a file and gives what it returns. `require` finds files beside it.
    pub fn call_file(&self, path: &Path, args: &[String]) -> Result<MultiValue> {
        self.call_chunk(path, &compile(self.lua(), path)?, args)
    }

    pub(in crate::script) fn run_script(
        &self,
        path: &Path,
        args: &[String],
        openly: bool,
    ) -> Result<MultiValue> {
        let lua = self.lua();
        let source = read(self.lua(), path)?;
        let arg = lua.create_sequence_from(args.iter().map(String::as_str))?;
        arg.set(0, path.display().to_string())?;
        lua.globals().set("arg", arg)?;
        let mut script = chunk(lua, path, &source)?;
        if openly {
            script = chunk(lua, path, &without_locals(&source))?;
        }
        self.call_chunk(path, &script, args)
    }

    /// Runs a script, with its path and `args` in the global `arg`.
    pub fn run_file(&self, path: &Path, args: &[String]) -> std::result::Result<(), ScriptError> {
        Ok(self.run_script(path, args, false).map(drop)?)
    }

    /// The same, but its outermost locals become globals, as they do in the REPL.
    pub fn run_file_openly(
        &self,
        path: &Path,
        args: &[String],
    ) -> std::result::Result<(), ScriptError> {
        Ok(self.run_script(path, args, true).map(drop)?)
    }

    /// Runs a file for the classes and views that it defines.
    pub fn load_library(&self, path: &Path) -> std::result::Result<(), ScriptError> {
        Ok(self.call_file(path, &[]).map(drop)?)
    }

    /// The view that a file returns, or else the only one that it defines.
    pub fn view_of_file(&self, path: &Path) -> std::result::Result<Rc<ViewSpec>, ScriptError> {
        let views = &self.shared()?.registry.views;
        let before = views.own();
        let returned = self.call_file(path, &[])?.pop_front().unwrap_or(Value::Nil);
        let mut defined = views.own();
        defined.retain(|view| !before.iter().any(|old| Rc::ptr_eq(old, view)));
        match (ViewDefinition::take(&returned), &defined[..]) {
            (Some(ViewDefinition(view)), _) => Ok(view),
            (None, [only]) => Ok(only.clone()),
            _ => Err(Failure::new(format!(
                "{} returns {}, not a view\n  end it with: return mm.view {{ ... }}",
                path.display(),
                describe(&returned)
            ))
            .into()),
        }
    }
}
