//! Fills the region that some directed segments wind round with triangles.
//!
//! A line sweeps upwards. Between the heights of two successive ends, the region is a row of
//! trapezoids, each between a segment that runs down and one that runs up. Unlike a constrained
//! triangulation, this needs no loops, and gives a sound answer where chords touch or cross.

use std::collections::BTreeMap;

use crate::geometry::Vec2;

struct RisingSide {
    low: Vec2,
    high: Vec2,
    /// What crossing it from the left adds to the winding number.
    winding: i32,
}

impl RisingSide {
    fn at(&self, y: f64) -> Vec2 {
        self.low.lerp(self.high, (y - self.low.y) / (self.high.y - self.low.y))
    }
}

/// The pairs of sides, of some in order from the left, between which the region lies.
fn spans(sides: &[RisingSide], row: &[usize]) -> Vec<[usize; 2]> {
    let mut spans = Vec::new();
    let mut winding = 0;
    let mut left = 0;
    for &side in row {
        let was_inside = winding > 0;
        winding += sides[side].winding;
        match (was_inside, winding > 0) {
            (false, true) => left = side,
            (true, false) => spans.push([left, side]),
            _ => {}
        }
    }
    spans
}

/// Anticlockwise triangles that cover what the segments go round anticlockwise.
pub(super) fn triangles_within(segments: impl Iterator<Item = [Vec2; 2]>) -> Vec<[Vec2; 3]> {
    let mut sides =
        Vec::from_iter(segments.filter(|[from, to]| from.y != to.y).map(|[from, to]| {
            let (low, high, winding) = if from.y < to.y { (from, to, -1) } else { (to, from, 1) };
            RisingSide { low, high, winding }
        }));
    sides.sort_by(|a, b| a.low.y.total_cmp(&b.low.y));
    let mut heights = Vec::from_iter(sides.iter().flat_map(|side| [side.low.y, side.high.y]));
    heights.sort_by(f64::total_cmp);
    heights.dedup();

    let mut triangles = Vec::new();
    let mut row = Vec::new();
    let mut waiting = (0..sides.len()).peekable();
    // A trapezoid grows for as long as it has the same two sides. This holds where each began.
    let mut growing = BTreeMap::<[usize; 2], f64>::new();
    for (index, &y) in heights.iter().enumerate() {
        row.extend(std::iter::from_fn(|| waiting.next_if(|&side| sides[side].low.y <= y)));
        row.retain(|&side| sides[side].high.y > y);
        let middle = heights.get(index + 1).map_or(y, |next| next.midpoint(y));
        row.sort_by(|&a, &b| sides[a].at(middle).x.total_cmp(&sides[b].at(middle).x));
        let continued = spans(&sides, &row).into_iter();
        let continued = continued.map(|span| (span, growing.remove(&span).unwrap_or(y))).collect();
        for (span, start) in std::mem::replace(&mut growing, continued) {
            let [a, b] = span.map(|side| sides[side].at(start));
            let [d, c] = span.map(|side| sides[side].at(y));
            triangles.extend([[a, b, c], [a, c, d]]);
        }
    }
    triangles.retain(|[a, b, c]| (*b - *a).perp_dot(*c - *a) > 0.0);
    triangles
}
