//! A product: one solid, described by every view that is open on it.
//!
//! The guarantee is that all open views describe the same solid. An edit is made in one view and
//! checked there; the others follow through links, or are reopened; and only when all that has
//! worked does the new [`State`] replace the old. So an edit happens everywhere or nowhere, and
//! undo is a list of old states.

pub mod assembly;
mod edits;
mod given_solid;
mod history;
mod influence;
mod losses;
mod propagation;
mod redefinition;
mod remainder;
mod report;
mod state;
#[cfg(test)]
mod tests;
mod transition;
mod views;

pub use edits::{Dependants, Edit, Options, Request, Verdict};
pub use history::{Dragged, Preview, Product, Reach, Way};
pub use influence::Influence;
pub use losses::LossKind;
pub use propagation::links;
pub use remainder::Remainder;
pub use report::{Report, ViewOutcome, ViewReport};
pub use state::State;
pub use views::{Contact, Criteria, Criterion, Permission, Permissions, View, ViewCode, ViewSpec};
