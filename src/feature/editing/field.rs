//! The values that scripts give for the fields of `add` and `set`.

use std::rc::Rc;
use std::sync::Arc;

use serde_json::Value;

use crate::cells::FeatureId;
use crate::feature::class::NamedProfile;
use crate::feature::model::Datum;
use crate::feature::sketch::Sketch;
use crate::feature::violation::number;
use crate::geometry::{Shell, Vec3};

/// A value that a script gave for a field.
#[derive(Clone, Debug, PartialEq)]
pub enum Field {
    Number(f64),
    Text(String),
    Flag(bool),
    Element(Datum),
    Feature(FeatureId),
    Profile(Arc<NamedProfile>),
    /// A profile with formulas.
    Sketch(Rc<Sketch>),
    Solid(Arc<Shell>),
    Colour([u8; 3]),
    Notes(serde_json::Map<String, Value>),
    /// A table's list part and its named part.
    Table(Vec<Field>, Fields),
}

pub type Fields = Vec<(String, Field)>;

impl Field {
    pub(super) fn describe(&self) -> String {
        match self {
            Self::Number(value) => format!("the number {}", number(*value)),
            Self::Text(text) => format!("the string {text:?}"),
            Self::Flag(flag) => flag.to_string(),
            Self::Element(_) => "a face".into(),
            Self::Feature(_) => "a feature".into(),
            Self::Profile(_) | Self::Sketch(_) => "a profile".into(),
            Self::Solid(_) => "a product".into(),
            Self::Table(list, named) if named.is_empty() => match self.vector() {
                Some(vector) => format!("{{ {} }}", vector.to_array().map(number).join(", ")),
                None => format!("a list of {}", list.len()),
            },
            Self::Colour(_) | Self::Notes(_) | Self::Table(..) => "a table".into(),
        }
    }

    /// Whether it is a string, or has one in it.
    pub(super) fn has_text(&self) -> bool {
        match self {
            Self::Table(list, named) => {
                list.iter().chain(named.iter().map(|own| &own.1)).any(Self::has_text)
            }
            other => matches!(other, Self::Text(_)),
        }
    }

    pub(super) fn vector(&self) -> Option<Vec3> {
        let Self::Table(list, named) = self else { return None };
        let [Self::Number(x), Self::Number(y), Self::Number(z)] = list[..] else { return None };
        named.is_empty().then_some(Vec3::new(x, y, z))
    }

    pub(super) fn direction(&self) -> Option<Vec3> {
        self.vector()?.try_normalize()
    }
}
