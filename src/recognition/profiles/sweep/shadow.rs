//! The strokes that bound the product's shadow: where a section meets material on its way.

use crate::geometry::{Surface, Vec2};
use crate::recognition::profiles::sketch::segment::{Stroke, Window, overlap};
use crate::recognition::profiles::sweep::motion::{Span, Sweep, parallel, square};

impl Sweep {
    /// The faces that a window may meet in a span, rising.
    pub fn faces(&self, window: Window, span: Span) -> Vec<usize> {
        let mut faces: Vec<usize> = self.atlas.faces(self.bounds(window, span)).collect();
        faces.sort_unstable();
        faces.retain(|&face| self.meet(self.span(face), span, self.slack()));
        faces
    }

    /// The walls in a window and a span, and the strokes round what the other faces there hide.
    /// A stroke too many does no harm. Where no line or arc follows a shadow, a rectangle holds it.
    pub fn shadow(&self, window: Window, span: Span) -> [Vec<Stroke>; 2] {
        let (brep, nudge) = (&self.solid.brep, self.solid.nudge);
        let faces = self.faces(window, span);
        let (mut walls, mut others) = (Vec::new(), Vec::new());
        for &face in &faces {
            if let Some(wall) = self.wall(face) {
                walls.push(wall);
                continue;
            }
            let own = self.window(face);
            if !self.turns && !overlap(own, window, -nudge) {
                continue;
            }
            let mut exact = self.silhouettes(face, own, span, &mut others);
            for edge in brep.faces()[face].coedges().map(|coedge| coedge.edge) {
                let is_wall = |other: usize| {
                    self.wall(other).is_some() && faces.binary_search(&other).is_ok()
                };
                if brep.faces_of(edge).any(is_wall) {
                    continue;
                }
                let points: Vec<Vec2> =
                    self.points(edge).into_iter().map(|p| self.flat(p)).collect();
                let stroke = Stroke::through(&points, self.solid.tolerance);
                exact &= stroke.is_some();
                others.extend(stroke);
            }
            others.extend(Stroke::frame(own).into_iter().filter(|_| !exact));
        }
        [walls, others]
    }

    /// Adds the outlines that a face shows between its edges, and where a span ends in it. Says
    /// whether those are all.
    fn silhouettes(
        &self,
        face: usize,
        window: Window,
        span: Span,
        strokes: &mut Vec<Stroke>,
    ) -> bool {
        let surface = &self.solid.brep.faces()[face].surface;
        let Some(own) = surface.frame() else { return false };
        let (origin, axis) = (self.frame.local_point(own.origin), self.frame.local_vector(own.z));
        let (upright, lying) = (parallel(own.z, self.frame.z), square(own.z, self.frame.z));
        let corners = Stroke::frame(window).map(|side| side.ends()[0]);
        let line = |point: Vec2, direction: Vec2| Stroke::beside(point, direction, corners);
        if self.turns {
            let radii = match *surface {
                Surface::Plane { .. } if lying => [origin.dot(axis).abs(); 2],
                Surface::Cylinder { radius, .. } if upright => {
                    [radius, -radius].map(|more| (origin.truncate().length() + more).abs())
                }
                _ => return false,
            };
            strokes.extend(radii.map(|radius| line(Vec2::X * radius, Vec2::Y)));
            return false;
        }
        let ([low, high], slack) = (self.span(face), self.slack());
        let within = |z: f64, [low, high]: Span| low + slack < z && z < high - slack;
        let ends = span.into_iter().filter(|&z| within(z, [low, high]));
        let widest = Some(origin.z).filter(|&z| within(z, [low, high]) && within(z, span));
        let (centre, flat) = (origin.truncate(), axis.truncate());
        let half_chord =
            |radius: f64, height: f64| (radius * radius - height * height).max(0.0).sqrt();
        for height in ends.chain(widest).map(|z| z - origin.z) {
            match *surface {
                Surface::Plane { .. } => {
                    let point = centre - flat * (height * axis.z / flat.length_squared());
                    strokes.push(line(point, flat.perp().normalize_or(Vec2::X)));
                }
                Surface::Cylinder { radius, .. } if lying => {
                    let aside = flat.perp() * half_chord(radius, height);
                    strokes.extend(
                        [centre + aside, centre - aside].map(|point| line(point, flat.normalize())),
                    );
                }
                Surface::Cone { half_angle, .. } if upright => {
                    strokes.push(Stroke::circle(centre, height.abs() * half_angle.tan()))
                }
                Surface::Sphere { radius, .. } => {
                    strokes.push(Stroke::circle(centre, half_chord(radius, height)))
                }
                Surface::Torus { major, minor, .. } if upright => {
                    strokes.extend([1.0, -1.0].map(|way| {
                        Stroke::circle(centre, (major + way * half_chord(minor, height)).abs())
                    }))
                }
                _ => {}
            }
        }
        match surface {
            Surface::Cylinder { .. } => lying,
            Surface::Cone { .. } | Surface::Torus { .. } => upright,
            _ => true,
        }
    }
}
