//! The list of features, and the parameters of what is selected.

use kiss3d::egui::{self, Align2, Color32, FontId, Rect, RichText, Sense, Ui};

use super::assembly;
use super::panes::captions::{LABEL, colour};
use super::panes::graph::icon;
use super::work::{Selection, Work};
use crate::feature::{Feature, Field, Model, ParamKind, Source};
use crate::picture::{Colour, Look, NodeSubject, palette};

const ROW: f32 = 22.0;

/// A line of the list; gives whether it was clicked.
fn row(ui: &mut Ui, name: &str, (data, fill): (&str, Colour), selected: bool) -> bool {
    let (rect, response) =
        ui.allocate_exact_size(egui::vec2(ui.available_width(), ROW), Sense::CLICK);
    if ui.is_rect_visible(rect) {
        let painter = ui.painter();
        let visuals = ui.visuals();
        if selected || response.hovered() {
            let fill = if selected {
                visuals.selection.bg_fill
            } else {
                visuals.widgets.hovered.weak_bg_fill
            };
            painter.rect_filled(rect, 3.0, fill);
        }
        let square = Rect::from_min_size(rect.min, egui::Vec2::splat(ROW)).shrink(1.0);
        painter.rect_filled(square, 3.0, colour(fill).lerp_to_gamma(Color32::WHITE, 0.3));
        icon(painter, data, square.shrink(2.0), LABEL);
        let at = rect.left_center() + egui::vec2(ROW + 6.0, 0.0);
        painter.text(at, Align2::LEFT_CENTER, name, FontId::proportional(14.0), LABEL);
    }
    response.clicked()
}

fn members(ui: &mut Ui, work: &mut Work) {
    let Some(assembled) = &work.assembled else { return };
    let header = egui::CollapsingHeader::new(RichText::new(work.title()).strong());
    let clicked = header.id_salt(assembly::PANE).default_open(true).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        let mut clicked = None;
        for node in &assembled.members {
            let name = assembly::path(&node.subject).join("/");
            let selected = work.is_selected(assembly::PANE, &node.subject);
            if row(ui, &name, (&node.icon, node.colour), selected) {
                clicked = Some(node.subject.clone());
            }
        }
        clicked
    });
    if let Some(subject) = clicked.body_returned.flatten() {
        work.select(assembly::PANE, Some(subject));
    }
}

fn list(ui: &mut Ui, work: &mut Work, look: &Look) {
    members(ui, work);
    for view in work.state.views.clone() {
        let name = &view.spec.name;
        let header = egui::CollapsingHeader::new(RichText::new(name).strong()).default_open(true);
        header.show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            let features = view.model.features().map(|feature| {
                let fill = if work.blames(name, feature) {
                    palette::INVALID
                } else {
                    look.colour(feature)
                };
                (&*feature.name, (&feature.class.icon[..], fill), NodeSubject::Feature(feature.id))
            });
            let constraints = view.model.constraints.iter().map(|constraint| {
                let look = ("M5 9h14 M5 15h14", palette::PLAIN);
                (&constraint.name[..], look, NodeSubject::Constraint(constraint.name.clone()))
            });
            for (text, look, subject) in features.chain(constraints).collect::<Vec<_>>() {
                if row(ui, text, look, work.is_selected(name, &subject)) {
                    work.select(name, Some(subject));
                }
            }
        });
    }
}

/// A field for a number or a formula; gives what was typed once the user is done.
fn entry(ui: &mut Ui, id: egui::Id, shown: &str) -> Option<Field> {
    let mut text = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or(shown.into());
    let field = egui::TextEdit::singleline(&mut text).id(id.with("field"));
    let mut output = field.min_size(egui::vec2(110.0, 0.0)).desired_width(110.0).show(ui);
    if output.response.gained_focus() {
        output
            .state
            .cursor
            .set_char_range(Some(egui::text::CCursorRange::select_all(&output.galley)));
        output.state.store(ui.ctx(), output.response.id);
    }
    if output.response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    let done =
        output.response.lost_focus() && !ui.input(|input| input.key_pressed(egui::Key::Escape));
    let typed = text.trim();
    (done && typed != shown && !typed.is_empty())
        .then(|| typed.parse().map_or(Field::Text(typed.into()), Field::Number))
}

/// One parameter's line; gives a new value for it.
fn parameter(ui: &mut Ui, model: &Model, feature: &Feature, index: usize) -> Option<Field> {
    let param = &feature.class.params[index];
    let id = egui::Id::new((feature.id, index));
    let value = feature.class.shown(index, feature.pose.values[index]);
    let name = ui.label(&param.name);
    if !param.about.is_empty() {
        name.on_hover_text(&param.about);
    }
    match (&param.kind, &feature.sources[index]) {
        _ if param.derived => _ = ui.weak(format!("{value} (derived)")),
        (ParamKind::Boolean, _) => {
            let mut flag = feature.pose.values[index] != 0.0;
            return ui.checkbox(&mut flag, "").changed().then_some(Field::Flag(flag));
        }
        (ParamKind::Choice(words), _) => {
            let choose = |ui: &mut Ui| {
                words
                    .iter()
                    .filter(|w| ui.selectable_label(**w == value, *w).clicked())
                    .last()
                    .cloned()
            };
            let chosen = egui::ComboBox::from_id_salt(id).selected_text(&value).show_ui(ui, choose);
            return chosen.inner.flatten().map(Field::Text);
        }
        (_, Source::Formula(formula)) => return entry(ui, id, &formula.text(model)),
        _ => return entry(ui, id, if feature.has_value(index) { &value } else { "" }),
    }
    None
}

fn feature_details(ui: &mut Ui, work: &mut Work) -> Option<()> {
    let (view, feature) = work.feature()?;
    let model = work.model(view)?;
    let class = &feature.class;
    let mut fields = Vec::new();
    ui.label(RichText::new(&*feature.name).size(17.0).strong());
    ui.weak(format!("{} in {view}", class.name)).on_hover_text(&class.about);
    egui::Grid::new("parameters").num_columns(2).min_col_width(100.0).show(ui, |ui| {
        for (index, param) in class.params.iter().enumerate().filter(|(_, param)| !param.is_data())
        {
            fields.extend(
                parameter(ui, model, feature, index).map(|field| (param.name.clone(), field)),
            );
            ui.end_row();
        }
    });
    for attached in &feature.placement.attached {
        let faces: Vec<_> = attached.datums.iter().map(|datum| model.datum_name(datum)).collect();
        ui.weak(format!("{} {}", class.attachments[attached.slot].name, faces.join(" and ")));
    }
    for position in &feature.placement.positions {
        ui.weak(format!(
            "{} from {}",
            class.params[position.param].name,
            model.datum_name(&position.datum)
        ));
    }
    if !fields.is_empty() {
        work.step(fields);
    }
    Some(())
}

fn constraint_details(ui: &mut Ui, work: &Work) -> Option<()> {
    let Selection { view, subject: NodeSubject::Constraint(name) } = work.selection.as_ref()?
    else {
        return None;
    };
    let model = work.model(view)?;
    let constraint = model.constraints.iter().find(|constraint| constraint.name == *name)?;
    ui.label(RichText::new(name).size(17.0).strong());
    ui.label(constraint.text(model));
    Some(())
}

fn member_details(ui: &mut Ui, work: &mut Work) -> Option<()> {
    let assembled = work.assembled.as_mut()?;
    let node =
        assembled.members.iter().find(|node| Some(&node.subject) == assembled.selected.as_ref())?;
    let path = assembly::path(&node.subject);
    ui.label(RichText::new(&node.label).size(17.0).strong());
    ui.label(node.details.join("\n"));
    let mut expanded = assembled.expanded.iter().any(|inner| inner.starts_with(path));
    if node.stacked && ui.checkbox(&mut expanded, "Expand in the graph").changed() {
        assembled.expanded.retain(|inner| !inner.starts_with(path));
        assembled.expanded.extend(expanded.then(|| path.to_vec()));
        work.renew();
    }
    Some(())
}

pub fn show(ui: &mut Ui, work: &mut Work, look: &Look) {
    egui::Panel::left("features").default_size(240.0).size_range(240.0..=480.0).show(ui, |ui| {
        let height = (ui.available_height() * 0.45).min(340.0);
        egui::Panel::bottom("details")
            .exact_size(height)
            .resizable(false)
            .frame(egui::Frame::NONE)
            .show(ui, |ui| {
                ui.add_space(8.0);
                egui::ScrollArea::vertical().id_salt("details").auto_shrink(false).show(ui, |ui| {
                    let shown = feature_details(ui, work).or_else(|| constraint_details(ui, work));
                    if shown.or_else(|| member_details(ui, work)).is_none() {
                        ui.weak("Click a face, a node or a name to select it.");
                    }
                });
            });
        ui.add_space(4.0);
        egui::ScrollArea::vertical()
            .id_salt("list")
            .auto_shrink(false)
            .show(ui, |ui| list(ui, work, look));
    });
}
