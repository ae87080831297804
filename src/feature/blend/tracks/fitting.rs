//! Curves through points that can be computed anywhere along them.

use std::f64::consts::{PI, TAU};
use std::sync::{Arc, LazyLock};

use glam::DVec4;
use nalgebra::SMatrix;

use crate::feature::blend::limits::{DEGREE, FITTED, MOST_HALVINGS};
use crate::geometry::intersect::Section;
use crate::geometry::{Basis, Bounds, Curve, Frame, NurbsCurve, Surface, Vec3, tolerance};

const ORDER: usize = DEGREE + 1;

/// The control points of one span of `N` rational curves, in homogeneous form.
pub type FittedSpan<const N: usize> = [[DVec4; N]; ORDER];

fn bernstein(share: f64) -> [f64; ORDER] {
    let mut binomial = 1.0;
    std::array::from_fn(|i| {
        let weight = binomial * share.powi(i as i32) * (1.0 - share).powi((DEGREE - i) as i32);
        binomial *= (DEGREE - i) as f64 / (i + 1) as f64;
        weight
    })
}

/// Chebyshev's points, between which an interpolating polynomial strays least.
fn node(index: f64) -> f64 {
    (1.0 - (PI * index / DEGREE as f64).cos()) / 2.0
}

/// Turns values at the nodes into control points.
static INTERPOLATION: LazyLock<SMatrix<f64, ORDER, ORDER>> = LazyLock::new(|| {
    let values = SMatrix::<f64, ORDER, ORDER>::from_fn(|row, i| bernstein(node(row as f64))[i]);
    values.try_inverse().unwrap_or_default()
});

pub fn cartesian(point: DVec4) -> Vec3 {
    point.truncate() / point.w
}

/// The polynomial through samples at shares from 0 to 1, and its greatest distance from other
/// samples, between those.
pub fn fit_span<const N: usize>(
    ends: [[DVec4; N]; 2],
    sample: &dyn Fn(f64) -> Option<[DVec4; N]>,
) -> Option<(FittedSpan<N>, f64)> {
    let mut values = [ends[0]; ORDER];
    values[DEGREE] = ends[1];
    for (index, value) in values.iter_mut().enumerate().take(DEGREE).skip(1) {
        *value = sample(node(index as f64))?;
    }
    let mix = |rows: &FittedSpan<N>, weight: &dyn Fn(usize) -> f64| -> [DVec4; N] {
        std::array::from_fn(|k| (0..ORDER).map(|i| rows[i][k] * weight(i)).sum())
    };
    let mut controls = values;
    for (row, control) in controls.iter_mut().enumerate().take(DEGREE).skip(1) {
        *control = mix(&values, &|i| INTERPOLATION[(row, i)]);
    }
    let mut error: f64 = 0.0;
    for share in [1.5, 3.5, 5.5].map(node) {
        let weights = bernstein(share);
        for (fitted, exact) in mix(&controls, &|i| weights[i]).into_iter().zip(sample(share)?) {
            let gap = cartesian(fitted).distance(cartesian(exact));
            error = error.max(gap).max((fitted.w - exact.w).abs());
        }
    }
    Some((controls, error))
}

/// Spans that follow one another, with the parameters at which they meet.
pub struct FittedSpans<const N: usize> {
    pub breaks: Vec<f64>,
    pub rows: Vec<[DVec4; N]>,
}

impl<const N: usize> FittedSpans<N> {
    pub fn new() -> Self {
        Self { breaks: vec![0.0], rows: Vec::new() }
    }

    pub fn end(&self) -> f64 {
        self.breaks[self.breaks.len() - 1]
    }

    pub fn push(&mut self, span: FittedSpan<N>, length: f64) {
        self.breaks.push(self.end() + length);
        self.rows.extend(&span[usize::from(!self.rows.is_empty())..]);
    }

    pub fn basis(&self) -> Basis {
        let inner = self.breaks.iter().flat_map(|&knot| [knot; DEGREE]);
        Basis {
            degree: DEGREE,
            knots: [0.0].into_iter().chain(inner).chain([self.end()]).collect(),
        }
    }

    /// One of the curves, whose weights must all be 1.
    pub fn curve(&self, index: usize) -> Curve {
        let points = self.rows.iter().map(|row| row[index].truncate()).collect();
        Curve::Spline(Arc::new(NurbsCurve { basis: self.basis(), points, weights: Vec::new() }))
    }
}

fn fit_range(
    sample: &dyn Fn(f64) -> Option<Vec3>,
    [from, to]: [f64; 2],
    (within, halvings): (f64, u32),
    spans: &mut FittedSpans<1>,
) -> Option<()> {
    let lifted = |share: f64| Some([sample(from + (to - from) * share)?.extend(1.0)]);
    let (span, error) = fit_span([lifted(0.0)?, lifted(1.0)?], &lifted)?;
    if error <= within {
        spans.push(span, to - from);
        return Some(());
    }
    let deeper = (within, halvings.checked_sub(1)?);
    fit_range(sample, [from, from.midpoint(to)], deeper, spans)?;
    fit_range(sample, [from.midpoint(to), to], deeper, spans)
}

/// The circle from the first point through the second to the third.
fn circle([from, via, to]: [Vec3; 3]) -> Option<Curve> {
    let a = from - via;
    let b = to - via;
    let normal = b.cross(a);
    let offset = (a * b.length_squared() - b * a.length_squared()).cross(normal);
    let centre = via + offset / (2.0 * normal.length_squared());
    let frame = Frame::new(centre, normal.try_normalize()?, from - centre);
    Some(Curve::Circle { frame, radius: centre.distance(from) })
}

/// The range of a line or a conic that passes the points in their order, if there is one. The conic
/// is turned over if it runs the other way.
fn passing(curve: Curve, points: &[Vec3; 5], within: f64) -> Option<(Curve, [f64; 2])> {
    if !points.iter().all(|&point| curve.point(curve.parameter(point)).distance(point) <= within) {
        return None;
    }
    let [from, via, to] = [0, 2, 4].map(|i| curve.parameter(points[i]));
    let onward = |t: f64| (t - from).rem_euclid(TAU);
    match curve {
        Curve::Line { .. } => Some((curve, [from, to])),
        _ if onward(via) < onward(to) => Some((curve, [from, from + onward(to)])),
        Curve::Ellipse { frame, major, minor } => {
            let frame = Frame { y: -frame.y, z: -frame.z, ..frame };
            Some((Curve::Ellipse { frame, major, minor }, [-from, TAU - from - onward(to)]))
        }
        _ => None,
    }
}

/// The curve of the samples from share 0 to share 1, and its range: a line or a circle if they are
/// on one, an ellipse if it is the section of two surfaces, and otherwise a B-spline.
pub fn curve_through(
    sample: &dyn Fn(f64) -> Option<Vec3>,
    surfaces: Option<[&Surface; 2]>,
    accuracy: f64,
) -> Option<(Curve, [f64; 2])> {
    let within = FITTED.max(accuracy / 2.0);
    let points = [sample(0.0)?, sample(0.23)?, sample(0.5)?, sample(0.81)?, sample(1.0)?];
    let [from, _, via, _, to] = points;
    let line = Curve::Line { origin: from, direction: (to - from).try_normalize()? };
    let ellipse = || {
        let [a, b] = surfaces?;
        let section = Section::of(a, b, &Bounds::of(points), tolerance::LENGTH);
        section.curves.into_iter().find_map(|curve| passing(curve, &points, within))
    };
    let fitted = || {
        let mut spans = FittedSpans::new();
        fit_range(sample, [0.0, 1.0], (within / 4.0, MOST_HALVINGS), &mut spans)?;
        Some((spans.curve(0), [0.0, spans.end()]))
    };
    passing(line, &points, within)
        .or_else(|| passing(circle([from, via, to])?, &points, within))
        .or_else(ellipse)
        .or_else(fitted)
}
