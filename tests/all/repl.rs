//! The REPL, through a pipe.

use crate::workspace::Workspace;

fn printed(input: &str) -> String {
    Workspace::new().pipe("", input).ok().out
}

#[test]
fn expressions_print_and_statements_do_not() {
    assert_eq!(printed("x = 6\nx * 7\n_ + 1, 'a'\n1 +\n2\n-- nothing\n\n"), "42\n43\ta\n3\n");
}

#[test]
fn locals_outlive_their_line_but_not_their_block() {
    let input = "local a <const>, b = 1, 'local c'\nlocal function f(n)\n  local inner = n\n\
                 return inner + a\nend\nlocal b\ndo local hidden = 1 end\nf(2), b, inner, hidden\n";
    assert_eq!(printed(input), "3\tnil\tnil\tnil\n");
}

#[test]
fn plain_tables_print_as_lua_writes_them() {
    let input = "t = { 1, 'two', b = { c = true }, ['a b'] = {} }\nt.me = t\nt\n";
    let expected = "{ 1, \"two\", [\"a b\"] = {}, b = { c = true }, me = { ... } }\n";
    assert_eq!(printed(input), expected);
}

#[test]
fn a_failed_line_is_named_and_the_rest_goes_on() {
    let input = "part = mm.product()\ndesign = part:open('design')\nbase = design:add('block', {\n\
                 length = 10 })\nbase:set { lenght = 5 }\nbase.length\n";
    let ran =
        Workspace::new().pipe("", input).ends(1, "stdin:5:").ends(1, "did you mean 'length'?");
    assert_eq!(ran.out, "10\n");
    Workspace::new().pipe("", "if true then\n").ends(1, "'end' expected");
}

#[test]
fn the_repl_goes_on_from_a_script() {
    let here = Workspace::new();
    here.write("s.lua", "local size = 4\nio.write('ran ')");
    assert_eq!(here.pipe("run s.lua -i", "size * 2\n").ok().out, "ran 8\n");
}

#[test]
fn exit_leaves_unless_it_is_a_variable() {
    assert_eq!(printed("1\nexit\n2\n"), "1\n");
    assert_eq!(printed("exit = 5\nexit\nquit()\n2\n"), "5\n");
    assert_eq!(printed("t = {\nexit\n}\n#t\n"), "0\n");
}

/// `script`, of util-linux, gives the REPL a terminal.
#[test]
#[cfg(target_os = "linux")]
fn a_statement_of_several_lines_is_recalled_whole() {
    use std::io::{Read, Write};
    use std::process::{Command, Stdio};

    let here = Workspace::new();
    let mut command = Command::new("script");
    command.args(["-qec", env!("CARGO_BIN_EXE_moonmill"), "/dev/null"]).env("TERM", "xterm");
    command
        .env("MOONMILL_HISTORY", here.path("history"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut keys = child.stdin.take().unwrap();
    let mut screen = child.stdout.take().unwrap();
    let mut await_text = |wanted: &str| {
        let mut seen = Vec::new();
        while !seen.ends_with(wanted.as_bytes()) {
            let mut byte = [0];
            screen.read_exact(&mut byte).unwrap();
            seen.extend(byte);
        }
    };
    // The arrow runs the whole loop again; its last line alone would be an error.
    for (typed, ending) in [
        ("", "> "),
        ("for i = 1, 2 do\r", ">> "),
        ("n = (n or 0) + i\r", ">> "),
        ("end\r", "> "),
        ("\x1b[A", "end"),
    ] {
        keys.write_all(typed.as_bytes()).unwrap();
        await_text(ending);
    }
    keys.write_all(b"\ros.exit(n)\r").unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(6));
    assert!(here.read("history").contains("for i = 1, 2 do\\nn = (n or 0) + i\\nend"));
}

#[test]
#[cfg(unix)]
fn require_works_in_a_folder_whose_name_has_a_semicolon() {
    for options in ["", "--sandbox"] {
        let here = Workspace::new();
        here.write("a;b?/sizes/init.lua", "return require 'sizes.bolt' * 2")
            .write("a;b?/sizes/bolt.lua", "return 4");
        here.write("a;b?/s.lua", "print((require 'sizes'))");
        assert_eq!(here.run(&format!("run {options} a;b?/s.lua")).ok().out, "8\n");
    }
}

#[test]
fn help_knows_functions_objects_and_names() {
    for (subject, expected) in [
        ("", "help(\"reserved\")"),
        ("mm", "mm.product(name?: string): Product"),
        ("mm.product().undo", "Product:undo()"),
        ("mm.product()", "Product:volume()"),
        ("'view:add'", "Adds a feature."),
        ("'pocket'", "corner_radius"),
        ("'manufacturing'", "priority 5"),
        ("'reserved'", "remove, rename"),
    ] {
        Workspace::new().script("", &format!("help({subject})")).ok().says(expected);
    }
    Workspace::new().script("", "help('pin_hole')").ok().says("connection pin_hole");
    Workspace::new()
        .script("", "mm.class('hole')")
        .ends(1, "choose from blind_hole, cap_screw_hole, clearance_hole");
    Workspace::new().script("", "help('pockit')").ends(1, "did you mean 'pocket'?");
}

#[test]
#[cfg(unix)]
fn ctrl_c_stops_the_line_and_keeps_the_model() {
    use std::io::Write;

    use crate::workspace::{Ran, lines};

    let here = Workspace::new();
    let mut child = here.start("");
    let input = "part = mm.product()\nbase = part:open('design'):add('block')\n\
                 print('busy') while true do pcall(function() while true do end end) end\nbase.length\n";
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let mut out = lines(child.stdout.take());
    assert_eq!(out.next().unwrap(), "busy");
    let kill = format!("kill -INT {}", child.id());
    std::process::Command::new("sh").args(["-c", &kill]).status().unwrap();
    assert_eq!(out.next().unwrap(), "100");
    Ran::of(child).ends(1, "stdin:3: interrupted");
}
