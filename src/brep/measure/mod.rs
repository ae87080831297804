//! Measuring: the sizes of faces and edges, and the distances and the angle between two of them.
//!
//! Take two holes of Ø8 and Ø6, 30 apart. Their least distance is 23, which `distance` searches for
//! on the trimmed faces. Their offset is 30 and their angle 0, which `guide` works out from the axes.

mod distance;
mod guide;
mod subject;

pub use guide::Guide;
pub use subject::Measurable;

use crate::geometry::Vec3;

/// A distance, by the points at its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap(pub [Vec3; 2]);

impl Gap {
    pub fn length(&self) -> f64 {
        self.0[0].distance(self.0[1])
    }
}

/// How two things lie to each other.
#[derive(Clone, Debug)]
pub struct Separation {
    pub least: Gap,
    /// Between their guides, unless a plane runs into the other guide. Its words say which they are.
    pub offset: Option<(Gap, [&'static str; 2])>,
    /// In degrees, from 0 to 90.
    pub angle: Option<f64>,
}

impl Separation {
    pub fn of(first: &Measurable, second: &Measurable) -> Self {
        let guides = first.guide().zip(second.guide());
        let least = Gap(distance::nearest_points(first, second));
        let offset = guides.and_then(|(a, b)| {
            let apart = !a.runs_into(&b) && !b.runs_into(&a);
            apart.then(|| (Gap(a.nearest_points(&b, least.0[0])), [a.name(), b.name()]))
        });
        Self { least, offset, angle: guides.and_then(|(a, b)| a.angle(&b)) }
    }
}
