//! Floors for the scores on the labelled data sets, each just under what is reached.

use std::process::Command;

use serde_json::Value;

fn holds(set: &str, view: &str, floors: &[(&str, f64)]) {
    let folder = format!("{}/../shared/data/{set}", env!("CARGO_MANIFEST_DIR"));
    let mut command = Command::new(env!("CARGO_BIN_EXE_moonmill"));
    let output = command.args(["evaluate", &folder, "--view", view, "--json"]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let scores: Value = serde_json::from_slice(&output.stdout).unwrap();
    for (name, floor) in floors {
        assert!(scores[name].as_f64().unwrap() >= *floor, "{set}: {name} is {}", scores[name]);
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_face_of_mfcad_is_right() {
    holds("mfcad", "mfcad", &[("face_accuracy", 1.0), ("consistent", 1.0)]);
}

#[test]
#[ignore = "needs ../shared/data"]
fn interacting_features_are_recognised() {
    let floors = [("face_accuracy", 0.992), ("instance_f1", 0.98), ("consistent", 0.955)];
    holds("mfinst", "mfcadpp", &floors);
    holds("mfcadpp", "mfcadpp", &[("face_accuracy", 0.984), ("consistent", 0.96)]);
}

#[test]
#[ignore = "needs ../shared/data"]
fn features_are_recognised_in_a_stack_of_bodies() {
    holds("mftrcad", "mftrcad", &[("face_accuracy", 0.905), ("consistent", 0.76)]);
}
