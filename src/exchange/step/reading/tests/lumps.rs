//! Lumps and voids, whatever the file calls them.

use super::*;

/// A file whose solid has the first of some cubes as its outside and the others as voids. Each is
/// given by its lowest coordinate and its side.
fn cubes(cubes: &[(f64, f64)], orientation: &str) -> Sample {
    Sample::part("cubes", [MILLIMETRE, RADIAN], |sample| {
        let shells: Vec<String> = cubes.iter().map(|&(low, side)| sample.cube(low, side)).collect();
        let void = |shell: &String| format!("<ORIENTED_CLOSED_SHELL('',*,{shell},{orientation})>");
        let voids: Vec<String> = shells[1..].iter().map(void).collect();
        sample.add(format!("BREP_WITH_VOIDS('',{},({}))", shells[0], voids.join(",")))
    })
}

#[test]
fn what_lies_inside_what_decides_between_lump_and_void() {
    for orientation in [".F.", ".T."] {
        for (given, volumes) in [
            // Beside the outside, touching it at a corner, and larger than it.
            (&[(0.0, 10.0), (20.0, 3.0)][..], &[1000.0, 27.0][..]),
            (&[(0.0, 10.0), (10.0, 3.0)], &[1000.0, 27.0]),
            (&[(0.0, 2.0), (20.0, 3.0)], &[8.0, 27.0]),
            // A true void, and a second lump with a void of its own.
            (&[(0.0, 10.0), (1.0, 2.0), (21.0, 1.0), (20.0, 3.0)], &[992.0, 26.0]),
            // A lump that floats in a void.
            (&[(0.0, 10.0), (1.0, 8.0), (2.0, 2.0)], &[488.0, 8.0]),
            // The outside and the void change places.
            (&[(1.0, 2.0), (0.0, 10.0)], &[992.0]),
        ] {
            let model = cubes(given, orientation).model();
            assert_placed_volumes(&model, volumes);
            assert!(warnings(&model).contains("listed as voids"), "{given:?}");
        }
    }
}

#[test]
fn a_void_gets_no_warning_whichever_way_it_faces() {
    for orientation in [".F.", ".T."] {
        let model = cubes(&[(0.0, 10.0), (1.0, 2.0), (5.0, 3.0)], orientation).model();
        assert_placed_volumes(&model, &[965.0]);
        assert_eq!(warnings(&model), "");
    }
}

#[test]
fn one_shell_may_hold_a_void_and_a_second_lump() {
    let sample = Sample::part("", [MILLIMETRE, RADIAN], |sample| {
        let mut faces = Vec::new();
        for (low, side) in [(0.0, 10.0), (1.0, 2.0), (20.0, 3.0)] {
            sample.cube(low, side);
            let shell = sample.entities.pop().unwrap();
            faces.push(shell["CLOSED_SHELL('',(".len()..shell.len() - 2].to_owned());
        }
        sample.add(format!("FACETED_BREP('',<CLOSED_SHELL('',({}))>)", faces.join(",")))
    });
    assert_placed_volumes(&sample.model(), &[1000.0 - 8.0 + 27.0]);
}

#[test]
fn shells_that_cross_or_coincide_are_refused() {
    for given in [
        &[(0.0, 10.0), (8.0, 4.0)][..],
        &[(0.0, 10.0), (0.0, 10.0)],
        &[(0.0, 10.0), (1.0, 3.0), (3.0, 4.0)],
    ] {
        assert_refused(&cubes(given, ".F.").text(), "shells that cross or coincide");
    }
}
