//! A whole sketch: corners, islands, hulls and offsets.

use serde::{Deserialize, Serialize};

use super::corner::SketchCorner;
use super::{hull, rounding};
use crate::cells::{Body, offset_profile};
use crate::feature::class::{NamedProfile, TracedProfile, TracedSide};
use crate::feature::formula::Expr;
use crate::feature::violation::{Kind, Refusal, Violation, length_limit, number};
use crate::geometry::{Corner, Frame, Profile, tolerance};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Sketch {
    /// One loop, or for a hull a single point.
    Corners(Vec<SketchCorner>),
    /// An outline, and then its islands.
    WithIslands(Vec<Sketch>),
    Hull(Vec<Sketch>),
    Offset {
        of: Box<Sketch>,
        by: Expr,
        round: bool,
    },
}

fn improper(path: &str, cause: impl std::fmt::Display, advice: &str) -> Refusal {
    Violation::new(Kind::Parameter, format!("{path}: {cause}")).advise(advice).into()
}

fn traced(corner: &Corner, face: String) -> TracedSide {
    TracedSide { from: corner.point.to_array().map(Expr::from), bulge: corner.bulge.into(), face }
}

impl Sketch {
    /// Every number in it, in the order in which they were written.
    pub fn numbers(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Corners(corners) => corners.iter_mut().flat_map(SketchCorner::numbers).collect(),
            Self::WithIslands(all) | Self::Hull(all) => {
                all.iter_mut().flat_map(Self::numbers).collect()
            }
            Self::Offset { of, by, .. } => of.numbers().into_iter().chain([by]).collect(),
        }
    }

    pub fn is_constant(&self) -> bool {
        self.clone().numbers().iter().all(|number| number.constant().is_some())
    }

    /// Whether it has the same sides in the same order, whatever its numbers.
    pub fn has_fixed_sides(&self) -> bool {
        match self {
            Self::Corners(_) => true,
            Self::WithIslands(all) => all.iter().all(Self::has_fixed_sides),
            Self::Hull(_) | Self::Offset { .. } => false,
        }
    }

    /// Its loops as plain sides. `path` names it in messages.
    pub fn loops(&self, path: &str, is_checked: bool) -> Result<Vec<Vec<TracedSide>>, Refusal> {
        let plain = |loops: Vec<Vec<TracedSide>>| TracedProfile::Loops(loops).eval(&[]);
        match self {
            Self::Corners(corners) => {
                let fault = |(index, cause): (usize, String)| {
                    improper(
                        &format!("{path}[{}]", index + 1),
                        cause,
                        "check that corner and its neighbours",
                    )
                };
                Ok(vec![rounding::sides(corners, is_checked).map_err(fault)?])
            }
            Self::WithIslands(all) => {
                let mut loops = Vec::new();
                for (index, own) in all.iter().enumerate() {
                    let island = format!("{path}.islands[{index}]");
                    loops.extend(own.loops(if index == 0 { path } else { &island }, is_checked)?);
                }
                Ok(loops)
            }
            _ if !self.is_constant() => {
                let cause =
                    "a hull or an offset cannot be traced, as its sides depend on its sizes";
                Err(improper(path, cause, "give the class a parameter of the kind mm.profile"))
            }
            Self::Hull(all) => {
                let mut loops = Vec::new();
                for own in all {
                    loops.extend(own.loops(path, true)?);
                }
                let corners = hull::hull(&plain(loops).loops);
                Ok(vec![corners.iter().map(|corner| traced(corner, String::new())).collect()])
            }
            Self::Offset { of, by, round } => {
                let loops = of.loops(path, true)?;
                let names: Vec<_> = loops.iter().flatten().map(|side| side.face.clone()).collect();
                let (profile, sources) = offset_profile(&plain(loops), by.eval(&[]), *round)
                    .map_err(|error| improper(path, error, "give a smaller offset"))?;
                let mut names =
                    sources.into_iter().map(|source| Some(names[source? as usize].clone()));
                let mut side = |corner| traced(corner, names.next().flatten().unwrap_or_default());
                Ok(profile.loops.iter().map(|own| own.iter().map(&mut side).collect()).collect())
            }
        }
    }

    /// The profile that a sketch of plain numbers draws.
    pub fn profile(&self, path: &str) -> Result<NamedProfile, Refusal> {
        let outline = TracedProfile::Loops(self.loops(path, true)?);
        let profile: Profile = outline.eval(&[]);
        for corner in profile.loops.iter().flatten() {
            if corner.point.abs().max_element() > tolerance::LARGEST_LENGTH {
                let [x, y] = corner.point.to_array().map(number);
                let cause = format!("the corner {{ {x}, {y} }} is beyond {}", length_limit());
                return Err(improper(path, cause, "keep each coordinate within that limit"));
            }
        }
        Body::prism(&Frame::WORLD, &profile, [0.0, 1.0]).map_err(|error| {
            improper(path, error, "give a closed outline that does not cross itself")
        })?;
        let names = outline.loops().iter().flatten().map(|side| side.face.clone());
        let names = names.map(|name| Some(name).filter(|name| !name.is_empty())).collect();
        Ok(NamedProfile::written(profile, names))
    }
}
