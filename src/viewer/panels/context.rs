//! The menu of a right click, in a pane or in the list.

use std::rc::Rc;

use egui::{Response, Ui};

use super::tools;
use super::widgets::{item, menu, noted};
use crate::cells::Nature;
use crate::feature::{Class, FeatureId};
use crate::picture::NodeSubject;
use crate::product::Dependants;
use crate::viewer::settings::DisplaySettings;
use crate::viewer::work::Work;
use crate::viewer::work::addition::addable;

/// The classes that suit the picks, found when the menu opens.
pub type Offered = Vec<Rc<Class>>;

/// A longer list of classes gets another column.
const COLUMN: usize = 16;

fn removal(ui: &mut Ui, pane: &str, id: FeatureId, work: &mut Work) -> Option<()> {
    let view = work.state.view(pane).ok()?;
    let allowed = view.spec.permissions.of(&view.model.get(id)?.class).remove;
    let followers = view.model.followers(id).len();
    let users = view.model.downstream([id]).len().saturating_sub(1 + followers);
    let mut ways = vec![("Remove".to_owned(), "Del", None)];
    if users > 0 {
        let counted = crate::script::table::counted(users, "dependant");
        ways = vec![
            (format!("Remove with {counted}"), "", Some(Dependants::Remove)),
            (format!("Remove, and keep {counted}"), "", Some(Dependants::Keep)),
        ];
    }
    for (text, key, dependants) in ways {
        if item(ui, &text, key, allowed) {
            work.remove(pane, id, dependants);
        }
    }
    Some(())
}

/// The entries for some features or components.
pub fn for_subjects(
    ui: &mut Ui,
    pane: &str,
    subjects: &[NodeSubject],
    work: &mut Work,
    display: &mut DisplaySettings,
) {
    let visibility = display.visibility_in(pane);
    if !subjects.iter().any(|subject| visibility.shows(subject)) {
        if item(ui, "Show", "", true) {
            visibility.show(subjects);
        }
    } else if item(ui, "Hide", "H", true) {
        visibility.hide(subjects);
        work.deselect(pane);
    }
    if item(ui, "Isolate", "I", true) {
        visibility.isolate(subjects);
    }
    if let [NodeSubject::Feature(id)] = subjects {
        removal(ui, pane, *id, work);
    }
}

fn classes(
    ui: &mut Ui,
    title: &str,
    all: Vec<&Rc<Class>>,
    work: &mut Work,
    display: &DisplaySettings,
) {
    if all.is_empty() {
        return;
    }
    menu(ui, title, |ui| {
        let columns = all.len().div_ceil(COLUMN);
        ui.set_width(170.0 * columns as f32);
        ui.columns(columns, |columns| {
            let chunks = all.chunks(all.len().div_ceil(columns.len()));
            for (ui, chunk) in columns.iter_mut().zip(chunks) {
                for class in chunk {
                    let response = ui.button(&class.name).on_hover_text(&class.about);
                    if noted(ui, &class.name, response).clicked() {
                        work.start_adding(class, display.snap.length(display.eye()));
                    }
                }
            }
        });
    });
}

pub fn in_pane(
    response: &Response,
    pane: &str,
    offered: &mut Offered,
    work: &mut Work,
    display: &mut DisplaySettings,
) {
    if response.secondary_clicked() {
        let view = work.picks.view().and_then(|view| work.state.view(view).ok());
        *offered = view.map(|view| addable(view, &work.picks)).unwrap_or_default();
    }
    response.context_menu(|ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        if let Some(first) = work.picks.items.first() {
            let more = Some(work.picks.items.len() - 1).filter(|&more| more > 0);
            let more = more.map_or(String::new(), |more| format!(", and {more} more"));
            ui.weak(format!("{}{more}", first.caption(work.model(&first.view))));
            let is_cut = |class: &&Rc<Class>| class.nature == Some(Nature::Subtractive);
            let (blends, others): (Vec<_>, Vec<_>) = offered.iter().partition(|class| class.sweeps);
            let (cuts, protrusions) = others.into_iter().partition(is_cut);
            classes(ui, "Cut", cuts, work, display);
            classes(ui, "Add", protrusions, work, display);
            classes(ui, "Blend the edges", blends, work, display);
            if offered.is_empty() {
                ui.weak("This view can add nothing here.");
            }
            let section = tools::section_at_pick(work, display);
            if item(ui, "Section here", "", section.is_some()) {
                display.section = section;
            }
            ui.separator();
        }
        if let Some((_, subject)) = work.chosen().filter(|chosen| chosen.0 == pane) {
            if let (NodeSubject::Feature(id), Some(model)) = (&subject, work.model(pane)) {
                ui.weak(model.name_of(*id));
            }
            for_subjects(ui, pane, &[subject], work, display);
            ui.separator();
        }
        if item(ui, "Show all", "A", display.hides_any()) {
            display.visibility.clear();
        }
        let is_doubled = display.doubled.contains(pane);
        if item(ui, if is_doubled { "Close the second camera" } else { "Second camera" }, "", true)
        {
            display.toggle_second_camera(pane);
        }
    });
}
