//! Closure: a subtractive feature's void is sealed in.

use super::survey::Survey;
use crate::cells::Nature;
use crate::feature::{Kind, Violation};
use crate::geometry::{Bounds, Vec3};

/// A way out of a void is sought from this many of the places where it leaves a survey.
const MOST_OUTLETS: usize = 6;

/// Whether a straight line leads from a void to the open air. One nearly always does, along the axis
/// of a cut, and that spares the cells of all the cuts on the way.
fn sees_out(Survey { model, overlay, .. }: &Survey, void: &[usize]) -> bool {
    let complex = &overlay.complex;
    let outlets = void.iter().flat_map(|&cell| {
        let faces = complex.cells[cell].faces.iter();
        faces.filter(|&&face| complex.faces[face].owners.is_empty()).map(move |&face| (cell, face))
    });
    outlets.take(MOST_OUTLETS).any(|(cell, face)| {
        let cut = overlay.owners(cell, 0).next_back().and_then(|owner| model.get(owner.id));
        let axes = cut.map(|cut| cut.pose.frame).map(|own| [own.z, own.x, own.y]);
        complex.shell.samples(face, 1).into_iter().any(|point| {
            let is_clear = |direction: Vec3| model.layers().is_clear_along(point, direction);
            axes.iter().flatten().any(|&axis| is_clear(axis) || is_clear(-axis))
        })
    })
}

/// Checks the voids that reach into `region`, following them out of it as far as it takes.
pub fn check(survey: &Survey, region: Bounds) -> Vec<Violation> {
    let mut wider = None;
    let mut within = region;
    loop {
        let Survey { model, overlay, .. } = wider.as_ref().unwrap_or(survey);
        let mut sealed = Vec::new();
        let mut needed = within;
        // Cell 0 is the open air.
        for void in overlay
            .groups(|cell| !overlay.material(cell, 0))
            .into_iter()
            .filter(|void| !void.contains(&0))
        {
            let cells = || void.iter().map(|&cell| &overlay.complex.cells[cell]);
            let owners = || {
                void.iter()
                    .flat_map(|&cell| overlay.owners(cell, 0))
                    .filter(|o| o.nature == Nature::Subtractive)
            };
            let minds = owners()
                .filter_map(|o| model.get(o.id))
                .filter(|f| f.class.forbids.contains(&Kind::Closure));
            if !cells().any(|cell| cell.bounds.overlaps(&region)) {
                continue;
            } else if cells().any(|cell| cell.clipped) {
                if sees_out(wider.as_ref().unwrap_or(survey), &void) {
                    continue;
                }
                needed = owners()
                    .fold(needed, |all, owner| all.union(owner.shape.bounds().surroundings()));
            } else {
                sealed.extend(minds.map(|feature| {
                    Violation::new(
                        Kind::Closure,
                        format!("{} is sealed inside the product", feature.name),
                    )
                    .of(&feature.name)
                    .advise("leave it a way out to the surface")
                }));
            }
        }
        if needed == within {
            return sealed;
        }
        (wider, within) = (Some(Survey::wider(survey.model, needed)), needed);
    }
}
