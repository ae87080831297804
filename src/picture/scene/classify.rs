//! Sorts cell faces into the entity sets by their owner lists.

use super::meshing::Shown;
use super::{Look, Set, Tag};
use crate::cells::{FaceOwner, Nature, Overlay, Owner};
use crate::feature::{Feature, Model};
use crate::picture::colour::{palette, toned};

/// How much darker a face is for not being on the boundary.
const OFF_BOUNDARY_TONE: f64 = 0.72;

/// A face on the boundary that `feature` makes, or that no feature explains.
pub(super) fn boundary_face(
    look: &Look,
    face: usize,
    feature: Option<&Feature>,
    selected: bool,
) -> Shown {
    let plain = look.model_colour.or(look.selected.as_ref().map(|_| palette::PLAIN));
    let colour = match feature {
        Some(feature) if selected || look.blames(feature) => look.colour(feature),
        Some(feature) => plain.unwrap_or_else(|| look.colour(feature)),
        None => plain.unwrap_or(palette::UNEXPLAINED),
    };
    Shown {
        face,
        turned: false,
        set: if selected { Set::OnBoundary } else { Set::Model },
        colour,
        tag: Tag { feature: feature.map(|feature| feature.id), ..Tag::default() },
    }
}

/// Whether a cell lies in two selected features that both add it or both take it away.
fn is_intersection(overlay: &Overlay, look: &Look, cell: usize) -> bool {
    [Nature::Additive, Nature::Subtractive].into_iter().any(|nature| {
        let owners = overlay.owners(cell, 0);
        owners.filter(|owner| owner.nature == nature && look.selects(owner.id)).count() > 1
    })
}

/// How a cell face is shown, if it is. The overlay's first view is `model`, and the view numbered
/// `solid` says where the material is.
pub(super) fn cell_face(
    (overlay, solid): (&Overlay, usize),
    model: &Model,
    look: &Look,
    face: usize,
) -> Option<Shown> {
    let sides = &overlay.complex.faces[face];
    let on_boundary = overlay.on_boundary(face, solid);
    let behind = overlay.material(sides.back, solid);
    // A face that merely lies on the boundary, like the mouth of a filled hole, does not make it.
    let makes = |(owner, side): &(&Owner, &FaceOwner)| {
        !on_boundary || (side.inside_back == behind) == (owner.nature == Nature::Additive)
    };
    let makers = || overlay.face_owners(face, 0).rev().filter(makes);
    let selected = makers().find(|(owner, side)| {
        model.get(owner.id).is_some_and(|feature| look.selects_face(feature, side.face))
    });
    let maker = if on_boundary { selected.or_else(|| makers().next()) } else { Some(selected?) };
    let feature = maker.and_then(|(owner, _)| model.get(owner.id));
    let mut shown =
        boundary_face(look, face, feature.map(|feature| &**feature), selected.is_some());
    shown.turned = if on_boundary { !behind } else { !maker?.1.inside_back };
    shown.tag.face = feature
        .zip(maker)
        .and_then(|(feature, (_, side))| feature.form.faces.get(side.face as usize))
        .map(|own| own.name[..].into());
    let shared = selected.is_some()
        && [sides.front, sides.back].into_iter().any(|cell| is_intersection(overlay, look, cell));
    if shared {
        shown.colour = look.intersection_colour;
    }
    if !on_boundary {
        let given = look.off_boundary_colour.filter(|_| !shared);
        shown.colour = given.unwrap_or(toned(shown.colour, OFF_BOUNDARY_TONE));
        shown.set = Set::OffBoundary;
    }
    Some(shown)
}

pub(super) fn has_intersection(overlay: &Overlay, look: &Look) -> bool {
    (0..overlay.complex.cells.len()).any(|cell| is_intersection(overlay, look, cell))
}
