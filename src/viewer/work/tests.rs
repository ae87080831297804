//! The window's actions, on a real interpreter and with no screen.

use std::f64::consts::PI;

use super::addition::addable;
use super::listing::{groups, matches, searchable};
use super::neighbours::neighbours;
use super::picks::{PickedItem, SolidItem};
use super::verdict::Tone;
use super::{Work, assembly};
use crate::feature::Field;
use crate::geometry::Vec3;
use crate::picture::NodeSubject;
use crate::product::{Dependants, Way};
use crate::script::Session;
use crate::script::api::window::{Desk, Exhibit};

const PLATE: &str = r#"
part = mm.product("plate")
design = part:open("design")
base = design:add("block", { name = "base", length = 100, width = 60, height = 20 })
"#;

struct Fixture {
    session: Session,
    work: Work,
}

impl Fixture {
    /// The window on what a script made last.
    fn new(script: &str) -> Self {
        let session = Session::new().unwrap();
        session.run("test", script).unwrap();
        let shared = session.shared().unwrap();
        let assembly = shared.latest_assembly.borrow().clone();
        let product = shared.latest.borrow().clone().filter(|_| assembly.is_none());
        let exhibit =
            Exhibit { product: product.unwrap_or_default(), assembly, ..Exhibit::default() };
        let mut work = Work::new(exhibit, Desk(session.lua().clone()));
        work.refresh();
        Self { session, work }
    }

    fn lua(&mut self, source: &str) {
        self.session.run("test", source).unwrap();
        self.work.refresh();
    }

    /// Picks the edge at a point, or else the face.
    fn pick(&mut self, view: &str, point: [f64; 3], more: bool) {
        let solid = self.work.solid().unwrap();
        let point = Vec3::from(point);
        let found =
            SolidItem::edge_at(solid, point, 0.05).or(SolidItem::face_at(solid, point, 0.05));
        let pick = PickedItem::new(view, self.work.model(view), solid, found.unwrap());
        self.work.pick(Some(pick), more);
    }

    fn offered(&self) -> Vec<std::rc::Rc<crate::feature::Class>> {
        addable(self.work.state.view(self.work.picks.view().unwrap()).unwrap(), &self.work.picks)
    }

    /// Gives the line that was printed.
    fn run(&mut self) -> &str {
        self.work.run_queued();
        assert_eq!(self.work.notice, None);
        &self.work.line
    }

    fn add(&mut self, class: &str) -> &str {
        let class = self.offered().into_iter().find(|it| it.name == class).unwrap();
        self.work.start_adding(&class, 1.0);
        self.work.confirm();
        self.run()
    }

    fn assert_volume(&mut self, volume: f64) {
        self.lua(&format!("assert(math.abs(part:volume() - {volume}) < 1e-6, part:volume())"));
    }

    fn subject(&self, view: &str, name: &str) -> NodeSubject {
        NodeSubject::Feature(self.work.model(view).unwrap().find(name).unwrap().id)
    }

    fn enter(&mut self, view: &str, feature: &str, param: &str, value: Field) {
        self.work.select(view, Some(self.subject(view, feature)));
        self.work.step(vec![(param.into(), value)]);
    }
}

#[test]
fn picks_reach_lua_by_name_and_are_measured() {
    let mut it = Fixture::new(PLATE);
    it.pick("design", [30.0, 20.0, 20.0], false);
    assert_eq!(it.work.line, "picked = base.top");
    it.lua("assert(picked == base.top)");
    it.pick("design", [30.0, 20.0, 0.0], true);
    assert_eq!(it.work.picks.measurement.as_ref().unwrap().readings[0].text(), "20 mm");
    it.pick("design", [0.0, 0.0, 7.0], false);
    it.lua("design:add('chamfer', { size = 2, edges = picked })");
    it.assert_volume(120_000.0 - 2.0 * 20.0);
    it.lua("picked = 7");
    it.pick("design", [30.0, 20.0, 20.0], false);
    it.lua("assert(picked == 7)");
}

#[test]
fn a_face_without_a_name_is_picked_as_a_face_of_the_solid() {
    let mut it = Fixture::new(&format!("{PLATE} part:close(design)"));
    it.pick("", [100.0, 20.0, 10.0], false);
    it.lua("assert(picked.normal[1] == 1 and mm.measure(picked).area == 1200)");
}

#[test]
fn features_are_added_where_the_face_was_picked() {
    let mut it = Fixture::new(PLATE);
    it.pick("design", [30.2, 19.9, 20.0], false);
    assert_eq!(
        it.add("through_hole"),
        r#"design:add("through_hole", { diameter = 8, on = base.top, x = { base.left, 30 }, y = { base.front, 20 } })"#
    );
    assert_eq!(&*it.work.feature().unwrap().1.name, "through_hole_1");
    it.pick("design", [70.0, 25.0, 20.0], false);
    assert!(it.add("through_slot").contains("x = { base.left, 70 }"));
    it.pick("design", [97.0, 25.0, 20.0], false);
    assert!(it.add("step").contains("against = base.right"));
    it.assert_volume(120_000.0 - PI * 16.0 * 20.0 - 10.0 * 8.0 * 60.0 - 12.0 * 8.0 * 60.0);
}

#[test]
fn all_that_is_offered_can_be_placed_at_the_pick() {
    let shaft =
        "part = mm.product() part:open('design'):add('cylinder', { diameter = 80, height = 90 })";
    let block = PLATE.replace("height = 20", "height = 70");
    let picks =
        [(&block[..], [100.0, 31.0, 33.0]), (shaft, [9.0, -7.0, 90.0]), (shaft, [0.0, 40.0, 42.0])];
    for (script, point) in picks {
        let mut it = Fixture::new(script);
        it.pick("design", point, false);
        let classes = Vec::from_iter(it.offered().into_iter().filter(|class| !class.sweeps));
        assert!(classes.iter().any(|class| class.name == "blind_hole"));
        for class in classes {
            it.work.start_adding(&class, 1.0);
            let feature = it.work.addition.as_ref().unwrap().preview.clone();
            let feature =
                feature.unwrap_or_else(|why| panic!("{} at {point:?}: {why}", class.name));
            // Those without two positions lie along a side, or go all round.
            if class.param("y").is_some() {
                assert!(feature.pose.frame.origin.distance(point.into()) < 1e-6, "{}", class.name);
            }
        }
    }
}

#[test]
fn edges_are_blended_and_features_removed() {
    let mut it = Fixture::new(PLATE);
    it.pick("design", [0.0, 0.0, 7.0], false);
    it.pick("design", [100.0, 60.0, 7.0], true);
    assert!(it.offered().iter().all(|class| class.sweeps));
    it.add("round");
    it.assert_volume(120_000.0 - 2.0 * (4.0 - PI) * 20.0);
    it.lua(
        "pad = design:add('boss', { diameter = 20, height = 5, on = base.top, x = 50, y = 30 })",
    );
    it.pick("design", [52.0, 33.0, 25.0], false);
    assert!(it.add("through_hole").contains("x = { pad.side, 2 }, y = { pad.side, 3 }"));
    let pad = it.work.model("design").unwrap().find("boss_1").unwrap().id;
    it.work.remove("design", pad, Some(Dependants::Remove));
    assert_eq!(it.run(), r#"pad:remove({ dependants = "remove" })"#);
    it.assert_volume(120_000.0 - 2.0 * (4.0 - PI) * 20.0);
}

#[test]
fn a_view_is_offered_only_what_it_may_add() {
    let mut it = Fixture::new(&format!("{PLATE} part:open('manufacturing')"));
    it.pick("manufacturing", [30.0, 20.0, 20.0], false);
    assert!(it.offered().iter().all(|class| class.name.ends_with("_hole")));
    assert!(it.add("through_hole").starts_with(r#"part:open("manufacturing"):add("#));
    it.lua("assert(#design:features('through_hole') == 1)");
}

#[test]
fn a_refused_variable_raises_a_question_whose_answer_is_in_the_line() {
    let pocket =
        "part:variable('deep', 5) pocket = design:add('pocket', { depth = 'deep', on = base.top })";
    let mut it = Fixture::new(&format!("{PLATE} {pocket}"));
    it.work.set_variable("deep", "25");
    it.work.run_queued();
    assert_eq!(it.work.question.as_ref().unwrap().open[0].0, "Change its class?");
    it.work.confirm();
    assert_eq!(it.run(), r#"part:variable("deep", 25, { retype = true })"#);
    it.lua("assert(pocket.class == 'passage')");
}

const TIED: &str = r#"
hole = design:add("blind_hole", { name = "hole", diameter = 6, depth = "base.height / 2", on = base.top, x = 20, y = 20 })
"#;

#[test]
fn a_drag_that_costs_another_view_a_formula_is_not_called_valid() {
    let mut it = Fixture::new(&format!("{PLATE} {TIED} part:open('manufacturing')"));
    it.enter("manufacturing", "blind_hole_1", "diameter", Field::Number(7.0));
    assert_eq!(it.work.verdict().0, Tone::Good);
    it.work.cancel();
    it.enter("manufacturing", "blind_hole_1", "depth", Field::Number(7.0));
    let (tone, text) = it.work.verdict();
    assert_eq!(tone, Tone::Costly);
    assert!(text.starts_with("design would lose") && text.contains("hole.depth"), "{text}");
}

#[test]
fn a_formula_is_shown_as_it_was_typed() {
    let mut it = Fixture::new(&format!("{PLATE} {TIED}"));
    let shown = |work: &Work| {
        let (view, hole) = work.feature().unwrap();
        work.entry_text(work.model(view).unwrap(), hole, hole.class.param("diameter").unwrap())
    };
    it.enter("design", "hole", "diameter", Field::Text("dept/2".into()));
    assert_eq!((it.work.verdict().0, &shown(&it.work)[..]), (Tone::Wrong, "dept/2"));
    it.enter("design", "hole", "diameter", Field::Text("depth/2".into()));
    it.work.confirm();
    assert_eq!(shown(&it.work), "depth/2");
    it.lua("assert(hole.diameter == 5) hole:set { diameter = 'base.width / 10' }");
    assert_eq!(shown(&it.work), "base.width / 10");
}

#[test]
fn undo_takes_back_the_last_edit_in_whichever_part_of_an_assembly() {
    let other = "lid = mm.product('lid') top = lid:open('design'):add('block', { height = 3 })";
    let both = "both = mm.assembly('both') both:add(part) both:add(lid)";
    let mut it = Fixture::new(&format!("{PLATE} {other} {both}"));
    it.work.select(assembly::PANE, Some(NodeSubject::Component(vec!["plate".into()])));
    it.lua("base:set { height = 21 } both:add(lid) top:set { height = 4 }");
    let steps = [Way::Back, Way::Back, Way::Back, Way::Forth, Way::Forth, Way::Back];
    let lines = steps.map(|way| {
        it.work.travel(way);
        it.run().to_owned()
    });
    let expected = "lid:undo() both:undo() part:undo() part:redo() both:redo() both:undo()";
    assert_eq!(lines.join(" "), expected);
    it.lua("assert(base.height == 21 and top.height == 3 and #both:components() == 2)");
}

#[test]
fn the_list_groups_patterns_and_equal_features_and_the_graph_names_their_ties() {
    let holes = r#"
    design:add("grid_pattern", { name = "grid", of = hole, columns = 3, rows = 2, column_spacing = 10, row_spacing = 10 })
    for x, diameter in ipairs { 4, 5, 4 } do
      design:add("through_hole", { diameter = diameter, on = base.top, x = 50 + 10 * x, y = 40 })
    end"#;
    let it = Fixture::new(&format!("{PLATE} {TIED} {holes}"));
    let view = it.work.state.view("design").unwrap();
    let lines = groups(&view.model)
        .into_iter()
        .map(|it| format!("{} ({}) {}", it.title, it.detail, it.members.len()));
    let expected =
        ["base () 1", "grid (6 × hole) 2", "2 × through_hole (Ø4) 2", "through_hole_2 () 1"];
    assert_eq!(lines.collect::<Vec<_>>(), expected);
    let found = view.model.features().filter(|it| matches("THROUGH 5", &searchable(view, it)));
    assert_eq!(found.map(|it| &*it.name).collect::<Vec<_>>(), ["through_hole_2"]);

    let [needs, users] = neighbours(&view.model, &it.subject("design", "hole"));
    let ties = needs.into_iter().chain(users).map(|it| (it.subject, it.label));
    let expected = [("base", "on, x, y, depth"), ("grid", "copy")];
    assert_eq!(
        ties.collect::<Vec<_>>(),
        expected.map(|(name, label)| (it.subject("design", name), label.into()))
    );
}
