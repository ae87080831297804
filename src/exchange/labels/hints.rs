//! Another program's guesses at the class of each face.

use std::collections::BTreeMap;

use serde_json::Value;

use super::native::Classes;
use super::rows::{LabelColumns, rows, whole_number};

/// For each face, by its entity number, the probability of each label.
pub type Hints = BTreeMap<u64, BTreeMap<String, f64>>;

type Result<T> = std::result::Result<T, String>;

/// What a sum of probabilities may exceed 1 by, when each is written with three decimals.
const ROUNDED_SUM: f64 = 0.02;

/// A label, which a network gives as a class number.
fn label(text: &str, classes: &Classes) -> Result<String> {
    let Some(number) = whole_number(text) else { return Ok(text.into()) };
    let unknown = || format!("class number {number} has no name; give it one in classes.txt");
    classes.get(&number).cloned().ok_or_else(unknown)
}

fn add(hints: &mut Hints, face: u64, label: String, probability: Option<f64>) -> Result<()> {
    let subject = || format!("the probability of {label} for face #{face}");
    let probability = probability.filter(|own| own.is_finite());
    let probability = probability.ok_or_else(|| format!("{} is not a number", subject()))?;
    if !(0.0..=1.0 + ROUNDED_SUM).contains(&probability) {
        return Err(format!("{} is not from 0 to 1; apply a softmax to raw scores", subject()));
    }
    let own = hints.entry(face).or_default();
    if own.insert(label.clone(), probability).is_some() {
        return Err(format!("face #{face} has {label} twice"));
    }
    Ok(())
}

/// Rows of a face, a class and perhaps a probability; or, under a header that has no column for the
/// class, of a face and the probability of each class that the header names. Without a header, a
/// third column `is_probability` or else an instance, which is no hint.
pub fn from_table(text: &str, is_probability: bool, classes: &Classes) -> Result<Hints> {
    let mut rows = rows(text).peekable();
    let named = rows.peek().and_then(LabelColumns::named_by);
    let header = rows.next_if(|_| named.is_some());
    let usual = LabelColumns {
        face: 0,
        class: Some(1),
        instance: None,
        probability: is_probability.then_some(2),
    };
    let columns = named.unwrap_or(usual);
    let is_promised = header.is_some() && columns.probability.is_some();
    let mut hints = Hints::new();
    for row in rows {
        let row = if header.is_some() { row } else { row.unindented() };
        let face = row.face(columns.face)?;
        let mut guesses = Vec::new();
        match (columns.class, &header) {
            (None, Some(header)) => {
                let of_classes = header.cells.iter().enumerate();
                for (column, name) in
                    of_classes.filter(|own| own.0 != columns.face && !own.1.is_empty())
                {
                    guesses.push((*name, row.cell(Some(column)).unwrap_or("0")));
                }
            }
            (class, _) => {
                let missing = || format!("line {}: face #{face} has no class", row.line);
                guesses.push((
                    row.cell(class).ok_or_else(missing)?,
                    row.cell(columns.probability).unwrap_or(if is_promised { "" } else { "1" }),
                ));
            }
        }
        for (name, probability) in guesses {
            // A spreadsheet that parts its cells by semicolons writes a decimal comma.
            let probability = probability.replace(',', ".").parse().ok();
            let added =
                label(name, classes).and_then(|label| add(&mut hints, face, label, probability));
            added.map_err(|cause| format!("line {}: {cause}", row.line))?;
        }
    }
    Ok(hints)
}

fn add_json(hints: &mut Hints, face: u64, guess: &Value, classes: &Classes) -> Result<()> {
    let mut add_one =
        |name: &str, probability| add(hints, face, label(name, classes)?, probability);
    match guess {
        Value::Null => Ok(()),
        Value::String(name) => add_one(name, Some(1.0)),
        Value::Number(number)
            if number.as_f64().is_some_and(|own| own >= 0.0 && own.fract() == 0.0) =>
        {
            add_one(&number.to_string(), Some(1.0))
        }
        Value::Object(by_name) => {
            by_name.iter().try_for_each(|(name, own)| add_one(name, own.as_f64()))
        }
        Value::Array(by_number) => by_number
            .iter()
            .zip(0..)
            .try_for_each(|(own, number): (_, u64)| add_one(&number.to_string(), own.as_f64())),
        other => {
            Err(format!("face #{face} has {other}, which is neither a class nor probabilities"))
        }
    }
}

/// An object by entity number, a list in the order of `faces`, or MFInstSeg's table `seg`.
pub fn from_json(text: &str, faces: &[u64], classes: &Classes) -> Result<Hints> {
    let document: Value = serde_json::from_str(text).map_err(|error| error.to_string())?;
    let by_index =
        [&document["seg"], &document[0][1]["seg"]].into_iter().find(|seg| seg.is_object());
    let mut guesses = Vec::new();
    match (by_index, &document) {
        (Some(seg), _) => {
            let count = seg.as_object().map_or(0, |seg| seg.len());
            guesses.extend(
                (0..count).map(|index| (faces.get(index).copied(), &seg[index.to_string()])),
            );
        }
        (None, Value::Array(list)) => {
            guesses.extend(
                list.iter().enumerate().map(|(index, guess)| (faces.get(index).copied(), guess)),
            );
        }
        (None, Value::Object(by_id)) => {
            for (key, guess) in by_id {
                let id = key.trim_start_matches('#').parse();
                guesses.push((
                    Some(id.map_err(|_| format!("{key:?} is not the entity number of a face"))?),
                    guess,
                ));
            }
        }
        _ => return Err("it is neither a list nor an object".into()),
    }
    if (by_index.is_some() || document.is_array()) && guesses.len() != faces.len() {
        return Err(format!("it lists {} faces, and the part has {}", guesses.len(), faces.len()));
    }
    let mut hints = Hints::new();
    for (face, guess) in guesses {
        add_json(&mut hints, face.unwrap_or_default(), guess, classes)?;
    }
    Ok(hints)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn classes() -> Classes {
        [(0, "stock".into()), (1, "slot".into())].into()
    }

    fn expected(rows: &[(u64, &str, f64)]) -> Hints {
        let mut hints = Hints::new();
        for &(face, label, probability) in rows {
            hints.entry(face).or_default().insert(label.into(), probability);
        }
        hints
    }

    #[test]
    fn a_class_for_each_face_may_come_in_any_form() {
        let expected = Ok(expected(&[(17, "stock", 1.0), (20, "slot", 1.0)]));
        for text in [
            "17\tstock\t\n20\tslot\t3\n",
            "label,face\n0,#17\n1,20\n",
            "1.7e+01 0.0e+00\n2.0e+01 1.0e+00",
        ] {
            assert_eq!(from_table(text, false, &classes()), expected, "{text}");
        }
        for text in [
            r##"{"17": "stock", "#20": 1}"##,
            r#"[0, "slot"]"#,
            r#"[["a", {"seg": {"1": 1, "0": 0}}]]"#,
        ] {
            assert_eq!(from_json(text, &[17, 20], &classes()), expected, "{text}");
        }
    }

    #[test]
    fn so_may_probabilities() {
        let expected = Ok(expected(&[(17, "stock", 0.75), (17, "slot", 0.25)]));
        for text in [
            "17,stock,0.75\n17,slot,0.25",
            ",face,slot,stock\n0,17,0.25,0.75",
            "face;0;1\n17;0,75;0,25",
        ] {
            assert_eq!(from_table(text, true, &classes()), expected, "{text}");
        }
        for text in [r#"{"17": {"stock": 0.75, "slot": 0.25}}"#, "[[0.75, 0.25]]"] {
            assert_eq!(from_json(text, &[17], &classes()), expected, "{text}");
        }
    }

    #[test]
    fn what_cannot_be_meant_is_refused() {
        let fault = |text: &str| from_json(text, &[17], &classes()).unwrap_err();
        assert!(fault("[[3.2, -1.5]]").contains("softmax"));
        assert!(fault("[0, 0]").contains("lists 2 faces, and the part has 1"));
        assert!(fault("[7]").contains("class number 7 has no name"));
        assert!(fault("[-1]").contains("neither a class nor probabilities"));
        assert!(
            from_table("17,stock\n18,slot,high", true, &classes())
                .unwrap_err()
                .starts_with("line 2")
        );
    }
}
