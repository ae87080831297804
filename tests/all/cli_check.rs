//! `check` and `stubs`, which serve the authors of libraries.

use std::collections::BTreeSet;

use crate::workspace::{Ran, Workspace, lines};

/// A channel with sloping walls, which is sound while its floor has a width.
fn channel(more: &str) -> String {
    format!(
        "mm.class {{
          name = 'channel', nature = 'subtractive',
          params = {{ width = mm.length(16), inset = mm.length(3), depth = mm.length(6), feed = mm.number(1),
            length = mm.length {{ 40, derived = true }}, x = mm.position() }},
          shape = function(p)
            local top, floor = p.width / 2, p.width / 2 - p.inset
            return mm.prism {{ y = {{ 0, p.length }}, profile = {{
              {{ -top, 0, 'left' }}, {{ -floor, -p.depth, 'floor' }}, {{ floor, -p.depth, 'right' }}, {{ top, 0, 'top' }} }} }}
          end,
          attach = {{ on = 'top', between = {{ 'front', 'back' }} }},
          constraints = {{ '2 * inset < width' }},
          {more}
        }}"
    )
}

fn check(source: &str) -> Ran {
    Workspace::new().write("shop.lua", source).run("check shop.lua --samples 2")
}

#[test]
fn a_sound_library_passes_and_gets_its_sheet() {
    let here = Workspace::new();
    here.write(
        "shop.lua",
        channel("") + "mm.view { name = 'shop', library = { 'stock', 'channel' } }",
    );
    let ran = here.run("check shop.lua --samples 2 --sheet all.svg").ok();
    ran.says("ok      channel\n").says("ok      channel in view shop").says("3 checks: 0 failed");
    assert!(here.read("all.svg").contains("<svg"));
}

#[test]
fn the_sheet_shows_a_small_hole_large_and_cut_open() {
    let here = Workspace::new();
    let class = "mm.class { name = 'pin_hole', extends = 'blind_hole', colour = '#c80000' }";
    here.write("shop.lua", class).run("check shop.lua --samples 1 --sheet all.svg").ok();
    let svg = here.read("all.svg");
    assert!(svg.contains(r#"class="hatching""#));
    // Shading keeps green and blue at zero. A panel is 230 high, of which the title takes 34.
    let red = svg.lines().filter(|line| line.contains("0000\" stroke"));
    let data = red.filter_map(|line| line.split(" d=\"").nth(1)?.split('"').next());
    let points = data.flat_map(|data| data.split(['M', 'L', 'Z']));
    let heights = Vec::from_iter(points.filter_map(|at| at.split(' ').nth(1)?.parse::<f64>().ok()));
    let [top, bottom] =
        [f64::min, f64::max].map(|end| heights.iter().copied().reduce(end).unwrap());
    assert!(bottom - top > (230.0 - 34.0) / 2.0, "{top} to {bottom}");
}

#[test]
fn a_missing_constraint_is_found() {
    let source = channel("").replace("'2 * inset < width'", "").replace("length(3)", "length(6)");
    check(&source).ends(1, "").says("a shape that cannot be built").says("inset = ");
}

#[test]
fn a_handle_that_moves_nothing_is_found() {
    let handles =
        "handles = function() return { feed = { kind = 'slider', at = { 0, 0, 0 } } } end";
    check(&channel(handles)).ends(1, "").says("handle feed drives feed, which changes nothing");
}

#[test]
fn a_class_that_is_never_valid_is_found() {
    let rules = "rules = { never = function() return 'no cutter fits' end }";
    check(&channel(rules)).ends(1, "").says("valid nowhere").says("no cutter fits");
}

#[test]
fn classes_that_a_strategy_confuses_are_named() {
    let source = "mm.class { name = 'vent', extends = 'through_hole' }
        mm.view { name = 'shop', library = { 'stock', 'through_hole', 'vent' } }";
    check(source)
        .ends(1, "")
        .says("FAILED  vent in view shop")
        .says("confuses it with through_hole");
}

#[test]
#[ignore = "slow: it samples every bundled class"]
fn the_bundled_library_passes() {
    Workspace::new().run("check").says(": 0 failed, 0 with warnings").ok();
}

#[test]
fn a_class_is_tried_on_a_host_of_the_size_that_it_needs() {
    let source =
        "mm.class {
          name = 'seat', nature = 'subtractive',
          params = { size = mm.length(18), depth = mm.length(7), angle = mm.turn(), x = mm.position(),
            diameter = mm.length { 64, min = 60, max = 68, derived = true } },
          shape = function(p)
            local r, half = p.diameter / 2, { -p.size / 2, p.size / 2 }
            return mm.intersect(mm.box { x = { r - p.depth, 2 * r }, y = half, z = half },
              mm.cylinder { diameter = p.diameter, z = { -p.size, p.size }, names = { side = 'outside' } })
          end,
          attach = { on = 'outside' },
          constraints = { 'size * size < 3 * depth * (diameter - depth)' },
        }";
    check(source).ok().says("0 failed, 0 with warnings");
}

#[test]
fn two_instances_that_run_together_are_found() {
    // Two such pairs are also two other pairs, and recognition cannot know which were meant.
    let source = "mm.class { name = 'pair', nature = 'subtractive',
      params = { gap = mm.length(12), angle = mm.turn(), x = mm.position(), y = mm.position() },
      shape = function(p)
        local hole = mm.cylinder { diameter = 4, z = { -5, 0 } }
        return mm.union(hole, mm.move(hole, { p.gap, 0, 0 }))
      end,
      attach = { on = 'top' }, constraints = { '5 < gap' } }";
    Workspace::new().write("shop.lua", source).run("check shop.lua").says("with two on one part");
}

#[test]
fn a_size_that_no_face_shows_is_found() {
    // The cutter starts above the part, so nothing on the part says how high.
    let source = "mm.class { name = 'plunge', nature = 'subtractive',
      params = { depth = mm.length(9), approach = mm.length(4), x = mm.position(), y = mm.position() },
      shape = function(p) return mm.cylinder { diameter = 6, z = { -p.depth, p.approach } } end,
      references = function() return { level = mm.plane { normal = { 0, 0, 1 } } } end,
      attach = { on = 'level' }, faces = { top = 'off' } }";
    let here = Workspace::new();
    let ran = here.write("shop.lua", source).run("check shop.lua --samples 2 --keep parts");
    ran.ends(1, "").says("FAILED  plunge").says("the part is in parts");
    assert!(here.read("parts/plunge.step").contains("CYLINDRICAL_SURFACE"));
}

#[test]
fn watching_checks_again_when_the_library_changes() {
    let here = Workspace::new();
    here.write("shop.lua", channel("rules = { never = function() return 'no cutter fits' end }"));
    let mut child = here.start("check shop.lua --samples 1 --watch");
    let out = lines(child.stdout.take());
    let mut err = lines(child.stderr.take());
    err.find(|line| line.contains("watching")).unwrap();
    here.write("shop.lua", channel(""));
    let summaries = Vec::from_iter(out.filter(|line| line.starts_with("1 check")).take(2));
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(
        summaries,
        ["1 check: 1 failed, 0 with warnings", "1 check: 0 failed, 0 with warnings"]
    );
}

#[test]
fn stubs_have_every_function_and_define_every_type() {
    let here = Workspace::new();
    here.write("shop.lua", channel("")).run("stubs --lib shop.lua").ok();
    let stubs = here.read("types/moonmill.lua");
    assert!(stubs.contains("---@class Fields.channel") && stubs.contains("---@field inset number"));
    let source = "local stubs = setmetatable({}, { __index = _G })
        local declared = assert(loadfile('types/moonmill.lua', 't', stubs))()
        for name, value in pairs(mm) do assert(type(value) ~= 'function' or declared[name], name) end";
    here.script("", source).ok();
    let after = |tag: &'static str| stubs.lines().filter_map(move |line| line.strip_prefix(tag));
    let defined: BTreeSet<_> =
        after("---@class ").filter_map(|rest| rest.split(':').next()).collect();
    let fields = after("---@field ").filter_map(|rest| rest.split(' ').nth(1));
    let types = after("---@param ").chain(after("---@return ")).chain(fields);
    // The words of a choice are in quotes, and are no types.
    let types = types.flat_map(|text| text.split('"').step_by(2));
    for name in types.flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_')) {
        assert!(!name.starts_with(char::is_uppercase) || defined.contains(name), "{name}");
    }
}

#[test]
fn a_class_with_only_a_section_is_tried_on_edges() {
    let here = Workspace::new();
    let class = |name: &str, corners: &str| {
        format!(
            "mm.class {{ name = '{name}', nature = 'additive', params = {{ size = mm.length(1) }},
              section = function(p) return {{ profile = {{ {corners} }} }} end }}\n"
        )
    };
    here.write("bead.lua", class("bead", "{ 0, 0 }, { p.size, 0 }, { 0, p.size }"));
    here.write("buried.lua", class("buried", "{ 0, 0 }, { p.size, 0 }, { p.size, -p.size / 9 }"));
    here.run("check bead.lua").ok().says("0 failed, 0 with warnings");
    here.run("check buried.lua").says("it is valid nowhere");
}
