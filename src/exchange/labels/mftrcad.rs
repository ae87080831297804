//! The label format of MFTRCAD: JSON with each face's class number, and each instance's faces.

use serde_json::Value;

use super::native::Classes;
use super::{Label, Labels, Result};

/// The data set has a class for each kind of surface of its stock. They are all `stock` here, since
/// the kind of a surface needs no recognising.
const STOCK_SURFACES: [&str; 3] = ["plane", "cylinder", "cone"];

/// The first number after those of the features, which are as in MFCAD++.
const FIRST_STOCK_NUMBER: u64 = 24;

fn class_name(number: u64, classes: &Classes) -> Result<&str> {
    let is_stock_number =
        (FIRST_STOCK_NUMBER..).take(STOCK_SURFACES.len()).any(|own| own == number);
    match classes.get(&number) {
        Some(name) if !STOCK_SURFACES.contains(&&name[..]) => Ok(name),
        None if !is_stock_number => {
            Err(format!("class number {number} has no name; give it one in classes.txt"))
        }
        _ => Ok("stock"),
    }
}

/// `cls` has the class of each face, in shell order, and `seg` lists the faces of each instance.
/// Gives nothing for a file in another format.
pub fn read(text: &str, faces: &[u64], classes: &Classes) -> Option<Result<Labels>> {
    let document: Value = serde_json::from_str(text).ok()?;
    document.get("cls").map(|numbers| labels(numbers, &document["seg"], faces, classes))
}

fn labels(numbers: &Value, instances: &Value, faces: &[u64], classes: &Classes) -> Result<Labels> {
    let count = numbers.as_object().ok_or("`cls` is not a table of faces")?.len();
    if count != faces.len() {
        return Err(format!("it labels {count} faces, and the part has {}", faces.len()));
    }
    let mut instance_of = vec![None; count];
    for (instance, members) in instances.as_array().into_iter().flatten().enumerate() {
        for member in members.as_array().ok_or("`seg` is not a list of lists of faces")? {
            let slot =
                member.as_u64().and_then(|index| instance_of.get_mut(usize::try_from(index).ok()?));
            *slot
                .ok_or_else(|| format!("`seg` names face {member}, and the part has {count}"))? =
                Some(instance.to_string());
        }
    }
    let mut labels = Labels::new();
    for (index, (&face, instance)) in faces.iter().zip(instance_of).enumerate() {
        let number = numbers[index.to_string()].as_u64();
        let number = number.ok_or_else(|| format!("`cls` has no class number for face {index}"))?;
        labels.insert(face, Label { class: class_name(number, classes)?.into(), instance });
    }
    Ok(labels)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_three(text: &str) -> Option<Result<Labels>> {
        read(
            text,
            &[10, 20, 30],
            &Classes::from([(1, "through_hole".into()), (25, "cylinder".into())]),
        )
    }

    #[test]
    fn every_surface_of_the_stock_is_stock() {
        let labels = read_three(r#"{"cls": {"0": 25, "1": 1, "2": 26}, "seg": [[], [1]]}"#)
            .unwrap()
            .unwrap();
        let stock = Label { class: "stock".into(), instance: None };
        let hole = Label { class: "through_hole".into(), instance: Some("1".into()) };
        assert_eq!(labels, Labels::from([(10, stock.clone()), (20, hole), (30, stock)]));
    }

    #[test]
    fn a_file_that_does_not_suit_its_part_is_refused() {
        let fault = |text: &str| read_three(text).unwrap().unwrap_err();
        assert!(fault(r#"{"cls": {"0": 1}}"#).contains("labels 1 faces, and the part has 3"));
        assert!(
            fault(r#"{"cls": {"0": 1, "1": 1, "2": 1}, "seg": [[3]]}"#).contains("names face 3")
        );
        assert!(fault(r#"{"cls": {"0": 1, "1": 1, "2": 27}}"#).contains("27 has no name"));
        assert!(read_three(r#"{"seg": {"0": 1}}"#).is_none());
    }
}
