//! Features: classes, their instances, and the model that holds them.
//!
//! A [`Class`] is declared once. Its shape function is called with symbolic parameters, which
//! leaves a [`Trace`]: every face as an [`Equation`] over the parameters. From that alone the
//! engine builds the shape, places it against other features, checks that it still means what its
//! class says, recognises it in foreign geometry and drags it.
//!
//! A [`Model`] is a persistent value. An edit makes a new model that shares all that it left
//! alone, so a refused edit, a preview and an undo all cost nothing.

mod blend;
mod cavity;
mod class;
mod editing;
mod formula;
mod locus;
mod model;
mod placement;
mod refit;
mod rounding;
mod sketch;
mod solver;
pub mod validity;
mod violation;

pub use crate::cells::FeatureId;
pub use blend::BlendSection;
pub use class::{
    Attachment, Axes, Class, Data, Declaration, Equation, Handle, HandleKind, Hooks, Inequality,
    NamedProfile, Param, ParamKind, RESERVED, Role, Tape, Template, Trace, TracedPart,
    TracedProfile, TracedSection, TracedSide, TracedSolid, check_name,
};
pub use editing::{Drive, Field, Fields, PlacedHandle};
pub use editing::{EdgeSelector, EdgeSite};
pub use formula::parse as parse_formula;
pub use formula::{Binary, Expr, Formula, Term, Triple, Unary};
pub use locus::{Gaps, Locus, LocusKind};
pub use model::{
    Attached, Change, Constraint, Datum, EdgeNumber, Element, Feature, FieldFormula, Form, Model,
    Placement, Position, Relation, Source, WrittenValue,
};
pub use placement::place;
pub use refit::{Targets, Wanted, carry_hidden_faces, refit};
pub use rounding::tidy;
pub use sketch::{SideBend, Sketch, SketchCorner};
pub use solver::{Fit, Goal, ParametricShape, Pose, Want, rank, solve};
pub use violation::{Kind, Refusal, Violation, length_limit, number, suggest};
