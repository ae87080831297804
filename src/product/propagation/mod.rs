//! Makes the other views follow an edit, each in the first way that works.
//!
//! A designer moves a lug's end face, and `manufacturing` has a stock with a step.
//!
//! 1. [`links`] finds that the stock's left face lay on that face, and so has to move too.
//! 2. [`refitting`] gives the stock and the step new sizes. If they make the solid, that is all.
//! 3. If they do not, as when the lug leaves the bottom of the base, [`removal`] says which features
//!    are disturbed, and [`reopen`] recognises that region again.
//! 4. [`identity`] gives a feature that is found on the faces of a removed one its name, its data, its
//!    datums and its formulas.
//!
//! [`follow`] runs those steps, and applies the views' priorities where one cannot follow.

mod follow;
mod identity;
mod later_operations;
mod links;
mod refitting;
mod removal;
mod reopen;
mod solid_change;

pub use follow::{protected_loss, refusal};
pub use links::links;
