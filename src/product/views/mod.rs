//! A view: what it is declared as, and what it holds when it is open on a product.
//!
//! `manufacturing` is a [`ViewSpec`]: a library of classes, a strategy, a priority of 5, and permission to
//! add only holes. Opened on a product it is a [`View`], which adds the features found there.

mod criteria;
mod permissions;
mod view;

pub use criteria::{Contact, Criteria, Criterion};
pub use permissions::{Permission, Permissions};
pub use view::{View, ViewCode, ViewSpec};
