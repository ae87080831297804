//! Lines of constant parameter across a face, as close together as its curvature asks.

use std::cell::OnceCell;

use super::error::{MOST_POINTS, MeshError};
use super::spacing::MeshSpacing;
use crate::geometry::limits::{AT_END, COUNT_SLACK};
use crate::geometry::shell::chart::Chart;
use crate::geometry::shell::limits::SEAM_OFFSET;
use crate::geometry::shell::pcurves::Pcurve;
use crate::geometry::shell::trim::Trim;
use crate::geometry::{Face, Shell, Surface, Vec2, Vec3, tolerance};
use crate::interrupt;

pub(super) struct ParameterGrid<'a> {
    pub shell: &'a Shell,
    pub face: usize,
    pub spacing: MeshSpacing,
    pub chart: Chart,
    trim: OnceCell<Trim>,
    /// The corners of the rectangle in which the face is laid out.
    pub low: Vec2,
    pub high: Vec2,
    /// Whether the face goes all the way round, so that the rectangle's sides are one seam.
    pub wraps: [bool; 2],
    /// Rising values of u and of v, from side to side. A plane has none.
    pub lines: [Vec<f64>; 2],
}

impl<'a> ParameterGrid<'a> {
    pub fn new(shell: &'a Shell, index: usize, spacing: MeshSpacing) -> Result<Self, MeshError> {
        interrupt::check()?;
        let face = &shell.faces[index];
        let mut grid = Self {
            shell,
            face: index,
            spacing,
            chart: Chart::clear_of(&face.surface, face.coedges().map(|c| &shell.edges[c.edge])),
            trim: OnceCell::new(),
            low: Vec2::ZERO,
            high: Vec2::ZERO,
            wraps: [false; 2],
            lines: Default::default(),
        };
        if grid.is_flat() {
            return Ok(grid);
        }
        [grid.low, grid.high] = grid.trim().bounds(&shell.edges);
        if !(grid.high - grid.low).is_finite() {
            return Err(MeshError::Face(index));
        }
        for axis in 0..2 {
            let size = grid.high[axis] - grid.low[axis];
            if let Some(period) = grid.chart.periods[axis].filter(|period| size > 0.99 * period) {
                grid.low[axis] = grid.seam(axis, period);
                grid.high[axis] = grid.low[axis] + period;
                grid.wraps[axis] = true;
            }
        }
        grid.lines = [grid.lines_along(0)?, grid.lines_along(1)?];
        Ok(grid)
    }

    /// Where to cut a face that goes all the way round.
    fn seam(&self, axis: usize, period: f64) -> f64 {
        let pieces = self.trim().boundary();
        let start = pieces.first().map_or(0.0, |piece| piece.ends[0][axis]);
        if self.is_band() {
            // Just beside a vertex, so that the seam meets no sample and adds no point.
            return start + SEAM_OFFSET * period;
        }
        let met = |seam: f64| {
            let near = |piece: &&Pcurve| {
                let [a, b] = piece.ends.map(|end| (end[axis] - seam) / period);
                (a.min(b) - 0.02).floor() != (a.max(b) + 0.02).floor()
            };
            pieces.iter().filter(near).count()
        };
        let seams = (0..12).map(|i| start + (f64::from(i) + 0.5137) / 12.0 * period);
        seams.min_by_key(|&seam| met(seam)).unwrap_or(start)
    }

    /// Whether the face is a cylinder or a cone between whole circles, as most holes are.
    pub fn is_band(&self) -> bool {
        let is_level =
            |piece: &Pcurve| (piece.ends[0].y - piece.ends[1].y).abs() <= tolerance::LENGTH;
        self.is_ruled() && self.trim().boundary().iter().all(is_level)
    }

    pub fn is_ruled(&self) -> bool {
        matches!(self.chart.surface, Surface::Cylinder { .. } | Surface::Cone { .. })
    }

    pub fn face(&self) -> &'a Face {
        &self.shell.faces[self.face]
    }

    pub fn is_flat(&self) -> bool {
        matches!(self.chart.surface, Surface::Plane { .. })
    }

    /// How many points the lines cross at.
    pub fn size(&self) -> usize {
        self.lines[0].len() * self.lines[1].len()
    }

    fn trim(&self) -> &Trim {
        self.trim.get_or_init(|| Trim::in_chart(self.chart.clone(), self.face(), &self.shell.edges))
    }

    pub fn contains(&self, uv: Vec2) -> bool {
        self.trim().contains(&self.shell.edges, uv)
    }

    /// The natural normal; at an apex, that of the line of constant u.
    pub fn normal(&self, uv: Vec2) -> Vec3 {
        match &self.chart.surface {
            Surface::Plane { frame } => frame.z,
            Surface::Freeform(nurbs) => nurbs.normal(self.chart.wrapped(uv)),
            surface => {
                let v = self
                    .chart
                    .wrapped(uv)
                    .y
                    .max(self.chart.low.y + AT_END)
                    .min(self.chart.high.y - AT_END);
                let [_, du, dv] = surface.derivatives(uv.with_y(v));
                du.cross(dv).normalize_or_zero()
            }
        }
    }

    /// The factors that make the cells square. A direction with one cell is squeezed further, so
    /// that triangles run along the straight lines of a ruled surface.
    pub fn scale(&self) -> Vec2 {
        if self.is_flat() {
            return Vec2::ONE;
        }
        let cells = self
            .lines
            .each_ref()
            .map(|lines| if lines.len() > 2 { lines.len() as f64 - 1.0 } else { 0.5 });
        Vec2::from(cells) / (self.high - self.low).max(Vec2::splat(tolerance::PARAMETER))
    }

    /// A place, counted in cells from the lowest corner.
    pub fn cells(&self, uv: Vec2) -> Vec2 {
        Vec2::from([0, 1].map(|axis| {
            let lines = &self.lines[axis];
            let cell =
                lines.partition_point(|&line| line <= uv[axis]).clamp(1, lines.len() - 1) - 1;
            cell as f64
                + (uv[axis] - lines[cell])
                    / (lines[cell + 1] - lines[cell]).max(tolerance::PARAMETER)
        }))
    }

    fn lines_along(&self, axis: usize) -> Result<Vec<f64>, MeshError> {
        let from = self.low[axis];
        let to = self.high[axis];
        let spacing = self.spacing.on(&self.chart.surface);
        let step = match (&self.chart.surface, axis) {
            (Surface::Cylinder { radius, .. }, 0) => spacing.step(*radius),
            (Surface::Cone { half_angle, .. }, 0) => spacing.step(self.high.y * half_angle.sin()),
            (Surface::Sphere { radius, .. }, _) => spacing.step(*radius),
            (Surface::Torus { major, minor, .. }, 0) => spacing.step(major + minor),
            (Surface::Torus { minor, .. }, _) => spacing.step(*minor),
            (Surface::Freeform(_), _) => {
                let mut lines = vec![from];
                self.divide(axis, [from, to], 0, &mut lines);
                return Ok(lines);
            }
            _ => f64::INFINITY,
        };
        let count = ((to - from) / step - COUNT_SLACK).ceil().max(1.0);
        if count > MOST_POINTS as f64 {
            return Err(MeshError::TooFine);
        }
        Ok((0..count as u32)
            .map(|i| from + (to - from) * f64::from(i) / count)
            .chain([to])
            .collect())
    }

    /// Appends the end of each strip of a freeform surface that is flat enough.
    fn divide(&self, axis: usize, [from, to]: [f64; 2], depth: u32, lines: &mut Vec<f64>) {
        let MeshSpacing { chord, angle } = self.spacing;
        let probes = (2.0 * (to - from) / self.chart.stride()[axis]).clamp(3.0, 24.0) as u32;
        let bends = |across: f64| {
            let at = |share: f64| {
                let mut uv = self.low.lerp(self.high, across);
                uv[axis] = from + (to - from) * share;
                uv
            };
            let [start, end] = [0.0, 1.0].map(|share| self.chart.point(at(share)));
            let along = (end - start).normalize_or_zero();
            let bow = |i: u32| {
                let point = self.chart.point(at(f64::from(i) / f64::from(probes + 1)));
                (point - start).reject_from_normalized(along).length()
            };
            let turn = self.normal(at(0.0)).angle_between(self.normal(at(1.0)));
            (1..=probes).any(|i| bow(i) > chord / 2.0)
                || turn > angle && depth < 5 && start.distance(end) > chord
        };
        if self.wraps[axis] && depth < 2
            || depth < 10 && [0.5, 0.02, 0.98, 0.25, 0.75].into_iter().any(bends)
        {
            self.divide(axis, [from, from.midpoint(to)], depth + 1, lines);
            self.divide(axis, [from.midpoint(to), to], depth + 1, lines);
        } else {
            lines.push(to);
        }
    }
}
