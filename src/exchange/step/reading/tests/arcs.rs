//! Arcs that run the wrong way, and other faces that their edges do not bound.

use std::f64::consts::PI;

use super::*;
use crate::cells::{self, Operation::Add};
use crate::exchange::samples::{body, solid};
use crate::exchange::step::{StepContent, StepNode, write};
use crate::geometry::{Corner, Frame, Profile, Vec2};

/// The bulge of a quarter circle: tan(90° / 4).
const QUARTER: f64 = std::f64::consts::SQRT_2 - 1.0;

fn profile(corners: &[(f64, f64, f64)]) -> Profile {
    let corner = |&(x, y, bulge)| Corner { point: Vec2::new(x, y), bulge };
    Profile { loops: vec![corners.iter().map(corner).collect()] }
}

fn text_of(shape: cells::Body) -> String {
    write(&[body(solid([(Add, shape)]))], &StepNode::new("part", StepContent::Solid(0))).unwrap()
}

/// The text once for each edge, with the flag turned that says which way it runs along its curve.
fn with_one_edge_turned(text: &str) -> Vec<String> {
    let edges = text.lines().filter(|line| line.contains("EDGE_CURVE"));
    edges.map(|line| text.replace(line, &line.replace(".T.", ".F."))).collect()
}

/// Checks that the solid comes out right whichever edge is turned, and how often that takes mending.
#[track_caller]
fn assert_mended(text: &str, volume: f64, arcs: usize) {
    let mut mended = 0;
    for wrong in with_one_edge_turned(text) {
        let model = read_bytes(wrong.as_bytes()).unwrap();
        assert_placed_volumes(&model, &[volume]);
        mended += usize::from(warnings(&model).contains("an arc ran the wrong way round"));
    }
    assert_eq!(mended, arcs);
}

#[test]
fn a_wrong_arc_of_a_round_is_mended() {
    let corners = [(0., 0., 0.), (8., 0., 0.), (8., 4., QUARTER), (6., 6., 0.), (0., 6., 0.)];
    let prism = cells::Body::prism(&Frame::WORLD, &profile(&corners), [0.0, 5.0]).unwrap();
    assert_mended(&text_of(prism), (48.0 - 4.0 + PI) * 5.0, 2);
}

#[test]
fn a_wrong_arc_between_cylinders_cones_and_tori_is_mended() {
    // A ring from radius 4 to 10, 6 high, with a chamfer of 1 and a round of 2 on its outside.
    let corners =
        [(4., 0., 0.), (9., 0., 0.), (10., 1., 0.), (10., 4., QUARTER), (8., 6., 0.), (4., 6., 0.)];
    // By Pappus, the volume for each radian is the section's first moment about the axis.
    let chamfer = 0.5 * (10.0 - 1.0 / 3.0);
    let round = 4.0 * 9.0 - (PI * 8.0 + 8.0 / 3.0);
    let moment = 36.0 * 7.0 - chamfer - round;
    for angle in [1.0, PI, 5.0] {
        let sector = cells::Body::revolution(&Frame::WORLD, &profile(&corners), [0.0, angle]);
        assert_mended(&text_of(sector.unwrap()), moment * angle, 8);
    }
}

/// A solid about the z axis from z = 0 to z = 3, whose rims are each two half circles.
fn halved(side: &str, radii: [f64; 2]) -> String {
    let part = Sample::part("", [MILLIMETRE, RADIAN], |sample| {
        let mut rims = Vec::new();
        let mut faces = Vec::new();
        for (radius, z, top) in [(radii[0], 0.0, false), (radii[1], 3.0, true)] {
            let place = frame([0.0, 0.0, z]);
            let [a, b] = [radius, -radius]
                .map(|x| sample.add(format!("VERTEX_POINT('',{})", point([x, 0.0, z]))));
            let halves = [[&a, &b], [&b, &a]].map(|[from, to]| {
                format!("<ORIENTED_EDGE('',*,*,<EDGE_CURVE('',{from},{to},<CIRCLE('',{place},{radius})>,.T.)>,.T.)>")
            });
            let rim = sample.add(format!("EDGE_LOOP('',({}))", halves.join(",")));
            let [up, down] = if top { [".T.", ".F."] } else { [".F.", ".T."] };
            faces.push(format!(
                "<ADVANCED_FACE('',(<FACE_BOUND('',{rim},{up})>),<PLANE('',{place})>,{up})>"
            ));
            rims.push(format!("<FACE_BOUND('',{rim},{down})>"));
        }
        faces.push(format!("<ADVANCED_FACE('',({}),<{side}>,.T.)>", rims.join(",")));
        sample.add(format!("MANIFOLD_SOLID_BREP('',<CLOSED_SHELL('',({}))>)", faces.join(",")))
    });
    part.text()
}

#[test]
fn a_wrong_half_of_a_rim_is_mended() {
    let origin = frame([0.0; 3]);
    assert_mended(&halved(&format!("CYLINDRICAL_SURFACE('',{origin},2.)"), [2.0; 2]), 12.0 * PI, 4);
    let cone = format!("CONICAL_SURFACE('',{origin},1.,{})", PI / 4.0);
    assert_mended(&halved(&cone, [1.0, 4.0]), 21.0 * PI, 4);
    // A zone of a ball of radius 5, from its equator to 3 above it.
    let ball = format!("SPHERICAL_SURFACE('',{origin},5.)");
    assert_mended(&halved(&ball, [5.0, 4.0]), PI * (75.0 - 9.0), 4);
}

#[test]
fn a_face_that_cannot_be_mended_is_refused() {
    // Each rim of the wall is made a face of its own, which has no end.
    let mut sample = Sample::part("", [MILLIMETRE, RADIAN], Sample::rod);
    let wall = sample.entities.iter().position(|entity| entity.contains("'side'")).unwrap();
    let whole = sample.entities[wall].clone();
    let (first, rest) = whole["ADVANCED_FACE('side',(".len()..].split_once(',').unwrap();
    let (second, rest) = rest.split_once(')').unwrap();
    sample.entities[wall] = format!("ADVANCED_FACE('',({first}){rest}");
    let other = sample.add(format!("ADVANCED_FACE('',({second}){rest}"));
    let text = sample.text().replace("CLOSED_SHELL('',(", &format!("CLOSED_SHELL('',({other},"));
    assert_refused(&text, "has a face that its edges do not bound: #");
}

#[test]
fn no_volume_is_larger_than_its_box() {
    // The wall's radius is 9, and that of its edges 2.
    assert_refused(&rod_file().replace(",2.)", ",9.)"), "in a box of 80.000 mm³");
}
