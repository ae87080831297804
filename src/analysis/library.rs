//! Teaching by example: a library of described shapes, and the search for their like.

use serde::{Deserialize, Serialize};

use super::correspondence::{Pairing, pair, similarity};
use super::{Analysis, Description, Kind, RelationKind};
use crate::geometry::{SurfaceKind, tolerance};

/// The most faces, own and connection faces together, that an example may have.
const MOST_FACES: usize = 200;

const FORMAT: u32 = 1;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum TeachingError {
    #[error("an example needs between 1 and {MOST_FACES} faces with its connection faces, not {0}")]
    Size(usize),
    #[error("{name}: the example has no dimension of {value}; it has {known}")]
    NoSuchValue { name: String, value: f64, known: String },
    #[error("{0}: that face is neither in the example nor one of its connection faces")]
    Stranger(String),
    #[error(
        "{0}: give one round face, or two faces that are parallel or at an angle other than 90°"
    )]
    NoDimension(String),
    #[error("not a library of examples: {0}")]
    Unreadable(String),
    #[error("the library has format {0}, and this version reads up to format {FORMAT}")]
    Format(u64),
}

/// How a teacher points at one of an example's dimensions.
#[derive(Clone, Debug)]
pub enum Dimension {
    /// The dimension that has this value in the example.
    Value(f64),
    /// The size of one face of the solid, or the distance or angle between two.
    Faces(Vec<usize>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Parameter {
    name: String,
    /// One or two of the example's faces.
    faces: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Example {
    name: String,
    params: Vec<Parameter>,
    shape: Description,
}

/// Named examples. Several may share a name, as variants of one feature.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Library {
    examples: Vec<Example>,
}

/// A shape that is like an example.
#[derive(Clone, Debug, PartialEq)]
pub struct Match {
    pub name: String,
    /// In percent.
    pub similarity: f64,
    pub faces: Vec<usize>,
    /// Those of the example's parameters that the shape has too.
    pub params: Vec<(String, f64)>,
}

impl Description {
    /// What one or two faces measure, and the word for it.
    fn measure(&self, faces: &[usize]) -> Option<(&'static str, f64)> {
        match *faces {
            [face] => self.faces[face].size.map(|size| match self.faces[face].surface {
                SurfaceKind::Cone => ("angle", size),
                SurfaceKind::Torus => ("radius", size),
                _ => ("diameter", size),
            }),
            [a, b] => self.relation(a, b).and_then(|relation| match relation.kind {
                RelationKind::Perpendicular => None,
                RelationKind::Incident => Some(("angle", relation.value?)),
                _ => Some(("distance", relation.value.unwrap_or(0.0))),
            }),
            _ => None,
        }
    }

    /// The faces that give the shape's own dimensions: sizes, and the minimal relations' values.
    fn dimensions(&self) -> Vec<Vec<usize>> {
        let own = (0..self.faces.len()).filter(|&face| self.faces[face].own);
        let sizes = own.filter(|&face| self.faces[face].size.is_some()).map(|face| vec![face]);
        let valued = self.minimal().into_iter().filter(|relation| relation.value.is_some());
        sizes.chain(valued.map(|relation| relation.faces.into())).collect()
    }

    /// The faces at which a teacher points. A value means the plainest dimension not yet `taken`.
    fn find(
        &self,
        name: &str,
        dimension: &Dimension,
        taken: &[Parameter],
    ) -> Result<Vec<usize>, TeachingError> {
        match dimension {
            Dimension::Faces(faces) => {
                let position =
                    |face| self.sources.iter().position(|sources| sources.contains(face));
                let faces: Option<Vec<_>> = faces.iter().map(position).collect();
                let faces = faces.ok_or_else(|| TeachingError::Stranger(name.into()))?;
                self.measure(&faces)
                    .map(|_| faces)
                    .ok_or_else(|| TeachingError::NoDimension(name.into()))
            }
            &Dimension::Value(value) => {
                let size =
                    |faces: &Vec<usize>| self.measure(faces).map_or(f64::NAN, |measure| measure.1);
                let all = self.dimensions().into_iter().chain(self.pairs().map(|r| r.faces.into()));
                let fitting =
                    all.filter(|faces| (size(faces) - value).abs() <= tolerance::FILE_LENGTH);
                fitting.min_by_key(|faces| taken.iter().any(|p| p.faces == *faces)).ok_or_else(
                    || {
                        let known: Vec<_> = self
                            .dimensions()
                            .iter()
                            .map(|f| ((size(f) * 1e3).round() / 1e3).to_string())
                            .collect();
                        let known = if known.is_empty() { "none".into() } else { known.join(", ") };
                        TeachingError::NoSuchValue { name: name.into(), value, known }
                    },
                )
            }
        }
    }

    /// Every dimension, as `diameter_1`, `distance_1`, `distance_2` and so on.
    fn numbered(&self) -> Vec<Parameter> {
        let mut words = Vec::new();
        let named = |faces: Vec<usize>| {
            let word = self.measure(&faces)?.0;
            words.push(word);
            let number = words.iter().filter(|other| **other == word).count();
            Some(Parameter { name: format!("{word}_{number}"), faces })
        };
        self.dimensions().into_iter().filter_map(named).collect()
    }
}

impl Example {
    /// Each parameter's value in the example and in a shape.
    fn values<'a>(
        &'a self,
        shape: &'a Description,
        pairing: &'a Pairing,
    ) -> impl Iterator<Item = (&'a str, [f64; 2])> {
        self.params.iter().filter_map(|param| {
            let faces: Vec<_> =
                param.faces.iter().map(|&face| pairing[face]).collect::<Option<_>>()?;
            let (ours, theirs) = (self.shape.measure(&param.faces)?, shape.measure(&faces)?);
            (ours.0 == theirs.0).then_some((param.name.as_str(), [ours.1, theirs.1]))
        })
    }

    fn matched(&self, shape: &Description, similarity: f64) -> Match {
        // Of two symmetric readings, this prefers the one that keeps the longer side the longer.
        let misfit = |pairing: &Pairing| {
            let ratios = self
                .values(shape, pairing)
                .map(|(_, [a, b])| (a.ln_1p() - b.ln_1p()).powi(2) - 1e3);
            ratios.sum::<f64>()
        };
        let pairing = pair(&self.shape, shape, &misfit);
        let params =
            self.values(shape, &pairing).map(|(name, values)| (name.into(), values[1])).collect();
        Match { name: self.name.clone(), similarity, faces: shape.own_faces(), params }
    }

    fn is_sound(&self) -> bool {
        let count = self.shape.faces.len();
        (1..=MOST_FACES).contains(&count)
            && self.params.iter().flat_map(|param| &param.faces).all(|&face| face < count)
            && self.shape.joints.is_sorted()
            && self
                .shape
                .faces
                .iter()
                .all(|face| face.direction.is_normalized() || face.direction.length() == 0.0)
    }
}

impl Library {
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
        if !(1..=MOST_FACES).contains(&shape.faces.len()) {
            return Err(TeachingError::Size(shape.faces.len()));
        }
        let mut params = if named.is_empty() { shape.numbered() } else { Vec::new() };
        for (name, dimension) in named {
            let faces = shape.find(name, dimension, &params)?;
            params.push(Parameter { name: name.clone(), faces });
        }
        self.examples.push(Example {
            name: name.into(),
            params,
            shape: Description { sources: Vec::new(), ..shape },
        });
        Ok(())
    }

    /// The examples that are at least `acceptance` percent like a shape, the most alike first.
    pub fn compare(&self, shape: &Description, acceptance: f64) -> Vec<Match> {
        self.ranked(shape, acceptance)
            .into_iter()
            .map(|(example, percent)| example.matched(shape, percent))
            .collect()
    }

    fn ranked(&self, shape: &Description, acceptance: f64) -> Vec<(&Example, f64)> {
        let alike =
            |example| Some((example, similarity(&(example as &Example).shape, shape, acceptance)?));
        let mut ranked: Vec<_> = self.examples.iter().filter_map(alike).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked
    }

    /// The shapes of a solid that are like an example, the most alike first. A shape is tried alone
    /// and with all that stands on it; the better and then the larger match takes the faces.
    pub fn find_in(&self, analysis: &Analysis, acceptance: f64) -> Vec<(usize, Match)> {
        let mut found = Vec::new();
        for (index, shape) in analysis.shapes().iter().enumerate() {
            if !self.examples.iter().any(|example| example.shape.equivalence.kind == shape.kind) {
                continue;
            }
            let carries =
                shape.kind != Kind::Main && analysis.compound(index).len() > shape.faces.len();
            for compound in [false, true].into_iter().filter(|&compound| carries || !compound) {
                let description = analysis.describe(index, compound);
                if let Some(&(example, percent)) = self.ranked(&description, acceptance).first() {
                    found.push((index, example.matched(&description, percent)));
                }
            }
        }
        found.sort_by(|(_, a), (_, b)| {
            b.similarity.total_cmp(&a.similarity).then(b.faces.len().cmp(&a.faces.len()))
        });
        let mut taken = vec![false; analysis.brep().faces().len()];
        found.retain(|(_, found)| {
            let is_free = found.faces.iter().all(|&face| !taken[face]);
            found.faces.iter().for_each(|&face| taken[face] |= is_free);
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
        match (file["format"].as_u64(), file.get_mut("examples")) {
            (Some(format), Some(_)) if format > FORMAT.into() => Err(TeachingError::Format(format)),
            (Some(_), Some(examples)) => {
                let examples: Vec<Example> =
                    serde_json::from_value(examples.take()).map_err(unreadable)?;
                match examples.iter().find(|example| !example.is_sound()) {
                    Some(bad) => Err(TeachingError::Unreadable(format!(
                        "the example {:?} is damaged",
                        bad.name
                    ))),
                    None => Ok(Self { examples }),
                }
            }
            _ => Err(TeachingError::Unreadable("it has no format or no examples".into())),
        }
    }
}
