//! The labels of a part's faces, by which recognition is scored.
//!
//! Our own format is `NAME.labels`: a tab-separated row for each face, with its entity number, its
//! class and, if that is known, its instance. `native` reads the formats of three data sets.

mod mftrcad;
mod native;
mod pickle;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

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

/// A line's cells, as a person or a spreadsheet writes them. What ends the first parts them all.
fn cells(line: &str) -> Vec<&str> {
    let first = line.chars().find(|&c| c.is_whitespace() || c == ',' || c == ';');
    let mut cells: Vec<_> = match if line.contains('\t') { Some('\t') } else { first } {
        Some(separator @ ('\t' | ',' | ';')) => line.split(separator).collect(),
        _ => line.split_whitespace().collect(),
    };
    for cell in &mut cells {
        *cell = cell.trim_matches(|c: char| c.is_whitespace() || c == '"');
    }
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    cells
}

/// The lines that are neither empty nor comments, with their numbers, split into columns.
fn rows(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    // `#12` is a face, and `#VALUE!` a spreadsheet's error, which must not pass in silence.
    let is_comment = |first: &str| {
        first.strip_prefix('#').is_some_and(|rest| {
            !rest.starts_with(|c: char| c.is_ascii_digit())
                && !["N/A", "VALUE!", "REF!", "NAME?", "DIV/0!", "NUM!"].contains(&rest)
        })
    };
    let lines = (1..).zip(text.lines().map(|line| cells(line.trim())));
    lines.filter(move |(_, cells)| cells.first().is_some_and(|first| !is_comment(first)))
}

fn parse(text: &str) -> Result<Labels> {
    let mut labels = Labels::new();
    let mut rows = rows(text).peekable();
    rows.next_if(|(_, header)| {
        header[0].starts_with(char::is_alphabetic)
            && header.get(1).is_some_and(|name| ["class", "label"].contains(&&*name.to_lowercase()))
    });
    for (line, columns) in rows {
        let (face, class, instance) = match columns[..] {
            [face, class] => (face, class, None),
            [face, class, instance] if !class.is_empty() => (face, class, Some(instance.into())),
            _ => return Err(format!("line {line}: give a face, a class and perhaps an instance")),
        };
        let face = (face.trim_start_matches('#').trim_end_matches(".0").parse())
            .map_err(|_| format!("line {line}: {face:?} is not the entity number of a face"))?;
        if labels.insert(face, Label { class: class.into(), instance }).is_some() {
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
    let [own, pickled, json] = ["labels", "face_truth", "json"].map(|ending| beside(part, ending));
    let apart = json.with_file_name("../labels").join(json.file_name().unwrap_or_default());
    if own.exists() {
        return parsed(&own, parse);
    }
    if pickled.exists() {
        let numbers =
            within(&pickled, pickle::list(&within(&pickled, text::read_bytes(&pickled))?))?;
        let names = within(part, step::face_names(part))?;
        let classes = classes(part, native::MFCAD)?;
        return within(&pickled, native::mfcad(&numbers, &names, &classes));
    }
    let classes = classes(part, native::MFCAD_PLUS)?;
    if let Some(json) = [json, apart].iter().find(|path| path.exists()) {
        let solids = within(part, step::read(part))?.solids;
        let faces: Vec<u64> = solids.into_iter().flat_map(|solid| solid.face_ids).collect();
        return parsed(json, |text| {
            mftrcad::read(text, &faces, &classes)
                .unwrap_or_else(|| native::mfinstseg(text, &faces, &classes))
        });
    }
    let names = within(part, step::face_names(part))?;
    let missing = || Err(format!("it has no labels: there is no {}", own.display()));
    within(part, native::mfcad_plus(&names, &classes).unwrap_or_else(missing))
}
