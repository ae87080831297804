//! Where the distance from an analytic surface is extreme along a line or a conic.
//!
//! There the curve's tangent is square to the surface's normal. With the curve in rational form,
//! that condition is a polynomial of degree 12 at most, so all its solutions can be isolated.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use smallvec::SmallVec;

use super::polynomial::Polynomial;
use crate::geometry::{Curve, Frame, Surface, Vec3};

pub type Breaks = SmallVec<[f64; 16]>;

/// A piece of a curve in a surface's own frame, as `point / weight` for −1 ≤ s ≤ 1.
struct RationalArc {
    point: [Polynomial; 3],
    weight: Polynomial,
    /// Not of unit length.
    tangent: [Polynomial; 3],
}

/// The vector polynomial with these terms, the constant one first.
fn vector(terms: [Vec3; 3]) -> [Polynomial; 3] {
    [0, 1, 2].map(|axis| Polynomial::new(&terms.map(|term| term[axis])))
}

impl RationalArc {
    /// The part of a line within `reach` of the parameter `middle`.
    fn of_line(line: &Curve, middle: f64, reach: f64, frame: &Frame) -> Self {
        let [point, direction] = line.derivatives(middle);
        let direction = frame.local_vector(direction);
        Self {
            point: vector([frame.local_point(point), direction * reach, Vec3::ZERO]),
            weight: Polynomial::new(&[1.0]),
            tangent: vector([direction, Vec3::ZERO, Vec3::ZERO]),
        }
    }

    /// The half of a conic round the parameter `middle`: s is the tangent of half the angle from it.
    fn of_conic(conic: &Curve, centre: Vec3, middle: f64, frame: &Frame) -> Self {
        let [point, velocity] = conic.derivatives(middle);
        let inwards = frame.local_vector(centre - point);
        let point = frame.local_point(point);
        let velocity = frame.local_vector(velocity);
        Self {
            point: vector([point, 2.0 * velocity, point + 2.0 * inwards]),
            weight: Polynomial::new(&[1.0, 0.0, 1.0]),
            tangent: vector([velocity, 2.0 * inwards, -velocity]),
        }
    }

    /// A polynomial that is zero wherever the tangent is square to a normal of the surface. On a
    /// cone or a torus, the normals from the far side of the axis count too.
    fn squareness(&self, surface: &Surface) -> Polynomial {
        let [x, y, z] = self.point;
        let [dx, dy, dz] = self.tangent;
        let radial = x * dx + y * dy;
        let from_axis = x * x + y * y;
        match *surface {
            Surface::Cylinder { .. } => radial,
            Surface::Sphere { .. } => radial + z * dz,
            Surface::Cone { half_angle, .. } => {
                let (sin, cos) = half_angle.sin_cos();
                (radial * cos).squared() - (dz * sin).squared() * from_axis
            }
            Surface::Torus { major, .. } => {
                (radial + z * dz).squared() * from_axis - (radial * self.weight * major).squared()
            }
            Surface::Plane { .. } | Surface::Freeform(_) => dz,
        }
    }
}

/// Rising parameters that divide a range of a line or a conic into parts with at most one extreme
/// of the distance each.
pub fn brackets(curve: &Curve, [from, to]: [f64; 2], surface: &Surface) -> Breaks {
    let mut breaks = Breaks::new();
    let Some(frame) = surface.frame() else { return breaks };
    // Round a small surface the roots crowd together. Their digits survive only if the polynomial
    // is written about that place.
    let nearest = curve.parameter(frame.origin);
    let turns = |arc: RationalArc| arc.squareness(surface).derivative().roots();
    if let Some([centre, ..]) = curve.conic() {
        for middle in [nearest, nearest + PI] {
            let arc = RationalArc::of_conic(curve, centre, middle, frame);
            breaks.push(middle - FRAC_PI_2);
            breaks.extend(turns(arc).into_iter().map(|s| middle + 2.0 * s.atan()));
        }
        breaks.iter_mut().for_each(|t| *t = from + (*t - from).rem_euclid(TAU));
    } else if let Surface::Torus { major, minor, .. } = *surface {
        // Further away than this the line is outside the torus, and its distance only grows.
        let reach = 2.0 * (major.abs() + minor);
        let arc = RationalArc::of_line(curve, nearest, reach, frame);
        breaks.extend(turns(arc).into_iter().chain([-1.0, 1.0]).map(|s| nearest + reach * s));
    }
    breaks.retain(|t| from < *t && *t < to);
    breaks.sort_unstable_by(f64::total_cmp);
    breaks
}
