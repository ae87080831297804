//! Right-handed coordinate frames, which double as rigid motions.

use serde::{Deserialize, Serialize};

use super::Vec3;
use super::limits::OFF_AXIS;

/// An origin and three orthonormal, right-handed axes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    pub origin: Vec3,
    pub x: Vec3,
    pub y: Vec3,
    pub z: Vec3,
}

impl Default for Frame {
    fn default() -> Self {
        Self::WORLD
    }
}

impl Frame {
    pub const WORLD: Self = Self { origin: Vec3::ZERO, x: Vec3::X, y: Vec3::Y, z: Vec3::Z };

    /// The frame with axis `z` whose x axis is as near `towards` as it can be.
    pub fn new(origin: Vec3, z: Vec3, towards: Vec3) -> Self {
        let z = z.normalize_or(Vec3::Z);
        let across = towards - z * towards.dot(z);
        if across.length_squared() <= OFF_AXIS * OFF_AXIS * towards.length_squared() {
            return Self::along(origin, z);
        }
        let x = across.normalize();
        Self { origin, x, y: z.cross(x), z }
    }

    /// The frame with axis `z` whose x axis follows the first world axis that is well clear of it.
    pub fn along(origin: Vec3, z: Vec3) -> Self {
        let z = z.normalize_or(Vec3::Z);
        let towards = if z.x.abs() < 0.9 { Vec3::X } else { Vec3::Y };
        let x = (towards - z * towards.dot(z)).normalize();
        Self { origin, x, y: z.cross(x), z }
    }

    /// Whether it is a mirror image. Only a motion may be one: see [`Self::right_handed`].
    pub fn is_mirrored(&self) -> bool {
        self.x.cross(self.y).dot(self.z) < 0.0
    }

    /// With its y reversed if it is a mirror image, which leaves a surface about its z as it is.
    pub fn right_handed(self) -> Self {
        if self.is_mirrored() { Self { y: -self.y, ..self } } else { self }
    }

    pub fn at(self, origin: Vec3) -> Self {
        Self { origin, ..self }
    }

    /// A local point in world coordinates.
    pub fn point(&self, local: Vec3) -> Vec3 {
        self.origin + self.vector(local)
    }

    /// A local vector in world coordinates.
    pub fn vector(&self, local: Vec3) -> Vec3 {
        self.x * local.x + self.y * local.y + self.z * local.z
    }

    pub fn local_point(&self, world: Vec3) -> Vec3 {
        self.local_vector(world - self.origin)
    }

    pub fn local_vector(&self, world: Vec3) -> Vec3 {
        Vec3::new(world.dot(self.x), world.dot(self.y), world.dot(self.z))
    }

    /// The frame `inner`, given in this one, in world coordinates.
    pub fn then(&self, inner: &Frame) -> Frame {
        Frame {
            origin: self.point(inner.origin),
            x: self.vector(inner.x),
            y: self.vector(inner.y),
            z: self.vector(inner.z),
        }
    }

    pub fn inverse(&self) -> Frame {
        Frame {
            origin: self.local_point(Vec3::ZERO),
            x: self.local_vector(Vec3::X),
            y: self.local_vector(Vec3::Y),
            z: self.local_vector(Vec3::Z),
        }
    }

    /// The axes turned about their origin by a rotation vector (axis times radians).
    pub fn turned(&self, rotation: Vec3) -> Frame {
        let turn = glam::DQuat::from_scaled_axis(rotation);
        Frame::new(self.origin, turn * self.z, turn * self.x)
    }

    /// The unit vector at `angle` from x towards y.
    pub fn radial(&self, angle: f64) -> Vec3 {
        let (sin, cos) = angle.sin_cos();
        self.x * cos + self.y * sin
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_and_its_inverse_cancel() {
        let frame = Frame::new(Vec3::new(1.0, 2.0, 3.0), Vec3::new(1.0, 1.0, 0.5), Vec3::Y);
        let point = Vec3::new(-4.0, 0.5, 9.0);
        assert!(frame.inverse().point(frame.point(point)).distance(point) < 1e-12);
        assert!(frame.x.cross(frame.y).distance(frame.z) < 1e-12);
    }
}
