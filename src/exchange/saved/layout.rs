//! Lays JSON out so that a small edit makes a small diff: whatever fits a line stays on one.

use serde_json::Value;

/// The longest line, in characters. Changing it would rewrap every file that is saved again.
const WIDTH: usize = 110;

/// The value on one line, if that takes no more than `room`.
fn line(value: &Value, room: usize) -> Option<String> {
    let mut text = String::new();
    let mut add = |separator: &str, key: Option<&String>, item: &Value| {
        text += separator;
        text.extend(key.map(|key| format!("{}: ", Value::from(&key[..]))));
        text += &line(item, room.checked_sub(text.len())?)?;
        Some(())
    };
    let close = match value {
        Value::Array(list) if !list.is_empty() => list
            .iter()
            .enumerate()
            .try_for_each(|(i, item)| add(if i == 0 { "[" } else { ", " }, None, item))
            .map(|()| "]"),
        Value::Object(map) if !map.is_empty() => map
            .iter()
            .enumerate()
            .try_for_each(|(i, (key, item))| add(if i == 0 { "{" } else { ", " }, Some(key), item))
            .map(|()| "}"),
        plain => return Some(plain.to_string()).filter(|text| text.len() <= room),
    };
    Some(text + close?)
}

fn write(value: &Value, depth: usize, text: &mut String) {
    let (entries, [open, close]): (Vec<_>, _) =
        match (line(value, WIDTH.saturating_sub(2 * depth)), value) {
            (None, Value::Array(list)) => {
                (list.iter().map(|item| (None, item)).collect(), ['[', ']'])
            }
            (None, Value::Object(map)) => {
                (map.iter().map(|(key, item)| (Some(key), item)).collect(), ['{', '}'])
            }
            (short, _) => return text.push_str(&short.unwrap_or_else(|| value.to_string())),
        };
    text.push(open);
    for (i, (key, item)) in entries.into_iter().enumerate() {
        *text += if i == 0 { "\n" } else { ",\n" };
        *text += &"  ".repeat(depth + 1);
        text.extend(key.map(|key| format!("{}: ", Value::from(&key[..]))));
        write(item, depth + 1, text);
    }
    *text += &format!("\n{}{close}", "  ".repeat(depth));
}

pub fn text(document: &Value) -> String {
    let mut text = String::new();
    write(document, 0, &mut text);
    text + "\n"
}
