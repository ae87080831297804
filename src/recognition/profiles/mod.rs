//! Finds instances of classes that sweep a profile parameter: cuts, bosses and bodies of any
//! outline.
//!
//! No pattern can describe such a class, so the profile is read off the product. A *sweep* moves a
//! plane section along a line or round an axis. The faces that it moves within themselves are its
//! *walls*; drawn in the section, with the shadows of the other faces, they divide it into tiles.
//! The tiles beside a face that can travel through a span without meeting material are a profile.
//!
//! What the class's end faces must do says which spans are tried, so no class is named here.

mod bosses;
mod candidates;
mod class_kind;
mod cuts;
mod sketch;
mod strategy;
mod sweep;

pub use self::candidates::{profile_base, profile_candidates};
pub use self::class_kind::is_profile_class;
pub use self::cuts::operation::CutOperation;
pub use self::strategy::run_with_profiles;
