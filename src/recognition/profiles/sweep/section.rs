//! The regions of a section that can be swept through a span without meeting material, or
//! within it.

use std::cell::Cell;
use std::rc::Rc;

use crate::cells::Nature;
use crate::geometry::{Vec2, Vec3, tolerance};
use crate::recognition::profiles::sketch::arrangement::Tiling;
use crate::recognition::profiles::sketch::segment::{Carrier, Stroke, Window, holds};
use crate::recognition::profiles::sweep::motion::{Span, Sweep};

/// At how many angles a point of a turning section is tested.
const STATIONS: usize = 7;

/// A section with more strokes than this is too intricate to be one cut.
const MOST_STROKES: usize = 3000;

/// The outline of the raw material, beyond which a cut need not go.
#[derive(Clone, Copy)]
pub struct Fence {
    pub window: Window,
    pub circle: Option<(Vec2, f64)>,
}

/// What must lie on the way of a tile that is *clear*.
#[derive(Clone, Copy, PartialEq)]
pub enum Filling {
    Air,
    Material,
    /// Material at least in part: the rest may have been cut away.
    Remains,
}

pub struct Section {
    pub filling: Filling,
    pub sweep: Rc<Sweep>,
    pub span: Span,
    pub tiling: Tiling,
    /// The tracks below this are walls.
    walls: usize,
    fence: Fence,
    clear: Vec<Cell<Option<bool>>>,
}

impl Section {
    /// `window` holds the fence.
    pub fn new(sweep: &Rc<Sweep>, span: Span, window: Window, fence: Fence) -> Option<Self> {
        Self::drawn(sweep, span, sweep.shadow(window, span), window, fence, Filling::Air)
    }

    pub fn of_material(sweep: &Rc<Sweep>, span: Span, window: Window) -> Option<Self> {
        let fence = Fence { window, circle: None };
        Self::drawn(sweep, span, sweep.shadow(window, span), window, fence, Filling::Material)
    }

    pub fn of_walls(sweep: &Rc<Sweep>, span: Span, window: Window) -> Option<Self> {
        let walls = sweep.faces(window, span).into_iter().filter_map(|face| sweep.wall(face));
        let fence = Fence { window, circle: None };
        Self::drawn(sweep, span, [walls.collect(), Vec::new()], window, fence, Filling::Remains)
    }

    fn drawn(
        sweep: &Rc<Sweep>,
        span: Span,
        [walls, others]: [Vec<Stroke>; 2],
        window: Window,
        fence: Fence,
        filling: Filling,
    ) -> Option<Self> {
        let count = walls.len();
        let mut strokes = walls;
        match fence.circle {
            Some((centre, radius)) => strokes.push(Stroke::circle(centre, radius)),
            None => strokes.extend(Stroke::frame(fence.window)),
        }
        strokes.extend(Stroke::frame(window).into_iter().chain(others));
        strokes.retain(|stroke| stroke.length().is_finite());
        if strokes.len() > MOST_STROKES {
            return None;
        }
        let tiling = Tiling::new(&strokes, window, sweep.solid.tolerance);
        let clear = vec![Cell::new(None); tiling.tiles.len()];
        Some(Self { filling, sweep: sweep.clone(), span, tiling, walls: count, fence, clear })
    }

    fn passes(&self, point: Vec2) -> bool {
        let (sweep, solid, [from, to]) = (&self.sweep, &self.sweep.solid, self.span);
        let nature =
            if self.filling == Filling::Air { Nature::Subtractive } else { Nature::Additive };
        if sweep.turns {
            let stations =
                (1..=STATIONS).map(|i| from + (to - from) * (i as f64 * 0.618_034).fract());
            let spare = if self.filling == Filling::Remains { STATIONS / 2 } else { 0 };
            return stations
                .filter(|&level| !solid.allows(nature, sweep.place(point, level)))
                .nth(spare)
                .is_none();
        }
        let (start, way) = (sweep.place(point, from + solid.nudge), sweep.frame.z);
        let Some((far, face)) = solid.brep.locator().ray(start, way) else {
            return self.filling == Filling::Air;
        };
        let through = far > to - from - 2.0 * solid.nudge;
        let enters = solid.brep.faces()[face].normal(start + way * far).dot(way) < 0.0;
        match self.filling {
            Filling::Air => through && enters,
            Filling::Material => through && !enters,
            Filling::Remains => !through || !enters,
        }
    }

    fn is_clear(&self, tile: usize) -> bool {
        let clear = self.clear[tile].get().unwrap_or_else(|| {
            let mut probes = self.tiling.probes(tile).peekable();
            if self.filling != Filling::Remains {
                return probes.peek().is_some() && probes.all(|point| self.passes(point));
            }
            let votes = probes.map(|point| if self.passes(point) { 1 } else { -1 });
            votes.sum::<i32>() > 0 || (!self.sweep.turns && self.is_cut(tile))
        });
        self.clear[tile].set(Some(clear));
        clear
    }

    /// Whether a tile that walls close all round has any material, so that the rest is cut from it.
    fn is_cut(&self, tile: usize) -> bool {
        self.is_walled(&self.tiling.tiles[tile].sides)
            && self.tiling.probes(tile).any(|point| self.passes(point))
    }

    /// Adds to a region the tiles in its hollows, where their borders pass a test. A turn's hollows
    /// are those at its axis.
    pub fn fill(&self, region: &mut Vec<usize>, fills: impl Fn(&[usize]) -> bool) {
        let tiling = &self.tiling;
        let mut seen = vec![false; tiling.tiles.len()];
        region.iter().for_each(|&tile| seen[tile] = true);
        let beside = tiling.border(region).into_iter().filter_map(|side| tiling.left[side ^ 1]);
        for first in beside.collect::<Vec<_>>() {
            let mut admit = |&tile: &usize| !std::mem::replace(&mut seen[tile], true);
            let (mut hollow, mut done) = (Vec::from_iter(Some(first).filter(&mut admit)), 0);
            while let Some(&tile) = hollow.get(done) {
                let across =
                    tiling.tiles[tile].sides.iter().filter_map(|side| tiling.left[side ^ 1]);
                hollow.extend(across.filter(&mut admit));
                done += 1;
            }
            let border = tiling.border(&hollow);
            let is_out = |&side: &usize| match self.sweep.turns {
                true => tiling.beside(side ^ 1, self.sweep.solid.nudge).x > self.fence.window[1].x,
                false => tiling.left[side ^ 1].is_none(),
            };
            if !border.iter().any(is_out) && fills(&border) {
                region.extend(hollow);
            }
        }
    }

    /// Whether a border of a turn has the axis and a cylinder round it.
    pub fn is_bore(&self, border: &[usize]) -> bool {
        let nudge = self.sweep.solid.nudge;
        let radii = border.iter().filter_map(|side| {
            match self.tiling.network.edges[side / 2].stroke.carrier {
                Carrier::Line(origin, way) if way.x.abs() < tolerance::FILE_ANGLE => Some(origin.x),
                _ => None,
            }
        });
        radii.clone().any(|radius| radius <= nudge) && radii.clone().any(|radius| radius > nudge)
    }

    fn is_fenced(&self, tile: usize) -> bool {
        self.tiling.probes(tile).next().is_some_and(|point| match self.fence.circle {
            Some((centre, radius)) => point.distance(centre) < radius,
            None => holds(self.fence.window, point, 0.0),
        })
    }

    /// Learns of material at a point. Says whether that is news.
    pub fn block(&self, point: Vec3) -> bool {
        let tile = self.tiling.locate(self.sweep.flat(point));
        tile.is_some_and(|tile| self.clear[tile].replace(Some(false)) == Some(true))
    }

    /// The clear tiles that hang together with those at some points, within the fence if `fenced`.
    pub fn region(&self, points: &[Vec3], fenced: bool) -> Vec<usize> {
        let tiling = &self.tiling;
        let mut seen = vec![false; tiling.tiles.len()];
        let mut admit = |&tile: &usize| {
            !std::mem::replace(&mut seen[tile], true)
                && (!fenced || self.is_fenced(tile))
                && self.is_clear(tile)
        };
        let seeds = points.iter().filter_map(|&point| tiling.locate(self.sweep.flat(point)));
        let mut region: Vec<usize> = seeds.filter(&mut admit).take(1).collect();
        let mut done = 0;
        while let Some(&tile) = region.get(done) {
            let across = tiling.tiles[tile].sides.iter().filter_map(|side| tiling.left[side ^ 1]);
            region.extend(across.filter(&mut admit));
            done += 1;
        }
        region.sort_unstable();
        region
    }

    /// Whether a region has the tiles of some points, as far as a few of them show.
    pub fn holds(&self, region: &[usize], points: &[Vec3]) -> bool {
        let few = points.iter().step_by(points.len().div_ceil(8).max(1));
        let mut tiles = few.filter_map(|&point| self.tiling.locate(self.sweep.flat(point)));
        tiles.all(|tile| region.binary_search(&tile).is_ok())
    }

    /// Whether all of a border is walls.
    pub fn is_walled(&self, border: &[usize]) -> bool {
        border.iter().all(|side| self.tiling.network.edges[side / 2].track < self.walls)
    }

    /// Whether a border is one circle.
    pub fn is_round(&self, border: &[usize]) -> bool {
        let edge = |side: &usize| &self.tiling.network.edges[side / 2];
        border.first().map(edge).is_some_and(|first| {
            matches!(first.stroke.carrier, Carrier::Circle(..))
                && border.iter().all(|side| edge(side).track == first.track)
        })
    }
}
