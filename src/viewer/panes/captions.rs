//! What is written and drawn flat over a pane: its title, its axes, and the label at the mouse.

use egui::{Align2, Color32, FontId, Pos2, Rect, Ui};

use crate::feature::Refusal;
use crate::geometry::{Vec3, tolerance};
use crate::picture::{Colour, Tag, palette};
use crate::viewer::eye::Eye;
use crate::viewer::work::Work;
use crate::viewer::work::picks::PickedItem;

pub const LABEL: Color32 = Color32::from_rgb(0x20, 0x26, 0x2e);
pub const COSTLY: Color32 = Color32::from_rgb(0xb4, 0x5a, 0x00);
pub const SELECTED: Colour = [0x1e, 0x78, 0xff];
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

/// Names what is under the mouse as a script would.
pub fn name(tag: Option<&Tag>, pick: Option<&PickedItem>, work: &Work) -> Option<String> {
    if let Some(path) = tag.and_then(|tag| tag.component.as_ref()) {
        return Some(path.join("/"));
    }
    let pick = pick?;
    let Ok(view) = work.state.view(&pick.view) else { return Some(pick.caption(None)) };
    let caption = pick.caption(Some(&view.model));
    Some(match &pick.names[..] {
        [] => format!("{caption}, which no feature explains"),
        [face] => {
            format!("{caption}  ({})", view.spec.label(&view.model.get(face.feature)?.class.name))
        }
        _ => caption,
    })
}

/// What the preview does to a view.
fn changes(view: &str, work: &Work) -> Vec<String> {
    let Some(report) = work.preview.as_ref().and_then(|preview| preview.report.view(view)) else {
        return Vec::new();
    };
    let costs = work.costs(view).into_iter().map(|cost| format!("would {cost}"));
    let added = report.added.iter().map(|name| format!("adds {name}"));
    costs.chain(added).chain(report.details.iter().cloned()).collect()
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
    let ink = match (wrong, work.costs(view).is_empty()) {
        (true, _) => colour(palette::INVALID),
        (false, true) => Color32::DARK_GRAY,
        (false, false) => COSTLY,
    };
    let painter = ui.painter_at(pane);
    let corner = pane.min + egui::vec2(12.0, 10.0);
    painter.text(corner, Align2::LEFT_TOP, name, FontId::proportional(18.0), LABEL);
    let text =
        painter.layout(lines.join("\n"), FontId::proportional(13.0), ink, pane.width() - 24.0);
    let below = Rect::from_min_size(corner + egui::vec2(0.0, 30.0), text.size());
    if !lines.is_empty() {
        painter.rect_filled(below.expand(3.0), 3.0, Color32::from_white_alpha(200));
    }
    painter.galley(below.min, text, ink);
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

/// The distances between two picks, each as a line with its value.
pub fn dimensions(ui: &Ui, pane: Rect, eye: &Eye, work: &Work) {
    let Some(measurement) = &work.picks.measurement else { return };
    let Some(separation) = &measurement.separation else { return };
    let least = separation.least;
    let offset = separation.offset.map(|offset| offset.0);
    let differs = offset.filter(|it| (it.length() - least.length()).abs() > tolerance::FILE_LENGTH);
    let painter = ui.painter_at(pane);
    // The two often lie on one line, so they are labelled on opposite sides.
    let gaps = [(Some(least), LABEL, 1.0), (differs, colour(SELECTED), -1.0)];
    for ((gap, ink, aside), reading) in gaps.into_iter().zip(&measurement.readings).rev() {
        let Some(gap) = gap.filter(|gap| gap.length() > tolerance::FILE_LENGTH) else { continue };
        let ends = gap.0.map(|end| eye.project(pane, end));
        painter.line_segment(ends, (4.0, Color32::from_white_alpha(190)));
        painter.line_segment(ends, (1.5, ink));
        ends.iter().for_each(|&end| _ = painter.circle(end, 3.5, ink, (1.0, Color32::WHITE)));
        let text =
            painter.layout_no_wrap(reading.text(), FontId::proportional(13.0), Color32::WHITE);
        let across = (ends[1] - ends[0]).normalized().rot90();
        let clear = (text.size() / 2.0).dot(across.abs()) + 10.0;
        let middle = ends[0].lerp(ends[1], 0.5) + across * aside * clear;
        let place = Rect::from_center_size(middle, text.size());
        painter.rect_filled(place.expand2(egui::vec2(5.0, 2.0)), 4.0, ink);
        painter.galley(place.min, text, Color32::WHITE);
    }
}
