//! Whether a point can see out of a view's material, which proves without cells that it is in the open.

use super::layers::Layers;
use crate::geometry::{Bounds, Vec3, tolerance};
use crate::ordering::Orderable;

/// Surfaces that are met within this of each other coincide. It is below the thinnest wall.
const SAME_STOP: f64 = 10.0 * tolerance::LENGTH;

impl Layers {
    /// Whether a ray, whose direction has unit length, meets no material. A no may be wrong, a yes is not.
    pub fn is_clear_along(&self, origin: Vec3, direction: Vec3) -> bool {
        let length = self.rough_bounds().with(origin).surroundings().diagonal();
        let path = Bounds::of([origin, origin + direction * length]);

        // Owners can change only where the ray meets the surface of some face.
        let mut stops = vec![0.0, length];
        for part in self.near(Some(path)).iter().flat_map(|owner| owner.shape.parts()) {
            for (index, face) in part.body.shell().faces.iter().enumerate() {
                if part.body.face_bounds(index).overlaps(&path) {
                    let Some(distances) = face.surface.meetings(origin, direction) else {
                        return false;
                    };
                    stops.extend(distances.into_iter().filter(|&at| 0.0 < at && at < length));
                }
            }
        }
        stops.order_by(f64::total_cmp);
        stops.dedup_by(|next, last| *next - *last < SAME_STOP);
        let mut middles =
            stops.windows(2).map(|ends| origin + direction * ends[0].midpoint(ends[1]));
        middles.all(|point| self.contains(point) == Some(false))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::cells::{Body, FeatureId, Nature, Owner};

    #[test]
    fn a_thin_lid_blocks_the_view_out_of_a_pocket() {
        let layers_with_top_at = |top: f64| {
            let mut layers = Layers::default();
            let boxes = [(Nature::Additive, 10.0, 10.0), (Nature::Subtractive, 5.0, top)];
            for (order, (nature, half, top)) in (1..).zip(boxes) {
                let sides = [Vec3::X, -Vec3::X, Vec3::Y, -Vec3::Y, -Vec3::Z].map(|n| (n, half));
                let body = Body::polyhedron(&[&sides[..], &[(Vec3::Z, top)]].concat()).unwrap();
                let shape = Arc::new(body.into());
                layers.insert(Owner { id: FeatureId(order), order, nature, shape });
            }
            layers
        };
        assert!(layers_with_top_at(10.0).is_clear_along(Vec3::ZERO, Vec3::Z));
        assert!(!layers_with_top_at(10.0).is_clear_along(Vec3::ZERO, Vec3::X));
        assert!(!layers_with_top_at(9.9999).is_clear_along(Vec3::ZERO, Vec3::Z));
    }
}
