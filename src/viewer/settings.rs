//! What the user has chosen to see, and from where.

use std::collections::BTreeSet;

use super::eye::Eye;
use super::grips::Snap;
use crate::geometry::Vec3;
use crate::picture::{Camera, Look, Set};
use crate::script::api::window::Style;

/// The settings that all panes share.
pub struct DisplaySettings {
    /// One for the views of a part, and one for an assembly.
    pub eyes: [Eye; 2],
    /// Only its techniques are used.
    pub camera: Camera,
    pub look: Look,
    /// Whether the selection is drawn by its own techniques, in place of an overlay.
    pub apart: bool,
    pub graph: bool,
    pub snap: Snap,
    pub hidden: BTreeSet<String>,
    /// Whether the next frame fits the model into the panes.
    pub fit: bool,
}

impl DisplaySettings {
    pub fn restyle(&mut self, style: Option<Style>) {
        let Some(Style { mut camera, look, apart }) = style else { return };
        camera.model = Some(camera.technique(Set::Model, apart));
        self.look_from(camera.from);
        self.camera = camera;
        self.look = look;
        self.apart = apart;
    }

    pub fn look_from(&mut self, from: Vec3) {
        self.eyes.iter_mut().for_each(|eye| eye.face(from));
        self.fit = true;
    }
}
