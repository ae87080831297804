//! Lays out the unconnected parts of a graph one by one, and packs them in columns.
//!
//! Without the arcs from its base, a part's graph falls into many small trees. In common layers
//! they would make a strip that is metres long.

use petgraph::unionfind::UnionFind;

use super::{Arc, Graph, GraphCamera, Layout};
use crate::geometry::Vec2;

/// The width of the whole over its height that is aimed at.
const ASPECT: f64 = 1.5;

/// The margins of two parts overlap by this many pixels.
const OVERLAP: f64 = 26.0;

/// A connected part of a graph, with the indices that its nodes and arcs have in the whole.
#[derive(Default)]
struct GraphPart {
    graph: Graph,
    nodes: Vec<usize>,
    arcs: Vec<usize>,
}

fn parts(graph: &Graph) -> Vec<GraphPart> {
    let mut sets = UnionFind::new(graph.nodes.len());
    graph.arcs.iter().for_each(|arc| _ = sets.union(arc.from, arc.to));
    let mut parts = Vec::from_iter(graph.nodes.iter().map(|_| GraphPart::default()));
    let mut own_index = Vec::new();
    for (index, node) in graph.nodes.iter().enumerate() {
        let part = &mut parts[sets.find(index)];
        own_index.push(part.nodes.len());
        part.nodes.push(index);
        part.graph.nodes.push(node.clone());
    }
    for (index, arc) in graph.arcs.iter().enumerate() {
        let part = &mut parts[sets.find(arc.from)];
        part.arcs.push(index);
        part.graph.arcs.push(Arc {
            from: own_index[arc.from],
            to: own_index[arc.to],
            ..arc.clone()
        });
    }
    parts.retain(|part| !part.nodes.is_empty());
    parts.sort_by_key(|part| (std::cmp::Reverse(part.nodes.len()), part.nodes[0]));
    parts
}

/// The corner of each box, in columns no higher than `height`, and the size of them all.
fn columns(sizes: &[Vec2], height: f64) -> (Vec<Vec2>, Vec2) {
    let mut corners = Vec::new();
    let mut next = Vec2::ZERO;
    let mut whole = Vec2::ZERO;
    for &size in sizes {
        if next.y > 0.0 && next.y + size.y > height {
            next = Vec2::new(whole.x - OVERLAP, 0.0);
        }
        corners.push(next);
        whole = whole.max(next + size);
        next.y += size.y - OVERLAP;
    }
    (corners, whole)
}

impl Layout {
    pub fn of(graph: &Graph, camera: &GraphCamera) -> Self {
        /// Up to this many parts stand side by side in common layers.
        const FEW: usize = 3;
        let parts = parts(graph);
        if parts.len() <= FEW {
            return Self::layered(graph, camera);
        }
        let sideways = camera.sideways.unwrap_or(true);
        let camera = GraphCamera { sideways: Some(sideways), ..camera.clone() };
        let layouts = Vec::from_iter(parts.iter().map(|part| Self::layered(&part.graph, &camera)));
        let sizes = Vec::from_iter(layouts.iter().map(|layout| layout.size));

        // Try each height at which the first column could end, and keep the one that needs the
        // smallest frame.
        let (stacked, _) = columns(&sizes, f64::INFINITY);
        let packings = stacked.iter().zip(&sizes).map(|(at, size)| columns(&sizes, at.y + size.y));
        let frame = |size: Vec2| size.x.max(size.y * ASPECT);
        let best = packings.min_by(|a, b| frame(a.1).total_cmp(&frame(b.1)));
        let (corners, size) = best.unwrap_or_default();

        let mut whole = Self {
            size,
            sideways,
            nodes: vec![[Vec2::ZERO; 2]; graph.nodes.len()],
            arcs: vec![Vec::new(); graph.arcs.len()],
            labels: vec![Vec2::ZERO; graph.arcs.len()],
        };
        for ((part, layout), corner) in parts.iter().zip(layouts).zip(corners) {
            for (&node, [centre, size]) in part.nodes.iter().zip(layout.nodes) {
                whole.nodes[node] = [centre + corner, size];
            }
            for ((&arc, points), label) in part.arcs.iter().zip(layout.arcs).zip(layout.labels) {
                whole.arcs[arc] = points.into_iter().map(|point| point + corner).collect();
                whole.labels[arc] = label + corner;
            }
        }
        whole
    }
}
