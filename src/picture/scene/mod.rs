//! What there is to see, before any camera looks: triangles and polylines in the entity sets.
//!
//! Faces and edges each fall into [`Set::Model`], [`Set::OnBoundary`] or [`Set::OffBoundary`],
//! which makes the six sets of the paper's table 1. Their owner lists decide which.
//!
//! Select a blind hole in a block. Its wall and floor are on the boundary. The disc across its opening
//! is a face of the hole with no material on either side, so it is off the boundary. The block's faces
//! are the model.
//!
//! A finished scene can be changed without meshing it again: [`Scene::cut`] makes a section, and then
//! [`Scene::only`] leaves out features. [`Scene::best_viewpoint`] says where to look from.

mod assemblies;
mod classify;
mod contrast;
mod fill;
mod hatching;
mod look;
mod meshing;
mod painted;
mod section;
mod viewpoint;
mod views;

use std::sync::Arc;

pub use assemblies::AssemblyLook;
pub use look::Look;
pub use painted::FacePaint;
pub use section::SectionPlane;

use super::colour::{Colour, palette};
use crate::feature::{FeatureId, Violation};
use crate::geometry::{Bounds, Vec3};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Set {
    /// On the boundary, and of no selected feature.
    Model,
    /// Of a selected feature, and on the boundary.
    OnBoundary,
    /// Of a selected feature, and not on the boundary, as a closure face is.
    OffBoundary,
    /// The surface of an inconsistent cell or an influence region, which shows through the rest.
    Marked,
}

/// What a face or an edge belongs to.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tag {
    pub feature: Option<FeatureId>,
    /// The name of the feature's face.
    pub face: Option<Arc<str>>,
    /// In an assembly, the names of the components that lead to its part.
    pub component: Option<Arc<[String]>>,
    /// Whether it closes a section, and so is no face of the part.
    pub cap: bool,
}

/// A triangle, anticlockwise from outside, with the surface's normals at its corners.
#[derive(Clone, Copy, Debug)]
pub struct Facet {
    pub points: [Vec3; 3],
    pub normals: [Vec3; 3],
}

/// One cell face.
#[derive(Clone, Debug)]
pub struct SceneFace {
    pub set: Set,
    pub colour: Colour,
    pub tag: Tag,
    pub curved: bool,
    pub facets: Vec<Facet>,
}

/// One cell edge. Those that only divide a face into pieces are left out.
#[derive(Clone, Debug)]
pub struct Wire {
    pub set: Set,
    /// That of a face beside it.
    pub colour: Colour,
    pub tag: Tag,
    /// The feature of the face on its other side.
    pub across: Option<FeatureId>,
    pub points: Vec<Vec3>,
}

/// An entry of the legend.
#[derive(Clone, Debug, PartialEq)]
pub struct LegendEntry {
    /// It is left out while this is [`Set::Model`], and that is not shaded.
    pub set: Set,
    pub colour: Colour,
    /// The other colours that its features have, where they touch each other.
    pub more_colours: Vec<Colour>,
    pub text: String,
}

#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub patches: Vec<SceneFace>,
    pub wires: Vec<Wire>,
    /// Thin lines on the caps of a section and on unexplained faces, drawn only where visible.
    pub hatching: Vec<Wire>,
    pub legend: Vec<LegendEntry>,
    /// Whether some features are set apart from the rest.
    pub selection: bool,
    /// Whether it has several solids, whose faces may coincide.
    pub assembled: bool,
    /// Whether faces are left out, so that the backs of others can be seen.
    pub open: bool,
    /// How far the triangles may be from their surfaces.
    pub chord: f64,
}

impl Scene {
    /// Adds to the legend, unless it says that already.
    fn key(&mut self, set: Set, colour: Colour, text: impl Into<String>) {
        let key = LegendEntry { set, colour, more_colours: Vec::new(), text: text.into() };
        if !self.legend.contains(&key) {
            self.legend.push(key);
        }
    }

    fn complain(&mut self, violation: &Violation) {
        let text = violation.to_string();
        self.key(Set::Marked, palette::INVALID, text.lines().next().unwrap_or_default());
    }

    /// The faces whose tags pass a test, with their edges.
    pub fn only(mut self, keep: &dyn Fn(&Tag) -> bool) -> Self {
        let count = self.patches.len();
        self.patches.retain(|patch| keep(&patch.tag));
        self.open |= self.patches.len() < count;
        self.hatching.retain(|line| keep(&line.tag));
        self.wires.retain_mut(|wire| {
            if !keep(&wire.tag) {
                wire.tag.feature = wire.across;
                return wire.across.is_some() && keep(&wire.tag);
            }
            true
        });
        self
    }

    /// The corners of all triangles.
    pub fn points(&self) -> impl Iterator<Item = Vec3> + '_ {
        self.patches.iter().flat_map(|patch| &patch.facets).flat_map(|facet| facet.points)
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points())
    }
}
