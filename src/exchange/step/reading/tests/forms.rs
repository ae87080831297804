//! The same solid, however the file spells it.

use std::f64::consts::PI;
use std::io::Write;

use super::*;

#[test]
fn a_one_inch_cube_is_the_same_in_millimetres_metres_and_inches() {
    let metre = "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.))";
    for (unit, side) in [(MILLIMETRE, 25.4), (metre, 0.0254), (INCH, 1.0)] {
        let model = Sample::part("cube", [unit, RADIAN], |sample| {
            let shell = sample.cube(0.0, side);
            sample.add(format!("FACETED_BREP('',{shell})"))
        })
        .model();
        let shell = &model.solids[0].shell;
        assert_volume(shell, 16387.064);
        assert_eq!([shell.vertices.len(), shell.edges.len(), shell.faces.len()], [8, 12, 6]);
    }
}

#[test]
fn angles_may_be_in_degrees() {
    let degree = format!(
        "(CONVERSION_BASED_UNIT('DEGREE',<PLANE_ANGLE_MEASURE_WITH_UNIT(\
         PLANE_ANGLE_MEASURE(0.0174533),<{RADIAN}>)>) NAMED_UNIT($) PLANE_ANGLE_UNIT())"
    );
    // The second file declares radians and means degrees.
    for unit in [&degree, RADIAN] {
        let cone = format!("CONICAL_SURFACE('',{},1.,45.)", frame([0.0; 3]));
        let sample =
            Sample::part("", [MILLIMETRE, unit], |s| s.turned(&cone, ".T.", [1.0, 4.0], 3.0));
        assert_volume(&sample.model().solids[0].shell, PI * (64.0 - 1.0) / 3.0);
    }
}

#[test]
fn names_are_decoded_and_never_block_geometry() {
    let names: [(&[u8], &str); 6] = [
        (br"caf\X\E9", "café"),
        (br"\X2\03B403BF03BA03B903BC03AE\X0\", "δοκιμή"),
        (b"Geh\xe4use", "Gehäuse"),
        ("Gehäuse".as_bytes(), "Gehäuse"),
        (b"Bob's; /* #1 */ rod", "Bob's; /* #1 */ rod"),
        (br"C:\parts\", r"C:\parts\"),
    ];
    let text = rod_file();
    let (before, after) = text.split_once("rod").unwrap();
    for (raw, name) in names {
        let model = read_bytes(&[before.as_bytes(), raw, after.as_bytes()].concat()).unwrap();
        assert_eq!(model.solids[0].name, name);
        assert_volume(&model.solids[0].shell, 20.0 * PI);
    }
}

#[test]
fn layout_encoding_compression_and_annotation_change_nothing() {
    let text = rod_file();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(text.as_bytes()).unwrap();
    let unbroken = text.replace('\n', "");
    let annotation = "DATA;\n#9000 = UNHEARD_OF('',#9999,((;\n#9001 = (A(B) C());";
    let forms: [Vec<u8>; 8] = [
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        gzip.finish().unwrap(),
        text.to_lowercase().into(),
        text.replace(',', " /* it's; */ ,\t").into(),
        unbroken.as_bytes().chunks(17).collect::<Vec<_>>().join(&b'\n'),
        text.replace("DATA;", annotation).into(),
        format!("/* sent by mail */\n{}", text.replace("END-ISO-10303-21;", "")).into(),
    ];
    let expected = read_bytes(text.as_bytes()).unwrap();
    for bytes in forms {
        let model = read_bytes(&bytes).unwrap();
        assert_eq!(
            (&model.root, &model.solids[0].shell),
            (&expected.root, &expected.solids[0].shell)
        );
    }
}

#[test]
fn face_names_come_only_on_request() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rod.stp");
    std::fs::write(&path, rod_file()).unwrap();
    let model = read(&path).unwrap();
    let names = face_names(&path).unwrap();
    let names: Vec<&str> = model.solids[0].face_ids.iter().map(|id| names[id].as_str()).collect();
    assert_eq!(names, ["side", "", ""]);
    assert!(!format!("{model:?}").contains("side"));
}
