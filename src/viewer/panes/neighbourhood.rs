//! The graph round the selection: what it needs on the left, and what needs it on the right.
//!
//! Names keep their size however large the model is. A column that is too long scrolls.

use egui::epaint::CubicBezierShape;
use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Sense, Shape, Stroke, Ui, pos2, vec2};

use super::captions::{LABEL, SELECTED, colour, label};
use super::graph::{LINE, icon};
use super::shared::Cached;
use crate::feature::Model;
use crate::picture::{Look, NodeSubject, palette, toned};
use crate::viewer::work::Work;
use crate::viewer::work::neighbours::{TiedFeature, neighbours};

/// In points: a node's height, the step from one to the next, and the most that it is wide.
const NODE: f32 = 22.0;
const ROW: f32 = 26.0;
const WIDEST: f32 = 200.0;
/// The room for labels between two columns, as a share of a node's width.
const GAP: f32 = 0.65;
const HEADING: f32 = 20.0;

#[derive(Default)]
pub struct NeighbourPane {
    sides: Cached<(u64, NodeSubject), [Vec<TiedFeature>; 2]>,
    scrolled: [f32; 2],
}

struct NodePainter<'a> {
    painter: Painter,
    view: &'a str,
    model: &'a Model,
    work: &'a Work,
    look: &'a Look,
}

/// Text that ends in an ellipsis if it is wider than `width`.
pub fn clipped(
    painter: &Painter,
    text: &str,
    size: f32,
    ink: Color32,
    width: f32,
) -> std::sync::Arc<egui::Galley> {
    let mut job =
        egui::text::LayoutJob::simple_singleline(text.into(), FontId::proportional(size), ink);
    job.wrap = egui::text::TextWrapping::truncate_at_width(width.max(1.0));
    painter.layout_job(job)
}

impl NodePainter<'_> {
    fn name<'s>(&'s self, subject: &'s NodeSubject) -> &'s str {
        match subject {
            NodeSubject::Feature(id) => self.model.name_of(*id),
            NodeSubject::Constraint(name) => name,
            _ => "",
        }
    }

    /// A name that is too wide loses its middle, since its number at the end tells it from others.
    fn shortened(&self, name: &str, width: f32) -> std::sync::Arc<egui::Galley> {
        let laid_out = |text| self.painter.layout_no_wrap(text, FontId::proportional(13.0), LABEL);
        let tail = name.rfind('_').unwrap_or(name.len());
        let cuts = name[..tail]
            .char_indices()
            .rev()
            .map(|(cut, _)| format!("{}…{}", &name[..cut], &name[tail..]));
        let mut texts = [name.to_owned()].into_iter().chain(cuts).map(laid_out);
        texts
            .find(|text| text.size().x <= width)
            .unwrap_or_else(|| clipped(&self.painter, name, 13.0, LABEL, width))
    }

    fn node(&self, subject: &NodeSubject, rect: Rect) {
        let feature =
            if let NodeSubject::Feature(id) = subject { self.model.get(*id) } else { None };
        let fill = match feature {
            Some(feature) if self.work.blames(self.view, feature) => palette::INVALID,
            Some(feature) => self.look.colour(feature),
            None => palette::PLAIN,
        };
        let rim = match self.work.is_selected(self.view, subject) {
            true => Stroke::new(2.5, colour(SELECTED)),
            false => Stroke::new(1.0, colour(toned(fill, 0.6))),
        };
        let radius = if feature.is_some() { 4.0 } else { NODE / 2.0 };
        let fill = colour(fill).lerp_to_gamma(Color32::WHITE, 0.45);
        self.painter.rect(rect, radius, fill, rim, egui::StrokeKind::Middle);
        let square = Rect::from_min_size(rect.min, egui::Vec2::splat(NODE)).shrink(3.0);
        feature.iter().for_each(|feature| icon(&self.painter, &feature.class.icon, square, LABEL));
        let text = self.shortened(self.name(subject), rect.width() - NODE - 6.0);
        self.painter.galley(
            rect.left_center() + vec2(NODE + 2.0, -text.size().y / 2.0),
            text,
            LABEL,
        );
    }

    /// An arrow between the middle and a neighbour. It runs straight under its label, beside the neighbour.
    fn arc(&self, middle: Pos2, outer: Pos2, text: &str) {
        let bend = pos2(middle.x + 0.3 * (outer.x - middle.x), outer.y);
        let half = vec2((bend.x - middle.x) / 2.0, 0.0);
        let stroke = Stroke::new(1.1, LINE);
        let controls = [middle, middle + half, bend - half, bend];
        self.painter.add(CubicBezierShape::from_points_stroke(
            controls,
            false,
            Color32::TRANSPARENT,
            stroke,
        ));
        self.painter.line_segment([bend, outer], stroke);
        let tip = if outer.x > middle.x { outer } else { middle };
        let head = vec![tip, tip + vec2(-7.0, 3.0), tip + vec2(-7.0, -3.0)];
        self.painter.add(Shape::convex_polygon(head, LINE, Stroke::NONE));
        let text = clipped(&self.painter, text, 11.0, LABEL, (outer.x - bend.x).abs());
        self.painter.galley(
            bend.lerp(outer, 0.45) - vec2(text.size().x / 2.0, text.size().y),
            text,
            LABEL,
        );
    }
}

impl NeighbourPane {
    /// With nothing selected in its view, the first feature is in the middle.
    pub fn show(&mut self, ui: &Ui, rect: Rect, view: &str, work: &mut Work, look: &Look) {
        let Ok(model) = work.state.view(view).map(|view| &view.model) else { return };
        let selected =
            work.selection.as_ref().filter(|it| it.view == view).map(|it| it.subject.clone());
        let first = model.features().next().map(|feature| NodeSubject::Feature(feature.id));
        let Some(centre) = selected.or(first) else { return };
        if self.sides.update((work.generation, centre.clone()), || neighbours(model, &centre)) {
            self.scrolled = [0.0; 2];
        }
        let response =
            ui.interact(rect, ui.id().with(("neighbours", view)), Sense::CLICK | Sense::DRAG);
        let pointer = response.hover_pos();
        let inner = rect.with_min_y(rect.top() + HEADING).shrink2(vec2(10.0, 0.0));
        // A side without neighbours leaves its room to the others.
        let [left, right] = self.sides.1.each_ref().map(|side| f32::from(!side.is_empty()));
        let gaps = left + right;
        let size = vec2((inner.width() / (1.0 + gaps * (1.0 + GAP))).min(WIDEST), NODE);
        let reach = size.x * (1.0 + GAP);
        let middle =
            Rect::from_center_size(inner.center() + vec2((left - right) * reach / 2.0, 0.0), size);
        let pen = NodePainter {
            painter: ui.painter_at(inner.expand2(vec2(2.0, 0.0))),
            view,
            model,
            work,
            look,
        };
        let mut places = vec![(&centre, middle, "")];
        for (side, way) in [-1.0, 1.0].into_iter().enumerate() {
            let all = &self.sides.1[side];
            let height = all.len() as f32 * ROW;
            let spare = (height - inner.height()).max(0.0);
            if pointer.is_some_and(|pointer| (pointer.x - middle.center().x) * way > 0.0) {
                let moved = ui.input(|input| input.smooth_scroll_delta.y) + response.drag_delta().y;
                self.scrolled[side] = (self.scrolled[side] - moved).clamp(0.0, spare);
            }
            let x = middle.center().x + way * reach;
            let top =
                (inner.center().y - height / 2.0).max(inner.top()) - self.scrolled[side].min(spare);
            for (neighbour, row) in all.iter().zip(0_u16..=u16::MAX) {
                let place =
                    Rect::from_center_size(pos2(x, top + (f32::from(row) + 0.5) * ROW), size);
                if place.intersects(inner) {
                    let rim = vec2(way * size.x / 2.0, 0.0);
                    pen.arc(middle.center() + rim, place.center() - rim, &neighbour.label);
                    places.push((&neighbour.subject, place, &neighbour.label));
                }
            }
            if !all.is_empty() {
                let more = if spare > 0.0 { ", scroll" } else { "" };
                let words = format!("{} ({}{more})", ["depends on", "dependants"][side], all.len());
                let at = pos2(x, rect.top() + HEADING / 2.0);
                ui.painter_at(rect).text(
                    at,
                    Align2::CENTER_CENTER,
                    words,
                    FontId::proportional(11.0),
                    LINE,
                );
            }
        }
        places.iter().for_each(|(subject, place, _)| pen.node(subject, *place));
        let Some(pointer) = pointer else { return };
        let Some(&(subject, _, ties)) = places.iter().find(|it| it.1.contains(pointer)) else {
            return;
        };
        label(ui, rect, pointer, format!("{}\n{ties}", pen.name(subject)).trim().into(), LABEL);
        if response.clicked() {
            work.select(view, Some(subject.clone()));
        }
    }
}
