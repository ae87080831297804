//! Degenerate contacts, each square to the axes and askew.

use std::f64::consts::PI;

use super::*;

/// Checks a shape's volume, and its numbers of pieces and faces.
#[track_caller]
fn check<const N: usize>(
    parts: impl Fn(Bench) -> [(Operation, Body); N],
    volume: f64,
    pieces: usize,
    faces: usize,
) {
    for frame in [Frame::WORLD, askew()] {
        let (shell, found) = solid(&shape(parts(Bench(frame))));
        assert_close(shell.mass().volume, volume, 1e-9);
        assert_eq!((found, shell.faces.len()), (pieces, faces), "pieces and faces");
    }
}

const O: [f64; 3] = [0.0; 3];

#[test]
fn a_drilled_block() {
    let parts = |b: Bench| {
        [(Add, b.cuboid(O, [30.0, 20.0, 10.0])), (Cut, b.rod([9.0, 8.0, 0.0], Vec3::Z, 3.0, 10.0))]
    };
    check(parts, 6000.0 - 90.0 * PI, 1, 7);
}

#[test]
fn a_boss_tangent_to_four_edges() {
    let parts = |b: Bench| {
        [(Add, b.cuboid(O, [10.0; 3])), (Add, b.rod([5.0, 5.0, 10.0], Vec3::Z, 5.0, 10.0))]
    };
    check(parts, 1000.0 + 250.0 * PI, 1, 11);
}

#[test]
fn a_cross_hole_as_wide_as_its_rod() {
    let parts = |b: Bench| {
        [
            (Add, b.rod(O, Vec3::Z, 10.0, 40.0)),
            (Cut, b.rod([-10.0, 0.0, 20.0], Vec3::X, 10.0, 20.0)),
        ]
    };
    check(parts, 4000.0 * PI - 16000.0 / 3.0, 2, 6);
}

#[test]
fn a_tube_with_flush_ends() {
    let parts =
        |b: Bench| [(Add, b.rod(O, Vec3::Z, 5.0, 10.0)), (Cut, b.rod(O, Vec3::Z, 2.5, 10.0))];
    check(parts, 187.5 * PI, 1, 4);
}

#[test]
fn a_chamfered_window_at_any_scale() {
    for s in [0.01, 1.0, 100.0] {
        let wedge =
            profile(&[[10.0 * s, 2.0 * s, 0.0], [10.0 * s, 3.0 * s, 0.0], [9.0 * s, 3.0 * s, 0.0]]);
        let parts = |b: Bench| {
            let window = b.cuboid([10.0 * s, 10.0 * s, 0.0], [20.0 * s, 20.0 * s, 3.0 * s]);
            let chamfer = b.prism([10.0 * s, 0.0, 0.0], Vec3::X, &wedge, 20.0 * s);
            [(Add, b.cuboid(O, [40.0 * s, 40.0 * s, 3.0 * s])), (Cut, window), (Cut, chamfer)]
        };
        check(parts, 3590.0 * s * s * s, 1, 11);
    }
}

#[test]
fn a_sieve_of_square_holes() {
    let bench = Bench(Frame::WORLD);
    let hole =
        |i: u32| bench.cuboid([i % 49, i / 49, 0].map(|n| f64::from(n) * 1.2), [1.0, 1.0, 2.0]);
    let plate = bench.cuboid([-0.2, -0.2, 0.0], [59.0, 59.0, 2.0]);
    let (shell, pieces) =
        solid(&shape([(Add, plate)].into_iter().chain((0..49 * 49).map(|i| (Cut, hole(i))))));
    assert_close(shell.mass().volume, 2160.0, 1e-9);
    assert_eq!((pieces, shell.faces.len()), (1, 6 + 4 * 49 * 49));
}

#[test]
fn flush_blocks_become_one() {
    let parts = |b: Bench| {
        [
            (Add, b.cuboid(O, [0.1 + 0.2, 1.0, 1.0])),
            (Add, b.cuboid([0.3, 0.0, 0.0], [0.7, 1.0, 1.0])),
        ]
    };
    check(parts, 1.0, 1, 6);
    let (shell, _) = solid(&shape(parts(Bench(askew()))));
    assert_eq!((shell.edges.len(), shell.vertices.len()), (12, 8));
}

#[test]
fn blocks_that_share_an_edge_or_a_corner_stay_apart() {
    for z in [0.0, 1.0] {
        check(
            |b| [(Add, b.cuboid(O, [1.0; 3])), (Add, b.cuboid([1.0, 1.0, z], [1.0; 3]))],
            2.0,
            2,
            12,
        );
    }
}

#[test]
fn a_hole_tangent_to_a_wall() {
    let parts = |b: Bench| {
        [(Add, b.cuboid(O, [10.0; 3])), (Cut, b.rod([2.0, 5.0, 0.0], Vec3::Z, 2.0, 10.0))]
    };
    check(parts, 1000.0 - 40.0 * PI, 1, 8);
}

#[test]
fn a_rod_lying_on_a_plate() {
    let parts = |b: Bench| {
        [(Add, b.cuboid(O, [10.0, 10.0, 1.0])), (Add, b.rod([2.0, 5.0, 3.0], Vec3::X, 2.0, 5.0))]
    };
    check(parts, 100.0 + 20.0 * PI, 2, 9);
}

#[test]
fn a_void_with_an_island_in_it() {
    let parts = |b: Bench| {
        [
            (Add, b.cuboid(O, [10.0; 3])),
            (Cut, b.ball([5.0; 3], 3.0)),
            (Add, b.ring([5.0; 3], Vec3::X, 2.0, 0.5)),
        ]
    };
    check(parts, 1000.0 - 36.0 * PI + PI * PI, 2, 8);
}

#[test]
fn a_ball_that_touches_every_wall() {
    check(
        |b| [(Add, b.cuboid(O, [6.0; 3])), (Cut, b.ball([3.0; 3], 3.0))],
        216.0 - 36.0 * PI,
        1,
        7,
    );
}

#[test]
fn a_capsule() {
    let parts = |b: Bench| {
        [
            (Add, b.rod(O, Vec3::X, 3.0, 5.0)),
            (Add, b.ball(O, 3.0)),
            (Add, b.ball([5.0, 0.0, 0.0], 3.0)),
        ]
    };
    check(parts, 81.0 * PI, 1, 3);
}

#[test]
fn a_cone_halved_through_its_apex() {
    let parts = |b: Bench| {
        [(Add, b.cone(O, Vec3::Z, [3.0, 0.0], 4.0)), (Keep, b.cuboid([0.0, -5.0, 0.0], [9.0; 3]))]
    };
    check(parts, 6.0 * PI, 1, 3);
}

#[test]
fn a_ring_cut_along_its_axis_and_its_equator() {
    let parts = |b: Bench| [(Add, b.ring(O, Vec3::Z, 5.0, 1.0)), (Keep, b.cuboid(O, [9.0; 3]))];
    check(parts, 10.0 * PI * PI / 8.0, 1, 4);
}

#[test]
fn vivianis_window() {
    let parts =
        |b: Bench| [(Add, b.ball(O, 2.0)), (Keep, b.rod([1.0, 0.0, -3.0], Vec3::Z, 1.0, 6.0))];
    check(parts, 16.0 / 3.0 * (PI - 4.0 / 3.0), 1, 3);
}

#[test]
fn two_half_turns_make_a_whole_one() {
    let disc = Profile::circle(Vec2::X * 5.0, 1.0);
    let half = |b: Bench, from: f64| Body::revolution(&b.0, &disc, [from, from + PI]).unwrap();
    check(|b| [(Add, half(b, 0.3)), (Add, half(b, 0.3 + PI))], 10.0 * PI * PI, 1, 1);
}

#[test]
fn a_pipe_that_runs_on_into_a_bend() {
    let bend = |b: Bench| b.turned(O, Vec3::Z, &Profile::circle(Vec2::X * 5.0, 1.0), PI / 2.0);
    check(
        |b| [(Add, bend(b)), (Add, b.rod([5.0, -4.0, 0.0], Vec3::Y, 1.0, 4.0))],
        PI * (4.0 + 2.5 * PI),
        1,
        4,
    );
}

#[test]
fn three_rounds_meet_at_a_corner() {
    let sliver = profile(&[[0.0, 0.0, 0.0], [1.0, 0.0, -QUARTER], [0.0, 1.0, 0.0]]);
    let round = |b: Bench, z: Vec3, x: Vec3| {
        Body::prism(&b.0.then(&Frame::new(Vec3::ZERO, z, x)), &sliver, [0.0, 4.0]).unwrap()
    };
    let parts = |b: Bench| {
        let [x, y, z] = Vec3::AXES;
        [
            (Add, b.cuboid(O, [4.0; 3])),
            (Cut, round(b, z, x)),
            (Cut, round(b, x, y)),
            (Cut, round(b, y, z)),
        ]
    };
    // The corner keeps an eighth of three crossing rods' common part.
    check(parts, 63.0 - 9.0 * (1.0 - PI / 4.0) + 2.0 - 2f64.sqrt(), 1, 9);
}

#[test]
fn a_pocket_with_an_island_and_corners_as_round_as_can_be() {
    let mut pocket = rounded(10.0, 4.0, 2.0);
    pocket.loops.extend(Profile::circle(Vec2::new(5.0, 2.0), 1.0).loops);
    let parts = |b: Bench| {
        [(Add, b.cuboid(O, [20.0, 10.0, 5.0])), (Cut, b.prism([3.0; 3], Vec3::Z, &pocket, 2.0))]
    };
    check(parts, 1000.0 - 2.0 * (24.0 + 3.0 * PI), 1, 13);
}

#[test]
fn a_clip_box_sees_only_what_is_near() {
    let bench = Bench(Frame::WORLD);
    let plate = bench.cuboid(O, [100.0, 100.0, 5.0]).into();
    let hole = bench.rod([20.0, 20.0, 0.0], Vec3::Z, 2.0, 5.0).into();
    let shapes: [&Shape; 2] = [&plate, &hole];
    let complex =
        partition(&shapes, Scope { within: Some(hole.bounds()), by_face: true }, &mut bits)
            .unwrap();
    assert_close(volume_where(&complex, |label| label == 3), 20.0 * PI, 1e-12);
    let clipped: Vec<_> =
        complex.cells[1..].iter().map(|cell| (cell.label, cell.clipped)).collect();
    assert!(clipped.len() == 2 && clipped.contains(&(1, true)) && clipped.contains(&(3, false)));
    assert!(witness(&shapes, Some(hole.bounds()), &mut |owners| owners == [0, 1]).is_some());
    assert_eq!(witness(&shapes, Some(hole.bounds()), &mut |owners| owners == [1]), None);
    let elsewhere = Bounds::of([Vec3::new(50.0, 50.0, 2.0)]);
    assert_eq!(witness(&shapes, Some(elsewhere), &mut |owners| owners != [0]), None);
}

#[test]
fn a_face_knows_every_owner_that_lies_in_it() {
    let bench = Bench(askew());
    let plate = bench.cuboid(O, [9.0, 9.0, 2.0]).into();
    let plug = bench.rod([4.0, 4.0, 1.0], Vec3::Z, 1.0, 1.0).into();
    let tops = |by_face: bool| {
        let complex = partition(&[&plate, &plug], Scope { within: None, by_face }, &mut |owners| {
            u32::from(!owners.is_empty())
        })
        .unwrap();
        let owners = complex
            .faces
            .iter()
            .map(|face| face.owners.iter().map(|o| (o.shape, o.face)).collect::<Vec<_>>());
        let mut tops: Vec<_> = owners.filter(|owners| owners[0] == (0, 5)).collect();
        tops.sort();
        tops
    };
    assert_eq!(tops(false), [vec![(0, 5), (1, 3)]]);
    assert_eq!(tops(true), [vec![(0, 5)], vec![(0, 5), (1, 3)]]);
}
