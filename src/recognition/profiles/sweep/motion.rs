//! A sweep: its coordinates, and the window and span that each face takes up in them.

use std::cell::OnceCell;
use std::f64::consts::TAU;
use std::rc::Rc;

use super::spatial_index::SpatialIndex;
use crate::geometry::{Bounds, Curve, EdgeId, FaceId, Frame, Surface, Vec2, Vec3, tolerance};
use crate::recognition::profiles::limits::{EDGE_STEPS, KEY_OFFSET, NEAR_AXIS};
use crate::recognition::profiles::sketch::curve::{SketchCurve, join_angles};
use crate::recognition::profiles::sketch::rect::Rect;
use crate::recognition::target::Target;

/// A range of levels: of heights, or of angles.
pub type Span = [f64; 2];

pub const WHOLE_TURN: Span = [0.0, TAU];

/// What tells one window and span of one sweep from all others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SectionKey(*const Sweep, [i64; 6]);

/// An extrusion's section is in the frame's x and y, and moves along z. A revolution's is in radius
/// and z, and turns from x towards y.
pub struct Sweep {
    pub frame: Frame,
    pub revolves: bool,
    pub target: Rc<Target>,
    pub index: Rc<SpatialIndex>,
    /// What is known so far of each face.
    spans: Vec<OnceCell<Span>>,
    windows: Vec<OnceCell<Rect>>,
    pub(super) walls: Vec<OnceCell<Option<SketchCurve>>>,
}

impl Sweep {
    pub fn new(target: Rc<Target>, index: Rc<SpatialIndex>, frame: Frame, revolves: bool) -> Self {
        let count = target.brep.faces().len();
        Self {
            frame,
            revolves,
            target,
            index,
            spans: vec![OnceCell::new(); count],
            windows: vec![OnceCell::new(); count],
            walls: vec![OnceCell::new(); count],
        }
    }

    /// Where a point lies in the section.
    pub fn project(&self, point: Vec3) -> Vec2 {
        let local = self.frame.local_point(point);
        if self.revolves { Vec2::new(local.truncate().length(), local.z) } else { local.truncate() }
    }

    /// How far the section has moved when it holds a point.
    pub fn level(&self, point: Vec3) -> f64 {
        let local = self.frame.local_point(point);
        if self.revolves { local.truncate().to_angle() } else { local.z }
    }

    /// Where a point of the section is at a level.
    pub fn point_at(&self, point: Vec2, level: f64) -> Vec3 {
        self.frame.point(match self.revolves {
            true => (Vec2::from_angle(level) * point.x).extend(point.y),
            false => point.extend(level),
        })
    }

    /// How far apart two levels may be and still be one.
    pub fn level_tolerance(&self) -> f64 {
        if self.revolves { tolerance::CREASE } else { self.target.nudge }
    }

    /// Whether two spans share more than an end.
    pub fn spans_overlap(&self, a: Span, b: Span) -> bool {
        let margin = self.level_tolerance();
        if !self.revolves {
            return a[0] < b[1] - margin && b[0] < a[1] - margin;
        }
        let start = (a[0] - b[0]).rem_euclid(TAU);
        start < b[1] - b[0] - margin || start + a[1] - a[0] > TAU + margin
    }

    pub fn is_on_axis(&self, point: Vec3) -> bool {
        self.frame.local_point(point).truncate().length() <= self.target.nudge
    }

    pub fn key(&self, Rect { low, high }: Rect, span: Span) -> SectionKey {
        let numbers = [span[0], span[1], low.x, low.y, high.x, high.y];
        SectionKey(self, numbers.map(|x| (x / self.target.tolerance + KEY_OFFSET).floor() as i64))
    }

    /// A box of the index round all that a window passes through.
    pub fn swept_box(&self, Rect { low, high }: Rect, span: Span) -> Bounds {
        let corners = match self.revolves {
            true => [Vec3::new(-high.x, -high.x, low.y), Vec3::new(high.x, high.x, high.y)],
            false => [low.extend(span[0]), high.extend(span[1])],
        };
        self.index.box_around(Bounds::of(corners).corners().map(|corner| self.frame.point(corner)))
    }

    /// The faces that a window may meet in a span, sorted.
    pub fn faces_met(&self, window: Rect, span: Span) -> Vec<FaceId> {
        let mut faces: Vec<FaceId> = self.index.faces_in(self.swept_box(window, span)).collect();
        faces.sort_unstable();
        faces.retain(|&face| self.spans_overlap(self.span(face), span));
        faces
    }

    pub fn surface(&self, face: FaceId) -> &Surface {
        &self.target.brep.faces()[face].surface
    }

    pub(super) fn edges_of(&self, face: FaceId) -> impl Iterator<Item = EdgeId> + '_ {
        self.target.brep.faces()[face].coedges().map(|coedge| EdgeId(coedge.edge))
    }

    /// Points along an edge, in order.
    pub(super) fn edge_points(&self, edge: EdgeId) -> Vec<Vec3> {
        let edge = &self.target.brep.shell().edges[edge];
        let stays_straight = matches!(edge.curve, Curve::Line { .. }) && !self.revolves;
        let steps = if stays_straight { 1 } else { EDGE_STEPS };
        (0..=steps).map(|step| edge.point(step as f64 / steps as f64)).collect()
    }

    /// Points on a face's edges and in its middle, as they lie in the section.
    pub(super) fn projected_points(&self, face: FaceId) -> impl Iterator<Item = Vec2> + '_ {
        let on_edges = self.edges_of(face).flat_map(|edge| self.edge_points(edge));
        let samples = self.target.samples_on(face).iter().map(|sample| sample.point);
        on_edges.chain(samples).map(|point| self.project(point))
    }

    /// The least and greatest coordinate of a face along an axis of the frame.
    pub fn extent(&self, face: FaceId, axis: Vec3) -> [f64; 2] {
        self.target.extent(face, axis).map(|end| end - self.frame.origin.dot(axis))
    }

    /// The rectangle that a face takes up in the section. Radii are only those of its samples.
    pub fn window(&self, face: FaceId) -> Rect {
        *self.windows[face.0].get_or_init(|| {
            let Frame { x, y, z, .. } = self.frame;
            if self.revolves {
                let Rect { low, high } = Rect::around(self.projected_points(face));
                Rect::from_ranges([low.x, high.x], self.extent(face, z))
            } else {
                Rect::from_ranges(self.extent(face, x), self.extent(face, y))
            }
        })
    }

    /// The levels at which the section meets a face.
    pub fn span(&self, face: FaceId) -> Span {
        *self.spans[face.0].get_or_init(|| match self.revolves {
            true => self.angles_about(face, self.frame),
            false => self.extent(face, self.frame.z),
        })
    }

    /// The angles about a frame's z axis that a face takes up.
    pub(super) fn angles_about(&self, face: FaceId, frame: Frame) -> Span {
        const GAP: f64 = tolerance::CREASE;
        let from_axis = |point: Vec3| frame.local_point(point).truncate();

        // The angles that its edges take up, with gaps between them.
        let mut arcs = Vec::new();
        for edge in self.edges_of(face) {
            let mut points: Vec<Vec2> = self.edge_points(edge).into_iter().map(from_axis).collect();
            points.retain(|point| point.length() > NEAR_AXIS * self.target.nudge);
            if !points.is_empty() {
                arcs.push(SketchCurve::arc_following(Vec2::ZERO, 1.0, &points).range);
            }
        }
        let arcs = join_angles(arcs, GAP);

        // The face is everything but one gap: the widest that holds none of its sample points.
        let mut shortest: Option<Span> = None;
        for (i, before_gap) in arcs.iter().enumerate() {
            let [from, to] = match arcs.get(i + 1) {
                Some(after_gap) => [after_gap[0], before_gap[1] + TAU],
                None => [arcs[0][0], before_gap[1]],
            };
            let holds_samples = self.target.samples_on(face).iter().all(|sample| {
                let angle = from_axis(sample.point).to_angle();
                (angle - from + GAP).rem_euclid(TAU) <= to - from + 2.0 * GAP
            });
            if holds_samples && shortest.is_none_or(|known| to - from < known[1] - known[0] - GAP) {
                shortest = Some([from, to]);
            }
        }
        shortest.unwrap_or(WHOLE_TURN)
    }
}
