use std::f64::consts::PI;
use std::sync::Arc;

use super::*;
use crate::brep::Brep;
use crate::cells::{Body, Operation, Part, Scope, Shape, partition};
use crate::geometry::shell::fixtures::ASKEW;
use crate::geometry::{Frame, Profile, Vec2, Vec3};

fn cuboid([x, y, z]: [f64; 3], [a, b, c]: [f64; 3]) -> Body {
    let corners = [[x, y], [x + a, y], [x + a, y + b], [x, y + b]].map(Vec2::from);
    Body::prism(&Frame::WORLD, &Profile::polygon(corners), [z, z + c]).unwrap()
}

fn rod(foot: [f64; 3], axis: Vec3, radius: f64, length: f64) -> Body {
    Body::prism(
        &Frame::along(foot.into(), axis),
        &Profile::circle(Vec2::ZERO, radius),
        [0.0, length],
    )
    .unwrap()
}

/// A block of 60 × 40 × 20 with bodies cut from it and then added, turned to an odd angle.
fn part(cut: &[Body], added: &[Body]) -> Analysis {
    let mut parts = vec![Part::new(cuboid([0.0; 3], [60.0, 40.0, 20.0]), Operation::Add)];
    parts.extend(cut.iter().map(|body| Part::new(body.clone(), Operation::Cut)));
    parts.extend(added.iter().map(|body| Part::new(body.clone(), Operation::Add)));
    let complex =
        partition(&[&Shape::new(parts)], Scope::default(), &mut |owners| owners.len() as u32)
            .unwrap();
    let shell = complex.boundary(|cell| complex.cells[cell].label == 1).0;
    Analysis::new(Arc::new(Brep::new(Arc::new(shell.moved(&ASKEW)))))
}

/// Checks the first shape's interpretations, each given as its signed volumes in any order.
fn assert_read(analysis: &Analysis, positive: bool, expected: &[&[f64]]) {
    let rounded = |volumes: &mut dyn Iterator<Item = f64>| {
        let mut volumes: Vec<_> = volumes.map(|volume| (volume * 100.0).round() as i64).collect();
        volumes.sort();
        volumes
    };
    let signed =
        |volume: &FeatureVolume| if volume.positive { volume.volume } else { -volume.volume };
    let found = interpretations(analysis, ShapeId(1), positive).unwrap();
    let mut found: Vec<_> =
        found.iter().map(|i| rounded(&mut i.volumes.iter().map(signed))).collect();
    let mut expected: Vec<_> =
        expected.iter().map(|volumes| rounded(&mut volumes.iter().copied())).collect();
    found.sort();
    expected.sort();
    assert_eq!(found, expected);
}

#[test]
fn a_slot_is_one_cut_or_two_ribs() {
    let slot = part(&[cuboid([10., 0., 15.], [10., 40., 5.])], &[]);
    assert_read(&slot, false, &[&[-2000.]]);
    assert_read(&slot, true, &[&[-2000.], &[2000., 8000.]]);
}

#[test]
fn crossing_slots_overlap_or_one_of_them_is_split() {
    let along = cuboid([0., 10., 15.], [60., 8., 5.]);
    let level = part(&[cuboid([10., 0., 15.], [10., 40., 5.]), along.clone()], &[]);
    let readings: [&[f64]; 4] =
        [&[-4000.], &[-2000., -2400.], &[-2000., -400., -1600.], &[-2400., -500., -1100.]];
    assert_read(&level, false, &readings);
    assert!((interpretations(&level, ShapeId(1), false).unwrap()[1].overlap - 400.0).abs() < 1e-6);
    let deeper = part(&[cuboid([10., 0., 10.], [10., 40., 10.]), along], &[]);
    assert_eq!(deeper.interacting_group(ShapeId(1)).len(), 3);
    assert_read(
        &deeper,
        false,
        &[&[-6000.], &[-4000., -2400.], &[-4000., -400., -1600.], &[-2400., -3600.]],
    );
}

#[test]
fn an_island_is_left_standing_or_put_back() {
    let pocket = part(
        &[cuboid([10., 10., 10.], [30., 20., 10.])],
        &[rod([25., 20., 10.], Vec3::Z, 4.0, 6.0)],
    );
    assert_read(&pocket, false, &[&[96.0 * PI - 6000.]]);
    assert_read(&pocket, true, &[&[96.0 * PI - 6000.], &[-6000., 96.0 * PI]]);
}

#[test]
fn a_boss_is_added_or_all_round_it_is_removed() {
    let boss = part(&[], &[rod([25., 20., 20.], Vec3::Z, 4.0, 6.0)]);
    assert_read(&boss, true, &[&[96.0 * PI]]);
    assert_read(&boss, false, &[&[96.0 * PI - 14400.]]);
}

#[test]
fn crossing_holes_are_two_whole_cylinders() {
    let holes = part(
        &[rod([30., 20., 0.], Vec3::Z, 3.0, 20.0), rod([30., 0., 10.], Vec3::Y, 3.0, 40.0)],
        &[],
    );
    let shared = 16.0 / 3.0 * 27.0;
    let short = 180.0 * PI;
    let long = 360.0 * PI;
    let half = |whole: f64| (shared - whole) / 2.0;
    let readings: [&[f64]; 4] = [
        &[shared - short - long],
        &[-short, -long],
        &[-short, half(long), half(long)],
        &[-long, half(short), half(short)],
    ];
    assert_read(&holes, false, &readings);
}
