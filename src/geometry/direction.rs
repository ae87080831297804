//! Comparing unit directions. The caller names the angle, from [`super::tolerance`].

use super::Vec3;

/// Whether two unit vectors lie along one line, either way, to `within` a small angle.
pub fn parallel(a: Vec3, b: Vec3, within: f64) -> bool {
    a.cross(b).length() < within
}

/// Whether two unit vectors are at a right angle, to `within` a small angle.
pub fn perpendicular(a: Vec3, b: Vec3, within: f64) -> bool {
    a.dot(b).abs() < within
}
