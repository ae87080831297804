//! An assembly in the window. Its pane stands beside the views of the part that is selected in it.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::feature::Refusal;
use crate::picture::{AssemblyLook, Graph, GraphKind, GraphNode, Look, NodeSubject, Scene};
use crate::product::assembly::{Arrangement, Assembly, Content};
use crate::product::{Product, Way};

/// What its pane has in place of a view's name, which this cannot be.
pub const PANE: &str = "(assembly)";

pub struct Assembled {
    pub assembly: Rc<Assembly>,
    pub selected: Option<NodeSubject>,
    pub kind: GraphKind,
    /// The compounds whose contents the graph shows.
    pub expanded: BTreeSet<Vec<String>>,
    pub explode: f64,
    /// Every component and connection at any depth, with its details.
    pub members: Vec<GraphNode>,
    arranged: Option<(u64, Result<Rc<Arrangement>, Refusal>)>,
}

/// The names that lead to a component or a connection.
pub fn path(subject: &NodeSubject) -> &[String] {
    match subject {
        NodeSubject::Component(path) | NodeSubject::Connection(path) => path,
        _ => &[],
    }
}

/// The part or the assembly, at any depth, whose step an undo or a redo should take back.
pub fn last_changed(content: Content, way: Way) -> Option<(u64, Content)> {
    let (own, components) = match &content {
        Content::Single(part) => (part.left_at(way), Default::default()),
        Content::Compound(inner) => (inner.left_at(way), inner.contents().components),
    };
    let inner = components.iter().filter_map(|inner| last_changed(inner.content.clone(), way));
    inner.chain(own.map(|moment| (moment, content))).max_by_key(|found| found.0)
}

impl Assembled {
    pub fn new(assembly: Rc<Assembly>) -> Self {
        let kind = GraphKind::Relational;
        let expanded = BTreeSet::new();
        let members = Vec::new();
        Self { assembly, selected: None, kind, expanded, explode: 0.0, members, arranged: None }
    }

    fn arrangement(&self) -> Result<Rc<Arrangement>, Refusal> {
        self.arranged.as_ref().map_or_else(|| self.assembly.arrangement(), |known| known.1.clone())
    }

    /// Catches up with the assembly; gives whether it had changed.
    pub fn refresh(&mut self) -> bool {
        let revision = self.assembly.revision();
        if self.arranged.as_ref().is_some_and(|known| known.0 == revision) {
            return false;
        }
        self.arranged = Some((revision, self.assembly.arrangement()));
        let whole = |arrangement: Rc<Arrangement>| {
            let look = AssemblyLook::default();
            Graph::of_assembly(&arrangement, &look, GraphKind::Full, [&|_| true, &|_| true]).nodes
        };
        self.members = self.arrangement().map(whole).unwrap_or_default();
        self.members.retain(|node| !path(&node.subject).is_empty());
        self.selected.take_if(|it| self.members.iter().all(|node| node.subject != *it));
        true
    }

    /// The part of the selected component.
    pub fn part(&self) -> Option<Rc<Product>> {
        self.assembly.part_at(path(self.selected.as_ref()?))
    }

    pub fn holds(&self, part: &Rc<Product>) -> bool {
        let holds =
            |all: Rc<Arrangement>| all.leaves().iter().any(|leaf| Rc::ptr_eq(leaf.part, part));
        self.arrangement().is_ok_and(holds)
    }

    /// What is wrong with its connections.
    pub fn complaints(&self) -> Vec<String> {
        let Ok(arrangement) = self.arrangement() else { return Vec::new() };
        let joints = arrangement.all_joints().into_iter();
        joints.filter_map(|(_, joint)| Some(joint.violation.as_ref()?.message.clone())).collect()
    }

    pub fn scene(&self, look: &Look, apart: Option<&NodeSubject>) -> Result<Scene, Refusal> {
        let selected = apart.map(|subject| [path(subject).to_vec()].into());
        let look = AssemblyLook { look: look.clone(), selected, explode: self.explode };
        Scene::of_assembly(&*self.arrangement()?, &look)
    }

    pub fn graph(&self, look: &Look) -> Graph {
        let look = AssemblyLook { look: look.clone(), ..AssemblyLook::default() };
        let expanded = |path: &[String]| self.expanded.iter().any(|inner| inner.starts_with(path));
        let of = |all: Rc<Arrangement>| {
            Graph::of_assembly(&all, &look, self.kind, [&expanded, &|_| false])
        };
        self.arrangement().map(of).unwrap_or_default()
    }
}
