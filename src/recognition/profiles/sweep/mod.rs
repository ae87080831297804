//! Sweeps and their sections.

pub mod mitre;
pub mod motion;
pub mod section;
mod shadow;
pub mod spatial_index;
pub mod workpiece;
