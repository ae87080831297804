//! Axis-aligned boxes.

use super::{Frame, Vec3};

/// An axis-aligned box; [`Bounds::EMPTY`] contains nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: Vec3,
    pub max: Vec3,
}

impl Default for Bounds {
    fn default() -> Self {
        Self::EMPTY
    }
}

/// Whether no coordinate of `a` exceeds that of `b`. It has no branch, which a search would mispredict.
#[inline]
fn is_below(a: Vec3, b: Vec3) -> bool {
    (a.x <= b.x) & (a.y <= b.y) & (a.z <= b.z)
}

impl Bounds {
    pub const EMPTY: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    pub fn of(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::with)
    }

    /// The box of offsets along a frame's axes, given the least and greatest along any direction.
    pub fn along(frame: &Frame, extent: impl Fn(Vec3) -> [f64; 2]) -> Self {
        let ends = [frame.x, frame.y, frame.z].map(extent);
        let [min, max] = [0, 1].map(|end| Vec3::from_array(ends.map(|ends| ends[end])));
        Self { min, max }
    }

    pub fn is_empty(&self) -> bool {
        self.min.cmpgt(self.max).any()
    }

    pub fn with(self, point: Vec3) -> Self {
        Self { min: self.min.min(point), max: self.max.max(point) }
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// A slightly larger box, by an odd share so that its sides meet no face of a model.
    pub fn surroundings(self) -> Self {
        self.grown(self.size().min_element() * 0.037_193 + super::tolerance::FILE_LENGTH)
    }

    /// Disjoint boxes that hold all of `boxes`.
    pub fn merged(boxes: impl IntoIterator<Item = Self>) -> Vec<Self> {
        /// Beyond this many, one box costs less than keeping them apart.
        const MOST: usize = 64;
        let mut apart: Vec<Self> = Vec::new();
        for mut merged in boxes.into_iter().filter(|bounds| !bounds.is_empty()) {
            if apart.len() == MOST {
                merged = apart.drain(..).fold(merged, Self::union);
            }
            while let Some(other) = apart.iter().position(|other| other.overlaps(&merged)) {
                merged = merged.union(apart.swap_remove(other));
            }
            apart.push(merged);
        }
        apart
    }

    /// Boxes that only touch do overlap.
    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        is_below(self.min, other.max) & is_below(other.min, self.max)
    }

    #[inline]
    pub fn contains(&self, point: Vec3) -> bool {
        is_below(self.min, point) & is_below(point, self.max)
    }

    pub fn encloses(&self, other: &Self) -> bool {
        self.contains(other.min) && self.contains(other.max)
    }

    pub fn centre(&self) -> Vec3 {
        (self.min + self.max) / 2.0
    }

    pub fn size(&self) -> Vec3 {
        (self.max - self.min).max(Vec3::ZERO)
    }

    pub fn diagonal(&self) -> f64 {
        self.size().length()
    }

    /// A box round this one, carried from the world frame to `to`.
    pub fn moved(self, to: &Frame) -> Self {
        if self.is_empty() { self } else { Self::of(self.corners().map(|corner| to.point(corner))) }
    }

    pub fn corners(&self) -> [Vec3; 8] {
        std::array::from_fn(|i| {
            Vec3::select(glam::BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0), self.max, self.min)
        })
    }
}
