//! A shape's dimensions: the size of one face, or the distance or angle between two.

use serde::{Deserialize, Serialize};

use super::error::TeachingError;
use crate::analysis::description::Description;
use crate::analysis::limits::SHOWN_PRECISION;
use crate::analysis::relations::RelationKind;
use crate::geometry::{FaceId, SurfaceKind, tolerance};

/// How a teacher points at one of an example's dimensions.
#[derive(Clone, Debug)]
pub enum Dimension {
    /// The dimension that has this value in the example.
    Value(f64),
    /// The size of one face of the solid, or the distance or angle between two.
    Faces(Vec<FaceId>),
}

/// A dimension of an example that has been given a name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct NamedDimension {
    pub name: String,
    /// One or two of the example's faces.
    pub faces: Vec<usize>,
}

/// What one or two faces measure, and the word for it.
pub(super) fn measure(shape: &Description, faces: &[usize]) -> Option<(&'static str, f64)> {
    match *faces {
        [face] => {
            let word = match shape.faces[face].surface {
                SurfaceKind::Cone => "angle",
                SurfaceKind::Torus => "radius",
                _ => "diameter",
            };
            Some((word, shape.faces[face].size?))
        }
        [a, b] => {
            let relation = shape.relation(a, b)?;
            match relation.kind {
                RelationKind::Perpendicular => None,
                RelationKind::Incident => Some(("angle", relation.value?)),
                _ => Some(("distance", relation.value.unwrap_or(0.0))),
            }
        }
        _ => None,
    }
}

/// The faces that give a shape's own dimensions: sizes, and then the minimal relations' values.
fn own_dimensions(shape: &Description) -> Vec<Vec<usize>> {
    let mut dimensions = Vec::new();
    for (index, face) in shape.faces.iter().enumerate() {
        if face.own && face.size.is_some() {
            dimensions.push(vec![index]);
        }
    }
    for relation in shape.minimal_set() {
        if relation.value.is_some() {
            dimensions.push(relation.faces.into());
        }
    }
    dimensions
}

/// Every dimension, as `diameter_1`, `distance_1`, `distance_2` and so on.
pub(super) fn numbered(shape: &Description) -> Vec<NamedDimension> {
    let mut words = Vec::new();
    let mut named = Vec::new();
    for faces in own_dimensions(shape) {
        let Some((word, _)) = measure(shape, &faces) else { continue };
        words.push(word);
        let number = words.iter().filter(|other| **other == word).count();
        named.push(NamedDimension { name: format!("{word}_{number}"), faces });
    }
    named
}

impl Dimension {
    /// Finds the faces at which a teacher points. A value means the plainest dimension that has it,
    /// and is not yet `taken` if there is a choice.
    pub(super) fn resolve(
        &self,
        name: &str,
        shape: &Description,
        taken: &[NamedDimension],
    ) -> Result<NamedDimension, TeachingError> {
        let faces = match self {
            Self::Faces(faces) => by_faces(name, shape, faces)?,
            Self::Value(value) => by_value(name, shape, *value, taken)?,
        };
        Ok(NamedDimension { name: name.into(), faces })
    }
}

fn by_faces(
    name: &str,
    shape: &Description,
    faces: &[FaceId],
) -> Result<Vec<usize>, TeachingError> {
    let mut positions = Vec::new();
    for face in faces {
        let position = shape.sources.iter().position(|sources| sources.contains(face));
        positions.push(position.ok_or_else(|| TeachingError::ForeignFace(name.into()))?);
    }
    match measure(shape, &positions) {
        Some(_) => Ok(positions),
        None => Err(TeachingError::NoDimension(name.into())),
    }
}

fn by_value(
    name: &str,
    shape: &Description,
    value: f64,
    taken: &[NamedDimension],
) -> Result<Vec<usize>, TeachingError> {
    let size = |faces: &[usize]| measure(shape, faces).map_or(f64::NAN, |(_, size)| size);
    let own = own_dimensions(shape);
    let all = own.iter().cloned().chain(shape.pairs().map(Vec::from));
    let fitting = all.filter(|faces| (size(faces) - value).abs() <= tolerance::FILE_LENGTH);
    let is_taken = |faces: &Vec<usize>| taken.iter().any(|other| other.faces == *faces);
    if let Some(faces) = fitting.min_by_key(is_taken) {
        return Ok(faces);
    }
    let shown = |faces: &Vec<usize>| (size(faces) * SHOWN_PRECISION).round() / SHOWN_PRECISION;
    let known: Vec<String> = own.iter().map(|faces| shown(faces).to_string()).collect();
    let known = if known.is_empty() { "none".into() } else { known.join(", ") };
    Err(TeachingError::NoSuchValue { name: name.into(), value, known })
}
