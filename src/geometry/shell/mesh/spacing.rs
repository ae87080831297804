//! How close together the points of a mesh must be.

use crate::geometry::Surface;

/// How far a chord may stray from the surface, and how far it may turn.
#[derive(Clone, Copy)]
pub(super) struct MeshSpacing {
    pub chord: f64,
    pub angle: f64,
}

impl MeshSpacing {
    /// Where a surface bends both ways, each way may use half the tolerance.
    pub fn on(self, surface: &Surface) -> Self {
        match surface {
            Surface::Plane { .. } | Surface::Cylinder { .. } | Surface::Cone { .. } => self,
            _ => Self { chord: self.chord / 2.0, ..self },
        }
    }

    /// The angle that a chord may span on a circle.
    pub fn step(self, radius: f64) -> f64 {
        self.angle.min((8.0 * self.chord / radius.abs()).sqrt())
    }
}
