//! A face laid flat: its chords and inner points in a rectangle of the parameter plane.
//!
//! A face that goes all the way round is cut along a seam, and a pole becomes a whole side. Several
//! nodes then stand for one point of the mesh, and the triangles between them vanish. Where the
//! seam cuts a chord, the cut stands for the chord's nearer end, so no edge gains a point.

use rustc_hash::FxHashMap;

use super::grid::ParameterGrid;
use super::polyline::{Chord, Polylines};
use crate::geometry::limits::TINY;
use crate::geometry::shell::limits::ON_SIDE;
use crate::geometry::{Bounds, Bvh, Coedge, Vec2, Vec3, tolerance};
use crate::interrupt::{self, Interrupted};

/// Points inside a face are numbered from here, until the mesh is put together.
pub(super) const INNER: u32 = 1 << 31;

#[derive(Clone, Copy, Debug)]
pub(super) struct FlatNode {
    pub uv: Vec2,
    pub point: u32,
    /// The parameters of the point, which differ from `uv` at a cut.
    pub home: Vec2,
}

/// A chord, or the part of one on one side of a seam, with the face on its left.
#[derive(Clone, Copy, Debug)]
pub(super) struct FlatSide {
    pub ends: [FlatNode; 2],
    pub chord: Chord,
    /// Whether it runs the way of its edge.
    rising: bool,
}

pub(super) struct FlatFace<'a> {
    pub grid: &'a ParameterGrid<'a>,
    pub points: &'a [Vec3],
    pub sides: Vec<FlatSide>,
    pub inner: Vec<Vec3>,
    /// The chords that a seam cuts far from both ends, and the share of the way along the edge.
    cuts: Vec<(Chord, f64)>,
}

impl<'a> FlatFace<'a> {
    pub fn new(grid: &'a ParameterGrid<'a>, lines: &'a Polylines) -> Self {
        let mut flat_face = Self {
            grid,
            points: &lines.points,
            sides: Vec::new(),
            inner: Vec::new(),
            cuts: Vec::new(),
        };
        let mut vertices = FxHashMap::default();
        let mut near = None;
        for coedge in grid.face().coedges() {
            flat_face.lay(coedge, &lines.samples[coedge.edge], &mut vertices, &mut near);
        }
        for axis in (0..2).filter(|&axis| grid.wraps[axis]) {
            flat_face.cut(axis);
        }
        flat_face
    }

    fn lay(
        &mut self,
        coedge: Coedge,
        samples: &[(f64, u32)],
        vertices: &mut FxHashMap<u32, Vec2>,
        near: &mut Option<Vec2>,
    ) {
        let ParameterGrid { chart, shell, low, high, wraps, .. } = self.grid;
        let edge = &shell.edges[coedge.edge];
        let place = |step: usize| {
            let index = if coedge.forward { step } else { samples.len() - 1 - step };
            let (t, point) = samples[index];
            let sample = chart.sample(edge, t, *near);
            *near = Some(sample.uv);
            let mut uv = sample.uv + chart.shift(sample.uv, low.midpoint(*high));
            for axis in (0..2).filter(|&axis| wraps[axis]) {
                uv[axis] = uv[axis].max(low[axis]).min(high[axis]);
            }
            if sample.pole.is_none() && (step == 0 || step + 1 == samples.len()) {
                // The edges at a vertex must meet exactly.
                uv = *vertices.entry(point).or_insert(uv);
            }
            (index, FlatNode { uv, point, home: uv }, sample.pole)
        };
        let nodes: Vec<_> = (0..samples.len()).map(place).collect();
        for pair in nodes.windows(2) {
            let mut ends = [0, 1].map(|end| {
                let (_, node, Some(axis)) = pair[end] else { return pair[end].1 };
                let mut uv = pair[1 - end].1.uv;
                let along = 1 - axis;
                let low = chart.low[along];
                let high = chart.high[along];
                uv[along] = if uv[along] - low < high - uv[along] { low } else { high };
                FlatNode { uv, home: uv, ..node }
            });
            if self.grid.face().reversed {
                ends.reverse();
            }
            let rising = coedge.forward != self.grid.face().reversed;
            self.sides.push(FlatSide {
                ends,
                rising,
                chord: (coedge.edge, pair[0].0.min(pair[1].0)),
            });
        }
    }

    /// Cuts the sides that leave the rectangle at one seam and come back at the other.
    fn cut(&mut self, axis: usize) {
        let ParameterGrid { chart, low, high, .. } = self.grid;
        for index in 0..self.sides.len() {
            let side @ FlatSide { ends: [a, b], .. } = self.sides[index];
            let shift = chart.shift(b.uv, a.uv);
            if shift[axis] == 0.0 {
                continue;
            }
            let (out, back) = if shift[axis] > 0.0 { (high, low) } else { (low, high) };
            let share = (out[axis] - a.uv[axis]) / (b.uv[axis] + shift[axis] - a.uv[axis]);
            let mut uv = a.uv + (b.uv + shift - a.uv) * share;
            if self.grid.wraps[1 - axis] && axis == 0 {
                uv += chart.shift(uv, low.midpoint(*high));
            }
            let [out, back] = [out, back].map(|seam| {
                uv[axis] = seam[axis];
                FlatNode { uv, ..if share < 0.5 { a } else { b } }
            });
            if (self.grid.cells(out.home)
                - self.grid.cells(if share < 0.5 { out.uv } else { back.uv }))
            .length()
                > 0.05
            {
                self.cuts.push((side.chord, if side.rising { share } else { 1.0 - share }));
            }
            self.sides[index].ends[1] = out;
            self.sides.push(FlatSide { ends: [back, b], ..side });
        }
    }

    /// The chords that need another sample, and where: those that span much more than a cell of
    /// the grid, and those that a seam cuts far from both ends.
    pub fn coarse_chords(&self) -> Vec<(Chord, f64)> {
        let mut spans = FxHashMap::<_, Vec2>::default();
        for side in &self.sides {
            let [a, b] = side.ends.map(|end| self.grid.cells(end.uv));
            *spans.entry((side.chord, side.rising)).or_default() += (b - a).abs();
        }
        let long = spans.into_iter().filter(|(_, span)| span.max_element() > 1.6);
        let cuts = self.cuts.iter().filter(|_| !self.grid.is_band());
        cuts.copied().chain(long.map(|(key, _)| (key.0, 0.5))).collect()
    }

    pub fn add(&mut self, uv: Vec2) -> FlatNode {
        self.inner.push(self.grid.chart.point(uv));
        FlatNode { uv, point: INNER + self.inner.len() as u32 - 1, home: uv }
    }

    /// The nodes on poles, and those of the grid that are in the face and clear of its edges.
    pub fn nodes(&mut self) -> Result<Vec<FlatNode>, Interrupted> {
        let grid = self.grid;
        if grid.is_flat() {
            return Ok(Vec::new());
        }
        let mut nodes = self.poles();
        let inner = |axis: usize| {
            let lines = &grid.lines[axis];
            &lines[usize::from(!grid.wraps[axis])..lines.len() - 1]
        };
        if inner(0).is_empty() || inner(1).is_empty() {
            return Ok(nodes);
        }
        let sides: Vec<_> =
            self.sides.iter().map(|side| side.ends.map(|end| grid.cells(end.uv))).collect();
        let boxes = Bvh::new(sides.iter().map(|ends| Bounds::of(ends.map(|end| end.extend(0.0)))));
        let is_clear = |&uv: &Vec2| {
            let at = grid.cells(uv);
            let margin = 0.4;
            boxes.near(&Bounds::of([at.extend(0.0)]).grown(margin)).all(|side| {
                let [a, b] = sides[side];
                let share = (at - a).dot(b - a) / a.distance_squared(b).max(TINY);
                a.lerp(b, share.clamp(0.0, 1.0)).distance(at) > margin
            })
        };
        for uv in inner(0).iter().flat_map(|&u| inner(1).iter().map(move |&v| Vec2::new(u, v))) {
            interrupt::check()?;
            let mut copies = smallvec::SmallVec::<[Vec2; 4]>::from_slice(&[uv]);
            if uv.x == grid.low.x {
                copies.push(uv.with_x(grid.high.x));
            }
            if uv.y == grid.low.y {
                copies.extend(copies.clone().into_iter().map(|copy| copy.with_y(grid.high.y)));
            }
            // Two seams need their corners, to close the rectangle.
            if copies.len() == 4 || copies.iter().all(is_clear) && grid.contains(uv) {
                let node = self.add(uv);
                nodes.extend(copies.into_iter().map(|uv| FlatNode { uv, ..node }));
            }
        }
        Ok(nodes)
    }

    /// Nodes along each side of the chart that is a single point, and that the face reaches.
    fn poles(&mut self) -> Vec<FlatNode> {
        let ParameterGrid { chart, low, high, lines, .. } = self.grid;
        let mut nodes = Vec::new();
        for (along, ours, theirs) in
            [0, 1].into_iter().flat_map(|i| [(i, low, chart.low), (i, high, chart.high)])
        {
            let level = theirs[along];
            if chart.periods[along].is_some()
                || (ours[along] - level).abs() > ON_SIDE * (high - low)[along]
            {
                continue;
            }
            let at = |across: f64| {
                if along == 1 { Vec2::new(across, level) } else { Vec2::new(level, across) }
            };
            let from = chart.low[1 - along];
            let to = chart.high[1 - along];
            let [first, rest @ ..] =
                [0.0, 0.37, 0.81].map(|share| chart.point(at(from + (to - from) * share)));
            let mut ends = self.sides.iter().flat_map(|side| side.ends);
            let pole =
                if rest.iter().all(|point| point.distance(first) <= tolerance::SMALLEST_LENGTH) {
                    ends.find(|end| end.uv[along] == level).unwrap_or_else(|| self.add(at(from)))
                } else {
                    continue;
                };
            nodes.extend(lines[1 - along].iter().map(|&line| FlatNode {
                uv: at(line),
                home: at(line),
                ..pole
            }));
        }
        nodes
    }
}
