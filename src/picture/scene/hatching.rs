//! Parallel lines on a face, which mark it as cut or as unexplained whatever its colour.

use std::collections::BTreeMap;

use super::{SceneFace, Wire};
use crate::geometry::{Bounds, Vec3};

/// How many lines would cross the diagonal of the whole model.
const LINES: f64 = 85.0;

impl SceneFace {
    /// The lines in which evenly spaced planes, square to `across`, meet the face of a model that
    /// fills `bounds`.
    pub(super) fn hatching(&self, across: Vec3, bounds: Bounds) -> Vec<Wire> {
        let level = |point: Vec3| (point - bounds.centre()).dot(across) * LINES / bounds.diagonal();
        let mut lines = BTreeMap::<i64, Vec<[Vec3; 2]>>::new();
        for facet in &self.facets {
            // Half a step off, since the middle of a model often has a vertex.
            let levels = facet.points.map(|point| level(point) + 0.5);
            let range = Vec3::from_array(levels);
            for line in range.min_element().ceil() as i64..=range.max_element().floor() as i64 {
                let above = levels.map(|level| level - line as f64);
                let sides = [(0, 1), (1, 2), (2, 0)].into_iter();
                let mut ends =
                    sides.filter(|&(i, j)| (above[i] < 0.0) != (above[j] < 0.0)).map(|(i, j)| {
                        facet.points[i].lerp(facet.points[j], above[i] / (above[i] - above[j]))
                    });
                if let Some((from, to)) = ends.next().zip(ends.next()) {
                    lines.entry(line).or_default().push([from, to]);
                }
            }
        }
        let wire = |ends: [Vec3; 2]| Wire {
            set: self.set,
            colour: self.colour,
            tag: self.tag.clone(),
            across: None,
            points: ends.into(),
        };
        let merged = |pieces| if self.curved { pieces } else { joined(pieces, bounds.diagonal()) };
        lines.into_values().flat_map(merged).map(wire).collect()
    }
}

/// Pieces of one straight line, with those that touch made one.
fn joined(mut pieces: Vec<[Vec3; 2]>, size: f64) -> Vec<[Vec3; 2]> {
    /// A gap of this share of the model is rounding.
    const TOUCHING: f64 = 1e-7;
    let steps = pieces.iter().map(|[from, to]| *to - *from);
    let along = steps.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default();
    let along = along.normalize_or_zero();
    for piece in &mut pieces {
        piece.sort_by(|a, b| a.dot(along).total_cmp(&b.dot(along)));
    }
    pieces.sort_by(|a, b| a[0].dot(along).total_cmp(&b[0].dot(along)));
    pieces.dedup_by(|next, last| {
        let touches = (next[0] - last[1]).dot(along) < TOUCHING * size;
        if touches && (next[1] - last[1]).dot(along) > 0.0 {
            last[1] = next[1];
        }
        touches
    });
    pieces
}
