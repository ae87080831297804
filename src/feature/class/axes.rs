//! A frame as expressions in a class's parameters.

use serde::{Deserialize, Serialize};

use crate::feature::formula::Triple;
use crate::geometry::Frame;

/// A frame whose origin and axes are expressions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Axes {
    pub origin: Triple,
    pub x: Triple,
    pub y: Triple,
    pub z: Triple,
}

impl From<Frame> for Axes {
    fn from(frame: Frame) -> Self {
        Self {
            origin: frame.origin.into(),
            x: frame.x.into(),
            y: frame.y.into(),
            z: frame.z.into(),
        }
    }
}

impl Default for Axes {
    fn default() -> Self {
        Frame::WORLD.into()
    }
}

impl Axes {
    pub fn vector(&self, Triple([x, y, z]): &Triple) -> Triple {
        self.x.times(x).plus(&self.y.times(y)).plus(&self.z.times(z))
    }

    pub fn point(&self, local: &Triple) -> Triple {
        self.origin.plus(&self.vector(local))
    }

    pub fn then(&self, inner: &Axes) -> Axes {
        let [x, y, z] = [&inner.x, &inner.y, &inner.z].map(|axis| self.vector(axis));
        Axes { origin: self.point(&inner.origin), x, y, z }
    }

    pub fn eval(&self, values: &[f64]) -> Frame {
        let frame = Frame::new(self.origin.eval(values), self.z.eval(values), self.x.eval(values));
        // The axes of a mirrored shape are left-handed.
        if frame.y.dot(self.y.eval(values)) < 0.0 { Frame { y: -frame.y, ..frame } } else { frame }
    }

    pub fn is_world(&self) -> bool {
        *self == Self::default()
    }
}
