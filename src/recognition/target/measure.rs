//! Measures the shape of a feature: its extent, its box and its volume.

use super::limits::VOLUME_POINTS;
use crate::feature::{Feature, Form};
use crate::geometry::{Bounds, Frame, Vec3};

/// The least and greatest of no offsets.
pub const NO_EXTENT: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

/// The extent that spans two others.
pub fn spanning(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

/// The least and greatest offset of a shape along a direction.
pub fn extent(form: &Form, direction: Vec3) -> [f64; 2] {
    (0..form.faces.len()).map(|face| form.extent(face, direction)).fold(NO_EXTENT, spanning)
}

/// The box round a shape, along some axes.
pub fn bounds_along(form: &Form, axes: &Frame) -> Bounds {
    Bounds::along(axes, |axis| extent(form, axis))
}

/// Points spread evenly through a box.
pub fn points_in_box(bounds: Bounds, count: usize) -> impl Iterator<Item = Vec3> {
    // Multiples of these three are the most evenly spread in a cube.
    const STEP: Vec3 = Vec3::new(0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902);
    (0..count).map(move |index| bounds.min + bounds.size() * (STEP * index as f64 + 0.5).fract())
}

/// Of `count` points spread through a shape's box, those in the shape, and the volume that each
/// stands for.
pub fn points_in_shape(form: &Form, frame: &Frame, count: usize) -> (Vec<Vec3>, f64) {
    let ends = [frame.x, frame.y, frame.z].map(|axis| extent(form, axis));
    let corner = |end: usize| Vec3::new(ends[0][end], ends[1][end], ends[2][end]);
    let local = Bounds::of([corner(0), corner(1)]);
    let points = points_in_box(local, count).map(|point| frame.vector(point));
    let inside = points.filter(|&point| form.shape.contains(point) == Some(true));
    (inside.collect(), local.size().element_product() / count as f64)
}

/// The volume of a feature's shape: exact for one of a single part, and otherwise enough to rank it.
pub fn volume(feature: &Feature) -> f64 {
    if let [part] = feature.form.shape.parts() {
        return part.body.shell().mass().volume;
    }
    let (points, each) = points_in_shape(&feature.form, &feature.pose.frame, VOLUME_POINTS);
    points.len() as f64 * each
}
