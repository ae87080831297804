//! Features: classes, their instances, and the model that holds them.
//!
//! A [`Class`] is declared once. Its shape function is called with symbolic parameters, which
//! leaves a [`Trace`]: every face as an [`Equation`] over the parameters. From that alone the
//! engine builds the shape, places it against other features, checks that it still means what its
//! class says, recognises it in foreign geometry and drags it.
//!
//! A [`Model`] is a persistent value. An edit makes a new model that shares all that it left
//! alone, so a refused edit, a preview and an undo all cost nothing.

mod anchor;
mod class;
mod constraint;
mod dependence;
mod edges;
mod equation;
mod expr;
mod fields;
mod form;
mod formula;
mod handles;
mod instance;
mod locus;
mod model;
mod named_profile;
mod param;
mod parse;
mod placement;
mod reach;
mod reattach;
mod rounding;
mod settle;
mod side_matching;
mod solver;
mod tape;
mod template;
mod trace;
pub mod validity;
mod violation;

pub use class::{Attachment, Class, Declaration, Hooks, RESERVED, Role, check_name};
pub use constraint::{Constraint, Element, Relation};
pub use equation::Equation;
pub use expr::{Binary, Expr, Triple, Unary};
pub use fields::{Field, Fields};
pub use form::{Form, FormFace};
pub use formula::{Formula, Term};
pub use handles::{Drive, PlacedHandle};
pub use instance::{Attached, Data, Datum, Feature, FeatureId, Placement, Position, Source};
pub use locus::{Gaps, Locus, LocusKind};
pub use model::{Change, Model};
pub use named_profile::NamedProfile;
pub use param::{Param, ParamKind};
pub use rounding::tidy;
pub use solver::{Fit, Goal, ParametricShape, Pose, Want, fit_equations, rank, solve};
pub use tape::Tape;
pub use template::{
    Axes, Handle, HandleKind, Inequality, Template, TracedPart, TracedProfile, TracedSide,
    TracedSolid,
};
pub use trace::{Trace, TracedFace};
pub use violation::{Kind, Refusal, Violation, length_limit, number, suggest};
