//! One side of an unbounded surface, as far as a box reaches.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::{Body, Definition, Membership};
use crate::geometry::{Bounds, Corner, Face, Profile, Shell, Surface, Vec2};

impl Body {
    /// A body whose only face in the box is all of the surface that is there. A freeform surface
    /// ends, so its body has a meaning only where it lies right across the space in question.
    pub fn beside(surface: &Surface, within: Bounds) -> Option<Self> {
        let Some(frame) = surface.frame() else { return Some(Self::behind(surface, within)) };
        // Odd, so that the body's other faces coincide with nothing.
        let middle = frame.local_point(within.centre());
        let reach = 0.731_7 * within.diagonal();
        let corner = |x: f64, y: f64, bulge: f64| Corner { point: Vec2::new(x, y), bulge };
        let turned = |corners: Vec<Corner>| {
            Self::revolution(frame, &Profile { loops: vec![corners] }, [0.0, TAU])
        };
        let body = match *surface {
            Surface::Plane { .. } => {
                let square = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y];
                let square = square.map(|way| middle.truncate() + way * 1.5 * reach);
                Self::prism(frame, &Profile::polygon(square), [-middle.z.abs() - reach, 0.0])
            }
            Surface::Cylinder { radius, .. } => {
                let ends = [middle.z - reach, middle.z + reach];
                Self::prism(frame, &Profile::circle(Vec2::ZERO, radius), ends)
            }
            Surface::Cone { half_angle, .. } => {
                let top = middle.z.abs() + reach;
                let rim = corner(top * half_angle.tan(), top, 0.0);
                turned(vec![corner(0.0, 0.0, 0.0), rim, corner(0.0, top, 0.0)])
            }
            Surface::Sphere { radius, .. } => {
                turned(vec![corner(0.0, -radius, 1.0), corner(0.0, radius, 0.0)])
            }
            Surface::Torus { major, minor, .. } if major >= minor => {
                turned(vec![corner(major + minor, 0.0, 1.0), corner(major - minor, 0.0, 1.0)])
            }
            Surface::Torus { major, minor, .. } => {
                let end = (-major / minor).acos();
                let height = minor * end.sin();
                turned(vec![corner(0.0, -height, (end / 2.0).tan()), corner(0.0, height, 0.0)])
            }
            Surface::Freeform(_) => return None,
        };
        body.ok()
    }

    fn behind(surface: &Surface, within: Bounds) -> Self {
        let face = Face { surface: surface.clone(), reversed: false, loops: Vec::new() };
        let shell = Arc::new(Shell { faces: vec![face], ..Shell::default() });
        Self::new(Definition::Solid(shell.clone()), Membership::Behind(within), shell, vec![0])
    }
}
