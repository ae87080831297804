//! Brings the faces that a file lists into the conventions of a shell.
//!
//! Suppose that each face of a box has written its own four edges, and that one faces inwards.
//! `sewing` joins the 24 edges into 12, and `orientation` turns the face. `arcs` mends arcs that
//! run the wrong way round, `corners` vertices that are off their edges, and `lumps` tells outer shells
//! from voids.

pub mod arcs;
pub mod corners;
pub mod lumps;
pub mod orientation;
pub mod sewing;
