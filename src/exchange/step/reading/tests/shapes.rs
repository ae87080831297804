//! Surfaces in disguise, voids, and flags that lie.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use super::*;
use crate::exchange::step::reading::geometry::{analytic, splines};
use crate::geometry::shell::fixtures::ASKEW;
use crate::geometry::{Bounds, Curve, Frame, Surface};

/// The solid with a given side, which must need no mending.
fn turned(side: &str, sense: &str, radii: [f64; 2], height: f64) -> Shell {
    let sample = Sample::part("", [MILLIMETRE, RADIAN], |s| s.turned(side, sense, radii, height));
    let solid = sample.model().solids.remove(0);
    assert_eq!(solid.warnings, [""; 0], "{side}");
    Shell::clone(&solid.shell)
}

fn revolved(profile: &str) -> String {
    format!("SURFACE_OF_REVOLUTION('',<{profile}>,<AXIS1_PLACEMENT('',{},$)>)", point([0.0; 3]))
}

#[test]
fn a_cylinder_is_found_in_every_disguise() {
    let origin = frame([0.0; 3]);
    let up = format!("<VECTOR('',{},1.)>", direction([0.0, 0.0, 1.0]));
    let square = [[2, 0], [2, 2], [0, 2], [-2, 2], [-2, 0], [-2, -2], [0, -2], [2, -2], [2, 0]];
    let square = square.map(|[x, y]| point([x.into(), y.into(), 0.0])).join(",");
    let weights = format!("1.,{FRAC_1_SQRT_2},").repeat(4);
    let ring = format!(
        "(BEZIER_CURVE() BOUNDED_CURVE() B_SPLINE_CURVE(2,({square}),.UNSPECIFIED.,.T.,.F.) \
         CURVE() RATIONAL_B_SPLINE_CURVE(({weights}1.)) REPRESENTATION_ITEM(''))"
    );
    let foot = point([2.0, 0.0, 0.0]);
    let top = point([2.0, 0.0, 5.0]);
    let line = format!("LINE('',{foot},{up})");
    let backwards =
        format!("TRIMMED_CURVE('',<{line}>,(PARAMETER_VALUE(5.)),({foot}),.F.,.PARAMETER.)");
    let thin = format!("CYLINDRICAL_SURFACE('',{origin},0.5)");
    let offset = format!("OFFSET_SURFACE('',<{thin}>,1.5,.F.)");
    for (side, sense) in [
        (format!("SURFACE_OF_LINEAR_EXTRUSION('',<CIRCLE('',{origin},2.)>,{up})"), ".T."),
        (format!("SURFACE_OF_LINEAR_EXTRUSION('',<{ring}>,{up})"), ".T."),
        (revolved(&line), ".T."),
        (revolved(&backwards), ".F."),
        (revolved(&format!("POLYLINE('',({foot},{top}))")), ".T."),
        (
            revolved(&format!("QUASI_UNIFORM_CURVE('',1,({top},{foot}),.UNSPECIFIED.,.F.,.F.)")),
            ".F.",
        ),
        (format!("RECTANGULAR_TRIMMED_SURFACE('',<{offset}>,0.,6.3,5.,0.,.T.,.F.)"), ".F."),
        (offset, ".T."),
    ] {
        let shell = turned(&side, sense, [2.0; 2], 5.0);
        assert_eq!(shell.faces[0].surface.kind(), SurfaceKind::Cylinder, "{side}");
        assert_volume(&shell, 20.0 * PI);
    }
}

#[test]
fn a_cone_keeps_the_nappe_that_its_face_is_on() {
    let beyond_the_apex = format!("CONICAL_SURFACE('',{},1.,{})", frame([0.0, 0.0, 5.0]), PI / 4.0);
    let slope = format!(
        "LINE('',{},<VECTOR('',{},1.)>)",
        point([4.0, 0.0, 0.0]),
        direction([-1.0, 0.0, 1.0])
    );
    for side in [beyond_the_apex, revolved(&slope)] {
        assert_volume(&turned(&side, ".T.", [4.0, 1.0], 3.0), PI * (64.0 - 1.0) / 3.0);
    }
}

#[test]
fn a_barrel_lies_on_the_inner_sheet_of_a_spindle_torus() {
    // The radius is √(25 − z²) − 3 for z from −3 to 3.
    let volume = PI * (186.0 - 6.0 * (12.0 + 25.0 * 0.6f64.asin()));
    let middle = frame([0.0, 0.0, 3.0]);
    let meridian = format!(
        "<AXIS2_PLACEMENT_3D('',{},{},$)>",
        point([-3.0, 0.0, 3.0]),
        direction([0.0, -1.0, 0.0])
    );
    for (side, sense) in [
        (format!("DEGENERATE_TOROIDAL_SURFACE('',{middle},3.,5.,.F.)"), ".T."),
        (format!("TOROIDAL_SURFACE('',{middle},-3.,5.)"), ".T."),
        (format!("TOROIDAL_SURFACE('',{middle},3.,5.)"), ".F."),
        (revolved(&format!("CIRCLE('',{meridian},5.)")), ".T."),
    ] {
        assert_volume(&turned(&side, sense, [1.0; 2], 6.0), volume);
    }
}

#[test]
fn analytic_geometry_is_recovered_from_splines_and_nothing_else_is() {
    let axis = *ASKEW;
    let meridian = |x: f64| Frame::new(axis.point(Vec3::X * x), -axis.y, axis.x);
    let arc =
        |x: f64| splines::exact(&Curve::Circle { frame: meridian(x), radius: 2.0 }, [-0.4, 1.1]);
    let line =
        |from: f64, to: Vec3| splines::polyline(vec![axis.point(Vec3::X * from), axis.point(to)]);
    let near = Bounds::of([axis.origin]).grown(8.0);
    for (profile, expected) in [
        (line(3.0, Vec3::X), Surface::Plane { frame: axis }),
        (line(3.0, Vec3::new(3.0, 0.0, 4.0)), Surface::Cylinder { frame: axis, radius: 3.0 }),
        (line(0.0, Vec3::new(4.0, 0.0, 4.0)), Surface::Cone { frame: axis, half_angle: PI / 4.0 }),
        (arc(0.0), Surface::Sphere { frame: axis, radius: 2.0 }),
        (arc(5.0), Surface::Torus { frame: axis, major: 5.0, minor: 2.0 }),
    ] {
        let mut spline = splines::revolved(profile, &axis);
        let (found, opposite) = analytic::surface(&spline).unwrap();
        assert!(found.coincides(&expected, &near, 1e-9).is_some() && !opposite, "{found:?}");
        spline.points[3] += Vec3::splat(0.002);
        assert_eq!(analytic::surface(&spline), None);
    }
    let ellipse = Curve::Ellipse { frame: axis, major: 5.0, minor: 3.0 };
    let Some(Curve::Ellipse { major, minor, .. }) =
        analytic::curve(&splines::exact(&ellipse, [0.5, TAU]))
    else {
        panic!("no ellipse");
    };
    assert!((major - 5.0).abs() < 1e-9 && (minor - 3.0).abs() < 1e-9);
}

#[test]
fn a_revolved_spline_stays_freeform_and_has_its_exact_volume() {
    // The radius is 1 + 4 t (1 − t) at the height 6 t.
    let points = [[1.0, 0.0, 0.0], [3.0, 0.0, 3.0], [1.0, 0.0, 6.0]].map(point).join(",");
    let profile = format!("BEZIER_CURVE('',2,({points}),.UNSPECIFIED.,.F.,.F.)");
    let shell = turned(&revolved(&profile), ".T.", [1.0; 2], 6.0);
    assert_eq!(shell.faces[0].surface.kind(), SurfaceKind::Freeform);
    let expected = 6.0 * PI * (1.0 + 8.0 / 6.0 + 16.0 / 30.0);
    assert!((shell.mass().volume / expected - 1.0).abs() < 1e-5, "{}", shell.mass().volume);
}

#[test]
fn a_void_is_hollow_whichever_way_the_file_turns_it() {
    for orientation in [".F.", ".T."] {
        let sample = Sample::part("", [MILLIMETRE, RADIAN], |sample| {
            let outer = sample.cube(0.0, 10.0);
            let inner = sample.cube(1.0, 2.0);
            sample.add(format!(
                "BREP_WITH_VOIDS('',{outer},(<ORIENTED_CLOSED_SHELL('',*,{inner},{orientation})>))"
            ))
        });
        assert_volume(&sample.model().solids[0].shell, 992.0);
    }
}

#[test]
fn any_one_wrong_flag_is_mended() {
    let text = rod_file();
    let flags: Vec<_> = text.match_indices(".T.").chain(text.match_indices(".F.")).collect();
    assert_eq!(flags.len(), 13);
    for (at, flag) in flags {
        let mut wrong = text.clone();
        wrong.replace_range(at..at + 3, if flag == ".T." { ".F." } else { ".T." });
        assert_volume(&read_bytes(wrong.as_bytes()).unwrap().solids[0].shell, 20.0 * PI);
    }
}
