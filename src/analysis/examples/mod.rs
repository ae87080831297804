//! Teaching by example: a library of described shapes, and the search for their like.
//!
//! A user shows a slot that is 14 wide and 8 deep, and says `width = 14, depth = 8`.
//!
//! 1. [`dimensions`] finds that 14 is the distance between the two walls, and 8 that from the floor
//!    to the top. The [`library`] keeps those faces, not the numbers.
//! 2. On another part, [`similarity`] scores each shape against the example, whatever its size.
//! 3. [`pairing`] decides which faces of a similar shape are the walls, the floor and the top.
//!    Measuring between them gives its width and depth.

mod dimensions;
mod error;
mod library;
mod pairing;
mod similarity;

pub use self::dimensions::Dimension;
#[cfg(test)]
pub use self::error::TeachingError;
pub use self::library::{ExampleLibrary, ExampleMatch};
