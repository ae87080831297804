//! The bars above and below the panes, the keys, and the question that an Apply may raise.

use kiss3d::egui::{self, Button, Key, Modifiers, RichText, Ui};

use super::grips::Snap;
use super::panes::captions::colour;
use super::settings::DisplaySettings;
use super::work::Work;
use crate::geometry::Vec3;
use crate::picture::{Camera, GraphKind, Technique, VIEWPOINTS, palette};

/// More lines of a message than this would take the panes' room.
const MESSAGE_LINES: usize = 8;

const KEYS: [(&str, &str); 11] = [
    ("Click", "select"),
    ("Drag", "orbit, or move a handle"),
    ("Shift", "no snapping"),
    ("Right drag", "pan"),
    ("Wheel", "zoom"),
    ("F", "fit"),
    ("0–7", "viewpoints"),
    ("G", "graph"),
    ("Enter", "apply"),
    ("Esc", "dismiss"),
    ("Ctrl Z, Y", "undo, redo"),
];

/// The viewpoints in the order of their keys, from 0.
fn viewpoints() -> impl Iterator<Item = (&'static str, Vec3)> {
    [("usual", Camera::default().from)].into_iter().chain(VIEWPOINTS)
}

/// Acts on the keys that have been pressed; gives whether any was.
pub fn keys(ui: &Ui, work: &mut Work, display: &mut DisplaySettings) -> bool {
    let command = Modifiers::COMMAND;
    let version = work.version;
    let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
    let plain = |key| pressed(Modifiers::NONE, key);
    if pressed(command | Modifiers::SHIFT, Key::Z) || pressed(command, Key::Y) {
        work.travel(true);
    } else if pressed(command, Key::Z) {
        work.travel(false);
    } else if plain(Key::Enter) {
        work.apply();
    } else if plain(Key::Escape) {
        if work.question.is_some() {
            work.decline()
        } else if work.preview.is_some() {
            work.dismiss()
        } else {
            work.select("", None)
        }
    }
    display.fit |= plain(Key::F);
    display.graph ^= plain(Key::G);
    for (number, (_, from)) in viewpoints().enumerate() {
        if Key::from_name(&number.to_string()).is_some_and(plain) {
            display.look_from(from);
        }
    }
    work.version != version
}

fn technique(ui: &mut Ui, title: &str, chosen: &mut Technique) {
    ui.menu_button(title, |ui| {
        for (name, technique) in Technique::NAMED {
            ui.radio_value(chosen, technique, name);
        }
    });
}

fn display_menu(ui: &mut Ui, display: &mut DisplaySettings) {
    let camera = &mut display.camera;
    technique(ui, "Model", camera.model.get_or_insert(Technique::ShadedVisible));
    ui.separator();
    if ui.checkbox(&mut display.apart, "Set the selection apart").changed() {
        // A shaded model would hide what is set apart.
        camera.model =
            Some(if display.apart { Technique::Visible } else { Technique::ShadedVisible });
    }
    ui.add_enabled_ui(display.apart, |ui| {
        technique(ui, "Its faces on the boundary", &mut camera.on_boundary);
        technique(ui, "Its faces off the boundary", &mut camera.off_boundary);
    });
    ui.separator();
    ui.checkbox(&mut display.graph, "Graph");
}

fn assembly_menu(ui: &mut Ui, work: &mut Work) {
    let Some(assembled) = &mut work.assembled else { return };
    let before = (assembled.kind, assembled.explode);
    ui.menu_button("Assembly", |ui| {
        ui.radio_value(&mut assembled.kind, GraphKind::Relational, "Relational graph");
        ui.radio_value(&mut assembled.kind, GraphKind::Hierarchical, "Hierarchical graph");
        ui.add(egui::Slider::new(&mut assembled.explode, 0.0..=1.0).text("Explode"));
    });
    if (assembled.kind, assembled.explode) != before {
        work.renew();
    }
}

fn views_menu(ui: &mut Ui, work: &mut Work, display: &mut DisplaySettings) {
    for name in work.state.views.iter().map(|view| &view.spec.name) {
        if ui.checkbox(&mut !display.hidden.contains(name), name).changed() {
            _ = display.hidden.remove(name) || display.hidden.insert(name.clone());
        }
    }
    ui.separator();
    for name in work.desk.views() {
        if work.state.view(&name).is_err() && ui.button(format!("Open {name}")).clicked() {
            work.open(&name);
        }
    }
}

fn snap_menu(ui: &mut Ui, snap: &mut Snap) {
    ui.radio_value(snap, Snap::Auto, "to suit the zoom");
    for step in [0.1, 0.5, 1.0, 5.0, 10.0] {
        ui.radio_value(snap, Snap::Step(step), format!("{step} mm"));
    }
    ui.radio_value(snap, Snap::Off, "off");
}

pub fn toolbar(ui: &mut Ui, work: &mut Work, display: &mut DisplaySettings) {
    egui::Panel::top("tools").show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            let has_part = work.assembled.is_none() || !work.product.name.is_empty();
            ui.add_enabled_ui(has_part, |ui| {
                ui.menu_button("Views", |ui| views_menu(ui, work, display))
            });
            ui.menu_button("Display", |ui| display_menu(ui, display));
            assembly_menu(ui, work);
            ui.menu_button("Snap", |ui| snap_menu(ui, &mut display.snap));
            ui.separator();
            for (text, forwards) in [("Undo", false), ("Redo", true)] {
                if ui.button(text).clicked() {
                    work.travel(forwards);
                }
            }
            ui.separator();
            display.fit |= ui.button("Fit").clicked();
            for (number, (name, from)) in viewpoints().enumerate() {
                if ui.button(name).on_hover_text(format!("key {number}")).clicked() {
                    display.look_from(from);
                }
            }
        });
    });
}

fn verdict(work: &Work) -> RichText {
    let wrong =
        |text: String| RichText::new(text.replace("\n  ", "; ")).color(colour(palette::INVALID));
    match (&work.notice, work.violations(), work.product.dragged().len()) {
        (Some(notice), ..) => wrong(notice.clone()),
        (_, [only], _) => wrong(only.to_string()),
        (_, [first, rest @ ..], _) => wrong(format!("{first}, and {} more", rest.len())),
        (_, _, 0) => RichText::new(&work.line),
        _ => RichText::new("Valid. Drag more, or apply.").color(colour([0x12, 0x7a, 0x48])),
    }
}

/// Its height never changes, so that no pane moves under the mouse in the middle of a drag.
pub fn status(ui: &mut Ui, work: &mut Work) {
    egui::Panel::bottom("keys").show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            for (key, meaning) in KEYS {
                ui.label(RichText::new(key).size(12.0).strong());
                ui.label(RichText::new(meaning).size(12.0).weak());
                ui.add_space(10.0);
            }
        });
    });
    egui::Panel::bottom("status").exact_size(36.0).resizable(false).show(ui, |ui| {
        ui.horizontal_centered(|ui| {
            let waiting = work.preview.is_some();
            if ui.add_enabled(waiting, Button::new("Apply").selected(waiting)).clicked() {
                work.apply();
            }
            if ui.add_enabled(waiting, Button::new("Dismiss")).clicked() {
                work.dismiss();
            }
            ui.add(egui::Label::new(verdict(work)).truncate());
        });
    });
}

/// A script's error, over the last good model.
pub fn fault(ui: &mut Ui, work: &Work) {
    let Some(fault) = &work.fault else { return };
    let frame = egui::Frame::NONE.fill(colour(palette::INVALID)).inner_margin(8.0);
    egui::Panel::top("fault").frame(frame).show(ui, |ui| {
        let lines: Vec<_> = fault.lines().take(MESSAGE_LINES).collect();
        ui.label(RichText::new(lines.join("\n")).color(egui::Color32::WHITE));
    });
}

pub fn question(ui: &Ui, work: &mut Work) {
    let Some(question) = &work.question else { return };
    let answer = egui::Modal::new(egui::Id::new("question")).show(ui.ctx(), |ui| {
        ui.set_width(440.0);
        for violation in question.refusal.violations().iter().take(MESSAGE_LINES) {
            ui.label(&violation.message);
        }
        ui.label(RichText::new(question.open[0].0).size(17.0).strong());
        ui.horizontal(|ui| (ui.button("Yes (Enter)").clicked(), ui.button("No (Esc)").clicked()))
            .inner
    });
    match answer.inner {
        (true, _) => work.apply(),
        (_, true) => work.decline(),
        _ => {}
    }
}
