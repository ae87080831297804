//! The feature that a model starts from: an instance of any base class, in the part's own axes.
//!
//! A part with a boss can start from either of two blocks, and the strategy says which:
//!
//! ```text
//!   . . . ____ . . .            ____
//!   :____|    |____:       ____|....|____
//!   |______________|      |______________|
//!      `Enclosing`           `Largest`
//!   the rest is cut away   the boss is added
//! ```
//!
//! Both begin with `enclose`, which pushes each face of a class in until it touches the `part`. For
//! the largest, `shrink` then moves faces further in, on to faces of the part. `fit` chooses among
//! classes and axes. `start` puts the winner into a search's model, unless a reopen has kept a base:
//! that one is for `refit` to follow the part as it grows or shrinks.

mod enclose;
mod fit;
mod limits;
mod part;
mod refit;
mod shrink;
mod start;

pub use enclose::tightest;
pub use fit::{Fitting, best_fit};
pub use part::MeasuredPart;
pub use refit::is_outgrown;
pub use start::start_from_base;
