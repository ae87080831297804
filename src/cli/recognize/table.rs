//! A solid's line of JSON as a table for people.

use std::collections::HashSet;

use serde_json::Value;

use crate::feature::number;
use crate::script::table::{columns, counted, indented};

/// A table lists no more faces or regions than this in one place.
const LISTED: usize = 8;

pub fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

pub fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(loops) => {
            counted(loops.iter().map(|corners| items(corners).len()).sum(), "side")
        }
        other => number((other.as_f64().unwrap_or_default() * 1e4).round() / 1e4),
    }
}

fn faces(list: &Value) -> String {
    let mut words: Vec<_> = items(list).iter().take(LISTED).map(|id| format!("#{id}")).collect();
    words.extend(items(list).len().checked_sub(LISTED + 1).map(|n| format!("and {} more", n + 1)));
    words.join(" ")
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

/// One row for all the features of a pattern, under the name of the earliest.
fn pattern_row(pattern: &Value, features: &[Value]) -> Vec<String> {
    let names = items(&pattern["features"]);
    let members = Vec::from_iter(features.iter().filter(|own| names.contains(&own["name"])));
    let all_faces = members.iter().flat_map(|member| items(&member["faces"])).cloned().collect();
    let first = members.first().map(|first| text(&first["name"])).unwrap_or_default();
    let name = format!("{first} and {} more", names.len() - 1);
    vec![name, text(&pattern["class"]), text(&pattern["text"]), faces(&all_faces)]
}

/// Where the largest unexplained regions are.
fn places(regions: &[Value]) -> Vec<String> {
    let place = |region: &Value| {
        let [min, max] =
            ["min", "max"].map(|key| Vec::from_iter(items(&region[key]).iter().map(text)));
        let volume = text(&region["volume"]);
        let size = if volume == "0" { "a sliver".into() } else { format!("{volume} mm³") };
        format!("  {size} between ({}) and ({})", min.join(", "), max.join(", "))
    };
    let mut lines = Vec::from_iter(regions.iter().take(LISTED).map(place));
    lines.extend(regions.len().checked_sub(LISTED + 1).map(|n| format!("  and {} more", n + 1)));
    lines
}

/// A solid's line for people.
pub fn table(line: &Value, title: &str) -> String {
    let feature = |feature: &Value| {
        let params = entries(&feature["params"]).filter(|(_, value)| value.as_f64() != Some(0.0));
        let params: Vec<_> = params.map(|(name, v)| format!("{name} = {}", text(v))).collect();
        let [name, class] = ["name", "class"].map(|key| text(&feature[key]));
        vec![name, class, params.join(", "), faces(&feature["faces"])]
    };
    let trial = |trial: &Value| {
        let faces: Vec<_> =
            entries(&trial["faces"]).map(|(own, id)| format!("{own} #{id}")).collect();
        let [class, verdict, reason] = ["class", "verdict", "reason"].map(|key| text(&trial[key]));
        vec![class, verdict, faces.join(", "), reason]
    };
    let features = items(&line["features"]);
    let mut rows = Vec::new();
    let mut listed = HashSet::new();
    for own in features {
        let mut patterns = items(&line["patterns"]).iter().enumerate();
        match patterns.find(|(_, pattern)| items(&pattern["features"]).contains(&own["name"])) {
            Some((index, pattern)) if listed.insert(index) => {
                rows.push(pattern_row(pattern, features))
            }
            Some(_) => {}
            None => rows.push(feature(own)),
        }
    }
    let consistent = line["consistent"] == true;
    let mut lines = vec![columns(&["name", "class", "parameters", "faces"], &rows)];
    if !consistent {
        let volume = text(&line["unexplained_volume"]);
        let left = &line["unexplained_faces"];
        let count = counted(items(left).len(), "face");
        let about = if line["unexplained_estimated"] == true { "about " } else { "" };
        lines.push(format!("unexplained: {about}{volume} mm³ and {count} {}", faces(left)));
        lines.extend(places(items(&line["unexplained_regions"])));
    }
    if let Some(trials) = line.get("trace") {
        let rows: Vec<_> = items(trials).iter().map(trial).collect();
        lines.push(format!("\n{}", columns(&["tried", "verdict", "on faces", "why"], &rows)));
    }
    format!(
        "{title}: {} in view {}, {} mm³, {}\n{}",
        counted(features.len(), "feature"),
        text(&line["view"]),
        text(&line["volume"]),
        if consistent { "consistent" } else { "not consistent" },
        indented(&lines.join("\n"))
    )
}
