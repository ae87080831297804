//! A file of results, one JSON object a line, from which an interrupted run goes on.

use std::collections::HashMap;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::cli::output::{Result, Stop};

pub struct Journal {
    path: PathBuf,
    file: File,
}

/// The lines of each STEP file, by its path as it was given.
pub type Finished = HashMap<String, Vec<Value>>;

/// A line of results, with the file that it is about.
pub fn parse(line: &[u8], path: &Path, index: usize) -> Result<(String, Value)> {
    let value: Value = serde_json::from_slice(line).unwrap_or_default();
    match value["file"].as_str() {
        Some(file) => Ok((file.into(), value)),
        None => {
            let place = format!("{}:{}", path.display(), index + 1);
            Err(format!("{place}: this is not a line of `moonmill recognize --json`").into())
        }
    }
}

/// What is certainly complete, and its length. The last file's lines may have been cut short.
fn complete(bytes: &[u8], path: &Path, view: &str) -> Result<(Finished, usize)> {
    let mut finished = Finished::new();
    let mut last = None;
    let mut start = 0;
    let mut end = 0;
    for (index, line) in bytes.split_inclusive(|&byte| byte == b'\n').enumerate() {
        if !line.ends_with(b"\n") && line.starts_with(b"{") {
            break;
        }
        let (file, value) = parse(line, path, index)?;
        if let Some(other) = value["view"].as_str().filter(|&other| other != view) {
            let message = format!("{} holds results of view {other}, not {view}", path.display());
            return Err(Stop::Usage(message));
        }
        if last.as_ref() != Some(&file) {
            last = Some(file.clone());
            start = end;
        }
        finished.entry(file).or_default().push(value);
        end += line.len();
    }
    last.and_then(|file| finished.remove(&file));
    Ok((finished, start))
}

impl Journal {
    /// Starts the file anew, or keeps what an earlier run of `view` finished.
    pub fn open(path: &Path, resume: bool, view: &str) -> Result<(Self, Finished)> {
        let unusable = |error| format!("cannot write {}: {error}", path.display());
        let earlier = (resume && path.exists()).then(|| std::fs::read(path));
        let earlier = earlier.transpose().map_err(unusable)?.unwrap_or_default();
        let (finished, length) = complete(&earlier, path, view)?;
        let file = File::options().create(true).append(true).open(path).map_err(unusable)?;
        if path.is_file() {
            let resizable = File::options().write(true).open(path);
            resizable.and_then(|file| file.set_len(length as u64)).map_err(unusable)?;
        }
        Ok((Self { path: path.into(), file }, finished))
    }

    pub fn append(&mut self, lines: &[Value]) -> Result {
        let text: String = lines.iter().map(|line| format!("{line}\n")).collect();
        let written = self.file.write_all(text.as_bytes());
        Ok(written.map_err(|error| format!("cannot write {}: {error}", self.path.display()))?)
    }
}
