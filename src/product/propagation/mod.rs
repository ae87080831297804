//! Makes the other views follow an edit.

mod follow;
mod links;
mod reopen;

pub use links::links;
