//! What a release has named must keep working, so no such name may go.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::workspace::Workspace;

/// The members of each type, class and command.
type Names = BTreeMap<String, BTreeSet<String>>;

fn lua_names(here: &Workspace, names: &mut Names) {
    here.run("stubs").ok();
    let mut owner = String::new();
    for line in here.read("types/moonmill.lua").lines() {
        let word = |text: &str| text.split([' ', '?', '(', ':']).next().unwrap().to_owned();
        if let Some(rest) = line.strip_prefix("---@class ") {
            owner = word(rest);
            assert!(names.insert(owner.clone(), [].into()).is_none(), "two types are {owner}");
        }
        let function = line.strip_prefix("function ").and_then(|rest| rest.split_once(['.', ':']));
        let member = line.strip_prefix("---@field ").or(function.map(|(_, name)| name));
        if let Some(member) = member {
            names.get_mut(&owner).unwrap().insert(word(member));
        }
    }
    for list in ["views", "connections"] {
        let printed = here.script("", &format!("print(table.concat(mm.{list}(), ' '))")).ok().out;
        names.insert(list.into(), printed.split_whitespace().map(String::from).collect());
    }
}

fn present() -> Names {
    let here = Workspace::new();
    let mut names = Names::new();
    lua_names(&here, &mut names);
    for command in here.commands() {
        names.insert(format!("moonmill {command}"), here.options(&command));
    }
    names
}

#[test]
fn every_released_name_is_still_there() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/released.txt");
    let now = present();
    let released = std::fs::read_to_string(&path).unwrap();
    for (owner, members) in released.lines().map(|line| line.split_once(':').unwrap()) {
        let kept = now.get(owner).unwrap_or_else(|| panic!("{owner} has gone"));
        for member in members.split_whitespace() {
            assert!(kept.contains(member), "{owner} has lost {member}");
        }
    }
    if std::env::var_os("MOONMILL_RELEASE").is_some() {
        let line = |(owner, members): (String, BTreeSet<String>)| {
            members.iter().fold(owner + ":", |line, member| line + " " + member) + "\n"
        };
        std::fs::write(path, now.into_iter().map(line).collect::<String>()).unwrap();
    }
}
