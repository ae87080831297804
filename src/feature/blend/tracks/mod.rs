//! Tracks: a section carried along one run, as curves and surfaces with no ends yet.
//!
//! Each corner of the section sweeps a *rail*, and each side a surface. Along a line or round a
//! circle they are exact (`analytic`). Along any other edge they are B-splines through sections that
//! are solved one by one (`freeform`, `fitting`).

mod analytic;
mod fitting;
mod freeform;
mod track;

pub use analytic::analytic_track;
pub use fitting::curve_through;
pub use freeform::{freeform_track, sphere_facing, transition_track};
pub use track::{Track, TrackPath};
