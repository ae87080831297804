//! B-splines: as files write them, and as the exact or approximate form of other geometry.

use std::f64::consts::TAU;

use super::space::Space;
use crate::exchange::limits;
pub use crate::exchange::step::rational::{exact, piecewise, polyline, steps};
use crate::exchange::step::reading::errors::Result;
use crate::exchange::step::reading::syntax::entity::{Entity, Value};
use crate::geometry::{Basis, Curve, Frame, NurbsCurve, NurbsSurface, Vec3};

/// The forms of B-spline, by what stands before `_CURVE` or `_SURFACE`.
pub fn is_spline(entity: &Entity, of: &str) -> bool {
    entity.is(&format!("B_SPLINE_{of}_WITH_KNOTS"))
        || ["B_SPLINE", "BEZIER", "UNIFORM", "QUASI_UNIFORM"]
            .iter()
            .any(|form| entity.is(&format!("{form}_{of}")))
}

/// The part with the degrees and the control points.
fn net<'a>(entity: &Entity<'a>, of: &str) -> Result<Entity<'a>> {
    let kind = if entity.is_complex() { format!("B_SPLINE_{of}") } else { entity.kind().into() };
    entity.part(&kind, 1).ok_or_else(|| entity.error("has no control points"))
}

pub fn curve(entity: &Entity, space: &Space) -> Result<NurbsCurve> {
    let net = net(entity, "CURVE")?;
    let points = points(&net, net.list(1)?, space)?;
    let knots = entity.part("B_SPLINE_CURVE_WITH_KNOTS", 6);
    let knots = knots.map(|knots| {
        Ok::<_, crate::exchange::step::reading::ReadError>([knots.numbers(0)?, knots.numbers(1)?])
    });
    let basis = basis(entity, "CURVE", net.number(0)?, points.len(), knots.transpose()?)?;
    let weights = match entity.part("RATIONAL_B_SPLINE_CURVE", 6) {
        Some(rational) => weights(entity, rational.numbers(0)?, points.len())?,
        None => Vec::new(),
    };
    Ok(NurbsCurve { basis, points, weights })
}

pub fn surface(entity: &Entity, space: &Space) -> Result<NurbsSurface> {
    let net = net(entity, "SURFACE")?;
    let rows = net.list(2)?.iter().map(|row| points(&net, net.list_in(row)?, space));
    let rows = rows.collect::<Result<Vec<_>>>()?;
    let counts = [rows.len(), rows.first().map_or(0, Vec::len)];
    if rows.iter().any(|row| row.len() != counts[1]) {
        return Err(entity.error("has rows of control points of different lengths"));
    }
    let knots = entity.part("B_SPLINE_SURFACE_WITH_KNOTS", 8);
    let along = |axis: usize| {
        let knots = match &knots {
            Some(knots) => Some([knots.numbers(axis)?, knots.numbers(axis + 2)?]),
            None => None,
        };
        basis(entity, "SURFACE", net.number(axis)?, counts[axis], knots)
    };
    let mut given = Vec::new();
    if let Some(rational) = entity.part("RATIONAL_B_SPLINE_SURFACE", 8) {
        for row in rational.list(0)? {
            for weight in rational.list_in(row)? {
                given.push(rational.number_in(weight)?);
            }
        }
        given = weights(entity, given, counts[0] * counts[1])?;
    }
    Ok(NurbsSurface { u: along(0)?, v: along(1)?, points: rows.concat(), weights: given })
}

pub fn points(owner: &Entity, values: &[Value], space: &Space) -> Result<Vec<Vec3>> {
    values.iter().map(|value| space.point(&owner.follow(value)?)).collect()
}

fn weights(entity: &Entity, weights: Vec<f64>, count: usize) -> Result<Vec<f64>> {
    if weights.len() != count || weights.iter().any(|&weight| weight <= 0.0) {
        return Err(entity.error("needs one positive weight for each control point"));
    }
    Ok(if weights.iter().all(|&weight| weight == 1.0) { Vec::new() } else { weights })
}

/// A basis from multiplicities and knots, or else from the form that the entity's type implies.
fn basis(
    entity: &Entity,
    of: &str,
    degree: f64,
    count: usize,
    given: Option<[Vec<f64>; 2]>,
) -> Result<Basis> {
    if !(1.0..=limits::DEGREE as f64).contains(&degree) || count <= degree as usize {
        let most = limits::DEGREE;
        let cause = format!("has degree {degree} (the limit is {most}) and {count} control points");
        return Err(entity.error(cause));
    }
    let degree = degree as usize;
    let wanted = count + degree + 1;
    let implied = |knot: &dyn Fn(usize) -> usize| (0..wanted).map(|i| knot(i) as f64).collect();
    let knots: Vec<f64> = match given {
        Some([repeats, knots]) => (repeats.iter().zip(knots))
            .flat_map(|(&repeats, knot)| std::iter::repeat_n(knot, repeats as usize))
            .take(wanted + 1)
            .collect(),
        None if entity.is(&format!("UNIFORM_{of}")) => {
            (0..wanted).map(|i| i as f64 - degree as f64).collect()
        }
        None if entity.is(&format!("BEZIER_{of}")) => {
            implied(&|i| (i.saturating_sub(1) / degree).min((count - 1).div_ceil(degree)))
        }
        None => implied(&|i| i.clamp(degree, count) - degree),
    };
    if knots.len() != wanted || !knots.is_sorted() || knots[degree] >= knots[count] {
        return Err(entity.error(format!("needs {wanted} rising knots, counting repeats")));
    }
    Ok(Basis { degree, knots })
}

/// The parameters at which [`through`] takes its values: four to a piece, sharing the ends.
pub fn thirds(breaks: &[f64]) -> Vec<f64> {
    let pieces =
        breaks.windows(2).flat_map(|piece| steps([piece[0], piece[1]], 3).into_iter().take(3));
    pieces.chain(breaks.last().copied()).collect()
}

/// The control points of the piecewise cubic through values at the [`thirds`].
pub fn through(values: &[Vec3]) -> Vec<Vec3> {
    let mut points = values.to_vec();
    for start in (0..values.len().saturating_sub(3)).step_by(3) {
        let [a, b, c, d] = [0, 1, 2, 3].map(|i| values[start + i]);
        points[start + 1] = (a * -5.0 + b * 18.0 - c * 9.0 + d * 2.0) / 6.0;
        points[start + 2] = (a * 2.0 - b * 9.0 + c * 18.0 - d * 5.0) / 6.0;
    }
    points
}

/// The distinct knots of a basis, with each span divided into `parts`.
pub fn breaks(basis: &Basis, parts: usize) -> Vec<f64> {
    let spans = basis.knots[basis.degree..=basis.count()].windows(2).filter(|w| w[0] < w[1]);
    let starts = spans.flat_map(|w| steps([w[0], w[1]], parts).into_iter().take(parts));
    starts.chain([basis.domain()[1]]).collect()
}

/// A curve (along u) swept through a range of a direction (along v).
pub fn extruded(profile: NurbsCurve, direction: Vec3, range: [f64; 2]) -> NurbsSurface {
    NurbsSurface {
        points: profile.points.iter().flat_map(|&p| range.map(|t| p + direction * t)).collect(),
        weights: profile.weights.iter().flat_map(|&weight| [weight; 2]).collect(),
        u: profile.basis,
        v: piecewise(1, &range),
    }
}

/// A curve (along v) turned right round the z axis of a frame (along u).
pub fn revolved(profile: NurbsCurve, axis: &Frame) -> NurbsSurface {
    let circle = exact(&Curve::Circle { frame: Frame::WORLD, radius: 1.0 }, [0.0, TAU]);
    let mut points = Vec::new();
    let mut weights = Vec::new();
    for (turn, turn_weight) in circle.points.iter().zip(&circle.weights) {
        for (index, &point) in profile.points.iter().enumerate() {
            let local = axis.local_point(point);
            points.push(axis.point(turn.truncate().rotate(local.truncate()).extend(local.z)));
            weights.push(turn_weight * profile.weights.get(index).unwrap_or(&1.0));
        }
    }
    NurbsSurface { u: circle.basis, v: profile.basis, points, weights }
}

/// The same points, run through backwards.
pub fn reversed(curve: &Curve) -> Curve {
    let mut reversed = curve.clone();
    match &mut reversed {
        Curve::Line { direction, .. } => *direction = -*direction,
        Curve::Circle { frame, .. } | Curve::Ellipse { frame, .. } => {
            (frame.y, frame.z) = (-frame.y, -frame.z);
        }
        Curve::Spline(spline) => {
            let spline = std::sync::Arc::make_mut(spline);
            spline.points.reverse();
            spline.weights.reverse();
            spline.basis.knots.reverse();
            spline.basis.knots.iter_mut().for_each(|knot| *knot = -*knot);
        }
    }
    reversed
}
