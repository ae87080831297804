//! Arithmetic over names.
//!
//! `base.height - 2 * wall` is parsed to an [`Expr`] with two variables. As a [`Formula`], each of them
//! is tied to a [`Term`]: a parameter of a feature, or a variable of the product. A class's trace is
//! made of the same expressions, over that class's parameters.

mod expr;
mod parse;
mod terms;

pub use expr::{Binary, Expr, Node, Triple, Unary};
pub use parse::parse;
pub use terms::{Formula, Term};
