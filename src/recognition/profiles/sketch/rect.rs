//! Rectangles along the axes of a sketch.

use crate::geometry::{Bounds, Vec2};

#[derive(Clone, Copy, PartialEq)]
pub struct Rect {
    pub low: Vec2,
    pub high: Vec2,
}

impl Rect {
    /// The smallest that holds some points.
    pub fn around(points: impl IntoIterator<Item = Vec2>) -> Self {
        let mut rect = Self { low: Vec2::INFINITY, high: Vec2::NEG_INFINITY };
        for point in points {
            rect.low = rect.low.min(point);
            rect.high = rect.high.max(point);
        }
        rect
    }

    pub fn from_ranges(x: [f64; 2], y: [f64; 2]) -> Self {
        Self { low: Vec2::new(x[0], y[0]), high: Vec2::new(x[1], y[1]) }
    }

    pub fn size(self) -> Vec2 {
        self.high - self.low
    }

    pub fn centre(self) -> Vec2 {
        self.low.midpoint(self.high)
    }

    /// Anticlockwise from the lowest.
    pub fn corners(self) -> [Vec2; 4] {
        let Self { low, high } = self;
        [low, low.with_x(high.x), high, high.with_x(low.x)]
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { low: self.low - margin, high: self.high + margin }
    }

    pub fn contains(self, point: Vec2) -> bool {
        point.cmpge(self.low).all() && point.cmple(self.high).all()
    }

    /// Whether two overlap, or are no more than `gap` apart.
    pub fn overlaps(self, other: Self, gap: f64) -> bool {
        self.low.cmple(other.high + gap).all() && other.low.cmple(self.high + gap).all()
    }

    /// The same as a flat box in space.
    pub fn bounds(self) -> Bounds {
        Bounds::of([self.low.extend(0.0), self.high.extend(0.0)])
    }
}
