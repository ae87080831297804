//! The text of a STEP file (ISO 10303-21), without its meaning.
//!
//! For `#12 = CIRCLE('', #11, 4.);`, `scan` notes only where entity 12 lies. When it is asked for,
//! `entity` decodes its type and attributes, and can follow `#11` to the next entity.

mod archive;
pub mod entity;
mod keyword;
mod scan;
