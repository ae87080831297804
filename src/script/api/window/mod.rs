//! `mm.show`, and all that the window asks of the interpreter.
//!
//! The window is a front end, so this module knows it only as a [`Screen`] that has been attached.

#![cfg_attr(not(feature = "viewer"), allow(dead_code))]

mod desk;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use mlua::{IntoLua, Lua, Table, Value};

pub use self::desk::Desk;
use self::desk::PICKED;
use super::assemblies::AssemblyRef;
use super::measuring::Measurement;
use super::model::{FeatureRef, Home, ProductRef};
use super::pictures::{PanelSubject, camera, colours};
use crate::feature::FeatureId;
use crate::geometry::Vec3;
use crate::picture::{Camera, Look, SectionPlane};
use crate::product::Product;
use crate::product::assembly::Assembly;
use crate::script::binding::arguments::{Settings, Take, expect, vector};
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
    /// The file that it was read from.
    pub file: Option<PathBuf>,
}

/// Those settings of a geometry camera that the window takes.
#[derive(Clone)]
pub struct Style {
    pub camera: Camera,
    pub look: Look,
    /// Whether the selection is drawn by techniques of its own, in place of an overlay.
    pub apart: bool,
}

const STYLE: [&str; 10] = [
    "from",
    "perspective",
    "section",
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
    /// Where the button, menu entry or field with this text is.
    fn control(&self, text: &str) -> Option<[f32; 2]>;
    fn section(&self) -> Option<SectionPlane>;
    fn measured(&self) -> Option<Rc<Measurement>>;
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
        let file = Some(path.into());
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lua")) {
            return Ok(Exhibit { file, ..Exhibit::of(self.subject(path).map_err(Failure::new)?) });
        }
        self.lua().remove_app_data::<Exhibit>();
        let returned = self.run_script(path, &[], true)?.front().and_then(PanelSubject::take);
        let exhibit = match self.lua().remove_app_data::<Exhibit>() {
            Some(shown) => shown,
            None => Exhibit::of(returned.map_or_else(|| latest(self.lua()), Ok)?),
        };
        Ok(Exhibit { file, ..exhibit })
    }

    /// Shows something, and gives it a global if it has none.
    pub fn show(&self, exhibit: &Exhibit) -> Result<()> {
        let desk = Desk(self.lua().clone());
        let globals = self.lua().globals();
        if let Some(whole) = &exhibit.assembly
            && globals.raw_get::<Value>("assembly")?.is_nil()
        {
            globals.raw_set("assembly", Held(AssemblyRef(whole.clone())))?;
        }
        match &exhibit.assembly {
            None => desk.name(&exhibit.product)?,
            Some(whole) => desk.assembly_name(whole)?,
        };
        show(self.lua(), exhibit.clone()).map(drop)
    }
}

fn whole_pixels(place: Option<[f32; 2]>) -> (Option<i64>, Option<i64>) {
    place.map(|[x, y]| (x.round() as i64, y.round() as i64)).unzip()
}

pub(in crate::script) fn install(api: &Api) -> Result<()> {
    let window = api.object::<WindowRef>("The window. There is only one.", Vec::new())?;
    api.function_with(
        Access::Screen,
        "show(subject?: Product|Assembly|string, camera?: Camera): Window",
        "Shows a product or an assembly in the window, by default the one made last, and returns at once. A string is a file, as for `moonmill show`. Of a camera it takes `from`, `perspective`, `section`, the techniques and the colours.",
        |lua, (subject, camera): (Option<Value>, Option<Table>)| {
            let style = camera.map(Style::of).transpose()?;
            if let Some(path) = subject.as_ref().and_then(PathBuf::take) {
                let session = Session::of(lua);
                let screen = session.screen()?;
                let exhibit = session.exhibit(&path)?;
                session.show(&Exhibit { style: style.or(exhibit.style), ..exhibit })?;
                return Ok(Held(WindowRef(screen)));
            }
            let subject = subject.map_or_else(|| latest(lua), |it| expect(&it, "the subject"))?;
            show(lua, Exhibit { style, ..Exhibit::of(subject) }).map(Held)
        },
    )?;
    window.property("open: boolean", "Whether it is open.", |_, this| Ok(this.0.is_open()));
    window.property("selected?: Feature", "The feature that is selected in it.", |lua, this| {
        let Some((product, view, id)) = this.0.selected() else { return Ok(Value::Nil) };
        let home = Home::Open(ProductRef(product).view(&view));
        Ok(Held(home.feature(&home.model()?, id)).into_lua(lua)?)
    });
    window.property(
        "picked?: Face|BrepFace|table",
        "The face that was picked with the mouse, or a list of the edges or of several faces. The global `picked` is the same, unless you keep something else there.",
        |lua, _| Ok(lua.named_registry_value::<Value>(PICKED)?),
    );
    window.property(
        "measured?: Measurement",
        "What it shows of the one or two picks.",
        |lua, this| this.0.measured().map(|measurement| measurement.table(lua)).transpose(),
    );
    window.property(
        "section?: table",
        "The `normal` and a `point` of its section plane, as a camera takes them.",
        |lua, this| {
            let Some(SectionPlane { normal, point }) = this.0.section() else { return Ok(None) };
            let fields = [("normal", Some(vector(normal))), ("point", point.map(vector))];
            Ok(Some(lua.create_table_from(fields)?))
        },
    );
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
            Ok(whole_pixels(this.0.pixel(point, view.as_deref())))
        },
    )?;
    window.method(
        "control(text: string): integer?, integer?",
        "Where the button, the menu entry or the field with this text is seen, if it is.",
        |_, this, (text,): (String,)| Ok(whole_pixels(this.0.control(&text))),
    )?;
    window.method("close()", "Closes it. `mm.show` opens it again.", |_, this, ()| {
        this.0.close();
        Ok(())
    })
}
