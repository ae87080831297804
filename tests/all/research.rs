//! Hints from another program, pictures of mistakes, and graphs to train on.

use std::path::Path;

use serde_json::Value;

use crate::workspace::Workspace;

/// A folder with some generated and labelled parts in `parts`.
fn with_parts(count: usize) -> Workspace {
    let here = Workspace::new();
    here.run(&format!("generate parts --view mfcad --count {count} --features 2")).ok();
    here
}

/// The rows of a `.labels` file, each as its face and its class.
fn rows(text: &str) -> Vec<(String, String)> {
    let row = |line: &str| {
        let cells = Vec::from_iter(line.split('\t'));
        (cells[0].into(), cells[1].into())
    };
    text.lines().map(row).collect()
}

/// Copies a folder's labels, giving a share of the faces another class at random.
fn corrupt(from: &Path, here: &Workspace, share: f64) {
    let files = from.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut files =
        Vec::from_iter(files.filter(|path| path.extension().is_some_and(|e| e == "labels")));
    files.sort();
    let all =
        Vec::from_iter(files.iter().map(|path| rows(&std::fs::read_to_string(path).unwrap())));
    let classes = std::collections::BTreeSet::from_iter(all.iter().flatten().map(|row| &row.1));
    let mut random = fastrand::Rng::with_seed(1);
    for (path, rows) in files.iter().zip(&all) {
        let mut text = String::new();
        for (face, class) in rows {
            let others = Vec::from_iter(classes.iter().copied().filter(|other| *other != class));
            let class =
                if random.f64() < share { others[random.usize(..others.len())] } else { class };
            text += &format!("{face}\t{class}\n");
        }
        here.write(&format!("hints/{}", path.file_name().unwrap().to_string_lossy()), text);
    }
}

#[test]
fn a_strategy_gets_the_same_hints_from_each_kind_of_file() {
    let here = with_parts(1);
    let labels = rows(&here.read("parts/0000.labels"));
    let probe = "return mm.view { name = 'probe', extends = 'mfcad', strategy = function(context)
        for _, face in ipairs(context.brep:faces()) do print(face.id .. '=' .. next(face.hints)) end end }";
    here.write("probe.lua", probe);
    let csv = String::from_iter(labels.iter().map(|(face, class)| format!("{class},{face}\n")));
    here.write("csv/0000.csv", format!("label,face\n{csv}"));
    here.write("json/0000.json", Value::from_iter(labels.iter().cloned()).to_string());
    for folder in ["parts", "csv", "json"] {
        let ran = here.run(&format!("recognize parts --view probe.lua --hints {folder}")).ok();
        let mut seen = rows(&ran.err.replace('=', "\t"));
        seen.sort_by_key(|row| row.0.parse::<u64>().unwrap());
        assert_eq!(seen, labels, "{folder}");
    }
}

#[test]
fn hints_that_are_of_no_use_do_not_pass_in_silence() {
    let here = with_parts(2);
    let face = rows(&here.read("parts/0000.labels")).remove(0).0;
    here.write("hints/0000.csv", format!("{face},pockit"));
    let ran = here.run("recognize parts --view hinted --hints hints");
    ran.ends(0, "no hints for 1 part, such as 0001").ends(0, "no class for these hints: pockit");
    here.run("evaluate parts --view mfcad --hints hints").ends(0, "view mfcad reads no hints");
    here.run("recognize parts --hints nowhere").ends(2, "--hints takes a folder");
    here.write("hints/0001.json", r#"{"999999": "stock"}"#);
    let ran = here
        .run("recognize parts --view hinted --hints hints")
        .ends(1, "0001.json: #999999 has a hint");
    ran.says("0000.step");
}

#[test]
#[ignore = "needs ../shared/data"]
fn hints_of_which_a_fifth_are_wrong_still_help() {
    let here = Workspace::new();
    let parts = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/mfinst");
    let accuracy = |options: &str| {
        let command = format!("evaluate {} --json {options}", parts.display());
        let scores = here.run(&command).ok().json();
        scores[0]["face_accuracy"].as_f64().unwrap()
    };
    corrupt(&parts, &here, 0.2);
    let [plain, hinted] = ["--view mfcadpp", "--view hinted --hints hints"].map(accuracy);
    assert!(hinted > plain && hinted > 0.99, "{plain} without hints, and {hinted} with");
}

#[test]
fn the_worst_parts_are_drawn() {
    let here = with_parts(3);
    let labels = here.read("parts/0001.labels");
    here.write("parts/0001.labels", labels.replacen("stock", "chamfer", 1));
    here.run("evaluate parts --view mfcad --pictures worst --worst 1").ok().says("0001.step");
    assert_eq!(here.path("worst").read_dir().unwrap().count(), 1);
    let picture = std::fs::read(here.path("worst/mfcad-1-0001.png")).unwrap();
    assert!(picture.starts_with(b"\x89PNG") && picture.len() > 5000);
}

#[test]
fn graphs_have_the_labels_of_their_parts() {
    let here = with_parts(2);
    here.script("", "local part = mm.product() part:open('design'):add('block') part:export('parts/plain.step')").ok();
    here.run("graphs parts -o set").ok().says("wrote 3 graphs to set, 2 with labels");
    let graphs: Value = serde_json::from_str(&here.read("set/aag/graphs.json")).unwrap();
    assert_eq!([0, 1, 2].map(|i| graphs[i][0].as_str().unwrap()), ["0000", "0001", "plain"]);
    // A block of 100 × 60 × 40 is scaled to 2 × 1.2 × 0.8, and each of its faces meets four others.
    let block = &graphs[2][1];
    let areas =
        block["graph_face_attr"].as_array().unwrap().iter().map(|row| row[5].as_f64().unwrap());
    assert!((areas.sum::<f64>() - 2.0 * (2.4 + 1.6 + 0.96)).abs() < 1e-5);
    assert_eq!(block["graph"]["edges"][0].as_array().unwrap().len(), 24);
    assert!(
        here.path("set/uvnet/plain.npz").exists() && !here.path("set/labels/plain.json").exists()
    );

    // The labels are in MFInstSeg's format, so they score the same as those that they came from.
    for name in ["0000", "0001"] {
        here.write(&format!("set/steps/{name}.step"), here.read(&format!("parts/{name}.step")));
    }
    let scores = |paths: &str| {
        here.run(&format!("evaluate {paths} --view mfcad --json")).ok().json()[0]["classes"].clone()
    };
    assert_eq!(scores("set/steps"), scores("parts/0000.step parts/0001.step"));
}

#[test]
fn a_part_that_cannot_be_converted_spoils_no_other() {
    let here = with_parts(2);
    here.write("parts/0000.labels", here.read("parts/0000.labels").split_once('\n').unwrap().1);
    here.write("parts/broken.step", "not a STEP file");
    let ran = here
        .run("graphs parts -o set --format aagnet")
        .ends(1, "has no label")
        .ends(1, "broken.step");
    ran.says("wrote 1 graph");
    assert!(!here.path("set/uvnet").exists());
    here.write("more/0001.stp", "").run("graphs parts more -o set").ends(2, "under one name");
}
