//! One Lua interpreter with moonmill in it.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::rc::{Rc, Weak};

use mlua::{Function, HookTriggers, Lua, Table, VmState};
use rustc_hash::FxHashMap;

use super::api::{Api, Entry, Type};
use super::failure::{Failure, Result, ScriptError, call, place};
use super::registry::{Registry, load_bundled};
use super::{analysis, declare, files, help, objects, sources, strategy};
use crate::feature::Refusal;
use crate::product::{Product, ViewSpec};

/// Puts a refusal and a question about it to the user, and gives the answer.
pub type Ask = Rc<dyn Fn(&Refusal, &str) -> bool>;

/// Work for the main thread while it waits for the user, such as drawing a window. It is called
/// again and again, so it sets its own pace, and it ends by taking itself out of [`Shared::idle`].
/// Its second argument prints a line above the prompt.
pub type Idle = Rc<dyn Fn(&Lua, &mut dyn FnMut(&str))>;

/// Is told of each Lua file before it is read, and of each that was looked for in vain.
pub type OnSource = Box<dyn Fn(&Path)>;

/// What Rust functions share within one interpreter.
pub struct Shared {
    pub registry: Registry,
    pub entries: RefCell<Vec<Entry>>,
    pub types: RefCell<FxHashMap<&'static str, Rc<Type>>>,
    /// Present when someone is there to answer.
    pub ask: RefCell<Option<Ask>>,
    pub idle: RefCell<Option<Idle>>,
    pub on_source: RefCell<Option<OnSource>>,
    /// The product that was made, imported or loaded last: the one that a script is about.
    pub latest: RefCell<Option<Rc<Product>>>,
    pub latest_assembly: RefCell<Option<Rc<crate::product::assembly::Assembly>>>,
    products: RefCell<Vec<Weak<Product>>>,
    pub(super) prelude: Table,
    pub(super) pcall: Function,
    /// Lua's `package`, which the sandbox hides from scripts.
    pub(super) package: Table,
}

impl Shared {
    pub fn of(lua: &Lua) -> Result<Rc<Self>> {
        lua.app_data_ref::<Rc<Self>>()
            .map(|shared| shared.clone())
            .ok_or_else(|| Failure::new("the interpreter has been closed"))
    }

    pub fn entries(&self) -> Vec<Entry> {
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

/// Makes Ctrl-C and time limits stop Lua code.
fn install_interrupts(api: &Api) -> Result<()> {
    let check = api.raising(|_, _| Ok(crate::interrupt::check()?))?;
    load_bundled(api.lua, "interrupts.lua")?.call::<()>(check)?;
    Ok(api.lua.set_global_hook(HookTriggers::new().every_nth_instruction(20_000), |lua, _| {
        crate::interrupt::check().map(|()| VmState::Continue).map_err(|reason| {
            let place = place(lua).map(|place| place + ": ").unwrap_or_default();
            mlua::Error::runtime(format!("{place}{reason}"))
        })
    })?)
}

impl Session {
    pub fn new() -> std::result::Result<Self, ScriptError> {
        let lua = Lua::new();
        let flush = lua.load("local out = io.stdout return function() out:flush() end").eval().ok();
        let session = Self { lua, flush };
        session.install()?;
        Ok(session)
    }

    fn install(&self) -> Result<()> {
        let lua = &self.lua;
        let shared = Rc::new(Shared {
            registry: Registry::default(),
            entries: RefCell::default(),
            types: RefCell::default(),
            ask: RefCell::default(),
            idle: RefCell::default(),
            package: lua.globals().get("package")?,
            on_source: RefCell::default(),
            latest: RefCell::default(),
            latest_assembly: RefCell::default(),
            products: RefCell::default(),
            prelude: load_bundled(lua, "prelude.lua")?.call(())?,
            pcall: lua.globals().get("pcall")?,
        });
        lua.set_app_data(shared.clone());
        let api = Api { lua, shared, mm: lua.create_table()? };
        lua.globals().set("mm", &api.mm)?;
        for install in [
            objects::install,
            declare::install,
            analysis::install,
            strategy::install,
            files::install,
            super::drags::install,
            super::assemblies::install,
            super::pictures::install,
            super::window::install,
            help::install,
            sources::install,
            install_interrupts,
            super::saving::install,
        ] {
            install(&api)?;
        }
        Ok(())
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
