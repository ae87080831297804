//! A corner of a sketch, as it was written.

use serde::{Deserialize, Serialize};

use crate::feature::formula::Expr;

/// How the side that leaves a corner is bent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SideBend {
    /// Zero for a straight side.
    Bulge(Expr),
    /// The shorter arc of this radius, anticlockwise if that is positive.
    Arc(Expr),
    Through([Expr; 2]),
    /// It leaves the previous side smoothly.
    Tangent,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SketchCorner {
    pub at: [Expr; 2],
    pub bend: SideBend,
    pub radius: Option<Expr>,
    /// The names of the side that leaves it and of its rounding. They may be empty.
    pub side: String,
    pub corner: String,
}

impl SketchCorner {
    pub fn numbers(&mut self) -> impl Iterator<Item = &mut Expr> {
        let bend = match &mut self.bend {
            // A straight side has no number, and stays straight when the others are fitted.
            SideBend::Bulge(size) if size.constant() == Some(0.0) => &mut [],
            SideBend::Bulge(size) | SideBend::Arc(size) => std::slice::from_mut(size),
            SideBend::Through(point) => &mut point[..],
            SideBend::Tangent => &mut [],
        };
        self.at.iter_mut().chain(bend).chain(&mut self.radius)
    }
}
