//! Cutting a spline down to an edge's range, so that no reader has to search for the edge's ends.

use glam::DVec4;

use super::limits::LEAST_SPAN;
use crate::geometry::{Basis, NurbsCurve};

/// The same points over `range`, which on a closed spline may run across its ends.
pub fn to_range(spline: &NurbsCurve, range: [f64; 2]) -> NurbsCurve {
    let [low, high] = spline.basis.domain();
    let length = high - low;
    let degree = spline.basis.degree;
    let least = LEAST_SPAN * length.min(range[1] - range[0]);
    let laps = spline.period().map_or(0.0, |_| ((range[0] + least - low) / length).floor());
    let [from, to] = range.map(|t| t - laps * length);
    let (mut knots, mut controls) = within(spline, [from.max(low), to.min(high)], least);
    if to > high + least && spline.period().is_some() {
        let (more_knots, more) = within(spline, [low, to - length], least);
        let scale = controls[controls.len() - 1].w / more[0].w;
        knots.pop();
        knots.extend(more_knots[degree + 1..].iter().map(|knot| knot + length));
        controls.extend(more[1..].iter().map(|&control| control * scale));
    }
    let weights = controls.iter().map(|control| control.w).filter(|_| !spline.weights.is_empty());
    NurbsCurve {
        basis: Basis { degree, knots },
        points: controls.iter().map(|control| control.truncate() / control.w).collect(),
        weights: weights.collect(),
    }
}

/// The knots and homogeneous control points of a range inside the domain.
fn within(spline: &NurbsCurve, [from, to]: [f64; 2], least: f64) -> (Vec<f64>, Vec<DVec4>) {
    let degree = spline.basis.degree;
    let inner =
        spline.basis.knots.iter().copied().filter(|&knot| from + least < knot && knot < to - least);
    let end = |knot: f64| std::iter::repeat_n(knot, degree + 1);
    let knots: Vec<f64> = end(from).chain(inner).chain(end(to)).collect();
    let control = |support: &[f64]| {
        let widest = support.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
        let inside = widest.map_or(from, |span| span[0].midpoint(span[1]));
        blossom(spline, inside, &support[1..=degree])
    };
    let controls = knots.windows(degree + 2).map(control).collect();
    (knots, controls)
}

/// De Boor's recurrence on the piece that holds `inside`, with another argument at each level.
fn blossom(spline: &NurbsCurve, inside: f64, arguments: &[f64]) -> DVec4 {
    let Basis { degree, ref knots } = spline.basis;
    let first = knots[degree + 1..spline.points.len()].partition_point(|&knot| knot <= inside);
    let lifted = |i: usize| spline.points[i].extend(1.0) * *spline.weights.get(i).unwrap_or(&1.0);
    let mut points: Vec<DVec4> = (first..=first + degree).map(lifted).collect();
    for (level, &t) in arguments.iter().enumerate() {
        for j in (level + 1..=degree).rev() {
            let low = knots[first + j];
            let high = knots[first + j + degree - level];
            points[j] = points[j - 1].lerp(points[j], (t - low) / (high - low));
        }
    }
    points[degree]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Vec3;

    #[test]
    fn a_clipped_spline_keeps_its_points_even_across_its_ends() {
        let spline = NurbsCurve {
            basis: Basis { degree: 2, knots: vec![0.0, 0.0, 0.0, 1.0, 2.5, 3.0, 3.0, 3.0] },
            points: vec![Vec3::ZERO, Vec3::X, Vec3::ONE, Vec3::Y, Vec3::ZERO],
            weights: vec![1.0, 2.0, 0.5, 1.0, 3.0],
        };
        for range in [[0.0, 3.0], [0.3, 2.7], [2.0, 4.5], [-0.5, 0.25]] {
            let clipped = to_range(&spline, range);
            let [from, to] = clipped.basis.domain();
            for share in [0.0, 0.2, 0.5, 0.9, 1.0] {
                let wanted = spline.derivatives(range[0] + share * (range[1] - range[0]))[0];
                assert!(
                    clipped.derivatives(from + share * (to - from))[0].distance(wanted) < 1e-12
                );
            }
        }
    }
}
