//! Every kind of STEP curve, as one of ours.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::space::{Space, direction};
use super::{analytic, splines};
use crate::exchange::step::reading::edges;
use crate::exchange::step::reading::errors::Result;
use crate::exchange::step::reading::limits::MOST_CURVE_POINTS;
use crate::exchange::step::reading::syntax::entity::{Entity, Value};
use crate::geometry::tolerance::SEWING;
use crate::geometry::{Curve, Frame, NurbsCurve, Vec3};

/// Turns a solid's curves and surfaces into ours.
pub struct GeometryReader {
    pub space: Space,
    /// The entities that have no exact form here.
    pub approximated: Vec<u64>,
}

/// A curve, and its ends if the file bounds it.
pub struct DirectedCurve {
    pub curve: Curve,
    pub ends: Option<[Vec3; 2]>,
}

impl DirectedCurve {
    fn whole(curve: Curve) -> Self {
        Self { curve, ends: None }
    }

    /// A spline, or the simpler curve that it follows.
    fn simplest(spline: NurbsCurve) -> Self {
        let ends = Some(spline.basis.domain().map(|t| spline.derivatives(t)[0]));
        Self { curve: analytic::curve(&spline).unwrap_or(Curve::Spline(Arc::new(spline))), ends }
    }

    fn reversed(self) -> Self {
        Self { curve: splines::reversed(&self.curve), ends: self.ends.map(|[a, b]| [b, a]) }
    }

    /// The curve's range between its ends. An unbounded line reaches past the points `near`.
    pub fn range(&self, near: &[Vec3]) -> [f64; 2] {
        match (&self.curve, self.ends) {
            (curve, Some(ends)) => edges::range(curve, ends, false, SEWING),
            (Curve::Line { origin, .. }, None) => {
                let reach = near.iter().map(|p| p.distance(*origin)).fold(1.0, f64::max);
                [-1.1 * reach, 1.1 * reach]
            }
            (Curve::Spline(spline), None) => spline.basis.domain(),
            _ => [0.0, TAU],
        }
    }
}

impl GeometryReader {
    /// The curve of an entity, which need only be right as far as the points `near`.
    pub fn curve(&mut self, entity: &Entity, near: &[Vec3]) -> Result<DirectedCurve> {
        let space = self.space;
        let frame = || space.frame(&entity.child(1)?);
        Ok(match entity.kind() {
            "LINE" => DirectedCurve::whole(Curve::Line {
                origin: space.point(&entity.child(1)?)?,
                direction: direction(&entity.child(2)?.child(1)?)?,
            }),
            "CIRCLE" => DirectedCurve::whole(Curve::Circle {
                frame: frame()?,
                radius: space.extent(entity, 2)?,
            }),
            "ELLIPSE" => DirectedCurve::whole(ellipse(
                frame()?,
                space.extent(entity, 2)?,
                space.extent(entity, 3)?,
            )),
            "PARABOLA" | "HYPERBOLA" => DirectedCurve::whole(open_conic(entity, &space, near)?),
            "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE" => {
                self.curve(&entity.child(1)?, near)?
            }
            "POLYLINE" => {
                let mut points = splines::points(entity, entity.list(1)?, &space)?;
                points.dedup();
                if points.len() < 2 {
                    return Err(entity.error("needs two different points"));
                }
                DirectedCurve::simplest(splines::polyline(points))
            }
            "TRIMMED_CURVE" => self.trimmed(entity, near)?,
            "COMPOSITE_CURVE" => self.composite(entity, near)?,
            "OFFSET_CURVE_3D" => self.offset_curve(entity, near)?,
            "PCURVE" => self.curve_on_surface(entity, near)?,
            "CURVE_REPLICA" => {
                let (frame, scale) = space.transformation(&entity.child(2)?)?;
                let local: Vec<Vec3> = near.iter().map(|&p| frame.local_point(p)).collect();
                self.space.length *= scale;
                let parent = self.curve(&entity.child(1)?, &local);
                self.space = space;
                let DirectedCurve { curve, ends } = parent?;
                DirectedCurve {
                    curve: curve.moved(&frame),
                    ends: ends.map(|ends| ends.map(|p| frame.point(p))),
                }
            }
            _ if splines::is_spline(entity, "CURVE") => {
                DirectedCurve::simplest(splines::curve(entity, &space)?)
            }
            _ => match entity.part("SURFACE_CURVE", 1) {
                Some(on_surface) => self.curve(&on_surface.child(0)?, near)?,
                None => return Err(entity.error("is not a kind of curve that can be read")),
            },
        })
    }

    fn trimmed(&mut self, entity: &Entity, near: &[Vec3]) -> Result<DirectedCurve> {
        let basis = entity.child(1)?;
        let first = self.trim(entity, 2, &basis)?;
        let last = self.trim(entity, 3, &basis)?;
        let reach: Vec<Vec3> = near.iter().copied().chain(first).chain(last).collect();
        let whole = self.curve(&basis, &reach)?;
        let whole = if entity.flag(4) { whole } else { whole.reversed() };
        Ok(DirectedCurve { ends: first.zip(last).map(<[Vec3; 2]>::from).or(whole.ends), ..whole })
    }

    /// The point at which a curve is trimmed, given as such or as the file's own parameter.
    fn trim(&self, entity: &Entity, index: usize, basis: &Entity) -> Result<Option<Vec3>> {
        let space = &self.space;
        let trims = entity.list(index)?;
        if let Some(point) = trims.iter().find(|trim| matches!(trim, Value::Reference(_))) {
            return space.point(&entity.follow(point)?).map(Some);
        }
        let Some(&Value::Number(t)) = trims.first() else { return Ok(None) };
        Ok(match basis.kind() {
            "LINE" => {
                let vector = basis.child(2)?;
                let step = direction(&vector.child(1)?)? * vector.number(2)? * space.length;
                Some(space.point(&basis.child(1)?)? + step * t)
            }
            "CIRCLE" | "ELLIPSE" => {
                let radii = Vec3::new(basis.number(2)?, basis.number(3).or(basis.number(2))?, 0.0);
                let local = Frame::WORLD.radial(t * space.angle) * radii * space.length;
                Some(space.frame(&basis.child(1)?)?.point(local))
            }
            _ if splines::is_spline(basis, "CURVE") => {
                Some(splines::curve(basis, space)?.derivatives(t)[0])
            }
            _ => None,
        })
    }

    fn composite(&mut self, entity: &Entity, near: &[Vec3]) -> Result<DirectedCurve> {
        let mut values = Vec::new();
        for segment in entity.children(1)? {
            let trace = self.curve(&segment.child(2)?, near)?;
            let trace = if segment.flag(1) { trace } else { trace.reversed() };
            let thirds = splines::thirds(&splines::steps(trace.range(near), PIECES));
            values.pop();
            values.extend(thirds.into_iter().map(|t| trace.curve.point(t)));
            if values.len() > MOST_CURVE_POINTS {
                return Err(entity.error("has too many segments for one edge"));
            }
        }
        if values.is_empty() {
            return Err(entity.error("has no segments"));
        }
        Ok(self.approximate(entity, &values))
    }

    fn offset_curve(&mut self, entity: &Entity, near: &[Vec3]) -> Result<DirectedCurve> {
        let basis = self.curve(&entity.child(1)?, near)?;
        let distance = entity.number(2)? * self.space.length;
        let up = direction(&entity.child(4)?)?;
        let thirds = splines::thirds(&splines::steps(basis.range(near), PIECES));
        // Programs disagree on the side, so the points on the curve choose it.
        let [values, mirrored] = [distance, -distance].map(|distance| {
            let offset =
                |[point, slope]: [Vec3; 2]| point + up.cross(slope).normalize_or_zero() * distance;
            thirds.iter().map(|&t| offset(basis.curve.derivatives(t))).collect::<Vec<_>>()
        });
        let gap = |values: &[Vec3]| -> f64 {
            near.iter()
                .map(|p| values.iter().map(|q| q.distance(*p)).fold(f64::MAX, f64::min))
                .sum()
        };
        Ok(self
            .approximate(entity, if gap(&mirrored) < gap(&values) { &mirrored } else { &values }))
    }

    /// A curve given only in the parameters of a spline surface or a plane.
    fn curve_on_surface(&mut self, entity: &Entity, near: &[Vec3]) -> Result<DirectedCurve> {
        let surface = entity.child(1)?;
        let space = self.space;
        let flat = entity.child(2)?.children(1)?.into_iter().next();
        let flat = flat.ok_or_else(|| entity.error("has no curve"))?;
        if surface.is("PLANE") {
            let frame = space.frame(&surface.child(1)?)?;
            return Ok(DirectedCurve::whole(self.curve(&flat, near)?.curve.moved(&frame)));
        }
        if !splines::is_spline(&surface, "SURFACE") {
            return Err(entity.error("has no curve in space, which its kind of surface needs"));
        }
        let spline = splines::surface(&surface, &space)?;
        let near: Vec<Vec3> =
            near.iter().map(|&p| spline.parameters(p, None).extend(0.0)).collect();
        let mut trace = GeometryReader { space: Space::MILLIMETRES, approximated: vec![] }
            .curve(&flat, &near)?;
        if let (None, &[first, last]) = (trace.ends, near.as_slice()) {
            trace.ends = Some([first, last]);
        }
        let thirds = splines::thirds(&splines::steps(trace.range(&near), PIECES));
        let lift = |t: f64| spline.derivatives(trace.curve.point(t).truncate())[0];
        Ok(self.approximate(entity, &thirds.into_iter().map(lift).collect::<Vec<_>>()))
    }

    /// The piecewise cubic through values at the thirds of its pieces.
    fn approximate(&mut self, entity: &Entity, values: &[Vec3]) -> DirectedCurve {
        let pieces = values.len() / 3;
        let basis = splines::piecewise(3, &splines::steps([0.0, pieces as f64], pieces));
        let trace = DirectedCurve::simplest(NurbsCurve {
            basis,
            points: splines::through(values),
            weights: vec![],
        });
        if matches!(trace.curve, Curve::Spline(_)) {
            self.approximated.push(entity.id);
        }
        trace
    }
}

/// The cubic pieces in an approximated curve: a full circle is then right to 1e-7 of its radius.
const PIECES: usize = 64;

fn ellipse(frame: Frame, along_x: f64, along_y: f64) -> Curve {
    if along_x == along_y {
        Curve::Circle { frame, radius: along_x }
    } else if along_x > along_y {
        Curve::Ellipse { frame, major: along_x, minor: along_y }
    } else {
        Curve::Ellipse {
            frame: Frame { x: frame.y, y: -frame.x, ..frame },
            major: along_y,
            minor: along_x,
        }
    }
}

/// The arc of a parabola or a hyperbola that spans the points `near`, as one rational quadratic.
fn open_conic(entity: &Entity, space: &Space, near: &[Vec3]) -> Result<Curve> {
    let frame = space.frame(&entity.child(1)?)?;
    let heights = near.iter().map(|&p| frame.local_point(p).y);
    let (low, high) =
        heights.fold((f64::MAX, f64::MIN), |(low, high), y| (low.min(y), high.max(y)));
    if low >= high {
        return Err(entity.error("is unbounded"));
    }
    let (corners, weight) = if entity.is("PARABOLA") {
        let focal = entity.number(2)? * space.length;
        let (low, high) = if focal < 0.0 { (high, low) } else { (low, high) };
        let blossom = |s: f64, t: f64| Vec3::new(s * t / (4.0 * focal), (s + t) / 2.0, 0.0);
        ([blossom(low, low), blossom(low, high), blossom(high, high)], 1.0)
    } else {
        let a = space.extent(entity, 2)?;
        let b = space.extent(entity, 3)?;
        let from = (low / b).asinh();
        let to = (high / b).asinh();
        let at = |t: f64| Vec3::new(a * t.cosh(), b * t.sinh(), 0.0);
        let weight = ((to - from) / 2.0).cosh();
        ([at(from), at((from + to) / 2.0) / weight, at(to)], weight)
    };
    if !corners.iter().all(|corner| corner.is_finite()) {
        return Err(entity.error("is degenerate"));
    }
    Ok(Curve::Spline(Arc::new(NurbsCurve {
        basis: splines::piecewise(2, &[0.0, 1.0]),
        points: corners.map(|corner| frame.point(corner)).into(),
        weights: vec![1.0, weight, 1.0],
    })))
}
