//! `moonmill script`, and what `recognize` says of patterns and of what is left.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::workspace::Workspace;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn with_motor_plate() -> Workspace {
    let here = Workspace::new();
    here.write(
        "motor_plate.step",
        std::fs::read(root().join("examples/motor_plate.step")).unwrap(),
    );
    here
}

#[test]
fn the_readme_shows_the_script_that_is_written() {
    let script = with_motor_plate().run("script motor_plate.step").ok().out;
    let readme = std::fs::read_to_string(root().join("README.md")).unwrap().replace("\r\n", "\n");
    assert!(readme.contains(&format!("```lua\n{script}```")), "README.md lacks:\n{script}");
}

#[test]
fn a_script_goes_to_a_file_and_loads_the_library_that_it_needs() {
    let here = with_motor_plate();
    here.write("shop.lua", "return mm.view { name = 'shop', extends = 'manufacturing' }");
    let ran = here.run("script motor_plate.step --view shop.lua --sandbox -o plate.lua").ok();
    assert_eq!((&ran.out[..], &ran.err[..]), ("", ""));
    std::fs::remove_file(here.path("motor_plate.step")).unwrap();
    here.script("", "print(dofile('plate.lua'):views()[1])").ok().says("shop");
    here.run("script missing.step -o plate.lua").ends(1, "cannot read missing.step");
    here.run("script plate.lua --view desing").ends(2, "design");
    assert!(here.read("plate.lua").ends_with("return part\n"));
}

#[test]
fn a_file_of_several_solids_gives_an_assembly() {
    let here = Workspace::new();
    let make = "local function block(name, length)
          local part = mm.product(name)
          return part, part:open('design'), part:open('design'):add('block', { length = length, width = 10, height = 5 })
        end
        local plain = block('end', 20)
        local ball, design = block('2 balls', 30)
        design:add('cut_revolution', { profile = { { 0, -2, bulge = 1 }, { 0, 2 } }, origin = { 15, 5, 5 } })
        local pair, all = mm.assembly('pair'), mm.assembly('all')
        pair:add(plain) pair:add(plain, { origin = { 0, 20, 0 }, axis = { 1, 0, 0 } })
        all:add(pair, { origin = { 0, 0, 50 } }) all:add(ball) all:export('all.step')";
    here.script("", make).ok();
    here.write("blocks.lua", "return mm.view { name = 'blocks', library = { 'block' } }");
    let expected = 2.0 * 1000.0 + 1500.0 - 16.0 / 3.0 * std::f64::consts::PI;
    for (view, needs_file) in [("design", false), ("blocks.lua", true)] {
        let ran = here.run(&format!("script all.step --view {view} -o all.lua")).ok();
        assert_eq!(ran.err.contains("2 balls starts from the file"), needs_file, "{}", ran.err);
        assert_eq!(here.read("all.lua").contains("mm.import"), needs_file);
        let measure = "local all = dofile 'all.lua' print(all:volume()) print(all:bounds().max[2])";
        let found = here.script("", measure).ok().json();
        assert!((found[0].as_f64().unwrap() - expected).abs() < 1e-6, "{found:?}");
        assert!((found[1].as_f64().unwrap() - 40.0).abs() < 1e-6, "{found:?}");
    }
}

#[test]
fn the_table_groups_patterns_and_the_json_lists_every_feature() {
    let here = with_motor_plate();
    let table = here.run("recognize motor_plate.step").ok().says("12 features");
    let table = table.says("4 × Ø6.6, counterbore Ø11 × 6.5").says("6 × Ø4.5, on a Ø36 circle");
    assert_eq!(table.out.lines().count(), 2 + 4);
    let line = &here.run("recognize motor_plate.step --json").ok().json()[0];
    assert_eq!(line["features"].as_array().unwrap().len(), 12);
    let patterns = line["patterns"].as_array().unwrap();
    let mut kinds =
        Vec::from_iter(patterns.iter().map(|own| format!("{} {}", own["kind"], own["count"])));
    kinds.sort();
    assert_eq!(kinds, ["\"circle\" 6", "\"grid\" 4"]);
}

#[test]
fn a_difference_too_thin_to_measure_has_a_face_and_a_place() {
    // The top is a ten-thousandth lower over its last half millimetre: 0.0005 mm³ in all.
    let here = Workspace::new();
    let make = "local part = mm.product()
        part:open('design'):add('extruded_base', { height = 10, profile = {
          { 0, 0 }, { 40, 0 }, { 40, 19.9999 }, { 39.5, 20 }, { 0, 20 } } })
        part:export('thin.step')";
    here.script("", make).ok();
    here.write("blocks.lua", "return mm.view { name = 'blocks', library = { 'block' } }");
    let line = &here.run("recognize thin.step --view blocks.lua --json").ok().json()[0];
    assert_says_where(line);
    assert_eq!(line["consistent"], false);
    assert!(line["unexplained_regions"][0]["min"][0].as_f64().unwrap() > 39.0, "{line}");
    here.run("recognize thin.step --view blocks.lua").ok().says("between (39.");
}

fn assert_says_where(line: &Value) {
    let count = |key: &str| line[key].as_array().unwrap().len();
    let volume = line["unexplained_volume"].as_f64().unwrap();
    let is_shown = count("unexplained_faces") > 0 || volume >= 1e-3;
    let says_where = is_shown && count("unexplained_regions") > 0;
    assert!(volume.is_sign_positive(), "{}", line["file"]);
    assert_eq!(says_where, line["consistent"] == false, "{}", line["file"]);
}

fn data(name: &str) -> PathBuf {
    root().join("../shared/data").join(name)
}

#[test]
#[ignore = "needs ../shared/data"]
fn each_drawn_part_is_rebuilt_by_its_script_or_says_where_it_is_not() {
    let here = Workspace::new();
    // The design view is much the slower, so it gets a third of the parts.
    for (view, shard) in [("design", "1/3"), ("manufacturing", "1/1")] {
        let folder = data("deepcad");
        let ran = here
            .run(&format!("recognize {} --json --view {view} --shard {shard}", folder.display()));
        let lines = ran.ok().json();
        lines.iter().for_each(assert_says_where);
        for solids in lines.chunk_by(|a, b| a["file"] == b["file"]) {
            let file = solids[0]["file"].as_str().unwrap();
            here.run(&format!("script {file} --view {view} -o part.lua")).ok();
            let needs_file = solids.iter().any(|solid| solid["consistent"] == false);
            assert_eq!(here.read("part.lua").contains("mm.import"), needs_file, "{file}");
            let found = here.script("", "print(dofile('part.lua'):volume())").ok().json();
            let expected: f64 = solids.iter().map(|solid| solid["volume"].as_f64().unwrap()).sum();
            let error = found[0].as_f64().unwrap() / expected - 1.0;
            assert!(error.abs() < 1e-4, "{file} is out by {error:e}");
        }
    }
}
