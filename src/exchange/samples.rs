//! Solids for the writers' tests.

use super::StyledShell;
use crate::cells::{self, Operation, Part, Scope, Shape};
use crate::geometry::{Corner, Frame, Profile, Shell, Vec2, Vec3};

pub fn cube(low: [f64; 3], side: f64) -> cells::Body {
    let planes = [0, 1, 2].map(|i| [(-Vec3::AXES[i], -low[i]), (Vec3::AXES[i], low[i] + side)]);
    cells::Body::polyhedron(planes.as_flattened()).unwrap()
}

pub fn rod(foot: [f64; 3], axis: Vec3, radius: f64, height: f64) -> cells::Body {
    let frame = Frame::along(foot.into(), axis);
    cells::Body::prism(&frame, &Profile::circle(Vec2::ZERO, radius), [0.0, height]).unwrap()
}

/// An arc with the given bulge, turned about its chord from (0, 0, −3) to (0, 0, 3).
pub fn spindle(bulge: f64) -> cells::Body {
    let corners =
        [(-3.0, bulge), (3.0, 0.0)].map(|(y, bulge)| Corner { point: Vec2::Y * y, bulge });
    turned(&Profile { loops: vec![corners.into()] })
}

pub fn turned(profile: &Profile) -> cells::Body {
    cells::Body::revolution(&Frame::WORLD, profile, [0.0, std::f64::consts::TAU]).unwrap()
}

pub fn solid(parts: impl IntoIterator<Item = (Operation, cells::Body)>) -> Shell {
    let shape =
        Shape::new(parts.into_iter().map(|(operation, body)| Part::new(body, operation)).collect());
    let complex =
        cells::partition(&[&shape], Scope::default(), &mut |owners| owners.len() as u32).unwrap();
    complex.boundary(|cell| complex.cells[cell].label == 1).0
}

pub fn body(shell: Shell) -> StyledShell {
    StyledShell { shell: shell.into(), styles: Vec::new() }
}
