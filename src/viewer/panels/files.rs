//! The dialog that opens, saves and exports.

use std::path::{Path, PathBuf};

use egui::{Key, RichText, Ui};

use super::widgets::{button, heading, noted, switch};
use crate::feature::number;
use crate::geometry::Vec3;
use crate::viewer::panes::captions::COSTLY;
use crate::viewer::settings::DisplaySettings;
use crate::viewer::work::Work;

const SAVED: [&str; 1] = ["json"];
const READABLE: [&str; 7] = ["json", "lua", "step", "stp", "p21", "stpz", "gz"];
const EXPORTS: [&str; 11] =
    ["step", "stl", "3mf", "obj", "glb", "csv", "json", "lua", "png", "svg", "stp"];
/// Those that hold one view's features, and those that are pictures.
const FEATURES: [&str; 3] = ["csv", "json", "lua"];
const PICTURES: [&str; 2] = ["png", "svg"];

#[derive(Clone, Copy, PartialEq)]
pub enum FilePurpose {
    Open,
    Save,
    Export,
}

pub struct FileDialog {
    purpose: FilePurpose,
    folder: PathBuf,
    /// A file's name, or a path from the folder.
    name: String,
    /// The folder's folders, with `true`, and its files of the right kinds.
    listed: Vec<(bool, String)>,
    /// The file that the user has been warned is there.
    replaces: Option<PathBuf>,
    wants_focus: bool,
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    extensions.iter().any(|it| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(it)))
}

/// Saves to the file that the work is in. If it is in no saved file yet, gives the dialog to choose one.
pub fn save(work: &mut Work) -> Option<FileDialog> {
    let Some(file) = work.file.clone().filter(|file| has_extension(file, &SAVED)) else {
        return Some(FileDialog::new(FilePurpose::Save, work));
    };
    work.save(&file);
    None
}

/// The camera that sees what the active one does.
fn camera(display: &DisplaySettings) -> String {
    let vector = |it: Vec3| format!("{{ {} }}", it.to_array().map(number).join(", "));
    let [_, up, from] = display.eye().axes().map(|axis| vector((axis * 1e3).round() / 1e3));
    let mut settings = vec![format!("from = {from}"), format!("up = {up}")];
    settings.extend(display.eye().perspective.then(|| "perspective = true".into()));
    settings.extend(display.section.and_then(|it| {
        Some(format!(
            "section = {{ normal = {}, point = {} }}",
            vector(it.normal),
            vector(it.point?)
        ))
    }));
    format!("{{ {} }}", settings.join(", "))
}

impl FileDialog {
    pub fn new(purpose: FilePurpose, work: &Work) -> Self {
        let stem = work.title().replace(['/', '\\'], "_");
        let name = match purpose {
            FilePurpose::Open => String::new(),
            FilePurpose::Save => format!("{stem}.json"),
            FilePurpose::Export => format!("{stem}.step"),
        };
        let mut dialog = Self {
            purpose,
            folder: PathBuf::new(),
            name,
            listed: Vec::new(),
            replaces: None,
            wants_focus: true,
        };
        dialog.enter(work.file.as_deref().and_then(Path::parent).unwrap_or(Path::new("")));
        dialog
    }

    fn enter(&mut self, folder: &Path) {
        let folder = Path::new(".").join(folder);
        self.folder = folder.canonicalize().unwrap_or(folder);
        let kinds: &[&str] = match self.purpose {
            FilePurpose::Open => &READABLE,
            FilePurpose::Save => &SAVED,
            FilePurpose::Export => &EXPORTS,
        };
        let entries = std::fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let named =
            entries.filter_map(|it| Some((it.path().is_dir(), it.file_name().into_string().ok()?)));
        self.listed = named.collect();
        self.listed.retain(|(is_folder, name)| {
            !name.starts_with('.') && (*is_folder || has_extension(name.as_ref(), kinds))
        });
        self.listed.sort_by_key(|(is_folder, name)| (!is_folder, name.to_lowercase()));
        self.listed.insert(0, (true, "..".into()));
        self.wants_focus = true;
    }

    /// Gives whether a file was chosen by a double click.
    fn browse(&mut self, ui: &mut Ui) -> bool {
        let mut clicked = None;
        let scrolled = egui::ScrollArea::vertical().max_height(280.0).auto_shrink(false);
        scrolled.min_scrolled_height(280.0).show_rows(ui, 24.0, self.listed.len(), |ui, rows| {
            for (is_folder, name) in &self.listed[rows] {
                let text = format!("{name}{}", if *is_folder { "/" } else { "" });
                let response = ui.selectable_label(*name == self.name, text);
                if response.clicked() {
                    clicked = Some((*is_folder, name.clone(), response.double_clicked()));
                }
            }
        });
        let Some((is_folder, name, twice)) = clicked else { return false };
        if is_folder {
            self.enter(&self.folder.join(name));
            return false;
        }
        self.wants_focus = true;
        std::mem::replace(&mut self.name, name) == self.name && twice
    }

    /// The view that is exported: that of the selection, or else the first that is shown.
    fn view(work: &Work, display: &DisplaySettings) -> Option<String> {
        let mut open = work.state.views.iter().map(|view| &view.spec.name);
        let first = open.find(|view| !display.hidden.contains(*view));
        work.selection.as_ref().map(|selection| &selection.view).or(first).cloned()
    }

    /// Gives whether the dialog is done.
    fn accept(&mut self, work: &mut Work, display: &DisplaySettings) -> bool {
        let mut path = self.folder.join(self.name.trim());
        self.wants_focus = true;
        if path.is_dir() {
            self.name.clear();
            self.enter(&path);
            return false;
        }
        if self.purpose == FilePurpose::Save && !has_extension(&path, &SAVED) {
            path.as_mut_os_string().push(".json");
        }
        let is_warned = self.replaces.replace(path.clone()).as_ref() == Some(&path);
        if self.purpose != FilePurpose::Open && path.exists() && !is_warned {
            return false;
        }
        let here = std::env::current_dir().unwrap_or_default();
        let path = path.strip_prefix(here).unwrap_or(&path);
        let view = Self::view(work, display);
        match self.purpose {
            FilePurpose::Open => work.open_file(path),
            FilePurpose::Save => work.save(path),
            _ if has_extension(path, &PICTURES) => {
                let view = view.filter(|_| work.assembled.is_none());
                work.write(view.as_deref(), "render", path, Some(camera(display)));
            }
            _ => work.write(
                view.as_deref().filter(|_| has_extension(path, &FEATURES)),
                "export",
                path,
                None,
            ),
        }
        true
    }

    fn name_field(&mut self, ui: &mut Ui) -> bool {
        let mut output =
            egui::TextEdit::singleline(&mut self.name).desired_width(f32::INFINITY).show(ui);
        let response = noted(ui, "File name", egui::Response::clone(&output.response));
        if response.changed() {
            self.replaces = None;
        }
        // The first frame of a dialog only finds its size.
        if ui.is_visible() && std::mem::take(&mut self.wants_focus) {
            response.request_focus();
            output
                .state
                .cursor
                .set_char_range(Some(egui::text::CCursorRange::select_all(&output.galley)));
            output.state.store(ui.ctx(), response.id);
        }
        response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
    }

    fn formats(&mut self, ui: &mut Ui, view: Option<String>) {
        let features = format!("the features of {}", view.as_deref().unwrap_or("a view"));
        for format in EXPORTS.into_iter().filter(|format| *format != "stp") {
            let hint = match format {
                _ if FEATURES.contains(&format) && view.is_none() => continue,
                _ if FEATURES.contains(&format) => &features,
                _ if PICTURES.contains(&format) => "a picture from where you look",
                _ => "the solid",
            };
            if switch(ui, format, has_extension(self.name.as_ref(), &[format]), hint) {
                self.name = Path::new(&self.name).with_extension(format).to_string_lossy().into();
                self.replaces = None;
                self.wants_focus = true;
            }
        }
    }

    /// Gives whether it is done.
    pub fn show(&mut self, ui: &Ui, work: &mut Work, display: &DisplaySettings) -> bool {
        let verb = ["Open", "Save", "Export"][self.purpose as usize];
        let modal = egui::Modal::new(egui::Id::new("files")).show(ui.ctx(), |ui| {
            ui.set_width(540.0);
            heading(ui, verb);
            ui.weak(self.folder.to_string_lossy());
            ui.separator();
            let mut accepted = self.browse(ui);
            ui.separator();
            if self.purpose == FilePurpose::Export {
                ui.horizontal(|ui| self.formats(ui, Self::view(work, display)));
            }
            accepted |= self.name_field(ui);
            let warning = match (&self.replaces, self.purpose) {
                (_, FilePurpose::Open) if work.saved != work.whole_revision() => {
                    format!("{} has changes that are not saved.", work.title())
                }
                (Some(path), _) => {
                    format!("{} exists. {verb} again to replace it.", path.display())
                }
                _ => String::new(),
            };
            ui.label(RichText::new(warning).color(COSTLY));
            let pressed = ui.horizontal(|ui| [verb, "Cancel"].map(|text| button(ui, text, true)));
            pressed.inner[1] || (accepted || pressed.inner[0]) && self.accept(work, display)
        });
        modal.inner || modal.should_close()
    }
}
