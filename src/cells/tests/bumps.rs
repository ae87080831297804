//! A dense B-spline face with details far smaller than itself.

use super::*;
use crate::geometry::{Basis, NurbsSurface, Surface};

const SPANS: usize = 200;
const PITCH: f64 = 0.5;

/// A slab of 100 × 100 × 5 whose top is a bicubic with some control points raised.
fn slab(raised: &[([usize; 2], f64)]) -> Body {
    let knots = (0..SPANS + 7).map(|i| (i as f64 - 3.0) * PITCH).collect();
    let basis = Basis { degree: 3, knots };
    let mut points = Vec::new();
    for i in 0..SPANS + 3 {
        for j in 0..SPANS + 3 {
            let rise = raised.iter().find(|bump| bump.0 == [i, j]).map_or(0.0, |bump| bump.1);
            points.push(Vec3::new((i as f64 - 1.0) * PITCH, (j as f64 - 1.0) * PITCH, 5.0 + rise));
        }
    }
    let nurbs = NurbsSurface { u: basis.clone(), v: basis, points, weights: Vec::new() };
    let mut shell = Bench(Frame::WORLD).cuboid([0.0; 3], [100.0, 100.0, 5.0]).shell().clone();
    let top = shell.faces.iter_mut().find(|face| face.normal(Vec3::ZERO).z > 0.5).unwrap();
    top.surface = Surface::Freeform(nurbs.into());
    top.reversed = false;
    Body::solid(shell.into())
}

#[test]
fn a_plane_takes_the_tip_off_every_bump() {
    // A control point lifts a uniform bicubic by 4/9 of its own rise. Two of them are neighbours.
    let raised = [([31, 77], 0.9), ([35, 77], 0.46), ([120, 13], 0.4501), ([150, 150], 0.44)];
    let above = Bench(Frame::WORLD).cuboid([-1.0, -1.0, 5.2], [102.0, 102.0, 5.0]);
    let (tips, count) = solid(&shape([(Add, slab(&raised)), (Keep, above)]));
    assert_eq!((count, tips.faces.len()), (3, 6));
}

#[test]
fn a_thin_rod_pierces_it_and_a_small_ball_dents_it() {
    let bench = Bench(Frame::WORLD);
    let slab = || (Add, slab(&[([31, 77], 0.9)]));
    let rod = bench.rod([61.13, 40.07, 4.0], Vec3::Z, 0.01, 9.0);
    let (plug, _) = solid(&shape([slab(), (Keep, rod)]));
    assert_close(plug.mass().volume, TAU / 2.0 * 1e-4, 1e-4);
    let radius = 0.2;
    let depth = 0.002;
    let ball = bench.ball([80.31, 20.17, 5.0 + radius - depth], radius);
    let (cap, _) = solid(&shape([slab(), (Keep, ball)]));
    assert_close(cap.mass().volume, TAU / 6.0 * depth * depth * (3.0 * radius - depth), 1e-3);
}
