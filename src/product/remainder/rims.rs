//! The product's faces at which the real part of a wall ends.

use std::sync::Arc;

use crate::geometry::tolerance::FILE_LENGTH;
use crate::geometry::{Bounds, Locator, Shell, Surface, Vec3};

/// The surface of some such faces, and points of the edges at which they meet the wall.
pub struct Rim {
    surface: Surface,
    points: Vec<Vec3>,
}

/// The rims that pass through any of some points, each of which is on a wall's surface.
pub fn find<'a>(
    solid: &Arc<Shell>,
    points: impl Iterator<Item = (&'a Surface, Vec3)>,
    within: &Bounds,
) -> Vec<Rim> {
    let locator = Locator::new(solid.clone());
    let mut rims = Vec::<Rim>::new();
    let same = |a: &Surface, b: &Surface| a.coincides(b, within, FILE_LENGTH).is_some();
    for (wall, point) in points {
        let passes = |&edge: &usize| {
            locator.near_edge(edge, point, FILE_LENGTH + 2.0 * solid.edges[edge].tolerance)
        };
        for edge in locator.edges_near(&Bounds::of([point]).grown(FILE_LENGTH)).filter(passes) {
            let surfaces = locator.faces_of(edge).iter().map(|&face| &solid.faces[face].surface);
            for surface in surfaces.filter(|surface| !same(surface, wall)) {
                let points = [0.1, 0.3, 0.5, 0.7, 0.9].map(|share| solid.edges[edge].point(share));
                match rims.iter_mut().find(|rim| same(&rim.surface, surface)) {
                    Some(rim) => rim.points.extend(points),
                    None => rims.push(Rim { surface: surface.clone(), points: points.into() }),
                }
            }
        }
    }
    rims
}

/// The rims' surfaces, going on for at least `reach` beyond them. If one has to be made longer for
/// that, also the solid with its faces on the longer one, so that the two are known to coincide.
pub fn extend(solid: &Shell, rims: &[Rim], reach: f64) -> (Option<Shell>, Vec<Surface>) {
    let mut refaced = None;
    let mut extend = |Rim { surface, points }: &Rim| {
        let Surface::Freeform(spline) = surface else { return surface.clone() };
        let longer = Surface::Freeform(Arc::new(spline.extended(points, reach)));
        if longer != *surface {
            let faces = refaced.get_or_insert_with(|| solid.clone()).faces.iter_mut();
            faces
                .filter(|face| face.surface == *surface)
                .for_each(|face| face.surface = longer.clone());
        }
        longer
    };
    let surfaces = rims.iter().map(&mut extend).collect();
    (refaced, surfaces)
}
