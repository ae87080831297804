//! Products.

use std::collections::BTreeMap;
use std::io::Write;
use std::rc::Rc;

use mlua::{Lua, Table, Value};

use super::references::{ProductRef, ViewRef};
use crate::exchange::labels::Hints;
use crate::feature::number;
use crate::geometry::Mass;
use crate::product::State;
use crate::recognition::NO_BASE;
use crate::script::binding::arguments::{Settings, Take, bounds, describe, expect, vector};
use crate::script::binding::{Api, Held, Object};
use crate::script::declare::ViewDefinition;
use crate::script::runtime::errors::{Failure, Result};
use crate::script::runtime::registry;
use crate::script::table::{columns, counted, indented};

impl ProductRef {
    fn mass(&self) -> Result<Mass> {
        Ok(self.0.state().boundary()?.shell.mass())
    }
}

impl Object for ProductRef {
    const NAME: &'static str = "Product";

    fn show(&self, _: &Lua) -> Result<String> {
        let state = self.0.state();
        let shell = &state.boundary()?.shell;
        let rounded = |value: f64| number((value * 1e3).round() / 1e3);
        let size = shell.bounds().size().to_array().map(rounded).join(" × ");
        let solid = format!(
            "{size} mm, {} mm³, {}",
            rounded(shell.mass().volume),
            counted(shell.faces.len(), "face")
        );
        let row = |view: &crate::product::View| {
            let consistent = if view.consistent { "yes" } else { "no" };
            vec![
                view.spec.name.clone(),
                number(view.spec.priority),
                view.model.len().to_string(),
                consistent.into(),
            ]
        };
        let rows: Vec<_> = state.views.iter().map(row).collect();
        let views = if rows.is_empty() {
            "no view is open".into()
        } else {
            columns(&["view", "priority", "features", "consistent"], &rows)
        };
        Ok(format!(
            "product {}: {}\n{}",
            self.0.name,
            if shell.faces.is_empty() { "empty" } else { &solid },
            indented(&views)
        ))
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

/// The name of a view, from the name, the open view or its definition.
fn view_name(value: &Value) -> Result<String> {
    let named = ViewRef::take(value)
        .map(|view| view.name.to_string())
        .or(ViewDefinition::take(value).map(|view| view.0.name.clone()));
    named.map_or_else(|| expect(value, "the name of a view"), Ok)
}

/// The hints in a Lua table: for each entity number, a label or a table of probabilities.
fn hints(table: &Table) -> Result<Hints> {
    let mut hints = Hints::new();
    for pair in table.pairs::<Value, Value>() {
        let (key, value) = pair?;
        let wrong = || {
            Failure::wrong(
                format!("hints cannot have {} for {}", describe(&value), describe(&key)),
                "write { [412] = \"pocket\", [415] = { pocket = 0.8, step = 0.2 } }",
            )
        };
        let id =
            usize::take(&key).or_else(|| String::take(&key)?.parse().ok()).ok_or_else(wrong)?;
        let guesses: BTreeMap<String, f64> = match &value {
            Value::String(label) => [(label.to_string_lossy(), 1.0)].into(),
            Value::Table(table) => {
                table.pairs().collect::<mlua::Result<_>>().map_err(|_| wrong())?
            }
            _ => return Err(wrong()),
        };
        if guesses.values().any(|probability| !(0.0..=1.0).contains(probability)) {
            return Err(wrong());
        }
        hints.insert(id as u64, guesses);
    }
    Ok(hints)
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.value("version: string", "The version of moonmill.", env!("CARGO_PKG_VERSION"))?;
    api.function(
        "product(name?: string): Product",
        "A new, empty product.",
        |lua, (name,): (Option<String>,)| {
            ProductRef::new(lua, name.as_deref().unwrap_or("part"), State::default()).map(Held)
        },
    )?;
    api.record(
        "Bounds",
        "An axis-aligned box.",
        &[
            ("min: number[]", "Its lowest corner."),
            ("max: number[]", "Its highest corner."),
            ("size: number[]", "Its three sides."),
        ],
    );
    let product =
        api.object::<ProductRef>("One solid, and the views that are open on it.", Vec::new())?;
    product.property("name: string", "Its name.", |_, this| Ok(this.0.name.clone()));
    product.method(
        "open(view: string|ViewDefinition, options?: { hints?: table }): View",
        "Opens a view by recognising it from the geometry, or gives it if it is open. `hints` are for its strategy: by \
         each face's entity number, a label or a table of labels' probabilities.",
        |lua, this, (view, options): (Value, Option<Table>)| {
            let given = Settings::new(options, "options", &["hints"])?.get::<Table>("hints")?;
            let mut definition = ViewDefinition::take(&view).map(|view| view.0);
            if given.is_some() && definition.is_none() {
                definition = Some(registry::view(lua, &view_name(&view)?)?);
            }
            if let Some(definition) = definition {
                this.open_with(lua, definition, given.as_ref().map(hints).transpose()?.unwrap_or_default())?;
            }
            let opened = this.open(lua, &view_name(&view)?)?;
            let state = this.0.state();
            let view = state.view(&view_name(&view)?)?;
            if !view.consistent && view.model.is_empty() && view.spec.lacks_base() {
                // Nothing can be done about a closed standard error.
                _ = writeln!(std::io::stderr(), "warning: view {}: {NO_BASE}", view.spec.name);
            }
            Ok(Held(opened))
        },
    )?;
    product.method(
        "close(view: string|View)",
        "Closes a view. The product keeps its shape, and `undo` brings the view back.",
        |_, this, (view,): (Value,)| Ok(this.0.close(&view_name(&view)?)?),
    )?;
    product.method("views(): string[]", "The names of the open views.", |_, this, ()| {
        Ok(this.0.state().views.iter().map(|view| view.spec.name.clone()).collect::<Vec<_>>())
    })?;
    product.method(
        "volume(): number",
        "The volume of the exact solid, in mm³.",
        |_, this, ()| Ok(this.mass()?.volume),
    )?;
    product.method("area(): number", "Its surface area, in mm².", |_, this, ()| {
        Ok(this.mass()?.area)
    })?;
    product.method(
        "centroid(): number[]?",
        "Its centre of volume; nil if it is empty.",
        |_, this, ()| {
            Ok(Some(this.mass()?)
                .filter(|mass| mass.volume > 0.0)
                .map(|mass| vector(mass.centroid())))
        },
    )?;
    product.method(
        "bounds(): Bounds?",
        "The smallest axis-aligned box round it; nil if it is empty.",
        |lua, this, ()| bounds(lua, this.0.state().boundary()?.shell.bounds()),
    )?;
    product.method(
        "contains(point: number[]): boolean?",
        "Whether there is material at a point; nil if the point lies on a face of a feature.",
        |_, this, (point,)| Ok(this.0.state().material().contains(point)),
    )?;
    product.method(
        "variables(): table<string, number>",
        "A copy of its named variables.",
        |lua, this, ()| {
            Ok(lua.create_table_from(
                this.0.state().variables.iter().map(|(name, value)| (name.to_string(), *value)),
            )?)
        },
    )
}
