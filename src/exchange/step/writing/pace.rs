//! Giving an intersection curve its length as parameter.
//!
//! A traced curve is smooth, but its speed rises and falls within each span. A reader that
//! integrates along a whole edge with one Gauss rule then gets areas wrong in the fifth digit.

use crate::geometry::intersect::bezier_span::{BezierSpan, DEGREE, NODES};
use crate::geometry::tolerance::LENGTH;
use crate::geometry::{NurbsCurve, Vec3};

/// The same curve at unit speed, if it is made of traced spans and can be followed closely enough.
pub fn evened(spline: &NurbsCurve) -> Option<NurbsCurve> {
    let runs = || spline.basis.knots.chunk_by(|a, b| a == b);
    if spline.basis.degree != DEGREE
        || !spline.weights.is_empty()
        || runs().any(|run| run.len() < DEGREE)
    {
        return None;
    }
    let breaks: Vec<f64> = runs().map(|run| run[0]).collect();
    let mut open: Vec<([f64; 2], u32)> =
        breaks.windows(2).rev().map(|w| ([w[0], w[1]], 0)).collect();
    let mut spans = Vec::new();
    let mut knots = vec![0.0; DEGREE + 1];
    let mut reached = 0.0;
    while let Some(([from, to], depth)) = open.pop() {
        if let Some(span) = even_span(spline, [from, to]) {
            spans.push(span);
            reached += length(spline, [from, to]);
            knots.extend([reached; DEGREE]);
        } else if depth < 3 {
            open.extend([
                ([from.midpoint(to), to], depth + 1),
                ([from, from.midpoint(to)], depth + 1),
            ]);
        } else {
            return None;
        }
    }
    knots.push(reached);
    let mut even = BezierSpan::join(&spans);
    even.basis.knots = knots;
    Some(even)
}

fn even_span(spline: &NurbsCurve, [from, to]: [f64; 2]) -> Option<BezierSpan> {
    let whole = length(spline, [from, to]);
    let at = |share: f64| {
        let newton = |t: f64, _| {
            let excess = length(spline, [from, t]) - share * whole;
            (t - excess / spline.derivatives(t)[1].length()).clamp(from, to)
        };
        spline.derivatives((0..3).fold(from + (to - from) * share, newton))[0]
    };
    let [first, last] = [from, to].map(|t| spline.derivatives(t)[0]);
    let offsets: [Vec3; DEGREE + 1] = NODES.map(|share| at(share) - first.lerp(last, share));
    let span = BezierSpan::new(first, last, &offsets);
    let follows = |share: f64| span.point(share).distance(at(share)) <= LENGTH / 20.0;
    [0.12, 0.5, 0.72].into_iter().all(follows).then_some(span)
}

/// By Gauss's five-point rule.
fn length(spline: &NurbsCurve, [from, to]: [f64; 2]) -> f64 {
    const RULE: [(f64, f64); 3] = [
        (0.0, 64.0 / 225.0),
        (0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
        (0.906_179_845_938_664, 0.236_926_885_056_189_1),
    ];
    let middle = from.midpoint(to);
    let half = (to - from) / 2.0;
    let speed = |t: f64| spline.derivatives(t)[1].length();
    let both =
        |(x, weight): (f64, f64)| weight * (speed(middle - half * x) + speed(middle + half * x));
    half * RULE.into_iter().map(both).sum::<f64>()
}
