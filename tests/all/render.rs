//! `moonmill render`.

use std::io::Read;
use std::path::Path;
use std::process::{Command, Output};

const SCRIPT: &str = r##"
    local part = mm.product("cube")
    local design = part:open("design")
    local base = design:add("block", { length = 90, width = 90, height = 90, colour = "#0000c8" })
    design:add("pocket", { on = base.top, x = { base.left, 45 }, y = { base.front, 45 }, colour = "#c80000" })
    part:save("cube.json")
    part:export("cube.step")
    local pair = mm.assembly("pair")
    pair:add(part)
    pair:add(part, { origin = { 100, 0, 0 } })
    return design
"##;

fn render(folder: &Path, args: &[&str]) -> Output {
    std::fs::write(folder.join("cube.lua"), SCRIPT).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_moonmill"));
    command.arg("render").args(args).current_dir(folder).output().unwrap()
}

fn picture(folder: &Path, file: &str, name: &str, more: &[&str]) -> Vec<u8> {
    let output = render(folder, &[&[file, "-o", name], more].concat());
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    std::fs::read(folder.join(name)).unwrap()
}

#[test]
fn a_png_has_each_features_colour_at_its_place() {
    let folder = tempfile::tempdir().unwrap();
    let camera = r#"from = "top", size = { 100, 100 }, legend = false, background = "none""#;
    let png = picture(folder.path(), "cube.lua", "top.png", &["--camera", camera]);
    let start = png.windows(4).position(|name| name == b"IDAT").unwrap();
    let mut rows = Vec::new();
    flate2::read::ZlibDecoder::new(&png[start + 4..]).read_to_end(&mut rows).unwrap();
    let lit = |x: usize, y: usize| [0, 1, 2, 3].map(|i| rows[y * 401 + 1 + 4 * x + i] > 100);
    assert_eq!(lit(50, 50), [true, false, false, true]);
    assert_eq!(lit(15, 15), [false, false, true, true]);
    assert_eq!(lit(1, 1), [false; 4]);
}

#[test]
fn scripts_saved_products_and_step_files_are_drawn_in_the_views_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    for file in ["cube.lua", "cube.json", "cube.step"] {
        let views = ["--view", "design", "--view", "manufacturing"];
        let svg = String::from_utf8(picture(folder.path(), file, "views.svg", &views)).unwrap();
        assert!(svg.contains(">block_1<") && svg.contains(">stock_1<"), "{file}");
    }
}

#[test]
fn a_script_that_returns_nothing_is_about_the_assembly_of_its_latest_part() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("pair.lua"), "dofile('cube.lua')").unwrap();
    let dot = picture(folder.path(), "pair.lua", "pair.dot", &["--graph"]);
    assert!(String::from_utf8(dot).unwrap().contains("cube_2"));
}

#[test]
fn wrong_usage_and_bad_input_have_their_statuses() {
    let folder = tempfile::tempdir().unwrap();
    for (args, status, cause) in [
        (&["cube.lua", "-o", "a.jpg"][..], 2, ".png"),
        (&["cube.lua", "-o", "a.png", "--camera", "from ="], 2, "--camera"),
        (&["cube.lua", "-o", "a.png", "--view", "desing"], 2, "design"),
        (&["absent.step", "-o", "a.png"], 1, "absent.step"),
        (&["cube.lua", "-o", "no/folder/a.svg"], 1, "cannot write"),
    ] {
        let output = render(folder.path(), args);
        assert_eq!(output.status.code(), Some(status), "{args:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{args:?}");
    }
}
