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

#[test]
fn flags_do_what_their_settings_do() {
    let folder = tempfile::tempdir().unwrap();
    let drawn = |more: &[&str]| picture(folder.path(), "cube.lua", "a.svg", more);
    let plain = drawn(&[]);
    for (flags, settings) in [
        (&["--section", "y"][..], "section = 'y'"),
        (&["--section", "x=40"], "section = { x = 40 }"),
        (&["--hide", "block"], "hide = 'block'"),
        (&["--isolate", "pocket", "--perspective"], "isolate = 'pocket', perspective = true"),
    ] {
        let flagged = drawn(flags);
        assert!(flagged == drawn(&["--camera", settings]) && flagged != plain, "{flags:?}");
    }
    let wrong = render(folder.path(), &["cube.lua", "-o", "a.svg", "--section", "y=far"]);
    assert_eq!(wrong.status.code(), Some(2));
}

#[test]
fn recognize_draws_what_it_found_from_two_sides() {
    let folder = tempfile::tempdir().unwrap();
    picture(folder.path(), "cube.lua", "a.svg", &[]);
    let recognize = |name| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_moonmill"));
        let args = ["recognize", "cube.step", "--picture", name];
        command.args(args).current_dir(&folder).output().unwrap()
    };
    assert!(String::from_utf8(recognize("found.svg").stdout).unwrap().contains("pocket"));
    let svg = std::fs::read_to_string(folder.path().join("found.svg")).unwrap();
    assert!(svg.contains(">cube.step<") && svg.contains(">pocket_1<"));
    assert_eq!(svg.matches(r#"<g class="faces""#).count(), 2);
    assert_eq!(recognize("found.jpg").status.code(), Some(2));
}

/// A TrueType font of 1000 units whose one glyph, for `character`, is a square.
fn font_with(character: char) -> Vec<u8> {
    let words = |words: &[u16]| Vec::from_iter(words.iter().flat_map(|word| word.to_be_bytes()));
    let padded = |start: &[u16], count: usize, last: u16| {
        words(&[start, &vec![0; count - start.len() - 1], &[last]].concat())
    };
    let code = character as u16;
    let back = 700u16.wrapping_neg();
    let tables = [
        // One group of format 12, for Unicode on Windows.
        (b"cmap", words(&[0, 1, 3, 10, 0, 12, 12, 0, 0, 28, 0, 0, 0, 1, 0, code, 0, code, 0, 1])),
        // The box, the last point, no hints, four flags, and the steps in x and in y.
        (b"glyf", words(&[1, 0, 0, 700, 700, 3, 0, 257, 257, 0, 0, 700, 0, 0, 700, 0, back, 0])),
        (b"head", padded(&[1, 0, 0, 0, 0, 0, 0x5f0f, 0x3cf5, 0, 1000], 28, 0)),
        (b"hhea", padded(&[1], 18, 2)),
        (b"hmtx", words(&[800, 0, 800, 0])),
        (b"loca", words(&[0, 0, 18, 0])),
        (b"maxp", padded(&[1, 0, 2, 4, 1], 16, 0)),
    ];
    let mut file = words(&[1, 0, tables.len() as u16, 0, 0, 0]);
    let mut offset = 12 + 16 * tables.len();
    for (tag, table) in &tables {
        file.extend(*tag);
        file.extend(words(&[0, 0, 0, offset as u16, 0, table.len() as u16]));
        offset += table.len();
    }
    file.extend(tables.into_iter().flat_map(|table| table.1));
    file
}

#[test]
fn a_character_is_drawn_from_any_font_that_has_it_or_else_warned_of() {
    let folder = tempfile::tempdir().unwrap();
    picture(folder.path(), "cube.lua", "a.svg", &[]);
    let titled = |title: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_moonmill"));
        let camera = format!("title = '{title}', size = {{ 100, 100 }}");
        command.args(["render", "cube.json", "-o", "a.png", "--camera", &camera]);
        command.envs(["HOME", "XDG_DATA_HOME", "XDG_DATA_DIRS"].map(|name| (name, folder.path())));
        let output = command.current_dir(&folder).output().unwrap();
        assert!(output.status.success());
        let png = std::fs::read(folder.path().join("a.png")).unwrap();
        (png, String::from_utf8(output.stderr).unwrap())
    };
    // These two are for private use, so the folders that no variable moves have no font for them.
    let (empty_box, warning) = titled("\u{e7a1}");
    assert!(warning.contains("a.png: no font has") && warning.contains("U+E7A1"), "{warning}");
    for sign in ["Ø", "⌀"] {
        let (png, warning) = titled(sign);
        assert!(png != empty_box && png != titled(" ").0 && warning.is_empty(), "{sign}");
    }
    std::fs::create_dir_all(folder.path().join("fonts/own")).unwrap();
    std::fs::write(folder.path().join("fonts/own/broken.ttf"), "no font").unwrap();
    std::fs::write(folder.path().join("fonts/own/square.ttf"), font_with('\u{e7a1}')).unwrap();
    let (png, warning) = titled("\u{e7a1}");
    assert!(png != empty_box && png != titled(" ").0 && warning.is_empty(), "{warning}");
    assert!(titled("\u{e7a2}").1.contains("U+E7A2"));
}
