//! The keys. They go by the letter that the keyboard's layout gives them.

use egui::{Key, Modifiers, Ui};

use super::files::{self, FileDialog, FilePurpose};
use super::{list, tools};
use crate::geometry::Vec3;
use crate::picture::{Camera, NodeSubject, VIEWPOINTS};
use crate::product::Way;
use crate::viewer::settings::DisplaySettings;
use crate::viewer::work::Work;

/// The viewpoints in the order of their keys, from 0.
pub fn viewpoints() -> impl Iterator<Item = (&'static str, Vec3)> {
    [("usual", Camera::default().from)].into_iter().chain(VIEWPOINTS)
}

/// Acts on the keys that have been pressed; gives whether one has changed the work.
pub fn act(
    ui: &Ui,
    work: &mut Work,
    display: &mut DisplaySettings,
    dialog: &mut Option<FileDialog>,
) -> bool {
    let version = work.version;
    let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
    let plain = |key| pressed(Modifiers::NONE, key);
    let command = |key| pressed(Modifiers::COMMAND, key);
    // A key matches with Shift too, so those that need it are asked for first.
    let shifted = |key| pressed(Modifiers::COMMAND | Modifiers::SHIFT, key);
    if plain(Key::Enter) {
        work.confirm();
    } else if plain(Key::Escape) {
        display.measuring = false;
        work.cancel();
    } else if work.question.is_some() {
        return false;
    } else if shifted(Key::Z) || command(Key::Y) {
        work.travel(Way::Forth);
    } else if command(Key::Z) {
        work.travel(Way::Back);
    } else if shifted(Key::S) {
        *dialog = Some(FileDialog::new(FilePurpose::Save, work));
    } else if command(Key::S) {
        *dialog = files::save(work);
    } else if command(Key::O) {
        *dialog = Some(FileDialog::new(FilePurpose::Open, work));
    } else if command(Key::E) {
        *dialog = Some(FileDialog::new(FilePurpose::Export, work));
    } else if command(Key::F) {
        ui.memory_mut(|memory| memory.request_focus(list::search_id()));
    } else if ui.input(|input| input.events.contains(&egui::Event::Copy)) && !work.line.is_empty() {
        ui.ctx().copy_text(work.line.clone());
    } else if plain(Key::S) {
        tools::toggle_section(work, display);
    } else if plain(Key::M) {
        tools::toggle_measuring(work, display);
    } else if plain(Key::P) {
        display.set_perspective(!display.eye().perspective);
    } else if plain(Key::A) {
        display.visibility.clear();
    }
    if let Some((pane, subject)) = work.chosen() {
        if plain(Key::H) {
            display.visibility_in(&pane).hide(&[subject]);
            work.deselect(&pane);
        } else if plain(Key::I) {
            display.visibility_in(&pane).isolate(&[subject]);
        } else if let (NodeSubject::Feature(id), true) = (subject, plain(Key::Delete)) {
            work.remove(&pane, id, None);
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
