//! The poles, meridians and parallels of surfaces of revolution.

use std::f64::consts::FRAC_PI_2;

use crate::geometry::tolerance::LENGTH;
use crate::geometry::{Curve, Frame, Surface, Vec2, Vec3};

pub fn is_ring(surface: &Surface) -> bool {
    matches!(surface, Surface::Torus { major, minor, .. } if *major > minor + LENGTH)
}

/// The values of v at which a surface meets its axis.
pub fn poles(surface: &Surface) -> Option<[f64; 2]> {
    match *surface {
        Surface::Cone { .. } => Some([0.0, f64::INFINITY]),
        Surface::Sphere { .. } => Some([-FRAC_PI_2, FRAC_PI_2]),
        Surface::Torus { major, minor, .. } if !is_ring(surface) => {
            let end = (-major / minor).clamp(-1.0, 1.0).acos();
            Some([-end, end])
        }
        _ => None,
    }
}

/// The line of constant u (`axis` 0) or v (`axis` 1), with the other parameter as its own.
pub fn iso_curve(surface: &Surface, axis: usize, angle: f64) -> Curve {
    let frame = surface.frame().copied().unwrap_or_default();
    let out = frame.radial(angle);
    let meridian = |centre: Vec3, radius| Curve::Circle {
        frame: Frame::new(centre, out.cross(frame.z), out),
        radius,
    };
    match *surface {
        Surface::Torus { major, minor, .. } if axis == 1 => {
            let frame = frame.at(frame.origin + frame.z * minor * angle.sin());
            Curve::Circle { frame, radius: major + minor * angle.cos() }
        }
        Surface::Torus { major, minor, .. } => meridian(frame.origin + out * major, minor),
        Surface::Sphere { radius, .. } => meridian(frame.origin, radius),
        _ => {
            let [origin, _, direction] = surface.derivatives(Vec2::new(angle, 0.0));
            Curve::Line { origin, direction }
        }
    }
}
