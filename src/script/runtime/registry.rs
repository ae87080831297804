//! The classes and views that an interpreter knows. Bundled ones are run when first asked for.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use include_dir::{Dir, File, include_dir};
use mlua::{Function, Lua};

use super::errors::{BUNDLED_PREFIX, Failure, Result, app_data, call};
use crate::feature::{Class, suggest};
use crate::product::ViewSpec;
use crate::product::assembly::ConnectionClass;

static BUNDLED: Dir = include_dir!("$CARGO_MANIFEST_DIR/lua");

/// Compares paths as text: `Dir::get_file` takes each one apart, which shows in the time to start.
fn bundled_file(path: &str) -> Option<&'static File<'static>> {
    let mut files = BUNDLED.files().chain(BUNDLED.dirs().flat_map(Dir::files));
    files.find(|file| file.path().as_os_str() == path)
}

/// Compiles a file of the `lua` folder.
pub fn load_bundled(lua: &Lua, path: &str) -> Result<Function> {
    let file = bundled_file(path).ok_or_else(|| Failure::new(format!("{path} is not bundled")))?;
    Ok(lua.load(file.contents()).set_name(format!("@{BUNDLED_PREFIX}{path}")).into_function()?)
}

/// Things of one sort by name. The bundled file `FOLDER/NAME.lua` defines the one called `NAME`.
pub struct Shelf<T> {
    noun: &'static str,
    folder: &'static str,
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
            folder,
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

    pub fn bundled(&self) -> impl Iterator<Item = &'static str> + use<T> {
        let files = BUNDLED.get_dir(self.folder).into_iter().flat_map(Dir::files);
        files.filter_map(|file| file.path().file_stem()?.to_str())
    }

    pub fn names(&self) -> BTreeSet<String> {
        self.bundled().map(String::from).chain(self.defined.borrow().keys().cloned()).collect()
    }

    pub fn has(&self, name: &str) -> bool {
        self.defined.borrow().contains_key(name)
            || bundled_file(&format!("{}/{name}.lua", self.folder)).is_some()
    }

    /// The error for a name that is not here.
    pub fn unknown(&self, name: &str) -> Failure {
        Failure::unknown(format!("there is no {} '{name}'", self.noun), suggest(name, self.names()))
    }

    pub fn get(&self, lua: &Lua, name: &str) -> Result<Rc<T>> {
        if !self.defined.borrow().contains_key(name) && self.has(name) {
            let file = load_bundled(lua, &format!("{}/{name}.lua", self.folder))?;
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
