//! What there is to see, before any camera looks: triangles and polylines in the entity sets.
//!
//! Faces and edges each fall into [`Set::Model`], [`Set::OnBoundary`] or [`Set::OffBoundary`],
//! which makes the six sets of the paper's table 1. Their owner lists decide which.
//!
//! Select a blind hole in a block. Its wall and floor are on the boundary. The disc across its opening
//! is a face of the hole with no material on either side, so it is off the boundary. The block's faces
//! are the model.

mod assemblies;
mod classify;
mod meshing;
mod painted;
mod views;

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use assemblies::AssemblyLook;
pub use painted::FacePaint;

use super::colour::{Colour, palette};
use crate::feature::{Datum, Feature, FeatureId, Violation};
use crate::geometry::{Bounds, Vec3};

/// A mesh that strays by this share of the model is off by a fifth of a pixel in a thousand.
const DEFAULT_FINENESS: f64 = 2e-4;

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
    pub points: Vec<Vec3>,
}

/// An entry of the legend.
#[derive(Clone, Debug, PartialEq)]
pub struct LegendEntry {
    /// It is left out while this is [`Set::Model`], and that is not shaded.
    pub set: Set,
    pub colour: Colour,
    pub text: String,
}

#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub patches: Vec<SceneFace>,
    pub wires: Vec<Wire>,
    pub legend: Vec<LegendEntry>,
    /// Whether some features are set apart from the rest.
    pub selection: bool,
    /// Whether it has several solids, whose faces may coincide.
    pub assembled: bool,
    /// How far the triangles may be from their surfaces.
    pub chord: f64,
}

/// The settings of the features, which all cameras of a view can share.
#[derive(Clone, Debug)]
pub struct Look {
    /// With `None`, all features are shown alike, each in its colour.
    pub selected: Option<FxHashSet<FeatureId>>,
    /// Of a selected feature that has some faces here, only those are selected.
    pub faces: Vec<Datum>,
    /// By the name of a feature, a class or a component.
    pub colours: BTreeMap<String, Colour>,
    /// For what is not selected.
    pub model_colour: Option<Colour>,
    /// For all faces that are not on the boundary, in place of a darker variant.
    pub off_boundary_colour: Option<Colour>,
    pub intersection_colour: Colour,
    /// Their features turn red.
    pub violations: Vec<Violation>,
    /// How far a mesh may stray from the surface, as a share of the model's size.
    pub fineness: f64,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            selected: None,
            faces: Vec::new(),
            colours: BTreeMap::new(),
            model_colour: None,
            off_boundary_colour: None,
            intersection_colour: palette::INTERSECTION,
            violations: Vec::new(),
            fineness: DEFAULT_FINENESS,
        }
    }
}

impl Look {
    pub fn selects(&self, feature: FeatureId) -> bool {
        self.selected.as_ref().is_some_and(|selected| selected.contains(&feature))
    }

    /// Whether one of a feature's faces, by its number, is selected.
    fn selects_face(&self, feature: &Feature, face: u32) -> bool {
        let mut only = self.faces.iter().filter(|datum| datum.feature == feature.id).peekable();
        let is = |datum: &Datum| feature.form.face(&datum.element) == Some(face as usize);
        self.selects(feature.id) && (only.peek().is_none() || only.any(is))
    }

    fn blames(&self, feature: &Feature) -> bool {
        self.violations.iter().any(|violation| violation.feature.as_deref() == Some(&feature.name))
    }

    /// A feature's colour in every camera. What is said of it outranks what is said of its class.
    pub fn colour(&self, feature: &Feature) -> Colour {
        if self.blames(feature) {
            return palette::INVALID;
        }
        let given = |name: &str| self.colours.get(name).copied();
        let own = given(&feature.name).or(feature.colour);
        own.or(given(&feature.class.name)).unwrap_or(feature.class.colour)
    }
}

impl Scene {
    /// Adds to the legend, unless it says that already.
    fn key(&mut self, set: Set, colour: Colour, text: impl Into<String>) {
        let key = LegendEntry { set, colour, text: text.into() };
        if !self.legend.contains(&key) {
            self.legend.push(key);
        }
    }

    fn complain(&mut self, violation: &Violation) {
        let text = violation.to_string();
        self.key(Set::Marked, palette::INVALID, text.lines().next().unwrap_or_default());
    }

    /// The corners of all triangles.
    pub fn points(&self) -> impl Iterator<Item = Vec3> + '_ {
        self.patches.iter().flat_map(|patch| &patch.facets).flat_map(|facet| facet.points)
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points())
    }
}
