//! The samples of the edges, which their faces share.

use rustc_hash::FxHashSet;

use super::error::{MOST_POINTS, MeshError};
use super::spacing::MeshSpacing;
use crate::geometry::limits::COUNT_SLACK;
use crate::geometry::{Curve, Edge, Shell, Vec3};
use crate::interrupt;

/// An edge, and the position in it of a chord's first sample.
pub(super) type Chord = (usize, usize);

pub(super) struct Polylines<'a> {
    shell: &'a Shell,
    pub points: Vec<Vec3>,
    /// For each edge, parameters with the numbers of their points.
    pub samples: Vec<Vec<(f64, u32)>>,
}

impl<'a> Polylines<'a> {
    pub fn new(shell: &'a Shell, faces: &[usize], spacing: MeshSpacing) -> Result<Self, MeshError> {
        let mut lines =
            Self { shell, points: Vec::new(), samples: vec![Vec::new(); shell.edges.len()] };
        let mut vertices = vec![None; shell.vertices.len()];
        // The faces that bend both ways go first, because they ask for finer edges.
        let mut faces: Vec<_> = faces.iter().map(|&face| &shell.faces[face]).collect();
        faces.sort_by_key(|face| spacing.on(&face.surface).chord == spacing.chord);
        for (face, coedge) in faces.into_iter().flat_map(|f| f.coedges().map(move |c| (f, c))) {
            interrupt::check()?;
            let spacing = spacing.on(&face.surface);
            if !lines.samples[coedge.edge].is_empty() {
                continue;
            }
            let edge = &shell.edges[coedge.edge];
            let [first, last] = edge.ends.map(|end| {
                *vertices[end].get_or_insert_with(|| lines.add(shell.vertices[end].point))
            });
            let mut samples = vec![(edge.range[0], first)];
            samples.extend(
                inner(edge, spacing)?.into_iter().map(|t| (t, lines.add(edge.curve.point(t)))),
            );
            samples.push((edge.range[1], last));
            lines.samples[coedge.edge] = samples;
            if lines.points.len() > MOST_POINTS {
                return Err(MeshError::TooFine);
            }
        }
        Ok(lines)
    }

    fn add(&mut self, point: Vec3) -> u32 {
        self.points.push(point);
        self.points.len() as u32 - 1
    }

    /// Splits those chords that are much longer than their edges are vague, and names the edges.
    pub fn split(&mut self, mut chords: Vec<(Chord, f64)>) -> FxHashSet<usize> {
        chords.sort_by_key(|chord| chord.0);
        chords.dedup_by_key(|chord| chord.0);
        let mut changed = FxHashSet::default();
        for ((index, at), share) in chords.into_iter().rev() {
            let edge = &self.shell.edges[index];
            let [from, to] = [at, at + 1].map(|i| self.samples[index][i]);
            if self.points[from.1 as usize].distance(self.points[to.1 as usize])
                > 20.0 * edge.tolerance
            {
                let t = from.0 + (to.0 - from.0) * share;
                let point = self.add(edge.curve.point(t));
                self.samples[index].insert(at + 1, (t, point));
                changed.insert(index);
            }
        }
        changed
    }
}

/// The parameters of an edge's samples, without its ends. A curved edge has at least one, so that
/// two edges between the same vertices enclose something.
fn inner(edge: &Edge, spacing: MeshSpacing) -> Result<Vec<f64>, MeshError> {
    let [from, to] = edge.range;
    let radius = match edge.curve {
        Curve::Line { .. } => return Ok(Vec::new()),
        Curve::Circle { radius, .. } => radius,
        Curve::Ellipse { major, minor, .. } => major.max(minor),
        Curve::Spline(_) => {
            let breaks = edge.curve.breaks(edge.range);
            let mut found = Vec::new();
            let parts = if edge.ends[0] == edge.ends[1] { 4 } else { 2 };
            for part in 0..parts {
                let range =
                    [part, part + 1].map(|i| from + (to - from) * f64::from(i) / f64::from(parts));
                divide(edge, &breaks, range, spacing, 0, &mut found);
            }
            found.pop();
            return Ok(found);
        }
    };
    let count = ((to - from) / spacing.step(radius) - COUNT_SLACK).ceil().max(2.0);
    if count > MOST_POINTS as f64 {
        return Err(MeshError::TooFine);
    }
    Ok((1..count as u32).map(|i| from + (to - from) * f64::from(i) / count).collect())
}

/// Appends the end of each chord along a range of a spline.
fn divide(
    edge: &Edge,
    breaks: &[f64],
    [from, to]: [f64; 2],
    spacing: MeshSpacing,
    depth: u32,
    found: &mut Vec<f64>,
) {
    let [start, end] = [from, to].map(|t| edge.curve.point(t));
    let along = (end - start).normalize_or_zero();
    let length = start.distance(end);
    // An arc that turns by an angle bows by an eighth of that angle times its length.
    let allowed = spacing
        .chord
        .min((length * spacing.angle / 8.0).max(edge.tolerance).max(spacing.chord / 50.0));
    let breaks = &breaks[breaks.partition_point(|&t| t <= from)..];
    let breaks = &breaks[..breaks.partition_point(|&t| t < to)];
    let probes = [0.5, 0.25, 0.75].map(|share| from + (to - from) * share);
    let strays =
        |&t: &f64| (edge.curve.point(t) - start).reject_from_normalized(along).length() > allowed;
    if depth < 14 && probes.iter().chain(breaks).any(strays) {
        divide(edge, breaks, [from, probes[0]], spacing, depth + 1, found);
        divide(edge, breaks, [probes[0], to], spacing, depth + 1, found);
    } else {
        found.push(to);
    }
}
