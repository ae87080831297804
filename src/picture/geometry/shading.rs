//! Shades the visible parts of faces. A curved face becomes bands of one tone each.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::occluders::{Occluders, ProjectedTriangle};
use super::polygon::{HalfPlane, Polygon, is_speck, outline};
use super::projection::Projection;
use crate::geometry::{Bounds, Vec3};
use crate::interrupt::{self, Interrupted};
use crate::picture::colour::{Colour, toned};
use crate::picture::drawing::Path;
use crate::picture::scene::Scene;

/// Towards the light, in the camera's axes: above and to the left of the eye.
const LIGHT: Vec3 = Vec3::new(-0.36, 0.6, 0.714);

/// The least and the most bands for one unit of tone. At the most, neighbours cannot be told apart.
const BANDS: [f64; 2] = [12.0, 110.0];

/// The light reaches round to the back, so that no two sides of a box look alike and none is black.
fn tone(normal: Vec3, projection: &Projection) -> f64 {
    0.75 + 0.33 * projection.axes.local_vector(normal).dot(LIGHT)
}

/// Cuts a piece of a triangle along the lines of equal tone, and gives each part with its tone.
fn bands(piece: Polygon, tones: HalfPlane, count: f64, mut take: impl FnMut(f64, Polygon)) {
    let levels = || piece.iter().map(|&point| (tones.at(point).clamp(0.0, 2.0) * count) as i32);
    let first = levels().min().unwrap_or(0);
    let last = levels().max().unwrap_or(0);
    let mut rest = piece;
    for level in (first..last).map(f64::from) {
        let [lighter, band] = tones.raised(-(level + 1.0) / count).split(&rest);
        take((level + 0.5) / count, band);
        rest = lighter;
    }
    take((f64::from(last) + 0.5) / count, rest);
}

/// The disjoint areas of one colour that make up the picture of a screen's triangles.
pub(super) fn tiles(
    scene: &Scene,
    occluders: &Occluders,
    projection: &Projection,
) -> Result<Vec<(Path, Colour)>, Interrupted> {
    let visible = interrupt::inherited(|triangle: &ProjectedTriangle| {
        interrupt::check().map(|()| occluders.visible(triangle, &projection.window))
    });
    let pieces = occluders.triangles.par_iter().map(visible).collect::<Result<Vec<_>, _>>()?;
    let mut extents = vec![Bounds::EMPTY; scene.patches.len()];
    for triangle in &occluders.triangles {
        extents[triangle.patch] = extents[triangle.patch].union(triangle.bounds);
    }
    let mut areas: BTreeMap<(usize, Colour), Vec<Polygon>> = BTreeMap::new();
    for (triangle, pieces) in occluders.triangles.iter().zip(pieces) {
        interrupt::check()?;
        let patch = &scene.patches[triangle.patch];
        let tones = triangle.normals.map(|normal| tone(normal, projection));
        let mut take = |tone: f64, polygon: Polygon| {
            if !is_speck(&polygon) {
                areas.entry((triangle.patch, toned(patch.colour, tone))).or_default().push(polygon);
            }
        };
        // Bands much narrower than a pixel would only make the file larger.
        let count = extents[triangle.patch].size().truncate().length().clamp(BANDS[0], BANDS[1]);
        for piece in pieces {
            if patch.curved {
                bands(piece, HalfPlane::through(triangle.corners, tones), count, &mut take);
            } else {
                take(tones[0], piece);
            }
        }
    }
    let tile = interrupt::inherited(|((_, colour), area): ((usize, Colour), Vec<Polygon>)| {
        interrupt::check().map(|()| (Path::polygons(outline(&area)), colour))
    });
    let mut tiles = areas.into_par_iter().map(tile).collect::<Result<Vec<_>, _>>()?;
    tiles.retain(|tile| !tile.0.is_empty());
    Ok(tiles)
}
