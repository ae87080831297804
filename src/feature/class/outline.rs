//! A profile as expressions in a class's parameters.

use serde::{Deserialize, Serialize};

use crate::feature::formula::Expr;
use crate::geometry::{Corner, Profile, Vec2};

/// A corner of a profile, and the side that leaves it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TracedSide {
    pub from: [Expr; 2],
    pub bulge: Expr,
    pub face: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TracedProfile {
    /// The outer loop, then any islands.
    Loops(Vec<Vec<TracedSide>>),
    /// The value of a profile parameter; its sides name its faces.
    Param(usize),
}

impl TracedProfile {
    pub fn loops(&self) -> &[Vec<TracedSide>] {
        match self {
            Self::Loops(loops) => loops,
            Self::Param(_) => &[],
        }
    }

    pub fn eval(&self, values: &[f64]) -> Profile {
        let corner = |side: &TracedSide| Corner {
            point: Vec2::new(side.from[0].eval(values), side.from[1].eval(values)),
            bulge: side.bulge.eval(values),
        };
        Profile { loops: self.loops().iter().map(|l| l.iter().map(corner).collect()).collect() }
    }

    pub fn expressions(&mut self) -> impl Iterator<Item = &mut Expr> {
        let loops = if let Self::Loops(loops) = self { &mut loops[..] } else { &mut [] };
        loops.iter_mut().flatten().flat_map(|side| side.from.iter_mut().chain([&mut side.bulge]))
    }

    pub(super) fn of(profile: &Profile, faces: &[String]) -> Self {
        let mut faces = faces.iter().cloned();
        let mut side = |corner: &Corner| {
            let from = corner.point.to_array().map(Expr::from);
            TracedSide { from, bulge: corner.bulge.into(), face: faces.next().unwrap_or_default() }
        };
        Self::Loops(profile.loops.iter().map(|l| l.iter().map(&mut side).collect()).collect())
    }
}
