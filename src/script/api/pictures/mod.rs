//! Pictures from Lua: `render`, `graph` and `mm.sheet`.
//!
//! In `view:render("a.png", { from = "top", select = "pocket" })`, `cameras` reads `from` and `looks`
//! reads `select`. `panels` makes the scene of the view, and `crate::picture` draws it.

mod assemblies;
mod cameras;
mod command;
mod face_colours;
mod framing;
mod looks;
mod panels;

use std::path::{Path, PathBuf};

use mlua::{Lua, Table, Value};

pub(in crate::script) use self::cameras::camera;
pub use self::command::Shot;
pub(in crate::script) use self::looks::{colour, colours};
pub use self::panels::PanelSubject;

use self::cameras::{CAMERA, GRAPH_CAMERA, background, scale};
use super::assemblies::AssemblyRef;
use super::model::{ProductRef, ViewRef};
use crate::exchange::write_atomically;
use crate::geometry::Vec3;
use crate::picture::{Camera, Panel, PictureError, Sheet};
use crate::script::binding::arguments::{Settings, Take, expect, named};
use crate::script::binding::{Api, Object};
use crate::script::runtime::entry::Access;
use crate::script::runtime::errors::{Failure, Result};

const SHEET: &[(&str, &str)] = &[
    ("columns?: integer", "Panels in a row; by default up to three, or else about a square."),
    ("title?: string", "Stands above them all."),
    ("scale?: number", "Magnifies the whole sheet, lines and text included."),
];

fn written(path: &Path, result: std::result::Result<(), PictureError>) -> Result<()> {
    result.map_err(|error| Failure::new(format!("cannot write {}: {error}", path.display())))
}

fn fields(graph: bool) -> &'static [(&'static str, &'static str)] {
    if graph { GRAPH_CAMERA } else { CAMERA }
}

/// Draws one camera's picture of a subject: its graph, or else its geometry.
pub fn picture(
    lua: &Lua,
    subject: &PanelSubject,
    graph: bool,
    path: &Path,
    camera: Option<Table>,
) -> Result<()> {
    let settings = Settings::of(camera, "camera", fields(graph))?;
    let panel = subject.panel(lua, graph, &settings)?;
    let dot = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dot"));
    let result = match &panel {
        Panel::Graph(graph, camera) if dot => {
            write_atomically(path, graph.dot(camera).as_bytes()).map_err(PictureError::from)
        }
        _ => panel.write(path, scale(&settings)?),
    };
    written(path, result)
}

/// One entry of a sheet, with the sheet's settings for whatever it leaves out. Panels of one product
/// are there to be compared, so those that choose a viewpoint take the first one's from `viewpoints`.
fn panel(
    lua: &Lua,
    entry: &Value,
    shared: &[(String, Value)],
    path: String,
    viewpoints: &mut Vec<(PanelSubject, Vec3, Vec3)>,
) -> Result<Panel> {
    let (subject, own) = match entry.as_table() {
        Some(table) => (table.get(1)?, named(table)?),
        None => (entry.clone(), Vec::new()),
    };
    let subject: PanelSubject = expect(&subject, format_args!("the subject of {path}"))?;
    let flag = own.iter().chain(shared).find(|setting| setting.0 == "graph");
    let graph = flag.map_or(Ok(false), |flag| expect(&flag.1, format_args!("{path}.graph")))?;
    let has = |fields: &[(&str, &str)], key: &str| {
        fields.iter().any(|field| field.0.split('?').next() == Some(key))
    };
    let inherited = shared.iter().filter(|(key, _)| has(fields(graph), key) && !has(SHEET, key));
    let all = inherited.chain(&own).filter(|setting| setting.0 != "graph").cloned();
    let merged = lua.create_table_from(all)?;
    if !graph && !merged.contains_key("size")? {
        merged.set("size", [640, 520])?;
    }
    let settings = Settings::of(merged, path, fields(graph))?;
    let mut panel = subject.panel(lua, graph, &settings)?;
    if let Panel::Geometry(_, camera @ Camera { section: None, .. }) = &mut panel
        && framing::chooses_viewpoint(&settings)?
    {
        match viewpoints
            .iter()
            .find(|(other, up, _)| other.is_one_with(&subject) && *up == camera.up)
        {
            Some(&(.., from)) => camera.from = from,
            None => viewpoints.push((subject, camera.up, camera.from)),
        }
    }
    Ok(panel)
}

/// Draws several cameras in one picture.
pub fn sheet(lua: &Lua, path: &Path, table: Table) -> Result<()> {
    let known = [SHEET, CAMERA, GRAPH_CAMERA, &[("graph", "")]].concat();
    let shared = named(&table)?;
    let settings = Settings::of(table, "sheet", &known)?;
    let entries = settings.list()?;
    let columns = settings.get::<usize>("columns")?;
    if entries.is_empty() || columns == Some(0) {
        return Err(Failure::wrong(
            "a sheet needs at least one panel and one column",
            "write mm.sheet(path, { design, { shop, from = \"top\" } })",
        ));
    }
    let usual = if entries.len() <= 3 { 3 } else { (entries.len() - 1).isqrt() + 1 };
    let mut viewpoints = Vec::new();
    let panels = entries.iter().zip(1..).map(|(entry, number): (_, usize)| {
        panel(lua, entry, &shared, format!("sheet[{number}]"), &mut viewpoints)
    });
    let sheet = Sheet {
        panels: panels.collect::<Result<_>>()?,
        columns: columns.unwrap_or(usual),
        title: settings.get("title")?,
        background: background(&settings)?,
    };
    written(path, sheet.write(path, scale(&settings)?))
}

fn install_on<T: Object + Take>(api: &Api, subject: fn(T) -> PanelSubject) -> Result<()> {
    let members = api.on::<T>()?;
    members.method_with(
        Access::Files,
        "render(path: string, camera?: Camera)",
        "Draws its geometry as PNG or SVG, by the path's extension.",
        move |lua, this, (path, camera): (PathBuf, _)| {
            picture(lua, &subject(this), false, &path, camera)
        },
    )?;
    members.method_with(
        Access::Files,
        "graph(path: string, camera?: GraphCamera)",
        "Draws its structure as PNG, SVG or DOT, by the path's extension.",
        move |lua, this, (path, camera): (PathBuf, _)| {
            picture(lua, &subject(this), true, &path, camera)
        },
    )
}

pub(in crate::script) fn install(api: &Api) -> Result<()> {
    api.record("Camera", "The settings of a geometry camera. Colours are `#rrggbb`.", CAMERA);
    api.record("GraphCamera", "The settings of a graph camera.", GRAPH_CAMERA);
    api.record(
        "Sheet",
        "A list of panels, each a subject or `{ subject, SETTINGS }`; `graph = true` among the settings makes it a graph camera. Cameras' settings on the sheet itself hold for all.",
        SHEET,
    );
    api.function_with(
        Access::Files,
        "sheet(path: string, sheet: Sheet)",
        "Draws several cameras, of any views and assemblies, in one PNG or SVG.",
        |lua, (path, table): (PathBuf, Table)| sheet(lua, &path, table),
    )?;
    install_on::<AssemblyRef>(api, PanelSubject::Assembly)?;
    install_on::<ViewRef>(api, PanelSubject::View)?;
    install_on::<ProductRef>(api, PanelSubject::Product)
}
