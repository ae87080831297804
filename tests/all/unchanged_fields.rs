//! Edits that ask for no change make none, on what is recognised in real and machined parts.
//!
//! `MOONMILL_MOST_FACES=9999` tries the large parts in every view too, which takes much longer.

use std::path::{Path, PathBuf};
use std::process::Command;

use rayon::prelude::*;

const VIEWS: [&str; 3] = ["manufacturing", "design", "turning"];

fn parts(set: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(set);
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|file| file.to_string_lossy().contains(".step")).collect()
}

/// How many features of a part were tried, or what went wrong.
fn try_part(part: &Path) -> Result<usize, String> {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/lua/unchanged_fields.lua");
    let mut command = Command::new(env!("CARGO_BIN_EXE_moonmill"));
    let output = command.arg("run").arg(script).arg(part).args(VIEWS).output().unwrap();
    let tried = String::from_utf8_lossy(&output.stdout).trim().parse();
    tried.map_err(|_| format!("{}: {}", part.display(), String::from_utf8_lossy(&output.stderr)))
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_name_or_the_same_value_moves_no_recognised_feature() {
    let parts = [parts("real"), parts("machined")].concat();
    let outcomes: Vec<_> = parts.par_iter().map(|part| try_part(part)).collect();
    let failures: Vec<_> = outcomes.iter().filter_map(|outcome| outcome.clone().err()).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    let tried: usize = outcomes.into_iter().flatten().sum();
    assert!(parts.len() >= 90 && tried >= 1000, "{tried} features of {} parts", parts.len());
}
