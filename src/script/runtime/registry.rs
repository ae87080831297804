//! The classes and views that an interpreter knows. Bundled ones are run when first asked for.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use include_dir::{Dir, File, include_dir};
use mlua::{Function, Lua, Table};

use super::errors::{BUNDLED_PREFIX, Failure, Result, app_data, call};
use crate::feature::{Class, suggest};
use crate::product::ViewSpec;
use crate::product::assembly::ConnectionClass;

static BUNDLED: Dir = include_dir!("$CARGO_MANIFEST_DIR/lua");

/// The bundled files in a folder and in its subfolders.
fn files_under(folder: &'static Dir) -> Vec<&'static File<'static>> {
    folder.files().chain(folder.dirs().flat_map(files_under)).collect()
}

fn compile(lua: &Lua, file: &File) -> Result<Function> {
    let name = format!("@{BUNDLED_PREFIX}{}", file.path().display());
    Ok(lua.load(file.contents()).set_name(name).into_function()?)
}

/// Compiles a file at the top of the `lua` folder.
pub fn load_bundled(lua: &Lua, name: &str) -> Result<Function> {
    let file = BUNDLED.files().find(|file| file.path().as_os_str() == name);
    compile(lua, file.ok_or_else(|| Failure::new(format!("{name} is not bundled")))?)
}

/// What `check.lua` says of a class: the class of the hole that is to cross it, and a view that it
/// has been added to, with that view's parent.
pub fn check_company(lua: &Lua, class: &str) -> Result<(String, Option<(String, String)>)> {
    let known: Table = load_bundled(lua, "check.lua")?.call(())?;
    let (view, parent): (Option<String>, Option<String>) =
        call(lua, &known.get("company")?, class)?;
    Ok((known.get("drill")?, view.zip(parent)))
}

/// Each file of a bundled folder, at any depth, by its name without `.lua`.
fn files_by_name(folder: &str) -> BTreeMap<&'static str, &'static File<'static>> {
    let folder = BUNDLED.dirs().find(|dir| dir.path().as_os_str() == folder);
    let files = folder.into_iter().flat_map(files_under);
    files.filter_map(|file| Some((file.path().file_stem()?.to_str()?, file))).collect()
}

/// Lets `require "moonmill.NAME"` find the bundled `moonmill/NAME.lua`, which holds code that classes
/// share. A user's copy of such a class therefore runs as it is, in the sandbox too.
pub(super) fn preload_modules(lua: &Lua, package: &Table) -> Result<()> {
    let preload: Table = package.get("preload")?;
    for file in BUNDLED.get_dir("moonmill").into_iter().flat_map(files_under) {
        let path = file.path().with_extension("");
        let name = Vec::from_iter(path.iter().map(|part| part.to_string_lossy())).join(".");
        // Most scripts need none of them, so each is compiled only when it is asked for.
        let load = lua.create_function(move |lua, ()| {
            compile(lua, file).map_err(mlua::Error::runtime)?.call::<mlua::Value>(())
        })?;
        preload.set(name, load)?;
    }
    Ok(())
}

/// What `require "moonmill.NAME"` gives.
pub fn bundled_module(lua: &Lua, name: &str) -> Result<mlua::Value> {
    call(lua, &lua.globals().get("require")?, format!("moonmill.{name}"))
}

/// Classes, views or connection classes, by name. A bundled file `NAME.lua`, in whichever subfolder,
/// defines the one called `NAME`.
pub struct Shelf<T> {
    noun: &'static str,
    files: BTreeMap<&'static str, &'static File<'static>>,
    defined: RefCell<BTreeMap<String, Rc<T>>>,
    /// The names that the user has defined.
    own: RefCell<BTreeSet<String>>,
    /// How many bundled files are being run.
    loading: std::cell::Cell<usize>,
}

pub struct Registry {
    pub classes: Shelf<Class>,
    pub views: Shelf<ViewSpec>,
    pub connections: Shelf<ConnectionClass>,
}

impl Default for Registry {
    fn default() -> Self {
        Self {
            classes: Shelf::new("class", "stdlib"),
            views: Shelf::new("view", "views"),
            connections: Shelf::new("connection class", "connections"),
        }
    }
}

impl<T> Shelf<T> {
    fn new(noun: &'static str, folder: &'static str) -> Self {
        Self {
            noun,
            files: files_by_name(folder),
            defined: RefCell::default(),
            own: RefCell::default(),
            loading: 0.into(),
        }
    }

    pub fn define(&self, name: &str, value: Rc<T>) {
        self.defined.borrow_mut().insert(name.into(), value);
        self.own.borrow_mut().extend((!self.is_loading()).then(|| name.into()));
    }

    /// Those that the user has defined.
    pub fn own(&self) -> Vec<Rc<T>> {
        self.own
            .borrow()
            .iter()
            .filter_map(|name| self.defined.borrow().get(name).cloned())
            .collect()
    }

    /// Whether what is being defined comes from a bundled file.
    pub fn is_loading(&self) -> bool {
        self.loading.get() > 0
    }

    pub fn names(&self) -> BTreeSet<String> {
        let bundled = self.files.keys().map(|name| name.to_string());
        bundled.chain(self.defined.borrow().keys().cloned()).collect()
    }

    pub fn has(&self, name: &str) -> bool {
        self.defined.borrow().contains_key(name) || self.files.contains_key(name)
    }

    /// The error for a name that is not here.
    pub fn unknown(&self, name: &str) -> Failure {
        Failure::unknown(format!("there is no {} '{name}'", self.noun), suggest(name, self.names()))
    }

    pub fn get(&self, lua: &Lua, name: &str) -> Result<Rc<T>> {
        if !self.defined.borrow().contains_key(name)
            && let Some(file) = self.files.get(name)
        {
            let file = compile(lua, file)?;
            self.loading.set(self.loading.get() + 1);
            let result = call::<()>(lua, &file, ());
            self.loading.set(self.loading.get() - 1);
            result?;
        }
        self.defined.borrow().get(name).cloned().ok_or_else(|| self.unknown(name))
    }
}

pub fn class(lua: &Lua, name: &str) -> Result<Rc<Class>> {
    app_data::<Rc<Registry>>(lua)?.classes.get(lua, name)
}

pub fn view(lua: &Lua, name: &str) -> Result<Rc<ViewSpec>> {
    app_data::<Rc<Registry>>(lua)?.views.get(lua, name)
}

/// The interpreter that a class's or a view's function belongs to.
pub fn revive(lua: &mlua::WeakLua) -> Result<Lua> {
    lua.try_upgrade()
        .ok_or_else(|| Failure::new("the interpreter that defined this has been closed"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_bundled_classes_have_one_file_name() {
        let files = files_under(BUNDLED.get_dir("stdlib").unwrap());
        assert_eq!(files_by_name("stdlib").len(), files.len());
    }
}
