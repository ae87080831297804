//! A sweep's section as a sketch, and which of its regions are clear through a span.

use std::cell::Cell;
use std::rc::Rc;

use super::motion::{Span, Sweep};
use super::shadow::shadow_curves;
use crate::cells::Nature;
use crate::geometry::intersect::LineOrCircle::Line;
use crate::geometry::{Profile, Vec2, Vec3, perpendicular, tolerance};
use crate::recognition::profiles::limits::{GOLDEN_STEP, LOCATED_POINTS, MAX_CURVES, PATH_SAMPLES};
use crate::recognition::profiles::sketch::arrangement::{RegionId, SketchArrangement};
use crate::recognition::profiles::sketch::curve::SketchCurve;
use crate::recognition::profiles::sketch::outline::profile_within;
use crate::recognition::profiles::sketch::planar_graph::HalfEdge;
use crate::recognition::profiles::sketch::rect::Rect;

/// The boundary beyond which a cut need not go: usually the outline of the stock.
#[derive(Clone, Copy)]
pub struct Containment {
    pub rect: Rect,
    /// For a round bar seen from its end, the centre and radius that replace the rectangle.
    pub circle: Option<(Vec2, f64)>,
}

impl From<Rect> for Containment {
    fn from(rect: Rect) -> Self {
        Self { rect, circle: None }
    }
}

/// What must lie on a region's way for it to be *clear*.
#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    /// No material, as in a cut.
    Air,
    /// Nothing but material, as in an intact boss.
    Material,
    /// Some material: the rest of the boss may have been cut away. Only walls are drawn, so that
    /// such cuts do not show in the section.
    SomeMaterial,
}

pub struct SweptSection {
    pub sweep: Rc<Sweep>,
    pub span: Span,
    pub medium: Medium,
    pub sketch: SketchArrangement,
    /// How many of the sketch's first curves are walls.
    wall_count: usize,
    containment: Containment,
    /// For each region, whether it is clear, once that has been asked.
    clear: Vec<Cell<Option<bool>>>,
}

impl SweptSection {
    /// Draws what is in a window, which holds the containment. Gives none if that is too intricate.
    pub fn new(
        sweep: &Rc<Sweep>,
        span: Span,
        window: Rect,
        containment: Containment,
        medium: Medium,
    ) -> Option<Self> {
        // Of curves that coincide the first is kept, so the most exact go first.
        let faces = sweep.faces_met(window, span);
        let mut curves: Vec<_> = faces.iter().filter_map(|&face| sweep.wall(face)).collect();
        let wall_count = curves.len();
        match containment.circle {
            Some((centre, radius)) => curves.push(SketchCurve::circle(centre, radius)),
            None => curves.extend(SketchCurve::sides_of(containment.rect)),
        }
        curves.extend(SketchCurve::sides_of(window));
        if medium != Medium::SomeMaterial {
            curves.extend(shadow_curves(sweep, &faces, window, span));
        }
        curves.retain(|curve| curve.length().is_finite());
        if curves.len() > MAX_CURVES {
            return None;
        }
        let sketch = SketchArrangement::new(&curves, window, sweep.target.tolerance);
        let clear = vec![Cell::new(None); sketch.regions.len()];
        Some(Self { sweep: sweep.clone(), span, medium, sketch, wall_count, containment, clear })
    }

    fn region_at(&self, point: Vec3) -> Option<RegionId> {
        self.sketch.locate(self.sweep.project(point))
    }

    /// Whether one point of the section stays in the medium.
    fn is_path_clear(&self, point: Vec2) -> bool {
        let Self { sweep, span: [from, to], medium, .. } = self;
        let target = &sweep.target;

        // A circular path is sampled.
        if sweep.revolves {
            let nature =
                if *medium == Medium::Air { Nature::Subtractive } else { Nature::Additive };
            let allowed = if *medium == Medium::SomeMaterial { PATH_SAMPLES / 2 } else { 0 };
            let shares = (1..=PATH_SAMPLES).map(|i| (i as f64 * GOLDEN_STEP).fract());
            let points = shares.map(|share| sweep.point_at(point, from + (to - from) * share));
            return points.filter(|&point| !target.allows(nature, point)).nth(allowed).is_none();
        }

        // A straight one is a ray. The first face that it hits says what it started in.
        let start = sweep.point_at(point, from + target.nudge);
        let direction = sweep.frame.z;
        let Some((distance, face)) = target.brep.locator().ray(start, direction) else {
            return *medium == Medium::Air;
        };
        let gets_through = distance > to - from - 2.0 * target.nudge;
        let normal = target.brep.faces()[face].normal(start + direction * distance);
        let starts_in_air = normal.dot(direction) < 0.0;
        match medium {
            Medium::Air => gets_through && starts_in_air,
            Medium::Material => gets_through && !starts_in_air,
            Medium::SomeMaterial => !gets_through || !starts_in_air,
        }
    }

    fn is_clear(&self, region: RegionId) -> bool {
        let clear = self.clear[region.0].get().unwrap_or_else(|| self.sample(region));
        self.clear[region.0].set(Some(clear));
        clear
    }

    /// Judges by a few points whether a region is clear.
    fn sample(&self, region: RegionId) -> bool {
        let points = self.sketch.interior_points(region);
        let mut verdicts = points.map(|point| self.is_path_clear(point)).peekable();
        if self.medium != Medium::SomeMaterial {
            return verdicts.peek().is_some() && verdicts.all(|clear| clear);
        }
        // Later cuts may have left no material at some points, so the majority decides. Within an
        // extrusion's walls, one point with material is enough.
        let verdicts: Vec<bool> = verdicts.collect();
        let clear = verdicts.iter().filter(|&&clear| clear).count();
        let is_walled = self.is_walled(&self.sketch.regions[region].half_edges);
        2 * clear > verdicts.len() || (clear > 0 && is_walled && !self.sweep.revolves)
    }

    /// Records that the path of a point is not clear after all. Says whether that is news.
    pub fn block(&self, point: Vec3) -> bool {
        self.region_at(point)
            .is_some_and(|region| self.clear[region.0].replace(Some(false)) == Some(true))
    }

    fn is_contained(&self, region: RegionId) -> bool {
        let Some(point) = self.sketch.interior_points(region).next() else { return false };
        match self.containment.circle {
            Some((centre, radius)) => point.distance(centre) < radius,
            None => self.containment.rect.contains(point),
        }
    }

    /// The first clear region at one of some points, and all clear ones that are connected to it,
    /// sorted. If `contained`, they keep within the containment.
    pub fn select(&self, points: &[Vec3], contained: bool) -> Vec<RegionId> {
        let mut seen = vec![false; self.sketch.regions.len()];
        let mut admit = |region: RegionId| {
            !std::mem::replace(&mut seen[region.0], true)
                && (!contained || self.is_contained(region))
                && self.is_clear(region)
        };
        let mut at_points = points.iter().filter_map(|&point| self.region_at(point));
        let Some(first) = at_points.find(|&region| admit(region)) else { return Vec::new() };
        let mut selection = self.sketch.flood(first, admit);
        selection.sort_unstable();
        selection
    }

    /// Whether a sorted selection holds some points, as far as a few of them show.
    pub fn holds(&self, selection: &[RegionId], points: &[Vec3]) -> bool {
        let few = points.iter().step_by(points.len().div_ceil(LOCATED_POINTS).max(1));
        let mut regions = few.filter_map(|&point| self.region_at(point));
        regions.all(|region| selection.binary_search(&region).is_ok())
    }

    /// Adds to a selection those of its holes whose borders pass a test. For a revolution, whatever
    /// does not reach the window's greatest radius is a hole.
    pub fn fill_holes(&self, selection: &mut Vec<RegionId>, fills: impl Fn(&[HalfEdge]) -> bool) {
        let sketch = &self.sketch;
        let leads_outside = |&half: &HalfEdge| match self.sweep.revolves {
            true => {
                sketch.point_across(half, self.sweep.target.nudge).x > self.containment.rect.high.x
            }
            false => sketch.across(half).is_none(),
        };
        let mut seen = vec![false; sketch.regions.len()];
        selection.iter().for_each(|region| seen[region.0] = true);
        let mut is_new = |region: RegionId| !std::mem::replace(&mut seen[region.0], true);
        for half in sketch.border(selection) {
            let Some(first) = sketch.across(half).filter(|&region| is_new(region)) else {
                continue;
            };
            let hole = sketch.flood(first, &mut is_new);
            let border = sketch.border(&hole);
            if !border.iter().any(leads_outside) && fills(&border) {
                selection.extend(hole);
            }
        }
    }

    /// The profile within a border, unless that touches itself.
    pub fn profile(&self, border: &[HalfEdge]) -> Option<Profile> {
        profile_within(&self.sketch.graph, border)
    }

    /// Whether all of a border is walls.
    pub fn is_walled(&self, border: &[HalfEdge]) -> bool {
        border.iter().all(|&half| self.sketch.graph.edge(half).source < self.wall_count)
    }

    /// Whether a border is one circle.
    pub fn is_circle(&self, border: &[HalfEdge]) -> bool {
        let mut edges = border.iter().map(|&half| self.sketch.graph.edge(half));
        let Some(first) = edges.next() else { return false };
        first.curve.is_arc() && edges.all(|edge| edge.source == first.source)
    }

    /// Whether a border in a revolution's section has the axis, and a cylinder round it.
    pub fn is_bore(&self, border: &[HalfEdge]) -> bool {
        let mut has_axis = false;
        let mut has_cylinder = false;
        for &half in border {
            if let Line(origin, direction) = self.sketch.graph.edge(half).curve.carrier
                && perpendicular(direction.extend(0.0), Vec3::X, tolerance::FILE_ANGLE)
            {
                has_axis |= origin.x <= self.sweep.target.nudge;
                has_cylinder |= origin.x > self.sweep.target.nudge;
            }
        }
        has_axis && has_cylinder
    }
}
