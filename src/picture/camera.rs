//! The settings of a geometry camera.

use super::colour::{Colour, palette};
use super::scene::{SectionPlane, Set};
use crate::geometry::{Frame, Vec3};

/// How a set of faces and edges is shown: by lines, shaded, or as a hybrid of the two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Technique {
    None,
    Wireframe,
    Visible,
    Dashed,
    Shaded,
    ShadedWireframe,
    ShadedVisible,
    ShadedDashed,
}

impl Technique {
    pub const NAMED: [(&'static str, Technique); 8] = [
        ("none", Self::None),
        ("wireframe", Self::Wireframe),
        ("visible", Self::Visible),
        ("dashed", Self::Dashed),
        ("shaded", Self::Shaded),
        ("shaded_wireframe", Self::ShadedWireframe),
        ("shaded_visible", Self::ShadedVisible),
        ("shaded_dashed", Self::ShadedDashed),
    ];

    pub fn shades(self) -> bool {
        self as u8 >= Self::Shaded as u8
    }

    /// The line technique in it, which may be `None`.
    pub fn lines(self) -> Self {
        Self::NAMED[self as usize % 4].1
    }
}

/// Directions from the model to the eye.
pub const VIEWPOINTS: [(&str, Vec3); 7] = [
    ("iso", Vec3::new(1.0, -1.0, 1.0)),
    ("front", Vec3::NEG_Y),
    ("back", Vec3::Y),
    ("left", Vec3::NEG_X),
    ("right", Vec3::X),
    ("top", Vec3::Z),
    ("bottom", Vec3::NEG_Z),
];

#[derive(Clone, Debug)]
pub struct Camera {
    /// The direction from the model to the eye.
    pub from: Vec3,
    pub up: Vec3,
    /// The point in the middle of the picture; by default the model is centred.
    pub target: Option<Vec3>,
    /// The angle in degrees that the model takes up at the eye; `None` for parallel projection.
    pub perspective: Option<f64>,
    /// What the scene is to be cut with, by [`super::Scene::cut`], before it is drawn.
    pub section: Option<SectionPlane>,
    /// At 1 the model just fits.
    pub zoom: f64,
    pub size: [f64; 2],
    /// `None` is transparent.
    pub background: Option<Colour>,
    /// For what is not selected. By default it is shaded, unless that would hide a selection.
    pub model: Option<Technique>,
    pub on_boundary: Technique,
    pub off_boundary: Technique,
    /// Whether the model's edges are drawn where a selected feature hides them.
    pub occluded: bool,
    pub legend: bool,
    pub title: Option<String>,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            // Not isometric, in which the edges of a cube fall on one another.
            from: Vec3::new(0.62, -1.0, 0.72),
            up: Vec3::Z,
            target: None,
            perspective: None,
            section: None,
            zoom: 1.0,
            size: [960.0, 720.0],
            background: Some(palette::PAPER),
            model: None,
            on_boundary: Technique::ShadedDashed,
            off_boundary: Technique::None,
            occluded: true,
            legend: true,
            title: None,
        }
    }
}

impl Camera {
    /// The technique for a set, in a scene that has a selection or has none.
    pub fn technique(&self, set: Set, selection: bool) -> Technique {
        let usual = if selection { Technique::Visible } else { Technique::ShadedVisible };
        match set {
            Set::Model => self.model.unwrap_or(usual),
            Set::OnBoundary => self.on_boundary,
            Set::OffBoundary => self.off_boundary,
            Set::Marked => Technique::ShadedVisible,
        }
    }

    /// Axes to the right, upwards and towards the eye. Seen along `up`, x is to the right.
    pub fn axes(&self) -> Frame {
        Frame::new(Vec3::ZERO, self.from, self.up.cross(self.from))
    }

    /// How far a mesh may stray from the surface unseen, as a share of the model's size.
    pub fn fineness(&self) -> f64 {
        0.12 / (self.size[0].max(self.size[1]) * self.zoom.clamp(1.0, 50.0))
    }
}
