//! Opens the manufacturing view on parts from many CAD systems.

use std::path::{Path, PathBuf};
use std::process::Command;

use glam::{DAffine3, DQuat, DVec3};
use serde_json::Value;

use crate::workspace::Workspace;

fn real(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/real").join(name)
}

fn recognise(path: &Path) -> Vec<Value> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_moonmill"));
    let output = command.args(["recognize", "--json"]).arg(path).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let lines = String::from_utf8(output.stdout).unwrap();
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_first_nist_part_has_ten_holes() {
    let lines = recognise(&real("nist_ctc_01_asme1_rd.step"));
    let hole = |feature: &Value| {
        let class = feature["class"].as_str().unwrap();
        let diameter =
            feature["params"]["diameter"].as_f64().filter(|_| class.ends_with("_hole"))?;
        Some((diameter.round() as u32, class == "through_hole"))
    };
    let mut holes: Vec<_> = items(&lines[0]["features"]).iter().filter_map(hole).collect();
    holes.sort_unstable();
    assert_eq!(holes, [&[(20, false); 2][..], &[(25, true); 4], &[(35, true); 4]].concat());
}

#[test]
#[ignore = "needs ../shared/data"]
fn nine_faces_in_ten_are_explained() {
    let share = |line: &Value| {
        let made = items(&line["features"]).iter().map(|feature| items(&feature["faces"]).len());
        let made: usize = made.sum();
        made as f64 / (made + items(&line["unexplained_faces"]).len()) as f64
    };
    let lines = recognise(&real(""));
    let mean = lines.iter().map(share).sum::<f64>() / lines.len() as f64;
    assert!(lines.len() >= 56 && mean >= 0.9, "{mean} of {} solids", lines.len());
}

/// The text of a STEP file with all its points and directions moved.
fn moved(text: &str, motion: DAffine3) -> String {
    let entity = |entity: &str| {
        let kind = entity.split_once('=')?.1.split_once('(')?.0.trim();
        let (head, rest) = entity.rsplit_once('(')?;
        let (numbers, tail) = rest.split_once(')')?;
        let numbers = numbers.split(',').map(|x| x.replace(char::is_whitespace, "").parse().ok());
        let old = DVec3::from_array(numbers.collect::<Option<Vec<f64>>>()?.try_into().ok()?);
        let DVec3 { x, y, z } = match kind {
            "CARTESIAN_POINT" => motion.transform_point3(old),
            "DIRECTION" => motion.transform_vector3(old),
            _ => return None,
        };
        Some(format!("{head}({x:.16E},{y:.16E},{z:.16E}){tail}"))
    };
    Vec::from_iter(text.split(';').map(|old| entity(old).unwrap_or(old.into()))).join(";")
}

/// A solid's verdict, and each feature's class, faces and dimensions: all but where it stands.
fn reading(line: &Value) -> (String, Vec<f64>) {
    let mut words = line["consistent"].to_string();
    let mut numbers = Vec::new();
    for feature in items(&line["features"]) {
        words += &format!("\n{} {}", feature["class"], feature["faces"]);
        for (name, value) in feature["params"].as_object().unwrap() {
            match value {
                _ if ["x", "y", "angle"].contains(&&name[..]) => {}
                Value::Array(loops) => {
                    // A loop may start from any of its corners.
                    let corner = |corner| {
                        DVec3::from_array([0, 1, 2].map(|i| items(corner)[i].as_f64().unwrap()))
                    };
                    let mut corners = Vec::from_iter(loops.iter().flat_map(items).map(corner));
                    let askew = DVec3::new(1.0, 0.731_29, 0.377_13);
                    corners.sort_by(|a, b| a.dot(askew).total_cmp(&b.dot(askew)));
                    numbers.extend(corners.iter().flat_map(DVec3::to_array));
                }
                _ => numbers.extend(value.as_f64()),
            }
        }
    }
    (words, numbers)
}

#[test]
#[ignore = "needs ../shared/data"]
fn turning_and_moving_a_part_changes_none_of_its_features() {
    let axis = DVec3::new(0.3, 0.5, -0.7).normalize();
    let motion = DAffine3::from_rotation_translation(
        DQuat::from_axis_angle(axis, 1.24),
        DVec3::new(3.0, -7.0, 1.1),
    );
    let upright = tempfile::tempdir().unwrap();
    let turned = tempfile::tempdir().unwrap();
    for file in std::fs::read_dir(real("")).unwrap().map(Result::unwrap) {
        if file.path().extension().is_some_and(|e| e == "step")
            && file.metadata().unwrap().len() < 320_000
        {
            let text = String::from_utf8_lossy(&std::fs::read(file.path()).unwrap()).into_owned();
            std::fs::write(turned.path().join(file.file_name()), moved(&text, motion)).unwrap();
            std::fs::write(upright.path().join(file.file_name()), text).unwrap();
        }
    }
    let [upright, turned] = [&upright, &turned].map(|folder| recognise(folder.path()));
    assert!(upright.len() >= 39 && upright.len() == turned.len());
    for (a, b) in upright.iter().zip(&turned) {
        let file = &a["file"];
        let [before, after] = [a, b].map(reading);
        assert_ne!(a["features"][0]["frame"], b["features"][0]["frame"], "{file}");
        assert_eq!((before.0, before.1.len()), (after.0, after.1.len()), "{file}");
        let same = before.1.iter().zip(&after.1).all(|(a, b)| (a - b).abs() < 1e-4);
        assert!(same, "{file}: {:?} became {:?}", before.1, after.1);
    }
}

#[test]
fn a_large_part_reads_the_same_on_one_core_and_on_all() {
    let here = Workspace::new();
    let script = "
        local part = mm.product()
        local design = part:open('design')
        local base = design:add('block', { length = 300, width = 300, height = 20 })
        for i = 0, 399 do
          design:add(i % 2 == 0 and 'blind_hole' or 'pocket', {
            depth = 4 + i % 7, diameter = i % 2 == 0 and 6 or nil,
            length = i % 2 == 1 and 9 or nil, width = i % 2 == 1 and 5 or nil,
            on = base.top, x = { base.left, 7.5 + i % 20 * 15 }, y = { base.front, 7.5 + i // 20 * 15 },
          })
        end
        part:export('plate.step')";
    here.script("", script).ok();
    let read = |jobs: usize| {
        let ran = here.run(&format!("recognize plate.step --json --jobs {jobs}")).ok();
        ran.json()[0]["features"].clone()
    };
    let alone = read(1);
    assert_eq!(alone.as_array().unwrap().len(), 401);
    assert_eq!(alone, read(4));
}
