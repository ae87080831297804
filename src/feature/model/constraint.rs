//! A constraint between features of one model, as a user states it.

use super::datum::Datum;
use crate::cells::FeatureId;
use crate::feature::formula::Formula;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Relation {
    Distance,
    Parallel,
    Perpendicular,
    Angle,
    Coplanar,
    Coaxial,
    /// The value stays between two limits.
    Range,
}

impl Relation {
    pub const NAMED: [(&'static str, Relation); 7] = [
        ("distance", Self::Distance),
        ("parallel", Self::Parallel),
        ("perpendicular", Self::Perpendicular),
        ("angle", Self::Angle),
        ("coplanar", Self::Coplanar),
        ("coaxial", Self::Coaxial),
        ("range", Self::Range),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// A face or a reference element, or the edge of two faces, or the vertex of three.
#[derive(Clone, Debug, PartialEq)]
pub struct Element(pub Vec<Datum>);

#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    pub name: String,
    pub relation: Relation,
    /// Two, or none for a range.
    pub elements: Vec<Element>,
    pub value: Option<Formula>,
    pub limits: [Option<f64>; 2],
    /// Which side of a plane a distance is measured on: the side that it was on when it was made.
    pub side: f64,
}

impl Constraint {
    pub fn features(&self) -> impl Iterator<Item = FeatureId> + '_ {
        let datums = self.elements.iter().flat_map(|element| &element.0);
        datums.map(|datum| datum.feature).chain(self.value.iter().flat_map(Formula::features))
    }
}
