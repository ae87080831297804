//! Reads what a camera says of features: which are selected, and their colours.

use std::rc::Rc;

use mlua::{Lua, Table, Value};
use rustc_hash::FxHashSet;

use crate::feature::{Feature, FeatureId, Kind, Model, Violation, suggest, validity};
use crate::geometry::{Bounds, tolerance};
use crate::picture::{Colour, Look};
use crate::script::api::model::{FeatureRef, ViewRef};
use crate::script::binding::Held;
use crate::script::binding::arguments::{self, Settings, Take, describe, expect, named};
use crate::script::runtime::errors::{Failure, Result, call};
use crate::script::runtime::session::Shared;

pub(super) fn parsed(value: &Value, path: &str) -> Result<Colour> {
    String::take(value).and_then(|text| arguments::colour(&text)).ok_or_else(|| {
        Failure::wrong(
            format!("{path} cannot be {}", describe(value)),
            "give a colour such as \"#d08030\"",
        )
    })
}

pub fn colour(settings: &Settings, key: &str) -> Result<Option<Colour>> {
    let path = format!("{}.{key}", settings.path);
    settings.get::<Value>(key)?.map(|value| parsed(&value, &path)).transpose()
}

/// The settings that need no features.
pub fn colours(settings: &Settings) -> Result<Look> {
    let mut look = Look::default();
    let given = settings.get::<Table>("colours")?.as_ref().map(named).transpose()?;
    for (name, value) in given.unwrap_or_default() {
        let colour = parsed(&value, &format!("{}.colours.{name}", settings.path))?;
        look.colours.insert(name, colour);
    }
    Ok(Look {
        model_colour: colour(settings, "model_colour")?,
        off_boundary_colour: colour(settings, "off_boundary_colour")?,
        intersection_colour: colour(settings, "intersection_colour")?
            .unwrap_or(look.intersection_colour),
        ..look
    })
}

/// The entries of a list, or else the value alone.
pub(super) fn one_or_many(value: Value) -> Vec<Value> {
    Vec::take(&value).unwrap_or_else(|| vec![value])
}

/// The feature with this name, or else those of the class.
fn called(lua: &Lua, view: &ViewRef, name: &str, path: &str) -> Result<Vec<FeatureId>> {
    let view = view.get()?;
    if let Some(feature) = view.model.find(name) {
        return Ok(vec![feature.id]);
    }
    let of_class = |f: &&Rc<Feature>| f.class.is(name) || view.spec.label(&f.class.name) == name;
    let found: Vec<_> = view.model.features().filter(of_class).map(|f| f.id).collect();
    if found.is_empty() && !Shared::of(lua)?.registry.classes.has(name) {
        let names = view.model.features().flat_map(|f| [&*f.name, &f.class.name]);
        return Err(Failure::unknown(
            format!("{path}: view {} has no feature or class '{name}'", view.spec.name),
            suggest(name, names.collect::<std::collections::BTreeSet<_>>()),
        ));
    }
    Ok(found)
}

/// A feature, which must be one of `model`'s.
pub(super) fn own(model: &Model, feature: &FeatureRef, path: &str) -> Result<FeatureId> {
    let name = &feature.feature()?.name;
    model.get(feature.id).map(|own| own.id).ok_or_else(|| {
        Failure::unknown(format!("{path}: {name} is in another view"), "give one of this view's")
    })
}

fn selected(lua: &Lua, view: &ViewRef, entry: &Value, path: &str) -> Result<Vec<FeatureId>> {
    let model = view.get()?.model;
    if let Some(feature) = FeatureRef::take(entry) {
        return Ok(vec![own(&model, &feature, path)?]);
    }
    let mut found = Vec::new();
    match entry {
        Value::String(name) => return called(lua, view, &name.to_string_lossy(), path),
        Value::Function(test) => {
            for feature in model.features() {
                let passes: bool = call(lua, test, Held(view.feature(feature)))?;
                found.extend(passes.then_some(feature.id));
            }
        }
        Value::Table(region) => {
            let region = Settings::new(region.clone(), path, &["min", "max", "size"])?;
            let corners = [region.require("min")?, region.require("max")?];
            let region = Bounds::of(corners).grown(tolerance::FILE_LENGTH);
            found.extend(model.near(region).filter(|f| region.encloses(&f.bounds())).map(|f| f.id));
        }
        other => {
            let message = format!("{path} cannot be {}", describe(other));
            return Err(Failure::wrong(message, "give features, names, a box or a function"));
        }
    }
    Ok(found)
}

fn violations(model: &Model, settings: &Settings) -> Result<Vec<Violation>> {
    let mut all = Vec::new();
    let path = format!("{}.violations", settings.path);
    match settings.get::<Value>("violations")? {
        None | Some(Value::Boolean(false)) => {}
        Some(Value::Boolean(true)) => {
            for feature in model.features() {
                all.extend(validity::violations(model, feature)?);
            }
        }
        Some(list) => {
            for given in expect::<Vec<Table>>(&list, &path)? {
                let message: String = expect(&given.get("message")?, format!("{path}: a message"))?;
                let feature = String::take(&given.get("feature")?);
                all.push(Violation { feature, ..Violation::new(Kind::Script, message) });
            }
        }
    }
    Ok(all)
}

/// The features that a setting gives, in any of the ways of `select`.
fn features(
    lua: &Lua,
    view: &ViewRef,
    settings: &Settings,
    key: &str,
) -> Result<Option<FxHashSet<FeatureId>>> {
    let Some(given) = settings.get::<Value>(key)? else { return Ok(None) };
    let mut all = FxHashSet::default();
    for entry in one_or_many(given) {
        all.extend(selected(lua, view, &entry, &format!("{}.{key}", settings.path))?);
    }
    Ok(Some(all))
}

pub fn look(lua: &Lua, view: &ViewRef, settings: &Settings) -> Result<Look> {
    let mut look = colours(settings)?;
    look.violations = violations(&view.get()?.model, settings)?;
    look.selected = features(lua, view, settings, "select")?;
    look.hidden = features(lua, view, settings, "hide")?.unwrap_or_default();
    look.isolated = features(lua, view, settings, "isolate")?;
    Ok(look)
}
