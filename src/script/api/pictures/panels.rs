//! Points a camera at a subject.

use std::rc::Rc;

use mlua::{Lua, Table, Value};

use super::cameras::{camera, graph_camera, without};
use super::face_colours;
use super::framing::framed;
use super::looks::{colours, look, one_or_many, own};
use crate::feature::suggest;
use crate::picture::{Graph, GraphDetail, Look, Panel, Scene};
use crate::product::{Edit, Influence, Options};
use crate::script::api::assemblies::AssemblyRef;
use crate::script::api::model::{FeatureRef, ProductRef, ViewRef, fields};
use crate::script::binding::arguments::{Settings, Take, expect};
use crate::script::runtime::errors::{Failure, Result};

/// What can be drawn.
#[derive(Clone)]
pub enum PanelSubject {
    Product(ProductRef),
    View(ViewRef),
    Assembly(AssemblyRef),
}

impl Take for PanelSubject {
    fn wanted() -> String {
        "a view, a product or an assembly".into()
    }

    fn take(value: &Value) -> Option<Self> {
        let view = ViewRef::take(value).map(Self::View);
        view.or(ProductRef::take(value).map(Self::Product))
            .or(AssemblyRef::take(value).map(Self::Assembly))
    }
}

/// A setting that is `true` for all of `known`, or lists some of them, as a test of a name.
fn some_of(
    settings: &Settings,
    key: &str,
    known: &[String],
) -> Result<impl Fn(&str) -> bool + use<>> {
    let path = format!("{}.{key}", settings.path);
    let given = settings.get::<Value>(key)?;
    let all = given == Some(Value::Boolean(true));
    let mut names = Vec::new();
    for entry in given.filter(|given| !given.is_boolean()).map(one_or_many).unwrap_or_default() {
        let name = match FeatureRef::take(&entry) {
            Some(feature) => feature.feature()?.name.to_string(),
            None => expect(&entry, &path)?,
        };
        if !known.contains(&name) {
            let message = format!("{path} cannot be '{name}'");
            return Err(Failure::unknown(message, suggest(&name, known)));
        }
        names.push(name);
    }
    Ok(move |name: &str| all || names.iter().any(|given| given == name))
}

/// The influence region of the change that the camera previews. Its violations go to `look`.
fn preview(view: &ViewRef, settings: &Settings, look: &mut Look) -> Result<Option<Influence>> {
    let Some(given) = settings.get::<Table>("preview")? else { return Ok(None) };
    let path = format!("{}.preview", settings.path);
    let before = view.get()?.model;
    let feature: FeatureRef = expect(&given.get(1)?, format_args!("{path}[1]"))?;
    let change: Table = expect(&given.get(2)?, format_args!("{path}[2]"))?;
    let id = own(&before, &feature, &path)?;
    let change = fields(&feature.feature()?.class, Some(&change))?;
    let mut after = before.clone();
    after.set(id, &change)?;
    let edits = [Edit::Set(id, change)];
    if let Err(refusal) = view.product.state().attempt(&view.name, &edits, Options::default()) {
        look.violations.extend_from_slice(refusal.violations());
    }
    Ok(Some(Influence::of(&before, &after)?))
}

fn view_geometry(lua: &Lua, view: &ViewRef, settings: &Settings) -> Result<Panel> {
    if let Some(function) = settings.get("face_colour")? {
        let product = ProductRef(view.product.clone());
        return face_colours::panel(lua, &product, Some(view), settings, &function);
    }
    let camera = camera(settings)?;
    let mut look = Look { fineness: camera.fineness(), ..look(lua, view, settings)? };
    let influence = preview(view, settings, &mut look)?;
    let inconsistent = settings.get("inconsistent")?.unwrap_or(false);
    // Marks would be lost among the features' colours.
    if inconsistent || influence.is_some() || !look.violations.is_empty() {
        look.model_colour.get_or_insert(crate::picture::palette::PLAIN);
    }
    let state = view.product.state();
    let view = view.get()?;
    let mut scene = Scene::of_view(&state, &view, &look)?;
    if inconsistent && !view.consistent {
        scene.mark_inconsistent(&state, &view.model)?;
    }
    influence.iter().try_for_each(|influence| scene.mark_influence(influence))?;
    framed(scene, camera, settings, &|tag| look.shows(tag.feature))
}

fn view_graph(lua: &Lua, view: &ViewRef, settings: &Settings) -> Result<Panel> {
    let model = view.get()?.model;
    let features = model.features().map(|feature| feature.name.to_string());
    let names: Vec<_> = features.chain(model.constraints.iter().map(|c| c.name.clone())).collect();
    let opened = some_of(settings, "open", &names)?;
    let detail =
        GraphDetail { grouped: settings.get("group")?, base_arcs: settings.get("base_arcs")? };
    let graph = Graph::of_features(&model, &look(lua, view, settings)?, &opened, detail);
    Ok(Panel::Graph(graph, graph_camera(settings)?))
}

/// A product is shown in its open view of highest priority, or else as a plain solid.
fn product(lua: &Lua, product: &ProductRef, graph: bool, settings: &Settings) -> Result<Panel> {
    let state = product.0.state();
    let first = state.views.iter().rev().max_by(|a, b| a.spec.priority.total_cmp(&b.spec.priority));
    if let Some(view) = first {
        return PanelSubject::View(product.view(&view.spec.name)).panel(lua, graph, settings);
    }
    if graph {
        let message = format!("{} has no open view, and so no graph", product.0.name);
        return Err(Failure::unknown(message, "open one first"));
    }
    if let Some(function) = settings.get("face_colour")? {
        return face_colours::panel(lua, product, None, settings, &function);
    }
    without(
        settings,
        &["select", "hide", "isolate", "preview", "inconsistent", "violations"],
        "an open view",
    )?;
    let camera = camera(settings)?;
    let look = Look { fineness: camera.fineness(), ..colours(settings)? };
    framed(Scene::of_solid(&state.boundary()?.shell, &look)?, camera, settings, &|_| true)
}

impl PanelSubject {
    /// Whether both show the same product or the same assembly.
    pub(super) fn is_one_with(&self, other: &Self) -> bool {
        let address = |subject: &Self| match subject {
            Self::Product(product) => Rc::as_ptr(&product.0).addr(),
            Self::View(view) => Rc::as_ptr(&view.product).addr(),
            Self::Assembly(assembly) => Rc::as_ptr(&assembly.0).addr(),
        };
        address(self) == address(other)
    }

    pub(super) fn panel(&self, lua: &Lua, graph: bool, settings: &Settings) -> Result<Panel> {
        if !matches!(self, Self::Assembly(_)) {
            without(settings, &["kind", "expand", "explode"], "an assembly")?;
        } else {
            without(settings, &["face_colour", "group", "base_arcs"], "a part")?;
        }
        match self {
            Self::Assembly(assembly) => super::assemblies::panel(assembly, graph, settings),
            Self::View(view) if graph => view_graph(lua, view, settings),
            Self::View(view) => view_geometry(lua, view, settings),
            Self::Product(part) => product(lua, part, graph, settings),
        }
    }
}
