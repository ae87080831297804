//! Finds the bulge of each side of a loop, from a radius, a point or a tangent.

use super::corner::{SideBend, SketchCorner};
use super::plane_vector::PlaneVector;
use crate::feature::formula::{Binary, Expr, Unary};
use crate::feature::violation::number;
use crate::geometry::tolerance;

/// What rounding leaves of `1 - (chord / diameter)²` in a half circle.
const HALF_CIRCLE: f64 = 1e-13;

/// An arc with a larger bulge is all but a whole circle, which one side cannot be.
const LARGEST_BULGE: f64 = 1e6;

fn by_radius(chord: &PlaneVector, radius: &Expr) -> Result<Expr, String> {
    let sine = chord.length() / (radius.clone() * 2.0);
    let square = Expr::from(1.0) - &sine * &sine;
    let square = match (square.constant(), chord.length().constant()) {
        (Some(square), _) if square.abs() < HALF_CIRCLE => 0.0.into(),
        (Some(square), Some(chord)) if square < 0.0 || square.is_nan() => {
            let least = number(chord / 2.0);
            return Err(format!(
                "its arc needs a radius of at least {least} to reach the next corner"
            ));
        }
        // Zero if it is negative only by rounding. Beyond that it stays negative, and has no root.
        _ => square.binary(Binary::Max, &0.0.into()).binary(Binary::Min, &(square + HALF_CIRCLE)),
    };
    Ok(sine / (square.unary(Unary::Sqrt) + 1.0))
}

/// The bulge of an arc that turns by twice the angle between two directions.
fn by_half_turn(from: &PlaneVector, to: &PlaneVector) -> Result<Expr, String> {
    let bulge = (from.angle_to(to) / 2.0).unary(Unary::Tan);
    match bulge.constant() {
        Some(value) if value.abs() < tolerance::ANGLE => Ok(0.0.into()),
        Some(value) if value.abs() > LARGEST_BULGE || value.is_nan() => {
            Err("no arc leads that way to the next corner".into())
        }
        _ => Ok(bulge),
    }
}

/// The error has the index of the corner that is at fault.
pub fn bulges(corners: &[SketchCorner]) -> Result<Vec<Expr>, (usize, String)> {
    let count = corners.len();
    let next = |i: usize| &corners[(i + 1) % count].at;
    let chord = |i: usize| PlaneVector::between(&corners[i].at, next(i));
    let first = corners.iter().position(|corner| corner.bend != SideBend::Tangent);
    let first = first.ok_or((0, "every side is tangent, so none has a direction".to_owned()))?;
    let mut bulges = vec![Expr::from(0.0); count];
    for i in (first..count).chain(0..first) {
        let before = (i + count - 1) % count;
        let bulge = match &corners[i].bend {
            SideBend::Bulge(bulge) => Ok(bulge.clone()),
            SideBend::Arc(radius) => by_radius(&chord(i), radius),
            SideBend::Through(point) => by_half_turn(
                &PlaneVector::between(&corners[i].at, point),
                &PlaneVector::between(point, next(i)),
            ),
            SideBend::Tangent => {
                by_half_turn(&chord(before).end_direction(&bulges[before]), &chord(i))
            }
        };
        bulges[i] = bulge.map_err(|cause| (i, cause))?;
    }
    Ok(bulges)
}
