//! What the window tells the user: the status bar, a script's error, and the question that an edit raises.

use egui::{Button, RichText, Ui};

use super::widgets::{button, heading, noted};
use crate::picture::palette;
use crate::viewer::panes::captions::{COSTLY, LABEL, colour};
use crate::viewer::work::Work;
use crate::viewer::work::verdict::Tone;

/// More lines of a message than this would take the panes' room.
const MESSAGE_LINES: usize = 8;

const KEYS: [(&str, &str); 10] = [
    ("Click", "pick"),
    ("Ctrl click", "pick more"),
    ("Right click", "add, blend, hide, remove"),
    ("Drag", "orbit, or move a handle"),
    ("Shift", "no snapping"),
    ("Right drag", "pan"),
    ("Wheel", "zoom"),
    ("F", "fit"),
    ("Enter", "apply"),
    ("Esc", "dismiss"),
];

/// Its height never changes, so that no pane moves under the mouse in the middle of a drag.
pub fn bar(ui: &mut Ui, work: &mut Work) {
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
            let waiting = work.preview.is_some() && work.addition.is_none();
            let apply = ui.add_enabled(waiting, Button::new("Apply").selected(waiting));
            if noted(ui, "Apply", apply).clicked() {
                work.confirm();
            }
            if button(ui, "Dismiss", waiting) {
                work.cancel();
            }
            let (tone, text) = work.verdict();
            let ink = match tone {
                Tone::Plain => LABEL,
                Tone::Good => colour([0x12, 0x7a, 0x48]),
                Tone::Costly => COSTLY,
                Tone::Wrong => colour(palette::INVALID),
            };
            let line = egui::Label::new(RichText::new(&text).color(ink)).truncate();
            ui.add(line.sense(egui::Sense::CLICK)).context_menu(|ui| {
                if button(ui, "Copy", true) {
                    ui.ctx().copy_text(text);
                }
            });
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
        heading(ui, question.open[0].0);
        ui.horizontal(|ui| ["Yes (Enter)", "No (Esc)"].map(|text| button(ui, text, true))).inner
    });
    match answer.inner {
        [true, _] => work.confirm(),
        [_, true] => work.cancel(),
        _ => {}
    }
}
