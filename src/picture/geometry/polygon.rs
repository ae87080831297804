//! Convex polygons in the picture, and the outline of many together.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use crate::geometry::{Vec2, Vec3};
use crate::picture::chains::chains;

pub(super) type Polygon = SmallVec<[Vec2; 6]>;

/// Polygons with less area than this, in square pixels, leave no trace.
const SPECK: f64 = 1e-4;

/// A linear function over the picture, which also stands for the half in which it is positive.
#[derive(Clone, Copy)]
pub(super) struct HalfPlane(pub Vec3);

impl HalfPlane {
    pub fn new(gradient: Vec2, zero: Vec2) -> Self {
        Self(gradient.extend(-gradient.dot(zero)))
    }

    /// The function that takes these values at the corners of a triangle.
    pub fn through([a, b, c]: [Vec2; 3], values: [f64; 3]) -> Self {
        let u = b - a;
        let v = c - a;
        let gradient = (u.perp() * (values[2] - values[0]) - v.perp() * (values[1] - values[0]))
            / u.perp_dot(v);
        Self::new(gradient, a).raised(values[0])
    }

    pub fn raised(self, by: f64) -> Self {
        Self(self.0 + Vec3::Z * by)
    }

    pub fn at(&self, point: Vec2) -> f64 {
        self.0.x * point.x + self.0.y * point.y + self.0.z
    }

    /// The parts of a polygon inside and outside.
    pub fn split(&self, polygon: &[Vec2]) -> [Polygon; 2] {
        let mut parts = [Polygon::new(), Polygon::new()];
        let Some(&last) = polygon.last() else { return parts };
        let mut from = last;
        let mut before = self.at(last);
        for &to in polygon {
            let after = self.at(to);
            if (before < 0.0) != (after < 0.0) {
                let crossing = from.lerp(to, before / (before - after));
                parts.iter_mut().for_each(|part| part.push(crossing));
            }
            parts[usize::from(after < 0.0)].push(to);
            from = to;
            before = after;
        }
        parts
    }
}

pub(super) fn is_speck(polygon: &[Vec2]) -> bool {
    let Some((&first, rest)) = polygon.split_first() else { return true };
    rest.windows(2).map(|side| (side[0] - first).perp_dot(side[1] - first)).sum::<f64>() < SPECK
}

/// The part of a polygon that is inside all the halves, unless it is a speck.
pub(super) fn within(polygon: &[Vec2], halves: &[HalfPlane]) -> Option<Polygon> {
    if halves.iter().any(|half| polygon.iter().all(|&point| half.at(point) <= 0.0)) {
        return None;
    }
    let inside = halves.iter().fold(Polygon::from(polygon), |polygon, half| {
        let [inside, _] = half.split(&polygon);
        inside
    });
    (!is_speck(&inside)).then_some(inside)
}

/// The range of shares of a segment at which all of some linear functions, each given by its
/// values at the two ends, are positive.
pub(super) fn span(ends: impl IntoIterator<Item = [f64; 2]>) -> Option<[f64; 2]> {
    let [mut from, mut to] = [0.0_f64, 1.0_f64];
    for [start, end] in ends {
        match (start < 0.0, end < 0.0) {
            (true, true) => return None,
            (true, false) => from = from.max(start / (start - end)),
            (false, true) => to = to.min(start / (start - end)),
            (false, false) => {}
        }
    }
    (from < to).then_some([from, to])
}

pub(super) fn length(polyline: &[Vec2]) -> f64 {
    polyline.windows(2).map(|ends| ends[0].distance(ends[1])).sum()
}

/// A polyline without the points that lie on the line through their neighbours.
pub(super) fn straightened(points: impl IntoIterator<Item = Vec2>) -> Vec<Vec2> {
    /// In pixels.
    const STRAY: f64 = 0.015;
    let mut kept: Vec<Vec2> = Vec::new();
    let mut dropped = Vec::new();
    for point in points {
        if let [.., before, last] = kept[..] {
            dropped.push(last);
            let chord = point - before;
            let on_chord = |at: &Vec2| {
                (*at - before).perp_dot(chord).abs() <= STRAY * chord.length()
                    && (*at - before).dot(point - *at) >= 0.0
            };
            if dropped.iter().all(on_chord) {
                kept.pop();
            } else {
                dropped.clear();
            }
        }
        kept.push(point);
    }
    kept
}

/// Loops that enclose what some disjoint polygons do. Sides that two of them share cancel.
pub(super) fn outline(polygons: &[Polygon]) -> Vec<Vec<Vec2>> {
    /// Corners are compared on a grid with this many steps to a pixel.
    const GRID: f64 = 100.0;
    let mut sides: BTreeMap<[[i32; 2]; 2], i32> = BTreeMap::new();
    for polygon in polygons {
        let corner = |i: usize| (polygon[i % polygon.len()] * GRID).round().as_ivec2().to_array();
        for (from, to) in (0..polygon.len()).map(|i| (corner(i), corner(i + 1))) {
            *sides.entry([from.min(to), from.max(to)]).or_default() += to.cmp(&from) as i32;
        }
    }
    let left = sides.into_iter().flat_map(|([low, high], count)| {
        let side = if count > 0 { (low, high) } else { (high, low) };
        std::iter::repeat_n(side, count.unsigned_abs() as usize)
    });
    let placed = |[x, y]: [i32; 2]| Vec2::new(x.into(), y.into()) / GRID;
    let loops = chains(left).into_iter().map(|chain| straightened(chain.into_iter().map(placed)));
    loops.filter(|points| points.len() > 3).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_halves_of_a_square_have_the_square_as_their_outline() {
        let square = [Vec2::ZERO, Vec2::X * 4.0, Vec2::splat(4.0), Vec2::Y * 4.0];
        let halves = HalfPlane::new(Vec2::X, Vec2::ONE).split(&square);
        assert_eq!(outline(&halves), [[&square[..], &square[..1]].concat()]);
    }
}
