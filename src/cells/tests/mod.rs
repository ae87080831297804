//! Tests of the partition as a whole, and the shapes that they are made of.

mod audits;
mod bodies;
mod bumps;
mod contact;
mod data;
mod local_edits;
mod primitives;
mod random;
mod scales;

use std::f64::consts::TAU;

use super::Operation::{Add, Cut, Keep};
use super::*;
use crate::geometry::{Bounds, Corner, Frame, Profile, Shell, Vec2, Vec3};

pub fn askew() -> Frame {
    Frame::new(Vec3::new(13.7, -4.1, 8.3), Vec3::new(0.37, -0.52, 0.77), Vec3::new(0.9, 0.31, 0.11))
}

/// Makes bodies in a frame.
#[derive(Clone, Copy)]
pub struct Bench(pub Frame);

pub fn profile(corners: &[[f64; 3]]) -> Profile {
    Profile {
        loops: vec![
            corners.iter().map(|&[x, y, bulge]| Corner { point: Vec2::new(x, y), bulge }).collect(),
        ],
    }
}

/// The bulge of a quarter circle.
const QUARTER: f64 = std::f64::consts::SQRT_2 - 1.0;

fn rounded(x: f64, y: f64, r: f64) -> Profile {
    let q = QUARTER;
    profile(&[
        [r, 0.0, 0.0],
        [x - r, 0.0, q],
        [x, r, 0.0],
        [x, y - r, q],
        [x - r, y, 0.0],
        [r, y, q],
        [0.0, y - r, 0.0],
        [0.0, r, q],
    ])
}

impl Bench {
    fn frame(self, origin: [f64; 3], axis: Vec3) -> Frame {
        self.0.then(&Frame::along(origin.into(), axis))
    }

    pub fn cuboid(self, origin: [f64; 3], size: [f64; 3]) -> Body {
        let low = self.0.point(origin.into());
        let high = self.0.point(Vec3::from(origin) + Vec3::from(size));
        let planes = [self.0.x, self.0.y, self.0.z]
            .map(|axis| [(-axis, -low.dot(axis)), (axis, high.dot(axis))]);
        Body::polyhedron(planes.as_flattened()).unwrap()
    }

    fn prism(self, origin: [f64; 3], axis: Vec3, profile: &Profile, height: f64) -> Body {
        Body::prism(&self.frame(origin, axis), profile, [0.0, height]).unwrap()
    }

    pub fn rod(self, origin: [f64; 3], axis: Vec3, radius: f64, height: f64) -> Body {
        self.prism(origin, axis, &Profile::circle(Vec2::ZERO, radius), height)
    }

    fn turned(self, origin: [f64; 3], axis: Vec3, profile: &Profile, sweep: f64) -> Body {
        Body::revolution(&self.frame(origin, axis), profile, [0.0, sweep]).unwrap()
    }

    fn ball(self, centre: [f64; 3], radius: f64) -> Body {
        self.turned(centre, Vec3::Z, &profile(&[[0.0, -radius, 1.0], [0.0, radius, 0.0]]), TAU)
    }

    fn cone(self, origin: [f64; 3], axis: Vec3, [base, top]: [f64; 2], height: f64) -> Body {
        let corners = [[0.0, 0.0, 0.0], [base, 0.0, 0.0], [top, height, 0.0], [0.0, height, 0.0]];
        self.turned(origin, axis, &profile(&corners), TAU)
    }

    fn ring(self, centre: [f64; 3], axis: Vec3, major: f64, minor: f64) -> Body {
        self.turned(centre, axis, &Profile::circle(Vec2::X * major, minor), TAU)
    }
}

fn shape(parts: impl IntoIterator<Item = (Operation, Body)>) -> Shape {
    Shape::new(parts.into_iter().map(|(operation, body)| Part::new(body, operation)).collect())
}

/// The solid of a shape, checked, and its number of pieces.
fn solid(shape: &Shape) -> (Shell, usize) {
    let complex = partition(&[shape], Scope::default(), &mut |owners| owners.len() as u32).unwrap();
    let (shell, _) = complex.boundary(|cell| complex.cells[cell].label == 1);
    if !shell.faces.is_empty() {
        shell.check().unwrap();
    }
    (shell, complex.cells.iter().filter(|cell| cell.label == 1).count())
}

/// Labels a region with a bit for each owner.
pub fn bits(owners: &[u32]) -> u32 {
    owners.iter().map(|owner| 1 << owner).sum()
}

pub fn volume_where(complex: &Complex, test: impl Fn(u32) -> bool) -> f64 {
    (1..complex.cells.len())
        .filter(|&cell| test(complex.cells[cell].label))
        .map(|cell| complex.volume(cell))
        .sum()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not {expected}");
}
