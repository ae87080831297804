//! The labels of a part's faces, by which recognition is scored.
//!
//! Our own format is `NAME.labels`: a tab-separated row for each face, with its entity number, its
//! class and, if that is known, its instance. `native` reads the formats of three data sets.

mod hints;
mod mftrcad;
mod native;
mod pickle;
mod rows;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub use hints::Hints;
use rows::{LabelColumns, rows};

use super::{step, text};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub class: String,
    /// The same for the faces of one feature; absent where it is unknown, and for the stock.
    pub instance: Option<String>,
}

/// By the entity numbers of the faces.
pub type Labels = BTreeMap<u64, Label>;

/// What is wrong with a file's contents; the caller adds its name.
type Result<T> = std::result::Result<T, String>;

fn parse(text: &str) -> Result<Labels> {
    let mut rows = rows(text).peekable();
    let named = rows.peek().and_then(LabelColumns::named_by).filter(|named| named.class.is_some());
    let has_header = rows.next_if(|_| named.is_some()).is_some();
    let columns = named.unwrap_or(LabelColumns {
        face: 0,
        class: Some(1),
        instance: Some(2),
        probability: None,
    });
    let mut labels = Labels::new();
    for row in rows {
        let row = if has_header { row } else { row.unindented() };
        let line = row.line;
        // Between spaces, a fourth cell is more likely the second word of a class.
        let is_unclear = row.is_spaced && !has_header && row.cells.len() > 3;
        let Some(class) = row.cell(columns.class).filter(|_| !is_unclear) else {
            return Err(format!("line {line}: give a face, a class and perhaps an instance"));
        };
        let face = row.face(columns.face)?;
        let label =
            Label { class: class.into(), instance: row.cell(columns.instance).map(String::from) };
        if labels.insert(face, label).is_some() {
            return Err(format!("line {line}: face {face} has a label already"));
        }
    }
    if labels.is_empty() { Err("it holds no label".into()) } else { Ok(labels) }
}

/// The text of a `.labels` file.
pub fn write(labels: &Labels) -> String {
    let row = |(face, Label { class, instance }): (&u64, &Label)| {
        format!("{face}\t{class}\t{}\n", instance.as_deref().unwrap_or_default())
    };
    labels.iter().map(row).collect()
}

/// The file with a part's name and another extension.
fn beside(part: &Path, extension: &str) -> PathBuf {
    let gzipped = part.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz"));
    if gzipped { part.with_extension("") } else { part.into() }.with_extension(extension)
}

fn within<T>(path: &Path, result: std::result::Result<T, impl std::fmt::Display>) -> Result<T> {
    result.map_err(|error| format!("{}: {error}", path.display()))
}

fn parsed<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    within(path, parse(&within(path, text::read(path))?))
}

/// The names of class numbers: those of a `classes.txt` beside the part or above it, or `usual`.
fn classes(part: &Path, usual: &str) -> Result<native::Classes> {
    let folder = part.parent().unwrap_or(part);
    match ["classes.txt", "../classes.txt"]
        .iter()
        .map(|name| folder.join(name))
        .find(|p| p.is_file())
    {
        Some(path) => parsed(&path, native::classes),
        None => Ok((0..).zip(usual.split_whitespace().map(String::from)).collect()),
    }
}

/// Finds and reads the labels of a STEP file. An error names the file that is at fault.
pub fn read(part: &Path) -> Result<Labels> {
    let own = beside(part, "labels");
    read_if_any(part)?.ok_or_else(|| {
        format!("{}: it has no labels: there is no {}", part.display(), own.display())
    })
}

/// The same for a part that need have none.
pub fn read_if_any(part: &Path) -> Result<Option<Labels>> {
    let [own, pickled, json] = ["labels", "face_truth", "json"].map(|ending| beside(part, ending));
    let apart = json.with_file_name("../labels").join(json.file_name().unwrap_or_default());
    if own.exists() {
        return parsed(&own, parse).map(Some);
    }
    if pickled.exists() {
        let numbers =
            within(&pickled, pickle::list(&within(&pickled, text::read_bytes(&pickled))?))?;
        let names = within(part, step::face_names(part))?;
        let classes = classes(part, native::MFCAD)?;
        return within(&pickled, native::mfcad(&numbers, &names, &classes)).map(Some);
    }
    let classes = classes(part, native::MFCAD_PLUS)?;
    if let Some(json) = [json, apart].iter().find(|path| path.exists()) {
        let solids = within(part, step::read(part))?.solids;
        let faces: Vec<u64> = solids.into_iter().flat_map(|solid| solid.face_ids).collect();
        return parsed(json, |text| {
            mftrcad::read(text, &faces, &classes)
                .unwrap_or_else(|| native::mfinstseg(text, &faces, &classes))
        })
        .map(Some);
    }
    let names = within(part, step::face_names(part))?;
    within(part, native::mfcad_plus(&names, &classes).transpose())
}

/// A number for each of some classes, with the data set's other classes. They are the numbers of a
/// `classes.txt` beside `part`, or else of MFCAD++, if that has all the classes; and otherwise go by name.
pub fn numbering(part: &Path, names: &BTreeSet<&str>) -> Result<native::Classes> {
    let known = classes(part, native::MFCAD_PLUS)?;
    if names.iter().all(|name| known.values().any(|own| own == name)) {
        return Ok(known);
    }
    Ok((0..).zip(names.iter().map(|name| name.to_string())).collect())
}

/// Reads the hints for the part called `name`, whose faces are `faces`; `None` if the folder has none.
pub fn read_hints(folder: &Path, name: &str, faces: &[u64]) -> Result<Option<Hints>> {
    let endings = ["labels", "csv", "json", "LABELS", "CSV", "JSON"];
    let paths =
        endings.map(|ending| (folder.join(format!("{name}.{ending}")), ending.to_lowercase()));
    let Some((path, ending)) = paths.into_iter().find(|own| own.0.exists()) else {
        return Ok(None);
    };
    let classes = classes(&path, native::MFCAD_PLUS)?;
    parsed(&path, |text| {
        let hints = match &ending[..] {
            "json" => hints::from_json(text, faces, &classes)?,
            _ => hints::from_table(text, ending == "csv", &classes)?,
        };
        let known = BTreeSet::from_iter(faces);
        match hints.keys().find(|face| !known.contains(face)) {
            Some(stray) => Err(format!("#{stray} has a hint, but is none of the part's faces")),
            None if hints.is_empty() => Err("it holds no hint".into()),
            None => Ok(Some(hints)),
        }
    })
}
