//! The graphs of an assembly, all derived from its assembly graph.

use std::collections::{BTreeMap, VecDeque};

use super::{Arc, ArcKind, Graph, GraphNode, NodeSubject};
use crate::picture::colour::{Colour, palette};
use crate::picture::scene::AssemblyLook;
use crate::product::assembly::{Arrangement, PlacedConnection};

const SINGLE: &str = "M4 8l8-4 8 4v9l-8 4-8-4z M4 8l8 4 8-4 M12 12v9";
const COMPOUND: &str = "M3 13h8v8H3z M13 13h8v8h-8z M8 3h8v8H8z";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GraphKind {
    /// Components, and the connections between them. An expanded compound gives way to its own.
    Relational,
    /// Compounds above their components.
    Hierarchical,
    /// Both at once: the assembly graph itself.
    Full,
}

/// A test of a component's or a connection's path.
pub type PathTest<'a> = &'a dyn Fn(&[String]) -> bool;

struct GraphBuilder<'a> {
    kind: GraphKind,
    look: &'a AssemblyLook,
    expanded: PathTest<'a>,
    opened: PathTest<'a>,
    colours: BTreeMap<Vec<String>, Colour>,
    /// The node of each component that is shown.
    shown: BTreeMap<Vec<String>, usize>,
    graph: Graph,
}

fn details(joint: &PlacedConnection) -> Vec<String> {
    let connection = &joint.connection;
    let class = &joint.connection.class;
    let ends = class.roles.iter().zip(&connection.ends);
    let mut lines = vec![class.name.clone()];
    lines.extend(ends.map(|(role, end)| format!("{} = {}", role.name, end.text())));
    lines.extend(connection.settings());
    lines.push(format!("freedom: {}", class.freedom));
    lines.extend(joint.violation.iter().map(|violation| violation.message.clone()));
    lines
}

impl GraphBuilder<'_> {
    fn push(&mut self, node: GraphNode, path: &[String]) -> usize {
        self.graph.nodes.push(GraphNode { bold: self.look.selects(path), ..node });
        self.graph.nodes.len() - 1
    }

    fn component(&mut self, path: &[String], name: &str, details: Vec<String>) -> usize {
        let colour = self.colours.get(path).copied();
        let icon = if colour.is_some() { SINGLE } else { COMPOUND };
        let subject = NodeSubject::Component(path.to_vec());
        let node = GraphNode::new(subject, name, icon, colour.unwrap_or(palette::PLAIN));
        let number = self.push(GraphNode { stacked: colour.is_none(), details, ..node }, path);
        self.shown.insert(path.to_vec(), number);
        number
    }

    fn connection(&mut self, level: &[String], joint: &PlacedConnection) {
        let connection = &joint.connection;
        let class = &joint.connection.class;
        let path = [level, std::slice::from_ref(&connection.name)].concat();
        let colour = if joint.violation.is_some() { palette::INVALID } else { class.colour };
        let node = GraphNode::new(
            NodeSubject::Connection(path.clone()),
            &connection.name,
            &class.icon,
            colour,
        );
        let details = if (self.opened)(&path) { details(joint) } else { Vec::new() };
        let to = self.push(GraphNode { details, ..node }, &path);
        for (role, end) in class.roles.iter().zip(&connection.ends) {
            let path = [level, &end.path].concat();
            let from = (1..=path.len()).rev().find_map(|depth| self.shown.get(&path[..depth]));
            let arc = |&from| Arc { from, to, kind: ArcKind::Joins, label: role.name.clone() };
            self.graph.arcs.extend(from.map(arc));
        }
    }

    fn level(&mut self, arrangement: &Arrangement, level: &[String]) {
        for (number, placed) in arrangement.components.iter().enumerate() {
            let name = &placed.component.name;
            let path = [level, std::slice::from_ref(name)].concat();
            let inner = placed.inner().filter(|_| (self.expanded)(&path));
            if inner.is_none() || self.kind != GraphKind::Relational {
                let details = (self.opened)(&path).then(|| {
                    let what = if placed.inner().is_some() { "assembly" } else { "part" };
                    let content = &placed.component.content;
                    let freedom = arrangement.freedom(number);
                    vec![format!("{what} {}", content.name()), format!("freedom: {freedom}")]
                });
                let to = self.component(&path, name, details.unwrap_or_default());
                let arc = |&from| Arc { from, to, kind: ArcKind::Contains, label: String::new() };
                self.graph.arcs.extend(self.shown.get(level).map(arc));
            }
            inner.iter().for_each(|inner| self.level(inner, &path));
        }
        if self.kind != GraphKind::Hierarchical {
            arrangement.joints.iter().for_each(|joint| self.connection(level, joint));
        }
    }
}

/// Points arcs that have no direction away from the first node, which gives them layers.
fn spread(graph: &mut Graph) {
    let mut neighbours = vec![Vec::new(); graph.nodes.len()];
    for arc in &graph.arcs {
        neighbours[arc.from].push(arc.to);
        neighbours[arc.to].push(arc.from);
    }
    let mut depths = vec![None; graph.nodes.len()];
    for root in 0..depths.len() {
        let mut waiting = VecDeque::from([(root, 0)]);
        while let Some((node, depth)) = waiting.pop_front() {
            if depths[node].is_none() {
                depths[node] = Some(depth);
                waiting.extend(neighbours[node].iter().map(|&next| (next, depth + 1)));
            }
        }
    }
    for arc in graph.arcs.iter_mut().filter(|arc| depths[arc.from] > depths[arc.to]) {
        (arc.from, arc.to) = (arc.to, arc.from);
    }
}

impl Graph {
    /// `expanded` says which compounds show their contents, and `opened` which nodes their details.
    pub fn of_assembly(
        arrangement: &Arrangement,
        look: &AssemblyLook,
        kind: GraphKind,
        [expanded, opened]: [PathTest; 2],
    ) -> Self {
        let leaves = arrangement.leaves();
        let colours =
            leaves.iter().map(|leaf| leaf.path.clone()).zip(look.colours(&leaves)).collect();
        let (shown, graph) = Default::default();
        let mut builder = GraphBuilder { kind, look, expanded, opened, colours, shown, graph };
        if kind != GraphKind::Relational {
            builder.component(&[], &arrangement.name, Vec::new());
        }
        builder.level(arrangement, &[]);
        if kind == GraphKind::Relational {
            spread(&mut builder.graph);
        }
        builder.graph
    }
}
