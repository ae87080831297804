//! What the user has chosen to see, and from where.

use std::collections::{BTreeMap, BTreeSet};

use super::eye::Eye;
use super::panes::grips::Snap;
use super::work::assembly;
use crate::geometry::{Bounds, Vec3};
use crate::picture::{Camera, Look, NodeSubject, SectionPlane, Set, Tag, Technique};
use crate::script::api::window::Style;

/// The cameras. All panes of one camera turn together.
#[derive(Clone, Copy, PartialEq)]
pub enum CameraRole {
    Part,
    Assembly,
    Second,
}

#[derive(Clone, Copy, PartialEq)]
pub enum GraphStyle {
    Neighbours,
    Whole,
}

/// The features or components that are left out of one pane.
#[derive(Clone, Default, PartialEq)]
pub struct HiddenParts {
    pub hidden: Vec<NodeSubject>,
    /// If there are any, all others are left out.
    pub isolated: Vec<NodeSubject>,
}

impl HiddenParts {
    fn admits(&self, is: impl Fn(&NodeSubject) -> bool) -> bool {
        !self.hidden.iter().any(&is) && (self.isolated.is_empty() || self.isolated.iter().any(is))
    }

    pub fn shows(&self, subject: &NodeSubject) -> bool {
        self.admits(|listed| listed == subject)
    }

    pub fn shows_face(&self, tag: &Tag) -> bool {
        self.admits(|listed| match (listed, &tag.component) {
            (_, Some(path)) => path.starts_with(assembly::path(listed)),
            (NodeSubject::Feature(id), None) => tag.feature == Some(*id),
            _ => false,
        })
    }

    pub fn hide(&mut self, subjects: &[NodeSubject]) {
        self.hidden.extend_from_slice(subjects);
    }

    pub fn show(&mut self, subjects: &[NodeSubject]) {
        self.hidden.retain(|hidden| !subjects.contains(hidden));
        if !self.isolated.is_empty() {
            self.isolated.extend_from_slice(subjects);
        }
    }

    pub fn isolate(&mut self, subjects: &[NodeSubject]) {
        *self = Self { hidden: Vec::new(), isolated: subjects.into() };
    }
}

/// The settings that all panes share.
pub struct DisplaySettings {
    /// By [`CameraRole`].
    pub eyes: [Eye; 3],
    /// The one that the mouse has used last, and that the keys for viewpoints turn.
    pub active: CameraRole,
    /// Only its techniques are used.
    pub camera: Camera,
    pub look: Look,
    /// Whether the selection is drawn by its own techniques, in place of an overlay.
    pub apart: bool,
    pub graph: bool,
    pub graph_style: GraphStyle,
    pub snap: Snap,
    /// The views without a pane, and those with a second camera.
    pub hidden: BTreeSet<String>,
    pub doubled: BTreeSet<String>,
    /// By the name of the pane.
    pub visibility: BTreeMap<String, HiddenParts>,
    /// It cuts the assembly if there is one, and otherwise the part.
    pub section: Option<SectionPlane>,
    /// The box round what the section cuts.
    pub bounds: Bounds,
    /// Whether clicks only pick, two at a time.
    pub measuring: bool,
    /// Whether the next frame fits the model into the panes, and whether it first finds its best side.
    pub fit: bool,
    pub aim: bool,
}

impl DisplaySettings {
    pub fn new() -> Self {
        let mut display = Self {
            eyes: [Eye::default(); 3],
            active: CameraRole::Part,
            camera: Camera { model: Some(Technique::ShadedVisible), ..Camera::default() },
            look: Look::default(),
            apart: false,
            graph: true,
            graph_style: GraphStyle::Neighbours,
            snap: Snap::Auto,
            hidden: BTreeSet::new(),
            doubled: BTreeSet::new(),
            visibility: BTreeMap::new(),
            section: None,
            bounds: Bounds::EMPTY,
            measuring: false,
            fit: true,
            aim: true,
        };
        display.look_from(display.camera.from);
        display
    }

    pub fn restyle(&mut self, style: Option<Style>) {
        let Some(Style { mut camera, look, apart }) = style else { return };
        camera.model = Some(camera.technique(Set::Model, apart));
        self.active = CameraRole::Part;
        self.look_from(camera.from);
        self.set_perspective(camera.perspective.is_some());
        self.aim = false;
        self.section = camera.section;
        self.camera = camera;
        self.look = look;
        self.apart = apart;
    }

    pub fn eye(&self) -> &Eye {
        &self.eyes[self.active as usize]
    }

    /// Turns the second camera if that is the active one, and otherwise the others.
    pub fn look_from(&mut self, from: Vec3) {
        let (first, second) = self.eyes.split_at_mut(CameraRole::Second as usize);
        for eye in if self.active == CameraRole::Second { second } else { first } {
            eye.face(from);
            eye.refit();
        }
    }

    pub fn set_perspective(&mut self, perspective: bool) {
        self.eyes.iter_mut().for_each(|eye| eye.perspective = perspective);
        self.fit = true;
    }

    /// Gives a view a second camera, which at first looks from the opposite side, or takes it away.
    pub fn toggle_second_camera(&mut self, view: &str) {
        if self.doubled.is_empty() {
            let first = self.eyes[CameraRole::Part as usize].axes()[2];
            self.eyes[CameraRole::Second as usize].face(-first);
        }
        _ = self.doubled.remove(view) || self.doubled.insert(view.into());
        self.eyes[CameraRole::Second as usize].refit();
        self.active = CameraRole::Part;
    }

    pub fn visibility_in(&mut self, pane: &str) -> &mut HiddenParts {
        self.visibility.entry(pane.into()).or_default()
    }

    pub fn hides_any(&self) -> bool {
        self.visibility.values().any(|visibility| *visibility != HiddenParts::default())
    }
}
