//! Measures the shape of a feature: its extent, its box and its volume.

use super::limits::VOLUME_POINTS;
use crate::cells::{Operation, Part};
use crate::feature::{Feature, Form};
use crate::geometry::{Bounds, Frame, Vec3};

/// The least and greatest of no offsets.
pub const NO_EXTENT: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

/// The extent that spans two others.
pub fn spanning(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

/// The least and greatest offset of a shape along a direction. What is cut from it is not counted.
pub fn extent(form: &Form, direction: Vec3) -> [f64; 2] {
    let mut whole = NO_EXTENT;
    for Part { body, operation, .. } in form.shape.parts() {
        let faces = 0..body.shell().faces.len();
        let own =
            || faces.map(|face| body.shell().extent(face, direction)).fold(NO_EXTENT, spanning);
        whole = match operation {
            Operation::Add => spanning(whole, own()),
            Operation::Cut => whole,
            Operation::Keep => {
                let [low, high] = own();
                [whole[0].max(low), whole[1].min(high)]
            }
        };
    }
    whole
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

/// The volume of a feature's shape: exact unless its parts overlap, and then enough to rank it.
pub fn volume(feature: &Feature) -> f64 {
    let shape = &feature.form.shape;
    let parts = shape.parts();
    if parts.iter().any(|part| part.operation != Operation::Add) {
        let (points, each) = points_in_shape(&feature.form, &feature.pose.frame, VOLUME_POINTS);
        return points.len() as f64 * each;
    }
    // Each part is sampled in its own box, since few points in the box of all may hit any.
    let mut total = 0.0;
    for (index, Part { body, .. }) in parts.iter().enumerate() {
        let mut earlier = Vec::from_iter(parts[..index].iter().map(|part| &part.body));
        earlier.retain(|other| other.bounds().overlaps(&body.bounds()));
        let count = if earlier.is_empty() { 0 } else { VOLUME_POINTS };
        let mut points = Vec::from_iter(points_in_box(body.bounds(), count));
        points.retain(|&point| body.contains(point) == Some(true));
        let is_shared =
            |&&point: &&Vec3| earlier.iter().any(|other| other.contains(point) == Some(true));
        let shared = points.iter().filter(is_shared).count() as f64 / points.len().max(1) as f64;
        total += body.shell().mass().volume * (1.0 - shared);
    }
    total
}
