//! Time limits, Ctrl-C and `--watch` stop work that would run on for minutes, or for ever.

use crate::workspace::{Workspace, lines};

/// A ring of radius 500 with a tube of radius 100. At a tolerance of 0.00025 its mesh has about
/// ten million points.
const RING: &str = "local part = mm.product(); part:open('design'):add('revolved_base', \
    { profile = { { 400, 0, bulge = 1 }, { 600, 0, bulge = 1 } } })";

#[test]
fn a_time_limit_stops_each_mesh_export_and_keeps_the_earlier_file() {
    for file in ["ring.stl", "ring.3mf", "ring.obj", "ring.glb"] {
        let here = Workspace::new();
        here.write(file, "earlier");
        let source = format!("{RING}; part:export('{file}', {{ tolerance = 0.00025 }})");
        let complaint = format!("cannot write {file}: the time limit was reached");
        here.script("--time-limit 1", &source).ends(1, &complaint);
        assert_eq!(here.read(file), "earlier");
        assert_eq!(here.path("").read_dir().unwrap().count(), 2);
    }
}

#[test]
fn a_time_limit_stops_drawing() {
    let here = Workspace::new();
    let source =
        format!("{RING}; part:render('ring.svg', {{ size = {{ 16000, 16000 }}, zoom = 50 }})");
    here.script("--time-limit 1", &source).ends(1, "the time limit was reached");
    assert!(!here.path("ring.svg").exists());
}

#[test]
#[cfg(unix)]
fn a_time_limit_stops_the_reading_of_a_file_that_never_ends() {
    let here = Workspace::new();
    // Standard input stays open, and nothing is written to it.
    let mut child =
        here.write("s.lua", "mm.import('/dev/stdin')").start("run s.lua --time-limit 0.5");
    let _input = child.stdin.take();
    crate::workspace::Ran::of(child).ends(1, "the time limit was reached");
}

#[test]
#[cfg(unix)]
fn ctrl_c_stops_an_export_and_the_repl_goes_on() {
    use std::io::Write;

    let here = Workspace::new();
    let mut child = here.start("");
    let mut input = child.stdin.take().unwrap();
    let mut out = lines(child.stdout.take());
    let mut err = lines(child.stderr.take());
    writeln!(input, "{RING}").unwrap();
    writeln!(input, "print('begun') io.flush() part:export('ring.stl', {{ tolerance = 0.00025 }})")
        .unwrap();
    out.find(|line| line == "begun").unwrap();
    std::process::Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
    err.find(|line| line.contains("interrupted")).unwrap();
    writeln!(input, "part:export('coarse.stl', {{ tolerance = 5 }})").unwrap();
    drop(input);
    child.wait().unwrap();
    assert!(here.path("coarse.stl").exists() && !here.path("ring.stl").exists());
}

#[test]
fn watching_restarts_a_script_that_is_still_running() {
    let here = Workspace::new();
    let endless = "io.flush() while true do pcall(math.sqrt, 2) end";
    here.write("s.lua", format!("print((require 'size')) {endless}")).write("size.lua", "return 1");
    let mut child = here.start("run s.lua --watch");
    let mut out = lines(child.stdout.take());
    let mut printed = vec![out.next()];
    for (file, source) in [("size.lua", "return 2"), ("s.lua", "print(3)")] {
        here.write(file, source);
        printed.push(out.next());
    }
    let err = lines(child.stderr.take());
    let mut notes: Vec<_> = err.take_while(|line| !line.contains("watching")).collect();
    notes.retain(|line| !line.is_empty());
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(printed.into_iter().flatten().collect::<Vec<_>>(), ["1", "2", "3"]);
    assert_eq!(notes, ["./size.lua changed", "s.lua changed"]);
}
