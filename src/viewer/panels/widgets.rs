//! Buttons, menus and fields that note where they are, for `window:control`.

use egui::{Button, Context, Id, Key, Pos2, Response, RichText, TextEdit, Ui};

type Controls = Vec<(String, Pos2)>;

fn with_controls<T>(context: &Context, work: impl FnOnce(&mut Controls) -> T) -> T {
    context.data_mut(|data| work(data.get_temp_mut_or_default(Id::new("controls"))))
}

pub fn forget_controls(context: &Context) {
    with_controls(context, Vec::clear);
}

/// Of several with one text, it is the one that was drawn last, and so on top.
pub fn find_control(context: &Context, text: &str) -> Option<Pos2> {
    with_controls(context, |all| all.iter().rfind(|control| control.0 == text).map(|it| it.1))
}

pub fn noted(ui: &Ui, text: &str, response: Response) -> Response {
    let centre = response.rect.center();
    if ui.is_visible() && ui.clip_rect().contains(centre) {
        with_controls(ui.ctx(), |all| all.push((text.into(), centre)));
    }
    response
}

/// Gives whether it was clicked, as do the next two.
pub fn button(ui: &mut Ui, text: &str, enabled: bool) -> bool {
    let response = ui.add_enabled(enabled, Button::new(text));
    noted(ui, text, response).clicked()
}

/// A button that stays down while something is on.
pub fn switch(ui: &mut Ui, text: &str, is_on: bool, hint: &str) -> bool {
    let response = ui.add(Button::new(text).selected(is_on)).on_hover_text(hint);
    noted(ui, text, response).clicked()
}

/// An entry of a menu, with its key.
pub fn item(ui: &mut Ui, text: &str, key: &str, enabled: bool) -> bool {
    let response = ui.add_enabled(enabled, Button::new(text).shortcut_text(key));
    noted(ui, text, response).clicked()
}

/// Gives whether it was changed.
pub fn tick(ui: &mut Ui, text: &str, is_on: &mut bool) -> bool {
    let response = ui.checkbox(is_on, text);
    noted(ui, text, response).changed()
}

pub fn menu(ui: &mut Ui, text: &str, contents: impl FnOnce(&mut Ui)) {
    let response = ui.menu_button(text, contents).response;
    noted(ui, text, response);
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add(egui::Label::new(RichText::new(text).size(17.0).strong()).truncate());
}

/// A name, and to its right what `contents` adds in the rest of the width.
pub fn labelled<T>(ui: &mut Ui, name: &str, hint: &str, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let size = egui::vec2((0.55 * ui.available_width()).min(200.0), 22.0);
    let line = |ui: &mut Ui| {
        ui.allocate_ui_with_layout(size, egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.set_min_size(size);
            let label = ui.add(egui::Label::new(name).truncate());
            if !hint.is_empty() {
                label.on_hover_text(hint);
            }
        });
        ui.vertical(contents).inner
    };
    ui.horizontal_top(line).inner
}

/// A field that grows downwards to show all its text, which a click into it selects. Enter leaves it.
pub fn field(ui: &mut Ui, id: Id, name: &str, text: &mut String) -> Response {
    if ui.memory(|memory| memory.has_focus(id)) && ui.input(|it| it.key_pressed(Key::Enter)) {
        ui.memory_mut(|memory| memory.surrender_focus(id));
    }
    let edit = TextEdit::multiline(text).id(id).desired_rows(1).return_key(None);
    let mut output = edit.desired_width(ui.available_width()).show(ui);
    if output.response.gained_focus() {
        let all = egui::text::CCursorRange::select_all(&output.galley);
        output.state.cursor.set_char_range(Some(all));
        output.state.store(ui.ctx(), id);
    }
    text.retain(|typed| !typed.is_control());
    noted(ui, name, Response::clone(&output.response))
}

/// A field that shows a value; gives what was typed in its place once the user is done.
pub fn entry(ui: &mut Ui, id: Id, name: &str, shown: &str) -> Option<String> {
    let draft = ui.data_mut(|data| data.remove_temp::<String>(id));
    let was_open = draft.is_some();
    let mut text = draft.unwrap_or(shown.into());
    field(ui, id.with("field"), name, &mut text);
    if ui.memory(|memory| memory.has_focus(id.with("field"))) {
        ui.data_mut(|data| data.insert_temp(id, text));
        return None;
    }
    let done = was_open && !ui.input(|input| input.key_pressed(Key::Escape));
    Some(text.trim().to_owned()).filter(|typed| done && typed != shown && !typed.is_empty())
}
