//! A layered layout, after Sugiyama. Every other layer holds the arcs' labels, and an arc has a
//! slot of its own in each layer that it crosses, so nothing is drawn over anything else.

use super::sizes::{arc_size, node_size};
use super::{Graph, GraphCamera};
use crate::geometry::Vec2;
use crate::interrupt;

/// Between slots of a layer, between layers, and round the whole.
const GAP: f64 = 16.0;
const STEP: f64 = 24.0;
const MARGIN: f64 = 20.0;

/// With more nodes than this in a layer, layers are columns.
const LONG_LAYER: usize = 8;

/// Passes over the layers to undo crossings, down and up in turn. The best is kept.
const SWEEPS: usize = 12;

/// Where a graph's nodes and arcs are, in pixels from the top left corner.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub size: Vec2,
    pub sideways: bool,
    /// The centre and size of each node.
    pub nodes: Vec<[Vec2; 2]>,
    /// The points of each arc, from the rim of its first node to the rim of its last. They come in
    /// pairs: a straight run through a layer, from which a bend leads to the next.
    pub arcs: Vec<Vec<Vec2>>,
    /// The centre of each arc's label.
    pub labels: Vec<Vec2>,
}

/// A node, or an arc on its way through a layer. Its x is along the layer.
#[derive(Clone, Default)]
struct Slot {
    layer: usize,
    size: Vec2,
    x: f64,
    /// Its neighbours in the layer before and the layer after.
    links: [Vec<usize>; 2],
}

/// Each node's rank: after all that lead to it, and no earlier than it need be.
fn ranks(graph: &Graph) -> Vec<usize> {
    let count = graph.nodes.len();
    let arcs = &graph.arcs;
    let mut waiting = vec![0; count];
    let mut onward = vec![Vec::new(); count];
    for arc in arcs {
        waiting[arc.to] += 1;
        onward[arc.from].push(arc.to);
    }
    let mut ranks = vec![0; count];
    let mut done = vec![false; count];
    let sources: Vec<_> = (0..count).filter(|&node| waiting[node] == 0).collect();
    let mut ready = sources.clone();
    // A cycle is entered at its earliest node.
    while let Some(node) = ready.pop().or_else(|| done.iter().position(|done| !done)) {
        done[node] = true;
        for &next in onward[node].iter().filter(|&&next| !done[next]) {
            ranks[next] = ranks[next].max(ranks[node] + 1);
            waiting[next] -= 1;
            ready.extend((waiting[next] == 0).then_some(next));
        }
    }
    for node in sources {
        ranks[node] = onward[node].iter().map(|&next| ranks[next] - 1).min().unwrap_or(0);
    }
    ranks
}

/// The mean place of a slot's neighbours on some sides, or else its own.
fn pull(slots: &[Slot], slot: usize, sides: &[usize]) -> f64 {
    let linked = sides.iter().flat_map(|&side| &slots[slot].links[side]);
    let (sum, count) = linked.fold((0.0, 0.0), |sum, &other| (sum.0 + slots[other].x, sum.1 + 1.0));
    if count == 0.0 { slots[slot].x } else { sum / count }
}

/// Puts a layer's slots as near where they wish to be as their order and widths allow.
fn settle(slots: &mut [Slot], layer: &[usize], wish: impl Fn(&[Slot], usize) -> f64) {
    // Slots that press on each other move as a block, by the mean of their wishes.
    let mut blocks = Vec::<(f64, usize)>::new();
    let mut offsets = Vec::new();
    let mut end = 0.0;
    for &slot in layer {
        let offset = end + slots[slot].size.x / 2.0;
        end += slots[slot].size.x + GAP;
        offsets.push(offset);
        let mut block = (wish(slots, slot) - offset, 1);
        while let Some(last) = blocks.pop_if(|b| b.0 / b.1 as f64 > block.0 / block.1 as f64) {
            block = (block.0 + last.0, block.1 + last.1);
        }
        blocks.push(block);
    }
    let shifts = blocks.iter().flat_map(|b| std::iter::repeat_n(b.0 / b.1 as f64, b.1));
    for ((&slot, offset), shift) in layer.iter().zip(offsets).zip(shifts) {
        slots[slot].x = offset + shift;
    }
}

/// How many pairs of arcs cross.
fn crossings(slots: &[Slot], layers: &[Vec<usize>]) -> usize {
    let after = |layer: &Vec<usize>| {
        let mut ends = Vec::<f64>::new();
        let mut count = 0;
        for &slot in layer {
            let own = || slots[slot].links[1].iter().map(|&next| slots[next].x);
            count +=
                own().map(|x| ends.len() - ends.partition_point(|&end| end <= x)).sum::<usize>();
            own().for_each(|x| ends.insert(ends.partition_point(|&end| end <= x), x));
        }
        count
    };
    layers.iter().map(after).sum()
}

/// Orders each layer by its neighbours, which undoes crossings, and then straightens the arcs.
/// If work is told to stop, the layout is only less tidy.
fn arrange(slots: &mut Vec<Slot>, layers: &mut Vec<Vec<usize>>) {
    layers.iter().for_each(|layer| settle(slots, layer, |_, _| 0.0));
    let mut best = (usize::MAX, Vec::new(), Vec::new());
    for side in (0..SWEEPS).map(|sweep| sweep % 2) {
        for step in 0..layers.len() {
            let layer = if side == 0 { step } else { layers.len() - 1 - step };
            let layer = &mut layers[layer];
            layer.sort_by_cached_key(|&slot| (pull(slots, slot, &[side]) * 16.0).round() as i64);
            settle(slots, layer, |slots, slot| pull(slots, slot, &[side]));
        }
        let count = crossings(slots, layers);
        if count < best.0 {
            best = (count, slots.clone(), layers.clone());
        }
        if interrupt::check().is_err() {
            break;
        }
    }
    (_, *slots, *layers) = best;
    for _ in (0..4 * SWEEPS).take_while(|_| interrupt::check().is_ok()) {
        layers.iter().for_each(|layer| settle(slots, layer, |all, slot| pull(all, slot, &[0, 1])));
    }
    // A label lines up with the end that has fewer arcs, so that its arc bends once, not twice.
    let in_line = |slots: &[Slot], slot: usize| {
        let [before, after] = [0, 1].map(|side| slots[slot].links[side][0]);
        let fans_in = slots[after].links[0].len() > slots[before].links[1].len();
        port(slots, if fans_in { before } else { after }, slot)
    };
    layers.iter().skip(1).step_by(2).for_each(|layer| settle(slots, layer, in_line));
}

/// Where the arc through `via` meets a node: arcs share out its side in their order.
fn port(slots: &[Slot], node: usize, via: usize) -> f64 {
    let own = &slots[node];
    let side = usize::from(slots[via].layer > slots[node].layer);
    let count = own.links[side].len() as f64;
    let before = own.links[side].iter().filter(|&&other| slots[other].x < slots[via].x).count();
    let pitch = ((own.size.x - 20.0).max(0.0) / count).min(14.0);
    own.x + (before as f64 - (count - 1.0) / 2.0) * pitch
}

/// Adds the slots that each arc passes, and gives its route from node to node.
fn routes(graph: &Graph, slots: &mut Vec<Slot>, turned: &dyn Fn(Vec2) -> Vec2) -> Vec<Vec<usize>> {
    let route = |arc: &super::Arc| {
        let mut ends = [arc.from, arc.to];
        ends.sort_by_key(|&end| slots[end].layer);
        let [first, last] = ends.map(|end| slots[end].layer);
        let mut route = vec![ends[0]];
        for layer in first + 1..last.max(first + 2) {
            let size = if layer + 1 >= last { turned(arc_size(arc)) } else { Vec2::ZERO };
            route.push(slots.len());
            slots.push(Slot { layer, size, ..Slot::default() });
        }
        route.push(ends[1]);
        for pair in route.windows(2) {
            slots[pair[0]].links[1].push(pair[1]);
            slots[pair[1]].links[0].push(pair[0]);
        }
        route
    };
    graph.arcs.iter().map(route).collect()
}

impl Layout {
    pub(super) fn layered(graph: &Graph, camera: &GraphCamera) -> Self {
        // 1. Put nodes in the even layers. Work goes downwards, and `turned` swaps the axes if
        //    the graph is to lie sideways.
        let ranks = ranks(graph);
        let mut counts = vec![0; ranks.len()];
        ranks.iter().for_each(|&rank| counts[rank] += 1);
        let longest = counts.into_iter().max().unwrap_or(0);
        let sideways = camera.sideways.unwrap_or(longest > LONG_LAYER);
        let turned = |at: Vec2| if sideways { Vec2::new(at.y, at.x) } else { at };
        let slot = |(node, rank)| Slot {
            layer: 2 * rank,
            size: turned(node_size(node, camera)),
            ..Slot::default()
        };
        let mut slots: Vec<_> = graph.nodes.iter().zip(ranks).map(slot).collect();

        // 2. Give each arc a slot in every layer that it crosses, and order each layer.
        let routes = routes(graph, &mut slots, &turned);
        let mut layers = vec![Vec::new(); slots.iter().map(|s| s.layer + 1).max().unwrap_or(0)];
        slots.iter().enumerate().for_each(|(number, slot)| layers[slot.layer].push(number));
        arrange(&mut slots, &mut layers);

        // 3. Give each layer a band across the picture, as high as its highest slot.
        let left = slots.iter().map(|slot| slot.x - slot.size.x / 2.0).fold(f64::MAX, f64::min);
        slots.iter_mut().for_each(|slot| slot.x += MARGIN - left);
        let mut bands = Vec::new();
        let mut end = MARGIN;
        for layer in &layers {
            // Arcs that run far along a layer need room to turn in.
            let reach = |&s: &usize| {
                slots[s].links[0]
                    .iter()
                    .map(|&o| (slots[o].x - slots[s].x).abs())
                    .fold(0.0, f64::max)
            };
            let step = (layer.iter().map(reach).fold(0.0, f64::max) / 5.0).clamp(STEP, 8.0 * STEP);
            let start = if bands.is_empty() { end } else { end + step };
            end = start + layer.iter().map(|&slot| slots[slot].size.y).fold(0.0, f64::max);
            bands.push([start, end]);
        }

        // 4. An arc runs straight through each band, and bends only between bands.
        let centre = |s: &Slot| Vec2::new(s.x, (bands[s.layer][0] + bands[s.layer][1]) / 2.0);
        let points = |(route, arc): (&Vec<usize>, &super::Arc)| {
            let last = route.len() - 1;
            let mut points = Vec::new();
            for (i, slot) in route.iter().map(|&slot| &slots[slot]).enumerate() {
                let [top, bottom] = bands[slot.layer];
                let middle = centre(slot).y;
                let (x, run) = match i {
                    0 => (port(&slots, route[0], route[1]), [middle + slot.size.y / 2.0, bottom]),
                    _ if i < last => (slot.x, [top, bottom]),
                    _ => (port(&slots, route[i], route[i - 1]), [top, middle - slot.size.y / 2.0]),
                };
                points.extend(run.map(|y| turned(Vec2::new(x, y))));
            }
            if route[0] != arc.from {
                points.reverse();
            }
            points
        };
        let width = slots.iter().map(|slot| slot.x + slot.size.x / 2.0).fold(MARGIN, f64::max);
        let nodes = slots[..graph.nodes.len()].iter();
        Self {
            size: turned(Vec2::new(width, end) + MARGIN).ceil(),
            sideways,
            nodes: nodes.map(|slot| [centre(slot), slot.size].map(turned)).collect(),
            arcs: routes.iter().zip(&graph.arcs).map(points).collect(),
            labels: routes.iter().map(|r| turned(centre(&slots[r[r.len() - 2]]))).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::feature::FeatureId;
    use crate::picture::graph::{Arc, ArcKind, GraphNode, NodeSubject};

    fn layout(count: u64, arcs: &[(usize, usize)]) -> Layout {
        let node = |id| GraphNode::new(NodeSubject::Feature(FeatureId(id)), "a name", "", [0; 3]);
        let arc = |&(from, to)| Arc { from, to, kind: ArcKind::Attach, label: "on".into() };
        let graph =
            Graph { nodes: (0..count).map(node).collect(), arcs: arcs.iter().map(arc).collect() };
        Layout::of(&graph, &GraphCamera::default())
    }

    #[test]
    fn a_tree_given_in_a_crossing_order_is_drawn_without_crossings() {
        let nodes = layout(5, &[(0, 1), (0, 2), (2, 3), (1, 4)]).nodes;
        let [_, a, b, under_b, under_a] = [0, 1, 2, 3, 4].map(|node| nodes[node][0]);
        assert_eq!(a.x < b.x, under_a.x < under_b.x);
        assert!(nodes[0][0].y < a.y && a.y == b.y && a.y < under_a.y);
    }

    #[test]
    fn nodes_stay_apart_even_in_a_cycle() {
        let nodes = layout(5, &[(0, 1), (1, 2), (2, 1), (0, 2), (0, 3), (0, 3)]).nodes;
        for (i, [centre, size]) in nodes.iter().enumerate() {
            for [other, other_size] in &nodes[..i] {
                assert!((*centre - *other).abs().cmpge((*size + *other_size) / 2.0).any());
            }
        }
    }
}
