//! Handles, drags and their previews.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use mlua::{IntoLua, Lua, Table, Value};

use super::model::{FeatureRef, Home, ProductRef, options, report, with_answers};
use crate::feature::{Feature, Field, HandleKind, Model, PlacedHandle, Refusal, number};
use crate::geometry::Vec3;
use crate::product::{Dragged, Options, Preview, Product, Reach, Report, State};
use crate::script::binding::arguments::{Take, describe, expect, named, vector};
use crate::script::binding::{Api, Held, Object, list, shown_as};
use crate::script::runtime::errors::{Failure, Result, violations};

#[derive(Clone)]
struct HandleRef {
    placed: Rc<PlacedHandle>,
    params: Vec<String>,
}

#[derive(Clone)]
struct DragRef {
    feature: FeatureRef,
    handle: HandleRef,
    values: Rc<RefCell<Vec<f64>>>,
}

impl Object for HandleRef {
    const NAME: &'static str = "Handle";
    const HEADER: &'static [&'static str] = &["name", "kind", "drives", "at"];

    fn show(&self, lua: &Lua) -> Result<String> {
        let row = self.row(lua)?;
        Ok(format!("{} handle {} at {}: {}", row[1], row[0], row[3], row[2]))
    }

    fn row(&self, _: &Lua) -> Result<Vec<String>> {
        let PlacedHandle { name, kind, at, drives, .. } = &*self.placed;
        let values: Vec<_> = drives.iter().map(|drive| drive.value).collect();
        let at = format!("{{ {} }}", at.to_array().map(number).join(", "));
        Ok(vec![name.clone(), kind.name().into(), self.settings(&values), at])
    }
}

impl HandleRef {
    fn new(feature: &Feature, placed: PlacedHandle) -> Self {
        let names =
            placed.drives.iter().map(|drive| feature.class.params[drive.param].name.clone());
        Self { params: names.collect(), placed: Rc::new(placed) }
    }

    fn settings(&self, values: &[f64]) -> String {
        let pairs = self.params.iter().zip(values);
        pairs
            .map(|(name, &value)| format!("{name} = {}", number(value)))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// The values in what `to` was given: a number, a list, or a table by parameter.
    fn values(&self, given: &Value, second: Option<f64>, current: &[f64]) -> Result<Vec<f64>> {
        let by_name = || {
            let mut values = current.to_vec();
            for (name, value) in named(given.as_table()?).ok()? {
                values[self.params.iter().position(|param| *param == name)?] = f64::take(&value)?;
            }
            (given.as_table()?.raw_len() == 0).then_some(values)
        };
        let listed = f64::take(given).map(|first| [first].into_iter().chain(second).collect());
        let values = listed.or_else(|| Vec::<f64>::take(given)).or_else(by_name);
        values.filter(|values| values.len() == current.len()).ok_or_else(|| {
            let wanted = match &self.params[..] {
                [_] => "give a number".into(),
                params => format!("give two numbers: {{ {} }}", params.join(", ")),
            };
            let message = format!("handle {} cannot go to {}", self.placed.name, describe(given));
            Failure::wrong(message, wanted)
        })
    }
}

impl Object for DragRef {
    const NAME: &'static str = "Drag";

    fn show(&self, _: &Lua) -> Result<String> {
        Ok(format!(
            "drag of {}: {}",
            self.feature.name,
            self.handle.settings(&self.values.borrow())
        ))
    }
}

impl DragRef {
    /// Its product, which can be dismissed even when the feature is gone.
    fn product(&self) -> Result<&Rc<Product>> {
        match &self.feature.home {
            Home::Open(view) => Ok(&view.product),
            Home::Frozen(_) => Ok(&self.feature.view()?.product),
        }
    }

    fn step(&self, lua: &Lua, values: Vec<f64>) -> Result<Table> {
        let view = self.feature.view()?;
        let numbers = values.iter().copied().map(Field::Number);
        let fields = self.handle.params.iter().cloned().zip(numbers).collect();
        let step = Dragged { view: view.name.to_string(), id: self.feature.id, fields };
        let preview = view.product.drag(step, Reach::Refits)?;
        let before = view.product.state();
        let table = preview_table(lua, &before, &view.name, &preview)?;
        defer_views(lua, &table, before, view.name.to_string(), preview)?;
        match values[..] {
            [value] => table.set("value", value)?,
            _ => table.set("value", values.clone())?,
        }
        self.values.replace(values);
        Ok(table)
    }
}

/// Gives each view whose reopen was left an entry that makes it when one of its results is read.
fn defer_views(
    lua: &Lua,
    table: &Table,
    before: State,
    dragged: String,
    preview: Rc<Preview>,
) -> Result<()> {
    let deferred =
        Vec::from_iter(preview.report.views.iter().filter(|view| view.is_deferred).cloned());
    table.set("reopens", Vec::from_iter(deferred.iter().map(|view| &view.view[..])))?;
    if deferred.is_empty() {
        return Ok(());
    }
    let views: Table = table.get("views")?;
    let made = OnceCell::<Table>::new();
    let result_of = Rc::new(move |lua: &Lua, view: &str, key: Value| -> Result<Value> {
        if made.get().is_none()
            && let Some(whole) = preview.completed()
        {
            _ = made.set(preview_table(lua, &before, &dragged, &whole?)?.get("views")?);
        }
        let entry = made.get().map(|views| views.get::<Option<Table>>(view)).transpose()?;
        Ok(entry.flatten().map_or(Ok(Value::Nil), |entry| entry.get(key))?)
    });
    for view in deferred {
        let entry = lua.create_table_from([("outcome", view.outcome.name())])?;
        let name = view.view.clone();
        let entry = shown_as(lua, entry, Report { views: vec![view] }.to_string())?;
        views.set(&name[..], &entry)?;
        let result_of = result_of.clone();
        let index = lua.create_function(move |lua, (_, key): (Value, Value)| {
            result_of(lua, &name, key).map_err(mlua::Error::runtime)
        })?;
        entry.metatable().map(|meta| meta.set("__index", index)).transpose()?;
    }
    Ok(())
}

fn preview_table(lua: &Lua, before: &State, view: &str, preview: &Preview) -> Result<Table> {
    let table = report(lua, &preview.report)?;
    let views: Table = table.get("views")?;
    for open in &preview.state.views {
        let name = &open.spec.name;
        let home = Home::Frozen(Rc::new(open.model.clone()));
        let moved = preview.moved(before, name);
        let features = moved.iter().map(|f| (&*f.name, Held(home.feature(&open.model, f.id))));
        let entry = if name == view { Some(table.clone()) } else { views.get(&name[..])? };
        if let Some(entry) = entry {
            entry.set("features", lua.create_table_from(features)?)?;
        }
    }
    table.set("valid", preview.violations.is_empty())?;
    table.set("violations", violations(lua, &preview.violations)?)?;
    let verdict = preview.violations.iter().map(|violation| format!("invalid: {violation}\n"));
    let verdict = Some(verdict.collect::<String>()).filter(|text| !text.is_empty());
    shown_as(lua, table, format!("{}{}", verdict.as_deref().unwrap_or("valid\n"), preview.report))
}

/// The global that holds a product, if one does.
pub(in crate::script) fn global_of(lua: &Lua, product: &Rc<Product>) -> Result<Option<String>> {
    let holds = |value: &Value| ProductRef::take(value).is_some_and(|p| Rc::ptr_eq(&p.0, product));
    let globals = named(&lua.globals())?.into_iter();
    Ok(globals.filter(|(name, value)| name != "_" && holds(value)).map(|(name, _)| name).next())
}

/// The line of Lua that does what applying a product's drags with these options would.
fn script(lua: &Lua, product: &Rc<Product>, options: Options) -> Result<String> {
    let part = global_of(lua, product)?.unwrap_or("part".into());
    let state = product.state();
    let mut calls = Vec::new();
    for Dragged { view, id, fields } in product.dragged() {
        let text = |(name, field): &(String, Field)| match field {
            Field::Number(value) => Some(format!("{name} = {value}")),
            Field::Text(text) => Some(format!("{name} = {text:?}")),
            Field::Flag(flag) => Some(format!("{name} = {flag}")),
            _ => None,
        };
        let fields = fields.iter().filter_map(text).collect::<Vec<_>>().join(", ");
        let name = state.view(&view)?.model.name_of(id);
        calls.push((format!("{part}:open({view:?}):feature({name:?}):set"), fields));
    }
    let answers = [
        ("discard = true", options.discard),
        ("retype = true", options.retype),
        ("all_copies = true", options.all_copies),
    ];
    let answers: Vec<_> = answers.iter().filter(|answer| answer.1).map(|answer| answer.0).collect();
    let answers =
        if answers.is_empty() { String::new() } else { format!(", {{ {} }}", answers.join(", ")) };
    let plain = |(call, fields): &(String, String)| format!("{call} {{ {fields} }}");
    Ok(match &calls[..] {
        [] => String::new(),
        [only] if answers.is_empty() => plain(only),
        [(call, fields)] => format!("{call}({{ {fields} }}{answers})"),
        _ => {
            let body = calls.iter().map(plain).collect::<Vec<_>>().join("; ");
            format!("{part}:batch(function() {body} end{answers})")
        }
    })
}

/// Applies a product's drags; gives the report and the line of Lua that does the same.
pub fn apply(
    lua: &Lua,
    product: &Rc<Product>,
    options: Options,
) -> std::result::Result<(Report, String), Refusal> {
    let line = script(lua, product, options)?;
    Ok((product.apply_drags(options)?, line))
}

fn install_handles(api: &Api) -> Result<()> {
    let handle =
        api.object::<HandleRef>("Something to drag, as it was placed when asked for.", Vec::new())?;
    handle.property(
        "name: string",
        "What `drag` takes; a one-parameter handle has its parameter's name.",
        |_, this| Ok(this.placed.name.clone()),
    );
    handle.property("kind: string", "`linear`, `angular`, `planar` or `slider`.", |_, this| {
        Ok(this.placed.kind.name())
    });
    handle.property(
        "params: string[]",
        "The parameters that it drives.",
        |_, this| Ok(this.params),
    );
    handle.property("at: number[]", "Where it is.", |_, this| Ok(vector(this.placed.at)));
    let lines = [
        (
            "along?: number[]",
            "The direction in which its first parameter grows, or the axis that it turns about.",
        ),
        ("across?: number[]", "The direction in which a planar handle's second parameter grows."),
    ];
    for (i, (signature, about)) in lines.into_iter().enumerate() {
        handle.property(signature, about, move |lua, this| {
            let drive =
                this.placed.drives.get(i).filter(|_| this.placed.kind != HandleKind::Slider);
            Ok(drive.map(|drive| vector(drive.motion.normalize_or_zero())).into_lua(lua)?)
        });
    }
    api.on::<FeatureRef>()?.method(
        "handles(): Handle[]",
        "The handles that its class declares, and one for each other real parameter.",
        |lua, this, ()| {
            let (model, feature) = where_dragged(&this)?;
            list(lua, model.handles(&feature).into_iter().map(|h| HandleRef::new(&feature, h)))
        },
    )
}

/// A feature and its model, as the drags that have gathered leave them.
fn where_dragged(this: &FeatureRef) -> Result<(Model, Rc<Feature>)> {
    let now = this.get()?;
    let Home::Open(view) = &this.home else { return Ok(now) };
    let model = view.product.dragged_model(&view.name)?;
    Ok(model.get(this.id).cloned().map_or(now, |feature| (model, feature)))
}

pub(in crate::script) fn install(api: &Api) -> Result<()> {
    install_handles(api)?;
    api.record(
        "DragPreview",
        "What applying the drags so far would do. It also has the fields of a Report.",
        &[
            ("valid: boolean", "Whether `apply` would succeed without options."),
            ("violations: Violation[]", "What is wrong, if anything."),
            (
                "reopens: string[]",
                "The views that need a reopen, which is left for `apply` or until their entry in `views` is read.",
            ),
            ("value: number|number[]", "Where the handle is now."),
            (
                "features: table<string, Feature>",
                "The features that move, to read as they would be.",
            ),
            (
                "views: table<string, ViewReport>",
                "How each other view would follow, with its own `features`.",
            ),
        ],
    );
    let drag = api.object::<DragRef>(
        "A handle being dragged. The product stays as it is until `apply`.",
        Vec::new(),
    )?;
    api.on::<FeatureRef>()?.method(
        "drag(handle: string|Handle): Drag",
        "Starts to drag a handle. Drags gather until one of them is applied or dismissed.",
        |_, this, (handle,): (Value,)| {
            this.view()?;
            let name = HandleRef::take(&handle).map(|handle| handle.placed.name.clone());
            let name = name.map_or_else(|| expect(&handle, "the name of a handle"), Ok)?;
            let (model, feature) = where_dragged(&this)?;
            let handle = HandleRef::new(&feature, model.handle(&feature, &name)?);
            let values = handle.placed.drives.iter().map(|drive| drive.value).collect();
            Ok(Held(DragRef { feature: this, handle, values: Rc::new(RefCell::new(values)) }))
        },
    )?;
    drag.method(
        "to(value: number|number[], second?: number): DragPreview",
        "Moves the handle to a value; a planar handle takes two. An invalid position is no error.",
        |lua, this, (value, second): (Value, Option<f64>)| {
            let values = this.handle.values(&value, second, &this.values.borrow())?;
            this.step(lua, values)
        },
    )?;
    drag.method(
        "aim(origin: number[], direction: number[]): DragPreview",
        "Moves the handle as near to a mouse ray as it can go. A ray along its line or plane leaves it where it is.",
        |lua, this, (origin, direction): (Vec3, Vec3)| {
            if direction == Vec3::ZERO {
                return Err(Failure::wrong("the ray's direction is zero", "give a direction"));
            }
            let current = this.values.borrow().clone();
            this.step(lua, this.handle.placed.aim(origin, direction, &current).unwrap_or(current))
        },
    )?;
    drag.method(
        "apply(options?: Options): Report, string",
        "Makes all the product's drags one edit. Also gives the line of Lua that does the same.",
        |lua, this, (given,)| {
            let product = this.product()?;
            let (done, line) =
                with_answers(lua, options(lua, given)?, |options| apply(lua, product, options))?;
            Ok((report(lua, &done)?, line))
        },
    )?;
    drag.method(
        "dismiss()",
        "Forgets all the product's drags since the last `apply`.",
        |_, this, ()| this.product().map(|product| product.dismiss_drags()),
    )
}
