//! Lines and conics as the B-splines that equal them, for reading and for writing.

use std::f64::consts::FRAC_PI_2;

use crate::geometry::{Basis, Curve, NurbsCurve, Vec3};

/// A basis whose pieces meet at `breaks`, each with its own control points but for the ends.
pub fn piecewise(degree: usize, breaks: &[f64]) -> Basis {
    let inner = breaks.iter().flat_map(|&knot| std::iter::repeat_n(knot, degree));
    let first = breaks.first().copied();
    let last = breaks.last().copied();
    Basis { degree, knots: first.into_iter().chain(inner).chain(last).collect() }
}

/// `count` equal steps through a range, with both its ends.
pub fn steps([from, to]: [f64; 2], count: usize) -> Vec<f64> {
    (0..=count).map(|i| from + (to - from) * i as f64 / count as f64).collect()
}

pub fn polyline(points: Vec<Vec3>) -> NurbsCurve {
    let breaks: Vec<f64> = (0..points.len()).map(|i| i as f64).collect();
    NurbsCurve { basis: piecewise(1, &breaks), points, weights: Vec::new() }
}

/// A range of a line or a conic, exactly; a spline whole.
pub fn exact(curve: &Curve, range: [f64; 2]) -> NurbsCurve {
    if let Curve::Spline(spline) = curve {
        return NurbsCurve::clone(spline);
    }
    let Some([centre, ..]) = curve.conic() else {
        return polyline(range.map(|t| curve.point(t)).into());
    };
    let arcs = (((range[1] - range[0]) / FRAC_PI_2).ceil() as usize).clamp(1, 4);
    let shoulder = ((range[1] - range[0]) / arcs as f64 / 2.0).cos();
    let weights: Vec<f64> =
        (0..=2 * arcs).map(|i| if i % 2 == 1 { shoulder } else { 1.0 }).collect();
    let points = (steps(range, 2 * arcs).into_iter().zip(&weights))
        .map(|(t, weight)| centre + (curve.point(t) - centre) / *weight)
        .collect();
    NurbsCurve { basis: piecewise(2, &steps(range, arcs)), points, weights }
}
