//! The cavity that is left when a solid is hollowed to a wall of one thickness.
//!
//! ```text
//!   | :      ____      : |     Each face is offset inwards, and extended a little (`slabs`). Those
//!   | :.....|    |.....: |     surfaces divide space, and a rule says which side of each edge is
//!   |_______|____|_______|     wall (`wall`). So a face that the offset uses up needs no treatment:
//!                              its offset lies inside the wall, like those of this thin rib.
//! ```
//!
//! The kernel assembles the faces between wall and cavity. If they do not close, the thickness is
//! refused. Nothing here knows of features or names: `placement::hollow` does.

mod hollowing;
mod limits;
mod slabs;
mod wall;

pub use hollowing::{CavityError, hollow};
