//! `run`, the options that all commands take, and the sandbox.

use crate::workspace::{Ran, Workspace, lines};

#[test]
fn statuses_tell_failure_from_wrong_usage() {
    let here = Workspace::new();
    here.script("", "\nerror('no good')").ends(1, "s.lua:2: no good");
    here.script("", "\n\nreturn mm.view {}").ends(1, "s.lua:3:");
    here.run("run absent.lua").ends(1, "cannot read absent.lua");
    here.run("run").ends(2, "FILE.lua");
    here.run("recognize a.step --view manufactoring").ends(2, "did you mean 'manufacturing'?");
    here.run("recognize a.step --shard 3/2").ends(2, "from 1 to N");
    here.run("run s.lua --time-limit nan").ends(2, "positive number");
}

#[test]
#[cfg(not(feature = "viewer"))]
fn without_the_viewer_one_line_points_to_render() {
    let here = Workspace::new();
    for ran in [here.script("", "mm.show(mm.product())"), here.run("show s.lua")] {
        assert_eq!(ran.ends(1, "`viewer`; moonmill render").err.lines().count(), 1);
    }
}

#[test]
fn a_script_gets_its_arguments() {
    let ran = Workspace::new().script("-5 --wide x", "print(arg[0], #arg, ...)").ok();
    assert_eq!(ran.out, "s.lua\t3\t-5\t--wide\tx\n");
}

#[test]
fn libraries_are_loaded_first() {
    let here = Workspace::new();
    here.write("shop/a.lua", "mm.class { name = 'keyway', extends = 'blind_slot' }");
    here.write("shop/b.lua", "mm.class { name = 'long_keyway', extends = 'keyway' }");
    here.script("--lib shop", "print(mm.class('long_keyway').nature)").ok().says("subtractive");
}

#[test]
fn a_closed_pipe_ends_a_script_quietly() {
    let here = Workspace::new();
    let mut child = here.write("s.lua", "while true do print('y') end").start("run s.lua");
    assert_eq!(lines(child.stdout.take()).next().unwrap(), "y");
    assert_eq!(Ran::of(child).err, "");
}

#[test]
fn w1_watching_follows_a_required_file_through_an_error() {
    let here = Workspace::new();
    here.write("s.lua", "print((require 'size'))").write("size.lua", "return 1");
    let mut child = here.start("run s.lua --watch");
    let mut out = lines(child.stdout.take());
    let mut err = lines(child.stderr.take());
    for (awaited, source) in [("watching", "return +"), ("size.lua:1:", "return 2")] {
        err.find(|line| line.contains(awaited)).unwrap();
        here.write("size.lua", source);
    }
    let printed = [out.next(), out.next()];
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(printed.map(Option::unwrap), ["1", "2"]);
}

#[test]
fn no_loop_swallows_the_time_limit() {
    let spin = "function() while true do end end";
    for catch in [format!("pcall({spin})"), format!("coroutine.resume(coroutine.create({spin}))")] {
        let source = format!("while true do {catch} end");
        Workspace::new().script("--time-limit 0.1", &source).ends(1, "time limit was reached");
    }
}

#[test]
fn the_sandbox_has_no_files_processes_or_bytecode() {
    let here = Workspace::new();
    here.write("own.lua", "return 7");
    let part = "local part = mm.product(); local design = part:open('design'); design:add('block')";
    for call in [
        "io.open('made', 'w')",
        "require('io').lines('own.lua')",
        "os.remove('own.lua')",
        "os.execute('echo')",
        "dofile('own.lua')",
        "string.dump(print)",
        "setmetatable({}, { __gc = print })",
        "mm.examples('own.lua')",
        "mm.import('own.lua')",
        "mm.load('own.lua')",
        "part:save('made')",
        "part:export('made.stl')",
        "design:render('made.svg')",
    ] {
        here.script("--sandbox", &format!("{part}; {call}")).ends(1, "not allowed in the sandbox");
    }
    assert_eq!(here.path("").read_dir().unwrap().count(), 2);
    let source = format!(
        "{part}; mm.examples(); print(package, require 'own', part:volume(), load('\\27Lua', 'b', 'b'))"
    );
    here.script("--sandbox", &source).ok().says("nil\t7\t240000").says("binary chunk");
}

#[test]
fn the_sandbox_limits_memory() {
    let source = "local t = {} for i = 1, 1e9 do t[i] = ('x'):rep(1000) .. i end";
    Workspace::new().script("--sandbox --memory-limit 16", source).ends(1, "memory");
}

#[test]
fn completions_know_the_commands() {
    Workspace::new().run("completions bash").ok().says("recognize").says("--shard");
}
