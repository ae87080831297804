//! `mm.show`, and all that the window asks of the interpreter.
//!
//! The window is a front end, so this module knows it only as a [`Screen`] that has been attached.

#![cfg_attr(not(feature = "viewer"), allow(dead_code))]

use std::path::Path;
use std::rc::Rc;

use mlua::{IntoLua, Lua, Table, Value};

use super::assemblies::AssemblyRef;
use super::drags;
use super::model::{FeatureRef, Home, ProductRef};
use super::pictures::{PanelSubject, camera, colours};
use crate::feature::{FeatureId, Refusal};
use crate::geometry::Vec3;
use crate::picture::{Camera, Look};
use crate::product::assembly::Assembly;
use crate::product::{Options, Product};
use crate::script::binding::arguments::{Settings, Take};
use crate::script::binding::{Api, Held, Object};
use crate::script::runtime::entry::Access;
use crate::script::runtime::errors::{Failure, Result};
use crate::script::runtime::session::{Session, Shared};

/// What a window shows.
#[derive(Clone, Default)]
pub struct Exhibit {
    /// Beside an assembly, this is an empty product until a part is selected.
    pub product: Rc<Product>,
    pub assembly: Option<Rc<Assembly>>,
    /// Without one, the window looks as it did.
    pub style: Option<Style>,
}

/// Those settings of a geometry camera that the window takes.
#[derive(Clone)]
pub struct Style {
    pub camera: Camera,
    pub look: Look,
    /// Whether the selection is drawn by techniques of its own, in place of an overlay.
    pub apart: bool,
}

const STYLE: [&str; 8] = [
    "from",
    "model",
    "on_boundary",
    "off_boundary",
    "colours",
    "model_colour",
    "off_boundary_colour",
    "intersection_colour",
];

impl Style {
    fn of(table: Table) -> Result<Self> {
        let apart = table.contains_key("on_boundary")? || table.contains_key("off_boundary")?;
        let settings = Settings::new(table, "camera", &STYLE)?;
        Ok(Self { camera: camera(&settings)?, look: colours(&settings)?, apart })
    }
}

/// A feature in a view of a product.
pub type Pick = (Rc<Product>, String, FeatureId);

/// The one window, which may be open or not.
pub trait Screen {
    /// Opens it if need be. The error says in a few words why it cannot be.
    fn show(&self, exhibit: Exhibit, desk: Desk) -> std::result::Result<(), String>;
    /// Handles events and draws, or else waits a moment.
    fn turn(&self, print: &mut dyn FnMut(&str));
    fn is_open(&self) -> bool;
    fn close(&self);
    /// Shows a script's error until something else is shown.
    fn complain(&self, error: String);
    fn selected(&self) -> Option<Pick>;
    fn select(&self, feature: Option<Pick>);
    /// Where a point is seen in the pane of a view, or in the first.
    fn pixel(&self, point: Vec3, view: Option<&str>) -> Option<[f32; 2]>;
}

#[derive(Clone)]
struct WindowRef(&'static dyn Screen);

impl Object for WindowRef {
    const NAME: &'static str = "Window";

    fn show(&self, _: &Lua) -> Result<String> {
        Ok(if self.0.is_open() { "the window" } else { "the window (closed)" }.into())
    }

    fn same(&self, _: &Self) -> bool {
        true
    }
}

/// The interpreter that made what is shown. It lives as long as that is shown.
pub struct Desk(Lua);

impl Desk {
    /// The global that holds a product. One is made if there is none, so that printed lines run.
    pub fn name(&self, product: &Rc<Product>) -> Result<String> {
        if let Some(name) = drags::global_of(&self.0, product)? {
            return Ok(name);
        }
        let globals = self.0.globals();
        let names = ["part".into()].into_iter().chain((2..).map(|n| format!("part_{n}")));
        let mut free =
            names.filter(|name| globals.raw_get(&name[..]).is_ok_and(|v: Value| v.is_nil()));
        let name = free.next().unwrap_or_default();
        globals.raw_set(&name[..], Held(ProductRef(product.clone())))?;
        Ok(name)
    }

    /// Applies a product's drags, and gives the line of Lua that does the same.
    pub fn apply(
        &self,
        product: &Rc<Product>,
        options: Options,
    ) -> std::result::Result<String, Refusal> {
        self.name(product)?;
        Ok(drags::apply(&self.0, product, options)?.1)
    }

    /// The names of the views that can be opened.
    pub fn views(&self) -> Vec<String> {
        Shared::of(&self.0).iter().flat_map(|shared| shared.registry.views.names()).collect()
    }

    /// Opens a view, and gives the line of Lua that does the same.
    pub fn open(&self, product: &Rc<Product>, view: &str) -> Result<String> {
        ProductRef(product.clone()).open(&self.0, view)?;
        Ok(format!("{}:open({view:?})", self.name(product)?))
    }
}

fn unavailable(reason: &str) -> Failure {
    Failure::new(format!(
        "cannot open a window: {reason}; moonmill render and view:render draw pictures without one"
    ))
}

fn screen(lua: &Lua) -> Result<&'static dyn Screen> {
    let window = lua.app_data_ref::<WindowRef>().map(|window| window.0);
    window.ok_or_else(|| unavailable("this moonmill was built without the cargo feature `viewer`"))
}

/// Gives the window the interpreter's idle turns for as long as it is open.
fn attend(lua: &Lua, screen: &'static dyn Screen) -> Result<()> {
    Shared::of(lua)?.idle.replace(Some(Rc::new(move |lua, print| {
        screen.turn(print);
        if !screen.is_open() {
            _ = Shared::of(lua).map(|shared| shared.idle.take());
        }
    })));
    Ok(())
}

fn show(lua: &Lua, exhibit: Exhibit) -> Result<WindowRef> {
    let screen = screen(lua)?;
    screen.show(exhibit.clone(), Desk(lua.clone())).map_err(|reason| unavailable(&reason))?;
    lua.set_app_data(exhibit);
    attend(lua, screen)?;
    Ok(WindowRef(screen))
}

fn latest(lua: &Lua) -> Result<PanelSubject> {
    let latest = PanelSubject::latest(&*Shared::of(lua)?);
    latest.ok_or_else(|| Failure::wrong("there is no product to show", "make one with mm.product"))
}

impl Exhibit {
    fn of(subject: PanelSubject) -> Self {
        match subject {
            PanelSubject::Product(product) => Self { product: product.0, ..Self::default() },
            PanelSubject::View(view) => Self { product: view.product, ..Self::default() },
            PanelSubject::Assembly(assembly) => {
                Self { assembly: Some(assembly.0), ..Self::default() }
            }
        }
    }
}

impl Session {
    /// Lets `mm.show` open a window. One that an earlier interpreter left open stays alive.
    pub fn attach(&self, screen: &'static dyn Screen) -> Result<()> {
        self.lua().set_app_data(WindowRef(screen));
        if screen.is_open() { attend(self.lua(), screen) } else { Ok(()) }
    }

    pub fn screen(&self) -> Result<&'static dyn Screen> {
        screen(self.lua())
    }

    /// What a file holds: for a script, what it shows, returns or makes last. The script's
    /// outermost locals become globals, for the REPL.
    pub fn exhibit(&self, path: &Path) -> Result<Exhibit> {
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lua")) {
            return Ok(Exhibit::of(self.subject(path).map_err(Failure::new)?));
        }
        let returned = self.run_script(path, &[], true)?.front().and_then(PanelSubject::take);
        let shown = self.lua().app_data_ref::<Exhibit>().map(|exhibit| exhibit.clone());
        shown.map_or_else(|| Ok(Exhibit::of(returned.map_or_else(|| latest(self.lua()), Ok)?)), Ok)
    }

    pub fn show(&self, exhibit: &Exhibit) -> Result<()> {
        let lua = self.lua();
        let part = &exhibit.product;
        match &exhibit.assembly {
            None => _ = Desk(lua.clone()).name(part)?,
            Some(whole) if lua.globals().raw_get::<Value>("assembly")?.is_nil() => {
                lua.globals().raw_set("assembly", Held(AssemblyRef(whole.clone())))?;
            }
            Some(_) => {}
        }
        show(self.lua(), exhibit.clone()).map(drop)
    }
}

pub(in crate::script) fn install(api: &Api) -> Result<()> {
    let window = api.object::<WindowRef>("The window. There is only one.", Vec::new())?;
    api.function_with(
        Access::Screen,
        "show(subject?: Product|Assembly, camera?: Camera): Window",
        "Shows a product or an assembly in the window, by default the one made last, and returns at once. Of a camera it takes `from`, the techniques and the colours.",
        |lua, (subject, camera): (Option<PanelSubject>, Option<Table>)| {
            let style = camera.map(Style::of).transpose()?;
            let exhibit = Exhibit::of(subject.map_or_else(|| latest(lua), Ok)?);
            show(lua, Exhibit { style, ..exhibit }).map(Held)
        },
    )?;
    window.property("open: boolean", "Whether it is open.", |_, this| Ok(this.0.is_open()));
    window.property("selected?: Feature", "The feature that is selected in it.", |lua, this| {
        let Some((product, view, id)) = this.0.selected() else { return Ok(Value::Nil) };
        let home = Home::Open(ProductRef(product).view(&view));
        Ok(Held(home.feature(&home.model()?, id)).into_lua(lua)?)
    });
    window.method(
        "select(feature?: Feature)",
        "Selects a feature of what it shows, or nothing.",
        |_, this, (feature,): (Option<FeatureRef>,)| {
            let pick = |feature: FeatureRef| -> Result<Pick> {
                let view = feature.view()?;
                Ok((view.product.clone(), view.name.to_string(), feature.id))
            };
            this.0.select(feature.map(pick).transpose()?);
            Ok(())
        },
    )?;
    window.method(
        "pixel(point: number[], view?: string): integer?, integer?",
        "Where a point is seen, from the window's top left corner: in a view's pane, or in the first.",
        |_, this, (point, view): (Vec3, Option<String>)| {
            let pixel = this.0.pixel(point, view.as_deref());
            Ok(pixel.map(|[x, y]| (x.round() as i64, y.round() as i64)).unzip())
        },
    )?;
    window.method("close()", "Closes it. `mm.show` opens it again.", |_, this, ()| {
        this.0.close();
        Ok(())
    })
}
