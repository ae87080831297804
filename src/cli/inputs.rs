//! Finds the STEP files that a command is to work on.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::output::Result;

/// One of several equal shares of the files.
#[derive(Clone, Copy)]
pub struct Shard {
    /// From 1.
    index: usize,
    count: usize,
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let shard = text.split_once('/').and_then(|(index, count)| {
            Some(Self { index: index.parse().ok()?, count: count.parse().ok()? })
        });
        shard
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or("write I/N with I from 1 to N, such as 3/8")
    }
}

impl Shard {
    /// Every Nth file, so that a run of hard ones is spread.
    pub fn of(self, files: Vec<PathBuf>) -> Vec<PathBuf> {
        files.into_iter().skip(self.index - 1).step_by(self.count).collect()
    }
}

/// What a folder holds, in the order of the names, without hidden files.
pub fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let list = || folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<_>>();
    let mut paths: Vec<PathBuf> =
        list().map_err(|error| format!("cannot read {}: {error}", folder.display()))?;
    paths.retain(|path| !path.file_name().unwrap_or_default().as_encoded_bytes().starts_with(b"."));
    paths.sort();
    Ok(paths)
}

/// A file's name without `.step`, `.step.gz` or the like.
pub fn part_name(path: &Path) -> String {
    let is_gzipped = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz"));
    let plain = if is_gzipped { path.with_extension("") } else { path.into() };
    plain.file_stem().unwrap_or_default().to_string_lossy().into()
}

fn is_step(path: &Path) -> bool {
    let name = path.to_string_lossy().to_ascii_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    [".step", ".stp", ".p21", ".stpz"].iter().any(|ending| name.ends_with(ending))
}

fn walk(folder: &Path, seen: &mut HashSet<PathBuf>, files: &mut Vec<PathBuf>) -> Result {
    // Links can lead in a circle.
    if !seen.insert(folder.canonicalize().unwrap_or_else(|_| folder.into())) {
        return Ok(());
    }
    for path in entries(folder)? {
        if path.is_dir() {
            walk(&path, seen, files)?;
        } else if is_step(&path) {
            files.push(path);
        }
    }
    Ok(())
}

/// The files among `paths`, whatever their names, and the STEP files in and below the folders.
pub fn step_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    let mut seen = HashSet::new();
    for path in paths {
        if path.is_dir() { walk(path, &mut seen, &mut files)? } else { files.push(path.clone()) }
    }
    match paths.first() {
        Some(folder) if files.is_empty() => {
            Err(format!("{} holds no .step or .stp file", folder.display()).into())
        }
        _ => Ok(files),
    }
}
