//! Rounds the corners of a loop, between any two lines or arcs.

use super::arcs::bulges;
use super::corner::SketchCorner;
use super::plane_vector::PlaneVector;
use crate::feature::class::TracedSide;
use crate::feature::formula::{Expr, Unary};
use crate::feature::violation::number;
use crate::geometry::tolerance;

/// The arc that replaces a corner.
struct RoundedCorner {
    ends: [[Expr; 2]; 2],
    bulge: Expr,
    /// The degrees that it takes off the arc before it, and off the one after it.
    taken: [Expr; 2],
}

fn between_lines(
    at: &[Expr; 2],
    [arriving, leaving]: [PlaneVector; 2],
    radius: &Expr,
) -> RoundedCorner {
    let sine = arriving.cross(&leaving);
    // Unlike `abs`, a root of a square lets tracing see that the corner's angle is constant.
    let size = (&sine * &sine).unary(Unary::Sqrt);
    let setback = radius * &(&size / &(arriving.dot(&leaving) + 1.0));
    let start = [0, 1].map(|i| &at[i] - &(&arriving.0[i] * &setback));
    let end = [0, 1].map(|i| &at[i] + &(&leaving.0[i] * &setback));
    let bulge = (arriving.angle_to(&leaving) / 4.0).unary(Unary::Tan);
    RoundedCorner { ends: [start, end], bulge, taken: [0.0.into(), 0.0.into()] }
}

/// The sides have these directions at the corner, and these curvatures.
///
/// The arc's centre c, from the corner, lies a signed radius r to the left of each side. With the
/// side's left normal n and curvature k, that is n·c = r + k s, where s = (c² − r²) / 2. Two sides
/// make that a quadratic in s, whose smaller root is the centre nearest the corner.
fn between_arcs(
    at: &[Expr; 2],
    [arriving, leaving]: [PlaneVector; 2],
    curvatures: [Expr; 2],
    radius: &Expr,
) -> Result<RoundedCorner, String> {
    let sine = arriving.cross(&leaving);
    if sine.constant().is_some_and(|sine| sine.abs() < tolerance::FILE_ANGLE) {
        return Err("its sides are tangent, so there is no corner to round".into());
    }
    let one = || Expr::from(1.0);
    let radius = radius * &(&sine / &sine.unary(Unary::Abs));
    let normals = [arriving.left(), leaving.left()];
    let mitre = normals[0].plus(&normals[1]).times(&(one() / (arriving.dot(&leaving) + 1.0)));
    let bend = leaving.times(&curvatures[0]).plus(&arriving.times(&-&curvatures[1]));
    let bend = bend.times(&(one() / sine));
    let half = one() - &radius * &mitre.dot(&bend);
    let constant = &radius * &radius * (mitre.dot(&mitre) - 1.0);
    let root = (&half * &half - &bend.dot(&bend) * &constant).unary(Unary::Sqrt);
    let s = constant / (half + root);
    let scales = [0, 1].map(|i| one() - &curvatures[i] * &radius);
    let misses = |size: &Expr| size.constant().is_some_and(|size| size < 0.0 || size.is_nan());
    if misses(&s) || scales.iter().any(misses) {
        return Err("no arc of that radius touches both its sides".into());
    }
    let centre = mitre.times(&radius).plus(&bend.times(&s));
    let touching = [0, 1]
        .map(|i| normals[i].plus(&centre.times(&-&curvatures[i])).times(&(&one() / &scales[i])));
    let taken = [touching[0].angle_to(&normals[0]), normals[1].angle_to(&touching[1])];
    let sweep = arriving.angle_to(&leaving) + (&taken[0] + &taken[1]);
    let centre = centre.plus(&PlaneVector(at.clone()));
    let ends = touching.map(|normal| centre.plus(&normal.times(&-&radius)).0);
    Ok(RoundedCorner { ends, bulge: (sweep / 4.0).unary(Unary::Tan), taken })
}

/// The sides of a loop, with the arcs of its rounded corners. With `is_checked`, its numbers are
/// plain, and a radius must leave something of its sides. The error has the index of a corner.
pub fn sides(
    corners: &[SketchCorner],
    is_checked: bool,
) -> Result<Vec<TracedSide>, (usize, String)> {
    let count = corners.len();
    let bulges = bulges(corners)?;
    let chord = |i: usize| PlaneVector::between(&corners[i].at, &corners[(i + 1) % count].at);
    let is_straight = |i: usize| bulges[i].constant() == Some(0.0);
    let curvature =
        |i: usize| bulges[i].clone() * 4.0 / ((&bulges[i] * &bulges[i] + 1.0) * chord(i).length());
    let mut arcs = Vec::new();
    for (i, SketchCorner { at, radius, .. }) in corners.iter().enumerate() {
        let before = (i + count - 1) % count;
        arcs.push(match radius {
            None => None,
            Some(radius) if is_checked && radius.eval(&[]) < 0.0 => {
                return Err((i, "its radius is negative".into()));
            }
            Some(radius) if is_straight(before) && is_straight(i) => {
                Some(between_lines(at, [chord(before).unit(), chord(i).unit()], radius))
            }
            Some(radius) => {
                let arriving = chord(before).unit().end_direction(&bulges[before]);
                let leaving = chord(i).unit().end_direction(&-&bulges[i]);
                let arc = between_arcs(at, [arriving, leaving], [before, i].map(curvature), radius);
                Some(arc.map_err(|cause| (i, cause))?)
            }
        });
    }

    let mut sides = Vec::new();
    for (i, corner) in corners.iter().enumerate() {
        let next = (i + 1) % count;
        let from = arcs[i].as_ref().map_or(&corner.at, |arc| &arc.ends[1]).clone();
        let mut bulge = bulges[i].clone();
        let shortened = [(i, 1), (next, 0)].into_iter();
        for (at, arc, end) in shortened.filter_map(|(at, end)| Some((at, arcs[at].as_ref()?, end)))
        {
            let to = arcs[next].as_ref().map_or(&corners[next].at, |arc| &arc.ends[0]);
            let left = if is_straight(i) {
                PlaneVector::between(&from, to).dot(&chord(i).unit())
            } else {
                bulge = (bulge.unary(Unary::Atan) - arc.taken[end].clone() / 4.0).unary(Unary::Tan);
                &bulge / &bulges[i]
            };
            if is_checked && left.eval(&[]) < -tolerance::LENGTH {
                let radius = number(corners[at].radius.as_ref().map_or(0.0, |r| r.eval(&[])));
                return Err((at, format!("a radius of {radius} is too large for its sides")));
            }
        }
        if let Some(RoundedCorner { ends: [from, _], bulge, .. }) = &arcs[i] {
            let face = corner.corner.clone();
            sides.push(TracedSide { from: from.clone(), bulge: bulge.clone(), face });
        }
        sides.push(TracedSide { from, bulge, face: corner.side.clone() });
    }
    Ok(sides)
}
