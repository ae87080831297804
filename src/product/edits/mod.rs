//! An edit within the view that it is made in.
//!
//! `pocket:set { depth = 45 }` is an [`Edit`]. It is checked against the view's permissions, applied to a
//! copy of the view's model, which gives a [`SolvedEdit`], and validated. If the pocket has broken
//! through and the caller allows it, it is retyped as a passage. No other view is involved yet.

mod blame;
mod edit;
mod permit;
mod redefine;
mod request;
mod retype;
mod solved;

pub use blame::{blame_field, explain};
pub use edit::{Dependants, Edit, Options, take_out};
pub use redefine::outdated;
pub use request::{Request, Verdict};
pub use retype::inherit;
pub use solved::{SolvedEdit, validate};
