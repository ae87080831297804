//! `recognize`, `evaluate` and `generate`.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::workspace::Workspace;

const DRILL: &str = "print('loaded') return mm.view {
  name = 'drill', library = { 'stock', 'through_hole', 'pocket' }, labels = { through_hole = 'bore' } }";

/// `parts/N.step` is a 40 × 30 × 10 plate with a hole of diameter N.
fn plates(diameters: &str) -> Workspace {
    let here = Workspace::new();
    here.write("drill.lua", DRILL).write("parts/notes.txt", "");
    let source = "for _, diameter in ipairs(arg) do
      local part = mm.product()
      local design = part:open('design')
      local base = design:add('block', { length = 40, width = 30, height = 10 })
      design:add('through_hole', { diameter = diameter, on = base.top, to = base.bottom, x = 15, y = 12 })
      part:export('parts/' .. diameter .. '.step')
    end";
    here.script(diameters, source).ok();
    here
}

fn files(lines: &[Value]) -> Vec<String> {
    lines.iter().map(|line| line["file"].as_str().unwrap().replace('\\', "/")).collect()
}

#[test]
fn a_line_has_every_face_once_and_rebuilds_the_solid() {
    let here = plates("8");
    let [line] = &here.run("recognize parts --json").ok().json()[..] else { panic!() };
    let volume = 12000.0 - 160.0 * PI;
    let features = line["features"].as_array().unwrap();
    assert!((line["volume"].as_f64().unwrap() - volume).abs() < 1e-6);
    assert_eq!((&line["consistent"], &line["unexplained_faces"]), (&json!(true), &json!([])));
    assert_eq!(features[1]["params"]["diameter"], 8.0);
    let faces = features.iter().flat_map(|feature| feature["faces"].as_array().unwrap());
    let step = here.read("parts/8.step").replace(' ', "");
    let faces: std::collections::BTreeSet<_> =
        faces.map(|id| format!("#{id}=ADVANCED_FACE")).collect();
    assert!(faces.len() == 7 && faces.iter().all(|face| step.contains(face)), "{faces:?}");

    let mut source = "local part = mm.product() local design = part:open('design')\n".to_owned();
    for feature in features {
        let [origin, x, z] = ["origin", "x", "z"]
            .map(|key| feature["frame"][key].to_string().replace('[', "{").replace(']', "}"));
        let params = feature["params"].as_object().unwrap().iter();
        let sizes = params.filter(|(name, _)| !["x", "y"].contains(&name.as_str()));
        let sizes: String = sizes.map(|(name, value)| format!("{name} = {value}, ")).collect();
        let class = &feature["class"];
        let place = format!("origin = {origin}, axes = {{ x = {x}, z = {z} }}");
        source += &format!("design:add({class}, {{ {sizes}{place} }})\n");
    }
    source += &format!(
        "assert(math.abs(part:volume() - {volume}) < 1e-6) print(part:contains {{ 15, 12, 5 }})"
    );
    here.script("", &source).ok().says("false");
}

#[test]
fn a_bad_file_fails_alone_and_the_order_holds() {
    let here = plates("4 6");
    here.write("parts/5.STP", "not a part");
    let ran =
        here.run("recognize parts --json --jobs 3 --view drill.lua").ends(1, "5.STP: not a STEP");
    let lines = ran.json();
    assert_eq!(files(&lines), ["parts/4.step", "parts/5.STP", "parts/6.step"]);
    assert!(lines[1]["error"].is_string() && lines[2]["features"][1]["class"] == "bore");
    let shard = here.run("recognize parts --json --shard 1/2 --view drill.lua").ok().json();
    assert_eq!(shard, [lines[0].clone(), lines[2].clone()]);
}

#[test]
fn a_part_that_runs_out_of_time_is_an_error() {
    let ran = plates("4").run("recognize parts --json --time-limit 0.000001").ends(1, "time limit");
    assert_eq!(ran.json()[0]["error"], "the time limit was reached");
}

#[test]
fn a_run_resumes_after_a_torn_line() {
    let here = plates("4 5 6");
    here.run("recognize parts --view drill.lua -o all.jsonl").ok();
    let whole = here.read("all.jsonl");
    here.write("all.jsonl", &whole[..whole.len() - 20]).write("parts/4.step", "not read again");
    here.run("recognize parts --view drill.lua -o all.jsonl --resume").ok();
    assert_eq!(here.read("all.jsonl"), whole);
    here.run("recognize parts -o all.jsonl --resume").ends(2, "results of view drill");
    here.run("recognize parts -o drill.lua --resume").ends(1, "drill.lua:1:");
    assert_eq!(here.read("drill.lua"), DRILL);
}

#[test]
fn a_trace_names_the_winner_and_the_losers() {
    let here = plates("8");
    let line = &here.run("recognize parts --json --view drill.lua --trace bore").ok().json()[0];
    assert_eq!(line["trace"][0]["verdict"], "accepted");
    let face = &line["features"][1]["faces"][0];
    let ran = here.run(&format!("recognize parts --view drill.lua --trace {face}")).ok();
    ran.says("diameter = 8").says("accepted").says("unmatched");
    here.run("recognize parts --view drill.lua --trace 999999").ends(1, "no face #999999");
}

#[test]
fn scores_follow_from_the_labels() {
    let here = plates("4 6");
    here.run("recognize parts --view drill.lua -o found.jsonl").ok();
    // The second part's hole is labelled as a pocket, so one face of fourteen is wrong.
    for (line, hole) in here.read("found.jsonl").lines().zip(["bore", "pocket"]) {
        let line: Value = serde_json::from_str(line).unwrap();
        let stock = line["features"][0]["faces"].as_array().unwrap().iter();
        let rows: String = stock.map(|face| format!("{face}\tstock\t\r\n")).collect();
        let rows = format!("\u{feff}{rows}{}\t{hole}\t0\r\n", line["features"][1]["faces"][0]);
        here.write(&line["file"].as_str().unwrap().replace(".step", ".labels"), rows);
    }
    let scores = here.run("evaluate parts --view drill.lua --json --from found.jsonl").ok().json();
    assert_eq!(scores.len(), 2);
    for score in scores {
        assert_eq!(score["face_accuracy"], 13.0 / 14.0);
        assert_eq!(score["mean_iou"], (1.0 + 0.5 + 0.0) / 3.0);
        assert_eq!((&score["instance_f1"], &score["consistent"]), (&json!(0.5), &json!(1.0)));
        assert_eq!(files(score["worst"].as_array().unwrap()), ["parts/6.step"]);
    }
    let both = here.run("evaluate parts --view drill.lua --view design --confusion c.svg").ok();
    let both = both.ends(0, "view design has no class for these labels: bore, stock");
    both.says("92.86%").says("0.00%").says("worst parts of design");
    assert!(here.read("c.svg").contains("through_hole"));
    std::fs::remove_file(here.path("parts/6.labels")).unwrap();
    here.run("evaluate parts --view drill.lua").ends(1, "no labels").says("100.00%");
}

#[test]
fn generated_parts_depend_on_the_seed_alone_and_bear_true_labels() {
    let here = Workspace::new();
    here.write("drill.lua", DRILL);
    for options in ["a -n 3 -j 1", "b -n 2 -j 2", "c -n 2 --seed 2"] {
        here.run(&format!("generate {options} --view drill.lua --features 1")).ok();
    }
    assert_eq!(here.read("a/0001.step"), here.read("b/0001.step"));
    assert_ne!(here.read("a/0001.step"), here.read("c/0001.step"));
    assert_eq!(here.read("a/0000.labels").matches("stock").count(), 6);
    let score = &here.run("evaluate a --view drill.lua --json").ok().json()[0];
    assert_eq!((&score["face_accuracy"], &score["instance_f1"]), (&json!(1.0), &json!(1.0)));
}

#[test]
#[ignore = "needs ../shared/data"]
fn native_labels_agree_with_the_geometry() {
    let here = Workspace::new();
    for (set, view) in [("mfcad", "mfcad"), ("mfcadpp", "mfcadpp"), ("mfinstseg", "mfcadpp")] {
        let folder = format!("{}/../shared/data/formats/{set}", env!("CARGO_MANIFEST_DIR"));
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_moonmill"));
        command.args(["evaluate", &folder, "--json", "--view", view]).current_dir(here.path(""));
        let score: Value = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
        // Features may be read in several ways, but the stock's faces in one: labels that were read
        // in a wrong order would miss them.
        let confused = score["confusion"].as_array().unwrap().iter();
        let of_stock =
            confused.filter(|pair| pair["labelled"] == "stock" || pair["found"] == "stock");
        let pairs: Vec<_> = of_stock.map(|pair| (&pair["labelled"], &pair["found"])).collect();
        assert_eq!(pairs, [(&json!("stock"), &json!("stock"))], "{set}");
    }
}
