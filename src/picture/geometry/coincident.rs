//! Draws each stretch of a dashed line once.
//!
//! Seen square on, the edges of a part fall on one another, wholly or in part, and a circle seen
//! from the side falls on itself. Their dashes are out of step, and together would look solid.

use rustc_hash::FxHashMap;

use super::polygon::{HalfPlane, length, span, straightened};
use crate::geometry::Vec2;
use crate::interrupt::{self, Interrupted};

/// Lines within this many pixels of each other look like one. A curve's chords stray by less.
const SAME_LINE: f64 = 0.45;

/// Lines at an angle with a larger sine than this cross or make a corner.
const SAME_DIRECTION: f64 = 0.25;

/// The side, in pixels, of the squares by which segments are looked up.
const SQUARE: f64 = 24.0;

/// The segments that are already in a picture.
#[derive(Default)]
pub(super) struct DrawnLines {
    squares: FxHashMap<[i32; 2], Vec<[Vec2; 2]>>,
}

/// The squares that a segment is in or near.
fn squares([from, to]: [Vec2; 2]) -> impl Iterator<Item = [i32; 2]> {
    let low = ((from.min(to) - SAME_LINE) / SQUARE).floor().as_ivec2();
    let high = ((from.max(to) + SAME_LINE) / SQUARE).floor().as_ivec2();
    let across = (to - from).perp().normalize_or_zero();
    let all = (low.y..=high.y).flat_map(move |y| (low.x..=high.x).map(move |x| [x, y]));
    all.filter(move |&[x, y]| {
        let middle = (Vec2::new(x.into(), y.into()) + 0.5) * SQUARE;
        (middle - from).dot(across).abs() < SQUARE
    })
}

/// The range of shares in which a segment lies on another.
fn shared(ends: [Vec2; 2], [from, to]: [Vec2; 2]) -> Option<[f64; 2]> {
    let along = (to - from).try_normalize()?;
    if along.perp_dot((ends[1] - ends[0]).try_normalize()?).abs() > SAME_DIRECTION {
        return None;
    }
    let band = [
        HalfPlane::new(along, from),
        HalfPlane::new(-along, to),
        HalfPlane::new(along.perp(), from).raised(SAME_LINE),
        HalfPlane::new(-along.perp(), from).raised(SAME_LINE),
    ];
    span(band.map(|half| ends.map(|end| half.at(end))))
}

/// Makes one line of those that continue each other, so that their dashes keep step.
fn joined(mut runs: Vec<Vec<Vec2>>) -> Vec<Vec<Vec2>> {
    let key = |at: Vec2| (at / SAME_LINE).round().as_ivec2().to_array();
    let mut at_end = FxHashMap::<_, Vec<usize>>::default();
    for (index, run) in runs.iter().enumerate() {
        [run[0], run[run.len() - 1]]
            .iter()
            .for_each(|&at| at_end.entry(key(at)).or_default().push(index));
    }
    for index in 0..runs.len() {
        let mut run = std::mem::take(&mut runs[index]);
        for _ in 0..2 {
            while let [.., before, end] = run[..] {
                let heading = (end - before).normalize_or_zero();
                let continues = |&other: &usize| {
                    let mut next = runs[other].clone();
                    if key(*next.first()?) != key(end) {
                        next.reverse();
                    }
                    let onward = (next[1] - next[0]).normalize_or_zero();
                    (onward.distance(heading) < SAME_DIRECTION).then_some((other, next))
                };
                let others = at_end.get(&key(end)).into_iter().flatten();
                let Some((other, next)) = others.filter_map(continues).next() else { break };
                runs[other].clear();
                run.extend(&next[1..]);
            }
            run.reverse();
        }
        runs[index] = run;
    }
    runs.into_iter().filter(|run| !run.is_empty()).map(straightened).collect()
}

impl DrawnLines {
    /// The parts of a segment that are not drawn yet, in order.
    fn new_parts(&self, ends: [Vec2; 2]) -> Vec<[Vec2; 2]> {
        let near = squares(ends).filter_map(|square| self.squares.get(&square)).flatten();
        let mut covered = Vec::from_iter(near.filter_map(|&other| shared(ends, other)));
        covered.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let mut parts = Vec::new();
        let mut reached = 0.0;
        for [from, to] in covered.into_iter().chain([[1.0, 1.0]]) {
            if from > reached {
                parts.push([reached, from].map(|share| ends[0].lerp(ends[1], share)));
            }
            reached = to.max(reached);
        }
        parts
    }

    /// Takes in some lines, the longest first, and gives what is new of them.
    pub fn add(&mut self, mut runs: Vec<Vec<Vec2>>) -> Result<Vec<Vec<Vec2>>, Interrupted> {
        runs.sort_by(|a, b| length(b).total_cmp(&length(a)));
        let mut kept = Vec::new();
        for run in runs {
            let mut pieces: Vec<Vec<Vec2>> = Vec::new();
            for ends in run.windows(2) {
                interrupt::check()?;
                for part in self.new_parts([ends[0], ends[1]]) {
                    squares(part)
                        .for_each(|square| self.squares.entry(square).or_default().push(part));
                    let reaches = |piece: &&mut Vec<Vec2>| {
                        piece.last().is_some_and(|end| end.distance(part[0]) < SAME_LINE)
                    };
                    match pieces.last_mut().filter(reaches) {
                        Some(piece) => piece.push(part[1]),
                        None => pieces.push(part.into()),
                    }
                }
            }
            // Where the chords of two curves part for a moment, a crumb is left.
            let least = SAME_LINE.min(length(&run) / 2.0);
            kept.extend(pieces.into_iter().filter(|piece| length(piece) > least));
        }
        Ok(joined(kept))
    }
}
