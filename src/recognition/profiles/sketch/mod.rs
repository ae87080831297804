//! Plane geometry: from loose lines and arcs to a closed profile, as in a CAD sketcher.
//!
//! ```text
//!   |     |            +-----+--+         +-----+
//! --+-----+--+-        |  A  |B |         |     |
//!   |     |  |    ->   +-----+--+    ->   |     +--+
//!   |  ---+--+-        |   C    |         |        |
//! --+--------+-        +--------+         +--------+
//!     curves             regions       the profile of A and C
//! ```
//!
//! 1. [`curve`]s are drawn in any order, and may overlap, cross and overshoot.
//! 2. The [`planar_graph`] cuts them where they meet, and drops their loose ends.
//! 3. The [`arrangement`] finds the *regions* that the graph's edges enclose.
//! 4. [`outline`] turns the border of any *selection* of regions into a profile.

pub mod arrangement;
pub mod curve;
pub mod outline;
pub mod planar_graph;
pub mod rect;
#[cfg(test)]
mod tests;
