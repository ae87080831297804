//! The list of variables, components and features, and the search through it.

use egui::{Color32, Id, Rect, Response, RichText, Sense, Ui, vec2};
use rustc_hash::{FxHashMap, FxHashSet};

use super::context;
use super::widgets::{button, entry, labelled, noted};
use crate::feature::{Feature, FeatureId, number};
use crate::picture::{Colour, Look, NodeSubject, palette};
use crate::product::View;
use crate::viewer::panes::captions::{LABEL, colour};
use crate::viewer::panes::graph::icon;
use crate::viewer::panes::neighbourhood::clipped;
use crate::viewer::panes::shared::Cached;
use crate::viewer::settings::DisplaySettings;
use crate::viewer::work::listing::{ListGroup, groups, matches, searchable};
use crate::viewer::work::{Selection, Work, assembly};

const ROW: f32 = 22.0;
const CONSTRAINT_ICON: &str = "M5 9h14 M5 15h14";
/// The marks of a group that is closed, and of one that is open.
const CHEVRONS: [&str; 2] = ["M9 6l6 6-6 6", "M6 9l6 6 6-6"];

pub fn search_id() -> Id {
    Id::new("search")
}

#[derive(Default)]
pub struct FeatureList {
    search: String,
    /// Each view's groups, and its features' colours.
    views: Cached<u64, FxHashMap<String, (Vec<ListGroup>, Look)>>,
    /// The groups that are open, by their first members.
    opened: FxHashSet<FeatureId>,
    /// The selection of the frame before. A new one is brought into sight.
    known: Option<Selection>,
    reveals: bool,
    /// The name and the value of a variable that is being added.
    variable: [String; 2],
}

#[derive(Default)]
struct ListLine<'a> {
    name: &'a str,
    detail: &'a str,
    icon: &'a str,
    fill: Colour,
    /// Of a group, whether it is open.
    is_open: Option<bool>,
    is_member: bool,
    is_selected: bool,
    is_hidden: bool,
}

impl ListLine<'_> {
    fn show(&self, ui: &mut Ui) -> Response {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::CLICK);
        if !ui.is_rect_visible(rect) {
            return response;
        }
        let mut painter = ui.painter().clone();
        if self.is_selected {
            painter.rect_filled(rect, 3.0, ui.visuals().selection.bg_fill);
        } else if response.hovered() {
            painter.rect_filled(rect, 3.0, ui.visuals().widgets.hovered.weak_bg_fill);
        }
        painter.multiply_opacity(if self.is_hidden { 0.35 } else { 1.0 });
        let start = rect.min + vec2(if self.is_member { 16.0 } else { 0.0 }, 0.0);
        let square = Rect::from_min_size(start, egui::Vec2::splat(ROW)).shrink(1.0);
        painter.rect_filled(square, 3.0, colour(self.fill).lerp_to_gamma(Color32::WHITE, 0.3));
        icon(&painter, self.icon, square.shrink(2.0), LABEL);
        let mut room = rect.with_min_x(square.right() + 6.0);
        if let Some(is_open) = self.is_open {
            room.max.x -= ROW;
            icon(
                &painter,
                CHEVRONS[usize::from(is_open)],
                rect.with_min_x(room.max.x).shrink(2.0),
                LABEL,
            );
        }
        for (text, size, ink) in
            [(self.name, 14.0, LABEL), (self.detail, 12.0, ui.visuals().weak_text_color())]
        {
            if room.width() > ROW {
                let text = clipped(&painter, text, size, ink, room.width());
                let corner = room.left_center() - vec2(0.0, text.size().y / 2.0);
                room.min.x += text.size().x + 6.0;
                painter.galley(corner, text, ink);
            }
        }
        let response = noted(ui, self.name, response);
        if self.detail.is_empty() { response } else { response.on_hover_text(self.detail) }
    }
}

/// What the lines of one pane act on.
struct Listed<'a> {
    pane: &'a str,
    work: &'a mut Work,
    display: &'a mut DisplaySettings,
    reveals: bool,
}

impl Listed<'_> {
    /// A line that stands for some subjects. Gives whether it was clicked.
    fn line(&mut self, ui: &mut Ui, line: ListLine, subjects: &[NodeSubject]) -> bool {
        let visibility = self.display.visibility_in(self.pane);
        let can_hide = matches!(subjects[0], NodeSubject::Feature(_) | NodeSubject::Component(_));
        let is_hidden = can_hide && !subjects.iter().any(|subject| visibility.shows(subject));
        let is_selected = line.is_open != Some(true)
            && subjects.iter().any(|subject| self.work.is_selected(self.pane, subject));
        let response = ListLine { is_selected, is_hidden, ..line }.show(ui);
        if is_selected && self.reveals {
            response.scroll_to_me_animation(None, egui::style::ScrollAnimation::none());
        }
        if can_hide {
            response.context_menu(|ui| {
                context::for_subjects(ui, self.pane, subjects, self.work, self.display)
            });
        }
        response.clicked()
    }

    fn single(&mut self, ui: &mut Ui, line: ListLine, subject: NodeSubject) {
        if self.line(ui, line, std::slice::from_ref(&subject)) {
            self.work.deselect(self.pane);
            self.work.select(self.pane, Some(subject));
        }
    }

    fn feature<'f>(&self, feature: &'f Feature, look: &Look) -> ListLine<'f> {
        let is_blamed = self.work.blames(self.pane, feature);
        let fill = if is_blamed { palette::INVALID } else { look.colour(feature) };
        ListLine { name: &feature.name, icon: &feature.class.icon, fill, ..ListLine::default() }
    }
}

fn section(ui: &mut Ui, title: &str, is_open: bool, contents: impl FnOnce(&mut Ui)) {
    let header = egui::CollapsingHeader::new(RichText::new(title).strong()).default_open(is_open);
    let shown = header.show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        contents(ui);
    });
    noted(ui, title, shown.header_response);
}

impl FeatureList {
    /// The colours of a view's features, as its pane has them.
    pub fn look(&self, view: &str) -> Option<&Look> {
        self.views.1.get(view).map(|listed| &listed.1)
    }

    fn variables(&mut self, ui: &mut Ui, work: &mut Work) {
        for (name, value) in
            work.state.variables.clone().iter().filter(|it| matches(&self.search, it.0))
        {
            let id = Id::new(("variable", name));
            if let Some(typed) = labelled(ui, name, "", |ui| entry(ui, id, name, &number(*value))) {
                work.set_variable(name, &typed);
            }
        }
        let [name, value] = &mut self.variable;
        ui.horizontal(|ui| {
            let width = (ui.available_width() - 70.0) / 2.0;
            let mut is_done = false;
            for (hint, text) in [("new name", &mut *name), ("value", &mut *value)] {
                let response =
                    ui.add(egui::TextEdit::singleline(text).hint_text(hint).desired_width(width));
                is_done |= noted(ui, hint, response).lost_focus()
                    && ui.input(|it| it.key_pressed(egui::Key::Enter));
            }
            let is_whole = !name.trim().is_empty() && !value.trim().is_empty();
            if button(ui, "New", is_whole) || is_done && is_whole {
                work.set_variable(std::mem::take(name).trim(), &std::mem::take(value));
            }
        });
    }

    fn members(&self, ui: &mut Ui, mut listed: Listed) {
        let members = listed.work.assembled.iter().flat_map(|assembled| assembled.members.clone());
        for node in Vec::from_iter(members) {
            let name = assembly::path(&node.subject).join("/");
            if matches(&self.search, &name) {
                let line = ListLine {
                    name: &name,
                    icon: &node.icon,
                    fill: node.colour,
                    ..ListLine::default()
                };
                listed.single(ui, line, node.subject.clone());
            }
        }
    }

    fn features(&mut self, ui: &mut Ui, view: &View, mut listed: Listed) {
        let Some((groups, look)) = self.views.1.get(listed.pane) else { return };
        let is_searching = !self.search.trim().is_empty();
        for group in groups {
            let first = &group.members[0];
            let is_group = group.members.len() > 1 && !is_searching;
            if is_group {
                let subjects =
                    Vec::from_iter(group.members.iter().map(|it| NodeSubject::Feature(it.id)));
                if self.reveals
                    && subjects.iter().any(|it| listed.work.is_selected(listed.pane, it))
                {
                    self.opened.insert(first.id);
                }
                let is_open = Some(self.opened.contains(&first.id));
                let line = ListLine {
                    name: &group.title,
                    detail: &group.detail,
                    is_open,
                    ..listed.feature(first, look)
                };
                if listed.line(ui, line, &subjects) && !self.opened.remove(&first.id) {
                    self.opened.insert(first.id);
                }
                if is_open == Some(false) {
                    continue;
                }
            }
            for feature in &group.members {
                if !is_searching || matches(&self.search, &searchable(view, feature)) {
                    let line = ListLine { is_member: is_group, ..listed.feature(feature, look) };
                    listed.single(ui, line, NodeSubject::Feature(feature.id));
                }
            }
        }
        for name in
            view.model.constraints.iter().map(|it| &it.name).filter(|it| matches(&self.search, it))
        {
            let line = ListLine {
                name,
                icon: CONSTRAINT_ICON,
                fill: palette::PLAIN,
                ..ListLine::default()
            };
            listed.single(ui, line, NodeSubject::Constraint(name.clone()));
        }
    }

    pub fn show(&mut self, ui: &mut Ui, work: &mut Work, display: &mut DisplaySettings) {
        self.views.update(work.generation, || {
            let listed = |view: &View| (groups(&view.model), display.look.for_model(&view.model));
            work.state.views.iter().map(|view| (view.spec.name.clone(), listed(view))).collect()
        });
        self.reveals = std::mem::replace(&mut self.known, work.selection.clone()) != work.selection;
        ui.add_space(4.0);
        let search = egui::TextEdit::singleline(&mut self.search).id(search_id());
        let response = ui
            .add(search.hint_text("Search names, classes and sizes").desired_width(f32::INFINITY));
        if noted(ui, "Search", response).lost_focus()
            && ui.input(|it| it.key_pressed(egui::Key::Escape))
        {
            self.search.clear();
        }
        egui::ScrollArea::vertical().id_salt("list").auto_shrink(false).show(ui, |ui| {
            let reveals = self.reveals;
            if work.assembled.is_some() {
                let title = work.title().to_owned();
                section(ui, &title, true, |ui| {
                    self.members(ui, Listed { pane: assembly::PANE, work, display, reveals });
                });
            }
            if work.has_part() {
                section(ui, "Variables", !work.state.variables.is_empty(), |ui| {
                    self.variables(ui, work)
                });
            }
            for view in work.state.views.clone() {
                let pane = &view.spec.name;
                section(ui, pane, true, |ui| {
                    self.features(ui, &view, Listed { pane, work, display, reveals })
                });
            }
        });
    }
}
