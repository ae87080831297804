//! Points, frames, curves and surfaces, each as its exact STEP counterpart.

use super::{Id, StepWriter, clip, flag, list, pace, real, revolved};
use crate::exchange::step::rational;
use crate::geometry::{Basis, Curve, Edge, Frame, NurbsCurve, NurbsSurface, Surface, Vec3};

impl StepWriter {
    pub fn point(&mut self, point: Vec3) -> Id {
        self.add(format_args!("CARTESIAN_POINT('',{})", list(point.to_array().map(real))))
    }

    fn direction(&mut self, direction: Vec3) -> Id {
        self.share(format!("DIRECTION('',{})", list(direction.to_array().map(real))))
    }

    pub fn frame(&mut self, frame: &Frame) -> Id {
        let origin = self.point(frame.origin);
        let z = self.direction(frame.z);
        let x = self.direction(frame.x);
        self.add(format_args!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    /// An entity made of a frame and some numbers.
    fn placed(&mut self, kind: &str, frame: &Frame, numbers: &[f64]) -> Id {
        let frame = self.frame(frame);
        let numbers: String = numbers.iter().map(|&number| format!(",{}", real(number))).collect();
        self.add(format_args!("{kind}('',{frame}{numbers})"))
    }

    /// An edge's curve, starting where the edge does wherever its kind allows.
    pub fn curve(&mut self, edge: &Edge) -> Id {
        match &edge.curve {
            Curve::Line { direction, .. } => {
                let origin = self.point(edge.point(0.0));
                let direction = self.direction(*direction);
                let vector = self.share(format!("VECTOR('',{direction},1.)"));
                self.add(format_args!("LINE('',{origin},{vector})"))
            }
            Curve::Circle { frame, radius } => {
                let frame = Frame::new(frame.origin, frame.z, frame.radial(edge.range[0]));
                self.placed("CIRCLE", &frame, &[*radius])
            }
            Curve::Ellipse { frame, major, minor } => {
                self.placed("ELLIPSE", frame, &[*major, *minor])
            }
            Curve::Spline(spline) => {
                let clipped = clip::to_range(spline, edge.range);
                self.spline_curve(
                    &pace::evened(&clipped).unwrap_or(clipped),
                    edge.ends[0] == edge.ends[1],
                )
            }
        }
    }

    /// A surface for a face through the points `near`.
    pub fn surface(&mut self, surface: &Surface, near: impl Iterator<Item = Vec3>) -> Id {
        match *surface {
            Surface::Plane { frame } => self.placed("PLANE", &frame, &[]),
            Surface::Cylinder { frame, radius } => {
                self.placed("CYLINDRICAL_SURFACE", &frame, &[radius])
            }
            Surface::Cone { frame, half_angle } => {
                // Placed at the face, because some readers refuse a radius of zero.
                let height = near.map(|point| frame.local_point(point).z).fold(0.0, f64::max);
                let frame = frame.at(frame.origin + frame.z * height);
                self.placed("CONICAL_SURFACE", &frame, &[height * half_angle.tan(), half_angle])
            }
            Surface::Sphere { frame, radius } => {
                self.placed("SPHERICAL_SURFACE", &frame, &[radius])
            }
            Surface::Torus { frame, major, minor } if major >= minor => {
                self.placed("TOROIDAL_SURFACE", &frame, &[major, minor])
            }
            Surface::Torus { frame, major, .. } if major < 0.0 => self.lemon(surface, &frame),
            Surface::Torus { frame, major, minor } => {
                let frame = self.frame(&frame);
                let major = real(major);
                let minor = real(minor);
                self.add(format_args!(
                    "DEGENERATE_TOROIDAL_SURFACE('',{frame},{major},{minor},.T.)"
                ))
            }
            Surface::Freeform(ref spline) => self.spline_surface(spline),
        }
    }

    /// The inner sheet of a spindle torus, as an arc turned about its chord. STEP has a torus for
    /// this too, but Open CASCADE reads that as the outer sheet. The arc is a rational B-spline,
    /// which is exact: `advanced_face` forbids a trimmed curve, and a whole circle sweeps both sheets.
    fn lemon(&mut self, surface: &Surface, frame: &Frame) -> Id {
        let range = revolved::poles(surface).unwrap_or_default();
        let arc = rational::exact(&revolved::iso_curve(surface, 0, 0.0), range);
        let arc = self.spline_curve(&arc, false);
        let origin = self.point(frame.origin);
        let z = self.direction(frame.z);
        let axis = self.add(format_args!("AXIS1_PLACEMENT('',{origin},{z})"));
        self.add(format_args!("SURFACE_OF_REVOLUTION('',{arc},{axis})"))
    }

    fn spline_curve(&mut self, spline: &NurbsCurve, closed: bool) -> Id {
        let points = list(spline.points.iter().map(|&point| self.point(point)));
        let net = format!("{},{points},.UNSPECIFIED.,{},.U.", spline.basis.degree, flag(closed));
        let [repeats, knots] = knots(&spline.basis);
        let knots = format!("{repeats},{knots},.UNSPECIFIED.");
        if spline.weights.is_empty() {
            return self.add(format_args!("B_SPLINE_CURVE_WITH_KNOTS('',{net},{knots})"));
        }
        let weights = list(spline.weights.iter().copied().map(real));
        self.add(format_args!(
            "(BOUNDED_CURVE()B_SPLINE_CURVE({net})B_SPLINE_CURVE_WITH_KNOTS({knots})CURVE()\
             GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE({weights})REPRESENTATION_ITEM(''))"
        ))
    }

    fn spline_surface(&mut self, spline: &NurbsSurface) -> Id {
        let columns = spline.v.count();
        let rows = spline.points.chunks(columns);
        let points = list(rows.map(|row| list(row.iter().map(|&point| self.point(point)))));
        let [u_closed, v_closed] = spline.periods().map(|period| flag(period.is_some()));
        let u = spline.u.degree;
        let v = spline.v.degree;
        let net = format!("{u},{v},{points},.UNSPECIFIED.,{u_closed},{v_closed},.U.");
        let [u_repeats, u_knots] = knots(&spline.u);
        let [v_repeats, v_knots] = knots(&spline.v);
        let knots = format!("{u_repeats},{v_repeats},{u_knots},{v_knots},.UNSPECIFIED.");
        if spline.weights.is_empty() {
            return self.add(format_args!("B_SPLINE_SURFACE_WITH_KNOTS('',{net},{knots})"));
        }
        let weights =
            list(spline.weights.chunks(columns).map(|row| list(row.iter().copied().map(real))));
        self.add(format_args!(
            "(BOUNDED_SURFACE()B_SPLINE_SURFACE({net})B_SPLINE_SURFACE_WITH_KNOTS({knots})\
             GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE({weights})\
             REPRESENTATION_ITEM('')SURFACE())"
        ))
    }
}

/// The lists of multiplicities and of distinct knots.
fn knots(basis: &Basis) -> [String; 2] {
    let runs = || basis.knots.chunk_by(|a, b| a == b);
    [list(runs().map(<[f64]>::len)), list(runs().map(|run| real(run[0])))]
}
