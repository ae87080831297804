//! Finds instances of *profile classes*: cuts, bosses and bases that sweep a profile parameter.
//!
//! No pattern can describe such a class, since an instance may have any number of faces. So the
//! profile is read off the product. Take a kidney-shaped pocket whose floor is not yet explained:
//!
//! 1. The floor suggests a [`sweep`]: an extrusion from it up to the top of the stock.
//! 2. The faces in that span are drawn in a [`sketch`], which they divide into regions.
//! 3. The regions over the floor that meet no material on their way up are the profile. A hole
//!    through the pocket's side takes away no such region, so it does not break the profile.
//! 4. [`class_kind`] says which classes are prisms with a floor and an open top, and [`instance`]
//!    makes a feature of one. That is a candidate like any other.
//!
//! [`cuts`] chooses the sweeps for subtractive classes, and [`bosses`] for additive ones.
//! Prisms with draft are read off their ends, in [`drafted`]. [`candidates`] starts all three
//! from where a search's model is wrong, when a strategy asks.
//! The roles of a class's end faces decide where it is tried, so no class is named here.

mod bosses;
mod candidates;
mod class_kind;
mod cuts;
mod drafted;
mod instance;
mod limits;
mod sketch;
mod sweep;

pub use self::candidates::{
    boss_candidates, draft_candidates, offer_cuts, profile_base, profile_candidates,
};
pub use self::class_kind::{is_profile_class, is_round};
pub use self::cuts::operation::CutOperation;
