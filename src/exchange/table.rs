//! A view's features as JSON and as CSV.

use serde_json::{Map, Value, json};

use super::escape;
use crate::feature::{Data, Feature, ParamKind, tidy};
use crate::geometry::{Frame, Profile, Vec3};
use crate::product::View;

/// The view and its features in order, as one JSON object.
pub fn json(product: &str, view: &View) -> String {
    let features: Vec<Value> = view.model.features().map(|feature| record(view, feature)).collect();
    let document = json!({
        "format": 1, "product": product, "view": view.spec.name,
        "consistent": view.consistent, "features": features,
        "patterns": super::patterns::records(view),
    });
    format!("{document:#}\n")
}

/// A feature's name, class, parameters and frame.
pub fn record(view: &View, feature: &Feature) -> Value {
    let Frame { origin, x, y, z } = feature.pose.frame;
    json!({
        "name": &*feature.name,
        "class": view.spec.label(&feature.class.name),
        "params": params(view, feature),
        "frame": {"origin": triple(origin), "x": triple(x), "y": triple(y), "z": triple(z)},
    })
}

/// One row for each feature, and one column for each parameter that any of them has.
pub fn csv(view: &View) -> String {
    let features: Vec<_> =
        view.model.features().map(|feature| (feature, params(view, feature))).collect();
    let mut names: Vec<&String> = Vec::new();
    for name in features.iter().flat_map(|(_, params)| params.keys()) {
        names.extend((!names.contains(&name)).then_some(name));
    }
    // Parameters are identifiers, so a heading with a point in it cannot be one of theirs.
    let frame =
        ["origin", "x", "y", "z"].map(|part| ["x", "y", "z"].map(|axis| format!("{part}.{axis}")));
    let headings = ["name", "class"].map(String::from).into_iter();
    let headings = headings.chain(names.iter().map(|name| escape::csv(name))).chain(frame.concat());
    let mut rows: Vec<Vec<String>> = vec![headings.collect()];
    for (feature, params) in &features {
        let Frame { origin, x, y, z } = feature.pose.frame;
        let mut row =
            vec![escape::csv(&feature.name), escape::csv(view.spec.label(&feature.class.name))];
        row.extend(names.iter().map(|&name| match params.get(name) {
            None => String::new(),
            Some(Value::Number(number)) => number.to_string(),
            Some(Value::String(text)) => escape::csv(text),
            Some(other) => escape::csv(&other.to_string()),
        }));
        row.extend([origin, x, y, z].map(triple).concat().iter().map(Value::to_string));
        rows.push(row);
    }
    rows.iter().map(|row| row.join(",") + "\r\n").collect()
}

fn params(view: &View, feature: &Feature) -> Map<String, Value> {
    let value = |index: usize, kind: &ParamKind| {
        let value = feature.pose.values[index];
        match (kind, feature.data_of(index)) {
            (_, Some(Data::Profile(profile))) => Some(loops(profile)),
            (_, Some(Data::Feature(id))) => Some(view.model.name_of(*id).into()),
            (ParamKind::Solid | ParamKind::Profile | ParamKind::Feature, _) => None,
            (ParamKind::Choice(words), _) => words.get(value as usize).map(|word| word[..].into()),
            (ParamKind::Boolean, _) => Some((value != 0.0).into()),
            (ParamKind::Count, _) => Some((value as i64).into()),
            _ => feature.has_value(index).then(|| number(value)),
        }
    };
    let params = feature.class.params.iter().enumerate();
    params
        .filter_map(|(index, param)| Some((param.name.clone(), value(index, &param.kind)?)))
        .collect()
}

/// Each loop as a list of corners `[x, y, bulge]`.
fn loops(profile: &Profile) -> Value {
    let corners = profile.loops.iter().map(|corners| {
        corners.iter().map(|c| Value::from(triple(c.point.extend(c.bulge)).to_vec()))
    });
    corners.map(Value::from_iter).collect()
}

fn triple(vector: Vec3) -> [Value; 3] {
    vector.to_array().map(number)
}

fn number(value: f64) -> Value {
    tidy(value).into()
}
