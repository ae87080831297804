//! The graph camera: the structure of a model as nodes and arcs, laid out in layers.
//!
//! For a hole in a block, `features` makes two nodes, and arcs for the hole's dependence on the block.
//! `layout` puts the nodes in successive layers and routes the arcs, and `draw` makes the drawing.
//! In a large model `groups` makes one node of equal features, and `packing` places the small trees
//! that are left without the base's arcs. `dot` skips the last two steps, and leaves them to Graphviz.

mod assemblies;
mod dot;
mod draw;
mod features;
mod groups;
mod layout;
mod packing;
mod sizes;

pub use assemblies::GraphKind;
pub use features::GraphDetail;
pub use groups::FeatureGroup;
pub use layout::Layout;

use super::colour::{Colour, palette};
use crate::feature::FeatureId;

/// What a node stands for, and so what a click on it selects.
#[derive(Clone, Debug, PartialEq)]
pub enum NodeSubject {
    Feature(FeatureId),
    Constraint(String),
    /// The names of the components that lead to it; none for the assembly itself.
    Component(Vec<String>),
    /// The same, and then its own name.
    Connection(Vec<String>),
}

#[derive(Clone, Debug)]
pub struct GraphNode {
    pub subject: NodeSubject,
    /// The features that it stands for, of which `subject` is the first.
    pub members: Vec<FeatureId>,
    pub label: String,
    /// The lines that an opened node shows.
    pub details: Vec<String>,
    /// SVG path data in a square of 24 units; may be empty.
    pub icon: String,
    pub colour: Colour,
    /// Whether it is selected.
    pub bold: bool,
    /// Whether it is a compound component or a group of features.
    pub stacked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ArcKind {
    Attach,
    Position,
    /// A formula over another feature, or a copy of it.
    Value,
    Constraint,
    /// From a compound component to one in it.
    Contains,
    /// Between a component and a connection; it has no direction.
    Joins,
}

/// An arc between nodes, by their indices. `from` is laid out before `to`.
#[derive(Clone, Debug)]
pub struct Arc {
    pub from: usize,
    pub to: usize,
    pub kind: ArcKind,
    pub label: String,
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub nodes: Vec<GraphNode>,
    pub arcs: Vec<Arc>,
}

#[derive(Clone, Debug)]
pub struct GraphCamera {
    pub labels: bool,
    pub icons: bool,
    /// Whether layers follow each other to the right, not downwards. By default, if one is long.
    pub sideways: Option<bool>,
    pub zoom: f64,
    /// What the graph is centred in, and shrunk to if need be.
    pub size: Option<[f64; 2]>,
    pub background: Option<Colour>,
    pub title: Option<String>,
}

impl Default for GraphCamera {
    fn default() -> Self {
        Self {
            labels: true,
            icons: true,
            sideways: None,
            zoom: 1.0,
            size: None,
            background: Some(palette::PAPER),
            title: None,
        }
    }
}

impl GraphNode {
    fn new(subject: NodeSubject, label: &str, icon: &str, colour: Colour) -> Self {
        let label = label.into();
        let icon = icon.into();
        Self {
            subject,
            members: Vec::new(),
            label,
            details: Vec::new(),
            icon,
            colour,
            bold: false,
            stacked: false,
        }
    }

    /// Constraints and connections are round; what they relate is square.
    pub fn is_relation(&self) -> bool {
        matches!(self.subject, NodeSubject::Constraint(_) | NodeSubject::Connection(_))
    }
}

impl ArcKind {
    /// The lengths of a dash and a gap.
    pub fn dashes(self) -> Option<[f64; 2]> {
        match self {
            Self::Position => Some([6.0, 4.0]),
            Self::Value => Some([1.5, 3.0]),
            _ => None,
        }
    }
}
