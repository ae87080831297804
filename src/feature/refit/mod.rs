//! Gives features the values that put their faces in given places: the inverse of placement.
//!
//! Take a plate with a pocket whose `depth` is `"base.height - wall"`, and the wish that its floor
//! lie 1 mm higher, with every other face where it is.
//!
//! 1. The pocket's equations are solved for the floor's new place ([`pose`]). Where no parameter
//!    moves a face, the side of a profile ([`sides`]) or the copy in a pattern ([`layout`]) does.
//! 2. Its attachments and positions are kept if they still hold it there ([`hold`]).
//! 3. So are its formulas. That of the depth does not hold, and becomes its value.
//!
//! [`follow`] does that to a whole model, datums first. A face that does not show has no place of its
//! own, and goes with the face that it lies on ([`hidden`]), or stays clear of what it has to cut
//! ([`open_ends`]). [`copies`] takes out of a pattern the instances that cannot follow it, and
//! [`blend_edges`] the edges out of a blend.

mod blend_edges;
mod copies;
mod field_formulas;
mod follow;
mod hidden;
mod hold;
mod layout;
mod limits;
mod open_ends;
mod pose;
mod sides;
mod sketch_curve;

pub use follow::{Targets, carry_hidden_faces, refit};
pub use hold::Wanted;
