//! Each file in `examples` prints or builds what arithmetic says that it should.

use std::collections::BTreeSet;
use std::f64::consts::PI;
use std::path::{Path, PathBuf};

use crate::workspace::{Ran, Workspace};

/// The block, its two protrusions, its slot, and two holes of diameter 8.
const BRACKET: f64 = 60.0 * (60.0 * 40.0 + 2.0 * 15.0 * 20.0 - 20.0 * 10.0 - 2.0 * PI * 4.0 * 4.0);

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")
}

/// The paths of the files under a folder of the examples, from the examples' own.
fn files(under: &str) -> Vec<String> {
    let mut found = Vec::new();
    for entry in folder().join(under).read_dir().unwrap().map(Result::unwrap) {
        let name = format!("{under}{}", entry.file_name().to_string_lossy());
        found.extend(if entry.path().is_dir() { files(&(name + "/")) } else { vec![name] });
    }
    found
}

/// A folder with a copy of all the examples.
fn workspace() -> Workspace {
    let here = Workspace::new();
    for name in files("") {
        here.write(&name, std::fs::read(folder().join(&name)).unwrap());
    }
    here
}

/// Runs an example, and then the Lua `after`, in which `result` is what the example returned.
fn run(example: &str, after: &str) -> Ran {
    let mut ran =
        workspace().script("", &format!("local result = dofile '{example}'\n{after}")).ok();
    // The widths of columns are not what is being tested.
    let lines = ran.out.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    ran.out = lines.map(|line| line + "\n").collect();
    ran
}

/// Runs an example, and checks the volume of the product that the Lua `part` gives.
#[track_caller]
fn builds(example: &str, part: &str, expected: f64) -> Ran {
    let ran = run(example, &format!("print(({part}):volume())"));
    let volume: f64 = ran.out.lines().last().unwrap().parse().unwrap();
    assert!((volume - expected).abs() < 1e-9 * expected, "{volume} is not {expected}");
    ran
}

#[test]
fn every_example_is_named_in_a_test() {
    let tests = include_str!("examples.rs");
    for name in files("") {
        assert!(tests.contains(&format!("{name}\"")), "examples/{name} has no test");
    }
}

#[test]
fn the_bracket_is_machined_from_its_bounding_box() {
    // The stock spans both protrusions, 20 + 60 + 20, and each step clears the 40 - 15 above one.
    builds("bracket.lua", "result", BRACKET)
        .says("view manufacturing of bracket: 6 features")
        .says("stock length = 100, width = 60, height = 40")
        .says("step_1 step width = 25, depth = 20")
        .says("step_2 step width = 25, depth = 20")
        .says(&format!("volume: {BRACKET:.2} mm³"));
    builds("parts/bracket.lua", "result()", BRACKET);
}

#[test]
fn the_motor_plate_has_eleven_holes() {
    let holes = 12.0 * (4.0 * 3.3 * 3.3 + 11.0 * 11.0 + 6.0 * 2.25 * 2.25);
    let counterbores = 4.0 * 6.5 * (5.5 * 5.5 - 3.3 * 3.3);
    let ran =
        workspace().script("", &format!("print(mm.import('{}'):volume())", "motor_plate.step"));
    let volume = ran.ok().json()[0].as_f64().unwrap();
    assert!((volume - (84000.0 - PI * (holes + counterbores))).abs() < 1e-6);
}

#[test]
fn a_lid_gets_a_lip_round_its_hollow() {
    let plan = |length: f64, width: f64, r: f64| length * width - (4.0 - PI) * r * r;
    let hollow = plan(72.0, 42.0, 4.0);
    // The round's section has the area 4 - π, and its moment about the side is 8 (5/6 - π/4).
    let round = (4.0 - PI) * (196.0 + 16.0 * PI) - 2.0 * PI * 8.0 * (5.0 / 6.0 - PI / 4.0);
    let lip = 3.0 * (plan(76.0, 46.0, 6.0) - hollow);
    builds("lid.lua", "result", 8.0 * plan(80.0, 50.0, 8.0) - 6.0 * hollow - round + lip);
}

#[test]
fn the_parts_have_the_volumes_that_cadquery_gives() {
    // From the models in `tests/occ/parts.py`.
    for (example, part, expected) in [
        ("parts/bell_crank.lua", "result", 62388.091748),
        ("parts/cast_bracket.lua", "result", 165152.329374),
        ("parts/enclosure.lua", "result", 37614.822658),
        ("parts/enclosure.lua", "select(2, dofile 'parts/enclosure.lua')", 32914.056881),
        ("parts/keyed_shaft.lua", "result", 71577.393290),
        ("parts/pipe_tee.lua", "result", 357282.504854),
        ("parts/vee_pulley.lua", "result", 187912.831615),
    ] {
        let volume: f64 =
            run(example, &format!("print(({part}):volume())")).out.trim().parse().unwrap();
        assert!((volume - expected).abs() < 1e-7 * expected, "{example}: {volume}");
    }
}

#[test]
fn an_imported_bracket_gets_a_wider_hole_and_a_narrower_slot() {
    let volume = BRACKET - 60.0 * PI * (5.0 * 5.0 - 4.0 * 4.0) + 60.0 * 2.0 * 10.0;
    builds("edit_imported.lua", "result", volume)
        .says("design: propagated\nthrough_hole_1.diameter = 10 (was 8)")
        .says("design: propagated\nthrough_slot_1.width = 18 (was 20)");
}

#[test]
fn the_process_plan_divides_each_volume_by_its_tools_rate() {
    let step = 25.0 * 20.0 * 60.0 / 9000.0;
    let slot = 20.0 * 10.0 * 60.0 / 2500.0;
    let hole = PI * 4.0 * 4.0 * 60.0 / 4000.0;
    run("process_plan.lua", "")
        .says(&format!("20 step_2 face mill {step:.1}\n30 milled_slot_1 end mill 6 {slot:.1}"))
        .says(&format!("50 drilled_hole_2 drill 8 {hole:.1}"))
        .says(&format!("total {:.1}", 2.0 * step + slot + 2.0 * hole));
}

#[test]
fn the_small_shop_saws_what_is_too_narrow_to_mill() {
    let after = "local part, design = require 'parts.bracket'()
        design:feature('slot'):set { width = 4 }
        local data = part:open('small_shop'):features('sawn_slot')[1].data
        print(('%s %.3f'):format(data.tool, data.minutes))";
    run("small_shop.lua", after).says(&format!("slitting saw {:.3}", 4.0 * 10.0 * 60.0 / 1200.0));
}

#[test]
fn negotiation_ends_with_a_slot_that_no_shop_can_cut() {
    let slot = 1.0 * 8.0 * 60.0;
    builds("negotiation.lua", "result", BRACKET + 20.0 * 10.0 * 60.0 - slot)
        .says("may not set milled_slot_1.depth (permission)")
        .says("design: propagated\nslot.depth = 8 (was 10)")
        .says(&format!("view inspection cannot explain {slot} mm³"))
        .says("(blocked)")
        .says("(conflict)")
        .says("small_shop: discarded");
}

#[test]
fn propagation_shows_six_edits_and_undoes_each() {
    // A protrusion 5 longer adds 5 to the stock. Under a step of 22, 40 - 22 is left of one.
    builds("propagation.lua", "result", BRACKET)
        .says("stock_1.length = 105 (was 100)\nstep_1.depth = 25 (was 20)")
        .says("left.width = 18 (was 15)\nleft.y = 9 (was 7.5)")
        .says("removed milled_slot_1\nadded sawn_slot_1")
        .says("added step_3\nstep_1.width = 12.5 (was 25)")
        .says("added blind_slot_1, blind_slot_2, blind_hole_1, blind_hole_2, blind_hole_3, blind_hole_4")
        .says("removed through_slot_1\nadded t_slot_1");
}

#[test]
fn a_dragged_slot_is_invalid_only_while_it_crosses_the_hole() {
    // The slot of 12 meets the hole of 14 at x = 86 while their centres are less than 13 apart.
    run("dragging.lua", "")
        .says("x = 70: valid")
        .says(
            "x = 86: invalid: with slot.x = 86, seat.side must be wholly on the product's boundary",
        )
        .says("x = 106: valid")
        .says(":set { x = 106 }");
}

#[test]
fn taught_examples_measure_the_second_part() {
    // Each depth is the cover's 30 less the height of a floor: 10, 25, 21 and 18.
    let ran = run("teach_by_example.lua", "")
        .says("pocket 100% depth = 20, length = 45, width = 25")
        .says("slot 100% depth = 5, width = 9")
        .says("% depth = 12, width = 20");
    let counterbore = "counterbore 100% bore_depth = 9, bore_diameter = 15, diameter = 9";
    assert_eq!(ran.out.matches(counterbore).count(), 2);
}

#[test]
fn both_strategies_find_a_pocket_and_a_hole() {
    let after = "local part = mm.product()
        local design = part:open('design')
        local b = design:add('block', { length = 60, width = 40, height = 20 })
        design:add('pocket', { length = 20, width = 10, depth = 5, on = b.top, x = { b.left, 15 }, y = { b.front, 20 } })
        design:add('through_hole', { diameter = 8, on = b.top, to = b.bottom, x = { b.left, 45 }, y = { b.front, 20 } })
        for _, feature in ipairs { table.unpack(part:open(result):features(), 2) } do
          print(('%s %.2f'):format(feature.class, feature:volume()))
        end";
    let pocket = format!("pocket {:.2}\n", 20.0 * 10.0 * 5.0);
    let hole = format!("through_hole {:.2}\n", PI * 4.0 * 4.0 * 20.0);
    // The hole is the larger, by 1005 to 1000, but the pocket explains five faces to its one.
    assert_eq!(run("strategies/roughing.lua", after).out, format!("{hole}{pocket}"));
    assert_eq!(run("strategies/best_claim.lua", after).out, format!("{pocket}{hole}"));
}

#[test]
fn the_housing_has_the_volume_of_its_features() {
    let stepped_block = 120.0 * (90.0 * 44.0 - 28.0 * 26.0);
    // The channel, which is deeper, takes 18 of the dovetail's length.
    let dovetail = 10.0 * (12.0 + 10.0 / 3f64.sqrt()) * (120.0 - 18.0);
    let channel = 18.0 * 16.0 * (90.0 - 28.0);
    let pocket = (34.0 * 20.0 - (4.0 - PI) * 5.0 * 5.0) * 12.0;
    let cylinder = |diameter: f64, height: f64| PI * diameter * diameter / 4.0 * height;
    let added = 8.0 * 22.0 * 18.0 + cylinder(22.0, 10.0);
    let holes = cylinder(12.0, 42.0) + cylinder(8.0, 80.0) + 3.0 * cylinder(9.0, 44.0 - 26.0);
    let volume = stepped_block - dovetail - channel - pocket + added - holes;
    builds("gallery/housing.lua", "result", volume);
}

#[test]
fn the_bearing_housing_has_the_volume_of_its_features() {
    let cylinder = |diameter: f64, height: f64| PI * diameter * diameter / 4.0 * height;
    let rounded =
        |length: f64, width: f64, radius: f64| length * width - (4.0 - PI) * radius * radius;
    let body = rounded(170.0, 96.0, 12.0) * 16.0 + cylinder(80.0, 24.0);
    let bore = cylinder(52.0, 15.0) + cylinder(36.0, 25.0);
    let bolt = cylinder(15.0, 6.0) + cylinder(9.0, 10.0);
    let holes = bore + 6.0 * cylinder(5.0, 12.0) + 4.0 * bolt + 2.0 * cylinder(6.0, 16.0);
    let pockets = 2.0 * rounded(26.0, 36.0, 6.0) * 9.0;
    builds("gallery/bearing_housing.lua", "result", body - holes - pockets);
}

#[test]
fn the_vices_jaw_and_carriage_stand_on_its_bed() {
    // The bed is 16 high.
    run(
        "gallery/vice.lua",
        "print(result, '\\nfaults', #result:violations() + #result:interferences())",
    )
    .says("jaw part jaw { 0, 0, 16 } none")
    .says("carriage assembly carriage { 80, 0, 16 } slide")
    .says("faults 0");
}

#[test]
fn the_gallery_draws_the_pictures_of_its_page() {
    let here = workspace();
    let example = "gallery.lua";
    here.run(&format!("run {example}")).ok();
    let page = std::fs::read_to_string(folder().join("../docs/gallery.md")).unwrap();
    let links = page.split("](images/").skip(1).filter_map(|rest| rest.split(')').next());
    let pictures: BTreeSet<&str> = links.filter(|name| name.ends_with(".svg")).collect();
    assert!(!pictures.is_empty());
    for name in pictures {
        assert!(here.read(name.rsplit('/').next().unwrap()).contains("<path"), "{name}");
    }
    // Panels are 440 by 380: three in a row, and 2 × 3 techniques in two rows.
    assert!(here.read("hybrid.svg").contains(r#"width="1320" height="380""#));
    assert!(here.read("closure.svg").contains(r#"width="1320" height="760""#));
    // A PNG gives its width and height at byte 16. This one has two panels of 600 by 450.
    let png = std::fs::read(here.path("views.png")).unwrap();
    assert_eq!(png[16..24], [1200u32, 450].map(u32::to_be_bytes).concat());
}

#[path = "../../examples/embedding.rs"]
#[allow(dead_code, reason = "its `main` only prints the report")]
mod embedding;

#[test]
fn the_embedded_interpreter_reports_a_drilled_plate() {
    let report = embedding::report().unwrap();
    let volume = (80.0 * 50.0 - PI * 6.0 * 6.0) * 10.0;
    assert_eq!(report[0], format!("plate: {volume:.2} mm³"));
    assert_eq!(report.len(), 3);
    assert!(report[1].contains("stock") && report[1].contains("\"length\": 80.0"), "{report:?}");
    assert!(report[2].contains("through_hole") && report[2].contains("\"diameter\": 12.0"));
}

#[test]
fn the_example_library_passes_every_check() {
    let classes = [
        "library/centre_hole.lua",
        "library/circlip_groove.lua",
        "library/dogbone_pocket.lua",
        "library/hex_nut_pocket.lua",
        "library/keyhole_slot.lua",
        "library/open_keyway.lua",
        "library/pocket_with_island.lua",
        "library/sector_window.lua",
        "library/snap_hook.lua",
        "library/spanner_flats.lua",
        "library/splined_bore.lua",
        "library/thread_undercut.lua",
        "library/vent_slots.lua",
        "library/woodruff_keyseat.lua",
    ];
    let summary = format!("{} checks: 0 failed, 0 with warnings", classes.len());
    workspace().run(&format!("check --samples 1 {}", classes.join(" "))).ok().says(&summary);
}
