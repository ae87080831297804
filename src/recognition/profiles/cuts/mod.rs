//! Finds subtractive instances: the cuts that take the model's excess material.
//!
//! A face can be cut in many ways. The shoulder of a shaft could be turned, or milled from the end,
//! or formed along its edge, and whichever is tried first keeps it. So the order is the view's:
//!
//! 1. Each [`operation`] that the view lists becomes one or more [`passes`]. Milling has several
//!    for each main direction of the part.
//! 2. In a pass, the [`planner`] gives each unexplained face its [`plan`]s: where to look for a cut.
//! 3. The [`finder`] draws each plan's section, and offers a cut that makes all that was missing of
//!    the face.

pub mod finder;
pub mod operation;
mod passes;
mod plan;
mod planner;
