//! Solves a model: where each feature is, given what it is placed by.
//!
//! Take a hole with `on = base.top, to = base.bottom, x = { base.left, 20 }`. Its top must lie on one
//! plane, its bottom on another, and its axis 20 from a third. The [`Placer`] turns that into conditions
//! on the hole's origin and its derived `depth`, and [`place`] solves them and builds the form. When the
//! base changes, `settle` places again whatever needs it, and then makes the constraints hold.
//! `anchor` goes the other way: it finds datums for a feature that is already in its place.

mod along_edges;
mod anchor;
mod blend_faces;
mod blend_refusal;
mod constraint_gaps;
mod constraint_solving;
mod curved_ends;
mod hollow;
mod limits;
mod on_edges;
mod place;
mod placer;
mod radial;
mod reach;
mod settle;

pub use blend_faces::datum_of;
pub use hollow::inner_name;
pub use limits::TYPED_DIRECTION;
pub use on_edges::WholeBoundary;
pub use place::place;
pub use placer::Placer;
