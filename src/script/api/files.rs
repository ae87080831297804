//! Products to and from other programs' files.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mlua::{IntoLua, Lua, Table, Value};

use super::model::{ProductRef, ViewRef};
use super::scripting::{ScriptRequest, WrittenScript, write_script};
use crate::exchange::step::{self, StepContent, StepModel, StepNode};
use crate::exchange::{self, ExportError, FaceStyle, Fineness, StyledShell, table};
use crate::feature::{FeatureId, number};
use crate::product::{Product, State, View};
use crate::recognition::attribute;
use crate::script::binding::arguments::{Settings, Take, expect};
use crate::script::binding::{Api, Held};
use crate::script::runtime::entry::Access;
use crate::script::runtime::errors::{Failure, Result, ScriptError};
use crate::script::runtime::session::{Session, Shared};

const OPTIONS: &[(&str, &str)] = &[
    (
        "view?: string|View",
        "Whose features name and colour the faces; by default, the open view of highest priority.",
    ),
    ("tolerance?: number", "How far a mesh may lie from the faces, in mm; 0.01 by default."),
    (
        "angle?: number",
        "How far a face may turn along a side of a triangle, in degrees; 15 by default.",
    ),
];

pub(in crate::script) fn install(api: &Api) -> Result<()> {
    api.function_with(
        Access::Files,
        "import(path: string): Product|Assembly",
        "Reads a STEP file as a product with no view open, or as an assembly if it has several solids.",
        |lua, (path,): (PathBuf,)| import(lua, &path),
    )?;
    api.record("ExportOptions", "How a solid is written.", OPTIONS);
    api.on::<ProductRef>()?.method_with(
        Access::Files,
        "export(path: string, options?: ExportOptions)",
        "Writes the solid as STEP, STL, 3MF, OBJ or GLB, by the path's extension.",
        |_, this, (path, options): (PathBuf, Option<Table>)| {
            export(&this.0, &path, ExportOptions::of(options)?)
        },
    )?;
    api.on::<ViewRef>()?.method_with(
        Access::Files,
        "export(path: string, options?: ExportOptions)",
        "Writes its features as JSON, as CSV or as a Lua script that builds them, or the solid with faces named after them.",
        |lua, this, (path, options): (PathBuf, Option<Table>)| {
            let view = this.get()?;
            let options = ExportOptions::of(options)?;
            let text = match extension(&path).as_str() {
                "json" => table::json(&this.product.name, &view),
                "csv" => table::csv(&view),
                "lua" => script_of_view(lua, &this, &path)?,
                _ => {
                    return export(
                        &this.product,
                        &path,
                        ExportOptions { view: Some(this.name.to_string()), ..options },
                    );
                }
            };
            exchange::write_atomically(&path, text.as_bytes())
                .map_err(|error| unwritten(&path, error.into()))
        },
    )
}

pub(in crate::script) fn import(lua: &Lua, path: &Path) -> Result<Value> {
    from_file(lua, &read(path)?, path)
}

fn from_file(lua: &Lua, file: &StepModel, path: &Path) -> Result<Value> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let [(solid, frame)] = file.root.placed_solids()[..] else {
        return Ok(Held(super::assemblies::from_step(lua, file, &name)?).into_lua(lua)?);
    };
    let name = file.name_of(solid).unwrap_or(&name);
    let solid = &file.solids[solid];
    let mut state = State::of_solid(Arc::new(solid.shell.moved(&frame)));
    state.face_ids = Some(solid.face_ids[..].into());
    let product = ProductRef::new(lua, name, state)?;
    Shared::of(lua)?.note_import(&product.0, path);
    Ok(Held(product).into_lua(lua)?)
}

/// Like [`import`], for a file whose warnings have been shown.
fn import_again(lua: &Lua, path: &Path) -> Result<Value> {
    from_file(lua, &read_quietly(path)?, path)
}

/// The script that is to be written to `path`. If the view does not explain the whole product, the
/// script needs a STEP file: the one that it came from, or else one that is written beside it.
fn script_of_view(lua: &Lua, view: &ViewRef, path: &Path) -> Result<String> {
    let is_unedited = view.product.state().face_ids.is_some();
    let mut source = Shared::of(lua)?.imported_from(&view.product).filter(|_| is_unedited);
    let mut subject = Held(ProductRef(view.product.clone())).into_lua(lua)?;
    if source.is_none() && !view.get()?.consistent {
        let beside = path.with_extension("solid.step");
        export(&view.product, &beside, ExportOptions::of(None)?)?;
        let latest = Shared::of(lua)?.latest.borrow().clone();
        subject = import_again(lua, &beside)?;
        Shared::of(lua)?.latest.replace(latest);
        source = Some(beside);
    }
    let request = ScriptRequest { subject, view: &view.name, source, libraries: &[] };
    let script = write_script(lua, request, import_again)?;
    for warning in script.warnings {
        _ = writeln!(std::io::stderr(), "warning: {}: {warning}", path.display());
    }
    Ok(script.text)
}

impl Session {
    /// The script that builds what a STEP file holds, from the features of a view.
    pub fn script_of_file(
        &self,
        path: &Path,
        view: &str,
        libraries: &[PathBuf],
    ) -> std::result::Result<WrittenScript, ScriptError> {
        let subject = import(self.lua(), path)?;
        let request = ScriptRequest { subject, view, source: Some(path.into()), libraries };
        Ok(write_script(self.lua(), request, import_again)?)
    }
}

fn read_quietly(path: &Path) -> Result<StepModel> {
    step::read(path)
        .map_err(|error| Failure::new(format!("cannot read {}: {error}", path.display())))
}

/// Reads a STEP file, and puts its warnings on standard error.
pub(in crate::script) fn read(path: &Path) -> Result<StepModel> {
    let file = read_quietly(path)?;
    let warnings = file.warnings.iter().chain(file.solids.iter().flat_map(|solid| &solid.warnings));
    let mut told = rustc_hash::FxHashSet::default();
    for warning in warnings.filter(|warning| told.insert(*warning)) {
        _ = writeln!(std::io::stderr(), "warning: {}: {warning}", path.display());
    }
    Ok(file)
}

pub(in crate::script) struct ExportOptions {
    pub view: Option<String>,
    pub fineness: Fineness,
}

impl ExportOptions {
    pub fn of(table: Option<Table>) -> Result<Self> {
        let settings = Settings::of(table, "options", OPTIONS)?;
        let positive = |key: &str| match settings.get::<f64>(key)? {
            Some(value) if !(value > 0.0 && value.is_finite()) => Err(Failure::wrong(
                format!("options.{key} cannot be {}", number(value)),
                "give a positive number",
            )),
            value => Ok(value),
        };
        let usual = Fineness::default();
        let fineness = Fineness {
            tolerance: positive("tolerance")?.unwrap_or(usual.tolerance),
            angle: positive("angle")?.map_or(usual.angle, f64::to_radians),
        };
        let name = |view: Value| {
            ViewRef::take(&view)
                .map_or_else(|| expect(&view, "options.view"), |view| Ok(view.name.to_string()))
        };
        Ok(Self { view: settings.get("view")?.map(name).transpose()?, fineness })
    }
}

fn export(product: &Product, path: &Path, options: ExportOptions) -> Result<()> {
    let body = body(&product.state(), options.view.as_deref())?;
    let root = StepNode::new(&product.name, StepContent::Solid(0));
    exchange::export(path, &[body], &root, options.fineness).map_err(|error| unwritten(path, error))
}

/// A product's solid, checked for export, with faces styled by the named view or else by the one of highest priority.
pub(in crate::script) fn body(state: &State, view: Option<&str>) -> Result<StyledShell> {
    state.material().check_faces(&state.boundary()?.shell)?;
    if let Some(name) = view {
        return styled(state, state.view(name)?);
    }
    let first = state.views.iter().rev().max_by(|a, b| a.spec.priority.total_cmp(&b.spec.priority));
    // Names that nobody asked for are not worth losing the solid over.
    match first.and_then(|view| styled(state, view).ok()) {
        Some(body) => Ok(body),
        None => Ok(StyledShell { shell: state.boundary()?.shell.clone(), styles: Vec::new() }),
    }
}

fn styled(state: &State, View { model, consistent, .. }: &View) -> Result<StyledShell> {
    let (shell, makers): (_, Vec<Option<FeatureId>>) =
        if state.material().is_copy_of(model.layers()) {
            let boundary = state.boundary()?;
            let maker = |face| model.makers(boundary, face).next_back().map(|datum| datum.feature);
            (boundary.shell.clone(), (0..boundary.shell.faces.len()).map(maker).collect())
        } else {
            let (boundary, makers) = attribute(state.material(), model, *consistent)?;
            (boundary.shell, makers)
        };
    let style = |maker: Option<FeatureId>| {
        let feature = model.get(maker?)?;
        Some(FaceStyle { name: feature.name.to_string(), colour: Some(feature.colour()) })
    };
    Ok(StyledShell {
        shell,
        styles: makers.into_iter().map(|maker| style(maker).unwrap_or_default()).collect(),
    })
}

pub(in crate::script) fn unwritten(path: &Path, error: ExportError) -> Failure {
    let message = format!("cannot write {}: {error}", path.display());
    match error {
        ExportError::Format => {
            Failure::wrong(message, "a view's features go to .json, .csv or .lua, with view:export")
        }
        _ => Failure::new(message),
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
