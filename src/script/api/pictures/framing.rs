//! The last steps of a geometry camera: its section, what it leaves out, and where it looks from.

use mlua::Value;

use crate::picture::{Camera, Panel, Scene, Tag};
use crate::script::binding::arguments::Settings;
use crate::script::runtime::errors::{Failure, Result};

/// Whether the camera is left to find the side that shows most. One with a `target` has been aimed
/// from the usual side.
pub(super) fn chooses_viewpoint(settings: &Settings) -> Result<bool> {
    Ok(settings.get::<Value>("from")?.is_none() && settings.get::<Value>("target")?.is_none())
}

/// The panel for a whole scene, of which the faces that pass `shows` are drawn.
pub(super) fn framed(
    mut scene: Scene,
    mut camera: Camera,
    settings: &Settings,
    shows: &dyn Fn(&Tag) -> bool,
) -> Result<Panel> {
    if let Some(section) = camera.section {
        let shown = scene.clone().only(shows).bounds();
        scene = scene.cut(section.through(shown)).only(shows);
        if scene.patches.is_empty() && !shown.is_empty() {
            let [min, max] = [shown.min, shown.max].map(|corner| corner.round().to_array());
            return Err(Failure::wrong(
                format!("{}.section removes everything", settings.path),
                format!("put the plane within the model, which reaches from {min:?} to {max:?}"),
            ));
        }
    } else {
        scene = scene.only(shows);
    }
    if chooses_viewpoint(settings)? {
        let towards = camera.section.map(|section| section.normal).unwrap_or_default();
        camera.from = scene.best_viewpoint(camera.from, camera.up, towards);
    }
    Ok(Panel::Geometry(scene, camera))
}
