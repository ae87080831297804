//! Pictures of feature models (Bronsvoort, Bidarra and Noort, "Feature model visualization").
//!
//! A picture is made in three steps, and the window shares the first. A [`Scene`] sorts the cell
//! faces and edges of a view into the paper's entity sets, and a [`Graph`] lays out its structure.
//! A [`Camera`] finds exactly what of a scene can be seen, which gives a flat [`Drawing`] of
//! polygons, lines and text. That drawing is then written as SVG or as PNG, so the two agree.
//!
//! Take a block with a pocket, drawn by `view:render("a.svg", { select = "pocket" })`:
//!
//! | step | folder | result |
//! | --- | --- | --- |
//! | classify and mesh | `scene` | the block's faces are the model; the pocket's walls and floor are on the boundary, and its opening is off it |
//! | project and hide | `geometry` | the parts of the walls and floor that the block does not cover, and each edge cut into visible and hidden pieces |
//! | write | `drawing` | polygons, lines and the legend, as SVG |
//!
//! A [`Sheet`] puts several such pictures side by side.

mod camera;
mod caption;
mod chains;
mod colour;
mod drawing;
mod geometry;
mod graph;
mod scene;
mod sheet;

pub use camera::{Camera, Technique, VIEWPOINTS};
pub use colour::{Colour, palette, toned};
pub use drawing::PictureError;
pub use graph::{
    Arc, ArcKind, FeatureGroup, Graph, GraphCamera, GraphDetail, GraphKind, GraphNode, Layout,
    NodeSubject,
};
pub use scene::{AssemblyLook, FacePaint, Facet, Look, Scene, SectionPlane, Set, Tag};
pub use sheet::{Panel, Sheet};
