//! The patterns among a view's features.

use mlua::{Lua, Table};

use super::fields::from_json;
use super::references::{Home, ViewRef};
use crate::exchange::patterns;
use crate::product::View;
use crate::script::binding::arguments::expect;
use crate::script::binding::{Api, list, shown_as};
use crate::script::runtime::errors::Result;

const FIELDS: &[(&str, &str)] = &[
    ("kind: \"row\"|\"grid\"|\"circle\"|\"mirror\"", "How they are laid out."),
    ("class: string", "What the view calls their class."),
    ("count: integer", "How many there are."),
    ("features: Feature[]", "The features, along the row, row by row, or round the circle."),
    ("text: string", "The pattern as a drawing would give it."),
    ("spacing?: number", "The distance between neighbours in a row."),
    ("direction?: number[]", "The direction of a row, or of a grid's first row."),
    ("columns?: integer", "How many are in each row of a grid."),
    ("rows?: integer", "How many rows it has."),
    ("column_spacing?: number", "The distance between its columns."),
    ("row_spacing?: number", "The distance between its rows."),
    ("row_direction?: number[]", "The direction from one row to the next."),
    ("centre?: number[]", "The centre of a circle, which goes through the features' centroids."),
    ("axis?: number[]", "Its axis."),
    ("diameter?: number", "Its diameter."),
    ("angle?: number", "The angle between neighbours, anticlockwise about the axis."),
    ("point?: number[]", "A point of a mirror's plane."),
    ("normal?: number[]", "That plane's normal."),
];

/// The patterns as a list of tables, whose features are looked up in `home`.
pub fn pattern_list(lua: &Lua, view: &View, home: &Home) -> Result<Table> {
    let all = lua.create_table()?;
    let mut lines = Vec::new();
    for record in patterns::records(view) {
        let pattern: Table = expect(&from_json(lua, &record)?, "a pattern")?;
        let mut features = Vec::new();
        for name in pattern.get::<Vec<String>>("features")? {
            features.push(home.feature(&view.model, view.model.named(&name)?.id));
        }
        pattern.set("features", list(lua, features)?)?;
        let line =
            format!("{}: {}", pattern.get::<String>("class")?, pattern.get::<String>("text")?);
        all.push(shown_as(lua, pattern, line.clone())?)?;
        lines.push(line);
    }
    shown_as(lua, all, if lines.is_empty() { "(none)".into() } else { lines.join("\n") })
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.record("Pattern", "Equal features in a regular layout.", FIELDS);
    api.on::<ViewRef>()?.method(
        "patterns(): Pattern[]",
        "The rows, grids, circles and mirror pairs among its separate features. No feature is in two.",
        |lua, this, ()| pattern_list(lua, &this.get()?, &Home::Open(this.clone())),
    )
}
