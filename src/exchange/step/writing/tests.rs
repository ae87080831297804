use std::f64::consts::PI;

use super::*;
use crate::cells::Operation::{Add, Cut};
use crate::exchange::samples::{body, cube, rod, solid, spindle, turned};
use crate::exchange::step::{self, StepContent, StepModel};
use crate::exchange::{FaceStyle, Fineness};
use crate::geometry::shell::fixtures::{self, ASKEW};
use crate::geometry::{Profile, Shell, Vec2, Vec3};

fn text(shell: Shell) -> String {
    write(&[body(shell)], &StepNode::new("part", StepContent::Solid(0))).unwrap()
}

/// The volumes of the solids in a file, which must need no mending.
fn volumes(text: &str) -> Vec<f64> {
    let StepModel { solids, .. } = step::read_bytes(text.as_bytes()).unwrap();
    let mut volumes = Vec::new();
    for solid in solids {
        assert_eq!((solid.shell.check(), solid.warnings), (Ok(()), vec![]));
        volumes.push(solid.shell.mass().volume);
    }
    volumes.sort_by(f64::total_cmp);
    volumes
}

#[track_caller]
fn assert_volumes(text: &str, expected: &[f64]) {
    let found = volumes(text);
    let close = |(found, expected): (&f64, &f64)| (found / expected - 1.0).abs() < 1e-9;
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(close), "{found:?}");
}

#[test]
fn every_kind_of_surface_survives_a_round_trip() {
    for solid in fixtures::solids() {
        assert_volumes(&text(solid.shell.moved(&ASKEW)), &[solid.volume]);
    }
    // A bulge of 1/3 is an arc of radius 5 whose centre lies 4 beyond the axis.
    let lemon = PI * (228.0 - 8.0 * (12.0 + 25.0 * 0.6f64.asin()));
    assert_volumes(&text(solid([(Add, spindle(1.0 / 3.0))])), &[lemon]);
    // By Pappus, the outer sheet encloses the inner one's volume and a whole torus's.
    assert_volumes(&text(solid([(Add, spindle(3.0))])), &[lemon + 2.0 * PI * PI * 4.0 * 25.0]);
}

#[test]
fn a_band_that_has_fallen_into_two_faces_is_not_written() {
    let mut shell = fixtures::spline_rod();
    let wall = shell.faces.iter_mut().find(|face| face.loops.len() == 2).unwrap();
    let loops = wall.loops.split_off(1);
    let half = crate::geometry::Face { loops, ..wall.clone() };
    shell.faces.push(half);
    let fault = write(&[body(shell)], &StepNode::new("part", StepContent::Solid(0))).unwrap_err();
    assert!(fault.to_string().contains("not bounded"), "{fault}");
}

#[test]
fn a_text_that_reads_back_as_another_solid_is_caught() {
    let text = text(fixtures::rod(2.0, 3.0));
    let root = StepNode::new("part", StepContent::Solid(0));
    let verify = |radius| verify::verify(&text, &[body(fixtures::rod(radius, 3.0))], &root);
    assert_eq!(verify(2.0), Ok(()));
    assert!(verify(2.001).unwrap_err().contains("37.699112"));
}

#[test]
fn a_drilled_block_has_one_true_cylinder_with_a_seam() {
    let text =
        text(solid([(Add, cube([0.0; 3], 10.0)), (Cut, rod([5.0, 5.0, 0.0], Vec3::Z, 2.0, 10.0))]));
    let count = |kind: &str| text.matches(&format!("={kind}(")).count();
    assert_eq!(
        ["ADVANCED_FACE", "CYLINDRICAL_SURFACE", "CIRCLE", "LINE"].map(count),
        [7, 1, 2, 13]
    );
    assert_volumes(&text, &[1000.0 - 40.0 * PI]);
}

#[test]
fn after_slitting_no_loop_goes_round_its_surface() {
    let ring = || turned(&Profile::circle(Vec2::X * 5.0, 2.0));
    for mut shell in [
        solid([(Add, ring())]),
        solid([(Add, ring()), (Cut, rod([5.0, 0.0, -4.0], Vec3::Z, 1.0, 8.0))]),
        solid([(Add, ring()), (Cut, cube([1.0, -3.0, -4.0], 8.0))]),
        solid([(Add, spindle(1.0)), (Cut, cube([1.0, 1.0, 1.0], 5.0))]),
        solid([
            (Add, rod([0.0, 0.0, -6.0], Vec3::Z, 3.0, 12.0)),
            (Cut, rod([-5.0, 0.5, 0.0], Vec3::X, 2.0, 10.0)),
        ]),
    ] {
        assert_volumes(&text(shell.clone()), &[shell.mass().volume]);
        seams::add(&mut shell);
        assert_eq!(shell.check_closed(), Ok(()));
        assert!(seams::find(&shell).contains(&true));
        for face in shell.faces.iter().filter(|face| face.surface.periods()[0].is_some()) {
            let outline = crossings::UvLoops::of(face, &shell.edges).unwrap();
            assert!(!outline.winds(0) && !outline.winds(1) && !outline.are_all_holes());
        }
    }
}

#[test]
fn pieces_that_touch_become_solids_of_their_own_and_keep_their_voids() {
    let shell = solid([
        (Add, cube([0.0; 3], 4.0)),
        (Add, cube([4.0, 4.0, 0.0], 4.0)),
        (Cut, cube([5.0, 5.0, 1.0], 2.0)),
        (Add, cube([5.5, 5.5, 1.5], 1.0)),
    ]);
    assert_volumes(&text(shell), &[1.0, 56.0, 64.0]);
}

#[test]
fn a_hole_tangent_to_a_wall_leaves_each_edge_with_two_faces() {
    let text =
        text(solid([(Add, cube([0.0; 3], 10.0)), (Cut, rod([2.0, 5.0, 0.0], Vec3::Z, 2.0, 10.0))]));
    assert_eq!(text.matches("ORIENTED_EDGE").count(), 2 * text.matches("EDGE_CURVE").count());
    assert_volumes(&text, &[1000.0 - 40.0 * PI]);
}

#[test]
fn an_assembly_keeps_its_tree_names_and_colours_in_a_file_of_any_name() {
    let name = "δοκιμή'); #1=X(\\\n🌙";
    let style = FaceStyle { name: name.into(), colour: Some([255, 0, 51]) };
    let bodies = [StyledShell { styles: vec![style; 3], ..body(fixtures::rod(1.0, 2.0)) }];
    let placed = |node: &StepNode, occurrence: &str, x: f64| StepNode {
        occurrence: occurrence.into(),
        placement: crate::geometry::Frame::new(Vec3::X * x, Vec3::Y, Vec3::Z),
        ..node.clone()
    };
    let pin = StepNode::new(name, StepContent::Solid(0));
    let pair = StepNode::new(
        "pair",
        StepContent::Children(vec![placed(&pin, "a", 0.0), placed(&pin, "b", 5.0)]),
    );
    let root = StepNode::new(
        "four",
        StepContent::Children(vec![placed(&pair, "c", 0.0), placed(&pair, "d", 20.0)]),
    );

    let folder = tempfile::Builder::new().prefix("with spaces ").tempdir().unwrap();
    for file in ["δοκιμή.STP", "packed.step.gz"] {
        let path = folder.path().join(file);
        crate::exchange::export(&path, &bodies, &root, Fineness::default()).unwrap();
        assert_eq!(step::read(&path).unwrap().root, root);
        assert!(step::face_names(&path).unwrap().into_values().eq([name; 3]));
    }
    let text = write(&bodies, &root).unwrap();
    assert!(text.is_ascii() && text.contains("COLOUR_RGB('',1.0,0.0,0.2)"));
    assert_eq!([text.matches("=PRODUCT(").count(), text.matches("STYLED_ITEM").count()], [3, 3]);
}

#[test]
fn a_barrel_revolves_a_curve_that_advanced_face_allows() {
    let text = text(solid([(Add, spindle(1.0 / 3.0))]));
    let (_, rest) = text.split_once("SURFACE_OF_REVOLUTION('',").unwrap();
    let (curve, _) = rest.split_once(',').unwrap();
    assert!(text.contains(&format!("\n{curve}=(BOUNDED_CURVE()B_SPLINE_CURVE(")));
    assert!(!text.contains("TRIMMED_CURVE"));
    let read = step::read_bytes(text.as_bytes()).unwrap();
    assert_eq!(read.solids[0].shell.faces[0].surface.kind(), crate::geometry::SurfaceKind::Torus);
}

#[test]
fn different_parts_of_one_name_have_different_ids() {
    let bodies = [1.0, 2.0, 3.0].map(|radius| body(fixtures::rod(radius, 2.0)));
    let parts = [("part", 0), ("part-2", 1), ("part", 2), ("part", 0)];
    let parts = parts.map(|(name, body)| StepNode::new(name, StepContent::Solid(body)));
    let text = write(&bodies, &StepNode::new("part", StepContent::Children(parts.into()))).unwrap();
    let products =
        text.lines().filter_map(|line| line.split_once("=PRODUCT(")?.1.split_once(",'',"));
    let expected = ["'part','part'", "'part-2','part-2'", "'part-3','part'", "'part-4','part'"];
    assert_eq!(products.map(|product| product.0).collect::<Vec<_>>(), expected);
}
