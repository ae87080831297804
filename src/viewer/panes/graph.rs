//! A whole graph under its pane, laid out as the graph camera lays it out.

use egui::epaint::{CubicBezierShape, QuadraticBezierShape};
use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Sense, Shape, Stroke, Ui};
use zeno::{Command, PathData};

use super::captions::{LABEL, SELECTED, colour, label};
use super::shared::{Cached, wheel};
use crate::geometry::Vec2;
use crate::picture::{Arc, ArcKind, Graph, GraphCamera, GraphNode, Layout, Look, palette, toned};
use crate::viewer::work::Work;

pub const LINE: Color32 = Color32::from_gray(0x70);
/// Text that would be smaller than this is left out.
const LEGIBLE: f32 = 6.0;

#[derive(Default)]
pub struct GraphPane {
    laid_out: Cached<u64, (Graph, Layout)>,
    /// The user's zoom, as a power of two, and shift, both from where the graph just fits.
    zoom: f32,
    shift: egui::Vec2,
}

/// Draws a layout's pixels at their place and size on the screen.
struct GraphPainter {
    painter: Painter,
    corner: Pos2,
    scale: f32,
}

/// SVG path data as polylines.
fn flattened(icon: &str) -> Vec<Vec<Pos2>> {
    let mut lines = Vec::<Vec<Pos2>>::new();
    let clear = Color32::TRANSPARENT;
    let at = |point: zeno::Point| Pos2::new(point.x, point.y);
    for command in icon.commands() {
        lines.extend(matches!(command, Command::MoveTo(_)).then(Vec::new));
        let Some(line) = lines.last_mut() else { continue };
        let first = line.first().copied();
        let from = line.last().copied().unwrap_or_default();
        line.extend(match command {
            Command::MoveTo(to) | Command::LineTo(to) => vec![at(to)],
            Command::CurveTo(a, b, to) => CubicBezierShape::from_points_stroke(
                [from, at(a), at(b), at(to)],
                false,
                clear,
                Stroke::NONE,
            )
            .flatten(Some(0.1)),
            Command::QuadTo(a, to) => QuadraticBezierShape::from_points_stroke(
                [from, at(a), at(to)],
                false,
                clear,
                Stroke::NONE,
            )
            .flatten(Some(0.1)),
            Command::Close => first.into_iter().collect(),
        });
        line.dedup();
    }
    lines
}

/// Draws a class's icon into a square.
pub fn icon(painter: &Painter, data: &str, square: Rect, ink: Color32) {
    for line in flattened(data) {
        let placed = line.into_iter().map(|at| square.min + at.to_vec2() * square.width() / 24.0);
        painter.line(placed.collect(), Stroke::new(1.1, ink));
    }
}

impl GraphPainter {
    fn at(&self, point: Vec2) -> Pos2 {
        self.corner + egui::vec2(point.x as f32, point.y as f32) * self.scale
    }

    fn rect(&self, [centre, size]: [Vec2; 2]) -> Rect {
        Rect::from_min_max(self.at(centre - size / 2.0), self.at(centre + size / 2.0))
    }

    fn text(&self, at: Pos2, text: &str, size: f32, paper: Color32) {
        // Whole sizes keep the number of glyph shapes small while zooming.
        let size = (size * self.scale).floor();
        if size >= LEGIBLE && !text.is_empty() {
            let text = self.painter.layout_no_wrap(text.into(), FontId::proportional(size), LABEL);
            let rect = Align2::CENTER_CENTER.anchor_size(at, text.size());
            self.painter.rect_filled(rect, 2.0, paper);
            self.painter.galley(rect.min, text, LABEL);
        }
    }

    fn arc(&self, arc: &Arc, points: &[Vec2], along: Vec2) {
        let mut line = Vec::new();
        for pair in points.windows(2) {
            let half = along * (pair[1] - pair[0]).dot(along) / 2.0;
            let controls = [pair[0], pair[0] + half, pair[1] - half, pair[1]].map(|at| self.at(at));
            let curve = CubicBezierShape::from_points_stroke(
                controls,
                false,
                Color32::TRANSPARENT,
                Stroke::NONE,
            );
            line.extend((0..=10).map(|step| curve.sample(step as f32 / 10.0)));
        }
        line.dedup_by(|a, b| a.distance(*b) < 0.1);
        let ([first, .., tip], stroke) = (points, Stroke::new(1.1, LINE)) else { return };
        match arc.kind.dashes() {
            Some([dash, gap]) => {
                self.painter.extend(Shape::dashed_line(&line, stroke, dash as f32, gap as f32))
            }
            None => _ = self.painter.line(line, stroke),
        }
        if arc.kind != ArcKind::Joins {
            let back = along * (*first - *tip).dot(along).signum() * 8.0;
            let head = [*tip, *tip + back + back.perp() * 0.4, *tip + back - back.perp() * 0.4];
            self.painter.add(Shape::convex_polygon(
                head.map(|at| self.at(at)).into(),
                LINE,
                Stroke::NONE,
            ));
        }
    }

    fn node(&self, node: &GraphNode, rect: Rect, fill: [u8; 3], selected: bool) {
        let radius = if node.is_relation() { rect.height() / 2.0 } else { 4.0 * self.scale };
        let rim = if selected {
            Stroke::new(3.0, colour(SELECTED))
        } else {
            Stroke::new(1.0, colour(toned(fill, 0.6)))
        };
        let fill = colour(fill).lerp_to_gamma(Color32::WHITE, 0.45);
        for rect in [rect.translate(egui::vec2(3.0, -3.0)), rect]
            .into_iter()
            .skip(usize::from(!node.stacked))
        {
            self.painter.rect(rect, radius, fill, rim, egui::StrokeKind::Middle);
        }
        let side = if node.icon.is_empty() { 0.0 } else { 24.0 * self.scale };
        if side > LEGIBLE {
            let centre = rect.left_center() + egui::vec2(0.9 * side, 0.0);
            icon(
                &self.painter,
                &node.icon,
                Rect::from_center_size(centre, egui::Vec2::splat(side)),
                LABEL,
            );
        }
        self.text(
            rect.center() + egui::vec2(0.65 * side, 0.0),
            &node.label,
            14.0,
            Color32::TRANSPARENT,
        );
    }
}

impl GraphPane {
    pub fn fit(&mut self) {
        self.zoom = 0.0;
        self.shift = egui::Vec2::ZERO;
    }

    fn graph(view: &str, work: &Work, look: &Look) -> Graph {
        let of = |view: &crate::product::View| {
            Graph::of_features(&view.model, look, &|_| false, Default::default())
        };
        let assembly = work.assembly_in(view).map(|assembled| assembled.graph(look));
        assembly.or_else(|| work.state.view(view).ok().map(of)).unwrap_or_default()
    }

    pub fn show(&mut self, ui: &Ui, rect: Rect, view: &str, work: &mut Work, look: &Look) {
        self.laid_out.update(work.generation, || {
            let graph = Self::graph(view, work, look);
            let layout = Layout::of(&graph, &GraphCamera::default());
            (graph, layout)
        });
        let response = ui.interact(rect, ui.id().with(("graph", view)), Sense::click_and_drag());
        self.shift += response.drag_delta();
        if let Some((factor, about)) = wheel(ui, &response) {
            let zoom = (self.zoom + factor.log2() as f32).clamp(-1.0, 8.0);
            self.shift = (self.shift - about) * (zoom - self.zoom).exp2() + about;
            self.zoom = zoom;
        }
        let (graph, layout) = &self.laid_out.1;
        let size = egui::vec2(layout.size.x as f32, layout.size.y as f32);
        let scale = ((rect.size() / size).min_elem().min(1.0) * self.zoom.exp2()).min(4.0);
        let corner = rect.center() + self.shift - size * scale / 2.0;
        let pen = GraphPainter { painter: ui.painter_at(rect), corner, scale };
        for (arc, points) in graph.arcs.iter().zip(&layout.arcs) {
            pen.arc(arc, points, if layout.sideways { Vec2::X } else { Vec2::Y });
        }
        for (arc, &at) in graph.arcs.iter().zip(&layout.labels) {
            pen.text(pen.at(at), &arc.label, 12.0, Color32::WHITE);
        }
        let nodes = || graph.nodes.iter().zip(layout.nodes.iter().map(|&place| pen.rect(place)));
        for (node, place) in nodes().filter(|(_, place)| place.intersects(rect)) {
            let feature = work.model(view).and_then(|model| model.find(&node.label));
            let blamed = feature.is_some_and(|feature| work.blames(view, feature));
            let fill = if blamed { palette::INVALID } else { node.colour };
            pen.node(node, place, fill, work.is_selected(view, &node.subject));
        }
        let Some(pointer) = response.hover_pos() else { return };
        let under = nodes().find(|(_, place)| place.contains(pointer)).map(|(node, _)| node);
        under.iter().for_each(|node| label(ui, rect, pointer, node.label.clone(), LABEL));
        if response.clicked() {
            work.select(view, under.map(|node| node.subject.clone()));
        }
    }
}
