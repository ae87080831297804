//! The section plane and measuring: their switches, and their boxes over the panes.

use egui::{Align2, Rect, RichText, Ui};

use super::widgets::{button, noted, switch};
use crate::brep::measure::Guide;
use crate::geometry::{Frame, Vec3};
use crate::picture::SectionPlane;
use crate::viewer::settings::DisplaySettings;
use crate::viewer::work::Work;
use crate::viewer::work::picks::SolidItem;

/// Of some directions and their opposites, the one that points most nearly at the eye.
fn facing(display: &DisplaySettings, directions: &[Vec3]) -> Vec3 {
    let out = display.eye().axes()[2];
    let both = directions.iter().flat_map(|&direction| [direction, -direction]);
    both.max_by(|a, b| a.dot(out).total_cmp(&b.dot(out))).unwrap_or(Vec3::NEG_Y) + Vec3::ZERO
}

/// A plane through the axis of the last pick if that is round, and otherwise through its point.
pub fn section_at_pick(work: &Work, display: &DisplaySettings) -> Option<SectionPlane> {
    let pick = work.picks.items.last().filter(|_| work.assembled.is_none())?;
    let shell = work.solid()?.shell();
    let guide = match pick.item {
        SolidItem::Face(face) => Guide::of_surface(&shell.faces[face].surface),
        SolidItem::Edge(edge) => Guide::of_curve(&shell.edges[edge].curve),
    };
    // The world's own axes are used wherever they are square to the pick's.
    let across = |axis: Vec3| {
        let frame =
            Frame::new(Vec3::ZERO, axis, if axis.x.abs() < 0.9 { Vec3::X } else { Vec3::Y });
        facing(display, &[frame.x, frame.y])
    };
    let (normal, point) = match guide {
        Some(Guide::Axis(point, axis) | Guide::Centre(point, Some(axis))) => (across(axis), point),
        Some(Guide::Plane(_, normal)) => (across(normal), pick.point),
        Some(Guide::Line(_, along)) => (facing(display, &[along]), pick.point),
        _ => (facing(display, &Vec3::AXES), pick.point),
    };
    Some(SectionPlane { normal, point: Some(point) })
}

pub fn toggle_section(work: &Work, display: &mut DisplaySettings) {
    let halving = SectionPlane { normal: facing(display, &Vec3::AXES), point: None };
    let new = section_at_pick(work, display).unwrap_or(halving.through(display.bounds));
    display.section = display.section.is_none().then_some(new);
}

pub fn toggle_measuring(work: &mut Work, display: &mut DisplaySettings) {
    display.measuring = !display.measuring;
    if display.measuring {
        work.deselect("");
    }
}

fn section_box(ui: &mut Ui, display: &mut DisplaySettings) {
    let Some(SectionPlane { mut normal, point: Some(mut point) }) = display.section else { return };
    ui.strong("Section");
    for (name, axis) in ["x", "y", "z"].into_iter().zip(Vec3::AXES) {
        if switch(ui, &name.to_uppercase(), normal.abs() == axis, &format!("square to {name}")) {
            normal = facing(display, &[axis]);
            point = display.bounds.centre();
        }
    }
    // The offset is a coordinate, whichever side is removed.
    let along = normal * normal[normal.abs().max_position()].signum();
    let ends = display.bounds.corners().map(|corner| corner.dot(along));
    let range =
        ends.into_iter().fold(f64::MAX, f64::min)..=ends.into_iter().fold(f64::MIN, f64::max);
    let mut offset = point.dot(along);
    if !display.bounds.is_empty() {
        ui.spacing_mut().slider_width = 200.0;
        let slider = egui::Slider::new(&mut offset, range).clamping(egui::SliderClamping::Never);
        let response = ui.add(slider.max_decimals(3).suffix(" mm"));
        if noted(ui, "Offset", response).changed() && offset.is_finite() {
            point += along * (offset - point.dot(along));
        }
    }
    if button(ui, "Flip", true) {
        normal = Vec3::ZERO - normal;
    }
    display.section = Some(SectionPlane { normal, point: Some(point) });
}

fn measurement_box(ui: &mut Ui, work: &Work) {
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    let Some(measurement) = &work.picks.measurement else {
        ui.label("Click one or two faces or edges.");
        return;
    };
    let mut lines =
        Vec::from_iter(work.picks.items.iter().map(|it| it.caption(work.model(&it.view))));
    lines.iter().for_each(|line| _ = ui.weak(line));
    egui::Grid::new("readings").spacing([12.0, 2.0]).show(ui, |ui| {
        for reading in &measurement.readings {
            ui.label(&reading.words);
            ui.label(RichText::new(reading.text()).strong());
            ui.end_row();
            lines.push(format!("{}: {}", reading.words, reading.text()));
        }
    });
    if button(ui, "Copy", true) {
        ui.ctx().copy_text(lines.join("\n"));
    }
}

pub fn show(ui: &Ui, panes: Rect, work: &mut Work, display: &mut DisplaySettings) {
    let inner = panes.shrink(8.0);
    let floating = |name: &str, corner: Align2, contents: &mut dyn FnMut(&mut Ui)| {
        let area = egui::Area::new(egui::Id::new(name))
            .pivot(corner)
            .fixed_pos(corner.pos_in_rect(&inner));
        area.show(ui.ctx(), |ui| {
            egui::Frame::popup(ui.style()).shadow(egui::Shadow::NONE).show(ui, contents)
        });
    };
    if display.section.is_some() {
        floating("section", Align2::RIGHT_BOTTOM, &mut |ui| {
            _ = ui.horizontal(|ui| section_box(ui, display))
        });
    }
    if display.measuring || work.picks.items.len() == 2 {
        floating("measurement", Align2::RIGHT_TOP, &mut |ui| measurement_box(ui, work));
    }
}
