//! The section that a class sweeps along edges, as expressions in its parameters.

use serde::{Deserialize, Serialize};

use super::outline::TracedProfile;
use crate::feature::blend::BlendSection;
use crate::feature::formula::Expr;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TracedSection {
    Ball {
        radius: Expr,
    },
    /// A `second` of 0 is the same as `first`, and an `angle` of 0 is none.
    Bevel {
        first: Expr,
        second: Expr,
        angle: Expr,
    },
    Outline {
        outline: TracedProfile,
        concave: bool,
    },
}

impl TracedSection {
    pub fn expressions(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Ball { radius } => vec![radius],
            Self::Bevel { first, second, angle } => vec![first, second, angle],
            Self::Outline { outline, .. } => outline.expressions().collect(),
        }
    }

    pub fn uses(&self, param: usize) -> bool {
        self.clone().expressions().iter().any(|expr| expr.uses(param))
    }

    /// The section for some values. The error says why they give none.
    pub fn eval(&self, values: &[f64]) -> Result<BlendSection, &'static str> {
        let positive =
            |length: f64| (length > 0.0).then_some(length).ok_or("its size is not positive");
        Ok(match self {
            Self::Ball { radius } => BlendSection::Ball { radius: positive(radius.eval(values))? },
            Self::Bevel { first, second, angle } => {
                let distance = positive(first.eval(values))?;
                match [second, angle].map(|expr| expr.eval(values)) {
                    [0.0, 0.0] => BlendSection::Bevel { distances: [distance; 2] },
                    [second, 0.0] => {
                        BlendSection::Bevel { distances: [distance, positive(second)?] }
                    }
                    [0.0, angle] if angle > 0.0 && angle < 180.0 => {
                        BlendSection::Slope { distance, angle: angle.to_radians() }
                    }
                    [0.0, _] => return Err("its angle is not between 0 and 180"),
                    _ => return Err("it has both a second distance and an angle"),
                }
            }
            Self::Outline { outline, .. } => BlendSection::Outline(outline.eval(values)),
        })
    }
}
