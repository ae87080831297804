//! What is selected, what is hidden, and in which colours.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::feature::{Datum, Feature, FeatureId, Violation};
use crate::picture::colour::{Colour, palette};

/// A mesh that strays by this share of the model is off by a fifth of a pixel in a thousand.
const DEFAULT_FINENESS: f64 = 2e-4;

/// The settings of the features, which all cameras of a view can share.
#[derive(Clone, Debug)]
pub struct Look {
    /// With `None`, all features are shown alike, each in its colour.
    pub selected: Option<FxHashSet<FeatureId>>,
    /// Of a selected feature that has some faces here, only those are selected.
    pub faces: Vec<Datum>,
    /// The features whose faces are left out.
    pub hidden: FxHashSet<FeatureId>,
    /// If there are any, the faces of all others are left out.
    pub isolated: Option<FxHashSet<FeatureId>>,
    /// The same two for the components of an assembly, by their paths.
    pub hidden_components: BTreeSet<Vec<String>>,
    pub isolated_components: Option<BTreeSet<Vec<String>>>,
    /// What [`Look::for_model`] has chosen in place of the classes' colours.
    pub chosen: FxHashMap<FeatureId, Colour>,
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
            hidden: FxHashSet::default(),
            isolated: None,
            hidden_components: BTreeSet::new(),
            isolated_components: None,
            chosen: FxHashMap::default(),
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
    pub(super) fn selects_face(&self, feature: &Feature, face: u32) -> bool {
        let mut only = self.faces.iter().filter(|datum| datum.feature == feature.id).peekable();
        let is = |datum: &Datum| feature.form.face(&datum.element) == Some(face as usize);
        self.selects(feature.id) && (only.peek().is_none() || only.any(is))
    }

    pub(super) fn blames(&self, feature: &Feature) -> bool {
        self.violations.iter().any(|violation| violation.feature.as_deref() == Some(&feature.name))
    }

    /// Whether the faces of a feature, or those of none, are drawn: the test for `Scene::only`.
    pub fn shows(&self, feature: Option<FeatureId>) -> bool {
        let is_in = |set: &FxHashSet<FeatureId>| feature.is_some_and(|id| set.contains(&id));
        !is_in(&self.hidden) && self.isolated.as_ref().is_none_or(is_in)
    }

    /// The same for a component, which goes with the compounds that it is in.
    pub fn shows_component(&self, path: &[String]) -> bool {
        let is_in = |set: &BTreeSet<Vec<String>>| set.iter().any(|outer| path.starts_with(outer));
        !is_in(&self.hidden_components) && self.isolated_components.as_ref().is_none_or(is_in)
    }

    /// The colour that the user has given a feature. What is said of it outranks what is said of
    /// its class.
    pub(super) fn given_colour(&self, feature: &Feature) -> Option<Colour> {
        let given = |name: &str| self.colours.get(name).copied();
        given(&feature.name).or(feature.colour).or(given(&feature.class.name))
    }

    /// A feature's colour in every camera.
    pub fn colour(&self, feature: &Feature) -> Colour {
        if self.blames(feature) {
            return palette::INVALID;
        }
        let chosen = self.chosen.get(&feature.id).copied();
        self.given_colour(feature).or(chosen).unwrap_or(feature.class.colour)
    }
}
