//! A product: one solid, described by every view that is open on it.
//!
//! The guarantee is that all open views describe the same solid. An edit is made in one view and
//! checked there; the others follow through links, or are reopened; and only when all that has
//! worked does the new [`State`] replace the old. So an edit happens everywhere or nowhere, and
//! undo is a list of old states.

pub mod assembly;
mod drag;
mod edit;
mod follow;
mod history;
mod influence;
mod links;
mod permissions;
mod redefine;
mod remainder;
mod reopen;
mod report;
mod request;
mod retype;
mod state;
mod timeline;
mod transition;
mod view;

pub use drag::{Dragged, Preview, Reach};
pub use edit::{Dependants, Edit, Options};
pub use history::Product;
pub use influence::Influence;
pub use links::links;
pub use permissions::{Permission, Permissions};
pub use remainder::Remainder;
pub use reopen::{Contact, Criteria, Criterion};
pub use report::{Report, ViewOutcome, ViewReport};
pub use request::{Request, Verdict};
pub use state::State;
pub use view::{View, ViewCode, ViewSpec};
