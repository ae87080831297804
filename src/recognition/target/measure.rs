//! Measures the shape of a feature.

use crate::feature::{Feature, Form};
use crate::geometry::{Bounds, Frame, Vec3};

/// The least and greatest offset of a shape along a direction.
pub fn extent(form: &Form, direction: Vec3) -> [f64; 2] {
    let ends = (0..form.faces.len()).map(|face| form.extent(face, direction));
    ends.fold([f64::INFINITY, f64::NEG_INFINITY], |all, ends| {
        [all[0].min(ends[0]), all[1].max(ends[1])]
    })
}

/// The box round a shape, along some axes.
pub fn bounds_along(form: &Form, axes: &Frame) -> Bounds {
    Bounds::along(axes, |axis| extent(form, axis))
}

/// Points spread evenly through a box.
pub fn spread(bounds: Bounds, count: usize) -> impl Iterator<Item = Vec3> {
    // Multiples of these three are the most evenly spread in a cube.
    const STEP: Vec3 = Vec3::new(0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902);
    (0..count).map(move |index| bounds.min + bounds.size() * (STEP * index as f64 + 0.5).fract())
}

/// Points spread evenly through a shape, and the volume that each stands for.
pub fn cloud(form: &Form, frame: &Frame, count: usize) -> (Vec<Vec3>, f64) {
    let ends = [frame.x, frame.y, frame.z].map(|axis| extent(form, axis));
    let local = Bounds::of([0, 1].map(|end| Vec3::from_array(ends.map(|ends| ends[end]))));
    let points = spread(local, count).map(|point| frame.vector(point));
    let inside = points.filter(|&point| form.shape.contains(point) == Some(true));
    (inside.collect(), local.size().element_product() / count as f64)
}

/// The volume of a feature's shape: exact for one of a single part, and otherwise enough to rank it.
pub fn volume(feature: &Feature) -> f64 {
    if let [part] = feature.form.shape.parts() {
        return part.body.shell().mass().volume;
    }
    let (points, each) = cloud(&feature.form, &feature.pose.frame, 256);
    points.len() as f64 * each
}
