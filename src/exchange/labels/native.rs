//! The label formats of MFCAD, MFCAD++ and MFInstSeg, which give classes by number.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::rows::{TextRow, rows};
use super::{Label, Labels, Result};

/// What MFCAD's numbers mean, from 0. The list of names in its repository has another order.
pub const MFCAD: &str = "chamfer triangular_passage rectangular_passage 6sides_passage
    triangular_through_slot rectangular_through_slot rectangular_through_step 2sides_through_step
    slanted_through_step triangular_pocket rectangular_pocket 6sides_pocket rectangular_blind_slot
    triangular_blind_step rectangular_blind_step stock";

/// The same for MFCAD++ and MFInstSeg.
pub const MFCAD_PLUS: &str = "chamfer through_hole triangular_passage rectangular_passage
    6sides_passage triangular_through_slot rectangular_through_slot circular_through_slot
    rectangular_through_step 2sides_through_step slanted_through_step Oring blind_hole
    triangular_pocket rectangular_pocket 6sides_pocket circular_end_pocket rectangular_blind_slot
    v_circular_end_blind_slot h_circular_end_blind_slot triangular_blind_step circular_blind_step
    rectangular_blind_step round stock";

pub type Classes = BTreeMap<u64, String>;
type Names = BTreeMap<u64, String>;

/// Reads a `classes.txt`: a number and a name on each line.
pub fn classes(text: &str) -> Result<Classes> {
    let class = |TextRow { line, cells, .. }| match (cells[0].parse(), &cells[1..]) {
        (Ok(number), [name]) => Ok((number, name.to_string())),
        _ => Err(format!("line {line}: give a class's number and its name")),
    };
    rows(text).map(TextRow::unindented).map(class).collect()
}

fn label(number: u64, classes: &Classes) -> Result<Label> {
    let unknown = || format!("class number {number} has no name; give it one in classes.txt");
    Ok(Label { class: classes.get(&number).ok_or_else(unknown)?.clone(), instance: None })
}

/// A face's name is its place in the list of class numbers.
pub fn mfcad(numbers: &[u64], names: &Names, classes: &Classes) -> Result<Labels> {
    let face = |(&face, name): (&u64, &String)| {
        let number = name.parse().ok().and_then(|index: usize| numbers.get(index));
        let unlisted = || format!("face #{face} is named {name:?}, which is no place in the list");
        Ok((face, label(*number.ok_or_else(unlisted)?, classes)?))
    };
    names.iter().map(face).collect()
}

/// A face's name is its class number. Gives nothing if the names are something else.
pub fn mfcad_plus(names: &Names, classes: &Classes) -> Option<Result<Labels>> {
    let numbers: Vec<u64> = names.values().map(|name| name.parse().ok()).collect::<Option<_>>()?;
    // Names that all differ count the faces, as those of MFCAD do.
    let repeats = BTreeSet::from_iter(&numbers).len() < numbers.len();
    let face = |(&face, number)| Ok((face, label(number, classes)?));
    repeats.then(|| names.keys().zip(numbers).map(face).collect())
}

/// `seg` has the class of each face, in shell order; `inst` says which share an instance.
pub fn mfinstseg(text: &str, faces: &[u64], classes: &Classes) -> Result<Labels> {
    let document: Value = serde_json::from_str(text).map_err(|error| error.to_string())?;
    let part = if document.is_object() { &document } else { &document[0][1] };
    let count = part["seg"].as_object().ok_or("it has no table `seg`")?.len();
    if count != faces.len() {
        return Err(format!("it labels {count} faces, and the part has {}", faces.len()));
    }
    let face = |(index, &face): (usize, &u64)| {
        let number = part["seg"][index.to_string()].as_u64();
        let number = number.ok_or_else(|| format!("`seg` has no class number for face {index}"))?;
        let mut row = part["inst"][index].as_array().into_iter().flatten();
        let first = row.position(|same| same.as_f64() == Some(1.0));
        Ok((
            face,
            Label { instance: first.map(|first| first.to_string()), ..label(number, classes)? },
        ))
    };
    faces.iter().enumerate().map(face).collect()
}
