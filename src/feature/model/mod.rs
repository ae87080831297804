//! The feature model of a view, as data. Nothing here solves or checks.
//!
//! A block with a hole is a [`Model`] of two [`Feature`]s. The hole has values (`diameter = 8`), a
//! [`Placement`] that refers to the block's faces by name (`on = base.top`), and the [`Form`] that was
//! last built from those.

mod build;
mod constraint;
mod datums;
mod evaluation;
mod features;
mod form;
mod instance;

pub use constraint::{Constraint, Element, Relation};
pub use datums::{Attached, Datum, Placement, Position};
pub use features::{Change, Model};
pub use form::{Form, FormFace};
pub use instance::{Feature, Source};
