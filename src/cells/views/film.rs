//! Whether a difference from a given solid is only a film on one of its faces.
//!
//! A file's faces meet only as well as its numbers were written. An exact model of it therefore
//! crosses them by a hair wherever they should be tangent, and a B-spline blend all over. Such a film
//! is thinner than the file's own tolerance, and says nothing about the part.

use crate::cells::body::Body;
use crate::cells::limits::{FILM_RING_GROWTH, FILM_RING_POINTS, FILM_RING_STEP, FILM_TOLERANCES};
use crate::geometry::{Bounds, Frame, Location, Locator, Vec3, tolerance};

/// The thickest film on a face, by the tolerances of the loosest edge of its solid and of its own.
pub fn film_thickness(of_solid: f64, of_face: f64) -> f64 {
    let usual = (FILM_TOLERANCES * of_solid).min(3.0 * tolerance::FILE_LENGTH);
    usual.max((2.0 * of_face).min(2.0 * tolerance::SEWING)).max(tolerance::NUDGE)
}

/// Whether two solids differ further than a film from one face. The difference may be a thin wedge, so
/// it is sought on ever wider rings round the point.
fn differs_beside(
    locator: &Locator,
    face: usize,
    point: Vec3,
    thickness: f64,
    differs: &dyn Fn(Vec3) -> bool,
) -> bool {
    let surface = &locator.shell().faces[face].surface;
    let frame = Frame::along(point, surface.normal(point));
    let size = locator.shell().face_bounds(face).diagonal();
    let mut radius = FILM_RING_GROWTH * thickness;
    while radius < size {
        for index in 0..FILM_RING_POINTS {
            let beside = point + frame.radial(FILM_RING_STEP * f64::from(index + 1)) * radius;
            let (height, normal) = surface.distance_and_normal(beside);
            for probe in [thickness, -thickness].map(|depth| beside + normal * (depth - height)) {
                let is_clear = || {
                    matches!(
                        locator.locate(probe, thickness / 2.0),
                        Location::Inside | Location::Outside
                    )
                };
                if differs(probe) && is_clear() {
                    return true;
                }
            }
        }
        radius *= FILM_RING_GROWTH;
    }
    false
}

/// Whether the difference at a point is a film. A solid whose edges are all exact has none.
/// `differs` says where the two solids do.
pub fn is_film(solid: &Body, point: Vec3, differs: &dyn Fn(Vec3) -> bool) -> bool {
    let Some(locator) = solid.locator() else { return false };
    let near = locator.faces_near(&Bounds::of([point]).grown(tolerance::SEWING));
    let loosest = solid.shell().edges.iter().map(|edge| edge.tolerance).fold(0.0, f64::max);
    if loosest <= tolerance::LENGTH {
        return false;
    }
    let with_thickness =
        near.map(|face| (face, film_thickness(loosest, solid.face_tolerance(face))));
    let faces: Vec<(usize, f64)> = with_thickness
        .filter(|&(face, thickness)| locator.on_face(face, point, thickness))
        .collect();
    let thickness = faces.iter().map(|&(_, own)| own).fold(0.0, f64::max);
    !faces.is_empty()
        && !faces.iter().any(|&(face, _)| differs_beside(locator, face, point, thickness, differs))
}
