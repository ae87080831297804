//! The toolbar and its menus.

use egui::Ui;

use super::files::{self, FileDialog, FilePurpose};
use super::keys::viewpoints;
use super::tools;
use super::widgets::{button, item, menu, switch, tick};
use crate::picture::{GraphKind, Technique};
use crate::product::Way;
use crate::viewer::panes::grips::Snap;
use crate::viewer::settings::{DisplaySettings, GraphStyle};
use crate::viewer::work::Work;

fn file_menu(ui: &mut Ui, work: &mut Work, dialog: &mut Option<FileDialog>) {
    if item(ui, "Open…", "Ctrl O", true) {
        *dialog = Some(FileDialog::new(FilePurpose::Open, work));
    }
    if item(ui, "Save", "Ctrl S", true) {
        *dialog = files::save(work);
    }
    if item(ui, "Save as…", "Ctrl Shift S", true) {
        *dialog = Some(FileDialog::new(FilePurpose::Save, work));
    }
    if item(ui, "Export…", "Ctrl E", true) {
        *dialog = Some(FileDialog::new(FilePurpose::Export, work));
    }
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
    let mut perspective = display.eye().perspective;
    if tick(ui, "Perspective", &mut perspective) {
        display.set_perspective(perspective);
    }
    ui.separator();
    tick(ui, "Graph", &mut display.graph);
    ui.add_enabled_ui(display.graph, |ui| {
        ui.radio_value(
            &mut display.graph_style,
            GraphStyle::Neighbours,
            "of the selection's neighbours",
        );
        ui.radio_value(&mut display.graph_style, GraphStyle::Whole, "of the whole view");
    });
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
        if tick(ui, name, &mut !display.hidden.contains(name)) {
            _ = display.hidden.remove(name) || display.hidden.insert(name.clone());
        }
        if tick(ui, &format!("Second camera on {name}"), &mut display.doubled.contains(name)) {
            display.toggle_second_camera(name);
        }
        ui.separator();
    }
    for name in work.desk.views() {
        if work.state.view(&name).is_err() && button(ui, &format!("Open {name}"), true) {
            work.open_view(&name);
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

pub fn toolbar(
    ui: &mut Ui,
    work: &mut Work,
    display: &mut DisplaySettings,
    dialog: &mut Option<FileDialog>,
) {
    egui::Panel::top("tools").show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            menu(ui, "File", |ui| file_menu(ui, work, dialog));
            ui.add_enabled_ui(work.has_part(), |ui| {
                menu(ui, "Views", |ui| views_menu(ui, work, display))
            });
            menu(ui, "Display", |ui| display_menu(ui, display));
            assembly_menu(ui, work);
            menu(ui, "Snap", |ui| snap_menu(ui, &mut display.snap));
            ui.separator();
            for (text, way) in [("Undo", Way::Back), ("Redo", Way::Forth)] {
                if button(ui, text, work.can_travel(way)) {
                    work.travel(way);
                }
            }
            ui.separator();
            if switch(ui, "Section", display.section.is_some(), "key S") {
                tools::toggle_section(work, display);
            }
            if switch(ui, "Measure", display.measuring, "key M") {
                tools::toggle_measuring(work, display);
            }
            if button(ui, "Show all", display.hides_any()) {
                display.visibility.clear();
            }
            ui.separator();
            display.fit |= switch(ui, "Fit", false, "key F");
            for (number, (name, from)) in viewpoints().enumerate() {
                if switch(ui, name, false, &format!("key {number}")) {
                    display.look_from(from);
                }
            }
        });
    });
}
