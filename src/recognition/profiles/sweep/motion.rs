//! A way of moving a plane section, along a line or round an axis, and how faces look from it.

use crate::geometry::FaceId;
use std::cell::OnceCell;
use std::f64::consts::{PI, TAU};
use std::rc::Rc;

use crate::geometry::{Bounds, Curve, Frame, Surface, Vec2, Vec3, tolerance};
use crate::recognition::profiles::sketch::segment::{Stroke, Window, joined, window_of};
use crate::recognition::profiles::sweep::spatial_index::Atlas;
use crate::recognition::target::Target;

/// A range of heights, or of angles.
pub type Span = [f64; 2];

pub type Place = (*const Sweep, [i64; 6]);

pub const WHOLE_TURN: Span = [0.0, TAU];

/// Into how many steps an edge is divided: few, but each far less than half a turn.
const STEPS: usize = 12;

/// Sections are in x and y and move along z; or, if it turns, in radius and z, and move from x to y.
pub struct Sweep {
    pub frame: Frame,
    pub turns: bool,
    pub solid: Rc<Target>,
    pub atlas: Rc<Atlas>,
    spans: Vec<OnceCell<Span>>,
    windows: Vec<OnceCell<Window>>,
    walls: Vec<OnceCell<Option<Stroke>>>,
}

pub fn parallel(a: Vec3, b: Vec3) -> bool {
    a.cross(b).length() < tolerance::FILE_ANGLE
}

pub fn square(a: Vec3, b: Vec3) -> bool {
    a.dot(b).abs() < tolerance::FILE_ANGLE
}

impl Sweep {
    pub fn new(solid: &Rc<Target>, atlas: &Rc<Atlas>, frame: Frame, turns: bool) -> Self {
        let count = solid.brep.faces().len();
        let (spans, walls) = (vec![OnceCell::new(); count], vec![OnceCell::new(); count]);
        Self {
            frame,
            turns,
            solid: solid.clone(),
            atlas: atlas.clone(),
            spans,
            windows: vec![OnceCell::new(); count],
            walls,
        }
    }

    /// Where a point lies in the section.
    pub fn flat(&self, point: Vec3) -> Vec2 {
        let local = self.frame.local_point(point);
        if self.turns { Vec2::new(local.truncate().length(), local.z) } else { local.truncate() }
    }

    /// How far the section has moved when it holds a point.
    pub fn level(&self, point: Vec3) -> f64 {
        let local = self.frame.local_point(point);
        if self.turns { local.truncate().to_angle() } else { local.z }
    }

    pub fn place(&self, point: Vec2, level: f64) -> Vec3 {
        self.frame.point(match self.turns {
            true => (Vec2::from_angle(level) * point.x).extend(point.y),
            false => point.extend(level),
        })
    }

    /// A box of the atlas round all that a window passes through.
    pub fn bounds(&self, [low, high]: Window, span: Span) -> Bounds {
        let corners = match self.turns {
            true => [Vec3::new(-high.x, -high.x, low.y), Vec3::new(high.x, high.x, high.y)],
            false => [low.extend(span[0]), high.extend(span[1])],
        };
        self.atlas.bounds(Bounds::of(corners).corners().map(|corner| self.frame.point(corner)))
    }

    /// What tells one window and span of one sweep from all others.
    pub fn key(&self, [low, high]: Window, span: Span) -> Place {
        let numbers = [span[0], span[1], low.x, low.y, high.x, high.y];
        // The odd share keeps round numbers away from where rounding changes.
        (self, numbers.map(|x| (x / self.solid.tolerance + 0.271).floor() as i64))
    }

    /// How far apart two levels may be and still be one.
    pub fn slack(&self) -> f64 {
        if self.turns { tolerance::CREASE } else { self.solid.nudge }
    }

    /// Whether two spans share more than `margin`.
    pub fn meet(&self, a: Span, b: Span, margin: f64) -> bool {
        if !self.turns {
            return a[0] < b[1] - margin && b[0] < a[1] - margin;
        }
        let start = (a[0] - b[0]).rem_euclid(TAU);
        start < b[1] - b[0] - margin || start + a[1] - a[0] > TAU + margin
    }

    pub fn has_on_axis(&self, point: Vec3) -> bool {
        self.frame.local_point(point).truncate().length() <= self.solid.nudge
    }

    /// Points along an edge, in order.
    pub fn points(&self, edge: usize) -> Vec<Vec3> {
        let edge = &self.solid.brep.shell().edges[edge];
        let straight = matches!(edge.curve, Curve::Line { .. }) && !self.turns;
        let steps = if straight { 1 } else { STEPS };
        (0..=steps).map(|step| edge.point(step as f64 / steps as f64)).collect()
    }

    /// Points on a face's edges and in its middle.
    fn cloud(&self, face: usize) -> impl Iterator<Item = Vec3> + '_ {
        let rim =
            self.solid.brep.faces()[face].coedges().flat_map(|coedge| self.points(coedge.edge));
        rim.chain(self.solid.samples_on(FaceId(face)).iter().map(|sample| sample.point))
    }

    /// The least and greatest coordinate of a face along an axis of the frame.
    pub fn extent(&self, face: usize, axis: Vec3) -> Span {
        self.solid.extent(FaceId(face), axis).map(|end| end - self.frame.origin.dot(axis))
    }

    /// The rectangle that a face takes up in the section. Radii are those of its samples.
    pub fn window(&self, face: usize) -> Window {
        *self.windows[face].get_or_init(|| self.measure(face))
    }

    fn measure(&self, face: usize) -> Window {
        let [x, y] = if self.turns {
            let [low, high] = window_of(self.cloud(face).map(|point| self.flat(point)));
            [[low.x, high.x], self.extent(face, self.frame.z)]
        } else {
            [self.frame.x, self.frame.y].map(|axis| self.extent(face, axis))
        };
        [0, 1].map(|end| Vec2::new(x[end], y[end]))
    }

    /// The levels at which the section meets a face.
    pub fn span(&self, face: usize) -> Span {
        *self.spans[face].get_or_init(|| match self.turns {
            true => self.angles(face, self.frame),
            false => self.extent(face, self.frame.z),
        })
    }

    /// The angles about a frame's z axis that a face takes up: all but the widest gap in its edges.
    fn angles(&self, face: usize, frame: Frame) -> Span {
        let arc = |edge: usize| {
            let points =
                self.points(edge).into_iter().map(|point| frame.local_point(point).truncate());
            let clear: Vec<Vec2> =
                points.filter(|point| point.length() > 30.0 * self.solid.nudge).collect();
            (!clear.is_empty()).then(|| Stroke::round(Vec2::ZERO, 1.0, &clear).range)
        };
        let arcs = self.solid.brep.faces()[face].coedges().filter_map(|coedge| arc(coedge.edge));
        let arcs = joined(arcs.collect(), true, tolerance::CREASE);
        let samples = self.solid.samples_on(FaceId(face));
        let without_gap = |i: usize| match arcs.get(i + 1) {
            Some(next) => [next[0], arcs[i][1] + TAU],
            None => [arcs[0][0], arcs[i][1]],
        };
        let holds_marks = |[from, to]: &Span| {
            samples.iter().all(|sample| {
                let angle = frame.local_point(sample.point).truncate().to_angle();
                (angle - from + tolerance::CREASE).rem_euclid(TAU)
                    <= to - from + 2.0 * tolerance::CREASE
            })
        };
        let spans = (0..arcs.len()).map(without_gap).filter(holds_marks);
        let shorter =
            |a: Span, b: Span| if b[1] - b[0] < a[1] - a[0] - tolerance::CREASE { b } else { a };
        spans.reduce(shorter).unwrap_or(WHOLE_TURN)
    }

    /// Whether the sweep moves a surface within itself.
    pub fn follows(&self, surface: &Surface) -> bool {
        let (z, Some(own)) = (self.frame.z, surface.frame()) else { return false };
        match (surface, self.turns) {
            (Surface::Plane { .. }, false) => square(own.z, z),
            (Surface::Plane { .. }, true) | (Surface::Cylinder { .. }, false) => parallel(own.z, z),
            (Surface::Sphere { .. }, true) => self.has_on_axis(own.origin),
            (_, turns) => turns && parallel(own.z, z) && self.has_on_axis(own.origin),
        }
    }

    /// The stroke that sweeps out a face, if one does: the face is then a *wall*.
    pub fn wall(&self, face: usize) -> Option<Stroke> {
        *self.walls[face].get_or_init(|| {
            let surface = &self.solid.brep.faces()[face].surface;
            let own = surface.frame().filter(|_| self.follows(surface))?;
            if self.turns {
                self.meridian(face, surface, own)
            } else {
                self.ruled(face, surface, own)
            }
        })
    }

    fn ruled(&self, face: usize, surface: &Surface, own: &Frame) -> Option<Stroke> {
        let near = self.solid.samples_on(FaceId(face)).first()?.point;
        if let Surface::Cylinder { radius, .. } = *surface {
            let centre = own.origin + own.z * (near - own.origin).dot(own.z);
            let range = self.angles(face, self.frame.at(centre));
            return Some(Stroke { range, ..Stroke::circle(self.flat(centre), radius) });
        }
        let (origin, along) =
            (near - own.z * (near - own.origin).dot(own.z), self.frame.z.cross(own.z));
        let ends = self
            .solid
            .extent(FaceId(face), along)
            .map(|end| origin + along * (end - origin.dot(along)));
        let direction = self.frame.local_vector(along).truncate().normalize();
        Some(Stroke::beside(self.flat(origin), direction, ends.map(|end| self.flat(end))))
    }

    fn meridian(&self, face: usize, surface: &Surface, own: &Frame) -> Option<Stroke> {
        let (centre, up) = (Vec2::Y * self.flat(own.origin).y, own.z.dot(self.frame.z).signum());
        let heights = self.extent(face, self.frame.z);
        Some(match *surface {
            Surface::Plane { .. } => {
                let pierced = self.solid.brep.locator().on_face(
                    face,
                    self.place(centre, 0.0),
                    self.solid.nudge,
                );
                let points = self.cloud(face).map(|point| self.flat(point));
                Stroke::beside(centre, Vec2::X, points.chain(pierced.then_some(centre)))
            }
            Surface::Cylinder { radius, .. } => {
                Stroke::beside(Vec2::X * radius, Vec2::Y, heights.map(|z| Vec2::new(radius, z)))
            }
            Surface::Cone { half_angle, .. } => {
                let way = Vec2::new(half_angle.sin(), half_angle.cos() * up);
                Stroke::beside(
                    centre,
                    way,
                    heights.map(|z| centre + way * ((z - centre.y) / way.y)),
                )
            }
            Surface::Sphere { radius, .. } => {
                let latitude = |z: f64| match z - centre.y {
                    height if height.abs() > radius - self.solid.tolerance => {
                        (PI / 2.0).copysign(height)
                    }
                    height => (height / radius).asin(),
                };
                Stroke { range: heights.map(latitude), ..Stroke::circle(centre, radius) }
            }
            Surface::Torus { major, minor, .. } => {
                let [low, high] = self.solid.brep.locator().uv_bounds(face).map(|uv| uv.y);
                let range = if up > 0.0 { [low, high] } else { [-high, -low] };
                Stroke { range, ..Stroke::circle(centre + Vec2::X * major, minor) }
            }
            Surface::Freeform(_) => return None,
        })
    }
}
