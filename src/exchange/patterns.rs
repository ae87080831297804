//! A pattern of equal features as JSON, and in words.

use std::f64::consts::TAU;

use serde_json::{Value, json};

use super::callout::callout;
use crate::feature::{number, tidy};
use crate::geometry::{Vec3, tolerance};
use crate::product::View;
use crate::recognition::{FeaturePattern, PatternLayout, find_patterns};

/// A size in words has four decimals, which is enough for a sixteenth of an inch.
fn short(value: f64) -> String {
    number((value * 1e4).round() / 1e4)
}

fn point(point: Vec3) -> Value {
    json!(point.to_array().map(tidy))
}

fn direction(vector: Vec3) -> Value {
    json!(vector.normalize().to_array().map(|part| part + 0.0))
}

/// The fields that depend on the kind of pattern, and the same in words.
fn layout(pattern: &FeaturePattern) -> (&'static str, Value, String) {
    let count = pattern.members.len();
    match pattern.layout {
        PatternLayout::Row { step } => (
            "row",
            json!({"spacing": tidy(step.length()), "direction": direction(step)}),
            format!("in a row, {} apart", short(step.length())),
        ),
        PatternLayout::Grid { columns, steps: [along, across] } => {
            let rows = count / columns;
            let fields = json!({
                "columns": columns, "rows": rows,
                "column_spacing": tidy(along.length()), "row_spacing": tidy(across.length()),
                "direction": direction(along), "row_direction": direction(across),
            });
            let [along, across] = [along, across].map(|step| short(step.length()));
            ("grid", fields, format!("in a {columns} × {rows} grid, {along} and {across} apart"))
        }
        PatternLayout::Circle { centre, axis, radius, step } => {
            let fields = json!({
                "centre": point(centre), "axis": direction(axis),
                "diameter": tidy(2.0 * radius), "angle": tidy(step.to_degrees()),
            });
            let mut words = format!("on a Ø{} circle", short(2.0 * radius));
            if (step * count as f64 - TAU).abs() > tolerance::ANGLE {
                words += &format!(", {}° apart", short(step.to_degrees()));
            }
            ("circle", fields, words)
        }
        PatternLayout::Mirror { point: on_plane, normal } => (
            "mirror",
            json!({"point": point(on_plane), "normal": direction(normal)}),
            "mirrored".into(),
        ),
    }
}

/// One record for each pattern among a view's features.
pub fn records(view: &View) -> Vec<Value> {
    let record = |pattern: FeaturePattern| {
        let first = view.model.get(pattern.members[0])?;
        let names = Vec::from_iter(pattern.members.iter().map(|&id| view.model.name_of(id)));
        let (kind, fields, words) = layout(&pattern);
        let mut record = json!({
            "kind": kind, "class": view.spec.label(&first.class.name), "count": names.len(),
            "features": names,
        });
        record.as_object_mut()?.extend(fields.as_object()?.clone());
        record["text"] = format!("{} × {}, {words}", names.len(), callout(first)).into();
        Some(record)
    };
    find_patterns(&view.model).into_iter().filter_map(record).collect()
}
