//! The product's own file: versioned JSON that people can read and diff.
//!
//! A file holds everything that its product needs, the traces of its classes included, so loading
//! runs no code from it and solves nothing: each feature is built where it was saved. The types in
//! `format` are the format; `docs/saved-format.md` describes it.

pub mod assembly;
mod format;
mod layout;
mod load;
mod save;

use std::path::Path;
use std::rc::Rc;

use serde_json::Value;

pub use load::from_json;
pub use save::{to_json, view_to_json};

use crate::feature::Class;
use crate::product::ViewSpec;

/// The latest version. Every earlier one is read, and a file is written in the earliest that can say
/// what it holds, so that older programs open all that they can understand.
pub const FORMAT: u64 = 2;

/// The classes and views that are defined where a product is loaded. One that matches what was
/// saved brings its code: rules, new traces, a strategy.
pub trait Definitions {
    fn class(&self, name: &str) -> Option<Rc<Class>>;
    fn view(&self, name: &str) -> Option<Rc<ViewSpec>>;
}

/// Writes a document whole, or leaves the old file as it was.
pub fn write(path: &Path, document: &Value) -> Result<(), String> {
    super::write_atomically(path, layout::text(document).as_bytes())
        .map_err(|error| format!("cannot write {}: {error}", path.display()))
}

/// Reads a document, and checks that it is one of ours in a format that this version knows.
pub fn read(path: &Path) -> Result<Value, String> {
    let text = super::text::read(path)
        .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    parse(&text).map_err(|cause| format!("cannot load {}: {cause}", path.display()))
}

fn parse(text: &str) -> Result<Value, String> {
    let document: Value = serde_json::from_str(text).map_err(|error| match text.trim_start() {
        "" => "the file is empty".into(),
        start if start.starts_with("ISO-10303") => {
            "it is a STEP file; read it with mm.import".into()
        }
        start if !start.starts_with('{') => "it is not a saved product".into(),
        _ if error.is_eof() => format!("the file is truncated: it ends at line {}", error.line()),
        _ => format!("the file is damaged: {error}"),
    })?;
    match document.get("format").and_then(Value::as_u64).filter(|_| document.get("kind").is_some())
    {
        Some(1..=FORMAT) => Ok(document),
        Some(newer) if newer > FORMAT => Err(format!(
            "it has format {newer}, from a newer moonmill; this one reads up to format {FORMAT}"
        )),
        _ => Err("it is not a saved product".into()),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    struct Nothing;

    impl Definitions for Nothing {
        fn class(&self, _: &str) -> Option<Rc<Class>> {
            None
        }
        fn view(&self, _: &str) -> Option<Rc<ViewSpec>> {
            None
        }
    }

    fn places(value: &Value, here: String, all: &mut Vec<String>) {
        match value {
            Value::Array(list) => {
                list.iter().enumerate().for_each(|(i, v)| places(v, format!("{here}/{i}"), all))
            }
            Value::Object(map) => {
                map.iter().for_each(|(k, v)| places(v, format!("{here}/{k}"), all))
            }
            _ => {}
        }
        all.push(here);
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 600, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn a_damaged_file_is_refused_or_gives_a_product_that_saves(place: prop::sample::Index, damage in 0..8usize) {
            let mut document = parse(include_str!("../../../tests/samples/format-1.json")).unwrap();
            let mut all = Vec::new();
            places(&document, String::new(), &mut all);
            let damages = serde_json::json!([null, [], {}, -1, 0, 7777, "base", "x +"]);
            *document.pointer_mut(place.get::<String>(&all)).unwrap() = damages[damage].clone();
            match from_json(&document, &Nothing) {
                Ok((name, state)) => prop_assert!(to_json(&name, &state).is_ok()),
                Err(cause) => prop_assert!(!cause.is_empty()),
            }
        }
    }
}
