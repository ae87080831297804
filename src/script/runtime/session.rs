//! One Lua interpreter with moonmill in it.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};
use std::sync::{self, Arc};

use mlua::{Function, Lua, Table};
use rustc_hash::FxHashMap;

use super::entry::{ApiEntry, ObjectType};
use super::errors::{self, Failure, Result, ScriptError, call};
use super::file_faces::FileFaces;
use super::registry::{Registry, load_bundled};
use crate::brep::Brep;
use crate::feature::Refusal;
use crate::product::{Product, ViewSpec};

/// Puts a refusal and a question about it to the user, and gives the answer.
pub type Ask = Rc<dyn Fn(Option<&Refusal>, &str) -> bool>;

/// Work for the main thread while it waits for the user, such as drawing a window. It is called
/// again and again, so it sets its own pace, and it ends by taking itself out of [`Shared::idle`].
/// Its second argument prints a line above the prompt.
pub type Idle = Rc<dyn Fn(&Lua, &mut dyn FnMut(&str))>;

/// Is told of each Lua file before it is read, and of each that was looked for in vain.
pub type OnSource = Box<dyn Fn(&Path)>;

/// What Rust functions share within one interpreter.
pub struct Shared {
    pub registry: Rc<Registry>,
    pub entries: RefCell<Vec<ApiEntry>>,
    pub types: RefCell<FxHashMap<&'static str, Rc<ObjectType>>>,
    /// Present when someone is there to answer.
    pub ask: RefCell<Option<Ask>>,
    pub idle: RefCell<Option<Idle>>,
    pub on_source: RefCell<Option<OnSource>>,
    /// The product that was made, imported or loaded last: the one that a script is about.
    pub latest: RefCell<Option<Rc<Product>>>,
    pub latest_assembly: RefCell<Option<Rc<crate::product::assembly::Assembly>>>,
    products: RefCell<Vec<Weak<Product>>>,
    /// The file that each imported product was read from.
    imports: RefCell<Vec<(Weak<Product>, PathBuf)>>,
    /// The file's faces of the solid on which a view is being opened.
    opening: RefCell<Option<Rc<FileFaces>>>,
    /// The same for solids that scripts hold.
    file_faces: RefCell<Vec<(sync::Weak<Brep>, Rc<FileFaces>)>>,
    /// The folders that `require` searches and `package.path` cannot name, the latest first.
    pub(super) awkward_folders: RefCell<Vec<PathBuf>>,
    pub prelude: Table,
    /// Lua's `package`, which the sandbox hides from scripts.
    pub package: Table,
}

impl Shared {
    pub fn of(lua: &Lua) -> Result<Rc<Self>> {
        errors::app_data(lua)
    }

    pub fn entries(&self) -> Vec<ApiEntry> {
        self.entries.borrow().clone()
    }

    pub(super) fn note_source(&self, path: &Path) {
        if let Some(on_source) = &*self.on_source.borrow() {
            on_source(path);
        }
    }

    /// Notes a new product.
    pub fn adopt(&self, product: &Rc<Product>) {
        let mut products = self.products.borrow_mut();
        products.retain(|known| known.strong_count() > 0);
        products.push(Rc::downgrade(product));
        self.latest.replace(Some(product.clone()));
    }

    pub fn note_import(&self, product: &Rc<Product>, path: &Path) {
        let mut imports = self.imports.borrow_mut();
        imports.retain(|known| known.0.strong_count() > 0);
        imports.push((Rc::downgrade(product), path.into()));
    }

    pub fn imported_from(&self, product: &Rc<Product>) -> Option<PathBuf> {
        let imports = self.imports.borrow();
        let known = imports.iter().find(|known| known.0.as_ptr() == Rc::as_ptr(product));
        known.map(|known| known.1.clone())
    }

    /// Opens a view, and meanwhile lets its strategy ask about the file's faces.
    pub fn open_view(
        &self,
        product: &Product,
        view: Rc<ViewSpec>,
        faces: Option<Rc<FileFaces>>,
    ) -> std::result::Result<(), Refusal> {
        let outer = self.opening.replace(faces);
        let opened = catch_unwind(AssertUnwindSafe(|| product.open(view)));
        self.opening.replace(outer);
        opened.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }

    pub fn note_file_faces(&self, brep: &Arc<Brep>, faces: Option<Rc<FileFaces>>) {
        let mut all = self.file_faces.borrow_mut();
        all.retain(|known| known.0.strong_count() > 0);
        all.extend(faces.map(|faces| (Arc::downgrade(brep), faces)));
    }

    /// The faces of the file that a solid came from. One that is not noted is a search's.
    pub fn file_faces_of(&self, brep: &Arc<Brep>) -> Option<Rc<FileFaces>> {
        let all = self.file_faces.borrow();
        let noted = all.iter().find(|known| known.0.as_ptr() == Arc::as_ptr(brep));
        noted.map(|known| known.1.clone()).or_else(|| self.opening.borrow().clone())
    }

    /// The products that are still held.
    pub fn products(&self) -> Vec<Rc<Product>> {
        self.products.borrow().iter().filter_map(Weak::upgrade).collect()
    }
}

/// A Lua interpreter in which the global `mm` is moonmill.
pub struct Session {
    lua: Lua,
    flush: Option<Function>,
}

impl Session {
    /// An interpreter with nothing of `mm` in it yet.
    pub(in crate::script) fn empty() -> Result<Self> {
        let lua = Lua::new();
        let flush = lua.load("local out = io.stdout return function() out:flush() end").eval().ok();
        errors::keep_pcall(&lua)?;
        let registry = Rc::new(Registry::default());
        lua.set_app_data(registry.clone());
        lua.set_app_data(Rc::new(Shared {
            registry,
            entries: RefCell::default(),
            types: RefCell::default(),
            ask: RefCell::default(),
            idle: RefCell::default(),
            package: lua.globals().get("package")?,
            on_source: RefCell::default(),
            latest: RefCell::default(),
            latest_assembly: RefCell::default(),
            products: RefCell::default(),
            imports: RefCell::default(),
            opening: RefCell::default(),
            file_faces: RefCell::default(),
            awkward_folders: RefCell::default(),
            prelude: load_bundled(&lua, "prelude.lua")?.call(())?,
        }));
        Ok(Self { lua, flush })
    }

    /// The interpreter that a function was called in, for running a file from there.
    pub(in crate::script) fn of(lua: &Lua) -> Self {
        Self { lua: lua.clone(), flush: None }
    }

    pub fn lua(&self) -> &Lua {
        &self.lua
    }

    pub fn shared(&self) -> Result<Rc<Shared>> {
        Shared::of(&self.lua)
    }

    /// Gives [`Shared::idle`] one turn. Says whether there was anything to give it to.
    pub fn idle(&self, print: &mut dyn FnMut(&str)) -> bool {
        let Ok(shared) = self.shared() else { return false };
        let Some(idle) = shared.idle.borrow().clone() else { return false };
        // The terminal is busy with a line, so no question can be put there.
        let ask = shared.ask.take();
        if catch_unwind(AssertUnwindSafe(|| idle(&self.lua, print))).is_err() {
            shared.idle.take();
        }
        shared.ask.replace(ask);
        true
    }

    /// Sends on what `io.write` has left in C's buffer.
    pub fn flush(&self) {
        // A script may have closed its output, which leaves nothing to send.
        _ = self.flush.as_ref().map(|flush| flush.call::<()>(()));
    }

    /// The view of this name.
    pub fn view(&self, name: &str) -> std::result::Result<Rc<ViewSpec>, ScriptError> {
        Ok(super::registry::view(&self.lua, name)?)
    }

    /// Runs Lua source, which `name` names in errors.
    pub fn run(&self, name: &str, source: &str) -> std::result::Result<(), ScriptError> {
        let chunk = self
            .lua
            .load(source)
            .set_name(format!("={name}"))
            .into_function()
            .map_err(Failure::from)?;
        Ok(call(&self.lua, &chunk, ())?)
    }
}
