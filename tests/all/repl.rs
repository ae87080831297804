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
