//! The sizes of nodes and labels in pixels, on which layout and drawing agree.

use super::{Arc, GraphCamera, GraphNode};
use crate::geometry::Vec2;
use crate::picture::drawing::text;

/// The size of a node's name.
pub(super) const LABEL: f64 = 14.0;
/// The size of details and of arcs' labels.
pub(super) const SMALL: f64 = 12.0;
/// The height of a line of small text.
pub(super) const LINE: f64 = 17.0;
/// Icons are drawn on a square of this size.
pub(super) const ICON: f64 = 24.0;
/// Between the parts of a node.
pub(super) const PAD: f64 = 8.0;
/// The height of a node that is not opened.
pub(super) const HEAD: f64 = ICON + 1.5 * PAD;

/// Whether a node shows its icon and its label. It always shows one of them.
pub(super) fn shows(node: &GraphNode, camera: &GraphCamera) -> (bool, bool) {
    let icon = camera.icons && !node.icon.is_empty();
    (icon, camera.labels || !icon || !node.details.is_empty())
}

pub(super) fn head_width(node: &GraphNode, camera: &GraphCamera) -> f64 {
    match shows(node, camera) {
        (true, true) => ICON + PAD + text::width(&node.label, LABEL),
        (true, false) => ICON,
        _ => text::width(&node.label, LABEL),
    }
}

pub(super) fn node_size(node: &GraphNode, camera: &GraphCamera) -> Vec2 {
    let lines = node.details.iter().map(|line| text::width(line, SMALL));
    let width = lines.fold(head_width(node, camera), f64::max);
    let body = if node.details.is_empty() { 0.0 } else { node.details.len() as f64 * LINE + PAD };
    Vec2::new(width + if node.is_relation() { 3.0 } else { 2.5 } * PAD, HEAD + body).ceil()
}

pub(super) fn arc_size(arc: &Arc) -> Vec2 {
    if arc.label.is_empty() { Vec2::ZERO } else { Vec2::new(text::width(&arc.label, SMALL), LINE) }
}
