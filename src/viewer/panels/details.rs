//! The lower part of the sidebar: the parameters of what is selected, or of what is being added.

use egui::{Id, RichText, Ui};

use super::widgets::{button, entry, field, heading, labelled, noted};
use crate::feature::{Feature, Field, Model, ParamKind, Source};
use crate::picture::{NodeSubject, palette};
use crate::viewer::panes::captions::colour;
use crate::viewer::work::addition::typed_field;
use crate::viewer::work::{Selection, Work, assembly};

/// A box of words; gives the one that is chosen.
fn choice(ui: &mut Ui, id: Id, words: &[String], now: &str) -> Option<String> {
    let choose = |ui: &mut Ui| {
        words
            .iter()
            .filter(|word| ui.selectable_label(*word == now, *word).clicked())
            .last()
            .cloned()
    };
    egui::ComboBox::from_id_salt(id).selected_text(now).show_ui(ui, choose).inner.flatten()
}

/// One parameter's value; gives a new one for it.
fn parameter(
    ui: &mut Ui,
    work: &Work,
    model: &Model,
    feature: &Feature,
    index: usize,
) -> Option<Field> {
    let param = &feature.class.params[index];
    let id = Id::new((feature.id, index));
    let value = feature.class.shown(index, (feature.pose.values[index] * 1e4).round() / 1e4);
    match &param.kind {
        _ if param.derived => {
            ui.weak(format!("{value} (derived)"));
            None
        }
        ParamKind::Boolean => {
            let mut flag = feature.pose.values[index] != 0.0;
            ui.checkbox(&mut flag, "").changed().then_some(Field::Flag(flag))
        }
        ParamKind::Choice(words) => choice(ui, id, words, &value).map(Field::Text),
        _ => {
            let typed = entry(ui, id, &param.name, &work.entry_text(model, feature, index));
            if matches!(feature.sources[index], Source::Formula(_)) {
                ui.label(format!("= {value}"));
            }
            typed.as_deref().map(typed_field)
        }
    }
}

fn feature_details(ui: &mut Ui, work: &mut Work) -> Option<()> {
    let (view, feature) = work.feature()?;
    let model = work.model(view)?;
    let class = &feature.class;
    let mut fields = Vec::new();
    heading(ui, &feature.name);
    ui.weak(format!("{} in {view}", class.name)).on_hover_text(&class.about);
    for (index, param) in class.params.iter().enumerate() {
        if !param.is_data() && (!param.derived || feature.has_value(index)) {
            let new = labelled(ui, &param.name, &param.about, |ui| {
                parameter(ui, work, model, feature, index)
            });
            fields.extend(new.map(|field| (param.name.clone(), field)));
        }
    }
    for attached in &feature.placement.attached {
        let faces: Vec<_> = attached.datums.iter().map(|datum| model.datum_name(datum)).collect();
        ui.weak(format!("{} {}", class.attachments[attached.slot].name, faces.join(" and ")));
    }
    for position in &feature.placement.positions {
        let name = &class.params[position.param].name;
        ui.weak(format!("{name} from {}", model.datum_name(&position.datum)));
    }
    if !fields.is_empty() {
        work.step(fields);
    }
    Some(())
}

fn addition_form(ui: &mut Ui, work: &mut Work) -> Option<()> {
    let addition = work.addition.as_mut()?;
    let model = &work.state.view(&addition.view).ok()?.model;
    let class = &addition.class;
    heading(ui, &format!("New {}", class.name));
    let [mut add, cancel] = ui
        .horizontal(|ui| {
            let add = ui.add(egui::Button::new("Add (Enter)").selected(true));
            [noted(ui, "Add (Enter)", add).clicked(), button(ui, "Cancel", true)]
        })
        .inner;
    let mut changed = false;
    for entry in &mut addition.entries {
        let id = Id::new(("new", &entry.name));
        let kind = class.param(&entry.name).map(|param| &class.params[param].kind);
        labelled(ui, &entry.name, "", |ui| {
            if let Some(ParamKind::Choice(words)) = kind {
                let chosen = choice(ui, id, words, &entry.text);
                changed |= chosen.map(|word| entry.text = word).is_some();
                return;
            }
            add |=
                ui.memory(|it| it.has_focus(id)) && ui.input(|it| it.key_pressed(egui::Key::Enter));
            changed |= field(ui, id, &entry.name, &mut entry.text).changed();
            entry
                .datum
                .iter()
                .for_each(|datum| _ = ui.weak(format!("from {}", model.datum_name(datum))));
        });
    }
    if changed {
        addition.place();
        work.notice = None;
    }
    if let Some(wrong) = work.notice.as_ref().or(addition.preview.as_ref().err()) {
        ui.label(RichText::new(wrong).color(colour(palette::INVALID)));
    }
    match (add, cancel) {
        (true, _) => work.confirm(),
        (_, true) => work.cancel(),
        _ if changed => work.touch(),
        _ => {}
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
    heading(ui, name);
    ui.label(constraint.text(model));
    Some(())
}

fn member_details(ui: &mut Ui, work: &mut Work) -> Option<()> {
    let assembled = work.assembled.as_mut()?;
    let node =
        assembled.members.iter().find(|node| Some(&node.subject) == assembled.selected.as_ref())?;
    let path = assembly::path(&node.subject);
    heading(ui, &node.label);
    ui.label(node.details.join("\n"));
    let mut expanded = assembled.expanded.iter().any(|inner| inner.starts_with(path));
    if node.stacked && ui.checkbox(&mut expanded, "Expand in the graph").changed() {
        assembled.expanded.retain(|inner| !inner.starts_with(path));
        assembled.expanded.extend(expanded.then(|| path.to_vec()));
        work.renew();
    }
    Some(())
}

pub fn show(ui: &mut Ui, work: &mut Work) {
    let shown = addition_form(ui, work).or_else(|| feature_details(ui, work));
    if shown.or_else(|| constraint_details(ui, work)).or_else(|| member_details(ui, work)).is_none()
    {
        ui.weak("Click a face, a node or a name to select it.");
    }
}
