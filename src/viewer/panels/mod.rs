//! All that stands round the panes or over them: bars, menus, the sidebar and dialogs.

pub mod context;
mod details;
mod files;
pub mod keys;
mod list;
mod menus;
mod status;
pub mod tools;
pub mod widgets;

use egui::Ui;

use super::settings::DisplaySettings;
use super::work::Work;

/// The width of the sidebar, and the height of its lower part, until the user drags them.
const SIDEBAR: f32 = 330.0;
const DETAILS: f32 = 330.0;

#[derive(Default)]
pub struct Panels {
    pub list: list::FeatureList,
    pub files: Option<files::FileDialog>,
    pub offered: context::Offered,
}

impl Panels {
    /// Shows what stands round the panes, which get the room that is left.
    pub fn surround(&mut self, ui: &mut Ui, work: &mut Work, display: &mut DisplaySettings) {
        menus::toolbar(ui, work, display, &mut self.files);
        status::bar(ui, work);
        egui::Panel::left("sidebar").default_size(SIDEBAR).size_range(240.0..=600.0).show(
            ui,
            |ui| {
                let tallest = (0.7 * ui.available_height()).max(80.0);
                let lower = egui::Panel::bottom("details").resizable(true).frame(egui::Frame::NONE);
                lower.default_size(DETAILS).size_range(80.0..=tallest).show(ui, |ui| {
                    ui.add_space(8.0);
                    let scrolled =
                        egui::ScrollArea::vertical().id_salt("details").auto_shrink(false);
                    scrolled.show(ui, |ui| details::show(ui, work));
                });
                self.list.show(ui, work, display);
            },
        );
        status::fault(ui, work);
    }

    /// Shows the dialogs.
    pub fn overlay(&mut self, ui: &Ui, work: &mut Work, display: &DisplaySettings) {
        self.files.take_if(|dialog| dialog.show(ui, work, display));
        status::question(ui, work);
    }
}
