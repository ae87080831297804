//! The geometry camera: what of a scene can be seen, as polygons and lines.
//!
//! Nothing is sampled. Each triangle and each piece of an edge is cut by the triangles in front of
//! it, in picture coordinates, so the result is true vector art at any magnification.
//!
//! For an edge that passes behind a boss, `projection` flattens both, `occluders` finds the boss's
//! triangles that cover part of the edge, and `lines` draws that part dashed or not at all.

mod coincident;
mod lines;
mod occluders;
mod polygon;
mod projection;
mod shading;
mod silhouette;

use self::lines::Lines;
use self::occluders::{Occluders, TriangleSides};
use self::projection::Projection;
use super::camera::{Camera, Technique};
use super::drawing::{Drawing, Item};
use super::scene::{Scene, Set};
use crate::geometry::Vec2;
use crate::interrupt::Interrupted;

/// How much of what is behind it a marked region covers.
const MARK_OPACITY: f64 = 0.62;

/// Draws a scene into the rectangle between two corners of a drawing.
pub(super) fn draw(
    scene: &Scene,
    camera: &Camera,
    window: [Vec2; 2],
    drawing: &mut Drawing,
) -> Result<(), Interrupted> {
    let Some(projection) = Projection::fitting(scene, camera, window) else { return Ok(()) };
    let technique = |set| camera.technique(set, scene.selection);
    let occluders = |sides: &dyn Fn(Set) -> TriangleSides, inset| {
        Occluders::new(scene, &projection, sides, inset)
    };
    // The far side of a closed surface is hidden by the near side.
    let sides = |shown: &dyn Fn(Set) -> bool, set: Set| {
        let closed =
            !scene.open && shown(Set::Model) && (shown(Set::OnBoundary) || !scene.selection);
        match set {
            Set::Marked => TriangleSides::Neither,
            _ if !shown(set) => TriangleSides::Neither,
            Set::Model | Set::OnBoundary if closed => TriangleSides::Front,
            _ => TriangleSides::Both,
        }
    };
    let shaded = |set| technique(set).shades();
    let drawn = |set| technique(set) != Technique::None;
    // A pin and its hole are one surface, and only one of them can be in front.
    let inset = if scene.assembled && !shaded(Set::Model) { 2.0 * scene.chord } else { 0.0 };

    // 1. The shaded faces, each cut to what no other shaded face hides.
    let faces = occluders(&|set| sides(&shaded, set), inset)?;
    let tiles = shading::tiles(scene, &faces, &projection)?;
    drawing.items.push(Item::Mosaic { tiles, opacity: 1.0 });
    let lines = Lines { scene, camera, projection: &projection };
    drawing.items.extend(lines.rims(&faces)?);

    // 2. The lines. Any face that is drawn at all may hide them, shaded or not.
    let hiding = occluders(&|set| sides(&drawn, set), 0.0)?;
    let selected = |set| matches!(set, Set::OnBoundary | Set::OffBoundary) && drawn(set);
    let occluding = (!camera.occluded)
        .then(|| {
            occluders(
                &|set| if selected(set) { TriangleSides::Both } else { TriangleSides::Neither },
                0.0,
            )
        })
        .transpose()?;
    drawing.items.extend(lines.hatching(&hiding)?);
    let sets = [Set::Model, Set::OffBoundary, Set::OnBoundary];
    drawing.items.extend(lines.draw(&sets, &hiding, occluding.as_ref())?);

    // 3. Marked regions go on top, translucent, and hide only their own far sides.
    let marks = occluders(
        &|set| if set == Set::Marked { TriangleSides::Front } else { TriangleSides::Neither },
        0.0,
    )?;
    let tiles = shading::tiles(scene, &marks, &projection)?;
    drawing.items.push(Item::Mosaic { tiles, opacity: MARK_OPACITY });
    drawing.items.extend(lines.draw(&[Set::Marked], &marks, None)?);
    Ok(())
}
