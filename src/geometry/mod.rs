//! Exact geometry: frames, surfaces, curves, profiles, and shells of trimmed faces.
//!
//! Nothing here is faceted. A cylinder is an axis and a radius from the moment a class declares it
//! to the moment it is written to a file; triangles are made only to draw a face or to export a
//! mesh. This module is also the only home of tolerances (see [`tolerance`]).
//!
//! The wall of a hole is a [`Face`]: an unbounded [`Surface::Cylinder`], turned to face its axis, and
//! two loops that trim it. Each loop is one [`Edge`], a range of an unbounded [`Curve::Circle`], which
//! the wall shares with the flat face round the hole. All of them together are a [`Shell`].

mod bounds;
mod bvh;
mod curve;
mod direction;
mod extension;
mod frame;
mod ids;
pub mod intersect;
mod limits;
mod nurbs;
mod profile;
mod projection;
pub mod shell;
mod surface;
pub mod tolerance;

pub use bounds::Bounds;
pub use bvh::Bvh;
pub use curve::Curve;
pub use direction::{parallel, perpendicular};
pub use frame::Frame;
pub use glam::{DVec2 as Vec2, DVec3 as Vec3};
pub(crate) use ids::typed_index;
pub use ids::{EdgeId, FaceId};
pub use nurbs::{Basis, NurbsCurve, NurbsSurface};
pub use profile::{Corner, Profile, Segment};
pub use shell::{Coedge, Edge, Face, Location, Locator, Mass, Shell, Vertex, nest};
pub use surface::{Surface, SurfaceKind};
