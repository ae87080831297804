//! What calling a class's functions with symbolic parameters records.

use serde::{Deserialize, Serialize};

use super::axes::Axes;
use super::equation::Equation;
use super::outline::TracedProfile;
use super::param::Param;
use super::section::TracedSection;
use crate::cells::Operation;
use crate::feature::formula::{Expr, Triple, parse};
use crate::feature::violation::{Kind, Refusal, suggest};
use crate::geometry::{Profile, tolerance};
use crate::ordering::Orderable;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TracedSolid {
    /// Named planes, each with its outward direction.
    Polyhedron(Vec<(String, Equation)>),
    Prism {
        outline: TracedProfile,
        z: [Expr; 2],
        caps: [String; 2],
    },
    /// A prism that narrows by `draft` degrees from its outline, which lies as near z = 0 as it can.
    Drafted {
        outline: TracedProfile,
        z: [Expr; 2],
        caps: [String; 2],
        draft: Expr,
    },
    /// What hollowing takes from the model before the feature.
    Cavity {
        thickness: Expr,
    },
    /// The outline's x is the radius; `sweep` is in degrees, and a full turn if absent.
    Revolution {
        outline: TracedProfile,
        sweep: Option<[Expr; 2]>,
        caps: [String; 2],
    },
    /// The value of a solid parameter, or the shape of the feature that a parameter names.
    Param(usize),
}

/// One solid of a shape. Pieces apply in order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TracedPart {
    pub operation: Operation,
    #[serde(default, skip_serializing_if = "Axes::is_world")]
    pub axes: Axes,
    pub solid: TracedSolid,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Strictness {
    Less,
    AtMost,
}

/// A relation between parameters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Inequality {
    pub left: Expr,
    pub comparison: Strictness,
    pub right: Expr,
}

/// The expression with its names tied to `params`.
fn bound(expr: &Expr, params: &[Param]) -> Result<Expr, String> {
    expr.substitute(&mut |name, _| match params.iter().position(|param| param.name == name) {
        Some(index) => Ok(Expr::variable(name, index)),
        None => Err(format!(
            "there is no parameter '{name}'; {}",
            suggest(name, params.iter().map(|p| &p.name))
        )),
    })
}

impl Inequality {
    /// Reads text such as `2 * radius <= width`.
    pub fn parse(text: &str, params: &[Param]) -> Result<Self, Refusal> {
        let read = || {
            let (a, b) = text.split_once(['<', '>']).ok_or("it has none of <, <=, > and >=")?;
            let comparison = if b.starts_with('=') { Strictness::AtMost } else { Strictness::Less };
            let a = bound(&parse(a)?, params)?;
            let b = bound(&parse(b.strip_prefix('=').unwrap_or(b))?, params)?;
            let (left, right) = if text.contains('<') { (a, b) } else { (b, a) };
            Ok(Self { left, comparison, right })
        };
        read().map_err(|error: String| {
            Refusal::new(Kind::Parameter, format!("cannot read {text:?}: {error}"))
        })
    }

    pub fn holds(&self, values: &[f64]) -> bool {
        let room = self.right.eval(values) - self.left.eval(values);
        match self.comparison {
            Strictness::Less => room >= tolerance::SMALLEST_LENGTH,
            Strictness::AtMost => room >= -tolerance::LENGTH,
        }
    }

    pub fn uses(&self, param: usize) -> bool {
        self.left.uses(param) || self.right.uses(param)
    }
}

impl std::fmt::Display for Inequality {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let sign = if self.comparison == Strictness::Less { "<" } else { "<=" };
        write!(f, "{} {sign} {}", self.left, self.right)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum HandleKind {
    Linear,
    Angular,
    Planar,
    Slider,
}

/// Something to drag, in the class's own coordinates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Handle {
    pub name: String,
    pub kind: HandleKind,
    /// The parameter that it drives, or a planar handle's two.
    pub params: Vec<usize>,
    pub at: Triple,
    /// The line that it moves along, the axis that it turns about, or a planar handle's two lines.
    /// Where none is given, it moves as `at` does when the parameter changes.
    pub guides: Vec<Equation>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Template {
    pub pieces: Vec<TracedPart>,
    pub references: Vec<(String, Equation)>,
    pub constraints: Vec<Inequality>,
    /// How recognition names dimensions that it could name either way round.
    pub preferences: Vec<Inequality>,
    pub handles: Vec<Handle>,
    /// What it sweeps along edges, if it can be put on any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub section: Option<TracedSection>,
}

impl Template {
    /// Puts a profile, with the names of its sides' faces, in the place of a profile parameter.
    pub fn fill_in(&mut self, param: usize, profile: &Profile, faces: &[String]) {
        if let Some(TracedSection::Outline { outline, .. }) = &mut self.section
            && *outline == TracedProfile::Param(param)
        {
            *outline = TracedProfile::of(profile, faces);
        }
        for piece in &mut self.pieces {
            if let TracedSolid::Prism { outline, .. }
            | TracedSolid::Drafted { outline, .. }
            | TracedSolid::Revolution { outline, .. } = &mut piece.solid
                && *outline == TracedProfile::Param(param)
            {
                *outline = TracedProfile::of(profile, faces);
            }
        }
    }

    pub fn has_draft(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece.solid, TracedSolid::Drafted { .. }))
    }

    /// The thickness of the wall, if its shape is a cavity.
    pub fn wall(&self) -> Option<&Expr> {
        self.pieces.iter().find_map(|piece| match &piece.solid {
            TracedSolid::Cavity { thickness } => Some(thickness),
            _ => None,
        })
    }

    /// Its pieces at some values. A prism whose draft is zero is a plain one. Any other starts at its
    /// outline, so one that goes both ways is two; the names of the lower one's sides start with `lower_`.
    pub fn pieces_at(&self, values: &[f64]) -> Vec<TracedPart> {
        let mut pieces = Vec::new();
        for piece in &self.pieces {
            let TracedSolid::Drafted { outline, z, caps, draft } = piece.solid.clone() else {
                pieces.push(piece.clone());
                continue;
            };
            let mut push = |solid| pieces.push(TracedPart { solid, ..piece.clone() });
            let heights = z.each_ref().map(|z| z.eval(values));
            let half = |end: usize, start: &Expr, cap: &str, outline: TracedProfile| {
                TracedSolid::Drafted {
                    outline,
                    z: [start.clone(), z[end].clone()],
                    caps: [cap.into(), caps[end].clone()],
                    draft: draft.clone(),
                }
            };
            if draft.eval(values) == 0.0 {
                push(TracedSolid::Prism { outline, z, caps });
            } else if heights[0] * heights[1] < 0.0 && piece.operation != Operation::Keep {
                let mut lower = outline.clone();
                if let TracedProfile::Loops(loops) = &mut lower {
                    loops.iter_mut().flatten().for_each(|side| side.face.insert_str(0, "lower_"));
                }
                let upper = usize::from(heights[1] > 0.0);
                push(half(upper, &0.0.into(), "middle", outline));
                push(half(1 - upper, &0.0.into(), "middle", lower));
            } else {
                let start = usize::from(heights[1].abs() < heights[0].abs());
                push(half(1 - start, &z[start], &caps[start], outline));
            }
        }
        pieces
    }

    /// Whether the two have one structure, and their expressions the same numbers at `values`.
    fn agrees_with(mut self, mut other: Self, values: &[f64]) -> bool {
        let blank = Expr::from(0.0);
        for (mine, theirs) in self.expressions().into_iter().zip(other.expressions()) {
            let a = std::mem::replace(mine, blank.clone()).eval(values);
            let b = std::mem::replace(theirs, blank.clone()).eval(values);
            if (a - b).abs() > tolerance::LENGTH || a.is_nan() != b.is_nan() {
                return false;
            }
        }
        self == other
    }

    /// Whether its solids are those of `other`, at `values`.
    pub fn has_pieces_of(&self, other: &Self, values: &[f64]) -> bool {
        let pieces = |whole: &Self| Self { pieces: whole.pieces.clone(), ..Self::default() };
        pieces(self).agrees_with(pieces(other), values)
    }

    /// Whether its section is that of `other`, at `values`.
    pub fn has_section_of(&self, other: &Self, values: &[f64]) -> bool {
        let section = |whole: &Self| Self { section: whole.section.clone(), ..Self::default() };
        section(self).agrees_with(section(other), values)
    }

    /// Whether its reference elements are those of `other` at `values`, in any order.
    pub fn has_references_of(&self, other: &Self, values: &[f64]) -> bool {
        let sorted = |whole: &Self| {
            let mut references = whole.references.clone();
            references.order_by(|a, b| a.0.cmp(&b.0));
            Self { references, ..Self::default() }
        };
        sorted(self).agrees_with(sorted(other), values)
    }

    fn expressions(&mut self) -> Vec<&mut Expr> {
        let mut all: Vec<&mut Expr> = Vec::new();
        for TracedPart { axes: Axes { origin, x, y, z }, solid, .. } in &mut self.pieces {
            all.extend([origin, x, y, z].into_iter().flat_map(|triple| &mut triple.0));
            match solid {
                TracedSolid::Polyhedron(planes) => {
                    all.extend(planes.iter_mut().flat_map(|p| p.1.terms()))
                }
                TracedSolid::Prism { outline, z, .. } => all.extend(outline.expressions().chain(z)),
                TracedSolid::Revolution { outline, sweep, .. } => {
                    all.extend(outline.expressions().chain(sweep.iter_mut().flatten()));
                }
                TracedSolid::Drafted { outline, z, draft, .. } => {
                    all.extend(outline.expressions().chain(z).chain([draft]));
                }
                TracedSolid::Cavity { thickness } => all.push(thickness),
                TracedSolid::Param(_) => {}
            }
        }
        all.extend(self.section.iter_mut().flat_map(TracedSection::expressions));
        all.extend(self.references.iter_mut().flat_map(|(_, equation)| equation.terms()));
        for Inequality { left, right, .. } in
            self.constraints.iter_mut().chain(&mut self.preferences)
        {
            all.extend([left, right]);
        }
        for Handle { at, guides, .. } in &mut self.handles {
            all.extend(at.0.iter_mut().chain(guides.iter_mut().flat_map(Equation::terms)));
        }
        all
    }

    /// Ties the names in a loaded template to `params`; the error says what does not fit.
    pub fn bind(&mut self, params: &[Param]) -> Result<(), String> {
        if self.handles.iter().flat_map(|handle| &handle.params).any(|&i| i >= params.len()) {
            return Err("a handle drives a parameter that the class lacks".into());
        }
        for expr in self.expressions() {
            *expr = bound(expr, params)?;
        }
        Ok(())
    }
}
