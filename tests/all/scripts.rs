//! Runs the Lua tests in `tests/lua`.

use std::path::{Path, PathBuf};
use std::process::Command;

use rayon::prelude::*;

fn lua_files(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "lua"));
    files.sort();
    files
}

/// Runs each file in an empty folder of its own, and fails with the output of all that failed.
fn run_all(files: &[PathBuf]) {
    assert!(!files.is_empty());
    let failures: Vec<String> = files
        .par_iter()
        .filter_map(|file| {
            let folder = tempfile::tempdir().unwrap();
            let mut command = Command::new(env!("CARGO_BIN_EXE_moonmill"));
            let output = command.arg("run").arg(file).current_dir(&folder).output().unwrap();
            let [out, err] =
                [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
            (!output.status.success() || !out.trim_end().ends_with("tests held"))
                .then(|| format!("{}:\n{out}{err}", file.display()))
        })
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn lua_tests_pass() {
    let mut files = lua_files("tests/lua");
    files.retain(|file| file.to_string_lossy().ends_with("_test.lua"));
    run_all(&files);
}
