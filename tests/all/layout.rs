//! The rules of `docs/architecture.md`, checked on the text of the source.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// A module imports only from the rows before its own, and from those before it in its own.
const ROWS: [&str; 17] = [
    "interrupt",
    "ordering",
    "parallel",
    "geometry",
    "cells",
    "brep",
    "analysis",
    "feature",
    "recognition",
    "product",
    "exchange",
    "picture",
    "script",
    "embed",
    "viewer",
    "repl",
    "cli",
];

type ModulePath = Vec<String>;

/// The text of each file, by its module's path.
struct Sources(BTreeMap<ModulePath, String>);

fn rust_files(folder: &Path, found: &mut Vec<PathBuf>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            rust_files(&path, found);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            found.push(path);
        }
    }
}

/// The paths that a `use` names, with its braces multiplied out.
fn expand(tree: &str) -> Vec<String> {
    let Some((prefix, rest)) = tree.split_once('{') else {
        return vec![tree.split(" as ").next().unwrap().trim().into()];
    };
    let mut depth = 0;
    let at_top = |c: char| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == ',' && depth == 0
    };
    let items = rest[..rest.rfind('}').unwrap()].split(at_top).filter(|s| !s.trim().is_empty());
    items.flat_map(expand).map(|path| format!("{}{path}", prefix.trim())).collect()
}

/// A file without its unit tests.
fn product_code(text: &str) -> &str {
    text.split("#[cfg(test)]\nmod tests {").next().unwrap()
}

impl Sources {
    fn read() -> Self {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let mut files = Vec::new();
        rust_files(&root, &mut files);
        let mut sources = BTreeMap::new();
        for file in files {
            let relative = file.strip_prefix(&root).unwrap().with_extension("");
            let names = relative.iter().map(|name| name.to_string_lossy().into_owned());
            let path = names.filter(|name| name != "mod").collect();
            sources.insert(path, std::fs::read_to_string(file).unwrap().replace("\r\n", "\n"));
        }
        Self(sources)
    }

    /// The whole paths of what a file imports, or of what it re-exports.
    fn uses(&self, module: &ModulePath, re_exports: bool) -> Vec<ModulePath> {
        let starts: &[&str] = if re_exports {
            &["\npub use ", "\npub(crate) use ", "\npub(super) use "]
        } else {
            &["\nuse "]
        };
        let mut paths = Vec::new();
        for start in starts {
            for statement in product_code(&self.0[module]).split(start).skip(1) {
                for written in expand(statement.split(';').next().unwrap()) {
                    let mut path = module.clone();
                    for name in written.split("::") {
                        match name {
                            "crate" => path.clear(),
                            "super" => drop(path.pop()),
                            "self" => {}
                            name => path.push(name.into()),
                        }
                    }
                    paths.push(path);
                }
            }
        }
        paths
    }

    /// The file that defines an item, through any re-exports.
    fn home(&self, item: &[String]) -> Option<ModulePath> {
        let length = (1..=item.len()).rev().find(|&n| self.0.contains_key(&item[..n]))?;
        let module = item[..length].to_vec();
        let re_exports = self.uses(&module, true);
        match re_exports.iter().find(|path| path.last() == item.get(length) && *path != item) {
            Some(path) => self.home(path),
            None => Some(module),
        }
    }
}

fn is_test(module: &ModulePath) -> bool {
    module.iter().any(|name| name.ends_with("tests"))
}

#[test]
fn modules_and_their_tests_import_only_from_earlier_rows() {
    let mut faults = Vec::new();
    for (module, text) in &Sources::read().0 {
        let Some(row) = ROWS.iter().position(|row| *row == module[0]) else { continue };
        for later in &ROWS[row + 1..] {
            let mut code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            if code.any(|line| line.contains(&format!("crate::{later}"))) {
                faults.push(format!("{} imports {later}", module.join("/")));
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let sources = Sources::read();
    let mut imports = BTreeMap::new();
    for module in sources.0.keys().filter(|module| !is_test(module)) {
        let homes = sources.uses(module, false).into_iter().filter_map(|item| sources.home(&item));
        imports
            .insert(module.clone(), homes.filter(|home| home != module).collect::<BTreeSet<_>>());
    }
    let leads_to = |from: &ModulePath, to: &ModulePath| {
        let mut seen = BTreeSet::from([from]);
        let mut waiting = vec![from];
        while let Some(next) = waiting.pop() {
            waiting
                .extend(imports.get(next).into_iter().flatten().filter(|home| seen.insert(home)));
        }
        seen.contains(to)
    };
    let mut faults = Vec::new();
    for (module, homes) in &imports {
        let back: Vec<_> = homes.iter().filter(|home| leads_to(home, module)).collect();
        if !back.is_empty() {
            let back: Vec<_> = back.iter().map(|home| home.join("/")).collect();
            faults.push(format!("{} imports {}", module.join("/"), back.join(", ")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn no_two_types_have_one_name() {
    let mut homes = BTreeMap::<String, Vec<String>>::new();
    // The library's own names are released, and repeat those of the types behind them.
    let inner = |module: &ModulePath| !is_test(module) && module[0] != "embed";
    for (module, text) in Sources::read().0.iter().filter(|(module, _)| inner(module)) {
        for line in product_code(text).lines().filter(|line| !line.starts_with([' ', '/'])) {
            let mut words = line.split([' ', '<', '(', ')', ':', ';']);
            if words.any(|word| ["struct", "enum", "trait"].contains(&word)) {
                homes.entry(words.next().unwrap().into()).or_default().push(module.join("/"));
            }
        }
    }
    homes.retain(|_, modules| modules.len() > 1);
    assert!(homes.is_empty(), "{homes:?}");
}

#[test]
fn no_folder_has_more_than_sixteen_files() {
    let mut files = Vec::new();
    rust_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &mut files);
    let mut counts = BTreeMap::<&Path, usize>::new();
    for file in &files {
        *counts.entry(file.parent().unwrap()).or_default() += 1;
    }
    counts.retain(|_, count| *count > 16);
    assert!(counts.is_empty(), "{counts:?}");
}
