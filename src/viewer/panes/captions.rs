//! What is written and drawn flat over a pane: its title, its axes, and the label at the mouse.

use kiss3d::egui::{self, Align2, Color32, FontId, Pos2, Rect, Ui};

use crate::feature::Refusal;
use crate::geometry::Vec3;
use crate::picture::{Colour, Tag, palette};
use crate::viewer::eye::Eye;
use crate::viewer::work::Work;

pub const LABEL: Color32 = Color32::from_rgb(0x20, 0x26, 0x2e);
/// The most lines under a title.
const LINES: usize = 5;

pub fn colour([red, green, blue]: Colour) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// A label beside a place, kept inside the pane.
pub fn label(ui: &Ui, pane: Rect, at: Pos2, text: String, fill: Color32) {
    let painter = ui.painter_at(pane);
    let text = painter.layout(text, FontId::proportional(14.0), Color32::WHITE, 300.0);
    let size = text.size() + egui::vec2(12.0, 8.0);
    let corner = (at + egui::vec2(16.0, 18.0)).min(pane.max - size).max(pane.min);
    painter.rect_filled(Rect::from_min_size(corner, size), 4.0, fill);
    painter.galley(corner + egui::vec2(6.0, 4.0), text, Color32::WHITE);
}

/// Names a face as a script would.
pub fn name(tag: &Tag, view: &str, work: &Work) -> Option<String> {
    if let Some(path) = &tag.component {
        return Some(path.join("/"));
    }
    let view = work.state.view(view).ok()?;
    let Some(feature) = tag.feature.and_then(|id| view.model.get(id)) else {
        return Some("no feature explains this face".into());
    };
    let face = tag.face.as_ref().map_or(String::new(), |face| format!(".{face}"));
    Some(format!("{}{face}  ({})", feature.name, view.spec.label(&feature.class.name)))
}

/// What the preview does to a view.
fn changes(view: &str, work: &Work) -> Vec<String> {
    let Some(report) = work.preview.as_ref().and_then(|preview| preview.report.view(view)) else {
        return Vec::new();
    };
    let listed = [("removes", &report.removed), ("adds", &report.added)].into_iter();
    let listed = listed.flat_map(|(verb, names)| names.iter().map(move |n| format!("{verb} {n}")));
    listed.chain(report.details.iter().cloned()).collect()
}

/// `fault` is why the pane has nothing to show.
pub fn title(ui: &Ui, pane: Rect, view: &str, work: &Work, fault: Option<&Refusal>) {
    let (name, mut lines) = match (work.assembly_in(view), &work.assembled) {
        (Some(assembled), _) => (work.title().into(), assembled.complaints()),
        (None, Some(_)) => (format!("{}: {view}", work.product.name), changes(view, work)),
        (None, None) if view.is_empty() => {
            (work.title().into(), vec!["choose a view in the Views menu".into()])
        }
        (None, None) => (view.to_owned(), changes(view, work)),
    };
    if work.state.view(view).is_ok_and(|view| !view.consistent) {
        lines.insert(0, "its features do not explain the whole part".into());
    }
    lines.splice(0..0, fault.map(|fault| format!("cannot be drawn: {fault}")));
    if lines.len() > LINES {
        let more = lines.split_off(LINES - 1).len();
        lines.push(format!("and {more} more"));
    }
    let wrong = fault.is_some() || work.assembly_in(view).is_some();
    let ink = if wrong { colour(palette::INVALID) } else { Color32::DARK_GRAY };
    let painter = ui.painter_at(pane);
    let corner = pane.min + egui::vec2(12.0, 10.0);
    painter.text(corner, Align2::LEFT_TOP, name, FontId::proportional(18.0), LABEL);
    let text =
        painter.layout(lines.join("\n"), FontId::proportional(13.0), ink, pane.width() - 24.0);
    painter.galley(corner + egui::vec2(0.0, 26.0), text, ink);
}

pub fn axes(ui: &Ui, pane: Rect, eye: &Eye) {
    let painter = ui.painter_at(pane);
    let origin = pane.left_bottom() + egui::vec2(40.0, -40.0);
    let inks = [[0xc8, 0x3c, 0x3c], [0x2e, 0x96, 0x4b], [0x32, 0x64, 0xc8]].map(colour);
    for ((axis, name), ink) in Vec3::AXES.into_iter().zip(["x", "y", "z"]).zip(inks) {
        let seen = eye.seen(axis / eye.scale);
        painter.line_segment([origin, origin + seen * 22.0], (1.5, ink));
        let font = FontId::proportional(12.0);
        painter.text(origin + seen * 31.0, Align2::CENTER_CENTER, name, font, ink);
    }
}
