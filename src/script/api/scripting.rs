//! Writes a part as a Lua script.
//!
//! The writer is Lua, in `lua/moonmill/script/`: what makes a script readable is knowledge, and it
//! tries each statement by running it. This file gives it the model as plain data, and the few
//! geometric tests that it needs.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use mlua::{Function, IntoLua, Lua, MultiValue, Table, Value};

use super::model::{FeatureRef, Home, ProductRef, ViewRef, from_json, pattern_list};
use crate::exchange::saved;
use crate::feature::{Data, Feature};
use crate::geometry::tolerance;
use crate::product::{State, View};
use crate::recognition::{Fingerprint, disagreement, is_in_place_of};
use crate::script::binding::arguments::{Take, expect, vector};
use crate::script::binding::{Api, Held};
use crate::script::runtime::errors::{Failure, Result, call};
use crate::script::runtime::registry::bundled_module;
use crate::script::runtime::session::Shared;

/// What a script is to be written for.
pub struct ScriptRequest<'a> {
    /// A product or an assembly.
    pub subject: Value,
    pub view: &'a str,
    /// The STEP file that it came from.
    pub source: Option<PathBuf>,
    /// The Lua files that define the user's classes and views.
    pub libraries: &'a [PathBuf],
}

pub struct WrittenScript {
    pub text: String,
    /// Why it starts from the imported file, if it does.
    pub warnings: Vec<String>,
}

fn argument<T: Take>(args: &MultiValue, index: usize) -> Result<T> {
    expect(args.get(index).unwrap_or(&Value::Nil), "an argument of the script writer")
}

fn feature(args: &MultiValue, index: usize) -> Result<Rc<Feature>> {
    argument::<FeatureRef>(args, index)?.feature()
}

/// A view in the saved format, with `features` and `patterns` that refer to it.
fn describe(lua: &Lua, args: MultiValue) -> Result<Table> {
    let open: ViewRef = argument(&args, 0)?;
    let view = open.get()?;
    let view = View { model: view.model.with_whole_patterns()?, ..view };
    let home = Home::Frozen(Rc::new(view.model.clone()));
    let document: Table = expect(&from_json(lua, &saved::view_to_json(&view)?)?, "a view")?;
    let features = view.model.features().map(|own| Held(home.feature(&view.model, own.id)));
    document.set("features", lua.create_sequence_from(features)?)?;
    document.set("patterns", pattern_list(lua, &view, &home)?)?;
    let registry = &Shared::of(lua)?.registry;
    let uses = |name: &str| view.model.features().any(|own| own.class.name == name);
    let classes = registry.classes.own().into_iter().map(|own| own.name.clone());
    let views = registry.views.own().into_iter().map(|own| own.name.clone());
    let own = classes.filter(|name| uses(name)).chain(views.filter(|name| *name == view.spec.name));
    document.set("not_bundled", Vec::from_iter(own))?;
    let state = open.product.state();
    let edges = state.material().as_solid().into_iter().flat_map(|shell| &shell.edges);
    document
        .set("tolerance", edges.map(|edge| edge.tolerance).fold(tolerance::LENGTH, f64::max))?;
    Ok(document)
}

/// The geometry of a feature's faces and reference elements.
fn elements(lua: &Lua, args: MultiValue) -> Result<Table> {
    let feature = feature(&args, 0)?;
    let all = lua.create_table()?;
    let faces = feature.form.faces.len();
    for (index, name) in feature.elements().enumerate() {
        let face = feature.form.faces.get(index);
        let locus = face.map_or_else(|| feature.locus(name), |face| Ok(face.locus))?;
        let element = lua.create_table_from([("name", name), ("kind", locus.kind.name())])?;
        element.set("point", vector(locus.point))?;
        element.set("direction", vector(locus.direction))?;
        element.set("sizes", locus.sizes)?;
        element.set("is_face", index < faces)?;
        let bounds = face.map(|_| feature.form.face_bounds(index)).filter(|own| !own.is_empty());
        element.set("centre", bounds.map(|bounds| vector(bounds.centre())))?;
        all.push(element)?;
    }
    Ok(all)
}

/// Whether a pattern's copies of one feature are a list of others, in any order.
fn repeats(_: &Lua, args: MultiValue) -> Result<bool> {
    let pattern = feature(&args, 0)?;
    let tolerance = argument(&args, 3)?;
    let mut others = Vec::new();
    for other in argument::<Vec<FeatureRef>>(&args, 2)? {
        others.extend(Fingerprint::of(&*other.feature()?));
    }
    let Some(original) = Fingerprint::of(&*feature(&args, 1)?) else { return Ok(false) };
    let is_copied = |other: &Fingerprint| {
        pattern.form.copies.iter().any(|copy| original.maps_to(&copy.motion, other, tolerance))
    };
    Ok(pattern.form.copies.len() == others.len() && others.iter().all(is_copied))
}

/// A point at which two products differ; nil is a proof that they are one solid.
fn difference(_: &Lua, args: MultiValue) -> Result<Option<[f64; 3]>> {
    let ProductRef(product) = argument(&args, 0)?;
    let model = argument::<ViewRef>(&args, 1)?.get()?.model;
    let found = disagreement(product.state().material(), &model);
    crate::interrupt::check()?;
    Ok(found.map(vector))
}

/// The value of a feature's solid parameter, as a product of its own.
fn solid(lua: &Lua, args: MultiValue) -> Result<Held<ProductRef>> {
    let feature = feature(&args, 0)?;
    let name: String = argument(&args, 1)?;
    match feature.class.param(&name).and_then(|param| feature.data_of(param)) {
        Some(Data::Solid(shell)) => {
            Ok(Held(ProductRef::new(lua, &feature.name, State::of_solid(shell.clone()))?))
        }
        _ => Err(Failure::new(format!("{}.{name} is not a solid", feature.name))),
    }
}

fn engine(api: &Api, import: impl Fn(&Lua) -> Result<Value> + 'static) -> Result<Table> {
    let in_place = |_: &Lua, args: MultiValue| {
        Ok(is_in_place_of(&*feature(&args, 0)?, &*feature(&args, 1)?, argument(&args, 2)?))
    };
    let overlap = |_: &Lua, args: MultiValue| {
        let room = feature(&args, 0)?.bounds().grown(-tolerance::FILE_LENGTH);
        Ok(room.overlaps(&feature(&args, 1)?.bounds()))
    };
    let reaches = |_: &Lua, args: MultiValue| {
        let bounds = feature(&args, 0)?.bounds().grown(tolerance::SEWING);
        Ok(bounds.contains(argument(&args, 1)?))
    };
    Ok(api.lua.create_table_from([
        ("describe", api.raising(describe)?),
        ("elements", api.raising(elements)?),
        ("is_in_place_of", api.raising(in_place)?),
        ("overlap", api.raising(overlap)?),
        ("reaches", api.raising(reaches)?),
        ("repeats", api.raising(repeats)?),
        ("difference", api.raising(difference)?),
        ("solid", api.raising(solid)?),
        ("import", api.raising(move |lua, _| import(lua))?),
    ])?)
}

fn absolute(path: &Path) -> String {
    std::path::absolute(path).as_deref().unwrap_or(path).to_string_lossy().into()
}

/// Writes a script, runs it and proves that it builds the subject. `import` reads the source again.
pub fn write_script(
    lua: &Lua,
    request: ScriptRequest,
    import: fn(&Lua, &Path) -> Result<Value>,
) -> Result<WrittenScript> {
    let shared = Shared::of(lua)?;
    let api = Api { lua, shared: shared.clone(), mm: lua.globals().get("mm")? };
    let settings = lua.create_table()?;
    settings.set("view", request.view)?;
    settings.set("source", request.source.as_deref().map(absolute))?;
    settings.set("libraries", Vec::from_iter(request.libraries.iter().map(|own| absolute(own))))?;
    let source = request.source;
    let engine = engine(&api, move |lua| match &source {
        Some(path) => import(lua, path),
        None => Ok(false.into_lua(lua)?),
    })?;
    let write: Function = expect(&bundled_module(lua, "script.writer")?, "the script writer")?;
    // The writer's scratch products are not what the user's script is about.
    let latest = shared.latest.borrow().clone();
    let latest_assembly = shared.latest_assembly.borrow().clone();
    let written = call(lua, &write, (engine, request.subject, settings));
    shared.latest.replace(latest);
    shared.latest_assembly.replace(latest_assembly);
    let (text, warnings) = written?;
    Ok(WrittenScript { text, warnings })
}
