//! Files that cannot be read say why.

use super::*;

#[test]
fn each_kind_of_bad_file_gets_its_cause() {
    let rod = rod_file();
    assert_refused(" \n", "empty");
    assert_refused("solid cube\nfacet normal 0 0 1", "not a STEP file: it is an STL mesh");
    assert_refused(&rod[..rod.find("#20 =").unwrap() + 9], "truncated: it ends at line 25");
    assert_refused(&Sample::default().text(), "no geometry");
    assert_refused(
        &rod.replace("MANIFOLD_SOLID_BREP", "SHELL_BASED_SURFACE_MODEL"),
        "surfaces only",
    );
    assert_refused(
        &rod.replace("#1 = CARTESIAN_POINT('',(2.0", "#1 = CARTESIAN_POINT('',(2.x"),
        "line 6: #1 ",
    );
    assert_refused(&rod.replace("#1 =", "#1000 ="), "refers to #1, which is not in the file");
    assert_refused(
        &rod.replace("CYLINDRICAL_", "DUPIN_CYCLIDE_"),
        "(DUPIN_CYCLIDE_SURFACE) is not a kind",
    );
    assert_refused(&rod.replace(",2.)", ",-2.)"), "radius of -2");
}

#[test]
fn a_solid_with_a_face_missing_is_refused() {
    let mut sample = Sample::part("", [MILLIMETRE, RADIAN], Sample::rod);
    let shell = sample.entities.iter_mut().find(|entity| entity.starts_with("CLOSED")).unwrap();
    *shell = format!("{}))", shell.rsplit_once(',').unwrap().0);
    assert_refused(&sample.text(), "is not closed");
}

#[test]
fn a_solid_of_no_volume_is_refused() {
    let side = format!("CYLINDRICAL_SURFACE('',{},2.)", frame([0.0; 3]));
    let disc = Sample::part("", [MILLIMETRE, RADIAN], |s| s.turned(&side, ".T.", [2.0; 2], 0.0));
    assert_refused(&disc.text(), "it is flat");
}

#[test]
fn endless_and_enormous_definitions_are_refused() {
    let nested = format!("{}1.{}", "(".repeat(100_000), ")".repeat(100_000));
    assert_refused(&rod_file().replacen("(2.0,0.0,0.0)", &nested, 1), "nested deeper");

    let circular = |sample: &mut Sample| {
        sample.add("OFFSET_SURFACE('',#1,1.,.F.)");
        sample.turned("OFFSET_SURFACE('',#1,1.,.F.)", ".T.", [2.0; 2], 5.0)
    };
    assert_refused(&Sample::part("", [MILLIMETRE, RADIAN], circular).text(), "defined by itself");

    // Each level holds the one below twice.
    let mut sample = Sample::default();
    let rod = sample.rod();
    let shape = sample.shape(&rod, [MILLIMETRE, RADIAN]);
    let mut below = sample.product("rod", &shape);
    for _ in 0..40 {
        let level = sample.add("PRODUCT_DEFINITION('','',$,$)");
        for _ in 0..2 {
            sample.add(format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{level},{below},$)"));
        }
        below = level;
    }
    assert_refused(&sample.text(), "limit of 200000 components");
}

#[test]
fn no_truncation_succeeds_and_no_damage_panics() {
    let rod = rod_file().into_bytes();
    for at in 0..rod.len() - "\nEND-ISO-10303-21;\n".len() {
        assert!(read_bytes(&rod[..at]).is_err(), "cut at {at}");
        for byte in *b"0(,'" {
            let mut damaged = rod.clone();
            damaged[at] = byte;
            assert!(read_bytes(&damaged).map_or(true, |model| !model.solids.is_empty()));
        }
    }
}
