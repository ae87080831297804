//! A sweep, and what the product looks like from it.
//!
//! A *sweep* moves a plane section along a line, as an extrusion does, or round an axis, as a
//! revolution does. How far it has moved is its *level*: a height or an angle. A *span* is a range
//! of levels, and a *window* is the rectangle of the section that is looked at.
//!
//! ```text
//!  a pocket, from the side        its section, swept upwards from the floor
//!  ____          ____              ______________
//! |    |        |    |            |    ______    |     The pocket's sides are walls.
//! |    |________|    |  span      |   | clear|   |     The region between them is
//! |__________________|            |   |______|   |     air through the whole span.
//!                                 |______________|
//! ```
//!
//! The [`workpiece`] makes each sweep ([`motion`]) once. The faces that a sweep moves within
//! themselves are its [`walls`], and each is one curve of the section. Other faces cast a
//! [`shadow`]. Those curves divide the [`section`] into regions, each of which is either *clear*
//! all the way or not. A [`mitre`] is a slanted end of a sweep.

pub mod mitre;
pub mod motion;
pub mod section;
mod shadow;
mod spatial_index;
mod walls;
pub mod workpiece;
