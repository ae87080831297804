//! Gaps as wide as the file's own uncertainty.

use super::*;

/// A cube of 10 mm, with one corner of one face 0.05 mm from those of its neighbours.
fn cracked(uncertainty: &str) -> String {
    let mut sample = Sample::default();
    let shell = sample.cube(0.0, 10.0);
    sample.entities[0] = "CARTESIAN_POINT('',(0.05,0.,0.))".into();
    let shape = sample.add(format!(
        "SHAPE_REPRESENTATION('',(<FACETED_BREP('',{shell})>),<(GEOMETRIC_REPRESENTATION_CONTEXT(3) \
         GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((<{uncertainty}>)) \
         GLOBAL_UNIT_ASSIGNED_CONTEXT((<{MILLIMETRE}>,<{RADIAN}>)) REPRESENTATION_CONTEXT('',''))>)"
    ));
    sample.product("cube", &shape);
    sample.text()
}

fn uncertainty(value: f64, unit: &str) -> String {
    format!("UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({value}),<{unit}>,'','')")
}

#[test]
fn a_gap_within_the_files_uncertainty_is_closed() {
    let complex = format!(
        "(LENGTH_MEASURE_WITH_UNIT() MEASURE_WITH_UNIT(LENGTH_MEASURE(0.06),<{MILLIMETRE}>) \
         UNCERTAINTY_MEASURE_WITH_UNIT('',''))"
    );
    for declared in [uncertainty(0.06, MILLIMETRE), uncertainty(0.003, INCH), complex] {
        let model = read_bytes(cracked(&declared).as_bytes()).unwrap();
        let shell = &model.solids[0].shell;
        assert_eq!((shell.check(), shell.edges.len()), (Ok(()), 12));
        // No face is out by more than the gap along one of its sides.
        assert!((shell.mass().volume - 1000.0).abs() < 0.05 * 100.0);
    }
}

#[test]
fn a_wider_gap_is_refused() {
    for declared in [uncertainty(0.04, MILLIMETRE), uncertainty(0.06, RADIAN), "BROKEN()".into()] {
        assert_refused(&cracked(&declared), "is not closed");
    }
}

#[test]
fn an_absurd_uncertainty_does_not_sew_up_a_missing_face() {
    let text = cracked(&uncertainty(100.0, MILLIMETRE));
    let shell = text.lines().find(|line| line.contains("CLOSED_SHELL")).unwrap();
    let open = format!("{}));", shell.rsplit_once(',').unwrap().0);
    assert_refused(&text.replace(shell, &open), "is not closed");
}
