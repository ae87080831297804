//! Draws a graph.

use zeno::{Command, Point};

use super::sizes::{HEAD, ICON, LABEL, LINE, PAD, SMALL, arc_size, head_width, shows};
use super::{Arc, ArcKind, Graph, GraphCamera, GraphNode, Layout};
use crate::geometry::Vec2;
use crate::picture::caption::{TITLE_HEIGHT, title};
use crate::picture::colour::{Colour, ink, mixed, palette, toned};
use crate::picture::drawing::{Drawing, Item, Path, Pen, text};

/// The length of an arrow's head.
const ARROW: f64 = 8.0;

fn shape(path: Path, fill: Option<Colour>, pen: Option<Pen>, class: &'static str) -> Item {
    Item::Shape { path, fill, pen, class }
}

fn draw_node(
    node: &GraphNode,
    [centre, size]: [Vec2; 2],
    camera: &GraphCamera,
    items: &mut Vec<Item>,
) {
    let low = centre - size / 2.0;
    let dark = ink(None);
    let fill = Some(mixed(node.colour, palette::PAPER, if node.bold { 0.15 } else { 0.45 }));
    let pen = Some(Pen::solid(toned(node.colour, 0.6), if node.bold { 3.0 } else { 1.3 }));
    let radius = if node.is_relation() { HEAD / 2.0 } else { 4.0 };
    let shifts = [Vec2::splat(4.0), Vec2::ZERO].into_iter().skip(usize::from(!node.stacked));
    items
        .extend(shifts.map(|by| shape(Path::rectangle(low + by, size, radius), fill, pen, "node")));
    let (icon, label) = shows(node, camera);
    let mut at = Vec2::new(centre.x - head_width(node, camera) / 2.0, low.y + (HEAD - ICON) / 2.0);
    if icon {
        let path = Path::parse(&node.icon).placed(1.0, at);
        items.push(shape(path, None, Some(Pen::solid(dark, 1.3)), "icon"));
        at.x += ICON + PAD;
    }
    let mut write = |text: &str, at, size| {
        items.push(Item::Text { text: text.into(), at, size, colour: dark, centred: false });
    };
    if label {
        write(&node.label, at + Vec2::Y * 17.0, LABEL);
    }
    for (line, number) in node.details.iter().zip(1..) {
        write(line, low + Vec2::new(1.25 * PAD, HEAD + f64::from(number) * LINE - 3.0), SMALL);
    }
    if !node.details.is_empty() {
        let rule = vec![low + Vec2::Y * HEAD, low + Vec2::new(size.x, HEAD)];
        let pen = Pen::solid(toned(node.colour, 0.6), 0.8);
        items.push(shape(Path::polylines([rule]), None, Some(pen), "rule"));
    }
}

fn draw_arc(arc: &Arc, points: &[Vec2], along: Vec2, colour: Colour, items: &mut Vec<Item>) {
    let mut points = points.to_vec();
    let [first, .., before, tip] = points[..] else { return };
    let onward = along * (tip - first).dot(along).signum();
    if arc.kind != ArcKind::Joins {
        let base = tip - onward * ARROW;
        let side = onward.perp() * ARROW * 0.42;
        let head = Path::polygons([vec![tip, base + side, base - side]]);
        items.push(shape(head, Some(colour), None, "arrow"));
        points.truncate(points.len() - 2);
        points.extend([if before.distance(tip) < ARROW { base } else { before }, base]);
    }
    let point = |at: Vec2| Point::new(at.x as f32, at.y as f32);
    let mut path = Path(vec![Command::MoveTo(point(first))]);
    for (i, pair) in points.windows(2).enumerate().filter(|(_, pair)| pair[0] != pair[1]) {
        let half = along * (pair[1] - pair[0]).dot(along) / 2.0;
        path.0.push(match i % 2 {
            0 => Command::LineTo(point(pair[1])),
            _ => Command::CurveTo(point(pair[0] + half), point(pair[1] - half), point(pair[1])),
        });
    }
    items.push(shape(
        path,
        None,
        Some(Pen { colour, width: 1.3, dashes: arc.kind.dashes() }),
        "arc",
    ));
}

impl Graph {
    pub(in crate::picture) fn draw(&self, camera: &GraphCamera) -> Drawing {
        let layout = Layout::of(self, camera);
        let mut art = Drawing::new(layout.size, None);
        let ink = ink(camera.background);
        let paper = camera.background.unwrap_or(palette::PAPER);
        let along = if layout.sideways { Vec2::X } else { Vec2::Y };
        for (arc, points) in self.arcs.iter().zip(&layout.arcs) {
            draw_arc(arc, points, along, mixed(ink, paper, 0.3), &mut art.items);
        }
        for (arc, &at) in self.arcs.iter().zip(&layout.labels).filter(|a| !a.0.label.is_empty()) {
            let size = arc_size(arc) + Vec2::X * 4.0;
            let clearing = Path::rectangle(at - size / 2.0, size, 3.0);
            art.items.push(shape(clearing, Some(paper), None, "label"));
            let text = arc.label.clone();
            let at = at + Vec2::Y * 4.0;
            art.items.push(Item::Text { text, at, size: SMALL, colour: ink, centred: true });
        }
        for (node, &place) in self.nodes.iter().zip(&layout.nodes) {
            draw_node(node, place, camera, &mut art.items);
        }
        let head = Vec2::Y * if camera.title.is_some() { TITLE_HEIGHT } else { 0.0 };
        let least = camera.title.as_ref().map_or(0.0, |title| text::width(title, 20.0) + 2.0 * PAD);
        let natural = (layout.size * camera.zoom + head).max(Vec2::X * least).ceil();
        let size = camera.size.map_or(natural, Vec2::from);
        let scale = camera.zoom.min(((size - head) / layout.size).min_element());
        let mut drawing = Drawing::new(size, camera.background);
        drawing.place(art, scale, ((size + head - layout.size * scale) / 2.0).round());
        camera.title.iter().for_each(|text| title(&mut drawing, text, camera.background));
        drawing
    }
}
