//! The library of examples: teaching, searching, saving and loading.

use serde::{Deserialize, Serialize};

use super::dimensions::{Dimension, NamedDimension, measure, numbered};
use super::error::{FORMAT, TeachingError};
use super::pairing::{Pairing, best_pairing};
use super::similarity::similarity;
use crate::analysis::analysed_solid::Analysis;
use crate::analysis::description::Description;
use crate::analysis::limits::{MAX_EXAMPLE_FACES, PARAMETER_BONUS};
use crate::analysis::shape_feature::{ShapeId, ShapeKind};
use crate::geometry::{FaceId, Vec3};
use crate::ordering::Orderable;

/// A shape that is like an example.
#[derive(Clone, Debug, PartialEq)]
pub struct ExampleMatch {
    pub name: String,
    /// In percent.
    pub similarity: f64,
    pub faces: Vec<FaceId>,
    /// Those of the example's parameters that the shape has too.
    pub params: Vec<(String, f64)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Example {
    name: String,
    params: Vec<NamedDimension>,
    shape: Description,
}

impl Example {
    /// The parameters that a pairing can measure, each with its value here and in the shape.
    fn values<'a>(
        &'a self,
        shape: &'a Description,
        pairing: &'a Pairing,
    ) -> impl Iterator<Item = (&'a str, [f64; 2])> {
        self.params.iter().filter_map(|param| {
            let counterparts: Vec<usize> =
                param.faces.iter().map(|&face| pairing[face]).collect::<Option<_>>()?;
            let (our_word, ours) = measure(&self.shape, &param.faces)?;
            let (their_word, theirs) = measure(shape, &counterparts)?;
            (our_word == their_word).then_some((param.name.as_str(), [ours, theirs]))
        })
    }

    /// Reads the example's parameters off a shape.
    fn match_with(&self, shape: &Description, similarity: f64) -> ExampleMatch {
        // Of two symmetric pairings, this prefers the one that keeps the longer side the longer.
        let misfit = |pairing: &Pairing| {
            let mut sum = 0.0;
            for (_, [ours, theirs]) in self.values(shape, pairing) {
                sum += (ours.ln_1p() - theirs.ln_1p()).powi(2) - PARAMETER_BONUS;
            }
            sum
        };
        let pairing = best_pairing(&self.shape, shape, &misfit);
        let values = self.values(shape, &pairing);
        let params = values.map(|(name, [_, theirs])| (name.into(), theirs)).collect();
        ExampleMatch { name: self.name.clone(), similarity, faces: shape.own_faces(), params }
    }

    /// Whether an example from a file is safe to use.
    fn is_valid(&self) -> bool {
        let count = self.shape.faces.len();
        let is_direction = |vector: Vec3| vector.is_normalized() || vector.length() == 0.0;
        (1..=MAX_EXAMPLE_FACES).contains(&count)
            && self.params.iter().flat_map(|param| &param.faces).all(|&face| face < count)
            && self.shape.joints.is_sorted()
            && self.shape.faces.iter().all(|face| is_direction(face.direction))
    }
}

/// Named examples. Several may share a name, as variants of one feature.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ExampleLibrary {
    examples: Vec<Example>,
}

impl ExampleLibrary {
    /// The examples' names, in the order of teaching.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.examples.iter().map(|example| example.name.as_str())
    }

    /// Adds an example. If no dimensions are named, all are, by number.
    pub fn teach(
        &mut self,
        name: &str,
        shape: Description,
        named: &[(String, Dimension)],
    ) -> Result<(), TeachingError> {
        if !(1..=MAX_EXAMPLE_FACES).contains(&shape.faces.len()) {
            return Err(TeachingError::Size(shape.faces.len()));
        }
        let mut params = if named.is_empty() { numbered(&shape) } else { Vec::new() };
        for (name, dimension) in named {
            params.push(dimension.resolve(name, &shape, &params)?);
        }
        let shape = Description { sources: Vec::new(), ..shape };
        self.examples.push(Example { name: name.into(), params, shape });
        Ok(())
    }

    /// The examples that are at least `acceptance` percent like a shape, the most alike first.
    pub fn compare(&self, shape: &Description, acceptance: f64) -> Vec<ExampleMatch> {
        let ranked = self.ranked(shape, acceptance).into_iter();
        ranked.map(|(example, percent)| example.match_with(shape, percent)).collect()
    }

    fn ranked(&self, shape: &Description, acceptance: f64) -> Vec<(&Example, f64)> {
        let mut ranked = Vec::new();
        for example in &self.examples {
            if let Some(percent) = similarity(&example.shape, shape, acceptance) {
                ranked.push((example, percent));
            }
        }
        ranked.order_by(|(_, a), (_, b)| b.total_cmp(a));
        ranked
    }

    /// The shapes of a solid that are like an example, the most alike first.
    pub fn find_in(&self, analysis: &Analysis, acceptance: f64) -> Vec<(ShapeId, ExampleMatch)> {
        // Each shape is tried alone, and with all that stands on it.
        let mut found = Vec::new();
        for id in analysis.shapes() {
            let shape = analysis.shape(id);
            if !self.examples.iter().any(|example| example.shape.equivalence.kind == shape.kind) {
                continue;
            }
            let carries_others = shape.kind != ShapeKind::Main
                && analysis.compound_faces(id).len() > shape.faces.len();
            let readings: &[bool] = if carries_others { &[false, true] } else { &[false] };
            for &compound in readings {
                let description = Description::of_shape(analysis, id, compound);
                if let Some(&(example, percent)) = self.ranked(&description, acceptance).first() {
                    found.push((id, example.match_with(&description, percent)));
                }
            }
        }

        // A face goes to the better match, and then to the larger.
        found.order_by(|(_, a), (_, b)| {
            b.similarity.total_cmp(&a.similarity).then(b.faces.len().cmp(&a.faces.len()))
        });
        let mut taken = vec![false; analysis.brep().faces().len()];
        found.retain(|(_, found)| {
            let is_free = found.faces.iter().all(|face| !taken[face.0]);
            if is_free {
                found.faces.iter().for_each(|face| taken[face.0] = true);
            }
            is_free
        });
        found
    }

    pub fn to_json(&self) -> String {
        format!("{:#}\n", serde_json::json!({ "format": FORMAT, "examples": self.examples }))
    }

    pub fn from_json(text: &str) -> Result<Self, TeachingError> {
        let unreadable = |error: serde_json::Error| TeachingError::Unreadable(error.to_string());
        let mut file: serde_json::Value =
            serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(unreadable)?;
        let Some((format, examples)) = file["format"].as_u64().zip(file.get_mut("examples")) else {
            return Err(TeachingError::Unreadable("it has no format or no examples".into()));
        };
        if format > FORMAT.into() {
            return Err(TeachingError::Format(format));
        }
        let examples: Vec<Example> = serde_json::from_value(examples.take()).map_err(unreadable)?;
        if let Some(Example { name, .. }) = examples.iter().find(|example| !example.is_valid()) {
            return Err(TeachingError::Unreadable(format!("the example {name:?} is damaged")));
        }
        Ok(Self { examples })
    }
}
