//! Polynomial pieces of a traced curve.

use std::f64::consts::PI;
use std::sync::LazyLock;

use nalgebra::SMatrix;

use super::limits::SPAN_OVERLAP;
use crate::geometry::{Basis, NurbsCurve, Vec3};

/// High enough that a dozen or two spans follow a whole loop to a nanometre's thousandth.
pub const DEGREE: usize = 7;
const ORDER: usize = DEGREE + 1;

/// The shares of a span at which it meets the true curve: Chebyshev's, for an even error.
pub static NODES: LazyLock<[f64; ORDER]> =
    LazyLock::new(|| std::array::from_fn(|i| (1.0 - (PI * i as f64 / DEGREE as f64).cos()) / 2.0));

/// Turns values at the nodes into control points.
static FIT: LazyLock<SMatrix<f64, ORDER, ORDER>> = LazyLock::new(|| {
    let bernstein = |node: usize, k: usize| {
        let choose: f64 = (0..k).map(|i| (DEGREE - i) as f64 / (i + 1) as f64).product();
        choose * NODES[node].powi(k as i32) * (1.0 - NODES[node]).powi((DEGREE - k) as i32)
    };
    SMatrix::<f64, ORDER, ORDER>::from_fn(bernstein).try_inverse().unwrap_or_else(SMatrix::identity)
});

/// A Bézier curve whose parameter is the share of the way along its chord.
#[derive(Clone, Copy)]
pub struct BezierSpan([Vec3; ORDER]);

impl BezierSpan {
    /// The span that stands `offsets` away from its chord at the nodes.
    pub fn new(from: Vec3, to: Vec3, offsets: &[Vec3; ORDER]) -> Self {
        let fit = &*FIT;
        let mut points: [Vec3; ORDER] = std::array::from_fn(|k| {
            let offset: Vec3 = (1..DEGREE).map(|node| offsets[node] * fit[(k, node)]).sum();
            from.lerp(to, k as f64 / DEGREE as f64) + offset
        });
        points[0] = from;
        points[DEGREE] = to;
        Self(points)
    }

    pub fn straight(from: Vec3, to: Vec3) -> Self {
        Self::new(from, to, &[Vec3::ZERO; ORDER])
    }

    pub fn point(&self, share: f64) -> Vec3 {
        let mut points = self.0;
        for level in (1..ORDER).rev() {
            for i in 0..level {
                points[i] += (points[i + 1] - points[i]) * share;
            }
        }
        points[0]
    }

    pub fn reversed(mut self) -> Self {
        self.0.reverse();
        self
    }

    pub fn passes(&self, point: Vec3, tolerance: f64) -> bool {
        let chord = self.0[DEGREE] - self.0[0];
        let offset = point - self.0[0];
        let share = offset.dot(chord) / chord.length_squared();
        offset.length() <= 1.1 * chord.length() + tolerance
            && (-SPAN_OVERLAP..1.0 + SPAN_OVERLAP).contains(&share)
            && self.point(share).distance(point) <= tolerance
    }

    /// Spans that follow each other as one spline, whose parameter is close to its length.
    pub fn join(spans: &[BezierSpan]) -> NurbsCurve {
        let mut points: Vec<Vec3> = spans.iter().take(1).map(|span| span.0[0]).collect();
        let mut knots = vec![0.0; ORDER];
        let mut length = 0.0;
        for BezierSpan(controls) in spans {
            points.extend(&controls[1..]);
            length += controls[0].distance(controls[DEGREE]);
            knots.extend([length; DEGREE]);
        }
        knots.push(length);
        NurbsCurve { basis: Basis { degree: DEGREE, knots }, points, weights: Vec::new() }
    }
}
