//! A triangle of a mesh.

use crate::geometry::Vec3;

#[derive(Clone, Copy, Debug)]
pub struct Triangle {
    /// Anticlockwise, seen from the face's front.
    pub corners: [u32; 3],
    /// The surface's exact normals at the corners, towards the front.
    pub normals: [Vec3; 3],
    pub face: usize,
}
