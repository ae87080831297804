//! Edits in a view that does not explain the whole product.
//!
//! What the view's features leave unexplained stays part of the product. The edit is grafted on to
//! the solid as it was given: a cut takes all that it newly covers, and where it draws back, the
//! walls that it really had in the product follow it.

mod fate;
mod filling;
mod material;
mod rims;

pub use fate::Remainder;
