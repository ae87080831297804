//! The feature model of a view, as data. Nothing here solves or checks.
//!
//! A block with a hole is a [`Model`] of two [`Feature`]s. The hole has values (`diameter = 8`), a
//! [`Placement`] that refers to the block's faces by name (`on = base.top`), and the [`Form`] that was
//! last built from those.

mod build;
mod constraint;
mod datum;
mod datums;
mod edge_selection;
mod evaluation;
mod features;
mod field_formula;
mod findings;
mod form;
mod instance;

pub use constraint::{Constraint, Element, Relation};
pub use datum::Datum;
pub use datums::{Attached, Placement, Position};
pub use edge_selection::{BlendInputs, BlendRecord, EdgeNumber};
pub use features::{Change, Model};
pub use field_formula::{FieldFormula, WrittenValue};
pub use form::{Form, FormFace};
pub use instance::{Feature, Source};
